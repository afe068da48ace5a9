//! Arithmetic expressions, conditions and claims: their parts, and their value in any field.

mod build;
mod evaluate;
mod operand;
mod parser;

pub(crate) use evaluate::require_divisor;
pub use evaluate::{Arbitrary, Derivative, Derivatives, Evaluator};
pub use operand::Operand;
pub(crate) use operand::{charge, not_differentiable};
pub use parser::{Calls, is_builtin, is_identifier};

use crate::error::{Error, Result};
use crate::number::{Rational, Signs};
use std::cmp::Ordering;
use std::ops::Range;
use std::sync::Arc;

/// An expression, with the bytes of the text that it came from.
#[derive(Clone, Debug)]
pub struct Expression {
    /// Its outermost operation.
    pub term: Term,
    /// Its bytes in the text.
    pub span: Range<usize>,
    source: Arc<str>,
}

/// An operation, with its operands.
#[derive(Clone, Debug)]
pub enum Term {
    /// A number.
    Number(Rational),
    /// A parameter, a coordinate or a metric.
    Name(Name),
    /// The index of a sum or a product around it: 0 for the innermost, 1 for the next, and so on.
    Index(usize),
    /// Operands combined from the left, each with the operator in front of it.
    Chain(Box<Expression>, Vec<(Operator, Expression)>),
    /// A base and a whole exponent.
    Power(Box<Expression>, Box<Expression>),
    /// A function and its arguments.
    Call(Function, Vec<Expression>),
    /// A condition, and the values if it holds and if not.
    If(Box<Condition>, Box<[Expression; 2]>),
    /// A sum or a product.
    Series(Arc<Series>),
}

/// One of the four operations of arithmetic.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Operator {
    /// `+`.
    Add,
    /// `-`.
    Subtract,
    /// `*`.
    Multiply,
    /// `/`.
    Divide,
}

impl Operator {
    /// Whether it is `+` or `-`.
    pub fn is_additive(self) -> bool {
        matches!(self, Self::Add | Self::Subtract)
    }

    /// How it is written.
    pub fn symbol(self) -> char {
        match self {
            Self::Add => '+',
            Self::Subtract => '-',
            Self::Multiply => '*',
            Self::Divide => '/',
        }
    }
}

/// How the terms over a range are combined.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Aggregate {
    /// They are added.
    Sum,
    /// They are multiplied.
    Product,
}

impl Aggregate {
    /// The operation that takes in one more term.
    pub fn operator(self) -> Operator {
        match self {
            Self::Sum => Operator::Add,
            Self::Product => Operator::Multiply,
        }
    }

    /// The value of a range with no terms.
    pub fn value_if_empty(self) -> Rational {
        match self {
            Self::Sum => Rational::from(0),
            Self::Product => Rational::from(1),
        }
    }
}

/// A function of numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Function {
    /// The least argument.
    Min,
    /// The greatest.
    Max,
    /// n!.
    Factorial,
    /// The number of ways to choose k of n, which is 0 unless 0 ≤ k ≤ n.
    Binomial,
    /// The exponential, in a claim or in the constant of a measure.
    Exp,
    /// The natural logarithm, likewise.
    Ln,
    /// The square root, likewise.
    Sqrt,
    /// The derivative of an expression by a parameter, in a claim.
    Derivative,
    /// An arbitrary function of the model, by its place among them.
    Arbitrary(usize),
}

/// `sum(index, from, to, term)` or `prod(…)`. Both ends are included.
#[derive(Clone, Debug)]
pub struct Series {
    /// Whether it is a sum or a product.
    pub aggregate: Aggregate,
    /// The name that runs over the range, for messages. The term refers to it by [`Term::Index`].
    pub index: String,
    /// Its first value.
    pub from: Expression,
    /// Its last.
    pub to: Expression,
    /// What is added or multiplied.
    pub term: Expression,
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
    /// What it stands for in a chain, once that has been [resolved](Expression::resolve).
    pub slot: Option<Slot>,
}

/// A value of a chain, by its place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slot {
    /// A coordinate of the state.
    Coordinate(usize),
    /// A parameter, in the order of the chain's definitions.
    Parameter(usize),
    /// A metric that a claim names, by its place among the chain's metrics.
    Metric(usize),
}

/// What gives each name its slot.
pub type Resolver<'a> = &'a dyn Fn(&Name) -> Option<Slot>;

/// How the two sides of a claim compare.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Relation {
    /// The operator as written.
    pub symbol: &'static str,
    accepted: &'static [Ordering],
}

