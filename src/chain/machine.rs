//! Functions of a queue that are defined one job at a time, from the oldest.
//!
//! A machine has a *mode*, which is all that it remembers of the jobs read so far. The service rule
//! is one, and so is a product form. Listing states runs them along each queue, and the proof for
//! every state tabulates them.

use crate::error::Result;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use std::sync::Arc;

/// A job, by the number of its class.
pub type Job = u32;

/// What a machine remembers. It is empty at the head of a queue.
pub type Mode = Vec<usize>;

/// Reads the next job: updates the mode, and gives that job's value.
pub type Machine<'a, V> = Arc<dyn Fn(&mut Mode, Job) -> V + Send + Sync + 'a>;

/// Adds an item to a mode that is a sorted set, and tells whether it is new.
pub fn remember(mode: &mut Mode, item: usize) -> bool {
    mode.binary_search(&item).map_err(|place| mode.insert(place, item)).is_err()
}

/// The value of each job of a queue.
pub fn run<V>(machine: &Machine<V>, queue: &[Job]) -> impl Iterator<Item = V> {
    queue.iter().scan(Mode::new(), |mode, &job| Some(machine(mode, job)))
}

/// Every step of a machine on some classes. Mode 0 is the head of the queue.
pub struct Table<V> {
    classes: Vec<Job>,
    steps: Vec<Vec<(usize, V)>>,
}

impl<V> Table<V> {
    /// Finds the modes that the sorted `classes` reach. `allow` is told how many there are so far.
    pub fn new(
        machine: &Machine<V>,
        classes: &[Job],
        allow: impl Fn(usize) -> Result<()>,
    ) -> Result<Self> {
        let mut modes = IndexSet::<Mode, FxBuildHasher>::from_iter([Mode::new()]);
        let mut steps = Vec::new();
        while let Some(from) = modes.get_index(steps.len()).cloned() {
            allow(modes.len())?;
            let step = |&job: &Job| {
                let mut mode = from.clone();
                let value = machine(&mut mode, job);
                (modes.insert_full(mode).0, value)
            };
            steps.push(classes.iter().map(step).collect());
        }
        Ok(Self { classes: classes.to_vec(), steps })
    }

    /// The next mode, and the job's value.
    pub fn step(&self, mode: usize, job: Job) -> &(usize, V) {
        &self.steps[mode][self.classes.partition_point(|&class| class < job)]
    }
}
