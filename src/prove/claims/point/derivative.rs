//! The value of a derivative at one point, for the search and for `~=`.
//!
//! The model is solved with symbols for the parameters by which the derivative is taken, and numbers
//! for the others. The derivative of that function is the model's if the function is the model's at
//! the point itself and on one side of it.

use crate::algebra::expression::Derivative;
use crate::algebra::polynomial::Polynomial;
use crate::algebra::sign::Fact;
use crate::algebra::symbolic::Symbolic;
use crate::error::{Error, Result};
use crate::limits::Meter;
use crate::number::{Rational, Real, Signs};
use crate::prove::claims::regions::{Functions, Obstacle, Variables, require_general};
use crate::solve::wanted::Wanted;
use itertools::Itertools;
use malachite::base::num::arithmetic::traits::Sign;

/// The most directions in which a valid side is sought.
const DIRECTIONS: usize = 16;

/// The sign of a polynomial just after `point` on a line: that of its first derivative along the line
/// that is not 0.
fn sign_after(
    polynomial: &Polynomial,
    point: &[Rational],
    direction: &[i64],
    meter: &Meter,
) -> Result<Signs> {
    let mut derivative = polynomial.clone();
    loop {
        let value = derivative.value_at(point, meter)?;
        if value != 0u32 || derivative.is_constant() {
            return Ok(Signs::of([value.sign()]));
        }
        let mut next = Polynomial::default();
        for (variable, &step) in direction.iter().enumerate() {
            next = next.plus(derivative.derivative(variable).scaled(&step.into()));
        }
        derivative = next;
    }
}

/// Whether a fact holds just after `point` on a line.
fn holds_after(fact: &Fact, point: &[Rational], direction: &[i64], meter: &Meter) -> Result<bool> {
    let mut signs = Signs::of([fact.function.coefficient.sign()]);
    for (factor, exponent) in fact.function.factors() {
        let own = sign_after(factor, point, direction, meter)?;
        if exponent < 0 && own == Signs::ZERO {
            return Ok(false);
        }
        signs = signs.times(own.power(exponent));
    }
    Ok(signs.is_within(fact.signs))
}

/// Whether all the facts hold just after `point` on some line.
fn has_a_valid_side(facts: &[Fact], point: &[Rational], meter: &Meter) -> Result<bool> {
    let steps = (1..=point.len() as i64).map(|step| [step, -step]);
    'directions: for direction in steps.multi_cartesian_product().take(DIRECTIONS) {
        for fact in facts {
            if !holds_after(fact, point, &direction, meter)? {
                continue 'directions;
            }
        }
        return Ok(true);
    }
    Ok(false)
}

/// The value of a derivative at a valid and stable point. It has none at a kink or a jump.
pub fn derivative_at(
    variables: &Variables,
    wanted: &Wanted,
    point: &[Rational],
    derivative: &Derivative<Real>,
    meter: &Meter,
) -> Result<Real> {
    let unknown = || Error::from(Obstacle::UnknownDerivative);
    let names =
        derivative.call.differentiated().iter().map(|name| name.word.as_str()).collect_vec();
    let variables = variables.narrowed(&names, point);
    let point = variables.own();
    let symbols = variables.symbols(&point, &[], meter)?;
    let functions = Functions::new(&variables, wanted, &symbols, meter)?;

    let meanings = functions.meanings(meter);
    let operand = meanings.value_within(derivative.call.operands()[0], &derivative.indices)?;
    let slope = meanings.value_within(derivative.call, &derivative.indices)?;
    require_general(&symbols.space)?;

    let at_the_point = |function: &Symbolic| -> Result<Option<Real>> {
        let value = match function.value_at(&point, meter)? {
            None => function.reduced().value_at(&point, meter)?,
            value => value,
        };
        Ok(value.map(Real::Exact))
    };
    let is_continuous =
        at_the_point(&operand)?.is_some_and(|value| value.overlaps(derivative.operand));
    let trail = symbols.space.findings().trail.clone();
    // At a tie another branch meets this one, and may have another slope.
    if trail.has_tie || !is_continuous || !has_a_valid_side(&trail.facts, &point, meter)? {
        return Err(unknown());
    }
    at_the_point(&slope)?.ok_or_else(unknown)
}
