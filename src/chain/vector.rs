//! The rules of a user's chain, applied to one state at a time with the plain evaluator.
//!
//! This is all that a refutation rests on: it has no cells, no symbols and no cancelling.

use crate::algebra::expression::{
    Arbitrary, Condition, Evaluator, Expression, Name, Operand, Operator,
};
use crate::algebra::powers::Powers;
use crate::error::{Error, Result};
use crate::limits::Meter;
use crate::model::VectorChain;
use crate::model::vector::{Balance, Rules, value_of};
use crate::number::Rational;
use indexmap::IndexMap;
use std::cmp::Ordering;

/// A chain whose expressions can be evaluated.
pub struct Walker<'a, T> {
    /// Its rules.
    pub rules: &'a Rules,
    /// The value of every parameter, in the order of the definitions.
    pub parameters: &'a IndexMap<String, T>,
    /// The values of its arbitrary functions, if it is given any.
    pub arbitrary: Option<Arbitrary<'a, T>>,
    /// The limits.
    pub meter: &'a Meter,
}

/// `state + sign · change`, if it is within the range of the coordinates.
fn moved(state: &[i64], change: &[i64], sign: i64) -> Result<Vec<i64>> {
    let moved = state.iter().zip(change).map(|(x, step)| x.checked_add(sign * step));
    moved.collect::<Option<_>>().ok_or_else(|| Error::limit("a coordinate must stay below 2^63"))
}

impl<'a, T: Operand> Walker<'a, T> {
    /// The chain at its own parameters, with no value for any arbitrary function.
    pub fn new(chain: &'a VectorChain<T>, meter: &'a Meter) -> Self {
        Self { rules: &chain.rules, parameters: &chain.parameters, arbitrary: None, meter }
    }

    /// Evaluates something at a state. An error names the state, and points at the key of `path`.
    fn at<R>(
        &self,
        state: &[i64],
        path: &[&str],
        evaluate: impl FnOnce(&Evaluator<T>) -> Result<R>,
    ) -> Result<R> {
        let lookup = |name: &Name| value_of(name, state, self.parameters);
        let result = evaluate(&Evaluator {
            arbitrary: self.arbitrary,
            ..Evaluator::new(&lookup, self.meter)
        });
        result.map_err(|error| self.rules.blame(error, state, path))
    }

    fn meets(&self, state: &[i64], condition: Option<&Condition>, path: &[&str]) -> Result<bool> {
        condition.map_or(Ok(true), |condition| {
            self.at(state, path, |evaluator| evaluator.holds(condition))
        })
    }

    fn non_negative(&self, state: &[i64], expression: &Expression, path: &[&str]) -> Result<T> {
        self.at(state, path, |evaluator| match evaluator.value(expression)? {
            value if value.is_negative() => Err(Error::input("the value is negative").throughout()),
            value => Ok(value),
        })
    }

    /// Whether a vector is a state.
    pub fn contains(&self, vector: &[i64]) -> Result<bool> {
        Ok(vector.iter().all(|&x| x >= 0)
            && self.meets(vector, self.rules.domain.as_ref(), &["where"])?)
    }

    /// Where transition `t` leads from a state, and at what rate, if it happens there.
    pub fn step(&self, state: &[i64], t: usize) -> Result<Option<(Vec<i64>, T)>> {
        let transition = &self.rules.transitions[t];
        let target = moved(state, &transition.change, 1)?;
        let path = |key| ["transitions", &transition.name, key];
        if !self.contains(&target)?
            || !self.meets(state, transition.when.as_ref(), &path("when"))?
        {
            return Ok(None);
        }
        let rate = self.non_negative(state, &transition.rate, &path("rate"))?;
        Ok((!rate.is_nought()).then_some((target, rate)))
    }

    /// The claimed measure of a state, which is 0 if none is claimed.
    pub fn measure(&self, state: &[i64]) -> Result<T> {
        let measure = self.rules.measure.as_ref();
        measure.map_or_else(
            || Ok(T::number(&0.into())),
            |measure| self.non_negative(state, measure, &["measure"]),
        )
    }

    /// Whether a vector is a state of positive measure.
    pub fn has_weight(&self, vector: &[i64]) -> Result<bool> {
        Ok(self.contains(vector)? && !self.measure(vector)?.is_nought())
    }

    /// The value at a state of the function at this place among the means.
    pub fn mean(&self, state: &[i64], place: usize) -> Result<T> {
        let name = &self.rules.means.keys()[place];
        self.at(state, &["means", name], |evaluator| evaluator.value(&self.rules.means[place]))
    }

    /// The value at a state of each function whose mean is wanted.
    pub fn means(&self, state: &[i64]) -> Result<Vec<T>> {
        (0..self.rules.means.len()).map(|place| self.mean(state, place)).collect()
    }

    /// The flow out of a state and the flow into it, by the transitions of a balance.
    pub fn flows(&self, state: &[i64], balance: &Balance) -> Result<[T; 2]> {
        let mut leaving = T::number(&0.into());
        let mut into = T::number(&0.into());
        for &t in &balance.out {
            if let Some((_, rate)) = self.step(state, t)? {
                leaving = leaving.operate(Operator::Add, &rate, self.meter)?;
            }
        }
        let out = leaving.operate(Operator::Multiply, &self.measure(state)?, self.meter)?;
        for &t in &balance.into {
            let source = moved(state, &self.rules.transitions[t].change, -1)?;
            if self.contains(&source)?
                && let Some((_, rate)) = self.step(&source, t)?
            {
                let flow = rate.operate(Operator::Multiply, &self.measure(&source)?, self.meter)?;
                into = into.operate(Operator::Add, &flow, self.meter)?;
            }
        }
        Ok([out, into])
    }

    /// Fails if the measure or a rate is undefined or negative at a vector that is a state.
    pub fn examine(&self, vector: &[i64]) -> Result<()> {
        if self.contains(vector)? {
            for transition in 0..self.rules.transitions.len() {
                self.step(vector, transition)?;
            }
            self.measure(vector)?;
        }
        Ok(())
    }

    /// Whether the two flows of a balance differ at a vector that is a state.
    pub fn is_unbalanced(&self, vector: &[i64], balance: &Balance) -> Result<bool> {
        if !self.contains(vector)? {
            return Ok(false);
        }
        let [out, into] = self.flows(vector, balance)?;
        Ok(out.order(&into, self.meter)? != Ordering::Equal)
    }
}

/// The value of every parameter, where the free ones in `given` have those values.
pub fn parameters(
    rules: &Rules,
    given: &IndexMap<String, Rational>,
    meter: &Meter,
) -> Result<IndexMap<String, Rational>> {
    let mut values = IndexMap::<String, Rational>::new();
    for (name, definition) in &rules.definitions {
        let lookup = |used: &Name| value_of(used, &[], &values);
        let value =
            given.get(name).cloned().map_or_else(|| definition.evaluate(&lookup, meter), Ok)?;
        values.insert(name.clone(), value);
    }
    Ok(values)
}

/// The same values in the type that can evaluate a measure far from the origin.
pub fn unexpanded(values: &IndexMap<String, Rational>) -> IndexMap<String, Powers> {
    values.iter().map(|(name, value)| (name.clone(), Powers::number(value))).collect()
}
