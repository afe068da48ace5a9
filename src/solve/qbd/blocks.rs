//! The rates of a process at its repeating levels, between the phases that it reaches.

use crate::chain::levels::{Block, Process};
use crate::chain::reach::Reach;
use crate::number::{Positive, Rational, Real, sum};
use itertools::Itertools;

/// The blocks A₀, A₁ and A₂ on the phases that are reached, which are numbered anew.
///
/// A move to any other phase is left out, but counts in the total rate. Such a move is never made
/// during an excursion from the boundary, or its target would be reached.
pub struct Blocks {
    /// The phase of the process that each one here is.
    pub phases: Vec<usize>,
    /// A₀.
    pub up: Block<Real>,
    /// A₁ off its diagonal.
    pub local: Block<Real>,
    /// A₂.
    pub down: Block<Real>,
    /// The total rate out of each phase, which is minus the diagonal of A₁.
    pub total: Vec<Real>,
    /// The part of it that leads to phases that are not reached.
    pub lost: Vec<Real>,
}

impl Blocks {
    /// The blocks of a process.
    pub fn new(process: &Process<Rational>, reach: &Reach) -> Self {
        let phases = reach.phases.iter().positions(|is_reached| *is_reached).collect_vec();
        let restricted = |block: &Block<Rational>| {
            let mut rows = Vec::new();
            for &phase in &phases {
                let mut row = Vec::new();
                for (target, rate) in &block[phase] {
                    if let Ok(place) = phases.binary_search(target) {
                        row.push((place, Real::Exact(rate.clone())));
                    }
                }
                rows.push(row);
            }
            rows
        };
        let mut total = Vec::new();
        let mut lost = Vec::new();
        for &phase in &phases {
            let moves = || process.moves_from(phase);
            total.push(Real::Exact(sum(moves().map(|(_, _, rate)| rate.clone()))));
            let elsewhere = moves().filter(|(_, target, _)| !reach.phases[*target]);
            lost.push(Real::Exact(sum(elsewhere.map(|(_, _, rate)| rate.clone()))));
        }
        Self {
            up: restricted(&process.up),
            local: restricted(&process.local),
            down: restricted(&process.down),
            total,
            lost,
            phases,
        }
    }

    /// The number of phases.
    pub fn size(&self) -> usize {
        self.phases.len()
    }

    /// The same process in a unit of time in which the fastest phase has a total rate of about 1.
    /// It has the same rate matrix.
    pub fn rescaled(&self) -> Self {
        let unit = Real::largest_magnitude(&self.total);
        let each = |rates: &[Real]| rates.iter().map(|rate| rate.over(&unit)).collect();
        let block = |block: &Block<Real>| {
            let row = |row: &Vec<(usize, Real)>| {
                row.iter().map(|(target, rate)| (*target, rate.over(&unit))).collect()
            };
            block.iter().map(row).collect()
        };
        Self {
            phases: self.phases.clone(),
            up: block(&self.up),
            local: block(&self.local),
            down: block(&self.down),
            total: each(&self.total),
            lost: each(&self.lost),
        }
    }
}
