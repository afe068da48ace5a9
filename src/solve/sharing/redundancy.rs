//! Random assignment of d among S unit servers, in closed form.
//!
//! By symmetry the server recursion has one term for each number i of servers, with load
//! ρᵢ = ρ·C(i − 1, d − 1) / C(S − 1, d − 1). The system is empty with probability Π (1 − ρᵢ), and
//! the mean number of jobs is Σ ρᵢ / (1 − ρᵢ), for i from d to S.

use super::cost;
use crate::error::Result;
use crate::model::{Kind, Redundancy};
use crate::number::{Exact, Field, PairwiseSum, Signs, ratio};
use crate::solve::answer::Answer;
use crate::solve::assumption::{Assumption, Premises};
use crate::solve::engine::Engine;

/// The probability of an empty system and the mean number of jobs, given the load and 1 − load.
pub fn closed_form<V: Field>(servers: usize, degree: usize, mut load: V, mut idle: V) -> [V; 2] {
    let mut jobs = PairwiseSum::default();
    let mut empty = V::one();
    for i in (degree..=servers).rev() {
        jobs.push(load.over(&idle));
        empty = empty * &idle;
        if i > degree {
            idle.add_product(&load, &ratio(degree - 1, i - 1));
            load = load * &ratio(i - degree, i - 1);
        }
    }
    [empty, jobs.total()]
}

fn load<T: Exact>(model: &Redundancy<T>) -> T {
    model.arrival.times(&model.size.mean) / &T::count(model.servers)
}

/// Whether the balanced-fair values are also those of FCFS.
pub fn premises<T: Exact>(model: &Redundancy<T>) -> Premises {
    Premises::of_queues((!model.size.is_exponential()).then_some(Assumption::UnequalSizes))
}

/// The load, and whether it is below 1.
pub fn stability<T: Exact, E: Engine<T>>(model: &Redundancy<T>, engine: &E) -> Answer<E::Value> {
    let load = load(model);
    let system = [("load", engine.lift(&load))].into();
    Answer {
        stable: load.complement().require(Signs::POSITIVE),
        system,
        ..Answer::new(Kind::Redundancy)
    }
}

/// Solves a `redundancy` model in O(S) operations.
pub fn solve<T: Exact, E: Engine<T>>(
    model: &Redundancy<T>,
    engine: &E,
) -> Result<Answer<E::Value>> {
    let Redundancy { servers, degree, arrival, size } = model;
    let traffic = arrival.times(&size.mean);
    let load = load(model);
    let mut answer = stability(model, engine);
    if !answer.stable {
        return Ok(answer);
    }
    engine.meter().charge("the closed form", cost::redundancy(model, &load, engine.is_exact()))?;
    let working = engine.working(&load);
    let [empty, jobs] = closed_form(*servers, *degree, working, engine.working(&load.complement()));
    let throughput = engine.lift(arrival);
    answer.system.extend([
        ("empty", empty),
        ("throughput", throughput.clone()),
        ("mean_jobs", jobs.clone()),
    ]);
    if !arrival.is_zero() {
        let rate = engine.lift(&traffic) / &jobs;
        answer.system.extend([("mean_delay", jobs / &throughput), ("service_rate", rate)]);
    }
    answer.methods.insert("closed form");
    answer.describe(premises(model));
    Ok(answer)
}
