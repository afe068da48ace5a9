//! Certifies product-form queueing theory in exact arithmetic, and computes with it at scale.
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
//! Everything documented here keeps working in later releases.

mod api;
mod chain;
#[cfg(feature = "cli")]
mod cli;
mod error;
mod input;
mod limits;
mod model;
mod number;
mod report;
mod simulate;
mod solve;
mod sweep;
mod theorems;

pub use api::{
    ClassBuilder, ClusterBuilder, Model, Options, Quantity, Solution, check_order_independent,
};
pub use error::{Error, ErrorKind, Result};
pub use limits::Limits;
/// The exact numbers of the interface: malachite's rationals.
#[doc(no_inline)]
pub use malachite::Rational;
pub use simulate::{Assignment, JobId, Scheduler};
pub use solve::Arithmetic;
pub use theorems::{Check, Verdict, Witness};

/// The crate's own binary, tests and benchmarks reach its modules through here. It is no part of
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
    expose!(chain, input, limits, model, number, report, simulate, solve, sweep, theorems);
    #[cfg(feature = "cli")]
    pub use crate::cli::main;
}
