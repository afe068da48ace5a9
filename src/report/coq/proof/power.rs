//! Powers with an integer exponent.
//!
//! A power is split over the factors of its base. Where a factor b is not 0, b^(2x − y + 1) is then
//! (bˣ)² · b / bʸ. Where it may be 0, nothing is divided: bˣ and bˣ⁺¹ are multiples of bˣ⁻¹, if that is
//! the least power that occurs.

use super::pass::{Family, Pass, Signed, Step, Stop, Value, slopes_of};
use super::script::{Proof, by};
use crate::algebra::polyhedron::Affine;
use crate::number::Signs;
use crate::number::primes::small_factors;
use crate::report::coq::term::{Head, Term};
use itertools::Itertools;
use malachite::Integer;
use std::cmp::Ordering::Equal;

fn power_of(base: &Term, exponent: &Term) -> Term {
    Head::Power.of([base, exponent])
}

impl Pass<'_> {
    /// The value of `term`, which is a base to an exponent.
    pub fn power(&mut self, term: &Term, base: &Term, exponent: &Term) -> Step<Value> {
        let whole = self.whole(exponent)?;
        let size =
            whole.form.as_constant().and_then(|it| u32::try_from(it.unsigned_abs_ref()).ok());
        if let Some(size) = size.filter(|size| *size <= self.longest()) {
            let copies = Head::Repeat(size).of([base]);
            let (lemma, next) = match whole.form.constant < 0 {
                true => ("negative_power", Head::Divide.of([&Term::real(1), &copies])),
                false => ("natural_power", copies),
            };
            let standard = by!("power_eq", by!("eq_refl", base), whole.proof);
            return self
                .rewritten(by!("eq_trans", standard, by!(lemma, base, Proof::Count(size))), &next);
        }

        let (factored, of_base) = self.factored(base)?;
        let standard = power_of(&factored, &whole.term);
        if standard != *term {
            return self.rewritten(by!("power_eq", of_base, whole.proof), &standard);
        }
        match (base.head(), base.operands()) {
            (Head::Multiply | Head::Divide, [left, right]) => {
                let lemma = if *base.head() == Head::Multiply {
                    "power_of_product"
                } else {
                    "power_of_quotient"
                };
                let next =
                    base.head().clone().of([&power_of(left, exponent), &power_of(right, exponent)]);
                self.rewritten(by!(lemma, left, right, exponent), &next)
            }
            (Head::Repeat(copies), [inner]) => {
                let next = Head::Repeat(*copies).of([&power_of(inner, exponent)]);
                self.rewritten(by!("power_of_power", inner, Proof::Count(*copies), exponent), &next)
            }
            _ if *base == Term::real(1) => self.rewritten(by!("power_of_one", exponent), base),
            _ => {
                let signed = self.signs(base, None)?;
                match signed.signs.has(Equal) {
                    true => self.power_of_possible_zero(term, signed, &whole.form),
                    false => self.power_of_nonzero(term, signed, &whole.form),
                }
            }
        }
    }

    /// A base as a product of polynomials and primes, with the proof that it equals that product.
    fn factored(&mut self, base: &Term) -> Step<(Term, Proof)> {
        let value = self.value(base)?;
        let factored = match value.function.is_zero() {
            true => Term::real(0),
            false => {
                let primes =
                    small_factors(&value.function.coefficient).into_iter().dedup_with_count();
                let constant =
                    primes.map(|(count, (prime, exponent))| (prime, exponent * count as i32));
                self.term_with_constant(&value.function, &constant.collect_vec())?
            }
        };
        let proof = self.restated(base, &value, &factored)?;
        Ok((factored, proof))
    }

    /// The two powers into which `power` splits at a part of its exponent, and the equation of the exponents.
    fn split_exponent(
        &self,
        power: &Term,
        exponent: &Affine,
        part: &Affine,
    ) -> (Term, [Term; 2], Term) {
        let parts = [part, &exponent.minus(part)].map(|form| self.cell.term_of(form));
        let product =
            Head::Multiply.of(&parts.each_ref().map(|part| power_of(&power.operands()[0], part)));
        let equation = power.operands()[1].equals(&Head::Add.of(&parts));
        (product, parts, equation)
    }

    /// A power of one factor, which has these signs and is not 0.
    fn power_of_nonzero(&mut self, power: &Term, signed: Signed, exponent: &Affine) -> Step<Value> {
        let [base, written] = power.operands() else { return Err(Stop::Stuck) };
        let first_part = match exponent.slopes.first() {
            Some((variable, slope)) => Affine::variable(*variable).times(slope),
            None => Affine::constant(
                self.anchor(Family::Powers(base.clone(), slopes_of(exponent)), &exponent.constant),
            ),
        };
        if first_part != *exponent {
            let (product, _, equation) = self.split_exponent(power, exponent, &first_part);
            let step =
                by!("power_of_sum", signed.widened(Signs::NOT_ZERO), self.by_lia(equation, [])?);
            return self.rewritten(step, &product);
        }
        if let Some((variable, slope)) = exponent.slopes.first().filter(|(_, slope)| *slope != 1) {
            let variable = self.cell.term_of(&Affine::variable(*variable));
            let slope = Term::integer(slope.clone());
            let equation =
                self.by_lia(written.equals(&Head::Multiply.of([&slope, &variable])), [])?;
            return self.rewritten(
                by!("power_of_multiple", base, equation),
                &power_of(&power_of(base, &variable), &slope),
            );
        }
        let of_power = match signed.signs {
            Signs::POSITIVE => Signed {
                signs: Signs::POSITIVE,
                proof: by!("positive_power", written, signed.proof),
            },
            _ => Signed {
                signs: Signs::NOT_ZERO,
                proof: by!("nonzero_power", written, signed.widened(Signs::NOT_ZERO)),
            },
        };
        self.record_sign(power, of_power)?;
        self.atom(power, None)
    }

    /// A power of one factor, which has these signs and may be 0.
    fn power_of_possible_zero(
        &mut self,
        power: &Term,
        signed: Signed,
        exponent: &Affine,
    ) -> Step<Value> {
        let [base, written] = power.operands() else { return Err(Stop::Stuck) };
        let zero = Term::real(0);
        let is_zero = signed.signs == Signs::ZERO;
        if is_zero && *base != zero {
            let step = by!("power_eq", by!("is_zero", signed.proof), by!("eq_refl", written));
            return self.rewritten(step, &power_of(&zero, written));
        }
        let above_zero = exponent.shifted(-1);
        if is_zero && self.cell.known(&above_zero) == Some(true) {
            let is_positive =
                self.by_lia(Head::Less.of([&Term::integer(0), written]), [above_zero])?;
            return self.rewritten(by!("power_of_zero", is_positive), &zero);
        }

        let anchor: Integer =
            self.anchor(Family::Powers(base.clone(), slopes_of(exponent)), &exponent.constant);
        let least = slopes_of(exponent).shifted(anchor);
        if least != *exponent && self.ask(&least)? {
            let (product, parts, equation) = self.split_exponent(power, exponent, &least);
            let [first, second] = parts.map(|part| Head::AtMost.of([&Term::integer(0), &part]));
            let are_natural = self.by_lia(Head::All.of([&first, &second, &equation]), [least])?;
            return self.rewritten(by!("power_of_natural_sum", base, are_natural), &product);
        }
        let question = match is_zero {
            true => self.open_question(&above_zero).or_else(|| self.open_question(exponent)),
            false => Some(self.question_of_zero(base)),
        };
        self.atom(power, question)
    }
}
