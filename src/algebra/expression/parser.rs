//! The grammar of expressions and claims.

use super::{
    Aggregate, Claim, Condition, Expression, Function, Name, Operator, Relation, Series, Term,
};
use crate::error::{Error, Result};
use crate::limits::NESTING;
use crate::number::{Rational, literal};
use std::cmp::Ordering;
use std::sync::Arc;

const RELATIONS: [Relation; 7] = {
    use Ordering::{Equal, Greater, Less};
    [
        Relation::EQUAL,
        Relation { symbol: "!=", accepted: &[Less, Greater] },
        Relation { symbol: "<=", accepted: &[Less, Equal] },
        Relation::AT_LEAST,
        Relation { symbol: "<", accepted: &[Less] },
        Relation { symbol: ">", accepted: &[Greater] },
        Relation { symbol: "=", accepted: &[Equal] },
    ]
};

/// The functions that every expression has, each with how it is written.
const BUILTINS: [(&str, &str); 7] = [
    ("min", "min(a, b, …)"),
    ("max", "max(a, b, …)"),
    ("if", "if(condition, a, b)"),
    ("factorial", "factorial(n)"),
    ("binomial", "binomial(n, k)"),
    ("sum", "sum(k, from, to, term)"),
    ("prod", "prod(k, from, to, factor)"),
];

/// Those that only a claim has.
const OF_CLAIMS: [(&str, &str); 4] = [
    ("exp", "exp(x)"),
    ("ln", "ln(x)"),
    ("sqrt", "sqrt(x)"),
    ("derivative", "derivative(expression, parameter)"),
];

/// Whether a word names a built-in function.
pub fn is_builtin(word: &str) -> bool {
    BUILTINS.iter().any(|(name, _)| *name == word)
}

/// What any other word in front of a parenthesis is.
#[derive(Clone, Copy)]
pub enum Calls<'a> {
    /// A metric, of the classes or nodes named.
    Metrics,
    /// The same, unless it is one of the functions that only a claim has.
    Claims,
    /// One of these arbitrary functions, of expressions.
    Functions(&'a [String]),
    /// The same, or else `exp`, `ln` or `sqrt`.
    FunctionsAndIrrationals(&'a [String]),
}

impl Claim {
    /// Parses `left == right`, or the same with `!=`, `<`, `<=`, `>` or `>=`; or `left ~= decimal`.
    pub fn parse(text: &str) -> Result<Self> {
        Parser::whole(text, Calls::Claims, |parser| {
            let left = parser.sum()?;
            if parser.eat("~=") {
                let right = parser.sum()?;
                let error = |_| {
                    Error::input(
                        "`~=` needs a decimal on its right, with the digits that were printed, as \
                         in `x ~= 0.125`",
                    )
                    .at_span(Some(right.span.clone()))
                };
                literal::decimal(right.text()).map_err(error)?;
                return Ok(Claim {
                    left,
                    relation: Relation { symbol: "~=", accepted: &[] },
                    right,
                });
            }
            parser.comparison(left)
        })
    }
}

impl Condition {
    /// Parses comparisons that are joined by `and`, `or` and `not`.
    pub fn parse(text: &str, calls: Calls) -> Result<Self> {
        Parser::whole(text, calls, Parser::condition)
    }
}

impl Expression {
    /// Parses numbers, names, `+ - * /`, integer powers (`^` or `**`), functions and parentheses.
    pub fn parse(text: &str) -> Result<Self> {
        Self::parse_with(text, Calls::Metrics)
    }

    /// The same, with a choice of what other functions mean.
    pub fn parse_with(text: &str, calls: Calls) -> Result<Self> {
        Parser::whole(text, calls, Parser::sum)
    }
}

/// Whether `text` can be written as a name in an expression.
pub fn is_identifier(text: &str) -> bool {
    text.starts_with(|c: char| c.is_alphabetic() || c == '_') && text.chars().all(is_word)
}

fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// The one part, or else all of them joined.
fn only_or(mut parts: Vec<Condition>, join: fn(Vec<Condition>) -> Condition) -> Condition {
    if parts.len() == 1 { parts.remove(0) } else { join(parts) }
}

struct Parser<'a> {
    text: &'a str,
    at: usize,
    depth: usize,
    /// The same text, for each expression to share.
    source: Arc<str>,
    calls: Calls<'a>,
    /// How many lists of arguments are open, in which a comma is no decimal mark.
    lists: usize,
    /// The indices of the sums and products that are open, the innermost last.
    binders: Vec<&'a str>,
}

