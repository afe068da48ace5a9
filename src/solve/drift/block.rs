//! Blocks of vectors, and the sign of a polynomial throughout one.

use super::polynomial::Polynomial;
use super::stop::{Obstacle, Step, Stop};
use crate::error::Result;
use crate::limits::Meter;
use crate::number::{Exact, Positive, Rational, Signs};
use std::cmp::Ordering;

/// The furthest from a corner that the answer to a comparison is expected to change.
const FURTHEST: i64 = 1 << 50;

/// The vectors `corner + y`, where each yᵢ is one of 0, 1, 2, … up to a width.
///
/// The variable i of a polynomial on the block is yᵢ.
#[derive(Clone, Debug)]
pub struct Block {
    /// Its least vector.
    pub corner: Vec<i64>,
    /// The greatest value of each yᵢ, unless there is none.
    pub widths: Vec<Option<i64>>,
}

impl Block {
    /// Whether a coordinate has more than one value.
    pub fn varies(&self, coordinate: usize) -> bool {
        self.widths[coordinate] != Some(0)
    }

    /// A coordinate as a polynomial.
    pub fn coordinate<T: Exact>(&self, coordinate: usize) -> Polynomial<T> {
        let least = self.corner[coordinate];
        if self.varies(coordinate) {
            Polynomial::shifted_variable(coordinate, least)
        } else {
            Polynomial::constant(T::rational(&least.into()))
        }
    }

    /// The block that some change moves it to.
    pub fn moved(&self, change: &[i64]) -> Self {
        let corner = self.corner.iter().zip(change).map(|(x, step)| x + step).collect();
        Self { corner, widths: self.widths.clone() }
    }

    /// The signs that a polynomial may take on it. Each term but the constant lies between 0 and its
    /// value at the far corner.
    fn signs(&self, polynomial: &Polynomial<Rational>) -> Signs {
        let constant = polynomial.constant_term();
        // `None` stands for no bound.
        let mut least = Some(constant.clone());
        let mut greatest = Some(constant);
        for (monomial, coefficient) in polynomial.terms() {
            if monomial.is_empty() {
                continue;
            }
            let mut far = Some(coefficient.clone());
            for &variable in monomial {
                far =
                    far.zip(self.widths[variable]).map(|(far, width)| far * Rational::from(width));
            }
            let bound = if *coefficient > 0u32 { &mut greatest } else { &mut least };
            *bound = bound.take().zip(far).map(|(bound, far)| bound + far);
        }
        let zero = Rational::zero();
        let lowest = least.map_or(Ordering::Less, |least| least.cmp(&zero));
        let highest = greatest.map_or(Ordering::Greater, |greatest| greatest.cmp(&zero));
        Signs::of(Signs::ANY.each().filter(|sign| (lowest..=highest).contains(sign)))
    }

    /// The first of some answers that has all the signs of a polynomial on it.
    fn answer(&self, polynomial: &Polynomial<Rational>, answers: [Signs; 2]) -> Option<Signs> {
        let signs = self.signs(polynomial);
        answers.into_iter().find(|answer| signs.is_within(*answer))
    }

    /// The least distance along all its variables after which a polynomial has one answer, if any.
    fn settles_after(
        &self,
        polynomial: &Polynomial<Rational>,
        answers: [Signs; 2],
        meter: &Meter,
    ) -> Result<Option<i64>> {
        let is_enough = |distance: i64| -> Result<bool> {
            let further = |variable| Polynomial::shifted_variable(variable, distance);
            Ok(self.answer(&polynomial.composed(further, meter)?, answers).is_some())
        };
        let mut enough = 1;
        while !is_enough(enough)? {
            enough *= 2;
            if enough > FURTHEST {
                return Ok(None);
            }
        }
        let mut too_little = enough / 2;
        while enough - too_little > 1 {
            let middle = too_little.midpoint(enough);
            if is_enough(middle)? {
                enough = middle;
            } else {
                too_little = middle;
            }
        }
        Ok(Some(enough))
    }

    /// Which of two answers has all the signs of a difference on it. If neither has, it stops with a
    /// way to split the block. `text` is that of the comparison.
    pub fn decide<T: Exact>(
        &self,
        difference: &Polynomial<T>,
        answers: [Signs; 2],
        text: impl Fn() -> String,
        meter: &Meter,
    ) -> Step<Signs> {
        let mut terms = Vec::new();
        for (monomial, coefficient) in difference.terms() {
            let number = coefficient.as_number().ok_or_else(|| Obstacle::NeverSettles(text()))?;
            terms.push((monomial.clone(), number.into_owned()));
        }
        let difference = Polynomial::new(terms);
        if let Some(answer) = self.answer(&difference, answers) {
            return Ok(answer);
        }
        let coordinates = difference.variables();
        let by = match coordinates.iter().find_map(|&coordinate| self.widths[coordinate]) {
            Some(width) => Some(width / 2 + 1),
            None => self.settles_after(&difference, answers, meter)?,
        };
        Err(Stop::Split { coordinates, by: by.ok_or_else(|| Obstacle::NeverSettles(text()))? })
    }
}
