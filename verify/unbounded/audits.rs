//! The audits of what the drift gives, on proofs that are wrong. A proof about one chain is audited on
//! another, which differs from it as a fault in the prover would make it differ.

use super::queue;
use crate::sums::audits::assert_caught;
use crate::support::*;
use prodform::__internal::model::System;
use prodform::__internal::number::{Rational, Real};
use prodform::__internal::solve::answer::Label;
use prodform::__internal::solve::drift::Cells;
use prodform::__internal::solve::unbounded::audit;

fn model() -> String {
    let keys = "parameters = { a = 1, m = 2 }\nassume = 'm > 0'\nmeans.N = 'n + 0'\n\
                stable = 'a < m'\nclaims.c = 'N >= 0'";
    queue("a", "m + 0", keys)
}

#[test]
fn a_mean_that_is_wrong_at_a_zero_fails_the_audit() {
    assert_caught(&model(), "c", ["n + 0", "n + if(a == 0, 1, 0)"], "its formulas differ");
}

#[test]
fn a_drift_that_is_wrong_at_a_tie_fails_the_audit() {
    assert_caught(
        &model(),
        "stability",
        ["m + 0", "if(a == m, 2, 1) * m"],
        "the chain is stable at",
    );
}

#[test]
fn valid_values_in_no_region_fail_the_audit() {
    let model = model() + "transitions.idle = { change = {}, rate = 'm - 2' }";
    assert_caught(&model, "stability", ["'m - 2'", "'1'"], "the chain is");
}

#[test]
fn cells_that_are_not_the_chains_fail_the_audit() {
    let [own, other] = ["2", "if(n > 1000, 3, 2)"].map(|down| {
        let System::Chain(chain) = system::<Rational>(&queue("1", down, "")) else {
            unreachable!()
        };
        chain.with_unbounded(&[0])
    });
    let mut cells = Cells::new(&own, 10, &meter()).unwrap();
    audit::cells(&cells, &meter()).unwrap();
    cells.chain = &other;
    assert_says(&audit::cells(&cells, &meter()).unwrap_err().to_string(), &[FAILED_AUDIT]);
}

#[test]
fn an_exact_mean_outside_its_enclosure_fails_the_audit() {
    let label = Label::of_the_system("N");
    let enclosure = Real::Exact(q("1/3")).rounded(64);
    audit::exact_mean(&label, &q("1/3"), Some(&enclosure)).unwrap();
    assert!(audit::exact_mean(&label, &q("1/3 + 1e-15"), Some(&enclosure)).is_err());
}
