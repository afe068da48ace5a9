//! The two sides of a claim, given the parameters and the metrics.

use super::Answer;
use super::answer::Label;
use crate::algebra::expression::{Condition, Derivatives, Evaluator, Expression, Name, Operand};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::Meter;
use crate::model::Kind;
use crate::model::claims::{Assumed, NamedClaim};
use crate::model::parameters::Values;
use malachite::Integer;

/// The metrics of a rigid model that rest on its stability criterion.
const BY_CRITERION: [&str; 3] = ["load", "max_throughput", "servers_needed"];

/// The metric that `name` writes.
pub fn label(name: &Name) -> Label {
    Label { metric: name.word.clone(), of: name.arguments.clone().unwrap_or_default() }
}

/// The value of the metric that `name` writes, as in `empty` or `mean_jobs(one)`.
pub fn metric<'a, V>(answer: &'a Answer<V>, name: &Name) -> Result<&'a V> {
    let label = label(name);
    answer.require_not_left_out(&label)?;
    answer.get(&label).ok_or_else(|| {
        let known =
            answer.entries().map(|(label, _)| label.metric).collect::<indexmap::IndexSet<_>>();
        if !known.contains(&label.metric) && answer.metrics_of(&label.of).is_none() {
            let functions = [
                "min",
                "max",
                "if",
                "sum",
                "prod",
                "factorial",
                "binomial",
                "exp",
                "ln",
                "sqrt",
                "derivative",
            ];
            return Error::unknown(
                "function or metric",
                &label.metric,
                known.iter().map(String::as_str).chain(functions),
            );
        } else if let Some(metrics) = answer.metrics_of(&label.of) {
            return Error::unknown("metric", &label.metric, metrics.names());
        }
        match answer.members.get(&label.of[0]) {
            None => Error::unknown(
                match answer.kind {
                    Kind::Chain => "transition",
                    Kind::Network => "class or station",
                    Kind::Deadline => "node",
                    _ => "class",
                },
                &label.of[0],
                answer.members.keys().map(String::as_str),
            ),
            Some(member) if member.parts.is_empty() => {
                Error::input(format!("a metric of `{}` takes only that one name", label.of[0]))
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

/// The metrics of queues that are left out where their owner has no throughput.
const PER_JOB: [&str; 6] =
    ["mean_delay", "mean_time", "response_time", "service_rate", "user_rate", "delay_variance"];

/// What the names of a claim stand for.
pub struct Meanings<'a, V> {
    /// The parameters' values.
    pub parameters: &'a Values<V>,
    /// The metrics.
    pub answer: &'a Answer<V>,
    /// The value of a derivative, where the values are no functions.
    pub derivative: Derivatives<'a, V>,
    /// What the work is charged to.
    pub meter: &'a Meter,
}

impl<V: Operand> Meanings<'_, V> {
    /// A bare name is a parameter if there is one, and else a metric.
    fn lookup(&self, name: &Name) -> Result<V> {
        let Self { parameters, answer, .. } = self;
        if name.arguments.is_none()
            && let Some(value) = parameters.get(&name.word)
        {
            return Ok(value.clone());
        }

        let mut has_no_jobs = false;
        if PER_JOB.contains(&name.word.as_str())
            && !matches!(answer.kind, Kind::Deadline | Kind::Chain)
        {
            let owner = answer.metrics_of(name.arguments.as_deref().unwrap_or_default());
            if let Some(throughput) = owner.and_then(|metrics| metrics.get("throughput")) {
                throughput.require_not_zero();
                has_no_jobs = throughput.is_nought();
            }
        }

        let error = match metric(answer, name) {
            Ok(value) => return Ok(value.clone()),
            Err(error) if error.kind() == ErrorKind::Limit => return Err(error),
            Err(error) => error,
        };
        let error = match name.arguments {
            None => Error::unknown(
                "name",
                &name.word,
                parameters.keys().map(String::as_str).chain(answer.system.names()),
            ),
            Some(_) => error,
        };
        Err(if has_no_jobs { error.throughout() } else { error })
    }

    fn with_evaluator<R>(&self, work: impl FnOnce(&Evaluator<V>) -> R) -> R {
        let lookup = |name: &Name| self.lookup(name);
        work(&Evaluator {
            derivatives: Some(self.derivative),
            ..Evaluator::new(&lookup, self.meter)
        })
    }

    /// The value of an expression.
    pub fn value(&self, expression: &Expression) -> Result<V> {
        self.value_within(expression, &[])
    }

    /// See [`Evaluator::value_within`].
    pub fn value_within(&self, expression: &Expression, indices: &[Integer]) -> Result<V> {
        self.with_evaluator(|evaluator| evaluator.value_within(expression, indices))
    }

    /// Whether a condition holds.
    pub fn holds(&self, condition: &Condition) -> Result<bool> {
        self.with_evaluator(|evaluator| evaluator.holds(condition))
    }

    /// Whether every assumption holds.
    pub fn meet(&self, assumed: &[Assumed]) -> Result<bool> {
        for Assumed { condition, place, .. } in assumed {
            if !self.holds(condition).map_err(|error| place.blame_within(error))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Both sides of a claim.
    pub fn sides(&self, claim: &NamedClaim) -> Result<[V; 2]> {
        let evaluate = |side| self.value(side).map_err(|error| claim.place.blame_within(error));
        Ok([evaluate(&claim.claim.left)?, evaluate(&claim.claim.right)?])
    }
}
