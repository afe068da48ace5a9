//! The loop that splits the states and the parameter values into cells, until an equation is shown in each.

use super::attempt::{Attempt, Motive};
use super::cell::{Cell, Question};
use super::pass::{Effort, Pass, Stop};
use super::script::{Proof, Script, by};
use crate::limits::Meter;
use crate::report::coq::obstacle::{CASES, Obstacle};
use crate::report::coq::statement::Statement;
use crate::report::coq::term::Term;
use std::collections::VecDeque;

/// The most splits that lead to one cell.
const DEEPEST: usize = 200;

/// What to do with a cell.
enum Decision {
    /// To close it by this tactic.
    Close(Proof),
    Split(Question),
    /// Nothing is left to try.
    GiveUp,
}

/// Tries the equation in a cell, with more effort as long as that may help.
fn decide(
    statement: &Statement,
    equation: &Term,
    cell: &Cell,
    script: &mut Script,
    meter: &Meter,
) -> Result<Decision, Obstacle> {
    if cell.is_empty() {
        return Ok(Decision::Close(by!("exfalso; lia_in", cell.hypothesis())));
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
            for (motive, _) in &mut found {
                *motive = Motive::LongRange;
            }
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
