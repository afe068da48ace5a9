//! The delays of single jobs in one replication, and the metrics of their law.

use crate::number::Concrete;
use crate::solve::answer::Member;
use crate::solve::wanted::{QUANTILES, Wanted};

/// A quantile is estimated only if this many delays are beyond it.
const BEYOND: usize = 10;

/// When a job came: the time on the clock, and how far the clock had been set back by then.
#[derive(Clone, Copy, Default)]
pub struct Stamp(f64, f64);

/// Every delay since the warm-up, by class, if any metric of them is wanted.
pub struct Delays<'a> {
    wanted: &'a Wanted,
    seen: Vec<Vec<f64>>,
    rewound: f64,
}

impl<'a> Delays<'a> {
    pub fn new(classes: usize, wanted: &'a Wanted) -> Self {
        Self {
            wanted,
            seen: vec![Vec::new(); if wanted.has_delays() { classes } else { 0 }],
            rewound: 0.0,
        }
    }

    pub fn stamp(&self, now: f64) -> Stamp {
        Stamp(now, self.rewound)
    }

    /// A job departs.
    #[inline]
    pub fn record(&mut self, class: usize, Stamp(came, rewound): Stamp, now: f64) {
        if let Some(seen) = self.seen.get_mut(class) {
            seen.push(self.rewound - rewound - came + now);
        }
    }

    /// The clock is set back from `now` to 0.
    pub fn rewind(&mut self, now: f64) {
        self.rewound += now;
    }

    /// Forgets the warm-up.
    pub fn restart(&mut self) {
        for seen in &mut self.seen {
            seen.clear();
        }
    }

    /// Adds a class's metrics. One with too few delays behind it is not a number.
    pub fn add_to(&mut self, class: usize, member: &mut Member<f64>) {
        let Some(seen) = self.seen.get_mut(class) else { return };
        seen.sort_unstable_by(f64::total_cmp);
        let count = seen.len() as f64;
        if self.wanted.variance {
            let mean = seen.iter().sum::<f64>() / count;
            member.metrics.insert(
                "delay_variance",
                seen.iter().map(|delay| (delay - mean).powi(2)).sum::<f64>() / count,
            );
        }
        if self.wanted.quantiles {
            for (name, thousandths) in QUANTILES {
                let beyond = seen.len() * thousandths as usize / 1000;
                member.metrics.insert(
                    name,
                    if beyond < BEYOND { f64::NAN } else { seen[seen.len() - beyond - 1] },
                );
            }
        }
        for (written, time) in &self.wanted.times {
            let metrics = written
                .as_ref()
                .map_or(&mut member.metrics, |time| member.parts.entry(time.clone()).or_default());
            let time = time.double();
            metrics.insert("within", seen.partition_point(|&delay| delay <= time) as f64 / count);
        }
    }
}
