//! Why a claim is undecided, and the words for that.

use super::audit::AuditFailure;
use super::regions::Obstacle;
use super::search::NoStablePoint;
use crate::algebra::fuel::too_large;
use crate::error::Error;
use crate::limits::VARIABLES;
use crate::words::failed_audit;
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
            Obstacle::TooManyParameters(count) => Self::limit(format!(
                "the model has {count} free parameters, and a proof may have at most {VARIABLES}"
            )),
            Obstacle::TooManyRegions(most) => Self::limit(format!(
                "the parameters split into more than {most} regions; an `assume` that orders them \
                 may help"
            )),
            Obstacle::VaryingCount => {
                Self::limit("a count or an exponent depends on the parameters")
            }
            Obstacle::UnsolvedTie => Self::limit(
                "the model is valid only where the parameters satisfy an equation, which is not \
                 linear or is not the same in every region",
            ),
            Obstacle::Piecewise => Self::limit(
                "the metrics have no single formula: a tree's rank, a `min`, a `max` or an `if` \
                 makes them piecewise",
            ),
            Obstacle::InvalidInSymbols(error) => Self::limit(format!(
                "the model is valid only at special values of its parameters ({error})"
            )),
            Obstacle::UnstableInSymbols { .. } => {
                Self::limit("the model is stable only at special values of its parameters")
            }
            Obstacle::NoMoments => {
                Self::limit("the chain has no stationary distribution with finite moments")
            }
            Obstacle::UnknownStability(obstacle) => {
                Self::limit(format!("at some values of the parameters, {obstacle}"))
            }
            Obstacle::OtherCondition => {
                Self::limit("the condition was not shown to be the same as a negative drift")
            }
            Obstacle::NotRational(Some(metric)) => {
                Self::limit(format!("`{metric}` is not a rational function of the parameters"))
            }
            Obstacle::NotRational(None) => {
                Self::limit("one side of the claim is not a rational function of the parameters")
            }
            Obstacle::UnknownDerivative => Self::limit(
                "the derivative could not be computed at any of the parameter values that were \
                 tried",
            ),
            Obstacle::DifferentFunctions => {
                Self::limit("the two sides are different rational functions")
            }
            Obstacle::UnsettledSign => Self::limit(
                "the sign of the difference between the two sides could not be determined; fewer \
                 free parameters, or an `assume`, may help",
            ),
            Obstacle::NoRegion => Self::limit(
                "no region of the parameters was found in which the assumptions hold and both \
                 sides are defined",
            ),
        }
    }
}

impl From<NoStablePoint> for Error {
    fn from(why: NoStablePoint) -> Self {
        Self::limit(match why {
            NoStablePoint::Approximate => {
                "the stability criterion is only an approximation for this service-time \
                 distribution, so no proof can use it"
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
                return f.write_str(
                    "no valid parameter values were found within the scope of the proof",
                );
            }
            Self::BrokenTie { point, ties } => {
                format!("the model is valid at {point} although {ties} fails there")
            }
            Self::OtherFunctions { point } => {
                format!("its formulas differ from the model's values at {point}")
            }
            Self::InNoRegion { point } => {
                format!(
                    "the model is valid at {point}, which is in none of the regions that were \
                     proved"
                )
            }
        };
        f.write_str(&failed_audit(contradiction))
    }
}
