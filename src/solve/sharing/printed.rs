//! The formulas of balanced fairness as the papers print them, in any number type.
//!
//! The checks certify these, and the tuned kernels are tested and timed against them. Equation
//! numbers are those of Bonald, Comte, Shah and de Veciana, *Poly-symmetry in processor-sharing
//! systems*.

use crate::chain::occupancy::Occupancies;
use crate::chain::queue::Job;
use crate::error::Result;
use crate::limits::Progress;
use crate::model::bits;
use crate::number::{Field, Positive, product};
use crate::solve::answer::Means;

/// Recursion (3): Φ(x) = Σᵢ Φ(x − eᵢ) / μ(active classes of x), with Φ(0) = `unit`.
///
/// `ranks` follows [`Occupancies::supports`]. The cost is one step for each class of each state.
pub fn balance<T: Positive>(states: &Occupancies, ranks: &[T], unit: T) -> Vec<T> {
    let mut balance = vec![unit];
    for x in 1..states.len() {
        balance.push(balance_at(x, states, ranks, &balance));
    }
    balance
}

/// Φ(x), given its values at the earlier states.
#[inline(always)]
fn balance_at<T: Positive>(x: usize, states: &Occupancies, ranks: &[T], earlier: &[T]) -> T {
    let mut total = T::zero();
    for &(_, y) in states.below(x) {
        total += &earlier[y];
    }
    total / &ranks[states.support(x)]
}

/// Recursions (4) and (5) over the subsets of n classes, given as masks: O(n²·2ⁿ) operations.
pub fn subsets<T: Field>(traffic: &[T], rank: impl Fn(usize) -> T) -> Means<T> {
    let sets = 1usize << traffic.len();
    let mut slack = Vec::with_capacity(sets);
    for a in 0..sets {
        let mut left = rank(a);
        for i in bits(a) {
            left = left - &traffic[i];
        }
        slack.push(left);
    }
    let mut weight = vec![T::one(); sets];
    let mut total = T::one();
    for a in 1..sets {
        let mut inflow = T::zero();
        for i in bits(a) {
            inflow.add_product(&traffic[i], &weight[a ^ 1 << i]);
        }
        weight[a] = inflow / &slack[a];
        total += &weight[a];
    }
    let mut weighted_jobs = vec![T::zero(); sets];
    let class = |i: usize| {
        let mut jobs = T::zero();
        let mut active = T::zero();
        for a in (1..sets).filter(|a| a >> i & 1 == 1) {
            let others = a ^ 1 << i;
            let mut inflow = (weight[others].clone() + &weight[a]) * &traffic[i];
            for j in bits(others) {
                inflow.add_product(&traffic[j], &weighted_jobs[a ^ 1 << j]);
            }
            weighted_jobs[a] = inflow / &slack[a];
            jobs += &weighted_jobs[a];
            active += &weight[a];
        }
        (jobs / &total, active / &total)
    };
    let (jobs, active) = (0..traffic.len()).map(class).unzip();
    Means { empty: T::one() / &total, jobs, active }
}

/// Recursions (6) and (7) for K parts: O(K²·n₁⋯n_K) operations. Also gives π(a), the first
/// part's count varying fastest.
pub fn parts<T: Field>(
    counts: &[usize],
    traffic: &[T],
    rank: impl Fn(&[usize]) -> T,
) -> (Means<T>, Vec<T>) {
    let parts = counts.len();
    let strides: Vec<usize> =
        (0..=parts).map(|k| counts[..k].iter().map(|n| n + 1).product()).collect();
    let mut weight = vec![T::one(); strides[parts]];
    let mut weighted_jobs = vec![T::zero(); strides[parts] * parts];
    let mut total = T::one();
    let mut jobs = vec![T::zero(); parts];
    let mut active = vec![T::zero(); parts];
    let mut a = vec![0; parts];
    let mut joining = vec![T::zero(); parts];
    for at in 1..strides[parts] {
        for k in 0..parts {
            a[k] = if a[k] == counts[k] { 0 } else { a[k] + 1 };
            joining[k] = T::count(counts[k] - a[k] + 1) * &traffic[k];
            if a[k] > 0 {
                break;
            }
        }
        let busy = || (0..parts).filter(|&k| a[k] > 0);
        let mut slack = rank(&a);
        for k in busy() {
            slack = slack - &(T::count(a[k]) * &traffic[k]);
        }
        let mut inflow = T::zero();
        for k in busy() {
            inflow.add_product(&joining[k], &weight[at - strides[k]]);
        }
        weight[at] = inflow / &slack;
        total += &weight[at];
        for k in busy() {
            let present = T::count(a[k]) * &weight[at];
            let mut inflow = present.times(&traffic[k]);
            inflow.add_product(&joining[k], &weight[at - strides[k]]);
            for l in busy() {
                inflow.add_product(&joining[l], &weighted_jobs[(at - strides[l]) * parts + k]);
            }
            weighted_jobs[at * parts + k] = inflow / &slack;
            jobs[k] += &weighted_jobs[at * parts + k];
            active[k] += &present;
        }
    }
    let per_class = |sums: Vec<T>| {
        sums.into_iter().zip(counts).map(|(sum, &n)| sum / &total / &T::count(n)).collect()
    };
    let means =
        Means { empty: T::one() / &total, jobs: per_class(jobs), active: per_class(active) };
    (means, weight.into_iter().map(|weight| weight / &total).collect())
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
    pub fn new(
        states: &'a Occupancies,
        rank: impl Fn(&[usize]) -> T,
        progress: &Progress,
    ) -> Result<Self> {
        let ranks: Vec<T> = states.supports.iter().map(|classes| rank(classes)).collect();
        let mut balance = vec![T::one()];
        for x in 1..states.len() {
            progress.stop_if_cancelled()?;
            balance.push(balance_at(x, states, &ranks, &balance));
        }
        Ok(Self { states, balance, ranks })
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
                let mut inflow = T::zero();
                for &(_, y) in below {
                    inflow += &values[y];
                }
                values[x] += &(inflow / rank);
            }
        }
        values
    }
}
