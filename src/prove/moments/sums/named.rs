//! The exponential series, the binomial series, and their parts.
//!
//! The terms are zᵏ / k!, which add up to exp(z), and s (s + 1) … (s + k − 1) zᵏ / k!, which add up to
//! (1 − z)^(−s). Any run of them is the difference of two *heads*: sums of the first terms. Heads that
//! are near each other share one atom, so Erlang's sum is a single symbol however it is met.

use super::algebra::{constant, of_form};
use super::atoms::{Atom, Ratio};
use super::basic::{ADDED, NEAR};
use super::form::Form;
use super::pass::Pass;
use super::stop::{Cause, Step};
use crate::algebra::fraction::Fraction;
use crate::algebra::polyhedron::Affine;

/// One of these series.
#[derive(Clone)]
struct Named {
    z: Fraction,
    /// With none, it is the exponential series.
    s: Option<Fraction>,
}

impl Named {
    fn ratio(&self) -> Ratio {
        let upper = self.s.iter().cloned().collect();
        Ratio { scale: self.z.clone(), upper, lower: vec![constant(1)] }
    }
}

impl Pass<'_> {
    /// The sum of H(j) over the first `count` values of j, or over all, if H is a run of such terms.
    pub fn named_sum(&mut self, ratio: &Ratio, count: Option<&Affine>) -> Step<Option<Form>> {
        let ([] | [_], [lower]) = (&ratio.upper[..], &ratio.lower[..]) else { return Ok(None) };
        let Some(start) = self.as_form(lower).map(|lower| lower.shifted(-1)) else {
            return Ok(None);
        };
        if !self.ask(&start)? {
            return Ok(None);
        }
        let s = ratio.upper.first().map(|upper| self.algebra.subtract(upper, &of_form(&start)));
        let series = Named { z: ratio.scale.clone(), s: s.transpose()? };

        // H(j) is term start + j over term start, provided that the latter is not 0.
        let first = self.named_term(&series, &start)?;
        match &first.terms[..] {
            [term] if !self.is_zero(&term.coefficient)? => {}
            _ => return Ok(None),
        }
        let up_to_the_end = match count {
            Some(count) => self.head(&series, &start.plus_times(&1.into(), count))?,
            None => match self.whole_series(&series)? {
                Some(sum) => sum,
                None => return Ok(None),
            },
        };
        let before_the_start = self.head(&series, &start)?;
        let run = self.subtract(up_to_the_end, &before_the_start)?;
        let scale = self.inverse(&first)?;
        self.multiply(&run, &scale).map(Some)
    }

    /// Term k of a series, where k is not negative.
    fn named_term(&mut self, series: &Named, k: &Affine) -> Step<Form> {
        let power = self.power_of_base(&series.z, k)?;
        let factorial = self.factorial(k)?;
        let term = Form::from(self.times_power(&power, &factorial, -1)?);
        let Some(s) = &series.s else { return Ok(term) };
        let rising = self.rising(s, k)?;
        self.multiply(&term, &rising)
    }

    /// The sum of a series that converges absolutely, unless z = 1.
    fn whole_series(&mut self, series: &Named) -> Step<Option<Form>> {
        let Some(s) = &series.s else { return Ok(Some(self.exp(&series.z)?.into())) };
        let base = self.algebra.subtract(&constant(1), &series.z)?;
        if self.is_zero(&base)? {
            return Ok(None);
        }
        self.real_power(&base, &s.negated()).map(Some)
    }

    /// The sum of the first `count` terms, where the count is not negative.
    fn head(&mut self, series: &Named, count: &Affine) -> Step<Form> {
        let count = &self.simplified(count);
        if let Some(sum) = self.by_binomial_theorem(series, count)? {
            return Ok(sum);
        }
        if let Some(count) = self.small_value(count, ADDED) {
            return Ok(self.added_up(&series.ratio(), &[constant(1)], count)?.into());
        }
        self.require_no_index(&series.ratio(), Some(count))?;
        if !self.ask(&count.shifted(-1))? {
            return Ok(Form::zero());
        }
        if let Some(sum) = self.by_a_neighbour(series, count)? {
            return Ok(sum);
        }
        Ok(self.series_atom(&series.ratio(), 0, Some(count))?.into())
    }

    /// If s = −N for a whole N ≥ 0, term N is the last that is not 0. A head that lacks only a few
    /// terms is then (1 − z)^N less those.
    fn by_binomial_theorem(&mut self, series: &Named, count: &Affine) -> Step<Option<Form>> {
        let Some(n) = series.s.as_ref().and_then(|s| self.as_form(&s.negated())) else {
            return Ok(None);
        };
        let Some(missing) = self.small_value(&n.shifted(1).minus(count), NEAR) else {
            return Ok(None);
        };
        if !self.ask(&n)? {
            return Ok(None);
        }
        let base = self.algebra.subtract(&constant(1), &series.z)?;
        let mut sum = self.power(&base.into(), &n)?;
        for step in 0..missing {
            let term = self.named_term(series, &count.shifted(step))?;
            sum = self.subtract(sum, &term)?;
        }
        Ok(Some(sum))
    }

    /// How far the count and s of a head are above those of an atom with the same z, if both are near.
    fn gaps_to_an_atom(&self, series: &Named, count: &Affine) -> Step<Option<[i32; 2]>> {
        for atom in &self.case.atoms {
            let Atom::Series { ratio, moment: 0, count: Some(old_count) } = atom else { continue };
            let Some(in_count) = self.small_value(&count.minus(old_count), NEAR) else { continue };
            let in_s = match (&series.s, &ratio.upper[..]) {
                (None, []) => Some(0),
                (Some(s), [old_s]) => self.algebra.gap(s, old_s, NEAR)?,
                _ => None,
            };
            if let Some(in_s) = in_s
                && ratio.lower == [constant(1)]
                && self.algebra.are_equal(&series.z, &ratio.scale)?
            {
                return Ok(Some([in_count, in_s]));
            }
        }
        Ok(None)
    }

    /// A head of at least one term, from the head that is one step nearer to an atom.
    fn by_a_neighbour(&mut self, series: &Named, count: &Affine) -> Step<Option<Form>> {
        let algebra = self.algebra;
        let Some([in_count, in_s]) = self.gaps_to_an_atom(series, count)? else { return Ok(None) };
        let before = count.shifted(-1);
        if in_count > 0 {
            let shorter = self.head(series, &before)?;
            let last = self.named_term(series, &before)?;
            return self.add(shorter, last).map(Some);
        }
        if in_count < 0 {
            let longer = self.head(series, &count.shifted(1))?;
            let next = self.named_term(series, count)?;
            return self.subtract(longer, &next).map(Some);
        }

        // By Pascal's rule, head(s − 1) = (1 − z) · head(s) + z · (the last term of head(s)).
        let base = algebra.subtract(&constant(1), &series.z)?;
        if in_s == 0 || self.is_zero(&base)? {
            return Ok(None);
        }
        let s = series.s.as_ref().ok_or(Cause::NoClosedForm)?;
        let neighbour = Named { s: Some(algebra.shifted(s, -in_s.signum())?), ..series.clone() };
        let other = self.head(&neighbour, count)?;
        let last = self.named_term(if in_s > 0 { series } else { &neighbour }, &before)?;
        let correction = self.scaled(&last, &series.z)?;
        let sum = if in_s > 0 {
            self.scaled(&self.subtract(other, &correction)?, &algebra.power(&base, -1)?)?
        } else {
            self.add(self.scaled(&other, &base)?, correction)?
        };
        Ok(Some(sum))
    }
}
