//! Job logs: each format and its quirks give the same jobs, and the replay is strict FCFS.

use crate::support::*;
use flate2::Compression;
use flate2::write::GzEncoder;
use itertools::Itertools;
use prodform::__internal::input::log::{Log, LogOptions, read};
use prodform::__internal::model::log::{Job, NANOS};
use prodform::__internal::solve::rigid::trace::replay;
use proptest::collection::vec;
use proptest::prelude::*;
use std::io::Write;

/// Seconds after the first submission, run time and width.
pub const JOBS: [(u64, u64, u32); 3] = [(0, 100, 2), (60, 273_906, 4), (1_040_400, 50, 1)];

pub const SWF: &str = "; MaxNodes: 2\n; MaxProcs: 4\n\
    1 0 -1 100 2 -1 -1 2 -1 -1 1 1 1 -1 -1 -1 -1 -1\n\
    2 60 -1 273906 4 -1 -1 4 -1 -1 1 1 1 -1 -1 -1 -1 -1\n\
    3 1040400 -1 50 1 -1 -1 1 -1 -1 1 1 1 -1 -1 -1 -1 -1\n";

const SUBMITS: [&str; 3] = ["2024-03-01T10:00:00", "2024-03-01T10:01:00", "2024-03-13T11:00:00"];

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn try_log(bytes: impl AsRef<[u8]>) -> prodform::Result<Log> {
    let mut reading = LogOptions::default();
    reading.servers = Some(4);
    read(bytes.as_ref(), reading)
}

/// The log holds [`JOBS`], and skips these records.
#[track_caller]
pub fn assert_jobs(bytes: impl AsRef<[u8]>, skipped: &[(&str, u64)]) {
    let log = try_log(&bytes)
        .unwrap_or_else(|error| panic!("{error} in\n{}", String::from_utf8_lossy(bytes.as_ref())));
    let relative =
        |job: &Job| ((job.submit - log.jobs[0].submit) / NANOS, job.run / NANOS, job.width);
    assert_eq!(log.jobs.iter().map(relative).collect_vec(), JOBS);
    assert_eq!(log.skipped.into_iter().collect_vec(), skipped);
}

/// `sacct` output with these columns. Each job is named `name`.
fn sacct(columns: &[&str], name: &str) -> Vec<Vec<String>> {
    let cell = |job: usize, column: &str| match column {
        "JobID" => ["7", "8_1", "7"][job].to_owned(),
        "Submit" | "Start" => SUBMITS[job].to_owned(),
        "End" => {
            ["2024-03-01T10:01:40", "2024-03-04T14:06:06", "2024-03-13T11:00:50"][job].to_owned()
        }
        "Elapsed" => ["01:40", "3-04:05:06", "00:00:50"][job].to_owned(),
        "ElapsedRaw" => JOBS[job].1.to_string(),
        "NCPUS" | "AllocCPUS" => JOBS[job].2.to_string(),
        "State" => ["COMPLETED", "CANCELLED by 12", "TIMEOUT"][job].to_owned(),
        _ => name.to_owned(),
    };
    let rows = (0..3).map(|job| columns.iter().map(|column| cell(job, column)).collect());
    std::iter::once(columns.iter().map(|column| column.to_string()).collect()).chain(rows).collect()
}

fn barred(rows: &[Vec<String>], end: &str) -> String {
    rows.iter().map(|row| row.join("|") + end).join("")
}

