//! The values that depend on the parameters alone, and are no rational functions of them.
//!
//! Each becomes a symbol of its own, so an identity in the symbols holds whatever they are. All that
//! soundness needs is that one symbol stands for one value, which exists at every point of the case.

use crate::algebra::fraction::Fraction;
use crate::algebra::polyhedron::Affine;

/// The sequence H with H(0) = 1 and H(j + 1) / H(j) = scale · Π (j + upper) / Π (j + lower).
#[derive(Clone, Debug)]
pub struct Ratio {
    /// The factor that does not depend on j. It is not 0.
    pub scale: Fraction,
    /// The offsets of the factors above the bar.
    pub upper: Vec<Fraction>,
    /// Those of the factors below it.
    pub lower: Vec<Fraction>,
}

impl Ratio {
    /// Every function in it.
    pub fn parts(&self) -> impl Iterator<Item = &Fraction> {
        std::iter::once(&self.scale).chain(&self.upper).chain(&self.lower)
    }
}

/// A value that is treated as a symbol. Its parts use only the parameters and earlier atoms.
#[derive(Clone, Debug)]
pub enum Atom {
    /// A base to the power of the whole parameter with this symbol. The base is positive, or is −1.
    Power(Fraction, usize),
    /// A positive base to the power of a real exponent.
    RealPower(Fraction, Fraction),
    /// The exponential.
    Exp(Fraction),
    /// The logarithm of a positive value.
    Ln(Fraction),
    /// The product of the positive numbers among x − 1, x − 2, …, for a positive x.
    ///
    /// This is Γ(x) at a whole x. Elsewhere it differs from Γ by a factor of period 1, which cancels
    /// from every ratio Γ(x + n) / Γ(x), and only such ratios are ever written with it.
    Gamma(Fraction),
    /// The sum of jᵐ H(j) over the first `count` values of j, or over all of them.
    Series {
        /// The sequence H. No divisor of its ratio is 0 between two of these terms.
        ratio: Ratio,
        /// The exponent m.
        moment: usize,
        /// The number of terms. With none, the series converges absolutely.
        count: Option<Affine>,
    },
}

impl Atom {
    /// The functions that it is made of.
    pub fn parts(&self) -> Vec<&Fraction> {
        match self {
            Self::Power(part, _) | Self::Exp(part) | Self::Ln(part) | Self::Gamma(part) => {
                vec![part]
            }
            Self::RealPower(base, exponent) => vec![base, exponent],
            Self::Series { ratio, .. } => ratio.parts().collect(),
        }
    }
}
