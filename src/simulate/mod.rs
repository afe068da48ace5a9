//! Event-driven simulators, and their statistics.

mod cluster;
mod cost;
mod deadline;
mod delays;
mod network;
mod plan;
mod random;
mod request;
mod rigid;
mod scheduler;
mod station;
mod statistics;
mod swaps;
mod vector;
mod workload;

pub use plan::Plan;
pub use scheduler::{Assignment, JobId, Scheduler};
pub use statistics::Estimate;

use crate::chain::reachable::runnable;
use crate::chain::stations::Paths;
use crate::error::{Error, Result};
use crate::limits::{Meter, SIMULATED_JOBS};
use crate::model::{Deadline, Kind, Network, Rigid, System, VectorChain};
use crate::naming::{Control, Text};
use crate::number::{Concrete, Positive, Rational, Real};
use crate::solve::Answer;
use crate::solve::assumption::BALANCED_FAIRNESS;
use crate::solve::rigid::{arrival_rate, throughput_bounds};
use crate::solve::wanted::Wanted;
use crate::words::amount;
use cost::Events;
use statistics::Estimator;
use std::ops::RangeInclusive;
use workload::Workload;

/// The simulated law of one node.
#[derive(Clone, Debug)]
pub struct Marginal {
    /// The node.
    pub node: String,
    /// The share of time with each count of customers.
    pub law: Vec<(usize, Estimate)>,
}

/// What a simulation gives.
#[derive(Clone, Debug)]
pub struct Simulation {
    /// The estimates, each beside the theory's value.
    pub answer: Answer<Estimate>,
    /// The load, which is computed and not simulated.
    pub load: Option<Real>,
    /// For a `deadline` network, the law of each node.
    pub marginals: Vec<Marginal>,
}

struct Simulator<'a> {
    plan: &'a Plan,
    wanted: &'a Wanted,
    meter: &'a Meter,
    /// The most random numbers, on average, in one time of any of the model's laws.
    draws: f64,
    estimator: Estimator,
    theory: Option<Answer>,
    result: Simulation,
}

/// Simulates a `cluster`, `redundancy`, `deadline`, `rigid`, `chain` or `network` model.
pub fn simulate(system: &System, plan: &Plan, meter: &Meter) -> Result<Simulation> {
    simulate_for(system, plan, &Wanted::usual(), meter)
}

/// The same, with any metrics of a cluster's delays that are wanted.
pub fn simulate_for(
    system: &System,
    plan: &Plan,
    wanted: &Wanted,
    meter: &Meter,
) -> Result<Simulation> {
    let computed = request::wanted_of_the_theory(system, plan, wanted)?;
    let laws = request::laws(system)?;
    request::validate(system, plan, &laws)?;
    let mut draws: f64 = 0.0;
    for law in laws {
        draws = draws.max(cost::draws(law, meter)?);
    }

    let mut answer = Answer::new(system.kind());
    let theory = request::theory(system, &computed, &mut answer.notes, meter)?;
    let mut load = None;
    if let Some(certain) = theory.as_ref().filter(|theory| !theory.approximate) {
        answer.stable = certain.stable;
        answer.bottleneck.clone_from(&certain.bottleneck);
        load = certain.system.get("load").cloned();
    }
    let result = Simulation { answer, load, marginals: Vec::new() };
    let estimator = Estimator::new(plan.runs);
    let mut simulator = Simulator { plan, wanted, meter, draws, estimator, theory, result };
    simulator.run(system)?;
    Ok(simulator.result)
}

fn no_jobs() -> Error {
    Error::input("no job ever arrives, so there is nothing to simulate")
}

