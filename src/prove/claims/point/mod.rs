//! A model and its claims at one point, by the plain solver and the plain evaluator.
//!
//! Every counterexample is a [`Sample`] from here, and so is the proof of a claim that has no free
//! parameter. Only this file can make a sample, and it makes one only at a point that is valid and
//! stable and meets the assumptions. Values are exact, or are enclosures with guaranteed bounds.

mod derivative;

pub use derivative::derivative_at;

use super::regions::Variables;
use crate::algebra::expression::{Claim, Derivative, Expression, Relation, Term};
use crate::error::{ErrorKind, Result};
use crate::limits::Meter;
use crate::model::System;
use crate::model::claims::{Assumed, NamedClaim};
use crate::model::parameters::Values;
use crate::number::{Field, Positive, Rational, Real};
use crate::solve::meanings::{Meanings, rests_on_criterion};
use crate::solve::rigid::throughput_bounds;
use crate::solve::wanted::Wanted;
use crate::solve::{Answer, Arithmetic, solve_for};
use crate::verdict::Proof;

/// A model that can be solved at any point of its free parameters.
pub struct PlainModel<'a> {
    pub variables: &'a Variables,
    /// What every point must meet.
    pub assumed: &'a [Assumed],
    /// The costly metrics that are needed.
    pub wanted: Wanted,
    pub meter: &'a Meter,
}

/// A model that was solved at a valid point.
pub struct Solved {
    point: Vec<Rational>,
    parameters: Values<Real>,
    answer: Answer,
    is_stable: bool,
}

impl Solved {
    /// Whether its criterion of stability is only an approximation.
    pub fn is_approximate(&self) -> bool {
        self.answer.approximate
    }
}

/// Whether the claims are about a point.
pub enum Standing {
    /// They are.
    InScope(Box<StablePoint>),
    /// It is not known to be stable.
    Unstable,
    /// It does not meet the assumptions.
    Unmet,
}

/// A point that is valid and stable and meets the assumptions. The answer of a chain may only assume
/// that it is stable.
pub struct StablePoint {
    solved: Solved,
    may_be_a_witness: bool,
}

/// Whether an assumption could be a condition for stability: it is more than the signs of some names.
fn bounds_the_load(assumed: &Assumed) -> bool {
    let is_zero = |side: &Expression| matches!(&side.term, Term::Number(value) if value.is_zero());
    let is_a_name = |side: &Expression| matches!(side.term, Term::Name(_));
    let is_a_sign = |Claim { left, right, .. }: &Claim| {
        (is_a_name(left) && is_zero(right)) || (is_zero(left) && is_a_name(right))
    };
    !assumed.condition.comparisons().into_iter().all(is_a_sign)
}

impl StablePoint {
    /// Whether the model is known to be stable there, or the file's `assume` is taken to say so.
    pub fn may_be_a_witness(&self) -> bool {
        self.may_be_a_witness
    }

    /// The free parameters.
    pub fn point(&self) -> &[Rational] {
        &self.solved.point
    }

    /// The metrics.
    pub fn answer(&self) -> &Answer {
        &self.solved.answer
    }
}

/// The two sides of a claim at a [`StablePoint`].
#[derive(Clone)]
pub struct Sample {
    point: Vec<Rational>,
    sides: [Real; 2],
    relation: Relation,
}

impl Sample {
    /// The free parameters.
    pub fn point(&self) -> &[Rational] {
        &self.point
    }

    /// The left side and the right side.
    pub fn sides(&self) -> &[Real; 2] {
        &self.sides
    }

    /// Whether the claim holds there, if the exact values or their enclosures settle that.
    pub fn holds(&self) -> Option<bool> {
        let [left, right] = &self.sides;
        left.compare(right).map(|order| self.relation.accepts(order))
    }
}

/// The proof of a claim that has no free parameter: it holds at the only point that there is.
pub struct OnePoint(());

impl OnePoint {
    /// `None` if some parameter is free, or if the claim is not certain to hold.
    pub fn new(sample: &Sample) -> Option<Self> {
        (sample.point.is_empty() && sample.holds() == Some(true)).then_some(Self(()))
    }
}

impl Proof for OnePoint {
    fn cases(&self) -> u64 {
        1
    }
}

impl PlainModel<'_> {
    /// Solves the model exactly, or in enclosures if that is refused. `budget` gives the meter for
    /// each attempt. `None` if the point is not valid.
    pub fn solve(
        &self,
        point: &[Rational],
        mut budget: impl FnMut(Arithmetic) -> Meter,
    ) -> Result<Option<Solved>> {
        let given = self.variables.at(point).into_iter().collect();
        let Ok(instance) = self.variables.template.instance(&given) else { return Ok(None) };
        let system = &instance.system;
        let mut attempt =
            |arithmetic| solve_for(system, &self.wanted, arithmetic, &budget(arithmetic));
        let answer = match attempt(Arithmetic::Exact) {
            Err(error) if error.kind() == ErrorKind::Limit => attempt(Arithmetic::Float)?,
            answer => answer?,
        };
        let is_stable = match system {
            // The criterion cannot be relied on, but the lower bound holds under every service law.
            System::Rigid(model) if answer.approximate => {
                let surely_served = Real::rational(throughput_bounds(model).start());
                answer.system["arrival_rate"].is_below(&surely_served)
            }
            _ => answer.stable,
        };
        let parameters =
            instance.parameters.into_iter().map(|(name, value)| (name, Real::Exact(value)));
        Ok(Some(Solved {
            point: point.to_vec(),
            parameters: parameters.collect(),
            answer,
            is_stable,
        }))
    }

    /// Whether the claims are about a point. Fails if an assumption has no value there.
    pub fn standing(&self, solved: Solved) -> Result<Standing> {
        if !solved.is_stable {
            return Ok(Standing::Unstable);
        }
        let meets = self.with_meanings(&solved, |meanings| meanings.meet(self.assumed))?;
        if !meets {
            return Ok(Standing::Unmet);
        }
        let may_be_a_witness =
            !solved.answer.premises.assumes_moments() || self.assumed.iter().any(bounds_the_load);
        Ok(Standing::InScope(Box::new(StablePoint { solved, may_be_a_witness })))
    }

    /// The two sides of a claim at a point. Fails if one has no value there.
    pub fn sides(&self, claim: &NamedClaim, at: &StablePoint) -> Result<[Real; 2]> {
        self.with_meanings(&at.solved, |meanings| meanings.sides(claim))
    }

    /// The same as evidence. There is none if a metric of the claim is only an approximation there.
    pub fn sample(&self, claim: &NamedClaim, at: &StablePoint) -> Result<Option<Sample>> {
        let parameters = self.variables.template.parameter_names();
        if at.answer().approximate && rests_on_criterion(claim, &parameters) {
            return Ok(None);
        }
        let sides = self.sides(claim, at)?;
        Ok(Some(Sample { point: at.point().to_vec(), sides, relation: claim.claim.relation }))
    }

    /// Runs `work` with what the names stand for at a point.
    fn with_meanings<R>(&self, at: &Solved, work: impl FnOnce(&Meanings<Real>) -> R) -> R {
        let Solved { point, parameters, answer, .. } = at;
        let derivative = |derivative: &Derivative<Real>| {
            derivative_at(self.variables, &self.wanted, point, derivative, self.meter)
        };
        work(&Meanings { parameters, answer, derivative: &derivative, meter: self.meter })
    }
}
