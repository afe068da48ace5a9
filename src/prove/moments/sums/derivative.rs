//! The derivative of a value by a real parameter.
//!
//! A value is right throughout its case, so its derivative is right if the case has room for the
//! parameter to move. It has none if an equation ties that parameter, and `goals` then claims nothing.

use super::algebra::{constant, of_form, symbol};
use super::atoms::Atom;
use super::pass::Pass;
use super::setting::Role;
use super::stop::{Cause, Step};
use crate::algebra::expression::{Expression, Name, Slot, Term};
use crate::algebra::fraction::Fraction;
use crate::algebra::polyhedron::Affine;
use crate::number::Signs;

impl Pass<'_> {
    /// The derivative of a value by the parameter that an expression names.
    pub fn derivative(&mut self, value: &Fraction, by: &Expression) -> Step<Fraction> {
        let Term::Name(Name { slot: Some(Slot::Parameter(place)), .. }) = &by.term else {
            return Err(Cause::UnknownDerivative.into());
        };
        let Some(&Role::Real(parameter)) = self.setting.roles.get(*place) else {
            return Err(Cause::UnknownDerivative.into());
        };
        self.differentiated.push(parameter);
        self.slope(value, parameter)
    }

    /// The chain rule, through each atom.
    fn slope(&mut self, value: &Fraction, parameter: usize) -> Step<Fraction> {
        let algebra = self.algebra;
        let mut slope = algebra.derivative(value, parameter)?;
        for place in 0..self.case.atoms.len() {
            let variable = self.setting.first_atom() + place;
            if value.uses(variable) {
                let inner = self.slope_of_atom(place, parameter)?;
                let outer = algebra.derivative(value, variable)?;
                slope = algebra.add(&slope, &algebra.multiply(&outer, &inner)?)?;
            }
        }
        Ok(slope)
    }

    fn slope_of_atom(&mut self, place: usize, parameter: usize) -> Step<Fraction> {
        let algebra = self.algebra;
        let atom = self.case.atoms[place].clone();
        let own = symbol(self.setting.first_atom() + place);
        let mut slopes = Vec::new();
        for part in atom.parts() {
            slopes.push(self.slope(part, parameter)?);
        }
        if slopes.iter().all(Fraction::is_zero) {
            return Ok(constant(0));
        }
        // The first part is the base, the argument or the scale. Only that one may vary.
        if !slopes[1..].iter().all(Fraction::is_zero) {
            return Err(Cause::UnknownDerivative.into());
        }
        let by_first_part = match &atom {
            Atom::Power(base, exponent) => {
                let exponent = of_form(&Affine::variable(*exponent));
                algebra.divide(&algebra.multiply(&exponent, &own)?, base)?
            }
            Atom::RealPower(base, exponent) => {
                algebra.divide(&algebra.multiply(exponent, &own)?, base)?
            }
            Atom::Exp(_) => own,
            Atom::Ln(argument) => algebra.power(argument, -1)?,
            // The derivative of the first m terms of exp is the first m − 1.
            Atom::Series { ratio, moment: 0, count: Some(count) }
                if ratio.upper.is_empty() && ratio.lower == [constant(1)] =>
            {
                let power = self.power_of_base(&ratio.scale, &count.shifted(-1))?;
                let factorial = self.factorial(&count.shifted(-1))?;
                algebra.subtract(&own, &self.times_power(&power, &factorial, -1)?.coefficient)?
            }
            Atom::Gamma(_) | Atom::Series { .. } => return Err(Cause::UnknownDerivative.into()),
        };
        algebra.multiply(&by_first_part, &slopes[0])
    }

    /// Whether an equation of the case may keep a parameter from moving alone, by which a derivative
    /// was taken.
    pub fn is_tied(&self) -> bool {
        let first_atom = self.setting.first_atom();
        let atoms = first_atom..first_atom + self.case.atoms.len();
        self.differentiated.iter().any(|&parameter| {
            let mut solved = self.case.solved.iter();
            let mut equations = self.case.facts.iter().filter(|fact| fact.signs == Signs::ZERO);
            solved.any(|(other, value)| *other == parameter || value.uses(parameter))
                || equations.any(|equation| {
                    atoms.clone().chain([parameter]).any(|v| equation.function.uses(v))
                })
        })
    }
}
