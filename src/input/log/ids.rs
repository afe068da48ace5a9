//! What a job's id says: whether the row is one of Slurm's steps, and which run it is.

use super::fields::is_missing;
use super::roles::{ByRole, Role};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::num::NonZeroU64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Id {
    /// A job in Slurm's form: `7`, `7_2` or `7+1`.
    Job,
    /// One of its steps for certain, such as `7.batch`.
    Step,
    /// `7.0`: a step in a log that has jobs in Slurm's form, and else a job's own id.
    Numbered,
    /// One that ends in the `+` by which `sacct` shows that it left something out.
    CutShort,
    /// Any other, such as `7.server`.
    Text,
}

impl Id {
    pub fn of(text: &str) -> Self {
        let (job, step) =
            text.split_once('.').map_or((text, None), |(job, step)| (job, Some(step)));
        let numbers = |text: &str| {
            text.starts_with(|c: char| c.is_ascii_digit())
                && text.bytes().all(|byte| byte.is_ascii_digit() || b"_+[]-,%".contains(&byte))
        };
        match step {
            _ if !numbers(job) => Self::Text,
            None if job.ends_with('+') => Self::CutShort,
            None => Self::Job,
            Some(step) if step.ends_with('+') => Self::Step,
            Some(step) if numbers(step) => Self::Numbered,
            Some(step) => match step.split('+').next() {
                Some("batch" | "extern" | "interactive" | "TBD") => Self::Step,
                _ => Self::Text,
            },
        }
    }
}

/// What tells a run from others with the same submit time, run time and width, if it has an id.
pub fn identity(cells: &ByRole<&str>) -> Option<NonZeroU64> {
    cells[Role::Id as usize].filter(|id| !is_missing(id))?;
    let mut hasher = DefaultHasher::new();
    [Role::Id, Role::Task, Role::Cluster, Role::Start]
        .map(|role| cells[role as usize])
        .hash(&mut hasher);
    NonZeroU64::new(hasher.finish())
}
