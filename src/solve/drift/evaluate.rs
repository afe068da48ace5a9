//! The value of an expression throughout a block, as a polynomial.
//!
//! A part that is the same throughout the block is left to the plain evaluator.

use super::block::Block;
use super::polynomial::Polynomial;
use super::stop::{Obstacle, Step, Stop};
use crate::algebra::expression::{
    Claim, Condition, Evaluator, Expression, Function, Name, Operator, Series, Slot, Term,
    require_divisor,
};
use crate::limits::Meter;
use crate::model::VectorChain;
use crate::model::vector::value_of;
use crate::number::{Exact, Signs};
use malachite::Integer;

/// The greatest degree of a polynomial, and the most terms of one or of a sum that is written out.
const DEGREE: usize = 12;
const TERMS: usize = 1_000;

/// A chain on one block.
pub struct OnBlock<'a, T> {
    /// The chain.
    pub chain: &'a VectorChain<T>,
    /// The block.
    pub block: &'a Block,
    /// The limits.
    pub meter: &'a Meter,
}

fn not_polynomial(expression: &Expression) -> Stop {
    Obstacle::NotPolynomial(expression.text().to_owned()).into()
}

fn too_large(expression: &Expression) -> Stop {
    Obstacle::LargePolynomial(expression.text().to_owned()).into()
}

