//! Expressions, polynomials and rational functions. Nothing here knows a queue.

pub mod expression;
pub mod polynomial;
pub mod symbolic;