#[test]
fn swf_as_it_comes() {
    assert_eq!(read(SWF.as_bytes(), LogOptions::default()).unwrap().servers, 4);
    assert_jobs(gzip(&gzip(SWF.as_bytes())), &[]);
    let messy = "3\t1701040400\t-1\t50.25\t-1\t-1\t-1\t1\t-1\t-1\t1\t1\t1\t-1\t-1\t-1\t-1\t-1\textra\n\
        1 1700000000 -1 100.0 2.0 3.5 -1 9 -1 -1 0 1 1 -1 -1 -1 -1 -1\n; a comment\n\n\
        1 1700000000 -1 40 2 -1 -1 2 -1 -1 2 1 1 -1 -1 -1 -1 -1\n\
        1 -1 -1 60 2 -1 -1 2 -1 -1 3 1 1 -1 -1 -1 -1 -1\n\
        2 1700000060 -1 273900 4 -1 -1 4 -1 -1 2 1 1 -1 -1 -1 -1 -1\n\
        4 -1 -1 9 1 -1 -1 1 -1 -1 1 1 1 -1 -1 -1 -1 -1\n\
        5 5 -1 -1 1 -1 -1 1 -1 -1 5 1 1 -1 -1 -1 -1 -1\n\
        6 5 -1 9 -1 -1 -1 -1 -1 -1 1 1 1 -1 -1 -1 -1 -1\n\
        7 5 -1 9 5 -1 -1 1 -1 -1 1 1 1 -1 -1 -1 -1 -1\n\
        2 -1 -1 6 4 -1 -1 4 -1 -1 4 1 1 -1 -1 -1 -1 -1";
    assert_jobs(
        messy,
        &[
            ("no_submit_time", 1),
            ("no_run_time", 1),
            ("no_width", 1),
            ("wider_than_cluster", 1),
            ("partial_execution", 3),
        ],
    );
}

#[test]
fn sacct_with_any_columns_in_any_order_and_any_names() {
    let sets = [
        ["JobID", "JobName", "Submit", "Elapsed", "NCPUS"],
        ["JobName", "Submit", "Start", "End", "AllocCPUS"],
        ["SubmitLine", "JobName", "Submit", "ElapsedRaw", "NCPUS"],
    ];
    for columns in sets.iter().flat_map(|set| set.iter().copied().permutations(5)) {
        for (name, end) in ["plain", "a|b", "two\nlines", "cat x | sort\n\n| wc"]
            .into_iter()
            .cartesian_product(["\n", "|\n"])
        {
            let text = barred(&sacct(&columns, name), end);
            // With two free-text columns, or free text at an unclosed end, a reading may be in
            // doubt.
            let doubtful =
                name.contains('\n') && (columns.contains(&"SubmitLine") || name.contains('|'));
            if !doubtful || try_log(&text).is_ok() {
                assert_jobs(text, &[]);
            }
        }
    }
}

#[test]
fn sacct_steps_and_unfinished_jobs_are_not_counted() {
    let text = barred(
        &sacct(&["JobID", "Submit", "Start", "End", "Elapsed", "NCPUS", "State"], ""),
        "\n",
    ) + "7.batch|2024-03-01T10:00:00|2024-03-01T10:00:00|2024-03-01T10:01:40|00:01:40|2|COMPLETED\n\
           8_1.0|2024-03-01T10:00:00|2024-03-01T10:00:00|2024-03-01T10:01:40|00:01:40|2|FAILED\n\
           9_[2-8%2]|2024-03-01T10:00:00|Unknown|Unknown|00:00:00|1|PENDING\n\
           10|2024-03-01T10:00:00|2024-03-01T10:00:00|Unknown|05:00:00|1|RUNNING\n\
           11|2024-03-01T10:00:00|None|2024-03-01T10:00:09|00:00:00|0|CANCELLED by 0\n";
    assert_jobs(text, &[("job_step", 2), ("unfinished", 2), ("no_run_time", 1)]);
    assert_jobs(
        "Submit|Start|End|NCPUS\n1700000000|1700000005|1700000105|2\n1700000060|1700000060|1700273966|4\n1701040400|1701040400|1701040450|1",
        &[],
    );
}

#[test]
fn sacct_in_fixed_widths() {
    for name in ["with space", "", "café", "a|b", "two\nlines"] {
        let mut rows =
            sacct(&["JobID", "JobName", "Submit", "Elapsed", "AllocCPUS", "State"], name);
        rows.insert(1, vec!["-".repeat(19); 6]);
        let by_bytes = rows
            .iter()
            .map(|row| {
                row.iter().map(|cell| format!("{}{cell} ", " ".repeat(19 - cell.len()))).join("")
            })
            .join("\n");
        assert_jobs(by_bytes, &[]);
        assert_jobs(
            rows.iter()
                .map(|row| row.iter().map(|cell| format!("{cell:>19}")).join(" "))
                .join("\n"),
            &[],
        );
    }
}

