//! Sums and products of many terms.

use super::Positive;
use itertools::Itertools;

/// A running sum in a balanced tree: a term passes through O(log n) additions, which keeps
/// rounding errors small and the operands of exact additions short.
#[derive(Clone, Debug)]
pub struct PairwiseSum<T> {
    partial: Vec<T>,
    terms: u64,
}

impl<T> Default for PairwiseSum<T> {
    fn default() -> Self {
        Self { partial: Vec::new(), terms: 0 }
    }
}

impl<T: Positive> PairwiseSum<T> {
    /// Adds a term.
    pub fn push(&mut self, mut term: T) {
        let carries = self.terms.trailing_ones() as usize;
        for partial in self.partial.drain(self.partial.len() - carries..).rev() {
            term += &partial;
        }
        self.partial.push(term);
        self.terms += 1;
    }

    /// The sum of the terms.
    pub fn total(self) -> T {
        self.partial.into_iter().rev().reduce(|a, b| a + &b).unwrap_or_else(T::zero)
    }
}

/// The sum, in a balanced tree.
pub fn sum<T: Positive>(terms: impl IntoIterator<Item = T>) -> T {
    terms.into_iter().tree_reduce(|a, b| a + &b).unwrap_or_else(T::zero)
}

/// The product, in a balanced tree.
pub fn product<T: Positive>(factors: impl IntoIterator<Item = T>) -> T {
    factors.into_iter().tree_reduce(|a, b| a * &b).unwrap_or_else(T::one)
}

/// The scalar product.
pub fn dot<V: Positive>(a: &[V], b: &[V]) -> V {
    sum(a.iter().zip(b).filter(|(_, b)| !b.is_zero()).map(|(a, b)| a.times(b)))
}
