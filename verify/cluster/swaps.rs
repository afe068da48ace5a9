//! Pass-and-swap queues, in every command.

use crate::support::*;
use prodform::__internal::chain::queue::Chain;
use prodform::__internal::chain::rule::pass_and_swap;
use prodform::__internal::chain::states::reach;
use prodform::__internal::model::Cluster;
use prodform::__internal::model::swaps::Swaps;
use prodform::__internal::number::linear::Flows;
use prodform::{Arithmetic, ClassBuilder, Model, Options, Plan, Rational};

#[test]
fn a_completed_job_displaces_the_first_that_it_may() {
    // Job 0 takes the place of the first 1, which takes that of the 2 behind it, and so on.
    let (mut jobs, swaps) = (vec![0, 2, 1, 1, 2, 0, 1, 3], Swaps::undirected([(0, 1), (1, 2)]));
    assert_eq!(pass_and_swap(&mut jobs, 0, &swaps, |job| *job), 1);
    assert_eq!(jobs, [2, 0, 1, 1, 0, 2, 3]);
}

#[test]
fn an_open_queue_keeps_the_law_of_fcfs() {
    assert_certified(&checked("pass-and-swap", 4), &[]);
    let plain = text("pass-and-swap").replace("swaps =", "# ");
    assert_eq!(run("solve - --json", text("pass-and-swap")).out, run("solve - --json", plain).out);
}

#[test]
fn the_closed_tandem_is_solved_on_the_84_states_that_it_reaches() {
    let model: Cluster = cluster("swap-tandem");
    let chain = Chain::of_cluster(&model);
    let states =
        reach(&chain, model.classes.iter().map(|class| class.jobs).enumerate(), 0, &meter())
            .unwrap();
    assert_eq!(states.len(), 84);

    let mut generator = Flows { moves: vec![vec![]; 84], exit: vec![Rational::from(0); 84] };
    for (state, row) in states.iter().zip(&mut generator.moves) {
        chain.completions(state, |_, target, rate| {
            row.push((states.get_index_of(target).unwrap(), rate))
        });
    }
    let (law, answer) =
        (generator.stationary(&meter()).unwrap(), solve("swap-tandem", Arithmetic::Exact));
    for (member, class) in answer.members.values().zip(0..) {
        let present: Rational = states
            .iter()
            .zip(&law)
            .filter(|(state, _)| state.contains(&class))
            .map(|(_, p)| p)
            .sum();
        assert_eq!(member.metrics["mean_jobs"].exact(), Some(&present));
    }
    assert_eq!(answer.premises.describes, Some("pass-and-swap"));
    assert_says(&run("export models/swap-tandem.toml", "").out, &["s : [0..83]"]);
}

const PAIR: &str = "kind = 'cluster'\nservers = { s = 1 }\nswaps = [['a', 'b']]\n\
    classes.a = { servers = ['s'], jobs = 1, route = { a = 1 } }\nclasses.b = { servers = ['s'], jobs = 1, route = { b = 1 } }\n";

#[test]
fn the_job_that_starts_behind_is_the_only_one_to_depart() {
    let answer = solve(PAIR, Arithmetic::Exact);
    assert_exact(&answer, "throughput(a)", "0");
    assert_exact(&answer, "throughput(b)", "1");
    let class = |name| ClassBuilder::on(["s"]).jobs(1).route(name, 1);
    let built = Model::cluster()
        .server("s", 1)
        .class("b", class("b"))
        .class("a", class("a"))
        .swap("a", "b")
        .build()
        .unwrap();
    assert_eq!(
        built.solve(&Options::default()).unwrap().get("throughput(a)").unwrap().to_string(),
        "1"
    );
}

#[test]
fn simulations_follow_the_rule() {
    for name in ["swap-tandem", "pass-and-swap"] {
        let simulated =
            Model::parse(text(name)).unwrap().simulate(&Plan::default(), &Options::default());
        let json: serde_json::Value =
            serde_json::from_str(&prodform::Report::to_json(&simulated.unwrap())).unwrap();
        for class in json["classes"].as_object().unwrap().values() {
            for metric in ["mean_jobs", "throughput"].map(|metric| &class[metric]) {
                let [value, theory] =
                    [&metric["value"], &metric["theory"]["value"]].map(|x| x.as_f64().unwrap());
                assert!((value - theory).abs() < 0.03 * theory, "{name}: {metric}");
            }
        }
    }
}

#[test]
fn what_has_no_known_law_is_refused() {
    let mut report = String::new();
    for (command, from, to) in [
        ("solve", "jobs = 1, route = { b = 1 }", "arrival = 0.1"),
        ("solve --stability", "jobs = 1, route = { b = 1 }", "arrival = 0.1"),
        ("solve", "jobs = 1, route = { b", "size = 2, jobs = 1, route = { b"),
        ("solve", "route = { a = 1 }", "route = { b = 1 }"),
        ("solve", "['a', 'b']", "['a', 'c']"),
        ("solve", "[['a', 'b']]", "['a', 'b']"),
        ("solve", "['a', 'b']", "['a', 'b', 'a']"),
        ("simulate --interruptions 1", "", ""),
    ] {
        let output = run(&format!("{command} -"), PAIR.replacen(from, to, 1));
        assert_eq!(output.code, 2, "{to}: {}", output.out);
        report += &format!("$ prodform {command} -\n{}\n", output.err);
    }
    snapshot!("bad-swaps", report);
    let apart = PAIR.replace("s = 1 }", "s = 1, t = 1 }").replacen("['s']", "['t']", 1);
    assert_says(&run("solve -", apart).err, &["No swap happens between `a` and `b`"]);
}
