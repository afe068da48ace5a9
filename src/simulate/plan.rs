//! How much to simulate, and the streams of the replications.

use super::random::Random;
use crate::limits::Meter;
use rand::SeedableRng;
use rayon::prelude::*;

/// How much to simulate. Start from `Plan::default()` and set what you need.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Plan {
    /// The seed of all replications.
    pub seed: u64,
    /// The number of independent replications.
    pub runs: usize,
    /// The events measured in each, after the warm-up.
    pub events: u64,
    /// The mean number of interruptions of a job of mean size, m.
    pub interruptions: f64,
}

impl Default for Plan {
    /// Seed 1, 16 runs of 500,000 events, and no interruptions.
    fn default() -> Self {
        Self { seed: 1, runs: 16, events: 500_000, interruptions: 0.0 }
    }
}

impl Plan {
    /// The events that are discarded first.
    pub(crate) fn warm_up(&self) -> u64 {
        self.events / 4
    }

    /// Runs each replication on its own stream of the seed, so threads cannot change a result.
    pub(super) fn replicate<R: Send>(
        &self,
        meter: &Meter,
        run: impl Fn(Random) -> R + Sync,
    ) -> Vec<R> {
        let jump = |random: &Random| {
            let mut next = random.clone();
            next.jump();
            Some(next)
        };
        let streams: Vec<Random> =
            std::iter::successors(Some(Random::seed_from_u64(self.seed)), jump)
                .take(self.runs)
                .collect();
        meter.progress.begin("simulation", self.runs);
        streams.into_par_iter().map(&run).inspect(|_| meter.progress.advance(1)).collect()
    }
}
