//! The answer for an infinite chain that is solved without a measure.
//!
//! `drift` decides its stability, and gives exactly the means that the drift equations determine. If
//! it is a quasi-birth-death process, `qbd` encloses all its means, and those test the exact ones.
//!
//! | File | Job |
//! | --- | --- |
//! | `enclosed` | The mean of a function of the state, from the law of the levels |
//! | `audit` | Tests of the cells and of the exact means, which can only take an answer away |
//! | `reason` | What a chain lacks, in words |

pub mod audit;
mod enclosed;
pub mod reason;

use super::answer::{Answer, Label, Metrics};
use super::assumption::Assumption;
use super::drift::{Analysis, Form, Levels, Means, Quantity, Stability, Stop};
use super::engine::{Arithmetic, Generic};
use super::wanted::Wanted;
use super::{finite, qbd};
use crate::chain::reachable::Reachable;
use crate::error::{ErrorKind, Result};
use crate::limits::{CHAIN_CELLS, Meter, SYMBOLIC_CELLS};
use crate::model::vector::Rules;
use crate::model::{Kind, VectorChain};
use crate::number::real::PRECISION;
use crate::number::{Exact, Rational, Real};
use enclosed::Enclosed;
use indexmap::IndexMap;

/// The name of the method of the exact means, in an answer.
pub const DRIFT_EQUATIONS: &str = "drift equations";

/// The most cells, and the nominal seconds, for exact means that nobody asked for and that can be
/// enclosed instead.
const QUICK_CELLS: usize = 400;
const QUICK_SECONDS: f64 = 0.1;
/// The seconds of the default time limit for those that were asked for.
const EXACT_SECONDS: u32 = 60;

/// The metrics of a chain, each with its name.
pub fn quantities(rules: &Rules) -> Vec<(Label, Quantity)> {
    let mut all = Vec::new();
    for (place, name) in rules.means.keys().enumerate() {
        all.push((Label::of_the_system(name), Quantity::Mean(place)));
    }
    for (place, transition) in rules.transitions.iter().enumerate() {
        let label = Label { metric: "throughput".to_owned(), of: vec![transition.name.clone()] };
        all.push((label, Quantity::Rate(place)));
    }
    all
}

/// An answer with the stability of a chain, and no metrics. If that is not known, it is assumed.
fn without_metrics<T, V>(analysis: &Analysis<T>) -> Answer<V> {
    let mut answer = Answer::new(Kind::Chain);
    answer.stable = analysis.stability != Stability::Unstable;
    match (&analysis.stability, &analysis.form) {
        (Stability::Unknown(_), _) => answer.assume(Assumption::FiniteMoments),
        (_, Form::Finite) => {}
        (_, Form::Levels(_)) => answer.methods.extend(["drift condition"]),
        (_, Form::GrowingRate(_) | Form::SeveralLarge) => {
            answer.methods.extend(["Lyapunov function"])
        }
    }
    answer
}

/// Adds the metrics to an answer. Each has a value, or the reason why it has none.
fn record<V>(answer: &mut Answer<V>, metrics: Vec<(Label, std::result::Result<V, String>)>) {
    let mut by_reason: IndexMap<String, Vec<Label>> = IndexMap::new();
    for (mut label, value) in metrics {
        match value {
            Err(reason) => by_reason.entry(reason).or_default().push(label),
            Ok(value) => match label.of.pop() {
                None => answer.system.insert(label.metric, value),
                Some(owner) => {
                    answer
                        .members
                        .insert(owner, Metrics::from_iter([(label.metric, value)]).into());
                }
            },
        }
    }
    for (reason, labels) in by_reason {
        answer.leave_out(labels, &reason);
    }
}

/// Analyses a chain at its own values, and tests its cells against the plain evaluator.
pub fn analyse<'a>(chain: &'a VectorChain, meter: &Meter) -> Result<Analysis<'a, Rational>> {
    meter.progress.begin("listing cells", 0);
    let analysis = Analysis::of(chain, meter)?;
    audit::cells(&analysis.cells, meter)?;
    Ok(analysis)
}

/// Whether a chain is stable. It fails if that is not found.
pub fn stability(chain: &VectorChain, meter: &Meter) -> Result<Answer> {
    let analysis = analyse(chain, meter)?;
    reason::require_a_verdict(&analysis)?;
    Ok(without_metrics(&analysis))
}

/// The metrics that the drift equations determine, in the chain's own number type.
///
/// If the stability is not known, the answer assumes finite moments. It is then called unstable where
/// the equations show that there are none.
pub fn solve_plain<T: Exact>(
    chain: &VectorChain<T>,
    wanted: &Wanted,
    meter: &Meter,
) -> Result<Answer<T>> {
    let analysis = Analysis::of(chain, meter)?;
    if matches!(analysis.form, Form::Finite) {
        let mut answer = finite::solve(chain, &Reachable::new(chain, meter)?, &Generic(meter))?;
        answer.system.shift_remove("states");
        return Ok(answer);
    }
    let mut chosen = quantities(&chain.rules);
    chosen.retain(|(label, _)| wanted.includes(label));
    by_equations(&analysis, chosen, SYMBOLIC_CELLS, meter)
}

