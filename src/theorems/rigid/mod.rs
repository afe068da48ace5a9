//! Every check that applies to a `rigid` model, on as much of it as can be enumerated.

mod cost;
pub mod criterion;
pub mod errata;
pub mod waiting;

use crate::chain::waiting::Queue;
use crate::error::{Error, ErrorKind, Result};
use crate::limits::Meter;
use crate::model::rigid::{Demand, Rigid};
use crate::number::{Concrete, Positive, Rational, ratio};
use crate::solve::rigid::constant::by_logarithm;
use crate::solve::rigid::waits::{LARGEST_UNASKED, Means, service_phases};
use crate::solve::rigid::{arrival_rate, saturated_throughput};
use crate::verdict::Check;
use criterion::{SATURATED, drift, phase_law, saturated, sizes, special_cases, three_forms};
use itertools::Itertools;
use malachite::base::num::arithmetic::traits::Gcd;
use waiting::{WAITING_TIME, waiting_time};

/// The most phases of a quasi-birth-death process that is built.
const MOST_PHASES: f64 = 20_000.0;
/// The most phases of one that is solved.
const MOST_SOLVED_PHASES: f64 = 200.0;
/// The nominal seconds for that.
const SOLVING_SECONDS: f64 = 5.0;
/// The most servers of a model that is checked as it is.
const MOST_SERVERS: usize = 48;

/// A model that is small enough to enumerate, and how it differs from the one that was given.
struct Reduced<T> {
    model: Rigid<T>,
    difference: Option<String>,
}

/// Divides the widths and the servers by the widths' common factor, which changes nothing, and then
/// takes the most servers that can be enumerated, with the widths that fit on them.
///
/// A job of each width can be in `stages` states, and there may be `most_phases` phases.
fn reduced<T: Concrete>(whole: &Rigid<T>, stages: usize, most_phases: f64) -> Reduced<T> {
    let widths = &whole.demand.widths;
    let mut common: usize = 0;
    for (width, _) in widths {
        common = common.gcd(*width);
    }
    let in_units_of = |unit: usize| {
        let on = |servers: usize| {
            let fitting =
                widths.iter().filter(|(width, _)| *width <= servers * unit && width % unit == 0);
            let fitting = fitting.map(|(width, p)| (width / unit, p.clone())).collect_vec();
            let sequences = ((fitting.len() * stages) as f64).powi(servers as i32);
            let phases = sequences * whole.arrivals.silent.len() as f64;
            (!fitting.is_empty() && phases <= most_phases)
                .then(|| (unit, servers, Demand::new(fitting)))
        };
        (1..=(whole.servers / unit).min(MOST_SERVERS)).rev().find_map(on)
    };
    let narrowest = widths[0].0;
    let (unit, servers, demand) = (in_units_of(common).or_else(|| in_units_of(narrowest)))
        .unwrap_or_else(|| (narrowest, 1, Demand::new(vec![(1, T::one())])));

    let kept = demand.widths.iter().map(|(width, _)| width * unit).join(", ");
    let mut differences = Vec::new();
    if servers < whole.servers / unit || demand.widths.len() < widths.len() {
        let cut = servers * unit;
        let all = whole.servers;
        differences.push(format!("reduced to {cut} of its {all} servers and to the widths {kept}"));
    } else if unit > 1 {
        differences.push(format!("with the widths {kept} on {} servers", whole.servers));
    }
    if unit > 1 {
        differences.push(format!("all divided by {unit}"));
    }
    let difference =
        (!differences.is_empty()).then(|| format!("on the model {}", differences.join(", ")));
    Reduced { model: Rigid { servers, demand, ..whole.clone() }, difference }
}

/// Certifies the waiting time, on as much of a model as has a detailed chain that can be solved.
pub fn check_waits(whole: &Rigid, meter: &Meter) -> Result<Check> {
    match waits(whole, &meter.within(SOLVING_SECONDS)) {
        Err(error) if error.kind() == ErrorKind::Limit => {
            Ok(WAITING_TIME.skipped("not run, as the detailed chain is too large to solve"))
        }
        result => result,
    }
}

fn waits(whole: &Rigid, meter: &Meter) -> Result<Check> {
    let Some(service) = &service_phases(whole) else {
        return Ok(WAITING_TIME.skipped("the service time is not of phase type"));
    };
    let Reduced { mut model, difference } =
        reduced(whole, service.initial.len(), MOST_SOLVED_PHASES);
    let mut differences = Vec::from_iter(difference);
    if (Queue { model: &model, service, meter }).size(LARGEST_UNASKED).is_none() {
        return Err(Error::limit("there are too many phases"));
    }
    let throughput = saturated_throughput(&model.demand, service, model.servers, meter)?;
    let load = arrival_rate(&model.arrivals, meter)? / throughput;
    if load.is_zero() {
        return Ok(WAITING_TIME.skipped("no job arrives"));
    } else if load >= 1u32 {
        let factor = ratio::<Rational>(3, 4) / load;
        let steps = model.arrivals.silent.iter_mut().chain(&mut model.arrivals.arriving);
        steps.flatten().for_each(|(_, rate)| *rate *= &factor);
        differences.push("with the arrivals slowed to a load of 3/4".to_owned());
    }

    let means = Means::of(&model, &Queue { model: &model, service, meter }, meter)?;
    let mut check = waiting_time(&model, service, &means, meter)?;
    differences.into_iter().for_each(|difference| check.qualify(difference));
    Ok(check)
}

/// Certifies the stability criterion on a `rigid` model.
pub fn check<T: Concrete>(whole: &Rigid<T>, meter: &Meter) -> Result<Vec<Check>> {
    let Reduced { model, difference } = &reduced(whole, 1, MOST_PHASES);
    let Rigid { servers, demand, .. } = model;
    meter.charge("the phase process", cost::phase_process(model))?;
    let constant = by_logarithm(demand, *servers);
    let theta = model.arrivals.phases().stationary(meter)?;
    let load = arrival_rate(&model.arrivals, meter)? * &model.service.mean * &constant;
    let mut checks = vec![three_forms(demand, *servers, &by_logarithm)];
    checks.extend(drift(model, |phase| phase_law(model, &constant, &theta, phase), &load));
    checks.extend(sizes(demand, servers + 12, &by_logarithm));
    checks.push(match saturated(model, &constant, &meter.within(2.0)) {
        Err(error) if error.kind() == ErrorKind::Limit => {
            SATURATED.skipped("not run, as the chain is too large to solve exactly")
        }
        result => result?,
    });
    for check in &mut checks {
        if let Some(difference) = difference {
            check.qualify(difference);
        }
    }
    checks.push(special_cases::<T>(&by_logarithm));
    Ok(checks)
}
