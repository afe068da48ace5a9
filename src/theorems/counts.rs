//! Jobs that move among slots and are served alike, as a `chain` for the prover of those.
//!
//! A state is the number of jobs in each slot. There is a partial balance for each slot, and one for
//! each class with the outside. Every transition is in one of them as a way out and in one as a way in,
//! so global balance is their sum.

use super::Rates;
use crate::algebra::expression::{Expression, Relation};
use crate::error::{Error, Result};
use crate::limits::{Meter, SYMBOLS};
use crate::model::VectorChain;
use crate::model::network::Speeds;
use crate::model::parameters::Values;
use crate::model::vector::{Balance, Rules, Transition};
use crate::number::linear::Flows;
use crate::number::{Positive, Rational};
use crate::prove::balance::{Extent, named_balances};
use crate::verdict::{Check, Covers, Statement};
use crate::words::amount;
use indexmap::IndexMap;
use itertools::Itertools;
use std::sync::Arc;

/// Jobs that arrive in slots, move among them and leave, each at a rate that its slot gives it.
pub struct Counts<'a> {
    /// The rate of arrivals into each slot.
    pub arrivals: &'a [Rational],
    /// The rates of one job at speed 1.
    pub flows: &'a Flows<Rational>,
    /// The class of each slot. A job keeps its class.
    pub classes: Vec<usize>,
    /// The total speed that the jobs share. With none, each has speed 1.
    pub speeds: Option<&'a Speeds<Rational>>,
}

/// One way in which a job leaves a slot. Move t is transition t of the chain, and the arrivals into
/// each slot come after the moves.
struct Move<'a> {
    from: usize,
    /// The next slot, or `None` for the outside.
    to: Option<usize>,
    rate: &'a Rational,
}

/// The coordinate that counts the jobs in a slot.
fn jobs_in(slot: usize) -> String {
    format!("x{slot}")
}

/// The parameter that is their mean.
fn mean_of(slot: usize) -> String {
    format!("m{slot}")
}

/// The parameter that is the rate of a move.
fn rate_of(t: usize) -> String {
    format!("r{t}")
}

fn number(value: impl Into<Rational>) -> Expression {
    Expression::number(value.into())
}

/// The total speed with some jobs.
fn speed(speeds: &Speeds<Rational>, jobs: Expression) -> Expression {
    let list = match speeds {
        Speeds::Servers(servers) => return jobs.lesser(number(*servers)),
        Speeds::Listed(list) => list,
    };
    let mut total = number(0);
    for (speed, count) in list.iter().zip(1..) {
        // The last speed is also that of any more jobs.
        let relation = if count < list.len() { Relation::EQUAL } else { Relation::AT_LEAST };
        let values = [number(speed.clone()), number(0)];
        total = total + Expression::choice(jobs.clone(), relation, number(count), values);
    }
    total
}

