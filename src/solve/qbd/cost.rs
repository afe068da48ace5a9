//! The estimates for a quasi-birth-death process, in nanoseconds and bytes, fitted to the benchmark.

use crate::limits::Cost;

/// The matrices of doubles that are held at once, where one of balls counts as three.
const MATRICES: f64 = 40.0;
/// A multiplication and an addition in a product of doubles, and in one of balls.
const DOUBLE: f64 = 0.05;
const BALL: f64 = 0.5;
/// A pass over one entry of a matrix.
const ENTRY: f64 = 3.0;
/// An operation on intervals, or the conversion of one to a ball.
pub const INTERVAL: f64 = 400.0;

fn of_products(size: usize, products: usize, each: f64) -> Cost {
    let entries = (size * size) as f64;
    let nanos = products as f64 * (1e3 + entries * (ENTRY + each * size as f64));
    Cost { nanos, bytes: 8.0 * MATRICES * entries }
}

/// Some products of square matrices of doubles. An inverse counts as two.
pub fn double_products(size: usize, products: usize) -> Cost {
    of_products(size, products, DOUBLE)
}

/// One inverse, with no other matrices of its size.
pub fn inverse(size: usize) -> Cost {
    Cost { bytes: 32.0 * (size * size) as f64, ..double_products(size, 2) }
}

/// Some products of square matrices of balls.
pub fn ball_products(size: usize, products: usize) -> Cost {
    of_products(size, products, BALL)
}

/// Some products of a vector of intervals with a matrix of balls.
pub fn vector_products(size: usize, products: usize) -> Cost {
    let size = size as f64;
    Cost::time(products as f64 * size * (10.0 * INTERVAL + 2.0 * BALL * size))
}
