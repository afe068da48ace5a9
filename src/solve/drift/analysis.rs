//! What sort of chain some cells make, and whether it is stable.

use super::cells::Cells;
use super::process::Levels;
use super::stop::{Obstacle, Step};
use super::{lyapunov, neuts};
use crate::limits::{CHAIN_CELLS, Meter, SYMBOLIC_CELLS};
use crate::model::VectorChain;
use crate::number::Exact;
use std::cmp::Ordering;

/// The sorts of chain.
pub enum Form<T> {
    /// It reaches finitely many states.
    Finite,
    /// It is a quasi-birth-death process.
    Levels(Box<Levels<T>>),
    /// One coordinate is large in some cells, and the rate of this transition grows with it.
    GrowingRate(usize),
    /// Several coordinates are.
    SeveralLarge,
}

/// What is known of the stability of a chain.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stability {
    /// It is stable, and its long-run law has finite moments of every order.
    Stable,
    /// It is not stable.
    Unstable,
    /// Neither was shown.
    Unknown(Obstacle),
}

/// A chain with its cells and its stability.
pub struct Analysis<'a, T> {
    /// Its cells.
    pub cells: Cells<'a, T>,
    /// Its sort.
    pub form: Form<T>,
    /// Its stability.
    pub stability: Stability,
    /// The rates of fall that made it stable by being positive. They suggest a condition for stability.
    pub falls: Vec<T>,
}

fn form_of<T: Exact>(cells: &Cells<T>, meter: &Meter) -> Step<Form<T>> {
    let coordinate = match cells.large()[..] {
        [] => return Ok(Form::Finite),
        [coordinate] => coordinate,
        _ => return Ok(Form::SeveralLarge),
    };
    let mut moves = cells.all.iter().flat_map(|cell| &cell.moves);
    if let Some(growing) = moves.find(|step| step.rate.degree() > 0) {
        return Ok(Form::GrowingRate(growing.transition));
    }
    let levels = Levels::of(cells, coordinate, meter)?;
    Ok(if levels.climbs() { Form::Levels(Box::new(levels)) } else { Form::Finite })
}

impl<'a, T: Exact> Analysis<'a, T> {
    /// Analyses a chain, in which the coordinates that its rules name are treated as unbounded.
    pub fn of(chain: &'a VectorChain<T>, meter: &Meter) -> Step<Self> {
        let most = if T::SYMBOLIC { SYMBOLIC_CELLS } else { CHAIN_CELLS };
        let cells = Cells::new(chain, most, meter)?;
        let form = form_of(&cells, meter)?;
        let mut stability = Stability::Stable;
        let mut falls = Vec::new();
        match &form {
            Form::Finite => {}
            Form::Levels(levels) => {
                for class in neuts::reached_classes(levels) {
                    if neuts::is_a_trap(&levels.explored.process, &class) {
                        stability = Stability::Unknown(Obstacle::Trap);
                        continue;
                    }
                    let fall = neuts::fall(&cells, levels, &class, meter)?;
                    if fall.branch(&T::zero()) != Ordering::Greater {
                        stability = Stability::Unstable;
                        break;
                    }
                    falls.push(fall);
                }
            }
            Form::GrowingRate(_) | Form::SeveralLarge => {
                let finding = lyapunov::examine(&cells, meter)?;
                stability = match finding.is_stable {
                    Some(true) => Stability::Stable,
                    Some(false) => Stability::Unstable,
                    None => Stability::Unknown(Obstacle::NoLyapunovFunction),
                };
                falls.push(finding.fall);
            }
        }
        Ok(Self { cells, form, stability, falls })
    }
}
