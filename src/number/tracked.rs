//! Non-negative floats that cannot overflow and that count their own roundings.

use super::interval::Interval;
use super::real::{PRECISION, Real};
use super::scalar::{Positive, operators};
use malachite::base::rounding_modes::RoundingMode::Nearest;
use malachite::{Float, Rational};

/// The unit roundoff u of a double.
pub const ROUNDOFF: f64 = f64::EPSILON / 2.0;

/// Doubles whose exponents stay within this are normal, with room for their rounding errors.
pub const DOUBLE_RANGE: i64 = 960;

/// Past this exponent a number gives up its bound rather than wrap around.
const EXPONENT_RANGE: i32 = 1 << 29;

/// `mantissa · 2^exponent`, within a factor (1 + u)^`roundings` of the true value, either way.
///
/// A sum of non-negative numbers keeps the larger of its operands' counts, a product or a quotient
/// adds them, and each operation adds one. Subtraction is only allowed where it cancels little.
#[derive(Clone, Copy, Debug)]
pub struct Tracked {
    /// In [1, 2), or zero.
    mantissa: f64,
    exponent: i32,
    roundings: u32,
}

/// 2ⁿ, for n from −1022 to 1023.
#[inline(always)]
pub fn power_of_two(n: i64) -> f64 {
    f64::from_bits(((n + 1023) as u64) << 52)
}

/// ⌊log₂ x⌋ of a positive normal double.
#[inline(always)]
pub fn binary_exponent(x: f64) -> i64 {
    (x.to_bits() >> 52) as i64 - 1023
}

impl Tracked {
    const ZERO: Self = Self { mantissa: 0.0, exponent: -2 * EXPONENT_RANGE, roundings: 0 };
    const UNKNOWN: Self = Self { mantissa: 1.0, exponent: 0, roundings: u32::MAX };

    /// `value · 2^exponent`, already `roundings` away from the truth. `value` is zero or normal.
    #[inline]
    pub fn new(value: f64, exponent: i64, roundings: u32) -> Self {
        if value == 0.0 {
            return Self::ZERO;
        }
        let exponent = exponent + binary_exponent(value);
        if exponent.abs() >= i64::from(EXPONENT_RANGE) || !value.is_finite() {
            return Self::UNKNOWN;
        }
        let mantissa = f64::from_bits(value.to_bits() & ((1 << 52) - 1) | 1023 << 52);
        Self { mantissa, exponent: exponent as i32, roundings }
    }

    /// A non-negative rational, rounded once.
    pub fn rational(value: &Rational) -> Self {
        if value.is_zero() {
            return Self::ZERO;
        }
        let rounded = value.sci_mantissa_and_exponent_round_ref::<f64>(Nearest);
        rounded.map_or(Self::UNKNOWN, |(mantissa, exponent, _)| Self::new(mantissa, exponent, 1))
    }

    /// A non-negative real, with the width of its enclosure counted as roundings.
    pub fn real(value: &Real) -> Self {
        if let Some(value) = value.exact() {
            return Self::rational(value);
        }
        let roundings = ((value.relative_width() / ROUNDOFF).ceil() as u32).saturating_add(1);
        match value.middle().sci_mantissa_and_exponent_round::<f64>(Nearest) {
            Some((mantissa, exponent, _)) => Self::new(mantissa, exponent.into(), roundings),
            None => Self::UNKNOWN,
        }
    }

    /// The magnitude of a float that is finite and not zero, rounded once.
    pub fn magnitude(value: &Float) -> Option<Self> {
        let (mantissa, exponent, _) = value.sci_mantissa_and_exponent_round::<f64>(Nearest)?;
        Some(Self::new(mantissa.abs(), exponent.into(), 1))
    }

    /// The same float, with a count that comes from an argument about the whole computation.
    pub fn counted(self, roundings: u32) -> Self {
        Self { roundings, ..self }
    }

    /// The float itself, with no regard to its count.
    pub fn point(&self) -> Real {
        if self.is_zero() { Real::zero() } else { self.counted(0).enclosure() }
    }

    /// The guaranteed enclosure: (1 + u)^±k lies between 1 − ku and its reciprocal.
    pub fn enclosure(&self) -> Real {
        if self.is_zero() {
            return Real::zero();
        }
        if self.roundings == u32::MAX {
            return Real::Enclosed(Interval::everything(PRECISION));
        }
        let value = Float::from(self.mantissa) << self.exponent;
        let value = Interval { lower: value.clone(), upper: value, precision: PRECISION };
        let factor = Real::point(1.0 - f64::from(self.roundings) * ROUNDOFF, PRECISION);
        let factor = factor.interval(PRECISION);
        Real::Enclosed(value.times(&factor).hull(&value.over(&factor)))
    }

