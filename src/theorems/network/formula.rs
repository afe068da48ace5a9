//! The product form of Baskett, Chandy, Muntz and Palacios, on the detailed chain.

use crate::chain::machine::Job;
use crate::chain::stations::Detailed;
use crate::error::Result;
use crate::limits::Meter;
use crate::model::network::Discipline;
use crate::number::{Positive, Rational, product};
use crate::solve::network::demands::Demands;
use itertools::Itertools;

/// The factors of the slots.
#[derive(Clone)]
pub struct Formula {
    /// The rate at which services start in each slot. A closed class has one cycle per unit time.
    pub starts: Vec<Rational>,
    /// The work done in each slot per unit time.
    pub work: Vec<Rational>,
    /// The same for a job that waits under FCFS, which is still in the phase in which it will start.
    pub waiting: Vec<Rational>,
}

impl Formula {
    /// The factors that the traffic equations give.
    pub fn new(chain: &Detailed, meter: &Meter) -> Result<Self> {
        let demands = Demands::of(chain.network, meter)?;
        let one = Rational::one();
        let mut starts = Vec::new();
        let mut waiting = Vec::new();
        for (slot, start) in chain.slots.iter().zip(&chain.starts) {
            let rate = chain.network.classes[slot.class].arrival().unwrap_or(&one) * start;
            starts.push(&rate * &demands.visits[slot.class][slot.stop]);
            waiting.push(rate * &demands.work[slot.class][slot.stop]);
        }
        Ok(Self { work: chain.service.solve_exactly(starts.clone(), meter)?, starts, waiting })
    }

    /// Each job has its work over the speed with that many jobs. Where the order does not matter, a state
    /// stands for all of its orders.
    pub fn weight(&self, chain: &Detailed, state: &[Job]) -> Rational {
        let of_queue = |(k, queue): (usize, &[Job])| {
            let station = &chain.network.stations[k];
            let factor = |(&job, n): (&Job, usize)| {
                let waits = station.discipline == Discipline::Fcfs && n > station.at_once();
                &(if waits { &self.waiting } else { &self.work })[job as usize]
                    / station.speeds.at(n)
            };
            let orders = if station.is_ordered() { Rational::one() } else { orders(queue) };
            product(queue.iter().zip(1..).map(factor)) * orders
        };
        product(chain.queues(state).map(of_queue))
    }
}

/// The number of orders of a sorted list.
pub fn orders<I: PartialEq>(sorted: &[I]) -> Rational {
    let places = sorted.iter().dedup_with_count().flat_map(|(count, _)| 1..=count);
    product(
        places
            .zip(1..)
            .filter(|(own, all)| own != all)
            .map(|(own, all)| crate::number::ratio::<Rational>(all, own)),
    )
}
