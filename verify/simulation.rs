//! Each simulator against exact values, closely enough to reject the wrong formulas.

use crate::support::*;
use prodform::{Estimate, Model, Options, Plan, Report, Simulation};
use serde_json::Value;

fn simulated(model: &str, interruptions: f64) -> Simulation {
    let mut plan = Plan::default();
    (plan.seed, plan.runs, plan.events, plan.interruptions) = (7, 32, 100_000, interruptions);
    Model::parse(text(model)).unwrap().simulate(&plan, &Options::default()).unwrap()
}

fn estimate(simulation: &Simulation, metric: &str) -> Estimate {
    simulation.get(metric).unwrap_or_else(|| panic!("no {metric} in {}", simulation.to_text()))
}

/// Twice the 95% interval, which with 32 runs misses one time in 3,000.
fn admits(estimate: Estimate, value: f64) -> bool {
    (estimate.value - value).abs() <= estimate.upper - estimate.lower
}

/// Holds every estimate under `value` against the theory beside it, and counts them.
fn compare(value: &Value, place: &str) -> usize {
    let Some(theory) = value["theory"]["value"].as_f64() else {
        let entries = value.as_object().into_iter().flatten();
        return entries.map(|(key, value)| compare(value, &format!("{place}.{key}"))).sum();
    };
    let [mean, lower, upper] = ["value", "lower", "upper"].map(|key| value[key].as_f64().unwrap());
    let is_admitted = (mean - theory).abs() <= (upper - lower).max(1e-9);
    assert!(is_admitted && upper - mean < 1e-9 + 0.04 * theory.max(0.05), "{place}: {value}");
    1
}

fn json(simulation: &Simulation) -> Value {
    serde_json::from_str(&simulation.to_json()).unwrap()
}

#[track_caller]
fn assert_agrees(simulation: &Simulation) {
    let mut all = json(simulation);
    // The far tail of a marginal law is too rare for Student's interval.
    let nodes = all["nodes"].as_object_mut().into_iter().flat_map(|nodes| nodes.values_mut());
    for law in nodes.filter_map(|node| node["marginal"].as_object_mut()) {
        law.retain(|_, share| share["value"].as_f64().unwrap() > 0.01);
    }
    assert!(compare(&all, "") > 0);
}

#[test]
fn exponential_clusters_agree_with_any_interruptions() {
    for name in [
        "three-servers",
        "open-network",
        "closed-queue",
        "closed-network",
        "mixed-queue",
        "redundancy",
    ] {
        [0.0, 2.0]
            .into_iter()
            .for_each(|interruptions| assert_agrees(&simulated(name, interruptions)));
    }
    assert!(!admits(estimate(&simulated("three-servers", 0.0), "service_rate(one)"), 18.0 / 13.0));
    assert_agrees(&simulated("kind = 'redundancy'\nservers = 100\ndegree = 3\narrival = 50", 0.0));
}

/// Without interruptions one server is an M/G/1 queue; with many it is processor sharing.
#[test]
fn every_size_law_gives_the_pollaczek_khinchine_mean() {
    let laws = [
        ("{ law = 'deterministic', mean = 1 }", 1.0),
        ("{ law = 'erlang', phases = 4, mean = 1 }", 1.25),
        ("{ law = 'uniform', low = 0, high = 2 }", 4.0 / 3.0),
        ("{ law = 'empirical', samples = [0, 0.5, 2.5] }", 6.5 / 3.0),
        ("{ law = 'pareto', shape = 6, mean = 1 }", 25.0 / 24.0),
        ("{ law = 'hyperexponential', probabilities = ['1/6', '5/6'], means = [5, 0.2] }", 8.4),
    ];
    let queue = |law: &str| {
        format!(
            "kind = 'cluster'\nservers.s = 1\nclasses.c = {{ servers = ['s'], arrival = 0.5, size = {law} }}"
        )
    };
    for (law, second_moment) in laws {
        assert!(
            admits(estimate(&simulated(&queue(law), 0.0), "mean_jobs"), 0.5 + second_moment / 4.0),
            "{law}"
        );
    }
    let shared = estimate(&simulated(&queue(laws[0].0), 40.0), "mean_jobs").value;
    assert!((shared - 1.0).abs() < 0.06, "{shared}");
}

#[test]
fn racing_clocks_agree_with_the_construction_and_not_with_the_naive_methods() {
    ["login-phases", "latency"].into_iter().for_each(|name| assert_agrees(&simulated(name, 0.0)));
    let login = simulated("login", 0.0);
    assert_agrees(&login);
    for (node, naive) in [("login", 2.0), ("login", 1.251), ("pay", 0.791)] {
        assert!(!admits(estimate(&login, &format!("mean_jobs({node})")), naive));
    }
    assert!(estimate(&login, "joint_gap").value < 0.002);
    assert!(compare(&json(&login)["nodes"]["login"]["marginal"]["4"], "") == 1);
}

