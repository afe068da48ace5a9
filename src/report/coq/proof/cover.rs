//! The loop that splits the states and the parameter values into cells, until an equation is shown in each.

use super::cell::{Cell, Question};
use super::pass::{Effort, Function, Pass, Step, Stop};
use super::script::{Proof, Script, by};
use crate::algebra::polyhedron::Affine;
use crate::limits::Meter;
use crate::number::Signs;
use crate::report::coq::obstacle::{CASES, Obstacle};
use crate::report::coq::statement::{Flow, Statement};
use crate::report::coq::term::{Head, Over, Term};
use std::collections::VecDeque;

/// The names that a proof gives to the three hypotheses of a theorem.
pub const GIVEN: [&str; 3] = ["given1", "given2", "given3"];
/// The most splits that lead to one cell.
const DEEPEST: usize = 200;
/// A cell is halved early if it spans fewer values than the first, and last of all if fewer than the second.
const WIDTHS: [u64; 2] = [4, 64];

/// Why a question is worth asking, the likeliest to help first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Motive {
    /// It decides a `min` or a `max` that is left in the remainder.
    Extremum,
    /// It is needed to look into a sum.
    Sum,
    /// It simplifies another atom in a sum that is left in the remainder.
    AtomInASum,
    NarrowCell,
    /// It lets a hypothesis be used.
    Hypothesis,
    OtherAtom,
    WideCell,
    /// It is about one of the many terms of a range that is written out.
    LongRange,
}

/// What an attempt at the equation comes to, if it is not stopped.
enum Attempt {
    Proved(Proof),
    /// The flow out less the flow in.
    Remainder(Function),
}

impl Pass<'_> {
    fn attempt(&mut self, equation: &Term) -> Step<Attempt> {
        let statement = self.statement;
        self.unanswered.clear();
        self.atoms.values_mut().for_each(|question| *question = None);
        for (supposition, proof) in self.cell.suppositions.clone() {
            self.learn(&supposition, proof)?;
        }
        self.learn_after_solving()?;

        let [assumptions, is_state, valid_around] = &statement.hypotheses;
        self.learn(assumptions, GIVEN[0].into())?;
        self.learn(is_state, GIVEN[1].into())?;
        // What those two say of the integers is worth knowing at once, as it spares cells.
        if let Some(question) = self.unanswered.iter().find(|it| matches!(it, Question::Integer(_)))
        {
            return Err(Stop::Split(question.clone()));
        }
        self.learn(valid_around, GIVEN[2].into())?;

        let difference = Head::Subtract.of(equation.operands());
        let value = self.value(&difference)?;
        let is_zero = self.sign_among(&difference, &[Signs::ZERO]);
        match is_zero {
            Ok((_, is_zero)) => return Ok(Attempt::Proved(by!("equal_by_sign", is_zero))),
            Err(Stop::Split(question)) if value.function.is_zero() => {
                return Err(Stop::Split(question));
            }
            Err(stop @ (Stop::Contradiction(_) | Stop::Failed(Obstacle::Refused(_)))) => {
                return Err(stop);
            }
            Err(_) => {}
        }
        // A source that sends no flow may still show a factor of the measure that is 0.
        for Flow { source, .. } in &statement.flows {
            let truth = self.truth(&statement.is_state.at(source));
            if truth.as_ref().is_ok_and(|truth| truth.holds) {
                let weight = self.value(&statement.measure.at(source));
                self.if_possible(weight)?;
            }
        }
        Ok(Attempt::Remainder(value.function))
    }

    /// The questions that may help, after an attempt that left a remainder or was stuck.
    fn questions(&self, remainder: Option<&Function>) -> Vec<(Motive, Question)> {
        let mut questions = Vec::new();
        for (symbol, (atom, question)) in self.atoms.iter().enumerate() {
            let Some(question) = question else { continue };
            let mut sums = remainder
                .iter()
                .flat_map(|it| it.above())
                .filter(|(factor, _)| factor.terms().len() > 1);
            let is_in_a_sum = sums.any(|(factor, _)| factor.degree(symbol) > 0);
            let is_left = remainder.is_some_and(|remainder| remainder.uses(symbol));
            let motive = match atom.head() {
                Head::ToReal if is_left => Motive::Extremum,
                _ if is_in_a_sum => Motive::AtomInASum,
                _ => Motive::OtherAtom,
            };
            questions.push((motive, question.clone()));
        }
        questions
            .extend(self.unanswered.iter().map(|question| (Motive::Hypothesis, question.clone())));
        for (motive, width) in [Motive::NarrowCell, Motive::WideCell].into_iter().zip(WIDTHS) {
            questions.extend(
                self.cell
                    .halving(width)
                    .and_then(|form| self.open_question(&form))
                    .map(|it| (motive, it)),
            );
        }
        questions.retain(|(_, question)| !self.is_about_an_index(question));
        questions
    }

    /// The efforts that may help with a remainder, after a plain one left it.
    fn further_efforts(&self, remainder: &Function) -> Vec<Effort> {
        let left = || {
            self.atoms
                .keys()
                .enumerate()
                .filter(|(symbol, _)| remainder.uses(*symbol))
                .map(|(_, atom)| atom)
        };
        let form = |end: &Term| self.plain_form(end).unwrap_or_else(|| Affine::constant(0));
        let has_constant_length = |atom: &Term| match (atom.head(), atom.operands()) {
            (Head::Factorial, [last]) => form(last).slopes.is_empty(),
            (Head::Range(..), [first, last, _]) => form(first).slopes == form(last).slopes,
            _ => false,
        };
        let mut efforts = Vec::new();
        if left().any(has_constant_length) {
            efforts.push(Effort::WrittenOut);
        }
        if left().any(|atom| matches!(atom.head(), Head::Range(Over::Sum, _))) {
            efforts.extend([Effort::Factored, Effort::ClosedForms]);
        }
        efforts
    }
}

