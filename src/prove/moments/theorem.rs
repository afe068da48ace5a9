//! The statements of a chain with a measure: its balances, `normalised`, `stable`, and its claims.

use super::judge::{Judge, refuted};
use super::point::{Reading, Sum};
use super::reason::unsupported;
use super::scope::Sought;
use super::subject::Subject;
use super::sums::Goal;
use super::witness;
use crate::algebra::expression::{Aggregate, Expression, Term};
use crate::error::Result;
use crate::limits::Meter;
use crate::model::VectorChain;
use crate::model::claims::{Assumed, NamedClaim};
use crate::model::parameters::Values;
use crate::model::vector::StableIf;
use crate::number::Rational;
use crate::prove::balance::{Extent, claimed};
use crate::prove::claims;
use crate::solve::assumption::{Assumption, Premises};
use crate::verdict::{Check, Condition, Covers, Statement, States, Verdict};

/// That the measure adds up to 1.
pub const NORMALISED: Statement =
    Statement::new("normalised", "The measure adds up to 1").on(States::All);
/// The name of the check of `stable`.
pub const STABILITY: &str = "stability";

/// What `stable` says, in words.
pub fn stability_in_words(stable: &StableIf) -> String {
    match stable.text.as_str() {
        "true" => "The chain is stable".to_owned(),
        "false" => "The chain is unstable".to_owned(),
        condition => format!("The chain is stable if and only if {condition}"),
    }
}

/// The checks of a chain's balances, where `decide` gives those of one way to write its measure.
///
/// They are decided without the measure's constant. But a witness is easier to check against the file
/// if it has the flows of the measure as written, so that is tried too where a balance does not hold.
pub fn balances(
    written: &VectorChain,
    subject: &Subject,
    decide: impl Fn(&VectorChain, Constant) -> Result<Vec<Check>>,
) -> Result<Vec<Check>> {
    let mut checks = decide(&subject.chain, Constant::LeftAside);
    let Some(constant) = &subject.constant else { return checks };
    for witness in checks.iter_mut().flatten().filter_map(|check| check.witness.as_mut()) {
        witness.state += " (both flows leave out the constant of the measure)";
    }
    let is_open = |check: &Check| matches!(check.verdict, Verdict::Refuted | Verdict::Undecided);
    if constant.irrational_call().is_some()
        || checks.as_ref().is_ok_and(|all| !all.iter().any(is_open))
    {
        return checks;
    }
    let Ok(as_written) = decide(written, Constant::Kept) else { return checks };
    let Ok(mut checks) = checks else { return Ok(as_written) };
    for (check, other) in checks.iter_mut().zip(as_written) {
        if other.verdict == Verdict::Refuted || check.verdict == Verdict::Undecided {
            *check = other;
        }
    }
    Ok(checks)
}

/// Whether a measure has the factor that does not depend on the state.
#[derive(Clone, Copy)]
pub enum Constant {
    Kept,
    LeftAside,
}

/// The work on the statements about one chain's sums.
pub struct Theorem<'a> {
    subject: &'a Subject,
    judge: Judge<'a>,
    extent: Extent,
    /// The check of global balance, once it is needed.
    balance: Option<Check>,
    meter: &'a Meter,
}

fn is_a_sum(expression: &Expression) -> bool {
    matches!(&expression.term, Term::Series(series) if series.aggregate == Aggregate::Sum)
}

fn stated(assumed: &[Assumed]) -> Vec<Condition> {
    Assumed::texts(assumed).into_iter().map(Condition::Stated).collect()
}

/// The same, and that the law meant is the measure's.
fn about_the_law(assumed: &[Assumed]) -> Vec<Condition> {
    let premises = Premises { describes: None, assumptions: [Assumption::LawOfMeasure].into() };
    let mut conditions = stated(assumed);
    conditions.extend(premises.conditions().into_iter().map(Condition::Other));
    conditions
}

/// The test that every witness passes.
pub fn any_witness(_: &Values, _: &Reading) -> bool {
    true
}

impl<'a> Theorem<'a> {
    /// Each proof is audited on the chain `audited`, at values near the `numbers` of the file.
    pub fn new(
        subject: &'a Subject,
        audited: &'a Subject,
        numbers: &'a [Rational],
        extent: Extent,
        meter: &'a Meter,
    ) -> Self {
        let judge = Judge::new(subject, audited, numbers, meter);
        Self { subject, judge, extent, balance: None, meter }
    }

    fn decide(&mut self, sought: &Sought) -> Result<Check> {
        self.meter.progress.begin("summing the measure", 0);
        match self.extent {
            Extent::OwnValues => self.judge.at_own_values(sought),
            Extent::AllValues => self.judge.for_all_values(sought),
        }
    }

