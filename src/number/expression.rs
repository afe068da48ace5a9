//! Arithmetic expressions and claims: their grammar and their value in any field.

use super::{Exact, Field, Rational, Real, literal};
use crate::error::{Error, Result};
use crate::limits::{EXPONENT, NESTING, NUMBER_DIGITS, amount};
use malachite::base::num::logic::traits::SignificantBits;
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

const RELATIONS: [Relation; 7] = {
    use Ordering::{Equal, Greater, Less};
    [
        Relation { symbol: "==", accepted: &[Equal] },
        Relation { symbol: "!=", accepted: &[Less, Greater] },
        Relation { symbol: "<=", accepted: &[Less, Equal] },
        Relation { symbol: ">=", accepted: &[Greater, Equal] },
        Relation { symbol: "<", accepted: &[Less] },
        Relation { symbol: ">", accepted: &[Greater] },
        Relation { symbol: "=", accepted: &[Equal] },
    ]
};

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
    fn bits(&self) -> u64;
}

impl<T: Exact> Operand for T {
    fn as_exponent(&self) -> Option<Rational> {
        Some(self.fixed())
    }
    fn bits(&self) -> u64 {
        let value = self.value();
        value.numerator_ref().significant_bits().max(value.denominator_ref().significant_bits())
    }
}

impl Operand for Real {
    fn as_exponent(&self) -> Option<Rational> {
        self.exact().cloned()
    }
    fn bits(&self) -> u64 {
        self.exact().map_or(0, Operand::bits)
    }
}

impl Claim {
    /// Parses `left == right`, or the same with `!=`, `<`, `<=`, `>` or `>=`.
    pub fn parse(text: &str) -> Result<Self> {
        let mut parser = Parser { text, at: 0, depth: 0 };
        let left = parser.sum()?;
        let relation = RELATIONS.into_iter().find(|relation| parser.eat(relation.symbol));
        let relation = relation.ok_or_else(|| parser.expected("`==`, `<`, `<=`, `>` or `>=`"))?;
        let right = parser.sum()?;
        parser.finish(Self { left, relation, right })
    }
}

impl Expression {
    /// Parses numbers, names, `+ - * /`, integer powers (`^` or `**`) and parentheses.
    pub fn parse(text: &str) -> Result<Self> {
        let mut parser = Parser { text, at: 0, depth: 0 };
        let expression = parser.sum()?;
        parser.finish(expression)
    }

    /// The expression that is just `value`.
    pub fn number(value: Rational) -> Self {
        Self { term: Term::Number(value), span: 0..0 }
    }

