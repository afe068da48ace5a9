//! Every check that applies to a `tree`, `polymatroid`, `grid`, `random-cluster` or `redundancy`.
//!
//! These checks write every class out. A large model is checked on a sub-system, and says so.

use super::random_assignment::{self as random, Draws, MOST_SERVERS};
use super::recursions::{self, by_subsets, same_means};
use super::verdict::{Check, Statement, Tally, choose_bound};
use super::whittle::Named;
use super::{capacity, rank, sandwich};
use crate::chain::occupancy::Occupancies;
use crate::chain::states::aggregate_states;
use crate::error::Result;
use crate::limits::{Cost, Meter};
use crate::model::cluster::{Class, Server};
use crate::model::{Cluster, Law, Polymatroid, Rank, Redundancy, Route, Sharing, bits};
use crate::number::{Exact, Field, Positive, Rational, ratio, sum};
use crate::solve::engine::{Engine, Plain};
use crate::solve::load::load;
use crate::solve::product_form::Whittle;
use crate::solve::servers::ServerSets;
use crate::solve::{self, printed, symmetry};
use itertools::Itertools;

/// The most classes that are written out.
const MOST_CLASSES: usize = 8;
/// The most classes that are summed state by state. More would leave too short a sum.
const MOST_SUMMED: usize = 3;

/// At most `most` classes in all, taken from the parts in turn.
fn shrink(counts: &[usize], most: usize) -> Vec<usize> {
    let turns = (0..most).flat_map(|round| (0..counts.len()).filter(move |&k| counts[k] > round));
    crate::model::polymatroid::tally(counts.len(), turns.take(most))
}

/// The checks of any polymatroid, with few enough classes to write out.
pub fn general<T: Exact>(
    system: &Polymatroid<T>,
    part_names: &[String],
    epsilon: Option<&T>,
    jobs: Option<usize>,
    meter: &Meter,
) -> Result<Vec<Check>> {
    let (full, parts) = system.written_out();
    // The partition under test is the one that `solve` would find and use.
    let (merged, home) =
        symmetry::merge(&full).unwrap_or_else(|| (full.clone(), (0..parts.len()).collect()));
    let member = |k: usize, j: usize| match system.counts[k] {
        1 => part_names[k].clone(),
        _ => format!("{}#{}", part_names[k], j + 1),
    };
    let names = (0..system.counts.len()).flat_map(|k| (0..system.counts[k]).map(move |j| (k, j)));
    let names = names.map(|(k, j)| member(k, j)).collect_vec();
    let n = names.len();
    let digits = system
        .traffic
        .iter()
        .chain([&system.rank_of(&system.counts)])
        .map(Positive::nanos)
        .fold(0.0, f64::max);
    let jobs = choose_bound(jobs, meter, |jobs| {
        let (states, operation) = (aggregate_states(n, jobs), digits * (1.0 + jobs as f64 / 2.0));
        let nanos = states * operation * (2f64.powi(n.min(jobs) as i32) * 4.0 + 20.0 * n as f64);
        (states, Cost { nanos, bytes: states * (500.0 + operation) })
    })?;
    let states = Occupancies::open(n, jobs);
    let named = Named { states: &states, names: &names };
    let rank = |set: usize| full.rank_of_set(bits(set));
    let whittle = Whittle::new(&states, |classes| full.rank_of_set(classes.iter().copied()));
    let mut checks = vec![
        rank::axioms(&names, rank),
        rank::definitions(&names, &home, rank, |a| merged.rank_of(a)),
        capacity::capacity_set(named, &whittle.ranks, |x, class| whittle.rate(x, class)),
        capacity::pareto_efficiency(named, &whittle.ranks, &whittle.balance),
    ];

    let load_of = |system: &Polymatroid<T>| -> Result<Option<T>> {
        let load = load(system, meter)?;
        Ok(load.value.exact().filter(|_| load.is_stable()).map(T::rational))
    };
    let Some(load) = load_of(&full)? else {
        let rest = [recursions::SUBSETS, recursions::PARTS, recursions::TUNED, sandwich::SANDWICH];
        checks.extend(rest.map(|statement| statement.skipped("the model is unstable")));
        return Ok(checks);
    };
    // The first class, the last, and one between, so that the parts are represented.
    let summed = (0..n)
        .map(|i| usize::from(n <= MOST_SUMMED || [0, n / 2, n - 1].contains(&i)))
        .collect_vec();
    let few_names = (0..n).filter(|&i| summed[i] == 1).map(|i| names[i].clone()).collect_vec();
    let few = full.truncated(&summed);
    let depth = if digits < 1e3 { 28 } else { 10 };
    let sums = aggregate_states(few_names.len(), depth) * 20.0 * digits * depth as f64 / 2.0;
    meter.charge("summing the states", Cost::time(sums))?;
    checks.push(recursions::against_light_states(&few, &few_names, &load, depth, by_subsets));

    // The two printed recursions, the backward pass, and three systems for the sandwich.
    meter.charge(
        format_args!("the printed recursion on {n} classes"),
        recursions::cost(&full, 8.0),
    )?;
    let reference = by_subsets(&full);
    let by_parts = printed::parts(&system.counts, &system.traffic, |a| system.rank_of(a)).0;
    for (statement, means) in
        [(recursions::PARTS, by_parts), (recursions::TUNED, Plain(meter).lattice(system)?)]
    {
        let tally = same_means(&names, &reference, &means.select(&parts));
        checks.push(tally.verdict(statement, format!("every mean of {n} classes")));
    }
    let idle = load.complement();
    let epsilon = epsilon.filter(|e| e.value() < idle.value()).cloned().unwrap_or_else(|| {
        std::iter::successors(Some(ratio::<T>(1, 10)), |e| Some(e.times(e)))
            .find(|e| e.value() < idle.value())
            .unwrap_or(idle)
    });
    checks.push(sandwich::check(&full, named, &epsilon, solve::sharing::sandwich));
    Ok(checks)
}

