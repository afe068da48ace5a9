//! Models on which a prover is easily led to a wrong verdict, and true claims that it easily gives up on.

use crate::support::*;
use prodform::Check;
use prodform::Verdict::{Holds, Refuted};

fn case(name: &str) -> String {
    fault(&format!("verdicts/{name}"))
}

/// The value that a witness gives a parameter.
fn given(check: &Check, name: &str) -> prodform::Rational {
    assert_eq!(check.verdict, Refuted, "{check:#?}");
    let parameters = &check.witness.as_ref().unwrap().parameters;
    q(&parameters.iter().find(|(own, _)| own == name).unwrap().1)
}

#[test]
fn a_sample_that_is_undefined_chooses_no_branch() {
    let checks = proved(&case("derivative-bad-sample"));
    assert_eq!(verdicts(&checks), [Holds, Holds, Refuted]);
    assert_eq!(checks[2].witness.as_ref().unwrap().left, "-1");
}

#[test]
fn a_derivative_in_a_sum_is_taken_at_each_index() {
    let model = case("derivative-in-sum");
    let nested = "nested = 'sum(k, 1, 2, sum(j, 3, 4, derivative((10*k + j) * x, x))) ~= 74.0'";
    for model in [model.clone(), model.replace(", k = 5", "")] {
        let checks = proved(&format!("{model}{nested}"));
        assert_eq!(verdicts(&checks), [Holds, Refuted, Holds]);
        assert_eq!(checks[1].witness.as_ref().unwrap().left, "3");
    }
}

#[test]
fn an_index_that_hides_a_name_is_told_from_it() {
    let check = &proved(&case("shadowed-index"))[0];
    assert_ne!(given(check, "a"), given(check, "b"));
    // The name of an index does not matter.
    let renamed = case("shadowed-index")
        .replace("sum(b, 2, 2, prod(k, 1, c, a + 2*b))", "sum(i, 2, 2, prod(j, 1, c, i + 2*b))");
    assert_holds(&proved(&renamed)[0]);
}

#[test]
fn a_sum_that_may_be_empty_is_not_taken_to_be_positive() {
    assert_ne!(proved(&case("empty-sum"))[0].verdict, Refuted);
    let error = try_to_prove(&case("empty-sum").replace("c = 1", "c = 0")).unwrap_err();
    assert_says(&error.to_string(), &["n = 0", "division by zero"]);
}

#[test]
fn a_proof_for_every_population_names_the_classes_with_no_jobs() {
    let model = case("every-population-zero-class");
    let check = named(&checked(&model, 2), "every-state").clone();
    assert_holds(&check);
    assert!(check.covers.assumptions().contains(&"while `v` has no jobs"));
    assert_says(&check.scope, &["for every population", "while `v` has no jobs"]);
    assert_refuted(named(&checked(&model.replace("N = 0", "N = 1"), 2), "every-state"));

    let cluster = "kind = 'cluster'\nservers.s = 1\nclasses.a = { servers = ['s'], arrival = 0.5 }\nclasses.b.servers = ['s']";
    assert_says(&named(&checked(cluster, 2), "every-state").scope, &["while `b` has no jobs"]);
}

#[test]
fn a_fault_behind_a_thousand_splits_is_found() {
    let check = &proved(&case("many-splits"))[0];
    assert_refuted(check);
    assert_eq!(check.witness.as_ref().unwrap().values[0].1, 1199);
}

#[test]
fn products_that_vanish_at_different_indices_are_both_zero_in_the_end() {
    for last in ["60", "777"] {
        let error = try_to_prove(&case("negative-measure").replace("k-60", &format!("k-{last}")))
            .unwrap_err();
        assert_says(&error.to_string(), &[&format!("n = {last}"), "negative"]);
    }
}

