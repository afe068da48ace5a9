//! Evaluating a chain's expressions throughout a cell.
//!
//! Its twin is the plain evaluator in `algebra::expression`, which does the same at one point. Both
//! read a condition from the left and only as far as needed, and take only one branch of an `if`. So
//! whatever is undefined here throughout a cell is undefined there at each of its points.

use super::atoms::{Atom, Entry};
use super::pass::Pass;
use super::stop::{Obstacle, Step, Stop};
use super::value::Value;
use crate::algebra::expression::{
    Claim, Condition, Expression, Function, Name, Operator, Slot, Term,
};
use crate::algebra::polyhedron::Affine;
use crate::number::Signs;
use malachite::Integer;
use std::cmp::Ordering::Greater;

impl Pass<'_> {
    /// The value of an expression at [`Self::state`].
    pub fn value(&mut self, expression: &Expression) -> Step<Value> {
        let text = expression.text();
        match &expression.term {
            Term::Number(value) => Ok(Value::number(value)),
            Term::Name(name) => self.name(name),
            Term::Index(depth) => {
                let index = self.indices.iter().rev().nth(*depth).ok_or(Obstacle::UnboundIndex)?;
                Ok(Value::Whole(index.clone()))
            }
            Term::Chain(first, rest) => {
                let mut value = self.value(first)?;
                for (operator, operand) in rest {
                    let right = self.value(operand)?;
                    value = self.operate(value, *operator, right, text)?;
                }
                Ok(value)
            }
            Term::Power(base, exponent) => {
                let base = self.value(base)?;
                let exponent = self.whole(exponent)?;
                self.power(base, &exponent, text)
            }
            Term::Call(function, arguments) => self.call(*function, arguments, text),
            Term::If(condition, branches) => {
                let [if_true, if_false] = &**branches;
                let holds = self.holds(condition)?;
                self.value(if holds { if_true } else { if_false })
            }
            Term::Series(series) => self.series(series, text),
        }
    }

    fn name(&mut self, name: &Name) -> Step<Value> {
        match name.slot {
            Some(Slot::Coordinate(place)) => Ok(Value::Whole(self.state[place].clone())),
            Some(Slot::Parameter(place)) => self.parameter(place),
            Some(Slot::Metric(_)) | None => Err(Obstacle::UnknownName(name.word.clone()).into()),
        }
    }

    /// The value of an expression that must be a whole number. Only a form is sure to be one.
    pub fn whole(&mut self, expression: &Expression) -> Step<Affine> {
        let function = match self.value(expression)? {
            Value::Whole(form) => return Ok(form),
            Value::Other(function) => function,
        };
        // A function is a form in disguise if it is a whole multiple of 1 or of one linear factor.
        let form = match function.factors().collect::<Vec<_>>()[..] {
            [] => Some(Affine::constant(1)),
            [(factor, 1)] => self.cell.as_form(factor),
            _ => None,
        };
        if let (Some(form), Ok(scale)) = (form, Integer::try_from(&function.coefficient)) {
            return Ok(form.times(&scale));
        }
        let text = expression.text().to_owned();
        if function.is_constant() {
            // It is a constant that is not whole.
            return Err(Stop::Undefined(text));
        }
        Err(Obstacle::NotLinear(text).into())
    }

    /// Whether a condition holds. The cell is split until it has one answer.
    pub fn holds(&mut self, condition: &Condition) -> Step<bool> {
        condition.holds_by(&mut |claim| self.compare(claim))
    }

    /// Whether each of some conditions holds.
    pub fn all_hold(&mut self, conditions: &[Condition]) -> Step<bool> {
        for condition in conditions {
            if !self.holds(condition)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn compare(&mut self, claim: &Claim) -> Step<bool> {
        let left = self.value(&claim.left)?;
        let right = self.value(&claim.right)?;
        let difference = self.operate(left, Operator::Subtract, right, "")?;
        // An inequality of forms splits the cell in two at most, and not in three. A form is whole,
        // so it is positive exactly where it is at least 1.
        if let Value::Whole(form) = &difference {
            match claim.relation.signs() {
                Signs::NOT_NEGATIVE => return self.cell.ask(form),
                Signs::NEGATIVE => return Ok(!self.cell.ask(form)?),
                Signs::POSITIVE => return self.cell.ask(&form.shifted(-1)),
                Signs::NOT_POSITIVE => return Ok(!self.cell.ask(&form.shifted(-1))?),
                _ => {}
            }
        }
        let sign = self.sign(&difference, &claim.text())?;
        Ok(claim.relation.accepts(sign))
    }

    fn call(&mut self, function: Function, arguments: &[Expression], text: &str) -> Step<Value> {
        match function {
            Function::Min | Function::Max => {
                let wants_the_larger = function == Function::Max;
                let mut best = self.value(&arguments[0])?;
                for argument in &arguments[1..] {
                    let value = self.value(argument)?;
                    let is_larger = self.is_larger(&value, &best, text)?;
                    if is_larger == wants_the_larger {
                        best = value;
                    }
                }
                Ok(best)
            }
            Function::Factorial => {
                let n = self.whole(&arguments[0])?;
                self.factorial(&n, text)
            }
            Function::Binomial => {
                let n = self.whole(&arguments[0])?;
                let k = self.whole(&arguments[1])?;
                self.binomial(&n, k, text)
            }
            Function::Arbitrary(function) => {
                let mut forms = Vec::new();
                for argument in arguments {
                    forms.push(self.whole(argument)?);
                }
                // The arbitrary functions are positive by definition.
                let entry = Entry::new(Atom::Call(function, forms), Signs::POSITIVE, text);
                self.cell.atoms.symbol(entry).map(Value::Other)
            }
            Function::Exp | Function::Ln | Function::Sqrt | Function::Derivative => {
                Err(Obstacle::NotRational(text.to_owned()).into())
            }
        }
    }

    /// Whether `a` is the larger. At a tie either answer gives the same `min` and `max`.
    fn is_larger(&mut self, a: &Value, b: &Value, text: &str) -> Step<bool> {
        let excess = match self.operate(a.clone(), Operator::Subtract, b.clone(), text)? {
            Value::Whole(form) => form,
            difference => return Ok(self.sign(&difference, text)? == Greater),
        };
        let shortfall = excess.times(&(-1).into());
        if self.cell.known(&shortfall) == Some(true) {
            return Ok(false);
        }
        if self.cell.known(&excess) == Some(true) {
            return Ok(true);
        }
        // Splitting at x ≥ c, and not at x > c, also settles min(x + 1, c).
        let rises = excess.slopes.first().is_some_and(|(_, slope)| *slope > 0);
        if rises { self.cell.ask(&excess) } else { Ok(!self.cell.ask(&shortfall)?) }
    }

    /// n! / ((n − k)! k!), which is 0 unless 0 ≤ k ≤ n, and undefined if n is negative.
    fn binomial(&mut self, n: &Affine, k: Affine, text: &str) -> Step<Value> {
        let mut value = self.factorial(n, text)?;
        for part in [n.minus(&k), k] {
            let is_negative = !self.cell.ask(&part)?;
            if is_negative {
                return Ok(Value::zero());
            }
            let divisor = self.factorial(&part, text)?;
            value = self.operate(value, Operator::Divide, divisor, text)?;
        }
        Ok(value)
    }
}
