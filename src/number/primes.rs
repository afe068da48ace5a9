//! Splitting small primes off a number, so that 4ˣ can be written as (2ˣ)².

use malachite::base::num::arithmetic::traits::DivisibleBy;
use malachite::{Integer, Natural, Rational};

/// The primes below this are split off.
const SMALL_PRIMES: u32 = 1_000;

/// A number other than 0 as powers of −1, of small primes and of what those leave.
pub fn small_factors(number: &Rational) -> Vec<(Integer, i32)> {
    let mut factors = Vec::new();
    if *number < 0u32 {
        factors.push((Integer::from(-1), 1));
    }
    for (mut rest, exponent) in [(number.to_numerator(), 1), (number.to_denominator(), -1)] {
        for divisor in (2..SMALL_PRIMES).map(Natural::from) {
            if rest < divisor {
                break;
            }
            while (&rest).divisible_by(&divisor) {
                rest /= &divisor;
                factors.push((Integer::from(&divisor), exponent));
            }
        }
        if rest > 1u32 {
            factors.push((rest.into(), exponent));
        }
    }
    factors
}
