//! Exponentials, logarithms, roots and real powers, which only the constant of a measure has.
//!
//! In a balance each is an atom. In the example its sign is needed too.

use super::pass::{Pass, Signed, Step, Stop, Value};
use super::script::{Proof, by};
use crate::number::Signs;
use crate::report::coq::term::{Head, Term};
use malachite::Integer;
use malachite::base::num::arithmetic::traits::CheckedSqrt;

impl Pass<'_> {
    /// The value of such a term.
    pub fn irrational(&mut self, term: &Term) -> Step<Value> {
        if !self.is_example {
            return self.atom(term, None);
        }
        let positive = |proof: Proof| Signed { signs: Signs::POSITIVE, proof };
        let signed = match (term.head(), term.operands()) {
            (Head::Exp, [argument]) => return self.exponential(argument),
            (Head::ExpRemainder, [argument]) => {
                positive(by!("exp_remainder_sign", self.positive(argument)?))
            }
            (Head::Ln, [argument]) => {
                let sets = [Signs::NEGATIVE, Signs::ZERO, Signs::POSITIVE];
                let (place, against_one) =
                    self.sign_among(&Head::Subtract.of([argument, &Term::real(1)]), &sets)?;
                Signed {
                    signs: sets[place],
                    proof: by!("ln_sign", self.positive(argument)?, against_one),
                }
            }
            (Head::Sqrt, [argument]) => match self.rational_root(argument)? {
                Some(value) => return Ok(value),
                None => positive(by!("sqrt_sign", self.positive(argument)?)),
            },
            (Head::RealPower, [base, exponent]) => {
                let value = self.standard_value(exponent)?;
                if let Some(integer) = value.shown.as_number() {
                    let power = Head::Power.of([base, &Term::integer(Integer::clone(integer))]);
                    let step = by!("integer_real_power", self.positive(base)?, value.proof);
                    return self.rewritten(step, &power);
                }
                positive(by!("real_power_sign", base, exponent))
            }
            _ => return Err(Stop::Stuck),
        };
        self.record_sign(term, signed)?;
        self.atom(term, None)
    }

    /// The proof that a term has the sign `Positive`.
    fn positive(&mut self, term: &Term) -> Step<Proof> {
        Ok(self.sign_among(term, &[Signs::POSITIVE])?.1)
    }

    /// eˣ as 1 + x and a positive remainder, or as the inverse of that. This settles the sign of 1 − e⁻ˣ.
    fn exponential(&mut self, argument: &Term) -> Step<Value> {
        let one = Term::real(1);
        let (place, sign) =
            self.sign_among(argument, &[Signs::NEGATIVE, Signs::ZERO, Signs::POSITIVE])?;
        match place {
            0 => {
                let inverse = Head::Exp.of([&Head::Negate.of([argument])]);
                self.rewritten(by!("exp_by_inverse", argument), &Head::Divide.of([&one, &inverse]))
            }
            1 => self.rewritten(by!("exp_of_zero", sign), &one),
            _ => {
                let next = Head::Add
                    .of([&Head::Add.of([&one, argument]), &Head::ExpRemainder.of([argument])]);
                self.rewritten(by!("exp_by_remainder", argument), &next)
            }
        }
    }

    /// The square root of a term, if that is a rational number.
    fn rational_root(&mut self, argument: &Term) -> Step<Option<Value>> {
        let value = self.value(argument)?;
        let square = Some(&value.function.coefficient)
            .filter(|it| value.function.is_constant() && **it >= 0u32);
        let Some(root) = square.and_then(CheckedSqrt::checked_sqrt) else { return Ok(None) };
        let root = Term::rational(&root);
        let is_a_square = self.restated(argument, &value, &Head::Multiply.of([&root, &root]))?;
        let (_, sign) = self.sign_among(&root, &[Signs::NOT_NEGATIVE])?;
        self.rewritten(by!("sqrt_of_square", &root, sign, is_a_square), &root).map(Some)
    }
}