/// What to do with a cell.
enum Decision {
    /// To close it by this tactic.
    Close(Proof),
    Split(Question),
    /// Nothing is left to try.
    GiveUp,
}

fn decide(
    statement: &Statement,
    equation: &Term,
    cell: &Cell,
    script: &mut Script,
    meter: &Meter,
) -> Result<Decision, Obstacle> {
    if cell.is_empty() {
        return Ok(Decision::Close(by!("exfalso; by_lia", cell.hypothesis())));
    }
    let mut questions = Vec::new();
    let mut first_obstacle = None;
    let mut efforts = VecDeque::from([Effort::Plain]);
    while let Some(effort) = efforts.pop_front() {
        let mut pass = Pass::new(statement, script, cell.clone(), meter);
        pass.effort = effort;
        let mut found = match pass.settle(|pass| pass.attempt(equation)) {
            Ok(Attempt::Proved(proof)) => return Ok(Decision::Close(by!("exact", proof))),
            Err(Stop::Contradiction(proof)) => return Ok(Decision::Close(by!("destruct", proof))),
            Err(Stop::Split(question)) if effort == Effort::Plain => {
                return Ok(Decision::Split(question));
            }
            Err(Stop::Split(question)) => vec![(Motive::Sum, question)],
            Err(Stop::Failed(refusal @ Obstacle::Refused(_))) => return Err(refusal),
            Err(Stop::Failed(obstacle)) => {
                first_obstacle = first_obstacle.or(Some(obstacle));
                pass.questions(None)
            }
            Err(Stop::Stuck) => pass.questions(None),
            Ok(Attempt::Remainder(remainder)) => {
                if effort == Effort::Plain {
                    efforts.extend(pass.further_efforts(&remainder));
                }
                pass.questions(Some(&remainder))
            }
        };
        if effort == Effort::WrittenOut {
            found.iter_mut().for_each(|(motive, _)| *motive = Motive::LongRange);
        }
        questions.extend(found);
    }
    match (questions.into_iter().min_by_key(|(motive, _)| *motive), first_obstacle) {
        (Some((_, question)), _) => Ok(Decision::Split(question)),
        (None, Some(obstacle)) => Err(obstacle),
        (None, None) => Ok(Decision::GiveUp),
    }
}

/// The proof of an equation from the hypotheses of a theorem.
pub fn prove_equation(
    statement: &Statement,
    equation: &Term,
    meter: &Meter,
) -> Result<Script, Obstacle> {
    let mut script = Script::new();
    let mut waiting = vec![(Cell::new(statement, &[], "I".into()), Vec::<Term>::new())];
    let mut closed = 0;
    while let Some((cell, suppositions)) = waiting.pop() {
        if closed + waiting.len() >= CASES || suppositions.len() > DEEPEST {
            return Err(Obstacle::ManyCases);
        }
        match decide(statement, equation, &cell, &mut script, meter)? {
            Decision::Close(tactic) => {
                script.close(cell.case, tactic);
                closed += 1;
            }
            Decision::Split(question) => {
                for (part, supposition) in cell.split(&question, &mut script) {
                    waiting.push((part, [&suppositions[..], &[supposition]].concat()));
                }
            }
            Decision::GiveUp => {
                let printer = statement.printer();
                return Err(Obstacle::Remainder(
                    suppositions.iter().map(|it| printer.write(it)).collect(),
                ));
            }
        }
    }
    Ok(script)
}
