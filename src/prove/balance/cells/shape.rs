//! The term of a sum or a product as a function of its index. Two ranges are one atom only if their
//! terms have the same shape.
//!
//! A shape has no names. A parameter is its place, a bound index is its depth, and a coordinate or
//! the index of an outer range is its value. Each operation comes before its operands, and says how
//! many those are, so a shape can be read in only one way. Equal shapes are therefore equal functions.

use super::stop::{Obstacle, Step};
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
    /// A coordinate, or the index of a range outside the shape.
    Known(Affine),
    /// The index of a range inside the shape, by its depth.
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
    /// The shape of the terms of a series at a state, inside ranges with these indices.
    pub fn of(series: &Series, state: &[Affine], indices: &[Affine]) -> Step<Self> {
        let mut writer = Writer { tokens: vec![Token::Series(series.aggregate)], state, indices };
        writer.expression(&series.term, 1)?;
        Ok(Self(writer.tokens))
    }
}

/// A shape as it is being written. In each method, the `bound` innermost indices belong to the shape.
struct Writer<'a> {
    tokens: Vec<Token>,
    state: &'a [Affine],
    /// The indices of the ranges around the shape, the innermost last.
    indices: &'a [Affine],
}

impl Writer<'_> {
    fn expression(&mut self, expression: &Expression, bound: usize) -> Step<()> {
        match &expression.term {
            Term::Number(value) => self.tokens.push(Token::Number(value.clone())),
            Term::Name(name) => self.tokens.push(match name.slot {
                Some(Slot::Coordinate(place)) => Token::Known(self.state[place].clone()),
                Some(Slot::Parameter(place)) => Token::Parameter(place),
                Some(Slot::Metric(_)) | None => {
                    return Err(Obstacle::UnknownName(name.word.clone()).into());
                }
            }),
            Term::Index(depth) if *depth < bound => self.tokens.push(Token::Bound(*depth)),
            Term::Index(depth) => {
                let outer = self.indices.iter().rev().nth(depth - bound);
                self.tokens.push(Token::Known(outer.ok_or(Obstacle::UnboundIndex)?.clone()));
            }
            Term::Chain(_, rest) => {
                // The last operator is the outermost.
                for (operator, _) in rest.iter().rev() {
                    self.tokens.push(Token::Operator(*operator));
                }
                self.expressions(expression.operands(), bound)?;
            }
            Term::Power(..) => {
                self.tokens.push(Token::Power);
                self.expressions(expression.operands(), bound)?;
            }
            Term::Call(function, arguments) => {
                self.tokens.push(Token::Call(*function, arguments.len()));
                self.expressions(arguments, bound)?;
            }
            Term::If(condition, branches) => {
                self.tokens.push(Token::If);
                self.condition(condition, bound)?;
                self.expressions(branches.iter(), bound)?;
            }
            Term::Series(series) => {
                self.tokens.push(Token::Series(series.aggregate));
                self.expressions([&series.from, &series.to], bound)?;
                self.expression(&series.term, bound + 1)?;
            }
        }
        Ok(())
    }

    fn expressions<'e>(
        &mut self,
        operands: impl IntoIterator<Item = &'e Expression>,
        bound: usize,
    ) -> Step<()> {
        for operand in operands {
            self.expression(operand, bound)?;
        }
        Ok(())
    }

    fn condition(&mut self, condition: &Condition, bound: usize) -> Step<()> {
        let (token, parts) = match condition {
            Condition::Compare(claim) => {
                self.tokens.push(Token::Compare(claim.relation.signs()));
                return self.expressions([&claim.left, &claim.right], bound);
            }
            Condition::All(parts) => (Token::All(parts.len()), &parts[..]),
            Condition::Any(parts) => (Token::Any(parts.len()), &parts[..]),
            Condition::Not(inner) => (Token::Not, std::slice::from_ref(&**inner)),
        };
        self.tokens.push(token);
        for part in parts {
            self.condition(part, bound)?;
        }
        Ok(())
    }
}
