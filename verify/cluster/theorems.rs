//! Bonald and Comte's theorems hold, and `solve` agrees with independent computations.

use crate::strategies::{any_cluster, cluster_text, rate};
use crate::support::*;
use itertools::Itertools;
use num_rational::BigRational;
use prodform::__internal::chain::irreducible::is_irreducible;
use prodform::__internal::chain::queue::Chain;
use prodform::__internal::chain::states::{Census, States};
use prodform::__internal::input::Source;
use prodform::__internal::limits::Progress;
use prodform::__internal::model::bits;
use prodform::__internal::number::{Concrete, Positive, Rational, Tracked, sum};
use prodform::__internal::report::style::Styling;
use prodform::__internal::report::{table, verdicts};
use prodform::__internal::solve::cluster::{closed, closed_group, kernels, traffic};
use prodform::__internal::solve::solve_plain;
use prodform::__internal::theorems::cluster::balance::Measure;
use prodform::__internal::theorems::cluster::{check, reentry, symbolic};
use prodform::{Arithmetic, Verdict};
use proptest::collection::vec;
use proptest::prelude::*;

const NAMED: [&str; 8] = [
    "three-servers",
    "open-network",
    "unstable",
    "closed-queue",
    "closed-network",
    "mixed-queue",
    "split-chain",
    "three-servers-bursty",
];

#[test]
fn named_instances_are_certified_alike_in_both_libraries() {
    let mut report = String::new();
    for name in NAMED {
        let checks = check::<Rational>(&cluster(name), Some(3), &meter()).unwrap();
        assert_certified(&checks, if name == "split-chain" { &["uniqueness"] } else { &[] });
        assert_eq!(
            checks,
            check::<BigRational>(&cluster(name), Some(3), &meter()).unwrap(),
            "{name}"
        );
        let (second, first) = (
            solve_plain::<BigRational>(
                &system(name),
                &prodform::__internal::solve::wanted::Wanted::usual(),
                &meter(),
            )
            .unwrap(),
            solve(name, Arithmetic::Exact),
        );
        assert!(
            second
                .entries()
                .map(|(l, v)| (l, v.value().into_owned()))
                .eq(first.entries().map(|(l, v)| (l, v.exact().unwrap().clone())))
        );
        report += &format!("== {name}\n{}\n", verdicts::checks(&checks, Styling::Plain));
    }
    snapshot!("networks-checks", report);
}

#[track_caller]
fn assert_proved_for_all_rates(model: &str) {
    let proof = symbolic::every_state(&Source::parse(model).unwrap().template().unwrap(), &meter())
        .unwrap();
    assert_holds(&proof);
    assert_says(&proof.scope, &["every state", "for all positive values"]);
}

#[test]
fn every_compatibility_graph_up_to_three_by_three_is_certified() {
    let mut graphs = 0;
    for (classes, servers) in (1..=3).cartesian_product(1..=3) {
        let rates = ["1", "5/2", "7/3"].map(String::from);
        for masks in (0..classes).map(|_| 1..1usize << servers).multi_cartesian_product() {
            let open = |i: usize| {
                format!("arrival = '1/{}'\nroute = {{ c{} = '1/3' }}", i + 3, (i + 1) % classes)
            };
            let closed = |i: usize| {
                format!(
                    "jobs = {}\nroute = {{ c{} = '2/3', c{i} = '1/3' }}",
                    2 * usize::from(i == 0),
                    (i + 1) % classes
                )
            };
            let kinds: [&dyn Fn(usize) -> String; 2] = [&open, &closed];
            for keys in &kinds[..classes.min(2)] {
                let model = cluster_text(
                    &rates[..servers],
                    masks.iter().enumerate().map(|(i, &mask)| (mask, keys(i))),
                );
                assert_certified(
                    &check::<Rational>(&cluster(&model), Some(2), &meter()).unwrap(),
                    &[],
                );
                assert_proved_for_all_rates(&model);
            }
            if classes > 1 {
                let mixed = |i: usize| {
                    if i == 0 {
                        "jobs = 1\nroute = { c0 = 1 }".into()
                    } else {
                        format!("arrival = 1\nroute = {{ c{} = '1/3' }}", classes - i)
                    }
                };
                assert_proved_for_all_rates(&cluster_text(
                    &rates[..servers],
                    masks.iter().enumerate().map(|(i, &mask)| (mask, mixed(i))),
                ));
            }
            graphs += 1;
        }
    }
    assert_eq!(graphs, 441);
}

