//! Each of these claims gets a wrong verdict, or a proof with a gap in its argument, if one guard of
//! the prover of claims is removed. Their faults lie where neither a search nor an audit looks.

use crate::support::*;
use itertools::Itertools;
use prodform::{Check, Verdict};

/// A condition that no sampler meets.
const CORNER: &str = "z > 1e40 and z < 1e40 + 1";

/// The verdict on a claim about parameters alone.
fn on_parameters(parameters: &str, claim: &str) -> Check {
    let queue =
        "kind = 'network'\nstations.s.discipline = 'ps'\nclasses.u = { jobs = 1, service.s = 1 }";
    proved(&format!("{queue}\nparameters = {{ {parameters} }}\nclaims.c = '{claim}'")).remove(0)
}

#[test]
fn an_exponent_on_another_branch_does_not_keep_the_files_value() {
    let check = on_parameters(&format!("z = 1, b = 1, x = 'if({CORNER}, 2^b, 2)'"), "x == 2");
    assert_undecided(&check, "a count or an exponent depends on the parameters");

    // With the file's exponent this branch is invalid, and with b = 2 it is not.
    let open = format!(
        "kind = 'network'\nparameters = {{ z = 1, b = 1 }}\nstations.a.discipline = 'ps'\nclaims.c = 'mean_jobs(a) == 1'\n\
         classes.u = {{ arrival = 1, service.a = 'if({CORNER}, (2^b - 3)/4, 1/2)' }}"
    );
    assert_undecided(&proved(&open)[0], "a count or an exponent depends on the parameters");

    let derivative = switch("1", "1", "a = 1") + "claims.c = 'derivative(2^a, a) ~= 0.0'";
    assert_says(&try_to_prove(&derivative).unwrap_err().to_string(), &["a count or an exponent"]);
}

#[test]
fn a_comparison_of_functions_that_are_too_large_is_not_guessed() {
    let lost = "((z^200)^200)";
    let check = on_parameters("z = 1", &format!("if({CORNER}, if({lost} > 0, 1, 0), 0) == 0"));
    assert_undecided(&check, "too large");
    let rate = format!("if({CORNER}, {lost} - {lost}, 1)");
    assert_undecided(
        &proved(&(switch(&rate, "1", "z = 1") + "claims.c = 'states == 2'"))[0],
        "too large",
    );
}

#[test]
fn sides_that_may_be_equal_prove_no_strict_inequality() {
    // Each fails at z = √2 alone.
    for claim in
        ["if(z*z == 2, 0, 1) > 0", "min(z*z, 2) < max(z*z, 2)", "max(z*z, 2) > min(z*z, 2)"]
    {
        assert_undecided(&on_parameters("z = 1", claim), "could not be determined");
    }
}

#[test]
fn an_equation_ties_nothing_unless_it_is_linear_and_known_on_every_branch() {
    let many_branches = ('b'..='g').map(|name| format!("if({name} > 0, 0, 0)")).join(" + ");
    for (parameters, equation) in [
        ("a = 1", "a*a == 1"),
        ("a = 2, b = 1", "a == 2^b"),
        ("a = 1, z = 1", "a == if((z^200)^200 >= 1, 1, 2)"),
        (
            "a = 1, b = 1, c = 1, d = 1, e = 1, f = 1, g = 1, z = 1",
            &format!("a == if(z > 1e40, 2, 1) + {many_branches}"),
        ),
    ] {
        let model =
            switch("1", "1", parameters) + &format!("assume = '{equation}'\nclaims.c = 'a == 1'");
        let check = &proved(&model)[0];
        assert!(check.verdict != Verdict::Holds && !check.scope.contains("requires"), "{check:#?}");
    }
}

#[test]
fn a_route_whose_sum_differs_between_branches_ties_nothing() {
    let model = format!(
        "kind = 'cluster'\nparameters = {{ z = 1, p = 0.5 }}\nservers = {{ s = 1, t = 1 }}\nclaims.c = 'p == 1/2'\n\
         classes.a = {{ servers = ['s'], jobs = 2, route.b = 1 }}\n\
         classes.b = {{ servers = ['t'], route = {{ a = 'p', b = 'if({CORNER}, 1/4, 1/2)' }} }}"
    );
    assert_undecided(&proved(&model)[0], "is not the same in every region");
}

