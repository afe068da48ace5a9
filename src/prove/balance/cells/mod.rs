//! The proof that a measure satisfies a balance equation in every state of a chain.
//!
//! # What is proved
//!
//! Take any values of the parameters that the [`Setting`] allows and that meet its assumptions, at
//! which no rate and no weight is negative or undefined. Then in every state x,
//!
//! ```text
//! π(x) · Σ rate of t at x, over the transitions t out
//!     =  Σ π(x − change of t) · rate of t at (x − change of t), over the transitions t in.
//! ```
//!
//! A transition counts only where its `when` holds and both of its ends are states.
//!
//! # The argument
//!
//! 1. A *point* is a state together with values of the parameters. A *cell* is a set of points, and
//!    the first cell holds them all.
//! 2. The flows are evaluated in symbols, for all the points of a cell at once. When the evaluation
//!    meets a condition that is true at some of them and false at others, the cell is split. It goes
//!    on as one part, and the other parts wait their turn. So the cells always cover every point.
//! 3. What is not a rational function, such as f(x), aˣ or a product over a range, becomes a symbol
//!    of its own: an *atom*. Two values share an atom only if they are equal at every point.
//! 4. In a cell, each flow is then one rational function of the symbols. If the flows cancel as
//!    functions, they cancel whatever values the symbols take, and so at every point of the cell.
//! 5. Once every cell is closed, the balance holds at every point.
//!
//! Two kinds of imprecision are allowed, since they can lose a proof and cannot give a false one. A
//! cell may be taken for larger than it is, and atoms that are related may be taken for independent.
//!
//! # The files, in the order in which to read them
//!
//! | File | Its part of the argument |
//! | --- | --- |
//! | `setting` | The parameters that vary, and the symbols that stand for them |
//! | `stop` | The ways in which an evaluation ends without a value |
//! | `cell`, `signs` | Steps 1 and 2: a cell, and how a question splits it |
//! | `value`, `pass`, `evaluate` | Step 2: an expression in symbols |
//! | `atoms`, `shape`, `range`, `power` | Step 3: sums, products and powers as atoms |
//! | `flows` | Step 4: the balance equation in one cell |
//! | `cover` | Step 5: the loop over the cells, which alone can make a [`BalanceProof`] |
//! | `properties`, `terms` | The same argument for validity. A balance does not rest on these |
//!
//! This folder has no floats, no random numbers and no wording. The search reaches it only as a
//! [`Guide`], which can look at a cell and cannot close one.

mod atoms;
mod cell;
mod cover;
mod evaluate;
mod flows;
mod pass;
mod power;
mod properties;
mod range;
mod setting;
mod shape;
mod signs;
mod stop;
mod terms;
mod value;

pub use atoms::{Atom, Entry};
pub use cell::{Cell, SignCondition};
pub use cover::{Advice, BalanceProof, Covering, Guide, Unfinished, cover_balance, cover_property};
pub use flows::Closed;
pub use properties::Property;
pub use setting::{Poly, RationalFunction, Role, Setting};
pub use stop::Obstacle;
