//! Large cases, each run once from its text in a process of its own, for its time and peak memory.

use crate::inputs::{self, cluster_of, system};
use prodform::__internal::chain::queue::Chain;
use prodform::__internal::chain::states::States;
use prodform::__internal::limits::Meter;
use prodform::__internal::model::Polymatroid;
use prodform::__internal::solve::engine::Arithmetic;
use prodform::__internal::solve::sharing::kernels::Kernels;
use prodform::__internal::solve::{Answer, solve};
use prodform::__internal::theorems::check;
use prodform::__internal::theorems::cluster::prove_balance;
use prodform::__internal::verdict::Verdict;
use std::io::{BufWriter, Seek, Write};
use std::process::Command;
use std::time::Instant;

const CHILD: &str = "PRODFORM_CASE";

#[derive(Clone, Copy)]
enum Work {
    Solve(fn() -> String, Arithmetic),
    /// Only some metrics, or all with those of the delay.
    Only(fn() -> String, &'static [&'static str]),
    /// The ring, by the subset kernel.
    Subsets(usize),
    Enumerate(usize),
    Check(usize),
    EveryState(fn() -> String),
    Prove(fn() -> String),
    Stability(fn() -> String),
    Trace(usize),
}

/// A description, the number of threads (0 for all), and the work.
const CASES: &[(&str, usize, Work)] = {
    use Arithmetic::{Auto, Exact, Float};
    use Work::{Check, Enumerate, EveryState, Only, Prove, Solve, Stability, Subsets, Trace};
    &[
        ("Ring of 24, subset kernel, one thread", 1, Subsets(24)),
        ("Ring of 28, subset kernel", 0, Subsets(28)),
        ("Ring of 28, connected sets", 0, Solve(|| inputs::ring(28), Float)),
        ("Ring of 34, connected sets", 0, Solve(|| inputs::ring(34), Float)),
        ("Line of 150, means", 0, Only(|| inputs::line(150), &["mean_delay"])),
        ("Line of 300, means", 0, Only(|| inputs::line(300), &["mean_delay"])),
        ("Line of 600, means", 0, Only(|| inputs::line(600), &["mean_delay"])),
        ("Line of 300, every metric", 0, Solve(|| inputs::line(300), Auto)),
        ("Ring of 16, with `--delays`", 0, Only(|| inputs::ring(16), &[])),
        ("Ring of 18, exact", 0, Solve(|| inputs::ring(18), Exact)),
        ("Two parts of 10,000, float", 0, Solve(|| inputs::parts(2, 10_000), Float)),
        ("Three parts of 300, float", 0, Solve(|| inputs::parts(3, 300), Float)),
        (
            "C at c = 100,000 with 1,000 widths, float",
            0,
            Solve(|| inputs::rigid(100_000, 1000), Float),
        ),
        (
            "C at c = 1,000,000 with 1,000 widths, float",
            0,
            Solve(|| inputs::rigid(1_000_000, 1000), Float),
        ),
        ("Deadline network of 1,000 nodes, float", 0, Solve(|| inputs::deadline(1000), Float)),
        ("1,000 classes in pools of 4", 0, Solve(|| inputs::pools(1000), Auto)),
        ("10,000 classes in pools of 4", 0, Solve(|| inputs::pools(10_000), Auto)),
        ("1,000 classes in pools of 4, float", 0, Solve(|| inputs::pools(1000), Float)),
        ("10,000 classes in pools of 4, float", 0, Solve(|| inputs::pools(10_000), Float)),
        ("`check`, closed queue with 6 jobs (729 states)", 0, Check(6)),
        ("`check`, closed queue with 12 jobs (531,441 states)", 0, Check(12)),
        ("The same, one thread", 1, Check(12)),
        ("The same, listing the states only", 0, Enumerate(12)),
        ("The same, `every-state` only", 0, EveryState(|| inputs::closed(12))),
        ("`every-state`, ring of 14", 0, EveryState(|| inputs::ring(14))),
        ("`every-state`, ring of 18", 0, EveryState(|| inputs::ring(18))),
        ("`prove`, Jackson network of 2 queues", 0, Prove(|| inputs::jackson(2))),
        ("`prove`, Jackson network of 3 queues", 0, Prove(|| inputs::jackson(3))),
        ("`prove`, Jackson network of 4 queues", 0, Prove(|| inputs::jackson(4))),
        ("`prove`, Jackson network of 5 queues", 0, Prove(|| inputs::jackson(5))),
        ("`prove`, Jackson network of 6 queues", 0, Prove(|| inputs::jackson(6))),
        ("Tandem of 8,128 states, exact", 0, Solve(|| inputs::tandem(63), Exact)),
        ("Tandem of 130,816 states, float", 0, Solve(|| inputs::tandem(255), Float)),
        ("Five classes of 15 jobs, float", 0, Solve(|| inputs::five_classes(15), Float)),
        ("The same, one thread", 1, Solve(|| inputs::five_classes(15), Float)),
        ("100,000 jobs at 1,000 servers", 0, Solve(|| inputs::repairman(100_000, 1000), Auto)),
        ("Exact traffic of 1,000 routed classes", 0, Stability(|| inputs::routed(1000))),
        ("`trace`, 500,000 jobs", 0, Trace(500_000)),
        ("`trace`, 5,000,000 jobs", 0, Trace(5_000_000)),
    ]
};

