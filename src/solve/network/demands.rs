//! What a network's law depends on: the work that each class brings to each station.

use crate::error::Result;
use crate::limits::{Cost, Meter};
use crate::model::Network;
use crate::model::network::{Class, Routing, flows};
use crate::number::Exact;
use itertools::Itertools;

/// The mean visits of a class to each of its stops, in a cycle or a stay.
pub fn visits<T: Exact>(class: &Class<T>, meter: &Meter) -> Result<Vec<T>> {
    let routes = match &class.routing {
        Routing::Visits(visits) => return Ok(visits.clone()),
        Routing::Routes(routes) => routes,
    };
    let reached = class.stops.iter().positions(|stop| stop.is_reached).collect_vec();
    let mut routing = flows(routes).among(&reached);
    if class.jobs().is_some() {
        // A cycle is a stay that ends on coming back to the first stop.
        for (row, exit) in routing.moves.iter_mut().zip(&mut routing.exit) {
            for (_, chance) in row.extract_if(.., |(to, _)| *to == 0) {
                *exit += &chance;
            }
        }
    }
    let entry = (0..reached.len()).map(|stop| T::count(usize::from(stop == 0))).collect();
    let mut visits = vec![T::zero(); routes.len()];
    for (&stop, count) in reached.iter().zip(routing.solve_exactly(entry, meter)?) {
        visits[stop] = count;
    }
    Ok(visits)
}

/// The visits and the work. It is the same for every population.
#[derive(Clone, Debug, PartialEq)]
pub struct Demands<T> {
    /// For each class, its visits to each of its stops.
    pub visits: Vec<Vec<T>>,
    /// For each class, the work that a cycle or a stay brings to each of its stops: D.
    pub work: Vec<Vec<T>>,
    /// For each station, the work that all open classes bring per unit time: ρ.
    pub open: Vec<T>,
}

impl<T: Exact> Demands<T> {
    /// Solves the traffic equations.
    pub fn of(network: &Network<T>, meter: &Meter) -> Result<Self> {
        let visits: Vec<Vec<T>> =
            network.classes.iter().map(|class| visits(class, meter)).try_collect()?;
        let mut work = Vec::new();
        let mut open = vec![T::zero(); network.stations.len()];
        for (class, visits) in network.classes.iter().zip(&visits) {
            let own = class
                .stops
                .iter()
                .zip(visits)
                .map(|(stop, visits)| visits.times(&stop.service.mean))
                .collect_vec();
            for ((stop, work), arrival) in
                class.stops.iter().zip(&own).cartesian_product(class.arrival())
            {
                open[stop.station].add_product(work, arrival);
            }
            work.push(own);
        }
        Ok(Self { visits, work, open })
    }

    /// For each station, the demand of each of these classes.
    pub fn by_station(
        &self,
        network: &Network<T>,
        classes: &[usize],
        meter: &Meter,
    ) -> Result<Vec<Vec<T>>> {
        let entries = (self.open.len() * classes.len()) as f64;
        meter.charge(
            "the table of demands",
            Cost { nanos: 100.0 * entries, bytes: 200.0 * entries },
        )?;
        let mut demands = vec![vec![T::zero(); classes.len()]; self.open.len()];
        for (place, &class) in classes.iter().enumerate() {
            for (stop, work) in network.classes[class].stops.iter().zip(&self.work[class]) {
                demands[stop.station][place] = work.clone();
            }
        }
        Ok(demands)
    }
}
