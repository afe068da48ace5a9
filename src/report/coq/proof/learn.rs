//! Drawing from a hypothesis what a proof can use: signs, equations, or a contradiction.
//!
//! A hypothesis never forces a split. If the cell does not settle it, the question is kept for later.

use super::algebra::factors_in;
use super::conditions::meaning_of;
use super::integers::Grounds;
use super::pass::{Function, Pass, Poly, Signed, Step, Stop};
use super::script::{Proof, by};
use crate::algebra::polyhedron::Affine;
use crate::number::Signs;
use crate::report::coq::term::{Head, Over, Sort, Term};
use std::cmp::Ordering::Equal;
use std::rc::Rc;

/// The name of what is supposed for a contradiction.
const SUPPOSED: &str = "case0";

impl Pass<'_> {
    /// The result of some work that the proof may be able to do without.
    pub fn if_possible<T>(&mut self, result: Step<T>) -> Step<()> {
        match result {
            Err(stop) if stop.is_final() => return Err(stop),
            Err(Stop::Split(question)) => self.unanswered.push(question),
            Ok(_) | Err(_) => {}
        }
        Ok(())
    }

    /// Uses a hypothesis as far as the cell allows.
    pub fn learn(&mut self, hypothesis: &Term, proof: Proof) -> Step<()> {
        let result = self.learn_or_stop(hypothesis, proof);
        self.if_possible(result)
    }

    fn learn_or_stop(&mut self, hypothesis: &Term, proof: Proof) -> Step<()> {
        match (hypothesis.head(), hypothesis.operands()) {
            (Head::Defined(definition), vector) => {
                let proof = self.named(hypothesis.clone(), proof)?;
                self.learn(&definition.unfolded(vector), proof)
            }
            (Head::All, parts) => {
                let mut rest = proof;
                for (place, part) in parts.iter().enumerate() {
                    let is_last = place + 1 == parts.len();
                    self.learn(part, if is_last { rest.clone() } else { by!("proj1", &rest) })?;
                    rest = by!("proj2", rest);
                }
                Ok(())
            }
            (Head::Implies, [premise, conclusion]) => match self.proof_of_premise(premise)? {
                Ok(premise) => self.learn(conclusion, by!(proof, premise)),
                Err(_) => Ok(()),
            },
            (Head::Range(..) | Head::IsPositive(_) | Head::IsOne(_), _) => {
                let proof = self.named(hypothesis.clone(), proof)?;
                self.known.general.push((hypothesis.clone(), proof));
                Ok(())
            }
            (Head::Equal, [condition, value]) if condition.sort() == Sort::Condition => {
                let proof = by!("as_stated", hypothesis, proof);
                self.learn_condition(condition, *value.head() == Head::Truth(true), proof)
            }
            (Head::Equal, [variable, value]) => {
                self.known.solved.insert(variable.clone(), (value.clone(), proof));
                Ok(())
            }
            (Head::Unequal, [term, _]) => {
                self.learn_given(hypothesis, proof, term, Signs::NOT_ZERO, "given_not_zero")
            }
            (Head::Less, [_, term]) => {
                self.learn_given(hypothesis, proof, term, Signs::POSITIVE, "given_positive")
            }
            (Head::AtMost, [_, term]) => {
                self.learn_given(hypothesis, proof, term, Signs::NOT_NEGATIVE, "given_not_negative")
            }
            (Head::HasSign(signs), [term]) => {
                self.learn_sign(term, Signed { signs: *signs, proof })
            }
            _ => Ok(()),
        }
    }

    /// For the premise that a condition has some value: its proof, or else the proof of the other value.
    pub fn proof_of_premise(&mut self, premise: &Term) -> Step<Result<Proof, Proof>> {
        let [condition, wanted] = premise.operands() else { return Err(Stop::Stuck) };
        let truth = self.truth(condition)?;
        Ok(if *wanted.head() == Head::Truth(truth.holds) {
            Ok(truth.proof)
        } else {
            Err(truth.proof)
        })
    }

    fn learn_condition(&mut self, condition: &Term, holds: bool, proof: Proof) -> Step<()> {
        match (condition.head(), condition.operands()) {
            (Head::Defined(definition), vector) => {
                self.learn(&definition.unfolded(vector).is(holds), proof)
            }
            (Head::And, [first, second]) if holds => {
                self.learn(&first.is(true), by!("proj1", by!("given_and", &proof)))?;
                self.learn(&second.is(true), by!("proj2", by!("given_and", proof)))
            }
            (Head::Not, [inner]) => self.learn(&inner.is(!holds), by!("given_not", proof)),
            (Head::Compare(comparison), [left, right]) if left.sort() == Sort::Real => {
                let (if_true, lemma) = meaning_of(*comparison);
                let signs = if holds { if_true } else { if_true.others() };
                let signed = Signed { signs, proof: by!("given_comparison", lemma, proof) };
                self.learn_sign(&Head::Subtract.of([left, right]), signed)
            }
            _ => match self.proof_of_premise(&condition.is(holds))? {
                Ok(_) => Ok(()),
                Err(found) if holds => {
                    Err(Stop::Contradiction(by!("true_and_false", proof, found)))
                }
                Err(found) => Err(Stop::Contradiction(by!("true_and_false", found, proof))),
            },
        }
    }

    /// Uses a hypothesis that a lemma turns into one about the signs of a term.
    fn learn_given(
        &mut self,
        hypothesis: &Term,
        proof: Proof,
        term: &Term,
        signs: Signs,
        lemma: &'static str,
    ) -> Step<()> {
        let proof = by!(lemma, self.named(hypothesis.clone(), proof)?);
        self.learn_sign(term, Signed { signs, proof })
    }

    /// Finds what the signs of any real term say of each of its factors.
    fn learn_sign(&mut self, term: &Term, given: Signed) -> Step<()> {
        let value = self.standard_value(term)?;
        let product = &value.shown;
        let proof = by!("sign_forwards", &value.proof, given.proof);
        let given = Signed {
            signs: given.signs,
            proof: self.named(Head::HasSign(given.signs).of([product]), proof)?,
        };
        given.clone().and_possibly(self.signs(product, None)?)?;

        for (polynomial, _) in value.function.factors() {
            let factor = self.term_of_polynomial(polynomial)?;
            self.narrow(&factor, product, &given)?;
            if self.signs(&factor, None)?.signs == Signs::ZERO {
                let solved = self.solve(polynomial, &factor);
                self.if_possible(solved)?;
            }
        }
        if !self.signs(product, None)?.signs.is_within(given.signs) {
            return Err(Stop::Split(self.question_about(product)?));
        }
        // The cell has yet to learn what was found of an integer.
        for factor in factors_in(product) {
            let is_news = self.signs(factor, None)?.signs != self.signs_by_its_terms(factor)?.signs;
            if is_news && self.form_of_factor(factor).is_some() {
                self.unanswered.extend(self.integer_question_about(factor));
            }
        }
        Ok(())
    }

    /// Records that a factor has none of the signs at which its product could not have the given ones.
    fn narrow(&mut self, factor: &Term, product: &Term, given: &Signed) -> Step<()> {
        let supposing = |signs| Signed { signs, proof: SUPPOSED.into() };
        let mut excluded = Signs::of([]);
        for sign in self.signs(factor, None)?.signs.each().map(|sign| Signs::of([sign])) {
            let of_product = self.signs(product, Some((factor, &supposing(sign))))?;
            if of_product.signs.and(given.signs).is_empty() {
                excluded = excluded.or(sign);
            }
        }
        if excluded.is_empty() {
            return Ok(());
        }
        let of_product = self.signs(product, Some((factor, &supposing(excluded))))?;
        let contradiction = by!("no_sign", by!("both_signs", &given.proof, of_product.proof));
        let proof = by!(
            "exclude_sign",
            excluded,
            factor,
            Proof::Supposing(SUPPOSED, Rc::new(contradiction))
        );
        self.record_sign(factor, Signed { signs: excluded.others(), proof })
    }

    /// Solves `polynomial = 0` for an atom in which it is linear, preferably with a constant slope.
    fn solve(&mut self, polynomial: &Poly, factor: &Term) -> Step<()> {
        let mut unknowns: Vec<usize> =
            polynomial.variables().filter(|&it| polynomial.degree(it) == 1).collect();
        unknowns.sort_by_key(|&unknown| !polynomial.coefficient(unknown, 1).is_constant());
        let mut first_question = None;
        for unknown in unknowns {
            let atom = self.atoms.keys()[unknown].clone();
            let slope = self.term_of(&Function::polynomial(polynomial.coefficient(unknown, 1)))?;
            let rest = self.term_of_polynomial(&polynomial.coefficient(unknown, 0))?;
            let is_inside_another =
                [&slope, &rest].iter().any(|term| term.has(&|part| *part == atom));
            // The cell speaks for the integers.
            if *atom.head() == Head::ToReal
                || is_inside_another
                || self.known.solved.contains_key(&atom)
            {
                continue;
            }
            let of_slope = self.signs(&slope, None)?;
            if of_slope.signs.has(Equal) {
                first_question = first_question.or(self.question_about(&slope).ok());
                continue;
            }
            let is_zero = self.signs(factor, None)?.proof;
            let linear = Head::Add.of([&Head::Multiply.of([&slope, &atom]), &rest]);
            let equation = self.fact(factor.equals(&linear), "ring".into())?;
            let proof = by!(
                "solve_for",
                &atom,
                &slope,
                &rest,
                is_zero,
                equation,
                of_slope.widened(Signs::NOT_ZERO)
            );
            let root = Head::Divide.of([&Head::Negate.of([&rest]), &slope]);
            let proof = self.named(atom.equals(&root), proof)?;
            self.known.solved.insert(atom, (root, proof));
            self.known.values.clear();
            self.known.revision += 1;
            return Ok(());
        }
        Err(first_question.map_or(Stop::Stuck, Stop::Split))
    }

    /// Uses again the recorded signs of the factors in which an atom has since been solved for.
    pub fn learn_after_solving(&mut self) -> Step<()> {
        for (factor, signed) in self.known.signs.clone() {
            if factor.has(&|part| self.known.solved.contains_key(part)) {
                self.learn(&Head::HasSign(signed.signs).of([&factor]), signed.proof)?;
            }
        }
        Ok(())
    }

    /// Uses what the hypotheses say of every term of a range, at one value of its index.
    pub fn learn_at_index(&mut self, range: &Term, index: &Affine) -> Step<()> {
        let Head::Range(_, binder) = range.head() else { return Ok(()) };
        for (hypothesis, proof) in self.known.general.clone() {
            if matches!(hypothesis.head(), Head::Range(Over::Each, own) if Rc::ptr_eq(own, binder))
            {
                let result = self.learn_instance(&hypothesis, proof, index);
                self.if_possible(result)?;
            }
        }
        Ok(())
    }

    fn learn_instance(&mut self, hypothesis: &Term, proof: Proof, index: &Affine) -> Step<()> {
        let [from, to, of_each] = hypothesis.operands() else { return Err(Stop::Stuck) };
        let mut grounds = Grounds::default();
        let above = index.minus(&self.form(from, &mut grounds)?);
        let below = self.form(to, &mut grounds)?.minus(index);
        if self.cell.known(&above) != Some(true) || self.cell.known(&below) != Some(true) {
            return Ok(());
        }
        grounds.add(above);
        grounds.add(below);
        let index = self.cell.term_of(index);
        let is_in_range =
            Head::All.of(&[Head::AtMost.of([from, &index]), Head::AtMost.of([&index, to])]);
        let is_in_range = self.by_arithmetic("lia_in", is_in_range, &grounds)?;
        self.learn(&of_each.at_index(&index), by!(proof, &index, is_in_range))
    }
}
