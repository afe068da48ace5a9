//! A chain's checks in their order, and the choice of a method for each of its claims.

use super::infinite::unbounded_coordinate;
use super::point::Reading;
use super::subject::{NORMALISING_CONSTANT, Subject};
use super::theorem::{self, Constant, NORMALISED, STABILITY, Theorem, any_witness};
use super::values::solve_for;
use crate::error::{ErrorKind, Result};
use crate::limits::Meter;
use crate::model::claims::{NamedClaim, Problem};
use crate::model::parameters::Values;
use crate::model::vector::Rules;
use crate::model::{System, VectorChain};
use crate::prove::balance::{self, Extent};
use crate::prove::{claims, drift};
use crate::solve::Arithmetic;
use crate::solve::wanted::Wanted;
use crate::verdict::{Check, Verdict};

/// The seconds of the default time limit for solving a chain at one set of values.
const SOLVING_SECONDS: u32 = 10;

/// The names of the checks that `normalised` and `stable` add to a chain.
pub fn check_names(rules: &Rules) -> Vec<&'static str> {
    let all = [(NORMALISED.name, rules.normalised), (STABILITY, rules.stable.is_some())];
    all.into_iter().filter(|(_, is_claimed)| *is_claimed).map(|(name, _)| name).collect()
}

/// The checks of the balances, from those that the cells give.
fn final_balances(
    by_cells: Vec<Check>,
    theorem: &mut Theorem,
    rules: &Rules,
) -> Result<Vec<Check>> {
    let mut checks = Vec::new();
    for check in by_cells {
        let mut check = theorem.or_by_closed_forms(check)?;
        // A measure with an arbitrary function cannot be summed.
        check.covers.could_claim_normalisation = !rules.normalised && rules.functions.is_empty();
        checks.push(check);
    }
    Ok(checks)
}

/// The checks of the balances, followed by those of `normalised` and `stable`, or `only` one of those.
fn completed(
    mut checks: Vec<Check>,
    theorem: &mut Theorem,
    rules: &Rules,
    only: Option<&str>,
) -> Result<Vec<Check>> {
    let is_chosen = |name| only.is_none_or(|only| only == name);
    if rules.normalised && is_chosen(NORMALISED.name) {
        let normalised = theorem.normalised()?;
        if normalised.verdict != Verdict::Undecided {
            checks.iter_mut().for_each(Check::note_normalisation_was_checked);
        }
        checks.push(normalised);
    }
    if let Some(stable) = rules.stable.as_ref().filter(|_| is_chosen(STABILITY)) {
        checks.push(theorem.stability(stable)?);
    }
    Ok(checks)
}

/// The statements of a chain at its own values: its balances, `normalised` and `stable`.
pub fn check(chain: &VectorChain, meter: &Meter) -> Result<Vec<Check>> {
    let Some(subject) = Subject::new(chain, &[], meter) else {
        let mut checks = balance::check(chain, meter)?;
        checks.extend(drift::check_stability(chain, meter)?);
        return Ok(checks);
    };
    let by_cells = theorem::balances(chain, &subject, |chain, _| balance::check(chain, meter))?;
    let mut theorem = Theorem::new(&subject, &subject, &[], Extent::OwnValues, meter);
    let balances = final_balances(by_cells, &mut theorem, &chain.rules)?;
    completed(balances, &mut theorem, &chain.rules, None)
}

/// A chain with its claims, and the chain on which their proofs are audited.
pub struct Chain<'a> {
    problem: &'a Problem,
    audited: &'a Problem,
    written: [&'a VectorChain; 2],
    subjects: Option<[Subject; 2]>,
    meter: &'a Meter,
}

/// How the claims of a finite chain are decided by solving it at the file's sizes.
pub type BySolving<'a> = &'a dyn Fn(&[NamedClaim]) -> Result<Vec<Check>>;

impl<'a> Chain<'a> {
    /// The problem that is to be proved and then the one for the audit, with the chain of each.
    pub fn new(
        [problem, audited]: [&'a Problem; 2],
        written: [&'a VectorChain; 2],
        meter: &'a Meter,
    ) -> Self {
        let [own, other] = written.map(|chain| Subject::new(chain, &problem.assumed, meter));
        Self { problem, audited, written, subjects: own.zip(other).map(Into::into), meter }
    }

    /// The work on it from its drift, which needs no measure.
    fn by_drift(&self) -> drift::Chain<'_> {
        let Self { problem, audited, written: [chain, _], meter, .. } = *self;
        drift::Chain { problem, audited, chain, meter }
    }

    /// The work on its sums, if it has a measure.
    pub fn theorem(&self) -> Option<Theorem<'_>> {
        let [subject, audited] = self.subjects.as_ref()?;
        Some(Theorem::new(subject, audited, &self.problem.numbers, Extent::AllValues, self.meter))
    }

    /// Decides its balances, `normalised` and `stable` for all values, or `only` one of them.
    pub fn statements(
        &self,
        theorem: Option<&mut Theorem>,
        only: Option<&str>,
    ) -> Result<Vec<Check>> {
        let rules = &self.written[0].rules;
        let Some(theorem) = theorem else {
            let stable = rules.stable.as_ref().filter(|_| only.is_none_or(|it| it == STABILITY));
            return stable.into_iter().map(|stable| self.by_drift().stability(stable)).collect();
        };
        let balances = self.balances(theorem, only)?;
        completed(balances, theorem, rules, only)
    }

