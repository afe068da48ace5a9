//! The conditions of stability, as pairs of numbers of the model. The load is the largest of their ratios.

use super::cluster::traffic::{intensities, visits};
use super::network::demands::Demands;
use crate::error::Result;
use crate::limits::Meter;
use crate::model::{Polymatroid, Rank, System, bits};
use crate::number::graph::groups;
use crate::number::{Exact, sum};
use itertools::Itertools;

/// The most classes or parts of one queue whose sets are all listed.
const LISTED: usize = 8;

/// Some work, and the capacity that it must stay below.
pub struct CapacityBound<T> {
    /// The work per unit time.
    pub traffic: T,
    /// The capacity.
    pub capacity: T,
}

/// Those of a model, and whether they are all that there are.
pub struct StabilityConditions<T> {
    /// Each holds strictly wherever the model is valid and stable.
    pub bounds: Vec<CapacityBound<T>>,
    /// Whether none is left out.
    pub are_all: bool,
}

/// The sets of `count` things: all of them if they are few, and else each alone and all together.
fn sets(count: usize) -> Vec<Vec<usize>> {
    match count {
        ..=LISTED => (1..1 << count).map(|set| bits(set).collect()).collect(),
        _ => (0..count).map(|one| vec![one]).chain([(0..count).collect()]).collect(),
    }
}

fn of_polymatroid<T: Exact>(system: &Polymatroid<T>) -> StabilityConditions<T> {
    let parts = system.counts.len();
    let members = |set: &[usize]| {
        (0..parts).map(|k| if set.contains(&k) { system.counts[k] } else { 0 }).collect_vec()
    };
    let Rank::Tree(tree) = &system.rank else {
        let bound = |set: Vec<usize>| CapacityBound {
            traffic: system.traffic_of(&members(&set)),
            capacity: system.rank_of(&members(&set)),
        };
        return StabilityConditions {
            bounds: sets(parts).into_iter().map(bound).collect(),
            are_all: parts <= LISTED,
        };
    };
    let lines = system
        .traffic
        .iter()
        .zip(&tree.access)
        .map(|(traffic, rate)| CapacityBound { traffic: traffic.clone(), capacity: rate.clone() });
    let links = tree.links.iter().map(|link| CapacityBound {
        traffic: system.traffic_of(&members(&link.parts)),
        capacity: link.capacity.clone(),
    });
    StabilityConditions { bounds: lines.chain(links).collect(), are_all: true }
}

/// The conditions of a model whose load is a largest ratio. The other kinds have none.
pub fn conditions<T: Exact>(system: &System<T>, meter: &Meter) -> Result<StabilityConditions<T>> {
    let mut all = StabilityConditions { bounds: Vec::new(), are_all: true };
    match system {
        System::Sharing(model) => all = of_polymatroid(&model.polymatroid),
        System::Cluster(cluster) => {
            let traffic = intensities(cluster, &visits(cluster, meter)?);
            for open in cluster.pools.iter().map(|pool| cluster.open(pool.iter().copied())) {
                let classes = sets(open.len())
                    .into_iter()
                    .map(|set| set.into_iter().map(|place| open[place]).collect_vec());
                // A set that falls apart is no more loaded than one of its parts.
                let connected = classes.filter(|set| {
                    groups(set, cluster.servers.len(), |i| {
                        cluster.classes[i].servers.iter().copied()
                    })
                    .len()
                        == 1
                });
                all.bounds.extend(connected.map(|set| CapacityBound {
                    traffic: sum(set.iter().map(|&i| traffic[i].clone())),
                    capacity: cluster.rank(&set),
                }));
                all.are_all &= open.len() <= LISTED;
            }
        }
        System::Network(network) => {
            let queues = network
                .stations
                .iter()
                .zip(Demands::of(network, meter)?.open)
                .filter(|(station, work)| !station.is_delay() && !work.is_zero());
            all.bounds.extend(queues.map(|(station, traffic)| CapacityBound {
                traffic,
                capacity: station.speeds.last(),
            }));
        }
        _ => all.are_all = false,
    }
    Ok(all)
}
