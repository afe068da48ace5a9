//! Theorem 3 of Master and Bambos on every state of the true chain.

use crate::chain::clocks::{self, Slots};
use crate::error::Result;
use crate::limits::Meter;
use crate::model::Deadline;
use crate::number::Rational;
use crate::theorems::counts::Counts;
use crate::theorems::names::Name;
use crate::theorems::{Rates, does_not_fit};
use crate::verdict::{Check, Statement, Verdict};

const EVERY_STATE: Statement = Name::EveryState.stating(
    "Theorem 3: a product of Poisson laws balances every state of the original network's chain",
);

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
    let counts = Counts {
        arrivals: &chain.arrivals,
        flows: &chain.flows,
        classes: vec![0; means.len()],
        speeds: None,
    };
    let mut check =
        counts.balance(means, rates, |slot| chain.name(network, slot), EVERY_STATE, meter)?;
    if check.verdict == Verdict::Holds {
        let range =
            if rates == Rates::All { ", for all rates on this graph of phases" } else { "" };
        check.scope = format!(
            "proved on every state, of any number of customers in the {} nodes and clock phases{range}",
            means.len()
        );
    }
    Ok(check)
}

/// The same with the means that the traffic equations give.
pub fn check(network: &Deadline, rates: Rates, meter: &Meter) -> Check {
    let Some(slots) = clocks::count(network) else { return EVERY_STATE.skipped(super::NO_CHAIN) };
    let proof = Counts::fit(slots).and_then(|()| {
        let chain = Slots::new(network);
        balance(
            network,
            &chain,
            &chain.flows.solve_exactly(chain.arrivals.clone(), meter)?,
            rates,
            meter,
        )
    });
    proof.unwrap_or_else(|error| EVERY_STATE.undecided(does_not_fit(&error, meter)))
}
