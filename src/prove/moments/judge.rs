//! The verdict on one statement about a measure's sums.
//!
//! The file's own values are tried first. Then the proof is, with as many parameters free as it can
//! bear, and the search looks into the cases that it leaves open. A proof counts only if it passes its
//! audit and is not vacuous.

use super::audit::Audit;
use super::point::{Reading, Sum, at_values, expressions_of};
use super::reason::NO_VALUES;
use super::samples::draw;
use super::scope::{self, Sought};
use super::search::Search;
use super::subject::Subject;
use super::sums::{Covering, Exclusion, Goal, Outcome, Setting, SumProof, cover};
use super::witness::{self, Evidence};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::Meter;
use crate::model::parameters::Values;
use crate::number::Rational;
use crate::verdict::{Check, Covers, Omission, Statement, Tally};
use crate::words::failed_audit;
use itertools::Itertools;

/// The seconds of the default time limit that one attempt at a proof may take.
const PROOF_SECONDS: u32 = 20;
/// The nominal seconds of the search for a witness.
const SEARCH_SECONDS: f64 = 3.0;
/// The points that it tries without regard to the cases.
const RANDOM_POINTS: usize = 40;

/// The work on the statements of one chain.
pub struct Judge<'a> {
    subject: &'a Subject,
    /// The numbers that the file mentions.
    numbers: &'a [Rational],
    audit: Audit<'a>,
    meter: &'a Meter,
}

/// What came of one attempt at a proof.
enum Attempt {
    Decided(Box<Check>),
    Failed(String),
}

/// The result of some work, unless it was past a limit.
fn within_limits<T>(result: Result<T>) -> Result<std::result::Result<T, Error>> {
    match result {
        Err(error) if error.kind() != ErrorKind::Limit => Err(error),
        result => Ok(result),
    }
}

impl<'a> Judge<'a> {
    /// Each proof is audited on the chain `audited`.
    pub fn new(
        subject: &'a Subject,
        audited: &'a Subject,
        numbers: &'a [Rational],
        meter: &'a Meter,
    ) -> Self {
        Self { subject, numbers, audit: Audit::new(audited, numbers, meter), meter }
    }

    /// The file's own values alone.
    fn own_covers(&self, sought: &Sought) -> Result<Covers> {
        let freedom = self.subject.no_freedom(&[]);
        let setting = self.subject.setting(&self.subject.own(), &freedom)?;
        Ok(scope::of_setting(&setting, sought))
    }

    /// What the summation gives at the file's own values, unless that is past the limits.
    pub fn own_reading(&self, goal: Goal) -> Result<std::result::Result<Option<Reading>, Error>> {
        within_limits(at_values(
            self.subject,
            goal,
            &self.subject.own(),
            &self.meter.share(PROOF_SECONDS),
        ))
    }

    /// Decides a statement at the file's own values.
    pub fn at_own_values(&mut self, sought: &Sought) -> Result<Check> {
        let Sought { statement, goal, .. } = *sought;
        let own = self.subject.own();
        let reading = match self.own_reading(goal)? {
            Ok(Some(reading)) => reading,
            Ok(None) => return Ok(statement.undecided(NO_VALUES)),
            Err(limit) => return Ok(statement.undecided(limit.to_string())),
        };
        if let Some(miss) = self.audit.against_plain_sums(&own, &reading) {
            return Ok(statement.undecided(failed_audit(miss)));
        }
        let mut covers = self.own_covers(sought)?;
        if let Some(check) = self.refuted_at(sought, &own, &reading, &covers)? {
            return Ok(check);
        }
        let doubts = self.subject.validity_at(&own, self.meter)?;
        let mut check = match (reading.truth(goal), doubts, &reading.outcome) {
            (Some(true), Some(doubts), _) => {
                covers.omissions = [sought.omissions(), doubts].concat();
                let rest = Covers { fixed: Vec::new(), ..covers.clone() }.restrictions();
                let extent = match reading.total {
                    Some(Sum::Infinite(_)) => {
                        "where the sum of the measure over all states is infinite"
                    }
                    Some(Sum::Finite(_)) => {
                        "where the sum of the measure over all states is finite"
                    }
                    None => "on every state",
                };
                let scope = format!("proved at the file's parameter values, {extent}{rest}");
                let mut tally = Tally::default();
                tally.record_success();
                tally.verdict(statement, scope)
            }
            (_, _, Outcome::Open(obstacle)) => statement.undecided(obstacle.to_string()),
            (_, _, Outcome::Excluded(Exclusion::Undefined(text))) => {
                statement.undecided(format!("`{text}` has no value at the file's parameter values"))
            }
            _ => statement.undecided(NO_VALUES),
        };
        check.covers = covers;
        Ok(check)
    }

    /// Decides a statement for all values of the parameters.
    pub fn for_all_values(&mut self, sought: &Sought) -> Result<Check> {
        let subject = self.subject;
        let own = subject.own();
        let mut freedoms = subject.freedoms(&expressions_of(sought.goal));
        if matches!(sought.goal, Goal::Balances(_)) {
            // Other statements rest on a balance, at every size that they cover.
            freedoms.truncate(1);
        }
        let mut first_failure = None;
        let mut covers = None;
        for freedom in &freedoms {
            if freedom.wholes.is_empty() && freedom.reals.is_empty() {
                let check = self.at_own_values(sought)?;
                if check.cases > 0 || first_failure.is_none() {
                    return Ok(check);
                }
                continue;
            }
            let attempt = match within_limits(subject.setting(&own, freedom))? {
                Ok(setting) => {
                    covers.get_or_insert_with(|| scope::of_setting(&setting, sought));
                    self.attempt(sought, &setting)?
                }
                Err(limit) => Attempt::Failed(limit.to_string()),
            };
            match attempt {
                Attempt::Decided(check) => return Ok(*check),
                Attempt::Failed(reason) => first_failure = first_failure.or(Some(reason)),
            }
        }
        let covers = covers.unwrap_or_default();
        let reason = first_failure.unwrap_or_default();
        let mut check = sought.statement.undecided(reason + &covers.restrictions());
        check.covers = covers;
        Ok(check)
    }

