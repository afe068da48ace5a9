//! Clusters whose jobs each hold a fixed number of servers, first come, first served.

use super::Law;
use crate::number::linear::Flows;
use crate::number::{Exact, Positive, Rational, sum};

/// A Markovian arrival process (D₀, D₁) with an irreducible phase chain. Poisson has one phase.
#[derive(Clone, Debug)]
pub struct Arrivals<T = Rational> {
    /// The rates between phases with no arrival: D₀ off its diagonal.
    pub silent: Vec<Vec<(usize, T)>>,
    /// The rates between phases with an arrival: D₁.
    pub arriving: Vec<Vec<(usize, T)>>,
}

impl<T: Positive> Arrivals<T> {
    /// The Poisson process.
    pub fn poisson(rate: T) -> Self {
        Self { silent: vec![vec![]], arriving: vec![vec![(0, rate)]] }
    }

    /// The chain of phases, D₀ + D₁.
    pub fn phases(&self) -> Flows<T> {
        let rows = self.silent.iter().zip(&self.arriving);
        Flows {
            moves: rows.map(|(silent, arriving)| [&silent[..], arriving].concat()).collect(),
            exit: vec![T::zero(); self.silent.len()],
        }
    }

    /// The arrival rate in one phase.
    pub fn rate_in(&self, phase: usize) -> T {
        sum(self.arriving[phase].iter().map(|step| step.1.clone()))
    }
}

/// The law of a job's width N: increasing widths, each with its positive probability.
#[derive(Clone, Debug)]
pub struct Demand<T = Rational> {
    /// Each width, with its probability.
    pub widths: Vec<(usize, T)>,
}

impl<T: Exact> Demand<T> {
    /// The law with these relative weights, of which at least one is positive.
    pub fn new(mut weights: Vec<(usize, T)>) -> Self {
        weights.retain(|(_, weight)| !weight.is_zero());
        weights.sort_by_key(|(width, _)| *width);
        let total = sum(weights.iter().map(|(_, weight)| weight.clone()));
        Self {
            widths: weights.into_iter().map(|(width, weight)| (width, weight / &total)).collect(),
        }
    }
}

impl<T: Positive> Demand<T> {
    /// The widest job.
    pub fn widest(&self) -> usize {
        self.widths.last().map_or(0, |(width, _)| *width)
    }

    /// The mean width.
    pub fn mean(&self) -> T {
        sum(self.widths.iter().map(|(width, p)| T::count(*width) * p))
    }

    /// Pr(N > n), for n from 0 to just below the widest job.
    pub fn tails(&self) -> Vec<T> {
        let mut tails = vec![T::zero(); self.widest()];
        let mut widths = self.widths.iter().rev().peekable();
        let mut above = T::zero();
        for (n, tail) in tails.iter_mut().enumerate().rev() {
            if let Some((_, p)) = widths.next_if(|(width, _)| *width > n) {
                above += p;
            }
            tail.clone_from(&above);
        }
        tails
    }

    /// The same law in another number type.
    pub fn map<U>(&self, convert: impl Fn(&T) -> U) -> Demand<U> {
        Demand { widths: self.widths.iter().map(|(width, p)| (*width, convert(p))).collect() }
    }
}

/// Identical servers and rigid jobs.
#[derive(Clone, Debug)]
pub struct Rigid<T = Rational> {
    /// The number of servers c, no fewer than the widest job.
    pub servers: usize,
    /// The service time, independent of the width.
    pub service: Law<T>,
    /// The arrival process.
    pub arrivals: Arrivals<T>,
    /// The job widths.
    pub demand: Demand<T>,
}

impl<T> Rigid<T> {
    /// The most jobs that can be in service at once.
    pub fn most_in_service(&self) -> usize {
        self.servers / self.demand.widths.first().map_or(1, |(width, _)| *width)
    }
}