#[test]
fn a_tie_does_not_mend_a_model_that_has_no_product_form() {
    let model = "kind = 'network'\nparameters = { s = 1, t = 2 }\nstations.a.discipline = 'fcfs'\nclaims.c = 'mean_jobs == 2'\n\
        classes = { u = { jobs = 1, service.a = 's' }, v = { jobs = 1, service.a = 't' } }";
    assert_says(&try_to_prove(model).unwrap_err().to_string(), &["no product form"]);
    assert_says(&proved(&model.replace("t = 2", "t = 1"))[0].scope, &["requires t = s"]);
}

#[test]
fn only_a_branch_that_is_invalid_throughout_is_left_out() {
    let open = |service: &str, claim: &str| {
        proved(&format!(
            "kind = 'network'\nparameters.z = 1\nstations = {{ a.discipline = 'ps', d.discipline = 'delay' }}\n\
             classes.u = {{ arrival = 1, service = {{ a = '{service}', d = 1 }} }}\nclaims.c = '{claim}'"
        ))
        .remove(0)
    };
    // The branch is undefined, invalid and unstable in turn.
    for service in ["1/0", "-1", "2"] {
        assert_holds(&open(&format!("if({CORNER}, {service}, 1/2)"), "mean_jobs(a) == 1"));
    }
    let check = open("1/2", &format!("if({CORNER}, empty(d), 1) == 1"));
    assert_undecided(&check, "`empty(d)` is not a rational function of the parameters");
}

#[test]
fn a_branch_that_is_stable_only_where_a_route_vanishes_is_not_left_out() {
    let model = format!(
        "kind = 'cluster'\nparameters = {{ z = 1, p = 0.5 }}\nservers = {{ s = 2, t = 'if({CORNER}, 1/2, 2)' }}\n\
         classes.a = {{ servers = ['s'], arrival = 1, route.b = 'p' }}\n\
         classes.b = {{ servers = ['t'], route.b = '1 - p' }}\nclaims.c = 'mean_jobs(a) == 1'"
    );
    assert_undecided(&proved(&model)[0], "stable only at special values");

    // Here the stability of b also contradicts the branch, but only where p > 0.
    let model = format!(
        "kind = 'cluster'\nparameters = {{ z = 1, p = 0.5 }}\nclaims.c = 'mean_jobs(a) == 1'\n\
         servers = {{ s = 2, t = 'if({CORNER}, 1/z, 2)', u = 'if({CORNER}, 1/4, 2)' }}\n\
         classes.a = {{ servers = ['s'], arrival = 1, route = {{ b = 'p/2', c = 'p/2' }} }}\n\
         classes.b = {{ servers = ['t'], route.b = '1 - p' }}\n\
         classes.c = {{ servers = ['u'], route.c = '1 - p' }}"
    );
    assert_undecided(&proved(&model)[0], "stable only at special values");
}

#[test]
fn an_approximate_criterion_of_stability_gives_no_fact() {
    let model = "kind = 'rigid'\nservers = 2\nservice = { law = 'deterministic', mean = 1 }\n\
        demand = { 1 = 0.5, 2 = 0.5 }\narrival = 'l'\nparameters.l = 0.5\nclaims.c = 'l < 2'";
    assert_undecided(&proved(model)[0], "so no proof can use it");
}

#[test]
fn a_chain_that_is_finite_only_at_special_values_is_given_up_early() {
    let model = switch("3*a - n", "n", "a = 1").replace("where = 'n <= 1'", "");
    let model = prodform::Model::parse(&(model + "claims.c = 'busy >= 0'")).unwrap();
    // The search for a counterexample would take its whole share of a longer time.
    let mut options = prodform::Options::default();
    options.limits.seconds = 3.0;
    let check = &model.prove(&options).unwrap()[0];
    assert_undecided(check, "for general values of its parameters");
}

