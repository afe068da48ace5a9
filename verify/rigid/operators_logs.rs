//! The logs that operators have: each trait is read alike under every delimiter, or asked about.

use crate::support::*;
use itertools::Itertools;
use proptest::prelude::*;
use serde_json::{Value, json};

/// The offered load on 64 servers of the four jobs in each file of `verify/logs`.
const OFFERED: &str = "91/256";

fn file(name: &str) -> String {
    std::fs::read_to_string(format!("{}/verify/logs/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

#[track_caller]
fn traced(options: &str, log: impl AsRef<[u8]>) -> Value {
    let run = run(format!("trace - --servers 64 --json {options}").trim(), log.as_ref());
    assert_eq!(run.code, 0, "{}\n{}", run.err, String::from_utf8_lossy(log.as_ref()));
    run.json()
}

#[track_caller]
fn assert_four_jobs(options: &str, log: &str, skipped: Value) {
    let result = traced(options, log);
    let figures = ["jobs", "offered_load"].map(|metric| &result["system"][metric]["exact"]);
    assert_eq!(figures, ["4", OFFERED], "{log}");
    assert_eq!(result["skipped"], skipped, "{log}");
}

#[track_caller]
fn assert_asks(log: &str, option: &str) {
    let refused = run("trace - --servers 64", log);
    assert_eq!(refused.code, 2, "{log}");
    assert_says(&refused.err, &[option]);
}

/// The four jobs, with a column of each one's own value in front.
fn with_column(heading: &str, cells: [&str; 4]) -> String {
    let rows = ["0|3600|4", "600|1800|8", "1800|90000|2", "7200|600|16"];
    let rows = cells.iter().zip(rows).map(|(cell, row)| format!("{cell}|{row}\n"));
    format!("{heading}|Submit|ElapsedRaw|NCPUS\n{}", rows.format(""))
}

fn with_times(submits: [&str; 4], runs: [&str; 4]) -> String {
    let rows = (0..4).map(|job| format!("{};{};{}\n", submits[job], runs[job], [4, 8, 2, 16][job]));
    format!("submit;run_time;width\n{}", rows.format(""))
}

#[test]
fn files_that_need_no_option() {
    let whole = "alcf.csv batsim.csv caret-delimiter.txt comma-tres.txt constraints-bar.txt \
        cpu_num.csv fixed-shifted.txt pandas-float-id.csv pandas-timedelta.csv quoted-bars.txt \
        run-index.csv suspended.txt swf-column-comment.swf tres-only.txt";
    whole.split_whitespace().for_each(|name| assert_four_jobs("", &file(name), json!({})));
    let skipping = [
        ("overlapping-dumps.txt", json!({ "duplicate": 1 })),
        ("steps-commas-no-state.csv", json!({ "job_step": 8 })),
        ("elapsedraw-wrapped.txt", json!({ "impossible_time": 1 })),
    ];
    for ((name, skipped), delimiter) in
        skipping.into_iter().cartesian_product(["|", ",", "\t", ";", "~~"])
    {
        assert_four_jobs("", &file(name).replace(['|', ','], delimiter), skipped);
    }
    assert_four_jobs("", &file("tres-only.txt").replace('|', ","), json!({}));
    assert_eq!(traced("", file("run-index.csv"))["columns"]["run_time"], "duration");
    assert_says(&traced("", file("steps-commas-no-id.csv"))["notes"].to_string(), &["no JobID"]);
}

#[test]
fn files_that_ask() {
    let cases = [
        ("serial-days-bars.txt", "--dates serial-days", "--dates serial-days"),
        ("hours-minutes.csv", "--durations h:mm", "--durations h:mm"),
        ("headerless-numbers.txt", "--columns", "--columns id=1,submit=2,start=3,end=4,width=5"),
    ];
    for (name, named, options) in cases {
        assert_asks(&file(name), named);
        assert_four_jobs(options, &file(name), json!({}));
    }
    let minutes = traced("--durations m:ss", file("hours-minutes.csv"));
    assert_eq!(minutes["system"]["mean_run_time"]["exact"], "400");
}

#[test]
fn the_user_can_always_say() {
    let log = "QUEUEDxxSECONDSxxCORES\n0xx3600xx4\n600xx1800xx8\n1800xx90000xx2\n7200xx600xx16\n";
    assert_asks(log, "--delimiter");
    assert_asks(&log.replace("xx", ","), "`QUEUED`, `SECONDS`, `CORES`");
    for columns in [
        "submit=QUEUED,run_time=seconds",
        "submit=1,run_time=2,width=3",
        "submit=1,run_time=SECONDS",
    ] {
        assert_four_jobs(&format!("--delimiter xx --columns {columns}"), log, json!({}));
    }
    for (options, cause) in [
        ("--columns submit=WHEN", "no column `WHEN`"),
        ("--columns submit=0", "from 1"),
        ("--columns sumbit=1", "not one of the roles"),
        ("--from soon", "--from"),
        ("--from 9 --to 3", "later than"),
    ] {
        let refused = run(&format!("trace - --servers 64 {options}"), file("run-index.csv"));
        assert_eq!(refused.code, 2);
        assert_says(&refused.err, &[cause]);
    }
}

#[test]
fn a_stretched_span_is_warned_of_with_the_window_to_use() {
    let notes = |log: &str| traced("", log)["notes"].to_string();
    assert_says(&notes(&file("straggler.txt")), &["1 early", "--from 2024-03-14T09:00:00"]);
    let window = traced("--from 2024-03-14T09:00:00", file("straggler.txt"));
    assert_eq!(["jobs", "offered_load"].map(|name| &window["system"][name]["exact"]), ["8", "5/4"]);
    assert_eq!(window["skipped"], json!({ "outside_window": 1 }));
    assert!(!window.to_string().contains("arning"));

    let log = |times: Vec<u64>| {
        format!("submit,run,width\n{}", times.iter().map(|t| format!("{t},1,1\n")).format(""))
    };
    let spread = (0..30).map(|k| 1000 * k).chain(30_000..31_000).collect();
    assert_says(&notes(&log(spread)), &["30 early", "use --from 30000"]);
    assert_says(&notes(&log((0..99).chain([5000]).collect())), &["1 late", "use --to 98"]);
    assert_says(&notes(&log((0..60).chain(900..950).collect())), &["long gaps", "use --to 59"]);
    assert!(!notes(&log((0..200).map(|k| k * k).collect())).contains("arning"));
}

#[test]
fn ids_are_steps_only_in_slurms_forms() {
    for ids in [
        ["a", "b.1", "c.batch", "d"],
        ["1.head", "2.head", "3.head", "4.head"],
        ["1.0", "2.0", "3.0", "4.0"],
    ] {
        assert_four_jobs("", &with_column("JobID", ids), json!({}));
    }
    let jobs = with_column("JobID", ["1", "2_1", "3+0", "4"]);
    let steps = jobs.replacen('\n', "\n1.0|0|9|1\n", 1) + "2_1.3|600|9|1\n3+0.ext+|1800|9|1\n";
    assert_four_jobs("", &steps, json!({ "job_step": 3 }));
    // A requeued run and the tasks of an array are no duplicates.
    let requeued = "JobID|TaskId|Submit|Start|ElapsedRaw|NCPUS\n\
        1|1|0|0|5|1\n1|1|0|7|5|1\n1|2|0|0|5|1\n1|1|0|0|5|1\n2|1|9|9|5|1\n";
    assert_eq!(traced("", requeued)["skipped"], json!({ "duplicate": 1 }));
}

#[test]
fn dates_and_durations_as_other_programs_write_them() {
    let seconds = ["3600", "1800", "90000", "600"];
    let at = |date: &str, times: [&str; 4]| {
        with_times(
            times.map(|time| format!("{date}{time}")).each_ref().map(String::as_str),
            seconds,
        )
    };
    let (clock, digits) = (["9:00", "9:10", "9:30", "11:00"], ["0900", "0910", "0930", "1100"]);
    for date in ["3/14/24 ", "14.03.24 ", "14-Mar-24 "] {
        assert_four_jobs("", &at(date, clock), json!({}));
    }
    for date in ["20240314", "20240314 ", "20240314T"] {
        assert_four_jobs("", &at(date, digits), json!({}));
    }
    assert_four_jobs("", &at("20240314", ["090000", "091000", "093000", "110000"]), json!({}));
    for log in [at("24/03/14 ", clock), at("240314", digits)] {
        assert_asks(&log, "--dates year-first");
        assert_four_jobs("--dates year-first", &log, json!({}));
    }
    for runs in [
        ["1:00:00", "0:30:00.000", "1 day, 1:00:00", "0 days 00:10:00"],
        ["PT1H", "P0DT0H30M0S", "1d 1h", "10m"],
    ] {
        assert_four_jobs("", &with_times(["0", "600", "1800", "7200"], runs), json!({}));
    }
    let shown = "submit,start,end,run,width\n0,0,3600,1:00,4\n600,0,1800,30:00,8\n\
        1800,0,90000,25:00,2\n7200,0,600,0:10,16\n";
    assert_four_jobs("", shown, json!({}));
}

proptest! {
    #![proptest_config(cases(300))]

    #[test]
    fn no_name_changes_the_jobs(
        names in proptest::array::uniform4("[a-c\"|,; ]{0,6}"),
        delimiter in proptest::sample::select(vec!["|", ",", ";", "^|^"]),
        place in 0..4usize,
        quoted: bool,
    ) {
        let written = |cell: &str| {
            if quoted { format!("\"{}\"", cell.replace('"', "\"\"")) } else { cell.to_owned() }
        };
        let plain = with_column("", [""; 4]);
        let names = ["JobName"].into_iter().chain(names.iter().map(String::as_str));
        let rows = plain.lines().zip(names).map(|(row, name)| {
            let mut cells = row.split('|').skip(1).collect_vec();
            cells.insert(place, name);
            cells.into_iter().map(written).join(delimiter) + "\n"
        });
        let mut reading = prodform::LogOptions::default();
        reading.servers = Some(64);
        let log: String = rows.collect();
        let traced = prodform::trace(log.as_bytes(), &reading, &Default::default());
        let offered = traced.map(|it| it.solution().system("offered_load").unwrap().to_string());
        prop_assert_eq!(offered.map_err(|error| error.to_string()), Ok(OFFERED.into()), "{}", log);
    }
}
