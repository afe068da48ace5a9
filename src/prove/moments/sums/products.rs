//! Factorials and products, as values of Γ.
//!
//! Two products that have the same factors therefore get the same form, however they were written.

use super::algebra::{as_small, coefficients_of, constant, of_form};
use super::atoms::Atom;
use super::form::{Form, Term};
use super::pass::Pass;
use super::span::Span;
use super::stop::{Cause, Step, Stop};
use crate::algebra::fraction::Fraction;
use crate::algebra::polyhedron::Affine;
use crate::number::{Rational, Signs};
use malachite::Natural;
use malachite::base::num::arithmetic::traits::{Ceiling, Factorial};
use std::cmp::Ordering::{Greater, Less};

/// The most factors that are written out, where they have symbols.
const WRITTEN: u32 = 64;
/// The most that are, where they are numbers.
const MULTIPLIED: u32 = 100_000;

impl Pass<'_> {
    /// Γ of an argument that is positive. See [`Atom::Gamma`] for its meaning where that is not whole.
    pub fn gamma(&mut self, argument: &Fraction) -> Step<Term> {
        if self.has_index(argument) {
            return Ok(Term { gammas: vec![(argument.clone(), 1)], ..Term::of(constant(1)) });
        }
        if argument.is_constant() {
            return self.gamma_of_number(&argument.coefficient).map(Term::of);
        }
        let algebra = self.algebra;
        for (atom, symbol) in self.atoms() {
            let Atom::Gamma(other) = atom else { continue };
            let Some(gap) = algebra.gap(argument, &other, WRITTEN)? else { continue };
            // Both arguments are positive, and so is each factor between them.
            let lesser = if gap < 0 { argument } else { &other };
            let between = algebra.rising(lesser, gap.unsigned_abs())?;
            return algebra.times_power(&symbol, &between, gap.signum()).map(Term::of);
        }
        self.new_atom(Atom::Gamma(argument.clone()), Signs::POSITIVE).map(Term::of)
    }

    fn gamma_of_number(&self, argument: &Rational) -> Step<Fraction> {
        let count =
            as_small(&constant(argument.ceiling()), MULTIPLIED).ok_or(Cause::TooManyTerms)?;
        // An argument is positive at every point, so with any other there is none.
        let count = u32::try_from(count - 1).map_err(|_| Stop::Empty)?;
        if *argument.denominator_ref() == 1u32 {
            return Ok(constant(Natural::factorial(count.into())));
        }
        self.algebra.rising(&constant(argument - Rational::from(count)), count)
    }

    /// The product of the `count` values `first`, `first + 1`, …. The count is not negative.
    pub fn rising(&mut self, first: &Fraction, count: &Affine) -> Step<Form> {
        let algebra = self.algebra;
        if let Some(count) = self.small_value(count, WRITTEN) {
            return Ok(algebra.rising(first, count.unsigned_abs())?.into());
        }
        let beyond = algebra.add(first, &of_form(&self.simplified(count)))?;
        if self.sign(first)? == Greater {
            return Ok(self.gamma_ratio(&beyond, first)?.into());
        }
        let last = algebra.shifted(&beyond, -1)?;
        if self.sign(&last)? == Less {
            // Every factor is negative, and their sizes rise from that of the last.
            let past_the_largest = algebra.shifted(&first.negated(), 1)?;
            let size = self.gamma_ratio(&past_the_largest, &last.negated())?;
            let sign = self.power_of_base(&constant(-1), count)?;
            return Ok(self.times_power(&size, &sign, 1)?.into());
        }
        // Here first ≤ 0 ≤ last, so whole factors include 0.
        match self.as_form(first) {
            Some(_) => Ok(Form::zero()),
            None => Err(Cause::UnknownSign.into()),
        }
    }

    fn gamma_ratio(&mut self, above: &Fraction, below: &Fraction) -> Step<Term> {
        let above = self.gamma(above)?;
        let below = self.gamma(below)?;
        self.times_power(&above, &below, -1)
    }

    /// n!.
    pub fn factorial(&mut self, n: &Affine) -> Step<Term> {
        if !self.ask(n)? {
            return Err(Stop::undefined());
        }
        self.gamma(&of_form(&self.simplified(&n.shifted(1))))
    }

    /// The number of ways to choose k of n, which is 0 unless 0 ≤ k ≤ n.
    pub fn binomial(&mut self, n: &Affine, k: &Affine) -> Step<Form> {
        let mut ways = self.factorial(n)?;
        for part in [k.clone(), n.minus(k)] {
            if !self.ask(&part)? {
                return Ok(Form::zero());
            }
            let orders = self.factorial(&part)?;
            ways = self.times_power(&ways, &orders, -1)?;
        }
        Ok(ways.into())
    }

    /// The product of a form over a finite span of an index.
    pub fn product_over(&mut self, factor: &Form, index: usize, span: &Span) -> Step<Form> {
        let algebra = self.algebra;
        let (Some(factor), Some(count)) = (factor.as_fraction(), span.count()) else {
            return Err(Cause::NotHypergeometric.into());
        };
        // The factor is scale · Π (index + offset)^exponent, where only the index varies.
        let mut scale = constant(factor.coefficient.clone());
        let mut product = Form::one();
        for (polynomial, exponent) in factor.factors() {
            let (leading, rest) = match &coefficients_of(polynomial, index)[..] {
                [rest] => (rest.clone(), None),
                [rest, slope] if self.is_zero(slope)? => (rest.clone(), None),
                [rest, slope] => (slope.clone(), Some(rest.clone())),
                _ => return Err(Cause::NotHypergeometric.into()),
            };
            scale = algebra.times_power(&scale, &leading, exponent)?;
            let Some(rest) = rest else { continue };
            let offset = algebra.reduced(&algebra.divide(&rest, &leading)?)?;
            let first = algebra.add(&offset, &of_form(&self.simplified(&span.first)))?;
            let rising = self.rising(&first, &count)?;
            let power = self.power(&rising, &Affine::constant(exponent))?;
            product = self.multiply(&product, &power)?;
        }
        let power = self.power(&scale.into(), &count)?;
        self.multiply(&product, &power)
    }
}
