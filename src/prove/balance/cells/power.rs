//! Powers with an exponent that varies in a cell.
//!
//! b^(2x − y + 1) is written (bˣ)² · b / bʸ, for each factor b of the base. That divides by b, which
//! the expression itself may not. It is still sound where b is not zero *as a function of the real
//! parameters*: at any one state, the flows are continuous in those wherever they are defined, so an
//! identity off the zeros of b extends to them.

use super::atoms::{Atom, Direction, Entry, Family};
use super::pass::Pass;
use super::setting::{Poly, RationalFunction};
use super::stop::{Obstacle, Step, Stop};
use super::value::Value;
use crate::algebra::polyhedron::Affine;
use crate::number::Signs;
use crate::number::primes::small_factors;
use itertools::Itertools;
use malachite::Integer;

use std::cmp::Ordering::{Equal, Greater, Less};

/// A constant exponent up to this size is multiplied out.
const EXPANDED: u32 = 256;

/// Factors, with their multiplicities, whose product is a base.
fn factors_of(base: &RationalFunction) -> Vec<(Poly, i32)> {
    let mut factors = Vec::new();
    for (factor, multiplicity) in base.above() {
        factors.push((factor.clone(), multiplicity));
    }
    for (factor, multiplicity) in base.below() {
        factors.push((factor.clone(), -multiplicity));
    }
    for (number, multiplicity) in small_factors(&base.coefficient) {
        factors.push((Poly::constant(number), multiplicity));
    }
    factors
}

/// Whether a polynomial stays a function other than 0, whatever values the first `wholes` symbols
/// are given. That is so if some product of the other symbols has a constant for its coefficient.
fn survives_every_state(polynomial: &Poly, wholes: usize) -> bool {
    let monomials = || polynomial.terms().iter().map(|(monomial, _)| monomial.split_at(wholes));
    let uses = monomials().counts_by(|(_, of_others)| of_others);
    monomials().any(|(of_wholes, of_others)| {
        uses[of_others] == 1 && of_wholes.iter().all(|&exponent| exponent == 0)
    })
}

impl Pass<'_> {
    /// `base^exponent`, the value of the expression `text`.
    pub fn power(&mut self, base: Value, exponent: &Affine, text: &str) -> Step<Value> {
        if self.vanishes(&base, text)? {
            return match self.cell.sign_of_form(exponent)? {
                Less => Err(Stop::Undefined(text.to_owned())),
                Equal => Ok(Value::one()),
                Greater => Ok(Value::zero()),
            };
        }
        let base = base.into_function();

        // The exponent is a small constant, which is multiplied out, plus multiples of some parts
        // that get atoms: each of its variables, and the anchor of a large constant.
        let anchor = self.anchor_of(&exponent.constant);
        let one = RationalFunction::constant(1.into());
        let mut power = self.times_power(&one, &base, &(&exponent.constant - &anchor), text)?;
        let mut parts = Vec::new();
        for (variable, slope) in &exponent.slopes {
            parts.push((Affine::variable(*variable), slope.clone()));
        }
        if anchor != 0 {
            parts.push((Affine::constant(anchor), Integer::from(1)));
        }
        if parts.is_empty() {
            return Ok(Value::Other(power));
        }

        for (factor, multiplicity) in factors_of(&base) {
            let signs = self.signs_of_powers(&factor, text)?;
            for (part, slope) in &parts {
                let atom = Atom::Power(factor.clone(), part.clone());
                let symbol = self.cell.atoms.symbol(Entry::new(atom, signs, text))?;
                let times = slope * Integer::from(multiplicity);
                power = self.times_power(&power, &symbol, &times, text)?;
            }
        }
        Ok(Value::Other(power))
    }

    /// The part of a constant exponent that is left to an atom. Any choice is sound.
    fn anchor_of(&mut self, constant: &Integer) -> Integer {
        let anchor = self.cell.atoms.anchor(Family::Exponents, constant, Direction::Down);
        let is_small = |number: &Integer| *number.unsigned_abs_ref() <= EXPANDED;
        if is_small(&anchor) || is_small(constant) { Integer::from(0) } else { anchor }
    }

    /// The signs of the powers of a factor of a base. Fails unless, at every whole point of the cell,
    /// it is not zero as a function of the other symbols, as the argument by continuity needs.
    fn signs_of_powers(&mut self, factor: &Poly, text: &str) -> Step<Signs> {
        let may_vanish = || Stop::from(Obstacle::BaseMayVanish(text.to_owned()));
        if let Some(form) = self.cell.as_form(factor) {
            return match self.cell.sign_of_form(&form)? {
                Greater => Ok(Signs::POSITIVE),
                Less => Ok(Signs::NOT_ZERO),
                Equal => Err(may_vanish()),
            };
        }
        // A sum or a product is a symbol here, but at some states it may be the constant 0.
        let has_a_vanishing_atom = factor.variables().any(|v| self.cell.atoms.may_vanish(v));
        if has_a_vanishing_atom || !survives_every_state(factor, self.setting.wholes) {
            return Err(may_vanish());
        }
        let is_positive = self.cell.signs_by_terms(factor) == Signs::POSITIVE;
        Ok(if is_positive { Signs::POSITIVE } else { Signs::ANY })
    }

    /// `product · base^exponent`.
    fn times_power(
        &self,
        product: &RationalFunction,
        base: &RationalFunction,
        exponent: &Integer,
        text: &str,
    ) -> Step<RationalFunction> {
        let exponent =
            i16::try_from(exponent).map_err(|_| Obstacle::SteepExponent(text.to_owned()))?;
        self.within_limits(product.times(base, exponent.into(), &self.fuel))
    }
}
