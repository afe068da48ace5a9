//! The number types, and the bounds on their errors.

mod arithmetic;
mod bound_guards;
mod dense;
pub mod enclosures;
mod expressions;
mod formulas;
mod polyhedra;
mod roundings;
mod signs;
mod sparse;
