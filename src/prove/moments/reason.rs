//! Why a measure could not be summed, or a statement about its sums is undecided, in words.

use super::sums::{Cause, Obstacle};
use crate::limits::{SUMMED_CASES, VARIABLES};
use crate::verdict::{Check, Verdict};
use crate::words::amount;
use std::fmt::{self, Display};

/// Why a proof that closed all its cases does not count.
pub const NO_VALUES: &str = "no values were found that meet the assumptions, at which the chain is \
                             valid and the statement applies";

/// Why a measure supports no statement, given the check of its global balance.
pub fn unsupported(balance: &Check) -> String {
    let state = if balance.verdict == Verdict::Refuted { "is refuted" } else { "is undecided" };
    format!("global balance {state}, so the measure is not known to be stationary")
}

impl Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let term = self.term.as_ref().map_or("a term".to_owned(), |text| format!("`{text}`"));
        match self.cause {
            Cause::ArbitraryFunction => {
                write!(f, "{term} cannot be summed, because it is an arbitrary function")
            }
            Cause::NotLinear => write!(
                f,
                "{term} cannot be summed, because a count or an exponent in it is not linear in \
                 the state and the integer parameters"
            ),
            Cause::UnknownSign => write!(
                f,
                "{term} cannot be summed, because the states at which a comparison in it changes, \
                 or a divisor is 0, were not found"
            ),
            Cause::NotHypergeometric => write!(
                f,
                "{term} cannot be summed, because the ratio of successive terms is not a product \
                 of linear factors"
            ),
            Cause::NoClosedForm => write!(
                f,
                "{term} cannot be summed, because its sum over one index has no closed form in \
                 the others"
            ),
            Cause::UnknownGrowth => {
                write!(f, "it is not known whether the parts of {term} that diverge cancel")
            }
            Cause::MayNotConvergeAbsolutely => write!(
                f,
                "{term} takes both signs and has no finite second moment, so its mean may not exist"
            ),
            Cause::InfiniteMean => f.write_str(
                "a mean in the claim is infinite at some stable values; exclude those with `assume`",
            ),
            Cause::UnknownDerivative => write!(f, "{term} has no closed form"),
            Cause::NoWeightOnBoundary => f.write_str(
                "on a boundary that the condition includes, the measure is 0 in every state; write \
                 its constant as a factor of the whole measure",
            ),
            Cause::TooManySymbols => write!(
                f,
                "{term} needs more than {VARIABLES} symbols for the coordinates, the parameters \
                 and the sums that have no closed form"
            ),
            Cause::TooManyTerms => write!(f, "{term} has too many terms to be written out"),
            Cause::TooManyCases => write!(
                f,
                "the summation needs more than {} cases",
                amount(SUMMED_CASES as f64)
            ),
            Cause::NotShown => f.write_str(
                "the measure was summed, but the statement does not follow from the closed forms",
            ),
        }
    }
}
