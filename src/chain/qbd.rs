//! The blocks of a rigid cluster's quasi-birth-death process at high levels, from the service rule.

use crate::model::rigid::Rigid;
use crate::number::Exact;
use itertools::Itertools;

/// The widths of the c oldest jobs, and the phase of the arrival process.
#[derive(Clone, Debug)]
pub struct Phase {
    /// The widths, oldest first, as places in the demand.
    pub jobs: Vec<usize>,
    /// The arrival phase.
    pub arrival: usize,
}

/// A block of the generator: from, to and rate. Diagonal entries follow from the rows' sums.
pub type Block<T> = Vec<(usize, usize, T)>;

/// The process with exponential service, at the levels with more than c jobs.
pub struct Qbd<T> {
    /// Its phases.
    pub phases: Vec<Phase>,
    /// A₀: a job arrives.
    pub up: Block<T>,
    /// A₁: only the arrival phase changes.
    pub level: Block<T>,
    /// A₂: a job finishes, and the next oldest shows its width.
    pub down: Block<T>,
}

impl<T: Exact> Qbd<T> {
    /// Builds the blocks. There are (widths)^c × (arrival phases) phases.
    pub fn new(model: &Rigid<T>) -> Self {
        let Rigid { servers, service, arrivals, demand } = model;
        let widths = demand.widths.len();
        let kinds = arrivals.silent.len();
        let index = |jobs: &[usize], arrival| {
            let mut sequence = 0;
            for job in jobs {
                sequence = sequence * widths + job;
            }
            sequence * kinds + arrival
        };
        let sequences = (0..*servers).map(|_| 0..widths).multi_cartesian_product();
        let phases =
            sequences.cartesian_product(0..kinds).map(|(jobs, arrival)| Phase { jobs, arrival });
        let mut qbd = Self { phases: phases.collect(), up: vec![], level: vec![], down: vec![] };
        for (from, Phase { jobs, arrival }) in qbd.phases.iter().enumerate() {
            let step = |(next, rate): &(usize, T)| (from, index(jobs, *next), rate.clone());
            qbd.up.extend(arrivals.arriving[*arrival].iter().map(step));
            qbd.level.extend(arrivals.silent[*arrival].iter().map(step));
            let mut free = *servers;
            for (position, &job) in jobs.iter().enumerate() {
                let Some(rest) = free.checked_sub(demand.widths[job].0) else { break };
                free = rest;
                for (next, (_, p)) in demand.widths.iter().enumerate() {
                    let after = [&jobs[..position], &jobs[position + 1..], &[next]].concat();
                    qbd.down.push((from, index(&after, *arrival), p.over(&service.mean)));
                }
            }
        }
        qbd
    }
}
