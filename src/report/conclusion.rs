//! The first line of `check` and `prove`: how many checks have each verdict, and what those that
//! hold leave out.

use crate::verdict::{Check, Covers, States, Verdict, assignments};
use itertools::Itertools;

/// The most fixed parameters that are listed with their values.
const LISTED: usize = 3;

/// How many checks have each verdict, the worst first.
fn counts(checks: &[&Check]) -> String {
    let words = [
        (Verdict::Refuted, ["is refuted", "are refuted"]),
        (Verdict::Undecided, ["is undecided", "are undecided"]),
        (Verdict::Holds, ["holds", "hold"]),
    ];
    let counts = words.map(|(verdict, words)| {
        let count = checks.iter().filter(|check| check.verdict == verdict).count();
        (count, words[usize::from(count > 1)])
    });
    let counts = counts.into_iter().filter(|count| count.0 > 0).collect_vec();
    match counts[..] {
        [(1, word)] => format!("The one check {word}"),
        [(2, word)] => format!("Both checks {word}"),
        [(count, word)] => format!("All {count} checks {word}"),
        _ => {
            let parts = counts.iter().map(|(count, word)| format!("{count} {word}"));
            format!("Of {} checks, {}", checks.len(), parts.format(" and "))
        }
    }
}

/// `clause`, with the number of checks that it is about unless that is all of them.
fn counted(count: usize, all: usize, clause: &str) -> String {
    if count == all { clause.to_owned() } else { format!("{count} of them {clause}") }
}

/// The limits of the checks that hold: `only at c = 5`.
fn limits(held: &[&Covers]) -> Vec<String> {
    let mut limits = Vec::new();
    let fixed = held.iter().flat_map(|covers| covers.fixed()).unique().cloned().collect_vec();
    if !fixed.is_empty() {
        let values = match fixed.len() {
            ..=LISTED => assignments(&fixed),
            count => format!("the file's values of {count} parameters"),
        };
        let count = held.iter().filter(|covers| !covers.fixed().is_empty()).count();
        limits.push(counted(count, held.len(), &format!("only at {values}")));
    }
    let bounded = held.iter().filter(|covers| covers.states() == Some(States::Bounded)).count();
    if bounded > 0 {
        limits.push(counted(bounded, held.len(), "on a bounded set of states"));
    }
    limits
}

/// What else a reader must know of the checks that hold, as sentences.
fn warnings(held: &[&Check]) -> Vec<String> {
    let mut warnings = Vec::new();
    for check in held.iter().filter(|check| !check.covers.fails_at().is_empty()) {
        let sizes = check.covers.fails_at().iter().map(|(name, value)| format!("{name} = {value}"));
        warnings.push(format!("`{}` fails at {}.", check.name, sizes.format(" and at ")));
    }
    let leaves_out = |what| held.iter().any(|check| check.covers.not_examined().contains(&what));
    if leaves_out("normalisation") {
        warnings.push("Normalisation was not checked.".to_owned());
        if held.iter().any(|check| check.covers.could_claim_normalisation) {
            warnings.push("Add `normalised = true` to check it.".to_owned());
        }
    }
    if leaves_out("validity") {
        warnings.push(
            "The rates and the measure were not confirmed to be defined and non-negative."
                .to_owned(),
        );
    }
    if leaves_out("moments") {
        warnings.push(
            "It was assumed, and not proved, that the chain has a stationary distribution with \
             finite moments."
                .to_owned(),
        );
    }
    warnings
}

/// The conclusion on the checks that apply.
pub fn conclusion(checks: &[&Check]) -> String {
    if checks.is_empty() {
        return "No check applies.".to_owned();
    }
    let held = checks.iter().copied().filter(|check| check.verdict == Verdict::Holds).collect_vec();
    let limits = limits(&held.iter().map(|check| &check.covers).collect_vec());
    let mut text = counts(checks);
    let warnings = warnings(&held);
    if !limits.is_empty() {
        text += &format!(", {}", limits.join(", and "));
    } else if warnings.is_empty() && checks.iter().map(|check| check.verdict).all_equal() {
        text +=
            if checks.len() == 1 { ", with the scope below" } else { ", with the scopes below" };
    }
    text += ".";
    for warning in warnings {
        text += &format!(" {warning}");
    }
    text
}
