//! Powers, with whole exponents and with real ones.

use super::algebra::{as_small, coefficients_of, constant, of_form, symbol};
use super::atoms::Atom;
use super::form::{Form, Term};
use super::pass::Pass;
use super::stop::{Cause, Step, Stop};
use crate::algebra::fraction::Fraction;
use crate::algebra::polyhedron::Affine;
use crate::number::primes::small_factors;
use crate::number::{Rational, Signs};
use malachite::Integer;
use malachite::base::num::arithmetic::traits::CheckedRoot;
use std::cmp::Ordering::{Equal, Greater, Less};

/// The largest constant exponent.
const EXPONENT: u32 = 1_000_000;
/// The largest of a form with several terms.
const EXPANDED: u32 = 16;
/// The highest order of a root whose powers are reduced.
const ROOT: u32 = 1_000;

fn exponent_of(value: &Integer) -> Step<i32> {
    as_small(&constant(value), EXPONENT).ok_or_else(|| Cause::TooManyTerms.into())
}

/// The numerator and the denominator of a constant exponent, if both are small.
fn as_root(exponent: &Fraction) -> Option<(i32, i32)> {
    if !exponent.is_constant() {
        return None;
    }
    let order = Rational::from(exponent.coefficient.denominator_ref());
    let power = as_small(&constant(&exponent.coefficient * &order), EXPONENT)?;
    Some((power, as_small(&constant(order), ROOT)?))
}

