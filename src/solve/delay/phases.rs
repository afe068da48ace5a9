//! The phases of the FCFS delay, and its moments.
//!
//! With w and v the forward and backward values of the subset recursion, a job of class i starts in a set
//! B ∋ i with probability w(B ∖ i) (μ(B) − μ(B ∖ i)) v(B) / G. It leaves B at rate slack(B), and moves to
//! B ∪ j at rate ρⱼ v(B ∪ j) / v(B). Multiplying every function of the phase by v turns those moves into
//! the backward pass.

use crate::error::Result;
use crate::limits::Progress;
use crate::model::{Polymatroid, bits};
use crate::number::{Exact, Positive, sum};
use rayon::prelude::*;

/// One queue, with sets of classes as masks.
#[derive(Clone)]
pub struct Phases<V> {
    /// ρᵢ.
    pub traffic: Vec<V>,
    /// slack(B).
    pub slacks: Vec<V>,
    /// For each class i and each set without it, the rank that i adds. Bit i is cut out of the mask.
    pub gains: Vec<Vec<V>>,
    /// What can cancel a pass.
    pub progress: Progress,
}

/// The set without `class` that has this place among the gains.
pub fn without(class: usize, place: usize) -> usize {
    (place >> class << (class + 1)) | (place & ((1 << class) - 1))
}

impl<T: Exact> Phases<T> {
    /// The phases of a stable system of single classes.
    pub fn of(system: &Polymatroid<T>, progress: &Progress) -> Result<Self> {
        let traffic = system.traffic.clone();
        let sets = 1usize << traffic.len();
        let rank = |set| {
            progress.stop_if_cancelled()?;
            Ok(system.rank_of_set(bits(set)))
        };
        let ranks: Vec<T> =
            (0..sets).into_par_iter().with_min_len(1024).map(rank).collect::<Result<_>>()?;
        let mut slacks = Vec::with_capacity(sets);
        for (set, rank) in ranks.iter().enumerate() {
            progress.stop_if_cancelled()?;
            let mut slack = rank.clone();
            for i in bits(set) {
                slack = slack - &traffic[i];
            }
            slacks.push(slack);
        }
        let mut gains = Vec::new();
        for i in 0..traffic.len() {
            progress.stop_if_cancelled()?;
            let others = (0..sets / 2).map(|place| without(i, place));
            gains.push(others.map(|set| ranks[set | 1 << i].clone() - &ranks[set]).collect());
        }
        Ok(Self { traffic, slacks, gains, progress: progress.clone() })
    }

    /// For each class, the mean of e^(−s · delay).
    pub fn transform(&self, s: &T) -> Result<Vec<T>> {
        let shifted = Self {
            slacks: self.slacks.iter().map(|slack| slack.clone() + s).collect(),
            traffic: self.traffic.clone(),
            gains: vec![],
            progress: self.progress.clone(),
        };
        let forward = self.forward(T::one())?;
        let ends = shifted.backward(|_| T::one())?;
        let total = sum(forward.iter().cloned());
        (0..self.traffic.len())
            .map(|class| Ok(self.started(class, &forward, &ends)? / &total))
            .collect()
    }
}

impl<V: Positive> Phases<V> {
    /// The same in another number type.
    pub fn map<U>(&self, convert: impl Fn(&V) -> U) -> Result<Phases<U>> {
        let all = |values: &Vec<V>| {
            self.progress.stop_if_cancelled()?;
            Ok(values.iter().map(&convert).collect())
        };
        Ok(Phases {
            traffic: all(&self.traffic)?,
            slacks: all(&self.slacks)?,
            gains: self.gains.iter().map(all).collect::<Result<_>>()?,
            progress: self.progress.clone(),
        })
    }

    /// w(B), from w(∅) = `unit`.
    pub fn forward(&self, unit: V) -> Result<Vec<V>> {
        let mut values = vec![unit];
        for set in 1..self.slacks.len() {
            self.progress.stop_if_cancelled()?;
            let mut inflow = V::zero();
            for i in bits(set) {
                inflow.add_product(&self.traffic[i], &values[set ^ 1 << i]);
            }
            values.push(inflow / &self.slacks[set]);
        }
        Ok(values)
    }

    /// Solves slack(B) y(B) = source(B) + Σ ρⱼ y(B ∪ j). A source of 1 gives v.
    pub fn backward(&self, source: impl Fn(usize) -> V) -> Result<Vec<V>> {
        let mut values = vec![V::zero(); self.slacks.len()];
        let full = self.slacks.len() - 1;
        for set in (1..=full).rev() {
            self.progress.stop_if_cancelled()?;
            let mut outflow = source(set);
            for j in bits(full ^ set) {
                outflow.add_product(&self.traffic[j], &values[set | 1 << j]);
            }
            values[set] = outflow / &self.slacks[set];
        }
        Ok(values)
    }

    /// G times the mean of y(B) / v(B), over the phase B in which a job of this class starts.
    fn started(&self, class: usize, forward: &[V], values: &[V]) -> Result<V> {
        let gains = self.gains[class].iter().enumerate().filter(|(_, gain)| !gain.is_zero());
        let terms = gains.map(|(place, gain)| {
            self.progress.stop_if_cancelled()?;
            let set = without(class, place);
            Ok(gain.times(&forward[set]) * &values[set | 1 << class])
        });
        itertools::process_results(terms, |terms| sum(terms))
    }

    /// The mean and half the second moment of each class's delay. `unit` starts each pass, and `ratio`
    /// forms each result.
    pub fn moments<U>(&self, unit: &V, ratio: impl Fn(&V, &V) -> U) -> Result<Vec<[U; 2]>> {
        let forward = self.forward(unit.clone())?;
        let backward = self.backward(|_| unit.clone())?;
        let first = self.backward(|set| backward[set].times(unit))?;
        let second = self.backward(|set| first[set].times(unit))?;
        let total = sum(forward.iter().cloned()) * unit * unit;
        let mut moments = Vec::new();
        for class in 0..self.traffic.len() {
            let mean = ratio(&self.started(class, &forward, &first)?, &total);
            let half_square = ratio(&self.started(class, &forward, &second)?, &total.times(unit));
            moments.push([mean, half_square]);
        }
        Ok(moments)
    }
}