impl Simulator<'_> {
    fn run(&mut self, system: &System) -> Result<()> {
        match system {
            System::Cluster(model) => {
                self.cluster(&Workload::cluster(model, self.meter)?, model.has_common_sizes())
            }
            System::Redundancy(model) => {
                self.cluster(&Workload::redundancy(model)?, model.size.is_exponential())
            }
            System::Deadline(network) => self.deadline(network),
            System::Rigid(model) => self.rigid(model),
            System::Chain(chain) => self.chain(chain),
            System::Network(model) => self.network(model),
            System::Sharing(model) => Err(request::no_service_rule(model.kind())),
        }
    }

    fn summarise(&mut self, runs: &[Answer<f64>]) {
        self.estimator.summarise(runs, self.theory.as_ref(), &mut self.result.answer);
    }

    /// With `common_sizes`, the scheduler is stable exactly when balanced fairness is.
    fn cluster(&mut self, workload: &Workload, common_sizes: bool) -> Result<()> {
        let most = amount(SIMULATED_JOBS as f64);
        if workload.is_idle() {
            return Err(no_jobs());
        } else if workload.permanent() > SIMULATED_JOBS {
            return Err(Error::limit(format!("a simulation may hold at most {most} jobs at once")));
        } else if !self.result.answer.stable {
            self.result.answer.notes.push(
                "Nothing was simulated, because an unstable queue has no long-run averages.".into(),
            );
            return Ok(());
        }
        if self.wanted.has_delays() {
            let events = self.plan.events as f64;
            self.meter.charge(
                "storing the delay of every job",
                crate::limits::Cost {
                    nanos: 40.0 * events * self.plan.runs as f64,
                    bytes: 64.0 * events,
                },
            )?;
        }
        let rewinds = workload.longest_gap() / workload.horizon(self.plan);
        Events { draws: self.draws, servers: workload.degree(), parts: workload.size(), rewinds }
            .charge(self.plan, self.meter)?;
        let run = if workload.swaps.is_empty() { cluster::run } else { swaps::run };
        let runs = self.plan.replicate(self.meter, |random| {
            run(workload, self.plan, self.wanted, random, self.meter)
        })?;
        let Some(runs) = runs.into_iter().collect::<Option<Vec<_>>>() else {
            if common_sizes {
                return Err(Error::limit(format!(
                    "the model is stable, but a simulation may hold at most {most} jobs at once"
                )));
            }
            let answer = &mut self.result.answer;
            answer.stable = false;
            answer.approximate = true;
            answer.notes.push(format!(
                "The queue grew past the limit of {most} jobs. The scheduler therefore looks \
                 unstable, although balanced fairness is stable. More interruptions may help."
            ));
            return Ok(());
        };
        self.summarise(&runs);
        let describes = self.theory.as_ref().and_then(|theory| theory.premises.describes);
        if !workload.swaps.is_empty() {
            self.result
                .answer
                .notes
                .extend(self.theory.iter().flat_map(|theory| theory.notes.clone()));
        } else if describes == Some(BALANCED_FAIRNESS) || !common_sizes {
            let note = "The stability and the `theory` column are those of balanced fairness. The \
                        simulated scheduler approaches it as the number of interruptions grows.";
            self.result.answer.notes.push(note.into());
        }
        Ok(())
    }

    fn deadline(&mut self, model: &Deadline) -> Result<()> {
        let network = deadline::Network::new(model)?;
        if network.arrival == 0.0 {
            return Err(no_jobs());
        }
        let clocks = model.nodes.iter().map(|node| node.clocks.len());
        let draws = self.draws * clocks.clone().max().unwrap_or(1) as f64;
        let rewinds = 1.0 / network.arrival / network.horizon();
        Events { draws, servers: 4, parts: 4 * clocks.sum::<usize>(), rewinds }
            .charge(self.plan, self.meter)?;
        let runs = self
            .plan
            .replicate(self.meter, |random| network.run(self.plan, random, &self.meter.progress))?;
        self.result.marginals = network.marginals(&runs, self.theory.as_ref(), &self.estimator);
        let gap = network.largest_gap(&runs, &self.estimator);
        self.summarise(&runs.into_iter().map(|run| run.answer).collect::<Vec<_>>());
        if let Some((gap, note)) = gap {
            self.result.answer.system.insert("joint_gap", gap);
            self.result.answer.notes.push(note);
        }
        Ok(())
    }

    fn network(&mut self, model: &Network) -> Result<()> {
        let workload = network::Workload::new(model, self.meter)?;
        let answer = &mut self.result.answer;
        if model.busy_stops().next().is_none() {
            return Err(no_jobs());
        } else if !answer.stable {
            answer.notes.push(
                "Nothing was simulated, because an unstable network has no long-run averages."
                    .into(),
            );
            return Ok(());
        } else if let Some(theory) = &self.theory {
            answer.approximate = theory.approximate;
            self.result.load = theory.system.get("load").cloned();
            answer.notes.extend(theory.notes.iter().cloned());
        }
        answer.notes.extend(
            Paths::picked_for(model)
                .map(|picked| format!("The network is simulated with {picked}.")),
        );
        workload.events(self.draws)?.charge(self.plan, self.meter)?;
        let runs = self.plan.replicate(self.meter, |random| {
            workload.run(self.plan, random, &self.meter.progress)
        })?;
        self.summarise(&runs);
        Ok(())
    }

    fn chain(&mut self, chain: &VectorChain) -> Result<()> {
        Events { draws: 0.0, servers: 0, parts: 1, rewinds: 0.0 }.charge(self.plan, self.meter)?;
        let runs = self.plan.replicate(self.meter, |random| {
            vector::run(&runnable(chain, self.meter)?, &chain.start, self.plan, random)
        })?;
        self.summarise(&runs);
        let answer = &mut self.result.answer;
        match &self.theory {
            Some(theory) if theory.stable => answer.notes.extend(theory.notes.iter().cloned()),
            Some(_) => answer.notes.push(
                "The measure has an infinite sum, so these values are only averages over runs of \
                 this length."
                    .into(),
            ),
            None => {
                answer.approximate = true;
                answer.notes.push(
                    "Stability was not checked. If the chain has no stationary distribution, \
                     these values are only averages over runs of this length."
                        .into(),
                );
            }
        }
        Ok(())
    }

    fn rigid(&mut self, model: &Rigid) -> Result<()> {
        let machine = rigid::Machine::new(model)?;
        let rate = arrival_rate(&model.arrivals, self.meter)?;
        let certain = self.theory.as_ref().is_some_and(|theory| !theory.approximate);
        let bounds = throughput_bounds(model);
        // Whatever the law, a stable cluster serves all that arrives.
        let theory = self.theory.get_or_insert_with(|| Answer::new(Kind::Rigid));
        let utilisation =
            &rate * &model.service.mean * model.demand.mean() / Rational::count(model.servers);
        theory.system.retain(|_, _| certain);
        theory.system.extend([
            ("throughput", Real::Exact(rate.clone())),
            ("utilisation", Real::Exact(utilisation)),
        ]);
        if bounds.start() == bounds.end() {
            theory.system.insert("max_throughput", Real::Exact(bounds.end().clone()));
        }
        // A job is two events, and the saturated run is about a third of the work of the other.
        let mut events = Events { draws: self.draws / 2.0, servers: 0, parts: 1, rewinds: 0.0 };
        events.charge(&Plan { events: self.plan.events / 2, ..*self.plan }, self.meter)?;
        let run = |random| machine.saturated(self.plan, random, &self.meter.progress);
        self.summarise(&self.plan.replicate(self.meter, run)?);
        if !certain {
            self.judge_stability(&rate, bounds)?;
        }
        if self.result.answer.stable && !rate.is_zero() {
            events.draws += cost::steps(&model.arrivals, &rate, self.meter)?;
            events.charge(self.plan, self.meter)?;
            let run = |random| machine.queue(self.plan, random, &self.meter.progress);
            self.summarise(&self.plan.replicate(self.meter, run)?);
        }
        Ok(())
    }

    /// Decides the stability of a rigid cluster for which there is no exact criterion: by the
    /// `bounds` on its saturated throughput if they settle it, and else by the simulated one.
    fn judge_stability(&mut self, rate: &Rational, bounds: RangeInclusive<Rational>) -> Result<()> {
        let answer = &mut self.result.answer;
        if rate < bounds.start() || rate >= bounds.end() {
            answer.stable = rate < bounds.start();
            let (relation, bound) =
                if answer.stable { ("least", bounds.start()) } else { ("most", bounds.end()) };
            let [bound, rate] = [bound, rate].map(|value| Real::Exact(value.clone()));
            answer.notes.push(format!(
                "Whatever the service-time distribution, the saturated throughput is at \
                 {relation} {bound}. Jobs arrive at rate {rate}."
            ));
            return Ok(());
        }
        let saturated = answer.system.get("max_throughput").ok_or_else(|| {
            Error::limit("the runs are too short to judge stability")
                .with_help(Text::from("raise ") + Control::Events)
        })?;
        answer.stable = rate.double() < saturated.value;
        answer.approximate = true;
        let doubt = match (saturated.lower..=saturated.upper).contains(&rate.double()) {
            true => {
                ". Its confidence interval contains the arrival rate, so this is too close to call"
            }
            false => "",
        };
        answer
            .notes
            .push(format!("Stability is judged from the simulated `max_throughput`{doubt}."));
        Ok(())
    }
}