/// What one case took.
pub struct Measured {
    pub name: &'static str,
    pub seconds: f64,
    /// The peak resident memory, where the system reports it.
    pub mebibytes: Option<f64>,
    /// The largest relative width of an enclosure in the answer.
    pub width: f64,
}

fn widest(answer: &Answer) -> f64 {
    answer.entries().map(|(_, value)| value.relative_width()).fold(0.0, f64::max)
}

fn timed(work: impl FnOnce() -> f64) -> (f64, f64) {
    let start = Instant::now();
    let width = work();
    (start.elapsed().as_secs_f64(), width)
}

/// If this process was started for one case, runs it and prints its figures.
pub fn run_as_child() -> bool {
    let Ok(case) = std::env::var(CHILD) else { return false };
    let meter = Meter::default();
    let (seconds, width) = match CASES[case.parse::<usize>().unwrap()].2 {
        Work::Solve(text, arithmetic) => {
            let text = text();
            timed(|| widest(&solve(&system(&text), arithmetic, &meter).unwrap()))
        }
        Work::Only(text, metrics) => timed(|| {
            let metrics = metrics.iter().map(|metric| (*metric).to_owned()).collect::<Vec<_>>();
            let wanted =
                prodform::__internal::solve::wanted::Selection::new(&metrics).wanted(true, None);
            widest(
                &prodform::__internal::solve::solve_for(
                    &system(&text()),
                    &wanted,
                    Arithmetic::Auto,
                    &meter,
                )
                .unwrap(),
            )
        }),
        Work::Subsets(n) => timed(|| {
            let ring = cluster_of(&inputs::ring(n));
            let traffic =
                ring.classes.iter().map(|class| class.arrival.clone()).collect::<Vec<_>>();
            let engine =
                prodform::__internal::solve::engine::Numeric { exact: false, meter: &meter };
            let means =
                engine.lattice(&Polymatroid::of_cluster(&ring, &ring.pools[0], &traffic)).unwrap();
            means.values().map(|value| value.relative_width()).fold(0.0, f64::max)
        }),
        Work::Enumerate(jobs) => timed(|| {
            let cluster = cluster_of(&inputs::closed(jobs));
            assert_eq!(
                States::new(&Chain::of_cluster(&cluster), 0, &Default::default())
                    .unwrap()
                    .all
                    .len(),
                3usize.pow(jobs as u32)
            );
            0.0
        }),
        Work::Check(jobs) => timed(|| {
            let checks = check(&system(&inputs::closed(jobs)), None, &meter).unwrap();
            assert!(checks.iter().all(|check| check.verdict != Verdict::Refuted));
            0.0
        }),
        Work::EveryState(text) => timed(|| {
            assert_eq!(prove_balance(&cluster_of(&text()), &meter).verdict, Verdict::Holds);
            0.0
        }),
        Work::Prove(text) => timed(|| {
            let model = prodform::Model::parse(&text()).unwrap();
            assert_eq!(model.prove(&Default::default()).unwrap()[0].verdict, Verdict::Holds);
            0.0
        }),
        Work::Stability(text) => timed(|| {
            widest(&prodform::__internal::solve::stability(&system(&text()), &meter).unwrap())
        }),
        Work::Trace(jobs) => {
            let mut file = BufWriter::new(tempfile::tempfile().unwrap());
            (1..=jobs).for_each(|job| file.write_all(inputs::swf_record(job).as_bytes()).unwrap());
            let mut file = file.into_inner().unwrap();
            file.rewind().unwrap();
            timed(|| {
                let mut reading = prodform::LogOptions::default();
                reading.servers = Some(512);
                let solution =
                    prodform::trace(file, &reading, &Default::default()).unwrap().solution();
                let load = solution.system("load").unwrap();
                load.exact().map_or((load.upper() - load.lower()) / load.lower(), |_| 0.0)
            })
        }
    };
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak =
        status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next());
    println!("{seconds} {width} {}", peak.unwrap_or("NaN"));
    true
}

pub fn measure() -> Vec<Measured> {
    let case = |(index, &(name, threads, _)): (usize, &(&'static str, usize, Work))| {
        let mut child = Command::new(std::env::current_exe().unwrap());
        let output = child
            .env(CHILD, index.to_string())
            .env("RAYON_NUM_THREADS", threads.to_string())
            .output()
            .unwrap();
        assert!(output.status.success(), "{name}: {}", String::from_utf8_lossy(&output.stderr));
        let figures: Vec<f64> = String::from_utf8_lossy(&output.stdout)
            .split_whitespace()
            .map(|x| x.parse().unwrap())
            .collect();
        let mebibytes = Some(figures[2] / 1024.0).filter(|peak| peak.is_finite());
        Measured { name, seconds: figures[0], width: figures[1], mebibytes }
    };
    CASES.iter().enumerate().map(case).collect()
}
