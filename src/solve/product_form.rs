//! The measures of Bonald and Comte, *Networks of multi-server queues with parallel processing*.

use super::printed::balance;
use crate::chain::occupancy::Occupancies;
use crate::chain::queue::Job;
use crate::model::Cluster;
use crate::number::{Exact, Positive, product};

/// Formula (3) for one queue: Πₗ λ(cₗ) / μ(servers of the first l jobs).
pub fn queue_weight<T: Exact>(cluster: &Cluster<T>, visits: &[T], queue: &[Job]) -> T {
    let (mut top, mut bottom, mut rank) = (T::one(), T::one(), T::zero());
    let mut covered = Vec::new();
    for &job in queue {
        for server in &cluster.classes[job as usize].servers {
            if !covered.contains(server) {
                covered.push(*server);
                rank += &cluster.servers[*server].rate;
            }
        }
        top = top * &visits[job as usize];
        bottom = bottom * &rank;
    }
    top / &bottom
}

/// ρˣ.
pub fn monomial<T: Positive>(traffic: &[T], jobs: &[Job]) -> T {
    product(jobs.iter().map(|&job| traffic[job as usize].clone()))
}

/// A balance function Φ on a family of aggregate states.
pub struct Whittle<'a, T> {
    /// The states.
    pub states: &'a Occupancies,
    /// μ(A) for each of their sets of active classes.
    pub ranks: Vec<T>,
    /// Φ(x).
    pub balance: Vec<T>,
}

impl<'a, T: Positive> Whittle<'a, T> {
    /// The balance function of Theorem 2 for this rank function.
    pub fn new(states: &'a Occupancies, rank: impl Fn(&[usize]) -> T) -> Self {
        let ranks: Vec<T> = states.supports.iter().map(|classes| rank(classes)).collect();
        Self { states, balance: balance(states, &ranks, T::one()), ranks }
    }

    /// Φ(x) ρˣ.
    pub fn weight(&self, traffic: &[T], x: usize) -> T {
        monomial(traffic, self.states.jobs(x)) * &self.balance[x]
    }

    /// φᵢ(x) = Φ(x − eᵢ) / Φ(x).
    pub fn rate(&self, x: usize, class: usize) -> T {
        let below = self.states.below(x).iter().find(|step| step.0 == class);
        below.map_or_else(T::zero, |&(_, y)| self.balance[y].over(&self.balance[x]))
    }

    /// The dominating function Φ̃ of Appendix A on the first `count` states: the coefficients of
    /// Π_A 1 / (1 − Σ_{i∈A} tᵢ / μ(A)). Only sets that are active in those states are used, which
    /// can only make it smaller.
    pub fn dominating(&self, count: usize) -> Vec<T> {
        let mut values: Vec<T> = (0..count).map(|x| T::count(usize::from(x == 0))).collect();
        let sets = (0..count).map(|x| self.states.support(x) + 1).max().unwrap_or(0);
        for (classes, rank) in self.states.supports.iter().zip(&self.ranks).take(sets).skip(1) {
            for x in 1..count {
                let below = self.states.below(x).iter().filter(|step| classes.contains(&step.0));
                let inflow = below.fold(T::zero(), |total, &(_, y)| total + &values[y]);
                values[x] += &(inflow / rank);
            }
        }
        values
    }
}
