//! `solve`, `sweep` and `simulate` on an infinite chain with no measure.

use super::{chain, edited, file, queue, refusal, solved};
use crate::support::*;
use prodform::__internal::number::{Positive, Real};
use prodform::Arithmetic::{Auto, Exact, Float};
use prodform::{ErrorKind, Options, Plan, SweepPlan};
use serde_json::Value;

/// The value is enclosed, and narrowly.
#[track_caller]
fn assert_holds_narrowly(value: &Real, exact: &Real) {
    assert!(value.overlaps(exact), "{value:?} misses {exact}");
    assert!(value.relative_width() < 1e-9, "{value:?}");
}

#[test]
fn the_separate_answers_are_reproduced() {
    let answers = files("verify/unbounded", ".json");
    assert_eq!(answers.len(), 6);
    for path in answers {
        let expected: Value = serde_json::from_str(&read(&path)).unwrap();
        let answer = solved(&read(&path.replace(".json", ".toml")), Auto);
        assert!(answer.stable && !answer.system.contains_key("states"));
        for (metric, value) in expected["system"].as_object().unwrap() {
            assert_close(get(&answer, metric), value["value"].as_f64().unwrap(), 1e-9);
        }
    }
}

#[test]
fn a_mean_is_exact_where_the_drift_equations_give_it() {
    let text = file("breakdowns");
    for arithmetic in [Auto, Exact] {
        let answer = solved(&text, arithmetic);
        assert_exact(&answer, "N", "4/3");
        assert_holds_narrowly(get(&answer, "idle"), &Real::Exact(q("4/9")));
    }
    assert_encloses(&solved(&text, Float), &solved(&text, Exact), 1e-20);
    let answer = solved(&file("priority"), Auto);
    assert_exact(&answer, "L", "1/6");
    assert_encloses(&solved(&file("priority"), Float), &answer, 1e-20);
}

#[test]
fn the_bounds_stay_narrow_near_a_load_of_one() {
    for load in ["0.5", "0.9999", "(1 - 1e-8)"] {
        // The server is up two thirds of the time.
        let text = edited("breakdowns", "lambda = 1,", &format!("lambda = '2 * {load}',"));
        let exact = q(&format!("2 * {load} * (1 + 3/9) / (2 - 2 * {load})"));
        assert_holds_narrowly(get(&solved(&text, Float), "N"), &Real::Exact(exact));
    }
}

#[test]
fn they_do_so_with_many_phases() {
    // Pollaczek and Khinchine's mean for Erlang service with k phases.
    let (k, load) = (70, "0.9999");
    let keys = format!("where = 'done < {k} and (n > 0 or done == 0)'\nmeans.N = 'n'");
    let last = format!("n = -1, done = {}", 1 - k);
    let rate = k.to_string();
    let text =
        chain("n done", &keys, &[["n = 1", load, ""], ["done = 1", &rate, ""], [&last, &rate, ""]]);
    let exact = q(&format!("{load} + {load}^2 * (1 + 1/{k}) / (2 * (1 - {load}))"));
    assert_holds_narrowly(get(&solved(&text, Float), "N"), &Real::Exact(exact));
}

#[test]
fn a_load_too_close_to_one_for_bounds_still_has_exact_means() {
    let text = queue("1 - 1e-40", "1", "means.N = 'n'");
    assert_exact(&solved(&text, Auto), "N", "1e40 - 1");
    let error = super::try_to_solve(&text, Float).unwrap_err();
    assert_says(&error.to_string(), &["too close to 1"]);
    assert!(!solved(&queue("1", "1", "means.N = 'n'"), Auto).stable);
}

