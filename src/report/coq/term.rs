//! The terms of a certificate, as Coq reads them: integers, real numbers, conditions and propositions.

use crate::number::{Rational, Signs};
use malachite::Integer;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

/// What a term is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    /// Coq's `Z`.
    Integer,
    /// Its `R`.
    Real,
    /// Its `bool`.
    Condition,
    /// Its `Prop`.
    Proposition,
}

/// What a variable ranges over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Domain {
    /// The real numbers.
    Reals,
    /// The integers. The integer variables are numbered from 0, and the coordinates come first.
    Integers(usize),
    /// The real functions of this many integers.
    Functions(usize),
}

/// A coordinate, a free parameter or an arbitrary function.
#[derive(Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Variable {
    /// Its place in the order of declaration.
    pub place: usize,
    /// Its name in Coq.
    pub name: String,
    /// What it ranges over.
    pub domain: Domain,
}

/// A name that the statement gives to a term.
#[derive(Debug)]
pub struct Definition {
    /// The name, which no other definition has.
    pub name: String,
    /// The term, in the coordinates and the parameters.
    pub body: Term,
    /// The variables that it uses, apart from the coordinates, in the order of their declaration.
    pub variables: Vec<Rc<Variable>>,
    /// Whether it is a parameter, which takes no state. In Coq that is a `Let`.
    pub is_parameter: bool,
}

impl PartialEq for Definition {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for Definition {}

impl Hash for Definition {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.name.hash(hasher);
    }
}

/// The index of a range. Two terms that differ only in this are equal.
#[derive(Debug)]
pub struct Binder {
    /// What the model file calls it.
    pub name: String,
}

impl PartialEq for Binder {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Binder {}

impl Hash for Binder {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

/// What is done with the terms over a range.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Over {
    /// They are added.
    Sum,
    /// They are multiplied.
    Product,
    /// They are propositions, and each holds.
    Each,
}

/// How two numbers are compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Equal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

/// The outermost operation of a term. Arithmetic has the sort of its operands.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    /// An integer, of this sort.
    Number(Sort, Integer),
    /// A variable. The operands of a function are its arguments.
    Variable(Rc<Variable>),
    /// The index of a range around the term: 0 for the innermost, 1 for the next, and so on.
    Index(usize),
    /// A definition. Its operands are the coordinates of a vector.
    Defined(Rc<Definition>),
    /// The operands are the two ends, and the term in which the index is bound.
    Range(Over, Rc<Binder>),
    Add,
    Subtract,
    Multiply,
    Divide,
    Negate,
    Invert,
    Min,
    Max,
    /// An integer as a real number.
    ToReal,
    /// A real number to an integer power.
    Power,
    /// The product of this many copies of a real number.
    Repeat(u32),
    /// A positive real number to a real power.
    RealPower,
    Factorial,
    Binomial,
    Exp,
    Ln,
    Sqrt,
    /// eˣ − 1 − x.
    ExpRemainder,
    /// Its operand, which a proof does not look into.
    ConstantFactor,
    /// A condition, and the values if it holds and if not.
    If,
    /// The condition `true` or `false`.
    Truth(bool),
    Compare(Comparison),
    And,
    Or,
    Not,
    /// The proposition that each operand holds.
    All,
    /// That the second operand holds if the first does.
    Implies,
    /// That two terms are equal.
    Equal,
    /// That two terms are not.
    Unequal,
    /// That the first number is less than the second.
    Less,
    /// That it is at most the second.
    AtMost,
    /// That a real number has one of these signs.
    HasSign(Signs),
    /// That a function is positive everywhere.
    IsPositive(Rc<Variable>),
    /// That it is 1 everywhere.
    IsOne(Rc<Variable>),
}

#[derive(Debug, PartialEq, Eq, Hash)]
struct Node {
    size: usize,
    depth: usize,
    head: Head,
    operands: Vec<Term>,
}

/// An operation with its operands. A copy is cheap.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Term(Rc<Node>);

impl Head {
    /// The term that this operation makes of some operands.
    pub fn of<'a>(self, operands: impl IntoIterator<Item = &'a Term>) -> Term {
        let operands: Vec<Term> = operands.into_iter().cloned().collect();
        let body = match &self {
            Self::Defined(definition) => Some(&definition.body),
            _ => None,
        };
        let mut size: usize = 1;
        let mut depth = 1;
        for part in operands.iter().chain(body) {
            size = size.saturating_add(part.size());
            depth = depth.max(1 + part.depth());
        }
        Term(Rc::new(Node { size, depth, head: self, operands }))
    }

    /// Some terms, combined from the left by this operation. `None` if there are none.
    pub fn between(self, terms: impl IntoIterator<Item = Term>) -> Option<Term> {
        terms.into_iter().reduce(|earlier, next| self.clone().of([&earlier, &next]))
    }
}

impl Term {
    pub fn integer(value: impl Into<Integer>) -> Self {
        Head::Number(Sort::Integer, value.into()).of([])
    }

    /// An integer, as a real number.
    pub fn real(value: impl Into<Integer>) -> Self {
        Head::Number(Sort::Real, value.into()).of([])
    }

    /// A real number, as a quotient unless it is an integer.
    pub fn rational(value: &Rational) -> Self {
        let (numerator, denominator) = value.to_numerator_and_denominator();
        let numerator = Self::real(Integer::from_sign_and_abs(*value >= 0u32, numerator));
        if denominator == 1u32 {
            return numerator;
        }
        Head::Divide.of([&numerator, &Self::real(denominator)])
    }

    /// A variable that is a number.
    pub fn variable(variable: &Rc<Variable>) -> Self {
        Head::Variable(variable.clone()).of([])
    }