#[test]
fn csv_with_quotes_and_other_columns() {
    assert_jobs(
        "name,width,submit,run_time\n\"a, \"\"b\"\"\nc\",2,0,100\n5\" disk,4,60,3-04:05:06\nx,1,1040400,5e1\n",
        &[],
    );
    assert_jobs("submit runtime procs\n0 100 2\n60 273906 4\n1040400 50 1\n", &[]);
}

#[test]
fn trace_reports_three_verdicts_and_emits_its_model() {
    let log = "submit,run_time,width\n0,30,3\n10,30,3\n20,2,1\n30,2,1\n40,0,1\n50,2,1\n";
    snapshot!(
        "trace",
        run("trace - --servers 4", log).out + &run("trace - --servers 4 --json", log).out
    );
    let (traced, model) = (
        run("trace - --servers 4 --json", log).json(),
        run("trace - --servers 4 --emit-model -", log).out,
    );
    let solved = run("solve - --json", model).json();
    for metric in ["c_constant", "load", "servers_needed"] {
        assert_eq!(solved["system"][metric], traced["system"][metric]);
    }
    assert_eq!(traced["system"]["replay_load"]["exact"], "6/5");
}

proptest! {
    #![proptest_config(cases(300))]

    #[test]
    fn the_replay_is_that_of_a_clock_stepping_through_time(
        jobs in vec((1..9u64, 1..5u32), 1..15),
        servers in 4..9u32,
    ) {
        let (mut ends, mut now): (Vec<(u64, u32)>, u64) = (Vec::new(), 0);
        for &(run, width) in &jobs {
            while ends.iter().filter(|job| job.0 > now).map(|job| job.1).sum::<u32>() + width
                > servers
            {
                now += 1;
            }
            ends.push((now + run, width));
        }
        let jobs = jobs.iter().map(|&(run, width)| Job { submit: 0, run, width }).collect_vec();
        prop_assert_eq!(
            replay(&jobs, servers as usize, unwatched()).unwrap(),
            u128::from(ends.iter().map(|job| job.0).max().unwrap())
        );
        prop_assert!(replay(&jobs, servers as usize + 1, unwatched()).unwrap() <= replay(&jobs, servers as usize, unwatched()).unwrap());
    }

    #[test]
    fn damaged_logs_never_panic(
        format in 0..5usize,
        edits in vec((any::<prop::sample::Index>(), "[-|,;:\"\n\r .0-9é+K/T]{0,3}|\\PC"), 1..5),
        cut: bool,
    ) {
        let rows =
            sacct(&["JobID", "JobName", "Submit", "End", "Elapsed", "NCPUS", "Comment"], "x");
        let fixed = rows.iter().map(|row| row.iter().map(|cell| format!("{cell:>19}")).join(" "));
        let fixed = fixed
            .enumerate()
            .map(
                |(n, row)| {
                    if n == 0 { row + "\n" + &vec!["-".repeat(19); 7].join(" ") } else { row }
                },
            )
            .join("\n");
        let spreadsheet =
            "submit;run;width\n01/02/2024 10:00;1,5;2\n13/02/2024 9:00;1:00;1".to_owned();
        let mut text = [
            SWF.to_owned(),
            barred(&rows, "\n"),
            barred(&rows, "\n").replace('|', ","),
            fixed,
            spreadsheet,
        ][format]
            .clone();
        for (index, insert) in edits {
            let at = text.floor_char_boundary(index.index(text.len()));
            let end = if cut { text.ceil_char_boundary(at + 2) } else { at };
            text.replace_range(at..end, &insert);
        }
        match try_log(&text) {
            Ok(log) => prop_assert!(
                log.jobs.is_sorted_by_key(|job| job.submit)
                    && log.jobs.iter().all(|job| job.run > 0 && job.width <= 4)
            ),
            Err(error) => prop_assert!(error.line().is_none_or(|line| line <= text.len())),
        }
    }
}
