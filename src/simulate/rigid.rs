//! Simulating rigid jobs under FCFS.
//!
//! A job's start depends only on the jobs before it, so jobs are handled one at a time and the
//! queue is never stored. Memory is bounded by the servers, even when the queue grows for ever.

use super::Plan;
use super::random::{Agenda, Choice, Random, Sampler, double, exponential};
use crate::error::Result;
use crate::model::Rigid;
use crate::number::sum;
use crate::solve::Answer;

/// A model, in doubles.
pub struct Machine {
    servers: usize,
    service: Sampler,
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
    work: f64,
    /// From the first start to the last.
    span: f64,
}

impl Machine {
    pub fn new(model: &Rigid) -> Result<Self> {
        let phase = |phase: usize| {
            let (silent, arriving) =
                (&model.arrivals.silent[phase], &model.arrivals.arriving[phase]);
            let tagged = [(silent, false), (arriving, true)].into_iter();
            let steps = tagged.flat_map(|(steps, job)| {
                steps.iter().map(move |(next, rate)| ((*next, job), rate.clone()))
            });
            Ok((1.0 / double(&sum(steps.clone().map(|step| step.1)))?, Choice::new(steps)))
        };
        Ok(Self {
            servers: model.servers,
            service: Sampler::new(&model.service)?,
            width: Choice::new(model.demand.0.iter().cloned()),
            phases: (0..model.arrivals.silent.len()).map(phase).collect::<Result<_>>()?,
        })
    }

    /// Each job is two events: its arrival and its departure.
    fn run(
        &self,
        plan: &Plan,
        random: &mut Random,
        mut arrive: impl FnMut(&mut Random) -> f64,
    ) -> Sums {
        let (mut running, mut free, mut start) = (Agenda::new(), self.servers, 0f64);
        let (mut sums, mut origin) = (Sums::default(), 0.0);
        for job in 0..(plan.warm_up() + plan.events).div_ceil(2) {
            let (arrival, width, time) =
                (arrive(random), self.width.draw(random), self.service.draw(random));
            if job == plan.warm_up() / 2 {
                (sums, origin) = (Sums::default(), start);
            }
            start = start.max(arrival);
            while free < width
                && let Some((end, released)) = running.next_by(f64::INFINITY)
            {
                (start, free) = (start.max(end), free + released);
            }
            free -= width;
            running.add(start + time, width);
            sums.jobs += 1.0;
            sums.waiting += start - arrival;
            sums.service += time;
            sums.work += width as f64 * time;
        }
        Sums { span: start - origin, ..sums }
    }

    /// One replication with a queue that never empties.
    pub fn saturated(&self, plan: &Plan, mut random: Random) -> Answer<f64> {
        let sums = self.run(plan, &mut random, |_| 0.0);
        Answer { system: [("max_throughput", sums.jobs / sums.span)].into(), ..Answer::new("") }
    }

    /// One replication with the model's arrivals, of which there must be some.
    pub fn queue(&self, plan: &Plan, mut random: Random) -> Answer<f64> {
        let (mut phase, mut now) = (0, 0.0);
        let Sums { jobs, waiting, service, work, span } = self.run(plan, &mut random, |random| {
            loop {
                let (mean, steps) = &self.phases[phase];
                now += mean * exponential(random);
                let arrived;
                (phase, arrived) = steps.draw(random);
                if arrived {
                    return now;
                }
            }
        });
        let system = [
            ("throughput", jobs / span),
            ("utilisation", work / span / self.servers as f64),
            ("mean_wait", waiting / jobs),
            ("mean_delay", (waiting + service) / jobs),
        ];
        Answer { system: system.into(), ..Answer::new("") }
    }
}
