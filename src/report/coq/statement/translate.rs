//! An expression of a model file as a term, one operation for another.
//!
//! An expression is a real number, unless it stands where an integer must: as an exponent, as an end
//! of a range, or as the argument of a function of integers. A comparison, a `min` or a `max` of
//! linear integers is written with integers too, which has the same value.

use crate::algebra::expression::{
    self as file, Aggregate, Claim, Condition, Expression, Function, Operator, Series, Slot,
};
use crate::number::{Exact, Rational, Signs};
use crate::report::coq::obstacle::{BITS, DEPTH, OPERATIONS, Obstacle};
use crate::report::coq::term::{Binder, Comparison, Head, Over, Sort, Term, Variable};
use malachite::Integer;
use std::rc::Rc;

type Translated<T = Term> = Result<T, Obstacle>;

/// What the names of a chain stand for, by their places.
pub struct Translator {
    pub coordinates: Vec<Term>,
    /// `None` for a parameter that the balances do not use.
    pub parameters: Vec<Option<Term>>,
    /// The same for the arbitrary functions.
    pub functions: Vec<Option<Rc<Variable>>>,
}

/// A term, unless it is past the limits on the expression that it comes from.
fn within_limits(term: Term, expression: &Expression) -> Translated {
    if term.size() > OPERATIONS || term.depth() > DEPTH {
        return Err(Obstacle::LargeExpression(expression.text().to_owned()));
    }
    Ok(term)
}

/// A number of the file, as an integer if it is one.
pub fn number(value: &Rational, text: &str) -> Translated {
    if value.bits() > BITS {
        return Err(Obstacle::LargeExpression(text.to_owned()));
    }
    Ok(Integer::try_from(value).map_or_else(|_| Term::rational(value), Term::integer))
}

/// The same value as a real number. An integer's arithmetic is done on real numbers instead.
fn as_real(term: &Term) -> Term {
    if term.sort() == Sort::Real {
        return term.clone();
    }
    let operands = term.operands();
    let on_reals = || term.head().clone().of(&operands.iter().map(as_real).collect::<Vec<_>>());
    match term.head() {
        Head::Number(_, value) => Term::real(value.clone()),
        Head::Add | Head::Subtract | Head::Multiply | Head::Negate => on_reals(),
        Head::Min | Head::Max if !is_linear(term) => on_reals(),
        Head::If => Head::If.of([&operands[0], &as_real(&operands[1]), &as_real(&operands[2])]),
        _ => Head::ToReal.of([term]),
    }
}

/// Whether an integer has no variable in it.
fn is_constant(term: &Term) -> bool {
    !term.has(&|part| match part.head() {
        Head::Variable(_) | Head::Index(_) => true,
        Head::Defined(parameter) => !parameter.variables.is_empty(),
        _ => false,
    })
}

/// Whether a term is an integer in which no two variables are multiplied.
fn is_linear(term: &Term) -> bool {
    let is_not_linear = |part: &Term| {
        let is_a_product = *part.head() == Head::Multiply && part.sort() == Sort::Integer;
        is_a_product && !part.operands().iter().any(is_constant)
    };
    term.sort() == Sort::Integer && !term.has(&is_not_linear)
}

/// An operation on two integers if both are, and otherwise on two real numbers.
fn on_one_sort(head: Head, left: &Term, right: &Term) -> Term {
    if left.sort() == Sort::Integer && right.sort() == Sort::Integer {
        return head.of([left, right]);
    }
    head.of([&as_real(left), &as_real(right)])
}

/// Whether an expression has the same value in every state, and in every term of a range around it.
fn is_fixed(expression: &Expression) -> bool {
    let names = expression.names();
    let has_a_coordinate = names.iter().any(|name| matches!(name.slot, Some(Slot::Coordinate(_))));
    !has_a_coordinate && !expression.has_outer_index()
}

impl Translator {
    /// An expression as a real number.
    pub fn real(&self, expression: &Expression) -> Translated {
        within_limits(as_real(&self.number(expression)?), expression)
    }

    /// The definition of a parameter: an integer if it is a linear one, and otherwise a real number.
    pub fn parameter(&self, definition: &Expression) -> Translated {
        let term = self.number(definition)?;
        within_limits(if is_linear(&term) { term } else { as_real(&term) }, definition)
    }

    /// An expression that must be an integer.
    fn integer(&self, expression: &Expression) -> Translated {
        let term = self.number(expression)?;
        if term.sort() != Sort::Integer {
            return Err(Obstacle::NotAnInteger(expression.text().to_owned()));
        }
        Ok(term)
    }

    /// An expression as an integer if it is made of integers, and otherwise as a real number.
    fn number(&self, expression: &Expression) -> Translated {
        let not_translated = || Obstacle::NotTranslated(expression.text().to_owned());
        let term = match &expression.term {
            file::Term::Number(value) => number(value, expression.text())?,
            file::Term::Name(name) => match name.slot {
                Some(Slot::Coordinate(place)) => self.coordinates[place].clone(),
                Some(Slot::Parameter(place)) => {
                    self.parameters[place].clone().ok_or_else(not_translated)?
                }
                Some(Slot::Metric(_)) | None => return Err(not_translated()),
            },
            file::Term::Index(depth) => Head::Index(*depth).of([]),
            file::Term::Chain(first, rest) => self.arithmetic(first, rest, expression)?,
            file::Term::Power(base, exponent) => self.power(base, exponent, expression)?,
            file::Term::Call(function, arguments) => self.call(*function, arguments, expression)?,
            file::Term::If(condition, branches) => {
                let [if_true, if_false] = &**branches;
                let both = on_one_sort(Head::If, &self.number(if_true)?, &self.number(if_false)?);
                Head::If.of([&self.condition(condition)?].into_iter().chain(both.operands()))
            }
            file::Term::Series(series) => self.series(series)?,
        };
        within_limits(term, expression)
    }

