//! The arithmetic charges the meter itself. These run in the library, which has no backstop.

use crate::support::*;
use prodform::__internal::algebra::expression::{Expression, Operand};
use prodform::__internal::algebra::fraction::Fraction;
use prodform::__internal::algebra::fuel::Fuel;
use prodform::__internal::algebra::polynomial::Polynomial;
use prodform::__internal::algebra::powers::Powers;
use prodform::__internal::algebra::sign::roots::Sturm;
use prodform::__internal::limits::Cost;
use prodform::__internal::model::Polymatroid;
use prodform::__internal::solve::cluster::traffic::visits;
use prodform::__internal::solve::sharing::{cost, kernels, subsets_float};
use prodform::{Arithmetic, ErrorKind, Model, Options, Rational, Verdict};

/// A model of `verify/faults/limits`, and options that allow some seconds.
fn limited(name: &str, seconds: f64) -> (Model, Options) {
    let mut options = Options::default();
    (options.limits.seconds, options.limits.memory) = (seconds, 200 << 20);
    (Model::parse(&fault(&format!("limits/{name}"))).unwrap(), options)
}

#[test]
fn true_measures_with_long_powers_get_a_verdict() {
    let (model, options) = limited("hang-capped-speed", 10.0);
    assert_undecided(&model.prove(&options).unwrap()[0], "depends on a power");
    assert_holds(&model.check(&options).unwrap()[0]);
    let (model, options) = limited("hang-setup-convolution", 600.0);
    assert_holds(&model.check(&options).unwrap()[0]);
}

#[test]
fn a_symbolic_check_and_a_sturm_sequence_stop_at_the_limit() {
    let (model, options) = limited("limit-check-symbolic", 3.0);
    match model.check_symbolic(&options) {
        Ok(checks) => assert!(verdicts(&checks).contains(&Verdict::Undecided), "{checks:#?}"),
        Err(error) => assert_eq!(error.kind(), ErrorKind::Limit),
    }
    let (model, options) = limited("limit-sturm", 3.0);
    assert_undecided(&model.prove(&options).unwrap()[0], "too large");
}

#[test]
fn a_kernel_that_will_not_run_is_not_priced() {
    let (model, mut options) = limited("limit-nested-float", 3.0);
    options.arithmetic = Arithmetic::Float;
    assert_says(&model.solve(&options).unwrap().to_json(), &["connected sets"]);
}

#[test]
fn slacks_that_cancel_in_floats_are_charged() {
    let class = |i| {
        format!(
            "classes.c{i} = {{ servers = ['s{i}', 'shared'], arrival = '1 - 1e-12' }}\nservers.s{i} = 1\n"
        )
    };
    let text = format!(
        "kind = 'cluster'\nservers.shared = 1e-12\n{}",
        (0..10).map(class).collect::<String>()
    );
    let model = cluster::<Rational>(&text);
    let system =
        Polymatroid::of_cluster(&model, &model.pools[0], &visits(&model, &meter()).unwrap());
    // Each kernel is allowed its price for slacks that are differences of floats, and a little more.
    let allowed = |cost: Cost| meter().within(1.01 * cost.nanos / 1e9);
    assert!(subsets_float::means(&system, &meter()).unwrap().is_some());
    assert!(
        subsets_float::means(&system, &allowed(cost::subsets_float(&system))).unwrap().is_none()
    );
    assert!(kernels::tracked_means(&system, &meter()).is_ok());
    assert!(kernels::tracked_means(&system, &allowed(cost::lattice_float(&system))).is_err());
}

#[test]
fn multiplying_out_a_power_is_charged() {
    let within_a_millisecond = |text: &str| {
        Expression::parse(text)
            .unwrap()
            .evaluate::<Powers>(&|_| unreachable!(), &meter().within(1e-3))
    };
    assert!(within_a_millisecond("3^1000000 * 2 - 3^1000000").is_ok());
    assert_says(&within_a_millisecond("3^1000000 - 2").unwrap_err().to_string(), &["set aside"]);
}

#[test]
fn operations_on_polynomials_need_fuel() {
    let x = Polynomial::<24>::variable(0).plus(Polynomial::constant(1.into()));
    let fraction = Fraction::polynomial(x.clone());
    for (seconds, is_enough) in [(1.0, true), (0.0, false)] {
        let fuel = || Fuel::new(&meter().within(seconds));
        let results = [
            x.times(&x, &fuel()).is_some(),
            x.divide(&x, &fuel()).is_some(),
            x.gcd(&x, &fuel()).is_some(),
            fraction.times(&fraction, 2, &fuel()).is_some(),
            Sturm::new(&[q("-2"), q("0"), q("1")], &fuel()).is_some(),
        ];
        assert_eq!(results, [is_enough; 5]);
    }
}

#[test]
fn work_on_a_meter_counts_towards_the_allowances_around_it() {
    let (outer, second) = (meter().within(1.5), Cost::time(1e9));
    assert!(outer.within(1.0).charge("work", second).is_ok() && !outer.has_refused());
    assert!(outer.within(1.0).charge("work", second).is_err() && outer.has_refused());
    assert!(outer.unrestricted().charge("work", second).is_ok());
}

#[test]
fn evaluating_a_polynomial_is_charged() {
    let x = Polynomial::<24>::variable(0);
    let square = x.times(&x, &Fuel::new(&meter())).unwrap();
    let within_a_millisecond = |x: Rational| square.value_at(&[x], &meter().within(1e-3));
    assert_eq!(within_a_millisecond(q("2/3")).unwrap(), q("4/9"));
    let long = q("1/3") << 10_000_000u32;
    assert_eq!(within_a_millisecond(long).unwrap_err().kind(), ErrorKind::Limit);
}

/// The search moves a point to meet one condition of a cell, which breaks another. Each such move
/// multiplies two of the point's values.
#[test]
fn a_search_ends_although_the_digits_of_its_point_keep_growing() {
    let text = "kind = 'chain'\nstate = ['n']\nmeasure = 'prod(i, 1, n, (b + 5/2) / (p * a))'\n\
        assume = 'max(a, p) == a'\n\
        parameters = { a = 2, b = 1, c = 3, p = 'min(1, max(b * c, max(c - a, 0)))' }\n\
        transitions.up = { change.n = 1, rate = '(b + 5/2) * if(n == 45 and b < p and b == c, 2, 1)' }\n\
        transitions.down = { change.n = -1, rate = 'p * a' }\n";
    let checks = Model::parse(text).unwrap().prove(&Options::default()).unwrap();
    // The measure is wrong at b = c = −1.
    assert_ne!(checks[0].verdict, Verdict::Holds);
}

/// The nominal nanoseconds that are booked for an expression, in which every name is `value`.
fn booked<T: Operand>(text: &str, value: &Rational) -> f64 {
    let (expression, meter) = (Expression::parse(text).unwrap(), meter());
    expression.evaluate(&|_| Ok(T::number(value)), &meter).unwrap();
    meter.total()
}

#[test]
fn arithmetic_on_zeros_is_charged() {
    for booked in [booked::<Rational>, booked::<Powers>] {
        for term in ["x", "x - x", "x * x", "x^2", "min(x, x)", "if(x == x, x, x)"] {
            let nanos = booked(&format!("sum(k, 1, 1000, {term})"), &q("0"));
            assert!(nanos >= 1000.0 * 50.0, "{term}");
        }
    }
}

#[test]
fn copying_a_long_number_is_charged() {
    let bytes = 100_000u32;
    for booked in [booked::<Rational>, booked::<Powers>] {
        assert!(booked("x^0", &(q("1") << (8 * bytes))) >= f64::from(bytes));
    }
}
