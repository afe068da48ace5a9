//! Deciding a chain's balance equations on its whole state space, with no truncation.
//!
//! The states and the whole parameters are split into *cells* by the linear conditions that the
//! chain's expressions ask. Within a cell each flow is one rational function, of the coordinates, the
//! parameters and a few opaque values. If the flows cancel as functions in every cell, the balance
//! holds. Where they do not, the plain evaluator looks for a point at which they differ; only such a
//! point refutes. A proof is audited before it counts. `docs/numerics.md` gives the argument.

mod audit;
mod cells;
mod search;
mod statements;

use super::balance::audit::Audit;
use super::balance::cells::cover::{Covering, Outcome, explore_and_tell};
use super::balance::cells::equations::Balanced;
use super::balance::cells::evaluate::Pass;
use super::balance::cells::setting::Setting;
use super::balance::search::at_values::Plain;
use super::balance::search::{Doubt, FIRST_BOX, LAST_BOX, SEARCH_SECONDS};
use super::balance::statements::{Claimed, DETAILED, GLOBAL, claimed};
use super::neighbours::{Neighbour, neighbours};
use crate::algebra::expression::{Condition, Expression};
use crate::error::{Error, Result};
use crate::limits::Meter;
use crate::model::Template;
use crate::model::claims::{Assumed, Problem};
use crate::model::vector::{Balance, Rules};
use crate::model::{System, VectorChain};
use crate::number::Rational;
use crate::verdict::{self, Check, Covers, Omission, Statement, States, Witness};
use rustc_hash::FxHashMap;

/// The balance equations of a chain at its own values.
pub fn check(chain: &VectorChain, meter: &Meter) -> Result<Vec<Check>> {
    Prover::new(Setting::at(&chain.rules, &chain.parameters)?, &[], meter)?.checks(None)
}

/// The same for all values of the parameters that meet the assumptions: every balance, or `only` one.
/// Each proof is audited on the chain `audited`.
pub fn prove(
    problem: &Problem,
    chain: &VectorChain,
    audited: &VectorChain,
    only: Option<&str>,
    meter: &Meter,
) -> Result<Vec<Check>> {
    let Problem { template, assumed, .. } = problem;
    for Assumed { condition, place, .. } in assumed {
        let mut names = condition.sides().into_iter().flat_map(Expression::names);
        if let Some(name) = names
            .find(|name| name.arguments.is_some() || !chain.parameters.contains_key(&name.word))
        {
            let error = Error::unknown(
                "parameter",
                &name.word,
                chain.parameters.keys().map(String::as_str),
            );
            return Err(place.blame_within(error.at_span(Some(name.span.clone()))));
        }
    }
    let mut prover = Prover::new(Setting::free(&chain.rules, &chain.parameters)?, assumed, meter)?;
    prover.neighbours = neighbours(template, &prover.setting.fixed());
    prover.audited = &audited.rules;
    prover.checks(only)
}

/// Decides all the named balances of a chain as one statement, at its own values or `for_all_values`.
/// The caller vouches that its rates and its measure are valid.
pub fn named_balances(
    chain: &VectorChain,
    for_all_values: bool,
    statement: Statement,
    meter: &Meter,
) -> Result<Check> {
    let (rules, setting) = (&chain.rules, if for_all_values { Setting::free } else { Setting::at });
    let Some(measure) = &rules.measure else {
        return Ok(statement.skipped("the chain has no `measure`"));
    };
    let mut prover = Prover::new(setting(rules, &chain.parameters)?, &[], meter)?;
    let outcome =
        prover.by_cells(measure, &rules.balances.values().cloned().collect::<Vec<_>>())?;
    Ok(prover.verdict(statement, outcome, &None))
}

/// Whether the statement of this name fails near the origin of a valid chain, at its own values.
fn is_refuted(template: &Template, assumed: &[Assumed], name: &str, meter: &Meter) -> Result<bool> {
    let System::Chain(chain) = template.system()? else {
        return Ok(false);
    };
    let Some(claim) = claimed(&chain.rules).into_iter().find(|claim| claim.name == name) else {
        return Ok(false);
    };
    let prover = Prover::new(Setting::at(&chain.rules, &chain.parameters)?, assumed, meter)?;
    let fails =
        matches!(prover.by_enumeration(FIRST_BOX, &claim.balances, &None)?, Outcome::Fails(_));
    Ok(fails && prover.examine(&prover.own)?.is_none())
}

struct Prover<'a> {
    setting: Setting<'a>,
    /// The chain at the file's own values.
    own: Plain<'a>,
    assumed: Vec<Condition>,
    /// The assumptions, as they were written.
    assuming: Vec<Assumed>,
    /// The model at the sizes next to those that the proof holds fixed.
    neighbours: Vec<Neighbour>,
    /// The chain on which proofs are audited.
    audited: &'a Rules,
    /// For each set of values that was examined: `None` if the chain is not valid there, and else any
    /// doubt that remains.
    examined: FxHashMap<Vec<Rational>, Option<Doubt>>,
    meter: &'a Meter,
}

/// A refutation, with any doubt that the chain is valid at its values.
struct Refutation {
    witness: Witness,
    doubt: Doubt,
}

impl<'a> Prover<'a> {
    fn new(setting: Setting<'a>, assumed: &[Assumed], meter: &'a Meter) -> Result<Self> {
        let mut conditions: Vec<Condition> =
            assumed.iter().map(|assumed| assumed.condition.clone()).collect();
        conditions
            .iter_mut()
            .for_each(|condition| condition.resolve(&|word| setting.rules.slot(word)));
        Ok(Self {
            own: Plain::new(setting.rules, setting.own, meter)?,
            assumed: conditions,
            assuming: assumed.to_vec(),
            neighbours: Vec::new(),
            audited: setting.rules,
            examined: FxHashMap::default(),
            setting,
            meter,
        })
    }

