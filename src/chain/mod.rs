//! Transition rules and state enumeration. Nothing here knows a product form.

pub mod clocks;
pub mod irreducible;
pub mod levels;
pub mod machine;
pub mod occupancy;
pub mod ordered;
pub mod qbd;
pub mod queue;
pub mod reach;
pub mod reachable;
pub mod rule;
pub mod saturated;
mod sources;
pub mod states;
pub mod stations;
pub mod vector;
pub mod waiting;
