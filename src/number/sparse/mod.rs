//! Large sparse systems of flows, xA = b: exactly by p-adic lifting, or with guaranteed bounds.
//!
//! Both ways rest on one elimination, in a fill-reducing order and in the form of Grassmann, Taksar
//! and Heyman. [`Flows::factor`] is the plain twin, in any number type.

mod bounded;
mod cost;
mod elimination;
mod lifting;
mod pattern;
mod wide;

pub use bounded::stationary_enclosed;
pub use lifting::{Lifted, lift};
pub use wide::with_approximate_solver;

use super::graph::largest_block;
use super::linear::Flows;
use super::{Exact, Rational, sum};
use crate::error::Result;
use crate::limits::Meter;

/// Plain elimination is as fast as lifting up to this many vertices that all reach each other.
const SMALL_BLOCK: usize = 24;

impl<T: Exact> Flows<T> {
    /// Whether lifting pays. It gives all the unknowns one denominator, which is far too long where
    /// they fall into many independent blocks.
    fn suits_lifting(&self) -> bool {
        let n = self.exit.len();
        !T::SYMBOLIC && n > SMALL_BLOCK && largest_block(n, self.edges()) > SMALL_BLOCK.max(n / 4)
    }

    /// The same flows and an input as rationals, if they are numbers.
    fn in_numbers(&self, input: &[T]) -> Option<(Flows<Rational>, Vec<Rational>)> {
        let numbers = |all: &[T]| -> Option<Vec<Rational>> {
            all.iter().map(|value| Some(value.as_number()?.into_owned())).collect()
        };
        let mut moves = Vec::with_capacity(self.moves.len());
        for row in &self.moves {
            let row = row.iter().map(|(to, rate)| Some((*to, rate.as_number()?.into_owned())));
            moves.push(row.collect::<Option<_>>()?);
        }
        Some((Flows { moves, exit: numbers(&self.exit)? }, numbers(input)?))
    }

    /// Solves xA = `input` exactly, by the faster way.
    pub fn solve_exactly(&self, input: Vec<T>, meter: &Meter) -> Result<Vec<T>> {
        let Some((flows, input)) = self.suits_lifting().then(|| self.in_numbers(&input)).flatten()
        else {
            return Ok(self.factor(meter)?.solve(input));
        };
        let solution = lift(&flows, &input, meter)?.fractions(meter)?;
        Ok(solution.iter().map(T::rational).collect())
    }

    /// A stationary measure of an irreducible chain with no exits. Where it is lifted, it is in
    /// integers, so that sums of it take no gcd.
    pub fn stationary_weights(&self, meter: &Meter) -> Result<Vec<T>> {
        let (others, input) = self.seen_from(0);
        let Some((flows, input)) =
            self.suits_lifting().then(|| others.in_numbers(&input)).flatten()
        else {
            return Ok([vec![T::one()], others.factor(meter)?.solve(input)].concat());
        };
        let Lifted { numerators, denominator } = lift(&flows, &input, meter)?;
        let weights = std::iter::once(denominator).chain(numerators);
        Ok(weights.map(|weight| T::rational(&weight.into())).collect())
    }

    /// The stationary law of an irreducible chain with no exits.
    pub fn stationary(&self, meter: &Meter) -> Result<Vec<T>> {
        let weights = self.stationary_weights(meter)?;
        let total = sum(weights.iter().cloned());
        meter
            .charge("normalising the distribution", cost::fractions(weights.len(), total.bits()))?;
        Ok(weights.into_iter().map(|weight| weight / &total).collect())
    }
}
