//! The sign of a rational function, for all the values of a case and of the open indices.
//!
//! It is the product of the signs of the factors. A factor in the parameters whose sign is not known
//! splits the case, into one part for each sign that it may have. Some of those may in fact be empty.

use super::algebra::{coefficients_of, of_form, symbol};
use super::pass::Pass;
use super::span::Span;
use super::stop::{Cause, Step, Stop};
use crate::algebra::fraction::Fraction;
use crate::algebra::fuel::too_large;
use crate::algebra::polyhedron::Affine;
use crate::algebra::polynomial::Polynomial;
use crate::algebra::sign::{Fact, Region};
use crate::number::Signs;
use malachite::base::num::arithmetic::traits::Sign;
use std::cmp::Ordering::{self, Equal, Greater, Less};

/// The sign, if only one is possible.
fn only(signs: Signs) -> Option<Ordering> {
    let mut each = signs.each();
    each.next().filter(|_| each.next().is_none())
}

/// That each of the first variables lies within its span.
fn facts_of(spans: &[Span]) -> Vec<Fact> {
    let not_negative = |form: Affine| Fact { function: of_form(&form), signs: Signs::NOT_NEGATIVE };
    let mut facts = Vec::new();
    for (variable, Span { first, last }) in spans.iter().enumerate() {
        let variable = Affine::variable(variable);
        facts.push(not_negative(variable.minus(first)));
        facts.extend(last.iter().map(|last| not_negative(last.minus(&variable))));
    }
    facts
}

