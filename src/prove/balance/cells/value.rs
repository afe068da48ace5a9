//! The value of an expression throughout a cell.

use super::setting::{Poly, RationalFunction};
use crate::algebra::expression::Operator;
use crate::algebra::fuel::Fuel;
use crate::algebra::polyhedron::Affine;
use crate::limits::SYMBOLS;
use crate::number::Rational;
use malachite::Integer;

/// A rational function of the cell's symbols.
#[derive(Clone)]
pub enum Value {
    /// A *form*: one that is linear in the whole variables, with whole coefficients. Most values are
    /// forms, and are far cheaper as such.
    Whole(Affine),
    /// Any other.
    Other(RationalFunction),
}

impl Value {
    pub fn zero() -> Self {
        Self::Whole(Affine::constant(0))
    }

    pub fn one() -> Self {
        Self::Whole(Affine::constant(1))
    }

    pub fn number(value: &Rational) -> Self {
        match Integer::try_from(value) {
            Ok(whole) => Self::Whole(Affine::constant(whole)),
            Err(_) => Self::Other(RationalFunction::constant(value.clone())),
        }
    }

    /// Whether it is the zero function.
    pub fn is_zero(&self) -> bool {
        match self {
            Self::Whole(form) => form.as_constant().is_some_and(|constant| *constant == 0),
            Self::Other(function) => function.is_zero(),
        }
    }

    pub fn into_function(self) -> RationalFunction {
        let Affine { slopes, constant } = match self {
            Self::Other(function) => return function,
            Self::Whole(form) => form,
        };
        if slopes.is_empty() {
            return RationalFunction::constant(constant.into());
        }
        let mut terms = Vec::with_capacity(slopes.len() + 1);
        for (variable, slope) in slopes {
            let mut monomial = [0; SYMBOLS];
            monomial[variable] = 1;
            terms.push((monomial, slope));
        }
        terms.push(([0; SYMBOLS], constant));
        RationalFunction::polynomial(Poly::new(terms))
    }

    /// The result of an operation, or `None` if it is too large. A divisor is not the zero function.
    pub fn operate(self, operator: Operator, other: Self, fuel: &Fuel) -> Option<Self> {
        if let (Self::Whole(left), Self::Whole(right)) = (&self, &other)
            && let Some(form) = on_forms(left, operator, right)
        {
            return Some(Self::Whole(form));
        }
        let left = self.into_function();
        let right = other.into_function();
        let function = match operator {
            Operator::Add => left.plus(&right, fuel),
            Operator::Subtract => left.plus(&right.negated(), fuel),
            Operator::Multiply => left.times(&right, 1, fuel),
            Operator::Divide => left.times(&right, -1, fuel),
        };
        function.map(Self::Other)
    }
}

/// The result of an operation on two forms, where that is sure to be a form.
fn on_forms(left: &Affine, operator: Operator, right: &Affine) -> Option<Affine> {
    match operator {
        Operator::Add => Some(left.plus_times(&1.into(), right)),
        Operator::Subtract => Some(left.minus(right)),
        Operator::Multiply => match left.as_constant() {
            Some(factor) => Some(right.times(factor)),
            None => Some(left.times(right.as_constant()?)),
        },
        Operator::Divide => None,
    }
}