#[test]
fn a_proof_needs_a_state_of_positive_measure_under_its_assumptions() {
    let error = try_to_prove(&case("no-state")).unwrap_err();
    assert_says(
        &error.to_string(),
        &["`assume`", "the measure is zero in every state, or no vector meets `where`"],
    );
    let no_weight = ladder("max(3 - m, 0) * (n + 1)", "1", "1", "assume = 'm >= 3'", "");
    assert_says(&try_to_prove(&no_weight).unwrap_err().to_string(), &["the measure is zero"]);
    // A constant that is 0 wherever it has a value is no better for having none at m = 0.
    let no_constant = ladder("(a - a) / m * a^n", "a", "1", "", "");
    assert_says(&try_to_prove(&no_constant).unwrap_err().to_string(), &["the measure is zero"]);
    // The file's own values need not be the ones.
    assert_holds(&proved(&ladder("max(m - 3, 0)", "1", "1", "assume = 'm >= 3'", ""))[0]);
}

#[test]
fn the_number_of_states_drops_where_a_rate_is_zero() {
    let checks = proved(&case("states-metric"));
    for check in &checks {
        assert_eq!(given(check, "a"), given(check, "b"));
    }
    assert_says(&checks[0].scope, &["and holds for a - b > 0"]);
    assert!(given(&checks[1], "b") >= q("1e9"));

    let formulas = run("solve - --symbolic", case("states-metric"));
    assert_says(
        &(formulas.out + &formulas.err),
        &["`states` is not a rational function", "a - b > 0"],
    );
}

#[test]
fn an_equation_that_differs_between_branches_ties_nothing() {
    let model = case("tie-from-one-branch");
    for assumed in ["max(a, b) == 1", "if(a >= b, a, b) == 1", "top == 1"] {
        let model = model
            .replace("max(a, b) == 1", assumed)
            .replace("b = 0.5", "b = 0.5, top = 'max(a, b)'");
        let check = &proved(&model)[0];
        assert!(given(check, "a") < 1 && given(check, "b") == 1);
    }
    // What is true on both branches is still proved.
    assert_holds(&proved(&model.replace("mean_jobs(p) >= mean_jobs(q)", "throughput(u) < 1"))[0]);
}

#[test]
fn a_state_that_is_not_reached_gives_no_fact() {
    let check = &proved(&case("unreached-state-facts"))[0];
    assert!(given(check, "N") < 3);
    // Nor does a divisor in its rate or in a mean.
    let divisor = switch("a", "1/(b - 1234)^2", "a = 1, b = 1") + "claims.c = 'b != 1234'";
    let check = &proved(&divisor)[0];
    assert!(given(check, "a") == 0 && given(check, "b") == 1234);
}

#[test]
fn ordinary_claims_are_proved() {
    let paths = files("verify/faults/ordinary", ".toml");
    assert_eq!(paths.len(), 5);
    for path in paths {
        proved(&read(&path)).iter().for_each(assert_holds);
    }
}

#[test]
fn loads_that_are_products_are_handled_in_larger_networks() {
    let stations = "kind = 'network'\nparameters = { l = 0.1, k = 0.1, s = 1, t = 1, r = 1, p = 0.5 }\n\
        stations = { a.discipline = 'ps', b.discipline = 'ps', c = { discipline = 'fcfs', servers = 3 } }\n";
    let networks = [
        (
            "u = { arrival = 'l', service = { a = 's', b = 't', c = 'r' } }",
            "mean_time(u) >= s + t + r",
        ),
        ("u = { arrival = 'l', service.c = 'r' }", "derivative(waiting(c, u), r) >= 0"),
        (
            "u = { arrival = 'l', service.a = 's' }, v = { arrival = 'k', service.a = 't' }",
            "mean_time(u) >= s",
        ),
        (
            "u = { arrival = 'l', service = { a = 's', b = 't' }, route = { a.b = 1, b.a = 'p' } }",
            "mean_time(u) >= s + t",
        ),
    ];
    for (classes, claim) in networks {
        let model = format!(
            "{stations}classes = {{ {classes} }}\nclaims.true = '{claim}'\nclaims.false = '{claim} + 1/1000000'"
        );
        let checks = proved(&model);
        assert_eq!(verdicts(&checks), [Holds, Refuted], "{checks:#?}");
    }
}