    /// The check of a balance, or a proof from closed forms if it is undecided and the measure holds a sum.
    pub fn or_by_closed_forms(&mut self, by_cells: Check) -> Result<Check> {
        let subject = self.subject;
        let is_open = by_cells.verdict == Verdict::Undecided && !by_cells.has_failed_its_audit();
        let has_a_sum = subject.rules().measure.iter().flat_map(Expression::parts).any(is_a_sum);
        // The flows of a measure that is 0 everywhere cancel too.
        if !is_open || !has_a_sum || !subject.has_weight(self.meter) {
            return Ok(by_cells);
        }
        let claimed = claimed(subject.rules()).into_iter().find(|it| it.name == by_cells.name);
        let Some(claimed) = claimed else { return Ok(by_cells) };
        let check = self.decide(&Sought {
            statement: Statement::new(claimed.name, &claimed.text).on(States::All),
            goal: Goal::Balances(&claimed.balances),
            conditions: stated(&subject.assumed),
            admits: &any_witness,
        })?;
        Ok(if check.verdict == Verdict::Holds || check.has_failed_its_audit() {
            check
        } else {
            by_cells
        })
    }

    /// The check of global balance for the factor of the measure that depends on the state.
    pub fn support(&mut self) -> Result<&Check> {
        let balance = match self.balance.take() {
            Some(balance) => balance,
            None => {
                let by_cells = self.subject.global_balance(self.extent, self.meter)?;
                self.or_by_closed_forms(by_cells)?
            }
        };
        Ok(self.balance.insert(balance))
    }

    /// Why the measure supports no statement about the chain, unless it is proved to be stationary.
    pub fn lack_of_support(&mut self) -> Result<Option<String>> {
        let balance = self.support()?;
        Ok((balance.verdict != Verdict::Holds).then(|| unsupported(balance)))
    }

    fn decide_if_supported(&mut self, sought: &Sought) -> Result<Check> {
        match self.lack_of_support()? {
            Some(reason) => Ok(sought.statement.undecided(reason)),
            None => self.decide(sought),
        }
    }

    /// Decides that the measure adds up to 1 wherever its sum is finite. That needs no balance.
    pub fn normalised(&mut self) -> Result<Check> {
        let subject = self.subject;
        let claim = subject.normalised();
        let goal = Goal::Claim(&claim, &[]);
        let conditions = stated(&subject.assumed);
        let check =
            self.decide(&Sought { statement: NORMALISED, goal, conditions, admits: &any_witness })?;
        if check.verdict != Verdict::Undecided || check.has_failed_its_audit() {
            return Ok(check);
        }

        let Ok(Some(Reading { total: Some(sum @ Sum::Infinite(_)), .. })) =
            self.judge.own_reading(goal)?
        else {
            return Ok(check);
        };
        // A file with a condition for stability claims nothing of the values at which that fails.
        match (self.extent, &subject.rules().stable) {
            (Extent::OwnValues, Some(_)) => Ok(NORMALISED
                .skipped("the measure has an infinite sum at the file's parameter values")),
            (Extent::AllValues, Some(_)) => Ok(check),
            (_, None) => {
                let evidence = witness::of_sum(subject, &subject.own(), &sum, self.meter);
                Ok(refuted(NORMALISED, evidence, Covers { omissions: Vec::new(), ..check.covers }))
            }
        }
    }

    /// Decides that the measure has a finite sum where a condition holds, and only there.
    pub fn stability(&mut self, stable: &StableIf) -> Result<Check> {
        let text = stability_in_words(stable);
        let mut conditions = stated(&self.subject.assumed);
        conditions
            .push(Condition::Other("stable means that the measure has a finite sum".to_owned()));
        self.decide_if_supported(&Sought {
            statement: Statement::new(STABILITY, &text).on(States::All),
            goal: Goal::Stability(&stable.condition),
            conditions,
            admits: &any_witness,
        })
    }

    /// Decides a claim about the law of the measure. A witness must pass the test `admits`.
    pub fn claim(
        &mut self,
        claim: &NamedClaim,
        admits: &dyn Fn(&Values, &Reading) -> bool,
    ) -> Result<Check> {
        let resolved = self.subject.resolve(claim)?;
        self.decide_if_supported(&Sought {
            statement: claims::statement(claim),
            goal: Goal::Claim(&resolved.claim, &resolved.assumed),
            conditions: about_the_law(&claim.assumed),
            admits,
        })
    }

    /// What the summation gives for a claim at the file's own values.
    pub fn own_reading(&self, claim: &NamedClaim) -> Result<Option<Reading>> {
        let resolved = self.subject.resolve(claim)?;
        Ok(self.judge.own_reading(Goal::Claim(&resolved.claim, &resolved.assumed))?.ok().flatten())
    }
}
