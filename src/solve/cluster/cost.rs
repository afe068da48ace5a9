//! One estimate for each step of solving a cluster. The constants are nanoseconds and bytes, fitted
//! to the benchmarks.

use super::closed::{Group, populations};
use crate::limits::Cost;
use crate::model::Polymatroid;
use crate::number::cost::{gcd_nanos, operation, product_nanos};
use crate::number::{Exact, Positive, Rational, Tracked};
use crate::solve::sharing::cost::slack_nanos;

/// What the numbers of a closed recursion cost.
struct Numbers {
    /// A product by a small number, and a sum.
    step: f64,
    /// A product of two long numbers.
    product: f64,
    bytes: f64,
}

/// Both passes take a few steps for each class of each state. Beyond two queues, the convolutions
/// are quadratic in the number of population vectors.
fn closed<V: Positive>(group: &Group<V>, Numbers { step, product, bytes }: Numbers) -> Cost {
    let vectors = populations(&group.jobs);
    let queues = group.queues.len();
    let classes = group.queues.iter().map(|queue| queue.traffic.len()).max().unwrap_or(0) as f64;
    let convolutions = 1.5 * queues.saturating_sub(2) as f64 * vectors * vectors;
    Cost {
        nanos: group.states() * classes * (4.0 * step + product) + convolutions * (product + 5.0),
        bytes: (group.states() + 3.0 * vectors * queues as f64) * bytes,
    }
}

/// The closed recursion in plain doubles.
pub fn closed_doubles<V: Positive>(group: &Group<V>) -> Cost {
    closed(group, Numbers { step: 1.5, product: 1.0, bytes: 8.0 })
}

/// The same in floats with exponents of their own.
pub fn closed_float(group: &Group<Tracked>) -> Cost {
    closed(group, Numbers { step: 4.0, product: 4.0, bytes: size_of::<Tracked>() as f64 })
}

/// The same on integers of `bits` bits, with a few gcds for each class at the end.
pub fn closed_exact(group: &Group<Rational>, bits: f64) -> Cost {
    let classes: usize = group.queues.iter().map(|queue| queue.traffic.len()).sum();
    let numbers = Numbers {
        step: 40.0 + bits / 30.0,
        product: product_nanos(bits),
        bytes: 50.0 + bits / 4.0,
    };
    let passes = closed(group, numbers);
    Cost { nanos: passes.nanos + 6.0 * classes as f64 * gcd_nanos(2.0 * bits), ..passes }
}

/// The same in the model's own number type, where a weight has a factor for each job.
pub fn closed_plain<T: Exact>(group: &Group<T>) -> Cost {
    let longest = group.queues.iter().flat_map(|queue| &queue.slacks).map(Exact::bits).max();
    let bits = group.jobs.iter().sum::<usize>() as f64 * longest.unwrap_or(0) as f64;
    let step = operation(&T::one()).max(gcd_nanos(bits)) / 4.0;
    closed(group, Numbers { step, product: step, bytes: 1e3 })
}

/// The exact slacks of one queue, and the least that its `states` will take.
pub fn closed_slacks<T: Exact>(queue: &Polymatroid<T>, states: f64) -> Cost {
    Cost {
        nanos: queue.states() * slack_nanos(queue),
        bytes: 16.0 * states + 150.0 * queue.states(),
    }
}

/// Adding up the means of independent queues, whose denominators differ.
pub fn totals<V: Positive>(means: &[V]) -> Cost {
    Cost::time(8.0 * means.iter().map(operation).sum::<f64>())
}

/// Weighing `states` states of `jobs` jobs, with weights like this one, and adding up their flows.
pub fn listed<T: Exact>(states: usize, weight: &T, jobs: usize) -> Cost {
    Cost::time(6.0 * (states * jobs) as f64 * operation(weight))
}
