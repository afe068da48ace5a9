//! The stationary law of a user's finite chain, and its means.
//!
//! With several closed classes, each gets the chance of reaching it from the start. Those chances
//! are a stationary law too: that of the chain in which each class is one state that leads back to
//! the start.

use super::answer::{Answer, Distribution, Metrics};
use super::engine::{Engine, Generic, Numeric};
use crate::chain::reachable::Reachable;
use crate::chain::vector::Walker;
use crate::error::Result;
use crate::limits::{Cost, Meter};
use crate::model::{Kind, VectorChain};
use crate::number::cost::operation;
use crate::number::graph::closed_classes;
use crate::number::linear::Flows;
use crate::number::sparse::stationary_enclosed;
use crate::number::{Exact, Positive, Rational, Real, sum};
use crate::words::{amount, counted};
use indexmap::IndexMap;
use itertools::Itertools;

/// An arithmetic that can solve πQ = 0.
pub trait Stationary<T: Exact>: Engine<T> {
    /// A stationary measure of an irreducible chain.
    fn weights(&self, flows: &Flows<T>) -> Result<Vec<Self::Value>>;
}

impl<T: Exact> Stationary<T> for Generic<'_> {
    fn weights(&self, flows: &Flows<T>) -> Result<Vec<T>> {
        flows.stationary_weights(self.0)
    }
}

impl Stationary<Rational> for Numeric<'_> {
    fn weights(&self, flows: &Flows<Rational>) -> Result<Vec<Real>> {
        if self.exact {
            return Ok(flows
                .stationary_weights(self.meter)?
                .into_iter()
                .map(Real::Exact)
                .collect());
        }
        stationary_enclosed(flows, self.meter)
    }
}

/// A closed class of states.
struct Class<V> {
    states: Vec<usize>,
    weights: Vec<V>,
    /// What turns a weight into a probability: the chance of the class, over its total weight.
    scale: V,
}

/// The chance of ending in each closed class, from state 0.
fn chances<T: Exact, E: Stationary<T>>(
    flows: &Flows<T>,
    classes: &[Vec<usize>],
    engine: &E,
) -> Result<Vec<E::Value>> {
    if classes.len() == 1 {
        return Ok(vec![E::Value::one()]);
    }
    let mut place = vec![None; flows.exit.len()];
    for (c, class) in classes.iter().enumerate() {
        for &state in class {
            place[state] = Some(c);
        }
    }
    let transient = place.iter().positions(Option::is_none).collect_vec();
    // The start is transient, so it comes first after the classes.
    let place = |state: usize| {
        place[state]
            .unwrap_or_else(|| classes.len() + transient.partition_point(|&other| other < state))
    };
    let mut moves = vec![vec![(classes.len(), T::one())]; classes.len()];
    moves.extend(transient.iter().map(|&state| {
        flows.moves[state].iter().map(|(to, rate)| (place(*to), rate.clone())).collect()
    }));
    let mut weights = engine.weights(&Flows { exit: vec![T::zero(); moves.len()], moves })?;
    weights.truncate(classes.len());
    let total = sum(weights.iter().cloned());
    Ok(weights.into_iter().map(|weight| weight / &total).collect())
}

fn law<T: Exact, E: Stationary<T>>(
    reachable: &Reachable<T>,
    engine: &E,
) -> Result<Vec<Class<E::Value>>> {
    let flows = reachable.flows();
    let classes = closed_classes(flows.exit.len(), flows.edges());
    let chances = chances(&flows, &classes, engine)?;
    let solve = |(states, chance): (Vec<usize>, E::Value)| {
        let weights = engine.weights(&flows.among(&states))?;
        Ok(Class { states, scale: chance / &sum(weights.iter().cloned()), weights })
    };
    classes.into_iter().zip(chances).map(solve).collect()
}

