//! The value of a real term in a cell, with its proof.
//!
//! Arithmetic is kept as it is written. Any other operation is rewritten by a lemma until it is an atom,
//! and its value is then stated as a fact of its own.

use super::cell::place_among_integers;
use super::integers::{Grounds, as_integer, as_real};
use super::pass::{Function, Pass, Signed, Step, Stop, Value};
use super::script::{Proof, by};
use crate::number::Signs;
use crate::report::coq::obstacle::Obstacle;
use crate::report::coq::term::{Comparison, Head, Term};

/// The most evaluations that may be under way at once.
const DEEPEST: usize = 800;

/// The meaning of `binomial n k`, as the statement defines it.
fn binomial(n: &Term, k: &Term) -> Term {
    let at_most = |a, b| Head::Compare(Comparison::AtMost).of([a, b]);
    let zero = Term::integer(0);
    let is_in_range = Head::And.of([&at_most(&zero, k), &at_most(k, n)]);
    let [all, chosen, left] = [n, k, &Head::Subtract.of([n, k])].map(|it| Head::Factorial.of([it]));
    let ways = Head::Divide.of([&all, &Head::Multiply.of([&chosen, &left])]);
    Head::If.of([&is_in_range, &ways, &Term::real(0)])
}

impl Pass<'_> {
    /// The value of a real term.
    pub fn value(&mut self, term: &Term) -> Step<Value> {
        if let Some(value) = self.known.values.get(term) {
            return Ok(value.clone());
        }
        if self.depth == DEEPEST {
            return Err(Obstacle::LargeCase.into());
        }
        self.charge(term)?;
        self.depth += 1;
        let value = match term.head() {
            Head::Number(_, number) => {
                Ok(Value::as_written(term, Function::constant(number.into())))
            }
            Head::Add
            | Head::Subtract
            | Head::Multiply
            | Head::Divide
            | Head::Negate
            | Head::Repeat(_) => self.arithmetic(term),
            Head::If => self.branch(term).and_then(|(branch, step)| self.rewritten(step, &branch)),
            Head::Defined(_) if self.is_a_flow(term) => self.flow(term),
            _ => self.other_operation(term).and_then(|value| self.standard(term, value)),
        };
        self.depth -= 1;
        let value = value?;
        self.known.values.insert(term.clone(), value.clone());
        Ok(value)
    }

    fn is_a_flow(&self, term: &Term) -> bool {
        self.statement.flows.iter().any(|flow| flow.out.head() == term.head())
    }

    /// The value of a flow. It is used only once, so it is not worth a call of `field` to simplify it.
    fn flow(&mut self, term: &Term) -> Step<Value> {
        let value = self.other_operation(term)?;
        Ok(Value { proof: self.restated(term, &value, &value.shown)?, ..value })
    }

    fn arithmetic(&mut self, term: &Term) -> Step<Value> {
        let mut values = vec![self.value(&term.operands()[0])?];
        match (term.head(), term.operands()) {
            // `field` asks that each factor of a divisor is not 0, so those factors must be plain to see.
            (Head::Divide, [_, divisor]) => values.push(self.standard_value(divisor)?),
            (_, [_, right]) => values.push(self.value(right)?),
            _ => {}
        }
        let first = &values[0].function;
        let last = &values[values.len() - 1].function;
        let (function, mut lemma) = match term.head() {
            Head::Add => (self.within_limits(first.plus(last, &self.fuel))?, vec!["add_eq".into()]),
            Head::Subtract => (
                self.within_limits(first.plus(&last.negated(), &self.fuel))?,
                vec!["subtract_eq".into()],
            ),
            Head::Multiply => (self.times(first, last, 1)?, vec!["multiply_eq".into()]),
            Head::Divide => (self.times(first, last, -1)?, vec!["divide_eq".into()]),
            Head::Repeat(copies) => {
                let power =
                    self.times(&Function::constant(1.into()), first, copies.cast_signed())?;
                (power, vec!["repeat_eq".into(), Proof::Count(*copies)])
            }
            _ => (first.negated(), vec!["negate_eq".into()]),
        };
        let shown = term.head().clone().of(values.iter().map(|value| &value.shown));
        if shown == *term {
            return Ok(Value::as_written(term, function));
        }
        lemma.extend(values.into_iter().map(|value| value.proof));
        Ok(Value { function, shown, proof: Proof::Application(lemma.into()) })
    }

    fn other_operation(&mut self, term: &Term) -> Step<Value> {
        match (term.head(), term.operands()) {
            (Head::Variable(_), []) | (Head::ConstantFactor, _) => self.atom(term, None),
            (Head::Variable(_), _) => self.arbitrary_function(term),
            // Coq sees through a definition by itself.
            (Head::Defined(definition), vector) => {
                let mut body = definition.unfolded(vector);
                if *definition == self.statement.measure && !self.is_example {
                    body = self.with_constants_set_aside(&body);
                }
                self.value(&body)
            }
            (Head::Binomial, [n, k]) => {
                let meaning = binomial(n, k);
                self.rewritten(by!("binomial_meaning", n, k), &meaning)
            }
            (Head::ToReal, [integer]) => self.integer_as_real(term, integer),
            (Head::Min | Head::Max, [left, right]) => {
                let orders = [Signs::NOT_POSITIVE, Signs::NOT_NEGATIVE];
                let (order, sign) = self.sign_among(&Head::Subtract.of([left, right]), &orders)?;
                let outcomes = match term.head() {
                    Head::Min => [("min_is_left", left), ("min_is_right", right)],
                    _ => [("max_is_right", right), ("max_is_left", left)],
                };
                let (lemma, chosen) = outcomes[order];
                self.rewritten(by!(lemma, sign), chosen)
            }
            (Head::Power, [base, exponent]) => self.power(term, base, exponent),
            (Head::Factorial, [argument]) => self.factorial(term, argument),
            (Head::Range(over, _), _) => self.range(term, *over),
            _ => self.irrational(term),
        }
    }

    /// A measure in which each factor that does not depend on the state is an atom. Such a factor is
    /// in every flow, so it never helps to look into it.
    fn with_constants_set_aside(&self, measure: &Term) -> Term {
        let coordinates = self.statement.coordinates.len();
        let is_a_coordinate =
            |part: &Term| place_among_integers(part).is_some_and(|place| place < coordinates);
        let is_constant = |factor: &Term| !factor.has(&is_a_coordinate);
        match (measure.head(), measure.operands()) {
            (Head::Number(..), _) => measure.clone(),
            _ if is_constant(measure) => Head::ConstantFactor.of([measure]),
            (Head::Multiply, [left, right]) => Head::Multiply
                .of([&self.with_constants_set_aside(left), &self.with_constants_set_aside(right)]),
            (Head::Divide, [left, right]) if is_constant(right) => {
                let inverse = Head::ConstantFactor.of([&Head::Invert.of([right])]);
                Head::Multiply.of([&self.with_constants_set_aside(left), &inverse])
            }
            (Head::Divide, [left, right]) => {
                Head::Divide.of([&self.with_constants_set_aside(left), right])
            }
            _ => measure.clone(),
        }
    }

    /// The value of a term that differs from `standard` only in how its integers are written.
    pub fn by_parts(&mut self, term: &Term, standard: &Term, grounds: &Grounds) -> Step<Value> {
        let step = self.by_arithmetic("parts_in", term.equals(standard), grounds)?;
        self.rewritten(step, standard)
    }

    fn integer_as_real(&mut self, term: &Term, integer: &Term) -> Step<Value> {
        let whole = match self.whole(integer) {
            // A `min` often cancels as it stands, and the cell then need not be split.
            Err(Stop::Split(question)) if matches!(integer.head(), Head::Min | Head::Max) => {
                let mut grounds = Grounds::default();
                let standard = self.with_standard_integers(term, &mut grounds);
                if standard != *term {
                    return self.by_parts(term, &standard, &grounds);
                }
                return self.atom(term, Some(question));
            }
            result => result?,
        };
        let real = as_real(&whole.term);
        if real == *term {
            return self.atom(term, None);
        }
        let (_, image) = as_integer(&real).ok_or(Stop::Stuck)?;
        self.rewritten(by!("equal_integers", whole.proof, image), &real)
    }

    fn arbitrary_function(&mut self, call: &Term) -> Step<Value> {
        let mut grounds = Grounds::default();
        let mut arguments = Vec::new();
        for argument in call.operands() {
            let form = self.reduced_form(argument, &mut grounds)?;
            arguments.push(self.cell.term_of(&form));
        }
        let standard = call.head().clone().of(&arguments);
        if standard != *call {
            return self.by_parts(call, &standard, &grounds);
        }
        for (hypothesis, proof) in self.known.general.clone() {
            let (Head::IsPositive(function) | Head::IsOne(function)) = hypothesis.head() else {
                continue;
            };
            if *call.head() != Head::Variable(function.clone()) {
                continue;
            }
            let instance = Proof::Application(
                [proof].into_iter().chain(arguments.iter().map(Proof::from)).collect(),
            );
            if matches!(hypothesis.head(), Head::IsOne(_)) {
                return self.rewritten(instance, &Term::real(1));
            }
            self.record_sign(
                call,
                Signed { signs: Signs::POSITIVE, proof: by!("given_positive", instance) },
            )?;
        }
        self.atom(call, None)
    }
}
