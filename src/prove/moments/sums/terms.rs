//! Arithmetic on closed forms.

use super::algebra::{as_small, constant, of_form};
use super::form::{Form, Term};
use super::pass::Pass;
use super::stop::{Cause, Step, Stop};
use crate::algebra::fraction::Fraction;
use crate::algebra::polyhedron::Affine;
use std::cmp::Ordering::{self, Equal, Greater};

/// The most terms of a form.
const TERMS: usize = 500;

impl Pass<'_> {
    /// Whether two terms differ only in their coefficients. The answer no is always safe.
    fn are_alike(&self, left: &Term, right: &Term) -> Step<bool> {
        if !left.bases.keys().eq(right.bases.keys()) || left.gammas.len() != right.gammas.len() {
            return Ok(false);
        }
        for (a, b) in left.bases.values().zip(right.bases.values()) {
            if !self.algebra.are_equal(a, b)? {
                return Ok(false);
            }
        }
        // The arguments within a term are distinct, so this matches them one to one.
        for (argument, exponent) in &left.gammas {
            let place = self.place_of_gamma(right, argument)?;
            if place.is_none_or(|place| right.gammas[place].1 != *exponent) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn place_of_gamma(&self, term: &Term, argument: &Fraction) -> Step<Option<usize>> {
        for (place, (other, _)) in term.gammas.iter().enumerate() {
            if self.algebra.are_equal(argument, other)? {
                return Ok(Some(place));
            }
        }
        Ok(None)
    }

    fn add_term(&self, sum: &mut Form, term: Term) -> Step<()> {
        for place in 0..sum.terms.len() {
            if self.are_alike(&sum.terms[place], &term)? {
                let total = self.algebra.add(&sum.terms[place].coefficient, &term.coefficient)?;
                sum.terms[place].coefficient = total;
                sum.terms.retain(|term| !term.coefficient.is_zero());
                return Ok(());
            }
        }
        if sum.terms.len() >= TERMS {
            return Err(Cause::TooManyTerms.into());
        }
        sum.terms.extend(Form::from(term).terms);
        Ok(())
    }

    pub fn add(&self, mut left: Form, right: Form) -> Step<Form> {
        for term in right.terms {
            self.add_term(&mut left, term)?;
        }
        Ok(left)
    }

    pub fn subtract(&self, left: Form, right: &Form) -> Step<Form> {
        self.add(left, right.negated())
    }

    /// The sum of some forms.
    pub fn total(&self, forms: Vec<Form>) -> Step<Form> {
        forms.into_iter().try_fold(Form::zero(), |total, form| self.add(total, form))
    }

    /// `left · right^exponent`. If the exponent is negative, `right` is not 0.
    pub fn times_power(&self, left: &Term, right: &Term, exponent: i32) -> Step<Term> {
        let algebra = self.algebra;
        let coefficient = algebra.times_power(&left.coefficient, &right.coefficient, exponent)?;
        let mut product = left.with_coefficient(coefficient);
        for (index, base) in &right.bases {
            let old = product.bases.remove(index).unwrap_or_else(|| constant(1));
            let new = algebra.times_power(&old, base, exponent)?;
            if as_small(&new, 1) != Some(1) {
                product.bases.insert(*index, new);
            }
        }
        for (argument, own) in &right.gammas {
            let old = match self.place_of_gamma(&product, argument)? {
                Some(place) => product.gammas.remove(place).1,
                None => 0,
            };
            let new = own.checked_mul(exponent).and_then(|added| added.checked_add(old));
            match new.ok_or(Cause::TooManyTerms)? {
                0 => {}
                new => product.gammas.push((argument.clone(), new)),
            }
        }
        Ok(product)
    }

    pub fn multiply(&self, left: &Form, right: &Form) -> Step<Form> {
        let mut product = Form::zero();
        for a in &left.terms {
            for b in &right.terms {
                self.add_term(&mut product, self.times_power(a, b, 1)?)?;
            }
        }
        Ok(product)
    }

    /// A form times a rational function.
    pub fn scaled(&self, form: &Form, factor: &Fraction) -> Step<Form> {
        self.multiply(form, &factor.clone().into())
    }

    /// `1 / form`. The values at which the form is 0 are split off, and there it is undefined.
    pub fn inverse(&mut self, form: &Form) -> Step<Form> {
        match &form.terms[..] {
            [] => Err(Stop::undefined()),
            // No power and no Γ is 0.
            [term] if self.is_zero(&term.coefficient)? => Err(Stop::undefined()),
            [term] => Ok(self.times_power(&Term::of(constant(1)), term, -1)?.into()),
            _ => Err(Cause::NotHypergeometric.into()),
        }
    }

    /// The sign of a form. It is found only if no two terms have opposite signs.
    pub fn sign_of(&mut self, form: &Form) -> Step<Ordering> {
        let mut sign = Equal;
        for term in &form.terms {
            let own = self.sign(&term.coefficient)?;
            if own == Equal {
                continue;
            }
            for base in term.bases.values() {
                if self.sign(base)? != Greater {
                    return Err(Cause::UnknownSign.into());
                }
            }
            if own == sign.reverse() {
                return Err(Cause::UnknownSign.into());
            }
            sign = own;
        }
        Ok(sign)
    }

    /// A function with a value in place of an index. The value is among those of the index, so no
    /// divisor becomes 0.
    pub fn function_at(&self, function: &Fraction, index: usize, value: &Affine) -> Step<Fraction> {
        let result = self.algebra.substituted(function, index, &of_form(value))?;
        result.ok_or_else(|| Cause::UnknownSign.into())
    }

    /// The same for a form.
    pub fn form_at(&mut self, form: &Form, index: usize, value: &Affine) -> Step<Form> {
        let value = &self.simplified(value);
        let mut total = Form::zero();
        for term in &form.terms {
            let mut product = Term::of(self.function_at(&term.coefficient, index, value)?);
            for (&other, base) in &term.bases {
                let exponent = if other == index { value } else { &Affine::variable(other) };
                let power = self.power_of_base(base, exponent)?;
                product = self.times_power(&product, &power, 1)?;
            }
            for (argument, exponent) in &term.gammas {
                let gamma = self.gamma(&self.function_at(argument, index, value)?)?;
                product = self.times_power(&product, &gamma, *exponent)?;
            }
            self.add_term(&mut total, product)?;
        }
        Ok(total)
    }

    /// The function that a form is, if it depends on no index.
    pub fn without_index(&self, form: &Form, otherwise: Cause) -> Step<Fraction> {
        form.as_fraction().filter(|value| !self.has_index(value)).ok_or_else(|| otherwise.into())
    }
}
