//! The weighted automaton that reads a state, job by job, and weighs the sources of its flows.
//!
//! A source differs from the state in at most two ways: it had one more job, which completed, and it
//! lacked the last job of some queue, which then joined. A *track* says which of those the jobs read so
//! far have met. Its value is the total, over such sources, of weight times rate so far.

use crate::chain::machine::{Job, Table};
use crate::chain::queue::Chain;
use crate::error::Result;
use crate::model::cluster::Role;
use crate::number::span::Sparse;
use crate::number::{Exact, sum};
use crate::solve::cluster::printed::ProductForm;
use itertools::Itertools;
use rustc_hash::FxHashMap;

/// How a source differs from the state, as far as the jobs read so far show.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Track {
    /// The source is the state itself.
    Same,
    /// The same, and one of its jobs completes: the flow out by service.
    OutByService,
    /// A job left the system: the flow in by departures.
    InByDeparture,
    /// A job joined, from outside or after service: the flow in by joining.
    InByJoining,
    /// This job joined an earlier queue, and comes from a later one.
    Joined(Job),
    /// This job departed from an earlier queue, and goes to a later one.
    Left(Job),
    /// A job of this queue has completed, and `moving` is on its way to the back.
    Passing {
        moving: Job,
        /// The job that it becomes, if that joined an earlier queue.
        joined: Option<Job>,
        /// The formula's mode on the source.
        mode: usize,
    },
}

/// The value of each track.
pub type Vector<T> = Sparse<Track, T>;

/// What the rule and the formula remember of the state so far.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    pub queue: usize,
    /// Whether no job of this queue has been read.
    pub is_head: bool,
    rule: usize,
    formula: usize,
}

impl Place {
    /// The head of a queue.
    pub fn head(queue: usize) -> Self {
        Self { queue, is_head: true, rule: 0, formula: 0 }
    }
}

/// One queue's classes, and every step of the two machines on them.
pub struct Queue<T> {
    pub classes: Vec<Job>,
    rates: Table<Option<T>>,
    factors: Table<T>,
}

/// The flows of a chain under a formula, as functions of the state.
pub struct Automaton<'a, T> {
    chain: &'a Chain<'a, T>,
    /// The queues, in the order in which a state lists them.
    pub queues: Vec<Queue<T>>,
    /// The total rate of external arrivals.
    pub arrival: T,
    routes: FxHashMap<(Job, Job), &'a T>,
    /// For each class, the last queue that it routes to, and the last that routes to it.
    last_target: Vec<usize>,
    last_origin: Vec<usize>,
}

impl<'a, T: Exact> Automaton<'a, T> {
    /// Tabulates the machines. `allow` is told the classes of a queue, and its modes so far.
    pub fn new(
        chain: &'a Chain<'a, T>,
        formula: &ProductForm<T>,
        allow: impl Fn(usize, usize) -> Result<()>,
    ) -> Result<Self> {
        let busy = (0..chain.classes.len() as Job)
            .filter(|&job| chain.classes[job as usize].role != Role::Idle);
        let busy = busy.sorted_by_key(|&job| chain.queue_of(job)).collect_vec();
        let mut queues = Vec::new();
        let mut queue_of = vec![0; chain.classes.len()];
        for classes in chain.queues(&busy) {
            for &job in classes {
                queue_of[job as usize] = queues.len();
            }
            let allow = |modes| allow(classes.len(), modes);
            let rates = Table::new(&chain.rule, classes, allow)?;
            queues.push(Queue {
                classes: classes.to_vec(),
                rates,
                factors: Table::new(formula, classes, allow)?,
            });
        }
        let mut routes = FxHashMap::default();
        let mut last_target = vec![0; queue_of.len()];
        let mut last_origin = vec![0; queue_of.len()];
        for i in busy.iter().map(|&job| job as usize) {
            for (j, chance) in &chain.classes[i].route.next {
                routes.insert((i as Job, *j as Job), chance);
                last_target[i] = queue_of[*j].max(last_target[i]);
                last_origin[*j] = queue_of[i].max(last_origin[*j]);
            }
        }
        let arrival = sum(chain.classes.iter().map(|class| class.arrival.clone()));
        Ok(Self { chain, queues, arrival, routes, last_target, last_origin })
    }

