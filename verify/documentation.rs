//! The manual says what the program does.

use crate::support::*;
use itertools::Itertools;
use std::fs;
use std::path::Path;

fn read(path: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap()
}

fn files(folder: &str, extension: &str) -> Vec<String> {
    let names = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
    let names = names.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    names.filter(|name| name.ends_with(extension)).map(|name| format!("{folder}/{name}")).collect()
}

/// Each `$ prodform …` of a `console` block prints the lines under it, in order. `…` skips lines.
#[test]
fn the_commands_shown_give_the_output_shown() {
    let mut commands = 0;
    for page in files("docs", ".md").into_iter().chain(["README.md".into()]).map(|path| read(&path))
    {
        let blocks = page.split("```console").skip(1).filter_map(|rest| rest.split("```").next());
        for example in blocks.flat_map(|block| block.split("\n$ ").skip(1)) {
            let (line, shown) = example.split_once('\n').unwrap_or((example, ""));
            let line = line.replace("cargo run --release --", "prodform");
            let stages = line.split(" | ").map(|stage| stage.strip_prefix("prodform ").unwrap());
            let printed = stages.fold(String::new(), |input, stage| run(stage, input).out);
            let mut printed = printed.lines();
            for shown in shown.lines().filter(|shown| shown.trim() != "…") {
                assert!(printed.contains(&shown), "`{line}` does not print: {shown}");
            }
            commands += 1;
        }
    }
    assert!(commands >= 8);
}

#[test]
fn every_statement_is_mapped_to_its_code() {
    let page = read("docs/theorems.md");
    for check in run("theorems --json", "").json()["checks"].as_array().unwrap() {
        assert!(
            page.contains(&format!("`{}`", check["name"].as_str().unwrap())),
            "{}",
            check["name"]
        );
    }
    for link in page.split("](../").skip(1) {
        assert!(!read(link.split(')').next().unwrap()).is_empty());
    }
}

#[test]
fn every_snapshot_belongs_to_a_test() {
    let tests = files("verify", ".rs")
        .iter()
        .flat_map(|path| read(path).split_whitespace().map(str::to_owned).collect_vec())
        .join("");
    for path in files("snapshots", ".snap") {
        let name = path.trim_start_matches("snapshots/").trim_end_matches(".snap");
        assert!(tests.contains(&format!("snapshot!(\"{name}\"")), "{path} is stale");
    }
}

/// A chain that knew a product form could not test it.
#[test]
fn chains_never_use_the_solvers() {
    assert!(
        files("src/chain", ".rs")
            .iter()
            .chain(&files("src/model", ".rs"))
            .all(|path| !read(path).contains("solve::"))
    );
}
