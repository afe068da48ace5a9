//! Atoms, the standard way to write a rational function of them, and the steps that `field` proves.

use super::cell::Question;
use super::pass::{Function, Pass, Poly, Step, Stop, Value};
use super::script::{Proof, by};
use crate::limits::SYMBOLS;
use crate::number::Exact;
use crate::report::coq::obstacle::{BITS, Obstacle};
use crate::report::coq::term::{Head, Term};
use indexmap::IndexSet;
use malachite::Integer;

/// The most terms of a polynomial, and the highest power of a factor.
const MOST_TERMS: usize = 200;
const HIGHEST_POWER: u32 = 256;

/// The product of some copies of a term.
pub fn repeated(term: Term, copies: u32) -> Step<Term> {
    match copies {
        1 => Ok(term),
        0..=HIGHEST_POWER => Ok(Head::Repeat(copies).of([&term])),
        _ => Err(Obstacle::LargeCase.into()),
    }
}

/// The factors of a product or a quotient, without its numbers.
pub fn factors_in(term: &Term) -> Vec<&Term> {
    match term.head() {
        Head::Number(..) => Vec::new(),
        Head::Multiply | Head::Divide | Head::Negate | Head::Repeat(_) => {
            term.operands().iter().flat_map(factors_in).collect()
        }
        _ => vec![term],
    }
}

/// Collects the factors of each divisor in a term, outside its atoms.
fn collect_divisors(term: &Term, divisors: &mut IndexSet<Term>) {
    use Head::*;
    if matches!(term.head(), Add | Subtract | Multiply | Divide | Negate | Repeat(_)) {
        for operand in term.operands() {
            collect_divisors(operand, divisors);
        }
    }
    if let (Divide, [_, divisor]) = (term.head(), term.operands()) {
        divisors.extend(factors_in(divisor).into_iter().cloned());
    }
}

impl Value {
    /// The value of a term that is already written as it will be shown.
    pub fn as_written(term: &Term, function: Function) -> Self {
        Self { function, shown: term.clone(), proof: by!("eq_refl", term) }
    }
}

impl Pass<'_> {
    /// The value of a term that is taken as a variable, unless an equation gives it another.
    pub fn atom(&mut self, term: &Term, question: Option<Question>) -> Step<Value> {
        if self.atoms.len() == SYMBOLS && !self.atoms.contains_key(term) {
            return Err(Obstacle::LargeCase.into());
        }
        let (symbol, _) = self.atoms.insert_full(term.clone(), question);
        if let Some((other, equation)) = self.known.solved.get(term).cloned() {
            return self.rewritten(equation, &other);
        }
        Ok(Value::as_written(term, Function::polynomial(Poly::variable(symbol))))
    }

    pub fn term_of_polynomial(&self, polynomial: &Poly) -> Step<Term> {
        if polynomial.terms().len() > MOST_TERMS || polynomial.bits() > BITS {
            return Err(Obstacle::LargeCase.into());
        }
        let mut total: Option<Term> = None;
        for (monomial, coefficient) in polynomial.terms() {
            let is_subtracted = total.is_some() && *coefficient < 0;
            let coefficient = if is_subtracted { -coefficient } else { coefficient.clone() };
            let mut factors = Vec::new();
            if coefficient != 1 {
                factors.push(Term::real(coefficient));
            }
            for (atom, &exponent) in
                self.atoms.keys().zip(monomial).filter(|(_, exponent)| **exponent > 0)
            {
                factors.push(repeated(atom.clone(), exponent.into())?);
            }
            let next = Term::product(factors);
            let operation = if is_subtracted { Head::Subtract } else { Head::Add };
            total = Some(total.map_or(next.clone(), |earlier| operation.of([&earlier, &next])));
        }
        Ok(total.unwrap_or_else(|| Term::real(0)))
    }

    /// A function as a product of polynomials, divided by others in turn. Its constant factor is given
    /// as a list of integers, each with its exponent.
    pub fn term_with_constant(
        &self,
        function: &Function,
        constant: &[(Integer, i32)],
    ) -> Step<Term> {
        let mut factors: Vec<(Term, i32)> = Vec::new();
        for (number, exponent) in constant.iter().filter(|(number, _)| *number != 1) {
            factors.push((Term::real(number.clone()), *exponent));
        }
        for (polynomial, exponent) in function.factors() {
            factors.push((self.term_of_polynomial(polynomial)?, exponent));
        }
        let mut above = Vec::new();
        let mut below = Vec::new();
        for (factor, exponent) in factors {
            let side = if exponent > 0 { &mut above } else { &mut below };
            side.push(repeated(factor, exponent.unsigned_abs())?);
        }
        Ok(below
            .iter()
            .fold(Term::product(above), |quotient, divisor| Head::Divide.of([&quotient, divisor])))
    }

    /// The standard way to write a function.
    pub fn term_of(&self, function: &Function) -> Step<Term> {
        let coefficient = &function.coefficient;
        if coefficient.bits() > BITS {
            return Err(Obstacle::LargeCase.into());
        }
        let (numerator, denominator) = coefficient.to_numerator_and_denominator();
        let numerator = Integer::from_sign_and_abs(*coefficient >= 0u32, numerator);
        self.term_with_constant(function, &[(numerator, 1), (denominator.into(), -1)])
    }

    /// The fact that a term equals `target`, which is another way to write its value.
    pub fn restated(&mut self, term: &Term, value: &Value, target: &Term) -> Step<Proof> {
        if term == target {
            return Ok(by!("eq_refl", term));
        }
        let equation = term.equals(target);
        if value.shown == *target {
            return self.named(equation, value.proof.clone());
        }
        let mut divisors = IndexSet::new();
        collect_divisors(&value.shown, &mut divisors);
        collect_divisors(target, &mut divisors);
        let mut facts = Vec::new();
        for divisor in &divisors {
            facts.push(self.not_zero(divisor)?);
        }
        let tactic = match facts.is_empty() {
            true => by!("ring_after", &value.proof),
            false => by!("field_after", &value.proof, Proof::List(facts.into())),
        };
        self.fact(equation, tactic)
    }

    /// The same value of a term, shown in the standard way.
    pub fn standard(&mut self, term: &Term, value: Value) -> Step<Value> {
        let shown = self.term_of(&value.function)?;
        let proof = self.restated(term, &value, &shown)?;
        Ok(Value { function: value.function, shown, proof })
    }

    /// The value of a term, shown in the standard way.
    pub fn standard_value(&mut self, term: &Term) -> Step<Value> {
        let value = self.value(term)?;
        self.standard(term, value)
    }

    /// The value of a term that `step` shows to equal `next`.
    pub fn rewritten(&mut self, step: Proof, next: &Term) -> Step<Value> {
        let value = self.value(next)?;
        Ok(Value { proof: by!("eq_trans", step, value.proof), ..value })
    }

    /// `left · right^exponent`.
    pub fn times(&self, left: &Function, right: &Function, exponent: i32) -> Step<Function> {
        if exponent < 0 && right.is_zero() {
            return Err(Stop::Stuck);
        }
        self.within_limits(left.times(right, exponent, &self.fuel))
    }
}
