//! One statement a file. Each holds a chain or a definition against a formula, which it takes as an
//! argument, and returns a verdict with its scope.

mod bound;
pub mod catalogue;
pub mod cluster;
pub mod counts;
pub mod deadline;
pub mod named;
pub mod names;
pub mod network;
pub mod rigid;
pub mod sharing;

use crate::error::{Error, Result};
use crate::limits::Meter;
use crate::model::{System, Template};
use crate::naming::{Control, Text};
use crate::solve::assumption::BALANCED_FAIRNESS;
use crate::solve::sharing::redundancy;
use crate::verdict::{Check, Verdict};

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
        System::Chain(chain) => (crate::prove::moments::check(chain, meter)?, None),
        System::Network(model) => (network::check(model, jobs, meter)?, None),
        System::Rigid(model) => {
            let mut checks = rigid::check(model, meter)?;
            checks.push(rigid::check_waits(model, meter)?);
            (checks, None)
        }
    };
    for check in &mut checks {
        check.describes = describes;
    }
    Ok(checks)
}

/// Certifies the equations of a `cluster` or a `deadline` network for all of its rates at once.
pub fn check_symbolic(
    template: &Template,
    jobs: Option<usize>,
    meter: &Meter,
) -> Result<Vec<Check>> {
    match template.system()? {
        System::Cluster(_) => cluster::symbolic::check(template, jobs, meter),
        System::Deadline(network) => {
            Ok(vec![deadline::every_state::check(&network, Rates::All, &proof_share(meter))])
        }
        other => {
            let cause =
                format!(" checks a cluster or a deadline network, not a `{}` model", other.kind());
            Err(Error::input(Text::from(Control::SymbolicCheck) + cause))
        }
    }
}

/// Which rates a proof covers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rates {
    /// Those of the model.
    Own,
    /// All that have the same graph.
    All,
}

/// The share of the time limit that a proof for every state may take, beside the other checks.
const PROOF_SHARE: f64 = 0.05;

fn proof_share(meter: &Meter) -> Meter {
    meter.within((PROOF_SHARE * meter.seconds_left() * 10.0).round() / 10.0)
}

/// The scope of a proof that was given up.
fn does_not_fit(error: &Error, meter: &Meter) -> String {
    let cause =
        format!("not proved within the limits: {error} (this proof may use a twentieth of ");
    meter.naming.write(&(Text::from(cause) + Control::TimeLimit + ")"))
}

/// Adds to a proof for every state the classes that it leaves out, as they never have a job.
fn say_which_have_no_jobs<'a>(check: &mut Check, classes: impl Iterator<Item = &'a str>) {
    let names: Vec<String> = classes.map(|name| format!("`{name}`")).collect();
    if check.verdict == Verdict::Holds && !names.is_empty() {
        let verb = if names.len() == 1 { "has" } else { "have" };
        check.qualify(format!("while {} {verb} no jobs", names.join(", ")));
    }
}
