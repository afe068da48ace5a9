//! Cancelling work. No test reads a clock: each shows that work stopped short of its end.

use crate::support::*;
use prodform::__internal::chain::occupancy::Occupancies;
use prodform::__internal::chain::queue::Chain;
use prodform::__internal::chain::states::States;
use prodform::__internal::chain::stations::Detailed;
use prodform::__internal::limits::{Cost, Meter};
use prodform::__internal::model::System;
use prodform::__internal::solve::sharing::printed::Whittle;
use prodform::__internal::verdict::{Statement, Tally};
use prodform::{
    Arithmetic, ErrorKind, LogOptions, Model, Options, Plan, Progress, Rational, Result, SweepPlan,
    Verdict,
};
use std::io::Read;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

fn kind<T>(result: Result<T>) -> Option<ErrorKind> {
    result.err().map(|error| error.kind())
}

#[test]
fn every_call_with_options_is_cancelled_until_they_get_a_new_progress() {
    let mut options = Options::default();
    options.progress.clone().cancel();
    assert!(options.progress.is_cancelled());
    let cluster = model("claims");
    let one = |_: &[usize]| Rational::from(1);
    let kinds = [
        kind(Model::parse_with(text("claims"), &[], &options)),
        kind(cluster.solve(&options)),
        kind(cluster.stability(&options)),
        kind(cluster.solve_symbolic(&options)),
        kind(cluster.check(&options)),
        kind(cluster.check_symbolic(&options)),
        kind(cluster.check_measure(one, &options)),
        kind(cluster.prove(&options)),
        kind(cluster.simulate(&Plan::default(), &options)),
        kind(cluster.sweep(&SweepPlan::new("load=0.1:0.2:0.1"), &options)),
        kind(cluster.export_prism(&options)),
        kind(model("mmc").export_coq(&options)),
        kind(model("erlang-b").solve_states(&options)),
        kind(model("jackson").prove_claim("global-balance", &options)),
        kind(prodform::catalogue(&[], &options)),
        kind(prodform::check_order_independent(&[q("1")], one, &options)),
        kind(prodform::trace(&b""[..], &LogOptions::default(), &options)),
    ];
    assert_eq!(kinds, [Some(ErrorKind::Cancelled); 17]);
    options.progress = Progress::default();
    assert_eq!(kind(cluster.solve(&options)), None);
}

/// Cancels `work` from another thread once it reaches `stage`, which is far too long to end first.
fn assert_stops_in<T>(stage: &str, work: impl FnOnce(&Options) -> Result<T> + Send) {
    let mut options = Options::default();
    options.arithmetic = Arithmetic::Float;
    options.limits.seconds = 1e9;
    let has_returned = AtomicBool::new(false);
    let result = std::thread::scope(|scope| {
        scope.spawn(|| {
            while options.progress.stage() != stage && !has_returned.load(Relaxed) {
                std::thread::sleep(std::time::Duration::from_millis(1));
            }
            options.progress.cancel();
        });
        // A pool of its own keeps this work from holding up the other tests, or waiting for them.
        let result = on_threads(1, || kind(work(&options)));
        has_returned.store(true, Relaxed);
        result
    });
    assert_eq!(result, Some(ErrorKind::Cancelled), "{stage}");
    assert_eq!(options.progress.stage(), stage);
    assert!(options.progress.fraction().is_none_or(|done| done < 0.5), "{stage}");
}

#[test]
fn a_simulation_stops_within_a_run() {
    let mut plan = Plan::default();
    plan.runs = 2;
    plan.events = 10_000_000_000;
    for name in ["three-servers", "pass-and-swap", "login", "web-shop", "rigid-erlang", "erlang-b"]
    {
        let model = model(name);
        assert_stops_in("simulation", |options| model.simulate(&plan, options));
    }
}

#[test]
fn a_recursion_whose_cost_was_booked_stops_midway() {
    let parts = |counts: &[usize]| {
        let mut text = "kind = 'random-cluster'\nservers = 1000000\n".to_owned();
        for (k, count) in counts.iter().enumerate() {
            text += &format!(
                "classes.p{k} = {{ count = {count}, degree = {}, arrival = 1 }}\n",
                20 + k
            );
        }
        model(&text)
    };
    let two_parts = parts(&[50_000, 50_000]);
    assert_stops_in("recursion", |options| two_parts.solve(options));
    let three_parts = parts(&[400, 400, 400]);
    assert_stops_in("recursion", |options| three_parts.solve(options));
    let widths: String = (1..=5000).map(|width| format!("{width} = 1\n")).collect();
    let rigid =
        model(&format!("kind = 'rigid'\nservers = 10000000\narrival = 1\n[demand]\n{widths}"));
    assert_stops_in("constant C", |options| rigid.solve(options));
}

#[test]
fn a_check_stops_between_two_states() {
    let mut options = Options::default();
    options.jobs = Some(14);
    let calls = AtomicUsize::new(0);
    let weight = |_: &[usize]| {
        calls.fetch_add(1, Relaxed);
        options.progress.cancel();
        Rational::from(1)
    };
    let result = on_threads(1, || kind(model("three-servers").check_measure(weight, &options)));
    assert_eq!((result, calls.into_inner()), (Some(ErrorKind::Cancelled), 1));
}

#[test]
fn the_states_of_a_check_are_not_listed_once_it_is_cancelled() {
    let cancelled = Progress::default();
    cancelled.cancel();
    let states = Occupancies::open(2, 3, unwatched()).unwrap();
    let System::Network(network) = system("web-shop") else { panic!() };
    let kinds = [
        kind(States::new(&Chain::of_cluster(&cluster::<Rational>("three-servers")), 3, &cancelled)),
        kind(Occupancies::open(2, 3, &cancelled)),
        kind(Whittle::new(&states, |_| q("1"), &cancelled)),
        kind(Detailed::new(&network).unwrap().states(1, 100, &cancelled)),
    ];
    assert_eq!(kinds, [Some(ErrorKind::Cancelled); 4]);
}

/// The reader of logs takes any failure for bad input, as a fallback might take one for a refusal.
#[test]
fn an_endless_log_is_cancelled_and_not_blamed() {
    struct Endless(Progress, usize);
    impl Read for Endless {
        fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
            assert!(!self.0.is_cancelled(), "it was read after the work was cancelled");
            self.1 += 1;
            if self.1 == 3 {
                self.0.cancel();
            }
            buffer.fill(b'\n');
            Ok(buffer.len())
        }
    }
    let options = Options::default();
    let log = Endless(options.progress.clone(), 0);
    assert_eq!(
        kind(prodform::trace(log, &LogOptions::default(), &options)),
        Some(ErrorKind::Cancelled)
    );
}

#[test]
fn no_meter_takes_a_cancellation_for_a_limit() {
    let meter = Meter::default();
    let attempt = meter.briefly();
    meter.progress.cancel();
    for meter in [&meter, &attempt, &attempt.unrestricted()] {
        assert!(!meter.allows(Cost::default()));
        assert_eq!(kind(meter.charge("a step", Cost::default())), Some(ErrorKind::Cancelled));
    }
}

#[test]
fn a_tally_that_was_cut_short_never_holds() {
    let progress = Progress::default();
    let tally = on_threads(1, || {
        Tally::over(10, &progress, |index, tally| {
            tally.equal(&q("1"), &q("1"), String::new);
            if index == 4 {
                progress.cancel();
            }
        })
    });
    let check = tally.verdict(Statement::new("equal", "1 = 1"), "ten times");
    assert_eq!((check.verdict, check.cases), (Verdict::Undecided, 5));
}
