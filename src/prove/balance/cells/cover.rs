//! The loop that covers every point with closed cells.
//!
//! Its invariant is that each point lies in a cell that is closed, waiting or left open. So the
//! statement holds once no cell is waiting and none was left open.

use super::cell::Cell;
use super::flows::Closed;
use super::pass::Pass;
use super::properties::Property;
use super::setting::Setting;
use super::stop::{Obstacle, Step, Stop};
use crate::algebra::polyhedron::Affine;
use crate::algebra::powers::Powers;
use crate::chain::vector::{Walker, unexpanded};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::Meter;
use crate::model::vector::Balance;
use crate::verdict::Proof;
use rayon::prelude::*;
use std::collections::VecDeque;

/// The cells that are evaluated side by side. The result does not depend on the threads.
const BATCH: usize = 16;

/// Whoever watches the work, and advises on the cells that do not close.
///
/// A guide need not be trusted. It sees cells and cannot change them, and whatever it advises, the
/// invariant of the loop is kept.
pub trait Guide {
    /// Is told of a cell that was closed.
    fn closed(&mut self, cell: &Cell, how: &Closed);

    /// What to do with a cell that did not close.
    fn advise(&mut self, cell: &Cell) -> Result<Advice>;

    /// Whether to go on, now that `done` cells were evaluated and `waiting` more are known.
    fn may_go_on(&mut self, done: usize, waiting: usize) -> Result<bool>;
}

/// What a guide can ask for.
pub enum Advice {
    /// To split the cell by the sign of this form, and to try each part.
    Split(Affine),
    /// To try the plain evaluator, as the cell is a single point.
    Evaluate,
    /// To go on with the other cells, although there will be no proof.
    LeaveOpen,
    /// To stop at once.
    GiveUp,
}

/// Why the points were not covered.
pub enum Unfinished {
    /// This kept the first cell that stayed open from closing.
    Open(Obstacle),
    /// A limit was reached, or the guide failed.
    Failed(Error),
}

impl From<Error> for Unfinished {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// Closed cells that cover every point, for one balance. Only this file can make one.
pub struct Covering {
    balance: Balance,
    cells: usize,
}

/// The proof of some balances, from which alone their `holds` can be made.
pub struct BalanceProof {
    cells: usize,
}

impl BalanceProof {
    /// The proof of `balances`, if there is at least one, and each has its covering.
    pub fn of(balances: &[Balance], coverings: &[Covering]) -> Option<Self> {
        let covered = coverings.iter().map(|covering| &covering.balance);
        if balances.is_empty() || !covered.eq(balances) {
            return None;
        }
        Some(Self { cells: coverings.iter().map(|covering| covering.cells).sum() })
    }
}

impl Proof for BalanceProof {
    fn cases(&self) -> u64 {
        self.cells as u64
    }
}

/// Shows that the chain's measure satisfies a balance at every point of a setting.
pub fn cover_balance(
    setting: &Setting,
    balance: &Balance,
    guide: &mut dyn Guide,
    meter: &Meter,
) -> std::result::Result<Covering, Unfinished> {
    let Some(measure) = &setting.rules.measure else {
        return Err(Unfinished::Open(Obstacle::NoMeasure));
    };
    let goal = Goal {
        in_cell: &|pass| pass.balance(measure, balance),
        at_point: &|walker, vector| Ok(!walker.is_unbalanced(vector, balance)?),
    };
    let cells = cover(setting, &goal, guide, meter)?;
    Ok(Covering { balance: balance.clone(), cells })
}

/// Shows that a property holds at every point of a setting.
pub fn cover_property(
    setting: &Setting,
    property: Property,
    guide: &mut dyn Guide,
    meter: &Meter,
) -> std::result::Result<(), Unfinished> {
    let goal = Goal {
        in_cell: &|pass| property.in_cell(pass),
        at_point: &|walker, vector| property.at_point(walker, vector),
    };
    cover(setting, &goal, guide, meter)?;
    Ok(())
}

/// A statement, as the two tests that can close a cell.
struct Goal<'a> {
    /// The test in symbols.
    in_cell: &'a (dyn Fn(&mut Pass) -> Step<Closed> + Sync),
    /// The test by the plain evaluator at one vector.
    at_point: PlainTest<'a>,
}

