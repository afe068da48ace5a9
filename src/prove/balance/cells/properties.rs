//! The statements other than a balance that are shown cell by cell.

use super::flows::Closed;
use super::pass::Pass;
use super::stop::{Obstacle, Step};
use super::value::Value;
use crate::algebra::expression::{Expression, Operator};
use crate::algebra::powers::Powers;
use crate::chain::vector::Walker;
use crate::error::Result;
use crate::model::vector::{Rules, Transition};
use std::cmp::Ordering::Less;

/// Something that may be true at every point.
#[derive(Clone, Copy)]
pub enum Property<'a> {
    /// The rate of this transition is defined and not negative wherever the transition happens.
    ValidRate(&'a Transition),
    /// This factor of the measure, which multiplies or divides it, is defined and not negative in
    /// every state, except perhaps in states where the measure as a whole is.
    ValidFactor(Operator, &'a Expression),
    /// This measure is 0 in every state.
    NoWeight(&'a Expression),
    /// No values meet the assumptions.
    NoValues,
}

impl<'a> Property<'a> {
    /// Properties that together make a chain valid.
    pub fn of_validity(rules: &'a Rules) -> Vec<Self> {
        let mut properties: Vec<Self> = rules.transitions.iter().map(Self::ValidRate).collect();
        if let Some(measure) = &rules.measure {
            // Each factor has few cells of its own, where their product would have every combination.
            let factors = measure.factors().unwrap_or_else(|| vec![(Operator::Multiply, measure)]);
            for (operator, factor) in factors {
                properties.push(Self::ValidFactor(operator, factor));
            }
        }
        properties
    }

    /// Closes the cell of a pass, if the property holds throughout it.
    pub(super) fn in_cell(self, pass: &mut Pass) -> Step<Closed> {
        match self {
            Self::ValidRate(transition) => {
                pass.is_probing = true;
                let Some(state) = pass.own_state()? else { return Ok(Closed::NoState) };
                if let Some(rate) = pass.rate_out_of(&state, transition)? {
                    require_not_negative(pass, &rate, transition.rate.text())?;
                }
            }
            Self::ValidFactor(operator, factor) => {
                pass.is_probing = true;
                let Some(state) = pass.own_state()? else { return Ok(Closed::NoState) };
                let value = pass.value_at(&state, factor)?;
                let value = pass.operate(Value::one(), operator, value, factor.text())?;
                require_not_negative(pass, &value, factor.text())?;
            }
            Self::NoWeight(measure) => {
                let Some(state) = pass.own_state()? else { return Ok(Closed::NoState) };
                let weight = pass.value_at(&state, measure)?;
                if !weight.is_zero() {
                    return Err(Obstacle::MayHaveWeight.into());
                }
            }
            Self::NoValues => {
                let are_met = pass.all_hold(pass.setting.assumed)?;
                if are_met {
                    return Err(Obstacle::MayMeetAssumptions.into());
                }
            }
        }
        Ok(Closed::HasProperty)
    }

    /// Whether the plain evaluator confirms it at one vector. It fails where the chain is invalid.
    pub(super) fn at_point(self, walker: &Walker<Powers>, vector: &[i64]) -> Result<bool> {
        match self {
            Self::ValidRate(_) | Self::ValidFactor(..) => {
                walker.examine(vector)?;
                Ok(true)
            }
            Self::NoWeight(_) => Ok(!walker.has_weight(vector)?),
            Self::NoValues => Ok(false),
        }
    }
}

fn require_not_negative(pass: &mut Pass, value: &Value, text: &str) -> Step<()> {
    match pass.sign(value, text)? {
        Less => Err(Obstacle::MayBeNegative(text.to_owned()).into()),
        _ => Ok(()),
    }
}
