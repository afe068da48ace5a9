//! The detailed chain of a queue or a network, from its service rule alone.

pub use super::machine::Job;
use super::machine::run;
use super::rule::{Rule, fcfs, pass_and_swap};
use crate::model::cluster::Role;
use crate::model::swaps::Swaps;
use crate::model::{Cluster, Route};
use crate::number::{Exact, Positive, ratio};
use std::sync::Arc;

/// A class, as the chain sees it.
#[derive(Clone, Debug)]
pub struct ChainClass<T> {
    /// Its name.
    pub name: String,
    /// The queue that its jobs join.
    pub queue: usize,
    /// Whether its jobs are transient or permanent.
    pub role: Role,
    /// Its external arrival rate.
    pub arrival: T,
    /// Where its finished jobs go.
    pub route: Route<T>,
}

/// A Markov chain on sequences of jobs with unit-mean exponential sizes.
///
/// A state lists the queues one after another, each from its oldest job. A class tells its queue,
/// so the list needs no separators.
#[derive(Clone)]
pub struct Chain<'a, T> {
    /// The classes.
    pub classes: Vec<ChainClass<T>>,
    /// The population of each closed component.
    pub populations: Vec<usize>,
    /// The service rule.
    pub rule: Rule<'a, T>,
    /// Which jobs a completed job displaces. They are always in its own queue.
    pub swaps: Swaps,
}

/// What causes a transition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// A job arrives from outside.
    Arrival,
    /// A job finishes and leaves.
    Departure,
    /// A job finishes and joins a queue again.
    Reentry,
}

impl<'a, T: Exact + 'a> Chain<'a, T> {
    /// The chain of a cluster's servers and routes, one queue for each pool. It ignores the sizes:
    /// see [`Cluster::with_unit_sizes`].
    pub fn of_cluster(cluster: &Cluster<T>) -> Self {
        let mut classes: Vec<ChainClass<T>> = (cluster.classes.iter().zip(&cluster.roles))
            .map(|(class, &role)| ChainClass {
                name: class.name.clone(),
                queue: 0,
                role,
                arrival: class.arrival.clone(),
                route: class.route.clone(),
            })
            .collect();
        for (queue, pool) in cluster.pools.iter().enumerate() {
            for &i in pool {
                classes[i].queue = queue;
            }
        }
        let rates = cluster.servers.iter().map(|server| server.rate.clone()).collect();
        let servers = cluster.classes.iter().map(|class| class.servers.clone()).collect();
        let populations = cluster.components.iter().map(|component| component.jobs).collect();
        Self { classes, populations, rule: fcfs(servers, rates), swaps: cluster.swaps.clone() }
    }

    /// The same for exponential sizes with the cluster's own means.
    pub fn with_sizes(cluster: &Cluster<T>) -> Self {
        let speeds = cluster.classes.iter().map(|class| T::one() / &class.size.mean);
        Self::of_cluster(cluster).sped_up(speeds.collect())
    }

    /// The chain in which each class completes faster by a factor.
    fn sped_up(&self, speeds: Vec<T>) -> Self {
        let rule = self.rule.clone();
        Self {
            rule: Arc::new(move |mode, job| Some(rule(mode, job)? * &speeds[job as usize])),
            ..self.clone()
        }
    }

    /// The same classes in one virtual queue.
    pub fn single_queue(&self) -> Self {
        let mut chain = self.clone();
        for class in &mut chain.classes {
            class.queue = 0;
        }
        chain
    }

    /// The chain in which a served job re-enters as its own class unless a coin of probability
    /// `finish` says otherwise, with external arrivals cut so that the effective rates are kept.
    pub fn with_reentry(&self, finish: &T) -> Self {
        let mut chain = self.clone();
        for (i, class) in chain.classes.iter_mut().enumerate() {
            class.route.retry(i, finish);
            class.arrival = class.arrival.times(finish);
        }
        chain
    }

    /// The chain under the scheduler: each busy server also has a timer, `interruptions` times as
    /// fast as its service, that sends its job to the back of the queue.
    pub fn with_interruptions(&self, interruptions: usize) -> Self {
        let mut chain = self.sped_up(vec![T::count(interruptions + 1); self.classes.len()]);
        for (i, class) in chain.classes.iter_mut().enumerate() {
            class.route.retry(i, &ratio(1, interruptions + 1));
        }
        chain
    }
}

impl<T: Positive> Chain<'_, T> {
    /// The queue that a job is in.
    pub fn queue_of(&self, job: Job) -> usize {
        self.classes[job as usize].queue
    }

    /// The queues of a state that are not empty.
    pub fn queues<'s>(&self, state: &'s [Job]) -> impl Iterator<Item = &'s [Job]> {
        state.chunk_by(|&a, &b| self.queue_of(a) == self.queue_of(b))
    }

    /// The positions in service, each with its service rate.
    pub fn service(&self, state: &[Job]) -> impl Iterator<Item = (usize, T)> {
        let rates = self.queues(state).flat_map(|queue| run(&self.rule, queue));
        rates.enumerate().filter_map(|(position, rate)| Some((position, rate?)))
    }

    /// Puts a job at the back of its queue.
    pub fn join(&self, state: &mut Vec<Job>, job: Job) {
        state.insert(
            state.partition_point(|&other| self.queue_of(other) <= self.queue_of(job)),
            job,
        );
    }

    /// Calls `visit` with the cause, the target and the rate of each external arrival.
    pub fn arrivals(&self, state: &[Job], mut visit: impl FnMut(Event, &[Job], T)) {
        for (i, class) in
            self.classes.iter().enumerate().filter(|(_, class)| !class.arrival.is_zero())
        {
            let mut target = state.to_vec();
            self.join(&mut target, i as Job);
            visit(Event::Arrival, &target, class.arrival.clone());
        }
    }

    /// Calls `visit` with the jobs that stay, the job that departs and the rate of each completion.
    pub fn departures(&self, state: &[Job], mut visit: impl FnMut(&[Job], Job, T)) {
        let mut rest = Vec::with_capacity(state.len());
        for (position, rate) in self.service(state) {
            state.clone_into(&mut rest);
            let departing = pass_and_swap(&mut rest, position, &self.swaps, |job| *job);
            visit(&rest, departing, rate);
        }
    }

    /// Calls `visit` with the cause, the target and the rate of each completion and route.
    pub fn completions(&self, state: &[Job], mut visit: impl FnMut(Event, &[Job], T)) {
        let mut target = Vec::with_capacity(state.len());
        self.departures(state, |rest, departing, rate| {
            let route = &self.classes[departing as usize].route;
            let leaves = (!route.exit.is_zero()).then_some((None, &route.exit));
            for (next, p) in
                route.next.iter().map(|(next, p)| (Some(*next as Job), p)).chain(leaves)
            {
                rest.clone_into(&mut target);
                next.inspect(|&job| self.join(&mut target, job));
                visit(
                    if next.is_some() { Event::Reentry } else { Event::Departure },
                    &target,
                    rate.times(p),
                );
            }
        });
    }

    /// A state in words: `(a, b | c)`, with a bar between queues.
    pub fn written(&self, state: &[Job]) -> String {
        let names = |queue: &[Job]| {
            itertools::join(queue.iter().map(|&job| &self.classes[job as usize].name), ", ")
        };
        format!("({})", itertools::join(self.queues(state).map(names), " | "))
    }
}
