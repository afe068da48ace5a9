//! Deciding a chain's balance equations on its whole state space, with no truncation.
//!
//! The states and the whole parameters are split into *cells* by the linear conditions that the
//! chain's expressions ask. Within a cell each flow is one rational function, of the coordinates, the
//! parameters and a few opaque values. If the flows cancel as functions in every cell, the balance
//! holds. Where they do not, the plain evaluator looks for a point at which they differ; only such a
//! point refutes. `docs/numerics.md` gives the argument.

mod atoms;
mod cell;
mod equations;
mod evaluate;
mod explore;
mod plain;
mod points;
mod power;
mod range;
mod setting;
mod shape;
mod validity;
mod value;

use super::neighbours::{Neighbour, neighbours};
use crate::algebra::expression::{Condition, Expression};
use crate::error::{Error, ErrorKind, Result};
use crate::input::Source;
use crate::input::source::Assumed;
use crate::limits::Meter;
use crate::model::vector::{Balance, Rules};
use crate::model::{System, VectorChain};
use crate::number::Rational;
use crate::verdict::{self, Check, Covers, Omission, Statement, States, Witness};
use cell::{Cell, Stop};
use explore::{Covering, Finding, Outcome, explore};
use plain::Plain;
use points::{parameter_values, shell, state, whole_points};
use rustc_hash::FxHashMap;
use setting::Setting;

/// The most vectors of the box that is enumerated before any proof, and of the one that is where the
/// proof fails; and the longest side of either.
const FIRST_BOX: f64 = 40.0;
const LAST_BOX: f64 = 600.0;
const BOX_SIDE: i64 = 40;
/// The nominal seconds that the plain evaluator may spend on the cells of one balance.
const SEARCH_SECONDS: f64 = 5.0;

/// Global balance.
pub const GLOBAL: Statement =
    Statement::new("global-balance", "In every state, the flow out equals the flow in")
        .on(States::All);
/// Detailed balance.
pub const DETAILED: Statement = Statement::new(
    "detailed-balance",
    "Between any two states, the flow one way equals the flow back",
)
.on(States::All);

/// The balance equations of a chain at its own values.
pub fn check(chain: &VectorChain, meter: &Meter) -> Result<Vec<Check>> {
    Prover::new(Setting::at(&chain.rules, &chain.parameters)?, &[], meter)?.checks(None)
}

/// The same for all values of the parameters that meet the assumptions: every balance, or `only` one.
pub fn prove(
    source: &Source,
    chain: &VectorChain,
    only: Option<&str>,
    meter: &Meter,
) -> Result<Vec<Check>> {
    let assumed = &source.assumed()?;
    for Assumed { condition, node } in assumed {
        let mut names = condition.sides().into_iter().flat_map(Expression::names);
        if let Some(name) = names
            .find(|name| name.arguments.is_some() || !chain.parameters.contains_key(&name.word))
        {
            let error = Error::unknown(
                "parameter",
                &name.word,
                chain.parameters.keys().map(String::as_str),
            );
            return Err(node.blame_within(error.at_span(Some(name.span.clone()))));
        }
    }
    let mut prover = Prover::new(Setting::free(&chain.rules, &chain.parameters)?, assumed, meter)?;
    prover.neighbours = neighbours(source, &prover.setting.fixed());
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

/// Balances that a chain claims as one statement.
struct Claimed<'a> {
    name: &'a str,
    text: String,
    balances: Vec<Balance>,
}

/// Every statement that a chain with a measure makes.
fn claimed(rules: &Rules) -> Vec<Claimed<'_>> {
    let standard = |statement: Statement<'static>, balances| Claimed {
        name: statement.name,
        text: statement.text.to_owned(),
        balances,
    };
    let mut all = vec![standard(GLOBAL, vec![rules.global_balance()])];
    if rules.reversible {
        all.push(standard(DETAILED, rules.detailed_balances()));
    }
    for (name, balance) in &rules.balances {
        let [out, into] = [&balance.out, &balance.into]
            .map(|side| itertools::join(side.iter().map(|&t| &rules.transitions[t].name), ", "));
        let text =
            format!("In every state, the flow out by {{{out}}} equals the flow in by {{{into}}}");
        all.push(Claimed { name, text, balances: vec![balance.clone()] });
    }
    all
}

