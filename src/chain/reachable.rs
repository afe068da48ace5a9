//! The states that a user's chain reaches from its start, and the rates between them.

use super::vector::Walker;
use crate::error::{Error, Result};
use crate::limits::{CHAIN_STATES, Cost, Meter, SYMBOLIC_STATES};
use crate::model::VectorChain;
use crate::number::Exact;
use crate::number::linear::Flows;
use crate::words::amount;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// After this many states, the chain is probed for a way to grow without end.
const PROBED_AFTER: usize = 1 << 15;
/// Nominal nanoseconds to try one transition, besides its expressions; and the bytes of one that happens.
const STEP_NANOS: f64 = 400.0;
const STEP_BYTES: f64 = 250.0;

/// A transition that happens.
#[derive(Clone, Debug)]
pub struct Step<T> {
    /// Its place among the chain's transitions.
    pub transition: usize,
    /// The state that it leads to.
    pub target: usize,
    /// Its positive rate.
    pub rate: T,
}

/// States in the order in which they were found. The first is the start.
pub struct Reachable<T> {
    /// The states.
    pub states: IndexSet<Vec<i64>, FxBuildHasher>,
    /// The steps out of each.
    pub steps: Vec<Vec<Step<T>>>,
}

/// The walker of a chain that can be run: it has a start, and no arbitrary function.
pub fn runnable<'a, T: Exact>(
    chain: &'a VectorChain<T>,
    meter: &'a Meter,
) -> Result<Walker<'a, T>> {
    if let Some(function) = chain.rules.functions.first() {
        return Err(Error::input(format!(
            "`{function}` is an arbitrary function, so the chain has no numerical solution"
        ))
        .with_help(
            "write an expression in its place, or use `check` or `prove`, which accept arbitrary \
             functions",
        )
        .at_path(&["functions"]));
    }
    let walker = Walker::new(chain, meter);
    if !walker.contains(&chain.start)? {
        return Err(Error::input(format!(
            "the chain starts at {}, which is not a state",
            chain.rules.written(&chain.start)
        ))
        .with_help("give a `start` that meets `where`")
        .at_path(&["where"]));
    }
    Ok(walker)
}

/// A coordinate that seems to have no bound: from `state`, a transition that lowers nothing and
/// raises it still happens after 1, 2, 4, … 2⁴⁰ such steps.
fn unbounded<T: Exact>(walker: &Walker<T>, state: &[i64]) -> Option<usize> {
    walker.rules.transitions.iter().enumerate().find_map(|(t, transition)| {
        let goes_on = |doublings: u32| {
            let far = state
                .iter()
                .zip(&transition.change)
                .map(|(x, step)| step.checked_mul(1 << doublings)?.checked_add(*x));
            far.collect::<Option<Vec<i64>>>()
                .is_some_and(|far| matches!(walker.step(&far, t), Ok(Some(_))))
        };
        let raised = transition.change.iter().position(|&step| step > 0)?;
        (transition.change.iter().all(|&step| step >= 0) && (0..=40).all(goes_on)).then_some(raised)
    })
}

impl<T: Exact> Reachable<T> {
    /// Lists the states breadth first, or refuses a chain that has too many.
    pub fn new(chain: &VectorChain<T>, meter: &Meter) -> Result<Self> {
        let walker = runnable(chain, meter)?;
        let rules = &chain.rules;
        let advice = |coordinate: usize| {
            let name = &rules.coordinates[coordinate];
            format!(
                "if it is infinite, give it its stationary `measure`, or use `simulate`; a bound such \
                 as where = \"{name} <= 100\" gives a different chain, with different means"
            )
        };
        let mut found =
            Self { states: IndexSet::from_iter([chain.start.clone()]), steps: Vec::new() };
        let mut bytes = 0.0;
        meter.progress.begin("listing states", 0);
        while let Some(state) = found.states.get_index(found.steps.len()).cloned() {
            let largest = (0..state.len()).max_by_key(|&coordinate| state[coordinate]).unwrap_or(0);
            if T::SYMBOLIC && found.states.len() > SYMBOLIC_STATES {
                // This also keeps the probe below from recording facts of states that are not reached.
                let states = amount(SYMBOLIC_STATES as f64);
                return Err(Error::limit(format!(
                    "for general values of its parameters the chain has more than {states} \
                     states, which is too many to solve in symbols"
                )));
            } else if found.steps.len() == PROBED_AFTER
                && let Some(coordinate) = unbounded(&walker, &state)
            {
                let cause = format!(
                    "the chain seems infinite: nothing stops `{}` from growing",
                    rules.coordinates[coordinate]
                );
                return Err(Error::limit(cause).with_help(advice(coordinate)));
            } else if found.states.len() > CHAIN_STATES {
                let cause = format!(
                    "the chain has more than {} states, which is the limit",
                    amount(CHAIN_STATES as f64)
                );
                return Err(Error::limit(cause).with_help(advice(largest)));
            }
            let mut list = || {
                let mut steps = Vec::new();
                for transition in 0..rules.transitions.len() {
                    if let Some((target, rate)) = walker.step(&state, transition)?
                        && !rate.vanishes()
                    {
                        bytes += STEP_BYTES + rate.bits() as f64 + 8.0 * state.len() as f64;
                        steps.push(Step {
                            transition,
                            target: found.states.insert_full(target).0,
                            rate,
                        });
                    }
                }
                meter.charge(
                    "listing the states",
                    Cost { nanos: STEP_NANOS * rules.transitions.len() as f64, bytes },
                )?;
                Ok(steps)
            };
            let steps = list().map_err(|error: Error| match error.kind() {
                crate::error::ErrorKind::Limit => error.with_help(advice(largest)),
                _ => error,
            })?;
            found.steps.push(steps);
        }
        Ok(found)
    }

    /// The generator.
    pub fn flows(&self) -> Flows<T> {
        let moves = |steps: &Vec<Step<T>>| {
            steps.iter().map(|step| (step.target, step.rate.clone())).collect()
        };
        Flows {
            moves: self.steps.iter().map(moves).collect(),
            exit: vec![T::zero(); self.steps.len()],
        }
    }
}
