//! Whole theorems about a chain: that it is stable, that its measure adds up to 1, and its means.

pub mod audits;
mod guards;
mod random;
mod solving;
mod theorems;

use crate::support::*;
use prodform::{Check, Verdict};

/// A model in this folder.
fn file(name: &str) -> String {
    read(&format!("verify/sums/{name}.toml"))
}

/// The same, with one piece of its text replaced.
#[track_caller]
fn edited(name: &str, from: &str, to: &str) -> String {
    let text = file(name);
    assert!(text.contains(from), "{name} has no {from}");
    text.replacen(from, to, 1)
}

/// The check is refuted. Its two sides may be equal, as they are where a strict inequality fails.
#[track_caller]
fn assert_fails(check: &Check) {
    assert!(check.verdict == Verdict::Refuted && check.witness.is_some(), "{check:#?}");
}

/// The verdict on one statement of a model, for all values.
#[track_caller]
fn verdict_on(name: &str, text: &str) -> Check {
    let check = model(text).prove_claim(name, &Default::default()).unwrap();
    audited(vec![check], text).remove(0)
}

/// The verdict on a claim that is added to a model with no `[claims]` header.
#[track_caller]
fn verdict_on_claim(text: &str, claim: &str) -> Check {
    verdict_on("added", &format!("claims.added = '{claim}'\n{text}"))
}

/// A birth and death chain with a = 1 and m = 2, whose measure is the product of its rates. They are
/// written in `n`.
fn queue(up: &str, down: &str, keys: &str, parameters: &str) -> String {
    let at = |rate: &str, state: &str| {
        rate.replace("min", "MIN").replace('n', state).replace("MIN", "min")
    };
    let measure = format!("prod(k, 1, n, ({}) / ({}))", at(up, "(k - 1)"), at(down, "k"));
    ladder(&measure, up, down, keys, parameters)
}
