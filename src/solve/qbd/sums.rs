//! The levels that follow a given one, and their sum. Each is a vector with an entry for each phase.

use super::{cost, ill_conditioned};
use crate::error::Result;
use crate::limits::Meter;
use crate::number::dense::{Balls, Matrix, approximately_after, mean_times, row_sums};
use crate::number::verified::enclose_by_products;
use crate::number::{Positive, Real};

const WHAT: &str = "summing over the levels";

/// The rate matrix, with what its sums need.
pub struct Levels {
    rate: Balls,
    /// About (I − R)⁻¹.
    series: Matrix,
}

impl Levels {
    pub fn new(rate: Balls, meter: &Meter) -> Result<Self> {
        let doubles = rate.doubles();
        meter.charge(WHAT, cost::double_products(doubles.nrows(), 2))?;
        let series = mean_times(doubles.view(), &(1.0 - row_sums(doubles.view())));
        Ok(Self { rate, series })
    }

    /// R.
    pub fn rate(&self) -> &Balls {
        &self.rate
    }

    /// xR.
    pub fn next(&self, x: &[Real], meter: &Meter) -> Result<Vec<Real>> {
        meter.charge(WHAT, cost::vector_products(x.len(), 1))?;
        Ok(self.rate.after(x))
    }

    /// x Rᵏ, where k is `steps`. The matrix is squared for as long as that saves work.
    pub fn later(&self, x: &[Real], mut steps: u64, meter: &Meter) -> Result<Vec<Real>> {
        let size = x.len();
        let squaring = cost::ball_products(size, 1);
        let step = cost::vector_products(size, 1);
        let mut x = x.to_vec();
        // What is left is x (scale × power)^steps.
        let mut squared: Option<Balls> = None;
        let mut scale = Real::one();
        while steps > 0 {
            let power = squared.as_ref().unwrap_or(&self.rate);
            if steps.is_multiple_of(2) && (steps / 2) as f64 * step.nanos > squaring.nanos {
                meter.charge(WHAT, squaring)?;
                let mut square = power.times(power);
                scale = scale.times(&scale) * &square.normalise();
                squared = Some(square);
                steps /= 2;
            } else {
                meter.charge(WHAT, step)?;
                x = power.after(&x).into_iter().map(|entry| entry * &scale).collect();
                steps -= 1;
            }
        }
        Ok(x)
    }

    /// x + xR + xR² + …. The bound also proves that the series converges.
    pub fn total_from(&self, x: &[Real], meter: &Meter) -> Result<Vec<Real>> {
        if x.iter().all(Real::is_zero) {
            return Ok(x.to_vec());
        }
        let product = |y: &[Real]| {
            let next = self.next(y, meter)?;
            Ok(y.iter().zip(next).map(|(own, next)| own.clone() - &next).collect())
        };
        let approximately = |right: &[Real]| approximately_after(&self.series, right);
        // The sum is linear, so it is taken of a vector that is far inside the range of the bounds.
        let scale = Real::largest_magnitude(x);
        let scaled: Vec<Real> = x.iter().map(|entry| entry.over(&scale)).collect();
        let diagonal = vec![Real::one(); x.len()];
        let total = enclose_by_products(&scaled, &product, &approximately, &diagonal)?;
        Ok(total.ok_or_else(ill_conditioned)?.into_iter().map(|entry| entry * &scale).collect())
    }
}
