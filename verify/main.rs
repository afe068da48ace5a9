//! The one test binary: the theorems on named, exhaustive and random instances, each check against
//! wrong formulas, the kernels against the printed recursions, and the command line.

#[macro_use]
mod support;

mod api;
mod arithmetic;
mod bad_input;
mod command;
mod deadline_routing;
mod documentation;
mod enclosures;
mod limits;
mod logs;
mod networks;
mod networks_refuted;
mod poly_symmetry;
mod prove;
mod prove_boundary;
mod rigid_jobs;
mod roundings;
mod saved_files;
mod scheduler;
mod scopes;
mod simulation;
mod strategies;
mod sweep;
