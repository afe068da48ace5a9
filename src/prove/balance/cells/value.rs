//! The value of an expression throughout a cell.

use super::setting::{Function, Poly};
use crate::algebra::expression::Operator;
use crate::algebra::fuel::Fuel;
use crate::algebra::polyhedron::Affine;
use crate::number::{Positive, Rational};
use malachite::Integer;

/// A rational function of the cell's symbols.
#[derive(Clone)]
pub enum Value {
    /// One that is linear in the whole variables, with whole coefficients. Most are, and are far
    /// cheaper in this form.
    Whole(Affine),
    /// Any other.
    Other(Function),
}

impl Value {
    pub fn number(value: &Rational) -> Self {
        match Integer::try_from(value) {
            Ok(whole) => Self::Whole(Affine::constant(whole)),
            Err(_) => Self::Other(Function::constant(value.clone())),
        }
    }

    pub fn is_zero(&self) -> bool {
        match self {
            Self::Whole(form) => form.as_constant().is_some_and(|constant| *constant == 0),
            Self::Other(function) => function.is_zero(),
        }
    }

    pub fn into_function(self) -> Function {
        match self {
            Self::Other(function) => function,
            Self::Whole(Affine { slopes, constant }) if slopes.is_empty() => {
                Function::constant(constant.into())
            }
            Self::Whole(Affine { slopes, constant }) => {
                let monomial = |variable: Option<usize>| {
                    std::array::from_fn(|v| u16::from(Some(v) == variable))
                };
                let terms = slopes.into_iter().map(|(v, slope)| (monomial(Some(v)), slope));
                Function::polynomial(Poly::new(terms.chain([(monomial(None), constant)])))
            }
        }
    }

    /// The result of `+`, `-`, `*` or `/`. `None` if it is too large. A divisor is not zero.
    pub fn operate(self, operator: Operator, other: Self, fuel: &Fuel) -> Option<Self> {
        if let (Self::Whole(a), Self::Whole(b)) = (&self, &other) {
            match (operator, a.as_constant(), b.as_constant()) {
                (Operator::Add, ..) => return Some(Self::Whole(a.plus_times(&1.into(), b))),
                (Operator::Subtract, ..) => return Some(Self::Whole(a.minus(b))),
                (Operator::Multiply, Some(factor), _) => return Some(Self::Whole(b.times(factor))),
                (Operator::Multiply, _, Some(factor)) => return Some(Self::Whole(a.times(factor))),
                _ => {}
            }
        }
        let (a, b) = (self.into_function(), other.into_function());
        Some(Self::Other(match operator {
            Operator::Add => a.plus(&b, fuel)?,
            Operator::Subtract => a.plus(&b.negated(), fuel)?,
            Operator::Multiply => a.times(&b, 1, fuel)?,
            Operator::Divide => a.times(&b, -1, fuel)?,
        }))
    }

    /// The value that leaves a product, or a sum, as it is.
    pub fn unit(is_product: bool) -> Self {
        Self::number(&Rational::count(usize::from(is_product)))
    }
}
