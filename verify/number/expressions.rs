//! Functions, conditions, sums and products; and powers that are left unexpanded.

use crate::support::*;
use prodform::__internal::algebra::expression::Expression;
use prodform::__internal::algebra::powers::Powers;
use prodform::{Arithmetic, Model, Rational};
use proptest::prelude::*;

#[test]
fn functions_and_conditions_have_their_usual_values() {
    for (text, value) in [
        ("min(3, 1, 2) + max(-1, -2)", 0),
        ("if(1 < 2, 5, 1/0)", 5),
        ("if(1 > 2 and 1/0 > 0 or not 2 == 3, 1, 0)", 1),
        ("if(not (1 < 2 or 1/0 > 0), 1, 0)", 0),
        ("if((1 + 1) * 2 != 4 or ((1 <= 1)) and (3) >= 4, 1, 0)", 0),
        ("if(1 <= 2 <= 2, 1, 0) + if(3 > 2 > 2, 2, 0)", 1),
        ("factorial(0) + factorial(5)", 121),
        ("binomial(6, 2) + binomial(3, 4) + binomial(3, -1) + binomial(0, 0)", 16),
        ("0^0", 1),
        ("sum(k, 1, 4, k^2) + sum(k, 3, 2, 1/0)", 30),
        ("prod(k, -2, -1, k) * prod(k, 1, -5, 0)", 2),
        ("sum(i, 1, 3, sum(j, 1, i, i * j))", 25),
    ] {
        assert_eq!(q(text), value, "{text}");
    }
    for wrong in [
        "min(1)",
        "factorial(-1)",
        "factorial(1/2)",
        "if(1, 2, 3)",
        "sum(1, 2, 3, 4)",
        "binomial(1, 2, 3)",
        "sum(k, 0, 1e9, k)",
    ] {
        let value = Expression::parse(wrong)
            .and_then(|e| e.evaluate::<Rational>(&|_| unreachable!(), &meter()));
        assert!(value.unwrap_err().span().is_some(), "{wrong}");
    }
}

#[test]
fn a_parameter_or_a_class_may_have_the_name_of_a_function() {
    let model = "kind = 'cluster'\nparameters = { min = 1, not = 2, and = 3, if = 4, sum = 'not - min', or = 1, assume = 1 }\n\
        servers.s = 'and + if'\nclasses.max = { servers = ['s'], arrival = 'sum*or' }\n\
        claims.claim = 'mean_jobs(max) == (not - min)*or / (and + if - sum*or)'";
    assert_exact(&solve(model, Arithmetic::Exact), "mean_jobs(max)", "1/6");
    assert_holds(&proved(model)[0]);
    let both = model.replace("'sum*or'", "'if(not - 1 < and and not or > min, min(min, if), 0)'");
    assert_exact(&solve(&both, Arithmetic::Exact), "mean_jobs(max)", "1/6");
}

#[test]
fn deep_conditions_are_refused() {
    for (open, close) in [("(", ")"), ("not ", ""), ("if(", ", 1, 0) > 0")] {
        let deep = format!(
            "kind = 'grid'\nparameters.x = 'if({}1 < 2{}, 1, 0)'",
            open.repeat(5000),
            close.repeat(5000)
        );
        assert_eq!(Model::parse(&deep).unwrap_err().kind(), prodform::ErrorKind::Limit);
    }
}

fn unexpanded(text: &str) -> prodform::Result<Powers> {
    Expression::parse(text).unwrap().evaluate(&|_| unreachable!(), &meter())
}

#[test]
fn far_powers_and_long_products_cancel_unexpanded() {
    let ratio = "((2/3)^1000000001 + 5*(2/3)^1000000000) / (2/3)^999999999 + factorial(20001) / factorial(20000)";
    assert_eq!(unexpanded(ratio).unwrap().expanded(&meter()).unwrap(), q("34/9 + 20001"));
    assert_eq!(unexpanded("2^1000000000 + 1").unwrap_err().kind(), prodform::ErrorKind::Limit);
}

proptest! {
    #![proptest_config(cases(400))]

    #[test]
    fn unexpanded_powers_are_the_same_numbers(
        text in "[0-4]|-2|7\\^900".prop_recursive(4, 16, 2, |inner| prop_oneof![
            (inner.clone(), "[-+*/]", inner.clone()).prop_map(|(a, op, b)| format!("({a} {op} {b})")),
            (inner, -3..4).prop_map(|(a, n)| format!("({a})^{n}")),
        ]),
    ) {
        let exact = Expression::parse(&text).unwrap().evaluate::<Rational>(&|_| unreachable!(), &meter());
        prop_assert_eq!(unexpanded(&text).ok().map(|value| value.expanded(&meter()).unwrap()), exact.ok());
    }
}
