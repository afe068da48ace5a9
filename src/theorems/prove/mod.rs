//! Deciding a model's `[claims]` for all values of its parameters.
//!
//! A search for a counterexample comes first. What survives is computed as a rational function of
//! the parameters, and an equality holds if the difference of its sides is the zero function.

mod search;
mod variables;

pub use variables::Variables;

use super::verdict::{Check, Statement, Tally, Verdict};
use crate::error::{Error, Result};
use crate::input::Source;
use crate::input::parameters::Values;
use crate::input::source::NamedClaim;
use crate::limits::{Meter, amount};
use crate::model::System;
use crate::number::expression::{Expression, Name, Operand};
use crate::number::symbolic::Symbolic;
use crate::number::{Exact, Field, Positive, Rational};
use crate::solve::answer::Label;
use crate::solve::{Answer, solve_plain};
use search::Search;
use std::cmp::Ordering;

/// The points tried before a proof is attempted, and in all.
const QUICK_POINTS: usize = 200;
const ALL_POINTS: usize = 2_000;

/// The value of the metric that `name` writes, as in `empty` or `mean_jobs(one)`.
pub fn metric<'a, V>(answer: &'a Answer<V>, name: &Name) -> Result<&'a V> {
    let label = Label { metric: name.word.clone(), of: name.arguments.clone().unwrap_or_default() };
    answer.get(&label).ok_or_else(|| {
        let members = answer.members.keys().map(String::as_str);
        match (
            answer.metrics_of(&label.of),
            label.of.first().map(|of| (of, answer.members.get(of))),
        ) {
            (Some(metrics), _) => Error::unknown("metric", &label.metric, metrics.keys().copied()),
            (None, Some((of, None))) => Error::unknown("class or node", of, members),
            (None, member) => {
                let clocks =
                    member.and_then(|(_, member)| member).into_iter().flat_map(|m| m.clocks.keys());
                Error::unknown("clock", &label.of[1..].join(", "), clocks.map(String::as_str))
            }
        }
    })
}

/// Both sides of a claim. A bare name is a parameter if there is one, and else a metric.
fn sides<V: Operand>(
    claim: &NamedClaim,
    parameters: &Values<V>,
    answer: &Answer<V>,
) -> Result<[V; 2]> {
    let lookup = |name: &Name| match (&name.arguments, parameters.get(&name.word)) {
        (None, Some(value)) => Ok(value.clone()),
        (None, None) => metric(answer, name).cloned().map_err(|_| {
            let known = parameters.keys().map(String::as_str).chain(answer.system.keys().copied());
            Error::unknown("name", &name.word, known)
        }),
        _ => metric(answer, name).cloned(),
    };
    let evaluate = |side: &Expression| {
        side.evaluate(&lookup, &Meter::default()).map_err(|error| claim.node.blame_within(error))
    };
    Ok([evaluate(&claim.claim.left)?, evaluate(&claim.claim.right)?])
}

/// A model's metrics as functions of its variables.
pub struct Functions {
    /// The metrics.
    pub answer: Answer<Symbolic>,
    parameters: Values<Symbolic>,
    /// Whether some route of permanent jobs depends on the variables.
    routed: bool,
}

/// Solves the model symbolically, around a valid and stable point.
fn functions(variables: &Variables, point: &[Rational], meter: &Meter) -> Result<Functions> {
    let (space, instance) = variables.instance(point)?;
    let answer = solve_plain(&instance.system, &meter.within(20.0))?;
    if space.is_exhausted() {
        return Err(Error::limit("the rational functions are too large to compute"));
    }
    let routed = matches!(&instance.system, System::Cluster(cluster) if !cluster.components.is_empty()
        && cluster.classes.iter().flat_map(|class| &class.route.next).any(|(_, p)| *p != Field::rational(&p.value())));
    Ok(Functions { answer, parameters: instance.parameters, routed })
}

