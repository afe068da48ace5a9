//! Each of these chains gets a wrong result if one guard of the proof from the drift is removed. Most
//! are given to the proof itself, so that no search and no audit can catch the fault first.

use super::{chain, edited, file, queue, solved};
use crate::support::*;
use prodform::__internal::algebra::expression::Expression;
use prodform::__internal::algebra::fuel::Fuel;
use prodform::__internal::algebra::sign::{Fact, are_contradictory};
use prodform::__internal::algebra::symbolic::{Space, Symbolic};
use prodform::__internal::input::Source;
use prodform::__internal::model::parameters::{Values, lookup};
use prodform::__internal::model::{System, VectorChain};
use prodform::__internal::number::{Rational, Signs};
use prodform::__internal::solve::drift::{Analysis, Stability};
use prodform::__internal::solve::unbounded::{analyse, solve_plain};
use prodform::__internal::solve::wanted::Wanted;
use prodform::{Arithmetic, Verdict};
use proptest::prelude::*;

/// A chain in which these coordinates are treated as unbounded.
fn unbounded(text: &str, coordinates: &[usize]) -> VectorChain {
    let System::Chain(chain) = system(text) else { unreachable!() };
    chain.with_unbounded(coordinates)
}

/// What the proof says of the stability of a chain.
fn stability(text: &str, coordinates: &[usize]) -> Stability {
    Analysis::of(&unbounded(text, coordinates), &meter()).unwrap().stability
}

#[track_caller]
fn assert_unknown(text: &str, coordinates: &[usize]) {
    let found = stability(text, coordinates);
    assert!(matches!(found, Stability::Unknown(_)), "{found:?}");
}

#[test]
fn every_vector_of_a_cell_is_a_state() {
    let transitions = [["n = 1", "1", ""], ["n = 1, k = 1", "1", "n == 0"], ["k = -1", "1", ""]];
    let text = chain("n k", "where = 'n <= 1 or k == 0'", &transitions);
    assert!(analyse(&unbounded(&text, &[0]), &meter()).is_ok());
}

#[test]
fn a_threshold_is_above_the_start_and_a_step_down() {
    // The chain never falls below its start's remainder.
    let text = chain("n", "start.n = 7\nmeans.N = 'n'", &[["n = 4", "1", ""], ["n = -4", "2", ""]]);
    assert_close(get(&solved(&text, Arithmetic::Float), "N"), 7.0, 1e-15);
    assert_close(get(&solved(&text.replace("n = 7", "n = 0"), Arithmetic::Float), "N"), 4.0, 1e-15);
}

#[test]
fn a_rate_is_positive_in_every_state_of_its_cell() {
    // The first is 0 at the corner alone, and the second at n = 3 alone.
    for (down, least) in [("2 * (n - 1)", 1), ("2 * (n - 3)^2", 3)] {
        let text = queue("1", down, "");
        let chain = unbounded(&text, &[0]);
        let cells = analyse(&chain, &meter()).unwrap().cells;
        assert!(cells.thresholds[0].unwrap() > least);
    }
}

#[test]
fn a_comparison_holds_throughout_a_block_or_nowhere_in_it() {
    // The product is 0 at both ends of the range from 3 to 9, and is negative between them.
    let mean = "means.M = 'if(n <= 9 and (n - 3) * (n - 9) < 0, 1, 0)'";
    let answer = solved(&queue("1", "2", mean), Arithmetic::Float);
    assert_close(get(&answer, "M"), 1.0 / 16.0 - 1.0 / 512.0, 1e-15);
}

#[test]
fn only_phases_that_are_really_reached_count() {
    // The second phase is unstable, and is entered only from n = 1, which steps of 2 never visit.
    let transitions =
        [["n = 2", "1", ""], ["n = -2", "3", "k == 0"], ["k = 1", "1", "n == 1 and k == 0"]];
    assert_eq!(stability(&chain("n k", "", &transitions), &[0]), Stability::Stable);
    assert_eq!(stability(&chain("n k", "start.n = 3", &transitions), &[0]), Stability::Unstable);
}

