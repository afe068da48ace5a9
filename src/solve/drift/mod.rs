//! The stability and the means of an infinite chain, from its drift and with no measure.
//!
//! # What is proved
//!
//! A chain is *stable* if some finite set of states is reached in a finite mean time from every state
//! that the chain reaches. For an irreducible chain that is positive recurrence. [`Analysis`] says that
//! a chain is stable with finite moments of every order, or that it is not stable, or neither.
//! [`Means`] gives means that are those of every stationary law with finite moments.
//!
//! # The argument
//!
//! 1. Each unbounded coordinate has a *threshold*. A *cell* is a set of states in which each coordinate
//!    has one value, or is *large*: it takes every value from its threshold on. The thresholds are
//!    raised until each transition, in each cell, never happens or has a positive polynomial rate.
//!    The cells that are listed hold every state that is reached, and perhaps others.
//! 2. If one coordinate is ever large and the rates do not depend on it, the chain is a
//!    quasi-birth-death process. It is stable exactly if the level drifts down in each closed class of
//!    phases that it reaches (Neuts).
//! 3. Otherwise a function V is tried that is linear but for a constant in each part of the states.
//!    If its drift is below a negative share of the total rate, outside a finite set, the chain is
//!    stable (Foster). If its drift is not negative there, the chain is not.
//! 4. Under a stationary law with finite moments, the drift of any polynomial in any part of the states
//!    has the mean 0. These *drift equations* are linear in the moments of the cells, and may
//!    determine the mean that is asked for.
//!
//! The same code runs on numbers and on symbols. In symbols, each question about a sign is recorded as
//! a choice, so that a proof can take every answer in turn.
//!
//! # The files, in the order in which to read them
//!
//! | File | Its part of the argument |
//! | --- | --- |
//! | `stop` | The ways in which the work ends without a result |
//! | `polynomial`, `block`, `evaluate` | An expression as a polynomial on a block of states |
//! | `cells` | Step 1 |
//! | `process`, `neuts` | Step 2 |
//! | `elimination` | Linear equations, and when a pivot may be divided by |
//! | `growth`, `lyapunov` | Step 3 |
//! | `analysis` | Steps 1 to 3 in their order |
//! | `equations`, `means` | Step 4 |
//!
//! This folder has no floats, no random numbers and no wording. It is told which coordinates to treat
//! as unbounded. A wrong choice can make it give up, and cannot make it wrong.

mod analysis;
mod block;
mod cells;
mod elimination;
mod equations;
mod evaluate;
mod growth;
mod lyapunov;
mod means;
mod neuts;
mod polynomial;
mod process;
mod stop;

pub use analysis::{Analysis, Form, Stability};
pub use cells::{Cell, Cells};
pub use evaluate::OnBlock;
pub use means::{Means, Quantity};
pub use polynomial::Polynomial;
pub use process::Levels;
pub use stop::{Obstacle, Step, Stop};
