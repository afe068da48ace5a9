//! One attempt at an equation in one cell, and what might help if it leaves a remainder.

use super::cell::Question;
use super::pass::{Effort, Function, Pass, Step, Stop};
use super::script::{Proof, by};
use crate::number::Signs;
use crate::report::coq::statement::Flow;
use crate::report::coq::term::{Head, Over, Term};

/// The names that a proof gives to the three hypotheses of a theorem.
pub const GIVEN: [&str; 3] = ["given1", "given2", "given3"];
/// A cell is narrow if it spans fewer values than this in some direction.
const NARROW: u64 = 4;
/// No cell is halved that spans this many or more.
const TOO_WIDE: u64 = 64;

/// Why a question is worth asking, the likeliest to help first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Motive {
    /// It decides a `min` or a `max` that is left in the remainder.
    Extremum,
    /// It is needed to look into a sum.
    Sum,
    /// It simplifies an atom that is in only some terms of the remainder.
    AtomInSomeTerms,
    /// It halves a narrow cell.
    NarrowCell,
    /// It lets a hypothesis be used.
    Hypothesis,
    /// It simplifies any other atom.
    OtherAtom,
    /// It halves a wider cell.
    WideCell,
    /// It is about one of the many terms of a range that is written out.
    LongRange,
}

/// What an attempt at an equation comes to, if it is not stopped.
pub enum Attempt {
    Proved(Proof),
    /// The flow out less the flow in.
    Remainder(Function),
}

/// Whether an atom is in a factor of a remainder's numerator that has several terms.
fn is_in_some_terms(atom: usize, remainder: &Function) -> bool {
    remainder.above().any(|(factor, _)| factor.terms().len() > 1 && factor.degree(atom) > 0)
}

impl Pass<'_> {
    /// Tries to prove an equation from the hypotheses of a theorem.
    pub fn attempt(&mut self, equation: &Term) -> Step<Attempt> {
        self.learn_the_hypotheses()?;
        let difference = Head::Subtract.of(equation.operands());
        let remainder = self.value(&difference)?.function;
        match self.sign_among(&difference, &[Signs::ZERO]) {
            Ok((_, is_zero)) => return Ok(Attempt::Proved(by!("equal_by_sign", is_zero))),
            // The flows cancel, but a divisor in them has yet to be shown not to be 0.
            Err(stop) if remainder.is_zero() || stop.is_final() => return Err(stop),
            Err(_) => {}
        }

        // A source that sends no flow may still show a factor of the measure that is 0.
        let statement = self.statement;
        for Flow { source, .. } in &statement.flows {
            if self.truth(&statement.is_state.at(source)).is_ok_and(|truth| truth.holds) {
                let weight = self.value(&statement.measure.at(source));
                self.if_possible(weight)?;
            }
        }
        Ok(Attempt::Remainder(remainder))
    }

    fn learn_the_hypotheses(&mut self) -> Step<()> {
        // The questions of an earlier round may have been answered since.
        self.unanswered.clear();
        for question in self.atoms.values_mut() {
            *question = None;
        }
        for (supposition, proof) in self.cell.suppositions.clone() {
            self.learn(&supposition, proof)?;
        }
        self.learn_after_solving()?;

        let [assumptions, is_state, valid_around] = &self.statement.hypotheses;
        self.learn(assumptions, GIVEN[0].into())?;
        self.learn(is_state, GIVEN[1].into())?;
        // What those two say of the integers is worth knowing at once, as it spares cells.
        for question in &self.unanswered {
            if matches!(question, Question::Integer(_)) {
                return Err(Stop::Split(question.clone()));
            }
        }
        self.learn(valid_around, GIVEN[2].into())
    }

    /// The questions that may help, after an attempt that left a remainder or was stuck.
    pub fn questions(&self, remainder: Option<&Function>) -> Vec<(Motive, Question)> {
        let mut questions = Vec::new();
        for (symbol, (atom, question)) in self.atoms.iter().enumerate() {
            let Some(question) = question else { continue };
            let motive = match remainder {
                Some(remainder) if *atom.head() == Head::ToReal && remainder.uses(symbol) => {
                    Motive::Extremum
                }
                Some(remainder) if is_in_some_terms(symbol, remainder) => Motive::AtomInSomeTerms,
                _ => Motive::OtherAtom,
            };
            questions.push((motive, question.clone()));
        }
        for question in &self.unanswered {
            questions.push((Motive::Hypothesis, question.clone()));
        }
        for (motive, width) in [(Motive::NarrowCell, NARROW), (Motive::WideCell, TOO_WIDE)] {
            if let Some(question) = self.halving(width) {
                questions.push((motive, question));
            }
        }
        questions.retain(|(_, question)| !self.is_about_an_index(question));
        questions
    }

    /// Whether an atom is a factorial or a range with a constant number of terms.
    fn has_constant_length(&self, atom: &Term) -> bool {
        let length = match (atom.head(), atom.operands()) {
            (Head::Factorial, [last]) => last.clone(),
            (Head::Range(..), [first, last, _]) => Head::Subtract.of([last, first]),
            _ => return false,
        };
        self.plain_form(&length).is_some_and(|form| form.slopes.is_empty())
    }

    /// The efforts that may help with a remainder, after a plain one left it.
    pub fn further_efforts(&self, remainder: &Function) -> Vec<Effort> {
        let mut left = Vec::new();
        for (symbol, atom) in self.atoms.keys().enumerate() {
            if remainder.uses(symbol) {
                left.push(atom);
            }
        }
        let mut efforts = Vec::new();
        if left.iter().any(|atom| self.has_constant_length(atom)) {
            efforts.push(Effort::WrittenOut);
        }
        if left.iter().any(|atom| matches!(atom.head(), Head::Range(Over::Sum, _))) {
            efforts.extend([Effort::Factored, Effort::ClosedForms]);
        }
        efforts
    }
}
