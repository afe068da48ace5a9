//! The sign of a rational function in a cell.
//!
//! It is the product of the signs of its factors. A factor whose sign is not known splits the cell
//! into one part for each sign that it may have. Some of those parts may in fact be empty.

use super::cell::{Cell, SignCondition};
use super::setting::{Poly, RationalFunction};
use super::stop::{Obstacle, Step, Stop};
use crate::algebra::polyhedron::Affine;
use crate::number::Signs;
use malachite::base::num::arithmetic::traits::Sign;
use std::cmp::Ordering::{self, Equal, Less};

impl Cell {
    /// The signs of a symbol to a positive power, as far as they are known without a split.
    fn signs_of_power(&mut self, symbol: usize, exponent: u16) -> Signs {
        let is_odd_power_of_a_whole = symbol < self.reals.start && exponent % 2 == 1;
        let signs = if let Some(of_atom) = self.atoms.signs(symbol) {
            of_atom
        } else if is_odd_power_of_a_whole && self.known(&Affine::variable(symbol)) == Some(true) {
            Signs::NOT_NEGATIVE
        } else {
            Signs::ANY
        };
        signs.power(exponent.into())
    }

    /// The signs of a polynomial that follow from those of its terms.
    pub(super) fn signs_by_terms(&mut self, polynomial: &Poly) -> Signs {
        let mut total = Signs::ZERO;
        for (monomial, coefficient) in polynomial.terms() {
            let mut term = Signs::of([coefficient.sign()]);
            for (symbol, &exponent) in monomial.iter().enumerate() {
                if exponent > 0 {
                    term = term.times(self.signs_of_power(symbol, exponent));
                }
            }
            total = total.plus(term);
            if total == Signs::ANY {
                break;
            }
        }
        total
    }

    /// A real parameter that `polynomial = 0` determines.
    fn determined_by(&self, polynomial: &Poly) -> Option<usize> {
        // The equation must outlive a change of the free variables. So it may have no atom, and only
        // whole variables that still mean what they did at first.
        let is_original = |v: usize| {
            let is_whole = v < self.reals.start;
            self.reals.contains(&v) || (is_whole && self.points.position[v] == Affine::variable(v))
        };
        if !polynomial.variables().all(is_original) {
            return None;
        }
        // With a constant coefficient, solving for the parameter divides by nothing that can be 0.
        polynomial.variables().find(|&v| {
            self.reals.contains(&v)
                && polynomial.degree(v) == 1
                && polynomial.coefficient(v, 1).is_constant()
        })
    }

    /// The sign of a factor of the expression `text`.
    fn sign_of_factor(&mut self, factor: &Poly, text: &str) -> Step<Ordering> {
        if let Some(form) = self.as_form(factor) {
            return self.sign_of_form(&form);
        }
        if let Some(known) = self.signs.iter().find(|known| known.polynomial == *factor) {
            return Ok(known.sign);
        }

        // The cell goes on with the highest sign, and each other sign is a part of its own.
        let mut others: Vec<Ordering> = self.signs_by_terms(factor).each().collect();
        let own = others.pop().ok_or(Stop::Empty)?;
        match others.len() {
            0 => return Ok(own),
            1 => self.notes.splits_in_two += 1,
            _ => self.notes.splits_in_three += 1,
        }
        let condition =
            |sign| SignCondition { polynomial: factor.clone(), sign, text: text.to_owned() };
        for sign in others {
            let mut part = self.sibling();
            match (sign, self.determined_by(factor)) {
                (Equal, Some(parameter)) => part.solved.push((parameter, factor.clone())),
                _ => part.signs.push(condition(sign)),
            }
            self.rest.push(part);
        }
        self.signs.push(condition(own));
        Ok(own)
    }

    /// The sign of a function, which is the value of the expression `text`.
    pub(super) fn sign(&mut self, function: &RationalFunction, text: &str) -> Step<Ordering> {
        // At a = 0, a^(x + 1) need not have the sign of a · aˣ, as x may be −1.
        let mut symbols = function.factors().flat_map(|(factor, _)| factor.variables());
        if symbols.any(|symbol| self.atoms.is_fragile_power(symbol)) {
            return Err(Obstacle::SignOfAPower(text.to_owned()).into());
        }

        let mut sign = function.coefficient.sign();
        // The divisors come first, so that 0/0 is not taken for 0.
        for (factor, exponent) in function.below() {
            match self.sign_of_factor(factor, text)? {
                // Writing a^(x − 1) as aˣ / a divides where the expression itself does not.
                Equal if self.atoms.has_fragile_power() => {
                    return Err(Obstacle::MayDivideByZero(text.to_owned()).into());
                }
                Equal => return Err(Stop::Undefined(text.to_owned())),
                Less if exponent % 2 == 1 => sign = sign.reverse(),
                _ => {}
            }
        }
        for (factor, exponent) in function.above() {
            match self.sign_of_factor(factor, text)? {
                Equal => return Ok(Equal),
                Less if exponent % 2 == 1 => sign = sign.reverse(),
                _ => {}
            }
        }
        Ok(sign)
    }

    /// Whether a function is negative throughout the cell as it stands.
    pub(super) fn is_negative(&mut self, function: &RationalFunction) -> bool {
        let mut trial = self.sibling();
        let sign = trial.sign(function, "");
        // If finding the sign split off a part, it is the sign in the other part alone.
        matches!(sign, Ok(Less)) && trial.rest.is_empty()
    }
}