#[test]
fn a_tail_has_a_relative_bound_however_far_out_it_is() {
    let means = "means = { near = 'if(n > 20, 1, 0)', far = 'if(n >= 5000, 1, 0)', \
                 point = 'if(n == 700, n, 0)', capped = 'min(n, 1000)', \
                 first = 'if(n < 3, 1 / (n + 1), 0)', remote = 'if(n >= 1e8, 1, 0)' }";
    let answer = solved(&queue("1", "2", means), Float);
    let expected = [
        ("near", "1 / 2^21"),
        ("far", "1 / 2^5000"),
        ("point", "700 / 2^701"),
        ("capped", "1 - 1 / 2^1000"),
        ("first", "1/2 + 1/8 + 1/24"),
    ];
    for (name, exact) in expected {
        assert_holds_narrowly(get(&answer, name), &Real::Exact(q(exact)));
    }
    let half = Real::Exact(q("1/2")).rounded(128);
    assert_holds_narrowly(get(&answer, "remote"), &half.power(100_000_000));
}

#[test]
fn a_long_boundary_may_span_more_than_a_double_does() {
    let keys = "means = { empty = 'if(n == 0, 1, 0)', waiting = 'if(n >= 900, 1, 0)' }";
    let text = queue("850", "min(n, 900)", keys);
    let measure = "measure = 'prod(k, 1, n, 850 / min(k, 900))'\n";
    let by_summing = solved(&format!("{measure}{text}"), Auto);
    assert!(get(&by_summing, "empty").log10().unwrap() < -360.0);
    assert_encloses(&solved(&text, Float), &by_summing, 1e-9);
}

#[test]
fn steps_may_be_long_in_both_directions() {
    // Only the multiples of 3 are reached, and on those it is M/M/1.
    let keys = "means = { N = 'n', odd = 'if(n == 4, 1, 0)', long = 'if(n > 10, 1, 0)' }";
    let answer = solved(&chain("n", keys, &[["n = 3", "1", ""], ["n = -3", "2", ""]]), Float);
    assert_holds_narrowly(get(&answer, "N"), &Real::count(3));
    assert_holds_narrowly(get(&answer, "long"), &Real::Exact(q("1/16")));
    assert_exact(&answer, "odd", "0");
}

#[test]
fn several_closed_classes_are_weighted_from_the_start() {
    // The first phase is left for a fast server or, three times as often, for a slow one.
    let transitions = [
        ["n = 1", "1", ""],
        ["n = -1", "if(k == 1, 5, 2)", "k > 0"],
        ["k = 1", "1", "k == 0"],
        ["k = 2", "3", "k == 0"],
    ];
    let answer = solved(&chain("n k", "means.N = 'n'", &transitions), Auto);
    assert_holds_narrowly(get(&answer, "N"), &Real::Exact(q("1/4 * 1/4 + 3/4 * 1")));
    assert_says(&answer.notes.join(" "), &["2 closed classes"]);
}

#[test]
fn the_rates_may_settle_late_and_growth_may_begin_late() {
    let late = [["k = 1", "1", "k < 300"], ["n = 1", "1", "k == 300"], ["n = -1", "3", ""]];
    let answer = solved(&chain("n k", "means.N = 'n'", &late), Auto);
    assert_holds_narrowly(get(&answer, "N"), &Real::Exact(q("1/2")));
}

#[test]
fn the_level_may_rise_only_after_many_steps() {
    // In Ek/M/1 the server is busy for a share of the time that is the load.
    let erlang = [["k = 1", "80", "k < 79"], ["n = 1, k = -79", "80", ""], ["n = -1", "4", ""]];
    let text = chain("n k", "means.busy = 'min(n, 1)'", &erlang);
    assert_holds_narrowly(get(&solved(&text, Float), "busy"), &Real::Exact(q("1/4")));
}