#[test]
fn weights_and_flows_can_be_reviewed() {
    let mut report = String::new();
    for (name, jobs) in
        [("three-servers", 3), ("open-network", 2), ("closed-queue", 0), ("mixed-queue", 1)]
    {
        let model = cluster::<Rational>(name);
        let (chain, visits) =
            (Chain::of_cluster(&model).single_queue(), traffic::visits(&model, &meter()).unwrap());
        let progress = Progress::default();
        let measure =
            Measure::new(&chain, jobs, |state| queue_weight(&model, &visits, state), &progress)
                .unwrap();
        let rows = measure.flows(&chain).unwrap().into_iter().enumerate().map(|(s, flow)| {
            let numbers = [
                &measure.weights[s],
                &flow.out_by_arrival,
                &flow.in_by_departure,
                &flow.out_by_service,
                &flow.in_by_joining,
            ];
            std::iter::once(measure.written(s)).chain(numbers.map(Rational::to_string)).collect()
        });
        let header = [
            "state",
            "weight",
            "out by arrival",
            "in by departure",
            "out by service",
            "in by joining",
        ];
        report += &format!("== {name}\n{}\n", table::table(&header, rows));
    }
    snapshot!("networks-flows", report);
}

#[test]
fn the_law_does_not_depend_on_the_interruptions() {
    let (model, progress) = (cluster::<Rational>("open-network"), Progress::default());
    let (chain, visits) =
        (Chain::of_cluster(&model).single_queue(), traffic::visits(&model, &meter()).unwrap());
    let measure =
        Measure::new(&chain, 3, |state| queue_weight(&model, &visits, state), &progress).unwrap();
    assert_holds(&reentry::interruptions(&measure, &[1, 2, 5, 1000]).unwrap());
}

#[test]
fn closed_queues_of_any_population() {
    let with = |jobs: usize| text("closed-queue").replace("jobs = 3", &format!("jobs = {jobs}"));
    assert_exact(&solve(&with(6), Arithmetic::Auto), "mean_jobs(a)", "3110033330385/1356709702778");
    let large = solve(&with(200), Arithmetic::Auto);
    assert_eq!(
        sum(large
            .members
            .values()
            .map(|class| class.metrics["mean_jobs"].exact().unwrap().clone())),
        200
    );
    assert_encloses(&solve(&with(200), Arithmetic::Float), &large, 1e-11);
}

#[test]
fn a_long_cycle_of_queues_is_solved_by_convolution() {
    let classes = (0..40).map(|i| {
        (1 << i, format!("jobs = {}\nroute = {{ c{} = 1 }}", usize::from(i < 10), (i + 1) % 40))
    });
    let answer = solve(&cluster_text(&vec!["1".into(); 40], classes), Arithmetic::Exact);
    assert_exact(&answer, "throughput(c7)", "10/49");
    assert_exact(&answer, "mean_jobs(c39)", "1/4");

    // As one virtual queue this would have 3³⁰ states.
    let classes =
        (0..3).map(|i| (1 << i, format!("jobs = 10\nroute = {{ c{} = 1 }}", (i + 1) % 3)));
    let model = cluster_text(&["1", "2", "3"].map(String::from), classes);
    let checks = check::<Rational>(&cluster(&model), None, &meter()).unwrap();
    assert_certified(&checks, &[]);
    assert_eq!(named(&checks, "network-balance").cases, 496);
}

