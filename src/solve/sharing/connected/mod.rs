//! The recursion on servers, over connected sets only (Bonald, Comte and Mathieu, *Performance of
//! balanced fairness in resource pools: a recursive approach*).
//!
//! The constant of some servers is a product over the connected components of the classes that use no
//! others. A line or a ring of n neighbours has about n² such sets, and nested pools have n.

pub mod active_float;
pub mod recursion;
mod rows;
mod sample;
pub mod sets;

use super::cost;
use crate::error::Result;
use crate::limits::{Cost, Meter, amount};
use crate::model::{Polymatroid, Rank};
use crate::number::scalar::{common_denominator, scaled};
use crate::number::{Exact, Natural, Positive, Rational, Tracked};
use crate::solve::answer::Means;
use itertools::Itertools;
use malachite::base::num::arithmetic::traits::LcmAssign;
use malachite::base::num::logic::traits::SignificantBits;
use rayon::prelude::*;
use recursion::Recursion;
use rows::{Graph, count, ones};
use sets::Sets;

/// The connected sets of a connected cluster, with its numbers.
pub struct Connected<T> {
    /// The sets.
    pub sets: Sets,
    rates: Vec<T>,
    traffic: Vec<T>,
}

impl<T: Exact> Connected<T> {
    /// Finds the sets, unless their `cost` for some sets and edges would pass the limits, or `rival`
    /// nanoseconds. `None` too for a system that is no cluster of single classes.
    pub fn find(
        system: &Polymatroid<T>,
        cost: impl Fn(f64, f64) -> Cost,
        rival: f64,
        meter: &Meter,
    ) -> Result<Option<Self>> {
        let (Rank::Cover(servers), classes) = (&system.rank, system.counts.len()) else {
            return Ok(None);
        };
        let graph = cost::graph(classes, servers);
        if system.counts.iter().any(|&n| n != 1) || graph.nanos > rival || !meter.allows(graph) {
            return Ok(None);
        }
        meter.charge("the graph of the servers", graph)?;
        meter.progress.begin("connected sets", 0);
        let allows = |sets: f64, edges: f64| {
            Some(cost(sets, edges)).is_some_and(|cost| cost.nanos <= rival && meter.allows(cost))
        };
        let graph = Graph::new(classes, servers);
        if !allows(0.0, sample::least_terms(&graph)) {
            return Ok(None);
        }
        let (sets, edges) = Sets::find(graph, |sets, edges| allows(sets as f64, edges as f64));
        meter.charge("finding the connected sets", cost::finding_sets(classes, edges as f64))?;
        let rates = servers.iter().map(|server| server.rate.clone()).collect();
        Ok(sets.map(|sets| Self { sets, rates, traffic: system.traffic.clone() }))
    }

    /// The recursion with its size, for a refusal.
    pub fn describe(&self) -> String {
        format!("the recursion on {} connected sets", amount(self.sets.order.len() as f64))
    }

    /// The means in the model's own number type. Without `active`, those are left empty.
    pub fn plain(&self, with_active: bool) -> Means<T> {
        self.plain_for(with_active, &|_| true)
    }

    /// The same, with the means of the classes that are not `counted` left at 0.
    pub fn plain_for(&self, with_active: bool, counted: &dyn Fn(usize) -> bool) -> Means<T> {
        let slack = |set| {
            let capacity = ones(self.sets.servers(set))
                .fold(T::zero(), |total, server| total + &self.rates[server]);
            ones(self.sets.classes(set)).fold(capacity, |slack, class| slack - &self.traffic[class])
        };
        let slacks = (0..self.sets.count()).map(slack).collect();
        means(
            &Recursion::new(&self.sets, self.rates.clone(), self.traffic.clone(), slacks),
            with_active,
            counted,
        )
    }
}

fn means<V: Positive>(
    recursion: &Recursion<V>,
    with_active: bool,
    counted: &dyn Fn(usize) -> bool,
) -> Means<V> {
    let classes = if with_active { recursion.traffic.len() } else { 0 };
    Means {
        empty: recursion.empty(),
        jobs: recursion.jobs(counted),
        active: (0..classes)
            .map(|class| if counted(class) { recursion.active(class) } else { V::zero() })
            .collect(),
    }
}

impl Connected<Rational> {
    /// The rates, the traffics and every slack, over their common denominator.
    fn integers(&self) -> [Vec<Natural>; 3] {
        let scale = common_denominator(self.rates.iter().chain(&self.traffic));
        let [rates, traffic] = [&self.rates, &self.traffic]
            .map(|values| values.iter().map(|value| scaled(value, &scale)).collect_vec());
        let total = |values: &[Natural], members: &[u64]| {
            ones(members).fold(Natural::zero(), |total, member| total + &values[member])
        };
        let slack =
            |set| total(&rates, self.sets.servers(set)) - total(&traffic, self.sets.classes(set));
        let slacks = (0..self.sets.count()).into_par_iter().with_min_len(1024).map(slack).collect();
        [rates, traffic, slacks]
    }

    /// About the bits of the whole constant: those of the lcm of the slacks, for each size of set. It
    /// stops once `is_too_long` says so.
    pub fn bits(&self, is_too_long: impl Fn(f64) -> bool) -> f64 {
        let ([.., slacks], mut bits) = (self.integers(), 0.0);
        for level in self
            .sets
            .order
            .chunk_by(|&a, &b| count(self.sets.classes(a)) == count(self.sets.classes(b)))
        {
            let mut multiple = Natural::one();
            for slack in level.iter().map(|&set| &slacks[set]).unique() {
                multiple.lcm_assign(slack);
                if is_too_long(bits + multiple.significant_bits() as f64) {
                    return bits + multiple.significant_bits() as f64;
                }
            }
            bits += multiple.significant_bits() as f64;
        }
        bits
    }

    /// The constants in floats that count their roundings.
    pub fn tracked(&self) -> Recursion<'_, Tracked> {
        let [rates, traffic, slacks] = self.integers().map(|values| {
            values.into_iter().map(|value| Tracked::rational(&value.into())).collect()
        });
        Recursion::new(&self.sets, rates, traffic, slacks)
    }

    /// The means in bounded floats.
    pub fn float(&self, with_active: bool, meter: &Meter) -> Result<Means<Tracked>> {
        let recursion = self.tracked();
        let tuned = || with_active.then(|| active_float::active(&recursion, &meter.progress));
        match rayon::join(|| means(&recursion, false, &|_| true), tuned) {
            (means, None) => Ok(means),
            (means, Some(Some(active))) => Ok(Means { active, ..means }),
            (means, Some(None)) => {
                meter.charge(
                    self.describe(),
                    cost::connected(
                        self.traffic.len(),
                        self.sets.size() as f64,
                        true,
                        cost::CONNECTED_TRACKED,
                    ),
                )?;
                Ok(Means {
                    active: (0..self.traffic.len()).map(|class| recursion.active(class)).collect(),
                    ..means
                })
            }
        }
    }
}
