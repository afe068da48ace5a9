//! One estimate for each way of running a race. The constants are nanoseconds, fitted to races of
//! up to a hundred clocks.

use crate::limits::Cost;
use crate::model::law::Phases;
use crate::number::cost::{gcd_nanos, operation};
use crate::number::{Exact, Positive, Rational};

/// The number of joint phases of some clocks.
pub fn joint_phases<V>(clocks: &[&Phases<V>]) -> f64 {
    clocks.iter().map(|clock| clock.initial.len() as f64).product()
}

/// Joining clocks: each joint phase has a copy of the rates of one phase of every clock.
pub fn joining<V: Positive>(clocks: &[&Phases<V>]) -> Cost {
    let per_phase = |clock: &&Phases<V>| {
        clock.flows.rates().map(operation).sum::<f64>() / clock.initial.len() as f64
    };
    let nanos = joint_phases(clocks) * clocks.iter().map(per_phase).sum::<f64>();
    Cost { nanos, bytes: nanos / 8.0 }
}

/// A race of phase-type clocks in rationals, up to moments of `order`. A result is a product along
/// a path through the phases, so it has the bits of all their rates.
pub fn exact_race(clocks: &[&Phases<Rational>], order: usize) -> Cost {
    let rates = clocks.iter().flat_map(|clock| clock.flows.rates()).filter(|rate| !rate.is_zero());
    let bits: u64 = rates.map(|rate| rate.bits() + 2).sum();
    Cost::time(joint_phases(clocks) * (order + 1) as f64 * gcd_nanos(bits as f64))
}

/// Products and sums of intervals with `precision` bits.
pub fn intervals(operations: usize, precision: u64) -> Cost {
    const PRODUCT_AND_SUM: f64 = 300.0;
    Cost::time(operations as f64 * (PRODUCT_AND_SUM + precision as f64))
}

/// The stretch of a general race between two breakpoints.
pub struct Piece {
    /// All the clocks.
    pub clocks: usize,
    /// The uniform clocks under way. Each adds a degree to the polynomials, and its digits.
    pub uniform: usize,
    /// The Pareto clocks under way. Each takes a logarithm and an exponential for every clock.
    pub pareto: usize,
    /// The highest moment.
    pub order: usize,
    /// The length of a breakpoint.
    pub bits: u64,
    /// That of an interval's ends.
    pub precision: u64,
}

impl Piece {
    /// Its atoms and its polynomials.
    pub fn cost(&self) -> Cost {
        const POWER_PER_BIT: f64 = 200.0;
        let clocks = self.clocks as f64;
        let degree = 1.0 + self.uniform as f64;
        let products = clocks * degree * (clocks + 6.0 * (self.order as f64 + 1.0));
        let powers = self.pareto as f64 * clocks * POWER_PER_BIT * self.precision as f64;
        Cost::time(products * gcd_nanos(degree * self.bits as f64 / 2.0) + powers)
    }
}
