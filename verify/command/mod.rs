//! The command line.

mod bad_input;
mod layout;
mod limits;
mod output;
mod saved_files;
mod sweep;
