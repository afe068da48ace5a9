//! The command line.

mod bad_input;
mod limits;
mod output;
mod saved_files;
mod sweep;
