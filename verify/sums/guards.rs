//! Statements that are true at the file's values, and that the summation would prove without one of its
//! guards. Each is refuted or undecided, and not by the audit.

use super::{assert_fails, edited, queue, verdict_on, verdict_on_claim};
use crate::support::*;
use prodform::Verdict;

const MEANS: &str = "means = { N = 'n', idle = 'if(n == 0, 1, 0)' }";

fn mm1() -> String {
    queue("a", "m", MEANS, "c = 3")
}

/// A chain that never moves, so that any measure is stationary. From its start it is finite, so a claim
/// is about the measure's law only if it names the normalising constant.
fn still(state: &str, measure: &str, keys: &str, parameters: &str) -> String {
    format!(
        "kind = 'chain'\nstate = [{state}]\nmeasure = '{measure}'\n{keys}\n\
         parameters = {{ {parameters} }}\ntransitions.stay = {{ change = {{}}, rate = 1 }}\n"
    )
}

fn is_proved_for_all(parameter: &str, check: &prodform::Check) -> bool {
    check.verdict == Verdict::Holds && check.covers.free().contains(&parameter)
}

fn stability_of(measure: &str, condition: &str, parameters: &str) -> prodform::Check {
    verdict_on("stability", &still("'n'", measure, &format!("stable = '{condition}'"), parameters))
}

#[test]
fn a_base_of_zero_is_a_case_of_its_own() {
    assert_fails(&verdict_on_claim(&mm1(), "(a / m)^c > 0"));
    assert_holds(&verdict_on_claim(&mm1(), "(a / m)^c >= 0"));
    let poisson = still("'n'", "p^n / factorial(n)", "", "p = 1");
    assert_eq!(verdict_on_claim(&poisson, "normalising_constant == exp(p)").cases, 2);
}

#[test]
fn a_ratio_of_one_is_a_case_of_its_own() {
    let model = queue("a", "m", &format!("where = 'n <= K'\n{MEANS}"), "K = 2");
    let claim = |at_one| {
        let sum = format!("if(a == m, {at_one}, (1 - (a / m)^(K + 1)) / (1 - a / m))");
        verdict_on_claim(&model, &format!("normalising_constant == {sum}"))
    };
    assert_holds(&claim("K + 1"));
    assert_fails(&claim("3"));
}

#[test]
fn a_tie_in_a_convolution_is_a_case_of_its_own() {
    let convolution = "sum(k, 0, n, p^k * q^(n - k))";
    let model = still("'n'", convolution, "assume = ['p >= 0', 'q >= 0']", "p = 0.5, q = 0.25");
    let claim =
        |at_tie| format!("normalising_constant == if(p == q, {at_tie}, 1) / ((1 - p) * (1 - q))");
    assert_holds(&verdict_on_claim(&model, &claim(1)));
    assert_fails(&verdict_on_claim(&model, &claim(2)));
}

#[test]
fn an_empty_range_is_not_summed_backwards() {
    assert_fails(&verdict_on_claim(&mm1(), "sum(k, 3, c, 1) == c - 2"));
    assert_holds(&verdict_on_claim(&mm1(), "sum(k, 3, c, 1) == max(c - 2, 0)"));
}

#[test]
fn a_cut_with_a_slope_of_two_is_not_taken_for_one() {
    let model = queue("a", "m", "means.low = 'if(2 * n <= c, 1, 0)'", "c = 0");
    assert_fails(&verdict_on_claim(&model, "low == 1 - (a / m)^(c + 1)"));
}

#[test]
fn a_product_through_zero_is_zero() {
    let model = queue("a", "m", MEANS, "c = 3, K = 2");
    assert_fails(&verdict_on_claim(&model, "prod(k, 1, K, (k - c)^2) > 0"));
    assert_holds(&verdict_on_claim(&model, "prod(k, 0, c + K, k - c) == 0"));
    // With a real offset, no factor need be 0.
    let real = queue("a", "m", MEANS, "K = 2");
    assert_ne!(
        verdict_on_claim(&real, "prod(k, 0, K + 1, k - min(a, 1)) == 0").verdict,
        Verdict::Holds
    );
}

