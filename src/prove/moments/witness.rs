//! A witness against a statement about sums, with what a reader needs to check it.

use super::audit::written;
use super::levels::Levels;
use super::point::{Growth, Reading, Sum};
use super::subject::Subject;
use crate::algebra::expression::Claim;
use crate::limits::Meter;
use crate::model::parameters::Values;
use crate::number::{Positive, Real};
use crate::verdict::{Side, Witness};
use itertools::Itertools;

/// The levels up to which partial sums are shown.
const SHOWN: [usize; 3] = [10, 20, 40];
/// Their digits.
const DIGITS: usize = 6;

/// A witness, and how to read it.
pub struct Evidence {
    pub witness: Witness,
    pub scope: String,
}

fn witness_at(values: &Values, remark: &str, left: Side, relation: &str, right: Side) -> Witness {
    let mut witness = Witness::new(written(values) + remark, left, relation, right);
    witness.set_parameters(values.iter().map(|(name, it)| (name.clone(), it.clone())).collect());
    witness
}

/// The plain sums of the measure over the first states, in parentheses, as far as a second's work goes.
fn partial_sums(subject: &Subject, values: &Values, meter: &Meter) -> String {
    let rules = subject.rules();
    let budget = meter.briefly();
    let mut levels = Levels::new(rules, values, vec![1; rules.coordinates.len()], &[], &budget);
    while levels.totals.len() <= SHOWN[SHOWN.len() - 1] && levels.add_next(&budget).is_ok() {}
    let reached = SHOWN.into_iter().filter(|&level| level < levels.totals.len()).collect_vec();
    if reached.is_empty() {
        return String::new();
    }
    let without = if subject.constant.is_some() { ", without its constant," } else { "" };
    format!(
        " (over the states with {} <= {}, the measure{without} adds up to {})",
        rules.coordinates.join(" + "),
        reached.iter().join(", "),
        reached.iter().map(|&level| levels.totals[level].decimal(DIGITS)).join(", ")
    )
}

/// The evidence that the measure has an infinite sum, or a finite one, where the other was claimed.
pub fn of_sum(subject: &Subject, values: &Values, sum: &Sum, meter: &Meter) -> Evidence {
    let remark = partial_sums(subject, values, meter);
    let infinity = || Side::words("infinity");
    let (witness, scope) = match sum {
        Sum::Infinite(growth) => {
            let limit = match growth {
                Growth::Ratio(ratio) => Side::real(ratio),
                Growth::Unbounded => infinity(),
            };
            let is_one = limit.exact.as_ref().is_some_and(|limit| *limit == 1u32);
            let at_one = if is_one { ", and the terms fall no faster than 1/n" } else { "" };
            let scope = format!(
                "at the witness the measure has an infinite sum: the ratio of successive terms \
                 tends to the value on the left{at_one}"
            );
            (witness_at(values, &remark, limit, "<", Side::real(&Real::one())), scope)
        }
        Sum::Finite(total) => {
            let total = total.as_ref().map_or(Side::words("a finite number"), Side::real);
            let scope = "at the witness the condition fails, but the measure has the finite sum on \
                         the left";
            (witness_at(values, &remark, total, "==", infinity()), scope.to_owned())
        }
    };
    Evidence { witness, scope }
}

/// The evidence that a claim fails.
pub fn of_claim(claim: &Claim, values: &Values, reading: &Reading) -> Option<Evidence> {
    let [left, right] = reading.sides.as_ref()?.each_ref().map(Side::real);
    Some(Evidence {
        witness: witness_at(values, "", left, claim.relation.symbol, right),
        scope: "fails at the witness, where the chain is valid and stable".to_owned(),
    })
}
