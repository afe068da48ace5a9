//! The proof of statements about the sum of a chain's measure over all its states.
//!
//! # What is proved
//!
//! Take any values of the parameters that the [`Setting`] allows and that meet its assumptions, at
//! which no rate is negative, every term is defined, and the measure has one sign and is not 0 in
//! every state. Then a [`Goal`] holds: the measure has a finite sum exactly where a condition says so,
//! or a claim about its means is true wherever that sum is finite. That the measure is stationary is
//! a goal of its own, which is used only where the proof by cells cannot show it.
//!
//! # The argument
//!
//! 1. A *case* is a set of values of the parameters, and the first case holds them all. When the
//!    evaluation meets a question that the case does not settle, the case is split. That includes
//!    whether a divisor or a base is 0, and whether a ratio is 1. So no step rests on continuity.
//! 2. Each coordinate runs over a *span*, whose ends are linear in the earlier coordinates and the
//!    whole parameters. A condition on the state cuts spans in the same way. No span is ever empty.
//! 3. Within such spans, the measure times a function of the state is a sum of *hypergeometric*
//!    terms: rational functions times powers and values of Γ.
//! 4. The last coordinate is summed out, then the one before it, and so on. An infinite span is
//!    first tested for convergence. Each sum telescopes, but for a few basic sums.
//! 5. What is then not a rational function of the parameters, such as ρᴷ, exp(a) or Erlang's sum, is
//!    a symbol of its own: an *atom*. An identity in the symbols holds whatever values they take.
//!
//! Two kinds of imprecision are allowed, since they can lose a proof and cannot give a false one. A
//! case may be taken for larger than it is, and atoms that are related may be taken for independent.
//!
//! # The files, in the order in which to read them
//!
//! | File | Its part of the argument |
//! | --- | --- |
//! | `setting`, `stop` | The symbols, and the ways in which an evaluation ends without a value |
//! | `algebra` | Arithmetic on rational functions |
//! | `span`, `atoms`, `case`, `form`, `pass` | What a span, an atom, a case and a term are |
//! | `cuts`, `signs` | Steps 1 and 2: how a question cuts a span or splits a case |
//! | `terms`, `powers`, `products`, `exponentials`, `evaluate` | Steps 3 and 5: an expression as terms |
//! | `series`, `convergence`, `telescope`, `basic`, `named` | Step 4: the sum over one span |
//! | `states`, `rates` | Step 4 for all the coordinates, and the values at which the rates are valid |
//! | `derivative`, `flows`, `goals` | The statements, in one case |
//! | `cover` | The loop over the cases, which alone can make a [`SumProof`] |
//! | `remote` | The same tools for a chain's remote states: that it is infinite, and that it drifts back |
//!
//! This folder has no floats, no random numbers and no wording, and no search can reach it.

mod algebra;
mod atoms;
mod basic;
mod case;
mod convergence;
mod cover;
mod cuts;
mod derivative;
mod evaluate;
mod exponentials;
mod flows;
mod form;
mod goals;
mod named;
mod pass;
mod powers;
mod products;
mod rates;
mod remote;
mod series;
mod setting;
mod signs;
mod span;
mod states;
mod stop;
mod telescope;
mod terms;

pub use atoms::{Atom, Ratio};
pub use case::Case;
pub use cover::{Covering, Settled, SumProof, cover};
pub use goals::{Exclusion, Goal, Missing, Outcome, Record, Total};
pub use pass::Metric;
pub use remote::{Pump, Remote, can_repeat};
pub use setting::{Freedom, Role, Setting};
pub use span::Span;
pub use stop::{Cause, Divergence, Obstacle};
