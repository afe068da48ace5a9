//! Summing a chain's measure: whether it adds up to 1, where the chain is stable, and its means.
//!
//! | Part | Job | What rests on it |
//! | --- | --- | --- |
//! | `sums` | The proof. Its module comment gives the argument | Every `holds`, and every closed form |
//! | `subject`, `checks`, `theorem`, `judge`, `scope` | What is claimed, for which values, and how that is reported | That the measure is stationary, and that the scope says what was proved |
//! | `point`, `enclose` | The sums at one set of values | Every witness, each verdict of `check`, and the values of `solve` |
//! | `levels`, `tail` | Sums by the plain evaluator, and a bound on what they leave out | The values of `solve` that have no closed form |
//! | `infinite` | Recognising an infinite chain | Which method is used |
//! | `values`, `formulas`, `notation` | What `solve` gives for such a chain | Nothing more: each formula is proved as a claim |
//! | `samples`, `search` | The choice of points | Nothing: `point` evaluates each |
//! | `audit`, `plain` | A test of the proof at points that it had no say in | Nothing: it can only take a verdict away |
//! | `reason`, `witness` | Reasons and evidence, in words | Nothing |

mod audit;
mod checks;
mod enclose;
mod formulas;
mod infinite;
mod judge;
mod levels;
mod notation;
mod plain;
mod point;
mod reason;
mod samples;
mod scope;
mod search;
mod subject;
pub mod sums;
mod tail;
mod theorem;
mod values;
mod witness;

pub use checks::{Chain, check, check_names};
pub use formulas::solve_symbolic;
pub use infinite::{unbounded_coordinates, with_no_measure, with_unbounded};
pub use levels::{all_parameters, vectors_at};
pub use theorem::{STABILITY, stability_in_words};
pub use values::{require_finite, solve_for, stability, values_of_formulas};
