//! The signs of all the terms of one sum or product, throughout a cell.
//!
//! A copy of the cell gets the index as one more variable, between the ends of the range. That copy
//! is split until the term has one sign in each part. Each range has a copy of its own, since two
//! products may have their zeros at different indices.

use super::cell::{Step, Stop};
use super::evaluate::Pass;
use crate::algebra::expression::Series;
use crate::algebra::polyhedron::Affine;
use crate::number::Signs;
use std::cmp::Ordering::{self, Greater};
use std::sync::Arc;

/// The most parts of the copy, and the most of them that are kept for a search.
const PARTS: usize = 2_000;
const SUSPECTS: usize = 8;

impl Pass<'_> {
    /// The sign of the term at the spare variable, unless that is outside the range. The ends, the
    /// state and the outer indices follow the cell's own variables in its position.
    fn sign_at_the_spare(&mut self, series: &Series, text: &str) -> Step<Option<Ordering>> {
        let position = self.cell.points.position.clone();
        let (own, carried) = position.split_at(self.setting.wholes);
        let (ends, carried) = carried.split_at(2);
        let (state, indices) = carried.split_at(self.state.len());
        let index = &own[own.len() - 1];
        if !self.cell.ask(&index.minus(&ends[0]))? || !self.cell.ask(&ends[1].minus(index))? {
            return Ok(None);
        }
        (self.is_probing, self.is_spare_taken) = (true, true);
        self.state = state.to_vec();
        self.indices = [indices, std::slice::from_ref(index)].concat();
        let term = self.value(&series.term)?;
        self.sign(term, text).map(Some)
    }

    /// The signs of the terms from `from` to `to`. Fails unless each of them is defined.
    pub fn signs_of_terms(
        &mut self,
        series: &Series,
        [from, to]: [&Affine; 2],
        text: &str,
    ) -> Step<Signs> {
        let unknown = || Stop::Obstacle(format!("the sign of `{text}` is not known"));
        if self.is_spare_taken {
            return Err(unknown());
        }
        let mut copy = self.cell.sibling();
        // In the position, these forms are rewritten whenever a part solves an equation.
        let carried = [from, to].into_iter().chain(&self.state).chain(&self.indices);
        copy.points.position.extend(carried.cloned());

        let (mut waiting, mut signs, mut are_known) = (vec![copy], Signs::of([]), true);
        for _ in 0..PARTS {
            let Some(mut part) = waiting.pop() else { break };
            let goal = |pass: &mut Pass| pass.sign_at_the_spare(series, text);
            let result = Pass::settle(self.setting, &mut part, goal, self.meter);
            waiting.append(&mut part.rest);
            let sign = match result {
                Ok(None) | Err(Stop::Empty) => continue,
                Err(Stop::Limit(error)) => return Err(Stop::Limit(error)),
                Ok(Some(sign)) => Some(sign),
                Err(Stop::Undefined(_) | Stop::Obstacle(_) | Stop::Again) => None,
            };
            are_known &= sign.is_some();
            signs = signs.or(Signs::of(sign));
            if sign != Some(Greater) && self.cell.suspects.len() < SUSPECTS {
                self.cell.suspects.push(Arc::new(part.points));
            }
        }
        if !are_known || !waiting.is_empty() {
            return Err(unknown());
        }
        Ok(signs)
    }
}
