//! Summing a chain's measure.

pub mod sums;
