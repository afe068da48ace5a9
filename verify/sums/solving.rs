//! `solve`, `sweep` and `simulate` on an infinite chain.

use super::{edited, file, queue};
use crate::support::*;
use prodform::{Arithmetic, ErrorKind, Options, Plan, Report, Solution};

#[track_caller]
fn solved(text: &str) -> Solution {
    model(text).solve(&Options::default()).unwrap()
}

/// The bounds of a metric are narrower than `width`, and hold a value that was found another way.
#[track_caller]
fn assert_bounds(solution: &Solution, metric: &str, value: f64, width: f64) {
    let found = solution.get(metric).unwrap();
    let slack = 1e-14 * value.abs();
    assert!(
        found.lower() - slack <= value && value <= found.upper() + slack,
        "{found:?}, not {value}"
    );
    assert!(found.upper() - found.lower() < width, "{found:?}");
}

#[test]
fn rational_means_are_exact() {
    for (name, metric, value) in [
        ("mm1", "N", "1/2"),
        ("erlang-c", "delayed", "4/67"),
        ("poisson", "XY", "1"),
        ("retrial", "orbit", "3/2"),
        ("setup", "throughput(ready)", "1/3"),
        ("sharing", "X", "4/5"),
    ] {
        let solution = solved(&file(name));
        assert_eq!(solution.get(metric).unwrap().exact(), Some(&q(value)), "{name}");
        assert!(solution.is_stable() && solution.get("states").is_none());
    }
}

#[test]
fn other_closed_forms_have_guaranteed_bounds() {
    assert_bounds(&solved(&file("poisson")), "idle", (-2f64).exp(), 1e-15);
    assert_bounds(
        &solved(&file("more/immigration").replace("b = 1", "b = 2")),
        "idle",
        (1f64 / 3.0).sqrt(),
        1e-15,
    );
    // The series is Σ 1 / (n + 1)², which falls only like a power.
    let zeta = ladder(
        "1 / (n + 1)^2",
        "(n + 1)^2",
        "(n + 1)^2",
        "means = { N = 'n', idle = 'if(n == 0, 1, 0)' }",
        "",
    );
    let mut options = Options::default();
    options.limits.seconds = 0.3;
    options.metrics = vec!["idle".to_owned()];
    let slow = model(&zeta).solve(&options).unwrap();
    assert_bounds(&slow, "idle", 6.0 / std::f64::consts::PI.powi(2), 1e-2);
    assert_says(&slow.notes().join(" "), &["`N` is left out, because its sum does not converge"]);

    options = Options::default();
    options.arithmetic = Arithmetic::Float;
    let float = model(&file("mm1")).solve(&options).unwrap();
    assert!(float.get("busy").unwrap().exact().is_none());
    assert_bounds(&float, "busy", 1.0 / 3.0, 1e-15);
}

#[test]
fn a_measure_with_no_closed_form_is_added_up_with_a_bound_on_its_tail() {
    let factorial = |n: i32| (1..=n).map(f64::from).product::<f64>();
    let weight =
        |x: i32, y: i32| 2f64.powi(y) / (factorial(x) * factorial(y) * factorial(x + 2 * y));
    let states = || (0..20).flat_map(|x| (0..20).map(move |y| (x, y)));
    let total: f64 = states().map(|(x, y)| weight(x, y)).sum();
    let gap: f64 = states().map(|(x, y)| f64::from(x - y) * weight(x, y)).sum();
    let solution = solved(&file("more/coupled"));
    assert_says(&solution.to_json(), &["summation with a bound on the tail"]);
    assert_bounds(&solution, "gap", gap / total, 1e-13);
}

