//! Whether standard output takes colour, and writing to it.

use anstream::{AutoStream, ColorChoice};
use std::io::{self, IsTerminal, Write};

/// Whether standard output takes colour. `NO_COLOR` forbids it, and `CLICOLOR_FORCE` asks for it.
pub fn is_wanted() -> bool {
    let stdout = io::stdout();
    // anstream takes any value for a yes, which would put escapes in a pipe.
    let is_declined = std::env::var_os("CLICOLOR_FORCE").is_some_and(|value| value == "0");
    if is_declined && !stdout.is_terminal() {
        return false;
    }
    AutoStream::choice(&stdout) != ColorChoice::Never
}

/// Writes a result. Colours are put in the terminal's own terms, and any other text goes unchanged.
pub fn print(text: &str, is_coloured: bool) -> io::Result<()> {
    let mut stdout: Box<dyn Write> = match is_coloured {
        true => Box::new(AutoStream::always(io::stdout())),
        false => Box::new(io::stdout()),
    };
    stdout.write_all(text.as_bytes())?;
    stdout.flush()
}
