//! Every check that applies to a `cluster`.

use super::balance::{INTERLEAVINGS, Measure, interleavings};
use super::verdict::{Check, Statement, choose_bound};
use super::whittle::{Aggregate, Named};
use super::{capacity, closed, reentry, stability};
use crate::chain::irreducible::communicating;
use crate::chain::occupancy::Occupancies;
use crate::chain::queue::{Chain, Job};
use crate::chain::states::Census;
use crate::error::{Error, Result};
use crate::limits::{Cost, Meter, STATE_JOBS, VARIABLES, amount};
use crate::model::Cluster;
use crate::model::cluster::Role;
use crate::number::symbolic::{Space, Symbolic};
use crate::number::{Exact, Positive, product, ratio};
use crate::solve::engine::Plain;
use crate::solve::product_form::{Whittle, queue_weight};
use crate::solve::traffic::visits;

/// The most states of the chain in phases that the insensitivity check lists.
const PHASE_STATES: f64 = 8_000.0;

/// The most estimated seconds for which a network is also checked as one virtual queue.
const VIRTUAL_SECONDS: f64 = 10.0;

/// The states within a bound, and the cost of checking them. `operation` is that of one rate.
pub fn size(census: &Census, jobs: usize, transitions: f64, operation: f64) -> (f64, Cost) {
    let length = (census.permanent() + if census.open().is_empty() { 0 } else { jobs + 1 }) as f64;
    let listed = census.count(jobs + 1);
    // A weight has a factor for each job, and long factors make every operation on it slower.
    let operation = 100.0 + (operation - 100.0).max(0.0) * (1.0 + length / 4.0);
    let nanos = listed
        * (operation * (length + 3.0 * transitions.min(3.0 * length)) + 8.0 * length * length);
    let aggregate = census.aggregate_count(jobs);
    let subsets = length.min(census.groups.iter().map(Vec::len).sum::<usize>() as f64).exp2();
    let nanos = nanos + aggregate * operation * subsets.min(aggregate);
    let bytes = (listed + aggregate) * (420.0 + 4.0 * length + operation / 2.0);
    (census.count(jobs), Cost { nanos, bytes })
}

/// The cost of checking a cluster's chains, which depends on the length of its numbers.
fn sizer<T: Exact>(
    cluster: &Cluster<T>,
    visits: &[T],
) -> impl Fn(&Census, usize) -> (f64, Cost) + use<T> {
    let rates = cluster.servers.iter().map(|server| &server.rate);
    let operation = visits.iter().chain(rates).map(Positive::nanos).fold(0.0, f64::max);
    let routes = cluster.classes.iter().map(|class| class.route.next.len() + 1).max().unwrap_or(1);
    let transitions = (routes * cluster.servers.len().min(cluster.classes.len())) as f64;
    move |census, jobs| size(census, jobs, transitions, operation)
}

/// The bound on transient jobs. A refusal says what would fit.
fn bound(
    census: &Census,
    size: impl Fn(&Census, usize) -> (f64, Cost),
    asked: Option<usize>,
    meter: &Meter,
) -> Result<usize> {
    let asked = if census.open().is_empty() { Some(0) } else { asked };
    let too_many = || {
        Error::limit(format!(
            "a checked state may hold {STATE_JOBS} jobs, not {}",
            amount(census.permanent() as f64)
        ))
    };
    let chosen = if census.permanent() > STATE_JOBS {
        Err(too_many())
    } else {
        choose_bound(asked, meter, |jobs| size(census, jobs))
    };
    chosen.map_err(|error| {
        let capped = |most: usize| Census {
            populations: census.populations.iter().map(|&jobs| jobs.min(most)).collect(),
            ..census.clone()
        };
        let fits = |&most: &usize| {
            capped(most).permanent() <= STATE_JOBS && meter.allows(size(&capped(most), 0).1)
        };
        match (1..=STATE_JOBS).take_while(fits).last().filter(|_| error.help().is_none()) {
            Some(most) => error.with_help(format!(
                "`jobs` of at most {most} in each closed component would fit ({} states)",
                amount(capped(most).count(0))
            )),
            None => error,
        }
    })
}

