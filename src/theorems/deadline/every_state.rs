//! Theorem 3 of Master and Bambos on every state: the true chain is written as a `chain` model, with a
//! coordinate for each slot, and goes to the prover for those.
//!
//! It has a partial balance for each slot and one for the outside. Every transition is in one of them
//! as a way out and in one as a way in, so global balance is their sum.

use crate::chain::clocks::{self, Slots};
use crate::error::{Error, Result};
use crate::input::Source;
use crate::limits::{Meter, SYMBOLS, amount};
use crate::model::{Deadline, System};
use crate::number::{Positive, Rational};
use crate::prove::measure::named_balances;
use crate::theorems::names::Name;
use crate::theorems::{Rates, does_not_fit};
use crate::verdict::{Check, Statement, Verdict};
use itertools::Itertools;

const EVERY_STATE: Statement = Name::EveryState.stating(
    "Theorem 3: a product of Poisson laws balances every state of the original network's chain",
);

/// The model file of the true chain, with independent Poisson counts of these means as its measure.
///
/// For all rates, the means are free and the arrival rates follow from the traffic equations. Any rates
/// have means that solve those, so none are left out.
fn written(chain: &Slots<Rational>, means: &[Rational], rates: Rates) -> String {
    let slots = || 0..means.len();
    // Each move of one customer: where from, where to, and its rate.
    let inner = slots()
        .flat_map(|s| chain.flows.moves[s].iter().map(move |(to, rate)| (s, Some(*to), rate)));
    let exits = slots().map(|s| (s, None, &chain.flows.exit[s]));
    let moves =
        inner.chain(exits).filter(|&(s, to, rate)| to != Some(s) && !rate.is_zero()).collect_vec();
    let from = |slot: usize| moves.iter().positions(move |step| step.0 == slot);
    let to = |slot: Option<usize>| moves.iter().positions(move |step| step.1 == slot);

    let mut text = format!(
        "kind = 'chain'\nstate = [{}]\nmeasure = '{}'\n",
        slots().map(|s| format!("'x{s}'")).join(", "),
        slots().map(|s| format!("prod(k, 1, x{s}, m{s} / k)")).join(" * ")
    );
    for (t, (s, target, rate)) in moves.iter().enumerate() {
        let joins = target.map_or(String::new(), |to| format!(", x{to} = 1"));
        text += &format!(
            "parameters.r{t} = '{rate}'\ntransitions.t{t} = {{ change = {{ x{s} = -1{joins} }}, rate = 'r{t} * x{s}' }}\n"
        );
    }
    let names =
        |moves: &mut dyn Iterator<Item = usize>| moves.map(|t| format!("'t{t}', ")).join("");
    for s in slots() {
        let flow = |sign: char, t: usize| format!(" {sign} m{} * r{t}", moves[t].0);
        let arrival = match rates {
            Rates::Own => chain.arrivals[s].to_string(),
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
    let arrivals = slots().map(|s| format!("'a{s}'")).join(", ");
    text + &format!(
        "balances.outside = {{ out = [{arrivals}], in = [{}] }}\n",
        names(&mut to(None))
    )
}

/// Independent Poisson counts with `means` balance every state.
pub fn balance(
    network: &Deadline,
    chain: &Slots<Rational>,
    means: &[Rational],
    rates: Rates,
    meter: &Meter,
) -> Result<Check> {
    if means.is_empty() {
        return Ok(EVERY_STATE.skipped("there are never any customers"));
    }
    let System::Chain(model) =
        Source::parse(&written(chain, means, rates))?.metered(Some(meter)).system()?
    else {
        return Err(Error::input("the true chain was not read as one"));
    };
    let mut check = named_balances(&model, rates == Rates::All, EVERY_STATE, meter)?;
    if check.verdict == Verdict::Holds {
        let range =
            if rates == Rates::All { ", for all rates on this graph of phases" } else { "" };
        check.scope = format!(
            "proved on every state, of any number of customers in the {} nodes and clock phases{range}",
            means.len()
        );
    }
    if let Some(witness) = &mut check.witness {
        witness
            .values
            .iter_mut()
            .enumerate()
            .for_each(|(slot, (name, _))| *name = chain.name(network, slot));
        witness.state =
            witness.values.iter().map(|(name, count)| format!("{name} = {count}")).join(", ");
        witness.parameters.clear();
    }
    Ok(check)
}

/// The same with the means that the traffic equations give.
pub fn check(network: &Deadline, rates: Rates, meter: &Meter) -> Check {
    let Some(slots) = clocks::count(network) else { return EVERY_STATE.skipped(super::NO_CHAIN) };
    // Each slot has a coordinate, and a symbol for its factor of the measure.
    if 2.0 * slots >= SYMBOLS as f64 {
        return EVERY_STATE.undecided(format!(
            "not proved, as it does not fit: {} joint phases need more than {SYMBOLS} symbols",
            amount(slots)
        ));
    }
    let chain = Slots::new(network);
    let means = chain.flows.solve_exactly(chain.arrivals.clone(), meter);
    means
        .and_then(|means| balance(network, &chain, &means, rates, meter))
        .unwrap_or_else(|error| EVERY_STATE.undecided(does_not_fit(&error)))
}
