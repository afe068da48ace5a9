//! The recursion itself, in any number type. Nothing is subtracted once the slacks are known.

use super::rows::{has, ones};
use super::sets::{EMPTY, Sets, WHOLE};
use crate::error::Result;
use crate::limits::Progress;
use crate::number::{PairwiseSum, Positive};

/// The constant G of every connected set.
pub struct Recursion<'a, V> {
    /// The sets.
    pub sets: &'a Sets,
    rates: Vec<V>,
    /// ρᵢ, by class.
    pub traffic: Vec<V>,
    /// slack(K), by set.
    pub slacks: Vec<V>,
    /// G(K), by set.
    pub constants: Vec<V>,
    progress: &'a Progress,
}

impl<'a, V: Positive> Recursion<'a, V> {
    /// slack(K) G(K) = Σₛ μₛ Π G(C), over the components C of K without s.
    pub fn new(
        sets: &'a Sets,
        rates: Vec<V>,
        traffic: Vec<V>,
        slacks: Vec<V>,
        progress: &'a Progress,
    ) -> Result<Self> {
        let mut constants = vec![V::one(); sets.count()];
        for &set in &sets.order {
            progress.stop_if_cancelled()?;
            let mut total = V::zero();
            for (server, components) in sets.terms(set) {
                let mut term = rates[server].clone();
                for component in components {
                    term = term * &constants[component.set()];
                }
                total += &term;
            }
            constants[set] = total / &slacks[set];
        }
        Ok(Self { sets, rates, traffic, slacks, constants, progress })
    }

    /// Calls `visit` with each component of each term of a set, and the rest of that term.
    #[inline]
    pub fn each_edge(&self, set: usize, mut visit: impl FnMut(usize, &V)) {
        let mut after = Vec::new();
        for (server, components) in self.sets.terms(set) {
            if let [only] = components {
                visit(only.set(), &self.rates[server]);
                continue;
            }
            after.push(self.rates[server].clone());
            for component in components[1..].iter().rev() {
                after.push(after[after.len() - 1].times(&self.constants[component.set()]));
            }
            let mut before = V::one();
            for (component, after) in components.iter().zip(after.drain(..).rev()) {
                visit(component.set(), &after.times(&before));
                before = before * &self.constants[component.set()];
            }
        }
    }

    /// The probability of no job.
    pub fn empty(&self) -> V {
        V::one() / &self.constants[WHOLE]
    }

    /// Lᵢ = ρᵢ Σ share(K) / slack(K), over the sets K that hold class i. A set's share is G(K) times the
    /// derivative of the whole constant by it, over that constant.
    pub fn jobs(&self, counted: &dyn Fn(usize) -> bool) -> Result<Vec<V>> {
        let counted: Vec<bool> = (0..self.traffic.len()).map(counted).collect();
        if !counted.contains(&true) {
            return Ok(vec![V::zero(); counted.len()]);
        }
        let mut derivatives = vec![V::zero(); self.sets.count()];
        derivatives[WHOLE] = self.empty();
        let mut sums = vec![PairwiseSum::default(); self.traffic.len()];
        for block in self.sets.order.rchunks(256) {
            let mut own = vec![V::zero(); self.traffic.len()];
            for &set in block.iter().rev() {
                self.progress.stop_if_cancelled()?;
                let onward = derivatives[set].over(&self.slacks[set]);
                self.each_edge(set, |component, rest| {
                    if component != EMPTY {
                        derivatives[component].add_product(&onward, rest);
                    }
                });
                let term = onward * &self.constants[set];
                for class in ones(self.sets.classes(set)).filter(|&class| counted[class]) {
                    own[class] += &term;
                }
            }
            for (sum, own) in sums.iter_mut().zip(own) {
                sum.push(own);
            }
        }
        Ok(sums
            .into_iter()
            .zip(&self.traffic)
            .map(|(sum, traffic)| sum.total() * traffic)
            .collect())
    }

    /// The probability that a class has a job: what the constant loses without it, over the constant.
    pub fn active(&self, class: usize) -> Result<V> {
        let mut lost = vec![V::zero(); self.sets.count()];
        let traffic = &self.traffic[class];
        for &set in self.sets.order.iter().filter(|&&set| has(self.sets.classes(set), class)) {
            self.progress.stop_if_cancelled()?;
            let mut total = traffic.times(&self.constants[set]);
            self.each_edge(set, |component, rest| {
                if !lost[component].is_zero() {
                    total.add_product(rest, &lost[component]);
                }
            });
            lost[set] = total / &(self.slacks[set].clone() + traffic);
        }
        Ok(lost[WHOLE].over(&self.constants[WHOLE]))
    }
}
