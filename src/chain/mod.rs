//! Transition rules and state enumeration. Nothing here knows a product form.

pub mod clocks;
pub mod irreducible;
pub mod occupancy;
pub mod qbd;
pub mod queue;
pub mod reachable;
pub mod saturated;
pub mod states;
pub mod vector;
