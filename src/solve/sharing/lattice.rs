//! All the means of balanced fairness from one forward and one backward pass.
//!
//! With slack s(a), the forward pass is recursion (6) and the backward pass is its adjoint:
//!
//! - s(a) w(a) = Σₖ (nₖ − aₖ + 1) ϱₖ w(a − eₖ), and G = Σ w(a);
//! - s(a) v(a) = 1 + Σₖ (nₖ − aₖ) ϱₖ v(a + eₖ);
//! - G Lₖ = Σ aₖ w(a) (1 + ϱₖ v(a)).
//!
//! That is O(K) operations for each a. v overwrites w, so one number is stored for each a. With
//! one class in every part, this is the subset recursion.

use crate::error::Result;
use crate::limits::Progress;
use crate::number::{PairwiseSum, Positive};
use crate::solve::answer::Means;

/// The vectors from zero to `counts`, stored as lines along the longest axis.
pub struct Lattice {
    counts: Vec<usize>,
    strides: Vec<usize>,
    len: usize,
    /// The part whose count varies along a line.
    pub axis: usize,
}

/// The sums of the two passes, all scaled by the `unit` that they started from.
pub struct Sums<V> {
    /// w(0).
    pub unit: V,
    /// G.
    pub total: V,
    /// Σ aₖ w(a).
    pub active: Vec<V>,
    /// ϱₖ Σ aₖ w(a) v(a), which carries the unit twice.
    pub excess: Vec<V>,
}

impl<V: Positive> Sums<V> {
    /// The means, each formed by `ratio` from a numerator and a denominator.
    pub fn means<U>(&self, counts: &[usize], ratio: impl Fn(&V, &V) -> U) -> Means<U> {
        let part = |k: usize| {
            let total = V::count(counts[k]) * &self.total;
            let jobs = self.active[k].times(&self.unit) + &self.excess[k];
            (ratio(&jobs, &total.times(&self.unit)), ratio(&self.active[k], &total))
        };
        let (jobs, active) = (0..counts.len()).map(part).unzip();
        Means { empty: ratio(&self.unit, &self.total), jobs, active }
    }
}

impl Lattice {
    /// The lattice of these counts. Its size must have been checked against the limits.
    pub fn new(counts: &[usize]) -> Self {
        let axis = (0..counts.len()).max_by_key(|&k| counts[k]).unwrap_or(0);
        let mut strides = vec![1; counts.len()];
        let mut len = counts[axis] + 1;
        for k in (0..counts.len()).filter(|&k| k != axis) {
            strides[k] = len;
            len *= counts[k] + 1;
        }
        Self { counts: counts.to_vec(), strides, len, axis }
    }

    /// The number of vectors.
    pub fn states(&self) -> usize {
        self.len
    }

    /// The vector stored at `index`.
    pub fn vector(&self, index: usize) -> Vec<usize> {
        self.strides.iter().zip(&self.counts).map(|(stride, n)| index / stride % (n + 1)).collect()
    }

    /// Where `a` is stored.
    pub fn index(&self, a: &[usize]) -> usize {
        a.iter().zip(&self.strides).map(|(a, stride)| a * stride).sum()
    }

    /// The vectors of the line that starts at `a`.
    pub fn along(&self, a: &[usize]) -> impl Iterator<Item = Vec<usize>> {
        (0..=self.counts[self.axis]).map(move |j| {
            let mut a = a.to_vec();
            a[self.axis] = j;
            a
        })
    }

    /// Runs both passes. `slacks` gives the slacks of the line that starts at a vector.
    pub fn sums<V: Positive>(
        &self,
        traffic: &[V],
        unit: V,
        slacks: impl Fn(&[usize]) -> Result<Vec<V>>,
        progress: &Progress,
    ) -> Result<Sums<V>> {
        let Self { counts, strides, len, axis } = self;
        let n = counts[*axis];
        let parts = counts.len();
        let others = || (0..parts).filter(|k| k != axis);
        // The rate at which a class of part k becomes active, when j of them already are.
        let joining: Vec<Vec<V>> = (0..parts)
            .map(|k| (0..counts[k]).map(|j| V::count(counts[k] - j) * &traffic[k]).collect())
            .collect();
        progress.begin("recursion", 2 * len);

        let mut values = Vec::with_capacity(*len);
        values.push(unit.clone());
        for start in (0..*len).step_by(n + 1) {
            let a = self.vector(start);
            for (j, slack) in slacks(&a)?.iter().enumerate().skip(usize::from(start == 0)) {
                progress.stop_if_cancelled()?;
                let mut inflow = V::zero();
                for k in others().filter(|&k| a[k] > 0) {
                    inflow.add_product(&joining[k][a[k] - 1], &values[start + j - strides[k]]);
                }
                if j > 0 {
                    inflow.add_product(&joining[*axis][j - 1], &values[start + j - 1]);
                }
                values.push(inflow / slack);
            }
            progress.advance(n + 1)?;
        }

        let mut total = PairwiseSum::default();
        let mut marginals = vec![[PairwiseSum::default(), PairwiseSum::default()]; parts];
        for start in (0..*len).step_by(n + 1).rev() {
            let a = self.vector(start);
            let mut line = [V::zero(), V::zero()];
            let mut weighted = [V::zero(), V::zero()];
            for (j, slack) in slacks(&a)?.iter().enumerate().skip(usize::from(start == 0)).rev() {
                progress.stop_if_cancelled()?;
                let mut outflow = unit.clone();
                for k in others().filter(|&k| a[k] < counts[k]) {
                    outflow.add_product(&joining[k][a[k]], &values[start + j + strides[k]]);
                }
                if j < n {
                    outflow.add_product(&joining[*axis][j], &values[start + j + 1]);
                }
                let weight = std::mem::replace(&mut values[start + j], outflow / slack);
                line[1].add_product(&weight, &values[start + j]);
                line[0] += &weight;
                // The term at j is in j of these partial sums.
                if j > 0 {
                    for (sum, partial) in weighted.iter_mut().zip(&line) {
                        *sum += partial;
                    }
                }
            }
            for (side, weighted) in weighted.into_iter().enumerate() {
                marginals[*axis][side].push(weighted);
                for k in others().filter(|&k| a[k] > 0) {
                    marginals[k][side].push(V::count(a[k]) * &line[side]);
                }
            }
            let [weight, _] = line;
            total.push(weight);
            progress.advance(n + 1)?;
        }
        let (active, excess) = (marginals.into_iter().zip(traffic))
            .map(|([active, excess], traffic)| (active.total(), excess.total() * traffic))
            .unzip();
        Ok(Sums { total: total.total() + &unit, unit, active, excess })
    }
}
