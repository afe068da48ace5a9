//! The limits hold: by estimate where there is one, and by the backstop where there is none.

use crate::support::*;
use itertools::Itertools;
use std::io::Write;
use std::process::Stdio;

const BACKSTOP: &str = "stopped after";

fn dense_phase_type(phases: usize) -> String {
    let row = |i: usize| {
        let rate = |j: usize| 1 + (i * 7919 + j * j * 104_729 + i * j * 31) % 997;
        let entry = |j| if i == j { format!("-{}", 1000 * phases) } else { rate(j).to_string() };
        format!("[{}]", (0..phases).map(entry).join(", "))
    };
    format!(
        "kind = 'cluster'\nservers.s = 2\n[classes.a]\nservers = ['s']\narrival = 1\n\
         size = {{ law = 'phase-type', initial = [1{}], generator = [{}] }}",
        ", 0".repeat(phases - 1),
        (0..phases).map(row).join(", ")
    )
}

fn uniform_race(clocks: usize) -> String {
    let clock = |k: usize| {
        format!("clocks.c{k}.time = {{ law = 'uniform', low = {k}, high = {} }}\n", 200 + k)
    };
    format!("kind = 'deadline'\n[nodes.n]\narrival = 1\n{}", (0..clocks).map(clock).join(""))
}

#[test]
fn work_past_a_limit_is_refused_by_its_estimate() {
    let looping = "kind = 'cluster'\nservers.s = 1\n[classes.a]\nservers = ['s']\narrival = 0.1\n\
        size = { law = 'phase-type', initial = [1, 0], generator = [[-1000001, 1000000], [1000000, -1000000]] }";
    let long_weights = "kind = 'rigid'\nservers = 14\ndemand = { 1 = '1 + 1e-1000', 2 = 1 }";
    let long_power = format!(
        "kind = 'grid'\nparameters.x = '{}'",
        ["(1.1^10000)^90 / (1.3^10000)^80 * 0"; 50].join(" + ")
    );
    for (arguments, model) in [
        ("solve - --max-memory 256M", fault("erl-digits")),
        ("solve - --max-seconds 1", uniform_race(100)),
        ("solve - --max-seconds 1", long_power),
        ("check - --max-seconds 2", fault("check-near-one")),
        ("check - --max-seconds 1", long_weights.into()),
        ("simulate - --max-seconds 1", fault("sim-degree")),
        ("simulate - --max-seconds 1", fault("sim-stiff-map")),
        ("simulate - --max-seconds 1", looping.into()),
        ("sweep - --vary servers=1000:9000:1 --max-seconds 1", fault("sweep-budget")),
    ] {
        let run = run(arguments, model);
        assert_eq!(run.code, 3, "{arguments}: {}", run.err);
        assert_says(&run.err, &["needs an estimated", arguments.split(' ').nth_back(1).unwrap()]);
    }
}

#[test]
fn long_eliminations_and_proofs_answer_or_stop_by_their_estimates() {
    for (arguments, model) in [
        ("solve - --max-seconds 1", dense_phase_type(160)),
        ("prove - --max-seconds 1", fault("sym-prod")),
    ] {
        let run = run(arguments, model);
        assert!(
            [0, 3].contains(&run.code) && !run.err.contains(BACKSTOP),
            "{arguments}: {}",
            run.err
        );
    }
}

#[test]
fn the_backstop_ends_what_no_estimate_covers() {
    let list = format!("kind = 'grid'\nx = [{}]", "[],".repeat(4_000_000));
    let parsed = run("solve - --max-memory 1M", list);
    assert_eq!(parsed.code, 3);
    assert_says(&parsed.err, &[BACKSTOP, "--max-memory"]);

    // A log that never ends.
    let mut trace = command("trace - --servers 1 --max-seconds 0");
    let mut child = trace.stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let (mut input, comments) = (child.stdin.take().unwrap(), "; nothing\n".repeat(10_000));
    while input.write_all(comments.as_bytes()).is_ok() {}
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(3));
    assert_says(&String::from_utf8_lossy(&output.stderr), &[BACKSTOP, "--max-seconds"]);
}

#[test]
fn a_run_that_is_killed_leaves_no_file() {
    let folder = tempfile::tempdir().unwrap();
    let mut trace = command("trace - --servers 1 --emit-model fitted.toml");
    let mut child = trace.current_dir(folder.path()).stdin(Stdio::piped()).spawn().unwrap();
    // This is more than a pipe holds, so the command has named its output and is reading.
    child.stdin.as_mut().unwrap().write_all("; nothing\n".repeat(100_000).as_bytes()).unwrap();
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 0);
}
