//! A real number, exact for as long as it can be and enclosed from then on.

use super::Form;
use super::interval::Interval;
use super::scalar::{Field, Positive, operators};
use crate::error::{Error, Result};
use malachite::base::num::conversion::traits::RoundingFrom;
use malachite::base::rounding_modes::RoundingMode::{self, Ceiling, Floor, Nearest};
use malachite::{Float, Rational};
use std::borrow::Cow;
use std::cmp::Ordering;

/// Bits in the ends of an enclosure, unless a computation needs more.
pub const PRECISION: u64 = 128;

/// A rational, or a guaranteed enclosure.
#[derive(Clone, Debug)]
pub enum Real {
    /// The number itself.
    Exact(Rational),
    /// An interval that contains it.
    Enclosed(Interval),
}

impl Real {
    /// The number as an interval; an exact one is rounded outwards to `precision` bits.
    pub fn interval(&self, precision: u64) -> Cow<'_, Interval> {
        match self {
            Self::Exact(value) => Cow::Owned(Interval::around(value, precision)),
            Self::Enclosed(interval) => Cow::Borrowed(interval),
        }
    }

    /// The same number, computed from here on with `precision` bits. Zero stays exact.
    pub fn rounded(&self, precision: u64) -> Self {
        if self.is_zero() {
            return self.clone();
        }
        Self::Enclosed(Interval { precision, ..self.interval(precision).into_owned() })
    }

    /// The rational, if the number is known exactly.
    pub fn exact(&self) -> Option<&Rational> {
        match self {
            Self::Exact(value) => Some(value),
            Self::Enclosed(_) => None,
        }
    }

    fn precision(&self) -> Option<u64> {
        match self {
            Self::Exact(_) => None,
            Self::Enclosed(interval) => Some(interval.precision),
        }
    }

    fn intervals<'a>(&'a self, other: &'a Self) -> [Cow<'a, Interval>; 2] {
        let precision = self.precision().max(other.precision()).unwrap_or(PRECISION);
        [self.interval(precision), other.interval(precision)]
    }

    fn combine(
        &self,
        other: &Self,
        exact: fn(&Rational, &Rational) -> Rational,
        enclosed: fn(&Interval, &Interval) -> Interval,
    ) -> Self {
        if let (Self::Exact(a), Self::Exact(b)) = (self, other) {
            return Self::Exact(exact(a, b));
        }
        let [a, b] = self.intervals(other);
        Self::Enclosed(enclosed(&a, &b))
    }

    fn plus(&self, other: &Self) -> Self {
        self.combine(other, |a, b| a + b, Interval::plus)
    }

    fn minus(&self, other: &Self) -> Self {
        self.combine(other, |a, b| a - b, Interval::minus)
    }

    /// Some number between the two.
    pub fn hull(&self, other: &Self) -> Self {
        let [a, b] = self.intervals(other);
        Self::Enclosed(a.hull(&b))
    }

    /// An upper bound on its absolute value, as an interval of no width.
    pub fn magnitude(&self) -> Self {
        let Interval { lower, upper, precision } = self.interval(PRECISION).into_owned();
        let opposite = -lower;
        let bound = if opposite > upper { opposite } else { upper };
        Self::Enclosed(Interval { lower: bound.clone(), upper: bound, precision })
    }

    /// The largest [`Self::magnitude`] among some numbers, which is 0 if there are none.
    pub fn largest_magnitude(numbers: &[Self]) -> Self {
        let mut largest = Self::zero();
        for magnitude in numbers.iter().map(Self::magnitude) {
            if largest.is_below(&magnitude) {
                largest = magnitude;
            }
        }
        largest
    }

    /// The enclosure of a number that is known not to be negative, without its negative part.
    pub fn not_negative(self) -> Self {
        match self {
            Self::Enclosed(interval) if interval.lower < 0u32 => {
                Self::Enclosed(Interval { lower: Float::from(0u32), ..interval })
            }
            other => other,
        }
    }

    /// `self · (1 ± error)`.
    pub fn widened(&self, error: &Rational) -> Self {
        let margin = self.times(&Self::rational(error));
        self.minus(&margin).hull(&self.plus(&margin))
    }

    /// The exponential, to `precision` bits.
    pub fn exp(&self, precision: u64) -> Self {
        if self.is_zero() { Self::one() } else { Self::Enclosed(self.interval(precision).exp()) }
    }

    /// The natural logarithm, to `precision` bits.
    pub fn ln(&self, precision: u64) -> Self {
        Self::Enclosed(self.interval(precision).ln())
    }

    /// The order of the two numbers, or `None` where their enclosures do not settle it.
    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        if let (Self::Exact(a), Self::Exact(b)) = (self, other) {
            return Some(a.cmp(b));
        }
        let [a, b] = self.intervals(other);
        if a.upper < b.lower {
            Some(Ordering::Less)
        } else if a.lower > b.upper {
            Some(Ordering::Greater)
        } else {
            None
        }
    }

    /// Whether this number is certainly less than `other`.
    pub fn is_below(&self, other: &Self) -> bool {
        self.compare(other) == Some(Ordering::Less)
    }

    /// Whether the two may be one number.
    pub fn overlaps(&self, other: &Self) -> bool {
        matches!(self.compare(other), None | Some(Ordering::Equal))
    }

    /// Whether all that is known of a non-negative number is that it is below 2^−(2²⁹).
    pub fn has_underflowed(&self) -> bool {
        matches!(self, Self::Enclosed(interval) if interval.upper.get_exponent().is_some_and(|e| e < -(1 << 29)))
    }

    /// The width of the enclosure over the smaller magnitude of its ends, rounded up.
    pub fn relative_width(&self) -> f64 {
        let Self::Enclosed(Interval { lower, upper, .. }) = self else { return 0.0 };
        if !(lower.is_finite() && upper.is_finite()) || (*lower <= 0u32 && *upper >= 0u32) {
            return f64::INFINITY;
        }
        let width = upper.sub_prec_round_ref_ref(lower, 53, Ceiling).0;
        let smaller = if *lower > 0u32 { lower.clone() } else { -upper };
        f64::rounding_from(width.div_prec_round(smaller, 53, Ceiling).0, Ceiling).0
    }

    /// The number, or the middle of its enclosure.
    pub fn middle(&self) -> Float {
        let interval = self.interval(PRECISION);
        interval.lower.add_prec_ref_ref(&interval.upper, interval.precision + 1).0 >> 1u32
    }

    fn to_double(&self, mode: RoundingMode) -> f64 {
        match (self, mode) {
            (Self::Exact(value), _) => f64::rounding_from(value, mode).0,
            (Self::Enclosed(interval), Floor) => f64::rounding_from(&interval.lower, mode).0,
            (Self::Enclosed(interval), Ceiling) => f64::rounding_from(&interval.upper, mode).0,
            (Self::Enclosed(_), _) => f64::rounding_from(self.middle(), mode).0,
        }
    }

    /// The finite double nearest to [`Self::middle`].
    pub fn double(&self) -> f64 {
        self.to_double(Nearest).clamp(f64::MIN, f64::MAX)
    }

    /// A double no greater than the number.
    pub fn lower(&self) -> f64 {
        self.to_double(Floor)
    }

    /// A double no less than the number.
    pub fn upper(&self) -> f64 {
        self.to_double(Ceiling)
    }

    /// The decimal logarithm of a number that is certainly positive.
    pub fn log10(&self) -> Option<f64> {
        if !Self::zero().is_below(self) {
            return None;
        }
        let (mantissa, exponent, _) =
            self.middle().sci_mantissa_and_exponent_round::<f64>(Nearest)?;
        Some(mantissa.log10() + f64::from(exponent) * std::f64::consts::LOG10_2)
    }

    /// The double `value`, as an enclosure of zero width.
    pub fn point(value: f64, precision: u64) -> Self {
        if !value.is_finite() {
            return Self::Enclosed(Interval::everything(precision));
        }
        Self::Enclosed(Interval { lower: value.into(), upper: value.into(), precision })
    }
}

