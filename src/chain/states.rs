//! Counting and listing the states of a detailed chain.

use super::queue::{Chain, Job};
use crate::model::cluster::Role;
use crate::number::Positive;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// Sequences of jobs, numbered.
pub type StateSet = IndexSet<Box<[Job]>, FxBuildHasher>;

/// Which jobs a state may hold: all the permanent ones, and a bounded number of transient ones.
#[derive(Clone, Debug)]
pub struct Census {
    /// The classes of each closed component; last, the open classes.
    pub groups: Vec<Vec<Job>>,
    /// The population of each closed component.
    pub populations: Vec<usize>,
}

impl Census {
    /// The groups of a chain.
    pub fn of<T>(chain: &Chain<T>) -> Self {
        let mut groups = vec![Vec::new(); chain.populations.len() + 1];
        for (i, class) in chain.classes.iter().enumerate() {
            match class.role {
                Role::Closed(c) => groups[c].push(i as Job),
                Role::Open => groups[chain.populations.len()].push(i as Job),
                Role::Idle => {}
            }
        }
        Self { groups, populations: chain.populations.clone() }
    }

    /// The open classes.
    pub fn open(&self) -> &[Job] {
        &self.groups[self.populations.len()]
    }

    /// The number of permanent jobs.
    pub fn permanent(&self) -> usize {
        self.populations.iter().sum()
    }

    /// The states of one virtual queue with at most `jobs` transient jobs. A network has no more.
    pub fn count(&self, jobs: usize) -> f64 {
        let (mut count, mut length) = (1f64, 0.0);
        // Adding the k-th job of a group multiplies the sequences by classes × length / k.
        for (classes, &population) in self.groups.iter().zip(&self.populations) {
            for k in 1..=population {
                length += 1.0;
                count *= classes.len() as f64 * length / k as f64;
            }
        }
        let mut total = count;
        for k in 1..=jobs {
            count *= self.open().len() as f64 * (length + k as f64) / k as f64;
            total += count;
            if count == 0.0 || total.is_infinite() {
                break;
            }
        }
        total.round()
    }
}

/// The states of a chain, by increasing number of transient jobs.
pub struct States {
    /// All of them.
    pub all: StateSet,
    /// How many have at most 0, 1, 2, … transient jobs.
    ends: Vec<usize>,
}

impl States {
    /// Lists the states with at most `jobs` transient jobs.
    pub fn new<T: Positive>(chain: &Chain<T>, jobs: usize) -> Self {
        let census = Census::of(chain);
        let mut classes: Vec<(Job, usize)> = (census.groups.iter().enumerate())
            .flat_map(|(group, classes)| classes.iter().map(move |&job| (job, group)))
            .collect();
        classes.sort_by_key(|&(job, _)| (chain.queue_of(job), job));
        // A job may be followed by any class of its own queue or of a later one.
        let first_of =
            |job: Job| classes.partition_point(|c| chain.queue_of(c.0) < chain.queue_of(job));
        let mut states = Self { all: StateSet::default(), ends: Vec::new() };
        for transient in 0..=if census.open().is_empty() { 0 } else { jobs } {
            let mut left = [&census.populations[..], &[transient]].concat();
            let length = census.permanent() + transient;
            let (mut state, mut chosen, mut next) = (Vec::new(), Vec::<usize>::new(), 0);
            loop {
                if state.len() == length {
                    states.all.insert(state.as_slice().into());
                } else if let Some(at) = (next..classes.len()).find(|&at| left[classes[at].1] > 0) {
                    let (job, group) = classes[at];
                    left[group] -= 1;
                    state.push(job);
                    chosen.push(at);
                    next = first_of(job);
                    continue;
                }
                let Some(at) = chosen.pop() else { break };
                state.pop();
                left[classes[at].1] += 1;
                next = at + 1;
            }
            states.ends.push(states.all.len());
        }
        states
    }

    /// How many states have at most `jobs` transient jobs. They come first.
    pub fn within(&self, jobs: usize) -> usize {
        self.ends.get(jobs).copied().unwrap_or(self.all.len())
    }
}
