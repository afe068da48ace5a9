//! Model files and job logs, turned into model types.

pub mod bundled;
mod cluster;
mod deadline;
pub mod document;
mod jmva;
mod json;
mod kinds;
mod law;
pub mod log;
mod network;
pub mod parameters;
mod reader;
mod rigid;
mod sharing;
pub mod source;
mod syntax;
pub mod text;
mod toml;
mod vector;

pub use source::Source;