operators!(Real: Add add => plus, Sub sub => minus, Mul mul => times, Div div => over);

impl Positive for Real {
    fn count(n: usize) -> Self {
        Self::Exact(n.into())
    }

    fn is_zero(&self) -> bool {
        self.exact().is_some_and(Positive::is_zero)
    }

    fn form(&self) -> Form {
        match self {
            Self::Exact(value) => value.form(),
            Self::Enclosed(interval) => Form::Interval { bits: interval.precision },
        }
    }

    fn times(&self, other: &Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return Self::zero();
        }
        self.combine(other, |a, b| a * b, Interval::times)
    }

    fn over(&self, other: &Self) -> Self {
        if other.is_zero() {
            return Self::Enclosed(Interval::everything(PRECISION));
        }
        if self.is_zero() {
            Self::zero()
        } else {
            self.combine(other, |a, b| a / b, Interval::over)
        }
    }
}

impl Field for Real {
    fn rational(value: &Rational) -> Self {
        Self::Exact(value.clone())
    }
}

/// Repeats `attempt` with more and more bits until it gives an answer.
pub fn settle<R>(attempt: impl Fn(u64) -> Result<Option<R>>) -> Result<R> {
    let mut precisions = (0..5).map(|round| (PRECISION + 64) << (2 * round));
    precisions.find_map(|precision| attempt(precision).transpose()).unwrap_or_else(|| {
        Err(Error::limit(
            "the answer is still uncertain at 49,152 bits of precision, which is the limit",
        ))
    })
}