fn by_equations<T: Exact>(
    analysis: &Analysis<T>,
    chosen: Vec<(Label, Quantity)>,
    most_cells: usize,
    meter: &Meter,
) -> Result<Answer<T>> {
    let mut answer = without_metrics(analysis);
    if !answer.stable {
        return Ok(answer);
    }
    meter.progress.begin("solving the drift equations", 0);
    let mut means = Means::new(analysis, most_cells, meter)?;
    let mut metrics = Vec::new();
    for (label, quantity) in chosen {
        let mean = means.of(quantity)?;
        metrics.push((label, mean.map_err(|obstacle| reason::in_full(&obstacle, analysis))));
    }

    // Looking for a negative mean adds equations, so it comes before the test of their consistency.
    let is_assumed = answer.premises.assumes_moments();
    if is_assumed && (has_a_negative_mean(analysis, &mut means)? || !means.are_consistent()) {
        answer.stable = false;
        return Ok(answer);
    }
    audit::consistency(means.are_consistent())?;
    if metrics.iter().any(|(_, mean)| mean.is_ok()) {
        answer.methods.insert(DRIFT_EQUATIONS);
    }
    record(&mut answer, metrics);
    Ok(answer)
}

/// Whether, at given values, the equations give some coordinate a mean that no law could.
fn has_a_negative_mean<T: Exact>(analysis: &Analysis<T>, means: &mut Means<T>) -> Result<bool> {
    if T::SYMBOLIC {
        return Ok(false);
    }
    for coordinate in analysis.cells.large() {
        let mean = means.of(Quantity::Coordinate(coordinate))?;
        if mean.is_ok_and(|mean| mean.as_number().is_some_and(|mean| *mean < 0u32)) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The exact means of a stable quasi-birth-death process, as far as the arithmetic wants them.
fn exact_means(
    analysis: &Analysis<Rational>,
    arithmetic: Arithmetic,
    meter: &Meter,
) -> Result<Option<Answer<Rational>>> {
    let (most_cells, budget) = match arithmetic {
        Arithmetic::Float => return Ok(None),
        Arithmetic::Auto => (QUICK_CELLS, meter.within(QUICK_SECONDS)),
        Arithmetic::Exact => (CHAIN_CELLS, meter.share(EXACT_SECONDS)),
    };
    if analysis.cells.all.len() > most_cells {
        return Ok(None);
    }
    match by_equations(analysis, quantities(&analysis.cells.chain.rules), most_cells, &budget) {
        Err(error) if error.kind() == ErrorKind::Limit && budget.has_refused() => Ok(None),
        answer => answer.map(Some),
    }
}

/// The metrics of a stable quasi-birth-death process.
fn of_levels(
    analysis: &Analysis<Rational>,
    levels: &Levels<Rational>,
    arithmetic: Arithmetic,
    meter: &Meter,
) -> Result<Answer> {
    let chain = analysis.cells.chain;
    let exact = exact_means(analysis, arithmetic, meter)?;
    let law = match qbd::Law::of(&levels.explored.process, &levels.reach, meter) {
        Ok(law) => law,
        // Exact means do not mind a load that is too close to 1 for the bounds.
        Err(error) if error.kind() == ErrorKind::Limit => {
            let exact = exact.filter(|exact| exact.methods.contains(DRIFT_EQUATIONS));
            return exact.ok_or(error)?.try_map(|_, mean| Ok(Real::Exact(mean.clone())));
        }
        Err(error) => return Err(error),
    };

    let mut answer = without_metrics(analysis);
    finite::note_classes(&mut answer, chain, law.closed_classes);
    let mut enclosed = Enclosed::new(&analysis.cells, levels, law, meter);
    let mut metrics = Vec::new();
    for (label, quantity) in quantities(&chain.rules) {
        let enclosure = Stop::as_obstacle(enclosed.mean(quantity))?;
        let value = match exact.as_ref().and_then(|exact| exact.get(&label)) {
            Some(mean) => {
                audit::exact_mean(&label, mean, enclosure.as_ref().ok())?;
                answer.methods.insert(DRIFT_EQUATIONS);
                Ok(Real::Exact(mean.clone()))
            }
            None => {
                answer.methods.extend(enclosure.is_ok().then_some(qbd::METHOD));
                enclosure.map_err(|obstacle| obstacle.to_string())
            }
        };
        metrics.push((label, value));
    }
    record(&mut answer, metrics);
    Ok(answer)
}

/// The stability and the metrics of a chain, at its own values.
pub fn solve(
    chain: &VectorChain,
    wanted: &Wanted,
    arithmetic: Arithmetic,
    meter: &Meter,
) -> Result<Answer> {
    let analysis = analyse(chain, meter)?;
    if !wanted.may_assume_moments {
        reason::require_a_verdict(&analysis)?;
    }
    match (&analysis.form, &analysis.stability) {
        (Form::Finite, _) => {
            let reachable = Reachable::new(chain, meter)?;
            let mut answer = arithmetic.run(meter, |it| finite::solve(chain, &reachable, it))?;
            answer.system.shift_remove("states");
            Ok(answer)
        }
        (Form::Levels(levels), Stability::Stable) => {
            of_levels(&analysis, levels, arithmetic, meter)
        }
        _ => {
            let exact = by_equations(&analysis, quantities(&chain.rules), CHAIN_CELLS, meter)?;
            exact.try_map(|_, mean| {
                let mean = Real::Exact(mean.clone());
                Ok(if arithmetic == Arithmetic::Float { mean.rounded(PRECISION) } else { mean })
            })
        }
    }
}
