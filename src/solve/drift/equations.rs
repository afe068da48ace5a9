//! The drift equations of some cells.
//!
//! A *test function* is a monomial in the coordinates that vary in one part of the states, and is 0
//! outside that part. A move from a cell leads to one part, so the drift of a test function is a
//! polynomial on each cell. That its mean is 0 is then a linear equation in the moments of the cells.

use super::block::Block;
use super::cells::{Cells, Parts};
use super::elimination::{Echelon, Linear, Pivots};
use super::polynomial::{Monomial, Polynomial, whole};
use crate::error::Result;
use crate::limits::Meter;
use crate::number::Exact;
use itertools::Itertools;
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// The test functions go this many degrees beyond that of a function whose mean is wanted.
const FURTHER_DEGREES: usize = 2;

/// The mean of the function that is a monomial on one cell, and 0 elsewhere.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Moment {
    /// The highest moments are eliminated first, as no other equation has them.
    degree: Reverse<usize>,
    cell: Reverse<usize>,
    monomial: Monomial,
}

/// A test function: the corner of its part, and its monomial in the distances from that corner.
type TestFunction = (Vec<i64>, Monomial);

/// Adds the mean of the function that is a polynomial on one cell, and 0 elsewhere.
fn add_mean<T: Exact>(
    total: &mut Linear<Moment, T>,
    cell: usize,
    polynomial: &Polynomial<T>,
    meter: &Meter,
) -> Result<()> {
    for (monomial, coefficient) in polynomial.terms() {
        let degree = Reverse(monomial.len());
        let moment = Moment { degree, cell: Reverse(cell), monomial: monomial.clone() };
        total.add(moment, coefficient.clone(), meter)?;
    }
    Ok(())
}

/// The test functions of some degree that are not 0 on a block, with their values there. The block
/// lies within one part.
fn test_functions<T: Exact>(
    parts: &Parts,
    block: &Block,
    degree: usize,
    meter: &Meter,
) -> Result<Vec<(TestFunction, Polynomial<T>)>> {
    let corner = parts.corner_of(&block.corner);
    let from_the_corner = block.moved(&corner.iter().map(|value| -value).collect_vec());
    let mut functions = Vec::new();
    for monomial in parts.varying(&corner).into_iter().combinations_with_replacement(degree) {
        let function = Polynomial::new([(monomial.clone(), T::one())]);
        let value = function.composed(|variable| from_the_corner.coordinate(variable), meter)?;
        functions.push(((corner.clone(), monomial), value));
    }
    Ok(functions)
}

/// The equations of the test functions up to some degree.
pub struct Equations<T> {
    echelon: Echelon<Moment, T>,
    /// The least degree whose equations have not been added.
    next_degree: usize,
    /// Whether they have a solution. If not, the chain has no stationary law with finite moments.
    pub are_consistent: bool,
}

impl<T: Exact> Equations<T> {
    /// The equation that the probabilities of the cells add up to 1.
    pub fn new(cells: &Cells<T>, pivots: Pivots, meter: &Meter) -> Result<Self> {
        let mut total = Linear::constant(whole(-1));
        for cell in 0..cells.all.len() {
            add_mean(&mut total, cell, &Polynomial::constant(T::one()), meter)?;
        }
        let mut echelon = Echelon::new(pivots);
        let are_consistent = echelon.add(total, meter)?;
        Ok(Self { echelon, next_degree: 0, are_consistent })
    }

    fn add_next_degree(&mut self, cells: &Cells<T>, meter: &Meter) -> Result<()> {
        let parts = cells.parts();
        let degree = self.next_degree;
        let mut drifts: BTreeMap<TestFunction, Linear<Moment, T>> = BTreeMap::new();
        for (place, cell) in cells.all.iter().enumerate() {
            let before = test_functions::<T>(&parts, &cell.block, degree, meter)?;
            for step in &cell.moves {
                let target = cell.block.moved(cells.change(step));
                let gains = test_functions(&parts, &target, degree, meter)?;
                let losses = before.iter().cloned().map(|(test, value)| (test, value.negated()));
                for (test, change) in gains.into_iter().chain(losses) {
                    let drift = drifts.entry(test).or_insert_with(|| Linear::constant(T::zero()));
                    add_mean(drift, place, &change.times(&step.rate, meter)?, meter)?;
                }
            }
        }
        for drift in drifts.into_values() {
            self.are_consistent &= self.echelon.add(drift, meter)?;
        }
        self.next_degree += 1;
        Ok(())
    }

    /// The mean of a function that is a polynomial on each cell, if the equations determine it.
    pub fn mean(
        &mut self,
        cells: &Cells<T>,
        function: &[Polynomial<T>],
        meter: &Meter,
    ) -> Result<Option<T>> {
        let mut mean = Linear::constant(T::zero());
        for (cell, polynomial) in function.iter().enumerate() {
            add_mean(&mut mean, cell, polynomial, meter)?;
        }
        let degree = function.iter().map(Polynomial::degree).max().unwrap_or(0);
        loop {
            let value = self.echelon.value(mean.clone(), meter)?;
            if value.is_some() || self.next_degree > degree + FURTHER_DEGREES {
                return Ok(value);
            }
            self.add_next_degree(cells, meter)?;
        }
    }
}
