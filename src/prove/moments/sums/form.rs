//! The value of an expression as a closed form in the indices.

use super::algebra::constant;
use crate::algebra::fraction::Fraction;
use std::collections::BTreeMap;

/// A *hypergeometric* term: `coefficient · Π base^index · Π Γ(argument)^exponent`.
///
/// For all the values of the indices that it is used at, no divisor in it is 0, no base is 0, and
/// every argument of Γ is positive.
#[derive(Clone, Debug)]
pub struct Term {
    /// A rational function of all the symbols.
    pub coefficient: Fraction,
    /// For some indices, a base that depends on no index.
    pub bases: BTreeMap<usize, Fraction>,
    /// Arguments that depend on an index, each with its exponent.
    pub gammas: Vec<(Fraction, i32)>,
}

impl Term {
    /// A rational function.
    pub fn of(coefficient: Fraction) -> Self {
        Self { coefficient, bases: BTreeMap::new(), gammas: Vec::new() }
    }

    /// The same powers and values of Γ, with another coefficient.
    pub fn with_coefficient(&self, coefficient: Fraction) -> Self {
        Self { coefficient, bases: self.bases.clone(), gammas: self.gammas.clone() }
    }

    /// Whether it is its coefficient alone.
    pub fn is_rational(&self) -> bool {
        self.bases.is_empty() && self.gammas.is_empty()
    }
}

/// A sum of terms, none of whose coefficients is the zero function.
#[derive(Clone, Debug, Default)]
pub struct Form {
    pub terms: Vec<Term>,
}

impl Form {
    pub fn zero() -> Self {
        Self::default()
    }

    pub fn one() -> Self {
        constant(1).into()
    }

    /// Its negative.
    pub fn negated(&self) -> Self {
        let negated = |term: &Term| term.with_coefficient(term.coefficient.negated());
        Self { terms: self.terms.iter().map(negated).collect() }
    }

    /// The rational function that it is, if it has no power and no Γ of an index.
    pub fn as_fraction(&self) -> Option<Fraction> {
        match &self.terms[..] {
            [] => Some(constant(0)),
            [term] if term.is_rational() => Some(term.coefficient.clone()),
            _ => None,
        }
    }
}

impl From<Term> for Form {
    fn from(term: Term) -> Self {
        Self { terms: if term.coefficient.is_zero() { Vec::new() } else { vec![term] } }
    }
}

impl From<Fraction> for Form {
    fn from(function: Fraction) -> Self {
        Term::of(function).into()
    }
}