#[test]
fn a_product_of_negative_factors_keeps_its_sign() {
    let model = queue("a", "m", MEANS, "K = 2");
    assert_fails(&verdict_on_claim(&model, "prod(k, 1, K, -k) == factorial(K)"));
    assert_holds(&verdict_on_claim(&model, "prod(k, 1, K, -k)^2 == factorial(K)^2"));
}

#[test]
fn a_line_that_changes_sign_has_none() {
    let model = queue("a", "m", "means.past = 'if(a * n > m / 4, 1, 0)'", "");
    assert_ne!(verdict_on_claim(&model, "past == a / m").verdict, Verdict::Holds);
}

#[test]
fn powers_are_equal_where_their_exponent_is_zero() {
    let model = format!("assume = 'a > 0'\n{}", mm1());
    assert_fails(&verdict_on_claim(&model, "(a / m)^c < 1"));
    assert_holds(&verdict_on_claim(&model, "(a / m)^c <= 1"));
}

#[test]
fn a_negative_base_has_no_real_powers_but_its_whole_ones_count() {
    let model = queue("a", "m", MEANS, "s = 2, t = 2.5");
    assert_ne!(verdict_on_claim(&model, "(s + 0 * N)^t >= 0").verdict, Verdict::Holds);
}

#[test]
fn exponentials_are_related_only_by_a_true_identity() {
    assert_fails(&verdict_on_claim(&mm1(), "exp(a) * exp(m) == exp(3 * a)"));
    assert_holds(&verdict_on_claim(&mm1(), "exp(a) * exp(m / 2)^2 == exp(m + a)"));
    // The multiple is too large for the first candidate, so each sum and difference is tried.
    assert_fails(&verdict_on_claim(&mm1(), "exp(a - 1) == exp(1000 * (a - 1))"));
    assert_fails(&verdict_on_claim(&mm1(), "exp(a - 1) >= 1 + 2 * (a - 1)"));
    assert_fails(&verdict_on_claim(&queue("a", "m", "", "s = 1"), "exp(s) > 1 + s"));
}

#[test]
fn the_ratio_test_is_about_the_size_of_the_ratio() {
    let model = queue("a", "m", "means.G = 'z^n'\nassume = ['z < 0', 'a > 0']", "z = -0.5");
    assert_undecided(&verdict_on_claim(&model, "G == (m - a) / (m - a * z)"), "infinite");
}

#[test]
fn a_ratio_that_grows_diverges_however_small_its_scale() {
    assert_fails(&stability_of("factorial(n) * (p * p)^n", "p * p < 1", "p = 0"));
    assert_holds(&stability_of("factorial(n) * (p * p)^n", "p == 0", "p = 0"));
}

#[test]
fn a_term_that_is_zero_does_not_diverge() {
    assert_holds(&stability_of("1 / 2^n + (p - 1)^2 * 2^n", "p == 1", "p = 3"));
    assert_fails(&stability_of("1 / 2^n + (p - 1)^2 * 2^n", "p != p", "p = 3"));
    // The leading coefficient of the polynomial is 0 at p = 0.
    let measure = "(p * p * n + 1) / ((n + 1) * (n + 2))";
    assert_holds(&stability_of(measure, "p == 0", "p = 3"));
    assert_fails(&stability_of(measure, "p != p", "p = 3"));
}

#[test]
fn terms_that_diverge_alike_may_cancel() {
    let check =
        stability_of("1 / (n + 1) - factorial(n + 1) / factorial(n + 2)", "p != p", "p = 3");
    assert_undecided(&check, "that diverge cancel");
}

#[test]
fn the_faster_of_two_terms_gives_the_ratio() {
    let check = stability_of("1 / 2^n - 2^n + 3^n", "p == p", "p = 3");
    assert_eq!(check.witness.unwrap().left, "3");
}

