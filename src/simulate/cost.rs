//! The estimated work of a simulation. An event costs more with each server, clock or phase that
//! it touches.

use super::Plan;
use crate::error::Result;
use crate::limits::{Cost, Meter};
use crate::model::Law;
use crate::model::rigid::Arrivals;
use crate::number::{Concrete, Rational, dot, sum};

/// Nominal nanoseconds of the plainest event.
const EVENT: f64 = 40.0;
/// Of one random number, with the choice that it makes.
const DRAW: f64 = 8.0;
/// Of each server of a job that arrives or leaves.
const SERVER: f64 = 12.0;
/// Of setting up, or setting back, one server, class or clock.
const PART: f64 = 10.0;

/// The mean number of random numbers in one time of this law. Phases may be visited many times.
pub fn draws(law: &Law, meter: &Meter) -> Result<f64> {
    let Some(phases) = law.phases().filter(|_| !law.is_exponential()) else { return Ok(1.0) };
    let flows = phases.flows.map(Concrete::double);
    let times = flows.factor(meter)?.solve(phases.initial.iter().map(Concrete::double).collect());
    let rates = flows.moves.iter().zip(&flows.exit);
    let rates: Vec<f64> =
        rates.map(|(row, exit)| exit + row.iter().map(|(_, rate)| rate).sum::<f64>()).collect();
    Ok(dot(&times, &rates))
}

/// The mean number of steps that an arrival process takes for each arrival, at its positive `rate`.
pub fn steps(arrivals: &Arrivals, rate: &Rational, meter: &Meter) -> Result<f64> {
    let phases = arrivals.phases();
    let rates = phases.moves.iter().map(|row| sum(row.iter().map(|(_, rate)| rate.clone())));
    Ok((dot(&phases.stationary(meter)?, &rates.collect::<Vec<_>>()) / rate).double())
}

/// What one event involves.
pub struct Events {
    /// Random numbers.
    pub draws: f64,
    /// Servers whose queues change.
    pub servers: usize,
    /// The servers, classes or clocks of the whole model.
    pub parts: usize,
    /// The mean time between events, over the time at which the clock is set back.
    pub rewinds: f64,
}

impl Events {
    /// Books all the runs of a plan.
    pub fn charge(&self, plan: &Plan, meter: &Meter) -> Result<()> {
        let runs = plan.runs as f64;
        let parts = self.parts as f64;
        let event = EVENT
            + DRAW * self.draws
            + SERVER * self.servers as f64
            + PART * parts * self.rewinds.min(1.0);
        let events = plan.events as f64 + plan.warm_up() as f64;
        let nanos = runs * (events * event + PART * parts);
        meter.charge("the simulation", Cost { nanos, bytes: 100.0 * parts })
    }
}
