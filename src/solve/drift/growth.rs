//! Showing that a chain really reaches infinitely many states. The cells alone do not, as some of their
//! states may never be reached.

use super::cells::Cells;
use crate::error::Result;
use crate::limits::{Cost, Meter};
use crate::number::Exact;
use indexmap::IndexMap;
use std::collections::BinaryHeap;

/// The states that are visited, and the longest path that is tried.
const STATES: usize = 10_000;
const STEPS: usize = 64;
/// The nominal nanoseconds of one visit.
const VISIT_NANOS: usize = 5_000;

/// The states that were reached, each with the place of the one that it was reached from.
type Tree = IndexMap<Vec<i64>, Option<usize>>;

/// Whether some path that ends in a state can be repeated for ever, and gains something each time.
///
/// It can if no coordinate falls over the path, and each one that rises is large all along it. The path
/// then goes through the same cells again.
fn ends_a_pump<T: Exact>(cells: &Cells<T>, tree: &Tree, place: usize) -> bool {
    let states = tree.keys();
    let end = &states[place];
    let mut lowest = end.clone();
    let earlier = std::iter::successors(tree[place], |&place| tree[place]);
    for start in earlier.take(STEPS).map(|place| &states[place]) {
        for (lowest, value) in lowest.iter_mut().zip(start) {
            *lowest = (*lowest).min(*value);
        }
        let can_repeat = |coordinate: usize| {
            let is_large = cells.thresholds[coordinate].is_some_and(|it| lowest[coordinate] >= it);
            end[coordinate] == start[coordinate]
                || (end[coordinate] > start[coordinate] && is_large)
        };
        // The states of the tree are distinct, so something is gained.
        if (0..end.len()).all(can_repeat) {
            return true;
        }
    }
    false
}

/// Whether the chain is shown to be infinite. The states with the largest coordinates come first.
pub fn is_infinite<T: Exact>(cells: &Cells<T>, meter: &Meter) -> Result<bool> {
    let mut tree = Tree::from([(cells.chain.start.clone(), None)]);
    let mut waiting = BinaryHeap::from([(0, 0)]);
    while tree.len() < STATES
        && let Some((_, place)) = waiting.pop()
    {
        meter.charge("following the chain", Cost::counted(VISIT_NANOS, 0))?;
        if ends_a_pump(cells, &tree, place) {
            return Ok(true);
        }
        let state = tree.keys()[place].clone();
        let Some(cell) = cells.place_of(&state) else { return Ok(false) };
        for step in &cells.all[cell].moves {
            let change = cells.change(step);
            let target: Vec<i64> = state.iter().zip(change).map(|(x, by)| x + by).collect();
            if !tree.contains_key(&target) {
                let height: i64 = cells.chain.rules.unbounded.iter().map(|&it| target[it]).sum();
                waiting.push((height, tree.len()));
                tree.insert(target, Some(place));
            }
        }
    }
    Ok(false)
}
