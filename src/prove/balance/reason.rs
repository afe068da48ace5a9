//! Why a balance is undecided, and the words for that.

use super::audit::{Fault, Miss};
use super::cells::Obstacle;
use super::search::Reach;
use crate::limits::SYMBOLS;
use crate::model::vector::Rules;
use crate::words::failed_audit;
use std::fmt::{self, Display};

/// Why a balance that is not refuted is not proved either.
pub enum Reason {
    /// A cell stayed open.
    Obstacle(Obstacle),
    /// The proof is wrong, which is a bug.
    FailedAudit(Miss),
    /// The proof may be vacuous, as no state of positive measure was found.
    NoWeight,
    /// The statement has no equation.
    NoBalance,
}

impl Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Obstacle(obstacle) => obstacle.fmt(f),
            Self::FailedAudit(miss) => f.write_str(&failed_audit(miss)),
            Self::NoWeight => f.write_str(
                "the flows balance, but no state with a positive measure was found, so the \
                 statement may be vacuous",
            ),
            Self::NoBalance => f.write_str("there is no balance to prove"),
        }
    }
}

impl Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Undefined(text) => write!(f, "`{text}` may be undefined"),
            Self::NotRational(text) => write!(f, "`{text}` is not a rational function"),
            Self::NotLinear(text) => write!(f, "`{text}` is not linear with integer coefficients"),
            Self::TooManySymbols(text) => {
                write!(f, "with `{text}`, one case of the proof has more than {SYMBOLS} symbols")
            }
            Self::BaseMayVanish(text) => write!(f, "the base of `{text}` may be zero"),
            Self::SteepExponent(text) => {
                write!(f, "the exponent of `{text}` grows too fast with the state")
            }
            Self::SignOfAPower(text) => write!(f, "the sign of `{text}` depends on a power"),
            Self::MayDivideByZero(text) => write!(f, "`{text}` may divide by zero"),
            Self::UnknownSign(text) => write!(f, "the sign of `{text}` is not known"),
            Self::MayBeNegative(text) => write!(f, "`{text}` may be negative"),
            Self::FlowsUnderCondition(text) => write!(
                f,
                "the flows could not be shown equal on one side of the condition `{text}`, which \
                 is not linear in integers"
            ),
            Self::FlowsWithAtom(text) => {
                write!(f, "the flows could not be shown equal with `{text}` treated as an unknown")
            }
            Self::Flows(measure) => write!(
                f,
                "in one case of the proof, the flows of `{measure}` could not be shown equal, and \
                 no counterexample was found there"
            ),
            Self::NoMeasure => f.write_str("the chain has no `measure`"),
            Self::MayHaveWeight => f.write_str("the measure may be positive"),
            Self::MayMeetAssumptions => f.write_str("some values may meet `assume`"),
            Self::UnknownName(name) => write!(f, "`{name}` is not a name in the chain"),
            Self::UnboundIndex => f.write_str("an index is used outside its sum or product"),
            Self::Abandoned => f.write_str("one case of the proof could not be finished"),
        }
    }
}

impl Display for Miss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let fault = match self.fault {
            Fault::TakenForNoState => "was wrongly treated as outside the state space",
            Fault::TakenForInvalid => "was wrongly treated as invalid",
            Fault::OtherFlows => "has flows that differ from those in the proof",
            Fault::InNoCell => "is in none of the cases that were proved",
        };
        write!(f, "{} {fault}", self.point)
    }
}

/// What an enumeration that found no witness has shown.
pub fn what_was_enumerated(reach: Reach, rules: &Rules) -> String {
    match reach {
        Reach::NoBox => "no states could be checked one by one".to_owned(),
        Reach::Box { side } => {
            let coordinates = rules.coordinates.join(", ");
            format!(
                "at the file's parameter values, the equation was checked and holds in every \
                 state with 0 ≤ {coordinates} ≤ {side}"
            )
        }
    }
}