type PlainTest<'a> = &'a (dyn Fn(&Walker<Powers>, &[i64]) -> Result<bool> + Sync);

/// Closes cells until they cover every point, and gives their number.
fn cover(
    setting: &Setting,
    goal: &Goal,
    guide: &mut dyn Guide,
    meter: &Meter,
) -> std::result::Result<usize, Unfinished> {
    let mut waiting = VecDeque::from([Cell::everything(setting)]);
    let mut first_obstacle = None;
    let mut done = 0;
    meter.progress.begin("cells", 0);
    while !waiting.is_empty() {
        let mut batch: Vec<Cell> = waiting.drain(..waiting.len().min(BATCH)).collect();
        let settle = |cell: &mut Cell| Pass::settle(setting, cell, goal.in_cell, meter);
        let results: Vec<Step<Closed>> = batch.par_iter_mut().map(settle).collect();
        for (mut cell, result) in batch.into_iter().zip(results) {
            // Whatever became of this cell, the parts that were split off it must be covered too.
            waiting.extend(cell.rest.drain(..));
            done += 1;
            let obstacle = match conclusion(setting, result)? {
                Ok(how) => {
                    guide.closed(&cell, &how);
                    continue;
                }
                Err(obstacle) => obstacle,
            };
            match guide.advise(&cell)? {
                // What fails as a function may still hold at each of a few points.
                Advice::Split(form) => waiting.extend(cell.split(&form)),
                Advice::Evaluate if holds_at_only_point(setting, goal, &cell, meter)? => {
                    guide.closed(&cell, &Closed::Evaluated);
                }
                Advice::Evaluate | Advice::LeaveOpen => {
                    first_obstacle = first_obstacle.or(Some(obstacle));
                }
                Advice::GiveUp => return Err(Unfinished::Open(obstacle)),
            }
        }
        if !guide.may_go_on(done, waiting.len())? {
            break;
        }
    }
    match first_obstacle {
        Some(obstacle) => Err(Unfinished::Open(obstacle)),
        None if !waiting.is_empty() => Err(Unfinished::Open(Obstacle::Abandoned)),
        None => Ok(done),
    }
}

/// What the evaluation in a cell comes to: how it is closed, or why it is not.
fn conclusion(
    setting: &Setting,
    result: Step<Closed>,
) -> Result<std::result::Result<Closed, Obstacle>> {
    Ok(match result {
        Ok(how) => Ok(how),
        Err(Stop::Empty) => Ok(Closed::Empty),
        // Where parameters vary, the statement is only about values at which all is defined. Where
        // they are fixed it is about those very values, so none can be left out.
        Err(Stop::Undefined(text)) if setting.is_fixed() => Err(Obstacle::Undefined(text)),
        Err(Stop::Undefined(_)) => Ok(Closed::Invalid),
        Err(Stop::Obstacle(obstacle)) => Err(obstacle),
        Err(Stop::Again) => Err(Obstacle::Abandoned),
        Err(Stop::Refused(error)) => return Err(error),
    })
}

/// Whether a cell is a single point, and the plain evaluator confirms the goal there. One
/// evaluation can speak for no larger cell.
fn holds_at_only_point(setting: &Setting, goal: &Goal, cell: &Cell, meter: &Meter) -> Result<bool> {
    let Some(vector) = cell.only_point(setting) else { return Ok(false) };
    let parameters = unexpanded(setting.own);
    let walker = Walker { rules: setting.rules, parameters: &parameters, arbitrary: None, meter };
    match (goal.at_point)(&walker, &vector) {
        Err(invalid) if invalid.kind() == ErrorKind::Input => Ok(false),
        result => result,
    }
}
