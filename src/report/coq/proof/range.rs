//! Factorials, sums and products.
//!
//! Ranges whose ends differ by constants share one atom, the part that they have in common. Each is that
//! atom with the few terms by which it is longer. A short range of constant length is written out.

use super::integers::Grounds;
use super::pass::{Effort, Family, Pass, Signed, Step, Stop, Value, slopes_of};
use super::script::{Proof, by};
use crate::algebra::polyhedron::Affine;
use crate::number::Signs;
use crate::report::coq::term::{Head, Over, Sort, Term};

/// One end of a range.
#[derive(Clone, Copy, PartialEq, Eq)]
enum End {
    First,
    Last,
}

/// A range with constant ends is always written out if it has at most this many terms. A longer one is
/// often a cell at a threshold, where all but its last terms cancel.
const SHORT: u32 = 3;
/// The same for a range of constant length whose ends move with the state.
const SHORT_WINDOW: u32 = 16;

/// That `from` ≤ `to`, and that `next` is one end moved inwards by 1.
pub fn has_a_term([from, to]: [&Term; 2], next: &Term, moved: Term) -> Term {
    Head::All.of([&Head::AtMost.of([from, to]), &next.equals(&moved)])
}

impl Pass<'_> {
    /// Whether the range between two ends is written out.
    fn is_written_out(&self, from: &Affine, to: &Affine) -> bool {
        let most_terms = match self.effort {
            Effort::WrittenOut => self.longest(),
            _ if from.slopes.is_empty() => SHORT,
            _ => SHORT_WINDOW,
        };
        to.minus(from).as_constant().is_some_and(|span| *span < most_terms)
    }

    /// The value of `term`, which is the factorial of an argument.
    pub fn factorial(&mut self, term: &Term, argument: &Term) -> Step<Value> {
        let whole = self.whole(argument)?;
        if whole.term != *argument {
            let standard = Head::Factorial.of([&whole.term]);
            return self.rewritten(by!("f_equal", "factorial", whole.proof), &standard);
        }
        let form = whole.form;
        let before = form.shifted(-1);
        let one = Term::integer(1);
        if self.cell.known(&before) == Some(false) {
            let is_empty = self.by_lia(Head::Less.of([argument, &one]), [before.opposite()])?;
            return self.rewritten(by!("factorial_empty", is_empty), &Term::real(1));
        }
        if self.is_written_out(&Affine::constant(1), &form)
            || self.anchor(Family::Factorials(slopes_of(&form)), &form.constant) != form.constant
        {
            self.ask(&before)?;
            let shorter = self.cell.term_of(&before);
            let statement =
                has_a_term([&one, argument], &shorter, Head::Subtract.of([argument, &one]));
            let step = by!("factorial_last", self.by_lia(statement, [before])?);
            let next =
                Head::Multiply.of([&Head::Factorial.of([&shorter]), &Head::ToReal.of([argument])]);
            return self.rewritten(step, &next);
        }
        self.record_sign(
            term,
            Signed { signs: Signs::POSITIVE, proof: by!("factorial_sign", argument) },
        )?;
        let question = self.open_question(&before);
        self.atom(term, question)
    }

    /// The value of a sum or a product.
    pub fn range(&mut self, range: &Term, over: Over) -> Step<Value> {
        let [first, last, term] = range.operands() else { return Err(Stop::Stuck) };
        let mut grounds = Grounds::default();
        let from = self.reduced_form(first, &mut grounds)?;
        let to = self.reduced_form(last, &mut grounds)?;
        let parts = [
            self.cell.term_of(&from),
            self.cell.term_of(&to),
            self.with_standard_integers(term, &mut grounds),
        ];
        let standard = range.head().clone().of(&parts);
        if standard != *range {
            return self.by_parts(range, &standard, &grounds);
        }

        let span = to.minus(&from);
        if self.cell.known(&span) == Some(false) {
            let is_empty = self.by_lia(Head::Less.of([last, first]), [span.opposite()])?;
            let (lemma, value) =
                if over == Over::Sum { ("Sum_empty", 0) } else { ("Prod_empty", 1) };
            return self
                .rewritten(by!(lemma, Proof::TermOf(range.clone()), is_empty), &Term::real(value));
        }
        if let Some(end) = self.end_to_take_off(range, over, [&from, &to]) {
            self.ask(&span)?;
            return self.without_end(range, over, [&from, &to], end);
        }
        if over == Over::Sum && matches!(self.effort, Effort::Factored | Effort::ClosedForms) {
            self.ask(&span)?;
            if let Some(value) = self.look_into_sum(range, [&from, &to])? {
                return Ok(value);
            }
        }
        let question = self.open_question(&span);
        self.atom(range, question)
    }

    /// An end at which a range is longer than the part that it shares with its family.
    fn end_to_take_off(
        &mut self,
        range: &Term,
        over: Over,
        [from, to]: [&Affine; 2],
    ) -> Option<End> {
        if self.is_written_out(from, to) {
            return Some(End::Last);
        }
        // The terms of one family may differ in their integers, as they may depend on the state.
        let erased = &mut |part: &Term, _| (part.sort() == Sort::Integer).then(|| Term::integer(0));
        let shape = range.operands()[2].replaced(erased);
        let family = |is_upper| Family::Ranges {
            over,
            shape: shape.clone(),
            ends: [from, to].map(slopes_of),
            is_upper,
        };
        let least_upper = self.anchor(family(true), &to.constant);
        let greatest_lower = -self.anchor(family(false), &-&from.constant);
        if least_upper != to.constant {
            return Some(End::Last);
        }
        (greatest_lower != from.constant).then_some(End::First)
    }

    /// The value of a range that is not empty, as the rest of it with the term at one end.
    fn without_end(
        &mut self,
        range: &Term,
        over: Over,
        [from, to]: [&Affine; 2],
        end: End,
    ) -> Step<Value> {
        let [first, last, term] = range.operands() else { return Err(Stop::Stuck) };
        let one = Term::integer(1);
        let (index, rest, statement) = match end {
            End::First => {
                let next = self.cell.term_of(&from.shifted(1));
                let statement = has_a_term([first, last], &next, Head::Add.of([first, &one]));
                (from, range.head().clone().of([&next, last, term]), statement)
            }
            End::Last => {
                let before = self.cell.term_of(&to.shifted(-1));
                let statement = has_a_term([first, last], &before, Head::Subtract.of([last, &one]));
                (to, range.head().clone().of([first, &before, term]), statement)
            }
        };
        let (lemma, operation) = match (over, end) {
            (Over::Sum, End::First) => ("Sum_first", Head::Add),
            (Over::Sum, End::Last) => ("Sum_last", Head::Add),
            (_, End::First) => ("Prod_first", Head::Multiply),
            (_, End::Last) => ("Prod_last", Head::Multiply),
        };
        let step =
            by!(lemma, Proof::TermOf(range.clone()), self.by_lia(statement, [to.minus(from)])?);
        self.learn_at_index(range, index)?;
        self.rewritten(step, &operation.of([&rest, &term.at_index(&self.cell.term_of(index))]))
    }
}
