//! How much to simulate, and the streams of the replications.

use super::random::Random;
use crate::error::Result;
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
        run: impl Fn(Random) -> Result<R> + Sync,
    ) -> Result<Vec<R>> {
        let mut streams = Vec::new();
        let mut stream = Random::seed_from_u64(self.seed);
        for _ in 0..self.runs {
            streams.push(stream.clone());
            stream.jump();
        }
        meter.progress.begin("simulation", self.runs);
        let replication = |stream| {
            meter.progress.stop_if_cancelled()?;
            let observed = run(stream)?;
            meter.progress.advance(1)?;
            Ok(observed)
        };
        // Every run is finished first, so that the error is that of the lowest run on any machine.
        let runs: Vec<Result<R>> = streams.into_par_iter().map(replication).collect();
        runs.into_iter().collect()
    }
}
