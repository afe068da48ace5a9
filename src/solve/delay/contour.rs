//! Inverting the Laplace transform of a time that passes through at most n exponential phases, with a
//! guaranteed error. Its cost hardly depends on how far apart the phases' rates are.
//!
//! The integral is taken by the trapezoidal rule on the hyperbola s = μ(1 + sin(ix − α)), with
//! sin α = 5/13 and steps of ln(1 + 1/m) (López-Fernández and Palencia; Weideman and Trefethen).
//! `docs/numerics.md` derives the bound. Only `+ − × /` are used, so every machine gets the same bits.

use crate::number::real::PRECISION;
use crate::number::tracked::ROUNDOFF;
use crate::number::{Positive, Real, ratio};
use std::ops::{Add, Mul};

/// A complex number. A sum errs by one rounding of its modulus, and a product by three.
#[derive(Clone, Copy, Default)]
pub struct Complex(pub f64, pub f64);

impl Add for Complex {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1)
    }
}

impl Mul for Complex {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        Self(self.0 * other.0 - self.1 * other.1, self.0 * other.1 + self.1 * other.0)
    }
}

impl Complex {
    /// The multiple by a real number.
    #[inline]
    pub fn scaled(self, factor: f64) -> Self {
        Self(self.0 * factor, self.1 * factor)
    }

    /// The distance from 0.
    #[inline]
    pub fn modulus(self) -> f64 {
        (self.0 * self.0 + self.1 * self.1).sqrt()
    }

    /// The reciprocal, which errs by three roundings.
    #[inline]
    pub fn inverse(self) -> Self {
        let square = self.0 * self.0 + self.1 * self.1;
        Self(self.0 / square, -self.1 / square)
    }

    /// The exponential, with its roundings. The series errs by at most 8 on a modulus of 1/2, and each
    /// squaring doubles that and adds 3. The argument's own two roundings count once for each unit.
    fn exp(self) -> (Self, f64) {
        let mut small = self;
        let mut squarings = 0;
        while small.modulus() > 0.5 {
            small = small.scaled(0.5);
            squarings += 1;
        }
        let mut power = Self(1.0, 0.0);
        for k in (1..=16).rev() {
            power = Self(1.0, 0.0) + (small * power).scaled(1.0 / f64::from(k));
        }
        for _ in 0..squarings {
            power = power * power;
        }
        (power, 16.0 * f64::from(1 << squarings) + 3.0 * self.modulus())
    }
}

/// A transform at one node, as it was computed.
#[derive(Clone, Copy, Default)]
pub struct Sample {
    /// The transform.
    pub value: Complex,
    /// The sum of the moduli of its terms, to which its rounding error is relative.
    pub size: f64,
}

/// The nodes for the times of a range.
pub struct Contour {
    /// Each s, with its weight: the step times ds/dx, over π.
    pub nodes: Vec<(Complex, Complex)>,
    /// Nodes past Re(st) = −this are left out.
    reach: f64,
    /// The error of the rule and of its truncation.
    error: f64,
}

impl Contour {
    /// The nodes for `phases` phases and times from `shortest` to `longest`, which are at most 2³⁰⁰ apart, at
    /// which the rule errs by at most `error`.
    pub fn new(phases: usize, [shortest, longest]: [f64; 2], error: f64) -> Self {
        let mut bound = 2000.0;
        for _ in 0..phases {
            bound *= 1.31;
        }
        let mut m = 0;
        while bound > error || m < 4 {
            bound /= 6.5;
            m += 1;
        }
        let growth = ratio::<Real>(m + 1, m).rounded(PRECISION);
        let reach = 1.9 * m as f64;
        let scale = Real::point(1.0 / longest, PRECISION);
        let [sine, cosine] = [5, 12].map(|side| ratio::<Real>(side, 26));
        let step = growth.ln(PRECISION).double() / std::f64::consts::PI;
        let mut power = Real::one();
        let mut nodes = Vec::<(Complex, Complex)>::new();
        while nodes.last().is_none_or(|(s, _)| -s.0 * shortest < reach) {
            // Twice the hyperbolic functions, as the sine and the cosine are halved.
            let [cosh, sinh] =
                [power.clone() + &(Real::one() / &power), power.clone() - &(Real::one() / &power)]
                    .map(|value| value * &scale);
            let node = Complex(
                (scale.clone() - &sine.times(&cosh)).double(),
                cosine.times(&sinh).double(),
            );
            let slope = Complex(-sine.times(&sinh).double(), cosine.times(&cosh).double());
            nodes.push((node, slope.scaled(if nodes.is_empty() { step / 2.0 } else { step })));
            power = power * &growth;
        }
        Self { nodes, reach, error: bound }
    }

    /// Bounds on the function at `time`, given its transform at each node within `roundings`. The
    /// transform is (1 − f) / s or f / s, where f is that of the density.
    pub fn invert(&self, samples: &[Sample], roundings: f64, time: f64) -> [f64; 2] {
        let mut total = 0.0;
        let mut error = 0.0;
        for (&(node, weight), sample) in self.nodes.iter().zip(samples) {
            let (growth, own) = node.scaled(time).exp();
            let factor = growth * weight;
            total += (factor * sample.value).1;
            error += factor.modulus() * sample.size * (roundings + own + 12.0) + total.abs();
            if -node.0 * time >= self.reach {
                break;
            }
        }
        let error = 1.01 * (error + total.abs()) * ROUNDOFF + 1.01 * self.error;
        [total - error, total + error]
    }
}