/// The metrics as rational functions of the parameters, and the scope in which they are right.
pub fn solve_symbolic(source: &Source, meter: &Meter) -> Result<(Answer<Symbolic>, String)> {
    let variables = Variables::new(source, &[])?;
    let mut search = Search::new(&variables, &[], meter);
    while search.stable.is_none() && search.step(ALL_POINTS)? {}
    let point = search.stable.ok_or_else(|| {
        Error::limit("no parameter values were found at which the model is stable")
    })?;
    let functions = functions(&variables, &point, meter)?;
    Ok((functions.answer, variables.scope(functions.routed)))
}

/// Decides each claim.
pub fn prove(source: &Source, meter: &Meter) -> Result<Vec<Check>> {
    let claims = source.claims()?;
    if claims.is_empty() {
        return Err(Error::input("the model has no `[claims]` to prove")
            .with_help("add a table such as: [claims] idle = \"empty == 1 - rho\""));
    }
    let variables = Variables::new(source, &claims)?;
    let mut search = Search::new(&variables, &claims, meter);
    while search.is_open(|_| true) && search.step(QUICK_POINTS)? {}
    while search.stable.is_none() && search.step(ALL_POINTS)? {}
    search.reject_meaningless()?;

    let mut reasons: Vec<Result<String>> =
        claims.iter().map(|_| Err(Error::limit("no stable point was found"))).collect();
    if let Some(point) = search.stable.as_ref().filter(|_| search.is_open(|_| true)) {
        let functions = functions(&variables, point, meter);
        for (c, claim) in
            claims.iter().enumerate().filter(|(c, _)| search.trials[*c].witness.is_none())
        {
            reasons[c] = match variables.free.is_empty() && search.trials[c].satisfied > 0 {
                true => Ok(variables.scope(false)),
                false => functions
                    .as_ref()
                    .map_err(Clone::clone)
                    .and_then(|f| identity(claim, f, &variables)),
            };
        }
    }
    while search.is_open(|c| reasons[c].is_err()) && search.step(ALL_POINTS)? {}

    let verdict = |((claim, trial), reason): ((&NamedClaim, search::Trial), Result<String>)| {
        let statement = Statement(claim.name, claim.node.text().unwrap_or_default());
        let check = Check { cases: trial.compared, ..Tally::default().verdict(statement, "") };
        match (trial.witness, reason) {
            (Some(witness), _) => Check {
                verdict: Verdict::Refuted,
                scope: format!("fails at a valid, stable point{}", variables.restrictions()),
                witness: Some(witness),
                ..check
            },
            (None, Ok(scope)) => Check {
                verdict: Verdict::Holds,
                scope: format!("proved {scope}"),
                cases: 1,
                ..check
            },
            (None, Err(reason)) => {
                let points = amount(trial.compared as f64);
                let scope = format!(
                    "{reason}; no counterexample among {points} valid, stable points tried{}",
                    variables.restrictions()
                );
                Check { verdict: Verdict::Undecided, scope, ..check }
            }
        }
    };
    Ok(claims.iter().zip(search.trials).zip(reasons).map(verdict).collect())
}

/// The scope in which the claim is an identity, or why that is not established.
fn identity(claim: &NamedClaim, functions: &Functions, variables: &Variables) -> Result<String> {
    let [left, right] = sides(claim, &functions.parameters, &functions.answer)
        .map_err(|_| Error::limit("a side is not a rational function of the parameters"))?;
    let difference = left - &right;
    let relation = claim.claim.relation;
    if !difference.is_known() {
        Err(Error::limit("the rational functions are too large to compare"))
    } else if difference.is_zero()
        && relation.accepts(Ordering::Equal)
        && difference.varies_freely()
    {
        Ok(variables.scope(functions.routed))
    } else if relation.accepts(Ordering::Less) || relation.accepts(Ordering::Greater) {
        Err(Error::limit("an inequality is searched, not proved"))
    } else {
        Err(Error::limit("the sides are different functions"))
    }
}
