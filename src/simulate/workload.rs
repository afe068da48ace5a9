//! A `cluster` or a `redundancy` model in doubles, as both of its simulators take it.

use super::Plan;
use super::delays::Delays;
use super::random::{Choice, Sampler, double, horizon};
use super::statistics::Gauge;
use crate::error::Result;
use crate::limits::Meter;
use crate::model::swaps::Swaps;
use crate::model::{Cluster, Kind, Redundancy};
use crate::number::{Concrete, Positive, Rational, sum};
use crate::solve::Answer;
use crate::solve::cluster::traffic::{intensities, visits};

/// A class, in doubles.
pub struct Class {
    /// `None` where the class is the whole system.
    name: Option<String>,
    /// Its servers, or those among which each job draws.
    pub servers: Vec<usize>,
    /// How many of those each job draws, if it draws.
    pub draws: Option<usize>,
    pub size: Sampler,
    pub mean_size: f64,
    pub route: Choice<Option<usize>>,
    pub jobs: usize,
}

/// A model, in doubles.
pub struct Workload {
    pub rates: Vec<f64>,
    pub classes: Vec<Class>,
    pub arrival: f64,
    pub entry: Choice<usize>,
    pub swaps: Swaps,
    /// The mean size of a visit, over all classes.
    pub mean_size: f64,
}

impl Workload {
    pub fn cluster(cluster: &Cluster, meter: &Meter) -> Result<Self> {
        let class = |class: &crate::model::cluster::Class<Rational>| {
            Ok(Class {
                name: Some(class.name.clone()),
                servers: class.servers.clone(),
                draws: None,
                size: Sampler::new(&class.size)?,
                mean_size: double(&class.size.mean)?,
                route: Choice::route(&class.route),
                jobs: class.jobs,
            })
        };
        let visits = visits(cluster, meter)?;
        let work = sum(intensities(cluster, &visits));
        let rate = sum(visits);
        let arrivals = cluster.classes.iter().map(|class| class.arrival.clone());
        Ok(Self {
            rates: cluster
                .servers
                .iter()
                .map(|server| double(&server.rate))
                .collect::<Result<_>>()?,
            classes: cluster.classes.iter().map(class).collect::<Result<_>>()?,
            arrival: double(&sum(arrivals.clone()))?,
            entry: Choice::new(arrivals.enumerate()),
            swaps: cluster.swaps.clone(),
            mean_size: if rate.is_zero() { 1.0 } else { (work / rate).double() },
        })
    }

    pub fn redundancy(model: &Redundancy) -> Result<Self> {
        let mean_size = double(&model.size.mean)?;
        let size = Sampler::new(&model.size)?;
        let route = Choice::new([]);
        let servers = (0..model.servers).collect();
        let class = Class {
            name: None,
            servers,
            draws: Some(model.degree),
            size,
            mean_size,
            route,
            jobs: 0,
        };
        let rates = vec![1.0; model.servers];
        let arrival = double(&model.arrival)?;
        Ok(Self {
            rates,
            classes: vec![class],
            arrival,
            entry: Choice::new([]),
            swaps: Swaps::default(),
            mean_size,
        })
    }

    /// The permanent jobs.
    pub fn permanent(&self) -> usize {
        self.classes.iter().map(|class| class.jobs).sum()
    }

    /// Whether no job ever comes.
    pub fn is_idle(&self) -> bool {
        self.arrival == 0.0 && self.permanent() == 0
    }

    /// The most servers of one job. Its arrival and its departure each visit them all.
    pub fn degree(&self) -> usize {
        self.classes
            .iter()
            .map(|class| class.draws.unwrap_or(class.servers.len()))
            .max()
            .unwrap_or(1)
    }

    /// The servers and the classes.
    pub fn size(&self) -> usize {
        self.rates.len() + self.classes.len()
    }

    /// The time at which the clock is set back.
    pub fn horizon(&self, plan: &Plan) -> f64 {
        let sizes = self.classes.iter().map(|class| class.size.shortest());
        let least_work = sizes.fold(self.mean_size / plan.interruptions, f64::min);
        let fastest = self.degree() as f64 * self.rates.iter().copied().fold(0.0, f64::max);
        horizon((least_work / fastest).min(1.0 / self.arrival))
    }

    /// A bound on the mean time between events.
    pub fn longest_gap(&self) -> f64 {
        let slowest =
            self.rates.iter().copied().filter(|&rate| rate > 0.0).fold(f64::INFINITY, f64::min);
        let largest = self.classes.iter().map(|class| class.mean_size).fold(0.0, f64::max);
        let service = if self.permanent() > 0 { largest / slowest } else { f64::INFINITY };
        service.min(1.0 / self.arrival)
    }

    /// The metrics from `start` to `now`, given each class's gauge and that of all jobs.
    pub fn answer(
        &self,
        gauges: &[Gauge],
        total: &Gauge,
        mut delays: Delays,
        [start, now]: [f64; 2],
    ) -> Answer<f64> {
        let mut answer = Answer::new(Kind::Cluster);
        let (total, [idle, _]) = total.metrics(start, now);
        answer.system.extend([("empty", idle), ("mean_jobs", total["mean_jobs"])]);
        for (class, gauge) in self.classes.iter().zip(gauges) {
            let (mut metrics, [_, active]) = gauge.metrics(start, now);
            let traffic = metrics["throughput"] * class.mean_size;
            metrics.insert("service_rate", traffic / metrics["mean_jobs"]);
            match &class.name {
                Some(name) => {
                    metrics.extend([("active", active), ("user_rate", traffic / active)]);
                    let mut member = metrics.into();
                    delays.add_to(answer.members.len(), &mut member);
                    answer.members.insert(name.clone(), member);
                }
                None => answer.system.extend(metrics),
            }
        }
        answer
    }
}
