//! The waiting time that `solve` gives, against the detailed chain of Rumyantsev and Morozov.

use crate::chain::ordered::Ordered;
use crate::error::Result;
use crate::limits::Meter;
use crate::model::law::Phases;
use crate::model::rigid::Rigid;
use crate::number::{Rational, Real};
use crate::solve::rigid::arrival_rate;
use crate::solve::rigid::waits::Means;
use crate::solve::wanted::WAITS;
use crate::theorems::names::Name;
use crate::verdict::{Check, Statement, Tally};
use crate::words::counted;

/// See [`waiting_time`].
pub const WAITING_TIME: Statement = Name::WaitingTime.stating(
    "The waiting time is the same in the chain that `solve` uses and in the one that keeps the \
     oldest jobs in order, and both satisfy Little's law",
);

/// `means` are those of the detailed chain of a stable cluster to which jobs arrive.
///
/// Both chains are solved by the same method, so Little's law is tested too: it fixes the mean numbers
/// of jobs in service and of busy servers, and that method knows nothing of it.
pub fn waiting_time(
    model: &Rigid,
    service: &Phases<Rational>,
    means: &Means,
    meter: &Meter,
) -> Result<Check> {
    let rate = arrival_rate(&model.arrivals, meter)?;
    let detailed = Means::of(model, &Ordered { model, service }, meter)?;
    let mut tally = Tally::default();
    let pairs = means.metrics(model, &rate).into_iter().zip(detailed.metrics(model, &rate));
    for (name, (own, expected)) in WAITS.into_iter().zip(pairs) {
        tally.agree(&own, &expected, || format!("`{name}`"));
    }
    let in_service = rate * &model.service.mean;
    let busy = Real::Exact(&in_service * model.demand.mean());
    let in_service = Real::Exact(in_service);
    for means in [means, &detailed] {
        tally.agree(&means.in_service, &in_service, || "the mean number of jobs in service".into());
        tally.agree(&means.busy, &busy, || "the mean number of busy servers".into());
    }
    Ok(tally
        .verdict(WAITING_TIME, counted(model.servers, "server") + ", with a queue of any length"))
}