/// Certifies a cluster. With symbolic rates, only the equations are checked.
pub fn check<T: Exact>(
    model: &Cluster<T>,
    jobs: Option<usize>,
    meter: &Meter,
) -> Result<Vec<Check>> {
    let cluster = &model.with_unit_sizes();
    let visits = visits(cluster, meter)?;
    let network = Chain::of_cluster(cluster);
    let single = network.single_queue();
    // The virtual queue has a state for each interleaving, so a network may be checkable without
    // it.
    let size = sizer(cluster, &visits);
    let with_single = cluster.pools.len() <= 1
        || meter.within(VIRTUAL_SECONDS).allows(size(&Census::of(&single), jobs.unwrap_or(0)).1);
    let census = Census::of(if with_single { &single } else { &network });
    let jobs = bound(&census, size, jobs, meter)?;
    let (queue_source, network_source) =
        match (census.populations.is_empty(), census.open().is_empty()) {
            (true, _) => ("Theorem 1", "Theorem 3"),
            (false, true) => ("Proposition 3", "Theorem 4"),
            (false, false) => ("Proposition 4", "Proposition 4"),
        };

    let weigh = |chain| {
        let weight = |state: &[Job]| {
            product(Chain::queues(chain, state).map(|queue| queue_weight(cluster, &visits, queue)))
        };
        Measure::new(chain, jobs, weight, &meter.progress)
    };
    let own = &weigh(&network);
    let virtual_queue = (with_single && cluster.pools.len() > 1).then(|| weigh(&single));
    let measure = virtual_queue.as_ref().unwrap_or(own);
    let mut checks =
        measure.balance(&visits, if with_single { queue_source } else { network_source }).to_vec();
    let statement = format!("{network_source}: the product form balances the network's own chain");
    let statement = Statement("network-balance", &statement);
    checks.extend(match &virtual_queue {
        None if with_single => [statement, INTERLEAVINGS]
            .map(|statement| statement.skipped("the model is a single queue")),
        _ => [
            own.global(&own.flows(&network)).verdict(statement, own.scope()),
            virtual_queue.as_ref().map_or_else(
                || INTERLEAVINGS.skipped("not run: there are too many"),
                |all| interleavings(all, own),
            ),
        ],
    });

    let states = Occupancies::new(&census, jobs);
    let names: Vec<String> = cluster.classes.iter().map(|class| class.name.clone()).collect();
    let named = Named { states: &states, names: &names };
    let whittle = Whittle::new(&states, |classes| cluster.rank(classes));
    let aggregate = Aggregate::new(measure, named, |job| job);
    let rate = |x, class| whittle.rate(x, class);
    checks.push(aggregate.whittle_form(|x| whittle.weight(&visits, x)));
    if !T::SYMBOLIC {
        let Whittle { ranks, balance, .. } = &whittle;
        checks.extend([
            aggregate.balance_property(),
            aggregate.mean_service_rates(rate),
            capacity::capacity_set(named, ranks, rate),
            capacity::pareto_efficiency(named, ranks, balance),
            stability::necessity(named, ranks, balance, |i| cluster.roles[i] == Role::Open),
            stability::sufficiency(
                named,
                ranks,
                balance,
                &whittle.dominating(stability::affordable(&states)),
            ),
            reentry::reentry(own),
            reentry::interruptions(own, &[2]),
            insensitivity(cluster, &visits, jobs, named, |x| whittle.weight(&visits, x))?,
        ]);
        checks.extend(closed_checks(cluster, own, meter)?);
    }
    if !model.has_common_sizes() {
        for check in checks.iter_mut().filter(|check| check.cases > 0) {
            check.scope += ", with jobs served in exponential slices";
        }
        let statement = Statement(
            "fcfs-sizes",
            "The FCFS theorems need exponential sizes with one mean in each queue",
        );
        checks.insert(
            0,
            statement.skipped(
                "they are not; the checks below serve jobs in exponential slices of one \
                mean, which keeps the balanced-fair law",
            ),
        );
    }
    let describes = crate::solve::cluster::premises(model).describes;
    checks.iter_mut().for_each(|check| check.describes = describes);
    Ok(checks)
}

