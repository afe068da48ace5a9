//! The tally of comparisons from which a check on finitely many cases draws its verdict.

use super::{Check, Side, Statement, Verdict, Witness};
use crate::limits::Progress;
use crate::number::{Exact, Real};
use rayon::prelude::*;
use std::cmp::Ordering;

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

impl Tally {
    /// Tallies each of `0..count` in parallel. The witness is that of the lowest index. What is left
    /// when the work is cancelled counts as not settled.
    pub fn over(
        count: usize,
        progress: &Progress,
        compare: impl Fn(usize, &mut Self) + Sync,
    ) -> Self {
        let step = |mut tally: Self, index| {
            if progress.is_cancelled() {
                tally.unsettled = true;
            } else {
                compare(index, &mut tally);
            }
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
        let cases = self.cases + other.cases;
        let unsettled = self.unsettled || other.unsettled;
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

    /// Records a comparison that passed.
    pub fn record_success(&mut self) {
        self.cases += 1;
    }

    /// Says that the comparisons were too coarse to show that the statement holds.
    pub fn leave_unsettled(&mut self) {
        self.unsettled = true;
    }

    /// Requires `left = right`.
    pub fn equal<T: Exact>(&mut self, left: &T, right: &T, state: impl FnOnce() -> String) {
        let passed = left == right;
        let settled = passed || (left.clone() - right).is_known();
        self.record(settled.then_some(passed), || {
            Witness::new(state(), Side::exact(left), "==", Side::exact(right))
        });
    }

    /// Requires `left ≤ right`. That is not settled for functions.
    pub fn at_most<T: Exact>(&mut self, left: &T, right: &T, state: impl FnOnce() -> String) {
        let passed = left.as_number().zip(right.as_number()).map(|(left, right)| left <= right);
        self.record(passed, || Witness::new(state(), Side::exact(left), "<=", Side::exact(right)));
    }

    /// Requires two reals to be equal where both are exact, and their enclosures to meet otherwise.
    pub fn agree(&mut self, left: &Real, right: &Real, state: impl FnOnce() -> String) {
        let widths = [left, right].into_iter().filter(|side| !side.has_underflowed());
        let width = widths.map(Real::relative_width).fold(0.0, f64::max);
        self.widest = self.widest.max(width);
        let passed = Some(left.overlaps(right)).filter(|&meet| !meet || width < AGREEMENT);
        self.record(passed, || Witness::new(state(), Side::real(left), "==", Side::real(right)));
    }

    /// Requires `left ≤ right` of two reals.
    pub fn below(&mut self, left: &Real, right: &Real, state: impl FnOnce() -> String) {
        let passed = left.compare(right).map(Ordering::is_le);
        self.record(passed, || Witness::new(state(), Side::real(left), "<=", Side::real(right)));
    }

    /// The verdict on a statement, with what the comparisons covered.
    pub fn verdict(self, statement: Statement, scope: impl Into<String>) -> Check {
        let verdict = match self {
            Self { witness: Some(_), .. } => Verdict::Refuted,
            Self { unsettled: true, .. } => Verdict::Undecided,
            Self { cases: 0, .. } => Verdict::NotApplicable,
            _ => Verdict::Holds,
        };
        let Self { cases, witness, widest, .. } = self;
        let scope = match scope.into() {
            scope if cases == 0 => format!("there is nothing to compare within its scope: {scope}"),
            scope if widest > 0.0 && witness.is_none() => {
                let digits = widest.max(1e-99).log10().floor() + 1.0;
                format!(
                    "{scope}; irrational values were compared to a relative precision of \
                     1e{digits}"
                )
            }
            scope => scope,
        };
        Check { cases, witness, ..statement.check(verdict, scope) }
    }
}
