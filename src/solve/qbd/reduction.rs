//! The rate matrix in doubles, by cyclic reduction, and the linear equation of a correction to it.
//!
//! Nothing here has a bound. The reduction never subtracts, so small entries come out with the same
//! relative accuracy as large ones, which lets them be enclosed narrowly.

use super::blocks::Blocks;
use super::{cost, ill_conditioned};
use crate::chain::levels::Block;
use crate::error::Result;
use crate::limits::Meter;
use crate::number::Real;
use crate::number::dense::{Matrix, mean_times, product, row_sums};
use ndarray::{Array1, Zip};

/// An entry below this is found only to an absolute accuracy.
pub const FLOOR: f64 = 1e-110;
/// The most steps. Each doubles the number of levels that have been taken into account.
const DOUBLINGS: usize = 60;
/// A step that changes each entry by less than this share of it is the last. What the next step would
/// add is about the square of that.
const LAST_REDUCTION: f64 = 1e-8;
const LAST_DOUBLING: f64 = 1e-6;
const WHAT: &str = "the rate matrix of the process";

fn dense(block: &Block<Real>) -> Matrix {
    let mut matrix = Matrix::zeros((block.len(), block.len()));
    for (phase, row) in block.iter().enumerate() {
        for (target, rate) in row {
            matrix[[phase, *target]] += rate.double();
        }
    }
    matrix
}

fn times(left: &Matrix, right: &Matrix) -> Matrix {
    product(left.view(), right.view())
}

/// Whether each entry of `change` is at most a `share` of that of `total`.
fn is_small(change: &Matrix, total: &Matrix, share: f64) -> bool {
    Zip::from(change).and(total).all(|change, total| *change <= share * (total + FLOOR))
}

/// The matrices of a stable process.
pub struct Approximation {
    /// R.
    pub rate: Matrix,
    /// G: the chance of each phase when the level below is first reached.
    descent: Matrix,
    /// N: the mean time in each phase of a level until then.
    times: Matrix,
}

/// The process as it is seen only at every 2ᵏ-th level.
struct Reduced {
    up: Matrix,
    local: Matrix,
    down: Matrix,
    lost: Array1<f64>,
    /// The moves within the lowest level, which has no level below it to return from.
    lowest_local: Matrix,
    lowest_lost: Array1<f64>,
}

impl Reduced {
    /// Leaves out every other level, unless the lowest level stops changing. Tells whether it has.
    fn halve(&mut self) -> bool {
        let rate_up = row_sums(self.up.view());
        let exit = row_sums(self.down.view()) + &rate_up + &self.lost;
        let stay = mean_times(self.local.view(), &exit);
        let stay_above = times(&self.up, &stay);
        let returns_from_above = times(&stay_above, &self.down);
        let lost_above = stay_above.dot(&self.lost);
        self.lowest_local += &returns_from_above;
        self.lowest_lost += &lost_above;

        // No excursion may have returned yet, so those that go further must have become rare too.
        let further = stay_above.dot(&rate_up);
        let is_rare = |further: &f64, up: &f64| *further <= LAST_REDUCTION * (up + FLOOR);
        if Zip::from(&further).and(&rate_up).all(is_rare)
            && is_small(&returns_from_above, &self.lowest_local, LAST_REDUCTION)
        {
            return true;
        }

        let stay_below = times(&self.down, &stay);
        self.local += &(times(&stay_below, &self.up) + &returns_from_above);
        self.lost += &(stay_below.dot(&self.lost) + &lost_above);
        self.up = times(&stay_above, &self.up);
        self.down = times(&stay_below, &self.down);
        false
    }
}

impl Approximation {
    /// Runs the cyclic reduction of Bini and Meini.
    pub fn new(blocks: &Blocks, meter: &Meter) -> Result<Self> {
        let size = blocks.size();
        meter.charge(WHAT, cost::double_products(size, 4))?;
        meter.progress.begin("cyclic reduction", 0);
        let up = dense(&blocks.up);
        let down = dense(&blocks.down);
        let local = dense(&blocks.local);
        let lost: Array1<f64> = blocks.lost.iter().map(Real::double).collect();
        let mut reduced = Reduced {
            up: up.clone(),
            down: down.clone(),
            lowest_local: local.clone(),
            lowest_lost: lost.clone(),
            local,
            lost,
        };
        for _ in 0..DOUBLINGS {
            meter.charge(WHAT, cost::double_products(size, 8))?;
            if reduced.halve() {
                let exit = row_sums(down.view()) + reduced.lowest_lost;
                let stay = mean_times(reduced.lowest_local.view(), &exit);
                let rate = times(&up, &stay);
                return Ok(Self { rate, descent: times(&stay, &down), times: stay });
            }
        }
        Err(ill_conditioned())
    }

    /// For each of some matrices Z, the change in R that lowers the residual of its equation by Z, to
    /// first order. That is (Z + RZG + R²ZG² + …) N, and the terms are added up by doubling.
    ///
    /// The first Z is positive, and its series decides when all have converged.
    pub fn changes<const N: usize>(
        &self,
        mut sums: [Matrix; N],
        meter: &Meter,
    ) -> Result<[Matrix; N]> {
        let size = self.rate.nrows();
        let mut rate = self.rate.clone();
        let mut descent = self.descent.clone();
        for _ in 0..DOUBLINGS {
            meter.charge(WHAT, cost::double_products(size, 2 * N + 2))?;
            let later_terms = sums.each_ref().map(|sum| times(&times(&rate, sum), &descent));
            let is_last = is_small(&later_terms[0], &sums[0], LAST_DOUBLING);
            for (sum, terms) in sums.iter_mut().zip(later_terms) {
                *sum += &terms;
            }
            if is_last {
                return Ok(sums.map(|sum| times(&sum, &self.times)));
            }
            rate = times(&rate, &rate);
            descent = times(&descent, &descent);
        }
        Err(ill_conditioned())
    }
}