/// However early the adding is stopped, the bounds hold the mean. The flow down is 1/2 by balance.
#[test]
fn the_bound_on_the_tail_holds_where_the_tail_is_large() {
    let text = queue("1/2", "0.52 + 1 / (n * n + 1)", "means.square = 'n * n'", "");
    let weights: Vec<f64> = (0..3_000)
        .scan(1.0, |weight, n| {
            let own = *weight;
            *weight *= 0.5 / (0.52 + 1.0 / f64::from((n + 1) * (n + 1) + 1));
            Some(own)
        })
        .collect();
    let square = weights.iter().zip(0..).map(|(weight, n)| weight * f64::from(n * n)).sum::<f64>();
    let mut widest = 0f64;
    for seconds in [0.1, 0.3] {
        let mut options = Options::default();
        options.limits.seconds = seconds;
        let Ok(solution) = model(&text).solve(&options) else { continue };
        for (metric, value) in
            [("square", square / weights.iter().sum::<f64>()), ("throughput(down)", 0.5)]
        {
            if let Some(found) = solution.get(metric) {
                assert_bounds(&solution, metric, value, f64::INFINITY);
                widest = widest.max(found.upper() - found.lower());
            }
        }
    }
    assert!(widest > 1e-6, "no run was cut short: {widest}");
}

#[test]
fn a_chain_is_not_called_stable_without_a_drift() {
    // The first hundred terms fall fast, and then the ratio is above 1.
    let text = queue("a", "if(n > 100, 1/2, 100) + 1 / (n * n + 1)", "means.N = 'n'", "");
    let error = model(&text).solve(&Options::default()).unwrap_err();
    assert_says(&error.to_string(), &["no bound on its tail was found"]);
    // This mean grows faster than any bound that is tried, and is in fact infinite.
    let text = queue("a", "2 + 1 / (n * n + 1)", "means.M = 'if(n > 500, 3^n, 1)'", "");
    assert!(solved(&text).get("M").is_none());
}

#[test]
fn an_unstable_chain_has_no_means() {
    for lambda in ["3", "4"] {
        let model = model(&file("mm1")).with_parameter("lambda", lambda).unwrap();
        let solution = model.solve(&Options::default()).unwrap();
        assert!(!solution.is_stable() && solution.get("N").is_none());
        assert!(!model.stability(&Options::default()).unwrap().is_stable());
    }
}

#[test]
fn terms_that_become_tiny_before_they_grow_are_unstable() {
    assert!(!solved(&queue("(n + 1) / 36", "1", "", "")).is_stable());
    let text = queue("a * (n + 1)", "m", "", "").replace("m = 2", "m = 1000");
    assert!(!solved(&text).is_stable());
}

#[test]
fn a_measure_that_is_not_proved_gives_no_means() {
    // The drift cannot take its place, as this rate is no polynomial.
    let wrong = edited("mm1", "rate = \"mu\"", "rate = \"mu * (n + 2) / (n + 1)\"");
    let error = model(&wrong).solve(&Options::default()).unwrap_err();
    assert_says(&error.to_string(), &["the chain is infinite", "global balance is refuted"]);
    let undefined = edited("mm1", "\"n^2\"", "\"1 / (n - 617)\"");
    let error = model(&undefined).solve(&Options::default()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Input);
    assert_says(&error.to_string(), &["means.square", "1 / (n - 617)"]);
}

#[test]
fn a_chain_that_may_be_invalid_gives_no_means() {
    let text = queue("a", "m", "means.N = 'n'", "")
        + "transitions.odd = { change = {}, rate = 'if(n * n == 1522756, -1, 0)' }";
    let error = model(&text).solve(&Options::default()).unwrap_err();
    assert_says(&error.to_string(), &["not confirmed to be defined and non-negative"]);
}

