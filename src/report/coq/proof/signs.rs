//! The signs that a real term may have in a cell.
//!
//! Those of a product follow from those of its factors. Those of a factor follow from a hypothesis,
//! from the signs of its terms, or from the cell if it is an integer.

use super::algebra::factors_in;
use super::cell::Question;
use super::integers::as_integer;
use super::pass::{Pass, Signed, Step, Stop};
use super::script::{Proof, by};
use crate::algebra::polyhedron::Affine;
use crate::number::Signs;
use crate::report::coq::term::{Head, Term};
use malachite::base::num::arithmetic::traits::Sign;
use std::cmp::Ordering::{Equal, Greater};

/// A factor, with the signs that it is supposed to have.
pub type Supposed<'a> = Option<(&'a Term, &'a Signed)>;

impl Signed {
    /// What two proofs about one term show together.
    pub fn and(self, other: Self) -> Self {
        if self.signs.is_within(other.signs) {
            return self;
        }
        if other.signs.is_within(self.signs) {
            return other;
        }
        Self {
            signs: self.signs.and(other.signs),
            proof: by!("both_signs", self.proof, other.proof),
        }
    }

    /// The same, unless they leave no sign.
    pub fn and_possibly(self, other: Self) -> Step<Self> {
        let both = self.and(other);
        if both.signs.is_empty() {
            return Err(Stop::Contradiction(by!("no_sign", both.proof)));
        }
        Ok(both)
    }

    /// The proof that the term has one of some signs, among which are all its own.
    pub fn widened(self, signs: Signs) -> Proof {
        if self.signs == signs {
            self.proof
        } else {
            by!("widen_sign", signs, self.proof, "eq_refl")
        }
    }
}

fn is_one_sign(signs: Signs) -> bool {
    signs.each().count() == 1
}