    /// The expression as a single name, if it is one.
    pub fn as_name(&self) -> Option<&Name> {
        if let Term::Name(name) = &self.term { Some(name) } else { None }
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

    /// The value, with names looked up by `lookup`. An error's span is within the text.
    pub fn evaluate<T: Operand>(&self, lookup: &impl Fn(&Name) -> Result<T>) -> Result<T> {
        match &self.term {
            Term::Number(value) => Ok(T::rational(value)),
            Term::Name(name) => lookup(name).map_err(|e| e.at_span(Some(name.span.clone()))),
            Term::Chain(first, rest) => {
                rest.iter().try_fold(first.evaluate(lookup)?, |left, (operator, operand)| {
                    let right = operand.evaluate(lookup)?;
                    let value = match operator {
                        '+' => left + &right,
                        '-' => left - &right,
                        '*' => left * &right,
                        _ => left / operand.divisor(&right)?,
                    };
                    self.within_limit(value.bits()).map(|()| value)
                })
            }
            Term::Power(base, exponent) => {
                let value = base.evaluate(lookup)?;
                let n = exponent.evaluate(lookup)?.as_exponent();
                let Some(n) = n.filter(|n| *n.denominator_ref() == 1u32) else {
                    return Err(exponent.blame(Error::input("an exponent must be an integer")));
                };
                let size = u64::try_from(n.numerator_ref()).ok().filter(|&size| size <= EXPONENT);
                let size = size.ok_or_else(|| {
                    exponent.blame(Error::limit(format!("an exponent may be at most {EXPONENT}")))
                })?;
                self.within_limit(value.bits() * size)?;
                let power = value.power(size as usize);
                Ok(if n < 0u32 { T::one() / base.divisor(&power)? } else { power })
            }
        }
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

/// Whether `text` can be written as a name in an expression.
pub fn is_identifier(text: &str) -> bool {
    text.starts_with(|c: char| c.is_alphabetic() || c == '_') && text.chars().all(is_word)
}

fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

struct Parser<'a> {
    text: &'a str,
    at: usize,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn take_while(&mut self, keep: impl Fn(char) -> bool) -> &'a str {
        let rest = &self.text[self.at..];
        let length = rest.find(|c| !keep(c)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    fn peek(&mut self) -> Option<char> {
        self.take_while(char::is_whitespace);
        self.text[self.at..].chars().next()
    }

    fn eat(&mut self, token: &str) -> bool {
        let found = self.peek().is_some() && self.text[self.at..].starts_with(token);
        self.at += if found { token.len() } else { 0 };
        found
    }

    fn expected(&mut self, what: &str) -> Error {
        let next = self.peek();
        let found = next.map_or("the end".to_owned(), |c| format!("`{}`", c.escape_debug()));
        let error = Error::input(format!("expected {what}, found {found}"))
            .at_span(Some(self.at..self.at + next.map_or(0, char::len_utf8)));
        if next == Some(',') { error.with_help("write decimals with a point: 0.5") } else { error }
    }

    fn finish<T>(&mut self, result: T) -> Result<T> {
        if self.peek().is_none() { Ok(result) } else { Err(self.expected("an operator")) }
    }

    fn chain(
        &mut self,
        operators: [char; 2],
        operand: fn(&mut Self) -> Result<Expression>,
    ) -> Result<Expression> {
        let first = operand(self)?;
        let mut rest = Vec::new();
        while let Some(operator) = self.peek().filter(|c| operators.contains(c)) {
            self.at += 1;
            rest.push((operator, operand(self)?));
        }
        let Some((_, last)) = rest.last() else { return Ok(first) };
        let span = first.span.start..last.span.end;
        Ok(Expression { term: Term::Chain(Box::new(first), rest), span })
    }

    fn sum(&mut self) -> Result<Expression> {
        self.chain(['+', '-'], |parser| parser.chain(['*', '/'], Self::signed))
    }

    /// A power with any signs in front. All nesting passes through here.
    fn signed(&mut self) -> Result<Expression> {
        let (sign, start) = (self.peek(), self.at);
        if self.depth > NESTING {
            let error = Error::limit(format!("an expression may nest {NESTING} levels deep"));
            return Err(error.at_span(Some(start..start)));
        }
        self.depth += 1;
        let term = if let Some(sign @ ('+' | '-')) = sign {
            self.at += 1;
            let zero = Expression::number(Rational::default());
            Term::Chain(Box::new(zero), vec![(sign, self.signed()?)])
        } else {
            let base = self.atom()?;
            if self.eat("^") || self.eat("**") {
                Term::Power(Box::new(base), Box::new(self.signed()?))
            } else {
                base.term
            }
        };
        self.depth -= 1;
        Ok(Expression { term, span: start..self.text[..self.at].trim_end().len() })
    }

    fn atom(&mut self) -> Result<Expression> {
        let (next, start) = (self.peek(), self.at);
        let term = match next {
            Some('(') => {
                self.at += 1;
                let inner = self.sum()?;
                if !self.eat(")") {
                    return Err(self.expected("`)`"));
                }
                inner.term
            }
            Some('0'..='9' | '.') => {
                let digits =
                    self.take_while(|c| c.is_ascii_digit() || matches!(c, '.' | 'e' | 'E'));
                if digits.ends_with(['e', 'E']) && self.text[self.at..].starts_with(['+', '-']) {
                    self.at += 1;
                    self.take_while(|c| c.is_ascii_digit());
                }
                let number = literal::decimal(&self.text[start..self.at]);
                Term::Number(number.map_err(|e| e.at_span(Some(start..self.at)))?)
            }
            Some(c) if is_word(c) => {
                let word = self.take_while(is_word).to_owned();
                let arguments = if self.eat("(") { Some(self.arguments()?) } else { None };
                let span = start..self.text[..self.at].trim_end().len();
                Term::Name(Name { word, arguments, span })
            }
            _ => return Err(self.expected("a number, a name or `(`")),
        };
        Ok(Expression { term, span: start..self.at })
    }

    /// Names up to the closing parenthesis, each bare or in quotes.
    fn arguments(&mut self) -> Result<Vec<String>> {
        let mut arguments = Vec::new();
        while !self.eat(")") {
            if !arguments.is_empty() && !self.eat(",") {
                return Err(self.expected("`)`"));
            }
            if let Some(quote @ ('"' | '\'')) = self.peek() {
                self.at += 1;
                arguments.push(self.take_while(|c| c != quote).to_owned());
                if !self.eat(&quote.to_string()) {
                    return Err(self.expected("a closing quote"));
                }
            } else {
                arguments.push(self.take_while(|c| !matches!(c, ',' | ')')).trim_end().to_owned());
            }
        }
        Ok(arguments)
    }
}
