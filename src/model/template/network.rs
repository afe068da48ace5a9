//! The template of a `network`.

use super::law::LawTemplate;
use super::numbers::{List, Numbers, Table};
use crate::error::Result;
use crate::model::Route;
use crate::model::network::{
    Class, Discipline, Network, Population, Routing, Speeds, Station, Stop,
};
use crate::model::written::Written;
use crate::number::Exact;
use itertools::Itertools;

/// A network with expressions in place of its numbers.
#[derive(Clone)]
pub struct NetworkTemplate {
    pub stations: Vec<StationTemplate>,
    pub classes: Vec<ClassTemplate>,
}

/// One of its stations.
#[derive(Clone)]
pub struct StationTemplate {
    pub name: String,
    pub discipline: Discipline,
    pub speeds: SpeedsTemplate,
}

/// The servers of a station.
#[derive(Clone)]
pub enum SpeedsTemplate {
    OneServer,
    /// A server for every job.
    Unlimited,
    Servers(Written),
    /// The total speed with 1, 2, … jobs.
    Listed(List),
}

/// One of its classes.
#[derive(Clone)]
pub struct ClassTemplate {
    pub name: String,
    pub population: PopulationTemplate,
    /// Each station at which it stops, with its service there.
    pub stops: Vec<(usize, LawTemplate)>,
    pub routing: RoutingTemplate,
}

/// Where the jobs of a class come from.
#[derive(Clone)]
pub enum PopulationTemplate {
    Closed { jobs: Written },
    Open { arrival: Written },
}

/// How the jobs of a class move. Both forms name stops by their positions.
#[derive(Clone)]
pub enum RoutingTemplate {
    /// The route from some stops. A job leaves from any other.
    Routes(Vec<(usize, Table)>),
    /// The visits to some stops. Any other has one.
    Visits(Table),
}

impl NetworkTemplate {
    pub fn instantiate<T: Exact>(&self, numbers: &Numbers<T>) -> Result<Network<T>> {
        let stations =
            self.stations.iter().map(|station| station.instantiate(numbers)).try_collect()?;
        let classes = self.classes.iter().map(|class| class.instantiate(numbers)).try_collect()?;
        Network::new(stations, classes)
    }
}

impl StationTemplate {
    fn instantiate<T: Exact>(&self, numbers: &Numbers<T>) -> Result<Station<T>> {
        let speeds = match &self.speeds {
            SpeedsTemplate::OneServer => Speeds::Servers(1),
            SpeedsTemplate::Unlimited => Speeds::Servers(usize::MAX),
            SpeedsTemplate::Servers(servers) => {
                Speeds::Servers(numbers.count(servers, "`servers`", 1)?)
            }
            SpeedsTemplate::Listed(list) => {
                let speeds = list.entries.iter().map(|speed| numbers.positive(speed, "a speed"));
                Speeds::Listed(speeds.try_collect()?)
            }
        };
        Ok(Station { name: self.name.clone(), discipline: self.discipline, speeds })
    }
}

impl ClassTemplate {
    fn instantiate<T: Exact>(&self, numbers: &Numbers<T>) -> Result<Class<T>> {
        let population = match &self.population {
            PopulationTemplate::Closed { jobs } => {
                Population::Closed(numbers.count(jobs, "`jobs`", 0)?)
            }
            PopulationTemplate::Open { arrival } => {
                Population::Open(numbers.arrival(Some(arrival))?)
            }
        };
        let mut stops = Vec::new();
        for (station, service) in &self.stops {
            let service = service.instantiate(numbers)?;
            stops.push(Stop { station: *station, service, is_reached: true });
        }
        let routing = match &self.routing {
            RoutingTemplate::Routes(given) => {
                let mut routes = vec![Route::leave(); stops.len()];
                for (stop, route) in given {
                    routes[*stop] = numbers.route(Some(route))?;
                }
                Routing::Routes(routes)
            }
            RoutingTemplate::Visits(given) => {
                let mut visits = vec![T::one(); stops.len()];
                for (stop, count) in &given.entries {
                    visits[*stop] = numbers.non_negative(count, "a number of visits")?;
                }
                Routing::Visits(visits)
            }
        };
        Ok(Class { name: self.name.clone(), population, stops, routing })
    }
}
