//! One station of a network under its own discipline, for any service times.
//!
//! The jobs in service all advance at one speed. So a station keeps the total of that advance, and for each
//! such job the total at which it will finish.

use super::random::{Random, double};
use crate::error::Result;
use crate::model::network::{Discipline, Speeds, Station as Model};
use rand::RngExt;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

/// A class, and the place of this station among its stops.
pub type Visit = (usize, usize);

/// A station during a run.
#[derive(Clone)]
pub struct Station {
    discipline: Discipline,
    speeds: Speeds<f64>,
    at_once: usize,
    /// The work that a job would have had if it had been in service all along.
    attained: f64,
    since: f64,
    /// The bits of the attained work at which each job in service finishes.
    serving: BinaryHeap<Reverse<(u64, Visit)>>,
    /// The others, with the work that each has left. The first is served next.
    waiting: VecDeque<(f64, Visit)>,
    /// The time of its next completion.
    pub due: f64,
    /// The work done since this was last set to 0.
    pub work: f64,
}

impl Station {
    pub fn new(model: &Model) -> Result<Self> {
        let speeds = match &model.speeds {
            Speeds::Servers(servers) => Speeds::Servers(*servers),
            Speeds::Listed(list) => Speeds::Listed(list.iter().map(double).collect::<Result<_>>()?),
        };
        let (serving, waiting) = Default::default();
        Ok(Self {
            discipline: model.discipline,
            speeds,
            at_once: model.at_once(),
            attained: 0.0,
            since: 0.0,
            serving,
            waiting,
            due: f64::INFINITY,
            work: 0.0,
        })
    }

    /// The least and the greatest speed of one server.
    pub fn speed_range(&self) -> [f64; 2] {
        match &self.speeds {
            Speeds::Servers(_) => [1.0; 2],
            Speeds::Listed(list) => {
                [f64::min, f64::max].map(|pick| list.iter().copied().reduce(pick).unwrap_or(1.0))
            }
        }
    }

    /// The greatest total speed.
    pub fn capacity(&self) -> f64 {
        self.speeds.last().max(self.speed_range()[1])
    }

    fn speed(&self) -> f64 {
        self.speeds.at(self.serving.len() + self.waiting.len())
    }

    /// Serves the jobs until `now`.
    pub fn advance(&mut self, now: f64) {
        let elapsed = now - std::mem::replace(&mut self.since, now);
        if self.serving.is_empty() {
            self.attained = 0.0;
        } else {
            let work = elapsed * self.speed();
            (self.work, self.attained) =
                (self.work + work, self.attained + work / self.serving.len() as f64);
        }
    }

    fn left(&self, finish: u64) -> f64 {
        (f64::from_bits(finish) - self.attained).max(0.0)
    }

    fn plan(&mut self) {
        let next = |Reverse((finish, _)): &Reverse<(u64, Visit)>| {
            self.since + self.left(*finish) * self.serving.len() as f64 / self.speed()
        };
        self.due = self.serving.peek().map_or(f64::INFINITY, next);
    }

    fn serve(&mut self, (work, visit): (f64, Visit)) {
        self.serving.push(Reverse(((self.attained + work).to_bits(), visit)));
    }

    /// A job comes. Tells whether it found every server busy.
    pub fn join(&mut self, now: f64, job: (f64, Visit), random: &mut Random) -> bool {
        self.advance(now);
        let is_full = self.serving.len() == self.at_once;
        if is_full && self.discipline == Discipline::Fcfs {
            self.waiting.push_back(job);
        } else {
            if is_full {
                let mut serving = std::mem::take(&mut self.serving).into_vec();
                let Reverse((finish, preempted)) =
                    serving.swap_remove(random.random_range(0..serving.len()));
                self.serving = serving.into();
                self.waiting.push_front((self.left(finish), preempted));
            }
            self.serve(job);
        }
        self.plan();
        is_full
    }

    /// The job that is due finishes.
    pub fn finish(&mut self, now: f64) -> Option<Visit> {
        self.advance(now);
        let Reverse((_, visit)) = self.serving.pop()?;
        if let Some(next) = self.waiting.pop_front() {
            self.serve(next);
        }
        self.plan();
        Some(visit)
    }

    /// Makes `now` the time 0, and the attained work 0.
    pub fn rewind(&mut self, now: f64) {
        self.advance(now);
        let serving = self
            .serving
            .iter()
            .map(|Reverse((finish, visit))| Reverse((self.left(*finish).to_bits(), *visit)));
        self.serving = serving.collect();
        self.attained = 0.0;
        self.since = 0.0;
        self.plan();
    }
}
