//! `x ~= 9.920`: whether a printed decimal is right, at the file's own values.

use super::point::derivative::derivative_at;
use super::regions::variables::Variables;
use crate::algebra::expression::Derivative;
use crate::error::{Error, Result};
use crate::limits::Meter;
use crate::model::Template;
use crate::model::claims::{Assumed, NamedClaim};
use crate::model::template::Instance;
use crate::number::{Field, Positive, Rational, Real, literal};
use crate::solve::meanings::{Meanings, metrics_in, rests_on_criterion};
use crate::solve::wanted::Wanted;
use crate::solve::{Arithmetic, solve_for};
use crate::verdict::{Check, Condition, Covers, Side, Tally, Witness};

/// The unit of the last digit of a decimal.
fn last_place(printed: &str) -> Result<Rational> {
    let (digits, exponent) = printed.split_once(['e', 'E']).unwrap_or((printed, "0"));
    let decimals = digits.split_once('.').map_or(0, |(_, decimals)| decimals.len());
    Ok(literal::decimal(&format!("1e{exponent}"))? / Rational::count(10).power(decimals))
}

/// Decides such a claim. A value halfway between two decimals rounds to either.
pub fn decide(template: &Template, claim: &NamedClaim, meter: &Meter) -> Result<Check> {
    let (Instance { system, parameters }, names) =
        (template.instance(&Default::default())?, template.parameter_names());
    let (wanted, statement) =
        (Wanted::named(metrics_in(claim, &names)), crate::prove::statement(claim));
    let answer = solve_for(&system, &wanted, Arithmetic::Auto, meter)?;
    if answer.approximate && rests_on_criterion(claim, &names) {
        return Ok(
            statement.undecided("the stability criterion is an approximation for this service law")
        );
    }
    let derivative = |derivative: &Derivative<Real>| {
        let variables = Variables::new(template, &[], &[], meter)?;
        derivative_at(&variables, &wanted, &variables.own(), derivative, meter)
    };
    let parameters =
        parameters.iter().map(|(name, value)| (name.clone(), Real::rational(value))).collect();
    let meanings =
        Meanings { parameters: &parameters, answer: &answer, derivative: &derivative, meter };
    let unstable = |error: Error| {
        if answer.stable {
            error
        } else {
            error.with_help("the model is unstable at the file's values")
        }
    };
    if !meanings.meet(&claim.assumed).map_err(unstable)? {
        return Err(claim
            .place
            .error("`~=` is about the file's own values, and those do not meet `assume`"));
    }
    let ([value, printed], text) =
        (meanings.sides(claim).map_err(unstable)?, claim.claim.right.text());
    let (half, gap) = (Real::Exact(last_place(text)? >> 1u32), value.clone() - &printed);
    let ends = [gap.compare(&half), (Real::zero() - &gap).compare(&half)]
        .map(|order| order.map(|order| order.is_le()));
    let mut tally = Tally::default();
    ends.into_iter().for_each(|passed| {
        tally.record(passed, || {
            Witness::new(
                "the file's own values".into(),
                Side::real(&value),
                "~=",
                Side::printed(&printed, text),
            )
        })
    });
    let mut conditions: Vec<_> =
        Assumed::texts(&claim.assumed).into_iter().map(Condition::Stated).collect();
    conditions.extend(answer.premises.conditions().into_iter().map(Condition::Other));
    let mut covers = Covers { conditions, ..Covers::default() };
    let scope = format!(
        "at the file's own values, where it is {}{}",
        value.decimal(text.len() + 3),
        covers.restrictions()
    );
    let given = template.free_parameters()?.into_iter();
    covers.fixed = given.map(|(name, value)| (name, value.to_string())).collect();

    let mut check = tally.verdict(statement, scope);
    check.cases = 1;
    check.covers = covers;
    check.describes = answer.premises.describes;
    Ok(check)
}
