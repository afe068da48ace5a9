//! How long rigid jobs wait, from the stationary law of their queue.

use super::{arrival_rate, cost};
use crate::chain::levels::{Explored, explore};
use crate::chain::reach::Reach;
use crate::chain::waiting::{Occupancy, Queue, RigidChain, Size};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::{CHAIN_CELLS, Meter, QBD_PHASES};
use crate::model::law::Phases;
use crate::model::{Law, Rigid};
use crate::naming::{Control, Text};
use crate::number::{Field, Positive, Rational, Real, sum};
use crate::solve::answer::{Answer, Label};
use crate::solve::qbd;
use crate::solve::wanted::{WAITS, Wanted};
use crate::words::amount;

/// The largest process that is solved.
const LARGEST: Size = Size { states: CHAIN_CELLS, phases: QBD_PHASES };
/// The largest that is solved without being asked for by name.
pub const LARGEST_UNASKED: Size = Size { states: 20_000, phases: 500 };
/// The most nominal seconds of that one.
const UNASKED_SECONDS: f64 = 2.0;

/// Some stationary means of a cluster.
#[derive(Clone)]
pub struct Means {
    /// The jobs that wait.
    pub queued: Real,
    /// The jobs in service.
    pub in_service: Real,
    /// The servers that are busy.
    pub busy: Real,
    /// The rate of the arrivals that have to wait.
    pub held_up: Real,
}

impl Means {
    /// Adds some states that have the same phase and this total probability, with `present` jobs each.
    fn add(&mut self, model: &Rigid, occupancy: &Occupancy, present: usize, probability: &Real) {
        let free = model.servers - occupancy.busy;
        let too_wide = model.demand.widths.iter().filter(|(width, _)| *width > free);
        let chance_of_waiting = match present - occupancy.jobs {
            0 => sum(too_wide.map(|(_, chance)| chance.clone())),
            _ => Rational::one(),
        };
        let held_up = model.arrivals.rate_in(occupancy.arrival) * chance_of_waiting;
        self.queued.add_product(&Real::count(present - occupancy.jobs), probability);
        self.in_service.add_product(&Real::count(occupancy.jobs), probability);
        self.busy.add_product(&Real::count(occupancy.busy), probability);
        self.held_up.add_product(&Real::Exact(held_up), probability);
    }

    /// The means of a stable cluster, from one of its chains.
    pub fn of(model: &Rigid, chain: &impl RigidChain, meter: &Meter) -> Result<Self> {
        meter.progress.begin("listing phases", 0);
        let Explored { states, process } = explore(chain)?;
        let mut law = qbd::Law::of(&process, &Reach::of(&process, meter)?, meter)?;
        let [queued, in_service, busy, held_up] = [(); 4].map(|()| Real::zero());
        let mut means = Self { queued, in_service, busy, held_up };

        let first = chain.first_repeating_level();
        for ((level, phase), probability) in states.iter().zip(&law.boundary) {
            means.add(model, &chain.occupancy(phase), *level, probability);
        }
        let moments = law.moments(1, 1, meter)?;
        for (phase, &state) in process.first_level.iter().enumerate() {
            means.add(model, &chain.occupancy(&states[state].1), first + 1, &moments[0][phase]);
            // Each further level is one more job that waits.
            means.queued += &moments[1][phase];
        }
        Ok(means)
    }

    /// The metrics that they give, where jobs arrive at a positive `rate`, in the order of [`WAITS`].
    pub fn metrics(&self, model: &Rigid, rate: &Rational) -> [Real; 4] {
        let rate = Real::rational(rate);
        let service = Real::rational(&model.service.mean);
        // These are by Little's law.
        let mean_wait = self.queued.over(&rate);
        let mean_delay = mean_wait.clone() + &service;
        let mean_jobs = mean_delay.times(&rate);
        [mean_wait, mean_delay, mean_jobs, self.held_up.over(&rate)]
    }
}

/// The phases of the service time, of which an exponential one needs only one.
pub fn service_phases(model: &Rigid) -> Option<Phases<Rational>> {
    if model.service.is_exponential() {
        return Law::exponential(model.service.mean.clone()).phases().cloned();
    }
    model.service.phases().cloned()
}

/// The metrics of [`WAITS`]. It fails with the reason why there are none.
fn metrics(model: &Rigid, rate: &Rational, is_asked: bool, meter: &Meter) -> Result<[Real; 4]> {
    if rate.is_zero() {
        return Err(Error::limit("no job arrives"));
    }
    let Some(service) = &service_phases(model) else {
        return Err(Error::limit(
            "the service time is not of phase type; `simulate` estimates the wait",
        ));
    };
    let queue = Queue { model, service, meter };
    let is_quick = |size: Size| cost::waits(size).nanos <= UNASKED_SECONDS * 1e9;
    if !is_asked && !queue.size(LARGEST_UNASKED).is_some_and(is_quick) {
        let reason = "the queue has too many phases to be solved quickly; `simulate` estimates the \
                      wait, and ";
        let advice = Control::Metric.with("mean_wait") + " tries to compute it";
        return Err(Error::limit(Text::from(reason) + advice).named(meter.naming));
    }
    let Some(size) = queue.size(LARGEST) else {
        return Err(Error::limit(format!(
            "the queue has more than {} phases, or more than {} states in which no more jobs are \
             present than could be in service; `simulate` estimates the wait",
            amount(LARGEST.phases as f64),
            amount(LARGEST.states as f64)
        )));
    };
    meter.foresee("the queue of the cluster", cost::waits(size))?;
    Ok(Means::of(model, &queue, meter)?.metrics(model, rate))
}

/// Adds the waiting time and the metrics that come with it to the answer for a stable cluster, or else
/// a note on why they are left out.
pub fn add(answer: &mut Answer, model: &Rigid, wanted: &Wanted, meter: &Meter) -> Result<()> {
    let rate = arrival_rate(&model.arrivals, meter)?;
    let is_asked = wanted.named.is_some();
    if rate.is_zero() && !is_asked {
        return Ok(());
    }
    match metrics(model, &rate, is_asked, meter) {
        Ok(values) => {
            answer.methods.insert(qbd::METHOD);
            answer.system.extend(WAITS.into_iter().zip(values));
        }
        Err(error) if error.kind() == ErrorKind::Limit => {
            answer.leave_out(WAITS.map(Label::of_the_system).to_vec(), &error.cause());
        }
        Err(error) => return Err(error),
    }
    Ok(())
}