impl<'a> Pass<'a> {
    /// A set that holds the case, with the first `wholes` whole variables in their spans.
    fn region_with(&self, wholes: usize) -> Step<Region<'a>> {
        self.tick()?;
        let facts = [self.case.facts.clone(), facts_of(&self.spans[..wholes])].concat();
        let variables = self.setting.first_atom() + self.case.atoms.len();
        // No span is empty, so if there is no point with the indices then there is none without.
        self.if_paid_for(Region::new(variables, &facts, self.fuel_for_signs))?.ok_or(Stop::Empty)
    }

    /// A result about signs, unless the budget ran out while it was being found.
    fn if_paid_for<T>(&self, result: T) -> Step<T> {
        if self.fuel_for_signs.is_empty() { Err(Stop::Refused(too_large())) } else { Ok(result) }
    }

    /// Fails if the case is certainly empty.
    pub fn require_points(&mut self) -> Step<()> {
        if self.region.is_none() {
            self.region = Some(self.region_with(self.case.spans.len())?);
        }
        Ok(())
    }

    /// The signs that a factor may have, as far as they are known without a split.
    fn known_signs_of_factor(&mut self, factor: &Polynomial) -> Step<Signs> {
        let function = Fraction::polynomial(factor.clone());
        if self.has_index(&function) {
            return self.if_paid_for(self.region_with(self.spans.len())?.signs(&function));
        }
        let mut signs = Signs::ANY;
        for fact in self.case.facts.iter().filter(|fact| fact.function == function) {
            signs = signs.and(fact.signs);
        }
        if only(signs).is_none() {
            if self.has_atom(&function) {
                self.order_the_powers()?;
            }
            self.require_points()?;
            if let Some(region) = &self.region {
                signs = signs.and(self.if_paid_for(region.signs(&function))?);
            }
        }
        if signs.is_empty() { Err(Stop::Empty) } else { Ok(signs) }
    }

    /// The same for a function. None of its divisors is 0.
    pub fn known_signs(&mut self, function: &Fraction) -> Step<Signs> {
        let function = self.with_roots_reduced(function)?;
        let mut signs = Signs::of([function.coefficient.sign()]);
        for (factor, exponent) in function.factors() {
            let mut own = self.known_signs_of_factor(factor)?;
            if exponent < 0 {
                own = own.and(Signs::NOT_ZERO);
            }
            signs = signs.times(own.power(exponent));
        }
        if signs.is_empty() { Err(Stop::Empty) } else { Ok(signs) }
    }

    /// The sign of a function. Finding it may split the case, or cut a span.
    pub fn sign(&mut self, function: &Fraction) -> Step<Ordering> {
        let function = self.with_roots_reduced(function)?;
        let mut sign = function.coefficient.sign();
        for (factor, exponent) in function.factors() {
            if exponent % 2 == 0 {
                if exponent > 0 && self.factor_is_zero(factor)? {
                    return Ok(Equal);
                }
                continue;
            }
            match self.sign_of_factor(factor)? {
                // A divisor is 0 at no point, and no span is empty.
                Equal if exponent < 0 => return Err(Stop::Empty),
                Equal => return Ok(Equal),
                Less => sign = sign.reverse(),
                Greater => {}
            }
        }
        Ok(sign)
    }

    /// Whether a function is 0. This splits less than finding its sign does.
    pub fn is_zero(&mut self, function: &Fraction) -> Step<bool> {
        let function = self.with_roots_reduced(function)?;
        for (factor, _) in function.above() {
            if self.factor_is_zero(factor)? {
                return Ok(true);
            }
        }
        Ok(function.is_zero())
    }

    fn factor_is_zero(&mut self, factor: &Polynomial) -> Step<bool> {
        let has_index = factor.variables().any(|v| self.setting.indices.contains(&v));
        if has_index || self.polynomial_as_form(factor).is_some() {
            return Ok(self.sign_of_factor(factor)? == Equal);
        }
        Ok(self.choose(factor, &[Signs::NOT_ZERO, Signs::ZERO])? == Signs::ZERO)
    }

    fn sign_of_factor(&mut self, factor: &Polynomial) -> Step<Ordering> {
        if let Some(form) = self.polynomial_as_form(factor) {
            return self.sign_of_form(&form);
        }
        let last_index = factor.variables().filter(|v| self.setting.indices.contains(v)).last();
        let Some(index) = last_index else {
            let signs = self.choose(factor, &[Signs::POSITIVE, Signs::NEGATIVE, Signs::ZERO])?;
            return only(signs).ok_or(Stop::Empty);
        };
        match self.sign_along(factor, index) {
            Err(Stop::Obstacle(_)) => {
                only(self.known_signs_of_factor(factor)?).ok_or_else(|| Cause::UnknownSign.into())
            }
            result => result,
        }
    }

    /// Which of some `answers` holds of a factor in the parameters. They cover all signs. The case
    /// goes on with the first that is possible, and each other is set aside as a case of its own.
    fn choose(&mut self, factor: &Polynomial, answers: &[Signs]) -> Step<Signs> {
        let known = self.known_signs_of_factor(factor)?;
        let mut possible = answers.iter().filter(|answer| !answer.and(known).is_empty());
        let own = *possible.next().ok_or(Stop::Empty)?;
        let others: Vec<Signs> = possible.copied().collect();
        let function = Fraction::polynomial(factor.clone());
        for &signs in &others {
            let mut sibling = self.case.clone();
            sibling.facts.push(Fact { function: function.clone(), signs });
            self.rest.push(sibling);
        }
        if !others.is_empty() {
            self.note(function, own);
        }
        if own == Signs::ZERO {
            self.use_equation(factor)?;
        }
        Ok(own)
    }

    /// Solves `factor = 0`, which holds throughout the case, for a real parameter if it can. The pass
    /// then starts again. Otherwise the equation stays a fact.
    fn use_equation(&mut self, factor: &Polynomial) -> Step<()> {
        if self.has_atom(&Fraction::polynomial(factor.clone())) {
            return Ok(());
        }
        if !self.case.equations.contains(factor) {
            self.case.equations.push(factor.clone());
        }
        let is_linear_real = |v: &usize| self.setting.reals.contains(v) && factor.degree(*v) == 1;
        let simplest_slope = |v: &usize| {
            let slope = factor.coefficient(*v, 1);
            (slope.terms().len(), slope.variables().count())
        };
        let Some(parameter) = factor.variables().filter(is_linear_real).min_by_key(simplest_slope)
        else {
            return Ok(());
        };
        let parts = coefficients_of(factor, parameter);
        if self.is_zero(&parts[1])? {
            return Ok(());
        }
        let root = self.algebra.divide(&parts[0].negated(), &parts[1])?;
        self.case.solve(parameter, root, self.setting, self.algebra)?;
        Err(Stop::Again)
    }

    /// The sign of a factor that is linear in its last index, from its signs at the ends of the span.
    fn sign_along(&mut self, factor: &Polynomial, index: usize) -> Step<Ordering> {
        if factor.degree(index) > 1 {
            return Err(Cause::UnknownSign.into());
        }
        let line = coefficients_of(factor, index);
        let span = self.spans[index].clone();
        let at_first = self.sign_at(&line, &span.first)?;
        let at_last = match &span.last {
            Some(last) => self.sign_at(&line, last)?,
            // Far out, a line has the sign of its slope, unless it is flat.
            None => self.sign(&line[1])?.then(at_first),
        };
        if at_first == at_last {
            return Ok(at_first);
        }
        // A line that is 0 at one end has the sign of the other end everywhere else.
        let variable = Affine::variable(index);
        let (distance, elsewhere) = match (at_first, at_last, &span.last) {
            (Equal, _, _) => (variable.minus(&span.first), at_last),
            (_, Equal, Some(last)) => (last.minus(&variable), at_first),
            _ => return Err(Cause::UnknownSign.into()),
        };
        Ok(if self.ask(&distance.shifted(-1))? { elsewhere } else { Equal })
    }

    fn sign_at(&mut self, polynomial: &[Fraction], index: &Affine) -> Step<Ordering> {
        let value = self.algebra.at(polynomial, &of_form(&self.simplified(index)))?;
        self.sign(&value)
    }

    /// The value of a free parameter that varies, by its symbol.
    pub fn variable(&self, parameter: usize) -> Fraction {
        self.case.value_of(parameter).cloned().unwrap_or_else(|| symbol(parameter))
    }
}
