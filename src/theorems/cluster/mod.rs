//! Every check that applies to a `cluster`.

pub mod balance;
pub mod closed;
mod cost;
pub mod errata;
pub mod order_independent;
pub mod reentry;
pub mod stability;
pub mod whittle;

use super::bound::choose_bound;
use super::named::Named;
use super::names::Name;
use super::sharing::capacity;
use crate::algebra::symbolic::{Space, Symbolic};
use crate::chain::irreducible::communicating;
use crate::chain::occupancy::Occupancies;
use crate::chain::queue::{Chain, Job};
use crate::chain::states::Census;
use crate::error::{Error, Result};
use crate::limits::{Meter, STATE_JOBS, VARIABLES, amount};
use crate::model::Cluster;
use crate::model::cluster::Role;
use crate::number::{Exact, Positive, product, ratio};
use crate::solve::cluster::printed::queue_weight;
use crate::solve::cluster::traffic::visits;
use crate::solve::engine::Plain;
use crate::solve::sharing::printed::Whittle;
use crate::verdict::Check;
use balance::{INTERLEAVINGS, Measure, interleavings};
use cost::Effort;
use whittle::Aggregate;

/// The most states of the chain in phases that the insensitivity check lists.
const PHASE_STATES: f64 = 8_000.0;

/// The most estimated seconds for which a network is also checked as one virtual queue.
const VIRTUAL_SECONDS: f64 = 10.0;

