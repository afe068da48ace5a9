//! The number types, the expression parser and the linear solves.

use crate::strategies::{awkward_rates, rate};
use crate::support::*;
use num_rational::BigRational;
use prodform::__internal::algebra::expression::{Claim, Expression, Name};
use prodform::__internal::algebra::symbolic::{Space, Symbolic};
use prodform::__internal::number::linear::Flows;
use prodform::__internal::number::{
    Concrete, Field, Positive, Rational, Real, Tracked, literal, verified,
};
use prodform::Arithmetic;
use proptest::collection::vec;
use proptest::prelude::*;

#[test]
fn decimals_are_read_exactly_at_any_length() {
    assert_eq!(literal::decimal("-0.125e1").unwrap(), Rational::from_signeds(-5, 4));
    let long = format!("0.{}1", "3".repeat(5000));
    let model = format!(
        "kind = 'cluster'\nservers.s = 123456789012345678901234567890\nclasses.c = {{ servers = ['s'], arrival = {long} }}"
    );
    assert_exact(
        &solve(&model, Arithmetic::Exact),
        "load",
        "(1/3 - 7/3/10^5001) / 123456789012345678901234567890",
    );
    for wrong in ["", ".", "1e", "e5", "1.2.3", "inf", "nan", "--1", "1e1.5", "0x10"] {
        assert!(literal::decimal(wrong).is_err(), "{wrong}");
    }
}

#[test]
fn operators_bind_as_in_mathematics() {
    for (text, value) in [
        ("-2^2", -4),
        ("2^3^2", 512),
        ("2 ** -1 * 4", 2),
        ("8/2/2", 2),
        ("1-2-3", -4),
        ("2*-3", -6),
        ("1e+2 - 1e1", 90),
    ] {
        assert_eq!(q(text), value, "{text}");
    }
}

#[test]
fn printed_decimals_show_only_digits_that_are_right() {
    let between = |a: &str, b: &str| Real::Exact(q(a)).hull(&Real::Exact(q(b)));
    assert_eq!(between("1.234561", "1.234569").decimal(10), "1.2346");
    assert_eq!(between("1", "2").decimal(10), "[1.000, 2.000]");
    assert_eq!(Real::Exact(q("2/3 * 10^-700")).decimal(4), "6.667e-701");
    assert_eq!(Real::Exact(q("-0.099999")).decimal(3), "-0.1000");
    assert_eq!(Real::Exact(q("123456")).decimal(3), "1.23e5");
}

fn symbolic(text: &str) -> Symbolic {
    let (_, symbols) =
        Space::new(&[("x".into(), q("2")), ("y".into(), q("3")), ("z".into(), q("5"))], &meter())
            .unwrap();
    let lookup = |name: &Name| Ok(symbols["xyz".find(&name.word).unwrap()].clone());
    Expression::parse(text).unwrap().evaluate(&lookup, &meter()).unwrap()
}

#[test]
fn common_factors_cancel_even_when_hidden() {
    assert_eq!(symbolic("(x^2 - y^2) / (x^3 - y^3)").to_string(), "(x + y) / (x^2 + x*y + y^2)");
    assert_eq!(symbolic("(x*z + x + y*z + y) / (2*z^2 - 2)").to_string(), "(x + y) / (2*(z - 1))");
    assert_eq!(symbolic("1/(x - y) + 1/(y - x)").to_string(), "0");
}

fn expression() -> impl Strategy<Value = String> {
    "[xyz1-4]".prop_recursive(4, 24, 2, |inner| {
        (inner.clone(), "[-+*/]", inner).prop_map(|(a, op, b)| format!("({a} {op} {b})"))
    })
}

proptest! {
    #![proptest_config(cases(400))]

    #[test]
    fn parsers_never_panic_and_point_inside_the_text(
        text in "[-+*/^()0-9.e xé,'\"<>=!]{0,30}|\\PC{0,20}",
    ) {
        let evaluated = Expression::parse(&text).and_then(|e| e.evaluate(&|_| Ok(q("3")), &meter())).err();
        for error in evaluated.into_iter().chain(Claim::parse(&text).err()) {
            prop_assert!(text.get(error.span().unwrap()).is_some());
        }
    }

    #[test]
    fn a_printed_function_is_the_expression(text in expression()) {
        let at = |text: &str| {
            let point =
                |name: &Name| Ok(q(["17/3", "101", "-29/7"]["xyz".find(&name.word).unwrap()]));
            Expression::parse(text).unwrap().evaluate(&point, &meter()).ok()
        };
        prop_assume!(at(&text).is_some());
        prop_assert_eq!(at(&symbolic(&text).to_string()), at(&text));
    }

    #[test]
    fn intervals_of_any_signs_contain_their_results(ends in vec(-4..5i32, 4)) {
        let exact = |n: i32| Real::Exact(Rational::from_signeds(n, 3));
        let (a, b) = (exact(ends[0]).hull(&exact(ends[1])), exact(ends[2]).hull(&exact(ends[3])));
        let operations: [fn(Real, &Real) -> Real; 4] =
            [|a, b| a + b, |a, b| a - b, |a, b| a * b, |a, b| a / b];
        for (operation, x, y) in itertools::iproduct!(operations, &ends[..2], &ends[2..]) {
            prop_assert!(operation(a.clone(), &b).overlaps(&operation(exact(*x), &exact(*y))));
        }
    }

    #[test]
    fn all_arithmetics_agree(rates in awkward_rates(6)) {
        fn formula<T: Positive>(x: Vec<T>) -> T {
            (x[0].times(&x[1]) + &x[2]) / &(x[3].power(5) + &x[4].over(&x[5]))
        }
        let exact = formula(rates.iter().map(|rate| q(rate)).collect());
        let second = formula(rates.iter().map(|rate| BigRational::rational(&q(rate))).collect());
        prop_assert_eq!(&*second.value(), &exact);
        let tracked =
            formula(rates.iter().map(|rate| Tracked::rational(&q(rate))).collect()).enclosure();
        let interval = formula(rates.iter().map(|rate| Real::Exact(q(rate)).rounded(64)).collect());
        for enclosure in [tracked, interval] {
            prop_assert!(
                enclosure.overlaps(&Real::Exact(exact.clone()))
                    && enclosure.relative_width() < 1e-14
            );
        }
    }

    #[test]
    fn linear_solves_satisfy_their_equations(
        moves in vec(vec((0..5usize, rate()), 0..4), 5),
        exit in awkward_rates(5),
    ) {
        let moves =
            moves.iter().map(|row| row.iter().map(|(j, rate)| (*j, q(rate))).collect()).collect();
        let flows = Flows { moves, exit: exit.iter().map(|rate| q(rate)).collect() };
        let x = flows.factor(&meter()).unwrap().solve(vec![q("1"); 5]);
        let mut net: Vec<Rational> = x.iter().zip(&flows.exit).map(|(x, exit)| x * exit).collect();
        for (i, (j, rate)) in flows
            .moves
            .iter()
            .enumerate()
            .flat_map(|(i, row)| row.iter().map(move |step| (i, step)))
        {
            net[i] += &x[i] * rate;
            net[*j] -= &x[i] * rate;
        }
        prop_assert!(net.iter().all(|input| *input == 1));
        let enclosed =
            verified::enclose(&flows.map(Real::rational), vec![Real::one(); 5], 192, &meter())
                .unwrap();
        prop_assert!(
            enclosed
                .iter()
                .zip(x)
                .all(|(e, x)| e.overlaps(&Real::Exact(x)) && e.relative_width() < 1e-13)
        );
    }
}
