//! The statements, and what each comes to in one case.

use super::pass::{Metric, Pass};
use super::stop::{Cause, Divergence, Obstacle, Step, Stop};
use crate::algebra::expression::{Claim, Condition, Expression, Slot};
use crate::algebra::fraction::Fraction;
use crate::model::vector::Balance;
use crate::number::Signs;

/// What is to be shown. The names in it are resolved.
#[derive(Clone, Copy)]
pub enum Goal<'a> {
    /// The measure has a finite sum where this condition holds, and only there.
    Stability(&'a Condition),
    /// This claim holds wherever the sum is finite and these further assumptions hold.
    Claim(&'a Claim, &'a [Condition]),
    /// These balances hold in every state.
    Balances(&'a [Balance]),
    /// Nothing. These metrics are computed, as far as they can be.
    Metrics(&'a [Metric]),
}

/// What became of a case.
#[derive(Clone, Debug)]
pub enum Outcome {
    /// The statement is true at each of its points.
    Holds,
    /// The statement is not about its points.
    Excluded(Exclusion),
    /// Neither was shown.
    Open(Obstacle),
}

/// Why a statement is not about the points of a case. These are all the reasons that there are.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Exclusion {
    /// It has no points, or none at which every rate is at least 0.
    Empty,
    /// An assumption fails.
    Unmet,
    /// This expression of the chain or of the statement has no value.
    Undefined(String),
    /// The measure is 0 in every state.
    NoWeight,
    /// The statement is a claim, and the measure has an infinite sum.
    Unstable,
    /// The claim takes a derivative by a parameter that an equation ties.
    Tied,
}

/// The sum of the factor of the measure that depends on the state.
#[derive(Clone, Debug)]
pub enum Total {
    /// It is finite, and is this.
    Finite(Fraction),
    /// It is infinite.
    Infinite(Divergence),
}

/// Why a metric has no value in a case.
#[derive(Clone, Debug)]
pub enum Missing {
    /// Its sum does not converge absolutely.
    Infinite,
    /// This expression is undefined in some state.
    Undefined(String),
    /// The method does not apply.
    Obstacle(Obstacle),
}

/// What was computed on the way to an outcome, for the audit and the search.
#[derive(Clone, Debug, Default)]
pub struct Record {
    /// The sum of the measure.
    pub total: Option<Total>,
    /// Functions that are positive, and made that sum finite by being so.
    pub margins: Vec<Fraction>,
    /// The metrics that were computed.
    pub metrics: Vec<(Metric, Fraction)>,
    /// Those that were not.
    pub missing: Vec<(Metric, Missing)>,
    /// The two sides of a claim.
    pub sides: Option<[Fraction; 2]>,
    /// Whether the condition for stability holds.
    pub is_said_to_be_stable: Option<bool>,
}

/// The slots of the metrics that some expressions name.
fn metric_slots<'a>(expressions: impl IntoIterator<Item = &'a Expression>) -> Vec<usize> {
    let mut slots = Vec::new();
    for name in expressions.into_iter().flat_map(Expression::names) {
        if let Some(Slot::Metric(slot)) = name.slot
            && !slots.contains(&slot)
        {
            slots.push(slot);
        }
    }
    slots
}

