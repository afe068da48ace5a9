//! The stationary law of a stable quasi-birth-death process, with guaranteed bounds and no truncation.
//!
//! From the first repeating level on, the probabilities of a level are those of the level before,
//! times Neuts's *rate matrix* R. Doubles find R, and a test in more precise arithmetic then proves
//! that it lies between two matrices. The boundary is a finite chain once R is known, and every sum
//! over the levels is a linear system in I − R.
//!
//! | File | Job | What rests on it |
//! | --- | --- | --- |
//! | `blocks` | The rates between the phases that are reached | Every bound |
//! | `reduction` | R and its corrections, in doubles | Nothing |
//! | `rate_matrix` | The enclosure of R | Every bound |
//! | `boundary` | The chain on the boundary, with its closed classes | Every bound |
//! | `sums` | The later levels, and sums over them | Every bound |
//! | `cost` | The estimates of the work | Nothing |

mod blocks;
mod boundary;
mod cost;
pub mod rate_matrix;
mod reduction;
mod sums;

pub use blocks::Blocks;

use crate::chain::levels::Process;
use crate::chain::reach::Reach;
use crate::error::{Error, Result};
use crate::limits::Meter;
use crate::number::{Positive, Rational, Real, sum};
use boundary::Boundary;
use std::collections::BTreeMap;
use sums::Levels;

/// The name of the method, in an answer.
pub const METHOD: &str = "matrix-geometric solution";

/// The refusal of a process whose solution could not be verified.
fn ill_conditioned() -> Error {
    Error::limit(
        "no guaranteed bounds were found for the quasi-birth-death process, because its load is too \
         close to 1 or its rates are too far apart",
    )
    .with_help("try a load that is further from 1, or rates that are closer together")
}

/// The long-run law of a process from its start.
pub struct Law {
    /// The probability of each state of the boundary. It is exactly 0 if the state is not recurrent.
    pub boundary: Vec<Real>,
    /// The number of closed classes of states that are reached.
    pub closed_classes: usize,
    blocks: Blocks,
    levels: Levels,
    /// The levels that have been computed, by their height. The first repeating level is among them.
    known: BTreeMap<u64, Vec<Real>>,
    /// Whether each phase of the process occurs in a closed class.
    is_recurrent: Vec<bool>,
}

impl Law {
    /// Solves a process that is stable. An unstable one is refused, but only after some work.
    pub fn of(process: &Process<Rational>, reach: &Reach, meter: &Meter) -> Result<Self> {
        let blocks = Blocks::new(process, reach);
        let rate = rate_matrix::enclose(&blocks, meter)?;
        let levels = Levels::new(rate, meter)?;
        let chain = Boundary::new(process, reach, &blocks, levels.rate(), meter)?;
        let classes = chain.closed_classes();

        let mut boundary = vec![Real::zero(); process.boundary.len()];
        let mut is_in_a_class = vec![false; process.boundary.len()];
        for (class, chance) in classes.iter().zip(chain.chances(&classes)?) {
            let weights = chain.weights(class)?;
            let next_level = levels.next(&chain.at_first_level(&weights), meter)?;
            let above = sum(levels.total_from(&next_level, meter)?);
            let scale = chance / &(sum(weights.iter().cloned()) + &above);
            for &state in class {
                boundary[state] = weights[state].times(&scale).not_negative();
                is_in_a_class[state] = true;
            }
        }
        let known = BTreeMap::from([(0, chain.at_first_level(&boundary))]);
        let is_recurrent = reach.phases_above(process, &is_in_a_class);
        Ok(Self { boundary, closed_classes: classes.len(), blocks, levels, known, is_recurrent })
    }

    /// Whether a phase has a positive probability at some repeating level.
    pub fn occurs(&self, phase: usize) -> bool {
        self.is_recurrent[phase]
    }

    /// Some values for the phases of the blocks, as values for all the phases of the process.
    fn by_phase(&self, values: Vec<Real>) -> Vec<Real> {
        let mut all = vec![Real::zero(); self.is_recurrent.len()];
        for (&phase, value) in self.blocks.phases.iter().zip(values) {
            if self.occurs(phase) {
                all[phase] = value.not_negative();
            }
        }
        all
    }

    /// The level that is `height` above the first repeating one, for the phases of the blocks.
    fn at_height(&mut self, height: u64, meter: &Meter) -> Result<Vec<Real>> {
        let (known, level) = self.known.range(..=height).next_back().ok_or_else(ill_conditioned)?;
        let level = self.levels.later(level, height - known, meter)?;
        self.known.insert(height, level.clone());
        Ok(level)
    }

    /// The probability of each phase, `height` levels above the first repeating level.
    pub fn level(&mut self, height: u64, meter: &Meter) -> Result<Vec<Real>> {
        let level = self.at_height(height, meter)?;
        Ok(self.by_phase(level))
    }

    /// The binomial moments of the levels from that one on, for each order up to `degree`. That of
    /// order j is the sum over k = 0, 1, 2, … of binomial(k, j) times the level `height` + k.
    pub fn moments(&mut self, height: u64, degree: usize, meter: &Meter) -> Result<Vec<Vec<Real>>> {
        let mut source = self.at_height(height, meter)?;
        let mut moments = Vec::new();
        for _ in 0..=degree {
            // The sum of binomial(k, j) Rᵏ is Rʲ (I − R)⁻ʲ⁻¹.
            let moment = self.levels.total_from(&source, meter)?;
            source = self.levels.next(&moment, meter)?;
            moments.push(self.by_phase(moment));
        }
        Ok(moments)
    }
}
