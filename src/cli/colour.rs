//! Colour for verdicts on a terminal.

use std::io::IsTerminal;

/// Each verdict's code in ANSI's escapes: green, bold red and yellow.
const CODES: [(&str, &str); 3] = [("holds", "32"), ("refuted", "1;31"), ("undecided", "33")];

/// Whether standard output takes colour. `NO_COLOR` forbids it, and `CLICOLOR_FORCE` asks for it.
pub fn is_wanted() -> bool {
    let value = |name| std::env::var_os(name).filter(|value| !value.is_empty());
    let is_able =
        std::io::stdout().is_terminal() && value("TERM").is_none_or(|term| term != "dumb");
    value("NO_COLOR").is_none() && (is_able || value("CLICOLOR_FORCE").is_some_and(|on| on != "0"))
}

/// The text of `check` or `prove`, with its conclusion in bold and its column of verdicts in colour.
pub fn verdicts(text: &str) -> String {
    let (conclusion, rest) = text.split_once('\n').unwrap_or((text, ""));
    let painted = CODES.iter().fold(rest.to_owned(), |text, (word, code)| {
        text.replace(&format!("  {word}  "), &format!("  \u{1b}[{code}m{word}\u{1b}[0m  "))
    });
    format!("\u{1b}[1m{conclusion}\u{1b}[0m\n{painted}")
}
