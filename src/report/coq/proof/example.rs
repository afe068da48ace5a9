//! The proof that the hypotheses hold at given values, in a state of positive measure.

use super::attempt::GIVEN;
use super::cell::Cell;
use super::pass::{Effort, Pass, Step, Stop};
use super::range::has_a_term;
use super::script::{Proof, Script, by};
use crate::algebra::polyhedron::Affine;
use crate::limits::Meter;
use crate::number::{Exact, Rational, Signs};
use crate::report::coq::obstacle::{BITS, Obstacle};
use crate::report::coq::statement::Statement;
use crate::report::coq::term::{Domain, Head, Term};
use malachite::Integer;
use std::rc::Rc;

/// A proof at one point.
pub struct Example {
    /// What is supposed of the integers, and then of the other variables: that each has its value.
    pub hypotheses: [Term; 2],
    /// Those values in Coq's syntax, in the order in which the variables are quantified.
    pub values: Vec<String>,
    pub script: Script,
}

impl Pass<'_> {
    /// The proof of a proposition in which every variable has a value.
    fn establish(&mut self, goal: &Term) -> Step<Proof> {
        match (goal.head(), goal.operands()) {
            (Head::Defined(definition), vector) => {
                let proof = self.establish(&definition.unfolded(vector))?;
                self.named(goal.clone(), proof)
            }
            (Head::All, parts) => {
                let mut all: Option<Proof> = None;
                for part in parts.iter().rev() {
                    let proof = self.establish(part)?;
                    all = Some(all.map_or(proof.clone(), |later| by!("conj", proof, later)));
                }
                Ok(all.unwrap_or("I".into()))
            }
            (Head::Implies, [premise, conclusion]) => {
                let proof = match self.proof_of_premise(premise)? {
                    Ok(_) => Proof::Supposing("_", Rc::new(self.establish(conclusion)?)),
                    Err(other_value) => by!("not_needed", &premise.operands()[1], other_value),
                };
                self.named(goal.clone(), proof)
            }
            (Head::Equal, _) => {
                let proof = self.proof_of_premise(goal)?.map_err(|_| Stop::Stuck)?;
                self.named(goal.clone(), proof)
            }
            (Head::Unequal, [term, _]) => self.establish_sign(term, Signs::NOT_ZERO, "is_not_zero"),
            (Head::Less, [_, term]) => self.establish_sign(term, Signs::POSITIVE, "is_positive"),
            (Head::AtMost, [_, term]) => {
                self.establish_sign(term, Signs::NOT_NEGATIVE, "is_not_negative")
            }
            (Head::Range(..), _) => self.establish_each(goal),
            (Head::IsPositive(function), _) => {
                let is_one = Head::IsOne(function.clone()).of([]);
                let is_one = self.script.find(&is_one, self.cell.case).ok_or(Stop::Stuck)?;
                self.fact(goal.clone(), by!("being_one", is_one))
            }
            _ => Err(Stop::Stuck),
        }
    }

    fn establish_sign(&mut self, term: &Term, signs: Signs, lemma: &'static str) -> Step<Proof> {
        Ok(by!(lemma, self.sign_among(term, &[signs])?.1))
    }

    /// The proof that something holds at each index of a short range.
    fn establish_each(&mut self, goal: &Term) -> Step<Proof> {
        let [first, last, of_each] = goal.operands() else { return Err(Stop::Stuck) };
        let from = self.whole(first)?;
        let to = self.whole(last)?;
        let count = &to.form.constant - &from.form.constant + Integer::from(1);
        if count > self.longest() {
            return Err(Stop::Stuck);
        }
        let property = Proof::TermOf(goal.clone());
        let mut end =
            Term::integer(to.form.constant.clone().min(&from.form.constant - Integer::from(1)));
        let is_empty = self.by_lia(Head::Less.of([&end, &from.term]), [])?;
        let mut proof = by!("each_empty", &property, is_empty);
        for step in (0u32..).take_while(|step| count > *step) {
            let index = Term::integer(&from.form.constant + Integer::from(step));
            let statement = has_a_term(
                [&from.term, &index],
                &end,
                Head::Subtract.of([&index, &Term::integer(1)]),
            );
            let at_index = self.establish(&of_each.at_index(&index))?;
            proof = by!("each_last", &property, self.by_lia(statement, [])?, proof, at_index);
            end = index;
        }
        self.named(goal.clone(), by!("each_between", &property, from.proof, to.proof, proof))
    }
}

/// The proof of the example at some values, one for each variable that is a number, in the order in
/// which they are quantified. Every arbitrary function is 1. `None` if it cannot be shown there.
pub fn prove_example(
    statement: &Statement,
    values: &[Rational],
    meter: &Meter,
) -> Result<Option<Example>, Obstacle> {
    let printer = statement.printer();
    let mut numbers = values.iter();
    let mut forms = Vec::new();
    let mut of_integers = Vec::new();
    let mut of_others = Vec::new();
    let mut written = Vec::new();
    for variable in statement.quantified() {
        if let Domain::Functions(arity) = variable.domain {
            of_others.push(Head::IsOne(variable.clone()).of([]));
            written.push(format!("(fun{} : Z => 1)", " _".repeat(arity)));
            continue;
        }
        let Some(number) = numbers.next().filter(|number| number.bits() <= BITS) else {
            return Ok(None);
        };
        let value = match (variable.domain, Integer::try_from(number)) {
            (Domain::Integers(place), Ok(integer)) => {
                let excess = Affine::variable(place).shifted(-&integer);
                forms.extend([excess.times(&(-1).into()), excess]);
                Term::integer(integer)
            }
            (Domain::Integers(_), Err(_)) => return Ok(None),
            _ => Term::rational(number),
        };
        let equations =
            if variable.domain == Domain::Reals { &mut of_others } else { &mut of_integers };
        equations.push(Term::variable(variable).equals(&value));
        written.push(printer.argument(&value));
    }
    let hypotheses = [Term::all(of_integers), Term::all(of_others)];

    let mut script = Script::new();
    let cell = Cell::new(statement, &forms, GIVEN[0].into());
    let mut pass = Pass::new(statement, &mut script, cell, meter);
    pass.is_example = true;
    pass.effort = Effort::WrittenOut;
    let result = pass.settle(|pass| {
        pass.learn(&hypotheses[1], GIVEN[1].into())?;
        pass.establish(&statement.example_goal())
    });
    match result {
        Ok(proof) => script.close(Script::ROOT, by!("exact", proof)),
        Err(Stop::Failed(refusal @ Obstacle::Refused(_))) => return Err(refusal),
        Err(_) => return Ok(None),
    }
    Ok(Some(Example { hypotheses, values: written, script }))
}