#[test]
fn a_phase_may_be_reached_only_by_a_high_excursion() {
    // The phase follows the level up, and after six steps it stays, with no more service.
    let transitions = [
        ["n = 1, k = 1", "1", "k < 6"],
        ["n = -1, k = -1", "9", "k < 6"],
        ["n = -1", "9", "k == 6"],
        ["k = 1", "1", "k == 6 and n == 0"],
        ["n = 1", "1", "k == 7"],
    ];
    assert_eq!(stability(&chain("n k", "", &transitions), &[0]), Stability::Unstable);
}

#[test]
fn every_closed_class_must_drift_down_and_a_drift_of_zero_does_not() {
    let with = |slow: &str| {
        let down = format!("if(k == 2, {slow}, 5)");
        let transitions = [
            ["n = 1", "1", ""],
            ["n = -1", &down, ""],
            ["k = 1", "1", "k == 0"],
            ["k = 2", "1", "k == 0"],
        ];
        stability(&chain("n k", "", &transitions), &[0])
    };
    assert_eq!([with("1 + 1e-50"), with("1")], [Stability::Stable, Stability::Unstable]);
}

#[test]
fn a_class_whose_level_is_bounded_is_not_called_unstable() {
    // In the last two phases the level only goes up by 1 and back.
    let transitions = [
        ["n = 1", "1", "k == 0"],
        ["n = -1", "2", "k == 0"],
        ["k = 1", "1", "k == 0"],
        ["n = 1, k = 1", "1", "k == 1"],
        ["n = -1, k = -1", "1", "k == 2"],
    ];
    assert_unknown(&chain("n k", "", &transitions), &[0]);
}

#[test]
fn a_lyapunov_function_needs_positive_weights() {
    let transitions = [["x = 1", "1", ""], ["x = -1", "3", ""], ["y = 1", "1", ""]];
    assert_ne!(stability(&chain("x y", "", &transitions), &[0, 1]), Stability::Stable);
}

#[test]
fn states_that_are_never_left_have_no_negative_drift() {
    let transitions =
        [["n = 1", "1", "k == 0"], ["n = -1", "n", "k == 0"], ["k = 1", "1", "k == 0"]];
    assert_unknown(&chain("n k", "", &transitions), &[0]);
}

#[test]
fn a_rate_that_grows_with_one_coordinate_does_not_outweigh_the_drift_along_another() {
    let transitions = [
        ["x = 1", "1", ""],
        ["x = -1", "x", ""],
        ["y = 1", "5", "x > 0"],
        ["y = -1", "1", "x == 0"],
    ];
    assert_ne!(stability(&chain("x y", "", &transitions), &[0, 1]), Stability::Stable);
}

#[test]
fn a_drift_of_zero_at_growing_rates_may_be_stable() {
    // Its measure is 1 / (n + 1)².
    assert_unknown(&queue("(n + 1)^2", "(n + 1)^2", ""), &[0]);
    // The retrial queue at load 1 is unstable. Ten more departures for each n retries make it stable.
    let critical = edited("more/retrial", "mu = 2", "mu = 1");
    assert_eq!(stability(&critical, &[1]), Stability::Unstable);
    let leave = "[transitions]\nleave = { change = { n = -1 }, rate = 10, when = 'busy == 0' }";
    assert_unknown(&critical.replace("[transitions]", leave), &[1]);
}

#[test]
fn a_drift_upwards_counts_only_if_the_chain_is_infinite() {
    // The cells have (2, 1), from which n grows for ever. The chain itself stops at (1, 1).
    let transitions = [
        ["n = 2", "1", "n == 0"],
        ["n = -1, k = 1", "1", "k == 0 and n >= 2"],
        ["n = 1", "n", "k == 1 and n >= 2"],
    ];
    assert_unknown(&chain("n k", "", &transitions), &[0]);
    assert_eq!(stability(&chain("n k", "start.n = 3", &transitions), &[0]), Stability::Unstable);
}

