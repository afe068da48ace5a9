//! Deciding a model's `[claims]` for all values of its parameters.
//!
//! A search for a counterexample comes first, inside the valid region and on its faces. What
//! survives is computed as a rational function of the parameters, and an equality holds if the
//! difference of its sides is the zero function.

mod boundary;
mod claim;
mod formulas;
mod identity;
pub mod measure;
mod search;
pub(crate) mod variables;

pub use claim::metric;
pub use formulas::{Formula, Formulas, solve_symbolic};

use crate::error::{Error, ErrorKind, Result};
use crate::input::Source;
use crate::input::source::{Assumed, NamedClaim};
use crate::limits::{Meter, amount};
use crate::model::System;
use crate::solve::assumption::Premises;
use crate::verdict::{Check, Statement, Verdict};
use boundary::Boundary;
use identity::Functions;
use search::{ALL_POINTS, QUICK_POINTS, Search, Trial};
use variables::Variables;

/// What a claim is proved for, or why it is not.
type Proof = Result<Premises>;

/// Decides a chain's balances and then each claim, or only the one that has this name.
pub fn prove(source: &Source, only: Option<&str>, meter: &Meter) -> Result<Vec<Check>> {
    let (mut claims, system) = (source.claims()?, source.system()?);
    let is_a_claim = claims.iter().any(|claim| Some(claim.name) == only);
    let mut checks = match &system {
        System::Chain(chain) if chain.rules.measure.is_some() && !is_a_claim => {
            measure::prove(chain, &source.assumed()?, only, meter)
                .map_err(|error| source.locate(error))?
        }
        _ => Vec::new(),
    };
    if let Some(name) =
        only.filter(|name| !is_a_claim && checks.iter().all(|check| check.name != *name))
    {
        return Err(Error::unknown("claim", name, claims.iter().map(|claim| claim.name)));
    } else if claims.is_empty() && checks.is_empty() {
        let what = if system.kind() == "chain" {
            "no `measure` and no `[claims]`"
        } else {
            "no `[claims]`"
        };
        return Err(Error::input(format!("the model has {what} to prove"))
            .with_help("add a table such as: [claims] idle = \"empty == 1 - rho\""));
    }
    claims.retain(|claim| only.is_none_or(|name| name == claim.name));

    // Claims that assume the same share their search and their functions.
    let has_balances = !checks.is_empty();
    for group in claims.chunk_by(|a, b| Assumed::clause(&a.assumed) == Assumed::clause(&b.assumed))
    {
        match decide(source, group, meter) {
            // The means of a chain may be out of reach where its balances are not.
            Err(error) if error.kind() == ErrorKind::Limit && has_balances => {
                checks.extend(group.iter().map(|claim| Check {
                    verdict: Verdict::Undecided,
                    ..statement(claim).skipped(error.to_string())
                }))
            }
            decided => checks.extend(decided.map_err(|error| source.locate(error))?),
        }
    }
    Ok(checks)
}

fn statement<'a>(claim: &NamedClaim<'a>) -> Statement<'a> {
    Statement { name: claim.name, text: claim.node.text().unwrap_or_default() }
}

/// Decides claims that have the same assumptions.
fn decide(source: &Source, claims: &[NamedClaim], meter: &Meter) -> Result<Vec<Check>> {
    let assumed = &claims[0].assumed;
    let variables = Variables::new(source, claims, assumed, meter)?;
    let mut search = Search::new(&variables, claims, assumed, meter);
    while search.is_open(|_| true) && search.step(QUICK_POINTS)? {}
    while search.stable.is_none() && search.step(ALL_POINTS)? {}
    search.reject_meaningless()?;

    let point = search.stable.clone().ok_or_else(|| search.no_stable_point());
    let boundary = point.clone().and_then(|point| identity::boundary(&variables, &point, meter));
    let wanted = search.wanted.clone();
    let functions = std::cell::LazyCell::new(|| {
        boundary.as_ref().map_err(Clone::clone)?;
        Functions::new(&variables, &wanted, &point.clone()?, meter)
    });
    let unknown = Boundary::default();
    let boundary = boundary.as_ref().unwrap_or(&unknown);
    search.on_faces(boundary, Search::test_claims);

    let attempt = |(claim, trial): (&NamedClaim, &Trial)| -> Proof {
        match &trial.counterexample {
            // A claim that fails only on a face may still hold off it.
            Some(found) if boundary.vanishing(&found.point).is_empty() => {
                Err(Error::limit("refuted"))
            }
            None if variables.free.is_empty() && trial.satisfied > 0 => Ok(trial.premises.clone()),
            _ if search.is_approximate => Err(search.no_stable_point()),
            _ => {
                let functions = functions.as_ref().map_err(Clone::clone)?;
                functions.identity(claim, meter).map(|()| functions.answer.premises.clone())
            }
        }
    };
    let proofs: Vec<Proof> = claims.iter().zip(&search.trials).map(attempt).collect();
    while search.is_open(|c| proofs[c].is_err()) && search.step(ALL_POINTS)? {}

    let outcomes = itertools::izip!(claims, search.trials, proofs);
    Ok(outcomes
        .map(|(claim, trial, proof)| verdict(claim, trial, proof, &variables, boundary))
        .collect())
}

fn verdict(
    claim: &NamedClaim,
    trial: Trial,
    proof: Proof,
    variables: &Variables,
    boundary: &Boundary,
) -> Check {
    let restrictions = variables.restrictions();
    let (verdict, scope, premises) = match (&trial.counterexample, &proof) {
        (Some(found), _) => {
            let elsewhere = boundary.conditions().filter(|_| proof.is_ok());
            let elsewhere =
                elsewhere.map(|conditions| format!(" on the boundary; it holds for {conditions}"));
            let scope = format!(
                "fails at a valid, stable point{}{restrictions}",
                elsewhere.unwrap_or_default()
            );
            (Verdict::Refuted, scope, &found.premises)
        }
        (None, Ok(premises)) => {
            (Verdict::Holds, format!("proved {}", variables.scope(boundary)), premises)
        }
        (None, Err(reason)) => {
            let points = amount(trial.compared as f64);
            let scope = format!(
                "{reason}; no counterexample among {points} valid, stable points tried{restrictions}"
            );
            (Verdict::Undecided, scope, &trial.premises)
        }
    };

    Check {
        verdict,
        cases: if verdict == Verdict::Holds { 1 } else { trial.compared },
        describes: premises.describes,
        witness: trial.counterexample.as_ref().map(|found| found.witness.clone()),
        ..statement(claim).skipped(scope + &premises.clauses())
    }
}
