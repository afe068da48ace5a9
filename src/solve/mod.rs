//! The formulas and recursions, each as printed and as tuned.

pub mod answer;
pub mod assumption;
pub mod cluster;
pub mod deadline;
pub mod delay;
pub mod drift;
pub mod engine;
pub mod finite;
pub mod meanings;
pub mod network;
pub mod qbd;
pub mod rigid;
pub mod sharing;
pub mod stability;
pub mod unbounded;
pub mod wanted;

pub use answer::{Answer, Metrics};
pub use engine::Arithmetic;

use crate::chain::reachable::Reachable;
use crate::error::{Error, ErrorKind, Result};
use crate::limits::Meter;
use crate::model::System;
use crate::naming::{Control, Text};
use crate::number::Exact;
use cluster::traffic;
use engine::{Generic, Numeric};
use sharing::{load, redundancy};
use wanted::Wanted;

/// Stability and metrics, exact or enclosed.
pub fn solve(system: &System, arithmetic: Arithmetic, meter: &Meter) -> Result<Answer> {
    solve_for(system, &Wanted::usual(), arithmetic, meter)
}

/// The same, with only those of the costly metrics that are wanted.
pub fn solve_for(
    system: &System,
    wanted: &Wanted,
    arithmetic: Arithmetic,
    meter: &Meter,
) -> Result<Answer> {
    let delayed = wanted.has_delays().then(|| delay::applicable(system)).transpose()?;
    let run = |work: &dyn Fn(&Numeric) -> Result<Answer>| arithmetic.run(meter, work);
    let answer = match system {
        System::Cluster(cluster) => run(&|engine| cluster::solve(cluster, wanted, engine)),
        System::Sharing(sharing) => run(&|engine| sharing::solve(sharing, engine)),
        System::Redundancy(redundancy) => run(&|engine| redundancy::solve(redundancy, engine)),
        System::Deadline(network) => run(&|engine| deadline::solve(network, engine)),
        System::Network(model) => run(&|engine| network::solve(model, engine)),
        System::Rigid(rigid) if wanted.sizing => run(&|engine| rigid::solve(rigid, engine)),
        System::Rigid(rigid) => run(&|engine| rigid::without_sizing(rigid, engine)),
        System::Chain(chain) if !chain.rules.unbounded.is_empty() => {
            unbounded::solve(chain, wanted, arithmetic, meter)
        }
        System::Chain(chain) => {
            let reachable = Reachable::new(chain, meter)?;
            run(&|engine| finite::solve(chain, &reachable, engine))
        }
    };
    let mut answer = answer.map_err(|error| advise(error, system, meter))?;
    if let System::Rigid(rigid) = system
        && wanted.waits
        && answer.stable
    {
        rigid::waits::add(&mut answer, rigid, wanted, meter)?;
    }
    if let Some(cluster) = delayed.filter(|_| answer.stable) {
        if wanted.variance {
            delay::record(
                &mut answer,
                arithmetic.run(meter, |engine| delay::variances(cluster, engine))?,
            );
        }
        delay::add_tails(&mut answer, cluster, wanted, meter)?;
    }
    within_range(answer)
}

/// [`solve`] for networks that differ only in their populations, from one set of tables. `None` if the
/// systems are not such, or if those tables do not fit.
pub fn solve_together(
    systems: &[System],
    arithmetic: Arithmetic,
    meter: &Meter,
) -> Option<Vec<Answer>> {
    let System::Network(first) = systems.first()? else { return None };
    let mut populations = Vec::new();
    for system in systems {
        let System::Network(model) = system else { return None };
        if !network::differ_only_in_jobs(first, model, meter).ok()? {
            return None;
        }
        populations.push(model.jobs());
    }
    let answers =
        arithmetic.run(meter, |engine| network::solve_at(first, &populations, engine)).ok()?;
    answers.into_iter().map(|answer| within_range(answer).ok()).collect()
}

fn within_range(answer: Answer) -> Result<Answer> {
    if let Some((name, _)) = answer.entries().find(|(_, value)| !value.interval(53).is_finite()) {
        return Err(Error::limit(format!(
            "`{name}` is outside the range of the floating-point bounds, 2^±(2^29)"
        )));
    }
    Ok(answer)
}

