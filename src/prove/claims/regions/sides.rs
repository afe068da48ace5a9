//! The two sides of a claim as rational functions, on one branch.

use super::functions::Functions;
use crate::algebra::expression::Condition;
use crate::algebra::symbolic::Symbolic;
use crate::error::{Error, ErrorKind, Result};
use crate::limits::Meter;
use crate::model::claims::NamedClaim;
use crate::number::Exact;
use crate::solve::meanings::{Meanings, label, metrics_in};

/// Records a condition as facts where it is a list of comparisons, and else tells whether it holds.
fn assume(condition: &Condition, meanings: &Meanings<Symbolic>) -> Result<bool> {
    match condition {
        Condition::All(parts) => {
            for part in parts {
                if !assume(part, meanings)? {
                    return Ok(false);
                }
            }
            Ok(true)
        }
        Condition::Compare(claim) => {
            let difference = meanings.value(&claim.left)? - &meanings.value(&claim.right)?;
            Ok(difference.require(claim.relation.signs()))
        }
        Condition::Any(_) | Condition::Not(_) => meanings.holds(condition),
    }
}

fn evaluate(claim: &NamedClaim, meanings: &Meanings<Symbolic>) -> Result<Option<[Symbolic; 2]>> {
    for assumed in &claim.assumed {
        if !assume(&assumed.condition, meanings)? {
            return Ok(None);
        }
    }
    meanings.sides(claim).map(Some)
}

/// The obstacle of a claim that has a value at some points, and none in symbols.
fn not_rational(claim: &NamedClaim, meanings: &Meanings<Symbolic>) -> Error {
    let parameters: Vec<&str> = meanings.parameters.keys().map(String::as_str).collect();
    let mut labels = metrics_in(claim, &parameters).into_iter().map(label);
    let what = match labels.find(|label| meanings.answer.get(label).is_none()) {
        Some(label) => format!("`{label}`"),
        None => "a side".to_owned(),
    };
    Error::limit(format!("{what} is not a rational function of the parameters"))
}

/// The sides of a claim, unless its assumptions fail on this branch.
pub fn sides(
    claim: &NamedClaim,
    functions: &Functions,
    meter: &Meter,
) -> Result<Option<[Symbolic; 2]>> {
    let meanings = functions.meanings(meter);
    evaluate(claim, &meanings).map_err(|error| {
        let is_understood = error.kind() == ErrorKind::Limit || error.is_throughout();
        if is_understood { error } else { not_rational(claim, &meanings) }
    })
}
