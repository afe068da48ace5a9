//! One statement a file. Each holds a chain or a definition against a formula, which it takes as an
//! argument, and returns a verdict with its scope.

pub mod balance;
pub mod capacity;
pub mod catalogue;
pub mod closed;
pub mod cluster;
pub mod deadline;
pub mod errata;
pub mod examples;
pub mod order_independent;
pub mod plain_race;
pub mod poisson_product;
pub mod prove;
pub mod random_assignment;
pub mod rank;
pub mod recursions;
pub mod reentry;
pub mod rigid;
pub mod sandwich;
pub mod sharing;
pub mod stability;
pub mod supernode;
pub mod verdict;
pub mod whittle;

pub use verdict::{Check, Verdict, Witness};

use crate::error::Result;
use crate::limits::Meter;
use crate::model::System;
use crate::solve::assumption::BALANCED_FAIRNESS;
use crate::solve::redundancy;

/// Certifies every theorem that applies, on the states with at most `jobs` transient jobs. With
/// no bound, one is chosen for about a second of work.
pub fn check(system: &System, jobs: Option<usize>, meter: &Meter) -> Result<Vec<Check>> {
    let (mut checks, describes) = match system {
        System::Cluster(model) => return cluster::check(model, jobs, meter),
        System::Sharing(model) => (sharing::check(model, jobs, meter)?, Some(BALANCED_FAIRNESS)),
        System::Redundancy(model) => {
            (sharing::check_redundancy(model, jobs, meter)?, redundancy::premises(model).describes)
        }
        System::Deadline(model) => (deadline::check(model, jobs, meter)?, None),
        System::Rigid(model) => (rigid::check(model, meter)?, None),
    };
    checks.iter_mut().for_each(|check| check.describes = describes);
    Ok(checks)
}
