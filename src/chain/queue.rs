//! The detailed chain of a queue or a network, from its service rule alone.

use crate::model::cluster::Role;
use crate::model::{Cluster, Route};
use crate::number::{Exact, Positive, ratio};
use std::sync::Arc;

/// A job, by the number of its class.
pub type Job = u32;

/// The positions in service, each with its service rate.
pub type Service<T> = Vec<(usize, T)>;

/// Who is served, and how fast, in a sequence of jobs.
pub type Rule<'a, T> = Arc<dyn Fn(&[Job]) -> Service<T> + Send + Sync + 'a>;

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

/// First come, first served at each server: it works on the oldest job that it can serve.
pub fn fcfs<'a, T: Positive + 'a>(servers: Vec<Vec<usize>>, rates: Vec<T>) -> Rule<'a, T> {
    Arc::new(move |jobs| {
        let mut busy: Vec<usize> = Vec::new();
        let mut service = Vec::new();
        for (position, &job) in jobs.iter().enumerate() {
            let taken = busy.len();
            for server in &servers[job as usize] {
                if !busy[..taken].contains(server) {
                    busy.push(*server);
                }
            }
            if let [first, rest @ ..] = &busy[taken..] {
                service.push((
                    position,
                    rest.iter().fold(rates[*first].clone(), |r, &s| r + &rates[s]),
                ));
            }
        }
        service
    })
}

/// The order-independent rule: a job is served at the rate that it adds to the jobs before it.
pub fn increments<'a, T: Exact>(total: impl Fn(&[Job]) -> T + Send + Sync + 'a) -> Rule<'a, T> {
    Arc::new(move |jobs| {
        let increment = |at: usize| (at, total(&jobs[..=at]) - &total(&jobs[..at]));
        (0..jobs.len()).map(increment).filter(|(_, rate)| !rate.is_zero()).collect()
    })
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
            pool.iter().for_each(|&i| classes[i].queue = queue);
        }
        let rates = cluster.servers.iter().map(|server| server.rate.clone()).collect();
        let servers = cluster.classes.iter().map(|class| class.servers.clone()).collect();
        let populations = cluster.components.iter().map(|component| component.jobs).collect();
        Self { classes, populations, rule: fcfs(servers, rates) }
    }

    /// The same classes in one virtual queue.
    pub fn single_queue(&self) -> Self {
        let mut chain = self.clone();
        chain.classes.iter_mut().for_each(|class| class.queue = 0);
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
        let (rule, speed) = (self.rule.clone(), T::count(interruptions + 1));
        let faster = move |jobs: &[Job]| {
            rule(jobs).into_iter().map(|(at, rate)| (at, rate * &speed)).collect()
        };
        let mut chain = Self { rule: Arc::new(faster), ..self.clone() };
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

    /// Puts a job at the back of its queue.
    fn join(&self, state: &mut Vec<Job>, job: Job) {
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

    /// Calls `visit` with the cause, the target and the rate of each service completion.
    pub fn completions(&self, state: &[Job], mut visit: impl FnMut(Event, &[Job], T)) {
        let mut target = Vec::with_capacity(state.len());
        for (position, rate) in (self.rule)(state) {
            let route = &self.classes[state[position] as usize].route;
            let leaves = (!route.exit.is_zero()).then_some((None, &route.exit));
            for (next, p) in
                route.next.iter().map(|(next, p)| (Some(*next as Job), p)).chain(leaves)
            {
                target.clear();
                target.extend(state[..position].iter().chain(&state[position + 1..]));
                next.inspect(|&job| self.join(&mut target, job));
                visit(
                    if next.is_some() { Event::Reentry } else { Event::Departure },
                    &target,
                    rate.times(p),
                );
            }
        }
    }

    /// A state in words: `(a, b | c)`, with a bar between queues.
    pub fn written(&self, state: &[Job]) -> String {
        let names = |queue: &[Job]| {
            itertools::join(queue.iter().map(|&job| &self.classes[job as usize].name), ", ")
        };
        format!("({})", itertools::join(self.queues(state).map(names), " | "))
    }
}