/// The bound on transient jobs. A refusal says what would fit.
fn bound(census: &Census, effort: Effort, asked: Option<usize>, meter: &Meter) -> Result<usize> {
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
        choose_bound(asked, meter, |jobs| effort.size(census, jobs))
    };
    chosen.map_err(|error| {
        let capped = |most: usize| Census {
            populations: census.populations.iter().map(|&jobs| jobs.min(most)).collect(),
            ..census.clone()
        };
        let fits = |&most: &usize| {
            capped(most).permanent() <= STATE_JOBS
                && meter.allows(effort.size(&capped(most), 0).cost)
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

/// The product form on a cluster's chains.
struct Measures<'a, T> {
    /// On the network's own chain.
    own: Measure<'a, T>,
    /// On the one virtual queue of a network of several queues, unless that is too large.
    virtual_queue: Option<Measure<'a, T>>,
}

impl<'a, T> Measures<'a, T> {
    /// The one on which the theorems about a single queue are checked.
    fn finest(&self) -> &Measure<'a, T> {
        self.virtual_queue.as_ref().unwrap_or(&self.own)
    }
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

    // The virtual queue has a state for each interleaving, so a network may be checkable only
    // without it.
    let effort = Effort::of(cluster, &visits);
    let interleaved = effort.size(&Census::of(&single), jobs.unwrap_or(0)).cost;
    let with_virtual = cluster.pools.len() > 1 && meter.within(VIRTUAL_SECONDS).allows(interleaved);
    let census = Census::of(if with_virtual { &single } else { &network });
    let jobs = bound(&census, effort, jobs, meter)?;
    let weigh = |chain| {
        let weight = |state: &[Job]| {
            product(Chain::queues(chain, state).map(|queue| queue_weight(cluster, &visits, queue)))
        };
        Measure::new(chain, jobs, weight, &meter.progress)
    };
    let measures =
        Measures { own: weigh(&network), virtual_queue: with_virtual.then(|| weigh(&single)) };

    let mut checks = balance_checks(cluster, &visits, &measures);
    checks.extend(aggregate_checks(cluster, &visits, &measures, &Occupancies::new(&census, jobs))?);
    if !T::SYMBOLIC {
        checks.extend(closed_checks(cluster, &measures.own, meter)?);
    }
    say_what_was_checked(model, &mut checks);
    Ok(checks)
}

/// The balance equations of the detailed chains.
fn balance_checks<T: Exact>(
    cluster: &Cluster<T>,
    visits: &[T],
    measures: &Measures<T>,
) -> Vec<Check> {
    let (queue_source, network_source) =
        match (cluster.components.is_empty(), cluster.roles.contains(&Role::Open)) {
            (true, _) => ("Theorem 1", "Theorem 3"),
            (false, false) => ("Proposition 3", "Theorem 4"),
            (false, true) => ("Proposition 4", "Proposition 4"),
        };
    let Measures { own, virtual_queue } = measures;
    let is_network = cluster.pools.len() > 1;
    let source = if is_network && virtual_queue.is_none() { network_source } else { queue_source };
    let mut checks = measures.finest().balance(visits, source).to_vec();

    let text = format!("{network_source}: the product form balances the network's own chain");
    let statement = Name::NetworkBalance.stating(&text);
    checks.extend(match virtual_queue {
        Some(all) => [
            own.global(&own.flows(own.chain)).verdict(statement, own.scope()),
            interleavings(all, own),
        ],
        // The global balance that was just checked is the network's own.
        None if is_network => {
            let Check { name, statement, .. } = statement.skipped("");
            [
                Check { name, statement, ..checks[3].clone() },
                INTERLEAVINGS.skipped("not run: there are too many"),
            ]
        }
        None => [statement, INTERLEAVINGS]
            .map(|statement| statement.skipped("the model is a single queue")),
    });
    checks
}

/// What the theorems say of the numbers of jobs, whatever their order.
fn aggregate_checks<T: Exact>(
    cluster: &Cluster<T>,
    visits: &[T],
    measures: &Measures<T>,
    states: &Occupancies,
) -> Result<Vec<Check>> {
    let names: Vec<String> = cluster.classes.iter().map(|class| class.name.clone()).collect();
    let named = Named { states, names: &names };
    let whittle = Whittle::new(states, |classes| cluster.rank(classes));
    let aggregate = Aggregate::new(measures.finest(), named, |job| job);
    let (rate, weight) = (|x, class| whittle.rate(x, class), |x| whittle.weight(visits, x));
    let mut checks = vec![aggregate.whittle_form(weight)];
    if !T::SYMBOLIC {
        let Whittle { ranks, balance, .. } = &whittle;
        let dominating = whittle.dominating(stability::affordable(states));
        checks.extend([
            aggregate.balance_property(),
            aggregate.mean_service_rates(rate),
            capacity::capacity_set(named, ranks, rate),
            capacity::pareto_efficiency(named, ranks, balance),
            stability::necessity(named, ranks, balance, |i| cluster.roles[i] == Role::Open),
            stability::sufficiency(named, ranks, balance, &dominating),
            reentry::reentry(&measures.own),
            reentry::interruptions(&measures.own, &[2]),
            insensitivity(cluster, visits, measures.own.jobs, named, weight)?,
        ]);
    }
    Ok(checks)
}

/// Gives each check its discipline, and says so where the chain is not the model's FCFS chain.
fn say_what_was_checked<T: Exact>(model: &Cluster<T>, checks: &mut Vec<Check>) {
    if !model.has_common_sizes() {
        for check in checks.iter_mut().filter(|check| check.cases > 0) {
            check.scope += ", with jobs served in exponential slices";
        }
        let statement = Name::FcfsSizes
            .stating("The FCFS theorems need exponential sizes with one mean in each queue");
        let reason = "they are not; the checks below serve jobs in exponential slices of one mean, \
                      which keeps the balanced-fair law";
        checks.insert(0, statement.skipped(reason));
    }
    let describes = crate::solve::cluster::premises(model).describes;
    checks.iter_mut().for_each(|check| check.describes = describes);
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
    let jobs =
        bound(&Census::of(&chain), Effort::of(cluster, &visits(cluster, meter)?), jobs, meter)?;
    let measure = Measure::new(&chain, jobs, weight, &meter.progress);
    let weights = measure.weights.iter().map(Exact::value);
    if weights.clone().any(|weight| *weight < 0u32)
        || weights.clone().all(|weight| weight.is_zero())
    {
        return Err(Error::input("a measure is never negative, and not zero everywhere"));
    }
    let statement = Name::GlobalBalance.stating("The measure is stationary");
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