impl Pass<'_> {
    /// Decides a goal throughout the case, which shrinks as far as that needs.
    pub fn decide(&mut self, goal: Goal, record: &mut Record) -> Step<Outcome> {
        match self.outcome(goal, record) {
            Err(stop @ (Stop::Again | Stop::Empty | Stop::Refused(_))) => Err(stop),
            // A derivative may then be wrong, and so may whatever followed from it.
            _ if self.is_tied() => {
                record.sides = None;
                Ok(Outcome::Excluded(Exclusion::Tied))
            }
            result => result,
        }
    }

    fn outcome(&mut self, goal: Goal, record: &mut Record) -> Step<Outcome> {
        self.require_points()?;
        let assumed = match goal {
            Goal::Claim(_, assumed) => assumed,
            Goal::Stability(_) | Goal::Balances(_) | Goal::Metrics(_) => &[],
        };
        // An assumption about the parameters alone may spare the summation an obstacle.
        let early = assumed.iter().filter(|condition| metric_slots(condition.sides()).is_empty());
        for condition in self.setting.assumed.iter().chain(early) {
            if !self.holds(condition)? {
                return Ok(Outcome::Excluded(Exclusion::Unmet));
            }
        }
        self.require_valid_rates()?;

        match goal {
            Goal::Balances(balances) => self.require_balances(balances).map(|()| Outcome::Holds),
            Goal::Stability(condition) => {
                let total = self.recorded_total(record)?;
                self.stability(condition, &total, record)
            }
            Goal::Claim(claim, assumed) => match self.usable_total(record)? {
                Ok(total) => self.claim(claim, assumed, &total, record),
                Err(exclusion) => Ok(Outcome::Excluded(exclusion)),
            },
            Goal::Metrics(metrics) => match self.usable_total(record)? {
                Ok(total) => self.metrics(metrics, &total, record),
                Err(exclusion) => Ok(Outcome::Excluded(exclusion)),
            },
        }
    }

    fn recorded_total(&mut self, record: &mut Record) -> Step<Total> {
        let total = match self.total_weight() {
            Ok(total) => Total::Finite(total),
            Err(Stop::Diverges(divergence)) => Total::Infinite(*divergence),
            Err(stop) => return Err(stop),
        };
        record.total = Some(total.clone());
        record.margins.clone_from(&self.found.margins);
        Ok(total)
    }

    /// The total, if the measure can be divided by it to give a law.
    fn usable_total(&mut self, record: &mut Record) -> Step<Result<Fraction, Exclusion>> {
        Ok(match self.recorded_total(record)? {
            Total::Infinite(_) => Err(Exclusion::Unstable),
            Total::Finite(total) if self.is_zero(&total)? => Err(Exclusion::NoWeight),
            Total::Finite(total) => Ok(total),
        })
    }

    fn stability(
        &mut self,
        condition: &Condition,
        total: &Total,
        record: &mut Record,
    ) -> Step<Outcome> {
        let is_said_to_be_stable = self.holds(condition)?;
        if matches!(total, Total::Finite(total) if total.is_zero()) {
            // Such a measure says nothing of the chain. But it must not let `<=` pass for `<`.
            if is_said_to_be_stable && self.is_on_a_boundary_of(condition)? {
                return Err(Cause::NoWeightOnBoundary.into());
            }
            return Ok(Outcome::Excluded(Exclusion::NoWeight));
        }
        record.is_said_to_be_stable = Some(is_said_to_be_stable);
        if is_said_to_be_stable != matches!(total, Total::Finite(_)) {
            return Err(Cause::NotShown.into());
        }
        Ok(Outcome::Holds)
    }

    /// Whether some comparison of a condition has equal sides.
    fn is_on_a_boundary_of(&mut self, condition: &Condition) -> Step<bool> {
        for comparison in condition.comparisons() {
            let gap = match self.difference(comparison) {
                // The condition was decided without this comparison.
                Err(Stop::Undefined(_)) => continue,
                gap => gap?,
            };
            if self.has_signs(&gap, Signs::ZERO)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn metrics(
        &mut self,
        wanted: &[Metric],
        total: &Fraction,
        record: &mut Record,
    ) -> Step<Outcome> {
        for &metric in wanted {
            let missing = match self.find_metric(metric, total) {
                Ok(()) => continue,
                Err(Stop::Diverges(_)) => Missing::Infinite,
                Err(Stop::Undefined(text)) => Missing::Undefined(text),
                Err(Stop::Obstacle(obstacle)) => Missing::Obstacle(obstacle),
                Err(stop) => return Err(stop),
            };
            record.missing.push((metric, missing));
        }
        record.metrics.clone_from(&self.found.metrics);
        Ok(Outcome::Holds)
    }

    /// Computes the metrics that some expressions name, unless they have been.
    fn find_metrics_in(&mut self, expressions: Vec<&Expression>, total: &Fraction) -> Step<()> {
        let all = Metric::all(self.setting.rules);
        for slot in metric_slots(expressions) {
            if self.found.metrics.iter().any(|(known, _)| *known == all[slot]) {
                continue;
            }
            match self.find_metric(all[slot], total) {
                // The chain is stable here, so these values are in the claim's scope.
                Err(Stop::Diverges(_)) => return Err(Cause::InfiniteMean.into()),
                result => result?,
            }
        }
        Ok(())
    }

    fn claim(
        &mut self,
        claim: &Claim,
        assumed: &[Condition],
        total: &Fraction,
        record: &mut Record,
    ) -> Step<Outcome> {
        for condition in assumed {
            self.find_metrics_in(condition.sides(), total)?;
            if !self.holds(condition)? {
                return Ok(Outcome::Excluded(Exclusion::Unmet));
            }
        }
        self.find_metrics_in(vec![&claim.left, &claim.right], total)?;
        record.metrics.clone_from(&self.found.metrics);
        let left = self.value_of_parameters(&claim.left)?;
        let right = self.value_of_parameters(&claim.right)?;
        let difference = self.algebra.subtract(&left, &right)?;
        record.sides = Some([left, right]);

        let accepted = claim.relation.signs();
        if self.known_signs(&difference)?.is_within(accepted) {
            return Ok(Outcome::Holds);
        }
        // A split by the sign of the difference would tie a parameter exactly where that is 0, and so
        // would exclude the points at which a strict claim with a derivative fails.
        let may_split = self.differentiated.is_empty() && !claim.relation.is_equality();
        if may_split && self.has_signs(&difference.into(), accepted)? {
            return Ok(Outcome::Holds);
        }
        Err(Cause::NotShown.into())
    }
}