#[test]
fn a_mean_whose_inner_sum_cancels_need_not_exist() {
    // The mean of |2y − 1| · 4ˣ is infinite.
    let model =
        still("'x', 'y'", "p / 2^x", "where = 'y <= 1'\nmeans.M = '(2 * y - 1) * 4^x'", "p = 1");
    let with_constant = "M + 0 * normalising_constant == 0";
    assert_undecided(&verdict_on_claim(&model, with_constant), "may not exist");
}

#[test]
fn a_claim_is_not_proved_where_its_mean_is_infinite() {
    let model = queue("a", "m", "means.G = '(3 / 2)^n'", "");
    assert_undecided(&verdict_on_claim(&model, "G == (m - a) / (m - 1.5 * a)"), "infinite");
}

#[test]
fn a_strict_derivative_is_not_excused_where_it_is_zero() {
    assert_fails(&verdict_on_claim(&mm1(), "derivative((m - 617)^3 + 0 * N, m) > 0"));
}

#[test]
fn a_derivative_is_not_taken_along_an_equation() {
    // With a = 0 put in, the derivative by a would be 0.
    let check = verdict_on_claim(&mm1(), "derivative(N, a) == m / (m - a)^2");
    assert_holds(&check);
    assert_says(&check.scope, &["a != 0"]);
}

#[test]
fn only_the_first_part_of_an_atom_may_be_differentiated() {
    let model = format!("assume = 'a > 0'\n{}", mm1());
    assert_undecided(&verdict_on_claim(&model, "derivative(2^a, a) == 0"), "no closed form");
}

#[test]
fn a_measure_that_vanishes_does_not_let_the_boundary_in() {
    let hidden = "measure = \"if(n == 0, 1 - rho, (1 - rho) * rho^n)\"";
    let text = edited("mm1", "measure = \"(1 - rho) * rho^n\"", hidden);
    assert_holds(&verdict_on("stability", &text));
    let check = verdict_on("stability", &text.replace("lambda < mu", "lambda <= mu"));
    assert_undecided(&check, "on a boundary");
}

#[test]
fn a_rate_gives_facts_only_in_states_that_exist() {
    // With no room there is no arrival, so a may be negative.
    let model = queue("a", "m", "where = 'n <= K'", "K = 2");
    assert_fails(&verdict_on_claim(&model, "a * normalising_constant^2 >= 0"));
    // This rate is negative just past the last state in which it is used.
    let model = queue("(K - n) * a - 1/2", "m", "where = 'n <= K'\nassume = 'K >= 1'", "K = 2");
    assert_holds(&verdict_on_claim(&model, "a >= 1/2 + 0 * normalising_constant"));
    let model =
        still("'n'", "1", "where = 'n <= K'", "K = 2").replace("rate = 1", "rate = 'K - n'");
    assert_fails(&verdict_on_claim(&model, "K >= 1 + 0 * normalising_constant"));
    // The leading coefficient of a divisor may be 0.
    let model = still("'n'", "1 / 2^n", "", "s = 1")
        .replace("rate = 1", "rate = '1 / (s * s * n * n + 1)'");
    assert_fails(&verdict_on_claim(&model, "s * s > 0 * normalising_constant"));
    // A rate may fall along a finite span.
    let model = queue("a - n * s", "m", "where = 'n <= K'\nassume = 'K >= 9'", "K = 9, s = 0");
    assert_ne!(verdict_on_claim(&model, "s <= 0 * normalising_constant").verdict, Verdict::Holds);
}

#[test]
fn a_proof_needs_values_that_it_is_about() {
    let unstable = format!("assume = 'a > m'\n{}", mm1());
    assert_undecided(&verdict_on_claim(&unstable, "N == 617"), "no values were found");
}

