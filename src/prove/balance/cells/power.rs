//! Powers with an exponent that varies in a cell.
//!
//! b^(2x − y + 1) is written (bˣ)² · b / bʸ, for each factor b of the base. That divides by b, which
//! the expression itself may not. It is still sound where b is not zero *as a function of the real
//! parameters*: at any one state, the flows are continuous in those wherever they are defined, so an
//! identity off the zeros of b extends to them.

use super::atoms::{Atom, Entry, Family};
use super::cell::{Step, Stop};
use super::evaluate::Pass;
use super::setting::{Function, Poly};
use super::value::Value;
use crate::algebra::polyhedron::Affine;
use crate::number::{Natural, Rational, Signs};
use itertools::Itertools;
use malachite::Integer;
use malachite::base::num::arithmetic::traits::DivisibleBy;
use std::cmp::Ordering::{Equal, Greater, Less};

/// A constant exponent up to this size is multiplied out.
const EXPANDED: u32 = 256;

/// A number as powers of small primes, of what they leave, and of −1; so that 4ˣ is (2ˣ)².
fn factors_of(number: &Rational) -> Vec<(Poly, i32)> {
    let mut factors = Vec::from_iter((*number < 0u32).then(|| (Integer::from(-1), 1)));
    for (mut rest, exponent) in [(number.to_numerator(), 1), (number.to_denominator(), -1)] {
        for divisor in (2..1000u32).map(Natural::from) {
            if rest < divisor {
                break;
            }
            while (&rest).divisible_by(&divisor) {
                rest /= &divisor;
                factors.push((Integer::from(&divisor), exponent));
            }
        }
        factors.extend((rest > 1u32).then(|| (rest.into(), exponent)));
    }
    factors.into_iter().map(|(factor, exponent)| (Poly::constant(factor), exponent)).collect()
}

impl Pass<'_> {
    /// The signs of the powers of a factor of a base. Fails unless, at every whole point of the cell, it is
    /// not zero as a function of the other symbols.
    fn examine_base(&mut self, factor: &Poly, text: &str) -> Step<Signs> {
        if let Some(form) = self.cell.as_form(factor) {
            match self.cell.sign_of_form(&form)? {
                Equal => {}
                Greater => return Ok(Signs::POSITIVE),
                Less => return Ok(Signs::NOT_ZERO),
            }
        } else if !factor.variables().any(|v| self.cell.atoms.may_vanish(v)) {
            // Some product of the other symbols must have a constant for its whole coefficient.
            let wholes = self.setting.wholes;
            let kinds = factor.terms().iter().counts_by(|(monomial, _)| &monomial[wholes..]);
            let is_lone = |monomial: &[u16]| {
                monomial[..wholes].iter().all(|&n| n == 0) && kinds[&monomial[wholes..]] == 1
            };
            if factor.terms().iter().any(|(monomial, _)| is_lone(monomial)) {
                let is_positive = self.cell.plain_signs(factor) == Signs::POSITIVE;
                return Ok(if is_positive { Signs::POSITIVE } else { Signs::ANY });
            }
        }
        Err(Stop::Obstacle(format!("the base of `{text}` may be zero")))
    }

    fn raised(
        &self,
        product: &Function,
        base: &Function,
        exponent: &Integer,
        text: &str,
    ) -> Step<Function> {
        let exponent = i16::try_from(exponent)
            .map_err(|_| Stop::Obstacle(format!("the exponent of `{text}` is too steep")))?;
        self.within_limits(product.times(base, exponent.into(), &self.fuel))
    }

    /// `base^exponent`, the value of the expression `text`.
    pub fn power(&mut self, base: Value, exponent: &Affine, text: &str) -> Step<Value> {
        if base.is_zero() || self.is_probing && self.sign(base.clone(), text)? == Equal {
            return match self.cell.sign_of_form(exponent)? {
                Less => Err(Stop::Undefined(text.to_owned())),
                sign => Ok(Value::unit(sign == Equal)),
            };
        }
        let mut anchor = self.cell.atoms.anchor(Family::Exponents, &exponent.constant, false);
        if *anchor.unsigned_abs_ref() <= EXPANDED
            || *exponent.constant.unsigned_abs_ref() <= EXPANDED
        {
            anchor = 0.into();
        }
        let base = base.into_function();
        let mut power =
            self.raised(&Self::constant(1), &base, &(&exponent.constant - &anchor), text)?;
        let mut opaque = exponent
            .slopes
            .iter()
            .map(|(v, slope)| (Affine::variable(*v), slope.clone()))
            .collect_vec();
        opaque.extend((anchor != 0).then(|| (Affine::constant(anchor), 1.into())));
        if opaque.is_empty() {
            return Ok(Value::Other(power));
        }
        let above = base.above().map(|(factor, n)| (factor.clone(), n));
        let below = base.below().map(|(factor, n)| (factor.clone(), -n));
        for (factor, multiplicity) in above.chain(below).chain(factors_of(&base.coefficient)) {
            let signs = self.examine_base(&factor, text)?;
            for (part, slope) in &opaque {
                let atom = Atom::Power(factor.clone(), part.clone());
                let symbol = self.cell.atoms.symbol(Entry::new(atom, signs, text))?;
                power =
                    self.raised(&power, &symbol, &(slope * Integer::from(multiplicity)), text)?;
            }
        }
        Ok(Value::Other(power))
    }
}