impl Relation {
    /// `==`.
    pub const EQUAL: Self = Self { symbol: "==", accepted: &[Ordering::Equal] };
    /// `>=`.
    pub const AT_LEAST: Self =
        Self { symbol: ">=", accepted: &[Ordering::Greater, Ordering::Equal] };

    /// Whether sides in this order satisfy it.
    pub fn accepts(self, order: Ordering) -> bool {
        self.accepted.contains(&order)
    }

    /// The signs of the left side less the right that satisfy it.
    pub fn signs(self) -> Signs {
        Signs::of(self.accepted.iter().copied())
    }

    /// Whether it is `~=`, which compares with a printed decimal.
    pub fn is_rounding(self) -> bool {
        self.accepted.is_empty()
    }

    /// Whether it is `==`.
    pub fn is_equality(self) -> bool {
        self.accepted == [Ordering::Equal]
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

impl Claim {
    /// The comparison as it was written, but for its spaces.
    pub fn text(&self) -> String {
        format!("{} {} {}", self.left.text(), self.relation.symbol, self.right.text())
    }
}

/// Something that holds or not. Its parts are evaluated from the left, and only as far as needed.
#[derive(Clone, Debug)]
pub enum Condition {
    /// A comparison.
    Compare(Box<Claim>),
    /// `and`.
    All(Vec<Condition>),
    /// `or`.
    Any(Vec<Condition>),
    /// `not`.
    Not(Box<Condition>),
}

impl Condition {
    /// Its comparisons, from the left, without those inside their sides.
    pub fn comparisons(&self) -> Vec<&Claim> {
        match self {
            Self::Compare(claim) => vec![claim],
            Self::All(parts) | Self::Any(parts) => {
                parts.iter().flat_map(Self::comparisons).collect()
            }
            Self::Not(inner) => inner.comparisons(),
        }
    }

    /// The sides of those comparisons.
    pub fn sides(&self) -> Vec<&Expression> {
        self.comparisons().into_iter().flat_map(|claim| [&claim.left, &claim.right]).collect()
    }

    /// Whether it holds, where `compare` answers each comparison that is needed, from the left.
    ///
    /// The provers share this. The plain evaluator has a loop of its own, as it is their twin.
    pub fn holds_by<E>(
        &self,
        compare: &mut impl FnMut(&Claim) -> std::result::Result<bool, E>,
    ) -> std::result::Result<bool, E> {
        match self {
            Self::Compare(claim) => compare(claim),
            Self::Not(inner) => Ok(!inner.holds_by(compare)?),
            Self::All(parts) => {
                for part in parts {
                    if !part.holds_by(compare)? {
                        return Ok(false);
                    }
                }
                Ok(true)
            }
            Self::Any(parts) => {
                for part in parts {
                    if part.holds_by(compare)? {
                        return Ok(true);
                    }
                }
                Ok(false)
            }
        }
    }

    /// See [`Expression::resolve`].
    pub fn resolve(&mut self, resolver: Resolver) {
        match self {
            Self::Compare(claim) => {
                claim.left.resolve(resolver);
                claim.right.resolve(resolver);
            }
            Self::All(parts) | Self::Any(parts) => {
                for part in parts {
                    part.resolve(resolver);
                }
            }
            Self::Not(inner) => inner.resolve(resolver),
        }
    }

    /// The equations that hold whenever it does.
    pub fn equations(&self) -> Vec<&Claim> {
        match self {
            Self::Compare(claim) if claim.relation.is_equality() => vec![claim],
            Self::All(parts) => parts.iter().flat_map(Self::equations).collect(),
            _ => Vec::new(),
        }
    }
}

impl Expression {
    /// The expression as it was written.
    pub fn text(&self) -> &str {
        self.source[self.span.clone()].trim()
    }

    /// Gives every name in it its slot, so that none is looked up by its text again.
    pub fn resolve(&mut self, resolver: Resolver) {
        let operands: Vec<&mut Self> = match &mut self.term {
            Term::Number(_) | Term::Index(_) => vec![],
            Term::Name(name) => {
                name.slot = resolver(name);
                vec![]
            }
            Term::Chain(first, rest) => std::iter::once(&mut **first)
                .chain(rest.iter_mut().map(|(_, operand)| operand))
                .collect(),
            Term::Power(base, exponent) => vec![base, exponent],
            Term::Call(_, arguments) => arguments.iter_mut().collect(),
            Term::If(condition, branches) => {
                condition.resolve(resolver);
                branches.iter_mut().collect()
            }
            Term::Series(series) => {
                let Series { from, to, term, .. } = Arc::make_mut(series);
                vec![from, to, term]
            }
        };
        for operand in operands {
            operand.resolve(resolver);
        }
    }

    /// Whether it uses the index of a sum or a product that is around it.
    pub fn has_outer_index(&self) -> bool {
        self.reaches_past(0)
    }

    /// Whether it uses an index other than the `own` innermost ones.
    fn reaches_past(&self, own: usize) -> bool {
        match &self.term {
            Term::Index(depth) => *depth >= own,
            Term::Series(series) => {
                series.from.reaches_past(own)
                    || series.to.reaches_past(own)
                    || series.term.reaches_past(own + 1)
            }
            _ => self.operands().into_iter().any(|operand| operand.reaches_past(own)),
        }
    }

    /// The parameters by which it takes derivatives.
    pub fn differentiated(&self) -> Vec<&Name> {
        let variable = |part: &'_ Self| matches!(&part.term, Term::Call(Function::Derivative, _));
        self.parts()
            .into_iter()
            .filter(|part| variable(part))
            .flat_map(|part| part.operands()[1].names())
            .collect()
    }

    /// The first `exp`, `ln` or `sqrt` in it.
    pub fn irrational_call(&self) -> Option<&Self> {
        let is_irrational = |part: &&Self| {
            matches!(part.term, Term::Call(Function::Exp | Function::Ln | Function::Sqrt, _))
        };
        self.parts().into_iter().find(is_irrational)
    }

    /// Whether it calls an arbitrary function.
    pub fn has_arbitrary_function(&self) -> bool {
        self.parts().iter().any(|part| matches!(part.term, Term::Call(Function::Arbitrary(_), _)))
    }

    /// The name, if the expression is nothing else.
    pub fn into_name(self) -> Option<Name> {
        if let Term::Name(name) = self.term { Some(name) } else { None }
    }

    /// The operands of its outermost operation, from the left.
    pub fn operands(&self) -> Vec<&Self> {
        match &self.term {
            Term::Number(_) | Term::Name(_) | Term::Index(_) => vec![],
            Term::Chain(first, rest) => {
                std::iter::once(&**first).chain(rest.iter().map(|(_, operand)| operand)).collect()
            }
            Term::Power(base, exponent) => vec![base, exponent],
            Term::Call(_, arguments) => arguments.iter().collect(),
            Term::If(condition, branches) => {
                condition.sides().into_iter().chain(branches.iter()).collect()
            }
            Term::Series(series) => vec![&series.from, &series.to, &series.term],
        }
    }

    /// Its factors, each with the operator in front of it, if it is a product or a quotient.
    pub fn factors(&self) -> Option<Vec<(Operator, &Self)>> {
        let Term::Chain(first, rest) = &self.term else { return None };
        let mut factors = vec![(Operator::Multiply, &**first)];
        for (operator, factor) in rest {
            match operator {
                Operator::Multiply | Operator::Divide => factors.push((*operator, factor)),
                Operator::Add | Operator::Subtract => return None,
            }
        }
        Some(factors)
    }

    /// Itself and every expression inside it, the outer ones first.
    pub fn parts(&self) -> Vec<&Self> {
        std::iter::once(self).chain(self.operands().into_iter().flat_map(Self::parts)).collect()
    }

    /// Every name in it, from the left.
    pub fn names(&self) -> Vec<&Name> {
        match &self.term {
            Term::Name(name) => vec![name],
            _ => self.operands().into_iter().flat_map(Self::names).collect(),
        }
    }

    /// Every expression inside it that must be a whole number: exponents, the ends of sums and
    /// products, and the arguments of functions of whole numbers.
    pub fn counts(&self) -> Vec<&Self> {
        let mut counts: Vec<&Self> = Vec::new();
        for part in self.parts() {
            match &part.term {
                Term::Power(_, exponent) => counts.push(exponent),
                Term::Series(series) => counts.extend([&series.from, &series.to]),
                Term::Call(
                    Function::Factorial | Function::Binomial | Function::Arbitrary(_),
                    arguments,
                ) => counts.extend(arguments),
                _ => {}
            }
        }
        counts
    }
}

/// The value of a text that has only numbers in it, such as `0.2` or `3/2`.
///
/// ```
/// assert_eq!(prodform::number("0.25 * 2")?.to_string(), "1/2");
/// # Ok::<(), prodform::Error>(())
/// ```
///
/// # Errors
///
/// `Input` if the text is not such an expression, or has no rational value. `Limit` if a number in
/// it is too long.
pub fn constant(text: &str) -> Result<Rational> {
    let unnamed = |_: &Name| Err(Error::input("expected a number"));
    let value = Expression::parse(text)
        .and_then(|e| e.evaluate(&unnamed, &crate::limits::Meter::default()));
    value.map_err(|error| error.at_span(None).about(format_args!("`{text}`")))
}
