//! The public face of the library: a model, and what can be asked of it.

mod builder;
mod solution;

pub use builder::{ClassBuilder, ClusterBuilder};
pub use solution::{Quantity, Solution};

use crate::chain::queue::Job;
use crate::error::{Error, Result};
use crate::input::Source;
use crate::limits::{Limits, Meter};
use crate::model::System;
use crate::number::Rational;
use crate::solve::{Arithmetic, solve};
use crate::theorems::{self, Check};

/// How to solve or check. Start from `Options::default()` and set what you need.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The arithmetic of [`Model::solve`].
    pub arithmetic: Arithmetic,
    /// The most transient jobs in a checked state. `None` picks about a second's worth.
    pub jobs: Option<usize>,
    /// What is refused as too large.
    pub limits: Limits,
}

impl Options {
    fn meter(&self) -> Meter {
        Meter::new(self.limits.clone())
    }
}

/// A valid model of any kind.
#[derive(Clone, Debug)]
pub struct Model {
    source: Source,
    system: System,
}

fn classes(state: &[Job]) -> Vec<usize> {
    state.iter().map(|&job| job as usize).collect()
}

impl Model {
    fn new(source: Source) -> Result<Self> {
        Ok(Self { system: source.system()?, source })
    }

    /// Reads the text of a model file, in TOML or JSON.
    pub fn parse(text: &str) -> Result<Self> {
        Self::new(Source::parse(text)?)
    }

    /// Starts a `cluster` model.
    pub fn cluster() -> ClusterBuilder {
        ClusterBuilder::new()
    }

    /// The same model with one of its `[parameters]` redefined as a number or an expression.
    pub fn with_parameter(&self, name: &str, definition: &str) -> Result<Self> {
        let mut source = self.source.clone();
        source.set(name, definition)?;
        Self::new(source)
    }

    /// Its `kind`, as in a model file.
    pub fn kind(&self) -> &str {
        self.system.kind()
    }

    /// Decides stability and computes the metrics.
    pub fn solve(&self, options: &Options) -> Result<Solution> {
        solve(&self.system, options.arithmetic, &options.meter()).map(Solution::new)
    }

    /// Certifies every theorem that applies to the model.
    pub fn check(&self, options: &Options) -> Result<Vec<Check>> {
        theorems::check(&self.system, options.jobs, &options.meter())
    }

    /// Decides the model's `[claims]` for all values of its parameters.
    pub fn prove(&self, options: &Options) -> Result<Vec<Check>> {
        let meter = options.meter();
        theorems::prove::prove(&self.source.clone().metered(&meter), &meter)
    }

    /// Tests whether `weight` is a stationary measure of a cluster under FCFS.
    ///
    /// `weight` is given the classes of all jobs present, oldest first, numbered from 0 in the
    /// model's order. Each queue's sizes must be exponential with one mean.
    pub fn check_measure(
        &self,
        weight: impl Fn(&[usize]) -> Rational + Sync,
        options: &Options,
    ) -> Result<Check> {
        match &self.system {
            System::Cluster(cluster) if cluster.has_common_sizes() => {
                theorems::cluster::check_measure(
                    cluster,
                    |state| weight(&classes(state)),
                    options.jobs,
                    &options.meter(),
                )
            }
            _ => Err(Error::input(
                "a measure is checked on a cluster whose sizes are exponential, with \
                    one mean in each queue",
            )),
        }
    }
}

/// Certifies an order-independent queue: its axioms, quasi-reversibility and the product form.
///
/// Class i arrives at rate `arrivals[i]`. `total_rate` is given the classes of the jobs present,
/// oldest first, and a job is served at the rate that it adds to those before it.
///
/// ```
/// use prodform::{Options, Rational, Verdict, check_order_independent};
///
/// let mut options = Options::default();
/// options.jobs = Some(4);
/// let two_servers = |jobs: &[usize]| Rational::from(jobs.len().min(2));
/// let checks = check_order_independent(&[Rational::from(1)], two_servers, &options)?;
/// assert!(checks.iter().all(|check| check.verdict != Verdict::Refuted));
/// # Ok::<(), prodform::Error>(())
/// ```
pub fn check_order_independent(
    arrivals: &[Rational],
    total_rate: impl Fn(&[usize]) -> Rational + Send + Sync,
    options: &Options,
) -> Result<Vec<Check>> {
    theorems::order_independent::check(
        arrivals,
        |state| total_rate(&classes(state)),
        options.jobs,
        &options.meter(),
    )
}
