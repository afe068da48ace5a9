//! Equations that determine one parameter from the others, such as p + q = 1 on a closed route.
//!
//! An equation is found on one branch of the `min`s, `max`es and `if`s that come before it. Under
//! max(a, b) = 1 that is a = 1 on one branch and b = 1 on the other. So a parameter is tied only if
//! every branch gives the same equation.

use super::obstacle::Step;
use super::symbols::Symbols;
use crate::algebra::symbolic::{Constraint, Symbolic, Variable};
use crate::limits::{Meter, VARIABLES};
use crate::model::parameters::Values;

/// The most branches that are compared.
const BRANCHES: usize = 64;

/// A parameter, and what it equals.
#[derive(PartialEq, Eq)]
pub struct Tie {
    pub name: String,
    pub definition: String,
}

/// The first equation that `work` records, if it is the same on every branch and can be solved.
/// Finding none is always sound, since it leaves the parameters free.
pub fn on_every_branch(
    variables: &[Variable],
    work: impl Fn(&Values<Symbolic>),
    meter: &Meter,
) -> Step<Option<Tie>> {
    if variables.len() > VARIABLES {
        return Ok(None);
    }
    let mut waiting = vec![Vec::new()];
    let mut common = None;
    for _ in 0..=BRANCHES {
        let Some(preset) = waiting.pop() else { return Ok(common) };
        let symbols = Symbols::new(variables, &preset, meter)?;
        work(&symbols.values);
        let findings = std::mem::take(&mut *symbols.space.findings());
        let Some(Constraint::Solved { name, definition, choices }) = findings.constraint else {
            return Ok(None);
        };
        let tie = Tie { name, definition };
        let is_general = !findings.trail.is_lost && findings.fixed.is_empty();
        let differs = common.as_ref().is_some_and(|common| *common != tie);
        if !is_general || differs {
            return Ok(None);
        }
        common = Some(tie);
        // Only the choices before the equation can have changed it.
        for turn in findings.trail.turns() {
            if turn.choice < choices {
                waiting.push(findings.trail.preset_for(turn));
            }
        }
    }
    Ok(None)
}
