//! Guessing at the common factors of polynomials.
//!
//! These are heuristics. They only choose which divisions to try, and a factor is used only after
//! an exact division, so no proof rests on this file.

use super::{Polynomial, powers_in};
use crate::algebra::fuel::Fuel;
use crate::number::cost::gcd_nanos;
use malachite::Integer;
use malachite::base::num::arithmetic::traits::{
    DivisibleBy, Gcd, Mod, ModAdd, ModInverse, ModMul, ModPow, ModSub, Pow,
};
use malachite::base::num::conversion::traits::WrappingFrom;
use malachite::base::num::logic::traits::SignificantBits;

/// The modulus of residues.
pub const PRIME: u64 = (1 << 61) - 1;

impl<const N: usize> Polynomial<N> {
    /// The value at a fixed point with large, unrelated coordinates. A factor's fingerprint
    /// divides the product's, which rules out most divisions before they are tried.
    pub fn fingerprint(&self) -> Integer {
        // The terms have about one length, for which malachite's `sum` is far slower than this loop.
        let mut total = Integer::from(0);
        for (monomial, coefficient) in &self.0 {
            let mut term = coefficient.clone();
            for (variable, exponent) in powers_in(monomial) {
                term *= Integer::from(coordinate(variable)).pow(exponent);
            }
            total += term;
        }
        total
    }

    /// Its coefficients in one variable modulo [`PRIME`], with the other variables at the fixed point.
    fn image(&self, variable: usize) -> Vec<u64> {
        let mut image = vec![0u64; usize::from(self.degree(variable)) + 1];
        for (monomial, coefficient) in &self.0 {
            let mut term = u64::wrapping_from(&coefficient.mod_op(Integer::from(PRIME)));
            for (other, exponent) in powers_in(monomial).filter(|(other, _)| *other != variable) {
                term = term.mod_mul(coordinate(other).mod_pow(exponent, PRIME), PRIME);
            }
            let entry = &mut image[usize::from(monomial[variable])];
            *entry = entry.mod_add(term, PRIME);
        }
        image
    }

    /// Whether the two seem to have a common factor: in some variable, with the others at the fixed
    /// point, their images modulo a prime do. This is far cheaper than [`Self::gcd`].
    pub fn may_share_factor(&self, other: &Self, fuel: &Fuel) -> bool {
        for variable in 0..N {
            let degrees = usize::from(self.degree(variable)) * usize::from(other.degree(variable));
            if degrees == 0 {
                continue;
            }
            let nanos = 100.0 * (self.0.len() + other.0.len()) as f64 + 10.0 * degrees as f64;
            let Some(()) = fuel.spend_time(nanos) else { return false };
            if share_a_root(self.image(variable), other.image(variable)) {
                return true;
            }
        }
        false
    }

    /// The gcd by the heuristic of Char, Geddes and Gonnet: evaluate at a large integer, read the
    /// digits of the images' gcd as coefficients, and confirm by division. `None` if it gives up.
    pub fn gcd(&self, other: &Self, fuel: &Fuel) -> Option<Self> {
        let terms = self.0.len() + other.0.len();
        fuel.spend_time(terms as f64 * gcd_nanos(self.bits().max(other.bits()) as f64))?;
        let (a_content, a) = self.clone().primitive();
        let (b_content, b) = other.clone().primitive();
        let content = a_content.unsigned_abs_ref().gcd(b_content.unsigned_abs_ref());
        let content = Self::constant(content.into());
        let Some(variable) = (0..N).find(|&v| a.degree(v).max(b.degree(v)) > 0) else {
            return Some(content);
        };
        let norm = |p: &Self| p.0.iter().map(|t| t.1.unsigned_abs_ref()).max().cloned();
        let mut base =
            Integer::from(norm(&a).min(norm(&b))?) * Integer::from(2) + Integer::from(29);
        for _ in 0..6 {
            let degree = u64::from(a.degree(variable).max(b.degree(variable)));
            if base.significant_bits() * degree > 1 << 23 {
                return None;
            }
            // Each term is multiplied by a power of the base, and later taken apart digit by digit.
            fuel.spend(2 * terms + degree as usize, base.significant_bits() * degree)?;
            let image = a.substitute(variable, &base).gcd(&b.substitute(variable, &base), fuel)?;
            let candidate = image.digits(variable, &base).primitive().1;
            if a.divide(&candidate, fuel).is_some() && b.divide(&candidate, fuel).is_some() {
                return candidate.times(&content, fuel);
            }
            base = base * Integer::from(73_794) / Integer::from(27_011);
        }
        None
    }

    /// Expands each coefficient in balanced base `base`, as powers of `variable`.
    fn digits(self, variable: usize, base: &Integer) -> Self {
        let mut terms = Vec::new();
        for (mut monomial, mut rest) in self.0 {
            while rest != 0 {
                let mut digit = (&rest).mod_op(base);
                if &digit << 1u32 > *base {
                    digit -= base;
                }
                rest = (rest - &digit) / base;
                terms.push((monomial, digit));
                monomial[variable] = monomial[variable].saturating_add(1);
            }
        }
        Self::new(terms)
    }
}

/// Whether a polynomial with fingerprint `divisor` may divide one with fingerprint `dividend`.
pub fn may_divide(divisor: &Integer, dividend: &Integer) -> bool {
    dividend.divisible_by(divisor)
}

/// A coordinate of the fixed point at which polynomials are sampled.
fn coordinate(variable: usize) -> u64 {
    0x9e37_79b9_7f4a_7c15_u64.wrapping_pow(variable as u32 + 1) >> 4
}

/// Euclid's algorithm on polynomials modulo [`PRIME`]: whether their gcd is more than a constant.
fn share_a_root(mut a: Vec<u64>, mut b: Vec<u64>) -> bool {
    loop {
        while b.last() == Some(&0) {
            b.pop();
        }
        let Some(inverse) = b.last().and_then(|lead| lead.mod_inverse(PRIME)) else {
            return a.len() > 1;
        };
        while a.len() >= b.len() {
            let factor = a[a.len() - 1].mod_mul(inverse, PRIME);
            for (a, b) in a.iter_mut().rev().zip(b.iter().rev()) {
                *a = a.mod_sub(b.mod_mul(factor, PRIME), PRIME);
            }
            a.pop();
        }
        std::mem::swap(&mut a, &mut b);
    }
}