#[test]
fn a_chain_outside_the_classes_is_told_what_it_lacks() {
    let mean = "means.N = 'n'";
    let two = |rate, when| {
        let transitions =
            [["x = 1", "1", ""], ["y = 1", "1", ""], ["x = -1", rate, when], ["y = -1", "9", ""]];
        chain("x y", "", &transitions)
    };
    let stops = [["n = 1", "1", "k == 0"], ["n = -1", "2", "k == 0"], ["k = 1", "1", "k == 0"]];
    let cases = [
        (queue("1 / (n + 1)", "1", mean), "`1 / (n + 1)` is not a polynomial"),
        (queue("1", "2^n", mean), "`2^n` is not a polynomial"),
        (queue("1", "n^40", mean), "`n^40` has too high a degree"),
        (two("9", "x > y"), "the comparison in `x > y` does not settle"),
        (file("more/tandem"), "more than one coordinate is unbounded: `x`, `y`"),
        (queue("1", "1 + n", mean), "it is stable: `N` was not found"),
        (queue("1", "1 + n", mean), "the rate of `t1` grows with `n`"),
        (chain("n k", mean, &stops), "caught in phases that it never leaves"),
        (
            chain("n", mean, &[["n = 5000", "1", ""], ["n = -1", "9000", ""]]),
            "more than 3,000 phases",
        ),
    ];
    for (text, lack) in cases {
        assert_says(&refusal(&text), &[lack, "`measure`", "`simulate`"]);
    }
}

#[test]
fn a_rate_or_a_mean_that_is_invalid_far_out_is_an_error_with_its_state() {
    let cases = [
        (
            queue("1", "2 + n * (9 - n)", ""),
            "`transitions.t1.rate` at n = 10: the value is negative",
        ),
        (
            queue("1", "2", "means.M = 'n / if(n > 40, 0, 1)'"),
            "`means.M` at n = 41: division by zero",
        ),
    ];
    for (text, message) in cases {
        let error = model(&text).solve(&Options::default()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Input);
        assert_says(&error.to_string(), &[message]);
    }
}

#[test]
fn a_mean_that_is_not_found_is_left_out_with_the_reason() {
    let text = queue("1", "2", "means = { N = 'n', G = '(1/2)^n' }");
    let answer = solved(&text, Auto);
    assert_exact(&answer, "N", "1");
    assert_says(&answer.notes[0], &["`G` is left out", "not a polynomial"]);
    let asked = run("solve - --metric G", &text);
    assert_eq!(asked.code, 3);
    assert_says(&asked.err, &["`G` was not found", "not a polynomial"]);
}

#[test]
fn a_measure_that_is_wrong_is_not_used() {
    let answer = solved(&queue("1", "2", "measure = '(1/3)^n'\nmeans.N = 'n'"), Auto);
    assert_exact(&answer, "N", "1");
    assert_says(&answer.notes[0], &["`measure` was not used", "global balance is refuted"]);
}

#[test]
fn a_sweep_decides_each_point_and_a_simulation_agrees() {
    let options = Options::default();
    let sweep = model("vacations").sweep(&SweepPlan::new("lambda=0:3:1"), &options).unwrap();
    assert_eq!(
        (0..4).map(|point| sweep.is_stable(point)).collect::<Vec<_>>(),
        [true, true, false, false]
    );
    let means = [0, 1].map(|point| sweep.value(point, "N").unwrap().to_string());
    assert_eq!(means, ["0", "3"]);

    let mut plan = Plan::default();
    plan.events = 40_000;
    let simulation = model("mgc").simulate(&plan, &options).unwrap();
    let estimate = simulation.get("N").unwrap();
    let theory = estimate.theory.clone().unwrap().value();
    assert!((estimate.value - theory).abs() < estimate.upper - estimate.lower, "{estimate:?}");
}

#[test]
fn a_station_with_no_product_form_points_to_its_chain() {
    let network = |servers: usize| {
        format!(
            "kind = 'network'\nstations.s = {{ discipline = 'fcfs', servers = {servers} }}\n\
             classes.c = {{ arrival = 0.5, service.s = {{ law = 'erlang', phases = 2, mean = 1 }} }}"
        )
    };
    for (servers, example) in [(1, "mg1"), (3, "mgc")] {
        assert_says(
            &refusal(&network(servers)),
            &["no product form", &format!("example `{example}`")],
        );
        assert!(solved(example, Auto).stable);
    }
}
