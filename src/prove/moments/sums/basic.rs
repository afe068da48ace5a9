//! The sums that telescoping leaves. Those with no name become atoms.

use super::algebra::{constant, of_form};
use super::atoms::{Atom, Ratio};
use super::form::Form;
use super::pass::Pass;
use super::stop::{Cause, Step};
use crate::algebra::fraction::Fraction;
use crate::algebra::polyhedron::Affine;
use crate::number::Signs;

/// The most terms that are added one by one.
pub const ADDED: u32 = 50_000;
/// The most steps by which one sum is related to another.
pub const NEAR: u32 = 32;

impl Pass<'_> {
    /// The sum of P(j) H(j) over the first `count` values of j, of which there is at least one.
    /// With no count it is over all, and converges absolutely.
    pub fn basic_sum(
        &mut self,
        ratio: &Ratio,
        polynomial: &[Fraction],
        count: Option<&Affine>,
    ) -> Step<Form> {
        if polynomial.is_empty() {
            return Ok(Form::zero());
        }
        if let [multiple] = polynomial
            && let Some(sum) = self.named_sum(ratio, count)?
        {
            return self.scaled(&sum, multiple);
        }
        if let Some(count) = count.and_then(|count| self.small_value(count, ADDED)) {
            return Ok(self.added_up(ratio, polynomial, count)?.into());
        }
        let count = count.map(|count| self.simplified(count));
        self.require_no_index(ratio, count.as_ref())?;
        Ok(self.in_atoms(ratio, polynomial, count)?.into())
    }

    /// Fails if a sum would depend on an outer index, so that it cannot be an atom.
    pub fn require_no_index(&self, ratio: &Ratio, count: Option<&Affine>) -> Step<()> {
        let count = count.map(of_form);
        if ratio.parts().chain(&count).any(|part| self.has_index(part)) {
            return Err(Cause::NoClosedForm.into());
        }
        Ok(())
    }

    /// H(j + 1) / H(j), for a j at which no factor below the bar is 0.
    fn ratio_at(&self, ratio: &Ratio, j: i32) -> Step<Fraction> {
        let algebra = self.algebra;
        let mut value = ratio.scale.clone();
        for offset in &ratio.upper {
            value = algebra.multiply(&value, &algebra.shifted(offset, j)?)?;
        }
        for offset in &ratio.lower {
            value = algebra.divide(&value, &algebra.shifted(offset, j)?)?;
        }
        Ok(value)
    }

    /// The sum of a constant number of terms, from the last one inwards.
    pub fn added_up(&self, ratio: &Ratio, polynomial: &[Fraction], count: i32) -> Step<Fraction> {
        let algebra = self.algebra;
        let mut total = constant(0);
        for j in (0..count).rev() {
            if j + 1 < count {
                total = algebra.multiply(&total, &self.ratio_at(ratio, j)?)?;
            }
            total = algebra.add(&total, &algebra.at(polynomial, &constant(j))?)?;
        }
        Ok(total)
    }

    /// The ratio of the same sequence from its term `step` on.
    fn advanced(&self, ratio: &Ratio, step: i32) -> Step<Ratio> {
        let moved = |offsets: &[Fraction]| -> Step<Vec<Fraction>> {
            offsets.iter().map(|offset| self.algebra.shifted(offset, step)).collect()
        };
        let scale = ratio.scale.clone();
        Ok(Ratio { scale, upper: moved(&ratio.upper)?, lower: moved(&ratio.lower)? })
    }

    /// Whether two ratios have the same factors, in any order.
    pub fn are_the_same(&self, left: &Ratio, right: &Ratio) -> Step<bool> {
        for (own, others) in [(&left.upper, &right.upper), (&left.lower, &right.lower)] {
            let mut unmatched = others.clone();
            for offset in own {
                let mut matches = Vec::new();
                for other in &unmatched {
                    matches.push(self.algebra.are_equal(offset, other)?);
                }
                let Some(place) = matches.iter().position(|is_equal| *is_equal) else {
                    return Ok(false);
                };
                unmatched.remove(place);
            }
            if !unmatched.is_empty() {
                return Ok(false);
            }
        }
        self.algebra.are_equal(&left.scale, &right.scale)
    }

    /// How many terms later than some atom this sum starts, if the two are of one sequence and end
    /// at the same term.
    fn lateness(&self, ratio: &Ratio, count: Option<&Affine>) -> Step<Option<i32>> {
        let Some(offset) = ratio.parts().nth(1) else { return Ok(None) };
        for atom in &self.case.atoms {
            let Atom::Series { ratio: old, count: old_count, .. } = atom else { continue };
            for old_offset in old.parts().skip(1) {
                let Some(gap) = self.algebra.gap(offset, old_offset, NEAR)? else { continue };
                let has_same_end = count.map(|count| count.shifted(gap)) == *old_count;
                if has_same_end && self.are_the_same(ratio, &self.advanced(old, gap)?)? {
                    return Ok(Some(gap));
                }
            }
        }
        Ok(None)
    }

    /// A sum whose ratio and count depend on no index, in terms of atoms.
    fn in_atoms(
        &mut self,
        ratio: &Ratio,
        polynomial: &[Fraction],
        count: Option<Affine>,
    ) -> Step<Fraction> {
        let algebra = self.algebra;
        let lateness = self.lateness(ratio, count.as_ref())?.unwrap_or(0);
        if lateness == 0 {
            let mut total = constant(0);
            for (moment, multiple) in polynomial.iter().enumerate() {
                let atom = self.series_atom(ratio, moment, count.as_ref())?;
                total = algebra.add(&total, &algebra.multiply(multiple, &atom)?)?;
            }
            return Ok(total);
        }

        // Move the start one term towards that of the atom. Of the two sums, the longer is its first
        // term plus its first ratio times the shorter. It has at least two terms and is part of this
        // series or of the atom, so that ratio is defined.
        let step = -lateness.signum();
        let other_ratio = self.advanced(ratio, step)?;
        let other_polynomial = algebra.moved(polynomial, step)?;
        let other_count = count.map(|count| count.shifted(-step));
        let other = self.in_atoms(&other_ratio, &other_polynomial, other_count)?;
        if step > 0 {
            algebra.add(&polynomial[0], &algebra.multiply(&self.ratio_at(ratio, 0)?, &other)?)
        } else {
            let first_ratio = self.ratio_at(&other_ratio, 0)?;
            if self.is_zero(&first_ratio)? {
                return Err(Cause::NoClosedForm.into());
            }
            algebra.divide(&algebra.subtract(&other, &other_polynomial[0])?, &first_ratio)
        }
    }

    /// The atom of the sum of jᵐ H(j). A count is at least 1.
    pub fn series_atom(
        &mut self,
        ratio: &Ratio,
        moment: usize,
        count: Option<&Affine>,
    ) -> Step<Fraction> {
        for (atom, symbol) in self.atoms() {
            if let Atom::Series { ratio: old, moment: old_moment, count: old_count } = &atom
                && *old_moment == moment
                && old_count.as_ref() == count
                && self.are_the_same(ratio, old)?
            {
                return Ok(symbol);
            }
        }
        let is_positive = self.has_positive_terms(ratio, count)?;
        let atom = Atom::Series { ratio: ratio.clone(), moment, count: count.cloned() };
        let sum =
            self.new_atom(atom, if is_positive { Signs::NOT_NEGATIVE } else { Signs::ANY })?;
        if is_positive && moment == 0 {
            // The first term is 1.
            self.note(self.algebra.shifted(&sum, -1)?, Signs::NOT_NEGATIVE);
        }
        Ok(sum)
    }

    /// Whether it is known, with no split, that H is positive at each term.
    fn has_positive_terms(&mut self, ratio: &Ratio, count: Option<&Affine>) -> Step<bool> {
        let mut signs = self.known_signs(&ratio.scale)?;
        for offset in ratio.parts().skip(1) {
            if self.known_signs(offset)? == Signs::POSITIVE {
                continue;
            }
            // The last ratio is that of j = count − 2. If the factor is negative there, it always is.
            let Some(count) = count else { return Ok(false) };
            let at_last = self.algebra.add(offset, &of_form(&count.shifted(-2)))?;
            if self.known_signs(&at_last)? != Signs::NEGATIVE {
                return Ok(false);
            }
            signs = signs.times(Signs::NEGATIVE);
        }
        Ok(signs == Signs::POSITIVE)
    }
}
