//! Neuts's drift condition, for phases that need not be irreducible.
//!
//! Far from the boundary the phase is a finite chain, which ends in one of its closed classes. Only a
//! class of which every phase is reached matters, since at a high level no move is ever held back.
//!
//! - If the level drifts down in each such class, it comes back from any height in a finite mean time,
//!   and its stationary law has a geometric tail.
//! - If it does not in some class, that class has a cycle that gains height, unless it is a *trap*: the
//!   level is then bounded within it. From the phase at the lowest point of that cycle, the chain can
//!   rise for ever without meeting the boundary. From there its mean time to come back is infinite.

use super::cells::Cells;
use super::polynomial::{multiply, whole};
use super::process::Levels;
use crate::chain::levels::Process;
use crate::error::Result;
use crate::limits::Meter;
use crate::number::graph::closed_classes;
use crate::number::linear::Flows;
use crate::number::{Exact, sum};
use itertools::Itertools;
use rustc_hash::FxHashMap;

/// The closed classes of phases of which every phase is reached.
pub fn reached_classes<T>(levels: &Levels<T>) -> Vec<Vec<usize>> {
    let process = &levels.explored.process;
    let edges_from = |phase| process.moves_from(phase).map(move |(_, target, _)| (phase, target));
    let mut classes = closed_classes(process.phases(), (0..process.phases()).flat_map(edges_from));
    classes.retain(|class| class.iter().all(|&phase| levels.reach.phases[phase]));
    classes
}

/// Whether every cycle in a closed class ends at the level at which it began.
pub fn is_a_trap<T>(process: &Process<T>, class: &[usize]) -> bool {
    let mut heights = FxHashMap::from_iter([(class[0], 0)]);
    let mut waiting = vec![(class[0], 0)];
    while let Some((phase, height)) = waiting.pop() {
        for (change, target, _) in process.moves_from(phase) {
            match heights.insert(target, height + change) {
                None => waiting.push((target, height + change)),
                Some(earlier) if earlier != height + change => return false,
                Some(_) => {}
            }
        }
    }
    true
}

/// A positive multiple of the mean rate at which the level falls in a closed class.
///
/// The phases of one cell have the same moves, so the class is solved with one state for each cell.
pub fn fall<T: Exact>(
    cells: &Cells<T>,
    levels: &Levels<T>,
    class: &[usize],
    meter: &Meter,
) -> Result<T> {
    let process = &levels.explored.process;
    let cell_of = |phase: usize| cells.place_of(levels.first_state(phase));
    let members = class.iter().copied().unique_by(|&phase| cell_of(phase)).collect_vec();
    let places: FxHashMap<_, usize> = members.iter().map(|&it| cell_of(it)).zip(0..).collect();

    let mut moves = Vec::new();
    let mut falls = Vec::new();
    for &phase in &members {
        let mut row = Vec::new();
        let mut fall = T::zero();
        let position = |phase| levels.first_state(phase)[levels.coordinate];
        for (change, target, rate) in process.moves_from(phase) {
            row.push((places[&cell_of(target)], rate.clone()));
            let rise = change * levels.width + position(target) - position(phase);
            fall += &multiply(rate, &whole(-rise), meter)?;
        }
        moves.push(row);
        falls.push(fall);
    }
    // This elimination divides only by sums of positive rates, so its result has a value everywhere.
    let weights = Flows { exit: vec![T::zero(); moves.len()], moves }.stationary_weights(meter)?;
    let terms = weights.iter().zip(&falls).map(|(weight, fall)| multiply(weight, fall, meter));
    Ok(sum(terms.collect::<Result<Vec<T>>>()?))
}