    /// Operands that are combined from the left.
    fn arithmetic(
        &self,
        first: &Expression,
        rest: &[(Operator, Expression)],
        whole: &Expression,
    ) -> Translated {
        // The parser reads -x as 0 - x, with a 0 that has no text.
        if let (file::Term::Number(zero), [(Operator::Subtract, operand)]) = (&first.term, rest)
            && *zero == 0u32
            && first.text().is_empty()
        {
            let operand = self.number(operand)?;
            return Ok(match operand.as_number() {
                Some(value) => Head::Number(operand.sort(), -value).of([]),
                None => Head::Negate.of([&operand]),
            });
        }
        let mut term = self.number(first)?;
        for (operator, operand) in rest {
            let operand = self.number(operand)?;
            let combined = match operator {
                Operator::Add => on_one_sort(Head::Add, &term, &operand),
                Operator::Subtract => on_one_sort(Head::Subtract, &term, &operand),
                Operator::Multiply => on_one_sort(Head::Multiply, &term, &operand),
                Operator::Divide => Head::Divide.of([&as_real(&term), &as_real(&operand)]),
            };
            term = within_limits(combined, whole)?;
        }
        Ok(term)
    }

    fn power(&self, base: &Expression, exponent: &Expression, whole: &Expression) -> Translated {
        let base = self.real(base)?;
        let power = self.number(exponent)?;
        match power.sort() {
            Sort::Integer => Ok(Head::Power.of([&base, &power])),
            // A real exponent needs a positive base. That is asked only of parameters, and not of states.
            _ if is_fixed(whole) => Ok(Head::RealPower.of([&base, &power])),
            _ => Err(Obstacle::NotAnInteger(exponent.text().to_owned())),
        }
    }

    fn call(&self, function: Function, arguments: &[Expression], whole: &Expression) -> Translated {
        let not_translated = || Obstacle::NotTranslated(whole.text().to_owned());
        let of_integers = |head: Head| {
            let integers: Vec<Term> =
                arguments.iter().map(|it| self.integer(it)).collect::<Translated<_>>()?;
            Ok(head.of(&integers))
        };
        let of_a_real = |head: Head| Ok(head.of([&self.real(&arguments[0])?]));
        let from_the_left = |head: Head| {
            let mut term = self.number(&arguments[0])?;
            for argument in &arguments[1..] {
                term = within_limits(
                    on_one_sort(head.clone(), &term, &self.number(argument)?),
                    whole,
                )?;
            }
            Ok(term)
        };
        match function {
            Function::Min => from_the_left(Head::Min),
            Function::Max => from_the_left(Head::Max),
            Function::Factorial => of_integers(Head::Factorial),
            Function::Binomial => of_integers(Head::Binomial),
            Function::Exp => of_a_real(Head::Exp),
            Function::Ln => of_a_real(Head::Ln),
            Function::Sqrt => of_a_real(Head::Sqrt),
            Function::Derivative => Err(not_translated()),
            Function::Arbitrary(place) => of_integers(Head::Variable(
                self.functions[place].clone().ok_or_else(not_translated)?,
            )),
        }
    }

    fn series(&self, series: &Series) -> Translated {
        let over = match series.aggregate {
            Aggregate::Sum => Over::Sum,
            Aggregate::Product => Over::Product,
        };
        let binder = Rc::new(Binder { name: series.index.clone() });
        let from = self.integer(&series.from)?;
        let to = self.integer(&series.to)?;
        Ok(Head::Range(over, binder).of([&from, &to, &self.real(&series.term)?]))
    }

    /// A condition, as a `bool`.
    pub fn condition(&self, condition: &Condition) -> Translated {
        let joined = |head: Head, parts: &[Condition]| {
            let mut joined: Option<Term> = None;
            for part in parts {
                let next = self.condition(part)?;
                let term =
                    joined.map_or(next.clone(), |earlier| head.clone().of([&earlier, &next]));
                joined = Some(within_limits(term, part.sides()[0])?);
            }
            // An empty `and` is true, and an empty `or` is false.
            Ok(joined.unwrap_or_else(|| Head::Truth(head == Head::And).of([])))
        };
        match condition {
            Condition::Compare(claim) => self.comparison(claim),
            Condition::All(parts) => joined(Head::And, parts),
            Condition::Any(parts) => joined(Head::Or, parts),
            Condition::Not(inner) => Ok(Head::Not.of([&self.condition(inner)?])),
        }
    }

    fn comparison(&self, claim: &Claim) -> Translated {
        let mut sides = [self.number(&claim.left)?, self.number(&claim.right)?];
        if !sides.iter().all(is_linear) {
            sides = sides.map(|side| as_real(&side));
        }
        let compared = |comparison| Head::Compare(comparison).of(&sides);
        Ok(match claim.relation.signs() {
            Signs::ZERO => compared(Comparison::Equal),
            Signs::NOT_ZERO => Head::Not.of([&compared(Comparison::Equal)]),
            Signs::NEGATIVE => compared(Comparison::Less),
            Signs::NOT_POSITIVE => compared(Comparison::AtMost),
            Signs::POSITIVE => compared(Comparison::Greater),
            Signs::NOT_NEGATIVE => compared(Comparison::AtLeast),
            _ => return Err(Obstacle::NotTranslated(claim.text())),
        })
    }
}
