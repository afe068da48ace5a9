//! Simulating pass-and-swap queues, as the Markov chain that they are with exponential sizes.

use super::Plan;
use super::delays::{Delays, Stamp};
use super::random::{Random, exponential};
use super::statistics::Gauge;
use super::workload::Workload;
use crate::chain::machine::{Job, Mode};
use crate::chain::rule::{fcfs, pass_and_swap};
use crate::error::Result;
use crate::limits::{Cost, Meter, SIMULATED_JOBS};
use crate::solve::Answer;
use crate::solve::wanted::Wanted;
use rand::RngExt;

/// The nanoseconds that an event spends on each server of each job present.
const VISIT: f64 = 10.0;

/// One replication, or `None` if the jobs present pass [`SIMULATED_JOBS`].
pub fn run(
    workload: &Workload,
    plan: &Plan,
    wanted: &Wanted,
    mut random: Random,
    meter: &Meter,
) -> Result<Option<Answer<f64>>> {
    let classes = &workload.classes;
    let rule =
        fcfs(classes.iter().map(|class| class.servers.clone()).collect(), workload.rates.clone());
    let mut delays = Delays::new(classes.len(), wanted);
    let mut busy = Mode::new();
    let mut jobs: Vec<(Job, Stamp)> = (0..)
        .zip(classes)
        .flat_map(|(job, class)| std::iter::repeat_n((job, Stamp::default()), class.jobs))
        .collect();
    let mut gauges = vec![Gauge::default(); classes.len()];
    let mut total = Gauge::default();
    for &(job, _) in &jobs {
        gauges[job as usize].enter(0.0);
        total.enter(0.0);
    }
    let horizon = workload.horizon(plan);
    let visit = VISIT * workload.degree() as f64;
    let mut now = 0.0;
    let mut start = 0.0;
    let mut visited = 0;
    let mut serving = Vec::new();
    let events = plan.warm_up() + plan.events;
    for event in 0..events {
        meter.progress.stop_if_cancelled()?;
        if event == plan.warm_up() {
            start = now;
            delays.restart();
            for gauge in gauges.iter_mut().chain([&mut total]) {
                gauge.restart(start);
            }
        }
        visited += jobs.len();
        if visited > 1 << 20 {
            let what = "a simulation with these queues";
            meter.charge(what, Cost::time(visit * std::mem::take(&mut visited) as f64))?;
            meter.foresee(
                what,
                Cost::time(visit * workload.permanent() as f64 * (events - event) as f64),
            )?;
        }
        // Each position in service, with the total rate of the events up to its completion.
        let mut rate = workload.arrival;
        serving.clear();
        busy.clear();
        for (position, &(job, _)) in jobs.iter().enumerate() {
            if let Some(speed) = rule(&mut busy, job) {
                rate += speed / classes[job as usize].mean_size;
                serving.push((position, rate));
            }
        }
        now += exponential(&mut random) / rate;
        if now > horizon {
            for gauge in gauges.iter_mut().chain([&mut total]) {
                gauge.rewind(now);
            }
            delays.rewind(now);
            start -= now;
            now = 0.0;
        }
        let draw = random.random::<f64>() * rate;
        let completing = serving.iter().find(|step| draw < step.1).or(serving.last());
        let joining = match completing.filter(|_| draw >= workload.arrival) {
            Some(&(position, _)) => {
                let (departing, came) =
                    pass_and_swap(&mut jobs, position, &workload.swaps, |(job, _)| *job);
                let departing = departing as usize;
                delays.record(departing, came, now);
                gauges[departing].leave(now);
                classes[departing].route.draw(&mut random)
            }
            None => {
                total.enter(now);
                Some(workload.entry.draw(&mut random))
            }
        };
        match joining {
            Some(_) if jobs.len() >= SIMULATED_JOBS => return Ok(None),
            Some(class) => {
                jobs.push((class as Job, delays.stamp(now)));
                gauges[class].enter(now);
            }
            None => total.leave(now),
        }
    }
    Ok(Some(workload.answer(&gauges, &total, delays, [start, now])))
}
