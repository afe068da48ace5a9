//! The JSON results. Keys are only ever added.

use super::decimal_beside;
use crate::input::log::Log;
use crate::model::Kind;
use crate::number::{Field, Real};
use crate::prove::Formulas;
use crate::simulate::{Estimate, Plan, Simulation};
use crate::solve::answer::{Answer, Distribution, Metrics};
use crate::solve::rigid::trace::Assessment;
use crate::sweep::{Cell, Sweep, heading};
use crate::theorems::catalogue::Entry;
use crate::verdict::{Check, Covers, FunctionValue, States, Witness};
use serde_json::{Map, Value, json};

/// The version of the format.
const FORMAT: u32 = 1;

fn object<K: ToString>(entries: impl IntoIterator<Item = (K, Value)>) -> Value {
    Value::Object(
        entries.into_iter().map(|(key, value)| (key.to_string(), value)).collect::<Map<_, _>>(),
    )
}

/// `value`, with `exact` or with `lower` and `upper`. A bound that no finite double gives is
/// `null`.
pub fn quantity(real: &Real) -> Value {
    let mut quantity = match real.exact() {
        Some(exact) => json!({"value": real.double(), "exact": exact.to_string()}),
        None => json!({"value": real.double(), "lower": real.lower(), "upper": real.upper()}),
    };
    if !(f64::MIN_POSITIVE..f64::MAX).contains(&real.double())
        && let Some(log10) = real.log10()
    {
        quantity["log10"] = json!(log10);
    }
    quantity
}

/// A simulated value, with its interval.
pub fn estimate(estimate: &Estimate) -> Value {
    let mut value =
        json!({"value": estimate.value, "lower": estimate.lower, "upper": estimate.upper});
    if let Some(theory) = &estimate.theory {
        value["theory"] = quantity(theory);
    }
    value
}

fn answer<V>(answer: &Answer<V>, write: impl Fn(&V) -> Value) -> Value {
    let metrics =
        |metrics: &Metrics<V>| object(metrics.iter().map(|(name, value)| (name, write(value))));
    let mut root = json!({"format": FORMAT, "kind": answer.kind_name(), "stable": answer.stable});
    if answer.approximate {
        root["approximate"] = json!(true);
    }
    if !answer.methods.is_empty() {
        root["method"] = json!(itertools::join(&answer.methods, ", "));
    }
    if let Some(describes) = answer.premises.describes {
        root["describes"] = json!(describes);
    }
    root["system"] = metrics(&answer.system);
    for (name, member) in &answer.members {
        let [key, parts] = answer.keys_of(member);
        let mut value = metrics(&member.metrics);
        if !member.parts.is_empty() {
            value[parts] = object(member.parts.iter().map(|(name, part)| (name, metrics(part))));
        }
        root[key][name] = value;
    }
    if !answer.bottleneck.is_empty() {
        root["bottleneck"] = json!(answer.bottleneck);
    }
    if !answer.notes.is_empty() {
        root["notes"] = json!(answer.notes);
    }
    root
}

/// The result of `solve`.
pub fn solution(solution: &Answer) -> Value {
    let mut root = answer(solution, quantity);
    if let Some(Distribution { coordinates, states }) = &solution.distribution {
        let entry = |(state, probability): &(Vec<i64>, Real)| {
            let state = object(coordinates.iter().zip(state.iter().map(|x| json!(x))));
            json!({"state": state, "probability": quantity(probability)})
        };
        root["distribution"] = states.iter().map(entry).collect();
    }
    root
}

/// The result of `solve --symbolic`: each function, and its value at the file's parameters.
pub fn functions(formulas: &Formulas, values: &Answer) -> Value {
    let Formulas { answer: functions, scope, .. } = formulas;
    let mut root = answer(functions, |f| json!({"formula": f.text, "latex": f.latex}));
    root["stable"] = json!(values.stable);
    root["scope"] = json!(scope);
    if let Some(condition) = &formulas.stable_if {
        root["stable_if"] = json!({"formula": condition.text, "latex": condition.latex});
    }
    for (label, _) in functions.entries() {
        let mut owner = &mut root;
        match label.of.first() {
            None => owner = &mut owner["system"],
            Some(member) => {
                let keys = functions.keys_of(&functions.members[member]);
                for (key, name) in keys.iter().zip(&label.of) {
                    owner = &mut owner[key][name];
                }
            }
        }
        if let Some(Value::Object(number)) = values.get(&label).map(quantity) {
            for (key, value) in number {
                owner[&label.metric][key] = value;
            }
        }
    }
    root
}

