//! The settings of a request.

use crate::limits::{Limits, Meter, Progress};
use crate::solve::Arithmetic;

/// How to solve or check. Start from `Options::default()` and set what you need.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The arithmetic of [`Model::solve`](crate::Model::solve), of a sweep and of a trace.
    pub arithmetic: Arithmetic,
    /// The most transient jobs in a checked or exported state. `None` picks about a second's worth
    /// for a check, and 5 for an export.
    pub jobs: Option<usize>,
    /// What is refused as too large. Each call has the whole of these limits.
    pub limits: Limits,
    /// Where a call reports how far it is.
    pub progress: Progress,
}

impl Options {
    pub(super) fn meter(&self) -> Meter {
        Meter::new(self.limits.clone(), self.progress.clone())
    }
}