/// Whether the statement of this name fails near the origin of a valid chain, at its own values.
fn is_refuted(source: &Source, name: &str, meter: &Meter) -> Result<bool> {
    let (System::Chain(chain), assumed) = (source.system()?, source.assumed()?) else {
        return Ok(false);
    };
    let Some(claim) = claimed(&chain.rules).into_iter().find(|claim| claim.name == name) else {
        return Ok(false);
    };
    let prover = Prover::new(Setting::at(&chain.rules, &chain.parameters)?, &assumed, meter)?;
    let fails =
        matches!(prover.by_enumeration(FIRST_BOX, &claim.balances, &None)?, Outcome::Fails(_));
    Ok(fails && validity::doubt(&chain.rules, &prover.own, meter)?.is_none())
}

struct Prover<'a> {
    setting: Setting<'a>,
    /// The chain at the file's own values.
    own: Plain<'a>,
    assumed: Vec<Condition>,
    /// The assumptions, as they were written.
    assuming: Vec<String>,
    /// The model at the sizes next to those that the proof holds fixed.
    neighbours: Vec<Neighbour>,
    /// For each set of values that was examined: `None` if the chain is not valid there, and else any
    /// doubt that remains.
    examined: FxHashMap<Vec<Rational>, Option<Option<String>>>,
    meter: &'a Meter,
}

