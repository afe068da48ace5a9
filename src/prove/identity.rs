//! A model's metrics as rational functions of its parameters, and the identities between them.

use super::boundary::Boundary;
use super::claim::sides;
use super::variables::Variables;
use crate::algebra::symbolic::{Space, Symbolic};
use crate::error::{Error, Result};
use crate::input::parameters::Values;
use crate::input::source::NamedClaim;
use crate::limits::Meter;
use crate::number::{Exact, Positive, Rational};
use crate::solve::wanted::Wanted;
use crate::solve::{Answer, solve_plain};
use std::cmp::Ordering;
use std::sync::Arc;

/// The nominal seconds that the recursions may take in symbols. Past that, the polynomials are far
/// too large anyway.
const RECURSION_SECONDS: f64 = 20.0;

/// A model in symbols.
pub struct Functions {
    /// The metrics.
    pub answer: Answer<Symbolic>,
    parameters: Values<Symbolic>,
    space: Arc<Space>,
}

/// The refusal of functions that are past the budget of a proof, or past the limit on time.
pub fn too_large() -> Error {
    Error::limit("the rational functions are too large to compute within the limits")
}

/// The boundary of the model. `point` is valid.
pub fn boundary(variables: &Variables, point: &[Rational], meter: &Meter) -> Result<Boundary> {
    let (_, instance) = variables.instance(point, meter)?;
    Boundary::of(&instance.system, &meter.within(RECURSION_SECONDS))
}

impl Functions {
    /// Solves the model in symbols, around a valid and stable point.
    pub fn new(
        variables: &Variables,
        wanted: &Wanted,
        point: &[Rational],
        meter: &Meter,
    ) -> Result<Self> {
        let (space, instance) = variables.instance(point, meter)?;
        let answer = solve_plain(&instance.system, wanted, &meter.within(RECURSION_SECONDS))?;
        if space.is_exhausted() {
            return Err(too_large());
        } else if !space.varies_freely() {
            return Err(Error::limit(
                "a count, an exponent or a condition depends on the parameters",
            ));
        } else if !answer.stable {
            return Err(Error::limit("the model is stable only at special values"));
        }
        Ok(Self { answer, parameters: instance.parameters, space })
    }

    /// Succeeds if the claim is an identity, or says why that is not established.
    pub fn identity(&self, claim: &NamedClaim, meter: &Meter) -> Result<()> {
        let sides = sides(claim, &self.parameters, &self.answer, meter);
        let varies_freely = self.space.varies_freely();
        let [left, right] = sides
            .ok()
            .filter(|_| varies_freely)
            .ok_or_else(|| Error::limit("a side is not a rational function of the parameters"))?;
        let (difference, relation) = (left - &right, claim.claim.relation);
        if !difference.is_known() {
            Err(too_large())
        } else if difference.is_zero() && relation.accepts(Ordering::Equal) {
            Ok(())
        } else if relation.accepts(Ordering::Less) || relation.accepts(Ordering::Greater) {
            Err(Error::limit("an inequality is searched, not proved"))
        } else {
            Err(Error::limit("the sides are different functions"))
        }
    }
}
