//! Deciding a chain's balance equations on its whole state space, with no truncation.
//!
//! | Part | Job | What rests on it |
//! | --- | --- | --- |
//! | `cells` | The proof. Its module comment gives the argument | Every `holds` |
//! | `statements`, `roles`, `verdict` | What is claimed, for which values, and how that is reported | That the scope says what was proved |
//! | `search` | Witnesses, and values at which the chain is valid | No equation. `search/at_values` confirms each witness, and `search/validity` runs the proof of validity |
//! | `audit` | A test of the proof at points that it had no say in | Nothing: it can only take a `holds` away |
//! | `reason` | The reasons for `undecided`, in words | Nothing |
//!
//! This file puts them in order. A small box of states is enumerated first, as most wrong measures
//! fail near the origin. Then the proof is tried, and the search looks into each cell that it cannot
//! close. A proof counts only if it passes its audit and is not vacuous.

mod audit;
pub mod cells;
mod reason;
mod roles;
mod search;
mod statements;
mod verdict;

pub(super) use statements::claimed;

use super::neighbours::{Neighbour, neighbours};
use crate::algebra::expression::{Condition, Expression};
use crate::chain::vector::parameters;
use crate::error::{Error, Result};
use crate::limits::Meter;
use crate::model::claims::{Assumed, Problem};
use crate::model::parameters::Values;
use crate::model::vector::{Balance, Rules};
use crate::model::{System, VectorChain};
use crate::verdict::{Check, Omission, Statement, States};
use audit::Audit;
use cells::{BalanceProof, Setting};
use reason::Reason;
use search::{BoxSize, Enumerated, Explored, Search, Validity, Weight};
use statements::{Claimed, DETAILED, GLOBAL};
use verdict::{Decision, Judge, omission_of};

/// Why a chain's balances are not decided at all.
const NO_MEASURE: &str = "the chain has no `measure`";

/// Why detailed balance is not decided.
const NOT_REVERSIBLE: &str = "the file does not claim it; add `reversible = true` to check it";

/// The error for a name that is neither a balance of this chain nor one of its `claims`.
pub(super) fn unknown_name<'a>(
    rules: &'a Rules,
    name: &str,
    claims: impl Iterator<Item = &'a str>,
) -> Error {
    let balances: Vec<&str> = claimed(rules).iter().map(|balance| balance.name).collect();
    let cannot_be_proved = |reason| Error::input(format!("cannot prove `{name}`: {reason}"));
    match rules.measure {
        None if name == GLOBAL.name || name == DETAILED.name => cannot_be_proved(NO_MEASURE),
        None => Error::unknown("claim", name, claims),
        Some(_) if name == DETAILED.name => cannot_be_proved(NOT_REVERSIBLE),
        Some(_) => Error::unknown("claim or balance", name, balances.into_iter().chain(claims)),
    }
}

/// The balance equations of a chain at its own values.
pub fn check(chain: &VectorChain, meter: &Meter) -> Result<Vec<Check>> {
    let setting = roles::all_fixed(&chain.rules, &chain.parameters, &[])?;
    Prover::new(&setting, meter)?.checks(None)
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
    require_only_parameters(&problem.assumed, chain)?;
    let conditions = resolved(&problem.assumed, &chain.rules);
    let setting = roles::most_general(&chain.rules, &chain.parameters, &conditions)?;
    let mut prover = Prover::new(&setting, meter)?;
    prover.assumed = &problem.assumed;
    prover.neighbours = neighbours(&problem.template, &roles::fixed_parameters(&setting));
    prover.audited = &audited.rules;
    prover.checks(only)
}

/// Decides global balance alone, where the assumptions hold.
pub fn global(
    chain: &VectorChain,
    assumed: &[Assumed],
    extent: Extent,
    meter: &Meter,
) -> Result<Check> {
    require_only_parameters(assumed, chain)?;
    let conditions = resolved(assumed, &chain.rules);
    let setting = match extent {
        Extent::OwnValues => roles::all_fixed(&chain.rules, &chain.parameters, &conditions)?,
        Extent::AllValues => roles::most_general(&chain.rules, &chain.parameters, &conditions)?,
    };
    let mut prover = Prover::new(&setting, meter)?;
    prover.assumed = assumed;
    Ok(prover.checks(Some(GLOBAL.name))?.swap_remove(0))
}

