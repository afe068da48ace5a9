//! Whether the permanent jobs of a cluster can reach every order.
//!
//! Transient jobs never matter: they can all leave, and while present they only block service.

use super::queue::Chain;
use super::states::{Census, States};
use crate::error::Result;
use crate::limits::Progress;
use crate::model::Cluster;
use crate::number::graph::closed_classes;
use crate::number::{Exact, Positive};
use malachite::base::num::arithmetic::traits::Gcd;
use rayon::prelude::*;

/// The most jobs, over all states, that [`is_irreducible`] lists.
const LISTED_JOBS: f64 = 1e5;

/// The closed classes of the states with no transient job.
pub fn communicating<T: Positive>(
    chain: &Chain<T>,
    states: &States,
    progress: &Progress,
) -> Result<Vec<Vec<usize>>> {
    let edges = (0..states.within(0)).into_par_iter().flat_map_iter(|from| {
        let mut edges = Vec::new();
        if !progress.is_cancelled() {
            chain.completions(&states.all[from], |_, target, _| {
                edges.extend(states.all.get_index_of(target).map(|to| (from as u32, to as u32)));
            });
        }
        edges
    });
    let edges: Vec<(u32, u32)> = edges.collect();
    progress.stop_if_cancelled()?;
    let edges = edges.into_iter().map(|(from, to)| (from as usize, to as usize));
    Ok(closed_classes(states.within(0), edges))
}

/// Whether the lengths of the routing cycles through `start` have no common divisor.
fn is_aperiodic<T>(cluster: &Cluster<T>, start: usize) -> bool {
    let mut depth = vec![None; cluster.classes.len()];
    depth[start] = Some(0usize);
    let mut stack = vec![(start, 0usize)];
    let mut period = 0usize;
    while let Some((class, steps)) = stack.pop() {
        for &(next, _) in &cluster.classes[class].route.next {
            match depth[next] {
                Some(known) => period = period.gcd(known.abs_diff(steps + 1)),
                None => {
                    depth[next] = Some(steps + 1);
                    stack.push((next, steps + 1));
                }
            }
        }
    }
    period == 1
}

/// Whether no route of a permanent job can become impossible as the parameters vary.
fn keeps_its_routes<T: Exact>(cluster: &Cluster<T>) -> bool {
    let mut permanent = cluster.components.iter().flat_map(|component| &component.classes);
    permanent.all(|&i| cluster.classes[i].route.next.iter().all(|(_, p)| p.is_constant()))
}

/// Whether the permanent jobs have the same transitions at all valid values of the parameters.
pub fn keeps_its_transitions<T: Exact>(cluster: &Cluster<T>) -> bool {
    keeps_its_routes(cluster)
        && cluster.classes.iter().all(|class| {
            class.servers.len() == 1
                || class.servers.iter().all(|&s| cluster.servers[s].rate.is_constant())
        })
}

/// Whether the FCFS chain is irreducible, or `None` if that would take a long enumeration, or may
/// change where a route or a server's rate that depends on parameters becomes 0.
///
/// The oldest job is always in service, so the jobs can be served in turn for any number of rounds.
/// With one component and aperiodic routing, that gives every sequence of classes.
pub fn is_irreducible<T: Exact>(cluster: &Cluster<T>) -> Option<bool> {
    // Where every queue holds one class, a state is a vector of counts, as in a Jackson network.
    let closed = |pool: &Vec<usize>| pool.len() - cluster.open(pool.iter().copied()).len();
    if cluster.pools.iter().all(|pool| closed(pool) <= 1) {
        return Some(true);
    }
    if let [only] = &cluster.components[..]
        && (only.jobs == 1 || keeps_its_routes(cluster) && is_aperiodic(cluster, only.classes[0]))
    {
        return Some(true);
    }
    let chain = Chain::of_cluster(cluster);
    let census = Census::of(&chain);
    if census.count(0) * census.permanent() as f64 > LISTED_JOBS {
        return None;
    }
    // So short a list needs no way to be cancelled.
    let progress = Progress::default();
    let states = States::new(&chain, 0, &progress).ok()?;
    let is_irreducible = communicating(&chain, &states, &progress).ok()?.len() == 1;
    if is_irreducible && !keeps_its_transitions(cluster) {
        return None;
    }
    Some(is_irreducible)
}
