//! Expressions with their places in the model file, so that an error at some values of the
//! parameters can point at the text that caused it.

use crate::algebra::expression::Expression;
use crate::error::Error;
use std::ops::Range;

/// Where a value is written. One that did not come from a file has the default, which is nowhere.
#[derive(Clone, Debug, Default)]
pub struct Place {
    /// Its bytes in the file.
    pub span: Option<Range<usize>>,
    /// For a string that stands in the file byte for byte, where its first character is.
    pub text_start: Option<usize>,
}

impl Place {
    /// An input error that points here.
    pub fn error(&self, message: impl Into<String>) -> Error {
        self.blame(Error::input(message.into()))
    }

    /// Points `error` here.
    pub fn blame(&self, error: Error) -> Error {
        error.at_span(self.span.clone())
    }

    /// Points an error whose span lies within this string at the same place in the file.
    pub fn blame_within(&self, error: Error) -> Error {
        match (self.text_start, error.span()) {
            (Some(start), Some(inner)) => {
                error.at_span(Some(start + inner.start..start + inner.end))
            }
            _ => self.blame(error),
        }
    }
}

/// A number of a model as its file gives it: an expression in the parameters.
#[derive(Clone, Debug)]
pub struct Written {
    /// The expression.
    pub expression: Expression,
    /// Where it is written.
    pub place: Place,
}
