//! Decimal text to exact rationals.

use super::{Natural, Positive, Rational};
use crate::error::{Error, Result};
use crate::limits::{NUMBER_DIGITS, amount};

/// Reads `12`, `-0.1` or `2.5e-30` exactly.
pub fn decimal(text: &str) -> Result<Rational> {
    let malformed = || {
        let short: String = text.chars().take(40).collect();
        Error::input(format!("`{short}` is not a finite decimal number"))
    };
    let too_long =
        || Error::limit(format!("a number may have {} digits", amount(NUMBER_DIGITS as f64)));
    let all_digits = |part: &str| !part.is_empty() && part.bytes().all(|b| b.is_ascii_digit());
    let unsigned = |part| str::strip_prefix(part, ['+', '-']).unwrap_or(part);

    let (mantissa, exponent) =
        unsigned(text).split_once(['e', 'E']).unwrap_or((unsigned(text), "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = format!("{whole}{fraction}");
    if !all_digits(&digits) || !all_digits(unsigned(exponent)) {
        return Err(malformed());
    }
    let exponent = i64::from(exponent.parse::<i32>().map_err(|_| too_long())?);
    if digits.len() + exponent.unsigned_abs() as usize > NUMBER_DIGITS {
        return Err(too_long());
    }
    let digits = Rational::from(digits.parse::<Natural>().map_err(|()| malformed())?);
    let shift = exponent - fraction.len() as i64;
    let scale = Rational::count(10).power(shift.unsigned_abs() as usize);
    let value = if shift < 0 { digits / scale } else { digits * scale };
    Ok(if text.starts_with('-') { -value } else { value })
}
