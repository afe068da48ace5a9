//! The balance equations of a detailed chain on sequences of every length: Theorems 1, 3 and 4 and
//! Propositions 3 and 4 of Bonald and Comte, and their extension by Comte and Dorsman.
//!
//! Nothing here counts jobs, so a closed chain is proved for every population. Global balance is the
//! sum of (4) and (5).

pub mod audit;
mod tracks;
mod walk;

use super::cost;
use crate::chain::machine::Job;
use crate::chain::queue::{Chain, Event};
use crate::limits::Meter;
use crate::number::{Exact, sum};
use crate::solve::cluster::printed::{ProductForm, weight};
use crate::theorems::names::Name;
use crate::verdict::{Check, Covers, Statement, States, Tally, Verdict};
use crate::words::failed_audit;
use tracks::Automaton;
use walk::{Decided, walk};

/// See [`check`].
pub const EVERY_STATE: Statement = Name::EveryState.stating(
    "Partial balance, quasi-reversibility and global balance hold in every state, with no bound \
     on the number of jobs",
);

/// An equation at one state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Equation {
    /// (4): the flow out by arrivals is the flow in by departures.
    Arrivals,
    /// (5): the flow out by service is the flow in by joining.
    Departures,
    /// (6): jobs of this class depart, and leave this state behind, at their visit rate.
    QuasiReversibility(Job),
}

/// The two sides of an equation, by adding up the state's flows in the plain chain.
pub fn sides<T: Exact>(
    chain: &Chain<T>,
    formula: &ProductForm<T>,
    visits: &[T],
    state: &[Job],
    equation: Equation,
) -> [T; 2] {
    let weigh = |state: &[Job]| weight(formula, chain, state);
    let mut into = T::zero();
    let mut add_up = |wanted: fn(Event) -> bool| {
        chain.inflows(state, |event, source, rate| {
            if wanted(event) {
                into.add_product(&rate, &weigh(source));
            }
        });
    };
    let rate = match equation {
        Equation::Arrivals => {
            add_up(|event| event == Event::Departure);
            sum(chain.classes.iter().map(|class| class.arrival.clone()))
        }
        Equation::Departures => {
            add_up(|event| event != Event::Departure);
            sum(chain.service(state).map(|(_, rate)| rate))
        }
        Equation::QuasiReversibility(class) => {
            for source in chain.before_departure(state, class) {
                chain.departures(&source, |rest, job, rate| {
                    if (rest, job) == (state, class) {
                        into.add_product(&rate, &weigh(&source));
                    }
                });
            }
            visits[class as usize].clone()
        }
    };
    [rate * &weigh(state), into]
}

/// Decides the equations of `formula` on every state of `chain`. `visits` are the rates λᵢ.
pub fn check<T: Exact>(
    chain: &Chain<T>,
    formula: &ProductForm<T>,
    visits: &[T],
    meter: &Meter,
) -> Check {
    meter.progress.begin("every state", 0);
    let allow = |classes, modes| {
        meter.foresee("the proof", cost::automaton(classes, modes, visits.first()))
    };
    let decided = Automaton::new(chain, formula, allow).and_then(|automaton| {
        (!automaton.queues.is_empty()).then(|| walk(&automaton, visits, meter)).transpose()
    });
    match decided {
        Err(error) => EVERY_STATE.undecided(crate::theorems::does_not_fit(&error, meter)),
        Ok(None) => EVERY_STATE.skipped("there are never any jobs"),
        Ok(Some(Decided::Proved(basis))) => {
            if let Some(state) = audit::failure(chain, formula, visits, meter) {
                let contradiction = format!("the flows differ at {}", chain.written(&state));
                return EVERY_STATE.undecided(failed_audit(contradiction));
            }
            let sizes = if chain.populations.is_empty() {
                "for any number of jobs"
            } else {
                "for every population"
            };
            let method = format!(", {sizes}");
            let covers = Covers { states: Some(States::All), ..Covers::default() };
            EVERY_STATE.proved(&basis, covers, &method)
        }
        Ok(Some(Decided::Fails(state, equation))) => {
            let what = match equation {
                Equation::Arrivals => {
                    "the flow out by arrivals (left) differs from the flow in by departures \
                     (right)"
                        .into()
                }
                Equation::Departures => {
                    "the flow out by completions (left) differs from the flow in by jobs that \
                     join the queue (right)"
                        .into()
                }
                Equation::QuasiReversibility(class) => {
                    format!(
                        "the state's measure times the total arrival rate of class {} (left) \
                         differs from the flow in by completions of that class (right)",
                        chain.classes[class as usize].name
                    )
                }
            };
            let mut tally = Tally::default();
            let [left, right] = sides(chain, formula, visits, &state, equation);
            tally.equal(&left, &right, || chain.written(&state));
            Some(
                tally.verdict(
                    EVERY_STATE,
                    format!("the witness is a shortest state in which {what}"),
                ),
            )
            .filter(|check| check.verdict == Verdict::Refuted)
            .unwrap_or_else(|| {
                EVERY_STATE.undecided(format!(
                    "adding up the flows directly does not confirm the failure at {}",
                    chain.written(&state)
                ))
            })
        }
    }
}
