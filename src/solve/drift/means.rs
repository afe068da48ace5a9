//! The means of a chain, from the drift equations of cells on which each is a polynomial.

use super::analysis::{Analysis, Form, Stability};
use super::cells::{Cell, Cells, Thresholds, unless_split};
use super::elimination::Pivots;
use super::equations::Equations;
use super::evaluate::OnBlock;
use super::polynomial::Polynomial;
use super::stop::{Obstacle, Step, Stop};
use crate::error::Result;
use crate::limits::Meter;
use crate::number::Exact;

/// A function of the state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    /// The function at this place among the chain's means.
    Mean(usize),
    /// The rate of the transition at this place.
    Rate(usize),
    /// The coordinate at this place.
    Coordinate(usize),
}

/// A stationary mean, or why it was not found.
pub type Mean<T> = std::result::Result<T, Obstacle>;

/// The work on the means of one chain.
pub struct Means<'a, T> {
    cells: &'a Cells<'a, T>,
    equations: Equations<T>,
    pivots: Pivots,
    /// Whether the chain is a quasi-birth-death process.
    is_of_levels: bool,
    /// The most cells for a function that needs higher thresholds than the rates do.
    most_cells: usize,
    /// Whether the equations of some such function had no solution.
    has_met_a_contradiction: bool,
    meter: &'a Meter,
}

impl Quantity {
    /// Its value on a block within a cell. A rate is in the variables of the whole cell.
    pub fn on<T: Exact>(self, cell: &Cell<T>, on_block: &OnBlock<T>) -> Step<Polynomial<T>> {
        match self {
            Self::Coordinate(coordinate) => Ok(on_block.block.coordinate(coordinate)),
            Self::Rate(transition) => {
                let step = cell.moves.iter().find(|step| step.transition == transition);
                Ok(step.map_or_else(|| Polynomial::new([]), |step| step.rate.clone()))
            }
            Self::Mean(place) => {
                let means = &on_block.chain.rules.means;
                on_block.value(&means[place], &["means", &means.keys()[place]])
            }
        }
    }
}

/// A function of the state on some cells.
enum OnCells<T> {
    /// It is this polynomial on each.
    Polynomials(Vec<Polynomial<T>>),
    /// It needs these higher thresholds.
    Needs(Thresholds),
}

fn on_cells<T: Exact>(cells: &Cells<T>, quantity: Quantity, meter: &Meter) -> Step<OnCells<T>> {
    let mut wanted = cells.thresholds.clone();
    let mut function = Vec::new();
    for cell in &cells.all {
        let value = quantity.on(cell, &OnBlock { chain: cells.chain, block: &cell.block, meter });
        function.extend(unless_split(value, &mut wanted, &cells.thresholds)?);
    }
    let is_whole = function.len() == cells.all.len();
    Ok(if is_whole { OnCells::Polynomials(function) } else { OnCells::Needs(wanted) })
}

impl<'a, T: Exact> Means<'a, T> {
    /// No means yet, of a chain that is not known to be unstable.
    pub fn new(analysis: &'a Analysis<'a, T>, most_cells: usize, meter: &'a Meter) -> Result<Self> {
        // The rates of the cells stay positive near any values, and the drift that makes the chain
        // stable stays negative. So the chain with these cells has means that are continuous there.
        let is_continuous = analysis.stability == Stability::Stable;
        let pivots = if is_continuous { Pivots::ByContinuity } else { Pivots::Tested };
        let cells = &analysis.cells;
        let is_of_levels = matches!(analysis.form, Form::Levels(_));
        let equations = Equations::new(cells, pivots, meter)?;
        Ok(Self {
            cells,
            equations,
            pivots,
            is_of_levels,
            most_cells,
            has_met_a_contradiction: false,
            meter,
        })
    }

    /// Whether the equations so far have a solution. If they have none, the chain has no stationary law
    /// with finite moments, and the means say nothing.
    pub fn are_consistent(&self) -> bool {
        self.equations.are_consistent && !self.has_met_a_contradiction
    }

    /// Whether the equations determine the probability of each cell.
    fn knows_every_cell(&mut self) -> Result<bool> {
        for place in 0..self.cells.all.len() {
            let mut indicator = vec![Polynomial::new([]); self.cells.all.len()];
            indicator[place] = Polynomial::constant(T::one());
            if self.equations.mean(self.cells, &indicator, self.meter)?.is_none() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn find(&mut self, quantity: Quantity) -> Step<Option<T>> {
        let meter = self.meter;
        let mut thresholds = match on_cells(self.cells, quantity, meter)? {
            OnCells::Polynomials(function) => {
                return Ok(self.equations.mean(self.cells, &function, meter)?);
            }
            OnCells::Needs(thresholds) => thresholds,
        };
        if self.is_of_levels && !self.knows_every_cell()? {
            // Each further level adds as many unknowns as equations, so it would only cost time.
            return Ok(None);
        }
        loop {
            let cells = Cells::with_at_least(self.cells.chain, thresholds, self.most_cells, meter)?;
            thresholds = match on_cells(&cells, quantity, meter)? {
                OnCells::Needs(thresholds) => thresholds,
                OnCells::Polynomials(function) => {
                    let mut equations = Equations::new(&cells, self.pivots, meter)?;
                    let mean = equations.mean(&cells, &function, meter)?;
                    self.has_met_a_contradiction |= !equations.are_consistent;
                    return Ok(mean);
                }
            };
        }
    }

    /// The mean of a function under every stationary law with finite moments.
    pub fn of(&mut self, quantity: Quantity) -> Result<Mean<T>> {
        let found = Stop::as_obstacle(self.find(quantity))?;
        Ok(found.and_then(|mean| mean.ok_or(Obstacle::NotDetermined)))
    }
}