#[test]
fn permanent_jobs_may_start_in_a_class_that_they_leave() {
    let classes = [
        (1, "jobs = 2\nroute = { c1 = 1 }".into()),
        (2, "route = { c1 = 1 }".into()),
        (1, String::new()),
    ];
    let model = cluster_text(&["1".into(), "3".into(), "0".into()], classes);
    let answer = solve(&model, Arithmetic::Exact);
    for (metric, value) in [
        ("mean_jobs(c0)", "0"),
        ("mean_jobs(c1)", "2"),
        ("throughput(c1)", "3"),
        ("active(c2)", "0"),
    ] {
        assert_exact(&answer, metric, value);
    }
    assert_certified(&check::<Rational>(&cluster(&model), None, &meter()).unwrap(), &[]);
}

#[test]
fn the_output_says_when_it_also_describes_fcfs() {
    let unequal = text("three-servers").replace("arrival = 0.5", "arrival = 0.25\nsize = 2");
    for (model, fcfs) in [
        ("three-servers", true),
        ("closed-queue", true),
        ("split-chain", false),
        ("three-servers-bursty", false),
        (&unequal, false),
    ] {
        assert_eq!(
            solve(model, Arithmetic::Auto).premises.describes == Some("balanced-fairness-and-fcfs"),
            fcfs,
            "{model}"
        );
    }
    assert_exact(&solve(&unequal, Arithmetic::Exact), "mean_delay(one)", "49/33");
    assert_certified(&check::<Rational>(&cluster(&unequal), Some(4), &meter()).unwrap(), &[]);
}

/// A chain of `n` classes, each on its own server and the next one, with the arrival rates given.
fn chain_of(n: usize, pool: usize, arrival: impl Fn(usize) -> &'static str) -> String {
    let class = |i: usize| {
        format!(
            "c{i} = {{ servers = ['s{i}', 's{}'], arrival = {} }}\n",
            i / pool * pool + (i + 1) % pool,
            arrival(i)
        )
    };
    format!(
        "kind = 'cluster'\n[servers]\n{}[classes]\n{}",
        (0..n).map(|s| format!("s{s} = 1\n")).join(""),
        (0..n).map(class).join("")
    )
}

#[test]
fn many_classes_are_no_obstacle() {
    let arrival = |i: usize| ["0.1", "0.2", "0.3", "0.5"][i % 4];
    let (pools, one) = (
        solve(&chain_of(200, 4, arrival), Arithmetic::Auto),
        solve(&chain_of(4, 4, arrival), Arithmetic::Exact),
    );
    assert_eq!(get(&pools, "mean_jobs(c199)").exact(), get(&one, "mean_jobs(c3)").exact());
    assert_eq!(get(&pools, "empty").exact(), Some(&get(&one, "empty").exact().unwrap().power(50)));
    assert_certified(
        &check::<Rational>(&cluster(&chain_of(200, 4, arrival)), Some(1), &meter()).unwrap(),
        &[],
    );

    let overloaded = solve(
        &chain_of(3000, 3000, |i| if (1500..1503).contains(&i) { "1.4" } else { "0.6" }),
        Arithmetic::Auto,
    );
    assert_exact(&overloaded, "load", "21/20");
    assert_eq!(overloaded.bottleneck, ["c1500", "c1501", "c1502"]);
    let light = run("solve - --stability --json", chain_of(3000, 3000, arrival)).json();
    assert_eq!(
        (&light["stable"], &light["system"]["load"]["exact"]),
        (&true.into(), &"11/40".into())
    );
}

