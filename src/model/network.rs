//! The classical networks of Jackson; Gordon and Newell; and Baskett, Chandy, Muntz and Palacios.

use super::{Law, Route};
use crate::error::{Error, Result};
use crate::number::graph::reachable;
use crate::number::linear::Flows;
use crate::number::{Exact, Positive, Rational};

/// How a station shares its speed among its jobs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Discipline {
    /// The oldest jobs are served.
    Fcfs,
    /// All are served alike.
    Ps,
    /// The newest are served. One that finds every server busy preempts one of them at random.
    Lcfs,
    /// Each has a server of its own.
    Delay,
}

/// The total speed of a station, as a function of its number of jobs.
#[derive(Clone, Debug, PartialEq)]
pub enum Speeds<T> {
    /// This many servers of speed 1. A delay station has `usize::MAX`.
    Servers(usize),
    /// The speed with 1, 2, … jobs. The last continues. FCFS and LCFS give it all to one job.
    Listed(Vec<T>),
}

impl<T: Positive> Speeds<T> {
    /// The speed with `jobs` jobs, from 1 on.
    pub fn at(&self, jobs: usize) -> T {
        match self {
            Self::Servers(servers) => T::count(jobs.min(*servers)),
            Self::Listed(speeds) => speeds[jobs.min(speeds.len()) - 1].clone(),
        }
    }

    /// The number of jobs from which the speed is constant.
    pub fn saturation(&self) -> usize {
        match self {
            Self::Servers(servers) => *servers,
            Self::Listed(speeds) => speeds.len(),
        }
    }

    /// That speed.
    pub fn last(&self) -> T {
        self.at(self.saturation())
    }
}

/// A station.
#[derive(Clone, Debug, PartialEq)]
pub struct Station<T = Rational> {
    /// Its name.
    pub name: String,
    /// Its discipline.
    pub discipline: Discipline,
    /// Its speeds.
    pub speeds: Speeds<T>,
}

impl<T> Station<T> {
    /// Whether it is a delay station.
    pub fn is_delay(&self) -> bool {
        self.discipline == Discipline::Delay
    }

    /// Whether the order of its jobs matters.
    pub fn is_ordered(&self) -> bool {
        matches!(self.discipline, Discipline::Fcfs | Discipline::Lcfs)
    }

    /// The most jobs that are in service at once. They share the speed equally.
    pub fn at_once(&self) -> usize {
        match (&self.speeds, self.is_ordered()) {
            (_, false) => usize::MAX,
            (Speeds::Servers(servers), true) => *servers,
            (Speeds::Listed(_), true) => 1,
        }
    }
}

/// Where the jobs of a class come from.
#[derive(Clone, Debug, PartialEq)]
pub enum Population<T> {
    /// This many circulate for ever.
    Closed(usize),
    /// They arrive at this Poisson rate.
    Open(T),
}

/// A station that a class uses.
#[derive(Clone, Debug)]
pub struct Stop<T> {
    /// The station.
    pub station: usize,
    /// The time of one visit, at speed 1.
    pub service: Law<T>,
    /// Whether the class's routing ever leads there.
    pub is_reached: bool,
}

/// How a class moves among its stops.
#[derive(Clone, Debug)]
pub enum Routing<T> {
    /// The mean visits to each, in a cycle or a stay.
    Visits(Vec<T>),
    /// Where a job goes after each. It enters, and its cycles are counted, at the first.
    Routes(Vec<Route<T>>),
}

/// A class of jobs.
#[derive(Clone, Debug)]
pub struct Class<T = Rational> {
    /// Its name.
    pub name: String,
    /// Its jobs.
    pub population: Population<T>,
    /// Its stations, in the file's order.
    pub stops: Vec<Stop<T>>,
    /// Its moves among them.
    pub routing: Routing<T>,
}

/// Stations and classes: open, closed or mixed.
#[derive(Clone, Debug)]
pub struct Network<T = Rational> {
    /// The stations.
    pub stations: Vec<Station<T>>,
    /// The classes.
    pub classes: Vec<Class<T>>,
}

/// The routing matrix of some routes.
pub fn flows<T: Clone>(routes: &[Route<T>]) -> Flows<T> {
    let (moves, exit) = routes.iter().map(|route| (route.next.clone(), route.exit.clone())).unzip();
    Flows { moves, exit }
}

impl<T: Exact> Class<T> {
    /// Its number of jobs, if it is closed.
    pub fn jobs(&self) -> Option<usize> {
        if let Population::Closed(jobs) = self.population { Some(jobs) } else { None }
    }

    /// Its arrival rate, if it is open.
    pub fn arrival(&self) -> Option<&T> {
        if let Population::Open(rate) = &self.population { Some(rate) } else { None }
    }

    /// Whether it ever has a job.
    pub fn is_busy(&self) -> bool {
        self.jobs() != Some(0) && !self.arrival().is_some_and(T::is_zero)
    }

