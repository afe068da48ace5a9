//! Reading a `network` file.

use super::reader::{Reader, position, top_level};
use crate::error::{Error, Result};
use crate::input::document::Node;
use crate::model::Route;
use crate::model::network::{
    Class, Discipline, Network, Population, Routing, Speeds, Station, Stop,
};
use crate::number::Exact;
use indexmap::IndexMap;
use itertools::Itertools;

const DISCIPLINES: [(&str, Discipline); 4] = [
    ("fcfs", Discipline::Fcfs),
    ("ps", Discipline::Ps),
    ("lcfs", Discipline::Lcfs),
    ("delay", Discipline::Delay),
];

/// The values of two keys, which may not both be there.
fn either<'a>(table: &'a Node, [first, second]: [&str; 2]) -> Result<[Option<&'a Node>; 2]> {
    match [table.get(first), table.get(second)] {
        [Some(_), Some(node)] => {
            Err(node.blame_key(Error::input(format!("give `{first}` or `{second}`, not both"))))
        }
        values => Ok(values),
    }
}

impl<T: Exact> Reader<'_, T> {
    pub fn network(&self, root: &Node) -> Result<Network<T>> {
        top_level(root, &["stations", "classes"])?;
        let (stations, classes) = (root.members("stations")?, root.members("classes")?);
        Network::new(
            stations.iter().map(|(name, node)| self.station(name, node)).try_collect()?,
            classes
                .iter()
                .map(|(name, node)| self.network_class(name, node, stations))
                .try_collect()?,
        )
    }

    fn station(&self, name: &str, node: &Node) -> Result<Station<T>> {
        node.only(&["discipline", "servers", "speeds"])?;
        let written = node.require("discipline")?;
        let word = written.text()?;
        let unknown =
            || written.blame(Error::unknown("discipline", word, DISCIPLINES.map(|(word, _)| word)));
        let (_, discipline) =
            DISCIPLINES.into_iter().find(|(known, _)| *known == word).ok_or_else(unknown)?;
        let speeds = match (discipline, either(node, ["servers", "speeds"])?) {
            (Discipline::Delay, [Some(key), _] | [_, Some(key)]) => {
                return Err(key.blame_key(Error::input(
                    "a delay station has a server of speed 1 for every job",
                )));
            }
            (Discipline::Delay, _) => Speeds::Servers(usize::MAX),
            (_, [Some(servers), _]) => Speeds::Servers(self.count(servers, "`servers`", 1)?),
            (_, [_, Some(list)]) => {
                Speeds::Listed(self.several(list, |speed| self.positive(speed, "a speed"))?)
            }
            _ => Speeds::Servers(1),
        };
        Ok(Station { name: name.into(), discipline, speeds })
    }

    fn network_class(
        &self,
        name: &str,
        node: &Node,
        stations: &IndexMap<String, Node>,
    ) -> Result<Class<T>> {
        node.only(&["jobs", "arrival", "service", "visits", "route"])?;
        if stations.contains_key(name) {
            let error = Error::input(format!("`{name}` names both a station and a class"));
            return Err(node.blame_key(
                error.with_help(format!("rename one, so that `mean_jobs({name})` has one meaning")),
            ));
        }
        let population = match either(node, ["jobs", "arrival"])? {
            [Some(jobs), _] => Population::Closed(self.count(jobs, "`jobs`", 0)?),
            [_, Some(_)] => Population::Open(self.arrival(node)?),
            _ => {
                return Err(node.blame_key(Error::input(
                    "a class needs `jobs` if it is closed, or `arrival` if it is open",
                )));
            }
        };
        let (used, mut stops) = (node.members("service")?, Vec::new());
        for (station, service) in used {
            let station =
                position("station", station, stations).map_err(|error| service.blame_key(error))?;
            stops.push(Stop { station, service: self.law(service)?, is_reached: true });
        }
        let stop = |station: &str, node: &Node| {
            position("station", station, stations).map_err(|error| node.blame_key(error))?;
            used.get_index_of(station).ok_or_else(|| {
                node.blame_key(Error::input(format!(
                    "class `{name}` has no `service` at `{station}`"
                )))
            })
        };
        let routing = match either(node, ["visits", "route"])? {
            [_, Some(table)] => {
                let mut routes = vec![Route::leave(); stops.len()];
                for (from, row) in table.table()? {
                    let step = |(to, chance): (&String, &Node)| {
                        Ok((stop(to, chance)?, self.non_negative(chance, "a probability")?))
                    };
                    let from = stop(from, row)?;
                    routes[from] =
                        Route::new(row.table()?.iter().map(step).collect::<Result<_>>()?)
                            .map_err(|error| row.blame(error))?;
                }
                Routing::Routes(routes)
            }
            [table, _] => {
                let mut visits = vec![T::one(); stops.len()];
                for (station, count) in table.map(Node::table).transpose()?.into_iter().flatten() {
                    visits[stop(station, count)?] =
                        self.non_negative(count, "a number of visits")?;
                }
                Routing::Visits(visits)
            }
        };
        Ok(Class { name: name.into(), population, stops, routing })
    }
}
