//! A chain with one large coordinate and constant rates, as a quasi-birth-death process.
//!
//! Level 0 has all the states below the threshold. Each later level has as many successive values of
//! the coordinate as its longest step, so that no move skips a level.

use super::cells::Cells;
use super::stop::{Obstacle, Step};
use crate::chain::levels::{Explored, Rule, State, explore};
use crate::chain::reach::Reach;
use crate::error::Result;
use crate::limits::{Meter, QBD_PHASES};
use crate::number::Exact;

/// The levels of a chain. The phase of a state above level 0 is the same state, moved to level 1.
pub struct Levels<T> {
    /// The coordinate.
    pub coordinate: usize,
    /// The number of its values in each level from level 1 on.
    pub width: i64,
    /// The process.
    pub explored: Explored<Vec<i64>, T>,
    /// What it reaches.
    pub reach: Reach,
}

/// The rule of the process.
struct Grouped<'a, T> {
    cells: &'a Cells<'a, T>,
    coordinate: usize,
    threshold: i64,
    width: i64,
}

impl<T: Exact> Rule<T> for Grouped<'_, T> {
    type Phase = Vec<i64>;

    fn start(&self) -> State<Vec<i64>> {
        (0, self.cells.chain.start.clone())
    }

    fn first_repeating_level(&self) -> usize {
        1
    }

    fn moves(&self, (level, phase): &State<Vec<i64>>) -> Result<Vec<(State<Vec<i64>>, T)>> {
        let mut state = phase.clone();
        state[self.coordinate] += self.width * level.saturating_sub(1) as i64;
        let cell = &self.cells.all[self.cells.place_of_a_state(&state)?];

        let mut moves = Vec::new();
        for step in &cell.moves {
            let change = self.cells.change(step);
            let mut target: Vec<i64> = state.iter().zip(change).map(|(x, by)| x + by).collect();
            let mut level = 0;
            let height = target[self.coordinate] - self.threshold;
            if height >= 0 {
                level = 1 + (height / self.width) as usize;
                target[self.coordinate] = self.threshold + height % self.width;
            }
            moves.push(((level, target), step.rate.constant_term()));
        }
        Ok(moves)
    }
}

impl<T: Exact> Levels<T> {
    /// The levels of cells in which only `coordinate` is ever large, and whose rates are constant.
    pub fn of(cells: &Cells<T>, coordinate: usize, meter: &Meter) -> Step<Self> {
        let mut width = 1;
        let mut threshold = 0;
        let mut large_cells = 0;
        for cell in &cells.all {
            for step in &cell.moves {
                width = width.max(cells.change(step)[coordinate].abs());
            }
            if cell.block.varies(coordinate) {
                threshold = cell.block.corner[coordinate];
                large_cells += 1;
            }
        }
        if large_cells * width > QBD_PHASES as i64 {
            return Err(Obstacle::TooManyPhases(QBD_PHASES).into());
        }
        let explored = explore(&Grouped { cells, coordinate, threshold, width })?;
        let reach = Reach::of(&explored.process, meter)?;
        Ok(Self { coordinate, width, explored, reach })
    }

    /// The state at level 1 that has a phase.
    pub fn first_state(&self, phase: usize) -> &[i64] {
        &self.explored.states[self.explored.process.first_level[phase]].1
    }

    /// Whether any state above level 1 is reached. If none is, the chain is finite.
    pub fn climbs(&self) -> bool {
        let mut phases = self.explored.process.up.iter().zip(&self.reach.phases);
        phases.any(|(moves_up, is_reached)| *is_reached && !moves_up.is_empty())
    }
}