/// Certifies a model that is given by its capacity set.
pub fn check(model: &Sharing, jobs: Option<usize>, meter: &Meter) -> Result<Vec<Check>> {
    let system = &model.polymatroid;
    let counts = shrink(&system.counts, MOST_CLASSES);
    let names =
        model.names.iter().zip(&counts).filter(|(_, n)| **n > 0).map(|(name, _)| name.clone());
    let mut checks = general(
        &system.truncated(&counts),
        &names.collect_vec(),
        model.epsilon.as_ref(),
        jobs,
        meter,
    )?;
    if let Rank::Tree(tree) = &system.rank {
        let costs = rank::partition_costs(tree, &counts);
        checks.push(rank::tree_flow(tree, &counts, |a| system.rank_of(a)));
        checks.push(rank::tree_construction(&counts, &costs, |a| system.rank_of(a)));
    }
    if counts != system.counts {
        let all: usize = system.counts.iter().sum();
        for check in checks.iter_mut().filter(|check| check.cases > 0) {
            check.scope +=
                &format!(", in a sub-system of {MOST_CLASSES} of the model's {all} classes");
        }
    }
    match &system.rank {
        Rank::Grid => {
            let small = Polymatroid { counts: counts.clone(), ..system.clone() };
            checks.push(rank::grid([counts[0], counts[1]], |a| small.rank_of(a)));
        }
        Rank::Random { servers: all, degrees } => {
            let servers = MOST_SERVERS.min(*all);
            let kept = (0..counts.len()).filter(|&k| counts[k] > 0);
            let degrees = kept.clone().map(|k| (degrees[k] * servers).div_ceil(*all)).collect_vec();
            let draws = Draws {
                servers,
                degrees: degrees.clone(),
                counts: kept.map(|k| counts[k]).collect(),
            };
            let small = Polymatroid {
                rank: Rank::Random { servers, degrees },
                ..system.truncated(&counts)
            };
            let epsilons = [2, 4, 10].map(|n| ratio(1, n)).into_iter().chain(model.epsilon.clone());
            let epsilons: Vec<Rational> = epsilons.unique().collect();
            checks.extend([
                draws.mean_rank(|a| small.rank_of(a)),
                draws.tail(random::CHERNOFF, &epsilons, random::quadratic),
                draws.tail(random::HOEFFDING, &epsilons, random::divergence),
                draws.divergence_bound(&epsilons, random::divergence),
                random::ASYMPTOTIC.skipped(
                    "asymptotic: they are limits in the cluster's size, which no finite \
                    check decides",
                ),
            ]);
        }
        _ => {}
    }
    Ok(checks)
}

