//! Looking into a sum, so that sums with different terms can cancel.
//!
//! The convolution Σ ρⁿ⁻ᵏ rᵏ has another term at each n. Once ρⁿ is taken out, the sum that is left is the
//! same for all. If that is not enough, a geometric sum is replaced by its closed form.

use super::cell::{Question, place_among_integers};
use super::pass::{Effort, Function, Pass, Poly, Step, Stop, Value};
use super::script::{Proof, Reason, by};
use crate::algebra::polyhedron::Affine;
use crate::limits::SYMBOLS;
use crate::number::Signs;
use crate::report::coq::obstacle::Obstacle;
use crate::report::coq::term::{Head, Over, Term};
use indexmap::IndexMap;

/// One part of the term of a sum: a factor that does not depend on the index, times one that does.
struct Part {
    outer: Term,
    /// As the term of a range, with its index bound.
    inner: Term,
}

impl Part {
    fn product(&self) -> Term {
        Head::Multiply.of([&self.outer, &self.inner])
    }
}

/// A sum with another term.
fn with_term(sum: &Term, term: &Term) -> Term {
    sum.head().clone().of([&sum.operands()[0], &sum.operands()[1], term])
}

impl Pass<'_> {
    /// The value of a sum that is not empty, if it can be written with simpler ones or with none.
    pub fn look_into_sum(&mut self, sum: &Term, ends: [&Affine; 2]) -> Step<Option<Value>> {
        if !self.factored_sums.contains(sum) {
            return self.factor_sum(sum, ends);
        }
        if self.effort == Effort::ClosedForms {
            return self.geometric_sum(sum, ends);
        }
        Ok(None)
    }

    /// Whether a question is about an index.
    pub fn is_about_an_index(&self, question: &Question) -> bool {
        let is_an_index = |place: usize| self.cell.index_number(place).is_some();
        match question {
            Question::Integer(form) => {
                form.slopes.iter().any(|(variable, _)| is_an_index(*variable))
            }
            Question::Sign(term, _) => {
                term.has(&|part| place_among_integers(part).is_some_and(is_an_index))
            }
        }
    }

    /// Shows that each term of a sum equals another. `work` is given the index, and returns that other
    /// term with the proof, and anything else. `None` if it needs to know more of the index.
    fn for_each_index<T>(
        &mut self,
        sum: &Term,
        [from, to]: [&Affine; 2],
        work: impl Fn(&mut Self, &Term) -> Step<(Term, Proof, T)>,
    ) -> Step<Option<(Proof, T)>> {
        let Head::Range(_, binder) = sum.head() else { return Ok(None) };
        let Some((inner, index)) = self.cell.with_index(from, to, self.script) else {
            return Ok(None);
        };
        let case = inner.case;
        let outer_cell = std::mem::replace(&mut self.cell, inner);
        let outer_knowledge = self.known.clone();
        let result = self.settle(|pass| {
            pass.learn_at_index(sum, &pass.plain_form(&index).ok_or(Stop::Stuck)?)?;
            work(pass, &index)
        });
        self.cell = outer_cell;
        self.known = outer_knowledge;

        let (other, proof, found) = match result {
            Ok(all) => all,
            Err(Stop::Split(question)) if !self.is_about_an_index(&question) => {
                return Err(Stop::Split(question));
            }
            Err(refusal @ Stop::Failed(Obstacle::Refused(_))) => return Err(refusal),
            Err(_) => return Ok(None),
        };
        self.script.close(case, by!("exact", proof));
        let [first, last, term] = sum.operands() else { return Ok(None) };
        let equation = term.equals(&other.with_index_for(&index));
        let statement = Head::Range(Over::Each, binder.clone()).of([first, last, &equation]);
        Ok(Some((self.script.add(statement, Reason::ForEachIndex(case), self.cell.case), found)))
    }

    /// A function as a sum of parts, each with another monomial in the atoms that depend on an index.
    fn parts_of(&self, function: &Function, index: &Term) -> Step<Vec<Part>> {
        let depends: Vec<bool> =
            self.atoms.keys().map(|atom| atom.has(&|part| part == index)).collect();
        let mut common = Function::constant(function.coefficient.clone());
        let mut divisor = Function::constant(1.into());
        let mut numerator = Poly::constant(1.into());
        for (factor, exponent) in function.factors() {
            let as_function = Function::polynomial(factor.clone());
            if !factor.variables().any(|atom| depends[atom]) {
                common = self.times(&common, &as_function, exponent)?;
            } else if exponent < 0 {
                divisor = self.times(&divisor, &as_function, -exponent)?;
            } else {
                for _ in 0..exponent {
                    numerator = self.within_limits(numerator.times(factor, &self.fuel))?;
                }
            }
        }

        let mut coefficients = IndexMap::<[u16; SYMBOLS], Vec<_>>::new();
        for (monomial, coefficient) in numerator.terms() {
            let mut inner = [0; SYMBOLS];
            let mut outer = *monomial;
            for atom in (0..depends.len()).filter(|&atom| depends[atom]) {
                std::mem::swap(&mut inner[atom], &mut outer[atom]);
            }
            coefficients.entry(inner).or_default().push((outer, coefficient.clone()));
        }
        let mut parts = Vec::new();
        for (monomial, coefficient) in coefficients {
            let outer = self.times(&common, &Function::polynomial(Poly::new(coefficient)), 1)?;
            let inner =
                self.times(&Function::polynomial(Poly::new([(monomial, 1.into())])), &divisor, -1)?;
            parts.push(Part {
                outer: self.term_of(&outer)?,
                inner: self.term_of(&inner)?.with_index_for(index),
            });
        }
        Ok(parts)
    }

    /// Takes out of a sum what does not depend on its index.
    fn factor_sum(&mut self, sum: &Term, ends: [&Affine; 2]) -> Step<Option<Value>> {
        let split_term = |pass: &mut Self, index: &Term| {
            let term = sum.operands()[2].at_index(index);
            let value = pass.value(&term)?;
            let parts = pass.parts_of(&value.function, index)?;
            let other = Term::sum(parts.iter().map(Part::product)).at_index(index);
            let proof = pass.restated(&term, &value, &other)?;
            Ok((other, proof, parts))
        };
        let Some((each_term, parts)) = self.for_each_index(sum, ends, split_term)? else {
            return Ok(None);
        };

        let mut linearity: Option<Proof> = None;
        let mut multiples = Vec::new();
        for Part { outer, inner } in &parts {
            let smaller = with_term(sum, inner);
            let [first, last, _] = sum.operands() else { return Ok(None) };
            let step = by!("Sum_of_multiple", first, last, outer, Proof::TermOf(smaller.clone()));
            linearity =
                Some(linearity.map_or(step.clone(), |earlier| by!("Sum_of_sum", earlier, step)));
            multiples.push(Head::Multiply.of([outer, &smaller]));
            self.factored_sums.insert(smaller);
        }
        let step = by!("eq_trans", by!("Sum_terms", each_term), linearity.ok_or(Stop::Stuck)?);
        self.rewritten(step, &Term::sum(multiples)).map(Some)
    }

    /// The ratio of successive terms of a sum, if its term is a product of powers with fixed bases.
    fn ratio_of(&self, term: &Term) -> Option<Term> {
        let has_an_index = |part: &Term| part.has(&|inner| matches!(inner.head(), Head::Index(_)));
        match (term.head(), term.operands()) {
            (Head::Number(..), _) => Some(Term::real(1)),
            (Head::Multiply | Head::Divide | Head::Repeat(_), operands) => {
                let ratios: Vec<Term> =
                    operands.iter().map(|it| self.ratio_of(it)).collect::<Option<_>>()?;
                Some(term.head().clone().of(&ratios))
            }
            (Head::Power, [base, exponent]) if !has_an_index(base) => {
                let slope = self.plain_form(exponent)?.slope(self.cell.dimension())?.clone();
                Some(Head::Power.of([base, &Term::integer(slope)]))
            }
            _ => None,
        }
    }

    /// The closed form of a geometric sum. Its terms are the differences of t(k) / (ratio − 1), or of
    /// k t(k) where the ratio is 1.
    fn geometric_sum(&mut self, sum: &Term, ends: [&Affine; 2]) -> Step<Option<Value>> {
        let [first, last, term] = sum.operands() else { return Ok(None) };
        let Some(ratio) = self.ratio_of(term) else { return Ok(None) };
        let excess = Head::Subtract.of([&ratio, &Term::real(1)]);
        let total = match self.sign_among(&excess, &[Signs::ZERO, Signs::NOT_ZERO])? {
            (0, _) => Term::product([Head::ToReal.of([&Head::Index(0).of([])]), term.clone()]),
            _ => Head::Divide.of([term, &excess]),
        };
        let after = |index: &Term| Head::Add.of([index, &Term::integer(1)]);
        let difference = |from: &Term, to: &Term| {
            Head::Subtract.of([&total.at_index(&after(to)), &total.at_index(from)])
        };
        let as_a_difference = |pass: &mut Self, index: &Term| {
            let other = difference(index, index);
            let (_, is_zero) = pass
                .sign_among(&Head::Subtract.of([&term.at_index(index), &other]), &[Signs::ZERO])?;
            Ok((other, by!("equal_by_sign", is_zero), ()))
        };
        let Some((each_term, ())) = self.for_each_index(sum, ends, as_a_difference)? else {
            return Ok(None);
        };
        let is_a_range =
            self.by_lia(Head::AtMost.of([first, &after(last)]), [ends[1].minus(ends[0])])?;
        let step =
            by!("Sum_telescopes", Proof::TermOf(with_term(sum, &total)), is_a_range, each_term);
        self.rewritten(step, &difference(first, last)).map(Some)
    }
}