/// Symbols with these sample values.
fn symbols(samples: &[(&str, Rational)]) -> Values<Symbolic> {
    let variables: Vec<_> =
        samples.iter().map(|(name, it)| (name.to_string(), it.clone())).collect();
    let (_, symbols) = Space::new(&variables, &meter()).unwrap();
    variables.into_iter().map(|(name, _)| name).zip(symbols).collect()
}

#[test]
fn a_pivot_is_tested_unless_the_means_are_known_to_be_continuous() {
    let has_a_law = |a: &str| {
        let given = symbols(&[("lambda", q("3")), ("a", q(a)), ("b", q("5"))]);
        let template = Source::parse(&file("more/tandem")).unwrap().template().unwrap();
        let system = template.with_unbounded(&[0, 1]).instance(&given).unwrap().system;
        let System::Chain(chain) = system else { unreachable!() };
        solve_plain(&chain, &Wanted::default(), &meter()).unwrap().stable
    };
    // The run goes as it does at the sample values, where the second makes a pivot 0.
    assert!(has_a_law("4") && !has_a_law("3"));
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
    let check = with("assume = ['a > 0', 'a^if(K == 617, 0, K) < m']\nstable = true");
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

const FACTORS: [&str; 10] = [
    "x",
    "y",
    "z",
    "x - y",
    "x * y - z",
    "x * z - y",
    "x + y - 2",
    "x^2 - y^2",
    "x * y + z",
    "y - 1",
];

/// That a function of x, y and z has some signs.
fn fact(text: &str, signs: Signs) -> Fact {
    let given = symbols(&[("x", q("1")), ("y", q("1")), ("z", q("1"))]);
    let value: Symbolic =
        Expression::parse(text).unwrap().evaluate(&|name| lookup(&given, name), &meter()).unwrap();
    Fact { function: value.function().unwrap().clone(), signs }
}

#[test]
fn a_contradiction_rests_on_no_division_by_zero() {
    let contradict = |facts: &[Fact]| are_contradictory(3, facts, &Fuel::new(&meter()));
    // At x = 0 the equation holds with any y.
    let mut facts =
        vec![fact("x * y - x * z^2 + x^3", Signs::ZERO), fact("y - z^2 + x^2", Signs::POSITIVE)];
    assert!(!contradict(&facts));
    facts.push(fact("x", Signs::POSITIVE));
    assert!(contradict(&facts));
    // At x = y = z = 0 this equation does too, and it does not give x or y.
    let equation = fact("x * y - z^2", Signs::ZERO);
    assert!(!contradict(&[equation, fact("x^2 + y^2 + z^2", Signs::NOT_POSITIVE)]));
    // At x = y the first has no value, and so says nothing.
    let quotient = fact("(x^2 - y^2) / (x - y)", Signs::NEGATIVE);
    assert!(!contradict(&[quotient, fact("x + y", Signs::POSITIVE)]));
}

proptest! {
    #![proptest_config(cases(300))]

    /// A fact whose function has no value at the point says nothing there, so it gets any sign.
    #[test]
    fn facts_that_hold_at_a_point_are_not_contradictory(
        point in [0..3i32, 0..3i32, 0..3i32],
        facts in prop::collection::vec((prop::collection::vec(0..FACTORS.len(), 1..4), 0..4usize), 1..6),
    ) {
        let point = point.map(Rational::from);
        let mut known = Vec::new();
        for (factors, choice) in facts {
            let text = factors.iter().map(|&it| format!("({})", FACTORS[it])).collect::<Vec<_>>();
            let text = text.join(if choice % 2 == 0 { " * " } else { " / " });
            let function = fact(&text, Signs::ANY).function;
            let signs = match function.value_at(&point, &meter()).unwrap() {
                Some(value) => Signs::of([value.cmp(&q("0"))]),
                None => [Signs::POSITIVE, Signs::NEGATIVE][choice / 2],
            };
            known.push(Fact { function, signs });
        }
        prop_assert!(!are_contradictory(3, &known, &Fuel::of(3_000, &meter())), "{known:?}");
    }
}
