//! What must be shown of every cell: that its flows cancel, or that its numbers are not negative.

use super::cell::{Step, Stop};
use super::evaluate::Pass;
use super::setting::Function;
use super::value::Value;
use crate::algebra::expression::{Condition, Expression, Operator};
use crate::algebra::polyhedron::Affine;
use crate::model::vector::{Balance, Transition};
use std::cmp::Ordering::Less;

fn moved(state: &[Affine], change: &[i64], sign: i64) -> Vec<Affine> {
    state.iter().zip(change).map(|(x, step)| x.shifted(sign * step)).collect()
}

/// Why a balance holds in a cell.
pub enum Balanced {
    /// It has no state at values that meet the assumptions.
    Nowhere,
    /// A rate is negative at its values, so they are outside the claim.
    Invalid,
    /// The flows cancel as functions: the negatives of those out, and those in.
    Flows([Vec<Function>; 2]),
}

impl Pass<'_> {
    fn meets(&mut self, state: &[Affine], condition: Option<&Condition>) -> Step<bool> {
        state.clone_into(&mut self.state);
        condition.map_or(Ok(true), |condition| self.holds(condition))
    }

    fn value_at(&mut self, state: &[Affine], expression: &Expression) -> Step<Value> {
        state.clone_into(&mut self.state);
        self.value(expression)
    }

    fn contains(&mut self, vector: &[Affine]) -> Step<bool> {
        for coordinate in vector {
            if !self.cell.ask(coordinate)? {
                return Ok(false);
            }
        }
        self.meets(vector, self.setting.rules.domain.as_ref())
    }

    /// The cell's own vector, if it is a state.
    fn own_state(&mut self) -> Step<Option<Vec<Affine>>> {
        let state = self.cell.points.position[..self.state.len()].to_vec();
        Ok(self.contains(&state)?.then_some(state))
    }

    /// The rate of a transition between two states, unless it does not happen.
    fn rate(&mut self, source: &[Affine], transition: &Transition) -> Step<Option<Value>> {
        if !self.meets(source, transition.when.as_ref())? {
            return Ok(None);
        }
        Ok(Some(self.value_at(source, &transition.rate)?).filter(|rate| !rate.is_zero()))
    }

    /// Whether all the assumptions hold.
    pub fn meets_all(&mut self, assumed: &[Condition]) -> Step<bool> {
        for condition in assumed {
            if !self.holds(condition)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Succeeds if the flow out equals the flow in, as functions of the cell's symbols.
    pub fn balances(&mut self, measure: &Expression, balance: &Balance) -> Step<Balanced> {
        let Some(state) = self.own_state()? else { return Ok(Balanced::Nowhere) };
        let transitions = &self.setting.rules.transitions;
        let (mut rates, mut sources) = (Vec::new(), Vec::new());
        for transition in balance.out.iter().map(|&t| &transitions[t]) {
            if self.contains(&moved(&state, &transition.change, 1))? {
                rates.extend(self.rate(&state, transition)?.map(|rate| (None, rate)));
            }
        }
        for transition in balance.into.iter().map(|&t| &transitions[t]) {
            let source = moved(&state, &transition.change, -1);
            if self.contains(&source)? {
                rates.extend(
                    self.rate(&source, transition)?.map(|rate| (Some(source.clone()), rate)),
                );
                sources.push(source);
            }
        }
        let (own, mut flows) =
            (self.value_at(&state, measure)?.into_function().negated(), Vec::new());
        for (source, rate) in rates.iter().cloned() {
            let weight = source.map_or(Ok(own.clone()), |source| {
                self.value_at(&source, measure).map(Value::into_function)
            })?;
            flows.push(self.within_limits(weight.times(&rate.into_function(), 1, &self.fuel))?);
        }
        if self.cell.atoms.have_moved {
            return Err(Stop::Again);
        }
        let remainder = self.within_limits(Function::sum(flows.clone(), &self.fuel))?;
        if remainder.is_zero() {
            let into = flows.split_off(rates.iter().filter(|(source, _)| source.is_none()).count());
            return Ok(Balanced::Flows([flows, into]));
        }
        // A neighbour that sends no flow may still show a factor that is 0, or a weight that is undefined.
        for source in &sources {
            match self.value_at(source, measure) {
                Ok(_) | Err(Stop::Obstacle(_)) => {}
                Err(stop) => return Err(stop),
            }
        }
        if self.cell.atoms.have_moved {
            return Err(Stop::Again);
        }
        // Values at which a rate is negative are outside the claim.
        if !self.setting.is_fixed()
            && rates.into_iter().any(|(_, rate)| self.cell.is_negative(&rate.into_function()))
        {
            return Ok(Balanced::Invalid);
        }
        Err(Stop::Obstacle(match (self.cell.signs.last(), self.cell.atoms.left_in(&remainder)) {
            (Some(assumed), _) => format!(
                "the flows do not cancel on one side of `{}`, which is not linear in whole numbers",
                assumed.text
            ),
            (None, Some(text)) => format!("the flows do not cancel with `{text}` as an unknown"),
            (None, None) => format!(
                "the flows of `{}` do not cancel in a cell where no counterexample was found",
                measure.text()
            ),
        }))
    }

    fn require_sign(&mut self, value: Value, text: &str) -> Step<()> {
        match self.sign(value, text)? {
            Less => Err(Stop::Obstacle(format!("`{text}` may be negative"))),
            _ => Ok(()),
        }
    }

    /// Succeeds if a transition's rate is defined and not negative wherever it happens.
    pub fn has_a_rate(&mut self, transition: &Transition) -> Step<()> {
        self.is_probing = true;
        if let Some(state) = self.own_state()?
            && self.contains(&moved(&state, &transition.change, 1))?
            && let Some(rate) = self.rate(&state, transition)?
        {
            return self.require_sign(rate, transition.rate.text());
        }
        Ok(())
    }

    /// Succeeds if an expression, or with `/` its inverse, is defined and not negative in every state.
    pub fn is_a_weight(&mut self, operator: Operator, factor: &Expression) -> Step<()> {
        self.is_probing = true;
        let Some(state) = self.own_state()? else { return Ok(()) };
        let value = self.value_at(&state, factor)?;
        let value = self.operate(Value::unit(true), operator, value, factor.text())?;
        self.require_sign(value, factor.text())
    }

    /// Succeeds if an expression is 0 in every state.
    pub fn vanishes(&mut self, expression: &Expression) -> Step<()> {
        match self.own_state()? {
            Some(state) if !self.value_at(&state, expression)?.is_zero() => {
                Err(Stop::Obstacle(String::new()))
            }
            _ => Ok(()),
        }
    }
}
