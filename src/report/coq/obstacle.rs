//! Why a proof has no certificate.

use crate::error::Error;

/// The most transitions of a chain.
pub const TRANSITIONS: usize = 200;
/// The most operations in one expression, with its derived parameters written out.
pub const OPERATIONS: usize = 5_000;
/// How deeply they may be nested. Each term of a long sum counts as a level.
pub const DEPTH: usize = 150;
/// The most bits of a number.
pub const BITS: u64 = 3_000;
/// The most cases in the proof of one equation.
pub const CASES: usize = 1_000;
/// The most bytes of a certificate. Coq would take minutes to check that many.
pub const BYTES: usize = 4_000_000;

/// What keeps a certificate from being written.
#[derive(Clone, Debug)]
pub enum Obstacle {
    /// This expression must be an integer, and is not written as one.
    NotAnInteger(String),
    /// This expression has no counterpart in a certificate.
    NotTranslated(String),
    /// This expression is past [`OPERATIONS`], [`DEPTH`] or [`BITS`].
    LargeExpression(String),
    /// The chain is past [`TRANSITIONS`].
    ManyTransitions,
    /// The proof is past [`CASES`].
    ManyCases,
    /// The text is past [`BYTES`].
    LongText,
    /// One case has too many terms, or too long a number.
    LargeCase,
    /// This integer, in Coq's syntax, is not linear.
    NotLinear(String),
    /// The flows do not cancel where these conditions hold, in Coq's syntax.
    Remainder(Vec<String>),
    /// No values were found at which the hypotheses can be shown to hold.
    NoExample,
    /// The request was cancelled, or is past its own limits.
    Refused(Error),
}

impl From<Obstacle> for Error {
    fn from(obstacle: Obstacle) -> Self {
        let short = |text: &str| text.chars().take(80).collect::<String>();
        let cause = match obstacle {
            Obstacle::Refused(error) => return error,
            Obstacle::NotAnInteger(text) => format!(
                "`{}` must be an integer, and is not made of integers by +, -, *, min, max and if",
                short(&text)
            ),
            Obstacle::NotTranslated(text) => format!("`{}` cannot be written in Coq", short(&text)),
            Obstacle::LargeExpression(text) => format!(
                "`{}` is too large; with its parameters written out, an expression may have \
                 {OPERATIONS} operations, {DEPTH} levels and numbers of {BITS} bits",
                short(&text)
            ),
            Obstacle::ManyTransitions => format!("the chain has more than {TRANSITIONS} transitions"),
            Obstacle::ManyCases => format!("an equation would need more than {CASES} cases"),
            Obstacle::LongText => format!("it would be longer than {} MB", BYTES / 1_000_000),
            Obstacle::LargeCase => "one case has too many terms, or too long a number".to_owned(),
            Obstacle::NotLinear(text) => format!("the integer `{}` is not linear", short(&text)),
            Obstacle::Remainder(conditions) => format!(
                "the lemmas of a certificate do not make the flows cancel where {}",
                conditions.join(", ")
            ),
            Obstacle::NoExample => {
                "no small example was found in which the hypotheses can be shown to hold at a state \
                 of positive measure"
                    .to_owned()
            }
        };
        Self::limit(format!("the balances are proved, but there is no certificate: {cause}"))
    }
}