#[test]
fn rigid_jobs_agree_with_the_saturated_chain_and_with_erlang_c() {
    let erlang = simulated(&text("rigid-erlang").replace("1.15", "0.5"), 0.0);
    assert_agrees(&erlang);
    assert!(!admits(estimate(&erlang, "max_throughput"), 8.0 / 7.0));
    assert_agrees(&simulated(&text("rigid-map").replace("servers = 6", "servers = 14"), 0.0));
    let three = simulated("kind = 'rigid'\nservers = 3\narrival = 2.4\ndemand.1 = 1", 0.0);
    assert!(admits(estimate(&three, "mean_wait"), 96.0 / 89.0));
}

#[test]
fn unstable_models_are_reported_as_such() {
    let (cluster, rigid) = (simulated("unstable", 0.0), simulated("rigid-map", 0.0));
    assert!(!cluster.is_stable() && !rigid.is_stable());
    assert_eq!(json(&cluster)["bottleneck"], serde_json::json!(["a", "b"]));
    assert_agrees(&rigid);
    // With equal run times the saturated throughput is 6/5, so the exponential criterion is wrong
    // here.
    let fixed = text("rigid-erlang").replace("\"erlang\", phases = 2", "\"deterministic\"");
    assert!(
        simulated(&fixed, 0.0).is_stable()
            && !simulated(&fixed.replace("1.15", "1.25"), 0.0).is_stable()
    );
}

#[test]
fn the_clock_does_not_absorb_short_times() {
    let node = "kind = 'deadline'\nnodes.a = { arrival = 1e-12, clocks.k.time = 1 }";
    let rigid = "kind = 'rigid'\nservers = 2\narrival = 1e-12\ndemand.1 = 1";
    // The slow job is always there, so the system is never empty.
    let beside = fault("sim-absorb").replace("s = 1 }", "s = 1, t = 1e-13 }")
        + "\nclasses.b = { servers = ['t'], jobs = 1, route = { b = 1 } }";
    for (model, metric) in [
        (&*fault("sim-absorb"), "mean_delay(a)"),
        (&beside, "mean_delay(a)"),
        (node, "mean_delay(a)"),
        (rigid, "mean_delay"),
    ] {
        let simulation = simulated(model, 0.0);
        let delay = estimate(&simulation, metric);
        assert!(
            admits(delay.clone(), 1.0) && delay.upper - delay.lower < 0.01,
            "{model}: {delay:?}"
        );
    }
    assert!(admits(estimate(&simulated(rigid, 0.0), "utilisation"), 5e-13));
}

#[test]
fn runs_that_do_not_vary_are_no_evidence() {
    let answer = simulated(&fault("sim-det-rigid"), 0.0);
    let capacity = estimate(&answer, "max_throughput");
    assert!(
        !answer.is_stable() && capacity.lower <= 700.0 && 700.0 <= capacity.upper,
        "{answer:?}"
    );
    assert!(simulated(&fault("sim-det-rigid").replace("700.2", "699.9"), 0.0).is_stable());
    // No job of these runs waits, though some job would in the end.
    let spacious = simulated("kind = 'rigid'\nservers = 50\narrival = 1\ndemand.1 = 1", 0.0);
    assert!(spacious.get("mean_wait").is_none());
    assert_says(&spacious.notes().join(" "), &["left out"]);
}

#[test]
fn a_stable_model_of_high_degree_is_not_called_unstable() {
    let model = "kind = 'redundancy'\nservers = 8000\ndegree = 8000\narrival = 7999.99";
    let line = "simulate - --json --runs 2 --events 30000";
    assert_eq!(
        run(
            &format!("{line} --max-memory 1G"),
            model.replace("8000", "800").replace("7999", "799")
        )
        .json()["stable"],
        true
    );
    let refused = run(&format!("{line} --max-memory 10M"), model);
    assert_eq!(refused.code, 3);
    assert_says(&refused.err, &["jobs present", "--max-memory"]);
}

#[test]
fn a_seed_gives_one_output_on_any_number_of_threads() {
    for name in ["mixed-queue", "login", "rigid-erlang"] {
        let output = |seed: u32, threads: &str| {
            feed(
                command(&format!("simulate models/{name}.toml --json --events 3000 --seed {seed}"))
                    .env("RAYON_NUM_THREADS", threads),
                "",
            )
            .json()
        };
        assert_eq!(output(1, "1"), output(1, "5"));
        assert_ne!(output(1, "1")["system"], output(2, "1")["system"]);
    }
}