/// The cluster with a class for each set of `degree` servers.
pub fn written_out<T: Exact>(servers: usize, degree: usize, traffic: &T) -> Result<Cluster<T>> {
    let sets = (0..servers).combinations(degree).collect_vec();
    let arrival = traffic.over(&T::count(sets.len()));
    let class = |servers: Vec<usize>| Class {
        name: servers.iter().map(|s| s + 1).join("+"),
        servers,
        arrival: arrival.clone(),
        size: Law::exponential(T::one()),
        route: Route::leave(),
        jobs: 0,
    };
    let servers = (1..=servers).map(|s| Server { name: s.to_string(), rate: T::one() });
    Cluster::new(servers.collect(), sets.into_iter().map(class).collect())
}

/// See [`redundancy`].
pub const CLOSED_FORM: Statement = Statement(
    "redundancy-closed-form",
    "The closed form for random assignment agrees with Theorem 2",
);

/// `formula`, the chance of an empty system and the mean jobs, and the server recursion, each
/// against the subset recursion on a stable cluster from [`written_out`].
pub fn redundancy<T: Exact>(
    cluster: &Cluster<T>,
    formula: [T; 2],
    meter: &Meter,
) -> Result<Vec<Check>> {
    let (traffic, names): (Vec<T>, Vec<String>) =
        cluster.classes.iter().map(|c| (c.arrival.clone(), c.name.clone())).unzip();
    let system = Polymatroid::of_cluster(cluster, &(0..names.len()).collect_vec(), &traffic);
    meter.charge("the printed recursion", recursions::cost(&system, 1.0))?;
    let reference = by_subsets(&system);
    let scope = format!(
        "all {} classes of {} among {} servers",
        names.len(),
        cluster.classes[0].servers.len(),
        cluster.servers.len()
    );
    let mut tally = Tally::default();
    tally.equal(&reference.empty, &formula[0], || "empty".into());
    tally.equal(&sum(reference.jobs.iter().cloned()), &formula[1], || "mean_jobs".into());
    let mut checks = vec![tally.verdict(CLOSED_FORM, &scope)];
    if let Some(sets) = ServerSets::new(&system) {
        let means = Plain(meter).servers(&sets)?;
        checks.push(same_means(&names, &reference, &means).verdict(recursions::SERVERS, scope));
    }
    Ok(checks)
}

/// Certifies a `redundancy` model, or one with the same load on at most five servers.
pub fn check_redundancy(
    model: &Redundancy,
    jobs: Option<usize>,
    meter: &Meter,
) -> Result<Vec<Check>> {
    let load = &model.arrival * &model.size.mean / Rational::from(model.servers);
    let servers = model.servers.min(5);
    let degree = if servers == model.servers { model.degree } else { model.degree.min(3) };
    let cluster = written_out(servers, degree, &(Rational::count(servers) * &load))?;
    let mut checks = match load < 1u32 {
        true => redundancy(
            &cluster,
            solve::redundancy::closed_form(servers, degree, load.clone(), load.complement()),
            meter,
        )?,
        false => {
            [CLOSED_FORM, recursions::SERVERS].map(|s| s.skipped("the model is unstable")).to_vec()
        }
    };
    checks.extend(super::cluster::check(&cluster, jobs, meter)?);
    for check in checks.iter_mut().filter(|check| check.cases > 0) {
        if servers < model.servers {
            let (all, drawn) = (model.servers, model.degree);
            check.scope += &format!(
                ", with {degree} of {servers} servers at the load of the model's {drawn} of {all}"
            );
        }
        if !model.size.is_exponential() {
            check.scope += ", with exponential sizes in place of the model's";
        }
    }
    Ok(checks)
}
