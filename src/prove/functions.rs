//! A model's metrics as rational functions of its parameters, with what is known of those.

use super::boundary::Boundary;
use super::claim::Meanings;
use super::variables::{Variables, piecewise};
use crate::algebra::expression::{Calls, Expression};
use crate::algebra::symbolic::{Space, Symbolic};
use crate::chain::reachable::Reachable;
use crate::error::{Error, Result};
use crate::input::parameters::Values;
use crate::limits::Meter;
use crate::model::System;
use crate::number::{Exact, Field, Positive, Rational, Real, Signs};
use crate::solve::limits::{Limit, conditions};
use crate::solve::wanted::Wanted;
use crate::solve::{Answer, solve_plain};
use itertools::Itertools;
use std::sync::Arc;

/// The nominal seconds that the recursions may take in symbols. Past that, the polynomials are far
/// too large anyway.
const RECURSION_SECONDS: f64 = 20.0;

/// A model in symbols.
pub struct Functions {
    /// The metrics.
    pub answer: Answer<Symbolic>,
    parameters: Values<Symbolic>,
    /// Its variables, and the facts of a valid and stable model.
    pub space: Arc<Space>,
    /// Where the functions may stop being the model's.
    pub boundary: Boundary,
}

/// The refusal of functions that are past the budget of a proof, or past the limit on time.
pub fn too_large() -> Error {
    Error::limit("the rational functions are too large to compute within the limits")
}

/// The boundary of the model around a valid `point`.
pub fn boundary(variables: &Variables, point: &[Rational], meter: &Meter) -> Result<Boundary> {
    let (_, instance) = variables.instance(point, Some(&[]), meter)?;
    Boundary::of(&instance.system, &meter.share(RECURSION_SECONDS))
}

/// Records what stability says of the parameters, and gives the answer its `load` if that is wanted.
fn record_stability(
    system: &System<Symbolic>,
    wanted: &Wanted,
    answer: &mut Answer<Symbolic>,
    meter: &Meter,
) -> Result<()> {
    match system {
        System::Cluster(cluster) => (0..cluster.classes.len())
            .for_each(|class| cluster.rank(&[class]).always(Signs::POSITIVE)),
        System::Chain(chain) => Reachable::new(chain, meter)?
            .steps
            .iter()
            .flatten()
            .for_each(|step| step.rate.always(Signs::NOT_NEGATIVE)),
        System::Rigid(_) | System::Redundancy(_) => {
            answer.system["load"].complement().always(Signs::POSITIVE)
        }
        _ => {}
    }
    let all = conditions(system, meter)?;
    all.limits.iter().for_each(|Limit { traffic, capacity }| {
        (capacity.clone() - traffic).always(Signs::POSITIVE)
    });
    if wanted.load && all.are_all {
        let ratios = all.limits.iter().map(|Limit { traffic, capacity }| traffic.over(capacity));
        answer.system.insert(
            "load",
            ratios
                .reduce(|most, ratio| if ratio.precedes(&most) { most } else { ratio })
                .unwrap_or_else(Symbolic::zero),
        );
    }
    Ok(())
}

impl Functions {
    /// Solves the model in symbols, around a valid and stable point. See [`Variables::instance`].
    pub fn new(
        variables: &Variables,
        wanted: &Wanted,
        point: &[Rational],
        preset: Option<&[Signs]>,
        meter: &Meter,
    ) -> Result<Self> {
        let ((space, instance), meter) =
            (variables.instance(point, preset, meter)?, &meter.share(RECURSION_SECONDS));
        let mut answer = solve_plain(&instance.system, wanted, meter)?;
        if !answer.stable {
            return Err(Error::limit(if preset.is_some_and(|preset| !preset.is_empty()) {
                "another branch of the model is not stable at the file's values; lighter loads in the file may help"
            } else {
                "the model is stable only at special values"
            }));
        }
        record_stability(&instance.system, wanted, &mut answer, meter)?;
        let boundary = Boundary::of(&instance.system, meter)?;
        boundary.needed.iter().for_each(|needed| needed.always(Signs::POSITIVE));
        if space.is_exhausted() || space.findings().trail.is_lost {
            return Err(too_large());
        } else if space.has_pinned() {
            return Err(Error::limit("a count or an exponent depends on the parameters"));
        } else if preset.is_none() && space.has_branched() {
            return Err(piecewise());
        }
        Ok(Self { answer, parameters: instance.parameters, space, boundary })
    }

    /// What the names of a claim stand for.
    pub fn meanings<'a>(&'a self, meter: &'a Meter) -> Meanings<'a, Symbolic> {
        Meanings {
            parameters: &self.parameters,
            answer: &self.answer,
            derivative: &|_| Err(too_large()),
            meter,
        }
    }
}

/// The value of a derivative, as it is `written`, at a valid and stable point. Only the parameters by
/// which it is taken are symbols. It has none at a kink.
pub fn derivative_at(
    variables: &Variables,
    wanted: &Wanted,
    point: &[Rational],
    written: &str,
    meter: &Meter,
) -> Result<Real> {
    let expression = Expression::parse_with(written, Calls::Claims)?;
    let variables = variables.narrowed(
        &expression.differentiated().iter().map(|name| name.word.as_str()).collect_vec(),
        point,
    );
    let functions = Functions::new(&variables, wanted, &variables.own(), Some(&[]), meter)?;
    let (function, point) = (functions.meanings(meter).value(&expression)?, variables.own());
    // Where a needed route vanishes, the function need not be the model's.
    let is_smooth = !functions.space.findings().trail.has_tie
        && functions.boundary.vanishing(&point).is_empty();
    let value = function.at(&point).or_else(|| function.reduced().at(&point)).filter(|_| is_smooth);
    value
        .map(Real::Exact)
        .ok_or_else(|| Error::limit("the derivative is not known at any point that was tried"))
}
