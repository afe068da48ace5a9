//! Deciding a model's `[claims]` for all values of its parameters.
//!
//! A search for a counterexample comes first, inside the valid region and on its faces. What
//! survives is computed as a rational function of the parameters, region by region, and holds if
//! the difference of its sides has the right sign in each and the proof then passes its audit.

pub mod balance;
pub(crate) mod claims;
mod neighbours;
mod sampler;

pub use claims::formulas::{Formula, Formulas, solve_symbolic};

use crate::error::{Error, ErrorKind, Result};

use crate::limits::Meter;
use crate::model::claims::{Assumed, NamedClaim, Problem};
use crate::model::{Kind, System};
use crate::verdict::{Check, Statement};

/// Decides a chain's balances and then each claim, or only the one that has this name.
pub fn prove(problem: &Problem, only: Option<&str>, meter: &Meter) -> Result<Vec<Check>> {
    prove_and_audit(problem, problem, only, meter)
}

/// The same, with each proof audited on the model `audited`. Where that differs from `problem`, the
/// proofs are wrong for it, which is how the audit itself is tested.
pub fn prove_and_audit(
    problem: &Problem,
    audited: &Problem,
    only: Option<&str>,
    meter: &Meter,
) -> Result<Vec<Check>> {
    let template = &problem.template;
    let mut claims = problem.claims.clone();
    let system = template.system()?;
    let is_a_claim = claims.iter().any(|claim| Some(claim.name.as_str()) == only);
    let mut checks = match (&system, &audited.template.system()?) {
        (System::Chain(chain), System::Chain(audited))
            if chain.rules.measure.is_some() && !is_a_claim =>
        {
            balance::prove(problem, chain, audited, only, meter)
                .map_err(|error| template.locate(error))?
        }
        _ => Vec::new(),
    };
    if let Some(name) =
        only.filter(|name| !is_a_claim && checks.iter().all(|check| check.name != *name))
    {
        return Err(Error::unknown("claim", name, claims.iter().map(|claim| claim.name.as_str())));
    } else if claims.is_empty() && checks.is_empty() {
        let what = if system.kind() == Kind::Chain {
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
        Assumed::texts(&a.assumed) == Assumed::texts(&b.assumed)
            && !is_rounding(a)
            && !is_rounding(b)
    };
    for group in claims.chunk_by(go_together) {
        let decided = match is_rounding(&group[0]) {
            true => claims::rounding::decide(template, &group[0], meter).map(|check| vec![check]),
            false => claims::decide(template, audited, group, meter),
        };
        match decided {
            // The means of a chain may be out of reach where its balances are not.
            Err(error) if error.kind() == ErrorKind::Limit && has_balances => checks
                .extend(group.iter().map(|claim| statement(claim).undecided(error.to_string()))),
            decided => checks.extend(decided.map_err(|error| template.locate(error))?),
        }
    }
    Ok(checks)
}

fn statement(claim: &NamedClaim) -> Statement<'_> {
    Statement::new(&claim.name, &claim.text)
}
