//! The results of `check`, `prove` and `theorems`, for people.

use super::conclusion::conclusion;
use super::printable;
use super::table::{WIDTH, paragraph, table};
use crate::limits::amount;
use crate::theorems::catalogue::Entry;
use crate::verdict::{Check, Verdict};
use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;

fn refutation(check: &Check, indent: &str) -> String {
    check.witness.as_ref().map_or(String::new(), |witness| {
        let [left, right] = [&witness.left, &witness.right].map(|text| {
            printable(text)
                + &super::decimal_of(text).map_or(String::new(), |decimal| format!(" ≈ {decimal}"))
        });
        // A claim's parameters are its state.
        let parameters = witness.parameters.iter().filter(|_| !witness.values.is_empty());
        let functions = witness.functions.iter().map(|at| {
            format!("{}({}) = {}", at.function, at.arguments.iter().join(", "), at.value)
        });
        let given =
            parameters.map(|(name, value)| format!("{name} = {value}")).chain(functions).join(", ");
        let given = if given.is_empty() { given } else { paragraph(&format!("{indent}  with:  "), &given) };
        format!(
            "{}{given}{indent}  left:  {left}\n{indent}  right: {right}\n{indent}  claimed: left {} right\n",
            paragraph(&format!("{indent}witness: "), &witness.state),
            witness.relation
        )
    })
}

/// The result of `check` or `prove`. A scope that is shared or long goes under the table.
pub fn checks(checks: &[Check]) -> String {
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
        vec![check.name.clone(), check.verdict.to_string(), amount(check.cases as f64), scope]
    };
    let rows = made.iter().map(row).collect_vec();
    let notes = notes.iter().zip(1..).map(|(scope, n)| paragraph(&format!("[{n}] "), scope));
    let mut reasons = IndexMap::<_, Vec<&str>>::new();
    skipped.iter().for_each(|check| reasons.entry(&check.scope).or_default().push(&check.name));
    let reasons = reasons.iter().map(|(reason, names)| {
        paragraph("Not applicable: ", &format!("{}: {reason}", names.join(", ")))
    });
    let refutations = made.iter().filter(|check| check.verdict == Verdict::Refuted).map(|check| {
        paragraph(&format!("{} is refuted: ", printable(&check.name)), &check.statement)
            + &refutation(check, "  ")
    });
    let listed = (!rows.is_empty()).then(|| table(&["check", "verdict", "cases", "scope"], rows));
    let parts = [
        paragraph("", &conclusion(&made)),
        listed.unwrap_or_default(),
        notes.chain(reasons).collect(),
    ];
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
