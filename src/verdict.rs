//! Verdicts, and the tally of comparisons from which a check draws one.

use crate::number::{Exact, Real};
use rayon::prelude::*;
use std::cmp::Ordering;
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

/// Where a statement fails, with both of its sides.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Witness {
    /// The state, set or point, in words.
    pub state: String,
    /// For a claim, each parameter with its exact value.
    pub parameters: Vec<(String, String)>,
    /// For a `chain`, each coordinate of the state.
    pub values: Vec<(String, i64)>,
    /// The values that a chain's arbitrary functions were given.
    pub functions: Vec<FunctionValue>,
    /// The left side: exact, or `[lower, upper]` where it is irrational.
    pub left: String,
    /// The relation that should have held.
    pub relation: String,
    /// The right side.
    pub right: String,
}

/// The value that a witness gave an arbitrary function at one place.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FunctionValue {
    /// The function's name.
    pub function: String,
    /// Its arguments.
    pub arguments: Vec<i64>,
    /// Its value there.
    pub value: u64,
}

impl Witness {
    pub(crate) fn new(
        state: String,
        left: impl Display,
        relation: &str,
        right: impl Display,
    ) -> Self {
        let (left, right) = (left.to_string(), right.to_string());
        Self {
            state,
            parameters: vec![],
            values: vec![],
            functions: vec![],
            left,
            relation: relation.to_owned(),
            right,
        }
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
    /// The number of equations or inequalities compared.
    pub cases: u64,
    /// The first failure.
    pub witness: Option<Witness>,
    /// The service discipline that the model's metrics are about, where there is a choice:
    /// `balanced-fairness`; `balanced-fairness-and-fcfs` where the two agree; or `pass-and-swap` where
    /// permanent jobs swap.
    pub describes: Option<&'static str>,
}

/// A check's name and statement.
#[derive(Clone, Copy)]
pub struct Statement<'a> {
    /// The short name.
    pub name: &'a str,
    /// What is tested, in words.
    pub text: &'a str,
}

impl Statement<'_> {
    /// The result of a check that could not decide, for this reason.
    pub fn undecided(self, reason: impl Into<String>) -> Check {
        Check { verdict: Verdict::Undecided, ..self.skipped(reason) }
    }

    /// The result of a check that compared nothing, for this reason.
    pub fn skipped(self, reason: impl Into<String>) -> Check {
        Check { scope: reason.into(), ..Tally::default().verdict(self, "") }
    }
}

/// Comparisons made so far.
#[derive(Default)]
pub struct Tally {
    cases: u64,
    witness: Option<Witness>,
    unsettled: bool,
    /// The relative width of the widest enclosure that had to meet another.
    widest: f64,
}

/// Enclosures that meet are no evidence of equality if one is relatively wider than this.
const AGREEMENT: f64 = 1e-9;

/// A real number in full: its fraction, or its enclosure.
pub fn in_full(value: &Real) -> String {
    value
        .exact()
        .map_or_else(|| format!("[{:?}, {:?}]", value.lower(), value.upper()), ToString::to_string)
}

impl Tally {
    /// Tallies each of `0..count` in parallel. The witness is that of the lowest index.
    pub fn over(count: usize, compare: impl Fn(usize, &mut Self) + Sync) -> Self {
        let step = |mut tally, index| {
            compare(index, &mut tally);
            tally
        };
        (0..count)
            .into_par_iter()
            .with_min_len(64)
            .fold(Self::default, step)
            .reduce(Self::default, Self::and)
    }

    /// Both tallies, this one first.
    pub fn and(self, other: Self) -> Self {
        let (cases, unsettled) = (self.cases + other.cases, self.unsettled || other.unsettled);
        let widest = self.widest.max(other.widest);
        Self { cases, witness: self.witness.or(other.witness), unsettled, widest }
    }

    /// Records a comparison: passed, failed, or with `None` not settled.
    pub fn record(&mut self, passed: Option<bool>, witness: impl FnOnce() -> Witness) {
        self.cases += 1;
        self.unsettled |= passed.is_none();
        if passed == Some(false) && self.witness.is_none() {
            self.witness = Some(witness());
        }
    }

    /// Requires `left = right`.
    pub fn equal<T: Exact>(&mut self, left: &T, right: &T, state: impl FnOnce() -> String) {
        let passed = left == right;
        let settled = passed || (left.clone() - right).is_known();
        self.record(settled.then_some(passed), || Witness::new(state(), left, "==", right));
    }

    /// Requires `left ≤ right`, of numbers that are not functions.
    pub fn at_most<T: Exact>(&mut self, left: &T, right: &T, state: impl FnOnce() -> String) {
        self.record(Some(left.value() <= right.value()), || {
            Witness::new(state(), left, "<=", right)
        });
    }

    /// Requires two reals to be equal where both are exact, and their enclosures to meet otherwise.
    pub fn agree(&mut self, left: &Real, right: &Real, state: impl FnOnce() -> String) {
        let widths = [left, right].into_iter().filter(|side| !side.has_underflowed());
        let width = widths.map(Real::relative_width).fold(0.0, f64::max);
        self.widest = self.widest.max(width);
        let passed = Some(left.overlaps(right)).filter(|&meet| !meet || width < AGREEMENT);
        self.record(passed, || Witness::new(state(), in_full(left), "==", in_full(right)));
    }

    /// Requires `left ≤ right` of two reals.
    pub fn below(&mut self, left: &Real, right: &Real, state: impl FnOnce() -> String) {
        let passed = left.compare(right).map(Ordering::is_le);
        self.record(passed, || Witness::new(state(), in_full(left), "<=", in_full(right)));
    }

    /// The verdict on a statement, with what the comparisons covered.
    pub fn verdict(self, Statement { name, text }: Statement, scope: impl Into<String>) -> Check {
        let verdict = match self {
            Self { witness: Some(_), .. } => Verdict::Refuted,
            Self { unsettled: true, .. } => Verdict::Undecided,
            Self { cases: 0, .. } => Verdict::NotApplicable,
            _ => Verdict::Holds,
        };
        let Self { cases, witness, widest, .. } = self;
        let scope = match scope.into() {
            scope if cases == 0 => format!("there is nothing to compare in {scope}"),
            scope if widest > 0.0 && witness.is_none() => {
                let digits = widest.max(1e-99).log10().floor() + 1.0;
                format!("{scope}, to within enclosures of relative width 1e{digits}")
            }
            scope => scope,
        };
        Check {
            name: name.into(),
            statement: text.into(),
            verdict,
            scope,
            cases,
            witness,
            describes: None,
        }
    }
}
