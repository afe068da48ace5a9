//! Exact numbers with their powers left unexpanded, for evaluating a measure far from the origin.
//!
//! (1/3)^1000000000 has half a billion digits, but the flows at one state all share that factor, so
//! their sum needs only the short numbers that multiply it.

use super::expression::Operand;
use crate::number::{Exact, Field, Positive, Rational};
use itertools::Itertools;
use malachite::base::num::arithmetic::traits::Abs;
use std::cmp::Ordering;
use std::ops::{Add, AddAssign, Div, Mul, Sub};

/// A coefficient of more bits becomes a base. Long products that start alike are then cut alike, so
/// what they share cancels unexpanded.
const COEFFICIENT_BITS: u64 = 1 << 11;
/// The most bits that are ever multiplied out.
const EXPANDED_BITS: u128 = 1 << 22;

/// `coefficient · Π base^exponent`, with positive bases. A number that would have had to be
/// multiplied out at too great a length is *lost*, and so is everything computed from it.
#[derive(Clone, Debug)]
pub struct Powers {
    coefficient: Option<Rational>,
    powers: rustc_hash::FxHashMap<Rational, i128>,
}

impl Powers {
    fn lost() -> Self {
        Self { coefficient: None, powers: Default::default() }
    }

    /// The rational, if it has at most `bits` bits.
    pub fn expanded(&self, bits: u128) -> Option<Rational> {
        let lengths = self
            .powers
            .iter()
            .map(|(base, n)| u128::from(base.bits()).saturating_mul(n.unsigned_abs()));
        (lengths.fold(0, u128::saturating_add) <= bits).then_some(())?;
        let power = |(base, &n): (&Rational, &i128)| match base.power(n.unsigned_abs() as usize) {
            power if n < 0 => Rational::one() / power,
            power => power,
        };
        Some(crate::number::product(self.powers.iter().map(power)) * self.coefficient.as_ref()?)
    }

    fn raise(&mut self, base: &Rational, exponent: i128) {
        let total = self.powers.get(base).unwrap_or(&0).checked_add(exponent);
        match total {
            Some(0) => _ = self.powers.remove(base),
            Some(total) => _ = self.powers.insert(base.clone(), total),
            None => *self = Self::lost(),
        }
    }

    /// `self · other^sign`, for a sign of ±1.
    fn combined(mut self, other: &Self, sign: i128) -> Self {
        let coefficient = match (self.coefficient.take(), &other.coefficient) {
            (Some(a), Some(b)) if sign > 0 => a * b,
            (Some(a), Some(b)) if !b.is_zero() => a / b,
            _ => return Self::lost(),
        };
        if coefficient.is_zero() {
            return Self::zero();
        } else if coefficient.bits() > COEFFICIENT_BITS {
            self.coefficient = Some(if coefficient < 0u32 { -1 } else { 1 }.into());
            self.raise(&coefficient.abs(), 1);
        } else {
            self.coefficient = Some(coefficient);
        }
        other.powers.iter().for_each(|(base, exponent)| self.raise(base, sign * exponent));
        self
    }

    /// The sum: the powers that the two share stay as they are, and the rest is multiplied out.
    fn plus(&self, other: &Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return if self.is_zero() { other } else { self }.clone();
        }
        let mut shared = Self::one();
        for base in self.powers.keys().chain(other.powers.keys()).unique() {
            let [a, b] = [self, other].map(|side| *side.powers.get(base).unwrap_or(&0));
            shared.raise(base, a.min(b));
        }
        let rest = |side: &Self| side.over(&shared).expanded(EXPANDED_BITS);
        rest(self)
            .zip(rest(other))
            .map_or_else(Self::lost, |(a, b)| shared.times(&Self::rational(&(a + b))))
    }
}

impl Add<&Self> for Powers {
    type Output = Self;
    fn add(self, other: &Self) -> Self {
        self.plus(other)
    }
}

impl AddAssign<&Self> for Powers {
    fn add_assign(&mut self, other: &Self) {
        *self = self.plus(other);
    }
}

impl Sub<&Self> for Powers {
    type Output = Self;
    fn sub(self, other: &Self) -> Self {
        self.plus(&Self {
            coefficient: other.coefficient.as_ref().map(|c| -c),
            powers: other.powers.clone(),
        })
    }
}

impl Mul<&Self> for Powers {
    type Output = Self;
    fn mul(self, other: &Self) -> Self {
        self.combined(other, 1)
    }
}

impl Div<&Self> for Powers {
    type Output = Self;
    fn div(self, other: &Self) -> Self {
        self.combined(other, -1)
    }
}

impl Positive for Powers {
    fn count(n: usize) -> Self {
        Self::rational(&n.into())
    }

    fn is_zero(&self) -> bool {
        self.coefficient.as_ref().is_some_and(Positive::is_zero)
    }

    fn power(&self, n: usize) -> Self {
        let Some(coefficient) = &self.coefficient else { return Self::lost() };
        if n == 0 || coefficient.is_zero() {
            return Self::count(usize::from(n == 0));
        }
        let mut power =
            Self::rational(&if *coefficient < 0u32 && n % 2 == 1 { -1 } else { 1 }.into());
        let own = Some(coefficient.abs()).filter(|base| *base != 1u32);
        for (base, exponent) in self.powers.iter().chain(own.iter().map(|base| (base, &1))) {
            let Some(exponent) = exponent.checked_mul(n as i128) else { return Self::lost() };
            power.raise(base, exponent);
        }
        power
    }
}

impl Field for Powers {
    fn rational(value: &Rational) -> Self {
        Self { coefficient: Some(value.clone()), powers: Default::default() }
    }
}

impl Operand for Powers {
    const LARGEST_EXPONENT: u64 = usize::MAX as u64;

    fn as_count(&self) -> Option<Rational> {
        self.expanded(EXPANDED_BITS)
    }

    fn length(&self) -> u64 {
        self.coefficient.as_ref().map_or(0, Exact::bits)
    }

    fn length_of_power(&self, _: u64) -> u64 {
        0
    }

    fn order(&self, other: &Self) -> Option<Ordering> {
        (self.clone() - other).coefficient?.partial_cmp(&0u32)
    }
}
