//! One term over a span, as a polynomial times a sequence with a simple ratio.

use super::algebra::{Coefficients, as_small, coefficients_of, constant, of_form};
use super::atoms::Ratio;
use super::form::{Form, Term};
use super::pass::Pass;
use super::span::Span;
use super::stop::{Cause, Step};
use crate::algebra::fraction::Fraction;
use crate::algebra::polyhedron::Affine;

/// The most factors of a ratio, and the widest gap between two that are cancelled.
const FACTORS: u32 = 24;

/// The terms `first · P(j) · H(j)`, for j = 0, 1, … up to the count.
pub struct Series {
    /// A factor that depends only on the outer indices.
    pub first: Form,
    /// The polynomial P.
    pub polynomial: Coefficients,
    /// The ratio of H. None of its factors is 0 between two of the terms.
    pub ratio: Ratio,
    /// The end, unless the series is infinite.
    pub end: Option<End>,
}

/// The end of a finite series.
pub struct End {
    /// The number of terms, which is at least 1.
    pub count: Affine,
    /// `first · H(count − 1)`.
    pub last: Form,
}

impl Pass<'_> {
    /// A term over a span of an index.
    pub fn series(&mut self, term: &Term, index: usize, span: &Span) -> Step<Series> {
        let step = Affine::variable(index);
        let forwards =
            self.series_along(term, index, &span.first.plus_times(&1.into(), &step), span)?;
        // Read backwards, N! / (N − j)! has the ratio of 1 / j!, which is the form that has a name.
        match &span.last {
            Some(last) if forwards.ratio.upper.len() > forwards.ratio.lower.len() => {
                self.series_along(term, index, &last.minus(&step), span)
            }
            _ => Ok(forwards),
        }
    }

    /// The same, where the symbol of the index now stands for j, and the old index is `position`.
    fn series_along(
        &mut self,
        term: &Term,
        index: usize,
        position: &Affine,
        span: &Span,
    ) -> Step<Series> {
        let algebra = self.algebra;
        let Some(term) = self.form_at(&term.clone().into(), index, position)?.terms.pop() else {
            return Err(Cause::UnknownSign.into());
        };
        let scale = term.bases.get(&index).cloned().unwrap_or_else(|| constant(1));
        let mut ratio = Ratio { scale, upper: Vec::new(), lower: Vec::new() };

        // The factors above the bar that have j go into P. All the rest of the term is first · H(j).
        let mut polynomial = vec![constant(1)];
        let mut rest = constant(term.coefficient.coefficient.clone());
        for (factor, exponent) in term.coefficient.factors() {
            let parts = coefficients_of(factor, index);
            if parts.len() > 1 && exponent > 0 {
                for _ in 0..exponent {
                    polynomial = algebra.product(&polynomial, &parts)?;
                }
                continue;
            }
            rest = algebra.times_power(&rest, &Fraction::polynomial(factor.clone()), exponent)?;
            match &parts[..] {
                [_] => {}
                [_, slope] if self.is_zero(slope)? => {}
                [at_zero, slope] => {
                    let offset = algebra.reduced(&algebra.divide(at_zero, slope)?)?;
                    include(&mut ratio, &algebra.shifted(&offset, 1)?, exponent)?;
                    include(&mut ratio, &offset, -exponent)?;
                }
                _ => return Err(Cause::NotHypergeometric.into()),
            }
        }
        for (argument, exponent) in &term.gammas {
            self.include_gamma(&mut ratio, argument, *exponent, index)?;
        }
        let moved_into_p = self.cancel(&mut ratio)?;
        let polynomial = algebra.product(&polynomial, &moved_into_p)?;

        let rest = Form::from(term.with_coefficient(rest));
        let first = self.form_at(&rest, index, &Affine::constant(0))?;
        let mut end = None;
        if let Some(count) = span.count() {
            let final_step = self.simplified(&count.shifted(-1));
            let last = self.form_at(&rest, index, &final_step)?;
            // This is a factor of the old H, which is not 0 at any term.
            let moved = algebra.at(&moved_into_p, &of_form(&final_step))?;
            end = Some(End { count, last: self.scaled(&last, &algebra.power(&moved, -1)?)? });
        }
        Ok(Series { first, polynomial, ratio, end })
    }

    /// Multiplies a ratio by that of Γ(argument)^exponent, as the index grows by 1.
    fn include_gamma(
        &mut self,
        ratio: &mut Ratio,
        argument: &Fraction,
        exponent: i32,
        index: usize,
    ) -> Step<()> {
        let algebra = self.algebra;
        let slope = algebra.reduced(&algebra.derivative(argument, index)?)?;
        let slope = as_small(&slope, FACTORS).ok_or(Cause::NotHypergeometric)?;
        let at_zero = self.function_at(argument, index, &Affine::constant(0))?;
        // With x the argument, Γ gains x, x + 1, … if the slope is positive, and else loses x − 1, x − 2, ….
        let steps = if slope > 0 { 0..slope } else { slope..0 };
        let exponent = exponent.saturating_mul(slope.signum());
        for step in steps {
            let offset = algebra.divide(&algebra.shifted(&at_zero, step)?, &constant(slope))?;
            include(ratio, &offset, exponent)?;
            ratio.scale = algebra.times_power(&ratio.scale, &constant(slope), exponent)?;
        }
        Ok(())
    }

    /// Takes out of a ratio each pair (j + b + d) / (j + b) with a whole d ≥ 0. Gives the polynomial
    /// by which H is thereby divided: (j + b) … (j + b + d − 1), over its value at j = 0.
    fn cancel(&mut self, ratio: &mut Ratio) -> Step<Coefficients> {
        let algebra = self.algebra;
        let mut polynomial = vec![constant(1)];
        while let Some((gap, above, below)) = self.closest_pair(ratio)? {
            let offset = ratio.lower[below].clone();
            let at_zero = algebra.rising(&offset, gap.unsigned_abs())?;
            if self.is_zero(&at_zero)? {
                break;
            }
            let offsets: Vec<_> =
                (0..gap).map(|step| algebra.shifted(&offset, step)).collect::<Step<_>>()?;
            let factor = algebra.with_offsets(&algebra.power(&at_zero, -1)?, &offsets)?;
            polynomial = algebra.product(&polynomial, &factor)?;
            ratio.upper.remove(above);
            ratio.lower.remove(below);
        }
        Ok(polynomial)
    }

    /// The least such d, with the places of its two factors.
    fn closest_pair(&self, ratio: &Ratio) -> Step<Option<(i32, usize, usize)>> {
        let mut pairs = Vec::new();
        for (above, upper) in ratio.upper.iter().enumerate() {
            for (below, lower) in ratio.lower.iter().enumerate() {
                if let Some(gap @ 0..) = self.algebra.gap(upper, lower, FACTORS)? {
                    pairs.push((gap, above, below));
                }
            }
        }
        Ok(pairs.into_iter().min())
    }
}

/// Multiplies a ratio by (j + offset)^exponent.
fn include(ratio: &mut Ratio, offset: &Fraction, exponent: i32) -> Step<()> {
    let side = if exponent > 0 { &mut ratio.upper } else { &mut ratio.lower };
    let count = exponent.unsigned_abs() as usize;
    if side.len() + count > FACTORS as usize {
        return Err(Cause::TooManyTerms.into());
    }
    side.extend(std::iter::repeat_n(offset.clone(), count));
    Ok(())
}
