//! Aggregate states: how many jobs of each class there are, whatever their order.

use super::queue::Job;
use super::states::{Census, StateSet};
use crate::error::Result;
use crate::limits::Progress;
use indexmap::IndexSet;
use itertools::Itertools;

/// A family of aggregate states that is closed under removing a job, by increasing size. A state is
/// the sorted list of its jobs, and the first is empty.
pub struct Occupancies {
    states: StateSet,
    below: Vec<Vec<(usize, usize)>>,
    support: Vec<usize>,
    /// The distinct sets of active classes.
    pub supports: IndexSet<Vec<usize>>,
}

impl Occupancies {
    /// The states with at most `jobs` transient jobs and no more than each population.
    pub fn new(census: &Census, jobs: usize, progress: &Progress) -> Result<Self> {
        let caps = [&census.populations[..], &[jobs]].concat();
        let classes: Vec<(Job, usize)> = (census.groups.iter().enumerate())
            .flat_map(|(group, classes)| classes.iter().map(move |&job| (job, group)))
            .sorted()
            .collect();
        let place = |job: Job| classes.partition_point(|class| class.0 < job);
        let mut family = Self {
            states: StateSet::default(),
            below: vec![],
            support: vec![],
            supports: IndexSet::new(),
        };
        family.states.insert(Box::new([]));
        while let Some(state) = family.states.get_index(family.below.len()).cloned() {
            progress.stop_if_cancelled()?;
            let mut left = caps.clone();
            for &job in &state {
                left[classes[place(job)].1] -= 1;
            }
            if left.iter().any(|&room| room > 0) {
                let larger = classes[state.last().map_or(0, |&job| place(job))..].iter();
                let larger = larger.filter(|class| left[class.1] > 0);
                family.states.extend(larger.map(|class| [&state[..], &[class.0]].concat().into()));
            }
            let firsts = (0..state.len()).dedup_by(|&a, &b| state[a] == state[b]);
            let below: Vec<(usize, usize)> = firsts
                .filter_map(|at| {
                    Some((
                        state[at] as usize,
                        family.find(&[&state[..at], &state[at + 1..]].concat())?,
                    ))
                })
                .collect();
            family
                .support
                .push(family.supports.insert_full(below.iter().map(|step| step.0).collect()).0);
            family.below.push(below);
        }
        Ok(family)
    }

    /// The states of `classes` open classes with at most `jobs` jobs.
    pub fn open(classes: usize, jobs: usize, progress: &Progress) -> Result<Self> {
        let groups = vec![(0..classes as Job).collect()];
        Self::new(&Census { groups, populations: vec![], spread: None }, jobs, progress)
    }

    /// The number of states, which is at least 1.
    #[expect(clippy::len_without_is_empty, reason = "the family always holds the empty state")]
    pub fn len(&self) -> usize {
        self.states.len()
    }

    /// The jobs of state `x`.
    pub fn jobs(&self, x: usize) -> &[Job] {
        &self.states[x]
    }

    /// The state that holds these jobs, in any order.
    pub fn find(&self, jobs: &[Job]) -> Option<usize> {
        self.states.get_index_of(jobs.iter().copied().sorted_unstable().as_slice())
    }

    /// Each active class i of state `x`, with the state x − eᵢ.
    pub fn below(&self, x: usize) -> &[(usize, usize)] {
        &self.below[x]
    }

    /// The place of its active classes among [`Self::supports`].
    pub fn support(&self, x: usize) -> usize {
        self.support[x]
    }

    /// State `x` in words: `{a: 2, b: 1}`.
    pub fn written(&self, x: usize, name: impl Fn(usize) -> String) -> String {
        let counts = self.jobs(x).iter().dedup_with_count();
        format!("{{{}}}", counts.map(|(n, &job)| format!("{}: {n}", name(job as usize))).join(", "))
    }
}