impl Counts<'_> {
    /// Refuses more slots than a proof has symbols for: a coordinate and a factor of the measure each.
    pub fn fit(slots: f64) -> Result<()> {
        if 2.0 * slots + 2.0 <= SYMBOLS as f64 {
            return Ok(());
        }
        Err(Error::limit(format!(
            "{} classes and phases need more than {SYMBOLS} symbols",
            amount(slots)
        )))
    }

    fn slots(&self) -> std::ops::Range<usize> {
        0..self.classes.len()
    }

    /// The moves between slots, and then those to the outside.
    fn moves(&self) -> Vec<Move<'_>> {
        let mut moves = Vec::new();
        for from in self.slots() {
            for (to, rate) in &self.flows.moves[from] {
                moves.push(Move { from, to: Some(*to), rate });
            }
        }
        for from in self.slots() {
            moves.push(Move { from, to: None, rate: &self.flows.exit[from] });
        }
        moves.retain(|step| step.to != Some(step.from) && !step.rate.is_zero());
        moves
    }

    fn total_jobs(&self) -> Expression {
        let mut total = number(0);
        for slot in self.slots() {
            total = total + Expression::name(jobs_in(slot));
        }
        total
    }

    /// Π meanˣ / x! over the slots, times Π n / speed(n) up to the total.
    fn measure(&self) -> Expression {
        let mut measure = number(1);
        for slot in self.slots() {
            let factor = |k| Expression::name(mean_of(slot)) / k;
            measure = measure * Expression::product_up_to(Expression::name(jobs_in(slot)), factor);
        }
        if let Some(speeds) = self.speeds {
            let factor = |k: Expression| k.clone() / speed(speeds, k);
            measure = measure * Expression::product_up_to(self.total_jobs(), factor);
        }
        measure.called("the product form")
    }

    /// The rate of arrivals into a slot.
    ///
    /// For all rates, the means are free and the arrival rates follow from the traffic equations. Any
    /// rates have means that solve those, so none are left out.
    fn arrival_rate(&self, slot: usize, moves: &[Move], rates: Rates) -> Expression {
        if rates == Rates::Own {
            return number(self.arrivals[slot].clone());
        }
        let flow =
            |t: usize| Expression::name(mean_of(moves[t].from)) * Expression::name(rate_of(t));
        let mut rate = number(0);
        for t in moves.iter().positions(|step| step.from == slot) {
            rate = rate + flow(t);
        }
        for t in moves.iter().positions(|step| step.to == Some(slot)) {
            rate = rate - flow(t);
        }
        rate
    }

    fn transitions(&self, moves: &[Move], rates: Rates) -> Vec<Transition> {
        let change = |from: Option<usize>, to: Option<usize>| {
            let step = |slot| i64::from(Some(slot) == to) - i64::from(Some(slot) == from);
            self.slots().map(step).collect()
        };
        let mut transitions = Vec::new();
        for (t, &Move { from, to, .. }) in moves.iter().enumerate() {
            let mut rate = Expression::name(rate_of(t)) * Expression::name(jobs_in(from));
            if let Some(speeds) = self.speeds {
                rate = rate * speed(speeds, self.total_jobs()) / self.total_jobs();
            }
            transitions.push(Transition {
                name: format!("t{t}"),
                change: change(Some(from), to),
                rate,
                when: None,
            });
        }
        for slot in self.slots() {
            let rate = self.arrival_rate(slot, moves, rates);
            transitions.push(Transition {
                name: format!("a{slot}"),
                change: change(None, Some(slot)),
                rate,
                when: None,
            });
        }
        transitions
    }

    fn balances(&self, moves: &[Move]) -> IndexMap<String, Balance> {
        let arrival_into = |slot: usize| moves.len() + slot;
        let mut balances = IndexMap::new();
        for slot in self.slots() {
            let out = moves.iter().positions(|step| step.from == slot).collect();
            let mut into = moves.iter().positions(|step| step.to == Some(slot)).collect_vec();
            into.push(arrival_into(slot));
            balances.insert(format!("slot{slot}"), Balance { out, into });
        }
        for &class in self.classes.iter().unique() {
            let arrivals =
                self.slots().filter(|&slot| self.classes[slot] == class).map(arrival_into);
            let departs = |step: &Move| step.to.is_none() && self.classes[step.from] == class;
            let balance = Balance {
                out: arrivals.collect(),
                into: moves.iter().positions(departs).collect(),
            };
            balances.insert(format!("class{class}"), balance);
        }
        balances
    }

    /// The chain, with the measure that has these `means`.
    fn chain(&self, means: &[Rational], rates: Rates) -> VectorChain {
        let moves = self.moves();
        let mut parameters = Values::new();
        for (t, step) in moves.iter().enumerate() {
            parameters.insert(rate_of(t), step.rate.clone());
        }
        for (slot, mean) in means.iter().enumerate() {
            parameters.insert(mean_of(slot), mean.clone());
        }
        let definition =
            |(name, value): (&String, &Rational)| (name.clone(), number(value.clone()));
        let rules = Rules {
            coordinates: self.slots().map(jobs_in).collect(),
            domain: None,
            transitions: self.transitions(&moves, rates),
            functions: Vec::new(),
            measure: Some(self.measure()),
            reversible: false,
            normalised: false,
            stable: None,
            balances: self.balances(&moves),
            means: IndexMap::new(),
            definitions: parameters.iter().map(definition).collect(),
            in_changes: Default::default(),
            unbounded: Vec::new(),
        };
        VectorChain { rules: Arc::new(rules.resolved()), parameters, start: vec![0; means.len()] }
    }

    /// Decides the balances of the measure with these `means`, on every state. `name` gives a slot in words.
    pub fn balance(
        &self,
        means: &[Rational],
        rates: Rates,
        name: impl Fn(usize) -> String,
        statement: Statement,
        meter: &Meter,
    ) -> Result<Check> {
        Self::fit(means.len() as f64)?;

        let extent = match rates {
            Rates::Own => Extent::OwnValues,
            Rates::All => Extent::AllValues,
        };
        let mut check = named_balances(&self.chain(means, rates), extent, statement, meter)?;
        if let Some(witness) = &mut check.witness {
            for (slot, (coordinate, _)) in witness.values.iter_mut().enumerate() {
                *coordinate = name(slot);
            }
            witness.state =
                witness.values.iter().map(|(name, count)| format!("{name} = {count}")).join(", ");
            witness.set_parameters(Vec::new());
        }
        // The parameters of the chain are no names of the user's.
        check.covers = Covers { states: check.covers.states, ..Covers::default() };
        if rates == Rates::All {
            check.covers.real.push("rates".to_owned());
        }
        Ok(check)
    }
}
