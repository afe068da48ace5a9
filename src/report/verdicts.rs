//! The results of `check`, `prove` and `theorems`, for people.

use super::conclusion::conclusion;
use super::style::{Style, Styling};
use super::table::{WIDTH, cell, of_cells, paragraph};
use super::{decimal_beside, printable};
use crate::limits::amount;
use crate::number::Rational;
use crate::theorems::catalogue::Entry;
use crate::verdict::{Check, FunctionValue, Verdict, Witness};
use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;

/// A side of a witness, with its decimal if it is a fraction.
fn side(text: &str, exact: &Option<Rational>) -> String {
    match decimal_beside(text, exact) {
        Some(decimal) => format!("{} ≈ {decimal}", printable(text)),
        None => printable(text),
    }
}

/// The values of a chain's parameters and functions. A claim's parameters are its state.
fn given(witness: &Witness) -> Vec<String> {
    let mut given = Vec::new();
    if !witness.values.is_empty() {
        for (name, value) in &witness.parameters {
            given.push(format!("{name} = {value}"));
        }
    }
    for FunctionValue { function, arguments, value } in &witness.functions {
        given.push(format!("{function}({}) = {value}", arguments.iter().join(", ")));
    }
    given
}

fn refutation(check: &Check, indent: &str) -> String {
    let Some(witness) = &check.witness else { return String::new() };
    let mut text = paragraph(&format!("{indent}witness: "), &witness.state);
    let given = given(witness);
    if !given.is_empty() {
        text += &paragraph(&format!("{indent}  with:  "), &given.join(", "));
    }
    text += &format!("{indent}  left:  {}\n", side(&witness.left, &witness.exact_left));
    text += &format!("{indent}  right: {}\n", side(&witness.right, &witness.exact_right));
    text + &format!("{indent}  claimed: left {} right\n", witness.relation)
}

fn style_of(verdict: Verdict) -> Style {
    match verdict {
        Verdict::Holds => Style::GREEN,
        Verdict::Refuted => Style::RED,
        Verdict::Undecided => Style::YELLOW,
        Verdict::NotApplicable => Style::USUAL,
    }
}

/// The result of `check` or `prove`. A scope that is shared or long goes under the table.
pub fn checks(checks: &[Check], styling: Styling) -> String {
    let (skipped, made): (Vec<_>, Vec<_>) =
        checks.iter().partition(|check| check.verdict == Verdict::NotApplicable);
    let longest = made.iter().map(|check| check.name.chars().count()).max().unwrap_or(0);
    let room = WIDTH.saturating_sub(longest.max(5) + "  undecided  1,000,000,000  ".len());
    let uses = made.iter().counts_by(|check| &check.scope);
    let mut notes = IndexSet::new();
    let row = |check: &&Check| {
        let scope = if uses[&check.scope] > 1 || check.scope.chars().count() > room {
            format!("[{}]", notes.insert_full(check.scope.clone()).0 + 1)
        } else {
            check.scope.clone()
        };
        let verdict = styling.apply(style_of(check.verdict), &check.verdict.to_string());
        vec![cell(&check.name), verdict, amount(check.cases as f64), cell(&scope)]
    };
    let rows = made.iter().map(row).collect_vec();
    let notes = notes.iter().zip(1..).map(|(scope, n)| paragraph(&format!("[{n}] "), scope));
    let mut reasons = IndexMap::<_, Vec<&str>>::new();
    for check in &skipped {
        reasons.entry(&check.scope).or_default().push(&check.name);
    }
    let reasons = reasons.iter().map(|(reason, names)| {
        paragraph("Not applicable: ", &format!("{}: {reason}", names.join(", ")))
    });
    let refutations = made.iter().filter(|check| check.verdict == Verdict::Refuted).map(|check| {
        paragraph(&format!("{} is refuted: ", printable(&check.name)), &check.statement)
            + &refutation(check, "  ")
    });
    let header = vec![
        "check".into(),
        styling.apply(Style::USUAL, "verdict"),
        "cases".into(),
        "scope".into(),
    ];
    let listed = if rows.is_empty() { String::new() } else { of_cells(header, rows) };
    let mut headline = String::new();
    for line in paragraph("", &conclusion(&made)).lines() {
        headline += &styling.apply(Style::BOLD, line);
        headline.push('\n');
    }
    let parts = [headline, listed, notes.chain(reasons).collect()];
    parts.into_iter().chain(refutations).filter(|part| !part.is_empty()).join("\n")
}

/// The result of `theorems`.
pub fn catalogue(entries: &[Entry]) -> String {
    let mut text = String::new();
    for entries in entries.chunk_by(|a, b| a.source == b.source) {
        text += &(paragraph("", entries[0].source) + "\n");
        for Entry { check, expected, .. } in entries {
            let surprise = if check.verdict == *expected {
                String::new()
            } else {
                format!(" (EXPECTED {expected})")
            };
            let scope = format!("scope: {}; cases: {}", check.scope, amount(check.cases as f64));
            text += &format!(
                "  {}: {}{surprise}\n{}{}{}",
                check.name,
                check.verdict,
                paragraph("    ", &check.statement),
                paragraph("    ", &scope),
                refutation(check, "    ")
            );
        }
        text += "\n";
    }
    let met = entries.iter().filter(|entry| entry.check.verdict == entry.expected).count();
    text + &format!("{met} of {} statements get the expected verdict.\n", entries.len())
}
