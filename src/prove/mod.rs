//! Deciding a model's `[claims]` for all values of its parameters.
//!
//! A search for a counterexample comes first, inside the valid region and on its faces. What
//! survives is computed as a rational function of the parameters, region by region, and holds if
//! the difference of its sides has the right sign in each.

mod boundary;
pub mod claim;
mod formulas;
mod functions;
mod lines;
mod regions;
mod rounding;

pub mod measure;
mod search;
pub(crate) mod variables;

pub use claim::metric;
pub use formulas::{Formula, Formulas, solve_symbolic};

use crate::algebra::expression::{Expression, Function, Term};
use crate::error::{Error, ErrorKind, Result};
use crate::input::Source;
use crate::input::source::{Assumed, NamedClaim};
use crate::limits::{Meter, amount};
use crate::model::System;
use crate::number::Rational;
use crate::verdict::{Check, Statement, Verdict};
use boundary::Boundary;
use regions::{Outcome, Regions};
use search::{ALL_POINTS, QUICK_POINTS, Search, Trial};
use variables::Variables;

/// The most regions that a scope lists.
const LISTED_REGIONS: usize = 3;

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
    let is_rounding = |claim: &NamedClaim| claim.claim.relation.is_rounding();
    let go_together = |a: &NamedClaim, b: &NamedClaim| {
        Assumed::clause(&a.assumed) == Assumed::clause(&b.assumed)
            && !is_rounding(a)
            && !is_rounding(b)
    };
    for group in claims.chunk_by(go_together) {
        let decided = match is_rounding(&group[0]) {
            true => rounding::decide(source, &group[0], meter).map(|check| vec![check]),
            false => decide(source, group, meter),
        };
        match decided {
            // The means of a chain may be out of reach where its balances are not.
            Err(error) if error.kind() == ErrorKind::Limit && has_balances => checks
                .extend(group.iter().map(|claim| statement(claim).undecided(error.to_string()))),
            decided => checks.extend(decided.map_err(|error| source.locate(error))?),
        }
    }
    Ok(checks)
}

fn statement<'a>(claim: &NamedClaim<'a>) -> Statement<'a> {
    Statement { name: claim.name, text: claim.node.text().unwrap_or_default() }
}

/// Whether a claim has a `min`, a `max` or an `if`.
fn has_branches(NamedClaim { claim, .. }: &NamedClaim) -> bool {
    let mut parts = [&claim.left, &claim.right].into_iter().flat_map(Expression::parts);
    parts.any(|part| {
        matches!(part.term, Term::If(..) | Term::Call(Function::Min | Function::Max, _))
    })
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
    let known =
        point.and_then(|point| Ok((functions::boundary(&variables, &point, meter)?, point)));
    let (unknown, wanted) = (Boundary::default(), search.wanted.clone());
    let boundary = known.as_ref().map_or(&unknown, |(boundary, _)| boundary);
    search.on_faces(boundary, Search::test_claims);

    let mut regions =
        known.as_ref().map(|(_, point)| Regions::new(&variables, &wanted, point, boundary));
    let is_tree = source.system::<Rational>()?.kind() == "tree";
    let mut proofs = Vec::new();
    for (c, claim) in claims.iter().enumerate() {
        let (trial, is_piecewise) =
            (&search.trials[c], is_tree || wanted.load || has_branches(claim));
        let outcome = match (&trial.counterexample, &mut regions) {
            // A claim that fails on a face, or in one region, may still hold elsewhere.
            (Some(found), _) if boundary.vanishing(&found.point).is_empty() && !is_piecewise => {
                Outcome::open(Error::limit("refuted"))
            }
            (None, _) if variables.free.is_empty() && trial.satisfied > 0 => {
                Outcome::at_one_point(trial.premises.clone())
            }
            _ if search.is_approximate => Outcome::open(search.no_stable_point()),
            (_, Err(error)) => Outcome::open((*error).clone()),
            (_, Ok(regions)) => regions.decide(claim, meter),
        };
        search.visit(c, &outcome.suspects);
        proofs.push(outcome);
    }
    while search.is_open(|c| proofs[c].obstacle.is_some()) && search.step(ALL_POINTS)? {}

    let outcomes = itertools::izip!(claims, search.trials, proofs);
    Ok(outcomes
        .map(|(claim, trial, proof)| verdict(claim, trial, proof, &variables, boundary))
        .collect())
}

fn verdict(
    claim: &NamedClaim,
    trial: Trial,
    proof: Outcome,
    variables: &Variables,
    boundary: &Boundary,
) -> Check {
    let restrictions = variables.restrictions();
    let (verdict, scope, premises) = match (&trial.counterexample, &proof.obstacle) {
        (Some(found), obstacle) => {
            let routes = boundary
                .conditions()
                .map_or(String::new(), |conditions| format!(" for {conditions}"));
            let mut regions = proof
                .proved
                .iter()
                .filter(|region| !region.is_empty())
                .map(|region| format!("where {region}"));
            let elsewhere = match itertools::join(regions.by_ref().take(LISTED_REGIONS), ", and ") {
                _ if obstacle.is_none() && !routes.is_empty() => {
                    format!(" on the boundary; it holds{routes}")
                }
                listed if listed.is_empty() => listed,
                listed => format!(
                    "; it holds{routes} {listed}{}",
                    if regions.next().is_some() { ", among others" } else { "" }
                ),
            };
            (
                Verdict::Refuted,
                format!("fails at a valid, stable point{elsewhere}{restrictions}"),
                &found.premises,
            )
        }
        (None, None) => (
            Verdict::Holds,
            format!("proved {}{}", variables.scope(boundary), proof.how()),
            &proof.premises,
        ),
        (None, Some(reason)) => {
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
