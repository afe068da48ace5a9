//! Checks the formulas of product-form queueing theory in exact arithmetic, and solves large models.
//!
//! Read a [`Model`] from the text of a model file, or build a cluster in code. Then
//! [solve](Model::solve) it, [check](Model::check) the theorems on it, [prove](Model::prove) its
//! claims, or test [a measure of your own](Model::check_measure).
//!
//! ```
//! use prodform::{ClassBuilder, Model, Options, Rational};
//!
//! let half = Rational::from_signeds(1, 2);
//! let model = Model::cluster()
//!     .server("left", 1)
//!     .server("right", 1)
//!     .server("shared", 1)
//!     .class("one", ClassBuilder::on(["left", "shared"]).arrival(half.clone()))
//!     .class("two", ClassBuilder::on(["right", "shared"]).arrival(half))
//!     .build()?;
//! let solution = model.solve(&Options::default())?;
//! assert_eq!(solution.member("one", "service_rate").unwrap().to_string(), "66/49");
//! # Ok::<(), prodform::Error>(())
//! ```
//!
//! | The command | The library |
//! | --- | --- |
//! | `check`, `check --symbolic` | [`Model::check`], [`Model::check_symbolic`] |
//! | `solve`, `--stability`, `--symbolic` | [`Model::solve`], [`Model::stability`], [`Model::solve_symbolic`] |
//! | `solve --states`, `--metric`, `--delays`, `--within` | [`Model::solve_states`], [`Options`] |
//! | `prove`, `--claim` | [`Model::prove`], [`Model::prove_claim`] |
//! | `simulate`, `sweep`, `export` | [`Model::simulate`], [`Model::sweep`], [`Model::export_prism`], [`Model::export_toml`], [`Model::export_coq`] |
//! | `trace`, `theorems`, `example` | [`trace`], [`catalogue`], [`Example`] |
//! | `--set`, `--encoding` | [`Model::parse_with`], [`decode`] |
//! | Its tables and `--json` | [`Report`] |
//!
//! Results list their [metrics](Solution::metrics), and implement `serde::Serialize`. Every public
//! type is `Send` and `Sync`, and another thread can watch or [cancel](Progress::cancel) long work.
//! Messages name the library's own settings, unless a front end gives them its [`Naming`].
//!
//! Everything documented here keeps working in later releases.

mod algebra;
#[warn(clippy::missing_errors_doc)]
mod api;
mod chain;
mod error;
mod input;
mod limits;
mod model;
mod naming;
mod number;
mod prove;
mod report;
mod simulate;
mod solve;
mod sweep;
mod theorems;
mod verdict;
mod words;

pub use algebra::expression::constant as number;
pub use api::{
    ClassBuilder, ClusterBuilder, Estimate, Example, Export, Formulas, Metric, Model, Options,
    Quantity, Report, Simulation, Solution, Sweep, Trace, Verdicts, catalogue,
    check_order_independent, decode, trace,
};
pub use error::{Error, ErrorKind, Result};
pub use input::log::{Columns, Dates, DecimalMark, Durations, LogOptions};
pub use limits::{Limits, Progress};
/// The exact numbers of the interface: malachite's rationals.
#[doc(no_inline)]
pub use malachite::Rational;
pub use model::Kind;
pub use naming::{Control, Naming};
pub use report::printable;
pub use simulate::{Assignment, JobId, Plan, Scheduler};
pub use solve::Arithmetic;
pub use sweep::SweepPlan;
pub use theorems::catalogue::Entry;
pub use verdict::{Check, Covers, FunctionValue, States, Verdict, Witness};

/// The crate's own tests and benchmarks reach its modules through here. It is no part of
/// the interface, and changes freely.
#[doc(hidden)]
pub mod __internal {
    macro_rules! expose {
        ($($module:ident),*) => {
            $(pub mod $module {
                pub use crate::$module::*;
            })*
        };
    }
    expose!(
        algebra, chain, input, limits, model, number, prove, report, simulate, solve, sweep,
        theorems, verdict, words
    );
}
