//! Evaluating an expression as a closed form.
//!
//! Its twin is the plain evaluator in `algebra::expression`, which does the same at one point. Both
//! read a condition from the left and only as far as needed, and take only one branch of an `if`. So
//! whatever is undefined here is undefined there.

use super::algebra::{constant, of_form};
use super::cuts::Walk;
use super::form::Form;
use super::pass::{Metric, Pass};
use super::setting::Role;
use super::span::Span;
use super::stop::{Cause, Step, Stop};
use crate::algebra::expression::{
    Aggregate, Claim, Condition, Expression, Function, Name, Operator, Series, Slot, Term,
};
use crate::algebra::fraction::Fraction;
use crate::algebra::polyhedron::Affine;
use crate::number::{Signs, ratio};
use std::cmp::Ordering::Greater;

/// The most definitions of parameters that are evaluated inside each other.
const DEFINITIONS: usize = 16;

impl Pass<'_> {
    /// The value of an expression at [`Self::state`].
    pub fn value(&mut self, expression: &Expression) -> Step<Form> {
        self.tick()?;
        self.outermost_operation(expression).map_err(|stop| stop.within(expression.text()))
    }

    fn outermost_operation(&mut self, expression: &Expression) -> Step<Form> {
        match &expression.term {
            Term::Number(value) => Ok(constant(value.clone()).into()),
            Term::Name(name) => Ok(self.name(name)?.into()),
            Term::Index(depth) => {
                let index = self.bound.iter().rev().nth(*depth).ok_or(Cause::NotLinear)?;
                Ok(of_form(&self.simplified(index)).into())
            }
            Term::Chain(first, rest) => {
                let mut value = self.value(first)?;
                for (operator, operand) in rest {
                    let right = self.value(operand)?;
                    value = self.operate(value, *operator, right)?;
                }
                Ok(value)
            }
            Term::Power(base, exponent) => {
                let base = self.value(base)?;
                let exponent = self.value(exponent)?.as_fraction().ok_or(Cause::NotLinear)?;
                if let Some(whole) = self.as_form(&exponent) {
                    return self.power(&base, &whole);
                }
                let base = self.without_index(&base, Cause::NotHypergeometric)?;
                self.real_power(&base, &exponent)
            }
            Term::Call(function, arguments) => self.call(*function, arguments),
            Term::If(condition, branches) => {
                let [if_true, if_false] = &**branches;
                let holds = self.holds(condition)?;
                self.value(if holds { if_true } else { if_false })
            }
            Term::Series(series) => self.aggregate(series),
        }
    }

    fn operate(&mut self, left: Form, operator: Operator, right: Form) -> Step<Form> {
        match operator {
            Operator::Add => self.add(left, right),
            Operator::Subtract => self.subtract(left, &right),
            Operator::Multiply => self.multiply(&left, &right),
            Operator::Divide => {
                let inverse = self.inverse(&right)?;
                self.multiply(&left, &inverse)
            }
        }
    }

    fn name(&mut self, name: &Name) -> Step<Fraction> {
        match name.slot {
            Some(Slot::Coordinate(place)) => Ok(of_form(&self.simplified(&self.state[place]))),
            Some(Slot::Parameter(place)) => self.parameter(place),
            Some(Slot::Metric(place)) => {
                let wanted = Metric::all(self.setting.rules)[place];
                let found = self.found.metrics.iter().find(|(metric, _)| *metric == wanted);
                Ok(found.ok_or(Cause::NoClosedForm)?.1.clone())
            }
            None => Err(Cause::NoClosedForm.into()),
        }
    }

    /// The parameter at a place among the definitions. One that is not used is never computed.
    fn parameter(&mut self, place: usize) -> Step<Fraction> {
        let setting = self.setting;
        match setting.roles.get(place) {
            Some(Role::Fixed) => return Ok(constant(setting.own[place].clone())),
            Some(Role::Whole(symbol) | Role::Real(symbol)) => return Ok(self.variable(*symbol)),
            None => {}
        }
        if let Some(value) = self.found.parameters.get(&place) {
            return Ok(value.clone());
        }
        // A long run of definitions, each in terms of the last, must not exhaust the stack.
        if self.open_definitions >= DEFINITIONS {
            return Err(Cause::TooManyTerms.into());
        }
        self.open_definitions += 1;
        let value = self.value_of_parameters(&setting.rules.definitions[place]);
        self.open_definitions -= 1;
        let value = value?;
        self.found.parameters.insert(place, value.clone());
        Ok(value)
    }

    /// The value of an expression that depends on no index.
    pub fn value_of_parameters(&mut self, expression: &Expression) -> Step<Fraction> {
        let value = self.value(expression)?;
        self.without_index(&value, Cause::NotHypergeometric)
    }

    /// The value of an expression that must be a whole number. Only a form is sure to be one.
    fn whole(&mut self, expression: &Expression) -> Step<Affine> {
        let value = self.value(expression)?.as_fraction();
        let stop = match &value {
            Some(value) if value.is_constant() => Stop::undefined(),
            _ => Cause::NotLinear.into(),
        };
        value.and_then(|value| self.as_form(&value)).ok_or_else(|| stop.within(expression.text()))
    }

    /// Whether a condition holds. Spans are cut, and the case is split, until it has one answer.
    pub fn holds(&mut self, condition: &Condition) -> Step<bool> {
        condition
            .holds_by(&mut |claim| self.compare(claim).map_err(|stop| stop.within(&claim.text())))
    }

    /// The left side of a comparison less its right side.
    pub fn difference(&mut self, claim: &Claim) -> Step<Form> {
        let left = self.value(&claim.left)?;
        let right = self.value(&claim.right)?;
        self.subtract(left, &right)
    }

    fn compare(&mut self, claim: &Claim) -> Step<bool> {
        let difference = self.difference(claim)?;
        self.has_signs(&difference, claim.relation.signs())
    }

    /// Whether a value has one of some signs, with no more splits than that needs.
    pub fn has_signs(&mut self, value: &Form, accepted: Signs) -> Step<bool> {
        let Some(function) = value.as_fraction() else {
            return Ok(accepted.has(self.sign_of(value)?));
        };
        match (self.as_form(&function), accepted) {
            (Some(form), Signs::NOT_NEGATIVE) => self.ask(&form),
            (Some(form), Signs::NEGATIVE) => Ok(!self.ask(&form)?),
            (Some(form), Signs::POSITIVE) => self.ask(&form.shifted(-1)),
            (Some(form), Signs::NOT_POSITIVE) => Ok(!self.ask(&form.shifted(-1))?),
            (_, Signs::ZERO) => self.is_zero(&function),
            (_, Signs::NOT_ZERO) => Ok(!self.is_zero(&function)?),
            _ => Ok(accepted.has(self.sign(&function)?)),
        }
    }

    fn call(&mut self, function: Function, arguments: &[Expression]) -> Step<Form> {
        match function {
            Function::Min | Function::Max => {
                let mut best = self.value(&arguments[0])?;
                for argument in &arguments[1..] {
                    let value = self.value(argument)?;
                    let excess = self.subtract(value.clone(), &best)?;
                    if self.is_an_excess(&excess)? == (function == Function::Max) {
                        best = value;
                    }
                }
                Ok(best)
            }
            Function::Factorial => {
                let n = self.whole(&arguments[0])?;
                Ok(self.factorial(&n)?.into())
            }
            Function::Binomial => {
                let n = self.whole(&arguments[0])?;
                let k = self.whole(&arguments[1])?;
                self.binomial(&n, &k)
            }
            Function::Exp => {
                let argument = self.value_of_parameters(&arguments[0])?;
                Ok(self.exp(&argument)?.into())
            }
            Function::Ln => {
                let argument = self.value_of_parameters(&arguments[0])?;
                Ok(self.ln(&argument)?.into())
            }
            Function::Sqrt => {
                let argument = self.value_of_parameters(&arguments[0])?;
                self.real_power(&argument, &Fraction::constant(ratio(1, 2)))
            }
            Function::Derivative => {
                let operand = self.value_of_parameters(&arguments[0])?;
                Ok(self.derivative(&operand, &arguments[1])?.into())
            }
            Function::Arbitrary(_) => Err(Cause::ArbitraryFunction.into()),
        }
    }

    /// Whether a difference is positive. Where it is 0, either answer gives the same `min` and `max`.
    fn is_an_excess(&mut self, difference: &Form) -> Step<bool> {
        let Some(form) = difference.as_fraction().and_then(|value| self.as_form(&value)) else {
            return Ok(self.sign_of(difference)? == Greater);
        };
        if self.is_never_negative(&form) {
            return Ok(true);
        }
        if self.is_never_negative(&form.times(&(-1).into())) {
            return Ok(false);
        }
        // The tie goes with the lower values of the last variable. So min(k, c) and min(c, k) both
        // make a product stop at k = c.
        match form.slopes.last() {
            Some((_, slope)) if *slope < 0 => self.ask(&form),
            _ => self.ask(&form.shifted(-1)),
        }
    }

    /// A sum or a product.
    fn aggregate(&mut self, series: &Series) -> Step<Form> {
        let from = self.whole(&series.from)?;
        let to = self.whole(&series.to)?;
        if !self.ask(&to.minus(&from))? {
            return Ok(constant(series.aggregate.value_if_empty()).into());
        }
        let body = |pass: &mut Self, index: Affine| {
            pass.bound.push(index);
            let term = pass.value(&series.term);
            pass.bound.pop();
            term
        };
        let close = |pass: &mut Self, term: Form, index: usize, span: &Span| match series.aggregate
        {
            Aggregate::Sum => pass.sum_over(&term, index, span),
            Aggregate::Product => pass.product_over(&term, index, span),
        };
        let parts = self.walk(Span::between(from, to), &Walk { body: &body, close: &close })?;
        match series.aggregate {
            Aggregate::Sum => self.total(parts),
            Aggregate::Product => {
                parts.iter().try_fold(Form::one(), |product, part| self.multiply(&product, part))
            }
        }
    }
}
