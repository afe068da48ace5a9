//! One estimate for each way of computing the constant C, each of which takes a step for every size and
//! every distinct width, and one for the waiting time. The constants are nanoseconds and bytes, fitted
//! to the benchmarks.

use crate::chain::waiting::Size;
use crate::limits::Cost;
use crate::model::rigid::Demand;
use crate::number::cost::{gcd_nanos, operation};
use crate::number::{Exact, Natural, Positive};
use malachite::base::num::logic::traits::SignificantBits;

/// In doubles, where a width is a share of a vector step.
pub fn constant_float(demand: &Demand, servers: usize) -> Cost {
    const PER_SIZE: f64 = 40.0;
    const PER_WIDTH: f64 = 0.2;
    let sizes = servers as f64;
    Cost { nanos: sizes * (PER_SIZE + PER_WIDTH * demand.widths.len() as f64), bytes: 16.0 * sizes }
}

/// In intervals of 512 bits.
pub fn constant_precise(demand: &Demand, servers: usize) -> Cost {
    Cost { nanos: (servers * demand.widths.len()) as f64 * 500.0, bytes: 200.0 * servers as f64 }
}

/// In the model's own number type.
pub fn constant_plain<T: Exact>(demand: &Demand<T>, servers: usize) -> Cost {
    Cost::time((servers * demand.widths.len()) as f64 * operation(&T::one()))
}

/// In integers, for weights that add up to `total`. The numbers have its bits for each server, and
/// the last sum has a gcd for each size up to the widest job.
pub fn constant_exact(demand: &Demand, servers: usize, total: &Natural) -> Cost {
    let sizes = servers as f64;
    let widest = demand.widest() as f64;
    let bits = sizes * (total - Natural::one()).significant_bits() as f64 + 64.0;
    let step = 20.0 + bits / 64.0 * (1.0 + total.significant_bits() as f64 / 64.0);
    let last_sum = widest * (step + gcd_nanos(bits + widest * sizes.log2()) / 4.0);
    Cost {
        nanos: sizes * (demand.widths.len() + 4) as f64 * step + last_sum,
        bytes: sizes * (32.0 + bits / 8.0),
    }
}

/// The queue as a quasi-birth-death process. Its boundary is eliminated about a level at a time.
pub fn waits(size: Size) -> Cost {
    let states = size.states as f64;
    let phases = size.phases as f64;
    Cost {
        nanos: states * (1e5 + 1.5 * phases * phases) + 12.0 * phases.powi(3),
        bytes: states * (4e3 + 30.0 * phases) + 320.0 * phases * phases,
    }
}