/// Checks that no rate and no measure is negative or undefined, at these values of the free parameters.
///
/// It fails if it finds a state in which one is. It gives `None` if it proves that there is no such
/// state, and otherwise the doubt that a verdict must mention.
pub fn validity_at(rules: &Rules, free: &Values, meter: &Meter) -> Result<Option<Omission>> {
    let values = parameters(rules, free, meter)?;
    let setting = roles::all_fixed(rules, &values, &[])?;
    Ok(omission_of(&Search::new(&setting, meter)?.own_validity()?))
}

/// Which values of a chain's parameters a proof is about.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    /// The chain's own.
    OwnValues,
    /// All at which it is valid.
    AllValues,
}

/// Decides all the named balances of a chain as one statement. The caller vouches that its rates and
/// its measure are valid.
pub fn named_balances(
    chain: &VectorChain,
    extent: Extent,
    statement: Statement,
    meter: &Meter,
) -> Result<Check> {
    let rules = &chain.rules;
    if rules.measure.is_none() {
        return Ok(statement.skipped(NO_MEASURE));
    }
    let setting = match extent {
        Extent::OwnValues => roles::all_fixed(rules, &chain.parameters, &[])?,
        Extent::AllValues => roles::most_general(rules, &chain.parameters, &[])?,
    };
    let balances: Vec<Balance> = rules.balances.values().cloned().collect();
    let mut prover = Prover::new(&setting, meter)?;
    let decision = prover.by_cells(&balances)?;
    Ok(prover.verdict(statement, decision, &Validity::Proved))
}

/// Fails if an assumption names anything but a parameter, such as a coordinate or a metric.
fn require_only_parameters(assumed: &[Assumed], chain: &VectorChain) -> Result<()> {
    for Assumed { condition, place, .. } in assumed {
        for name in condition.sides().into_iter().flat_map(Expression::names) {
            if name.arguments.is_some() || !chain.parameters.contains_key(&name.word) {
                let known = chain.parameters.keys().map(String::as_str);
                let error = Error::unknown("parameter", &name.word, known);
                return Err(place.blame_within(error.at_span(Some(name.span.clone()))));
            }
        }
    }
    Ok(())
}

/// Some assumptions, with each name resolved to its place in a chain.
pub(super) fn resolved(assumed: &[Assumed], rules: &Rules) -> Vec<Condition> {
    let mut conditions = Vec::new();
    for assumed in assumed {
        let mut condition = assumed.condition.clone();
        condition.resolve(&|name| rules.slot(name));
        conditions.push(condition);
    }
    conditions
}

/// The work on the statements of one chain.
struct Prover<'a> {
    setting: &'a Setting<'a>,
    search: Search<'a>,
    /// The assumptions of the setting, as the file has them.
    assumed: &'a [Assumed],
    /// The model at the sizes next to those that the proof holds fixed.
    neighbours: Vec<Neighbour>,
    /// The chain on which proofs are audited.
    audited: &'a Rules,
    meter: &'a Meter,
}

impl<'a> Prover<'a> {
    fn new(setting: &'a Setting<'a>, meter: &'a Meter) -> Result<Self> {
        Ok(Self {
            setting,
            search: Search::new(setting, meter)?,
            assumed: &[],
            neighbours: Vec::new(),
            audited: setting.rules,
            meter,
        })
    }

    /// Decides every statement of the chain, or `only` one.
    fn checks(mut self, only: Option<&str>) -> Result<Vec<Check>> {
        let rules = self.setting.rules;
        let own_validity = self.search.own_validity()?;
        let Some(measure) = &rules.measure else {
            return Ok(vec![GLOBAL.skipped(NO_MEASURE), DETAILED.skipped(NO_MEASURE)]);
        };
        let weight = self.search.find_a_weight(measure, &own_validity)?;
        let validity = match &weight {
            Weight::Found(validity) => validity,
            Weight::NotFound => &own_validity,
        };

        let mut checks = Vec::new();
        for Claimed { name, text, balances } in claimed(rules) {
            if only.is_some_and(|only| only != name) {
                continue;
            }
            let decision = match (self.decide(&balances, &own_validity)?, &weight) {
                // The flows of a measure that is 0 everywhere cancel too.
                (Decision::Proved(_), Weight::NotFound) => Decision::undecided(Reason::NoWeight),
                (decision, _) => decision,
            };
            let statement = Statement::new(name, &text).on(States::All);
            checks.push(self.verdict(statement, decision, validity));
        }
        if !rules.reversible && only.is_none() {
            checks.insert(1, DETAILED.skipped(NOT_REVERSIBLE));
        }
        Ok(checks)
    }

