//! The swapping graph of Comte and Dorsman, *Pass-and-swap queues*.

use std::collections::BTreeSet;

/// Which jobs a completed job may displace. With no pairs, a queue is plain FCFS.
#[derive(Clone, Debug, Default)]
pub struct Swaps(BTreeSet<(usize, usize)>);

impl Swaps {
    /// The classes of each pair may displace each other.
    pub fn undirected(pairs: impl IntoIterator<Item = (usize, usize)>) -> Self {
        Self::directed(pairs.into_iter().flat_map(|(a, b)| [(a, b), (b, a)]))
    }

    /// The first class of each pair may displace the second. This has no product form in general.
    pub fn directed(pairs: impl IntoIterator<Item = (usize, usize)>) -> Self {
        Self(pairs.into_iter().collect())
    }

    /// Whether no job ever displaces another.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether a job of class `moving` displaces one of class `waiting`.
    pub fn allows(&self, moving: usize, waiting: usize) -> bool {
        self.0.contains(&(moving, waiting))
    }

    /// The classes that a job of class `moving` displaces.
    pub fn partners(&self, moving: usize) -> impl Iterator<Item = usize> {
        self.0.range((moving, 0)..(moving + 1, 0)).map(|pair| pair.1)
    }

    /// Every ordered pair.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        self.0.iter().copied()
    }
}