#[test]
fn a_proof_that_gives_up_with_cases_waiting_is_no_proof() {
    // Each of the 2¹⁰ choices of signs is a case, which is too many.
    let names: Vec<String> = (0..10).map(|place| format!("s{place}")).collect();
    let parameters: Vec<String> = names.iter().map(|name| format!("{name} = 1")).collect();
    let count: Vec<String> = names.iter().map(|name| format!("if({name} == 617, 1, 0)")).collect();
    let model = still("'n'", "1", "where = 'n <= 0'", &parameters.join(", "));
    let claim = format!("normalising_constant + {} != 0", count.join(" + "));
    assert_undecided(&verdict_on_claim(&model, &claim), "more than 2,000 cases");
}

#[test]
fn closed_forms_prove_no_balance_that_fails_somewhere() {
    // No witness has a rational α with α² = 2.
    for condition in ["rho == r", "alpha * alpha == 2"] {
        let rate = format!("rate = \"alpha * if({condition}, 2, 1)\"");
        let check = verdict_on("global-balance", &edited("setup", "rate = \"alpha\"", &rate));
        assert_ne!(check.verdict, Verdict::Holds);
    }
}

#[test]
fn a_divisor_that_is_zero_in_some_state_is_not_cancelled() {
    let model = queue("a", "m", "means.one = '(n - 617) / (n - 617)'", "");
    assert_undecided(&verdict_on_claim(&model, "one == 1"), "no values were found");
    let model =
        still("'n'", "p / 2^n", "means.one = 'factorial(n - 1) / factorial(n - 1)'", "p = 1");
    let check = verdict_on_claim(&model, "one + 0 * normalising_constant == 1");
    assert_undecided(&check, "no values were found");
}

#[test]
fn a_power_that_does_not_telescope_is_left_in_the_remainder() {
    // The sum telescopes by a factor 1 / (s − 1), except at s = 1, where it is a harmonic number.
    let term = "prod(j, 1, k, j / (j + s))";
    let model = still("'n'", "1 / 2^n", "assume = ['s > 0', 'K >= 9']", "s = 3, K = 9");
    let claim = format!("normalising_constant * sum(k, 0, K, {term}) == sum(k, 0, K, 2 * {term})");
    let check = verdict_on_claim(&model, &claim);
    assert_eq!((check.verdict, check.cases), (Verdict::Holds, 2));
}

#[test]
fn a_factor_that_is_zero_past_the_last_term_is_not_divided_by() {
    // The ratio is (j − K) / (j − K − 2), and the factors between those reach 0 past the last term.
    let model = queue("a", "m", "", "K = 5");
    let sum = "sum(k, 0, K, factorial(K - k + 2) / factorial(K - k))";
    let claim = |first| format!("{sum} == if(K == 0, {first}, (K + 1) * (K + 2) * (K + 3) / 3)");
    assert_holds(&verdict_on_claim(&model, &claim(2)));
    assert_fails(&verdict_on_claim(&model, &claim(3)));
}

#[test]
fn a_falling_factorial_is_not_taken_for_a_part_of_exp() {
    let claim = "sum(k, 0, K, factorial(K - k)) == sum(k, 0, K, factorial(k))";
    assert!(is_proved_for_all("K", &verdict_on_claim(&queue("a", "m", "", "K = 2"), claim)));
}

#[test]
fn a_logarithmic_series_is_not_taken_for_a_binomial_one() {
    let model = still("'n'", "p^n / (n + 1)", "assume = 'p > 0'\nmeans.N = 'n + 1'", "p = 0.5");
    assert_holds(&verdict_on_claim(&model, "N * normalising_constant == 1 / (1 - p)"));
}

#[test]
fn an_inner_sum_that_depends_on_the_state_is_no_symbol() {
    let model = still("'n'", "sum(k, 0, n, p^k / factorial(k)) / 2^n", "means.N = 'n'", "p = 0");
    assert_ne!(
        verdict_on_claim(&model, "N + 0 * normalising_constant == 1").verdict,
        Verdict::Holds
    );
}