/// [`solve`] for a finite chain, with the probability of every state.
pub fn solve_states(system: &System, arithmetic: Arithmetic, meter: &Meter) -> Result<Answer> {
    let System::Chain(chain) = system else {
        return Err(Error::input(format!(
            "states can be listed only for a `chain`, not for a `{}` model",
            system.kind()
        )));
    };
    let reachable = Reachable::new(chain, meter)?;
    arithmetic.run(meter, |engine| finite::with_distribution(chain, &reachable, engine))
}

/// Adds to the refusal of a system of queues what is known of it, and what would help.
fn advise(error: Error, system: &System, meter: &Meter) -> Error {
    let has_queues = matches!(system, System::Cluster(_) | System::Sharing(_));
    if error.kind() != ErrorKind::Limit || !has_queues {
        return error;
    }
    let Ok(answer) = stability(system, &meter.briefly()) else { return error };
    let load =
        answer.system.get("load").map_or(String::new(), |load| format!(", with load {load}"));
    let known = Text::from(format!("the model is stable{load} (")) + Control::Stability;
    let advice = error.help_text().cloned().unwrap_or_else(ways_to_save);
    error.with_help(known + " computes only that); " + advice)
}

/// What makes a system of queues cheaper to solve.
fn ways_to_save() -> Text {
    let first = "to lower the cost, use fewer distinct classes or servers in a queue, keep each \
                 class to neighbouring servers, give equal traffic to classes that are otherwise \
                 alike, or choose a ";
    let rest = " other than `active`; `simulate` takes a cluster of any size";
    Text::from(first) + Control::Metric + rest
}

/// Stability, load and bottleneck alone. For a system of queues these take no recursion over sets
/// of classes: only the traffic equations and some maximum flows.
pub fn stability(system: &System, meter: &Meter) -> Result<Answer> {
    let mut answer = Answer::new(system.kind());
    let engine = Numeric { exact: true, meter };
    match system {
        System::Cluster(model) => {
            let traffic = traffic::intensities(model, &traffic::visits(model, meter)?);
            cluster::record_stability(&mut answer, model, &traffic, &engine)?;
        }
        System::Sharing(model) => {
            sharing::record_load(
                &mut answer,
                &load::load(&model.polymatroid, meter)?,
                |k| &model.names[k],
                &engine,
            );
        }
        System::Deadline(_) => {}
        System::Network(model) => answer = network::stability(model, &engine)?,
        System::Chain(chain) if !chain.rules.unbounded.is_empty() => {
            answer = unbounded::stability(chain, meter)?;
        }
        System::Chain(chain) => answer = finite::stability(chain, meter)?,
        System::Redundancy(model) => answer = redundancy::stability(model, &engine),
        System::Rigid(_) => {
            answer = solve_for(system, &Wanted::default(), Arithmetic::Auto, meter)?;
            answer.system.retain(|name, _| name == "load");
        }
    }
    Ok(answer)
}

/// The metrics that are rational functions of the model's numbers, in the model's own number type.
pub fn solve_plain<T: Exact>(
    system: &System<T>,
    wanted: &Wanted,
    meter: &Meter,
) -> Result<Answer<T>> {
    let engine = Generic(meter);
    match system {
        System::Cluster(cluster) => {
            let mut answer = cluster::solve(cluster, wanted, &engine)?;
            if wanted.variance && answer.stable {
                delay::record(&mut answer, delay::variances(delay::applicable(system)?, &engine)?);
            }
            Ok(answer)
        }
        System::Sharing(sharing) => sharing::solve(sharing, &engine),
        System::Redundancy(redundancy) => redundancy::solve(redundancy, &engine),
        System::Deadline(network) => deadline::solve_plain(network, meter),
        System::Network(model) => network::solve(model, &engine),
        System::Rigid(rigid) => rigid::solve_plain(rigid, meter),
        System::Chain(chain) if !chain.rules.unbounded.is_empty() => {
            unbounded::solve_plain(chain, wanted, meter)
        }
        System::Chain(chain) => finite::solve(chain, &Reachable::new(chain, meter)?, &engine),
    }
}
