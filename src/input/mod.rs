//! Model files and job logs, turned into model types.

pub mod bundled;
mod claims;
pub mod document;
mod jmva;
mod json;
mod kinds;
pub mod log;
mod parameters;
pub mod source;
mod syntax;
pub mod text;
mod toml;

pub use source::Source;
