//! Linear equations, which are brought to echelon form as they are added.

use super::polynomial::{add_to, multiply};
use crate::algebra::expression::{Operand, Operator};
use crate::error::Result;
use crate::limits::Meter;
use crate::number::Exact;
use std::cmp::Ordering;
use std::collections::BTreeMap;

/// A linear function of some unknowns.
#[derive(Clone)]
pub struct Linear<K, T> {
    /// The coefficient of each unknown.
    pub terms: BTreeMap<K, T>,
    /// The constant term.
    pub constant: T,
}

impl<K: Ord + Clone, T: Exact> Linear<K, T> {
    /// A function with no unknown.
    pub fn constant(constant: T) -> Self {
        Self { terms: BTreeMap::new(), constant }
    }

    /// Adds a multiple of an unknown.
    pub fn add(&mut self, unknown: K, coefficient: T, meter: &Meter) -> Result<()> {
        add_to(&mut self.terms, unknown, coefficient, meter)
    }

    /// Adds a multiple of another function.
    fn add_multiple(&mut self, factor: &T, other: &Self, meter: &Meter) -> Result<()> {
        for (unknown, coefficient) in &other.terms {
            self.add(unknown.clone(), multiply(factor, coefficient, meter)?, meter)?;
        }
        let term = multiply(factor, &other.constant, meter)?;
        self.constant = term.operate(Operator::Add, &self.constant, meter)?;
        Ok(())
    }

    /// Its value, given that of each unknown.
    pub fn at(&self, value_of: impl Fn(&K) -> T, meter: &Meter) -> Result<T> {
        let mut total = self.constant.clone();
        for (unknown, coefficient) in &self.terms {
            let term = multiply(coefficient, &value_of(unknown), meter)?;
            total = total.operate(Operator::Add, &term, meter)?;
        }
        Ok(total)
    }
}

/// What is done about a pivot that is a function of the parameters, and may be 0 at some values.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pivots {
    /// Its sign is asked for, so the values at which it is 0 get an elimination of their own.
    Tested,
    /// It is divided by. A result is then right on a dense set of values, and the caller must know
    /// that the true value is continuous.
    ByContinuity,
}

/// Some equations in unknowns of type `K`. The lesser unknowns are eliminated first.
pub struct Echelon<K, T> {
    /// Unknowns that are known in terms of greater ones.
    solved: BTreeMap<K, Linear<K, T>>,
    pivots: Pivots,
}

impl<K: Ord + Clone, T: Exact> Echelon<K, T> {
    /// No equation.
    pub fn new(pivots: Pivots) -> Self {
        Self { solved: BTreeMap::new(), pivots }
    }

    fn is_zero(&self, value: &T) -> bool {
        match self.pivots {
            Pivots::Tested => value.branch(&T::zero()) == Ordering::Equal,
            Pivots::ByContinuity => value.is_zero(),
        }
    }

    /// Eliminates the least unknowns of a function, until one is left that is not solved. That one is
    /// taken out of the function, and is given with its coefficient.
    fn reduce(&self, function: &mut Linear<K, T>, meter: &Meter) -> Result<Option<(K, T)>> {
        while let Some((unknown, coefficient)) = function.terms.pop_first() {
            match self.solved.get(&unknown) {
                Some(value) => function.add_multiple(&coefficient, value, meter)?,
                None if self.is_zero(&coefficient) => {}
                None => return Ok(Some((unknown, coefficient))),
            }
        }
        Ok(None)
    }

    /// Adds that a function is 0, unless that contradicts the earlier equations. Tells whether it did.
    pub fn add(&mut self, mut function: Linear<K, T>, meter: &Meter) -> Result<bool> {
        let Some((unknown, pivot)) = self.reduce(&mut function, meter)? else {
            return Ok(self.is_zero(&function.constant));
        };
        let mut value = Linear::constant(T::zero());
        value.add_multiple(&((T::zero() - &T::one()) / &pivot), &function, meter)?;
        self.solved.insert(unknown, value);
        Ok(true)
    }

    /// The value of a function, if it is the same in every solution.
    pub fn value(&self, mut function: Linear<K, T>, meter: &Meter) -> Result<Option<T>> {
        let open = self.reduce(&mut function, meter)?;
        Ok(open.is_none().then_some(function.constant))
    }

    /// The solved unknowns, in the solution in which each other has the value that `free` gives it.
    pub fn solution(&self, free: impl Fn(&K) -> T, meter: &Meter) -> Result<BTreeMap<K, T>> {
        let mut values: BTreeMap<K, T> = BTreeMap::new();
        for (unknown, function) in self.solved.iter().rev() {
            let value_of = |other: &K| values.get(other).cloned().unwrap_or_else(|| free(other));
            let value = function.at(value_of, meter)?;
            values.insert(unknown.clone(), value);
        }
        Ok(values)
    }
}
