//! Tests of what the drift gave, by code that it has no part in. A failure shows a bug.

use crate::chain::vector::Walker;
use crate::error::{Error, Result};
use crate::limits::Meter;
use crate::number::{Field, Rational, Real};
use crate::solve::answer::Label;
use crate::solve::drift::{Cell, Cells};
use crate::words::failed_audit;

/// The most cells that are tested. They are spread evenly over all.
const CELLS: usize = 200;
/// How far from its corner a cell is tested, in each large coordinate in turn and in all at once.
const DISTANCES: [i64; 3] = [1, 2, 1_000_003];

fn failure(contradiction: String) -> Error {
    Error::limit(failed_audit(contradiction))
}

/// Compares a cell with the plain evaluator in the state that is this far from its corner.
fn at(cells: &Cells<Rational>, cell: &Cell<Rational>, offset: &[i64], meter: &Meter) -> Result<()> {
    let walker = Walker::new(cells.chain, meter);
    let state = cell.block.moved(offset).corner;
    let mut agrees = walker.contains(&state)?;
    for transition in 0..cells.chain.rules.transitions.len() {
        let own = cell.moves.iter().find(|step| step.transition == transition);
        let own =
            own.map(|step| step.rate.at(|coordinate| offset[coordinate], meter)).transpose()?;
        let plain = walker.step(&state, transition)?;
        agrees &= plain.as_ref().is_none_or(|(target, _)| cells.place_of(target).is_some());
        agrees &= own == plain.map(|(_, rate)| rate);
    }
    if agrees {
        return Ok(());
    }
    Err(failure(format!("its rates are not the chain's at {}", cells.chain.rules.written(&state))))
}

/// Fails unless the transitions of some states of the cells are those of the plain evaluator.
pub fn cells(cells: &Cells<Rational>, meter: &Meter) -> Result<()> {
    for cell in cells.all.iter().step_by(cells.all.len().div_ceil(CELLS)) {
        let none = vec![0; cell.block.corner.len()];
        at(cells, cell, &none, meter)?;
        for distance in DISTANCES {
            let mut in_all = none.clone();
            for coordinate in cell.large() {
                let mut in_one = none.clone();
                in_one[coordinate] = distance;
                in_all[coordinate] = distance;
                at(cells, cell, &in_one, meter)?;
                if in_all != in_one {
                    at(cells, cell, &in_all, meter)?;
                }
            }
        }
    }
    Ok(())
}

/// Fails if the drift equations of a chain that was proved stable have no solution.
pub fn consistency(are_consistent: bool) -> Result<()> {
    if are_consistent {
        return Ok(());
    }
    Err(failure("the drift equations of a stable chain have no solution".to_owned()))
}

/// Fails if an exact mean is outside the enclosure that the other method gave it.
pub fn exact_mean(label: &Label, mean: &Rational, enclosure: Option<&Real>) -> Result<()> {
    if enclosure.is_none_or(|enclosure| enclosure.overlaps(&Real::rational(mean))) {
        return Ok(());
    }
    Err(failure(format!("the two methods give `{label}` different values")))
}
