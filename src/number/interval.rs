//! Closed intervals with multi-precision ends, rounded outwards.

use malachite::base::num::basic::traits::{Infinity, NegativeInfinity};
use malachite::base::rounding_modes::RoundingMode::{self, Ceiling, Floor};
use malachite::{Float, Rational};
use std::cmp::Ordering;

/// An interval that contains some real number. Every operation keeps that true.
#[derive(Clone, Debug)]
pub struct Interval {
    /// No greater than the number.
    pub lower: Float,
    /// No less than the number.
    pub upper: Float,
    /// Bits kept in the ends of results.
    pub precision: u64,
}

type Rounded = fn(&Float, &Float, u64, RoundingMode) -> (Float, Ordering);

impl Interval {
    /// The tightest interval around `value` at this precision.
    pub fn around(value: &Rational, precision: u64) -> Self {
        let end = |mode| Float::from_rational_prec_round_ref(value, precision, mode).0;
        Self { lower: end(Floor), upper: end(Ceiling), precision }
    }

    /// The whole line: nothing is known.
    pub fn everything(precision: u64) -> Self {
        Self { lower: Float::NEGATIVE_INFINITY, upper: Float::INFINITY, precision }
    }

    /// Whether both ends are finite.
    pub fn is_finite(&self) -> bool {
        self.lower.is_finite() && self.upper.is_finite()
    }

    /// Applies `operation` to the ends that give the lowest result, and to the opposite ones for
    /// the highest. `falling` says, for each operand, whether the result falls as it grows.
    fn ends(&self, other: &Self, operation: Rounded, falling: [bool; 2]) -> Self {
        let precision = self.precision.max(other.precision);
        if !self.is_finite() || !other.is_finite() {
            return Self::everything(precision);
        }
        let end = |top: bool, mode| {
            let [a, b] = [(self, falling[0]), (other, falling[1])]
                .map(|(x, falls)| if top == falls { &x.lower } else { &x.upper });
            operation(a, b, precision, mode).0
        };
        Self { lower: end(false, Floor), upper: end(true, Ceiling), precision }
    }

    /// Applies a product or, if `inverse`, a quotient. Where an operand has both signs, the
    /// extremes may be at any pair of ends.
    fn signed(&self, other: &Self, operation: Rounded, inverse: bool) -> Self {
        let has_one_sign = |x: &Self| x.lower >= 0u32 || x.upper <= 0u32;
        if has_one_sign(self) && has_one_sign(other) {
            return self.ends(
                other,
                operation,
                [other.lower < 0u32, (self.lower < 0u32) != inverse],
            );
        }
        let mut hull = self.ends(other, operation, [false, false]);
        for falling in [[false, true], [true, false], [true, true]] {
            hull = hull.hull(&self.ends(other, operation, falling));
        }
        hull
    }

    /// The smallest interval that contains both.
    pub fn hull(&self, other: &Self) -> Self {
        Self {
            lower: if self.lower <= other.lower { &self.lower } else { &other.lower }.clone(),
            upper: if self.upper >= other.upper { &self.upper } else { &other.upper }.clone(),
            precision: self.precision.max(other.precision),
        }
    }

    /// The sum.
    pub fn plus(&self, other: &Self) -> Self {
        self.ends(other, Float::add_prec_round_ref_ref, [false, false])
    }

    /// The difference.
    pub fn minus(&self, other: &Self) -> Self {
        self.ends(other, Float::sub_prec_round_ref_ref, [false, true])
    }

    /// The product.
    pub fn times(&self, other: &Self) -> Self {
        self.signed(other, Float::mul_prec_round_ref_ref, false)
    }

    /// The quotient: the whole line where the divisor may be zero.
    pub fn over(&self, other: &Self) -> Self {
        if other.lower <= 0u32 && other.upper >= 0u32 {
            return Self::everything(self.precision.max(other.precision));
        }
        self.signed(other, Float::div_prec_round_ref_ref, true)
    }

    fn increasing(&self, function: fn(&Float, u64, RoundingMode) -> (Float, Ordering)) -> Self {
        Self {
            lower: function(&self.lower, self.precision, Floor).0,
            upper: function(&self.upper, self.precision, Ceiling).0,
            precision: self.precision,
        }
    }

    /// The exponential.
    pub fn exp(&self) -> Self {
        self.increasing(Float::exp_prec_round_ref)
    }

    /// The natural logarithm: the whole line where the number may not be positive.
    pub fn ln(&self) -> Self {
        if self.lower <= 0u32 {
            return Self::everything(self.precision);
        }
        self.increasing(Float::ln_prec_round_ref)
    }
}
