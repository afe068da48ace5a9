//! Certificates: a chain's balance equations and their proofs, as one file for the proof assistant Coq.
//!
//! | Part | Job | Must a reader trust it? |
//! | --- | --- | --- |
//! | `statement` | Translates the model file into definitions and theorems | No, but they must read what it writes |
//! | `term`, `print`, `names` | Terms, their text, and the user's names | The same |
//! | `proof` | Writes the proofs | No: Coq checks them |
//! | `values` | Looks for an example in which the hypotheses hold | No |
//! | `obstacle` | Why there is no certificate, and the limits | No |

mod names;
mod obstacle;
mod print;
mod proof;
mod statement;
mod term;
mod values;

pub use statement::{Range, Statement};

use crate::error::{Error, Result};
use crate::limits::Meter;
use crate::model::VectorChain;
use crate::model::claims::Problem;
use crate::model::vector::{Rules, names_in_counts};
use crate::verdict::{Check, Verdict};
use obstacle::{BYTES, Obstacle};

/// The steps of a proof nest a few hundred deep, which may be too much for the stack of the caller's thread.
const STACK_BYTES: usize = 64 << 20;

const PREFACE: &str = "\
(* A certificate of the balance equations of a Markov chain, written by prodform.
   Check it with coqc. It needs only the standard library of Coq, and is tested with 8.16.

   Part 1 translates the model file and says what is proved. It is the only part that needs reading.
   Part 2 has the proofs, which Coq checks, and ends with the theorems. *)

(* Part 1: the statement. *)
";

/// Fails unless each of some balances holds.
fn require_proofs(balances: &[Check]) -> Result<()> {
    let with = |verdict| balances.iter().find(|check| check.verdict == verdict);
    if let Some(Check { name, witness, .. }) = with(Verdict::Refuted) {
        let place =
            witness.as_ref().map(|witness| format!(" at {}", witness.state)).unwrap_or_default();
        let error =
            Error::refuted(format!("there is no certificate, as `{name}` is refuted{place}"));
        return Err(error.with_help("`prove` gives the whole counterexample"));
    }
    match with(Verdict::Undecided) {
        Some(Check { name, scope, .. }) => {
            Err(Error::limit(format!("there is no certificate, as `{name}` is undecided: {scope}")))
        }
        None => Ok(()),
    }
}

/// For each free parameter, the values that the verdicts on all the balances cover.
fn ranges(rules: &Rules, balances: &[Check]) -> Vec<Range> {
    // The proof leaves the constant of the measure aside, so it may take a count there for a real number.
    let counts = rules.free_in(rules.measure.iter().flat_map(names_in_counts));
    let mut ranges = Vec::new();
    for name in rules.free_parameters() {
        let is_fixed = |check: &Check| check.covers.fixed().iter().any(|(own, _)| own == name);
        let is_whole = |check: &Check| check.covers.whole().iter().any(|own| own == name);
        ranges.push(if balances.iter().any(is_fixed) {
            Range::OwnValue
        } else if balances.iter().any(is_whole) || counts.contains(name) {
            Range::Naturals
        } else {
            Range::Reals
        });
    }
    ranges
}

/// What a chain's file claims and its certificate leaves out.
pub fn notes(rules: &Rules, claims: &[&str]) -> Vec<String> {
    let keys = [
        ("`normalised`", rules.normalised),
        ("`stable`", rules.stable.is_some()),
        ("`claims`", !claims.is_empty()),
    ];
    let left_out: Vec<&str> =
        keys.into_iter().filter(|(_, is_claimed)| *is_claimed).map(|(key, _)| key).collect();
    if left_out.is_empty() {
        return Vec::new();
    }
    vec![format!(
        "The certificate is about the balance equations, and leaves out {}.",
        left_out.join(", ")
    )]
}

/// The text of a certificate, where the free parameters have these ranges.
fn write(
    problem: &Problem,
    chain: &VectorChain,
    ranges: &[Range],
    meter: &Meter,
) -> Result<String> {
    let statement = Statement::new(chain, &problem.assumed, ranges, proof::names_of_lemmas())?;
    let balances = proof::balances(&statement, meter)?;
    let example = values::find_example(&statement, chain, ranges, &problem.numbers, meter)?;
    let proofs = proof::text(&statement, &balances, &example);
    let text = format!("{PREFACE}\n{}\n(* Part 2: the proofs. *)\n\n{proofs}", statement.text());
    if text.len() > BYTES {
        return Err(Obstacle::LongText.into());
    }
    Ok(text)
}

/// The certificate of a chain, given the verdicts on its balances for all values.
pub fn certificate(
    problem: &Problem,
    chain: &VectorChain,
    balances: &[Check],
    meter: &Meter,
) -> Result<String> {
    require_proofs(balances)?;
    meter.progress.begin("writing the certificate", 0);
    let ranges = ranges(&chain.rules, balances);
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
        let writer = thread.spawn_scoped(scope, || write(problem, chain, &ranges, meter));
        let writer =
            writer.map_err(|error| Error::limit(format!("cannot start a thread: {error}")))?;
        writer.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
