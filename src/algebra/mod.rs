//! Expressions, polynomials, rational functions and polyhedra. Nothing here knows a queue.

pub mod expression;
pub mod fraction;
pub mod fuel;
pub mod polyhedron;
pub mod polynomial;
pub mod powers;
pub mod sign;
pub mod symbolic;
