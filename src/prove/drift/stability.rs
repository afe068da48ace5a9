//! The verdict on the key `stable` of a chain that has no measure.

use super::Chain;
use super::point::Answers;
use super::search;
use crate::algebra::expression::{Claim, Condition};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::Meter;
use crate::model::claims::{Assumed, NamedClaim};
use crate::model::parameters::{Role, Values};
use crate::model::vector::StableIf;
use crate::model::{System, VectorChain};
use crate::number::Rational;
use crate::prove::claims::audit::{Position, is_excluded, position};
use crate::prove::claims::regions::{Examined, StabilityProof, Variables, examine_stability};
use crate::prove::claims::scope;
use crate::prove::moments::{self, STABILITY, stability_in_words, with_unbounded};
use crate::prove::sampler;
use crate::solve;
use crate::solve::assumption::Premises;
use crate::verdict::{Check, Covers, Statement, States, Tally};
use crate::words::failed_audit;

/// The points that are drawn for the audit and the search, and the nominal seconds that each may take.
const DRAWS: usize = 60;
const SECONDS: f64 = 3.0;

/// Decides `stable` at the file's own values, if the file has that key.
pub fn check_stability(chain: &VectorChain, meter: &Meter) -> Result<Option<Check>> {
    let Some(stable) = &chain.rules.stable else { return Ok(None) };
    let text = stability_in_words(stable);
    let statement = Statement::new(STABILITY, &text).on(States::All);
    if let Some(reason) = has_a_function(chain) {
        return Ok(Some(statement.undecided(reason)));
    }
    let solve = || moments::stability(&System::Chain(chain.clone()), meter);
    let answers = match Answers::of(chain, &stable.condition, &[], solve, meter) {
        Err(error) if error.kind() == ErrorKind::Limit => {
            return Ok(Some(statement.undecided(error.cause())));
        }
        answers => answers?,
    };
    let free = chain.parameters.iter().take(chain.rules.free_parameters().len());
    let own: Values = free.map(|(name, value)| (name.clone(), value.clone())).collect();
    Ok(answers.map(|answers| {
        if !answers.agree() {
            let (witness, scope) = answers.witness(own);
            return statement.refuted(witness, scope);
        }
        let mut tally = Tally::default();
        tally.record_success();
        let found = answers.found();
        tally.verdict(
            statement,
            format!("proved at the file's parameter values, where the chain is {found}"),
        )
    }))
}

/// Why the drift of a chain with an arbitrary function is not known.
fn has_a_function(chain: &VectorChain) -> Option<String> {
    let function = chain.rules.functions.first()?;
    Some(format!("`{function}` is an arbitrary function, so the drift of the chain is not known"))
}

/// The work on one condition.
struct Judge<'a> {
    statement: Statement<'a>,
    condition: &'a Condition,
    assumed: &'a [Assumed],
    variables: Variables,
    /// The same parameters, of the model on which the proof is audited.
    audited: Variables,
    /// Points that the proof has no say in. The first is the file's own.
    drawn: Vec<Vec<Rational>>,
    meter: &'a Meter,
}

