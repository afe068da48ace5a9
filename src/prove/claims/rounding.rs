//! `x ~= 9.920`: whether a printed decimal is right, at the file's own values.

use super::point::derivative_at;
use super::regions::Variables;
use super::verdict::statement;
use crate::algebra::expression::Derivative;
use crate::error::{Error, Result};
use crate::limits::Meter;
use crate::model::Template;
use crate::model::claims::{Assumed, NamedClaim};
use crate::model::parameters::Values;
use crate::model::template::Instance;
use crate::number::{Positive, Rational, Real, literal};
use crate::prove::moments::solve_for;
use crate::solve::meanings::{Meanings, metrics_in, rests_on_criterion};
use crate::solve::wanted::Wanted;
use crate::solve::{Answer, Arithmetic};
use crate::verdict::{Check, Condition, Covers, Side, Tally, Witness};

/// The unit of the last digit of a decimal.
fn last_place(printed: &str) -> Result<Rational> {
    let (digits, exponent) = printed.split_once(['e', 'E']).unwrap_or((printed, "0"));
    let decimals = digits.split_once('.').map_or(0, |(_, decimals)| decimals.len());
    Ok(literal::decimal(&format!("1e{exponent}"))? / Rational::count(10).power(decimals))
}

/// The value of a claim's left side at the file's own values, and the decimal on its right.
fn sides(
    template: &Template,
    claim: &NamedClaim,
    parameters: Values,
    wanted: &Wanted,
    answer: &Answer,
    meter: &Meter,
) -> Result<[Real; 2]> {
    let derivative = |derivative: &Derivative<Real>| {
        let variables = Variables::new(template, &[], meter)?;
        derivative_at(&variables, wanted, &variables.own(), derivative, meter)
    };
    let parameters =
        parameters.into_iter().map(|(name, value)| (name, Real::Exact(value))).collect();
    let meanings = Meanings { parameters: &parameters, answer, derivative: &derivative, meter };
    let explain = |error: Error| {
        if answer.stable {
            error
        } else {
            error.with_help("the model is unstable at the file's parameter values")
        }
    };
    if !meanings.meet(&claim.assumed).map_err(explain)? {
        let cause = "`~=` is tested at the file's parameter values, and those do not meet `assume`";
        return Err(claim.place.error(cause));
    }
    meanings.sides(claim).map_err(explain)
}

/// Compares a value with each end of the interval that rounds to a decimal, which is written `text`.
fn compare(value: &Real, decimal: &Real, text: &str) -> Result<Tally> {
    let half_a_unit = Real::Exact(last_place(text)? >> 1u32);
    let excess = value.clone() - decimal;
    let shortfall = Real::zero() - &excess;
    let witness = || {
        let state = "the file's parameter values".to_owned();
        Witness::new(state, Side::real(value), "~=", Side::printed(decimal, text))
    };
    let mut tally = Tally::default();
    for gap in [excess, shortfall] {
        let is_within = gap.compare(&half_a_unit).map(|order| order.is_le());
        tally.record(is_within, witness);
    }
    Ok(tally)
}

/// Decides such a claim. A value halfway between two decimals rounds to either.
pub fn decide(template: &Template, claim: &NamedClaim, meter: &Meter) -> Result<Check> {
    let Instance { system, parameters } = template.instance(&Values::new())?;
    let names = template.parameter_names();
    let wanted = Wanted::named(metrics_in(claim, &names));
    let answer = solve_for(&system, &wanted, Arithmetic::Auto, meter)?;
    if answer.approximate && rests_on_criterion(claim, &names) {
        let reason =
            "the stability criterion is only an approximation for this service-time distribution";
        return Ok(statement(claim).undecided(reason));
    }
    let [value, decimal] = sides(template, claim, parameters, &wanted, &answer, meter)?;
    let text = claim.claim.right.text();
    let tally = compare(&value, &decimal, text)?;

    let mut covers = Covers::default();
    covers.conditions.extend(Assumed::texts(&claim.assumed).into_iter().map(Condition::Stated));
    covers.conditions.extend(answer.premises.conditions().into_iter().map(Condition::Other));
    let shown = value.decimal(text.len() + 3);
    let scope = format!(
        "at the file's parameter values, where the left side is {shown}{}",
        covers.restrictions()
    );
    for (name, value) in template.free_parameters()? {
        covers.fixed.push((name, value.to_string()));
    }

    let mut check = tally.verdict(statement(claim), scope);
    check.cases = 1;
    check.covers = covers;
    check.describes = answer.premises.describes;
    Ok(check)
}
