//! A network's metrics, from its throughputs and what is known of each station.

use super::demands::Demands;
use crate::model::Network;
use crate::model::network::Speeds;
use crate::number::{Exact, Positive, Rational, sum};
use crate::solve::answer::{Answer, Member, Metrics};
use crate::solve::engine::Engine;
use itertools::Itertools;

/// What the stationary law says of one station.
pub struct Occupancy<V> {
    /// The mean number of each of the convolution's classes. Empty at a delay station.
    pub closed: Vec<V>,
    /// The mean number of open jobs, for each unit of their work per unit time.
    pub stretch: V,
    /// The probability of no job, unless it is irrational and the arithmetic has no such numbers.
    pub empty: Option<V>,
    /// The probability that a new open job has to wait, under FCFS.
    pub waiting: Option<V>,
}

/// The throughput and the mean number, and their ratio unless that would be 0/0.
fn by_little<V: Positive>(throughput: V, jobs: V, time: &'static str) -> Metrics<V> {
    let ratio = (!throughput.is_zero()).then(|| (time, jobs.over(&throughput)));
    [("throughput", throughput), ("mean_jobs", jobs)].into_iter().chain(ratio).collect()
}

/// The greatest speed, unless which one that is depends on the parameters.
fn top_speed<T: Exact>(speeds: &Speeds<T>) -> Option<T> {
    let Speeds::Listed(list) = speeds else { return Some(speeds.last()) };
    let ratios: Option<Vec<Rational>> =
        list.iter().map(|speed| Some(speed.over(&list[0]).as_number()?.into_owned())).collect();
    Some(list[ratios?.iter().position_max()?].clone())
}

/// Gives a station the `utilisation` that `record` leaves out where its greatest speed depends on
/// the parameters. Choosing that speed is a branch.
pub fn add_utilisation<T: Exact>(answer: &mut Answer<T>, network: &Network<T>, name: &str) {
    let Some(k) = network.stations.iter().position(|station| station.name == name) else { return };
    let (Speeds::Listed(speeds), Some(member)) =
        (&network.stations[k].speeds, answer.members.get_mut(name))
    else {
        return;
    };
    let mut work = T::zero();
    for class in &network.classes {
        for stop in class.stops.iter().filter(|stop| stop.station == k) {
            work.add_product(&stop.service.mean, &member.parts[&class.name]["throughput"]);
        }
    }
    let mut top = &speeds[0];
    for speed in speeds {
        if !speed.precedes(top) {
            top = speed;
        }
    }
    member.metrics.insert("utilisation", work / top);
}

/// Adds every metric but `load`. `closed` are the convolution's classes, with their throughputs.
pub fn record<T: Exact, E: Engine<T>>(
    answer: &mut Answer<E::Value>,
    (network, demands): (&Network<T>, &Demands<T>),
    (closed, throughputs): (&[usize], &[E::Value]),
    stations: &[Occupancy<E::Value>],
    engine: &E,
) {
    let mut parts = vec![indexmap::IndexMap::new(); stations.len()];
    let mut work = vec![Vec::new(); stations.len()];
    let mut transient = Vec::new();
    for (r, class) in network.classes.iter().enumerate() {
        let place = closed.binary_search(&r).ok();
        let throughput = match class.arrival() {
            Some(rate) => engine.lift(rate),
            None => place.map_or_else(E::Value::zero, |place| throughputs[place].clone()),
        };
        let mut queueing = Vec::new();
        let mut thinking = Vec::new();
        for (stop, visits, demand) in
            itertools::izip!(&class.stops, &demands.visits[r], &demands.work[r])
        {
            let station = &stations[stop.station];
            let busy = engine.lift(demand) * &throughput;
            let jobs = place
                .and_then(|place| station.closed.get(place))
                .cloned()
                .unwrap_or_else(|| busy.times(&station.stretch));
            let mut metrics =
                by_little(engine.lift(visits) * &throughput, jobs.clone(), "mean_delay");
            metrics.extend(
                class.arrival().and(station.waiting.clone()).map(|chance| ("waiting", chance)),
            );
            parts[stop.station].insert(class.name.clone(), metrics);
            work[stop.station].push(busy);
            if network.stations[stop.station].is_delay() { &mut thinking } else { &mut queueing }
                .push(jobs);
        }
        let queueing = sum(queueing);
        let jobs = class.jobs().map_or_else(|| sum(thinking) + &queueing, E::Value::count);
        transient.extend(class.arrival().map(|_| jobs.clone()));
        let response = (!throughput.is_zero()).then(|| ("response_time", queueing / &throughput));
        let mut metrics = by_little(throughput, jobs, "mean_time");
        metrics.extend(response);
        answer.members.insert(class.name.clone(), metrics.into());
    }
    answer
        .system
        .insert("mean_jobs", sum(transient) + &E::Value::count(network.jobs().iter().sum()));
    for (station, occupancy, parts, work) in
        itertools::izip!(&network.stations, stations, parts, work)
    {
        let total = |metric: &str| {
            sum(parts
                .values()
                .map(|metrics: &Metrics<E::Value>| metrics[metric].clone())
                .collect_vec())
        };
        let mut metrics = by_little(total("throughput"), total("mean_jobs"), "mean_delay");
        let top = top_speed(&station.speeds).filter(|_| !station.is_delay());
        metrics.extend(top.map(|top| ("utilisation", sum(work) / &engine.lift(&top))));
        metrics.extend(occupancy.empty.clone().map(|chance| ("empty", chance)));
        answer.members.insert(station.name.clone(), Member { metrics, parts, is_station: true });
    }
}
