//! The command line: answers, JSON, exit codes, files and pipes.

use crate::support::*;
use itertools::Itertools;
use prodform::Example;
use serde_json::Value;
use std::fs;
use std::process::Stdio;

/// `found` has everything in `expected`, which comes from a separate brute-force computation.
fn assert_contains(found: &Value, expected: &Value, exact: bool, place: &str) {
    match (expected, expected["value"].as_f64()) {
        (_, Some(value)) => {
            assert!(
                (found["value"].as_f64().unwrap() - value).abs() <= 1e-11 * value,
                "{place}: {found}"
            );
            if expected["exact"].is_string() && (exact || found["exact"].is_string()) {
                assert_eq!(
                    (&found["exact"], &found["value"]),
                    (&expected["exact"], &expected["value"]),
                    "{place}"
                );
            } else if expected["exact"].is_string() {
                assert!(
                    found["lower"].as_f64().unwrap() <= value
                        && value <= found["upper"].as_f64().unwrap(),
                    "{place}"
                );
            }
        }
        (Value::Object(entries), _) => entries.iter().for_each(|(key, value)| {
            assert_contains(&found[key], value, exact, &format!("{place}.{key}"))
        }),
        _ => assert_eq!(found, expected, "{place}"),
    }
}

#[test]
fn the_reference_answers_are_reproduced() {
    let files = files("verify/answers", ".json");
    assert_eq!(files.len(), 31);
    for (path, flag) in files.iter().cartesian_product(["", "--float"]) {
        // The model lies beside its answer, or else is bundled.
        let beside = path.replace(".json", ".toml");
        let is_beside = fs::exists(format!("{}/{beside}", env!("CARGO_MANIFEST_DIR"))).unwrap();
        let model = if is_beside { beside } else { beside.replace("verify/answers", "models") };
        let more = if path.contains("delays") {
            "--delays"
        } else if path.contains("line-300") {
            "--metric empty --metric mean_jobs(c0) --metric mean_jobs(c1) --metric mean_jobs(c150) --metric mean_jobs(c299)"
        } else {
            ""
        };
        let run = run(&format!("solve {model} --json {flag} {more}"), "");
        assert_eq!((run.code, &run.json()["format"]), (0, &1.into()));
        assert_contains(
            &run.json(),
            &serde_json::from_str(&read(path)).unwrap(),
            flag.is_empty(),
            path,
        );
    }
}

#[test]
fn every_example_is_listed_and_solved() {
    let files = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/models")).unwrap().count();
    assert_eq!((Example::all().len(), run("example", "").out.lines().count()), (files, files + 1));
    let solved = Example::all().into_iter().map(Example::name).map(|name| {
        let run = run("solve -", run(&format!("example {name}"), "").out);
        format!("== {name}\n{}{}", run.out, run.err)
    });
    snapshot!("solutions", solved.format("\n").to_string());
}

#[test]
fn the_json_format_is_pinned() {
    let commands = [
        "solve models/unstable.toml",
        "solve models/redundancy.toml",
        "prove models/claims.toml",
        "theorems networks-irreducibility",
        "sweep models/redundancy.toml --vary load=0.5:1:0.5 --metric mean_jobs",
    ];
    snapshot!("json", transcript(&commands.map(|line| format!("{line} --json"))));
}

#[test]
fn values_beyond_a_double_have_a_logarithm() {
    let model =
        "kind = 'cluster'\nservers.s = 2e-400\nclasses.c = { servers = ['s'], arrival = 1e-400 }";
    let class = &run("solve - --json --float", model).json()["classes"]["c"];
    assert_eq!(
        (class["throughput"]["log10"].as_f64().unwrap().round(), &class["throughput"]["value"]),
        (-400.0, &0.0.into())
    );
    assert_eq!(
        (class["mean_delay"]["log10"].as_f64().unwrap().round(), &class["mean_delay"]["value"]),
        (400.0, &f64::MAX.into())
    );
    assert!(class["mean_jobs"].get("log10").is_none());
}