    /// Finds the stops that are reached, and validates the routing.
    fn settle(&mut self, stations: &[Station<T>]) -> Result<()> {
        let at = |stop: usize| stations[self.stops[stop].station].name.as_str();
        let error = |path: &[&str], cause: String| {
            Error::input(format!("class `{}` {cause}", self.name))
                .at_path(&[&["classes", self.name.as_str()], path].concat())
        };
        let reached: Vec<bool> = match &self.routing {
            Routing::Visits(visits) if visits.iter().all(T::is_zero) => {
                return Err(error(&["visits"], "visits no station".into()));
            }
            Routing::Visits(visits) => visits.iter().map(|visits| !visits.is_zero()).collect(),
            Routing::Routes(routes) => {
                let flows = flows(routes);
                let is_closed = self.jobs().is_some();
                let reached = reachable(routes.len(), flows.edges(), [0]);
                let returns =
                    reachable(routes.len(), flows.edges().map(|(from, to)| (to, from)), [0]);
                for stop in (0..routes.len()).filter(|&stop| is_closed && reached[stop]) {
                    if !routes[stop].exit.must_equal(&T::zero()) {
                        let cause = format!(
                            "is closed, but leaves the network from `{}` with probability {}",
                            at(stop),
                            routes[stop].exit
                        );
                        return Err(error(&["route", at(stop)], cause)
                            .with_help("each route of a closed class must add up to 1"));
                    }
                }
                if let Some(stop) =
                    (0..routes.len()).find(|&stop| is_closed && reached[stop] && !returns[stop])
                {
                    let cause = format!(
                        "never returns from `{}` to `{}`, where its cycles are counted",
                        at(stop),
                        at(0)
                    );
                    return Err(error(&["route", at(stop)], cause));
                } else if let Some(stop) = flows.trap(|stop| !is_closed && reached[stop]) {
                    return Err(error(
                        &["route", at(stop)],
                        format!(
                            "is open, but can never leave the network once it reaches `{}`",
                            at(stop)
                        ),
                    ));
                }
                reached
            }
        };
        for (stop, is_reached) in self.stops.iter_mut().zip(reached) {
            stop.is_reached = is_reached;
        }
        Ok(())
    }
}

impl<T: Exact> Network<T> {
    /// Validates the routing.
    pub fn new(stations: Vec<Station<T>>, mut classes: Vec<Class<T>>) -> Result<Self> {
        for class in &mut classes {
            class.settle(&stations)?;
        }
        let network = Self { stations, classes };
        // Parameters that give an FCFS station one mean are tied by that.
        network.without_product_form();
        Ok(network)
    }

    /// The stops at which there are ever jobs, each with its class.
    pub fn busy_stops(&self) -> impl Iterator<Item = (&Class<T>, &Stop<T>)> {
        let classes = self.classes.iter().filter(|class| class.is_busy());
        classes.flat_map(|class| {
            class.stops.iter().filter(|stop| stop.is_reached).map(move |stop| (class, stop))
        })
    }

    /// Whether some class is open.
    pub fn has_open_class(&self) -> bool {
        self.classes.iter().any(|class| class.arrival().is_some())
    }

    /// Why the network has no product form, if it has none: FCFS needs one exponential law.
    pub fn without_product_form(&self) -> Option<Error> {
        let mut first: Vec<Option<(&Class<T>, &T)>> = vec![None; self.stations.len()];
        for (class, Stop { station, service, .. }) in self.busy_stops() {
            let Station { name, discipline: Discipline::Fcfs, .. } = &self.stations[*station]
            else {
                continue;
            };
            let (other, mean) = *first[*station].get_or_insert((class, &service.mean));
            let cause = if !service.is_exponential() {
                format!("the service of `{}` is not exponential", class.name)
            } else if !service.mean.must_equal(mean) {
                format!("`{}` and `{}` have different mean service times", other.name, class.name)
            } else {
                continue;
            };
            let mut help = String::from(
                "use `discipline = \"ps\"`, which has a product form, or run the model as it is \
                 with `simulate`",
            );
            if self.stations.len() == 1 && self.has_open_class() {
                let example = if self.stations[0].speeds.saturation() == 1 { "mg1" } else { "mgc" };
                help += &format!(
                    "; one station with phase-type service can be solved as a `chain`, as the \
                     example `{example}` shows"
                );
            }
            return Some(
                Error::input(format!("the FCFS station `{name}` has no product form, as {cause}"))
                    .at_path(&["classes", &class.name, "service", name])
                    .with_help(help),
            );
        }
        None
    }

    /// The same network with other populations, one for each closed class in order.
    pub fn with_jobs(&self, jobs: &[usize]) -> Self {
        let mut network = self.clone();
        let closed = network.classes.iter_mut().filter(|class| class.jobs().is_some());
        for (class, &jobs) in closed.zip(jobs) {
            class.population = Population::Closed(jobs);
        }
        network
    }

    /// The population of each closed class.
    pub fn jobs(&self) -> Vec<usize> {
        self.classes.iter().filter_map(Class::jobs).collect()
    }
}
