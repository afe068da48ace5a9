//! Whether a chain is one: at given values, no rate and no weight is negative or undefined in any
//! state, and some weight is positive.

use super::at_values::Plain;
use super::points::{state, suspect_points, whole_points};
use crate::algebra::expression::{Expression, Operator};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::Meter;
use crate::model::vector::Rules;
use crate::prove::balance::cells::cell::{Cell, Step};
use crate::prove::balance::cells::cover::{Finding, Outcome, explore};
use crate::prove::balance::cells::evaluate::Pass;
use crate::prove::balance::cells::setting::Setting;
use itertools::Itertools;
use malachite::Integer;

/// The nominal seconds that the plain evaluator may spend on the search for a weight.
const SEARCH_SECONDS: f64 = 10.0;
/// The nominal seconds for one suspect state: at first, and once `AMPLE_NANOS` are spent. A long sum
/// in a remote state must neither hold up the proof nor use up the time of the states after it.
const STATE_SECONDS: [f64; 2] = [0.05, 0.0005];
const AMPLE_NANOS: f64 = 2e8;

/// The factors of a product, each with the operator in front of it.
fn factors(expression: &Expression) -> Vec<(Operator, &Expression)> {
    expression.factors().unwrap_or_else(|| vec![(Operator::Multiply, expression)])
}

/// The first of a cell's states at which `test` gives an answer. One that is past the limits gives none.
fn search<R>(
    cell: &Cell,
    setting: &Setting,
    test: impl Fn(&[i64]) -> Result<Option<R>>,
) -> Result<Finding<R>> {
    let states = |points: Vec<Vec<Integer>>| {
        points.into_iter().filter_map(|whole| state(setting, &whole)).collect_vec()
    };
    let (own, suspects) = (states(whole_points(cell)), states(suspect_points(cell)));
    let mut holds = !own.is_empty();
    for state in suspects.iter().chain(&own) {
        match test(state) {
            Ok(Some(found)) => return Ok(Finding::Fails(found)),
            Ok(None) => {}
            Err(error) if error.kind() == ErrorKind::Limit => holds = false,
            Err(error) => return Err(error),
        }
    }
    Ok(if holds { Finding::HoldsAtItsPoints } else { Finding::Nothing })
}

/// Fails with a state at which a rate or the measure is negative or undefined. Otherwise gives the
/// reason, if there is one, why it is not proved that there is none.
pub fn doubt(rules: &Rules, plain: &Plain, meter: &Meter) -> Result<Option<String>> {
    let (setting, start) = (Setting::at(rules, &plain.values)?, meter.total());
    let searching =
        || meter.within(STATE_SECONDS[usize::from(meter.total() - start > AMPLE_NANOS)]);
    let mut doubt = None;
    let mut require = |goal: &(dyn Fn(&mut Pass) -> Step<()> + Sync)| {
        let examine = |cell: &Cell| {
            search(cell, &setting, |state| plain.examine(state, &searching()).map(|()| None::<()>))
        };
        if let Outcome::Open(reason) = explore(&setting, goal, examine, meter)? {
            doubt.get_or_insert(reason);
        }
        Ok::<(), Error>(())
    };
    for transition in &rules.transitions {
        require(&|pass| pass.has_a_rate(transition))?;
    }
    // Each factor has few cells of its own, where their product would have every combination.
    for (operator, factor) in rules.measure.iter().flat_map(factors) {
        require(&|pass| pass.is_a_weight(operator, factor))?;
    }
    Ok(doubt)
}

/// Whether a state of positive measure was found. Fails if it is proved that there is none.
pub fn has_weight(
    rules: &Rules,
    measure: &Expression,
    plain: &Plain,
    meter: &Meter,
) -> Result<bool> {
    let (setting, searching) = (Setting::at(rules, &plain.values)?, meter.within(SEARCH_SECONDS));
    let examine = |cell: &Cell| {
        search(cell, &setting, |state| Ok(plain.has_weight(state, &searching)?.then_some(())))
    };
    match explore(&setting, |pass| pass.vanishes(measure), examine, meter)? {
        Outcome::Fails(()) => Ok(true),
        Outcome::Open(_) => Ok(false),
        Outcome::Met(_) => Err(no_weight()),
    }
}

/// The error of a measure that is proved to be 0.
pub fn no_weight() -> Error {
    Error::input("the measure is zero in every state, or there is no state").at_path(&["measure"])
}
