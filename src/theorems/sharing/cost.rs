//! The estimates for checking a polymatroid whose classes are written out, in nanoseconds and bytes.

use crate::chain::states::aggregate_states;
use crate::limits::Cost;
use crate::model::Polymatroid;
use crate::number::Exact;
use crate::number::cost::{dearest, gcd_nanos};
use crate::theorems::bound::Size;
use itertools::Itertools;

/// The operations on a state for each of its classes, over all the checks.
const PER_CLASS: f64 = 20.0;

/// One operation on the system's own numbers.
pub fn operation<T: Exact>(system: &Polymatroid<T>) -> f64 {
    dearest(system.traffic.iter().chain([&system.rank_of(&system.counts)]))
}

/// The checks on the aggregate states with at most `jobs` jobs. Two of them try every subset of the
/// active classes, and a weight has a factor for each job.
pub fn states<T: Exact>(system: &Polymatroid<T>, jobs: usize) -> Size {
    let classes = system.counts.len();
    let states = aggregate_states(classes, jobs);
    let operation = operation(system) * (1.0 + jobs as f64 / 2.0);
    let operations = 4.0 * 2f64.powi(classes.min(jobs) as i32) + PER_CLASS * classes as f64;
    Size {
        states,
        cost: Cost { nanos: states * operation * operations, bytes: states * (500.0 + operation) },
    }
}

/// Summing the measure over the states with at most `jobs` jobs.
pub fn state_sums<T: Exact>(system: &Polymatroid<T>, jobs: usize) -> Cost {
    let states = aggregate_states(system.counts.len(), jobs);
    Cost::time(states * PER_CLASS * operation(system) * jobs as f64 / 2.0)
}

/// The subset recursion as printed, `times` over. A denominator has the digits of every distinct
/// slack.
pub fn printed_recursion<T: Exact>(system: &Polymatroid<T>, times: f64) -> Cost {
    let slacks = system.vectors().map(|a| system.slack(&a)).unique();
    let bits = slacks.map(|slack| slack.bits() as f64).sum::<f64>();
    let classes = system.counts.len() as f64;
    let sets = system.states();
    let operations = times * sets * classes * (classes + 4.0) / 4.0;
    Cost { nanos: operations * gcd_nanos(bits / 4.0), bytes: sets * bits }
}
