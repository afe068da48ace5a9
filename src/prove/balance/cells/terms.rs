//! The signs of a sum or a product throughout a cell, from those of all its terms.
//!
//! A copy of the cell gets the index as one more variable, between the ends of the range. That copy
//! is split until the term has one sign in each part. Each range has a copy of its own, since two
//! products may have their zeros at different indices.

use super::pass::Pass;
use super::stop::{Obstacle, Step, Stop};
use crate::algebra::expression::{Aggregate, Series};
use crate::algebra::polyhedron::{Affine, Polyhedron};
use crate::number::Signs;
use std::cmp::Ordering::{self, Greater};
use std::sync::Arc;

/// The most parts of the copy.
const PARTS: usize = 2_000;
/// The most of them that are noted for a search.
const SUSPECTS: usize = 8;

impl Pass<'_> {
    /// The signs of a series from `from` to `to`, or `None` if it is a sum with no terms. Fails
    /// unless each term is defined.
    pub fn signs_of_series(
        &mut self,
        series: &Series,
        from: &Affine,
        to: &Affine,
        text: &str,
    ) -> Step<Option<Signs>> {
        if series.aggregate == Aggregate::Product {
            // It may be empty, and it may have an even number of negative terms.
            let terms = self.signs_of_terms(series, from, to, text)?;
            return Ok(Some(terms.or(Signs::POSITIVE)));
        }
        let has_terms = self.cell.ask(&to.minus(from))?;
        if !has_terms {
            return Ok(None);
        }
        // A sum of more than two terms has no sign that one or two cannot have.
        let terms = self.signs_of_terms(series, from, to, text)?;
        Ok(Some(terms.or(terms.plus(terms))))
    }

    /// The signs that the terms from `from` to `to` may have.
    fn signs_of_terms(
        &mut self,
        series: &Series,
        from: &Affine,
        to: &Affine,
        text: &str,
    ) -> Step<Signs> {
        let unknown = || Stop::from(Obstacle::UnknownSign(text.to_owned()));
        // There is one spare variable, so a range inside a range has none for its index.
        if self.is_spare_taken {
            return Err(unknown());
        }
        let mut copy = self.cell.sibling();
        // In the position, these forms are rewritten whenever a part solves an equation.
        let carried = [from, to].into_iter().chain(&self.state).chain(&self.indices);
        copy.points.position.extend(carried.cloned());

        let mut waiting = vec![copy];
        let mut signs = Signs::of([]);
        let mut are_all_known = true;
        for _ in 0..PARTS {
            let Some(mut part) = waiting.pop() else { break };
            let goal = |pass: &mut Pass| pass.sign_at_the_spare(series, text);
            let result = Pass::settle(self.setting, &mut part, goal, self.meter);
            waiting.append(&mut part.rest);
            match result {
                Ok(None) | Err(Stop::Empty) => {}
                Ok(Some(sign)) => {
                    signs = signs.or(Signs::of([sign]));
                    if sign != Greater {
                        self.note_suspect(part.points);
                    }
                }
                Err(Stop::Undefined(_) | Stop::Obstacle(_) | Stop::Again) => {
                    are_all_known = false;
                    self.note_suspect(part.points);
                }
                Err(refusal @ Stop::Refused(_)) => return Err(refusal),
            }
        }
        if !are_all_known || !waiting.is_empty() {
            return Err(unknown());
        }
        Ok(signs)
    }

    /// The sign of the term at the spare variable, unless that is outside the range. The ends, the
    /// state and the outer indices follow the cell's own variables in its position.
    fn sign_at_the_spare(&mut self, series: &Series, text: &str) -> Step<Option<Ordering>> {
        let position = self.cell.points.position.clone();
        let (own, carried) = position.split_at(self.setting.wholes);
        let (ends, carried) = carried.split_at(2);
        let (state, indices) = carried.split_at(self.state.len());
        let index = &own[own.len() - 1];
        for distance_inside in [index.minus(&ends[0]), ends[1].minus(index)] {
            let is_outside = !self.cell.ask(&distance_inside)?;
            if is_outside {
                return Ok(None);
            }
        }
        self.is_probing = true;
        self.is_spare_taken = true;
        self.state = state.to_vec();
        self.indices = [indices, std::slice::from_ref(index)].concat();
        let term = self.value(&series.term)?;
        self.sign(&term, text).map(Some)
    }

    fn note_suspect(&mut self, points: Polyhedron) {
        let suspects = &mut self.cell.notes.suspects;
        if suspects.len() < SUSPECTS {
            suspects.push(Arc::new(points));
        }
    }
}
