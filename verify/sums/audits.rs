//! The audit of a summation, on proofs that are wrong. A proof about one chain is audited on another,
//! which differs from it as a fault in the prover would make it differ.

use super::{file, queue};
use crate::support::*;
use prodform::__internal::input::Source;
use prodform::__internal::prove::prove_and_audit;

/// The proof of a statement passes its own audit, and fails for this reason where `from` is `to`.
#[track_caller]
pub fn assert_caught(model: &str, name: &str, [from, to]: [&str; 2], reason: &str) {
    assert!(model.contains(from));
    let [source, other] = [model, &model.replace(from, to)]
        .map(|text| Source::parse(text).unwrap().problem().unwrap());
    assert_holds(&prove_and_audit(&source, &source, Some(name), &meter()).unwrap()[0]);
    let check = &prove_and_audit(&source, &other, Some(name), &meter()).unwrap()[0];
    assert_undecided(check, reason);
    assert_says(&check.scope, &[FAILED_AUDIT]);
}

fn model() -> String {
    queue("a", "m + 0", "means.N = 'n + 0'\nstable = 'a < m'\nclaims.c = 'N >= 0'", "")
}

#[test]
fn a_closed_form_that_is_wrong_at_a_zero_fails_the_audit() {
    assert_caught(&model(), "c", ["n + 0", "n + if(a == 0, 1, 0)"], "has the wrong value");
}

#[test]
fn a_wrong_test_of_convergence_fails_the_audit() {
    assert_caught(&model(), "stability", ["m + 0", "if(a == m, 2, 1) * m"], "the statement fails");
}

#[test]
fn valid_values_that_were_left_out_fail_the_audit() {
    let model = model().replace("m + 0", "m + 0 / a");
    assert_caught(&model, "c", ["0 / a", "0"], "valid values were left out");
}

#[test]
fn valid_values_in_no_case_fail_the_audit() {
    let model = model() + "transitions.idle = { change = {}, rate = 'm - 2' }";
    assert_caught(&model, "c", ["'m - 2'", "'1'"], "no case holds the values");
}

#[test]
fn a_balance_by_closed_forms_is_audited_by_plain_flows() {
    let slip = ["rate = \"alpha\"", "rate = \"2 * alpha\""];
    assert_caught(&file("setup"), "global-balance", slip, "the plain flows differ");
}

#[test]
fn a_witness_is_held_against_the_plain_sums() {
    let model = model().replace("N >= 0", "N == 617");
    let [source, other] = [&model, &model.replace("n + 0", "2 * n")]
        .map(|text| Source::parse(text).unwrap().problem().unwrap());
    let check = &prove_and_audit(&source, &other, Some("c"), &meter()).unwrap()[0];
    assert_undecided(check, "the plain sum of a mean settles at another value");
}
