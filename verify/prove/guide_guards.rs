//! The proof of a balance need not trust its guide. Here it runs with no search and no audit, under
//! guides that give the worst advice, and still covers no chain whose flows differ.

use crate::support::*;
use prodform::__internal::algebra::polyhedron::Affine;
use prodform::__internal::model::System;
use prodform::__internal::model::vector::Balance;
use prodform::__internal::prove::balance::cells::{
    Advice, BalanceProof, Cell, Closed, Covering, Guide, Setting, Unfinished, cover_balance,
};
use prodform::{Rational, Result};

/// A guide that follows a script, whatever it is shown.
struct Scripted<F> {
    advice: F,
    may_go_on: bool,
}

impl<F: FnMut(&Cell) -> Advice> Guide for Scripted<F> {
    fn closed(&mut self, _: &Cell, _: &Closed) {}

    fn advise(&mut self, cell: &Cell) -> Result<Advice> {
        Ok((self.advice)(cell))
    }

    fn may_go_on(&mut self, _: usize, _: usize) -> Result<bool> {
        Ok(self.may_go_on)
    }
}

fn advising(advice: impl FnMut(&Cell) -> Advice) -> impl Guide {
    Scripted { advice, may_go_on: true }
}

/// The covering for the global balance of a chain with rates of 1. Of its parameters, those named in
/// `free` vary: m as a whole number, and a as a real one.
fn covering(measure: &str, keys: &str, free: &[&str], mut guide: impl Guide) -> Option<Covering> {
    let System::Chain(chain) = system::<Rational>(&ladder(measure, "1", "1", keys, "")) else {
        panic!("a ladder is a chain")
    };
    let (wholes, reals): (Vec<&str>, Vec<&str>) = free.iter().partition(|name| **name == "m");
    let setting = Setting::new(&chain.rules, &chain.parameters, &wholes, &reals, &[]).unwrap();
    match cover_balance(&setting, &chain.rules.global_balance(), &mut guide, &meter()) {
        Ok(covering) => Some(covering),
        Err(Unfinished::Open(_)) => None,
        Err(Unfinished::Failed(error)) => panic!("{error}"),
    }
}

#[test]
fn a_guide_that_stops_early_leaves_no_proof() {
    // This measure balances, but takes several cells, so the impatient guide leaves some waiting.
    let measure = "if(n == 1234, 1, 1)";
    assert!(covering(measure, "", &[], advising(|_| Advice::GiveUp)).is_some());
    let impatient = Scripted { advice: |_: &Cell| Advice::GiveUp, may_go_on: false };
    assert!(covering(measure, "", &[], impatient).is_none());
}

#[test]
fn a_cell_that_is_left_open_leaves_no_proof() {
    let measure = "if(n == 1234, 2, 1)";
    assert!(covering(measure, "", &[], advising(|_| Advice::LeaveOpen)).is_none());
    assert!(covering(measure, "", &[], advising(|_| Advice::GiveUp)).is_none());
}

#[test]
fn the_advice_to_evaluate_closes_only_a_single_point_that_balances() {
    let evaluating = || advising(|_| Advice::Evaluate);
    // Each of these cells is one state, at which the flows differ.
    assert!(covering("if(n == 1234, 2, 1)", "", &[], evaluating()).is_none());
    // The cell that stays open has many states, and balances at its first ones.
    assert!(covering("if(n*n == 1522756, 2, 1)", "", &[], evaluating()).is_none());
    // Each cell is one state, which balances only at the file's own value, a = 1.
    let two_states = "where = 'n <= 1'";
    assert!(covering("if(n == 0, a, 1)", two_states, &[], evaluating()).is_some());
    assert!(covering("if(n == 0, a, 1)", two_states, &["a"], evaluating()).is_none());
}

#[test]
fn a_cell_that_is_split_on_advice_loses_no_point() {
    let is_covered = |square: usize| {
        let mut splits = 0;
        let guide = advising(|cell| {
            if cell.points.position[0].as_constant().is_some() {
                return Advice::Evaluate;
            }
            splits += 1;
            Advice::Split(Affine::variable(0).shifted(-(splits % 13)))
        });
        let measure = format!("if(n*n == {square}, 2, 1)");
        covering(&measure, "where = 'n <= 12'", &[], guide).is_some()
    };
    assert!(is_covered(2), "no state has this square");
    for n in 0..=12 {
        assert!(!is_covered(n * n), "the measure is wrong at {n}");
    }
}

/// Where 2n = 3m, the cell has n = 3t and m = 2t, with t in the place of one of them. Reading that t
/// as n or as m would turn a = n into a = 3n or a = 2n, and the measure would be 1 at both.
#[test]
fn an_equation_in_a_changed_variable_is_not_solved() {
    let is_covered = |excess: &str| {
        let measure = format!("if(2*n == 3*m and a == n, 1 + {excess}, 1)");
        covering(&measure, "", &["m", "a"], advising(|_| Advice::GiveUp)).is_some()
    };
    assert!(is_covered("0"));
    assert!(!is_covered("(a - 3*n) * (a - 2*n)"));
}

#[test]
fn a_proof_needs_the_covering_of_each_of_its_balances() {
    let covered = || covering("1", "", &[], advising(|_| Advice::GiveUp)).unwrap();
    let global = Balance { out: vec![0, 1], into: vec![0, 1] };
    let other = Balance { out: vec![0], into: vec![0] };
    assert!(BalanceProof::of(std::slice::from_ref(&global), &[covered()]).is_some());
    assert!(BalanceProof::of(std::slice::from_ref(&other), &[covered()]).is_none());
    assert!(BalanceProof::of(&[global, other], &[covered()]).is_none());
    assert!(BalanceProof::of(&[], &[]).is_none());
}
