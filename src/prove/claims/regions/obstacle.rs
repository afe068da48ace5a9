//! The ways in which the proof of a claim can give up.

use crate::error::{Error, ErrorKind};
use crate::solve::answer::Label;
use crate::solve::drift;

/// The result of a step in symbols.
pub type Step<T> = Result<T, Obstacle>;

/// Why a computation in symbols does not stand for all values, or does not settle a claim.
#[derive(Clone, Debug)]
pub enum Obstacle {
    /// A limit was reached, or the work was refused for another reason that the error gives.
    Refused(Error),
    /// The rational functions grew past their budget.
    TooLarge,
    /// There are this many free parameters, which is more than there are symbols.
    TooManyParameters(usize),
    /// There are more regions than this.
    TooManyRegions(usize),
    /// A count or an exponent depends on a free parameter.
    VaryingCount,
    /// A valid model ties the free parameters by an equation that could not be solved.
    UnsolvedTie,
    /// One formula was wanted, and the model has a branch.
    Piecewise,
    /// In symbols the model is invalid, with this error, although it is valid at some values.
    InvalidInSymbols(Error),
    /// In symbols the load is a constant of 1 or more, or a chain does not drift back.
    UnstableInSymbols {
        /// Whether that is so at every point of the region.
        is_throughout: bool,
    },
    /// A chain has no stationary law with finite moments, but is not known to be unstable.
    NoMoments,
    /// A chain is not known to be stable, or to be unstable, for this reason.
    UnknownStability(drift::Obstacle),
    /// A condition for stability was not shown to agree with the drift.
    OtherCondition,
    /// This metric, or else some side of the claim, is no rational function.
    NotRational(Option<Label>),
    /// A derivative is not known at a point, which may be at a kink or a jump.
    UnknownDerivative,
    /// The sides of an equation are different functions.
    DifferentFunctions,
    /// The sign of the difference of the sides was not found.
    UnsettledSign,
    /// The claim has a value in no region, so a proof would be vacuous.
    NoRegion,
}

impl Obstacle {
    /// The obstacle of an error in building or solving the model in symbols.
    pub fn of_the_model(error: Error) -> Self {
        match error.kind() {
            ErrorKind::Input => Self::InvalidInSymbols(error),
            _ => Self::Refused(error),
        }
    }

    /// Whether it shows that no point of the region is valid and stable. The claim says nothing of
    /// such a region. With [`Self::NoMoments`] that needs an assumption, which the walk records.
    pub fn rules_out_the_region(&self) -> bool {
        match self {
            Self::InvalidInSymbols(error) => error.is_throughout(),
            Self::UnstableInSymbols { is_throughout } => *is_throughout,
            Self::NoMoments => true,
            _ => false,
        }
    }
}

impl From<Error> for Obstacle {
    fn from(error: Error) -> Self {
        Self::Refused(error)
    }
}
