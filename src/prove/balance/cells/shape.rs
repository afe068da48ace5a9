//! The term of a sum or a product as a function of its index. Two ranges are one atom only if their
//! terms have the same shape.
//!
//! A shape has no names. A parameter is its place, a bound index is its depth, and a coordinate or
//! the index of an outer range is its value. So equal shapes are equal functions.

use super::cell::{Step, Stop};
use super::evaluate::Pass;
use crate::algebra::expression::{
    Aggregate, Condition, Expression, Function, Operator, Series, Slot, Term,
};
use crate::algebra::polyhedron::Affine;
use crate::number::{Rational, Signs};

/// An operation with the number of its operands, or a leaf.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Token {
    Number(Rational),
    Parameter(usize),
    Known(Affine),
    Bound(usize),
    Operator(Operator),
    Power,
    Call(Function, usize),
    If,
    Series(Aggregate),
    Compare(Signs),
    All(usize),
    Any(usize),
    Not,
}

/// A term, with each operation in front of its operands.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Shape(Vec<Token>);

impl Shape {
    /// That of the terms of a series, where the pass stands.
    pub fn of(series: &Series, pass: &Pass) -> Step<Self> {
        let mut shape = Self(vec![Token::Series(series.aggregate)]);
        shape.add(&series.term, 1, pass)?;
        Ok(shape)
    }

    /// Adds an expression in which the `bound` innermost indices belong to the shape itself.
    fn add(&mut self, expression: &Expression, bound: usize, pass: &Pass) -> Step<()> {
        match &expression.term {
            Term::Number(value) => self.0.push(Token::Number(value.clone())),
            Term::Name(name) => self.0.push(match name.slot {
                Some(Slot::Coordinate(place)) => Token::Known(pass.state[place].clone()),
                Some(Slot::Parameter(place)) => Token::Parameter(place),
                None => {
                    return Err(Stop::Obstacle(format!("`{}` is no name of the chain", name.word)));
                }
            }),
            Term::Index(depth) if *depth < bound => self.0.push(Token::Bound(*depth)),
            Term::Index(depth) => self.0.push(Token::Known(pass.index(depth - bound)?.clone())),
            Term::Chain(_, rest) => {
                self.0.extend(rest.iter().rev().map(|(operator, _)| Token::Operator(*operator)));
                self.add_all(expression.operands(), bound, pass)?;
            }
            Term::Power(..) => {
                self.0.push(Token::Power);
                self.add_all(expression.operands(), bound, pass)?;
            }
            Term::Call(function, arguments) => {
                self.0.push(Token::Call(*function, arguments.len()));
                self.add_all(arguments, bound, pass)?;
            }
            Term::If(condition, branches) => {
                self.0.push(Token::If);
                self.add_condition(condition, bound, pass)?;
                self.add_all(branches.iter(), bound, pass)?;
            }
            Term::Series(series) => {
                self.0.push(Token::Series(series.aggregate));
                self.add_all([&series.from, &series.to], bound, pass)?;
                self.add(&series.term, bound + 1, pass)?;
            }
        }
        Ok(())
    }

    fn add_all<'a>(
        &mut self,
        operands: impl IntoIterator<Item = &'a Expression>,
        bound: usize,
        pass: &Pass,
    ) -> Step<()> {
        operands.into_iter().try_for_each(|operand| self.add(operand, bound, pass))
    }

    fn add_condition(&mut self, condition: &Condition, bound: usize, pass: &Pass) -> Step<()> {
        let (token, parts) = match condition {
            Condition::Compare(claim) => {
                self.0.push(Token::Compare(claim.relation.signs()));
                return self.add_all([&claim.left, &claim.right], bound, pass);
            }
            Condition::All(parts) => (Token::All(parts.len()), &parts[..]),
            Condition::Any(parts) => (Token::Any(parts.len()), &parts[..]),
            Condition::Not(inner) => (Token::Not, std::slice::from_ref(&**inner)),
        };
        self.0.push(token);
        parts.iter().try_for_each(|part| self.add_condition(part, bound, pass))
    }
}
