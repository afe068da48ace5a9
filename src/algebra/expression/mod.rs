//! Arithmetic expressions and claims: their parts, and their value in any field.

mod parser;

pub use parser::is_identifier;

use crate::error::{Error, Result};
use crate::limits::{Cost, EXPONENT, Meter, NUMBER_DIGITS, amount};
use crate::number::cost::{gcd_nanos, product_nanos};
use crate::number::{Exact, Field, Rational, Real, literal};
use std::cmp::Ordering;
use std::ops::Range;

/// An expression, with the bytes of the text that it came from.
#[derive(Clone, Debug)]
pub struct Expression {
    term: Term,
    span: Range<usize>,
}

#[derive(Clone, Debug)]
enum Term {
    Number(Rational),
    Name(Name),
    /// Operands combined from the left, each with the operator in front of it.
    Chain(Box<Expression>, Vec<(char, Expression)>),
    Power(Box<Expression>, Box<Expression>),
}

/// A parameter such as `mu`, or a metric such as `mean_jobs(one)`.
#[derive(Clone, Debug)]
pub struct Name {
    /// The word before any parenthesis.
    pub word: String,
    /// The names in parentheses, if there are parentheses.
    pub arguments: Option<Vec<String>>,
    /// Its bytes in the text.
    pub span: Range<usize>,
}

/// How the two sides of a claim compare.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Relation {
    /// The operator as written.
    pub symbol: &'static str,
    accepted: &'static [Ordering],
}

impl Relation {
    /// Whether sides in this order satisfy it.
    pub fn accepts(self, order: Ordering) -> bool {
        self.accepted.contains(&order)
    }
}

/// An equality or an inequality.
#[derive(Clone, Debug)]
pub struct Claim {
    /// The left side.
    pub left: Expression,
    /// The operator.
    pub relation: Relation,
    /// The right side.
    pub right: Expression,
}

/// A number type in which expressions are evaluated.
pub trait Operand: Field {
    /// The rational to use as an exponent.
    fn as_exponent(&self) -> Option<Rational>;
    /// The size of the exact value in bits.
    fn length(&self) -> u64;
}

impl<T: Exact> Operand for T {
    fn as_exponent(&self) -> Option<Rational> {
        Some(self.fixed())
    }
    fn length(&self) -> u64 {
        self.bits()
    }
}

impl Operand for Real {
    fn as_exponent(&self) -> Option<Rational> {
        self.exact().cloned()
    }
    fn length(&self) -> u64 {
        self.exact().map_or(0, Exact::bits)
    }
}

impl Expression {
    /// The expression that is just `value`.
    pub fn number(value: Rational) -> Self {
        Self { term: Term::Number(value), span: 0..0 }
    }

    /// The name, if the expression is nothing else.
    pub fn into_name(self) -> Option<Name> {
        if let Term::Name(name) = self.term { Some(name) } else { None }
    }

    /// Every name in it, from the left.
    pub fn names(&self) -> Vec<&Name> {
        match &self.term {
            Term::Number(_) => vec![],
            Term::Name(name) => vec![name],
            Term::Chain(first, rest) => {
                let operands = std::iter::once(&**first).chain(rest.iter().map(|step| &step.1));
                operands.flat_map(Self::names).collect()
            }
            Term::Power(base, exponent) => [base.names(), exponent.names()].concat(),
        }
    }

    /// Every exponent in it.
    pub fn exponents(&self) -> Vec<&Self> {
        match &self.term {
            Term::Number(_) | Term::Name(_) => vec![],
            Term::Chain(first, rest) => {
                let operands = std::iter::once(&**first).chain(rest.iter().map(|step| &step.1));
                operands.flat_map(Self::exponents).collect()
            }
            Term::Power(base, exponent) => [base.exponents(), vec![exponent]].concat(),
        }
    }

    /// The value, with names looked up by `lookup`. An error's span is within the text.
    pub fn evaluate<T: Operand>(
        &self,
        lookup: &impl Fn(&Name) -> Result<T>,
        meter: &Meter,
    ) -> Result<T> {
        match &self.term {
            Term::Number(value) => Ok(T::rational(value)),
            Term::Name(name) => lookup(name).map_err(|e| e.at_span(Some(name.span.clone()))),
            Term::Chain(first, rest) => {
                rest.iter().try_fold(first.evaluate(lookup, meter)?, |left, (operator, operand)| {
                    let right = operand.evaluate(lookup, meter)?;
                    let lengths = [left.length(), right.length()].map(|bits| bits as f64);
                    let nanos = gcd_nanos(lengths[0].min(lengths[1])) + lengths[0].max(lengths[1]);
                    self.charge(nanos, meter)?;
                    let value = match operator {
                        '+' => left + &right,
                        '-' => left - &right,
                        '*' => left * &right,
                        _ => left / operand.divisor(&right)?,
                    };
                    self.within_limit(value.length()).map(|()| value)
                })
            }
            Term::Power(base, exponent) => {
                let value = base.evaluate(lookup, meter)?;
                let n = exponent.evaluate(lookup, meter)?.as_exponent();
                let Some(n) = n.filter(|n| *n.denominator_ref() == 1u32) else {
                    return Err(exponent.blame(Error::input("an exponent must be an integer")));
                };
                let size = u64::try_from(n.numerator_ref()).ok().filter(|&size| size <= EXPONENT);
                let size = size.ok_or_else(|| exponent.blame(literal::exponent_too_large()))?;
                self.within_limit(value.length() * size)?;
                self.charge(product_nanos((value.length() * size) as f64), meter)?;
                let power = value.power(size as usize);
                Ok(if n < 0u32 { T::one() / base.divisor(&power)? } else { power })
            }
        }
    }

    fn charge(&self, nanos: f64, meter: &Meter) -> Result<()> {
        meter.charge("this expression", Cost::time(nanos)).map_err(|error| self.blame(error))
    }

    fn blame(&self, error: Error) -> Error {
        error.at_span(Some(self.span.clone()))
    }

    fn divisor<'a, T: Field>(&self, value: &'a T) -> Result<&'a T> {
        if value.is_zero() { Err(self.blame(Error::input("division by zero"))) } else { Ok(value) }
    }

    fn within_limit(&self, bits: u64) -> Result<()> {
        if bits as f64 * std::f64::consts::LOG10_2 <= NUMBER_DIGITS as f64 + 1.0 {
            return Ok(());
        }
        let digits = amount(NUMBER_DIGITS as f64);
        Err(self.blame(Error::limit(format!("this value would have more than {digits} digits"))))
    }
}