impl Judge<'_> {
    /// The answers at a point, unless it is not valid, breaks an assumption, or is past the limits.
    fn at(&self, variables: &Variables, point: &[Rational], budget: &Meter) -> Option<Answers> {
        let given = variables.at(point).into_iter().collect();
        let system = variables.template.instance(&given).ok()?.system;
        let System::Chain(chain) = &system else { return None };
        let solve = || solve::stability(&system, budget);
        Answers::of(chain, self.condition, self.assumed, solve, budget).ok()?
    }

    fn covers(&self, positive: Option<String>) -> Covers {
        let Self { variables, assumed, .. } = self;
        let domain = "the chain is valid";
        let covers =
            scope::covers_where(domain, variables, assumed, positive, &Premises::default());
        Covers { states: Some(States::All), ..covers }
    }

    /// The verdict from the first of some points at which the condition is wrong.
    fn refute(&self, points: &[Vec<Rational>], budget: &Meter) -> Option<Check> {
        for point in points {
            if let Some(answers) = self.at(&self.variables, point, budget).filter(|it| !it.agree())
            {
                let (witness, scope) =
                    answers.witness(self.variables.at(point).into_iter().collect());
                let covers = self.covers(None);
                let mut check =
                    self.statement.refuted(witness, scope.to_owned() + &covers.restrictions());
                check.covers = covers;
                return Some(check);
            }
        }
        None
    }

    /// Why a proof does not count, if so. Each valid point must be excluded, or be in a region that has
    /// the answers that it has itself. And some point must not be excluded.
    fn audit(&self, proof: &StabilityProof) -> Result<Option<String>> {
        let budget = self.meter.within(SECONDS);
        let mut is_inhabited = false;
        for point in &self.drawn {
            let Some(answers) = self.at(&self.audited, point, &budget) else { continue };
            if is_excluded(proof.excluded(), point, self.meter)? {
                continue;
            }
            let mut is_covered = false;
            for region in proof.regions() {
                is_covered |= region.is_stable == answers.is_stable
                    && position(&region.facts, point, self.meter)? != Position::Outside;
            }
            if !is_covered || !answers.agree() {
                let point = scope::point(&self.variables, point);
                let found = answers.found();
                return Ok(Some(failed_audit(format!("the chain is {found} at {point}"))));
            }
            is_inhabited = true;
        }
        let vacuous = "no valid parameter values were found within the scope of the proof";
        Ok((!is_inhabited).then(|| vacuous.to_owned()))
    }

    fn verdict(&self) -> Result<Check> {
        let Self { variables, condition, assumed, meter, .. } = self;
        let Examined { proof, open } = examine_stability(variables, condition, assumed, meter);
        let budget = meter.within(SECONDS);
        if proof.is_err() || !open.is_empty() {
            let mut points = self.drawn[..1].to_vec();
            for facts in &open {
                points.extend(search::near(facts, &self.drawn, &budget));
            }
            points.extend_from_slice(&self.drawn[1..]);
            // A witness at which no parameter is 0 says more.
            points.sort_by_key(|point| point.iter().any(|value| *value == 0u32));
            if let Some(check) = self.refute(&points, &budget) {
                return Ok(check);
            }
        }
        let reason = match proof {
            Ok(proof) => match self.audit(&proof)? {
                Some(reason) => reason,
                None => {
                    let excluded = proof.excluded();
                    let positive = scope::not_excluded(excluded);
                    let covers = self.covers(positive.map(|it| scope::clause(excluded.kind, &it)));
                    return Ok(self.statement.proved(&proof, covers, ""));
                }
            },
            Err(obstacle) => Error::from(obstacle).cause(),
        };
        let covers = self.covers(None);
        let mut check = self.statement.undecided(reason + &covers.restrictions());
        check.covers = covers;
        Ok(check)
    }
}

impl Chain<'_> {
    /// Decides a condition for stability for all values of the parameters.
    pub fn stability(&self, stable: &StableIf) -> Result<Check> {
        let text = stability_in_words(stable);
        let statement = Statement::new(STABILITY, &text).on(States::All);
        if let Some(reason) = has_a_function(self.chain) {
            return Ok(statement.undecided(reason));
        }
        let work = |unbounded: &[usize]| {
            let chain = self.chain.with_unbounded(unbounded);
            if unbounded.is_empty() {
                solve::stability(&System::Chain(chain), self.meter)?;
            } else {
                solve::unbounded::analyse(&chain, self.meter)?;
            }
            self.condition(statement, &stable.condition, unbounded)
        };
        match with_unbounded(self.chain, work, self.meter) {
            Err(error) if error.kind() == ErrorKind::Limit => {
                Ok(statement.undecided(error.cause()))
            }
            check => check,
        }
    }

    /// The same, where these coordinates are treated as unbounded.
    pub(super) fn condition(
        &self,
        statement: Statement,
        condition: &Condition,
        unbounded: &[usize],
    ) -> Result<Check> {
        let Self { problem, audited, meter, .. } = *self;
        meter.progress.begin("proving stability", 0);
        // A parameter that the condition uses as a count keeps its value, as it would in a claim.
        let as_a_claim =
            |comparison: &Claim| NamedClaim::unwritten(STABILITY, comparison.clone(), &[]);
        let comparisons: Vec<_> = condition.comparisons().into_iter().map(as_a_claim).collect();
        let template = problem.template.with_unbounded(unbounded);
        let variables = Variables::new(&template, &comparisons, meter)?;
        let audited = variables.untied(&audited.template.with_unbounded(unbounded));
        let own: Values = variables.free.iter().cloned().collect();
        let roles: Vec<Role> = (0..own.len()).map(Role::Real).collect();
        let drawn = sampler::draw(&own, &roles, &problem.numbers, DRAWS);
        let drawn = drawn.into_iter().map(|values| values.into_values().collect()).collect();
        let assumed = &problem.assumed;
        Judge { statement, condition, assumed, variables, audited, drawn, meter }.verdict()
    }
}
