//! A goal at one set of values.
//!
//! The measure is summed with numbers in place of the parameters, and the results are exact or have
//! guaranteed bounds. Every witness comes from here, and so does every value of `solve` that has a
//! closed form.

use super::enclose::Valuation;
use super::subject::Subject;
use super::sums::{Covering, Goal, Metric, Missing, Outcome, Setting, Settled, Total, cover};
use crate::algebra::expression::{Condition, Expression};
use crate::error::Result;
use crate::limits::Meter;
use crate::model::parameters::Values;
use crate::number::Real;

/// The bits of the enclosures at each attempt. A closed form may cancel many.
pub const PRECISIONS: [u64; 4] = [192, 768, 3_072, 12_288];
/// The relative width at which no more bits are needed.
const NARROW: f64 = 1e-24;

/// The sum of the factor of the measure that depends on the state.
#[derive(Clone)]
pub enum Sum {
    /// It is finite, and has this value unless that is past the limits.
    Finite(Option<Real>),
    /// It is infinite.
    Infinite(Growth),
}

/// The limit of the size of one term over that of the term before.
#[derive(Clone)]
pub enum Growth {
    /// It is this number, which is at least 1.
    Ratio(Real),
    /// It is infinite.
    Unbounded,
}

/// What a case says at one of its points.
#[derive(Clone)]
pub struct Reading {
    pub outcome: Outcome,
    pub total: Option<Sum>,
    /// The metrics that have a closed form, with their values unless those are past the limits.
    pub metrics: Vec<(Metric, Option<Real>)>,
    /// The others.
    pub missing: Vec<(Metric, Missing)>,
    /// The two sides of a claim.
    pub sides: Option<[Real; 2]>,
    /// Whether the condition for stability holds.
    pub is_said_to_be_stable: Option<bool>,
}

/// The expressions of a goal.
pub fn expressions_of<'a>(goal: Goal<'a>) -> Vec<&'a Expression> {
    match goal {
        Goal::Stability(condition) => condition.sides(),
        Goal::Claim(claim, assumed) => {
            let sides = assumed.iter().flat_map(Condition::sides);
            [&claim.left, &claim.right].into_iter().chain(sides).collect()
        }
        Goal::Balances(_) | Goal::Metrics(_) => Vec::new(),
    }
}

impl Reading {
    pub fn of(Settled { outcome, record, .. }: &Settled, at: &Valuation) -> Self {
        let total = record.total.as_ref().and_then(|total| match total {
            Total::Finite(total) => Some(Sum::Finite(at.value(total))),
            Total::Infinite(divergence) => match &divergence.ratio {
                Some(ratio) => Some(Sum::Infinite(Growth::Ratio(at.value(ratio)?))),
                None => Some(Sum::Infinite(Growth::Unbounded)),
            },
        });
        let sides = record.sides.as_ref();
        Self {
            outcome: outcome.clone(),
            total,
            metrics: record.metrics.iter().map(|(metric, it)| (*metric, at.value(it))).collect(),
            missing: record.missing.clone(),
            sides: sides.and_then(|[left, right]| Some([at.value(left)?, at.value(right)?])),
            is_said_to_be_stable: record.is_said_to_be_stable,
        }
    }

    /// Whether the statement is true at the point, if it is about the point and that is certain.
    pub fn truth(&self, goal: Goal) -> Option<bool> {
        let by_sides = match (goal, &self.sides) {
            (Goal::Claim(claim, _), Some([left, right])) => {
                left.compare(right).map(|order| claim.relation.accepts(order))
            }
            (Goal::Stability(_), _) => {
                let is_finite = self.total.as_ref().map(|total| matches!(total, Sum::Finite(_)));
                self.is_said_to_be_stable.zip(is_finite).map(|(said, is)| said == is)
            }
            _ => None,
        };
        by_sides.or(matches!(self.outcome, Outcome::Holds).then_some(true))
    }

    /// The largest relative width of its values.
    fn width(&self) -> f64 {
        let metrics = self.metrics.iter().filter_map(|(_, value)| value.as_ref());
        metrics.chain(self.sides.iter().flatten()).map(Real::relative_width).fold(0.0, f64::max)
    }
}

/// The reading of the first case that certainly holds a point.
fn read(
    setting: &Setting,
    covering: &Covering,
    values: &Values,
    precision: u64,
    meter: &Meter,
) -> Option<Reading> {
    covering.cases().iter().find_map(|settled| {
        let (at, is_certain) = Valuation::within(setting, &settled.case, values, precision, meter)?;
        is_certain.then(|| Reading::of(settled, &at))
    })
}

/// A goal at some values of the free parameters. `None` if no case is known to hold them, which is so
/// where a rate is negative.
pub fn at_values(
    subject: &Subject,
    goal: Goal,
    values: &Values,
    meter: &Meter,
) -> Result<Option<Reading>> {
    let expressions = expressions_of(goal);
    let mut freedom = subject.no_freedom(&expressions);
    // A derivative needs its parameter as a symbol.
    for name in expressions.iter().flat_map(|expression| expression.differentiated()) {
        if !freedom.reals.contains(&name.word.as_str()) {
            freedom.reals.push(&name.word);
        }
    }
    let setting = subject.setting(values, &freedom)?;
    let covering = cover(&setting, goal, meter)?;

    let mut best: Option<Reading> = None;
    for precision in PRECISIONS {
        let Some(reading) = read(&setting, &covering, values, precision, meter) else { continue };
        let width = reading.width();
        // A width that comes from the tail of a slow series is not helped by more bits.
        if best.as_ref().is_some_and(|best| width.is_finite() && width > best.width() / 2.0) {
            break;
        }
        best = Some(reading);
        if width < NARROW {
            break;
        }
    }
    meter.progress.stop_if_cancelled()?;
    Ok(best)
}
