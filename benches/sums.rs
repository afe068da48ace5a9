//! How long it takes to decide the whole theorem in each file of `verify/sums`.

use itertools::Itertools;
use prodform::{Model, Options, Verdict};
use std::path::Path;
use std::time::Instant;

/// The runs of each file, of which the median is taken.
const RUNS: usize = 5;
/// The seconds that a file should stay under.
const TARGET: f64 = 2.0;

/// The seconds to read a model and to decide all that it states.
fn seconds_to_prove(text: &str) -> f64 {
    let start = Instant::now();
    let checks = Model::parse(text).unwrap().prove(&Options::default()).unwrap();
    assert!(checks.iter().all(|check| check.verdict != Verdict::Undecided));
    start.elapsed().as_secs_f64()
}

/// Prints the rows of the table in `docs/performance.md`.
pub fn print() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("verify/sums");
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    for path in paths.filter(|path| path.extension().is_some_and(|it| it == "toml")).sorted() {
        let text = std::fs::read_to_string(&path).unwrap();
        let times = (0..RUNS).map(|_| seconds_to_prove(&text)).sorted_by(f64::total_cmp);
        let median = times.collect_vec()[RUNS / 2];
        let name = path.file_stem().unwrap().to_string_lossy();
        let remark = if median < TARGET { "" } else { " MISSES the target" };
        println!("| `{name}` | {:.0} ms |{remark}", median * 1e3);
    }
}
