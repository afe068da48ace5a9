//! The benchmarks: `cargo bench`, or `cargo bench -- --quick` for a few minutes.
//!
//! With `PRODFORM_REPORT=1` the run also measures the large cases, and rewrites the tables and the
//! plot of `docs/performance.md`.

mod inputs;
mod ladder;
mod large;
mod report;

use criterion::Criterion;
use std::time::Duration;

fn main() {
    if large::run_as_child() {
        return;
    }
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1))
        .configure_from_args();
    let rungs = ladder::run(&mut criterion);
    criterion.final_summary();
    if std::env::var_os("PRODFORM_REPORT").is_some() {
        report::write(&rungs, &large::measure());
    }
}
