//! The recursion on connected sets, against the subset recursion.

use crate::strategies::{awkward_rates, cluster_text};
use crate::support::*;
use itertools::Itertools;
use prodform::__internal::limits::{Cost, Progress};
use prodform::__internal::model::{Cluster, Polymatroid};
use prodform::__internal::number::{Real, Tracked};
use prodform::__internal::solve::cluster::traffic::visits;
use prodform::__internal::solve::sharing::connected::{Connected, active_float};
use prodform::__internal::solve::sharing::load::load;
use prodform::__internal::theorems::cluster::pools;
use prodform::__internal::theorems::sharing::recursions::by_subsets;
use prodform::{Arithmetic, Rational};
use proptest::collection::vec;
use proptest::prelude::*;

/// Class i uses the unit servers at these offsets from i, in a file of the classes in this `order`.
fn local(
    classes: usize,
    offsets: &[usize],
    servers: usize,
    order: impl Fn(usize) -> usize,
) -> String {
    let class = |i: usize| {
        let own = offsets.iter().map(|offset| format!("'s{}'", (i + offset) % servers)).join(", ");
        format!("c{i} = {{ servers = [{own}], arrival = 0.{} }}\n", 30 + i * 37 % 60)
    };
    format!(
        "kind = 'cluster'\n[servers]\n{}[classes]\n{}",
        (0..servers).map(|s| format!("s{s} = 1\n")).join(""),
        (0..classes).map(order).map(class).join("")
    )
}

fn first_pool(model: &str) -> Polymatroid {
    let model: Cluster = cluster(model);
    Polymatroid::of_cluster(&model, &model.pools[0], &visits(&model, &meter()).unwrap())
}

fn sets_of(system: &Polymatroid) -> Connected<Rational> {
    Connected::find(system, |_, _| Cost::default(), f64::INFINITY, &meter()).unwrap().unwrap()
}

#[test]
fn only_the_connected_sets_are_visited_whatever_the_order() {
    for order in [1, 37] {
        let count = |classes, offsets, servers| {
            sets_of(&first_pool(&local(classes, offsets, servers, |i| i * order % classes)))
                .sets
                .order
                .len()
        };
        assert_eq!([count(100, &[0, 1, 2], 102), count(16, &[0, 1, 3], 16)], [5_050, 2_161]);
    }
}

#[test]
fn the_tuned_kernel_declines_a_traffic_that_is_too_small_for_doubles() {
    for (arrival, is_taken) in [("1e-30", true), ("1e-290", false)] {
        let model = local(4, &[0, 1], 5, |i| i).replace("0.30", arrival);
        let connected = sets_of(&first_pool(&model));
        let active =
            active_float::active(&connected.tracked(unwatched()).unwrap(), &Progress::default())
                .unwrap();
        assert_eq!(active.is_some(), is_taken);
    }
}

#[test]
fn solve_chooses_it_where_it_is_cheaper() {
    let method = |model: &str, arithmetic| solve(model, arithmetic).methods[0];
    let line = local(24, &[0, 1], 25, |i| i);
    assert_eq!(
        [Arithmetic::Exact, Arithmetic::Float].map(|arithmetic| method(&line, arithmetic)),
        ["connected sets"; 2]
    );
    assert_encloses(&solve(&line, Arithmetic::Float), &solve(&line, Arithmetic::Exact), 1e-11);
    // Every set of classes that share a hub is connected.
    let star = |n: usize| {
        cluster_text(
            &vec!["1".into(); n + 1],
            (0..n).map(|i| (1 | 2 << i, format!("arrival = '1/{}'", i + 2))),
        )
    };
    assert_eq!(method(&star(22), Arithmetic::Float), "subset recursion");
    assert_eq!(run("solve -", star(60)).code, 3);
}

#[test]
fn only_the_metrics_asked_for_are_kept() {
    let line = local(40, &[0, 1, 2], 42, |i| i);
    let (all, some) = (
        run("solve - --json --float", &line).json(),
        run("solve - --json --float --metric empty --metric mean_delay(c7)", &line).json(),
    );
    assert_eq!(some["system"], serde_json::json!({ "empty": all["system"]["empty"] }));
    assert_eq!(
        some["classes"],
        serde_json::json!({ "c7": { "mean_delay": all["classes"]["c7"]["mean_delay"] } })
    );
    assert_eq!(
        run("solve - --json --float --metric user_rate", &line).json()["classes"]["c9"]["user_rate"],
        all["classes"]["c9"]["user_rate"]
    );
    assert_says(&run("solve - --metric mean_job", &line).err, &["did you mean `mean_jobs`"]);
}

#[test]
fn a_wrong_formula_is_refuted() {
    let (system, names) = (first_pool("delays"), ["a", "b", "c"].map(String::from));
    let mut means = sets_of(&system).plain(true, unwatched()).unwrap();
    assert_holds(&pools::connected_sets(&system, &names, &means).verdict(pools::CONNECTED, ""));
    means.active[2] *= q("1 + 1e-30");
    assert_refuted(&pools::connected_sets(&system, &names, &means).verdict(pools::CONNECTED, ""));
    assert_refuted(&proved(&text("nested-pool").replace("- b - c - d - e", "- b - d"))[0]);
}

proptest! {
    #![proptest_config(cases(100))]

    #[test]
    fn it_equals_the_subset_recursion(rates in awkward_rates(7), masks in vec((1..128usize, 1..128usize), 1..7), idle in prop_oneof![Just("1/3"), Just("1e-40")], far in any::<bool>()) {
        let arrival = |i: usize| format!("arrival = '{} * {}'", rates[i], if far && i == 1 { "1e-200" } else { "1" });
        let classes = masks.iter().enumerate().map(|(i, (a, b))| (if a & b == 0 { *a } else { a & b }, arrival(i)));
        let mut system = first_pool(&cluster_text(&rates, classes));
        let scale = (q("1") - q(idle)) / load(&system, &meter()).unwrap().value.exact().unwrap();
        system.traffic.iter_mut().for_each(|traffic| *traffic *= &scale);
        let (connected, reference) = (sets_of(&system), by_subsets(&system));
        prop_assert_eq!(&connected.plain(true, unwatched()).unwrap(), &reference);
        let float = connected.float(true, &meter()).unwrap().map(Tracked::enclosure);
        prop_assert_eq!(float.values().count(), reference.values().count());
        for (float, exact) in float.values().zip(reference.values()) {
            prop_assert!(float.overlaps(&Real::Exact(exact.clone())) && float.relative_width() < 1e-12);
        }
        // The tuned kernel's count covers that of the plain pass.
        let recursion = connected.tracked(unwatched()).unwrap();
        for (class, tuned) in active_float::active(&recursion, &Progress::default()).unwrap().into_iter().flatten().enumerate() {
            prop_assert!(tuned.roundings() >= recursion.active(class).unwrap().roundings());
        }
    }
}
