//! The estimates of the sparse solves, in nanoseconds and bytes, fitted to a tandem of two queues.

use crate::limits::Cost;
use crate::number::cost::{gcd_nanos, product_nanos};

/// A product and a sum modulo a prime.
pub const MODULAR: f64 = 1.5;
/// The same in floats with an exponent of their own.
pub const WIDE: f64 = 5.0;
/// The same on a short integer of a residual, or a reduction modulo the prime.
const RESIDUAL: f64 = 30.0;

/// Ordering the vertices of a graph with this many edges.
pub fn ordering(edges: usize) -> Cost {
    Cost { nanos: 300.0 * edges as f64, bytes: 60.0 * edges as f64 }
}

/// An elimination that takes `products` operations, and fills `entries` on each side of the diagonal.
pub fn elimination(products: f64, entries: f64, operation: f64) -> Cost {
    Cost { nanos: products * operation + 40.0 * entries, bytes: 40.0 * entries }
}

/// Finding the digit after `digits` others, for `unknowns` unknowns. `long` is the number of words
/// in the entries that are too long for machine arithmetic.
pub fn digit(unknowns: usize, entries: usize, long: usize, digits: usize) -> Cost {
    let nanos = 2.0 * MODULAR * entries as f64 + RESIDUAL * (5 * unknowns + long) as f64;
    Cost { nanos, bytes: (40 * entries + 20 * unknowns * digits) as f64 }
}

/// Euclid's algorithm on `bits` bits, one quotient at a time.
pub fn reconstruction(bits: u64) -> Cost {
    let bits = bits as f64;
    Cost::time(0.6 * bits * (150.0 + bits / 40.0))
}

/// Assembling each unknown from its digits, clearing its denominator, and testing the equations.
pub fn assembly(unknowns: usize, bits: u64) -> Cost {
    Cost::time(unknowns as f64 * (1e3 + 6.0 * product_nanos(bits as f64)))
}

/// Bringing `count` fractions of `bits` bits to lowest terms.
pub fn fractions(count: usize, bits: u64) -> Cost {
    Cost::time(count as f64 * gcd_nanos(bits as f64))
}

/// Refining and verifying a solution in intervals, for this many rates.
pub fn verification(rates: usize, entries: usize) -> Cost {
    Cost {
        nanos: 8e3 * rates as f64 + 12.0 * WIDE * entries as f64,
        bytes: 400.0 * rates as f64 + 40.0 * entries as f64,
    }
}