    /// The number times 2^`shift` as a double, if it is zero or its exponent is within `range`.
    pub fn double(&self, shift: i64, range: i64) -> Option<f64> {
        let exponent = i64::from(self.exponent) + shift;
        if self.is_zero() {
            return Some(0.0);
        }
        (exponent.abs() <= range).then(|| self.mantissa * power_of_two(exponent))
    }

    /// ⌊log₂⌋ of a positive number.
    pub fn exponent(&self) -> i64 {
        self.exponent.into()
    }

    /// The count k in the error bound (1 + u)^±k.
    pub fn roundings(&self) -> u32 {
        self.roundings
    }

    /// `self − other`, if `other` is at most 15/16 of it. The operands' errors then grow by the
    /// ratio of their sum to their difference.
    pub fn minus(&self, other: &Self) -> Option<Self> {
        let share =
            other.mantissa * power_of_two((other.exponent() - self.exponent()).clamp(-100, 1));
        let difference = self.mantissa - share;
        (16.0 * difference >= self.mantissa && !self.is_zero()).then(|| {
            let roundings = f64::from(self.roundings.max(other.roundings))
                * (self.mantissa + share)
                / difference;
            Self::new(difference, self.exponent(), (1.01 * roundings + 3.0) as u32)
        })
    }

    /// The smaller of two numbers.
    #[inline]
    pub fn min(self, other: Self) -> Self {
        let smaller = (self.exponent, self.mantissa) <= (other.exponent, other.mantissa);
        Self {
            roundings: self.roundings.max(other.roundings),
            ..if smaller { self } else { other }
        }
    }

    #[inline]
    fn plus(&self, other: &Self) -> Self {
        let exponent = i64::from(self.exponent.max(other.exponent));
        // A term 2⁻¹⁰⁰ times the other is lost in the rounding, whatever its true size.
        let aligned =
            |x: &Self| x.mantissa * power_of_two((i64::from(x.exponent) - exponent).max(-100));
        let roundings = self.roundings.max(other.roundings).saturating_add(1);
        Self::new(aligned(self) + aligned(other), exponent, roundings)
    }

    #[inline]
    fn joint_roundings(&self, other: &Self) -> u32 {
        self.roundings.saturating_add(other.roundings).saturating_add(1)
    }
}

/// A sum of products that is still being added up. Each product and each addition is rounded once, as
/// with [`Tracked`], but nothing is counted and the mantissa is left to grow.
#[derive(Clone, Copy)]
pub struct RunningSum {
    mantissa: f64,
    /// That of the largest term so far.
    exponent: i64,
}

impl RunningSum {
    /// The empty sum.
    pub const ZERO: Self = Self { mantissa: 0.0, exponent: i64::MIN / 2 };

    /// Adds a · b. The exponent of a factor that is not 0 must be below 2²⁸ in size.
    #[inline(always)]
    pub fn add_product(&mut self, a: Tracked, b: Tracked) {
        let product = a.mantissa * b.mantissa;
        let exponent = a.exponent() + b.exponent();
        // A term 2⁻²⁰⁰ times the other is lost in the rounding, whatever its true size.
        let scale = power_of_two((-(exponent - self.exponent).abs()).max(-200));
        if exponent > self.exponent {
            *self = Self { mantissa: self.mantissa * scale + product, exponent };
        } else {
            self.mantissa += product * scale;
        }
    }

    /// The sum, with no roundings counted.
    #[inline(always)]
    pub fn finish(self) -> Tracked {
        Tracked::new(self.mantissa, self.exponent, 0)
    }
}

operators!(Tracked: Add add => plus, Mul mul => times, Div div => over);

impl Positive for Tracked {
    #[inline]
    fn count(n: usize) -> Self {
        Self::new(n as f64, 0, u32::from(n as u64 > 1 << 53))
    }

    #[inline]
    fn is_zero(&self) -> bool {
        self.mantissa == 0.0
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        let exponent = self.exponent() + other.exponent();
        Self::new(self.mantissa * other.mantissa, exponent, self.joint_roundings(other))
    }

    #[inline]
    fn over(&self, other: &Self) -> Self {
        let exponent = self.exponent() - other.exponent();
        Self::new(self.mantissa / other.mantissa, exponent, self.joint_roundings(other))
    }
}
