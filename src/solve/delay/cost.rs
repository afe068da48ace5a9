//! One estimate for each step of the law of the delay, in nanoseconds and bytes.

use crate::limits::Cost;
use crate::number::cost::{gcd_nanos, product_nanos};

/// The pairs of a set and one of its classes.
fn pairs(classes: usize) -> f64 {
    classes as f64 * 2f64.powi(classes as i32 - 1)
}

/// The exact ranks, slacks and gains, and some passes on them, where an operation takes `operation`.
pub fn tables(classes: usize, operation: f64) -> Cost {
    Cost {
        nanos: 12.0 * pairs(classes) * operation,
        bytes: pairs(classes) * (130.0 + operation / 4.0),
    }
}

/// The moments in integers, where one pass has `bits` bits.
pub fn moments(classes: usize, bits: f64) -> Cost {
    let pair = 4.0 * (40.0 + bits / 25.0) + 5.0 * product_nanos(bits);
    Cost {
        nanos: pairs(classes) * pair + 4.0 * classes as f64 * gcd_nanos(4.0 * bits),
        bytes: 2f64.powi(classes as i32) * (200.0 + bits) + 130.0 * pairs(classes),
    }
}

/// The transforms at some nodes, and the bisections on them.
pub fn transforms(classes: usize, nodes: usize) -> Cost {
    let bisections = 1e5 * classes as f64;
    Cost {
        nanos: nodes as f64 * (6.0 * pairs(classes) + bisections + 5e3),
        bytes: 130.0 * pairs(classes) + 250.0 * 2f64.powi(classes as i32),
    }
}
