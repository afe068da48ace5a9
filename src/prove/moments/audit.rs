//! Testing a finished proof at values that it had no say in.
//!
//! At each point, some case must hold the point, and must say there what the summation says when it is
//! given numbers. That must in turn agree with the plain evaluator's sums over the first states. The
//! audit can only take a `holds` or a witness away.

use super::enclose::Valuation;
use super::levels::{all_parameters, vectors_at};
use super::plain::Plain;
use super::point::{PRECISIONS, Reading, Sum, at_values};
use super::subject::Subject;
use super::sums::{Covering, Exclusion, Goal, Outcome, Setting, Settled};

use super::samples::draw;
use crate::chain::vector::Walker;
use crate::error::{ErrorKind, Result};
use crate::limits::Meter;
use crate::model::parameters::Values;
use crate::model::vector::Balance;
use crate::number::{Positive, Rational};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use std::fmt::{self, Display};

/// The points of one audit, and how many of them get plain sums.
const POINTS: usize = 24;
const SUMMED_POINTS: usize = 4;
/// The vectors at which a balance is tested, at each point.
const VECTORS: usize = 20;

/// A closed form must be within this share of plain sums that have settled.
const TOLERANCE: f64 = 1e-4;

/// What contradicts a proof.
pub struct Miss {
    what: &'static str,
    values: Values,
}

impl Display for Miss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} at {}", self.what, written(&self.values))
    }
}

/// Some values in words: `a = 1, b = 1/2`.
pub fn written(values: &Values) -> String {
    if values.is_empty() {
        return "the file's parameter values".to_owned();
    }
    values.iter().map(|(name, value)| format!("{name} = {value}")).join(", ")
}

/// The audits of the statements of one chain.
pub struct Audit<'a> {
    subject: &'a Subject,
    /// The numbers that the file mentions.
    numbers: &'a [Rational],
    plain: FxHashMap<Vec<Rational>, Option<Plain>>,
    meter: &'a Meter,
}

fn is_close(left: f64, right: f64) -> bool {
    (left - right).abs() <= TOLERANCE * left.abs().max(right.abs()).max(1.0)
}

/// Whether two readings of one point may both be right.
fn agree(left: &Reading, right: &Reading) -> bool {
    let totals_agree = match (&left.total, &right.total) {
        (Some(Sum::Finite(Some(a))), Some(Sum::Finite(Some(b)))) => a.overlaps(b),
        (Some(a), Some(b)) => matches!(a, Sum::Finite(_)) == matches!(b, Sum::Finite(_)),
        _ => true,
    };
    let mut pairs = Vec::new();
    for (metric, value) in &left.metrics {
        let other = right.metrics.iter().find(|(other, _)| other == metric);
        pairs.extend(value.as_ref().zip(other.and_then(|(_, value)| value.as_ref())));
    }
    pairs.extend(left.sides.iter().flatten().zip(right.sides.iter().flatten()));
    totals_agree && pairs.into_iter().all(|(a, b)| a.overlaps(b))
}

impl<'a> Audit<'a> {
    pub fn new(subject: &'a Subject, numbers: &'a [Rational], meter: &'a Meter) -> Self {
        Self { subject, numbers, plain: FxHashMap::default(), meter }
    }

    /// Tests the cases of a proof.
    pub fn of_proof(
        &mut self,
        setting: &Setting,
        goal: Goal,
        covering: &Covering,
    ) -> Result<Option<Miss>> {
        let budget = self.meter.briefly();
        let mut summed = 0;
        for values in draw(setting, self.numbers, POINTS) {
            if !self.subject.meets_the_assumptions(&values, self.meter) {
                continue;
            }
            let direct = match at_values(self.subject, goal, &values, &budget) {
                Err(error) if error.kind() == ErrorKind::Cancelled => return Err(error),
                Err(_) => continue,
                Ok(direct) => direct,
            };
            let mut what =
                contradiction(setting, goal, covering, &values, direct.as_ref(), &budget);
            if let Some(direct) = direct.filter(|it| it.total.is_some() && summed < SUMMED_POINTS) {
                summed += 1;
                what = what.or(self.against_plain_sums(&values, &direct).map(|miss| miss.what));
            }
            if let Goal::Balances(balances) = goal {
                what = what.or(self.against_plain_flows(&values, balances, &budget));
            }
            // A proof says nothing of invalid values.
            if let Some(what) = what
                && self.subject.validity_at(&values, self.meter)?.is_some_and(|it| it.is_empty())
            {
                return Ok(Some(Miss { what, values }));
            }
        }
        Ok(None)
    }