/// The mean of a function of the state. States with one value are added up before it multiplies them.
fn mean<'a, T: Exact + 'a, E: Engine<T>>(
    law: &[Class<E::Value>],
    value: impl Fn(usize) -> Option<&'a T>,
    engine: &E,
) -> Result<E::Value> {
    let mut of_classes = Vec::new();
    for class in law {
        let mut by_value = IndexMap::<&T, E::Value>::new();
        for (&state, weight) in class.states.iter().zip(&class.weights) {
            engine.meter().progress.stop_if_cancelled()?;
            if let Some(value) = value(state) {
                *by_value.entry(value).or_insert_with(E::Value::zero) += weight;
            }
        }
        let total = sum(by_value.into_iter().map(|(value, weight)| engine.lift(value) * &weight));
        of_classes.push(total * &class.scale);
    }
    Ok(sum(of_classes))
}

/// Says that the chain ends in one of several closed classes, if it does.
pub fn note_classes<T, V>(answer: &mut Answer<V>, chain: &VectorChain<T>, classes: usize) {
    if classes > 1 {
        answer.assume(super::assumption::Assumption::SeveralClasses);
        answer.notes.push(format!(
            "There are {} closed classes of states, and the chain starts at {}.",
            amount(classes as f64),
            chain.rules.written(&chain.start)
        ));
    }
}

fn metrics<T: Exact, E: Engine<T>>(
    chain: &VectorChain<T>,
    reachable: &Reachable<T>,
    law: &[Class<E::Value>],
    engine: &E,
) -> Result<Answer<E::Value>> {
    let walker = Walker::new(chain, engine.meter());
    let count = reachable.states.len();
    let values: Vec<Vec<T>> =
        reachable.states.iter().map(|state| walker.means(state)).try_collect()?;
    let mut answer = Answer::new(Kind::Chain);
    answer.methods.insert(if engine.is_exact() {
        "exact elimination"
    } else {
        "bounded elimination"
    });
    answer.system.insert("states", E::Value::count(count));
    for (m, name) in chain.rules.means.keys().enumerate() {
        answer.system.insert(name.clone(), mean(law, |state| Some(&values[state][m]), engine)?);
    }
    for (t, transition) in chain.rules.transitions.iter().enumerate() {
        let rate = |state: usize| {
            reachable.steps[state].iter().find(|step| step.transition == t).map(|step| &step.rate)
        };
        answer.members.insert(
            transition.name.clone(),
            Metrics::from([("throughput", mean(law, rate, engine)?)]).into(),
        );
    }
    let start = chain.rules.written(&chain.start);
    note_classes(&mut answer, chain, law.len());
    let transient = count - law.iter().map(|class| class.states.len()).sum::<usize>();
    if transient > 0 {
        answer.notes.push(format!(
            "The chain reaches {} from {start}.",
            counted(transient, "transient state")
        ));
    }
    Ok(answer)
}

/// The means and the throughputs, given the states.
pub fn solve<T: Exact, E: Stationary<T>>(
    chain: &VectorChain<T>,
    reachable: &Reachable<T>,
    engine: &E,
) -> Result<Answer<E::Value>> {
    metrics(chain, reachable, &law(reachable, engine)?, engine)
}

/// The same, with the probability of every state.
pub fn with_distribution(
    chain: &VectorChain,
    reachable: &Reachable<Rational>,
    engine: &Numeric,
) -> Result<Answer> {
    let law = law(reachable, engine)?;
    let mut states =
        reachable.states.iter().map(|state| (state.clone(), Real::zero())).collect_vec();
    for class in &law {
        // Each fraction is reduced, and later written out.
        let nanos = 3.0 * class.states.len() as f64 * operation(&class.scale);
        engine
            .meter
            .charge("the probability of every state", Cost { nanos, bytes: nanos / 50.0 })?;
        for (&state, weight) in class.states.iter().zip(&class.weights) {
            states[state].1 = weight.times(&class.scale);
        }
    }
    states.sort_by(|(a, _), (b, _)| a.cmp(b));
    let distribution = Some(Distribution { coordinates: chain.rules.coordinates.clone(), states });
    Ok(Answer { distribution, ..metrics(chain, reachable, &law, engine)? })
}

/// The number of states. A finite chain is stable.
pub fn stability(chain: &VectorChain, meter: &Meter) -> Result<Answer> {
    let states = Reachable::new(chain, meter)?.states.len();
    Ok(Answer { system: [("states", Real::count(states))].into(), ..Answer::new(Kind::Chain) })
}
