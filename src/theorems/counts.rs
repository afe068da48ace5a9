//! Jobs that move among slots and are served alike, as a `chain` model for the prover of those.
//!
//! A state is the number of jobs in each slot. There is a partial balance for each slot, and one for
//! each class with the outside. Every transition is in one of them as a way out and in one as a way in,
//! so global balance is their sum.

use super::Rates;
use crate::error::{Error, Result};
use crate::input::Source;
use crate::limits::{Meter, SYMBOLS};
use crate::model::System;
use crate::model::network::Speeds;
use crate::number::linear::Flows;
use crate::number::{Positive, Rational};
use crate::prove::balance::{Extent, named_balances};
use crate::verdict::{Check, Covers, Statement};
use itertools::Itertools;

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

/// The speed with `jobs` jobs, as an expression.
fn speed(speeds: &Speeds<Rational>, jobs: &str) -> String {
    match speeds {
        Speeds::Servers(servers) => format!("min({jobs}, {servers})"),
        Speeds::Listed(list) => {
            let term = |(speed, n): (&Rational, usize)| {
                format!("if({jobs} {} {n}, {speed}, 0)", if n < list.len() { "==" } else { ">=" })
            };
            format!("({})", list.iter().zip(1..).map(term).format(" + "))
        }
    }
}

impl Counts<'_> {
    /// Refuses more slots than a proof has symbols for: a coordinate and a factor of the measure each.
    pub fn fit(slots: f64) -> Result<()> {
        let refusal = || {
            Error::limit(format!(
                "{} classes and phases need more than {SYMBOLS} symbols",
                crate::limits::amount(slots)
            ))
        };
        (2.0 * slots + 2.0 <= SYMBOLS as f64).then_some(()).ok_or_else(refusal)
    }

    /// The model file. Its measure is Π meanˣ / x!, times Π n / speed(n) over the total.
    ///
    /// For all rates, the means are free and the arrival rates follow from the traffic equations. Any
    /// rates have means that solve those, so none are left out.
    fn written(&self, means: &[Rational], rates: Rates) -> String {
        let slots = || 0..means.len();
        // Each move of one job: where from, where to, and its rate.
        let inner = slots()
            .flat_map(|s| self.flows.moves[s].iter().map(move |(to, rate)| (s, Some(*to), rate)));
        let exits = slots().map(|s| (s, None, &self.flows.exit[s]));
        let moves = inner
            .chain(exits)
            .filter(|&(s, to, rate)| to != Some(s) && !rate.is_zero())
            .collect_vec();
        let from = |slot: usize| moves.iter().positions(move |step| step.0 == slot);
        let to = |slot: Option<usize>| moves.iter().positions(move |step| step.1 == slot);
        let total = format!("({})", slots().map(|s| format!("x{s}")).format(" + "));
        let [share, sharing] = self.speeds.map_or_else(Default::default, |speeds| {
            [
                format!(" * {} / {total}", speed(speeds, &total)),
                format!(" * prod(k, 1, {total}, k / {})", speed(speeds, "k")),
            ]
        });

        let mut text = format!(
            "kind = 'chain'\nstate = [{}]\nmeasure = '{}{sharing}'\n",
            slots().map(|s| format!("'x{s}'")).join(", "),
            slots().map(|s| format!("prod(k, 1, x{s}, m{s} / k)")).join(" * ")
        );
        for (t, (s, target, rate)) in moves.iter().enumerate() {
            let joins = target.map_or(String::new(), |to| format!(", x{to} = 1"));
            text += &format!(
                "parameters.r{t} = '{rate}'\ntransitions.t{t} = {{ change = {{ x{s} = -1{joins} }}, rate = 'r{t} * x{s}{share}' }}\n"
            );
        }
        let names =
            |moves: &mut dyn Iterator<Item = usize>| moves.map(|t| format!("'t{t}', ")).join("");
        for s in slots() {
            let flow = |sign: char, t: usize| format!(" {sign} m{} * r{t}", moves[t].0);
            let arrival = match rates {
                Rates::Own => self.arrivals[s].to_string(),
                Rates::All => format!(
                    "0{}",
                    from(s).map(|t| flow('+', t)).chain(to(Some(s)).map(|t| flow('-', t))).join("")
                ),
            };
            text += &format!(
                "parameters.m{s} = '{}'\ntransitions.a{s} = {{ change = {{ x{s} = 1 }}, rate = '{arrival}' }}\n",
                means[s]
            );
            text += &format!(
                "balances.slot{s} = {{ out = [{}], in = [{}'a{s}'] }}\n",
                names(&mut from(s)),
                names(&mut to(Some(s)))
            );
        }
        for class in self.classes.iter().unique() {
            let arrivals = slots()
                .filter(|&s| self.classes[s] == *class)
                .map(|s| format!("'a{s}'"))
                .join(", ");
            let departures = names(&mut to(None).filter(|&t| self.classes[moves[t].0] == *class));
            text +=
                &format!("balances.class{class} = {{ out = [{arrivals}], in = [{departures}] }}\n");
        }
        text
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
        let System::Chain(model) =
            Source::parse(&self.written(means, rates))?.metered(Some(meter)).system()?
        else {
            return Err(Error::input("the chain was not read as one"));
        };
        let extent = match rates {
            Rates::Own => Extent::OwnValues,
            Rates::All => Extent::AllValues,
        };
        let mut check = named_balances(&model, extent, statement, meter)?;
        if let Some(witness) = &mut check.witness {
            witness.values.iter_mut().enumerate().for_each(|(slot, (own, _))| *own = name(slot));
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