impl<'a> Parser<'a> {
    /// Reads all of `text` by one rule.
    fn whole<T>(
        text: &'a str,
        calls: Calls<'a>,
        rule: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let mut parser = Self {
            text,
            source: text.into(),
            at: 0,
            depth: 0,
            calls,
            lists: 0,
            binders: Vec::new(),
        };
        let result = rule(&mut parser)?;
        if parser.peek().is_none() { Ok(result) } else { Err(parser.expected("an operator")) }
    }

    /// Applies a rule one level down.
    fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth > NESTING {
            let error =
                Error::limit(format!("an expression may be nested at most {NESTING} levels deep"));
            return Err(error.at_span(Some(self.at..self.at)));
        }
        self.depth += 1;
        let result = rule(self);
        self.depth -= 1;
        result
    }

    fn take_while(&mut self, keep: impl Fn(char) -> bool) -> &'a str {
        let rest = &self.text[self.at..];
        let length = rest.find(|c| !keep(c)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    fn skip_spaces(&mut self) {
        self.take_while(char::is_whitespace);
    }

    /// The next character after any spaces.
    fn peek(&mut self) -> Option<char> {
        self.skip_spaces();
        self.text[self.at..].chars().next()
    }

    /// Takes a token if it comes next. Tells whether it did.
    fn eat(&mut self, token: &str) -> bool {
        self.skip_spaces();
        let is_next = self.text[self.at..].starts_with(token);
        if is_next {
            self.at += token.len();
        }
        is_next
    }

    fn expected(&mut self, what: &str) -> Error {
        let next = self.peek();
        let found = next.map_or("the end".to_owned(), |c| format!("`{}`", c.escape_debug()));
        let error = Error::input(format!("expected {what}, found {found}"))
            .at_span(Some(self.at..self.at + next.map_or(0, char::len_utf8)));
        if next == Some(',') && self.lists == 0 {
            error.with_help("write decimals with a point: 0.5")
        } else {
            error
        }
    }

    fn require(&mut self, token: &str) -> Result<()> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    /// Takes a whole word if it comes next. Tells whether it did.
    fn keyword(&mut self, word: &str) -> bool {
        let start = self.at;
        self.skip_spaces();
        let is_next = self.take_while(is_word) == word;
        if !is_next {
            self.at = start;
        }
        is_next
    }

    fn relation(&mut self) -> Option<Relation> {
        RELATIONS.into_iter().find(|relation| self.eat(relation.symbol))
    }

    fn comparison(&mut self, left: Expression) -> Result<Claim> {
        let relation =
            self.relation().ok_or_else(|| self.expected("`==`, `<`, `<=`, `>` or `>=`"))?;
        Ok(Claim { left, relation, right: self.sum()? })
    }

    fn joined(
        &mut self,
        word: &str,
        part: fn(&mut Self) -> Result<Condition>,
    ) -> Result<Vec<Condition>> {
        let mut parts = vec![part(self)?];
        while self.keyword(word) {
            parts.push(part(self)?);
        }
        Ok(parts)
    }

    fn condition(&mut self) -> Result<Condition> {
        let all =
            |parser: &mut Self| Ok(only_or(parser.joined("and", Self::negation)?, Condition::All));
        Ok(only_or(self.joined("or", all)?, Condition::Any))
    }

    /// A comparison or a condition in parentheses, with any `not` in front. A parameter may be called
    /// `not`, and is then followed by an operator.
    fn negation(&mut self) -> Result<Condition> {
        let start = self.at;
        if self.keyword("not") && self.peek().is_some_and(|c| is_word(c) || "(.".contains(c)) {
            return Ok(Condition::Not(Box::new(self.nested(Self::negation)?)));
        }
        self.at = start;
        if self.opens_a_condition() {
            self.at += 1;
            let inner = self.nested(Self::condition)?;
            self.require(")")?;
            return Ok(inner);
        }
        // `a <= b <= c` is two comparisons.
        let left = self.sum()?;
        let mut claims = vec![self.comparison(left)?];
        while let Some(relation) = self.relation() {
            let left = claims[claims.len() - 1].right.clone();
            claims.push(Claim { left, relation, right: self.sum()? });
        }
        Ok(only_or(
            claims.into_iter().map(|claim| Condition::Compare(Box::new(claim))).collect(),
            Condition::All,
        ))
    }

    /// Whether a parenthesis comes next that no operator follows, so that it holds no mere number.
    fn opens_a_condition(&mut self) -> bool {
        if self.peek() != Some('(') {
            return false;
        }
        let mut rest = self.text[self.at..].chars();
        let mut open = 0;
        for character in rest.by_ref() {
            match character {
                '(' => open += 1,
                ')' => open -= 1,
                _ => {}
            }
            if open == 0 {
                break;
            }
        }
        let after = rest.as_str().trim_start();
        !after.starts_with(['+', '-', '*', '/', '^', '<', '>', '=', '!'])
    }

    /// The operator that comes next, if it is one of these. It is not taken.
    fn next_among(&mut self, operators: [Operator; 2]) -> Option<Operator> {
        let next = self.peek()?;
        operators.into_iter().find(|operator| operator.symbol() == next)
    }

    fn chain(
        &mut self,
        operators: [Operator; 2],
        operand: fn(&mut Self) -> Result<Expression>,
    ) -> Result<Expression> {
        let first = operand(self)?;
        let mut rest = Vec::new();
        while let Some(operator) = self.next_among(operators) {
            self.at += 1;
            rest.push((operator, operand(self)?));
        }
        let Some((_, last)) = rest.last() else { return Ok(first) };
        let span = first.span.start..last.span.end;
        Ok(Expression {
            term: Term::Chain(Box::new(first), rest),
            span,
            source: self.source.clone(),
        })
    }

    fn sum(&mut self) -> Result<Expression> {
        self.chain([Operator::Add, Operator::Subtract], Self::product)
    }

    fn product(&mut self) -> Result<Expression> {
        self.chain([Operator::Multiply, Operator::Divide], Self::signed)
    }

    /// A power with any signs in front. All nesting passes through here.
    fn signed(&mut self) -> Result<Expression> {
        let sign = self.next_among([Operator::Add, Operator::Subtract]);
        let start = self.at;
        let term = self.nested(|parser| {
            if let Some(sign) = sign {
                parser.at += 1;
                let zero = Expression::number(Rational::default());
                return Ok(Term::Chain(Box::new(zero), vec![(sign, parser.signed()?)]));
            }
            let base = parser.atom()?;
            let is_a_power = parser.eat("^") || parser.eat("**");
            if !is_a_power {
                return Ok(base.term);
            }
            Ok(Term::Power(Box::new(base), Box::new(parser.signed()?)))
        })?;
        Ok(Expression {
            term,
            span: start..self.text[..self.at].trim_end().len(),
            source: self.source.clone(),
        })
    }

    fn atom(&mut self) -> Result<Expression> {
        let next = self.peek();
        let start = self.at;
        let term = match next {
            Some('(') => {
                self.at += 1;
                let inner = self.sum()?;
                self.require(")")?;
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
            Some(c) if is_word(c) => self.word()?,
            _ => return Err(self.expected("a number, a name or `(`")),
        };
        Ok(Expression { term, span: start..self.at, source: self.source.clone() })
    }

    /// A name, or a function with its arguments.
    fn word(&mut self) -> Result<Term> {
        let start = self.at;
        let word = self.take_while(is_word);
        let span = start..self.at;
        if !self.eat("(") {
            return Ok(match self.binders.iter().rev().position(|index| *index == word) {
                Some(depth) => Term::Index(depth),
                None => {
                    Term::Name(Name { word: word.to_owned(), arguments: None, span, slot: None })
                }
            });
        }
        if let Some(form) =
            self.form_of_builtin(word).map_err(|error| error.at_span(Some(span.clone())))?
        {
            let advise = |error: Error| match error.help() {
                Some(_) => error,
                None => error.with_help(format!("write {form}")),
            };
            return self.listed(|parser| parser.builtin(word)).map_err(advise);
        }
        let (Calls::Functions(functions) | Calls::FunctionsAndIrrationals(functions)) = self.calls
        else {
            let arguments = Some(self.arguments()?);
            return Ok(Term::Name(Name {
                word: word.to_owned(),
                arguments,
                span: start..self.at,
                slot: None,
            }));
        };
        let function = functions.iter().position(|name| name == word).ok_or_else(|| {
            let known = functions.iter().map(String::as_str).chain(BUILTINS.map(|(name, _)| name));
            Error::unknown("function", word, known).at_span(Some(span))
        })?;
        self.listed(|parser| {
            Ok(Term::Call(Function::Arbitrary(function), parser.expressions(1, usize::MAX)?))
        })
    }

    /// How a built-in function is written, if this word names one here.
    fn form_of_builtin(&self, word: &str) -> Result<Option<&'static str>> {
        let form_in = |table: &[(&str, &'static str)]| {
            table.iter().find(|(name, _)| *name == word).map(|(_, form)| *form)
        };
        match (form_in(&OF_CLAIMS), self.calls) {
            (Some(form), Calls::Claims) => Ok(Some(form)),
            (Some(_), Calls::Metrics) => {
                Err(Error::input(format!("only a claim may use `{word}`")))
            }
            (Some(form), Calls::FunctionsAndIrrationals(functions))
                if word != "derivative" && !functions.iter().any(|name| name == word) =>
            {
                Ok(Some(form))
            }
            _ => Ok(form_in(&BUILTINS)),
        }
    }

    /// Reads arguments by `rule`, and then the closing parenthesis.
    fn listed(&mut self, rule: impl FnOnce(&mut Self) -> Result<Term>) -> Result<Term> {
        self.lists += 1;
        let term = rule(self)?;
        self.require(")")?;
        self.lists -= 1;
        Ok(term)
    }

    /// From `least` to `most` expressions, between commas.
    fn expressions(&mut self, least: usize, most: usize) -> Result<Vec<Expression>> {
        let mut expressions = vec![self.sum()?];
        while expressions.len() < least || (expressions.len() < most && self.peek() == Some(',')) {
            expressions.push(self.next_argument()?);
        }
        Ok(expressions)
    }

    fn next_argument(&mut self) -> Result<Expression> {
        self.require(",")?;
        self.sum()
    }

    fn builtin(&mut self, word: &str) -> Result<Term> {
        Ok(match word {
            "min" => Term::Call(Function::Min, self.expressions(2, usize::MAX)?),
            "max" => Term::Call(Function::Max, self.expressions(2, usize::MAX)?),
            "factorial" => Term::Call(Function::Factorial, self.expressions(1, 1)?),
            "binomial" => Term::Call(Function::Binomial, self.expressions(2, 2)?),
            "exp" => Term::Call(Function::Exp, self.expressions(1, 1)?),
            "ln" => Term::Call(Function::Ln, self.expressions(1, 1)?),
            "sqrt" => Term::Call(Function::Sqrt, self.expressions(1, 1)?),
            "derivative" => self.derivative()?,
            "if" => Term::If(
                Box::new(self.condition()?),
                Box::new([self.next_argument()?, self.next_argument()?]),
            ),
            "sum" => self.series(Aggregate::Sum)?,
            "prod" => self.series(Aggregate::Product)?,
            other => return Err(Error::unknown("function", other, [])),
        })
    }

    fn derivative(&mut self) -> Result<Term> {
        let arguments = self.expressions(2, 2)?;
        let variable = &arguments[1];
        if !matches!(variable.term, Term::Name(Name { arguments: None, .. })) {
            let error = Error::input("the second argument of `derivative` must be a parameter");
            return Err(error.at_span(Some(variable.span.clone())));
        }
        Ok(Term::Call(Function::Derivative, arguments))
    }

    fn series(&mut self, aggregate: Aggregate) -> Result<Term> {
        if !self.peek().is_some_and(|c| c.is_alphabetic() || c == '_') {
            return Err(self.expected("the name of an index"));
        }
        let index = self.take_while(is_word);
        let from = self.next_argument()?;
        let to = self.next_argument()?;
        // The index is bound in the term alone, and hides any other name that is spelt alike.
        self.binders.push(index);
        let term = self.next_argument()?;
        self.binders.pop();
        Ok(Term::Series(Arc::new(Series { aggregate, index: index.to_owned(), from, to, term })))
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