    /// Decides some balances together.
    fn decide(&mut self, balances: &[Balance], own_validity: &Validity) -> Result<Decision> {
        let refuted = |witness| Decision::Refuted(Box::new(witness), own_validity.clone());
        if let Enumerated::Found(witness) = self.search.refute_in_box(BoxSize::Small, balances)? {
            return Ok(refuted(witness));
        }
        let reason = match self.by_cells(balances)? {
            Decision::Undecided { reason, .. } => reason,
            decided => return Ok(decided),
        };
        Ok(match self.search.refute_in_box(BoxSize::Large, balances)? {
            Enumerated::Found(witness) => refuted(witness),
            Enumerated::Nothing(reach) => Decision::Undecided { reason, enumerated: Some(reach) },
        })
    }

    /// Decides some balances together, in every cell, and audits the proof of each.
    fn by_cells(&mut self, balances: &[Balance]) -> Result<Decision> {
        let searching = self.search.budget();
        let points = audit::draw(self.setting, self.audited, self.meter);
        let mut coverings = Vec::new();
        let mut first_obstacle = None;
        for balance in balances {
            let mut audit = Audit::new(self.audited, balance, &points, self.meter);
            match self.search.explore_balance(balance, &mut audit, &searching)? {
                Explored::Covered(covering) => match audit.finish() {
                    Ok(()) => coverings.push(covering),
                    Err(miss) => return Ok(Decision::undecided(Reason::FailedAudit(miss))),
                },
                Explored::Found((witness, validity)) => {
                    return Ok(Decision::Refuted(Box::new(witness), validity));
                }
                // A later balance may still be refuted.
                Explored::Open(obstacle) => first_obstacle = first_obstacle.or(Some(obstacle)),
            }
        }
        Ok(match (BalanceProof::of(balances, &coverings), first_obstacle) {
            (Some(proof), _) => Decision::Proved(proof),
            (None, Some(obstacle)) => Decision::undecided(Reason::Obstacle(obstacle)),
            (None, None) => Decision::undecided(Reason::NoBalance),
        })
    }

    /// `validity` is that of the values which show that a proof is not vacuous.
    fn verdict(&self, statement: Statement, decision: Decision, validity: &Validity) -> Check {
        let mut fails_at = Vec::new();
        if matches!(decision, Decision::Proved(_)) {
            for neighbour in &self.neighbours {
                if matches!(self.is_refuted_at(neighbour, statement.name), Ok(true)) {
                    fails_at.push(neighbour.size.clone());
                }
            }
        }
        let judge = Judge { setting: self.setting, assumed: self.assumed, validity, fails_at };
        judge.verdict(statement, decision)
    }

    /// Whether a neighbour is a valid chain, on which the statement of this name fails near the origin.
    fn is_refuted_at(&self, neighbour: &Neighbour, name: &str) -> Result<bool> {
        let System::Chain(chain) = neighbour.template.system()? else { return Ok(false) };
        let rules = &chain.rules;
        let Some(claim) = claimed(rules).into_iter().find(|claim| claim.name == name) else {
            return Ok(false);
        };
        let conditions = resolved(self.assumed, rules);
        let setting = roles::all_fixed(rules, &chain.parameters, &conditions)?;
        let meter = self.meter.briefly();
        let search = Search::new(&setting, &meter)?;
        match search.refute_in_box(BoxSize::Small, &claim.balances)? {
            Enumerated::Found(_) => Ok(matches!(search.own_validity()?, Validity::Proved)),
            Enumerated::Nothing(_) => Ok(false),
        }
    }
}