/// A counterexample.
pub fn witness(witness: &Witness) -> Value {
    let Witness { state, parameters, values, functions, left, relation, right, .. } = witness;
    let mut value = json!({"state": state, "left": left, "relation": relation, "right": right});
    if let Some(decimal) = decimal_beside(left, &witness.exact_left) {
        value["left_decimal"] = json!(decimal);
    }
    if let Some(decimal) = decimal_beside(right, &witness.exact_right) {
        value["right_decimal"] = json!(decimal);
    }
    if !values.is_empty() {
        value["values"] = object(values.iter().map(|(name, value)| (name, json!(value))));
        let given =
            |at: &FunctionValue| json!({"arguments": at.arguments, "value": at.value.to_string()});
        let by_function = functions.chunk_by(|a, b| a.function == b.function);
        value["functions"] =
            object(by_function.map(|all| (&all[0].function, all.iter().map(given).collect())));
    }
    if !parameters.is_empty() || !values.is_empty() {
        value["parameters"] = object(parameters.iter().map(|(name, value)| (name, json!(value))));
    }
    value
}

/// The scope of a check, as data.
pub fn covers(covers: &Covers) -> Value {
    let states = covers.states().map(|states| match states {
        States::All => "all",
        States::Bounded => "bounded",
    });
    let fixed = covers.fixed().iter().map(|(name, value)| (name, json!(value)));
    let fails_at = covers.fails_at().iter().map(|(name, value)| object([(name, json!(value))]));
    json!({
        "states": states,
        "parameters": if covers.free().is_empty() { "given" } else { "all" },
        "free": covers.free(),
        "whole": covers.whole(),
        "functions": covers.functions(),
        "fixed": object(fixed),
        "assumptions": covers.assumptions(),
        "not_examined": covers.not_examined(),
        "fails_at": fails_at.collect::<Value>(),
    })
}

/// One check.
pub fn check(check: &Check) -> Value {
    let mut value = json!({
        "name": check.name,
        "statement": check.statement,
        "verdict": check.verdict.to_string(),
        "scope": check.scope,
        "cases": check.cases,
        "witness": check.witness.as_ref().map(witness),
        "covers": covers(&check.covers),
    });
    if let Some(describes) = check.describes {
        value["describes"] = json!(describes);
    }
    value
}

/// The result of `check` or `prove`.
pub fn checks(kind: Option<Kind>, checks: &[Check]) -> Value {
    let mut root = json!({"format": FORMAT});
    if let Some(kind) = kind {
        root["kind"] = json!(kind.name());
    }
    root["checks"] = checks.iter().map(check).collect();
    root
}

/// One published statement.
pub fn entry(entry: &Entry) -> Value {
    let mut value = check(&entry.check);
    value["source"] = json!(entry.source);
    value["citation"] = json!(entry.citation);
    value["expected"] = json!(entry.expected.to_string());
    value
}

/// The result of `theorems`.
pub fn catalogue(entries: &[Entry]) -> Value {
    json!({"format": FORMAT, "checks": entries.iter().map(entry).collect::<Value>()})
}

/// The result of `trace`.
pub fn trace(log: &Log, assessment: &Assessment) -> Value {
    let mut root = solution(&assessment.answer);
    root["log_format"] = json!(log.format);
    root["columns"] = object(log.columns.iter().map(|(role, column)| (role, json!(column))));
    root["skipped"] = object(log.skipped.iter().map(|(reason, count)| (reason, json!(count))));
    root["findings"] = json!(assessment.findings);
    root
}

/// The result of `simulate`.
pub fn simulation(simulation: &Simulation, plan: &Plan) -> Value {
    let mut root = answer(&simulation.answer, estimate);
    if let Some(load) = &simulation.load {
        root["system"]["load"] = quantity(load);
    }
    for marginal in &simulation.marginals {
        root["nodes"][&marginal.node]["marginal"] =
            object(marginal.law.iter().map(|(count, share)| (count, estimate(share))));
    }
    let Plan { seed, runs, events, interruptions } = plan;
    root["simulation"] = json!({
        "seed": seed,
        "runs": runs,
        "events": events,
        "warm_up": plan.warm_up(),
        "interruptions": interruptions,
        "confidence": 0.95,
    });
    root
}

/// The result of `sweep`.
pub fn sweep(sweep: &Sweep) -> Value {
    let points = sweep.points.iter().map(|point| {
        let cells = point.cells.iter().map(|(column, cell)| match cell {
            Cell::Computed(real) => (heading(column), quantity(real)),
            Cell::Simulated(simulated) => (heading(column), estimate(simulated)),
        });
        let at = quantity(&Real::rational(&point.at));
        json!({"at": at, "stable": point.stable, "metrics": object(cells)})
    });
    let notes: Vec<&String> = sweep.notes.iter().collect();
    let mut root = json!({
        "format": FORMAT,
        "kind": sweep.kind.name(),
        "vary": sweep.name,
        "points": points.collect::<Value>(),
        "notes": notes,
    });
    if let Some(describes) = sweep.premises.describes {
        root["describes"] = json!(describes);
    }
    if sweep.premises.is_approximate() {
        root["approximate"] = json!(true);
    }
    root
}

/// A text, such as an exported model or an example, under one key.
pub fn wrapped(key: &str, value: Value) -> Value {
    json!({"format": FORMAT, key: value})
}
