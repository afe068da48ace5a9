//! Polynomials in the time, with enclosed coefficients.

use crate::number::{Positive, Real};

/// A polynomial, by increasing degree.
#[derive(Clone)]
pub struct Poly(pub Vec<Real>);

impl Poly {
    /// `coefficient · tⁿ`.
    pub fn monomial(coefficient: Real, n: usize) -> Self {
        Self(std::iter::repeat_n(Real::zero(), n).chain([coefficient]).collect())
    }

    /// The product.
    pub fn times(&self, other: &Self) -> Self {
        let mut product = vec![Real::zero(); self.0.len() + other.0.len() - 1];
        for (i, a) in self.0.iter().enumerate() {
            for (j, b) in other.0.iter().enumerate() {
                product[i + j].add_product(a, b);
            }
        }
        Self(product)
    }

    /// The same function of the time since `origin`.
    pub fn shifted(mut self, origin: &Real) -> Self {
        for done in 0..self.0.len() {
            for i in (done + 1..self.0.len()).rev() {
                let carried = self.0[i].times(origin);
                self.0[i - 1] += &carried;
            }
        }
        self
    }
}
