//! Deciding statements for all values of a model's parameters.
//!
//! `balance` decides a chain's balance equations, `moments` what follows from the sums of its measure,
//! `drift` what follows from its drift if it has none, and `claims` the `[claims]` of a model that can
//! be solved. Each keeps its proof apart from its search and its audit.

pub mod balance;
pub(crate) mod claims;
pub mod drift;
pub mod moments;
mod neighbours;
pub(crate) mod sampler;

pub use claims::formulas::{Formula, Formulas, solve_symbolic};

use crate::error::{Error, ErrorKind, Result};
use crate::limits::Meter;
use crate::model::claims::{Assumed, NamedClaim, Problem};
use crate::model::{System, VectorChain};
use crate::verdict::Check;

/// Decides a chain's own statements and then each claim, or only the one that has this name.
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
    let locate = |error| problem.template.locate(error);
    let system = problem.template.system()?;
    let audited_system = audited.template.system()?;
    let mut chosen = problem.claims.clone();
    chosen.retain(|claim| only.is_none_or(|name| name == claim.name));

    let chain = match (&system, &audited_system) {
        (System::Chain(chain), System::Chain(other)) => {
            Some(moments::Chain::new([problem, audited], [chain, other], meter))
        }
        _ => None,
    };
    let mut theorem = chain.as_ref().and_then(moments::Chain::theorem);

    let mut checks = Vec::new();
    let wants_one_claim = only.is_some() && !chosen.is_empty();
    if let Some(chain) = chain.as_ref().filter(|_| !wants_one_claim) {
        checks = chain.statements(theorem.as_mut(), only).map_err(locate)?;
    }
    let has_statements = !checks.is_empty();
    if !has_statements && chosen.is_empty() {
        return Err(nothing_to_prove(problem, &system, only));
    }

    let by_solving =
        |group: &[NamedClaim]| claims::decide(&problem.template, audited, group, meter);
    for group in chosen.chunk_by(go_together) {
        let decided = match (group, &chain) {
            ([claim], _) if claim.claim.relation.is_rounding() => {
                claims::rounding::decide(&problem.template, claim, meter).map(|check| vec![check])
            }
            (_, Some(chain)) => chain.claims(theorem.as_mut(), group, &by_solving),
            (_, None) => by_solving(group),
        };
        match decided {
            Ok(decided) => checks.extend(decided),
            // The means of a chain may be out of reach where its balances are not.
            Err(error) if error.kind() == ErrorKind::Limit && has_statements => {
                for claim in group {
                    checks.push(claims::statement(claim).undecided(error.to_string()));
                }
            }
            Err(error) => return Err(locate(error)),
        }
    }
    Ok(checks)
}

/// Decides only the balances of a chain, for all values.
pub fn balances(problem: &Problem, chain: &VectorChain, meter: &Meter) -> Result<Vec<Check>> {
    let chain = moments::Chain::new([problem, problem], [chain, chain], meter);
    let Some(mut theorem) = chain.theorem() else {
        return Err(Error::input("there is no balance to prove: the chain has no `measure`"));
    };
    chain.balances(&mut theorem, None).map_err(|error| problem.template.locate(error))
}

/// Whether two claims can share their search and their functions.
fn go_together(first: &NamedClaim, second: &NamedClaim) -> bool {
    let has_a_rounding = first.claim.relation.is_rounding() || second.claim.relation.is_rounding();
    !has_a_rounding && Assumed::texts(&first.assumed) == Assumed::texts(&second.assumed)
}

/// The error of a request that selects no statement.
fn nothing_to_prove(problem: &Problem, system: &System, only: Option<&str>) -> Error {
    let has_nothing = |what: &str| {
        Error::input(format!("there is nothing to prove: the model has {what}"))
            .with_help("add a table such as: [claims] idle = \"empty == 1 - rho\"")
    };
    let claims = problem.claims.iter().map(|claim| claim.name.as_str());
    match (system, only) {
        (System::Chain(chain), Some(name)) => {
            let others = moments::check_names(&chain.rules).into_iter().map(|name| name as &str);
            balance::unknown_name(&chain.rules, name, others.chain(claims))
        }
        (_, Some(name)) => Error::unknown("claim", name, claims),
        (System::Chain(_), None) => has_nothing("no `measure` and no `[claims]`"),
        (_, None) => has_nothing("no `[claims]`"),
    }
}