    /// The sum of some real numbers, from the left.
    pub fn sum(terms: impl IntoIterator<Item = Self>) -> Self {
        Head::Add.between(terms).unwrap_or_else(|| Self::real(0))
    }

    /// Their product.
    pub fn product(factors: impl IntoIterator<Item = Self>) -> Self {
        Head::Multiply.between(factors).unwrap_or_else(|| Self::real(1))
    }

    /// The proposition that some others all hold. One alone is itself.
    pub fn all(mut parts: Vec<Self>) -> Self {
        if parts.len() == 1 { parts.remove(0) } else { Head::All.of(&parts) }
    }

    /// The proposition that this condition has a value.
    pub fn is(&self, truth: bool) -> Self {
        Head::Equal.of([self, &Head::Truth(truth).of([])])
    }

    /// The proposition that it equals another term.
    pub fn equals(&self, other: &Self) -> Self {
        Head::Equal.of([self, other])
    }

    pub fn head(&self) -> &Head {
        &self.0.head
    }

    pub fn operands(&self) -> &[Self] {
        &self.0.operands
    }

    /// The number of its operations, with every definition written out.
    pub fn size(&self) -> usize {
        self.0.size
    }

    /// The number of its operations as it is written.
    pub fn written_size(&self) -> usize {
        1 + self.operands().iter().map(Self::written_size).sum::<usize>()
    }

    /// How deeply its operations are nested, with every definition written out.
    pub fn depth(&self) -> usize {
        self.0.depth
    }

    /// Its value, if it is written as an integer.
    pub fn as_number(&self) -> Option<&Integer> {
        if let Head::Number(_, value) = self.head() { Some(value) } else { None }
    }

    pub fn sort(&self) -> Sort {
        use Head::*;
        match self.head() {
            Number(sort, _) => *sort,
            Variable(variable) if matches!(variable.domain, Domain::Integers(_)) => Sort::Integer,
            Index(_) => Sort::Integer,
            Defined(definition) => definition.body.sort(),
            Add | Subtract | Multiply | Negate | Min | Max | If => {
                self.operands()[self.operands().len() - 1].sort()
            }
            Truth(_) | Compare(_) | And | Or | Not => Sort::Condition,
            Range(Over::Each, _)
            | All
            | Implies
            | Equal
            | Unequal
            | Less
            | AtMost
            | HasSign(_)
            | IsPositive(_)
            | IsOne(_) => Sort::Proposition,
            Variable(_) | Range(..) | Divide | Invert | ToReal | Power | Repeat(_) | RealPower
            | Factorial | Binomial | Exp | Ln | Sqrt | ExpRemainder | ConstantFactor => Sort::Real,
        }
    }

    /// Whether it, or a term inside it, passes a test. Definitions are not looked into.
    pub fn has(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self) || self.operands().iter().any(|operand| operand.has(test))
    }

    /// The same term with each part for which `replacement` gives another replaced, the outer parts
    /// first. It is also told how many indices are bound around that part.
    pub fn replaced(&self, replacement: &mut impl FnMut(&Self, usize) -> Option<Self>) -> Self {
        self.replaced_within(0, replacement)
    }

    fn replaced_within(
        &self,
        bound: usize,
        replacement: &mut impl FnMut(&Self, usize) -> Option<Self>,
    ) -> Self {
        if let Some(other) = replacement(self, bound) {
            return other;
        }
        let mut operands = Vec::new();
        for (place, operand) in self.operands().iter().enumerate() {
            let binds = matches!(self.head(), Head::Range(..)) && place == 2;
            operands.push(operand.replaced_within(bound + usize::from(binds), replacement));
        }
        self.head().clone().of(&operands)
    }

    /// The term of a range, at a value of its index. The value has no index of its own.
    pub fn at_index(&self, value: &Self) -> Self {
        self.replaced(&mut |part, bound| {
            (*part.head() == Head::Index(bound)).then(|| value.clone())
        })
    }

    /// The opposite: the term of a range, whose index takes the place of a variable.
    pub fn with_index_for(&self, variable: &Self) -> Self {
        self.replaced(&mut |part, bound| (part == variable).then(|| Head::Index(bound).of([])))
    }
}

impl Definition {
    /// A definition. The integer variables below `coordinates` are the coordinates.
    pub fn new(name: String, body: Term, is_parameter: bool, coordinates: usize) -> Rc<Self> {
        let mut variables = Vec::new();
        collect_variables(&body, &mut variables);
        variables.retain(|it| !matches!(it.domain, Domain::Integers(place) if place < coordinates));
        variables.sort();
        variables.dedup();
        Rc::new(Self { name, body, variables, is_parameter })
    }

    /// The term that uses it at a vector.
    pub fn at(self: &Rc<Self>, vector: &[Term]) -> Term {
        Head::Defined(self.clone()).of(vector)
    }

    /// Its body at a vector. The parameters that are integers are written out too.
    pub fn unfolded(&self, vector: &[Term]) -> Term {
        self.body.replaced(&mut |part, _| match part.head() {
            Head::Variable(variable) => match variable.domain {
                Domain::Integers(place) => vector.get(place).cloned(),
                _ => None,
            },
            Head::Defined(inner) if part.sort() == Sort::Integer => Some(inner.unfolded(&[])),
            _ => None,
        })
    }
}

fn collect_variables(term: &Term, variables: &mut Vec<Rc<Variable>>) {
    match term.head() {
        Head::Variable(variable) | Head::IsPositive(variable) => variables.push(variable.clone()),
        Head::Defined(definition) => variables.extend_from_slice(&definition.variables),
        _ => {}
    }
    for operand in term.operands() {
        collect_variables(operand, variables);
    }
}
