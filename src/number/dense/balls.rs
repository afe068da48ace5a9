//! Matrices whose entries have about 30 digits and a guaranteed bound.

use super::kernel::{Ball, Parts, RowsTimes, UNDERFLOW};
use super::{Matrix, rows_for_a_thread};
use crate::number::lanes::Kernel;
use crate::number::real::PRECISION;
use crate::number::tracked::{binary_exponent, power_of_two};
use crate::number::{Positive, Real};
use rayon::prelude::*;

/// Encloses a matrix. Every operation keeps that true. After an overflow, a part is infinite or NaN.
#[derive(Clone, Debug)]
pub struct Balls {
    rows: usize,
    columns: usize,
    /// The parts of each [`Ball`], row after row. They lie apart so that SIMD can load them.
    high: Vec<f64>,
    low: Vec<f64>,
    radius: Vec<f64>,
}

/// A ball around a real number.
fn ball_of(value: &Real) -> Ball {
    let high = value.double();
    let rest = value.rounded(PRECISION) - &Real::point(high, PRECISION);
    // The sum puts the two parts in their usual proportion.
    let low = Ball::exactly(rest.double());
    let radius = (rest - &Real::point(low.high, PRECISION)).magnitude().upper();
    Ball { high, low: 0.0, radius }.plus(low)
}

fn real_of(Ball { high, low, radius }: Ball) -> Real {
    let point = |value| Real::point(value, PRECISION);
    point(high) + &point(low) + &point(-radius).hull(&point(radius))
}

impl Balls {
    /// The matrix of zeros.
    pub fn zeros(rows: usize, columns: usize) -> Self {
        let zeros = || vec![0.0; rows * columns];
        Self { rows, columns, high: zeros(), low: zeros(), radius: zeros() }
    }

    /// The matrix with this entry at each row and column.
    pub fn from_fn(rows: usize, columns: usize, entry: impl Fn(usize, usize) -> Ball) -> Self {
        let mut matrix = Self::zeros(rows, columns);
        for i in 0..rows {
            for j in 0..columns {
                matrix.set(i, j, entry(i, j));
            }
        }
        matrix
    }

    /// Exactly these doubles.
    pub fn exactly(matrix: &Matrix) -> Self {
        Self::from_fn(matrix.nrows(), matrix.ncols(), |i, j| Ball::exactly(matrix[[i, j]]))
    }

    /// The matrix whose rows have these entries, by column. Repeats add up, and the others are 0.
    pub fn sparse(rows: &[Vec<(usize, Real)>], columns: usize) -> Self {
        let mut matrix = Self::zeros(rows.len(), columns);
        for (i, row) in rows.iter().enumerate() {
            for (j, value) in row {
                matrix.set(i, *j, matrix.get(i, *j).plus(ball_of(value)));
            }
        }
        matrix
    }

    /// One entry.
    #[inline(always)]
    pub fn get(&self, i: usize, j: usize) -> Ball {
        let at = i * self.columns + j;
        Ball { high: self.high[at], low: self.low[at], radius: self.radius[at] }
    }

    #[inline(always)]
    fn set(&mut self, i: usize, j: usize, Ball { high, low, radius }: Ball) {
        let at = i * self.columns + j;
        self.high[at] = high;
        self.low[at] = low;
        self.radius[at] = radius;
    }

    /// One entry as an interval.
    pub fn real(&self, i: usize, j: usize) -> Real {
        real_of(self.get(i, j))
    }

    /// The doubles nearest to its centres.
    pub fn doubles(&self) -> Matrix {
        Matrix::from_shape_fn((self.rows, self.columns), |(i, j)| self.get(i, j).high)
    }

    /// Its centres, as a matrix that is known exactly.
    pub fn centres(mut self) -> Self {
        self.radius.fill(0.0);
        self
    }

    /// The transpose.
    pub fn transposed(&self) -> Self {
        Self::from_fn(self.columns, self.rows, |i, j| self.get(j, i))
    }

    /// The sum.
    pub fn plus(mut self, other: &Self) -> Self {
        for i in 0..self.rows {
            for j in 0..self.columns {
                self.set(i, j, self.get(i, j).plus(other.get(i, j)));
            }
        }
        self
    }

    /// The product. It is faster if this matrix is sparse.
    pub fn times(&self, other: &Self) -> Self {
        let inner = self.columns;
        let columns = other.columns;
        let mut result = Self::zeros(self.rows, columns);
        if inner == 0 || columns == 0 {
            return result;
        }
        let band = rows_for_a_thread(self.rows, self.high.len() * columns);
        let [left_high, left_low, left_radius] =
            [&self.high, &self.low, &self.radius].map(|part| part.chunks(band * inner));
        let [high, low, radius] = [&mut result.high, &mut result.low, &mut result.radius]
            .map(|part| part.chunks_mut(band * columns));
        let left = itertools::izip!(left_high, left_low, left_radius);
        let mut kernels = Vec::new();
        for (left, (high, low, radius)) in left.zip(itertools::izip!(high, low, radius)) {
            kernels.push(RowsTimes {
                left: Parts { high: left.0, low: left.1, radius: left.2 },
                right: Parts { high: &other.high, low: &other.low, radius: &other.radius },
                result: Parts { high, low, radius },
                inner,
                columns,
            });
        }
        kernels.into_par_iter().for_each(Kernel::dispatch);
        result
    }

    /// Encloses x times this matrix. The entries of x may be far outside the range of a double.
    pub fn after(&self, x: &[Real]) -> Vec<Real> {
        if x.iter().all(Real::is_zero) {
            return vec![Real::zero(); self.columns];
        }
        let scale = Real::largest_magnitude(x);
        let mut row = Self::zeros(1, x.len());
        for (j, value) in x.iter().enumerate().filter(|(_, value)| !value.is_zero()) {
            row.set(0, j, ball_of(&value.over(&scale)));
        }
        let product = row.times(self);
        (0..self.columns).map(|j| product.real(0, j) * &scale).collect()
    }

    /// Divides it by a power of two that brings its largest entry near 1, and gives that power.
    pub fn normalise(&mut self) -> Real {
        let mut largest = UNDERFLOW;
        for part in self.high.iter().chain(&self.radius) {
            largest = largest.max(part.abs());
        }
        let exponent = binary_exponent(largest).min(1_000);
        let factor = power_of_two(-exponent);
        for part in self.high.iter_mut().chain(&mut self.low).chain(&mut self.radius) {
            *part *= factor;
        }
        // Those products are exact unless they underflow.
        for radius in &mut self.radius {
            *radius = (*radius + UNDERFLOW).next_up();
        }
        Real::point(power_of_two(exponent), PRECISION)
    }
}
