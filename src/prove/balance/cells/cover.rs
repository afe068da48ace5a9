//! Covering all states and values with cells, until a goal is met in each or fails at a point.

use super::cell::{Cell, Step, Stop};
use super::evaluate::Pass;
use super::setting::Setting;
use crate::error::{Error, Result};
use crate::limits::{CELLS, Cost, Meter, amount};
use crate::verdict::Proof;
use rayon::prelude::*;
use std::collections::VecDeque;

/// The cells that are evaluated side by side. The result does not depend on the threads.
const BATCH: usize = 16;
/// The cells after which the total is projected, and how far past a limit that must be to stop.
const SAMPLE: usize = 64;
const MARGIN: f64 = 8.0;
/// The most cells that are made by halving bounded ones, the work after which none is, and the widest that is halved.
const REFINED: usize = 5_000;
const REFINING_NANOS: f64 = 1e9;
const WIDEST: u64 = 1 << 12;
/// The cells that may stay open before the search for a counterexample is given up.
const OPEN: usize = 100;

/// What the plain evaluator made of a cell in which the goal was not met.
pub enum Finding<W> {
    /// The goal fails at this point.
    Fails(W),
    /// It tried at least one point of the cell, and the goal is met at each that it tried.
    HoldsAtItsPoints,
    /// Neither.
    Nothing,
}

/// Why a cell needs no more work.
pub enum Closed<T> {
    /// The goal is met there, in this way.
    Met(T),
    /// Something is undefined there, so its values are outside the claim.
    Undefined,
    /// It is a single point, at which the plain evaluator met the goal.
    Cleared,
}

/// Cells that cover every state and every value, in each of which a goal is met.
pub struct Covering {
    cells: u64,
}

impl Covering {
    /// The cells of two goals together.
    pub fn and(self, other: Self) -> Self {
        Self { cells: self.cells + other.cells }
    }
}

impl Proof for Covering {
    fn cases(&self) -> u64 {
        self.cells
    }
}

/// The end of an exploration.
pub enum Outcome<W> {
    /// The goal is met everywhere.
    Met(Covering),
    /// It fails at this point.
    Fails(W),
    /// Neither is known, for this reason.
    Open(String),
}

/// Refuses a proof that has too many cells, or whose first cells show that it will.
fn within_limits(found: usize, done: usize, covered: f64, nanos: f64, meter: &Meter) -> Result<()> {
    let is_projected = done >= SAMPLE && covered > 0.0;
    if found > CELLS || is_projected && done as f64 / covered > MARGIN * CELLS as f64 {
        return Err(Error::limit(format!("the proof needs more than {} cells", amount(CELLS as f64)))
            .with_help("each `min`, `max` and condition splits the states; an arbitrary function in its place splits nothing"));
    }
    meter
        .foresee("the proof", Cost::time(if is_projected { nanos / covered / MARGIN } else { 0.0 }))
}

/// A cell's share of the first cell, if each split were even. It serves only to give up early.
fn share(cell: &Cell) -> f64 {
    0.5f64.powi(cell.splits[0]) / 3f64.powi(cell.splits[1])
}

/// Tries `goal` in every cell, and hands those in which it is not met to `examine`.
pub fn explore<W>(
    setting: &Setting,
    goal: impl Fn(&mut Pass) -> Step<()> + Sync,
    examine: impl FnMut(&Cell) -> Result<Finding<W>>,
    meter: &Meter,
) -> Result<Outcome<W>> {
    explore_and_tell(setting, goal, examine, |_, _| {}, meter)
}

/// The same, and tells `closed` of every cell that needs no more work.
pub fn explore_and_tell<T: Send, W>(
    setting: &Setting,
    goal: impl Fn(&mut Pass) -> Step<T> + Sync,
    mut examine: impl FnMut(&Cell) -> Result<Finding<W>>,
    mut closed: impl FnMut(&Cell, Closed<T>),
    meter: &Meter,
) -> Result<Outcome<W>> {
    let mut waiting = VecDeque::from([Cell::new(setting)]);
    let (mut done, mut refined, mut covered, mut nanos, mut reasons) = (0, 0, 0.0, 0.0, Vec::new());
    meter.progress.begin("cells", 0);
    while !waiting.is_empty() && reasons.len() < OPEN {
        let (mut batch, before): (Vec<Cell>, _) =
            (waiting.drain(..waiting.len().min(BATCH)).collect(), meter.total());
        let results: Vec<Step<T>> =
            batch.par_iter_mut().map(|cell| Pass::settle(setting, cell, &goal, meter)).collect();
        nanos += meter.total() - before;
        for (mut cell, result) in batch.into_iter().zip(results) {
            waiting.extend(std::mem::take(&mut cell.rest));
            (done, covered) = (done + 1, covered + share(&cell));
            let reason = match result {
                Ok(shown) => {
                    closed(&cell, Closed::Met(shown));
                    continue;
                }
                // Values at which something is undefined are outside the claim.
                Err(Stop::Undefined(_)) if !setting.is_fixed() => {
                    closed(&cell, Closed::Undefined);
                    continue;
                }
                Err(Stop::Empty) => continue,
                Err(Stop::Limit(error)) => return Err(error),
                Err(Stop::Undefined(text)) => format!("`{text}` may be undefined"),
                Err(Stop::Obstacle(reason)) => reason,
                Err(Stop::Again) => "a cell did not settle".to_owned(),
            };
            match examine(&cell)? {
                Finding::Fails(witness) => return Ok(Outcome::Fails(witness)),
                // One evaluation speaks for a cell only if the cell is that one point.
                Finding::HoldsAtItsPoints if cell.is_one_state(setting) && setting.is_numeric() => {
                    closed(&cell, Closed::Cleared);
                }
                // What fails as a function may still hold at each of a few points.
                Finding::HoldsAtItsPoints | Finding::Nothing => {
                    let may_refine = refined < REFINED && nanos < REFINING_NANOS;
                    match may_refine.then(|| cell.halves(WIDEST)).flatten() {
                        Some(halves) => {
                            refined += halves.len();
                            waiting.extend(halves);
                        }
                        None => reasons.push(reason),
                    }
                }
            }
        }
        within_limits(done + waiting.len(), done, covered, nanos, meter)?;
    }
    Ok(match reasons.into_iter().next() {
        Some(reason) => Outcome::Open(reason),
        None => Outcome::Met(Covering { cells: done as u64 }),
    })
}
