//! Exactly which states a quasi-birth-death process reaches from its start.
//!
//! An *excursion* leaves a repeating level upwards and ends when it first comes back. Which phases it
//! can end in is the same at every such level, and is found as a least fixed point: an excursion is a
//! move up, then moves within that level and shorter excursions, and then a move down.

use super::levels::{Block, Process};
use crate::error::Result;
use crate::limits::{Cost, Meter};
use crate::number::graph::reachable;
use fixedbitset::FixedBitSet;

/// For each phase, a set of phases.
type Relation = Vec<FixedBitSet>;

/// What a process can reach.
pub struct Reach {
    /// For each phase, those in which an excursion from it can end.
    returns: Relation,
    /// For each phase, those that an excursion from it can visit at the next level.
    climbs: Relation,
    /// Whether each state of the boundary is reached.
    pub boundary: Vec<bool>,
    /// Whether each phase is reached at some repeating level.
    pub phases: Vec<bool>,
}

/// The pairs of phases that a move of `block`, followed by `relation`, joins.
fn after_a_move<T>(block: &Block<T>, relation: &Relation) -> Relation {
    let mut joined = vec![FixedBitSet::with_capacity(block.len()); block.len()];
    for (targets, moves) in joined.iter_mut().zip(block) {
        for (next, _) in moves {
            targets.union_with(&relation[*next]);
        }
    }
    joined
}

/// The pairs that `relation`, followed by a move of `block`, joins.
fn before_a_move<T>(relation: &Relation, block: &Block<T>) -> Relation {
    let mut joined = vec![FixedBitSet::with_capacity(block.len()); block.len()];
    for (targets, middles) in joined.iter_mut().zip(relation) {
        for middle in middles.ones() {
            targets.extend(block[middle].iter().map(|(next, _)| *next));
        }
    }
    joined
}

/// Makes a relation transitive, by Warshall's algorithm.
fn close(relation: &mut Relation) {
    for middle in 0..relation.len() {
        let onward = relation[middle].clone();
        for targets in relation.iter_mut().filter(|targets| targets.contains(middle)) {
            targets.union_with(&onward);
        }
    }
}

fn pairs(relation: &Relation) -> impl Iterator<Item = (usize, usize)> {
    relation.iter().enumerate().flat_map(|(from, targets)| targets.ones().map(move |to| (from, to)))
}

impl Reach {
    /// Finds what a process reaches.
    pub fn of<T>(process: &Process<T>, meter: &Meter) -> Result<Self> {
        let count = process.phases();
        let moves_down: usize = process.down.iter().map(Vec::len).sum();
        let round =
            Cost::counted(count * (count * (4 + count / 128) + 4 * moves_down), count * count);
        meter.foresee("finding the phases that are reached", round)?;

        // The phases that can follow each one at the same level, with no visit to a lower level.
        let mut stays = vec![FixedBitSet::with_capacity(count); count];
        for (phase, targets) in stays.iter_mut().enumerate() {
            targets.insert(phase);
            targets.extend(process.local[phase].iter().map(|(next, _)| *next));
        }
        let (climbs, returns) = loop {
            meter.charge("finding the phases that are reached", round)?;
            close(&mut stays);
            let climbs = after_a_move(&process.up, &stays);
            let returns = before_a_move(&climbs, &process.down);
            if returns.iter().zip(&stays).all(|(ends, known)| ends.is_subset(known)) {
                break (climbs, returns);
            }
            for (known, ends) in stays.iter_mut().zip(&returns) {
                known.union_with(ends);
            }
        };

        let mut reach = Self { returns, climbs, boundary: Vec::new(), phases: Vec::new() };
        reach.boundary = reachable(process.boundary.len(), reach.edges(process), [0]);
        reach.phases = reach.phases_above(process, &reach.boundary);
        Ok(reach)
    }

    /// The pairs of phases between which there is an excursion.
    pub fn excursions(&self) -> impl Iterator<Item = (usize, usize)> {
        pairs(&self.returns)
    }

    /// The pairs of states of the boundary that a move or an excursion joins.
    pub fn edges<'a, T>(&'a self, process: &'a Process<T>) -> impl Iterator<Item = (usize, usize)> {
        let rows = process.boundary.iter().enumerate();
        let moves = rows.flat_map(|(from, row)| row.iter().map(move |(to, _)| (from, *to)));
        let state = |phase: usize| process.first_level[phase];
        moves.chain(self.excursions().map(move |(from, to)| (state(from), state(to))))
    }

    /// Whether each phase is that of one of some states of the boundary, or is visited by an excursion
    /// from one. A path to a level has a last visit to each level below it, so `climbs` gives them all.
    pub fn phases_above<T>(&self, process: &Process<T>, is_chosen: &[bool]) -> Vec<bool> {
        let starts = (0..process.phases()).filter(|&phase| is_chosen[process.first_level[phase]]);
        reachable(process.phases(), pairs(&self.climbs), starts)
    }
}