    /// Decides some balances together, in every cell.
    fn by_cells(
        &mut self,
        measure: &Expression,
        balances: &[Balance],
    ) -> Result<Outcome<Refutation>> {
        let (setting, assumed, meter) = (self.setting.clone(), self.assumed.clone(), self.meter);
        let (mut coverings, mut obstacle, searching) =
            (Vec::new(), None, meter.within(SEARCH_SECONDS));
        let (audited, points) =
            (self.audited, audit::draws::draw(&setting, self.audited, &assumed, meter));
        for balance in balances {
            let goal = |pass: &mut Pass| {
                if pass.meets_all(&assumed)? {
                    pass.balances(measure, balance)
                } else {
                    Ok(Balanced::Nowhere)
                }
            };
            let refute = |plain: &Plain, state: &[i64], searching: &Meter| {
                let witness = plain.refute(state, balance, searching)?;
                Ok(witness.map(|witness| plain.lowered(witness, balance, &meter.briefly())))
            };
            let mut audit = Audit::new(audited, balance, &points, meter);
            let outcome = explore_and_tell(
                &setting,
                goal,
                |cell| self.search(cell, &searching, refute),
                |cell, closed| audit.closed(cell, &closed),
                meter,
            );
            match outcome? {
                Outcome::Met(covering) => match audit.failure() {
                    Some(failure) => return Ok(Outcome::Open(failure)),
                    None => coverings.push(covering),
                },
                Outcome::Fails((witness, doubt)) => {
                    return Ok(Outcome::Fails(Refutation { witness, doubt }));
                }
                Outcome::Open(reason) => _ = obstacle.get_or_insert(reason),
            }
        }

        Ok(match (obstacle, coverings.into_iter().reduce(Covering::and)) {
            (Some(reason), _) => Outcome::Open(reason),
            (None, Some(covering)) => Outcome::Met(covering),
            (None, None) => Outcome::Open("there is no balance to prove".to_owned()),
        })
    }

    /// Decides some balances together.
    fn decide(
        &mut self,
        measure: &Expression,
        balances: &[Balance],
        doubt: &Doubt,
    ) -> Result<Outcome<Refutation>> {
        if let failure @ Outcome::Fails(_) = self.by_enumeration(FIRST_BOX, balances, doubt)? {
            return Ok(failure);
        }
        let obstacle = match self.by_cells(measure, balances)? {
            Outcome::Open(obstacle) => obstacle,
            decided => return Ok(decided),
        };
        Ok(match self.by_enumeration(LAST_BOX, balances, doubt)? {
            Outcome::Open(enumerated) => Outcome::Open(format!("{obstacle}; {enumerated}")),
            failure => failure,
        })
    }

    fn checks(mut self, only: Option<&str>) -> Result<Vec<Check>> {
        let (rules, doubt) = (self.setting.rules, self.examine(&self.own)?);
        let Some(measure) = &rules.measure else {
            return Ok([GLOBAL, DETAILED]
                .map(|statement| statement.skipped("the chain has no `measure`"))
                .to_vec());
        };
        let weight = self.find_a_weight(measure, &doubt)?;

        let mut checks = Vec::new();
        for Claimed { name, text, balances } in claimed(rules) {
            if only.is_some_and(|only| only != name) {
                continue;
            }
            let outcome = match self.decide(measure, &balances, &doubt)? {
                Outcome::Met(_) if weight.is_none() => Outcome::Open(
                    "the flows cancel, but no state of positive measure was found".into(),
                ),
                outcome => outcome,
            };
            checks.push(self.verdict(
                Statement::new(name, &text).on(States::All),
                outcome,
                &weight.clone().flatten(),
            ));
        }
        if !rules.reversible && only.is_none() {
            checks.insert(1, DETAILED.skipped("it is not claimed: add `reversible = true`"));
        }
        Ok(checks)
    }

    /// The neighbouring sizes at which the statement of this name was refuted.
    fn failures(&self, name: &str) -> Vec<(String, String)> {
        let fails = |neighbour: &&Neighbour| {
            matches!(
                is_refuted(&neighbour.template, &self.assuming, name, &self.meter.briefly()),
                Ok(true)
            )
        };
        self.neighbours.iter().filter(fails).map(|neighbour| neighbour.size.clone()).collect()
    }

    fn verdict(
        &self,
        statement: Statement,
        outcome: Outcome<Refutation>,
        own_doubt: &Doubt,
    ) -> Check {
        let stated = Assumed::texts(&self.assuming).into_iter().map(verdict::Condition::Stated);
        let mut covers = self.setting.covers();
        covers.conditions.extend(stated.clone());
        // A witness has values of its own, so its scope repeats only the assumptions.
        let mut assumed = Covers { conditions: stated.collect(), ..Covers::default() };
        let mut check = match outcome {
            Outcome::Met(covering) => {
                covers.omissions.push(Omission::Normalisation);
                covers.omissions.extend(own_doubt.clone().map(Omission::Validity));
                covers.fails_at = self.failures(statement.name);
                return statement.proved(&covering, covers, "");
            }
            Outcome::Fails(Refutation { witness, doubt }) => {
                assumed.omissions.extend(doubt.map(Omission::Validity));
                let scope = format!(
                    "the flows out (left) and in (right) differ at one state{}",
                    assumed.restrictions()
                );
                statement.refuted(witness, scope)
            }
            Outcome::Open(reason) => statement.undecided(reason + &assumed.restrictions()),
        };
        check.covers = Covers { omissions: assumed.omissions, ..covers };
        check
    }
}
