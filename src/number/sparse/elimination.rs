//! The elimination on a known pattern, a row at a time, in numbers of one or two words.

use super::pattern::Pattern;
use crate::error::Result;
use crate::limits::Progress;
use crate::number::linear::Flows;

/// The arithmetic of an elimination, which never subtracts.
pub trait Words {
    /// A number.
    type Value: Copy;
    /// A sum of products that is still being added up.
    type Sum: Copy;

    fn zero(&self) -> Self::Sum;
    fn add(&self, sum: &mut Self::Sum, term: Self::Value);
    fn add_product(&self, sum: &mut Self::Sum, a: Self::Value, b: Self::Value);
    fn finish(&self, sum: Self::Sum) -> Self::Value;
    fn times(&self, a: Self::Value, b: Self::Value) -> Self::Value;
    /// One over the sum of some terms, unless that is zero.
    fn inverse_of_sum(&self, terms: impl Iterator<Item = Self::Value>) -> Option<Self::Value>;
}

/// A factorisation. Its rows are by turn, and follow the lists of the pattern.
pub struct Elimination<'a, W: Words> {
    words: &'a W,
    pattern: &'a Pattern,
    /// The rate from a vertex to each earlier one when that was eliminated, over its pivot.
    shares: Vec<Vec<W::Value>>,
    /// The rate from a vertex to each later one, at its own turn.
    onward: Vec<Vec<W::Value>>,
    /// One over the total rate out of a vertex at its turn.
    inverses: Vec<W::Value>,
}

impl<'a, W: Words> Elimination<'a, W> {
    /// Eliminates every vertex. `None` if a pivot is zero, as it may be modulo a prime.
    pub fn new(
        words: &'a W,
        pattern: &'a Pattern,
        flows: &Flows<W::Value>,
        progress: &Progress,
    ) -> Result<Option<Self>> {
        let n = pattern.vertices.len();
        let mut done =
            Self { words, pattern, shares: Vec::new(), onward: Vec::new(), inverses: Vec::new() };
        let mut row = vec![words.zero(); n];
        let mut exits = Vec::with_capacity(n);
        progress.begin("elimination", n);
        for (i, &vertex) in pattern.vertices.iter().enumerate() {
            let mut exit = words.zero();
            words.add(&mut exit, flows.exit[vertex]);
            for &(target, rate) in &flows.moves[vertex] {
                words.add(&mut row[pattern.turns[target]], rate);
            }
            let mut shares = Vec::with_capacity(pattern.earlier[i].len());
            for k in pattern.earlier[i].iter().map(|&k| k as usize) {
                let rate = words.finish(std::mem::replace(&mut row[k], words.zero()));
                let share = words.times(rate, done.inverses[k]);
                for (&j, &onward) in pattern.later[k].iter().zip(&done.onward[k]) {
                    words.add_product(&mut row[j as usize], share, onward);
                }
                words.add_product(&mut exit, share, exits[k]);
                shares.push(share);
            }
            // What returns to the vertex itself does not matter.
            row[i] = words.zero();
            let take =
                |&j: &u32| words.finish(std::mem::replace(&mut row[j as usize], words.zero()));
            let onward: Vec<W::Value> = pattern.later[i].iter().map(take).collect();
            exits.push(words.finish(exit));
            let rates_out = onward.iter().copied().chain([exits[i]]);
            let Some(inverse) = words.inverse_of_sum(rates_out) else { return Ok(None) };
            done.inverses.push(inverse);
            done.shares.push(shares);
            done.onward.push(onward);
            progress.advance(1)?;
        }
        Ok(Some(done))
    }

    /// Solves xA = `input`. Both are by vertex.
    pub fn solve(&self, input: &[W::Value]) -> Vec<W::Value> {
        let Self { words, pattern, .. } = *self;
        let mut sums = vec![words.zero(); input.len()];
        for (k, &vertex) in pattern.vertices.iter().enumerate() {
            words.add(&mut sums[k], input[vertex]);
            let direct = words.times(words.finish(sums[k]), self.inverses[k]);
            for (&j, &onward) in pattern.later[k].iter().zip(&self.onward[k]) {
                words.add_product(&mut sums[j as usize], direct, onward);
            }
            sums[k] = words.zero();
            words.add(&mut sums[k], direct);
        }
        let mut solution = input.to_vec();
        for (i, &vertex) in pattern.vertices.iter().enumerate().rev() {
            solution[vertex] = words.finish(sums[i]);
            for (&k, &share) in pattern.earlier[i].iter().zip(&self.shares[i]) {
                words.add_product(&mut sums[k as usize], solution[vertex], share);
            }
        }
        solution
    }
}