proptest! {
    #![proptest_config(cases(60))]

    #[test]
    fn routed_models_are_certified(model in any_cluster()) {
        let cluster = cluster::<Rational>(&model);
        let checks = check(&cluster, Some(2), &meter()).unwrap();
        assert_certified(&checks, &["uniqueness"]);
        prop_assert_eq!(
            is_irreducible(&cluster),
            Some(named(&checks, "uniqueness").verdict != Verdict::Refuted)
        );
        let chain = Chain::of_cluster(&cluster).single_queue();
        prop_assert_eq!(States::new(&chain, 2, unwatched()).unwrap().all.len() as f64, Census::of(&chain).count(2));
        let network = Chain::of_cluster(&cluster);
        let (listed, census) = (States::new(&network, 2, unwatched()).unwrap().all.len() as f64, Census::of(&network));
        prop_assert!(
            listed == census.count(2) || (census.spread.is_none() && listed < census.count(2))
        );
    }

    #[test]
    fn the_closed_kernel_covers_the_roundings_that_are_counted(model in any_cluster(), jobs in 1..12usize) {
        let model = cluster::<Rational>(&model.replace("jobs = 2", &format!("jobs = {jobs}")));
        prop_assume!(!model.components.is_empty());
        let (pools, traffic) = ((0..model.pools.len()).collect_vec(), traffic::visits(&model, &meter()).unwrap());
        let (group, _) = closed_group(&model, &pools, &traffic, &meter()).unwrap();
        let group = group.map(|queue| closed::Queue { unit: Tracked::one(), ..queue.map(|_| Tracked::one().counted(2)) });
        let bound = kernels::roundings(&group);
        closed::solve(&group, &Progress::default(), |top, bottom| assert!(f64::from(top.roundings().max(bottom.roundings())) <= bound)).unwrap();
    }

/// The traffic is light, so the states beyond the bound weigh little.
    #[test]
    fn solve_agrees_with_the_detailed_states(model in any_cluster()) {
        let (cluster, answer) = (cluster::<Rational>(&model), solve(&model, Arithmetic::Exact));
        prop_assume!(answer.system.get("load").is_none_or(|load| load.double() < 0.1));
        assert_encloses(&solve(&model, Arithmetic::Float), &answer, 1e-12);
        let (chain, visits) = (
            Chain::of_cluster(&cluster).single_queue(),
            traffic::visits(&cluster, &meter()).unwrap(),
        );
        let mut sums = vec![[0.0; 3]; cluster.classes.len()];
        let mut total = 0.0;
        for state in &States::new(&chain, 6, unwatched()).unwrap().all {
            let weight = queue_weight(&cluster, &visits, state).double();
            total += weight;
            state.iter().for_each(|&job| sums[job as usize][0] += weight);
            state.iter().unique().for_each(|&job| sums[job as usize][1] += weight);
            chain.service(state).for_each(|(at, rate)| sums[state[at] as usize][2] += weight * rate.double());
        }
        for (class, sums) in answer.members.values().zip(sums) {
            for (metric, sum) in ["mean_jobs", "active", "throughput"].into_iter().zip(sums) {
                assert_close(&class.metrics[metric], sum / total, 2e-3);
            }
        }
    }

    #[test]
    fn the_maximum_flow_finds_the_most_loaded_set(
        rates in vec(rate(), 5),
        classes in vec((1..32usize, rate()), 1..7),
    ) {
        let model = cluster_text(
            &rates,
            classes.iter().map(|(mask, arrival)| (*mask, format!("arrival = '{arrival}'"))),
        );
        let (cluster, answer) = (cluster::<Rational>(&model), solve(&model, Arithmetic::Exact));
        let load = |set: usize| {
            sum(bits(set).map(|i| q(&classes[i].1))) / cluster.rank(&bits(set).collect_vec())
        };
        let worst =
            (1..1usize << classes.len()).max_by_key(|&set| (load(set), set.count_ones())).unwrap();
        prop_assert_eq!(get(&answer, "load").exact(), Some(&load(worst)));
        prop_assert_eq!(answer.stable, load(worst) < 1);
        let names = bits(worst).map(|i| format!("c{i}")).collect_vec();
        prop_assert!(answer.stable || answer.bottleneck == names);
    }
}