#[test]
fn exit_codes_tell_the_verdict() {
    let inequality =
        format!("{}\nonly = 'empty < exp(1)'", text("claims").split("published =").next().unwrap());
    let cases = [
        ("solve models/unstable.toml", "", 0),
        ("check models/grid.toml", "", 0),
        ("check models/split-chain.toml", "", 1),
        ("prove models/claims.toml", "", 1),
        ("solve models/grid.toml --exact --float", "", 2),
        ("prove -", &inequality, 3),
    ];
    for (arguments, input, code) in cases {
        assert_eq!(run(arguments, input).code, code, "{arguments}");
    }
    assert_eq!(
        run("solve models/claims.toml --json --set l1=1 --set l2=l1/2", "").json()["system"]["load"]
            ["exact"],
        "1/2"
    );
}

#[test]
fn the_catalogue_gets_its_expected_verdicts() {
    let run = run("theorems", "");
    assert_eq!(run.code, 0, "{}", run.out);
    snapshot!("theorems", run.out);
}

#[test]
fn exported_chains_can_be_reviewed() {
    let awkward = "kind = 'cluster'\nservers = { a = 1, b = '1/100000' }\nclasses.module = { servers = ['a', 'b'], arrival = 0.5, route = { \"é\\n\" = 0.5 } }\nclasses.\"é\\n\" = { servers = ['b'] }\nclasses.__ = { servers = ['a'] }";
    snapshot!(
        "prism",
        run("export - --format prism --jobs 2", awkward).out
            + "\n"
            + &run("export models/rigid-erlang.toml --format prism", "").out
    );
}

#[test]
fn exported_rates_are_right_in_doubles_and_exactly() {
    let exported = run("export -", fault("prism-long-rates")).out;
    let (mut longest, mut rows) = (0, 0);
    for line in exported.lines().filter(|line| line.starts_with("  [] ")) {
        let (mut exact, mut double) = (q("0"), 0.0);
        for step in line.split_once("-> ").unwrap().1.split(" + ") {
            let rate = step.split_once(" :").unwrap().0.trim_matches(['(', ')']);
            let (top, bottom) = rate.split_once('/').unwrap_or((rate, "1"));
            double += top.parse::<f64>().unwrap() / bottom.parse::<f64>().unwrap();
            exact += q(rate);
            longest = longest.max(bottom.len());
        }
        // The rates out of a state add up to its number of jobs in service.
        assert!(
            *exact.denominator_ref() == 1u32
                && exact == double.round()
                && (double - double.round()).abs() < 1e-9
        );
        rows += 1;
    }
    assert!(longest > 309 && rows > 155);
    assert_says(
        &run("export -", fault("prism-long-rates").replace("0.97", "1e-4")).err,
        &["range of doubles"],
    );
}

#[test]
fn a_closed_pipe_is_not_a_crash() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output =
        command("solve models/grid.toml").stdout(writer).stderr(Stdio::piped()).output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}

#[test]
fn a_failed_run_leaves_files_as_they_were() {
    let folder = tempfile::tempdir().unwrap();
    let in_folder =
        |arguments: &str| feed(command(arguments).current_dir(folder.path()), text("claims")).code;
    fs::write(folder.path().join("kept.csv"), "precious").unwrap();
    assert_eq!(in_folder("sweep - --vary c1=1:-1:-1 --csv kept.csv --svg new.svg"), 2);
    assert_eq!(in_folder("sweep - --vary c1=1:2:1 --csv kept.csv --svg missing/new.svg"), 2);
    assert_eq!(in_folder("trace kept.csv --servers 1 --emit-model kept.csv"), 2);
    assert_eq!(fs::read_to_string(folder.path().join("kept.csv")).unwrap(), "precious");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    assert_eq!(in_folder("sweep - --vary c1=1:2:1 --csv kept.csv"), 0);
    assert!(fs::read_to_string(folder.path().join("kept.csv")).unwrap().starts_with("\"c1\""));
}