#[test]
fn one_branch_is_not_given_as_the_whole_model() {
    let formulas = run("solve - --symbolic", switch("max(a, 1)", "1", "a = 2"));
    assert_says(&formulas.err, &["no single formula"]);

    let model = "kind = 'cluster'\nparameters = { z = 2, p = 0.25 }\nservers.s = 1\n\
        classes.a = { servers = ['s'], arrival = 0.1, route.a = 'if(z > 1, p, 1 - p)' }";
    let checks = run("check - --symbolic --jobs 2", model);
    let words = checks.out.split_whitespace().join(" ");
    assert!(!words.contains("all values of p"), "{}", checks.out);
    assert_says(&words, &["at the file's routing probabilities and job sizes"]);
}

#[test]
fn regions_that_were_not_visited_are_not_proved() {
    let names = ('a'..='i').collect_vec();
    let total = names.iter().map(|name| format!("max({name}, 0)")).join(" + ");
    let check = on_parameters(
        &names.iter().map(|name| format!("{name} = 1")).join(", "),
        &format!("{total} == {total}"),
    );
    assert_undecided(&check, "more than 300 regions");
}

#[test]
fn faces_on_which_a_claim_is_not_proved_are_excluded_by_its_scope() {
    // Where a = 0, this fails at b = √2 alone, which no search can show.
    let model =
        switch("a", "1", "a = 1, b = 1") + "claims.c = 'if(states == 1, (b^2 - 2)^2, 1) > 0'";
    let check = &proved(&model)[0];
    assert_holds(check);
    assert_says(&check.scope, &["rates are positive (a > 0)"]);
    let weak = &proved(&model.replace("> 0", ">= 0"))[0];
    assert_eq!(
        weak.covers.assumptions(),
        ["the model is valid and stable", "every term is defined"]
    );
}

#[test]
fn a_derivative_is_not_read_off_the_function_of_a_face() {
    let check = &proved(&(switch("a", "1", "a = 1") + "claims.c = 'derivative(busy, a) >= 0'"))[0];
    assert_holds(check);
    assert_says(&check.scope, &["rates are positive (a > 0)"]);
}

#[test]
fn a_scope_with_no_point_in_it_is_no_proof() {
    let under = |assumed: &str| {
        let claim =
            format!("claims.c = {{ claim = 'derivative(b, b) == 1', assume = '{assumed}' }}");
        proved(&(switch("a", "1", "a = 0, b = 0") + &claim)).remove(0)
    };
    assert_undecided(&under("states == 1"), "no region of the parameters was found");
    assert_undecided(&under("a*a + b*b <= 0"), "found within the scope of the proof");
}

#[test]
fn a_derivative_has_no_value_at_a_kink_or_a_jump_or_with_no_valid_side() {
    let models = [
        switch("1", "1", "a = 1") + "claims.c = 'derivative(max(a, 1), a) ~= 1.0'",
        switch("a", "a", "a = 0") + "claims.c = 'derivative(busy, a) ~= 0.0'",
        // For any a but 0, the chain reaches a state with a negative rate.
        switch("a", "1", "a = 0")
            + "transitions.bad = { change.n = -1, rate = '-a' }\nclaims.c = 'derivative(busy, a) ~= 1.0'",
    ];
    for model in models {
        assert_says(
            &try_to_prove(&model).unwrap_err().to_string(),
            &["the derivative could not be computed"],
        );
    }
    let one_sided = switch("a", "1", "a = 0") + "claims.c = 'derivative(busy, a) ~= 1.0'";
    assert_holds(&proved(&one_sided)[0]);
}

#[test]
fn enclosures_that_overlap_prove_nothing_at_a_single_point() {
    let check = on_parameters("", "exp(1) * exp(-1) >= 1");
    assert_eq!(check.verdict, Verdict::Undecided);
    assert_holds(&on_parameters("", "exp(1) > 2"));
}

#[test]
fn a_point_that_an_assumption_picks_is_not_called_the_files() {
    let model = switch("a", "1", "a = 1") + "assume = 'a == 3'\nclaims.c = 'busy == 3/4'";
    assert_says(
        &proved(&model)[0].scope,
        &["proved at the only parameter values that are allowed", "a = 3"],
    );
}
