//! Summing the open jobs out of a station, with no subtraction but the slack's.
//!
//! With speeds f, F(n) = f(1)⋯f(n) and open work ρ, the weight of m closed jobs gains the factor
//! A(m, m), where A(m, n) = Σⱼ binomial(m + j, j) ρʲ F(n) / F(n + j). Pascal's rule gives
//!
//! A(m, n) = A(m − 1, n) + ρ A(m, n + 1) / f(n + 1),
//!
//! and where the speed has become constant, A(m, n) = (f / (f − ρ))^(m + 1).

use super::cost;
use crate::error::Result;
use crate::model::network::Station;
use crate::number::{Exact, Positive};
use crate::solve::engine::Engine;

/// A queue as its closed jobs see it. Each list is by their number m, from 0.
pub struct Summed<T, V> {
    /// The last speed less the open work.
    pub slack: T,
    /// The weight of m jobs, over what one server with the speed of the slack would give them. The last
    /// continues.
    pub weights: Vec<V>,
    /// The chance that there is no open job, when there is no closed one.
    pub no_open_job: V,
    /// The chance that a new job has to wait, if that was asked for.
    pub waiting: Vec<V>,
}

/// A(m, m) for each m below `count`, with only the terms of `least` jobs or more.
fn diagonal<T: Exact, E: Engine<T>>(
    station: &Station<T>,
    open: &T,
    count: usize,
    least: usize,
    engine: &E,
) -> Result<Vec<E::Value>> {
    if open.is_zero() {
        return Ok((0..count).map(|m| E::Value::count(usize::from(m >= least))).collect());
    }
    let speeds = &station.speeds;
    let last = station.speeds.saturation();
    let what = format!("the open jobs at `{}`", station.name);
    let growth = engine.working(&speeds.last().over(&(speeds.last() - open)));
    engine.meter().foresee(&what, cost::pascal(&growth, last, count * last))?;
    let ratios: Vec<E::Value> =
        (1..=last).map(|jobs| engine.working(&open.over(&speeds.at(jobs)))).collect();
    let mut row: Vec<E::Value> =
        (0..=last).map(|n| E::Value::count(usize::from(n >= least))).collect();
    let mut diagonal = Vec::new();
    for m in 0..count {
        row[last] = row[last].times(&growth);
        for n in (m..last).rev() {
            engine.meter().charge(&what, cost::pascal(&row[n + 1], last - n, 1))?;
            let onward = ratios[n].times(&row[n + 1]);
            row[n] += &onward;
        }
        diagonal.push(row[m].clone());
    }
    Ok(diagonal)
}

/// Sums out the work `open`, which the station can do, for up to `most` closed jobs.
pub fn sum_out<T: Exact, E: Engine<T>>(
    station: &Station<T>,
    open: &T,
    most: usize,
    with_waiting: bool,
    engine: &E,
) -> Result<Summed<T, E::Value>> {
    // One more than the most gives the open jobs' mean.
    let count = station.speeds.saturation().min(most + 2);
    let slack = station.speeds.last() - open;
    let all = diagonal(station, open, count, 0, engine)?;
    let mut weights = Vec::new();
    let mut closed = E::Value::one() / &all[0];
    let no_open_job = closed.clone();
    for (m, factor) in all.iter().enumerate() {
        engine.meter().charge(
            format_args!("the speeds of `{}`", station.name),
            cost::pascal(&closed, m, 2),
        )?;
        weights.push(if m == 0 { E::Value::one() } else { closed.times(factor) });
        closed = closed * &engine.working(&slack.over(&station.speeds.at(m + 1)));
    }
    let waits = with_waiting
        .then(|| diagonal(station, open, count, station.at_once(), engine))
        .transpose()?;
    let waiting = waits.into_iter().flatten().zip(&all).map(|(some, all)| some / all).collect();
    Ok(Summed { slack, weights, no_open_job, waiting })
}