impl Pass<'_> {
    /// The signs of a term that is written in the standard way.
    pub fn signs(&mut self, term: &Term, supposed: Supposed) -> Step<Signed> {
        if let Some((_, signed)) = supposed.filter(|(factor, _)| *factor == term) {
            return Ok(signed.clone());
        }
        Ok(match (term.head(), term.operands()) {
            (Head::Number(_, value), _) => Signed {
                signs: Signs::of([value.sign()]),
                proof: by!("number_sign", &Term::integer(value.clone())),
            },
            (Head::Multiply | Head::Divide, [left, right]) => {
                let left = self.signs(left, supposed)?;
                let right = self.signs(right, supposed)?;
                let lemma =
                    if *term.head() == Head::Multiply { "multiply_signs" } else { "divide_signs" };
                Signed {
                    signs: left.signs.times(right.signs),
                    proof: by!(lemma, left.proof, right.proof),
                }
            }
            (Head::Repeat(copies), [base]) => {
                let base = self.signs(base, supposed)?;
                let lemma = if copies % 2 == 1 { "odd_power_sign" } else { "even_power_sign" };
                let proof = by!(lemma, Proof::Count((copies - 1) / 2), base.proof);
                Signed { signs: base.signs.power(copies.cast_signed()), proof }
            }
            _ => self.signs_of_factor(term)?,
        })
    }

    fn signs_of_factor(&mut self, factor: &Term) -> Step<Signed> {
        self.charge(factor)?;
        let mut signed = self.signs_by_its_terms(factor)?;
        if let Some(recorded) = self.known.signs.get(factor) {
            signed = recorded.clone().and_possibly(signed)?;
        }
        if signed.signs != Signs::ANY {
            signed.proof = self.named(Head::HasSign(signed.signs).of([factor]), signed.proof)?;
        }
        Ok(signed)
    }

    /// The signs of a factor, without what has been recorded of the factor itself.
    pub fn signs_by_its_terms(&mut self, factor: &Term) -> Step<Signed> {
        let mut signed = Signed { signs: Signs::ANY, proof: by!("any_sign", factor) };
        if let Some((integer, image)) = as_integer(factor) {
            let form = self.plain_form(&integer).ok_or(Stop::Stuck)?;
            let negated = form.times(&(-1).into());
            let zero = Term::integer(0);
            let bounds = [
                (
                    form.shifted(-1),
                    Signs::POSITIVE,
                    "integer_positive",
                    Head::Less.of([&zero, &integer]),
                ),
                (
                    negated.shifted(-1),
                    Signs::NEGATIVE,
                    "integer_negative",
                    Head::Less.of([&integer, &zero]),
                ),
                (
                    form,
                    Signs::NOT_NEGATIVE,
                    "integer_not_negative",
                    Head::AtMost.of([&zero, &integer]),
                ),
                (
                    negated,
                    Signs::NOT_POSITIVE,
                    "integer_not_positive",
                    Head::AtMost.of([&integer, &zero]),
                ),
            ];
            for (bound, signs, lemma, inequality) in bounds {
                if !signed.signs.is_within(signs) && self.cell.known(&bound) == Some(true) {
                    let proof = by!(lemma, &image, self.by_lia(inequality, [bound])?);
                    signed = signed.and(Signed { signs, proof });
                }
            }
        } else if let (Head::Add | Head::Subtract, [left, right]) =
            (factor.head(), factor.operands())
        {
            let left = self.signs(left, None)?;
            let right = self.signs(right, None)?;
            let (of_right, lemma) = match factor.head() {
                Head::Add => (right.signs, "add_signs"),
                _ => (right.signs.times(Signs::NEGATIVE), "subtract_signs"),
            };
            signed = signed.and(Signed {
                signs: left.signs.plus(of_right),
                proof: by!(lemma, left.proof, right.proof),
            });
        }
        Ok(signed)
    }

    /// Records the signs of a factor.
    pub fn record_sign(&mut self, factor: &Term, signed: Signed) -> Step<()> {
        let mut all = signed;
        if let Some(recorded) = self.known.signs.get(factor) {
            if recorded.signs.is_within(all.signs) {
                return Ok(());
            }
            all = recorded.clone().and_possibly(all)?;
        }
        all.proof = self.named(Head::HasSign(all.signs).of([factor]), all.proof)?;
        self.known.signs.insert(factor.clone(), all);
        self.known.revision += 1;
        Ok(())
    }

    /// The form of a factor that is a linear integer.
    pub fn form_of_factor(&self, factor: &Term) -> Option<Affine> {
        self.plain_form(&as_integer(factor)?.0)
    }

    /// A question about the integers whose answer tells more of the sign of a factor.
    pub fn integer_question_about(&self, factor: &Term) -> Option<Question> {
        if let Some(form) = self.form_of_factor(factor) {
            return self.open_question(&form.shifted(-1)).or_else(|| self.open_question(&form));
        }
        let extrema = self.atoms.iter().filter(|(atom, _)| *atom.head() == Head::ToReal);
        extrema
            .filter(|(atom, _)| factor.has(&|part| part == *atom))
            .find_map(|(_, question)| question.clone())
    }

    /// A question whose answer tells more of the sign of a term, which is written in the standard way.
    pub fn question_about(&mut self, term: &Term) -> Step<Question> {
        for factor in factors_in(term) {
            let signs = self.signs(factor, None)?.signs;
            if !is_one_sign(signs) {
                let highest = if signs.has(Greater) { Signs::POSITIVE } else { Signs::ZERO };
                let about_its_sign = Question::Sign(factor.clone(), highest);
                return Ok(self.integer_question_about(factor).unwrap_or(about_its_sign));
            }
        }
        Err(Stop::Stuck)
    }

    /// A question whose answer helps to tell whether a factor is 0.
    pub fn question_of_zero(&self, factor: &Term) -> Question {
        self.integer_question_about(factor)
            .unwrap_or_else(|| Question::Sign(factor.clone(), Signs::NOT_ZERO))
    }

    /// The fact that a factor is not 0.
    pub fn not_zero(&mut self, factor: &Term) -> Step<Proof> {
        let signed = self.signs(factor, None)?;
        if signed.signs == Signs::ZERO {
            return Err(Stop::Stuck);
        }
        if signed.signs.has(Equal) {
            return Err(Stop::Split(self.question_of_zero(factor)));
        }
        let proof = by!("is_not_zero", signed.widened(Signs::NOT_ZERO));
        self.named(Head::Unequal.of([factor, &Term::real(0)]), proof)
    }

    /// The first of some sets that holds all the signs of any real term, with the proof of that.
    pub fn sign_among(&mut self, term: &Term, sets: &[Signs]) -> Step<(usize, Proof)> {
        let value = self.standard_value(term)?;
        let signed = self.signs(&value.shown, None)?;
        match sets.iter().position(|set| signed.signs.is_within(*set)) {
            Some(place) => {
                Ok((place, by!("sign_backwards", value.proof, signed.widened(sets[place]))))
            }
            None => Err(Stop::Split(self.question_about(&value.shown)?)),
        }
    }
}