    /// Decides its balances for all values, or `only` one of them. With no measure it has none.
    pub fn balances(&self, theorem: &mut Theorem, only: Option<&str>) -> Result<Vec<Check>> {
        let [written, audited] = self.written;
        let Some([subject, audited_subject]) = &self.subjects else { return Ok(Vec::new()) };
        let decide = |chain: &VectorChain, constant| {
            let audited = match constant {
                Constant::Kept => audited,
                Constant::LeftAside => &audited_subject.chain,
            };
            balance::prove(self.problem, chain, audited, only, self.meter)
        };
        // A constant that is 0 wherever the assumptions hold is a mistake, which the user should hear of.
        let by_cells = if subject.seems_to_vanish(&self.problem.numbers, self.meter) {
            decide(written, Constant::Kept)?
        } else {
            theorem::balances(written, subject, decide)?
        };
        final_balances(by_cells, theorem, &written.rules)
    }

    /// Decides claims that have the same assumptions.
    ///
    /// Those of an infinite chain are decided from its measure, or from its drift if it has none. A
    /// finite chain is solved at the file's sizes first, and its measure is then used for what that
    /// leaves open, such as all other sizes.
    pub fn claims(
        &self,
        theorem: Option<&mut Theorem>,
        group: &[NamedClaim],
        by_solving: BySolving,
    ) -> Result<Vec<Check>> {
        let Some(theorem) = theorem else { return self.by_drift().claims(group, by_solving) };
        let unbounded = unbounded_coordinate(self.written[0], self.meter)?;
        // A chain with an arbitrary function cannot be solved either.
        if unbounded.is_some() || !self.written[0].rules.functions.is_empty() {
            return group.iter().map(|claim| theorem.claim(claim, &any_witness)).collect();
        }

        let solvable: Vec<_> =
            group.iter().filter(|it| !self.names_the_constant(it)).cloned().collect();
        let mut solved = match solvable.is_empty() {
            true => Ok(Vec::new().into_iter()),
            false => by_solving(&solvable).map(Vec::into_iter),
        };
        let mut checks = Vec::new();
        for claim in group {
            checks.push(match &mut solved {
                _ if self.names_the_constant(claim) => theorem.claim(claim, &any_witness)?,
                Ok(solved) => match solved.next() {
                    Some(check) => self.widened(theorem, claim, check)?,
                    None => continue,
                },
                Err(limit) if limit.kind() == ErrorKind::Limit => {
                    let check = claims::statement(claim).undecided(limit.to_string());
                    self.widened(theorem, claim, check)?
                }
                Err(error) => return Err(error.clone()),
            });
        }
        Ok(checks)
    }

    /// Whether a claim is about the sum of the measure, which solving a chain does not give.
    fn names_the_constant(&self, claim: &NamedClaim) -> bool {
        let rules = &self.written[0].rules;
        let is_hidden = rules.means.contains_key(NORMALISING_CONSTANT)
            || rules.definitions.contains_key(NORMALISING_CONSTANT);
        let mut names = claim.expressions().into_iter().flat_map(|it| it.names());
        !is_hidden && names.any(|name| name.word == NORMALISING_CONSTANT)
    }

    /// The verdict from the measure, if that says more than `solved`, the one from solving the chain.
    fn widened(&self, theorem: &mut Theorem, claim: &NamedClaim, solved: Check) -> Result<Check> {
        let is_final = solved.verdict == Verdict::Refuted
            || (solved.verdict == Verdict::Holds && solved.covers.fixed().is_empty());
        if is_final {
            return Ok(solved);
        }
        // The claims of a finite chain are about its law from `start`. With several closed classes,
        // that may not be the measure's.
        let own = self.subjects.as_ref().map(|[subject, _]| subject.own()).unwrap_or_default();
        let is_from_start =
            |values: &Values, reading: &Reading| self.is_from_start(values, reading);
        let summed = theorem.own_reading(claim).and_then(|reading| match reading {
            Some(reading) if !is_from_start(&own, &reading) => Ok(None),
            _ => theorem.claim(claim, &is_from_start).map(Some),
        });
        let summed = match summed {
            Ok(Some(summed)) => summed,
            Err(error) if error.kind() == ErrorKind::Cancelled => return Err(error),
            Ok(None) | Err(_) => return Ok(solved),
        };
        let says_more = match (summed.verdict, solved.verdict) {
            (Verdict::Holds, Verdict::Holds) => {
                summed.covers.fixed().len() < solved.covers.fixed().len()
            }
            (Verdict::Holds | Verdict::Refuted, _) => true,
            _ => summed.has_failed_its_audit(),
        };
        Ok(if says_more { summed } else { solved })
    }

    /// Whether the metrics of a reading are those that `solve` gives at its values.
    fn is_from_start(&self, values: &Values, reading: &Reading) -> bool {
        let Some([subject, _]) = &self.subjects else { return false };
        let budget = self.meter.share(SOLVING_SECONDS);
        let solve =
            |system: System| solve_for(&system, &Wanted::default(), Arithmetic::Auto, &budget);
        let Ok(answer) = self.problem.template.instance(values).and_then(|it| solve(it.system))
        else {
            return false;
        };
        reading.metrics.iter().all(|(metric, value)| {
            let solved = answer.get(&subject.label(*metric));
            value.as_ref().zip(solved).is_some_and(|(summed, solved)| summed.overlaps(solved))
        })
    }
}
