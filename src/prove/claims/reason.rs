//! Why a claim is undecided, and the words for that.

use super::audit::AuditFailure;
use super::regions::Obstacle;
use super::search::NoStablePoint;
use crate::algebra::fuel::too_large;
use crate::error::Error;
use crate::limits::VARIABLES;
use crate::verdict::failed_audit;
use std::fmt::{self, Display};

/// Why a claim has no proof.
#[derive(Clone)]
pub enum Reason {
    /// The proof gave up.
    Obstacle(Obstacle),
    /// There is no point from which to start one.
    NoStablePoint(NoStablePoint),
    /// There was a proof, and the audit took it away.
    Audit(AuditFailure),
}

impl Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Obstacle(obstacle) => Error::from(obstacle.clone()).fmt(f),
            Self::NoStablePoint(why) => Error::from(*why).fmt(f),
            Self::Audit(failure) => failure.fmt(f),
        }
    }
}

/// Where a formula or a derivative was asked for, an obstacle is a refusal.
impl From<Obstacle> for Error {
    fn from(obstacle: Obstacle) -> Self {
        match obstacle {
            Obstacle::Refused(error) => error,
            Obstacle::TooLarge => too_large(),
            Obstacle::TooManyParameters(count) => {
                Self::limit(format!("{count} free parameters are more than {VARIABLES}"))
            }
            Obstacle::TooManyRegions(most) => Self::limit(format!(
                "there are more than {most} regions; an `assume` that orders the parameters may help"
            )),
            Obstacle::VaryingCount => {
                Self::limit("a count or an exponent depends on the parameters")
            }
            Obstacle::UnsolvedTie => Self::limit(
                "a valid model ties the parameters by an equation that is not linear, or that \
                 differs from branch to branch",
            ),
            Obstacle::Piecewise => Self::limit(
                "the metrics have no one formula: a tree's rank, a `min`, a `max` or an `if` makes \
                 them piecewise",
            ),
            Obstacle::InvalidInSymbols(error) => {
                Self::limit(format!("the model is valid only at special values ({error})"))
            }
            Obstacle::UnstableInSymbols { .. } => {
                Self::limit("the model is stable only at special values")
            }
            Obstacle::NotRational(Some(metric)) => {
                Self::limit(format!("`{metric}` is not a rational function of the parameters"))
            }
            Obstacle::NotRational(None) => {
                Self::limit("a side is not a rational function of the parameters")
            }
            Obstacle::UnknownDerivative => {
                Self::limit("the derivative is not known at any point that was tried")
            }
            Obstacle::DifferentFunctions => Self::limit("the sides are different functions"),
            Obstacle::UnsettledSign => Self::limit(
                "the sign of the difference is not settled; tying some parameters together, or an \
                 `assume`, may help",
            ),
            Obstacle::NoRegion => Self::limit("no region was found in which the claim has a value"),
        }
    }
}

impl From<NoStablePoint> for Error {
    fn from(why: NoStablePoint) -> Self {
        Self::limit(match why {
            NoStablePoint::Approximate => {
                "no proof rests on a criterion that is only an approximation for this service law"
            }
            NoStablePoint::NotFound => {
                "no parameter values were found at which the model is stable"
            }
        })
    }
}

impl Display for AuditFailure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let contradiction = match self {
            Self::Refused(error) => return error.fmt(f),
            Self::EmptyScope => {
                return f.write_str("no valid point was found in the scope of the proof");
            }
            Self::BrokenTie { point, ties } => format!("{point} is valid without {ties}"),
            Self::OtherFunctions { point } => {
                format!("its functions are not the model's at {point}")
            }
            Self::InNoRegion { point } => {
                format!("{point} is valid and in no region that was proved")
            }
        };
        f.write_str(&failed_audit(contradiction))
    }
}
