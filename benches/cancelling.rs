//! How long a call goes on after it is cancelled.

use crate::inputs;
use prodform::{Arithmetic, ErrorKind, Example, LogOptions, Model, Options, Plan, Result};
use std::time::{Duration, Instant};

/// The shares of a whole run after which it is cancelled.
const MOMENTS: [f64; 7] = [0.05, 0.2, 0.35, 0.5, 0.65, 0.8, 0.95];

/// One call of the library.
type Call = Box<dyn Fn(Options) -> Result<()> + Sync>;

fn solving(text: &str, arithmetic: Arithmetic) -> Call {
    let model = Model::parse(text).unwrap();
    Box::new(move |mut options| {
        options.arithmetic = arithmetic;
        model.solve(&options).map(drop)
    })
}

fn with_delays(call: Call) -> Call {
    Box::new(move |mut options| {
        options.delays = true;
        call(options)
    })
}

fn checking(text: &str, jobs: usize) -> Call {
    let model = Model::parse(text).unwrap();
    Box::new(move |mut options| {
        options.jobs = Some(jobs);
        model.check(&options).map(drop)
    })
}

fn proving(text: &str) -> Call {
    let model = Model::parse(text).unwrap();
    Box::new(move |options| model.prove(&options).map(drop))
}

fn simulating(text: &str, events: u64) -> Call {
    let model = Model::parse(text).unwrap();
    let mut plan = Plan::default();
    plan.runs = 2;
    plan.events = events;
    Box::new(move |options| model.simulate(&plan, &options).map(drop))
}

fn tracing(jobs: usize) -> Call {
    let log: String = (1..=jobs).map(inputs::swf_record).collect();
    let mut reading = LogOptions::default();
    reading.servers = Some(512);
    Box::new(move |options| prodform::trace(log.as_bytes(), &reading, &options).map(drop))
}

fn calls() -> Vec<(&'static str, Call)> {
    use Arithmetic::{Auto, Exact, Float};
    let example = |name| Example::named(name).unwrap().text();
    vec![
        ("Ring of 32, float", solving(&inputs::ring(32), Float)),
        ("Ring of 18, exact", solving(&inputs::ring(18), Exact)),
        ("Ring of 19, with delays", with_delays(solving(&inputs::ring(19), Float))),
        ("Line of 400", solving(&inputs::line(400), Auto)),
        ("Two parts of 30,000", solving(&inputs::parts(2, 30_000), Float)),
        ("Three parts of 300", solving(&inputs::parts(3, 300), Float)),
        ("Closed queue of 3,000 jobs, exact", solving(&inputs::closed(3000), Exact)),
        ("C at c = 10,000,000", solving(&inputs::rigid(10_000_000, 1000), Float)),
        ("Deadline network of 2,000 nodes", solving(&inputs::deadline(2000), Float)),
        ("Five classes of 12 jobs, exact", solving(&inputs::five_classes(12), Exact)),
        ("Tandem of 8,128 states, exact", solving(&inputs::tandem(63), Exact)),
        ("Tandem of 32,640 states, float", solving(&inputs::tandem(127), Float)),
        ("`check`, closed queue with 12 jobs", checking(&inputs::closed(12), 0)),
        ("`check`, a tree up to 80 jobs", checking(example("nested-tree"), 80)),
        ("`check`, a deadline network up to 12 jobs", checking(example("login-phases"), 12)),
        ("`prove`, Jackson network of 6 queues", proving(&inputs::jackson(6))),
        ("`prove`, the M model", proving(example("m-model"))),
        ("`simulate`, with delays", with_delays(simulating(example("delays"), 20_000_000))),
        ("`trace`, 5,000,000 jobs", tracing(5_000_000)),
    ]
}

/// How long a call goes on if it is cancelled after `delay`.
fn wait(call: &Call, delay: Duration) -> Duration {
    let options = Options::default();
    let progress = options.progress.clone();
    std::thread::scope(|scope| {
        let running = scope.spawn(|| call(options));
        std::thread::sleep(delay);
        progress.cancel();
        let cancelled = Instant::now();
        // A call that has ended by then has its result.
        if let Err(error) = running.join().unwrap() {
            assert_eq!(error.kind(), ErrorKind::Cancelled);
        }
        cancelled.elapsed()
    })
}

/// Prints the time of each call, and its longest wait.
pub fn print() {
    for (name, call) in calls() {
        let start = Instant::now();
        call(Options::default()).unwrap_or_else(|error| panic!("{name}: {error}"));
        let whole = start.elapsed();
        let mut longest = Duration::ZERO;
        for moment in MOMENTS {
            longest = longest.max(wait(&call, whole.mul_f64(moment)));
        }
        println!("{name}: takes {whole:.1?}, and stops within {longest:.0?}");
    }
}
