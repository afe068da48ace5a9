//! An enclosure of the rate matrix R, proved after it is found.
//!
//! R is the least non-negative matrix X at which the *residual* A₀ + X A₁ + X² A₂ is 0. Write D for
//! the total rates. That equation is then X = F(X), where F(X) = X + residual(X) D⁻¹ is a polynomial
//! with non-negative coefficients, and R is the limit of 0, F(0), F(F(0)), ….
//!
//! - If U ≥ 0 and F(U) < U, no term of that sequence exceeds U. So R ≤ U.
//! - If also 0 ≤ L ≤ U and L ≤ F(L), the sequence from L rises to a solution S with R ≤ S < U. By
//!   convexity the derivative of F at S shrinks U − S, so its spectral radius is below 1. By convexity
//!   again it does not shrink S − R, which must therefore be 0. So L ≤ R.

use super::blocks::Blocks;
use super::reduction::{Approximation, FLOOR};
use super::{cost, ill_conditioned};
use crate::error::Result;
use crate::limits::Meter;
use crate::number::dense::{Ball, Balls, Matrix};
use crate::number::{Positive, Real};
use itertools::iproduct;

/// The most steps of Newton's method. One or two are usually enough.
const CORRECTIONS: usize = 8;
/// The share of the residual that a step is expected to leave.
const LEFT_BY_A_CORRECTION: f64 = 1e-10;
/// An enclosure is tried once what is left is within this factor of the residual's own rounding errors.
const NEAR_ROUNDING: f64 = 1e2;
/// How many times the residual the half-width allows for.
const SAFETY: f64 = 8.0;

/// The equation of R.
pub struct Equation<'a> {
    size: usize,
    up: Balls,
    /// A₁, with its diagonal.
    within: Balls,
    down_transposed: Balls,
    meter: &'a Meter,
}

impl<'a> Equation<'a> {
    /// The equation of some blocks.
    pub fn new(blocks: &Blocks, meter: &'a Meter) -> Self {
        let size = blocks.size();
        let mut within = blocks.local.clone();
        for (phase, row) in within.iter_mut().enumerate() {
            row.push((phase, Real::zero() - &blocks.total[phase]));
        }
        Self {
            size,
            up: Balls::sparse(&blocks.up, size),
            within: Balls::sparse(&within, size),
            down_transposed: Balls::sparse(&blocks.down, size).transposed(),
            meter,
        }
    }

    fn residual(&self, x: &Balls) -> Result<Balls> {
        self.meter.charge("verifying the rate matrix", cost::ball_products(self.size, 2))?;
        // A product is faster with its sparse factor first.
        let returns = self.down_transposed.times(&x.transposed()).transposed();
        Ok(x.times(&returns.plus(&self.within)).plus(&self.up))
    }

    fn entries(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        iproduct!(0..self.size, 0..self.size)
    }

    /// An enclosure of R around the centres of `guess`, if `half_width` is shown to be enough.
    pub fn verify(&self, guess: &Balls, half_width: &Matrix) -> Result<Option<Balls>> {
        let size = self.size;
        let centre = |i, j| Ball { radius: 0.0, ..guess.get(i, j) };
        let moved =
            |i, j, sign: f64| centre(i, j).plus(Ball::exactly(sign * half_width[[i, j]].abs()));

        let upper = Balls::from_fn(size, size, |i, j| moved(i, j, 1.0));
        let residual = self.residual(&upper)?;
        let is_above = |(i, j)| upper.get(i, j).is_positive() && residual.get(i, j).is_negative();
        if !self.entries().all(is_above) {
            return Ok(None);
        }

        // Where the lower end is not surely positive it is 0, and there F(L) ≥ L needs no test.
        let is_kept = |i, j| moved(i, j, -1.0).is_positive();
        let lower_end = |i, j| if is_kept(i, j) { moved(i, j, -1.0) } else { Ball::exactly(0.0) };
        let residual = self.residual(&Balls::from_fn(size, size, lower_end))?;
        if !self.entries().all(|(i, j)| !is_kept(i, j) || residual.get(i, j).is_positive()) {
            return Ok(None);
        }

        Ok(Some(Balls::from_fn(size, size, |i, j| {
            let distance_to_zero = if is_kept(i, j) { 0.0 } else { 2.0 * centre(i, j).high.abs() };
            Ball { radius: half_width[[i, j]].abs().max(distance_to_zero), ..centre(i, j) }
        })))
    }

    /// The largest ratio of a part of an entry of the residual to the same entry of `scale`.
    fn largest_share(&self, residual: &Balls, scale: &Matrix, part: impl Fn(Ball) -> f64) -> f64 {
        self.entries().map(|(i, j)| part(residual.get(i, j)) / scale[[i, j]]).fold(0.0, f64::max)
    }
}

/// Encloses the rate matrix of a stable process.
pub fn enclose(blocks: &Blocks, meter: &Meter) -> Result<Balls> {
    let blocks = &blocks.rescaled();
    let approximation = Approximation::new(blocks, meter)?;
    meter.progress.begin("verifying", 0);
    let equation = Equation::new(blocks, meter);

    // An entry of the residual is a difference of terms of about this size.
    let totals: Vec<f64> = blocks.total.iter().map(Real::double).collect();
    let mut scale = approximation.rate.clone();
    for ((_, j), entry) in scale.indexed_iter_mut() {
        *entry = *entry * totals[j] + FLOOR;
    }

    let mut guess = Balls::exactly(&approximation.rate);
    for _ in 0..CORRECTIONS {
        let residual = equation.residual(&guess)?;
        let error = equation.largest_share(&residual, &scale, |entry| entry.high.abs());
        let rounding = equation.largest_share(&residual, &scale, |entry| entry.radius);
        let [direction, correction] =
            approximation.changes([scale.clone(), residual.doubles()], meter)?;
        drop(residual);
        guess = guess.plus(&Balls::exactly(&correction)).centres();

        let expected_error = error * LEFT_BY_A_CORRECTION;
        if expected_error <= NEAR_ROUNDING * rounding {
            // Moving this far in either direction should outweigh the residual in every entry.
            let half_width = direction * (SAFETY * (expected_error + rounding));
            if let Some(rate) = equation.verify(&guess, &half_width)? {
                return Ok(rate);
            }
        }
    }
    Err(ill_conditioned())
}
