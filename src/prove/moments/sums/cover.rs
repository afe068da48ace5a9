//! The loop that covers all values of the parameters with cases.
//!
//! Its invariant is that each point lies in a case that is settled or waiting, unless some rate is
//! negative there. So a statement holds once no case is waiting and none is open.

use super::case::Case;
use super::goals::{Exclusion, Goal, Outcome, Record};
use super::pass::Pass;
use super::setting::Setting;
use super::span::constant_count;
use super::stop::{Cause, Obstacle, Step, Stop};
use crate::algebra::fuel::Fuel;
use crate::error::Result;
use crate::limits::{Meter, SUMMED_CASES};
use crate::verdict::Proof;

/// The open cases after which the work is given up.
const OPEN: usize = 12;
/// An open case is tried at each value of a whole parameter that has at most this many.
const LISTED: usize = 16;
/// The products of terms that one pass may spend on finding signs.
const SIGN_WORK: u64 = 10_000_000;

/// A case, with what became of it.
#[derive(Clone, Debug)]
pub struct Settled {
    /// The case.
    pub case: Case,
    /// Its outcome.
    pub outcome: Outcome,
    /// What was computed in it.
    pub record: Record,
}

/// The cases of one goal. Only this file can make them.
pub struct Covering {
    cases: Vec<Settled>,
    /// Whether they hold every point.
    is_complete: bool,
    /// Whether the goal was a statement.
    is_of_a_statement: bool,
}

/// The proof of a statement, from which alone its `holds` for all values can be made.
pub struct SumProof {
    cases: usize,
}

impl Proof for SumProof {
    fn cases(&self) -> u64 {
        self.cases as u64
    }
}

impl Covering {
    /// The cases.
    pub fn cases(&self) -> &[Settled] {
        &self.cases
    }

    /// The proof, or else the first obstacle to it.
    pub fn proof(&self) -> std::result::Result<SumProof, Obstacle> {
        let mut proved = 0;
        for settled in &self.cases {
            match &settled.outcome {
                Outcome::Open(obstacle) => return Err(obstacle.clone()),
                Outcome::Holds => proved += 1,
                Outcome::Excluded(_) => {}
            }
        }
        if !self.is_complete || !self.is_of_a_statement {
            return Err(Obstacle { cause: Cause::TooManyCases, term: None });
        }
        Ok(SumProof { cases: proved })
    }
}

/// Runs one pass in a case. Gives what is left of the case, the parts split off it, and the result.
pub(super) fn run<T>(
    setting: &Setting,
    case: Case,
    work: impl FnOnce(&mut Pass) -> Step<T>,
    meter: &Meter,
) -> (Case, Vec<Case>, Step<T>) {
    let fuels = [Fuel::new(meter), Fuel::of(SIGN_WORK, meter)];
    let mut pass = Pass::new(setting, case, &fuels, meter);
    let result = pass.case.solve_points(setting, pass.algebra).and_then(|()| work(&mut pass));
    (pass.case, pass.rest, result)
}

/// The case at each value of its first whole parameter that has only a few, if one has.
fn at_each_value(case: &Case) -> Option<Vec<Case>> {
    for (parameter, span) in case.spans.iter().enumerate() {
        let Some(count @ 2..=LISTED) = constant_count(span, &case.spans[..parameter]) else {
            continue;
        };
        let at = |point| {
            let mut part = case.clone();
            part.spans[parameter] = point;
            part
        };
        return Some(span.points(count).map(at).collect());
    }
    None
}

/// Decides a goal case by case.
pub fn cover(setting: &Setting, goal: Goal, meter: &Meter) -> Result<Covering> {
    let mut waiting = vec![Case::everything(setting)];
    let mut cases = Vec::new();
    let mut open = 0;
    let mut passes = 0;
    while open < OPEN
        && passes < SUMMED_CASES
        && let Some(case) = waiting.pop()
    {
        passes += 1;
        let mut record = Record::default();
        let (case, rest, result) = run(setting, case, |pass| pass.decide(goal, &mut record), meter);
        // Whatever became of this case, the parts that were split off it must be covered too.
        waiting.extend(rest);
        let outcome = match result {
            Ok(outcome) => outcome,
            Err(Stop::Again) => {
                waiting.push(case);
                continue;
            }
            Err(Stop::Empty) => Outcome::Excluded(Exclusion::Empty),
            Err(Stop::Undefined(text)) => Outcome::Excluded(Exclusion::Undefined(text)),
            Err(Stop::Obstacle(obstacle)) => Outcome::Open(obstacle),
            Err(Stop::Diverges(_) | Stop::Shortened(_)) => {
                Outcome::Open(Obstacle { cause: Cause::NotShown, term: None })
            }
            Err(Stop::Refused(error)) => return Err(error),
        };
        if matches!(outcome, Outcome::Open(_)) {
            // What fails as a function may still hold at each of a few points.
            if let Some(parts) = at_each_value(&case) {
                waiting.extend(parts);
                continue;
            }
            open += 1;
        }
        cases.push(Settled { case, outcome, record });
    }
    let is_of_a_statement = !matches!(goal, Goal::Metrics(_));
    Ok(Covering { cases, is_complete: waiting.is_empty(), is_of_a_statement })
}
