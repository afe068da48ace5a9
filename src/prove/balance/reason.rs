//! Why a balance is undecided, and the words for that.

use super::audit::{Fault, Miss};
use super::cells::Obstacle;
use super::search::Reach;
use crate::limits::SYMBOLS;
use crate::model::vector::Rules;
use crate::verdict::failed_audit;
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
            Self::NoWeight => {
                f.write_str("the flows cancel, but no state of positive measure was found")
            }
            Self::NoBalance => f.write_str("there is no balance to prove"),
        }
    }
}

impl Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Undefined(text) => write!(f, "`{text}` may be undefined"),
            Self::NotRational(text) => write!(f, "`{text}` is no rational function"),
            Self::NotLinear(text) => write!(f, "`{text}` is not linear with whole coefficients"),
            Self::TooManySymbols(text) => {
                write!(f, "with `{text}`, a cell has more than {SYMBOLS} symbols")
            }
            Self::BaseMayVanish(text) => write!(f, "the base of `{text}` may be zero"),
            Self::SteepExponent(text) => write!(f, "the exponent of `{text}` is too steep"),
            Self::SignOfAPower(text) => write!(f, "the sign of `{text}` depends on a power"),
            Self::MayDivideByZero(text) => write!(f, "`{text}` may divide by zero"),
            Self::UnknownSign(text) => write!(f, "the sign of `{text}` is not known"),
            Self::MayBeNegative(text) => write!(f, "`{text}` may be negative"),
            Self::FlowsUnderCondition(text) => write!(
                f,
                "the flows do not cancel on one side of `{text}`, which is not linear in whole numbers"
            ),
            Self::FlowsWithAtom(text) => {
                write!(f, "the flows do not cancel with `{text}` as an unknown")
            }
            Self::Flows(measure) => write!(
                f,
                "the flows of `{measure}` do not cancel in a cell where no counterexample was found"
            ),
            Self::NoMeasure => f.write_str("the chain has no `measure`"),
            Self::MayHaveWeight => f.write_str("the measure may be positive"),
            Self::MayMeetAssumptions => f.write_str("some values may meet `assume`"),
            Self::UnknownName(name) => write!(f, "`{name}` is no name of the chain"),
            Self::UnboundIndex => f.write_str("an index has no range"),
            Self::Abandoned => f.write_str("a cell did not settle"),
        }
    }
}

impl Display for Miss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let fault = match self.fault {
            Fault::TakenForNoState => "was taken for no state",
            Fault::TakenForInvalid => "was taken for invalid",
            Fault::OtherFlows => "has other flows than those that were proved",
            Fault::InNoCell => "is in no cell that was proved",
        };
        write!(f, "{} {fault}", self.point)
    }
}

/// What an enumeration that found no witness has shown.
pub fn what_was_enumerated(reach: Reach, rules: &Rules) -> String {
    match reach {
        Reach::NoBox => "no box of states was enumerated".to_owned(),
        Reach::Box { side } => {
            let coordinates = rules.coordinates.join(", ");
            format!(
                "at the file's values, every state in the box 0 ≤ {coordinates} ≤ {side} balances"
            )
        }
    }
}
