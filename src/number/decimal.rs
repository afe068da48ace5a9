//! Writing a real number as a decimal whose every digit can be trusted.

use super::{Exact, Natural, Positive, Real};
use malachite::base::num::conversion::traits::RoundingFrom;
use malachite::base::rounding_modes::RoundingMode::{self, Ceiling, Floor, Nearest};
use malachite::{Float, Integer};
use std::fmt::{self, Display};

/// The most characters of a fraction that is shown in place of, or beside, its decimal.
const SHORT: usize = 32;

impl Real {
    /// The fraction, if it is exact and short enough to read.
    pub fn short_fraction(&self) -> Option<String> {
        let exact = self.exact().filter(|value| value.bits() < 4 * SHORT as u64);
        exact.map(ToString::to_string).filter(|text| text.len() <= SHORT)
    }

    /// At most `digits` significant digits, in error by less than one unit of the last place; or
    /// `[lower, upper]`, where the enclosure does not support three.
    pub fn decimal(&self, digits: usize) -> String {
        if self.has_underflowed() {
            return "< 1e-161614248".to_owned();
        }
        let supported = (-self.relative_width().log10()).floor();
        if supported >= 3.0 {
            return rounded(&self.middle(), digits.min(supported as usize), Nearest);
        }
        let interval = self.interval(64);
        format!(
            "[{}, {}]",
            rounded(&interval.lower, 4, Floor),
            rounded(&interval.upper, 4, Ceiling)
        )
    }
}

/// `value` to `digits` significant digits, with an exponent if it is very large or small.
fn rounded(value: &Float, digits: usize, mode: RoundingMode) -> String {
    let Some((mantissa, exponent, _)) = value.sci_mantissa_and_exponent_round::<f64>(Nearest)
    else {
        return if value.is_finite() { "0".to_owned() } else { value.to_string() };
    };
    let magnitude =
        (mantissa.abs().log10() + f64::from(exponent) * std::f64::consts::LOG10_2).floor() as i64;
    let shift = digits as i64 - 1 - magnitude;
    let scale = Real::count(10).rounded(192).power(shift.unsigned_abs() as usize).middle();
    let scaled = if shift < 0 {
        value.div_prec_ref_val(scale, 192)
    } else {
        value.mul_prec_ref_val(scale, 192)
    };
    let whole = Integer::rounding_from(scaled.0, mode).0;
    let text = Natural::to_string(whole.unsigned_abs_ref());
    let magnitude = text.len() as i64 - 1 - shift;
    let sign = if whole < 0 { "-" } else { "" };
    match magnitude {
        -4..0 => format!("{sign}0.{}{text}", "0".repeat((-1 - magnitude) as usize)),
        0.. if shift == 0 => format!("{sign}{text}"),
        0.. if shift > 0 => {
            format!("{sign}{}.{}", &text[..=magnitude as usize], &text[magnitude as usize + 1..])
        }
        _ => format!("{sign}{}.{}e{magnitude}", &text[..1], &text[1..]),
    }
}

impl Display for Real {
    /// A short fraction, or else a decimal. A precision asks for that many significant digits.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let fraction = self.short_fraction().filter(|_| f.precision().is_none());
        f.write_str(&fraction.unwrap_or_else(|| self.decimal(f.precision().unwrap_or(10))))
    }
}
