//! Running a prover on seeded models, and holding each verdict against a plain twin.

use crate::support::audited;
use prodform::{Check, Model, Options, Verdict};
use std::ops::Range;

/// A random model, with a plain way to confirm a verdict on its first statement.
pub trait RandomCase {
    /// The case of a seed.
    fn new(seed: u64) -> Self;

    /// Its model file.
    fn text(&self) -> String;

    /// Panics if the statement fails at some point that a `holds` covers.
    fn confirm_proof(&self, check: &Check);

    /// Panics unless the witness is valid and breaks the statement.
    fn confirm_witness(&self, check: &Check);
}

/// How many random models got each result.
#[derive(Debug, Default)]
struct Results {
    held: u64,
    refuted: u64,
    undecided: u64,
    refused: u64,
}

/// The seeds of a long run: as many as `PRODFORM_CASES` says, or `default`.
pub fn long_run(default: u64) -> Range<u64> {
    let count = std::env::var("PRODFORM_CASES").map_or(default, |count| count.parse().unwrap());
    1_000..1_000 + count
}

/// Confirms the verdict on the case of each seed. A tenth of them must hold, and a tenth be refuted.
pub fn run_on<C: RandomCase>(seeds: Range<u64>) {
    let (mut results, count) = (Results::default(), seeds.end - seeds.start);
    let mut options = Options::default();
    options.limits.seconds = 3.0;
    for case in seeds.map(C::new) {
        let text = case.text();
        let Ok(checks) = Model::parse(&text).and_then(|model| model.prove(&options)) else {
            results.refused += 1;
            continue;
        };
        let check = audited(checks, &text).remove(0);
        match check.verdict {
            Verdict::Holds => {
                case.confirm_proof(&check);
                results.held += 1;
            }
            Verdict::Refuted => {
                case.confirm_witness(&check);
                results.refuted += 1;
            }
            _ => results.undecided += 1,
        }
    }
    println!("{}: {results:?}", std::any::type_name::<C>());
    assert!(results.held > count / 10 && results.refuted > count / 10, "{results:?}");
}
