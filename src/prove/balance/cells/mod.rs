//! The proof of a balance.

pub mod atoms;
pub mod cell;
pub mod cover;
pub mod equations;
pub mod evaluate;
pub mod power;
pub mod range;
pub mod setting;
pub mod shape;
pub mod terms;
pub mod value;
