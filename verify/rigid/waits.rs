//! The waiting time of rigid jobs.

use crate::support::*;
use prodform::__internal::chain::levels::explore;
use prodform::__internal::chain::waiting::{Queue, Size};
use prodform::__internal::number::{Rational, Real};
use prodform::__internal::solve::rigid::waits::{Means, service_phases};
use prodform::__internal::theorems::rigid::waiting::waiting_time;
use prodform::{Arithmetic, Options, Plan, Verdict};
use proptest::prelude::*;

fn cluster(servers: usize, demand: &str, service: &str, arrival: &str) -> String {
    format!(
        "kind = 'rigid'\nservers = {servers}\ndemand = {{ {demand} }}\nservice = {service}\n\
         arrival = {arrival}\n"
    )
}

const ERLANG: &str = "{ law = 'erlang', phases = 2, mean = 1 }";
const BURSTS: &str = "{ d0 = [[-0.3, 0.1], [0.4, -1.4]], d1 = [[0.2, 0], [0.25, 0.75]] }";

#[track_caller]
fn assert_is(text: &str, metric: &str, exact: &str) {
    let answer = solve(text, Arithmetic::Auto);
    let value = get(&answer, metric);
    assert!(value.overlaps(&Real::Exact(q(exact))) && value.relative_width() < 1e-12, "{value:?}");
}

#[test]
fn the_classical_queues_have_their_known_waits() {
    // M/M/3 at an offered load of 2, and the same with every job twice as wide.
    for text in [cluster(3, "1 = 1", "1", "2"), cluster(7, "2 = 1", "1", "2")] {
        assert_is(&text, "waiting", "4/9");
        assert_is(&text, "mean_wait", "4/9");
        assert_is(&text, "mean_delay", "13/9");
        assert_is(&text, "mean_jobs", "26/9");
    }
    assert_is(&cluster(7, "2 = 1", "1", "2"), "utilisation", "4/7");
    // No two jobs fit together, so this is M/E2/1.
    assert_is(&cluster(4, "3 = 1, 4 = 2", ERLANG, "0.9999"), "mean_wait", "0.9999 * 1.5 / 0.0002");
}

#[test]
fn an_arrival_sees_the_phase_of_the_arrival_process() {
    // In E2/M/1 a job waits with the probability s that solves s (4 - 2s)^2 = 4, which is not the load.
    let erlang = "{ d0 = [[-2, 2], [0, -2]], d1 = [[0, 0], [2, 0]] }";
    let answer = solve(&cluster(1, "1 = 1", "0.5", erlang), Arithmetic::Auto);
    assert_close(get(&answer, "waiting"), (3.0 - 5f64.sqrt()) / 2.0, 1e-14);
}

#[test]
fn a_simulation_shows_the_computed_wait_beside_its_own() {
    let mut plan = Plan::default();
    plan.events = 40_000;
    let text = cluster(3, "1 = 2, 2 = 1, 3 = 1", ERLANG, BURSTS);
    let estimate =
        model(&text).simulate(&plan, &Options::default()).unwrap().get("mean_wait").unwrap();
    let theory = estimate.theory.clone().unwrap().value();
    assert!((estimate.value - theory).abs() < estimate.upper - estimate.lower, "{estimate:?}");
}

#[test]
fn where_there_is_no_wait_a_note_says_why() {
    let cases = [
        (cluster(4096, "1 = 1, 64 = 1, 1024 = 1", "1", "1"), "too many phases"),
        (cluster(2, "1 = 1", "{ law = 'deterministic', mean = 1 }", "1"), "not of phase type"),
    ];
    for (text, reason) in cases {
        let answer = solve(&text, Arithmetic::Auto);
        assert!(
            answer.stable && answer.named("mean_wait").is_none() && answer.named("load").is_some()
        );
        assert_says(&answer.notes.join(" "), &["`mean_wait`", reason, "`simulate`"]);
        let asked = run("solve - --metric mean_wait", &text);
        assert!(
            asked.code == 3 && asked.err.contains("`mean_wait` was not found"),
            "{}",
            asked.err
        );
    }
    for arrival in ["0", "3"] {
        let answer = solve(&cluster(2, "1 = 1", "1", arrival), Arithmetic::Auto);
        assert!(answer.named("mean_wait").is_none() && answer.notes.is_empty());
    }
}

#[test]
fn the_check_refutes_each_wrong_mean() {
    let model = rigid::<Rational>(&cluster(2, "1 = 1, 2 = 1", ERLANG, BURSTS));
    let service = &service_phases(&model).unwrap();
    let means =
        Means::of(&model, &Queue { model: &model, service, meter: &meter() }, &meter()).unwrap();
    assert_holds(&waiting_time(&model, service, &means, &meter()).unwrap());
    let slips: [fn(&mut Means) -> &mut Real; 4] =
        [|it| &mut it.queued, |it| &mut it.in_service, |it| &mut it.busy, |it| &mut it.held_up];
    for slip in slips {
        let mut wrong = means.clone();
        *slip(&mut wrong) += &Real::Exact(q("1e-12"));
        assert_refuted(&waiting_time(&model, service, &wrong, &meter()).unwrap());
    }
}

proptest! {
    #![proptest_config(cases(10))]

    #[test]
    fn the_wait_is_that_of_the_detailed_chain(
        weights in [0..3u8, 0..3u8, 1..3u8],
        servers in 3..5usize,
        service in prop::sample::select(vec!["1", ERLANG]),
        arrival in prop::sample::select(vec!["0.7", "4", BURSTS]),
    ) {
        let demand = format!("1 = {}, 2 = {}, 3 = {}", weights[0], weights[1], weights[2]);
        let text = cluster(servers, &demand, service, arrival);
        prop_assert_eq!(named(&checked(&text, 0), "waiting-time").verdict, Verdict::Holds);

        // The size that decides whether to solve it is the size that it has.
        let model = rigid::<Rational>(&text);
        let queue = Queue { model: &model, service: &service_phases(&model).unwrap(), meter: &meter() };
        let size = queue.size(Size { states: 10_000, phases: 1_000 }).unwrap();
        let process = explore(&queue).unwrap().process;
        prop_assert_eq!((size.states, size.phases), (process.boundary.len(), process.phases()));
    }
}
