//! The number types in which expressions are evaluated. Each charges the meter for its own work, as
//! only it knows how long its numbers are.

use super::{Function, Operator};
use crate::error::{Error, Result};
use crate::limits::{Cost, EXPONENT, Meter};
use crate::number::cost::{gcd_nanos, product_nanos};
use crate::number::real::PRECISION;
use crate::number::{Exact, Field, Positive, Rational, Real, Signs};
use malachite::base::num::arithmetic::traits::CheckedSqrt;
use std::cmp::Ordering;

/// A number type in which expressions are evaluated.
pub trait Operand: Clone {
    /// The largest exponent. A type that does not expand its powers may have no other limit on them.
    const LARGEST_EXPONENT: u64 = EXPONENT;

    /// The number `value`.
    fn number(value: &Rational) -> Self;

    /// Whether it is certainly 0.
    fn is_nought(&self) -> bool;

    /// Whether it is certainly negative, which makes a model invalid. A function records that it is not.
    fn is_negative(&self) -> bool;

    /// The size in bits of what is written out of it.
    fn length(&self) -> u64;

    /// That of its `n`th power.
    fn length_of_power(&self, n: u64) -> u64 {
        self.length() * n
    }

    /// The result of `+`, `-`, `*` or `/`. A divisor is not zero.
    fn operate(self, operator: Operator, other: &Self, meter: &Meter) -> Result<Self>;

    /// Its `n`th power.
    fn raised(&self, n: u64, meter: &Meter) -> Result<Self>;

    /// The rational to use as an exponent or a count, if it is one.
    fn as_count(&self, meter: &Meter) -> Result<Option<Rational>>;

    /// How it compares with another.
    fn order(&self, other: &Self, meter: &Meter) -> Result<Ordering>;

    /// Whether it is the lesser, where a tie may go either way.
    fn is_lesser(&self, other: &Self, meter: &Meter) -> Result<bool> {
        self.order(other, meter).map(Ordering::is_lt)
    }

    /// Is called on each divisor. A function records as a fact that it is not 0, since the expression
    /// has a value only there.
    fn require_not_zero(&self) {}

    /// Its derivative by a variable, where the type is one of functions.
    fn slope(&self, _variable: &Self) -> Option<Result<Self>> {
        None
    }

    /// Its exponential, its logarithm or its square root.
    fn irrational(&self, _: Function, _: &Meter) -> Result<Self> {
        Err(Error::limit("a claim with `exp`, `ln` or `sqrt` can be refuted, but cannot be proved"))
    }
}

/// The error of a derivative by anything but a real parameter that is free.
pub(crate) fn not_differentiable() -> Error {
    Error::input(
        "`derivative` needs a free parameter: one that is given as a plain number and is not used \
         as a count",
    )
}

/// Books some nanoseconds of work on an expression.
pub(crate) fn charge(nanos: f64, meter: &Meter) -> Result<()> {
    meter.charge("this expression", Cost::time(nanos))
}

/// An operation on numbers that are written out in full.
fn operate<T: Field + Operand>(left: T, operator: Operator, right: &T, meter: &Meter) -> Result<T> {
    let short = left.length().min(right.length());
    let long = left.length().max(right.length());
    charge(gcd_nanos(short as f64) + long as f64, meter)?;
    Ok(match operator {
        Operator::Add => left + right,
        Operator::Subtract => left - right,
        Operator::Multiply => left * right,
        Operator::Divide => left / right,
    })
}

/// A power of such a number.
fn raised<T: Field + Operand>(base: &T, n: u64, meter: &Meter) -> Result<T> {
    charge(product_nanos(base.length_of_power(n) as f64), meter)?;
    Ok(base.power(n as usize))
}

/// Books the two products that may go into comparing such numbers.
fn charge_comparison<T: Operand>(left: &T, right: &T, meter: &Meter) -> Result<()> {
    charge(2.0 * product_nanos(left.length().max(right.length()) as f64), meter)
}

impl<T: Exact> Operand for T {
    fn number(value: &Rational) -> Self {
        Self::rational(value)
    }

    fn is_nought(&self) -> bool {
        self.is_zero()
    }

    fn is_negative(&self) -> bool {
        !self.require(Signs::NOT_NEGATIVE)
    }

    fn length(&self) -> u64 {
        self.bits()
    }

    fn operate(self, operator: Operator, other: &Self, meter: &Meter) -> Result<Self> {
        operate(self, operator, other, meter)
    }

    fn raised(&self, n: u64, meter: &Meter) -> Result<Self> {
        raised(self, n, meter)
    }

    fn as_count(&self, _: &Meter) -> Result<Option<Rational>> {
        Ok(self.fixed())
    }

    fn order(&self, other: &Self, meter: &Meter) -> Result<Ordering> {
        charge_comparison(self, other, meter)?;
        Ok(self.branch(other))
    }

    fn is_lesser(&self, other: &Self, meter: &Meter) -> Result<bool> {
        charge_comparison(self, other, meter)?;
        Ok(self.precedes(other))
    }

    fn require_not_zero(&self) {
        self.require(Signs::NOT_ZERO);
    }

    fn slope(&self, variable: &Self) -> Option<Result<Self>> {
        T::SYMBOLIC.then(|| self.derivative(variable).ok_or_else(not_differentiable))
    }
}

impl Operand for Real {
    fn number(value: &Rational) -> Self {
        Self::rational(value)
    }

    fn is_nought(&self) -> bool {
        self.is_zero()
    }

    fn is_negative(&self) -> bool {
        self.is_below(&Self::zero())
    }

    fn length(&self) -> u64 {
        self.exact().map_or(0, Exact::bits)
    }

    fn operate(self, operator: Operator, other: &Self, meter: &Meter) -> Result<Self> {
        operate(self, operator, other, meter)
    }

    fn raised(&self, n: u64, meter: &Meter) -> Result<Self> {
        raised(self, n, meter)
    }

    fn as_count(&self, _: &Meter) -> Result<Option<Rational>> {
        Ok(self.exact().cloned())
    }

    fn order(&self, other: &Self, meter: &Meter) -> Result<Ordering> {
        charge_comparison(self, other, meter)?;
        self.compare(other).ok_or_else(|| {
            Error::limit("the two sides of this comparison are too close to tell apart")
        })
    }

    fn irrational(&self, function: Function, meter: &Meter) -> Result<Self> {
        charge(2e4 + gcd_nanos(self.length() as f64), meter)?;
        let is_positive = Self::zero().is_below(self);
        let size = self.double().abs();
        let root = self
            .exact()
            .filter(|value| function == Function::Sqrt && **value >= 0u32)
            .and_then(CheckedSqrt::checked_sqrt);
        Ok(match (function, root) {
            (_, Some(root)) => Self::Exact(root),
            (Function::Exp, _) if size < 1e8 => self.exp(PRECISION),
            (Function::Ln, _) if self.exact().is_some_and(|value| *value == 1u32) => Self::zero(),
            (Function::Ln, _) if is_positive => self.ln(PRECISION),
            (Function::Sqrt, _) if is_positive => {
                (self.ln(PRECISION) / &Self::count(2)).exp(PRECISION)
            }
            _ => return Err(Error::input(format!("this function is not defined at {self}"))),
        })
    }
}
