//! What arithmetic costs, in nanoseconds of a nominal core. Every other estimate builds on these.
//!
//! The constants were fitted to malachite on one core of the benchmarks' machine.

use super::{Form, Positive};
use crate::limits::Cost;

/// An operation on doubles, with its share of loads and stores.
pub const DOUBLE: f64 = 10.0;
/// An operation on rational functions of a few terms. Larger ones pay for their terms as they go.
pub const FUNCTION: f64 = 5_000.0;
/// An operation on intervals, before its one nanosecond for each bit.
const INTERVAL: f64 = 200.0;

/// A product of two integers of `bits` bits: Toom's power of the limbs, and linear for long ones.
pub fn product_nanos(bits: f64) -> f64 {
    20.0 + 2.0 * (bits / 64.0).powf(1.6).min(bits * 2.0)
}

/// An operation on rationals of `bits` bits. Its gcd is linear in short numbers, and about eight
/// products for long ones.
pub fn gcd_nanos(bits: f64) -> f64 {
    100.0 + 3.0 * bits + 8.0 * product_nanos(bits)
}

/// An operation on numbers like this one.
pub fn operation<T: Positive>(number: &T) -> f64 {
    match number.form() {
        Form::Double => DOUBLE,
        Form::Interval { bits } => INTERVAL + bits as f64,
        Form::Fraction { bits } => gcd_nanos(bits as f64 / 2.0),
        Form::Function => FUNCTION,
    }
}

/// An operation on the dearest of these numbers.
pub fn dearest<'a, T: Positive + 'a>(numbers: impl IntoIterator<Item = &'a T>) -> f64 {
    numbers.into_iter().map(operation).fold(0.0, f64::max)
}

/// Eliminating one vertex: a product and a sum for each of its `updates`, on numbers like the
/// pivot, with `entries` stored so far in hash maps.
pub fn elimination_step<T: Positive>(pivot: &T, updates: usize, entries: usize) -> Cost {
    let operation = operation(pivot);
    Cost {
        nanos: 2.0 * operation * updates as f64,
        bytes: entries as f64 * (64.0 + operation / 16.0),
    }
}
