//! The ways in which an evaluation in a cell ends without a value.

use crate::error::Error;

/// The result of a step in a cell.
pub type Step<T> = Result<T, Stop>;

/// Why an evaluation in a cell gives no value.
pub enum Stop {
    /// The cell has learnt something that changes values already computed, so the pass starts again.
    Again,
    /// The cell has no point.
    Empty,
    /// This expression has no value at any point of the cell.
    Undefined(String),
    /// The method does not apply.
    Obstacle(Obstacle),
    /// A limit was reached, or the work was cancelled.
    Refused(Error),
}

/// Why a cell cannot be closed. It says nothing against the statement. Each text is that of the
/// user's expression at which the method stopped.
#[derive(Clone, Debug)]
pub enum Obstacle {
    /// An expression has no value in a cell, at parameters that are fixed.
    Undefined(String),
    /// An expression is not a rational function of the symbols.
    NotRational(String),
    /// A count or an exponent is not linear in the whole variables.
    NotLinear(String),
    /// An expression needs one atom more than there are symbols.
    TooManySymbols(String),
    /// The base of a power may be 0 whatever the real parameters are.
    BaseMayVanish(String),
    /// An exponent has too large a slope.
    SteepExponent(String),
    /// The sign of an expression depends on a power whose base may be 0.
    SignOfAPower(String),
    /// An expression as it was rewritten divides by 0, which it may not do as it was written.
    MayDivideByZero(String),
    /// The terms of a sum or a product may be undefined, or their signs were not found.
    UnknownSign(String),
    /// A rate or a factor of the measure may be negative.
    MayBeNegative(String),
    /// The flows do not cancel on one side of a condition that is not linear.
    FlowsUnderCondition(String),
    /// The flows do not cancel with an atom taken as independent of the others.
    FlowsWithAtom(String),
    /// The flows of this measure do not cancel.
    Flows(String),
    /// The chain has no measure to balance.
    NoMeasure,
    /// The measure is not the zero function in a cell.
    MayHaveWeight,
    /// The assumptions are not shown to fail in a cell.
    MayMeetAssumptions,
    /// A name was not resolved, which a chain that was read never has.
    UnknownName(String),
    /// An index is outside its sum or product, which the parser never gives.
    UnboundIndex,
    /// The guide ended the work while cells were waiting.
    Abandoned,
}

impl From<Obstacle> for Stop {
    fn from(obstacle: Obstacle) -> Self {
        Self::Obstacle(obstacle)
    }
}
