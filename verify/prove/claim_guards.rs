//! Each of these claims gets a wrong verdict, or a proof with a gap in its argument, if one guard of
//! the prover of claims is removed. Their faults lie where neither a search nor an audit looks.

use crate::support::*;
use itertools::Itertools;
use prodform::__internal::algebra::expression::Expression;
use prodform::__internal::algebra::fuel::Fuel;
use prodform::__internal::algebra::sign::{Fact, Region};
use prodform::__internal::algebra::symbolic::{Space, Symbolic};
use prodform::__internal::input::parameters::lookup;
use prodform::__internal::number::{Exact, Positive, Signs};
use prodform::__internal::verdict::{Statement, Tally};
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
}

#[test]
fn a_comparison_of_functions_that_are_too_large_is_not_guessed() {
    let lost = "((z^200)^200)";
    let check = on_parameters("z = 1", &format!("if({CORNER}, if({lost} > 0, 1, 0), 0) == 0"));
    assert_undecided(&check, "too large");
}

#[test]
fn a_route_whose_sum_differs_between_branches_ties_nothing() {
    let model = format!(
        "kind = 'cluster'\nparameters = {{ z = 1, p = 0.5 }}\nservers = {{ s = 1, t = 1 }}\nclaims.c = 'p == 1/2'\n\
         classes.a = {{ servers = ['s'], jobs = 2, route.b = 1 }}\n\
         classes.b = {{ servers = ['t'], route = {{ a = 'p', b = 'if({CORNER}, 1/4, 1/2)' }} }}"
    );
    assert_undecided(&proved(&model)[0], "differs from branch to branch");
}

#[test]
fn a_tie_does_not_mend_a_model_that_has_no_product_form() {
    let model = "kind = 'network'\nparameters = { s = 1, t = 2 }\nstations.a.discipline = 'fcfs'\nclaims.c = 'mean_jobs == 2'\n\
        classes = { u = { jobs = 1, service.a = 's' }, v = { jobs = 1, service.a = 't' } }";
    assert_says(&try_to_prove(model).unwrap_err().to_string(), &["no product form"]);
    assert_says(&proved(&model.replace("t = 2", "t = 1"))[0].scope, &["tied by the model: t = s"]);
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
    assert_says(&check.scope, &["rates stay positive (a > 0)"]);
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
    assert_says(&check.scope, &["rates stay positive (a > 0)"]);
}

#[test]
fn a_scope_with_no_point_in_it_is_no_proof() {
    let under = |assumed: &str| {
        let claim =
            format!("claims.c = {{ claim = 'derivative(b, b) == 1', assume = '{assumed}' }}");
        proved(&(switch("a", "1", "a = 0, b = 0") + &claim)).remove(0)
    };
    assert_undecided(&under("states == 1"), "no region was found");
    assert_undecided(&under("a*a + b*b <= 0"), "no valid point was found in the scope");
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
            &["the derivative is not known"],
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

/// A function of x, y and z.
fn function(text: &str) -> Symbolic {
    let variables = ["x", "y", "z"].map(|name| (name.to_owned(), q("1")));
    let (_, symbols) = Space::new(&variables, &meter()).unwrap();
    let values = variables.into_iter().map(|(name, _)| name).zip(symbols).collect();
    Expression::parse(text).unwrap().evaluate(&|name| lookup(&values, name), &meter()).unwrap()
}

fn signs_on(facts: &[(&str, Signs)], text: &str) -> Signs {
    let fraction = |text: &str| function(text).function().unwrap().clone();
    let facts =
        facts.iter().map(|&(text, signs)| Fact { function: fraction(text), signs }).collect_vec();
    Region::new(3, &facts, &Fuel::new(&meter())).unwrap().signs(&fraction(text))
}

#[test]
fn solving_for_a_variable_keeps_the_case_in_which_its_slope_is_zero() {
    let facts = |x| {
        [("x", x), ("y", Signs::POSITIVE), ("z", Signs::NOT_NEGATIVE), ("1 - x*y", Signs::POSITIVE)]
    };
    let product = "x + z - x*x*y - x*y*z";
    assert_eq!(signs_on(&facts(Signs::NOT_NEGATIVE), product), Signs::NOT_NEGATIVE);
    assert_eq!(signs_on(&facts(Signs::POSITIVE), product), Signs::POSITIVE);
}

#[test]
fn a_divisor_that_may_vanish_gives_no_sign() {
    // x/y > 0 was recorded of an expression that has a value at y = 0, so it says nothing of x there.
    let facts = [("y", Signs::NOT_NEGATIVE), ("x/y", Signs::POSITIVE)];
    assert_eq!(signs_on(&facts, "x"), Signs::ANY);
    // Where y = 0 throughout, or the numerator is, the function is a limit that the region does not show.
    assert_eq!(signs_on(&[("x", Signs::POSITIVE), ("y", Signs::ZERO)], "x/y"), Signs::ANY);
    assert_eq!(signs_on(&[("x", Signs::ZERO), ("y", Signs::NOT_NEGATIVE)], "x/y"), Signs::ANY);
    let curved = [("x^3 - z^5 + x*x*z*z", Signs::NOT_NEGATIVE), ("y", Signs::NOT_NEGATIVE)];
    assert_eq!(signs_on(&curved, "(x^3 - z^5 + x*x*z*z)/y"), Signs::ANY);
}

#[test]
fn a_run_that_asks_another_question_than_was_preset_is_void() {
    for (asked, is_lost) in [(0, false), (1, true)] {
        let variables = ["x", "y"].map(|name| (name.to_owned(), q("1")));
        let (space, symbols) = Space::new(&variables, &meter()).unwrap();
        let function = symbols[0].function().unwrap().clone();
        space.findings().trail.preset = vec![Fact { function, signs: Signs::NEGATIVE }];
        symbols[asked].branch(&Symbolic::zero());
        assert_eq!(space.findings().trail.is_lost, is_lost);
    }
}

#[test]
fn a_point_that_an_assumption_picks_is_not_called_the_files() {
    let model = switch("a", "1", "a = 1") + "assume = 'a == 3'\nclaims.c = 'busy == 3/4'";
    assert_says(
        &proved(&model)[0].scope,
        &["proved at the one point that the ties leave", "a = 3"],
    );
}

#[test]
fn nothing_holds_by_default() {
    let statement = Statement::new("name", "text");
    assert_eq!(statement.all_of(&[], "").verdict, Verdict::Undecided);
    assert_eq!(Tally::default().verdict(statement, "").verdict, Verdict::NotApplicable);
    // Functions have no order, even where their sample values do.
    let mut tally = Tally::default();
    tally.at_most(&function("x"), &function("2*y"), String::new);
    let unsettled = tally.verdict(statement, "");
    assert_eq!(unsettled.verdict, Verdict::Undecided);
    assert_eq!(
        statement.all_of(&[on_parameters("", "1 == 1"), unsettled], "").verdict,
        Verdict::Undecided
    );
}
