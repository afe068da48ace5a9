//! Building expressions in code. They have no text, unless they are [given one](Expression::called).

use super::{
    Aggregate, Claim, Condition, Expression, Function, Name, Operator, Relation, Series, Term,
};
use crate::number::Rational;
use std::ops::{Add, Div, Mul, Sub};
use std::sync::Arc;

impl Expression {
    fn of(term: Term) -> Self {
        Self { term, span: 0..0, source: Arc::default() }
    }

    /// The expression that is just `value`.
    pub fn number(value: Rational) -> Self {
        Self::of(Term::Number(value))
    }

    /// A name, which has yet to be [resolved](Self::resolve).
    pub fn name(word: String) -> Self {
        Self::of(Term::Name(Name { word, arguments: None, span: 0..0, slot: None }))
    }

    /// The lesser of two values.
    pub fn lesser(self, other: Self) -> Self {
        Self::of(Term::Call(Function::Min, vec![self, other]))
    }

    /// `if(left relation right, if_true, if_false)`.
    pub fn choice(
        left: Self,
        relation: Relation,
        right: Self,
        [if_true, if_false]: [Self; 2],
    ) -> Self {
        let condition = Condition::Compare(Box::new(Claim { left, relation, right }));
        Self::of(Term::If(Box::new(condition), Box::new([if_true, if_false])))
    }

    /// The product of `factor(k)` over k from 1 to `last`. The factor has no sum or product of its own.
    pub fn product_up_to(last: Self, factor: impl FnOnce(Self) -> Self) -> Self {
        Self::of(Term::Series(Arc::new(Series {
            aggregate: Aggregate::Product,
            index: "k".to_owned(),
            from: Self::number(1.into()),
            to: last,
            term: factor(Self::of(Term::Index(0))),
        })))
    }

    /// The same expression, which messages call by this text.
    pub fn called(self, text: &str) -> Self {
        Self { term: self.term, span: 0..text.len(), source: text.into() }
    }

    /// `self operator operand`. Operands are combined from the left, so a chain can simply grow, and
    /// a long sum is not nested deeply.
    fn then(mut self, operator: Operator, operand: Self) -> Self {
        match &mut self.term {
            Term::Chain(_, rest)
                if rest.iter().all(|(own, _)| own.is_additive() == operator.is_additive()) =>
            {
                rest.push((operator, operand));
                self
            }
            _ => Self::of(Term::Chain(Box::new(self), vec![(operator, operand)])),
        }
    }
}

impl Add for Expression {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        self.then(Operator::Add, other)
    }
}

impl Sub for Expression {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.then(Operator::Subtract, other)
    }
}

impl Mul for Expression {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        self.then(Operator::Multiply, other)
    }
}

impl Div for Expression {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        self.then(Operator::Divide, other)
    }
}
