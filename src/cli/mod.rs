//! The command: arguments, progress, output and exit codes.

mod arguments;
mod backstop;
mod colour;
mod commands;
mod failure;
mod files;
mod flags;
mod help;
mod terminal;

use arguments::Arguments;
use clap::Parser;
use commands::Context;
use failure::Failure;
use prodform::{ErrorKind, Options, printable};
use std::io::{self, Write};
use std::process::ExitCode;

/// How a run ends.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Exit {
    Answered = 0,
    Refuted = 1,
    BadInput = 2,
    Undecided = 3,
}

/// Runs the command that the process was given.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let mut options = Options::default();
    options.limits = arguments.limits();
    options.naming = flags::FLAGS;
    let mut context = Context::new(options.clone(), arguments.json);
    let run = || terminal::with_progress(&options.progress, || context.run(&arguments.command));
    let result = backstop::guarded(&options.limits, run)
        .and_then(|delivery| files::commit(&delivery.files).map(|()| delivery));
    // Nothing can be done about a failure to write to standard error.
    let complain = |text: String| {
        io::stderr().write_all(text.as_bytes()).ok();
    };
    let exit = match result {
        Ok(delivery) => {
            let written = colour::print(&delivery.output, delivery.is_coloured);
            for note in &delivery.notes {
                complain(format!("note: {}\n", printable(note)));
            }
            match written {
                Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                    complain(format!("error: cannot write the result: {error}\n"));
                    Exit::BadInput
                }
                _ => delivery.exit,
            }
        }
        Err(error) => {
            complain(terminal::diagnostic(&error, context.input.as_deref(), &context.text));
            match error {
                Failure::Refused(error) if error.kind() == ErrorKind::Limit => Exit::Undecided,
                Failure::Refused(error) if error.kind() == ErrorKind::Refuted => Exit::Refuted,
                _ => Exit::BadInput,
            }
        }
    };
    ExitCode::from(exit as u8)
}