impl Pass<'_> {
    /// `base^exponent`, for a whole exponent.
    pub fn power(&mut self, base: &Form, exponent: &Affine) -> Step<Form> {
        let exponent = self.simplified(exponent);
        if let Some(exponent) = exponent.as_constant() {
            return self.constant_power(base, exponent_of(exponent)?);
        }
        let base = self.without_index(base, Cause::NotHypergeometric)?;
        if self.is_zero(&base)? {
            return self.power_of_zero(&of_form(&exponent));
        }
        Ok(self.power_of_base(&base, &exponent)?.into())
    }

    fn power_of_zero(&mut self, exponent: &Fraction) -> Step<Form> {
        match self.sign(exponent)? {
            Less => Err(Stop::undefined()),
            Equal => Ok(Form::one()),
            Greater => Ok(Form::zero()),
        }
    }

    fn constant_power(&mut self, base: &Form, exponent: i32) -> Step<Form> {
        let base = if exponent < 0 { self.inverse(base)? } else { base.clone() };
        match &base.terms[..] {
            _ if exponent == 0 => Ok(Form::one()),
            [] => Ok(Form::zero()),
            [term] => Ok(self.times_power(&Term::of(constant(1)), term, exponent.abs())?.into()),
            _ if exponent.unsigned_abs() > EXPANDED => Err(Cause::TooManyTerms.into()),
            _ => (0..exponent.abs()).try_fold(Form::one(), |power, _| self.multiply(&power, &base)),
        }
    }

    /// `base^exponent`, for a base that depends on no index and is not 0.
    pub fn power_of_base(&mut self, base: &Fraction, exponent: &Affine) -> Step<Term> {
        let exponent = self.simplified(exponent);
        let mut power = Term::of(self.algebra.power(base, exponent_of(&exponent.constant)?)?);
        for (variable, slope) in &exponent.slopes {
            let mut unit = Term::of(constant(1));
            if self.setting.indices.contains(variable) {
                unit.bases.insert(*variable, base.clone());
            } else {
                unit.coefficient = self.power_of_parameter(base, *variable)?;
            }
            power = self.times_power(&power, &unit, exponent_of(slope)?)?;
        }
        Ok(power)
    }

    /// Such a base to the power of a whole parameter. Each of its factors gets an atom.
    fn power_of_parameter(&mut self, base: &Fraction, parameter: usize) -> Step<Fraction> {
        let mut factors = Vec::new();
        for (number, multiplicity) in small_factors(&base.coefficient) {
            factors.push((constant(number), multiplicity));
        }
        for (factor, multiplicity) in base.factors() {
            let factor = Fraction::polynomial(factor.clone());
            match self.sign(&factor)? {
                Greater => factors.push((factor, multiplicity)),
                Less => {
                    factors.extend([(factor.negated(), multiplicity), (constant(-1), multiplicity)])
                }
                // Neither the base nor one of its divisors is 0 at any point.
                Equal => return Err(Stop::Empty),
            }
        }
        let mut power = constant(1);
        for (factor, multiplicity) in factors {
            let atom = self.power_atom(factor, parameter)?;
            power = self.algebra.times_power(&power, &atom, multiplicity)?;
        }
        self.with_roots_reduced(&power)
    }

    /// The atom of a base that is positive or −1.
    fn power_atom(&mut self, base: Fraction, parameter: usize) -> Step<Fraction> {
        for (atom, symbol) in self.atoms() {
            if matches!(atom, Atom::Power(other, exponent) if exponent == parameter && other == base)
            {
                return Ok(symbol);
            }
        }
        let signs = if base == constant(-1) { Signs::NOT_ZERO } else { Signs::POSITIVE };
        self.new_atom(Atom::Power(base, parameter), signs)
    }

    /// Notes the order of the powers of positive bases, where that of the bases is known by now.
    pub fn order_the_powers(&mut self) -> Step<()> {
        let mut earlier: Vec<(usize, Fraction, Fraction)> = Vec::new();
        for (atom, power) in self.atoms() {
            let Atom::Power(base, parameter) = atom else { continue };
            if base == constant(-1) || self.has_atom(&base) {
                continue;
            }
            // All powers are equal if the exponent is 0.
            let may_be_zeroth = !self.is_never_negative(&Affine::variable(parameter).shifted(-1));
            let one = (parameter, constant(1), constant(1));
            for (_, other_base, other_power) in
                earlier.iter().chain([&one]).filter(|it| it.0 == parameter)
            {
                let mut order = self.known_signs(&self.algebra.subtract(&base, other_base)?)?;
                if may_be_zeroth {
                    order = order.or(Signs::ZERO);
                }
                self.note(self.algebra.subtract(&power, other_power)?, order);
            }
            earlier.push((parameter, base, power));
        }
        Ok(())
    }

    /// `base^exponent`, for a base that depends on no index and any real exponent.
    pub fn real_power(&mut self, base: &Fraction, exponent: &Fraction) -> Step<Form> {
        match self.sign(base)? {
            Greater => {}
            Equal => return self.power_of_zero(exponent),
            // That has a value wherever the exponent happens to be whole.
            Less if !exponent.is_constant() => return Err(Cause::NotLinear.into()),
            Less => return Err(Stop::undefined()),
        }
        // The whole multiples of whole variables are taken out of the exponent.
        let mut whole = Affine::constant(0);
        for variable in (0..self.setting.indices.end).filter(|&v| exponent.uses(v)) {
            if let Some(slope) = as_small(&self.algebra.derivative(exponent, variable)?, EXPONENT) {
                whole = whole.plus_times(&slope.into(), &Affine::variable(variable));
            }
        }
        let rest = self.algebra.subtract(exponent, &of_form(&whole))?;
        let rest = self.without_index(&self.algebra.reduced(&rest)?.into(), Cause::NotLinear)?;
        let whole_power = self.power_of_base(base, &whole)?;
        let other_power = self.power_without_wholes(base, &rest)?;
        self.scaled(&whole_power.into(), &other_power)
    }

    /// A positive base to a power, where neither depends on an index.
    fn power_without_wholes(&mut self, base: &Fraction, exponent: &Fraction) -> Step<Fraction> {
        let algebra = self.algebra;
        if *base == constant(1) {
            return Ok(constant(1));
        }
        let Some((power, order)) = as_root(exponent) else {
            return self.real_power_atom(base, exponent);
        };
        let exact_root = base.is_constant().then(|| (&base.coefficient).checked_root(order as u64));
        let root = match exact_root.flatten() {
            _ if order == 1 => base.clone(),
            Some(root) => constant(root),
            None => self.real_power_atom(base, &algebra.power(&constant(order), -1)?)?,
        };
        self.with_roots_reduced(&algebra.power(&root, power)?)
    }

    /// The same, in terms of an atom with this base or its inverse where there is a suitable one.
    fn real_power_atom(&mut self, base: &Fraction, exponent: &Fraction) -> Step<Fraction> {
        let algebra = self.algebra;
        for (atom, symbol) in self.atoms() {
            let Atom::RealPower(old_base, old_exponent) = atom else { continue };
            let exponent = if algebra.are_equal(base, &old_base)? {
                exponent.clone()
            } else if algebra.are_equal(&algebra.power(base, -1)?, &old_base)? {
                exponent.negated()
            } else {
                continue;
            };
            // The power is now old_base^exponent.
            for direction in [1, -1] {
                let multiple = algebra.multiply(&old_exponent, &constant(direction))?;
                if let Some(gap) = algebra.gap(&exponent, &multiple, EXPONENT)? {
                    return algebra.times_power(
                        &algebra.power(&symbol, direction)?,
                        &old_base,
                        gap,
                    );
                }
            }
        }
        // A formula reads better with no minus sign in its exponents.
        let direction = if exponent.coefficient < 0u32 { -1 } else { 1 };
        let exponent = algebra.multiply(exponent, &constant(direction))?;
        let atom = self.new_atom(Atom::RealPower(base.clone(), exponent), Signs::POSITIVE)?;
        algebra.power(&atom, direction)
    }

    /// The order q and the value v of an atom s that has sᑫ = v.
    fn as_a_root(atom: &Atom) -> Option<(usize, Fraction)> {
        match atom {
            Atom::Power(base, _) if *base == constant(-1) => Some((2, constant(1))),
            Atom::RealPower(base, exponent) => match as_root(exponent)? {
                (1, order) => Some((order as usize, base.clone())),
                _ => None,
            },
            _ => None,
        }
    }

    /// The same value, with sᑫ replaced by v in the factors of its numerator, for each such atom.
    pub fn with_roots_reduced(&self, function: &Fraction) -> Step<Fraction> {
        let algebra = self.algebra;
        let mut function = function.clone();
        for (place, atom) in self.case.atoms.iter().enumerate().rev() {
            let variable = self.setting.first_atom() + place;
            let Some((order, value)) = Self::as_a_root(atom) else { continue };
            let root = symbol(variable);
            let mut reduced = constant(function.coefficient.clone());
            for (factor, exponent) in function.factors() {
                let mut new_factor = Fraction::polynomial(factor.clone());
                let mut exponent = exponent;
                if new_factor == root {
                    let order = order as i32;
                    reduced = algebra.times_power(&reduced, &value, exponent.div_euclid(order))?;
                    exponent = exponent.rem_euclid(order);
                } else if exponent > 0 && usize::from(factor.degree(variable)) >= order {
                    let mut parts = coefficients_of(factor, variable);
                    for power in (order..parts.len()).rev() {
                        let lowered = algebra.multiply(&parts[power], &value)?;
                        parts[power - order] = algebra.add(&parts[power - order], &lowered)?;
                    }
                    new_factor = algebra.at(&parts[..order], &root)?;
                }
                reduced = algebra.times_power(&reduced, &new_factor, exponent)?;
            }
            function = reduced;
        }
        Ok(function)
    }
}
