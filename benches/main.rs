//! The benchmarks: `cargo bench`, or `cargo bench -- --quick` for a few minutes.
//!
//! With `PRODFORM_REPORT=1` the run also measures the large cases, and rewrites the tables and the
//! plot of `docs/performance.md`. With `PRODFORM_CANCELLING=1` it only measures how soon long calls
//! stop once they are cancelled, and with `PRODFORM_SUMS=1` only how long whole theorems take.

mod cancelling;
mod inputs;
mod ladder;
mod large;
mod report;
mod sums;

use criterion::Criterion;
use std::time::Duration;

fn main() {
    if large::run_as_child() {
        return;
    }
    if std::env::var_os("PRODFORM_CANCELLING").is_some() {
        cancelling::print();
        return;
    }
    if std::env::var_os("PRODFORM_SUMS").is_some() {
        sums::print();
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
