//! The search for a contradiction, on which the proof of a condition for stability rests.

use super::symbols;
use crate::support::*;
use prodform::__internal::algebra::expression::Expression;
use prodform::__internal::algebra::fuel::Fuel;
use prodform::__internal::algebra::sign::{Fact, are_contradictory};
use prodform::__internal::algebra::symbolic::Symbolic;
use prodform::__internal::model::parameters::lookup;
use prodform::__internal::number::{Rational, Signs};
use proptest::prelude::*;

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
    // This is (x − 1)(y − z), which gives x only where y and z differ.
    assert!(!contradict(&[
        fact("x * y - x * z - y + z", Signs::ZERO),
        fact("x - 2", Signs::POSITIVE)
    ]));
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