#[test]
fn an_infinite_chain_is_recognised_from_a_few_states() {
    // In the second, no one transition can be repeated.
    let by_turns = "kind = 'chain'\nstate = ['phase', 'n']\nwhere = 'phase <= 1'\n\
        transitions.one = { change.phase = 1, rate = 1 }\n\
        transitions.two = { change = { phase = -1, n = 1 }, rate = '1 / (n + 1)' }";
    // Nor in the third, although each raises a coordinate.
    let shortest_queue = "kind = 'chain'\nstate = ['n', 'm']\n\
        transitions.join_n = { change.n = 1, rate = 1, when = 'n <= m' }\n\
        transitions.join_m = { change.m = 1, rate = 1, when = 'm < n' }\n\
        transitions.leave_n = { change.n = -1, rate = 2 }\n\
        transitions.leave_m = { change.m = -1, rate = 2 }";
    let mut options = Options::default();
    options.limits.seconds = 0.02;
    // No method solves any of the three, so each is refused.
    let retrial = edited("retrial", "measure =", "# measure =").replace("n * nu", "nu / (n + 1)");
    for text in [&retrial, by_turns, shortest_queue] {
        let model = model(text);
        let errors = [
            model.solve(&options).unwrap_err(),
            model.stability(&options).unwrap_err(),
            model.solve_symbolic(&options).unwrap_err(),
            model.solve_states(&options).unwrap_err(),
            model.export_prism(&options).unwrap_err(),
        ];
        for error in errors {
            assert_eq!(error.kind(), ErrorKind::Limit);
            assert_says(&error.to_string(), &["the chain is infinite, as nothing stops `n`"]);
            assert_says(error.help().unwrap(), &["different"]);
        }
    }
}

#[test]
fn a_finite_chain_is_never_taken_for_an_infinite_one() {
    for up in ["if(n == 617, 0, 1)", "max(617 - n, 0)", "(n - 617)^2"] {
        let text = ladder("1", up, "0", "", "").replace("measure = '1'", "");
        assert_eq!(solved(&text).get("states").unwrap().to_string(), "618", "{up}");
    }
}

#[test]
fn a_threshold_past_the_first_states_does_not_hide_the_measure() {
    let solution = solved(&edited("more/npolicy", "N = 4", "N = 300"));
    assert_eq!(solution.get("L").unwrap().exact(), Some(&q("150")));
}

#[test]
fn a_formula_at_the_files_size_says_so() {
    let text = queue("a", "if(2 * n > K, m, 2 * m)", "means.idle = 'if(n == 0, 1, 0)'", "K = 3");
    let formulas = model(&text).solve_symbolic(&Options::default()).unwrap();
    assert_says(formulas.scope(), &["K == 3"]);
    assert_eq!(formulas.get("idle"), Some("2*(m - a) / (2*m - a)"));
}

#[test]
fn a_simulation_is_compared_with_the_sums() {
    let mut plan = Plan::default();
    (plan.runs, plan.events) = (4, 1_000);
    let stable = model(&file("mm1"));
    let simulation = stable.simulate(&plan, &Options::default()).unwrap();
    assert!(simulation.get("N").unwrap().theory.is_some());
    let unstable = stable.with_parameter("lambda", "4").unwrap();
    let simulation = unstable.simulate(&plan, &Options::default()).unwrap();
    assert!(simulation.get("N").unwrap().value > 1.0);
    assert_says(&simulation.notes().join(" "), &["only averages over runs"]);
}

#[test]
fn formulas_and_sweeps_can_be_reviewed() {
    let commands = [
        "solve verify/sums/mm1.toml --symbolic",
        "solve verify/sums/erlang-c.toml --symbolic",
        "solve verify/sums/erlang-c.toml --symbolic --latex --metric delayed",
        "solve verify/sums/sharing.toml --symbolic --metric X --json",
        "solve verify/sums/refuted-stability.toml --symbolic --metric normalising_constant",
        "solve verify/sums/more/erlang-a.toml --symbolic",
        "solve verify/sums/more/heavy.toml --symbolic --metric N",
        "sweep verify/sums/mm1.toml --vary lambda=0:4:1 --metric N",
    ];
    snapshot!("sums-solved", transcript(&commands.map(String::from)));
}
