//! The one test binary: the theorems on named, exhaustive and random instances, each check against
//! wrong formulas, the kernels against the printed recursions, and the command line.

#[macro_use]
mod support;

mod api;
mod cancelling;
mod cluster;
mod command;
mod coq;
mod covers;
mod deadline;
mod documentation;
mod finite;
mod layers;
mod library;
mod metering;
mod network;
mod number;
mod prove;
mod rigid;
mod sharing;
mod simulation;
mod strategies;
mod sums;
mod unbounded;
