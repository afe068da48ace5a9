//! Inequalities, derivatives, piecewise metrics and printed decimals.

use crate::support::*;
use itertools::Itertools;
use prodform::{Model, Options, Verdict};
use proptest::collection::vec;
use proptest::prelude::*;

/// Every claim whose name starts with `true` holds, and every other is refuted.
#[track_caller]
fn assert_as_named(model: &str) {
    for check in proved(model) {
        assert_eq!(
            check.verdict,
            if check.name.starts_with("true") { Verdict::Holds } else { Verdict::Refuted },
            "{check:#?}"
        );
    }
}

const QUEUE: &str = "kind = 'cluster'\nparameters = { l = 1, m = 3 }\nservers.s = 'm'\nclasses.a = { servers = ['s'], arrival = 'l' }\n[claims]\n";

#[test]
fn each_claim_gets_the_verdict_in_its_name() {
    let files = files("verify/claims", ".toml");
    files.iter().for_each(|file| assert_as_named(&read(file)));
    snapshot!(
        "inequalities",
        transcript(&["narrow", "tree"].map(|name| format!("prove verify/claims/{name}.toml")))
    );
}

#[test]
fn strict_and_weak_are_told_apart() {
    assert_as_named(&format!(
        "{QUEUE}true_weak = 'empty <= 1'\nfalse_at_no_load = 'empty < 1'\ntrue_never_full = 'empty > 0'\ntrue_load = 'load < 1'\n\
         true_where_defined = 'mean_delay(a) > 1 / m'\ntrue_unequal = 'empty != 0'\nfalse_unequal = 'mean_jobs != 1234/567'\n\
         false_touching = '(mean_jobs - 1234/567)^2 > 0'\ntrue_no_root = 'mean_jobs^2 - 3 * mean_jobs + 2.2500001 > 0'\n\
         true_if = 'if(l < 1, l, 1) <= 1'\nfalse_if = 'if(l == 7/13, 2, 1) <= 1'\ntrue_sum = 'sum(k, 0, 3, load^k) <= 1 / empty'\n\
         true_loaded = {{ claim = 'empty < 1', assume = 'l > 0' }}\ntrue_either = {{ claim = 'm > 1', assume = 'l > 1 or m > 2' }}"
    ));
}

#[test]
fn every_kind_with_rational_metrics_has_its_inequalities_proved() {
    for (model, metric) in [
        (
            "kind = 'cluster'\nservers.s = 'm'\nclasses.a = { servers = ['s'], arrival = 'l', size = 's' }",
            "empty",
        ),
        (
            "kind = 'cluster'\nservers.s = 'm'\nclasses.a = { servers = ['s'], arrival = 'l', route.a = 's' }",
            "empty",
        ),
        (
            "kind = 'cluster'\nservers = { s = 'm', t = 'l' }\nclasses.a = { servers = ['s'], jobs = 3, route.b = 1 }\nclasses.b = { servers = ['t'], route.a = 1 }",
            "active(a)",
        ),
        (
            "kind = 'grid'\nclasses = { a = { count = 2, arrival = 'l' }, b = { count = 2, arrival = 's' } }",
            "empty",
        ),
        (
            "kind = 'polymatroid'\nclasses = { a.arrival = 's', b.arrival = 's' }\nrank = { a = 'l', b = 'm', 'a+b' = 3 }",
            "empty",
        ),
        ("kind = 'redundancy'\nservers = 4\ndegree = 2\narrival = 'l'", "empty"),
        (
            "kind = 'deadline'\nnodes.n = { arrival = 1, clocks = { a.time = 'l', b.time = 'm' } }",
            "chance(n, a)",
        ),
        ("kind = 'rigid'\nservers = 3\narrival = 's'\ndemand = { 1 = 'l', 2 = 'm' }", "c_constant"),
        (
            "kind = 'network'\nstations.q = { discipline = 'fcfs', servers = 2 }\nclasses.a = { arrival = 'l', service.q = '1 / m' }",
            "waiting(q, a)",
        ),
        (
            "kind = 'chain'\nstate = ['n']\nwhere = 'n <= 2'\nmeans.idle = 'if(n == 0, 1, 0)'\n\
          transitions = { up = { change.n = 1, rate = 'l' }, down = { change.n = -1, rate = 'm' } }",
            "idle",
        ),
    ] {
        assert_as_named(&format!(
            "parameters = {{ l = 1, m = 3, s = 0.5 }}\n{model}\nclaims = {{ true_low = '{metric} >= 0', true_high = '{metric} <= 1', false_half = '{metric} <= 0.45' }}"
        ));
    }
}

