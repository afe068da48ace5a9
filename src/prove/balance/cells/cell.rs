//! A cell: a set of points at which every condition met so far has one answer.
//!
//! Asking a cell a question that it does not settle splits it. The cell goes on as one part, and the
//! others are set aside, so the parts always cover what the cell covered. This file has the questions
//! that are linear in the whole variables, and `signs` has the others.

use super::atoms::Atoms;
use super::setting::{Poly, Setting};
use super::stop::{Step, Stop};
use crate::algebra::polyhedron::{Affine, Cut, Polyhedron};
use rustc_hash::FxHashMap;
use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::ops::Range;
use std::sync::Arc;

/// The sign that a cell assumes of a polynomial that is not linear in the whole variables.
#[derive(Clone)]
pub struct SignCondition {
    /// The polynomial.
    pub polynomial: Poly,
    /// Its sign at every point of the cell.
    pub sign: Ordering,
    /// The expression that raised the question.
    pub text: String,
}

/// What a cell records for the search. No result of the proof depends on it.
#[derive(Clone, Default)]
pub struct Notes {
    /// How often the cell was split in two, for an estimate of the number of cells.
    pub splits_in_two: i32,
    /// How often it was split in three.
    pub splits_in_three: i32,
    /// Whether it was split on the guide's advice.
    pub is_refined: bool,
    /// Sets of points at which a term of a sum or a product is not positive.
    pub suspects: Vec<Arc<Polyhedron>>,
}

/// The points that meet some linear conditions, some conditions on signs and some equations.
#[derive(Clone)]
pub struct Cell {
    /// The values of the whole variables. Where the conditions imply an equation, it is solved, and
    /// the original variables are then forms in fewer *free* ones.
    pub points: Polyhedron,
    /// The other conditions. They are taken as independent, which can only make the cell larger.
    pub signs: Vec<SignCondition>,
    /// Real parameters that an equation determines, each with a polynomial that is 0 and is linear in
    /// it. The whole variables there are the original ones.
    pub solved: Vec<(usize, Poly)>,
    /// The atoms that have been met.
    pub atoms: Atoms,
    /// What only the search reads.
    pub notes: Notes,
    /// The parts that were split off, and that have yet to be covered.
    pub(super) rest: Vec<Cell>,
    /// The symbols of the real parameters. The whole variables are before them, and the atoms after.
    pub(super) reals: Range<usize>,
    /// The forms whose sign is known. A cell only shrinks, so each answer stays true.
    answers: FxHashMap<Affine, bool>,
}

impl Cell {
    /// Every point: each whole variable but the spare one is 0, 1, 2, …, and nothing else is assumed.
    pub(super) fn everything(setting: &Setting) -> Self {
        Self {
            points: Polyhedron::new(setting.wholes, setting.wholes - 1),
            signs: Vec::new(),
            solved: Vec::new(),
            atoms: Atoms::new(setting.variables),
            notes: Notes::default(),
            rest: Vec::new(),
            reals: setting.wholes..setting.variables,
            answers: FxHashMap::default(),
        }
    }

    /// A copy without the parts that were split off, to become another part.
    pub(super) fn sibling(&mut self) -> Self {
        let rest = std::mem::take(&mut self.rest);
        let sibling = self.clone();
        self.rest = rest;
        sibling
    }

    /// Keeps the points at which `form` ≥ 0.
    fn cut(&mut self, form: &Affine) -> Step<()> {
        match self.points.cut(form) {
            Cut::Empty => Err(Stop::Empty),
            Cut::Narrowed => Ok(()),
            Cut::Flattened => {
                // The free variables have changed their meaning, so whatever was written in them is
                // void. Forgetting a condition only makes the cell larger.
                let reals = &self.reals;
                self.signs.retain(|known| known.polynomial.variables().all(|v| reals.contains(&v)));
                self.atoms = Atoms::new(reals.end);
                self.answers.clear();
                Err(Stop::Again)
            }
        }
    }

    /// The part in which `form` ≥ 0, unless that is proved to be empty.
    fn part_where(&mut self, form: &Affine) -> Option<Self> {
        let mut part = self.sibling();
        match part.cut(form) {
            Err(Stop::Empty) => None,
            // Nothing has been computed in the part, so it has nothing to start again.
            _ => Some(part),
        }
    }

    /// The answer to whether `form` ≥ 0, if it is proved to be the same at every point.
    pub(super) fn known(&mut self, form: &Affine) -> Option<bool> {
        if let Some(value) = form.as_constant() {
            return Some(*value >= 0);
        }
        if let Some(&answer) = self.answers.get(form) {
            return Some(answer);
        }
        let answer = if self.points.excludes(&form.opposite()) {
            true
        } else if self.points.excludes(form) {
            false
        } else {
            return None;
        };
        self.answers.insert(form.clone(), answer);
        Some(answer)
    }

    /// Whether `form` ≥ 0. If that is not settled, the cell keeps the points at which it is, and
    /// sets the others aside.
    pub(super) fn ask(&mut self, form: &Affine) -> Step<bool> {
        if let Some(answer) = self.known(form) {
            return Ok(answer);
        }
        self.notes.splits_in_two += 1;
        // The other part is set aside first, so that it is kept even if this one turns out empty.
        let other = self.part_where(&form.opposite());
        self.rest.extend(other);
        self.cut(form)?;
        Ok(true)
    }

    /// The sign of a form. Its values are whole, so it is positive where it is at least 1.
    pub(super) fn sign_of_form(&mut self, form: &Affine) -> Step<Ordering> {
        let is_positive = self.ask(&form.shifted(-1))?;
        if is_positive {
            return Ok(Greater);
        }
        let is_zero = self.ask(form)?;
        Ok(if is_zero { Equal } else { Less })
    }

    /// A polynomial as a form, if it is linear in the whole variables alone.
    pub(super) fn as_form(&self, polynomial: &Poly) -> Option<Affine> {
        Affine::of_polynomial(polynomial, self.reals.start)
    }

    /// The parts in which `form` is negative and in which it is not. They cover the cell, whatever
    /// the form is.
    pub(super) fn split(mut self, form: &Affine) -> Vec<Self> {
        self.notes.is_refined = true;
        self.notes.splits_in_two += 1;
        let below = self.part_where(&form.opposite());
        let above = self.part_where(form);
        below.into_iter().chain(above).collect()
    }

    /// Its coordinates, as forms in the free variables.
    pub(super) fn state(&self, setting: &Setting) -> Vec<Affine> {
        self.points.position[..setting.rules.coordinates.len()].to_vec()
    }

    /// Its state, if the cell is that one point: nothing varies in it, not even a function.
    pub fn only_point(&self, setting: &Setting) -> Option<Vec<i64>> {
        if !setting.is_numeric() {
            return None;
        }
        let mut state = Vec::new();
        for coordinate in self.state(setting) {
            state.push(i64::try_from(coordinate.as_constant()?).ok()?);
        }
        Some(state)
    }
}
