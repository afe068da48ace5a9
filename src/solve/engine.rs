//! The arithmetics in which the recursions run. Each subject's `kernels.rs` says what runs in each.

use crate::error::{ErrorKind, Result};
use crate::limits::Meter;
use crate::naming::{Control, Text};
use crate::number::real::PRECISION;
use crate::number::{Exact, Field, Rational, Real};

/// An arithmetic for a model whose numbers have type `T`.
pub trait Engine<T: Exact> {
    /// The type of the results.
    type Value: Field;

    /// The limits.
    fn meter(&self) -> &Meter;

    /// Whether the results are exact, so that their length grows with the work.
    fn is_exact(&self) -> bool {
        true
    }

    /// A number of the model, as it is.
    fn lift(&self, number: &T) -> Self::Value;

    /// A number of the model, in the form in which long computations should take it.
    fn working(&self, number: &T) -> Self::Value {
        self.lift(number)
    }

    /// A number that was found by comparing values, and so is no rational function of them.
    fn compared(&self, number: &Real) -> Option<Self::Value>;
}

/// Computes in the model's own number type, whatever that is.
pub struct Generic<'a>(pub &'a Meter);

impl<T: Exact> Engine<T> for Generic<'_> {
    type Value = T;

    fn meter(&self) -> &Meter {
        self.0
    }

    fn lift(&self, number: &T) -> T {
        number.clone()
    }

    fn compared(&self, number: &Real) -> Option<T> {
        number.exact().filter(|_| !T::SYMBOLIC).map(T::rational)
    }
}

/// Computes from a rational model with the tuned kernels: exactly, or in bounded floats.
pub struct Numeric<'a> {
    /// Whether the results are to be exact.
    pub exact: bool,
    /// The limits.
    pub meter: &'a Meter,
}

impl Engine<Rational> for Numeric<'_> {
    type Value = Real;

    fn meter(&self) -> &Meter {
        self.meter
    }

    fn is_exact(&self) -> bool {
        self.exact
    }

    fn lift(&self, number: &Rational) -> Real {
        Real::rational(number)
    }

    fn working(&self, number: &Rational) -> Real {
        if self.exact { self.lift(number) } else { self.lift(number).rounded(PRECISION) }
    }

    fn compared(&self, number: &Real) -> Option<Real> {
        Some(number.clone())
    }
}

/// The arithmetic in which to solve a model.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Arithmetic {
    /// Exact where the estimated work is a second or less, else [`Self::Float`].
    #[default]
    Auto,
    /// Rationals, wherever the answer is rational.
    Exact,
    /// Floats with guaranteed bounds.
    Float,
}

impl Arithmetic {
    /// Runs `work` in this arithmetic. The automatic choice falls back to floats when the exact
    /// attempt is refused.
    pub(crate) fn run<R>(self, meter: &Meter, work: impl Fn(&Numeric) -> Result<R>) -> Result<R> {
        let attempt = |exact, meter: &Meter| work(&Numeric { exact, meter });
        match self {
            Self::Exact => attempt(true, meter).map_err(|error| match error.kind() {
                ErrorKind::Limit if error.help().is_none() => error.with_help(
                    Text::from(Control::Floats) + " gives guaranteed bounds for much less work",
                ),
                _ => error,
            }),
            Self::Float => attempt(false, meter),
            Self::Auto => match attempt(true, &meter.briefly()) {
                Err(error) if error.kind() == ErrorKind::Limit => attempt(false, meter),
                result => result,
            },
        }
    }
}