    /// Whether the flows of some balance differ in one of the first states.
    fn against_plain_flows(
        &self,
        values: &Values,
        balances: &[Balance],
        meter: &Meter,
    ) -> Option<&'static str> {
        let rules = self.subject.rules();
        let parameters = &all_parameters(rules, values, meter);
        let walker = Walker { rules, parameters, arbitrary: None, meter };
        let weights = vec![1; rules.coordinates.len()];
        let mut vectors = (0..).flat_map(|level| vectors_at(&weights, level)).take(VECTORS);
        let differ = |x: Vec<i64>| {
            balances.iter().any(|it| matches!(walker.is_unbalanced(&x, it), Ok(true)))
        };
        vectors.any(differ).then_some("the plain flows differ in a state")
    }

    /// Tests a reading against the sums of the plain evaluator.
    pub fn against_plain_sums(&mut self, values: &Values, reading: &Reading) -> Option<Miss> {
        let key = values.values().cloned().collect_vec();
        if !self.plain.contains_key(&key) {
            self.plain.insert(key.clone(), Plain::at(self.subject.rules(), values, self.meter));
        }
        let plain = self.plain[&key].as_ref()?;
        let miss = |what| Some(Miss { what, values: values.clone() });
        match reading.total.as_ref()? {
            Sum::Finite(Some(total)) if total.is_below(&plain.total) => {
                return miss("the first states alone have more than the sum of the measure");
            }
            _ if !plain.has_settled => return None,
            Sum::Finite(Some(total)) if !is_close(total.over(&plain.total).double(), 1.0) => {
                if total.relative_width() < TOLERANCE {
                    return miss("the plain sum of the measure settles at another value");
                }
            }
            Sum::Finite(_) => {}
            // The terms of n! · zⁿ become tiny before they grow, but their ratio rises all along.
            Sum::Infinite(_) if plain.is_slowing => return None,
            Sum::Infinite(_) => return miss("the plain sum of the measure settles"),
        }
        for (metric, mean) in &plain.means {
            let found = reading.metrics.iter().find(|(other, _)| other == metric);
            if let Some((_, Some(value))) = found
                && value.relative_width() < TOLERANCE
                && !is_close(value.double(), *mean)
            {
                return miss("the plain sum of a mean settles at another value");
            }
        }
        None
    }
}

/// How the cases of a proof go wrong at a point that meets the file's assumptions, if that point is
/// valid. `direct` is what the summation gives there in numbers.
fn contradiction(
    setting: &Setting,
    goal: Goal,
    covering: &Covering,
    values: &Values,
    direct: Option<&Reading>,
    meter: &Meter,
) -> Option<&'static str> {
    if direct.is_some_and(|direct| direct.truth(goal) == Some(false)) {
        let is_tied =
            |settled: &&Settled| matches!(settled.outcome, Outcome::Excluded(Exclusion::Tied));
        let mut tied = covering.cases().iter().filter(is_tied);
        if !tied
            .any(|it| Valuation::within(setting, &it.case, values, PRECISIONS[0], meter).is_some())
        {
            return Some("the statement fails");
        }
    }
    let has_own_assumptions = matches!(goal, Goal::Claim(_, [_, ..]));
    let is_in_scope = direct.is_some_and(|direct| direct.truth(goal).is_some());
    let mut may_be_covered = false;
    for settled in covering.cases() {
        let within = Valuation::within(setting, &settled.case, values, PRECISIONS[0], meter);
        let Some((at, is_certain)) = within else { continue };
        may_be_covered = true;
        if !is_certain {
            continue;
        }
        let reading = Reading::of(settled, &at);
        if direct.is_some_and(|direct| !agree(&reading, direct)) {
            return Some("a closed form has the wrong value");
        }
        // Before the measure is summed, a case is left out only if it is invalid or breaks an assumption.
        let is_left_out_wrongly = match reading.outcome {
            Outcome::Excluded(Exclusion::Tied) | Outcome::Holds | Outcome::Open(_) => false,
            Outcome::Excluded(_) => {
                is_in_scope || (reading.total.is_none() && !has_own_assumptions)
            }
        };
        if is_left_out_wrongly {
            return Some("valid values were left out");
        }
    }
    (!may_be_covered && !meter.has_refused()).then_some("no case holds the values")
}
