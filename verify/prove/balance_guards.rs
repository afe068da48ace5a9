//! Each of these chains gets a wrong verdict, or a proof with a gap in its argument, if one guard of
//! the prover of balance is removed. Their faults lie where neither a search nor an audit looks.

use crate::support::*;
use prodform::{Check, Verdict};

fn global(model: &str) -> Check {
    proved(model).remove(0)
}

#[test]
fn one_point_does_not_clear_a_cell_of_several_states() {
    // The measure is wrong at n = 1234 alone.
    let model = ladder("if(n*n == 1522756, 2, 1)", "1", "1", "", "");
    assert_undecided(&checked(&model, 0)[0], "not linear");
}

#[test]
fn one_sample_of_a_function_does_not_clear_a_state() {
    let model =
        ladder("if(f(n) == 1000, 2, 1)", "1", "1", "where = 'n <= 1'\nfunctions = ['f']", "");
    assert_undecided(&checked(&model, 0)[0], "not linear");
}

#[test]
fn a_base_that_may_be_zero_at_a_whole_point_is_refused() {
    let power_of =
        |base: &str| global(&ladder(&format!("({base})^n"), base, "1", "", "c = 3, d = '0^c'"));
    // The first is 0 at c = 2, and the second at c = 0. The third is not 0 as a function of m.
    assert_undecided(&power_of("c*c - 3*c + 2"), "may be zero");
    assert_undecided(&power_of("sum(k, 1, c, k)"), "may be zero");
    assert_holds(&power_of("a*c*c + m"));
}

#[test]
fn the_sign_of_a_power_whose_base_may_be_zero_is_not_read() {
    assert_undecided(
        &global(&ladder("if(h^n >= 0, 1, 1)", "1", "1", "", "h = 0.5")),
        "depends on a power",
    );
    assert_holds(&global(&ladder("if((1 + h^2)^n > 0, 1, n)", "1", "1", "", "h = 0.5")));
}

#[test]
fn a_rate_that_is_negative_in_a_part_of_a_cell_does_not_excuse_the_rest() {
    let model = ladder("(p/(1 - p))^n * if(n >= 2*617, 2, 1)", "p", "1 - p", "", "p = 0.25");
    assert_refuted(&global(&model));
}

#[test]
fn ranges_that_differ_in_one_place_are_different_unknowns() {
    // The rates differ only from n = 1234 on, where the sums are too long to be written out.
    let pairs = [
        ["sum(k, 1, n, k + a)", "sum(k, 1, n, k + m)"],
        ["sum(k, 1, n, k + 2)", "sum(k, 1, n, k * 2)"],
        ["sum(k, 1, n, k + 2)", "sum(k, 1, n, k + 3)"],
        ["sum(k, 1, n, 1 + 0*k)", "prod(k, 1, n, 1 + 0*k)"],
        ["sum(k, 1, n, min(k, 2))", "sum(k, 1, n, max(k, 2))"],
        ["sum(k, 1, n, if(k < 2, 1, 2))", "sum(k, 1, n, if(k <= 2, 1, 2))"],
        ["sum(i, 1, 1, sum(k, 1, n, i))", "sum(i, 2, 2, sum(k, 1, n, i))"],
        ["sum(k, 1, n, sum(j, 1, 2, k))", "sum(k, 1, n, sum(j, 1, 2, j))"],
    ];
    for [first, second] in pairs {
        let up = |other: &str| format!("if(n < 2*617, 1, {first} / {other})");
        assert_refuted(&global(&ladder("1", &up(second), "1", "", "")));
        assert_holds(&global(&ladder("1", &up(first), "1", "", "")));
    }
}

#[test]
fn a_term_that_is_negative_or_undefined_far_away_makes_the_chain_invalid() {
    for (measure, cause) in [
        ("prod(k, 1, n, if(k == 2*617, -1, 1))", "negative"),
        ("1 + sum(k, 1, n, if(k == 2*617, -2, 0))", "negative"),
        ("prod(k, 1, n, if(k == 2*617, 1/0, 1))", "division by zero"),
        ("1 / prod(k, 1, n, if(k == 2*617, 0, 1))", "division by zero"),
    ] {
        let error = try_to_prove(&ladder(measure, "0", "0", "", "")).unwrap_err();
        assert_says(&error.to_string(), &["n = 123", cause]);
    }
}

#[test]
fn a_product_of_negative_terms_may_be_positive() {
    let model = ladder("if(n < 2*617, 1, -prod(k, 1, n, -1))", "0", "0", "", "");
    assert_says(&try_to_prove(&model).unwrap_err().to_string(), &["negative"]);
}

#[test]
fn signs_that_are_not_proved_are_in_the_verdict() {
    // The first is −1 at n = 1234 alone. The second has a range in a range.
    for measure in ["if(n*n == 1522756, -1, 1)", "prod(k, 1, n, 1 + sum(j, 1, k, j))"] {
        let check = global(&ladder(measure, "0", "0", "", ""));
        assert_eq!(check.covers.not_examined(), ["normalisation", "validity"], "{check:#?}");
    }
}

#[test]
fn flows_that_cancel_are_no_proof_until_a_weight_is_found() {
    // No square is 2 more than a multiple of 4, but the cells cannot tell.
    let model = ladder("if(n*n == 1522758, 1, 0)", "0", "0", "", "");
    assert_undecided(&global(&model), "no state of positive measure was found");
    let assumed = ladder("if(n*n == 1522758 or m < 3, 1, 0)", "0", "0", "assume = 'm >= 3'", "");
    assert_undecided(&global(&assumed), "no state of positive measure was found");
}

#[test]
fn a_witness_is_not_at_values_where_a_state_nearby_is_invalid() {
    // Only at c = 0 do the flows differ, and there the measure is −1 at n = 3.
    let measure = "if(c == 0 and n*n == 9 and n*n*n == 27 + c, -1, 1)";
    let model = ladder(measure, "if(c == 0 and n == 0, 2, 1)", "1", "", "c = 1, d = '0^c'");
    assert_ne!(global(&model).verdict, Verdict::Refuted);
}
