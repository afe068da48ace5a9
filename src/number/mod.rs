//! Rationals, enclosures, tracked floats and linear solves.

pub mod cost;
mod decimal;
pub mod dense;
pub mod graph;
pub mod interval;
pub mod lanes;
pub mod linear;
pub mod literal;
pub mod primes;
pub mod real;
pub mod scalar;
mod signs;
pub mod span;
pub mod sparse;
mod sums;
pub mod tracked;
pub mod verified;

pub use malachite::{Natural, Rational};
pub use real::Real;
pub use scalar::{Concrete, Exact, Field, Form, Positive, ratio};
pub use signs::Signs;
pub use sums::{PairwiseSum, dot, product, sum};
pub use tracked::Tracked;
