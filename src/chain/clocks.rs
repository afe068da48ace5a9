//! The true chain of a deadline network with phase-type clocks.
//!
//! A customer is in a *slot*: a node, with the phase of each of its clocks. It moves when one clock
//! changes phase, and follows the route of whichever clock rings. No chance of winning appears.

use crate::model::Deadline;
use crate::model::deadline::Clock;
use crate::number::graph::reachable;
use crate::number::linear::Flows;
use crate::number::{Exact, product};
use indexmap::IndexSet;
use itertools::Itertools;

/// One customer's moves. Customers are independent, so this determines the whole chain.
pub struct Slots<T> {
    /// The node and the clock phases of each slot that customers reach.
    pub slots: Vec<(usize, Vec<usize>)>,
    /// The external arrival rate into each.
    pub arrivals: Vec<T>,
    /// The rates of one customer.
    pub flows: Flows<T>,
}

/// The number of slots, or `None` if some clock is not of phase type.
pub fn count<T: Exact>(network: &Deadline<T>) -> Option<f64> {
    let phases = |clock: &Clock<T>| Some(clock.time.phases()?.initial.len() as f64);
    network.nodes.iter().map(|node| node.clocks.iter().map(phases).product::<Option<f64>>()).sum()
}

impl<T: Exact> Slots<T> {
    /// A slot in words: its node, and the phase of each clock.
    pub fn name(&self, network: &Deadline<T>, slot: usize) -> String {
        let (node, phases) = &self.slots[slot];
        format!("{}[{}]", network.nodes[*node].name, phases.iter().map(|phase| phase + 1).join(" "))
    }

    /// The slots of a network for which [`count`] is some manageable number.
    pub fn new(network: &Deadline<T>) -> Self {
        let clocks =
            |n: usize| network.nodes[n].clocks.iter().filter_map(|clock| clock.time.phases());
        let joint =
            |n: usize| clocks(n).map(|clock| 0..clock.initial.len()).multi_cartesian_product();
        let nodes = 0..network.nodes.len();
        let slots: IndexSet<_> =
            nodes.clone().flat_map(|n| joint(n).map(move |phases| (n, phases))).collect();
        // For each node, the slots in which a customer may start, with their probabilities.
        let mut entries = vec![Vec::new(); nodes.len()];
        let mut arrivals = Vec::new();
        for (slot, (n, phases)) in slots.iter().enumerate() {
            let chance =
                product(clocks(*n).zip(phases).map(|(clock, &p)| clock.initial[p].clone()));
            arrivals.push(chance.times(&network.nodes[*n].arrival));
            entries[*n].extend((!chance.is_zero()).then_some((slot, chance)));
        }
        let row = |(n, phases): &(usize, Vec<usize>)| {
            let mut moves = Vec::new();
            let mut exit = T::zero();
            for (k, (law, clock)) in clocks(*n).zip(&network.nodes[*n].clocks).enumerate() {
                for (next, rate) in &law.flows.moves[phases[k]] {
                    let mut after = phases.clone();
                    after[k] = *next;
                    moves.extend(slots.get_index_of(&(*n, after)).map(|slot| (slot, rate.clone())));
                }
                let ring = &law.flows.exit[phases[k]];
                exit.add_product(ring, &clock.route.exit);
                if ring.is_zero() {
                    continue;
                }
                for (node, p) in &clock.route.next {
                    for (slot, chance) in &entries[*node] {
                        moves.push((*slot, ring.times(p) * chance));
                    }
                }
            }
            (moves, exit)
        };
        let (moves, exit) = slots.iter().map(row).unzip();
        let flows = Flows { moves, exit };
        let reached = reachable(
            slots.len(),
            flows.edges(),
            (0..slots.len()).filter(|&s| !arrivals[s].is_zero()),
        );
        let kept = (0..slots.len()).filter(|&slot| reached[slot]).collect_vec();
        Self {
            slots: kept.iter().map(|&slot| slots[slot].clone()).collect(),
            arrivals: kept.iter().map(|&slot| arrivals[slot].clone()).collect(),
            flows: flows.among(&kept),
        }
    }
}
