//! Rationals, enclosures, expressions and linear solves.

mod decimal;
pub mod expression;
pub mod graph;
pub mod interval;
pub mod linear;
pub mod literal;
pub mod polynomial;
pub mod real;
pub mod scalar;
mod sums;
pub mod symbolic;
pub mod tracked;
pub mod verified;

pub use malachite::{Natural, Rational};
pub use real::Real;
pub use scalar::{Exact, Field, Positive, ratio};
pub use sums::{PairwiseSum, product, sum};
pub use tracked::Tracked;
