//! Simulating rigid jobs under FCFS.
//!
//! A job's start depends only on the jobs before it, so jobs are handled one at a time and the
//! queue is never stored. Memory is bounded by the servers, even when the queue grows for ever.

use super::Plan;
use super::random::{Agenda, Choice, Random, Sampler, double, exponential, horizon};
use crate::error::Result;
use crate::limits::Progress;
use crate::model::{Kind, Rigid};
use crate::number::sum;
use crate::solve::Answer;

/// A model, in doubles.
pub struct Machine {
    servers: usize,
    service: Sampler,
    mean_service: f64,
    width: Choice<usize>,
    /// For each arrival phase: its mean time, then the next phase and whether a job comes.
    phases: Vec<(f64, Choice<(usize, bool)>)>,
}

/// Sums over the jobs after the warm-up.
#[derive(Default)]
struct Sums {
    jobs: f64,
    waiting: f64,
    service: f64,

    /// From the first start to the last.
    span: f64,
    /// The integral of the number of jobs in service over that span.
    in_service: f64,
    /// The integral of the number of busy servers.
    busy: f64,
}

/// The time that the running jobs still need after `now`: in all, and times their widths.
fn outstanding(running: &Agenda<usize>, now: f64) -> [f64; 2] {
    let mut time = 0.0;
    let mut work = 0.0;
    for (end, width) in running.iter() {
        let left = (end - now).max(0.0);
        time += left;
        work += left * width as f64;
    }
    [time, work]
}

impl Machine {
    pub fn new(model: &Rigid) -> Result<Self> {
        let phase = |phase: usize| {
            let silent = &model.arrivals.silent[phase];
            let arriving = &model.arrivals.arriving[phase];
            let tagged = [(silent, false), (arriving, true)].into_iter();
            let steps = tagged.flat_map(|(steps, job)| {
                steps.iter().map(move |(next, rate)| ((*next, job), rate.clone()))
            });
            Ok((1.0 / double(&sum(steps.clone().map(|step| step.1)))?, Choice::new(steps)))
        };
        Ok(Self {
            servers: model.servers,
            service: Sampler::new(&model.service)?,
            mean_service: double(&model.service.mean)?,
            width: Choice::new(model.demand.widths.iter().cloned()),
            phases: (0..model.arrivals.silent.len()).map(phase).collect::<Result<_>>()?,
        })
    }

    /// The time at which the clock is set back.
    pub fn horizon(&self) -> f64 {
        horizon(self.service.shortest())
    }

    /// Each job is two events: its arrival and its departure. `gap` draws the time between arrivals.
    fn run(
        &self,
        plan: &Plan,
        random: &mut Random,
        progress: &Progress,
        mut gap: impl FnMut(&mut Random) -> f64,
    ) -> Result<Sums> {
        let mut running = Agenda::new();
        let mut free = self.servers;
        let mut start = 0f64;
        let mut sums = Sums::default();
        let mut origin = 0.0;
        let mut arrival = 0.0;
        let horizon = self.horizon();
        for job in 0..(plan.warm_up() + plan.events).div_ceil(2) {
            progress.stop_if_cancelled()?;
            arrival += gap(random);
            let width = self.width.draw(random);
            let time = self.service.draw(random);
            if job == plan.warm_up() / 2 {
                let [in_service, busy] = outstanding(&running, start);
                sums = Sums { in_service, busy, ..Sums::default() };
                origin = start;
            }
            if arrival > horizon {
                running.rewind(arrival);
                while let Some((_, released)) = running.next_by(0.0) {
                    free += released;
                }
                start -= arrival;
                origin -= arrival;
                arrival = 0.0;
            }
            start = start.max(arrival);
            while free < width
                && let Some((end, released)) = running.next_by(f64::INFINITY)
            {
                start = start.max(end);
                free += released;
            }
            free -= width;
            running.add(start + time, width);
            sums.jobs += 1.0;
            sums.waiting += start - arrival;
            sums.service += time;
            sums.busy += width as f64 * time;
        }
        let [time, work] = outstanding(&running, start);
        Ok(Sums {
            span: start - origin,
            in_service: sums.in_service + sums.service - time,
            busy: sums.busy - work,
            ..sums
        })
    }

    /// One replication with a queue that never empties. The throughput is by Little's law: a count of
    /// the jobs started would be off by those in service at the ends, in every run alike.
    pub fn saturated(
        &self,
        plan: &Plan,
        mut random: Random,
        progress: &Progress,
    ) -> Result<Answer<f64>> {
        let sums = self.run(plan, &mut random, progress, |_| 0.0)?;
        let throughput = sums.in_service / sums.span / self.mean_service;
        Ok(Answer { system: [("max_throughput", throughput)].into(), ..Answer::new(Kind::Rigid) })
    }

    /// One replication with the model's arrivals, of which there must be some.
    pub fn queue(
        &self,
        plan: &Plan,
        mut random: Random,
        progress: &Progress,
    ) -> Result<Answer<f64>> {
        let mut phase = 0;
        let gap = |random: &mut Random| {
            let mut gap = 0.0;
            loop {
                let (mean, steps) = &self.phases[phase];
                gap += mean * exponential(random);
                let (next, has_arrived) = steps.draw(random);
                phase = next;
                if has_arrived {
                    return gap;
                }
            }
        };
        let Sums { jobs, waiting, service, busy, span, .. } =
            self.run(plan, &mut random, progress, gap)?;
        let system = [
            ("throughput", jobs / span),
            ("utilisation", busy / span / self.servers as f64),
            ("mean_wait", waiting / jobs),
            ("mean_delay", (waiting + service) / jobs),
        ];
        Ok(Answer { system: system.into(), ..Answer::new(Kind::Rigid) })
    }
}