#[test]
fn a_derivative_is_by_one_parameter_alone() {
    assert_as_named(&format!(
        "{QUEUE}true_slope = 'derivative(mean_delay(a), m) == -mean_delay(a)^2'\nfalse_slope = 'derivative(mean_jobs, l) <= 1e9'\n\
         true_printed = 'derivative(mean_jobs, l) ~= 0.75'\ntrue_tied = {{ claim = 'derivative(mean_jobs, l) > 0', assume = 'm == 3 * l' }}"
    ));
    for claim in
        ["derivative(empty, 2) > 0", "derivative(empty, k) > 0", "empty ~= 2/3", "expp(l) > 0"]
    {
        assert_eq!(run("prove -", format!("{QUEUE}c = '{claim}'")).code, 2, "{claim}");
    }
}

#[test]
fn a_printed_decimal_is_right_to_its_last_digit() {
    assert_as_named(&format!(
        "{QUEUE}true_a = 'empty ~= 0.667'\nfalse_a = 'empty ~= 0.666'\ntrue_b = 'empty ~= 0.7'\nfalse_b = 'empty ~= 0.70'\n\
         true_c = '-1000 * empty ~= -6.7e2'\ntrue_down = 'mean_jobs / 2 ~= 0.2'\ntrue_up = 'mean_jobs / 2 ~= 0.3'\n\
         true_root = 'sqrt(2) ~= 1.41421356237'\ntrue_median = 'delay_p50(a) ~= 0.34657'\nfalse_exp = 'exp(1) ~= 2.71829'"
    ));
}

#[test]
fn irrational_claims_are_searched_and_never_proved() {
    let checks =
        proved(&format!("{QUEUE}a = 'empty <= exp(-load)'\nb = 'ln(1 + mean_jobs) >= sqrt(load)'"));
    assert_eq!([checks[0].verdict, checks[1].verdict], [Verdict::Undecided, Verdict::Refuted]);
}

const MODELS: [&str; 3] = [
    "kind = 'cluster'\nservers = { s = 'p', t = 'q' }\nclasses = { a = { servers = ['s'], arrival = 'x' }, b = { servers = ['s', 't'], arrival = 'y' } }",
    "kind = 'tree'\nclasses = { a = { rate = 'p', arrival = 'x' }, b.arrival = 'y' }\nlinks.l = { capacity = 'q', classes = ['a', 'b'] }",
    "kind = 'cluster'\nservers = { s = 'p', t = 'q' }\nclasses = { a = { servers = ['s'], arrival = 'x', route.b = 'y' }, b.servers = ['t'] }",
];
const TERMS: [&str; 12] = [
    "0",
    "1",
    "empty",
    "load",
    "1 - load",
    "mean_jobs",
    "mean_jobs(a)",
    "active(a)",
    "p * mean_delay(a)",
    "x / p",
    "min(x, y)",
    "max(active(a), active(b))",
];

proptest! {
    #![proptest_config(cases(40))]

    /// The points are small halves, so zeros and ties are common.
    #[test]
    fn no_proved_inequality_fails_at_a_point(model in 0..3usize, sides in (0..12usize, 0..12usize), points in vec(vec(0..5u32, 4), 40)) {
        let (left, right) = (TERMS[sides.0], TERMS[sides.1]);
        let claims = ["<", "<=", ">", ">="].iter().enumerate().map(|(c, relation)| format!("c{c} = '{left} {relation} {right}'\n")).join("");
        let file = |values: [String; 4]| format!("parameters = {{ p = '{}', q = '{}', x = '{}', y = '{}' }}\n{}\n[claims]\n{claims}", values[0], values[1], values[2], values[3], MODELS[model]);
        let checks = proved(&file(["2", "3", "1", "1/2"].map(String::from)));
        for point in points.iter().filter(|_| checks.iter().any(|check| check.verdict == Verdict::Holds)) {
            let values = [0, 1, 2, 3].map(|v| format!("{}/2", point[v]));
            let Ok(solution) = Model::parse(&file(values.clone())).and_then(|model| model.solve(&Options::default())) else { continue };
            let lookup = |name: &prodform::__internal::algebra::expression::Name| {
                let written = name.arguments.as_ref().map_or(name.word.clone(), |of| format!("{}({})", name.word, of[0]));
                let parameter = ["p", "q", "x", "y"].iter().position(|own| *own == written).map(|v| q(&values[v]));
                parameter.or_else(|| solution.get(&written)?.exact().cloned()).map_or_else(|| prodform::number("undefined"), Ok)
            };
            let value = |text| prodform::__internal::algebra::expression::Expression::parse(text).unwrap().evaluate(&lookup, &meter());
            if let (true, Ok(left), Ok(right)) = (solution.is_stable(), value(left), value(right)) {
                for (check, is_true) in checks.iter().zip([left < right, left <= right, left > right, left >= right]) {
                    prop_assert!(is_true || check.verdict != Verdict::Holds, "{:?} at {:?}", check, values);
                }
            }
        }
    }
}
