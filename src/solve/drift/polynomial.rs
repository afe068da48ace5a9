//! Polynomials in the coordinates of a chain, whose coefficients are numbers or functions of the
//! parameters.

use crate::algebra::expression::{Operand, Operator};
use crate::error::Result;
use crate::limits::Meter;
use crate::number::Exact;
use itertools::Itertools;
use std::collections::BTreeMap;

/// A product of variables, in increasing order and with repeats: x₀² x₁ is `[0, 0, 1]`.
pub type Monomial = Vec<usize>;

/// A sum of terms. No coefficient is the number 0, or the function 0.
#[derive(Clone, Debug)]
pub struct Polynomial<T>(BTreeMap<Monomial, T>);

/// Adds to an entry of a sparse vector, and drops the entry if it becomes 0.
pub fn add_to<K: Ord, T: Exact>(
    entries: &mut BTreeMap<K, T>,
    key: K,
    term: T,
    meter: &Meter,
) -> Result<()> {
    let total = match entries.remove(&key) {
        Some(earlier) => earlier.operate(Operator::Add, &term, meter)?,
        None => term,
    };
    if !total.is_zero() {
        entries.insert(key, total);
    }
    Ok(())
}

/// The product of two numbers, within the limits.
pub fn multiply<T: Exact>(left: &T, right: &T, meter: &Meter) -> Result<T> {
    left.clone().operate(Operator::Multiply, right, meter)
}

/// The number `value`.
pub fn whole<T: Exact>(value: i64) -> T {
    T::rational(&value.into())
}

impl<T: Exact> Polynomial<T> {
    /// The polynomial with these terms, whose monomials are distinct.
    pub fn new(terms: impl IntoIterator<Item = (Monomial, T)>) -> Self {
        Self(terms.into_iter().filter(|(_, coefficient)| !coefficient.is_zero()).collect())
    }

    /// A constant.
    pub fn constant(value: T) -> Self {
        Self::new([(Monomial::new(), value)])
    }

    /// `value` plus a variable.
    pub fn shifted_variable(variable: usize, value: i64) -> Self {
        Self::new([(Monomial::new(), whole(value)), (vec![variable], T::one())])
    }

    /// The terms.
    pub fn terms(&self) -> &BTreeMap<Monomial, T> {
        &self.0
    }

    /// Its value, if it has no variable.
    pub fn as_constant(&self) -> Option<T> {
        (self.degree() == 0).then(|| self.constant_term())
    }

    /// Its value where every variable is 0.
    pub fn constant_term(&self) -> T {
        self.0.get(&Monomial::new()).cloned().unwrap_or_else(T::zero)
    }

    /// The greatest degree of a term.
    pub fn degree(&self) -> usize {
        self.0.keys().map(Vec::len).max().unwrap_or(0)
    }

    /// The variables that appear.
    pub fn variables(&self) -> Vec<usize> {
        self.0.keys().flatten().copied().sorted().dedup().collect()
    }

    /// The sum.
    pub fn plus(mut self, other: Self, meter: &Meter) -> Result<Self> {
        for (monomial, coefficient) in other.0 {
            add_to(&mut self.0, monomial, coefficient, meter)?;
        }
        Ok(self)
    }

    /// The negative.
    pub fn negated(self) -> Self {
        Self(self.0.into_iter().map(|(monomial, own)| (monomial, T::zero() - &own)).collect())
    }

    /// The product.
    pub fn times(&self, other: &Self, meter: &Meter) -> Result<Self> {
        let mut terms = BTreeMap::new();
        for ((left, a), (right, b)) in self.0.iter().cartesian_product(&other.0) {
            let monomial = left.iter().merge(right).copied().collect();
            add_to(&mut terms, monomial, multiply(a, b, meter)?, meter)?;
        }
        Ok(Self(terms))
    }

    /// The polynomial with another in place of each variable.
    pub fn composed(&self, value_of: impl Fn(usize) -> Self, meter: &Meter) -> Result<Self> {
        let mut total = Self::new([]);
        for (monomial, coefficient) in &self.0 {
            let mut term = Self::constant(coefficient.clone());
            for &variable in monomial {
                term = term.times(&value_of(variable), meter)?;
            }
            total = total.plus(term, meter)?;
        }
        Ok(total)
    }

    /// Its value where each variable has the value that `value_of` gives.
    pub fn at(&self, value_of: impl Fn(usize) -> i64, meter: &Meter) -> Result<T> {
        let value = self.composed(|variable| Self::constant(whole(value_of(variable))), meter)?;
        Ok(value.constant_term())
    }
}
