//! One statement a file. Each holds a chain or a definition against a formula, which it takes as an
//! argument, and returns a verdict with its scope.

mod bound;
pub mod catalogue;
pub mod cluster;
pub mod deadline;
pub mod named;
pub mod names;
pub mod rigid;
pub mod sharing;

use crate::error::Result;
use crate::limits::Meter;
use crate::model::System;
use crate::solve::assumption::BALANCED_FAIRNESS;
use crate::solve::sharing::redundancy;
use crate::verdict::Check;

/// Certifies every theorem that applies, on the states with at most `jobs` transient jobs. With
/// no bound, one is chosen for about a second of work.
pub fn check(system: &System, jobs: Option<usize>, meter: &Meter) -> Result<Vec<Check>> {
    let (mut checks, describes) = match system {
        System::Cluster(model) => return cluster::check(model, jobs, meter),
        System::Sharing(model) => (sharing::check(model, jobs, meter)?, Some(BALANCED_FAIRNESS)),
        System::Redundancy(model) => {
            (sharing::redundancy::check(model, jobs, meter)?, redundancy::premises(model).describes)
        }
        System::Deadline(model) => (deadline::check(model, jobs, meter)?, None),
        System::Chain(chain) => (crate::prove::measure::check(chain, meter)?, None),
        System::Rigid(model) => (rigid::check(model, meter)?, None),
    };
    checks.iter_mut().for_each(|check| check.describes = describes);
    Ok(checks)
}
