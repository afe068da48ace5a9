//! The ways in which the work ends without a result.

use crate::error::Error;

/// The result of a step.
pub type Step<T> = Result<T, Stop>;

/// Why a step gives no result.
#[derive(Debug)]
pub enum Stop {
    /// The answer is not the same in all the states of a block.
    Split {
        /// The coordinates on which it depends.
        coordinates: Vec<usize>,
        /// How many of their first values to take apart from the others.
        by: i64,
    },
    /// The method does not apply.
    Obstacle(Obstacle),
    /// The chain is not valid, a limit was reached, or the work was cancelled.
    Error(Error),
}

/// What the method cannot do. A text is that of the user's expression.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Obstacle {
    /// Use an expression that is no polynomial in the large coordinates.
    NotPolynomial(String),
    /// Use a polynomial of so high a degree, or with so many terms.
    LargePolynomial(String),
    /// Follow a comparison whose answer keeps changing far from the origin.
    NeverSettles(String),
    /// Show that the rate of this transition is positive throughout a cell.
    UnknownRate(String),
    /// List more cells than this.
    TooManyCells(usize),
    /// Use more phases than this.
    TooManyPhases(usize),
    /// Judge a chain that can be caught in a set of phases in which its level stays bounded.
    Trap,
    /// Find a function whose drift decides stability.
    NoLyapunovFunction,
    /// Find a mean that the drift equations leave open.
    NotDetermined,
}

impl Stop {
    /// The result of some work that others can do without: its value or its obstacle, unless it failed.
    pub fn as_obstacle<T>(step: Step<T>) -> Result<Result<T, Obstacle>, Error> {
        match step {
            Ok(value) => Ok(Ok(value)),
            Err(Self::Obstacle(obstacle)) => Ok(Err(obstacle)),
            Err(Self::Split { .. }) => Ok(Err(Obstacle::NotDetermined)),
            Err(Self::Error(error)) => Err(error),
        }
    }
}

impl From<Obstacle> for Stop {
    fn from(obstacle: Obstacle) -> Self {
        Self::Obstacle(obstacle)
    }
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}
