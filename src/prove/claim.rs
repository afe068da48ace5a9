//! The two sides of a claim, given the parameters and the metrics.

use crate::algebra::expression::{Evaluator, Expression, Name, Operand};
use crate::error::{Error, Result};
use crate::input::parameters::Values;
use crate::input::source::{Assumed, NamedClaim};
use crate::limits::Meter;
use crate::solve::Answer;
use crate::solve::answer::Label;

/// The metrics of a rigid model that rest on its stability criterion.
const BY_CRITERION: [&str; 3] = ["load", "max_throughput", "servers_needed"];

/// The value of the metric that `name` writes, as in `empty` or `mean_jobs(one)`.
pub fn metric<'a, V>(answer: &'a Answer<V>, name: &Name) -> Result<&'a V> {
    let label = Label { metric: name.word.clone(), of: name.arguments.clone().unwrap_or_default() };
    answer.get(&label).ok_or_else(|| {
        if let Some(metrics) = answer.metrics_of(&label.of) {
            return Error::unknown("metric", &label.metric, metrics.names());
        }
        match answer.members.get(&label.of[0]) {
            None => Error::unknown(
                match answer.kind {
                    "chain" => "transition",
                    "network" => "class or station",
                    "deadline" => "node",
                    _ => "class",
                },
                &label.of[0],
                answer.members.keys().map(String::as_str),
            ),
            Some(member) if member.parts.is_empty() => {
                Error::input(format!("a metric of `{}` takes no further name", label.of[0]))
            }
            Some(member) => Error::unknown(
                if member.is_station { "class" } else { "clock" },
                &label.of[1..].join(", "),
                member.parts.keys().map(String::as_str),
            ),
        }
    })
}

/// The metrics that a claim and its assumptions name. `parameters` hide bare names.
pub fn metrics_in<'a>(claim: &'a NamedClaim, parameters: &[&str]) -> Vec<&'a Name> {
    let assumed = claim.assumed.iter().flat_map(|assumed| assumed.condition.sides());
    let names = [&claim.claim.left, &claim.claim.right]
        .into_iter()
        .chain(assumed)
        .flat_map(Expression::names);
    names
        .filter(|name| name.arguments.is_some() || !parameters.contains(&name.word.as_str()))
        .collect()
}

/// Whether a claim about a rigid model rests on its stability criterion.
pub fn rests_on_criterion(claim: &NamedClaim, parameters: &[&str]) -> bool {
    metrics_in(claim, parameters).iter().any(|name| BY_CRITERION.contains(&name.word.as_str()))
}

/// A bare name is a parameter if there is one, and else a metric.
fn lookup<V: Clone>(name: &Name, parameters: &Values<V>, answer: &Answer<V>) -> Result<V> {
    match (&name.arguments, parameters.get(&name.word)) {
        (None, Some(value)) => Ok(value.clone()),
        (None, None) => metric(answer, name).cloned().map_err(|_| {
            let known = parameters.keys().map(String::as_str).chain(answer.system.names());
            Error::unknown("name", &name.word, known)
        }),
        _ => metric(answer, name).cloned(),
    }
}

/// Whether every assumption holds.
pub fn are_met<V: Operand>(
    assumed: &[Assumed],
    parameters: &Values<V>,
    answer: &Answer<V>,
    meter: &Meter,
) -> Result<bool> {
    let evaluator =
        Evaluator { lookup: &|name| lookup(name, parameters, answer), arbitrary: None, meter };
    for Assumed { condition, node } in assumed {
        if !evaluator.holds(condition).map_err(|error| node.blame_within(error))? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Both sides of a claim.
pub fn sides<V: Operand>(
    claim: &NamedClaim,
    parameters: &Values<V>,
    answer: &Answer<V>,
    meter: &Meter,
) -> Result<[V; 2]> {
    let lookup = |name: &Name| lookup(name, parameters, answer);
    let evaluate = |side: &Expression| {
        side.evaluate(&lookup, meter).map_err(|error| claim.node.blame_within(error))
    };
    Ok([evaluate(&claim.claim.left)?, evaluate(&claim.claim.right)?])
}
