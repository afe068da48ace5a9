//! What a term needs in order to have a value in a model file.
//!
//! Coq gives every term a value, and takes x / 0 to be 0. So a theorem says which divisors are not 0.
//! As in a model file, a condition is read from the left and only as far as needed, and only one
//! branch of an `if` is evaluated.

use crate::report::coq::term::{Comparison, Head, Over, Term};
use itertools::Itertools;

/// Whether an integer is plainly not negative. No integer variable of a theorem is negative.
fn is_natural(term: &Term) -> bool {
    match term.head() {
        Head::Number(_, value) => *value >= 0,
        Head::Variable(_) => true,
        Head::Add | Head::Multiply | Head::Min => term.operands().iter().all(is_natural),
        Head::Max => term.operands().iter().any(is_natural),
        _ => false,
    }
}

/// That a number is not 0, unless it is written as one that is not.
fn not_zero(term: &Term) -> Vec<Term> {
    if term.as_number().is_some_and(|value| *value != 0) {
        return Vec::new();
    }
    vec![Head::Unequal.of([term, &Term::real(0)])]
}

/// That some needs are met if a condition has a value.
pub fn only_if(condition: &Term, truth: bool, needs: Vec<Term>) -> Vec<Term> {
    if needs.is_empty() {
        return needs;
    }
    vec![Head::Implies.of([&condition.is(truth), &Term::all(needs)])]
}

/// What the outermost operation of a term needs, once its operands have values.
fn needs_of_operation(term: &Term) -> Vec<Term> {
    let operands = term.operands();
    let zero = Term::real(0);
    let is_negative = |integer| Head::Compare(Comparison::Less).of([integer, &Term::integer(0)]);
    match term.head() {
        Head::Divide => not_zero(&operands[1]),
        Head::Power if is_natural(&operands[1]) => Vec::new(),
        Head::Power => only_if(&is_negative(&operands[1]), true, not_zero(&operands[0])),
        Head::Factorial | Head::Binomial if !is_natural(&operands[0]) => {
            vec![is_negative(&operands[0]).is(false)]
        }
        Head::Ln | Head::RealPower => vec![Head::Less.of([&zero, &operands[0]])],
        Head::Sqrt => vec![Head::AtMost.of([&zero, &operands[0]])],
        _ => Vec::new(),
    }
}

/// The propositions that say that a term has a value, those about its inner parts first. The
/// parameters in it are taken to have theirs.
pub fn needs(term: &Term) -> Vec<Term> {
    let mut all = Vec::new();
    match (term.head(), term.operands()) {
        (Head::If, [condition, if_true, if_false]) => {
            all.extend(needs(condition));
            all.extend(only_if(condition, true, needs(if_true)));
            all.extend(only_if(condition, false, needs(if_false)));
        }
        (Head::And | Head::Or, [first, second]) => {
            let goes_on_if = *term.head() == Head::And;
            all.extend(needs(first));
            all.extend(only_if(first, goes_on_if, needs(second)));
        }
        (Head::Range(_, binder), [from, to, inner]) => {
            all.extend(needs(from));
            all.extend(needs(to));
            let of_each_term = needs(inner);
            if !of_each_term.is_empty() {
                all.push(Head::Range(Over::Each, binder.clone()).of([
                    from,
                    to,
                    &Term::all(of_each_term),
                ]));
            }
        }
        (_, operands) => {
            all.extend(operands.iter().flat_map(needs));
            all.extend(needs_of_operation(term));
        }
    }
    all.into_iter().unique().collect()
}
