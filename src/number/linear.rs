//! Sparse linear solves for flows: traffic equations, absorption times and stationary laws.
//!
//! The elimination is that of Grassmann, Taksar and Heyman. A pivot is the sum of what leaves a
//! vertex, so nothing is subtracted and no pivoting is needed.

use super::{Positive, cost, sum};
use crate::error::Result;
use crate::limits::Meter;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Rates between vertices, and out of the system: the matrix A = diag(total out) − moves.
#[derive(Clone, Debug)]
pub struct Flows<T> {
    /// For each vertex, its targets with their rates. Repeats add up; loops do not matter.
    pub moves: Vec<Vec<(usize, T)>>,
    /// The rate at which each vertex leaves the system. Every vertex must lead to a positive one.
    pub exit: Vec<T>,
}

struct Pivot<T> {
    vertex: usize,
    total: T,
    outgoing: Vec<(usize, T)>,
    incoming: Vec<(usize, T)>,
}

/// A factorisation of [`Flows`].
pub struct Factored<T>(Vec<Pivot<T>>);

impl<T: Positive> Flows<T> {
    /// The pairs of vertices with a rate between them.
    pub fn edges(&self) -> impl Iterator<Item = (usize, usize)> {
        let rows = self.moves.iter().enumerate();
        rows.flat_map(|(i, row)| row.iter().filter(|m| !m.1.is_zero()).map(move |m| (i, m.0)))
    }

    /// Every rate, of a move or of an exit.
    pub fn rates(&self) -> impl Iterator<Item = &T> {
        self.moves.iter().flatten().map(|step| &step.1).chain(&self.exit)
    }

    /// The first vertex among `relevant` from which nothing leaves the system.
    pub fn trap(&self, relevant: impl Fn(usize) -> bool) -> Option<usize> {
        let n = self.exit.len();
        let exits = (0..n).filter(|&i| !self.exit[i].is_zero()).map(|i| (i, n));
        let closed = super::graph::closed_classes(n + 1, self.edges().chain(exits));
        closed.iter().map(|class| class[0]).find(|&i| i < n && relevant(i))
    }

    /// The same flows in another number type.
    pub fn map<U>(&self, convert: impl Fn(&T) -> U) -> Flows<U> {
        let row = |row: &Vec<(usize, T)>| row.iter().map(|(j, rate)| (*j, convert(rate))).collect();
        Flows {
            moves: self.moves.iter().map(row).collect(),
            exit: self.exit.iter().map(&convert).collect(),
        }
    }

    /// The flows among `kept`, numbered in that order. A move to another vertex becomes an exit.
    pub fn among(&self, kept: &[usize]) -> Self {
        let place: FxHashMap<usize, usize> = kept.iter().copied().zip(0..).collect();
        let (moves, exit) = (kept.iter())
            .map(|&i| {
                let mut row = Vec::new();
                let mut exit = self.exit[i].clone();
                for (j, rate) in &self.moves[i] {
                    match place.get(j) {
                        Some(&j) => row.push((j, rate.clone())),
                        None => exit += rate,
                    }
                }
                (row, exit)
            })
            .unzip();
        Self { moves, exit }
    }

    /// Eliminates the vertices, those that cause the least fill first.
    pub fn factor(&self, meter: &Meter) -> Result<Factored<T>> {
        let n = self.exit.len();
        let mut exit = self.exit.clone();
        let mut rows = vec![FxHashMap::<usize, T>::default(); n];
        let mut sources = vec![FxHashSet::<usize>::default(); n];
        for (i, row) in self.moves.iter().enumerate() {
            for (j, rate) in row.iter().filter(|(j, rate)| *j != i && !rate.is_zero()) {
                *rows[i].entry(*j).or_insert_with(T::zero) += rate;
                sources[*j].insert(i);
            }
        }
        let mut queue: BinaryHeap<_> =
            (0..n).map(|k| Reverse((rows[k].len() * sources[k].len(), k))).collect();
        let mut done = vec![false; n];
        let mut pivots = Vec::with_capacity(n);
        let mut entries = 0;
        meter.progress.begin("linear solve", n);
        while let Some(Reverse((fill, k))) = queue.pop() {
            if done[k] || fill != rows[k].len() * sources[k].len() {
                continue;
            }
            done[k] = true;
            let outgoing: Vec<_> = std::mem::take(&mut rows[k]).into_iter().collect();
            let total = sum(outgoing.iter().map(|(_, rate)| rate.clone())) + &exit[k];
            let cost = cost::elimination_step(&total, fill + outgoing.len() + 1, entries);
            meter.charge(format_args!("a linear system of {n} equations"), cost)?;
            let mut incoming = Vec::new();
            for i in std::mem::take(&mut sources[k]) {
                let Some(rate) = rows[i].remove(&k) else { continue };
                let share = rate.over(&total);
                let escape = share.times(&exit[k]);
                exit[i] += &escape;
                for (j, onward) in outgoing.iter().filter(|(j, _)| *j != i) {
                    let entry = rows[i].entry(*j).or_insert_with(|| {
                        sources[*j].insert(i);
                        entries += 1;
                        T::zero()
                    });
                    entry.add_product(&share, onward);
                }
                incoming.push((i, rate));
            }
            for (j, _) in &outgoing {
                sources[*j].remove(&k);
            }
            let touched = outgoing.iter().chain(&incoming);
            queue.extend(touched.map(|&(j, _)| Reverse((rows[j].len() * sources[j].len(), j))));
            pivots.push(Pivot { vertex: k, total, outgoing, incoming });
            meter.progress.advance(1)?;
        }
        Ok(Factored(pivots))
    }

    /// For a chain with no exits: the flows among the vertices other than `root`, and what it sends to
    /// each. Their solution is the stationary measure that gives `root` the weight 1.
    pub fn seen_from(&self, root: usize) -> (Self, Vec<T>) {
        let others: Vec<usize> = (0..self.exit.len()).filter(|&vertex| vertex != root).collect();
        let mut input = vec![T::zero(); others.len()];
        for (j, rate) in self.moves[root].iter().filter(|(j, _)| *j != root) {
            input[j - usize::from(*j > root)] += rate;
        }
        (self.among(&others), input)
    }
}

impl<T: Positive> Factored<T> {
    /// Solves xA = `input`: the flow through each vertex, or the time spent there.
    pub fn solve(&self, input: Vec<T>) -> Vec<T> {
        let mut x = input;
        for pivot in &self.0 {
            let share = x[pivot.vertex].over(&pivot.total);
            for (j, rate) in &pivot.outgoing {
                x[*j].add_product(&share, rate);
            }
        }
        for pivot in self.0.iter().rev() {
            let inflow = sum(pivot.incoming.iter().map(|(i, rate)| x[*i].times(rate)));
            x[pivot.vertex] = (inflow + &x[pivot.vertex]) / &pivot.total;
        }
        x
    }
}