/// A refutation, with any doubt that the chain is valid at its values.
struct Refutation {
    witness: Witness,
    doubt: Option<String>,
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
            assuming: Assumed::texts(assumed),
            neighbours: Vec::new(),
            examined: FxHashMap::default(),
            setting,
            meter,
        })
    }

    /// Calls `visit` on a box of vectors at the origin, the smallest first, until it gives a result or
    /// about a second is spent. Also gives the side of the largest box that was completed.
    fn in_a_box<R>(
        &self,
        vectors: f64,
        visit: impl Fn(&[i64], &Meter) -> Result<Option<R>>,
    ) -> Result<(Option<R>, Option<i64>)> {
        let (coordinates, meter) = (self.setting.rules.coordinates.len(), self.meter.briefly());
        let mut completed = None;
        for side in (0..=BOX_SIDE)
            .take_while(|&side| ((side + 1) as f64).powi(coordinates as i32) <= vectors)
        {
            for vector in shell(coordinates, side) {
                match visit(&vector, &meter) {
                    Err(error) if error.kind() == ErrorKind::Limit => return Ok((None, completed)),
                    Ok(None) => {}
                    found => return Ok((found?, completed)),
                }
            }
            completed = Some(side);
        }
        Ok((None, completed))
    }

    /// Whether the chain is valid at some values, with any doubt that remains.
    fn validity(&mut self, plain: &Plain) -> Result<Option<Option<String>>> {
        let key: Vec<Rational> = plain.values.values().cloned().collect();
        if !self.examined.contains_key(&key) {
            let validity = match validity::doubt(self.setting.rules, plain, self.meter) {
                Err(error) if error.kind() == ErrorKind::Input => None,
                doubt => Some(doubt?),
            };
            self.examined.insert(key.clone(), validity);
        }
        Ok(self.examined[&key].clone())
    }

    /// The first point of a cell at which `test` gives a result, the parameters meet the assumptions,
    /// and the chain is valid.
    fn search<R>(
        &mut self,
        cell: &Cell,
        searching: &Meter,
        test: impl Fn(&Plain, &[i64]) -> Result<Option<R>>,
    ) -> Result<Finding<(R, Option<String>)>> {
        let mut is_clear = false;
        for whole in whole_points(cell) {
            let Some(state) = state(&self.setting, &whole) else { continue };
            for values in parameter_values(cell, &self.setting, &whole) {
                let Ok(plain) = Plain::new(self.setting.rules, &values, searching) else {
                    continue;
                };
                if !plain.meets(&self.assumed, searching) {
                    continue;
                }
                let result = test(&plain, &state);
                is_clear = matches!(result, Ok(None))
                    && self.setting.is_numeric()
                    && cell.is_one_state(&self.setting);
                if let Ok(Some(found)) = result
                    && let Some(doubt) = self.validity(&plain)?
                {
                    return Ok(Finding::Fails((found, doubt)));
                }
            }
        }
        Ok(if is_clear { Finding::Cleared } else { Finding::Nothing })
    }

    /// Fails unless the chain is valid at some values that meet the assumptions.
    fn require_values(&mut self) -> Result<()> {
        if self.own.meets(&self.assumed, self.meter) {
            return Ok(());
        }
        let (setting, assumed, meter) = (self.setting.clone(), self.assumed.clone(), self.meter);
        let searching = meter.within(SEARCH_SECONDS);
        let fails = |pass: &mut evaluate::Pass| {
            if pass.meets_all(&assumed)? { Err(Stop::Obstacle(String::new())) } else { Ok(()) }
        };
        match explore(
            &setting,
            fails,
            |cell| self.search(cell, &searching, |_, _| Ok(Some(()))),
            meter,
        )? {
            Outcome::Fails(_) => Ok(()),
            _ => {
                Err(Error::input("no valid values of the parameters were found that meet `assume`")
                    .at_path(&["assume"]))
            }
        }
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
        for balance in balances {
            let goal = |pass: &mut evaluate::Pass| {
                if pass.meets_all(&assumed)? { pass.balances(measure, balance) } else { Ok(()) }
            };
            let refute = |plain: &Plain, state: &[i64]| {
                let witness = plain.refute(state, balance, &searching)?;
                Ok(witness.map(|witness| plain.lowered(witness, balance, &searching.briefly())))
            };
            match explore(&setting, goal, |cell| self.search(cell, &searching, refute), meter)? {
                Outcome::Met(covering) => coverings.push(covering),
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

    /// A failure in a box of at most `vectors` vectors at the file's values, or else what was enumerated.
    fn by_enumeration(
        &self,
        vectors: f64,
        balances: &[Balance],
        doubt: &Option<String>,
    ) -> Result<Outcome<Refutation>> {
        let refute = |vector: &[i64], meter: &Meter| {
            balances
                .iter()
                .find_map(|balance| self.own.refute(vector, balance, meter).transpose())
                .transpose()
        };
        let found =
            self.own.meets(&self.assumed, self.meter).then(|| self.in_a_box(vectors, refute));
        Ok(match found.transpose()?.unwrap_or_default() {
            (Some(witness), _) => Outcome::Fails(Refutation { witness, doubt: doubt.clone() }),
            (None, None) => Outcome::Open("no box of states was enumerated".to_owned()),
            (None, Some(side)) => Outcome::Open(format!(
                "at the file's values, every state in the box 0 ≤ {} ≤ {side} balances",
                self.setting.rules.coordinates.join(", ")
            )),
        })
    }

    /// Decides some balances together.
    fn decide(
        &mut self,
        measure: &Expression,
        balances: &[Balance],
        doubt: &Option<String>,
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
        let (rules, meter) = (self.setting.rules, self.meter);
        let examine =
            |vector: &[i64], meter: &Meter| self.own.examine(vector, meter).map(|()| None::<()>);
        self.in_a_box(FIRST_BOX, examine)?;
        let doubt = validity::doubt(rules, &self.own, meter)?;
        if doubt.is_some() {
            self.in_a_box(LAST_BOX, examine)?;
        }
        let Some(measure) = &rules.measure else {
            return Ok([GLOBAL, DETAILED]
                .map(|statement| statement.skipped("the chain has no `measure`"))
                .to_vec());
        };
        let has_weight = validity::has_weight(rules, measure, &self.own, meter)?;
        self.require_values()?;

        let mut checks = Vec::new();
        for Claimed { name, text, balances } in claimed(rules) {
            if only.is_some_and(|only| only != name) {
                continue;
            }
            let outcome = match self.decide(measure, &balances, &doubt)? {
                Outcome::Met(_) if !has_weight => Outcome::Open(
                    "the flows cancel, but no state of positive measure was found".into(),
                ),
                outcome => outcome,
            };
            checks.push(self.verdict(Statement::new(name, &text).on(States::All), outcome, &doubt));
        }
        if !rules.reversible && only.is_none() {
            checks.insert(1, DETAILED.skipped("it is not claimed: add `reversible = true`"));
        }
        Ok(checks)
    }

    /// The neighbouring sizes at which the statement of this name was refuted.
    fn failures(&self, name: &str) -> Vec<(String, String)> {
        let fails = |neighbour: &&Neighbour| {
            matches!(is_refuted(&neighbour.source, name, &self.meter.briefly()), Ok(true))
        };
        self.neighbours.iter().filter(fails).map(|neighbour| neighbour.size.clone()).collect()
    }

    fn verdict(
        &self,
        statement: Statement,
        outcome: Outcome<Refutation>,
        own_doubt: &Option<String>,
    ) -> Check {
        let stated = self.assuming.iter().cloned().map(verdict::Condition::Stated);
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
