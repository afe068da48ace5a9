//! What goes to standard error: progress, and errors with their place in the file.

use super::failure::Failure;
use indicatif::{ProgressBar, ProgressStyle};
use miette::{
    GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteDiagnostic, NamedSource, Report,
};
use prodform::{Progress, printable};
use std::io::IsTerminal;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

/// Lines longer than this are not quoted in an error.
const LONGEST_LINE: usize = 400;

/// Runs `work`, showing its progress if it takes a while and standard error is a terminal.
pub fn with_progress<R>(progress: &Progress, work: impl FnOnce() -> R) -> R {
    if !std::io::stderr().is_terminal() {
        return work();
    }
    let (finished, waiting) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let mut bar = None;
            let mut pause = Duration::from_millis(700);
            while waiting.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
                pause = Duration::from_millis(100);
                let fraction = progress.fraction();
                let bar: &ProgressBar = bar.get_or_insert_with(ProgressBar::no_length);
                let template = if fraction.is_some() {
                    "{elapsed:>4} {msg} {wide_bar} {percent:>3}%"
                } else {
                    "{elapsed:>4} {msg}"
                };
                bar.set_style(
                    ProgressStyle::with_template(template)
                        .unwrap_or_else(|_| ProgressStyle::default_bar()),
                );
                bar.set_message(progress.stage());
                bar.set_length(1000);
                bar.set_position((1000.0 * fraction.unwrap_or(0.0)) as u64);
            }
            bar.inspect(ProgressBar::finish_and_clear);
        });
        let result = work();
        drop(finished);
        result
    })
}

/// An error as the user sees it. `name` is the input's, and `text` its content if it is a model.
pub fn diagnostic(failure: &Failure, name: Option<&str>, text: &str) -> String {
    let (error, help, line, span) = match failure {
        Failure::Refused(error) => (error.to_string(), error.help(), error.line(), error.span()),
        Failure::Usage { message, help } => (message.clone(), *help, None, None),
    };
    let name = name.map(printable);
    let message =
        name.iter().map(|name| format!("{name}: ")).collect::<String>() + &printable(&error);
    let mut diagnostic = MietteDiagnostic::new(message);
    diagnostic.help = help.map(printable);
    let mut quoted = text.lines().skip(line.unwrap_or(0).saturating_sub(2)).take(3);
    if let Some(span) = span.filter(|span| span.end > 0)
        && quoted.all(|line| line.len() <= LONGEST_LINE)
    {
        let start = text.floor_char_boundary(span.start);
        let end = text[start..].find(['\r', '\n']).map_or(text.len(), |length| start + length);
        diagnostic.labels = Some(vec![LabeledSpan::underline(
            start..text.floor_char_boundary(span.end).clamp(start, end),
        )]);
    }
    // Control characters become as many question marks as they have bytes, which keeps the span.
    let shown = |c: char| {
        if c.is_control() && !"\n\r\t".contains(c) {
            "?".repeat(c.len_utf8())
        } else {
            c.to_string()
        }
    };
    let source: String =
        if diagnostic.labels.is_some() { text.chars().map(shown).collect() } else { String::new() };
    let report = Report::new(diagnostic)
        .with_source_code(NamedSource::new(name.unwrap_or_default(), source));
    let coloured = std::io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none();
    let mut theme =
        if coloured { GraphicalTheme::unicode() } else { GraphicalTheme::unicode_nocolor() };
    theme.characters.error = "error:".into();
    let mut rendered = String::new();
    let handler =
        GraphicalReportHandler::new_themed(theme).with_wrap_lines(false).with_context_lines(1);
    handler
        .render_report(&mut rendered, report.as_ref())
        .map_or_else(|_| format!("error: {error}\n"), |()| rendered.trim_start().to_owned())
}