    /// Adds the sources whose next job is one that completes.
    pub fn complete(&self, place: Place, mut vector: Vector<T>) -> Vector<T> {
        let Queue { classes, rates, factors } = &self.queues[place.queue];
        let waiting = vector.entries().filter_map(|(track, value)| match track {
            Track::Same => Some((None, value.clone())),
            Track::Joined(job) => Some((Some(job), value.clone())),
            _ => None,
        });
        for ((joined, value), &moving) in waiting.collect_vec().iter().cartesian_product(classes) {
            if let (_, Some(rate)) = rates.step(place.rule, moving) {
                let (mode, factor) = factors.step(place.formula, moving);
                vector.add(
                    Track::Passing { moving, joined: *joined, mode: *mode },
                    value.times(factor) * rate,
                );
            }
        }
        vector
    }

    /// Reads a job that was there before the transition, or that a swap put there.
    pub fn read(&self, place: Place, vector: &Vector<T>, job: Job) -> (Place, Vector<T>) {
        let Queue { rates, factors, .. } = &self.queues[place.queue];
        let (rule, rate) = rates.step(place.rule, job);
        let (formula, factor) = factors.step(place.formula, job);
        let mut next = Vector::default();
        let swaps = &self.chain.swaps;
        for (track, value) in vector.entries() {
            let Track::Passing { moving, joined, mode } = track else {
                next.add(track, value.times(factor));
                continue;
            };
            // The source has `source` in this place, and `moving` goes on from it.
            let mut go_on = |source: Job, moving: Job| {
                let (mode, factor) = factors.step(mode, source);
                next.add(Track::Passing { moving, joined, mode: *mode }, value.times(factor));
            };
            if !swaps.allows(moving as usize, job as usize) {
                go_on(job, moving);
            }
            if moving == job {
                for displaced in swaps.partners(moving as usize) {
                    go_on(displaced as Job, displaced as Job);
                }
            }
        }
        if let Some(rate) = rate {
            next.add(Track::OutByService, next.get(Track::Same) * rate);
        }
        let place = Place { is_head: false, rule: *rule, formula: *formula, ..place };
        (place, self.complete(place, next))
    }

    /// The flow in `value`, if a job that departs as class `from` becomes one of class `to`.
    fn route(&self, from: Job, to: Job, value: &T, onward: &mut Vector<T>) {
        if let Some(chance) = self.routes.get(&(from, to)) {
            onward.add(Track::InByJoining, value.times(chance));
        }
    }

    /// Ends a queue that no job has joined. Gives the flow of departures by each class too.
    pub fn end(&self, queue: usize, vector: &Vector<T>) -> (Vector<T>, Sparse<Job, T>) {
        let mut onward = Vector::default();
        let mut departing = Sparse::default();
        for (track, value) in vector.entries() {
            match track {
                Track::Passing { moving, joined: None, .. } => departing.add(moving, value.clone()),
                Track::Passing { moving, joined: Some(job), .. } => {
                    self.route(moving, job, value, &mut onward)
                }
                Track::Joined(job) if self.last_origin[job as usize] <= queue => {}
                Track::Left(job) if self.last_target[job as usize] <= queue => {}
                _ => onward.add(track, value.clone()),
            }
        }
        for (job, value) in departing.entries() {
            onward.add(
                Track::InByDeparture,
                value.times(&self.chain.classes[job as usize].route.exit),
            );
            if self.last_target[job as usize] > queue {
                onward.add(Track::Left(job), value.clone());
            }
        }
        (onward, departing)
    }

    /// Ends a queue with a job that has just joined it, and adds the result to `onward`.
    pub fn end_by_joining(
        &self,
        queue: usize,
        vector: &Vector<T>,
        job: Job,
        onward: &mut Vector<T>,
    ) {
        for (track, value) in vector.entries() {
            match track {
                Track::Same => {
                    onward.add(
                        Track::InByJoining,
                        value.times(&self.chain.classes[job as usize].arrival),
                    );
                    if self.last_origin[job as usize] > queue {
                        onward.add(Track::Joined(job), value.clone());
                    }
                }
                Track::Left(from) | Track::Passing { moving: from, joined: None, .. } => {
                    self.route(from, job, value, onward)
                }
                _ => {}
            }
        }
    }
}
