//! The recursion on servers, for many classes on few servers (Bonald, Comte and Mathieu,
//! *Performance of balanced fairness in resource pools: a recursive approach*).
//!
//! Let G(K) be the normalising constant of the servers K with the classes that use no others. Then
//! (μ(K) − ρ(K)) G(K) = Σₛ μₛ G(K ∖ s). A backward pass gives every mean, and one more pass for
//! each class, over the sets that hold its servers, gives its probability of being active.

use super::answer::Means;
use crate::error::Result;
use crate::limits::{Cost, Meter, Progress, amount};
use crate::model::{Polymatroid, Rank, bits};
use crate::number::scalar::{common_denominator, gcd_nanos, scaled};
use crate::number::{Exact, Positive, Rational, sum};
use malachite::base::num::logic::traits::SignificantBits;
use rayon::prelude::*;

/// Servers, and classes as masks of servers.
pub struct ServerSets<T> {
    rates: Vec<T>,
    classes: Vec<(usize, T)>,
}

/// The sets below `full` that contain `set`, in increasing order.
fn supersets(set: usize, full: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(set), move |&k| (k != full).then_some((k + 1) | set))
}

impl<T: Exact> ServerSets<T> {
    /// The servers of a cluster whose parts are single classes, if their subsets can be indexed.
    pub fn new(system: &Polymatroid<T>) -> Option<Self> {
        let Rank::Cover(groups) = &system.rank else { return None };
        (groups.len() < usize::BITS as usize).then_some(())?;
        let mut classes: Vec<(usize, T)> = system.traffic.iter().map(|t| (0, t.clone())).collect();
        for (s, group) in groups.iter().enumerate() {
            group.users.iter().for_each(|&(i, _)| classes[i].0 |= 1 << s);
        }
        Some(Self { rates: groups.iter().map(|group| group.rate.clone()).collect(), classes })
    }

    fn sets(&self) -> f64 {
        2f64.powi(self.rates.len() as i32)
    }

    /// Nominal nanoseconds, if one operation of the passes takes `operation`.
    pub fn nanos(&self, operation: f64) -> f64 {
        let share: f64 = self.classes.iter().map(|c| 0.5f64.powi(c.0.count_ones() as i32)).sum();
        let servers = self.rates.len() as f64;
        self.sets() * (servers * (60.0 + operation * (2.0 + share)) + 300.0 * share)
    }

    /// Books the work.
    pub fn charge(&self, operation: f64, meter: &Meter) -> Result<()> {
        let (servers, sets) = (self.rates.len(), amount(self.sets()));
        let cost =
            Cost { nanos: self.nanos(operation), bytes: self.sets() * (150.0 + operation / 4.0) };
        meter.charge(format_args!("the server recursion on {servers} servers ({sets} sets)"), cost)
    }

    /// μ(K) − ρ(K) for every K.
    fn slacks(&self) -> Vec<T> {
        let mut slacks = vec![T::zero(); 1 << self.rates.len()];
        for (s, rate) in self.rates.iter().enumerate() {
            slacks[1 << s] = rate.clone();
        }
        for (set, traffic) in &self.classes {
            slacks[*set] = slacks[*set].clone() - traffic;
        }
        for s in 0..self.rates.len() {
            for set in supersets(1 << s, slacks.len() - 1) {
                slacks[set] = slacks[set].clone() + &slacks[set ^ 1 << s];
            }
        }
        slacks
    }

    /// The means, computed in the type that `convert` gives.
    pub fn means<V: Positive>(
        &self,
        convert: impl Fn(&T) -> V + Sync,
        progress: &Progress,
    ) -> Means<V> {
        let rates: Vec<V> = self.rates.iter().map(&convert).collect();
        let slacks: Vec<V> = self.slacks().iter().map(&convert).collect();
        let full = slacks.len() - 1;
        let across = |servers: usize, set: usize, values: &[V]| {
            bits(servers).fold(V::zero(), |total, s| total + &rates[s].times(&values[set ^ 1 << s]))
        };
        let (mut forward, mut backward) = (vec![V::one(); full + 1], vec![V::one(); full + 1]);
        for set in 1..=full {
            forward[set] = across(set, set, &forward) / &slacks[set];
        }
        backward[full] = V::one() / &slacks[full];
        for set in (1..full).rev() {
            backward[set] = across(full ^ set, set, &backward) / &slacks[set];
        }
        let total = &forward[full];
        progress.begin("server recursion", self.classes.len());
        let class = |lost: &mut Vec<V>, (servers, traffic): &(usize, T)| {
            let traffic = convert(traffic);
            let jobs = sum(supersets(*servers, full).map(|k| forward[k].times(&backward[k])));
            // What G(K) loses without this class, by a recursion that subtracts nothing.
            for set in supersets(*servers, full) {
                let inflow = across(set ^ servers, set, lost) + &traffic.times(&forward[set]);
                lost[set] = inflow / &(slacks[set].clone() + &traffic);
            }
            progress.advance(1);
            (jobs * &traffic / total, lost[full].over(total))
        };
        let (jobs, active) =
            self.classes.par_iter().map_init(|| vec![V::zero(); full + 1], class).unzip();
        Means { empty: V::one() / total, jobs, active }
    }
}

impl ServerSets<Rational> {
    /// Books the exact work, whose denominators are about the product of the distinct slacks.
    pub fn charge_exact(&self, meter: &Meter) -> Result<()> {
        let scale = common_denominator(self.rates.iter().chain(self.classes.iter().map(|c| &c.1)));
        let capacity = scaled(&sum(self.rates.iter().cloned()), &scale).significant_bits() as f64;
        // The slacks are integers below the capacity, whose lcm has about 1.44 bits for each.
        let bits = (self.sets() * capacity).min(1.44 * capacity.exp2() * self.rates.len() as f64);
        self.charge(gcd_nanos(bits / 4.0), meter)
    }
}
