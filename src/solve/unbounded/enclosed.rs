//! The mean of a function of the state of a quasi-birth-death process.
//!
//! In each phase, the values of the unbounded coordinate are divided into *pieces* on which the function
//! is one polynomial. So `if(n > 1000000, 1, 0)` has two pieces, and costs little more than `n` does.

use crate::error::Result;
use crate::limits::{Cost, Meter};
use crate::number::{Field, Positive, Rational, Real};
use crate::solve::drift::{
    Cell, Cells, Levels, Obstacle, OnBlock, Polynomial, Quantity, Step, Stop,
};
use crate::solve::qbd::Law;
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;

/// The most pieces of a function in one cell.
const PIECES: usize = 10_000;
/// A piece of at most this many levels is added up level by level. A longer one is a difference of two
/// infinite sums, which loses some digits.
const SHORT: i64 = 256;
/// The nominal nanoseconds of one term of a sum, and the bytes of one probability.
const TERM_NANOS: f64 = 2_000.0;
const ENTRY_BYTES: f64 = 400.0;

/// Some values of the unbounded coordinate, and a function there.
struct Piece {
    first: i64,
    last: Option<i64>,
    /// The function, of the distance from the first value.
    function: Polynomial<Rational>,
}

/// The law of a process, with the sums over its levels that have been needed so far.
pub struct Enclosed<'a> {
    cells: &'a Cells<'a, Rational>,
    levels: &'a Levels<Rational>,
    law: Law,
    /// The probability of each phase, by the height above level 1.
    at_height: FxHashMap<i64, Vec<Real>>,
    /// The binomial moments from each height on.
    from_height: FxHashMap<i64, Vec<Vec<Real>>>,
    meter: &'a Meter,
}

impl<'a> Enclosed<'a> {
    pub fn new(
        cells: &'a Cells<'a, Rational>,
        levels: &'a Levels<Rational>,
        law: Law,
        meter: &'a Meter,
    ) -> Self {
        let (at_height, from_height) = Default::default();
        Self { cells, levels, law, at_height, from_height, meter }
    }

    /// The pieces of a function in a cell, without those on which it is 0.
    fn pieces(&self, cell: &Cell<Rational>, quantity: Quantity) -> Step<Vec<Piece>> {
        let coordinate = self.levels.coordinate;
        let mut pieces = Vec::new();
        let mut waiting = vec![(cell.block.corner[coordinate], cell.block.widths[coordinate])];
        let mut splits = 0;
        while let Some((first, width)) = waiting.pop() {
            let mut block = cell.block.clone();
            block.corner[coordinate] = first;
            block.widths[coordinate] = width;
            let on_block = OnBlock { chain: self.cells.chain, block: &block, meter: self.meter };
            let length = match (quantity.on(cell, &on_block), width) {
                (Ok(function), _) => {
                    if !function.terms().is_empty() {
                        pieces.push(Piece { first, last: width.map(|it| first + it), function });
                    }
                    continue;
                }
                (Err(Stop::Split { by, .. }), _) if splits < PIECES => by,
                // Any function is a polynomial on a single value.
                (Err(Stop::Obstacle(_)), Some(width @ 1..)) if splits < PIECES => width / 2 + 1,
                (Err(Stop::Split { .. }), _) => return Err(Obstacle::TooManyCells(PIECES).into()),
                (Err(stop), _) => return Err(stop),
            };
            splits += 1;
            waiting.push((first + length, width.map(|width| width - length)));
            waiting.push((first, Some(length - 1)));
        }
        Ok(pieces)
    }

    /// Books one term of a sum, and the memory of what has been kept.
    fn charge(&self) -> Result<()> {
        let vectors = self.at_height.len() + 3 * self.from_height.len();
        let entries = vectors * self.levels.explored.process.phases();
        let cost = Cost { nanos: TERM_NANOS, bytes: ENTRY_BYTES * entries as f64 };
        self.meter.charge("summing over the levels", cost)
    }

    /// The function of a piece in a phase, at this height above level 1.
    fn value(&self, piece: &Piece, phase: usize, height: i64) -> Result<Rational> {
        self.charge()?;
        let at_level_1 = self.levels.first_state(phase)[self.levels.coordinate];
        piece.function.at(|_| at_level_1 + height * self.levels.width - piece.first, self.meter)
    }

    fn probability(&mut self, phase: usize, height: i64) -> Result<&Real> {
        let level = match self.at_height.entry(height) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => new.insert(self.law.level(height as u64, self.meter)?),
        };
        Ok(&level[phase])
    }

    /// The sum of the polynomial of a piece over one phase, from a height on and without end.
    fn sum_from(&mut self, piece: &Piece, phase: usize, height: i64) -> Result<Real> {
        let degree = piece.function.degree();
        let mut differences = Vec::new();
        for step in 0..=degree as i64 {
            differences.push(self.value(piece, phase, height + step)?);
        }
        let moments = self.from_height.entry(height).or_default();
        if moments.len() <= degree {
            *moments = self.law.moments(height as u64, degree, self.meter)?;
        }
        // By Newton's formula, the coefficient of binomial(k, j) is the j-th forward difference.
        let mut total = Real::zero();
        for moment in &moments[..=degree] {
            total.add_product(&Real::rational(&differences[0]), &moment[phase]);
            differences = differences.windows(2).map(|pair| &pair[1] - &pair[0]).collect();
        }
        Ok(total)
    }

    /// The sum of the function of a piece over the states of that piece that have one phase.
    fn sum_over(&mut self, piece: &Piece, phase: usize) -> Result<Real> {
        let at_level_1 = self.levels.first_state(phase)[self.levels.coordinate];
        let width = self.levels.width;
        // The height of the first state of the phase that is past a value.
        let past = |value: i64| (value - at_level_1).div_euclid(width) + 1;
        let first = past(piece.first - 1);
        let Some(end) = piece.last.map(past) else { return self.sum_from(piece, phase, first) };
        if end - first > SHORT {
            return Ok(self.sum_from(piece, phase, first)? - &self.sum_from(piece, phase, end)?);
        }
        let mut total = Real::zero();
        for height in first..end {
            let value = Real::Exact(self.value(piece, phase, height)?);
            total.add_product(&value, self.probability(phase, height)?);
        }
        Ok(total)
    }

    /// The stationary mean of a function.
    pub fn mean(&mut self, quantity: Quantity) -> Step<Real> {
        let Self { cells, levels, meter, .. } = *self;
        let mut total = Real::zero();
        for ((level, state), probability) in levels.explored.states.iter().zip(&self.law.boundary) {
            if *level == 0 && !probability.is_zero() {
                let cell = &cells.all[cells.place_of_a_state(state)?];
                let on_cell = OnBlock { chain: cells.chain, block: &cell.block, meter };
                let value = quantity.on(cell, &on_cell)?.constant_term();
                total.add_product(&Real::Exact(value), probability);
            }
        }

        let mut phases_of = vec![Vec::new(); cells.all.len()];
        for phase in (0..levels.explored.process.phases()).filter(|&it| self.law.occurs(it)) {
            phases_of[cells.place_of_a_state(levels.first_state(phase))?].push(phase);
        }
        for (cell, phases) in cells.all.iter().zip(phases_of).filter(|(_, it)| !it.is_empty()) {
            for piece in self.pieces(cell, quantity)? {
                for &phase in &phases {
                    total += &self.sum_over(&piece, phase)?;
                }
            }
        }
        Ok(total)
    }
}
