//! Verdicts, and the three ways to one that holds: a tally of comparisons that all succeeded, a
//! finished [`Proof`], and a list of checks that all hold. No other module can build a [`Check`].

mod covers;
mod tally;
mod witness;

#[cfg(feature = "render")]
pub(crate) use covers::assignments;
pub use covers::{Condition, Covers, Omission, States};
pub use tally::Tally;
pub(crate) use witness::Side;
pub use witness::{FunctionValue, Witness};

use crate::words::FAILED_AUDIT;
use std::fmt::{self, Display};

/// What a check found, within its scope.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// Every comparison in the scope succeeded.
    Holds,
    /// One failed, and the witness shows it.
    Refuted,
    /// Neither could be established.
    Undecided,
    /// Nothing was compared.
    NotApplicable,
}

impl Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Holds => "holds",
            Self::Refuted => "refuted",
            Self::Undecided => "undecided",
            Self::NotApplicable => "not-applicable",
        })
    }
}

/// The result of testing one statement.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Check {
    /// A short name that scripts may rely on. For a claim, its key.
    pub name: String,
    /// What was tested.
    pub statement: String,
    /// The verdict.
    pub verdict: Verdict,
    /// What was covered.
    pub scope: String,
    /// The same as data.
    pub covers: Covers,
    /// The number of equations or inequalities compared.
    pub cases: u64,
    /// The first failure.
    pub witness: Option<Witness>,
    /// The service discipline that the model's metrics are about, where there is a choice:
    /// `balanced-fairness`; `balanced-fairness-and-fcfs` where the two agree; or `pass-and-swap` where
    /// permanent jobs swap.
    pub describes: Option<&'static str>,
    seal: Seal,
}

/// Keeps other modules from writing a check out field by field.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Seal;

impl Check {
    /// Adds a condition to a check that compared something: `with two phases in place of one`.
    pub(crate) fn qualify(&mut self, clause: impl Into<String>) {
        if self.cases > 0 {
            let clause = clause.into();
            self.scope += &format!(", {clause}");
            self.covers.conditions.push(Condition::Other(clause));
        }
    }

    /// Drops the warning of a balance that was proved, that normalisation was not checked.
    pub(crate) fn note_normalisation_was_checked(&mut self) {
        if self.covers.omissions.contains(&Omission::Normalisation) {
            self.covers.omissions.retain(|omission| *omission != Omission::Normalisation);
            self.scope = format!("proved {}", self.covers.sentence());
        }
    }

    /// Whether it is undecided because the plain evaluator contradicted its proof.
    pub(crate) fn has_failed_its_audit(&self) -> bool {
        self.verdict == Verdict::Undecided && self.scope.starts_with(FAILED_AUDIT)
    }

    /// The same result, as that of another statement.
    pub(crate) fn restated(self, statement: Statement) -> Self {
        Self { name: statement.name.into(), statement: statement.text.into(), ..self }
    }
}

/// The result of a prover that has finished. Only the prover can construct a value of such a type.
pub trait Proof {
    /// The number of equations, cells or regions that it took.
    fn cases(&self) -> u64;
}

/// A check's name and statement.
#[derive(Clone, Copy)]
pub struct Statement<'a> {
    /// The short name.
    pub name: &'a str,
    /// What is tested, in words.
    pub text: &'a str,
    /// The states on which it is tested, if it is about states.
    pub states: Option<States>,
}

impl<'a> Statement<'a> {
    /// A statement that is not about states.
    pub const fn new(name: &'a str, text: &'a str) -> Self {
        Self { name, text, states: None }
    }

    /// The same statement, tested on these states.
    pub const fn on(self, states: States) -> Self {
        Self { states: Some(states), ..self }
    }

    fn check(self, verdict: Verdict, scope: String) -> Check {
        let states = self.states.filter(|_| verdict != Verdict::NotApplicable);
        Check {
            name: self.name.into(),
            statement: self.text.into(),
            verdict,
            scope,
            covers: Covers { states, ..Covers::default() },
            cases: 0,
            witness: None,
            describes: None,
            seal: Seal,
        }
    }

    /// The result of a check that could not decide, for this reason.
    pub fn undecided(self, reason: impl Into<String>) -> Check {
        self.check(Verdict::Undecided, reason.into())
    }

    /// The result of a check that compared nothing, for this reason.
    pub fn skipped(self, reason: impl Into<String>) -> Check {
        self.check(Verdict::NotApplicable, reason.into())
    }

    /// The result of a check that found a witness against the statement.
    pub fn refuted(self, witness: Witness, scope: impl Into<String>) -> Check {
        Check { cases: 1, witness: Some(witness), ..self.check(Verdict::Refuted, scope.into()) }
    }

    /// The result of a proof. Its scope is the sentence of `covers`, followed by `method`.
    pub fn proved(self, proof: &impl Proof, covers: Covers, method: &str) -> Check {
        let scope = format!("proved {}{method}", covers.sentence());
        Check { cases: proof.cases(), covers, ..self.check(Verdict::Holds, scope) }
    }

    /// The result of a statement that holds if all of its `parts` do. Otherwise it has the verdict
    /// of the first part that does not hold. With no part it is undecided.
    pub fn all_of(self, parts: &[Check], scope: impl Into<String>) -> Check {
        let verdict = match parts.iter().find(|part| part.verdict != Verdict::Holds) {
            Some(part) => part.verdict,
            None if parts.is_empty() => Verdict::Undecided,
            None => Verdict::Holds,
        };
        Check {
            cases: parts.iter().map(|part| part.cases).sum(),
            witness: parts.iter().find_map(|part| part.witness.clone()),
            ..self.check(verdict, scope.into())
        }
    }
}
