//! The one error type.

use crate::naming::{Naming, Text};
use std::fmt::{self, Display};
use std::ops::Range;

/// The result of anything in this crate that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a request got no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input or the request is wrong.
    Input,
    /// The input is valid, but past a stated limit.
    Limit,
    /// The caller stopped the work, with [`Progress::cancel`](crate::Progress::cancel).
    Cancelled,
    /// The request needs a statement to be true, and it is refuted. Only
    /// [`Model::export_coq`](crate::Model::export_coq) gives this.
    Refuted,
}

/// A refusal, with its cause and, where there is one, its place in the input.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    kind: ErrorKind,
    message: Text,
    help: Option<Text>,
    /// The help in the library's own names.
    written_help: Option<String>,
    /// The keys that lead to the offending value. The reader turns them into a span.
    path: Vec<String>,
    span: Option<Range<usize>>,
    line: Option<usize>,
    /// See [`Error::throughout`].
    is_throughout: bool,
}

impl Display for Details {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(line) = self.line {
            write!(f, "line {line}: ")?;
        }
        f.write_str(&Naming::default().write(&self.message))
    }
}

impl Error {
    fn new(kind: ErrorKind, message: Text) -> Self {
        Self(Box::new(Details {
            kind,
            message,
            help: None,
            written_help: None,
            path: vec![],
            span: None,
            line: None,
            is_throughout: false,
        }))
    }

    pub(crate) fn input(message: impl Into<Text>) -> Self {
        Self::new(ErrorKind::Input, message.into())
    }

    pub(crate) fn limit(message: impl Into<Text>) -> Self {
        Self::new(ErrorKind::Limit, message.into())
    }

    pub(crate) fn refuted(message: impl Into<Text>) -> Self {
        Self::new(ErrorKind::Refuted, message.into())
    }

    pub(crate) fn cancelled() -> Self {
        Self::new(ErrorKind::Cancelled, "the work was cancelled".into())
    }

    /// An unknown name, with the nearest known one as a suggestion.
    pub(crate) fn unknown<'a>(
        what: &str,
        name: &str,
        known: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        let known: Vec<&str> = known.into_iter().collect();
        let short: String = name.chars().take(80).collect();
        let typed = short.to_lowercase();
        let nearest = known
            .iter()
            .map(|other| (strsim::osa_distance(&typed, &other.to_lowercase()), other))
            .min_by_key(|&(distance, _)| distance)
            .filter(|&(distance, _)| distance <= typed.chars().count().div_ceil(3));
        let error = Self::input(format!("unknown {what} `{short}`"));
        match nearest {
            Some((_, other)) => error.with_help(format!("did you mean `{other}`?")),
            None if known.is_empty() || known.len() > 24 => error,
            None => error.with_help(format!("expected one of: {}", known.join(", "))),
        }
    }

    pub(crate) fn with_help(mut self, help: impl Into<Text>) -> Self {
        let help = help.into();
        self.0.written_help = Some(Naming::default().write(&help));
        self.0.help = Some(help);
        self
    }

    /// Its help, with the controls in it still to be named.
    pub(crate) fn help_text(&self) -> Option<&Text> {
        self.0.help.as_ref()
    }

    /// Marks a division by zero, or a number on the wrong side of its bound. In symbols such an error
    /// is raised only by a constant, so it is raised at every value that takes the same branches.
    pub(crate) fn throughout(mut self) -> Self {
        self.0.is_throughout = true;
        self
    }

    /// See [`Self::throughout`].
    pub(crate) fn is_throughout(&self) -> bool {
        self.0.is_throughout
    }

    /// Says what the message is about, in front of it.
    pub(crate) fn about(self, subject: impl Display) -> Self {
        self.about_text(subject.to_string())
    }

    /// The same for a subject that mentions a control.
    pub(crate) fn about_text(mut self, subject: impl Into<Text>) -> Self {
        self.0.message = subject.into() + ": " + std::mem::take(&mut self.0.message);
        self
    }

    pub(crate) fn at_path(mut self, path: &[&str]) -> Self {
        self.0.path = path.iter().map(|&key| key.to_owned()).collect();
        self
    }

    pub(crate) fn at_span(mut self, span: Option<Range<usize>>) -> Self {
        self.0.span = span;
        self
    }

    pub(crate) fn at_line(mut self, line: usize) -> Self {
        self.0.line = Some(line);
        self
    }

    /// Its message without its line, as the reason for a verdict.
    pub(crate) fn cause(&self) -> String {
        Naming::default().write(&self.0.message)
    }

    pub(crate) fn path(&self) -> &[String] {
        &self.0.path
    }

    /// Whether the input is wrong or only too large.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// What would put it right, where that is known.
    pub fn help(&self) -> Option<&str> {
        self.0.written_help.as_deref()
    }

    /// The same error with a front end's names for the settings that it mentions. A call that takes
    /// [`Options`](crate::Options) has already used theirs.
    #[must_use]
    pub fn named(mut self, naming: Naming) -> Self {
        self.0.message = naming.write(&self.0.message).into();
        match self.0.help.take() {
            Some(help) => self.with_help(naming.write(&help)),
            None => self,
        }
    }

    /// The offending line of the input, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.line
    }

    /// The offending bytes of the model's text.
    pub fn span(&self) -> Option<Range<usize>> {
        self.0.span.clone()
    }
}
