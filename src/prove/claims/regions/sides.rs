//! The two sides of a claim as rational functions, on one branch.

use super::functions::Functions;
use super::obstacle::{Obstacle, Step};
use crate::algebra::expression::Condition;
use crate::algebra::symbolic::Symbolic;
use crate::error::{ErrorKind, Result};
use crate::limits::Meter;
use crate::model::claims::NamedClaim;
use crate::number::Exact;
use crate::solve::meanings::{Meanings, label, metrics_in};

/// The sides of a claim. `None` if the claim says nothing of this branch: its assumptions fail at
/// every point, or one of its terms is undefined at every point.
pub fn sides(
    claim: &NamedClaim,
    functions: &Functions,
    meter: &Meter,
) -> Step<Option<[Symbolic; 2]>> {
    let meanings = functions.meanings(meter);
    match evaluate(claim, &meanings) {
        Ok(sides) => Ok(sides),
        Err(error) if error.is_throughout() => Ok(None),
        Err(error) if error.kind() == ErrorKind::Input => Err(not_rational(claim, &meanings)),
        Err(error) => Err(Obstacle::Refused(error)),
    }
}

fn evaluate(claim: &NamedClaim, meanings: &Meanings<Symbolic>) -> Result<Option<[Symbolic; 2]>> {
    for assumed in &claim.assumed {
        let may_hold = assume(&assumed.condition, meanings)?;
        if !may_hold {
            return Ok(None);
        }
    }
    meanings.sides(claim).map(Some)
}

/// Records a condition as facts, where it is a list of comparisons. Any other is evaluated, which
/// records its choices. Tells whether it can hold on this branch.
pub(super) fn assume(condition: &Condition, meanings: &Meanings<Symbolic>) -> Result<bool> {
    match condition {
        Condition::All(parts) => {
            for part in parts {
                let may_hold = assume(part, meanings)?;
                if !may_hold {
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

/// The obstacle of a claim that has a value at some points, and none in symbols.
fn not_rational(claim: &NamedClaim, meanings: &Meanings<Symbolic>) -> Obstacle {
    let parameters: Vec<&str> = meanings.parameters.keys().map(String::as_str).collect();
    let mut labels = metrics_in(claim, &parameters).into_iter().map(label);
    Obstacle::NotRational(labels.find(|label| meanings.answer.get(label).is_none()))
}
