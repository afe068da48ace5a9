//! What a verdict covers, as data and in the first line.

use crate::support::*;
use prodform::States;
use serde_json::json;

/// Erlang's loss formula with 120 in place of c!.
const AT_FIVE: &str = "kind = 'chain'\nstate = ['n']\nwhere = 'n <= c'\nparameters = { a = 2, c = 5 }\nmeans.lost = 'if(n == c, 1, 0)'\n\
    transitions = { up = { change.n = 1, rate = 'a' }, down = { change.n = -1, rate = 'n' } }\n\
    claims.erlang = 'lost == a^c / 120 / sum(k, 0, c, a^k / factorial(k))'";

fn first_line(command: &str, model: &str) -> String {
    run(command, model).out.lines().next().unwrap().to_owned()
}

#[test]
fn a_claim_at_a_fixed_size_says_so_first_with_the_neighbours_that_fail() {
    assert_eq!(
        first_line("prove -", AT_FIVE),
        "The one check holds, only at c = 5. `erlang` fails at c = 4 and at c = 6."
    );
    assert_eq!(
        first_line("prove -", &AT_FIVE.replace("120", "factorial(c)")),
        "The one check holds, only at c = 5."
    );
    let json = run("prove - --json", AT_FIVE).json();
    let expected = json!({
        "states": null, "parameters": "all", "free": ["a"], "whole": [], "functions": [], "fixed": {"c": "5"},
        "assumptions": ["the model is valid and stable", "every term is defined"],
        "not_examined": [], "fails_at": [{"c": "4"}, {"c": "6"}],
    });
    assert_eq!(json["checks"][0]["covers"], expected);
    assert_says(json["checks"][0]["scope"].as_str().unwrap(), &["c = 5; it fails at c = 4, c = 6"]);
}

#[test]
fn a_balance_at_a_fixed_step_names_the_steps_that_fail() {
    let model = ladder("2^n", "4", "1", "", "b = 2")
        .replace("n = 1 }", "n = 'b' }")
        .replace("n = -1 }", "n = '-b' }");
    let covers = proved(&model).remove(0).covers;
    let sizes = |values: &[&str]| {
        values.iter().map(|value| ("b".to_owned(), value.to_string())).collect::<Vec<_>>()
    };
    assert_eq!((covers.fixed(), covers.fails_at()), (&sizes(&["2"])[..], &sizes(&["1", "3"])[..]));
}

#[test]
fn a_measure_with_a_wrong_constant_is_not_passed_as_a_distribution() {
    let model = ladder("7 * (a/m)^n", "a", "m", "assume = 'a < m'", "");
    assert_eq!(
        first_line("prove -", &model),
        "The one check holds. Normalisation was not checked. Add `normalised = true` to check it."
    );
    assert_eq!(
        first_line("check -", &model),
        "The one check holds, only at a = 1, m = 2. Normalisation was not checked. Add \
         `normalised = true` to check it."
    );
    let followed = proved(&format!("normalised = true\n{model}"));
    assert_refuted(named(&followed, "normalised"));
    let covers = proved(&model).remove(0).covers;
    assert_eq!((covers.states(), covers.free()), (Some(States::All), vec!["a", "m"]));
    assert_eq!(
        covers.assumptions(),
        ["the rates and the measure are defined and non-negative", "a < m"]
    );
    assert_eq!(covers.not_examined(), ["normalisation"]);

    let doubtful = ladder("1 + prod(k, 1, n, sum(j, 1, k, j))", "0", "0", "", "");
    assert_says(
        &run("prove -", &doubtful).out.replace('\n', " "),
        &["The rates and the measure were not confirmed"],
    );
}

#[test]
fn a_doubt_of_validity_does_not_contradict_the_rest_of_the_scope() {
    let doubtful = ladder("1 + prod(k, 1, n, sum(j, 1, k, j))", "0 * a", "0", "", "");
    let for_all_values = global(&doubtful).scope;
    assert_says(
        &for_all_values,
        &["are defined and non-negative", "no values were confirmed to meet"],
    );
    assert!(!for_all_values.contains("may be negative"), "{for_all_values}");

    let at_its_own = checked(&doubtful, 0).remove(0).scope;
    assert_says(&at_its_own, &["at these values, a rate or the measure may be negative"]);
    assert!(!at_its_own.contains("non-negative"), "{at_its_own}");
}

#[test]
fn the_theorems_say_which_states_and_values_they_cover() {
    let json = run("check models/claims.toml --jobs 2 --json", "").json();
    let covers = |name: &str| {
        let checks = json["checks"].as_array().unwrap();
        checks.iter().find(|check| check["name"] == name).unwrap()["covers"].clone()
    };
    assert_eq!(
        [&covers("global-balance")["states"], &covers("every-state")["states"]],
        ["bounded", "all"]
    );
    assert_eq!(covers("every-state")["parameters"], "given");
    assert!(covers("every-state")["fixed"]["l1"].is_string());
    assert!(covers("uniqueness")["states"].is_null());

    let symbolic = run("check models/three-servers.toml --symbolic --jobs 1 --json", "").json();
    for check in
        symbolic["checks"].as_array().unwrap().iter().filter(|check| check["verdict"] == "holds")
    {
        assert_eq!(check["covers"]["parameters"], "all");
        assert_eq!(check["covers"]["free"].as_array().unwrap().len(), 5);
    }
}