    fn attempt(&mut self, sought: &Sought, setting: &Setting) -> Result<Attempt> {
        let decided = |check| Ok(Attempt::Decided(Box::new(check)));
        let covers = scope::of_setting(setting, sought);
        let budget = self.meter.within(SEARCH_SECONDS);
        if let Some(check) = self.refute(sought, [setting.own.clone()], &covers, &budget)? {
            return decided(check);
        }
        let covering =
            within_limits(cover(setting, sought.goal, &self.meter.share(PROOF_SECONDS)))?;
        let reason = match &covering {
            Err(limit) => limit.to_string(),
            Ok(covering) => match covering.proof() {
                Ok(proof) => return self.confirm(sought, setting, covering, &proof),
                Err(obstacle) => obstacle.to_string(),
            },
        };

        let cases = covering.iter().flat_map(Covering::cases);
        let open = cases.filter(|settled| matches!(settled.outcome, Outcome::Open(_)));
        // The cases with the fewest equations give the most ordinary witnesses.
        for settled in open.sorted_by_key(|settled| settled.case.solved.len()) {
            let search = Search { setting, settled, against: Some(sought.goal), meter: &budget };
            if let Some(check) =
                self.refute(sought, search.points(self.numbers), &covers, &budget)?
            {
                return decided(check);
            }
        }
        let random = draw(setting, self.numbers, RANDOM_POINTS);
        match self.refute(sought, random, &covers, &budget)? {
            Some(check) => decided(check),
            None => Ok(Attempt::Failed(reason)),
        }
    }

    /// The verdict of a finished proof, once it has passed its audit and is known not to be vacuous.
    fn confirm(
        &mut self,
        sought: &Sought,
        setting: &Setting,
        covering: &Covering,
        proof: &SumProof,
    ) -> Result<Attempt> {
        let failed = |reason: String| Ok(Attempt::Failed(reason));
        if let Some(miss) = self.audit.of_proof(setting, sought.goal, covering)? {
            // No narrower attempt may hide this.
            return Ok(Attempt::Decided(Box::new(sought.statement.undecided(failed_audit(miss)))));
        }
        let Some(mut covers) = scope::of_proof(setting, sought, covering) else {
            return failed("the values at which the derivative exists were not found".to_owned());
        };
        let Some(doubts) = self.valid_values_in(setting, covering)? else {
            return failed(NO_VALUES.to_owned());
        };
        covers.omissions = [sought.omissions(), doubts].concat();
        Ok(Attempt::Decided(Box::new(sought.statement.proved(proof, covers, ""))))
    }

    /// What is in doubt about the validity of some values in a case that was proved, if any are valid.
    fn valid_values_in(
        &self,
        setting: &Setting,
        covering: &Covering,
    ) -> Result<Option<Vec<Omission>>> {
        let budget = self.meter.within(SEARCH_SECONDS);
        let proved = covering.cases().iter().filter(|it| matches!(it.outcome, Outcome::Holds));
        for settled in proved.sorted_by_key(|settled| settled.case.solved.len()) {
            let search = Search { setting, settled, against: None, meter: &budget };
            for values in search.points(self.numbers) {
                if let Some(doubts) = self.subject.validity_at(&values, self.meter)? {
                    return Ok(Some(doubts));
                }
            }
        }
        Ok(None)
    }

    /// The verdict from the first of some points at which the statement fails.
    fn refute(
        &mut self,
        sought: &Sought,
        points: impl IntoIterator<Item = Values>,
        covers: &Covers,
        budget: &Meter,
    ) -> Result<Option<Check>> {
        for values in points {
            if let Ok(Some(reading)) =
                within_limits(at_values(self.subject, sought.goal, &values, budget))?
                && let Some(check) = self.refuted_at(sought, &values, &reading, covers)?
            {
                return Ok(Some(check));
            }
        }
        Ok(None)
    }

    /// The verdict, if the statement fails at some values and the plain evaluator has no objection.
    fn refuted_at(
        &mut self,
        sought: &Sought,
        values: &Values,
        reading: &Reading,
        covers: &Covers,
    ) -> Result<Option<Check>> {
        if reading.truth(sought.goal) != Some(false) {
            return Ok(None);
        }
        let Some(doubts) = self.subject.validity_at(values, self.meter)? else { return Ok(None) };
        if let Some(miss) = self.audit.against_plain_sums(values, reading) {
            return Ok(Some(sought.statement.undecided(failed_audit(miss))));
        }
        if !(sought.admits)(values, reading) {
            return Ok(None);
        }
        let evidence = match (sought.goal, &reading.total) {
            (Goal::Claim(claim, _), _) => witness::of_claim(claim, values, reading),
            (_, total) => {
                total.as_ref().map(|it| witness::of_sum(self.subject, values, it, self.meter))
            }
        };
        let covers = Covers { omissions: doubts, ..covers.clone() };
        Ok(evidence.map(|evidence| refuted(sought.statement, evidence, covers)))
    }
}

/// The verdict that some evidence gives.
pub fn refuted(
    statement: Statement,
    Evidence { witness, scope }: Evidence,
    covers: Covers,
) -> Check {
    // A witness has values of its own, so its scope repeats only the assumptions.
    let assumptions = Covers { fixed: Vec::new(), ..covers.clone() }.restrictions();
    let mut check = statement.refuted(witness, scope + &assumptions);
    check.covers = covers;
    check
}