impl<T: Exact> OnBlock<'_, T> {
    /// Makes an error name the corner of the block, and point at the key of `path`.
    pub fn blame(&self, stop: Stop, path: &[&str]) -> Stop {
        match stop {
            Stop::Error(error) => self.chain.rules.blame(error, &self.block.corner, path).into(),
            other => other,
        }
    }

    /// The value of the expression at the key of `path`.
    pub fn value(&self, expression: &Expression, path: &[&str]) -> Step<Polynomial<T>> {
        self.within(expression, &[]).map_err(|stop| self.blame(stop, path))
    }

    /// Whether the condition at the key of `path` holds. With no condition, it does.
    pub fn meets(&self, condition: Option<&Condition>, path: &[&str]) -> Step<bool> {
        let Some(condition) = condition else { return Ok(true) };
        self.holds(condition, &[]).map_err(|stop| self.blame(stop, path))
    }

    /// Whether a condition holds, inside sums and products with these indices, the innermost last.
    fn holds(&self, condition: &Condition, indices: &[Integer]) -> Step<bool> {
        condition.holds_by(&mut |comparison: &Claim| {
            let left = self.within(&comparison.left, indices)?;
            let right = self.within(&comparison.right, indices)?;
            let difference = left.plus(right.negated(), self.meter)?;
            let relation = comparison.relation;
            if let Some(constant) = difference.as_constant() {
                return Ok(relation.accepts(constant.branch(&T::zero())));
            }
            let answers = [relation.signs(), relation.signs().others()];
            let answer =
                self.block.decide(&difference, answers, || comparison.text(), self.meter)?;
            Ok(answer == relation.signs())
        })
    }

    fn varies(&self, expression: &Expression) -> bool {
        let varies = |name: &Name| match name.slot {
            Some(Slot::Coordinate(coordinate)) => self.block.varies(coordinate),
            _ => false,
        };
        self.block.widths.iter().any(|width| *width != Some(0))
            && expression.names().into_iter().any(varies)
    }

    fn within(&self, expression: &Expression, indices: &[Integer]) -> Step<Polynomial<T>> {
        if !self.varies(expression) {
            let lookup = |name: &Name| value_of(name, &self.block.corner, &self.chain.parameters);
            let value = Evaluator::new(&lookup, self.meter).value_within(expression, indices)?;
            return Ok(Polynomial::constant(value));
        }
        match &expression.term {
            Term::Name(Name { slot: Some(Slot::Coordinate(coordinate)), .. }) => {
                Ok(self.block.coordinate(*coordinate))
            }
            Term::Chain(first, rest) => {
                let mut value = self.within(first, indices)?;
                for (operator, operand) in rest {
                    let right = self.within(operand, indices)?;
                    value = self.operate(value, *operator, right, expression)?;
                }
                Ok(value)
            }
            Term::Power(base, exponent) => {
                let base = self.within(base, indices)?;
                let exponent = self.whole(exponent, expression, indices)?;
                let factors = usize::try_from(&exponent).map_err(|_| not_polynomial(expression))?;
                if factors > DEGREE {
                    return Err(too_large(expression));
                }
                let mut power = Polynomial::constant(T::one());
                for _ in 0..factors {
                    power = self.operate(power, Operator::Multiply, base.clone(), expression)?;
                }
                Ok(power)
            }
            Term::If(condition, branches) => {
                let [if_true, if_false] = &**branches;
                let holds = self.holds(condition, indices)?;
                self.within(if holds { if_true } else { if_false }, indices)
            }
            Term::Call(function @ (Function::Min | Function::Max), arguments) => {
                self.extreme(*function, arguments, expression, indices)
            }
            Term::Series(series) => self.series(series, expression, indices),
            _ => Err(not_polynomial(expression)),
        }
    }

    /// One operation of the expression `place`.
    fn operate(
        &self,
        left: Polynomial<T>,
        operator: Operator,
        right: Polynomial<T>,
        place: &Expression,
    ) -> Step<Polynomial<T>> {
        let result = match operator {
            Operator::Add => left.plus(right, self.meter)?,
            Operator::Subtract => left.plus(right.negated(), self.meter)?,
            Operator::Multiply => left.times(&right, self.meter)?,
            Operator::Divide => {
                let divisor = right.as_constant().ok_or_else(|| not_polynomial(place))?;
                require_divisor(&divisor, place)?;
                left.times(&Polynomial::constant(T::one() / &divisor), self.meter)?
            }
        };
        if result.degree() > DEGREE || result.terms().len() > TERMS {
            return Err(too_large(place));
        }
        Ok(result)
    }

    /// An exponent or an end of a range in the expression `place`, which must be one whole number.
    fn whole(&self, count: &Expression, place: &Expression, indices: &[Integer]) -> Step<Integer> {
        let value = self.within(count, indices)?.as_constant().and_then(|value| value.fixed());
        value.and_then(|value| Integer::try_from(value).ok()).ok_or_else(|| not_polynomial(place))
    }

    /// The least or the greatest of some arguments.
    fn extreme(
        &self,
        function: Function,
        arguments: &[Expression],
        place: &Expression,
        indices: &[Integer],
    ) -> Step<Polynomial<T>> {
        let mut best = self.within(&arguments[0], indices)?;
        for argument in &arguments[1..] {
            let value = self.within(argument, indices)?;
            let difference = value.clone().plus(best.clone().negated(), self.meter)?;
            let is_lesser = match difference.as_constant() {
                Some(constant) => constant.precedes(&T::zero()),
                None => {
                    let answers = [Signs::NOT_POSITIVE, Signs::NOT_NEGATIVE];
                    let text = || place.text().to_owned();
                    self.block.decide(&difference, answers, text, self.meter)? == answers[0]
                }
            };
            if is_lesser == (function == Function::Min) {
                best = value;
            }
        }
        Ok(best)
    }

    fn series(
        &self,
        series: &Series,
        place: &Expression,
        outer: &[Integer],
    ) -> Step<Polynomial<T>> {
        let mut index = self.whole(&series.from, place, outer)?;
        let last = self.whole(&series.to, place, outer)?;
        if &last - &index >= TERMS {
            return Err(too_large(place));
        }
        let mut total = Polynomial::constant(T::rational(&series.aggregate.value_if_empty()));
        while index <= last {
            let term = self.within(&series.term, &[outer, &[index.clone()]].concat())?;
            total = self.operate(total, series.aggregate.operator(), term, place)?;
            index += Integer::from(1);
        }
        Ok(total)
    }
}
