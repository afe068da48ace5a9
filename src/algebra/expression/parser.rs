//! The grammar of expressions and claims.

use super::{Claim, Expression, Name, Relation, Term};
use crate::error::{Error, Result};
use crate::limits::NESTING;
use crate::number::{Rational, literal};
use std::cmp::Ordering;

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

    /// A name in quotes. A quote inside it is written twice.
    fn quoted(&mut self, quote: char) -> Result<String> {
        let mut pieces = Vec::new();
        while self.text[self.at..].starts_with(quote) {
            self.at += 1;
            pieces.push(self.take_while(|c| c != quote));
            if !self.eat(&quote.to_string()) {
                return Err(self.expected("a closing quote"));
            }
        }
        Ok(pieces.join(&quote.to_string()))
    }

    /// Names up to the closing parenthesis, each bare or in quotes.
    fn arguments(&mut self) -> Result<Vec<String>> {
        let mut arguments = Vec::new();
        while !self.eat(")") {
            if !arguments.is_empty() && !self.eat(",") {
                return Err(self.expected("`)`"));
            }
            if let Some(quote @ ('"' | '\'')) = self.peek() {
                arguments.push(self.quoted(quote)?);
            } else {
                arguments.push(self.take_while(|c| !matches!(c, ',' | ')')).trim_end().to_owned());
            }
        }
        Ok(arguments)
    }
}
