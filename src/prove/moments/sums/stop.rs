//! The ways in which an evaluation ends without a value.

use crate::algebra::fraction::Fraction;
use crate::error::Error;

/// The result of a step of the proof.
pub type Step<T> = Result<T, Stop>;

/// Why an evaluation gives no value.
pub enum Stop {
    /// The case has learnt something that changes values already computed, so the pass starts again.
    Again,
    /// The range of this index has become so short that it is taken one value at a time.
    Shortened(usize),
    /// The case has no point.
    Empty,
    /// At each point of the case, this expression has no value in some state or for some index.
    Undefined(String),
    /// At each point of the case, the absolute values of the terms have an infinite sum.
    Diverges(Box<Divergence>),
    /// The method does not apply.
    Obstacle(Obstacle),
    /// A limit was reached, or the work was cancelled.
    Refused(Error),
}

/// A series that diverges.
#[derive(Clone, Debug)]
pub struct Divergence {
    /// The limit of the size of one term over that of the term before, unless it is infinite.
    pub ratio: Option<Fraction>,
}

/// Why a statement is not proved in a case. It says nothing against the statement.
#[derive(Clone, Debug)]
pub struct Obstacle {
    /// What the method cannot do.
    pub cause: Cause,
    /// The text of the user's expression at which it stopped, once that is known.
    pub term: Option<String>,
}

/// What the method cannot do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// Sum an arbitrary function.
    ArbitraryFunction,
    /// Use a count or an exponent that is not linear in the whole variables.
    NotLinear,
    /// Find where a condition changes its answer, or where a divisor is 0.
    UnknownSign,
    /// Handle terms whose ratios are not products of linear factors.
    NotHypergeometric,
    /// Name a sum that depends on an outer index.
    NoClosedForm,
    /// Tell whether series that diverge one by one diverge together.
    UnknownGrowth,
    /// Show that a mean that takes both signs converges absolutely.
    MayNotConvergeAbsolutely,
    /// Compare a mean that is infinite.
    InfiniteMean,
    /// Differentiate an atom, or by a parameter that is fixed.
    UnknownDerivative,
    /// Judge a boundary of the stable values on which the measure is 0 in every state.
    NoWeightOnBoundary,
    /// Use more symbols than there are.
    TooManySymbols,
    /// Write out so many terms.
    TooManyTerms,
    /// Go through so many cases.
    TooManyCases,
    /// Show that the statement is true, although all its parts have values.
    NotShown,
}

impl From<Cause> for Stop {
    fn from(cause: Cause) -> Self {
        Self::Obstacle(Obstacle { cause, term: None })
    }
}

impl Stop {
    /// The stop of an expression that has no value. Its text is filled in by [`Self::within`].
    pub fn undefined() -> Self {
        Self::Undefined(String::new())
    }

    /// The same, as met in the expression `text`, unless it already names an inner one.
    pub fn within(self, text: &str) -> Self {
        match self {
            _ if text.is_empty() => self,
            Self::Obstacle(Obstacle { cause, term: None }) => {
                Self::Obstacle(Obstacle { cause, term: Some(text.to_owned()) })
            }
            Self::Undefined(inner) if inner.is_empty() => Self::Undefined(text.to_owned()),
            other => other,
        }
    }
}
