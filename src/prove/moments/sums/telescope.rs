//! The sum of a closed form over a span.
//!
//! Write the ratio of a series as u(j) / v(j). For any polynomial q, the terms
//!
//! ```text
//! (q(j + 1) u(j) − q(j) v(j − 1)) · H(j)
//! ```
//!
//! telescope, because u(j) H(j) = v(j) H(j + 1). Subtracting such polynomials from P lowers its
//! degree, as in Gosper's method. That leaves the two ends of the span, and a remainder that needs
//! only a few *basic* sums. A geometric term leaves no remainder, and aʲ / j! leaves a constant.

use super::algebra::{Coefficients, constant, of_form};
use super::form::Form;
use super::pass::Pass;
use super::series::{End, Series};
use super::span::Span;
use super::stop::Step;
use crate::algebra::fraction::Fraction;

/// A polynomial as `q(j + 1) u(j) − q(j) v(j − 1) + remainder(j)`.
struct Reduction {
    q: Coefficients,
    remainder: Coefficients,
}

impl Pass<'_> {
    /// The sum of a form over a span of an index.
    pub fn sum_over(&mut self, form: &Form, index: usize, span: &Span) -> Step<Form> {
        let mut all = Vec::new();
        for term in &form.terms {
            all.push(self.series(term, index, span)?);
        }
        if span.last.is_none() {
            all = self.require_convergence(all)?;
        }
        let mut total = Form::zero();
        for series in all {
            let sum = self.sum_of(series)?;
            total = self.add(total, sum)?;
        }
        Ok(total)
    }

    /// The sum of a series, which converges absolutely if it is infinite.
    fn sum_of(&mut self, series: Series) -> Step<Form> {
        let algebra = self.algebra;
        let Series { first, polynomial, mut ratio, end } = series;
        // Where the leading terms of u and v cancel, the closed forms are different ones.
        let is_balanced = ratio.upper.len() == ratio.lower.len()
            && self.is_zero(&algebra.shifted(&ratio.scale, -1)?)?;
        if is_balanced {
            ratio.scale = constant(1);
        }
        let u = algebra.with_offsets(&ratio.scale, &ratio.upper)?;
        let v_before = algebra.moved(&algebra.with_offsets(&constant(1), &ratio.lower)?, -1)?;
        let Reduction { q, remainder } = self.reduction(polynomial, &u, &v_before, is_balanced)?;

        let count = end.as_ref().map(|end| &end.count);
        let basic = self.basic_sum(&ratio, &remainder, count)?;
        let zero = constant(0);
        let at_start = algebra.multiply(&algebra.at(&q, &zero)?, &v_before[0])?;
        let sum = self.multiply(&first, &self.subtract(basic, &at_start.into())?)?;

        // With no end, the last term tends to 0. Either H falls geometrically, or q(j + 1) u(j) has at
        // most one degree more than P, and P H has an order below −1.
        let Some(End { count, last }) = end else { return Ok(sum) };
        let count = of_form(&self.simplified(&count));
        let u_at_end = algebra.at(&u, &algebra.shifted(&count, -1)?)?;
        let at_end = algebra.multiply(&algebra.at(&q, &count)?, &u_at_end)?;
        self.add(sum, self.scaled(&last, &at_end)?)
    }

    /// Cancels each power of a polynomial that it can, from the highest down.
    fn reduction(
        &mut self,
        polynomial: Coefficients,
        u: &[Fraction],
        v_before: &[Fraction],
        is_balanced: bool,
    ) -> Step<Reduction> {
        let algebra = self.algebra;
        let mut remainder = polynomial;
        let mut q = Vec::new();
        for power in (0..remainder.len()).rev() {
            // With q = jᵈ for this d, the polynomial that telescopes has at most this power.
            let degree =
                (power + 1 + usize::from(is_balanced)).checked_sub(u.len().max(v_before.len()));
            let Some(degree) = degree.filter(|_| !remainder[power].is_zero()) else { continue };
            let mut monomial = vec![constant(0); degree];
            monomial.push(constant(1));
            let gained = algebra.product(&algebra.moved(&monomial, 1)?, u)?;
            let lost = algebra.product(&monomial, v_before)?;
            let telescoping = algebra.plus_times(&gained, &constant(-1), &lost)?;
            if self.is_zero(&telescoping[power])? {
                continue;
            }
            let multiple = algebra.divide(&remainder[power], &telescoping[power])?;
            remainder = algebra.plus_times(&remainder, &multiple.negated(), &telescoping)?;
            q = algebra.plus_times(&q, &multiple, &monomial)?;
        }
        while remainder.last().is_some_and(Fraction::is_zero) {
            remainder.pop();
        }
        Ok(Reduction { q, remainder })
    }
}