/// Whether `weight` balances the chain of the cluster as one virtual queue, and is a measure.
pub fn check_measure<T: Exact>(
    model: &Cluster<T>,
    weight: impl Fn(&[Job]) -> T + Sync,
    jobs: Option<usize>,
    meter: &Meter,
) -> Result<Check> {
    let cluster = &model.with_unit_sizes();
    let chain = Chain::of_cluster(cluster).single_queue();
    let jobs = bound(&Census::of(&chain), sizer(cluster, &visits(cluster, meter)?), jobs, meter)?;
    let measure = Measure::new(&chain, jobs, weight, &meter.progress);
    let weights = measure.weights.iter().map(Exact::value);
    if weights.clone().any(|weight| *weight < 0u32)
        || weights.clone().all(|weight| weight.is_zero())
    {
        return Err(Error::input("a measure is never negative, and not zero everywhere"));
    }
    let statement = Statement("global-balance", "The measure is stationary");
    let form = if cluster.pools.len() > 1 { ", as one virtual queue" } else { "" };
    Ok(measure.global(&measure.flows(&chain)).verdict(statement, measure.scope() + form))
}

fn insensitivity<T: Exact>(
    cluster: &Cluster<T>,
    visits: &[T],
    jobs: usize,
    named: Named,
    formula: impl Fn(usize) -> T + Sync,
) -> Result<Check> {
    let law = [ratio(1, 2), ratio(1, 6), ratio(1, 3)];
    let split = reentry::in_phases(cluster, &law)?;
    let census = Census::of(&Chain::of_cluster(&split).single_queue());
    let most_states = PHASE_STATES / (1.0 + census.permanent() as f64 / 8.0);
    Ok(match (0..=jobs).take_while(|&jobs| census.count(jobs + 1) <= most_states).last() {
        Some(jobs) => reentry::insensitivity(&split, &law, visits, jobs, named, formula),
        None => {
            reentry::INSENSITIVITY.skipped("not run: with phases the chain has too many states")
        }
    })
}

fn closed_checks<T: Exact>(
    cluster: &Cluster<T>,
    measure: &Measure<T>,
    meter: &Meter,
) -> Result<[Check; 3]> {
    let all = [closed::UNIQUENESS, closed::DIRECT, closed::MEANS];
    if cluster.components.is_empty() {
        return Ok(all.map(|statement| statement.skipped("there are no permanent jobs")));
    }
    meter.progress.begin("uniqueness", 0);
    let classes = communicating(measure.chain, &measure.states);
    let mut checks =
        all.map(|statement| statement.skipped("transient jobs make the chain infinite"));
    checks[0] = closed::uniqueness(measure, &classes);
    if !cluster.roles.contains(&Role::Open) {
        checks[1] = closed::direct_solution(measure, &classes, meter)?;
        let answer = crate::solve::cluster::solve(cluster, &Plain(meter))?;
        let jobs: Vec<T> =
            answer.members.values().map(|class| class.metrics["mean_jobs"].clone()).collect();
        checks[2] = closed::means(measure, &jobs);
    }
    Ok(checks)
}

/// Certifies the balance equations and the Whittle form with a variable for every positive server
/// rate and arrival rate. The routing and the sizes keep their values.
pub fn check_symbolic(
    mut cluster: Cluster<Symbolic>,
    jobs: Option<usize>,
    meter: &Meter,
) -> Result<Vec<Check>> {
    let rates = cluster.servers.iter_mut().map(|s| (format!("rate({})", s.name), &mut s.rate));
    let arrivals =
        cluster.classes.iter_mut().map(|c| (format!("arrival({})", c.name), &mut c.arrival));
    let numbers: Vec<_> = rates.chain(arrivals).filter(|(_, number)| !number.is_zero()).collect();
    let variables: Vec<_> =
        numbers.iter().map(|(name, number)| (name.clone(), number.value().into_owned())).collect();
    let count = variables.len();
    let (_, symbols) = Space::new(&variables, meter).ok_or_else(|| {
        Error::limit(format!("the model has {count} rates; a symbolic check takes {VARIABLES}"))
    })?;
    numbers.into_iter().zip(symbols).for_each(|((_, number), symbol)| *number = symbol);
    let mut checks = check(&cluster, jobs, meter)?;
    for check in checks.iter_mut().filter(|check| check.cases > 0) {
        check.scope += &format!(
            ", for all positive values of the {count} server and arrival rates, at the \
                file's routing and sizes"
        );
    }
    Ok(checks)
}
