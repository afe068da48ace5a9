//! The transitions into one state, with no list of all the states.

use super::machine::Job;
use super::queue::{Chain, Event};
use crate::model::cluster::Role;
use crate::number::Positive;
use std::collections::BTreeSet;

impl<T: Positive> Chain<'_, T> {
    /// States among which are all those that become `rest` when a job of class `departing` departs.
    pub fn before_departure(&self, rest: &[Job], departing: Job) -> BTreeSet<Vec<Job>> {
        let queue = self.queue_of(departing);
        let head = rest.partition_point(|&job| self.queue_of(job) < queue);
        let back = rest.partition_point(|&job| self.queue_of(job) <= queue);
        // Undo the swaps from the back. At each place, the moving job may be the one that completed.
        let mut found = BTreeSet::new();
        let mut undone = vec![(rest.to_vec(), departing, back)];
        while let Some((mut jobs, moving, place)) = undone.pop() {
            found.insert([&jobs[..place], &[moving], &jobs[place..]].concat());
            if place > head {
                let ahead = jobs[place - 1];
                if !self.swaps.allows(moving as usize, ahead as usize) {
                    undone.push((jobs.clone(), moving, place - 1));
                }
                if self.swaps.allows(ahead as usize, moving as usize) {
                    jobs[place - 1] = moving;
                    undone.push((jobs, ahead, place - 1));
                }
            }
        }
        found
    }

    /// Calls `visit` with the cause, the source and the rate of each transition into `state`. Each is
    /// found by taking the chain's own steps from a candidate.
    pub fn inflows(&self, state: &[Job], mut visit: impl FnMut(Event, &[Job], T)) {
        let last = (0..state.len()).filter(|&at| {
            state.get(at + 1).is_none_or(|&next| self.queue_of(next) != self.queue_of(state[at]))
        });
        let rests: Vec<Vec<Job>> = last
            .map(|at| [&state[..at], &state[at + 1..]].concat())
            .chain([state.to_vec()])
            .collect();
        let mut candidates = BTreeSet::from_iter(rests.clone());
        for class in (0..self.classes.len()).filter(|&i| self.classes[i].role != Role::Idle) {
            candidates
                .extend(rests.iter().flat_map(|rest| self.before_departure(rest, class as Job)));
        }
        for source in &candidates {
            let mut arrive = |event, target: &[Job], rate| {
                if target == state {
                    visit(event, source, rate);
                }
            };
            self.arrivals(source, &mut arrive);
            self.completions(source, &mut arrive);
        }
    }
}