#[test]
fn an_equation_is_not_solved_by_a_slope_that_is_zero() {
    let model = queue("a", "m", "", "s = 1, t = 1, u = 1, v = 1");
    let claim = "if(s * t == u * v and t == 0 and v == 617, 1, 0) == 0";
    assert_fails(&verdict_on_claim(&model, claim));
}

#[test]
fn a_power_of_a_negative_base_has_no_one_sign() {
    let model = queue("a", "m", "means.even = 'if(z^n > 0, 1, 0)'\nassume = 'z != 0'", "z = 2.5");
    assert!(!is_proved_for_all("z", &verdict_on_claim(&model, "even == 1")));
    let model = queue("a", "m", "means.ahead = 'if(3^n >= 2 * 2^n, 1, 0)'", "");
    for claim in ["ahead == 1", "ahead == 0"] {
        assert_ne!(verdict_on_claim(&model, claim).verdict, Verdict::Holds);
    }
}

#[test]
fn sums_that_end_at_different_terms_are_different_symbols() {
    let model = queue("a", "m", "", "K = 2, L = 2");
    let squares = |last| format!("sum(k, 0, {last}, 1 / factorial(k)^2)");
    assert_fails(&verdict_on_claim(&model, &format!("{} == {}", squares("K"), squares("L"))));
    // The second sum may be too short to be written in terms of the first.
    let claim = format!("0 * sum(k, 2, K + 2, 1 / factorial(k)^2) + {} >= 2", squares("L"));
    assert_fails(&verdict_on_claim(&model, &claim));
    let from_one = "1 + sum(k, 1, K, 1 / factorial(k)^2)";
    assert_holds(&verdict_on_claim(&model, &format!("{} == {from_one}", squares("K"))));
}

#[test]
fn a_sum_whose_terms_alternate_may_be_small() {
    let model = queue("a", "m", "", "K = 0");
    assert_fails(&verdict_on_claim(&model, "sum(k, 0, K, (-3)^k / factorial(k)) >= 1"));
}

#[test]
fn a_witness_must_be_valid() {
    // Where s > 0, a rate is negative in one remote state, which no fact of the proof looks at.
    let model = queue("a", "m", "", "s = 0")
        + "transitions.odd = { change = {}, rate = '-s * if(n * n == 49, 1, 0)' }";
    assert_ne!(verdict_on_claim(&model, "s <= 0").verdict, Verdict::Refuted);
}

#[test]
fn a_measure_of_zero_gives_no_means_and_no_balance() {
    let model = still("'n'", "p^(n + 1)", "means.N = 'n'\nassume = 'p >= 0'", "p = 0.5");
    let claim = "N + 0 * normalising_constant == p / (1 - p)";
    assert_says(&verdict_on_claim(&model, claim).scope, &["is not 0 in every state"]);
    let nothing = ladder("sum(k, 0, n, 2^(n - k)) + 1 - 2^(n + 1)", "a", "m", "", "");
    assert!(try_to_prove(&nothing).is_err() || global(&nothing).verdict != Verdict::Holds);
}

#[test]
fn a_balance_at_one_size_supports_no_claim_for_all() {
    // The measure is stationary at c = 3. At a larger c it is not, but no witness is rational.
    let rate = "rate = \"alpha * if(n < c and c > 3 and alpha * alpha == 2, 2, 1)\"";
    let text = edited("setup", "rate = \"alpha\"", rate).replace("alpha = 1,", "alpha = 1, c = 3,");
    assert_ne!(verdict_on("true_delay", &text).verdict, Verdict::Holds);
}

#[test]
fn a_derivative_in_an_assumption_leaves_out_no_values_unsaid() {
    let claim = "claims.c = { claim = 'a > 0', assume = 'derivative(N, a) > 0' }";
    assert_says(&verdict_on("c", &format!("{claim}\n{}", mm1())).scope, &["a != 0"]);
}
