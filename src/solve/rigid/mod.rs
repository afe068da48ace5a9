//! Stability, sizing and waiting times of a cluster with rigid jobs.

pub mod constant;
pub mod constant_float;
mod cost;
pub mod printed;
mod sizing;
pub mod trace;
pub mod waits;

use super::answer::{Answer, Metrics};
use super::assumption::Assumption;
use super::engine::{Engine, Numeric};
use crate::chain::saturated::Saturated;
use crate::error::{Error, ErrorKind, Result};
use crate::limits::Meter;
use crate::model::Kind;
use crate::model::law::Phases;
use crate::model::rigid::{Arrivals, Demand, Rigid};
use crate::number::{Exact, Positive, Rational, Real, Signs, dot, sum};
use constant_float::Table;
use sizing::Sizer;
use std::ops::RangeInclusive;

/// λ = θ D₁ 1.
pub fn arrival_rate<T: Exact>(arrivals: &Arrivals<T>, meter: &Meter) -> Result<T> {
    let phases = arrivals.phases().stationary(meter)?;
    Ok(sum(phases.iter().enumerate().map(|(phase, p)| arrivals.rate_in(phase) * p)))
}

/// The exact throughput of the saturated chain.
pub fn saturated_throughput<T: Exact>(
    demand: &Demand<T>,
    service: &Phases<T>,
    servers: usize,
    meter: &Meter,
) -> Result<T> {
    let chain = Saturated::new(demand, service, servers, meter)?;
    let weights = chain.flows.stationary_weights(meter)?;
    Ok(dot(&weights, &chain.completions) / &sum(weights))
}

/// Bounds on the saturated throughput that hold under any service law. The cluster always has room
/// for as many jobs as if all were the widest, and never does more work than its servers can.
pub fn throughput_bounds(model: &Rigid) -> RangeInclusive<Rational> {
    let Rigid { servers, service, demand, .. } = model;
    let most =
        (Rational::count(*servers) / demand.mean()).min(Rational::count(model.most_in_service()));
    Rational::count(servers / demand.widest()) / &service.mean..=most / &service.mean
}

/// The service law's phases, where the exponential criterion does not already cover it.
fn phases<T: Exact>(model: &Rigid<T>) -> Option<&Phases<T>> {
    model.service.phases().filter(|_| !model.service.is_exponential())
}

/// The metrics from C and, for phase-type service, the saturated chain's throughput.
fn metrics<T: Exact, V: Positive>(
    model: &Rigid<T>,
    rate: &T,
    constant: V,
    saturated: Option<V>,
    lift: impl Fn(&T) -> V,
) -> Metrics<V> {
    let mean = &model.service.mean;
    let criterion = V::one() / &(lift(mean) * &constant);
    let throughput = saturated.clone().unwrap_or_else(|| criterion.clone());
    let offered = model.demand.mean() * rate * mean / &T::count(model.servers);
    let mut metrics = Metrics::from([
        ("c_constant", constant),
        ("max_throughput", throughput.clone()),
        ("load", lift(rate) / &throughput),
        ("offered_load", lift(&offered)),
        ("arrival_rate", lift(rate)),
    ]);
    if saturated.is_some() {
        let load = lift(rate) / &criterion;
        metrics.extend([("exponential_max_throughput", criterion), ("exponential_load", load)]);
    }
    metrics
}

/// A stable cluster does all the work that it is offered.
fn add_utilisation<V: Clone>(metrics: &mut Metrics<V>) {
    metrics.insert("utilisation", metrics["offered_load"].clone());
}

/// Solves in the model's own number type, without sizing.
pub fn solve_plain<T: Exact>(model: &Rigid<T>, meter: &Meter) -> Result<Answer<T>> {
    let Rigid { servers, service, arrivals, demand } = model;
    if service.phases().is_none() {
        return Err(Error::limit(
            "the stability criterion is only an approximation for this service-time distribution",
        ));
    }
    meter.charge("the constant C", cost::constant_plain(demand, *servers))?;
    let saturated =
        phases(model).map(|p| saturated_throughput(demand, p, *servers, meter)).transpose()?;
    let rate = arrival_rate(arrivals, meter)?;
    let constant = constant::of_large(demand, *servers, &meter.progress)?;
    let mut system = metrics(model, &rate, constant, saturated, T::clone);
    let stable = system["load"].complement().require(Signs::POSITIVE);
    if stable {
        add_utilisation(&mut system);
    }
    Ok(Answer { stable, system, ..Answer::new(Kind::Rigid) })
}

/// Stability and the metrics at the model's own size.
pub fn without_sizing(model: &Rigid, engine: &Numeric) -> Result<Answer> {
    let Numeric { exact, meter } = *engine;
    let sizer = Sizer { model, rate: arrival_rate(&model.arrivals, meter)?, engine };
    let saturated =
        phases(model).map(|service| sizer.saturated(service, model.servers, exact)).transpose()?;
    let constant = match exact {
        true => Real::Exact(constant::exact(&model.demand, model.servers, meter)?),
        false => {
            sizer.constant(model.servers, &Table::new(&model.demand, model.servers, meter)?)?
        }
    };
    let mut answer = Answer::new(Kind::Rigid);
    answer.methods.insert(if saturated.is_some() {
        "saturated chain"
    } else {
        "logarithm recurrence"
    });
    answer.system = metrics(model, &sizer.rate, constant, saturated, |value| engine.lift(value));
    let is_stable = |load: &Real| load.is_below(&Real::one());
    answer.stable = is_stable(&answer.system["load"]);
    if answer.system.get("exponential_load").is_some_and(|load| is_stable(load) != answer.stable) {
        let verdict = if answer.stable { "unstable" } else { "stable" };
        answer.notes.push(format!(
            "The criterion for exponential service would wrongly call this {verdict}."
        ));
    }
    if model.service.phases().is_none() {
        answer.approximate = true;
        answer.assume(Assumption::ExponentialCriterion);
    } else if answer.stable {
        add_utilisation(&mut answer.system);
    }
    Ok(answer)
}

/// Solves a `rigid` model, `servers_needed` included.
pub fn solve(model: &Rigid, engine: &Numeric) -> Result<Answer> {
    let mut answer = without_sizing(model, engine)?;
    // Sizing runs in floats whatever the arithmetic, so it gets the full limits of its own.
    let engine = &Numeric { exact: false, meter: &engine.meter.unrestricted() };
    let sizer = Sizer { model, rate: arrival_rate(&model.arrivals, engine.meter)?, engine };
    match sizer.servers_needed() {
        Ok(servers) => answer.system.extend([("servers_needed", Real::count(servers))]),
        Err(error) if error.kind() == ErrorKind::Limit => {
            answer.notes.push(format!("`servers_needed` is left out: {error}."));
        }
        Err(error) => return Err(error),
    }
    Ok(answer)
}
