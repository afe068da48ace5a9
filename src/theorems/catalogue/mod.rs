//! The built-in catalogue: each published statement, run on bundled models.

mod papers;
mod subjects;

use crate::error::{Error, Result};
use crate::limits::Meter;
use crate::solve::assumption::BALANCED_FAIRNESS;
use crate::verdict::{Check, Statement, Verdict};
use indexmap::IndexMap;
use itertools::Itertools;
use papers::{PAPERS, Row};
use subjects::Subject;

/// A published statement, with the verdict that it should get.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Entry {
    /// Where it was published.
    pub source: &'static str,
    /// The right verdict.
    pub expected: Verdict,
    /// What running it gave.
    pub check: Check,
}

/// The verdict on a row: that of its first check that does not hold, if there is one.
fn decide(row: &Row, results: &IndexMap<Subject, Vec<Check>>) -> Check {
    let statement = Statement { name: row.name, text: row.statement };
    if row.runs.is_empty() {
        return statement.skipped("asymptotic: no finite computation decides it");
    }
    let (mut check, mut scopes) =
        (Check { verdict: Verdict::Holds, ..statement.skipped("") }, Vec::new());
    for run in row.runs {
        for name in run.checks {
            let found = results[&run.subject].iter().find(|check| check.name == name.text());
            if check.verdict == Verdict::Holds {
                check.verdict = found.map_or(Verdict::Undecided, |found| found.verdict);
            }
            let Some(found) = found else { continue };
            check.cases += found.cases;
            check.witness = check.witness.or_else(|| found.witness.clone());
            if check.describes != Some(BALANCED_FAIRNESS) {
                check.describes = found.describes;
            }
            scopes.push(format!("{}: {}", run.subject.name(), found.scope));
        }
    }
    Check { scope: scopes.iter().unique().join("; "), ..check }
}

/// Runs the statements with these names, or all of them.
pub fn catalogue(names: &[&str], meter: &Meter) -> Result<Vec<Entry>> {
    let known = || PAPERS.iter().flat_map(|paper| paper.rows).map(|row| row.name);
    if let Some(name) = names.iter().find(|name| !known().contains(*name)) {
        return Err(Error::unknown("statement", name, known()));
    }
    let (mut results, mut entries) = (IndexMap::new(), Vec::new());
    for paper in PAPERS {
        for row in paper.rows.iter().filter(|row| names.is_empty() || names.contains(&row.name)) {
            for run in row.runs {
                if !results.contains_key(&run.subject) {
                    results.insert(run.subject, run.subject.run(meter)?);
                }
            }
            entries.push(Entry {
                source: paper.title,
                expected: row.expected,
                check: decide(row, &results),
            });
        }
    }
    Ok(entries)
}
