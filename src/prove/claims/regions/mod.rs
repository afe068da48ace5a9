//! The proof of a claim for all values of the parameters.
//!
//! # What is proved
//!
//! Take any values of the free parameters at which the model is valid and stable, the assumptions
//! hold, and every term of the claim is defined. Unless the proof lists them as [`Excluded`], the two
//! sides of the claim stand there in the claimed relation.
//!
//! # The argument
//!
//! 1. The parameters are sorted. One that is used as a count keeps its value, one that an equation
//!    determines is *tied* to the others, and the rest are free.
//! 2. The model is built and solved by the same code as at one point, with a symbol for each free
//!    parameter. Each metric, and so each side of the claim, comes out as a rational function.
//! 3. That run cannot look at a value. An inequality that a valid and stable model needs is recorded
//!    as a *fact*. At a `min`, a `max` or a condition, the run goes one way and records that *choice*
//!    as a fact too. The points at which all the facts of a run hold are its *region*.
//! 4. Every other way in which each choice could have gone is run in turn. So each valid and stable
//!    point lies in the region of some run, and the functions of that run are the model's there.
//! 5. In each region, the difference of the two sides is shown to have the claimed sign.
//!
//! A region may be taken for larger than it is, which can lose a proof and cannot give a false one.
//! Step 2 takes a rate or a probability that varies to be positive. `boundary` says where that
//! matters, and those values are either proved as regions of their own or excluded.
//!
//! # The files, in the order in which to read them
//!
//! | File | Its part of the argument |
//! | --- | --- |
//! | `obstacle` | The ways in which the proof can give up |
//! | `symbols`, `variables`, `ties` | Step 1 |
//! | `functions`, `boundary`, `sides` | Steps 2 and 3, with `algebra::symbolic` for the record |
//! | `branches`, `walk` | Steps 4 and 5, with `algebra::sign` for the signs |
//! | `proof` | What the walk has shown |
//! | `stability` | Steps 1 to 4 for a chain's condition for stability, in place of a claim |
//!
//! This folder has no floats, no random numbers and no wording. It is given one valid point, which
//! only suggests the first way to go at each choice. The search reaches it only as a [`Scout`],
//! which can make it give up a region and cannot make it accept one.

mod boundary;
mod branches;
mod functions;
mod obstacle;
mod proof;
mod sides;
mod stability;
mod symbols;
mod ties;
mod variables;
mod walk;

pub use boundary::{Boundary, Needed};
pub use functions::{Functions, boundary_around};
pub use obstacle::Obstacle;
pub use proof::{Excluded, Part, RegionProof, Unproved};
pub use stability::{Examined, StabilityProof, examine_stability};
pub use symbols::require_general;
pub use variables::{Tied, Variables};
pub use walk::{Regions, Scout};
