//! Each of these chains gets a wrong verdict, or a proof with a gap in its argument, if one guard of
//! the prover of balance is removed. Their faults lie where neither a search nor an audit looks.

use crate::support::*;
use prodform::Verdict;

/// A chain that balances unless a condition holds somewhere. It may use the parameters c and d.
fn wrong_if(condition: &str, keys: &str) -> String {
    ladder("1", &format!("if({condition}, 2, 1)"), "1", keys, "c = 1, d = 1")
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
fn a_state_that_could_not_be_evaluated_is_not_cleared() {
    // Its coordinate is past a machine word.
    assert_undecided(&checked(&wrong_if("n == 10^30", ""), 0)[0], "no counterexample was found");
    // The check of validity gives this state up for its long sum, so the search meets the error.
    let rate = "if(n == 2*617, sum(k, 1, 401, sum(j, 1, 100, 1)) + 1/(n - 2*617), 1)";
    assert_undecided(&checked(&ladder("1", rate, "1", "", ""), 0)[0], "may be undefined");
}

#[test]
fn a_negative_rate_excuses_nothing_at_the_files_own_values() {
    let model = ladder("1", "if(n*n == 1522756, -1, 1)", "1", "", "");
    assert_undecided(&checked(&model, 0)[0], "could not be shown equal");
}

#[test]
fn a_base_that_may_be_zero_at_a_whole_point_is_refused() {
    let power_of =
        |base: &str| global(&ladder(&format!("({base})^n"), base, "1", "", "c = 3, d = '0^c'"));
    // The first is 0 at c = 2, and the second from c = 1 on. The third is not 0 as a function of m.
    assert_undecided(&power_of("c*c - 3*c + 2"), "may be zero");
    assert_undecided(&power_of("prod(k, 1, c, k - 1)"), "may be zero");
    assert_holds(&power_of("a*c*c + m"));
}

#[test]
fn the_sign_of_a_power_whose_base_may_be_zero_is_not_read() {
    assert_undecided(
        &global(&ladder("if(h^n >= 0, 1, 1)", "1", "1", "", "h = 0.5")),
        "depends on a power",
    );
    let beside_a_power = "if(h^n - h^n + 1/(h*h + g*g) > 0, 1, 1)";
    assert_undecided(
        &global(&ladder("1", beside_a_power, "1", "", "h = 0.5, g = 1")),
        "may divide by zero",
    );
    assert_holds(&global(&ladder("if((1 + h^2)^n > 0, 1, n)", "1", "1", "", "h = 0.5")));
}

#[test]
fn a_rate_that_is_negative_in_a_part_of_a_cell_does_not_excuse_the_rest() {
    let model = ladder("(p/(1 - p))^n * if(n >= 2*617, 2, 1)", "p", "1 - p", "", "p = 0.25");
    assert_refuted(&global(&model));
}

#[test]
fn an_even_power_of_a_negative_factor_is_positive() {
    let condition = "c >= 2*617 and (a - 1)^2 > 0 and a < 1 and (m - 1)^2 > 0 and m > 1";
    assert_refuted(&global(&wrong_if(condition, "")));
}

/// Solving 2c = 3d gives c = 3t and d = 2t, where t takes the place of one of them. What was known of
/// that one is not true of t = c − d.
#[test]
fn a_cell_forgets_what_it_knew_of_a_variable_that_is_replaced() {
    let answers = "n >= 600 and c >= 600 and 2*n == 3*c and n - c < 600";
    assert_refuted(&global(&wrong_if(&format!("n >= 600 and c >= 600 and {answers}"), "")));

    let signs =
        "n >= c and n*n > 360000 and c*c > 360000 and 2*n == 3*c and (n - c)*(n - c) < 360000";
    assert_undecided(&global(&wrong_if(signs, "")), "not linear");

    let atoms = "c > d and d > 600 and (d - 600)^d > 0 and (c - 600)^c > 0 and 2*c == 3*d \
                 and c - d != 600 and (c - d - 600)^(c - d) < 0";
    assert_refuted(&global(&wrong_if(atoms, "")));
}

#[test]
fn an_equation_is_solved_only_for_a_parameter_that_it_always_determines() {
    // Solving the first for a would lose m = 0, and the second has two roots.
    for equation in ["a*m + h == 0 and m == 0", "a*a + a == 2 and a != 2"] {
        let rate = format!("if(n >= 2*617 and {equation}, 2, 1)");
        assert_refuted(&global(&ladder("1", &rate, "1", "", "h = 1")));
    }
}

#[test]
fn ranges_that_differ_in_one_place_are_different_unknowns() {
    // The ranges end at c and not at n, so no term is split off to show that they differ.
    let pairs = [
        ["sum(k, 1, c, k + a)", "sum(k, 1, c, k + m)"],
        ["sum(k, 1, c, k + 2)", "sum(k, 1, c, k * 2)"],
        ["sum(k, 1, c, k + 2)", "sum(k, 1, c, k + 3)"],
        ["sum(k, 1, c, 1)", "prod(k, 1, c, 1)"],
        ["sum(k, 1, c, min(k, 2))", "sum(k, 1, c, max(k, 2))"],
        ["sum(k, 1, c, if(k < 2, 1, 2))", "sum(k, 1, c, if(k <= 2, 1, 2))"],
        ["sum(k, 1, c, if(k < 2, 1, 2))", "sum(k, 1, c, if(not k < 2, 1, 2))"],
        ["sum(k, 1, c, if(k < 2 or k > 3, 1, 2))", "sum(k, 1, c, if(k < 2 and k > 3, 1, 2))"],
        ["sum(i, 1, 1, sum(k, 1, c, i))", "sum(i, 2, 2, sum(k, 1, c, i))"],
        ["sum(k, 1, c, sum(j, 1, 2, k))", "sum(k, 1, c, sum(j, 1, 2, j))"],
        ["sum(k, 1, c, sum(j, 1, 2, k))", "sum(k, 1, c, prod(j, 1, 2, k))"],
    ];
    for [first, second] in pairs {
        let against = |other: &str| {
            global(&ladder("1", &format!("if(c < 2*617, 1, {first} / {other})"), "1", "", "c = 1"))
        };
        assert_refuted(&against(second));
        assert_holds(&against(first));
    }
    let by_state = ladder("if(c < 2*617, 1, sum(k, 1, c, n + 1))", "1", "1", "", "c = 1");
    assert_refuted(&global(&by_state));
}

#[test]
fn ranges_that_do_not_overlap_share_no_core() {
    // The second product is 0, unless it is too short to reach k = c + 2.
    let products = "0*prod(k, c + 3, d, k - c - 2) + prod(k, c, d - 3, k - c - 2)";
    let rate = format!("if(c >= 2*617 and d >= c + 2, 1 + {products}, 1)");
    assert_refuted(&global(&ladder("1", &rate, "1", "", "c = 1, d = 1")));
}

#[test]
fn a_witness_meets_the_assumptions() {
    // The cells take c ≥ 3 and c² ≤ 4 for independent.
    let check = global(&wrong_if("c >= 3 and c > n", "assume = 'c*c <= 4'"));
    assert_eq!(check.verdict, Verdict::Undecided);
    // The flows differ at the file's own values.
    assert_holds(&global(&ladder("1", "a", "m", "assume = 'a == m'", "")));
}

#[test]
fn a_threshold_that_is_negative_in_the_file_is_not_taken_for_a_count() {
    let check = global(&ladder("1", "if(n > c, 1, 1)", "1", "", "c = -1"));
    assert_holds(&check);
    assert!(check.covers.whole().is_empty(), "{check:#?}");
}
