//! Each of these chains gets a wrong verdict for all values if one guard of the proof from the drift is
//! removed.

use super::{chain, edited, file, queue, symbols, unbounded};
use crate::support::*;
use prodform::__internal::algebra::symbolic::Symbolic;
use prodform::__internal::input::Source;
use prodform::__internal::model::{System, VectorChain};
use prodform::__internal::solve::answer::Label;
use prodform::__internal::solve::drift::Analysis;
use prodform::__internal::solve::unbounded::solve_plain;
use prodform::__internal::solve::wanted::Wanted;
use prodform::Verdict;

/// A chain of two queues, in symbols. A run goes as it does at these values of lambda, a and b.
fn in_symbols(text: &str, [lambda, a, b]: [&str; 3]) -> VectorChain<Symbolic> {
    let given = symbols(&[("lambda", q(lambda)), ("a", q(a)), ("b", q(b))]);
    let template = Source::parse(text).unwrap().template().unwrap();
    let system = template.with_unbounded(&[0, 1]).instance(&given).unwrap().system;
    let System::Chain(chain) = system else { unreachable!() };
    chain
}

#[test]
fn a_pivot_is_tested_unless_the_means_are_known_to_be_continuous() {
    // The second file's only mean needs higher thresholds than its rates do.
    let tail = edited(
        "more/tandem",
        r#"means = { X = "x", Y = "y" }"#,
        "means = { long = 'if(x > 2, x, 0)' }",
    );
    for (text, mean) in [(file("more/tandem"), "X"), (tail, "long")] {
        let wanted = Wanted { named: Some(vec![Label::of_the_system(mean)]), ..Wanted::default() };
        let has_a_law = |a: &str| {
            solve_plain(&in_symbols(&text, ["3", a, "5"]), &wanted, &meter()).unwrap().stable
        };
        // The second value makes a pivot 0.
        assert!(has_a_law("4") && !has_a_law("3"));
    }
}

#[test]
fn a_lyapunov_function_in_symbols_is_that_of_the_numbers_at_every_tie() {
    // The weight of y is a fraction whose divisor is lambda − a − b.
    let transitions = [
        ["x = 1", "1", ""],
        ["x = -1", "9", ""],
        ["y = 1", "if(x > 0, a, lambda)", ""],
        ["y = -1", "b", ""],
    ];
    for point in itertools::iproduct!(["1", "2", "3"], ["1", "2"], ["1", "2"]).map(<[_; 3]>::from) {
        let [lambda, a, b] = point;
        let keys = format!("parameters = {{ lambda = {lambda}, a = {a}, b = {b} }}");
        let text = chain("x y", &keys, &transitions);
        let (in_numbers, in_symbols) = (unbounded(&text, &[0, 1]), in_symbols(&text, point));
        let expected = Analysis::of(&in_numbers, &meter()).unwrap();
        let found = Analysis::of(&in_symbols, &meter()).unwrap();
        let fall = found.falls[0].function().unwrap().value_at(&point.map(q), &meter()).unwrap();
        assert_eq!(fall.as_ref(), expected.falls.first(), "{keys}");
        assert_eq!(found.stability, expected.stability, "{keys}");
    }
}

#[test]
fn a_false_condition_is_not_proved_where_the_proof_cannot_follow() {
    let keys = "parameters = { a = 1, m = 2 }\nassume = ['a > 0', 'm > 0']\nstable = 'a < m'";
    let cases = [
        // At a tie the chain is stable, and no Lyapunov function shows that.
        queue("a * (n + 1)^2", "m * (n + 1)^2", keys),
        // On one line the rate is no polynomial.
        queue("a", "if(a == 617 * m + 1, 2^n, m)", keys),
    ];
    for text in cases {
        let check = proved(&text).remove(0);
        assert_ne!(check.verdict, Verdict::Holds, "{check:#?} in\n{text}");
    }
}

#[test]
fn a_negative_coefficient_of_a_square_is_no_fault_of_the_chain() {
    // With no service, the chain is stable if the arrivals stop, as they do at any whole a / 617.
    let keys = "parameters.a = 1\nassume = 'a > 0'\nstable = 'a == 617'";
    let check = proved(&chain("n", keys, &[["n = 1", "(617 * n - a)^2", ""]])).remove(0);
    assert_ne!(check.verdict, Verdict::Holds, "{check:#?}");
}

#[test]
fn a_proof_that_runs_out_of_regions_is_no_proof() {
    let names = (0..9).map(|place| format!("p{place}")).collect::<Vec<_>>();
    let parameters =
        names.iter().map(|name| format!("parameters.{name} = 1\n")).collect::<String>();
    let count = names.iter().map(|name| format!("if({name} > 617, 1, 0)")).collect::<Vec<_>>();
    let keys = format!("{parameters}stable = '{} >= 0'", count.join(" + "));
    assert_undecided(&proved(&queue("1", "2", &keys))[0], "regions");
}

#[test]
fn the_drift_of_an_arbitrary_function_is_not_known() {
    let text = queue("1", "f(n)", "functions = ['f']\nstable = true");
    assert_undecided(&proved(&text)[0], "`f` is an arbitrary function");
    assert_undecided(named(&checked(&text, 0), "stability"), "`f` is an arbitrary function");
}

#[test]
fn values_that_are_ruled_out_by_the_assumption_put_it_in_the_scope() {
    // Unless z is 0 there are two queues, and the first then has a load of 1.
    let transitions =
        [["x = 1", "a", ""], ["x = -1", "2", ""], ["y = 1", "z", ""], ["y = -1", "3", ""]];
    let keys = "parameters = { a = 1, z = 1 }\nmeans.X = 'x'\nclaims.c = 'X * (2 - a) == a'\n\
                assume = ['a > 0', '(z == 0 and a < 2) or (z == 1 and a == 2)']";
    let check = proved(&chain("x y", keys, &transitions)).remove(0);
    assert_holds(&check);
    assert_eq!(check.covers.not_examined(), ["moments"]);
}

#[test]
fn a_count_in_a_condition_is_fixed_or_the_condition_is_undecided() {
    let with = |keys: &str| {
        let keys = format!("parameters = {{ a = 1, m = 2, K = 1 }}\n{keys}");
        proved(&queue("a", "m", &keys)).remove(0)
    };
    let check = with("assume = 'm > 0'\nstable = 'a^K < m'");
    assert_holds(&check);
    assert_eq!(check.covers.fixed(), [("K".to_owned(), "1".to_owned())]);
    let check = with("assume = ['a > 0', 'a < m * sum(i, 1, K, 1)']\nstable = true");
    assert_ne!(check.verdict, Verdict::Holds, "{check:#?}");
}

#[test]
fn a_condition_that_is_wrong_only_where_a_rate_vanishes_is_not_proved_there() {
    // The chain is stable unless its server is never repaired.
    let keys = "parameters = { a = 1, m = 2 }\nassume = 'a > 0'\nstable = true";
    let transitions = [
        ["n = 1", "a", "k == 0"],
        ["n = -1", "2 * a", "k == 0"],
        ["k = 1", "1", "k == 0"],
        ["k = -1", "(m - 617 * a - 1000)^2", ""],
    ];
    let check = proved(&chain("n k", keys, &transitions)).remove(0);
    assert_holds(&check);
    assert_says(&check.scope, &["rates are positive"]);
}

#[test]
fn a_proof_with_no_values_is_no_proof() {
    let keys = "parameters = { a = 1, m = 2 }\nassume = ['a > m', 'm > a']\nstable = 'a < m'";
    assert_undecided(&proved(&queue("a", "m", keys))[0], "no valid parameter values");
}
