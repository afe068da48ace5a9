//! Every float encloses the exact value, tightly: near the stability boundary, over sixty orders of
//! magnitude, and with rates of many digits.

use crate::strategies::{awkward_rates, cluster_text, rigid_text, tree_text};
use crate::support::*;
use itertools::Itertools;
use prodform::__internal::input::Source;
use prodform::__internal::model::Polymatroid;
use prodform::__internal::number::{Rational, Real, Tracked};
use prodform::__internal::solve;
use prodform::__internal::solve::answer::Means;
use prodform::__internal::solve::sharing::kernels::tracked_means;
use prodform::__internal::solve::sharing::load::load;
use prodform::__internal::solve::sharing::{lattice_exact, subsets_float, two_parts};
use prodform::Arithmetic;
use proptest::collection::vec;
use proptest::prelude::*;

fn loads() -> impl Strategy<Value = Rational> {
    proptest::sample::select(vec!["1/2", "0.99", "1 - 1e-12", "1 - 1e-40", "1e-9"]).prop_map(q)
}

/// The model with its arrivals scaled to this load, solved both ways.
fn compare(model: &str, load: &Rational) {
    let mut source = Source::parse(model).unwrap();
    let solved = |source: &Source, arithmetic| {
        solve::solve(&source.system().unwrap(), arithmetic, &meter()).unwrap()
    };
    source.scale_arrivals(q("1e90"));
    let overload = solved(&source, Arithmetic::Exact).system["load"].exact().unwrap().clone();
    source.scale_arrivals(q("1e90") * load / overload);
    let exact = solved(&source, Arithmetic::Exact);
    assert_eq!((exact.stable, exact.system["load"].exact()), (*load < 1, Some(load)));
    assert_encloses(&solved(&source, Arithmetic::Float), &exact, 1e-9);
}

pub fn at_load(mut system: Polymatroid, target: &Rational) -> Polymatroid {
    let factor = target / load(&system, &meter()).unwrap().value.exact().unwrap();
    system.traffic.iter_mut().for_each(|traffic| *traffic *= &factor);
    system
}

#[track_caller]
fn assert_within(float: &Means<Tracked>, truth: &Means<Real>) {
    for (value, truth) in float.map(Tracked::enclosure).values().zip(truth.values()) {
        assert!(
            value.overlaps(truth) && value.relative_width() < 1e-9,
            "{value:?} against {truth}"
        );
    }
}

fn exact_means(system: &Polymatroid) -> Means<Real> {
    lattice_exact::means(system, &meter()).unwrap().map(|value| Real::Exact(value.clone()))
}

fn pool(rates: &[String], masks: &[usize], traffic: &[Rational]) -> Polymatroid {
    let model =
        cluster::<Rational>(&cluster_text(rates, masks.iter().map(|&mask| (mask, String::new()))));
    Polymatroid::of_cluster(&model, &(0..masks.len()).collect_vec(), traffic)
}

pub fn ring(n: usize, load: &str) -> Polymatroid {
    let masks =
        (0..n).map(|i| [0, 1, 3].iter().map(|step| 1 << ((i + step) % n)).sum()).collect_vec();
    at_load(
        pool(&vec!["1".into(); n], &masks, &(1..=n).map(Rational::from).collect_vec()),
        &q(load),
    )
}

#[test]
fn the_blocked_kernel_agrees_with_the_general_one_on_any_threads() {
    for load in ["1/2", "1 - 1e-12"] {
        let system = ring(17, load);
        let means = |threads| {
            on_threads(threads, || subsets_float::means(&system, &meter()).unwrap().unwrap())
        };
        assert_within(
            &means(1),
            &tracked_means(&system, &meter()).unwrap().map(Tracked::enclosure),
        );
        assert_eq!(format!("{:?}", means(1)), format!("{:?}", means(5)));
    }
}

#[test]
fn the_blocked_kernel_takes_trees_and_tables() {
    let users = (0..9)
        .map(|u| format!("classes.u{u} = {{ rate = {}, arrival = 0.{} }}\n", 1 + u % 4, u + 1))
        .join("");
    let links = "links.a = { capacity = 3, classes = ['u0', 'u1', 'u8'] }\nlinks.b = { capacity = 5, classes = ['u0', 'u1', 'u2', 'u3', 'u8'] }";
    let tree =
        at_load(sharing(&format!("kind = 'tree'\n{users}{links}")).polymatroid, &q("0.999999"));
    for system in [tree.written_out().0, tree] {
        assert_within(
            &subsets_float::means(&system, &meter()).unwrap().unwrap(),
            &exact_means(&system),
        );
    }
}

#[test]
fn the_diagonal_kernel_agrees_with_the_general_one_past_overflow() {
    let grid = "kind = 'grid'\nclasses.a = { count = 700, arrival = 1 }\nclasses.b = { count = 333, arrival = 1e-20 }";
    let system = at_load(sharing(grid).polymatroid, &q("0.999"));
    let means = two_parts::means(&system, &meter()).unwrap().unwrap();
    assert!(means.empty.enclosure().log10().unwrap() < -2000.0);
    assert_within(&means, &tracked_means(&system, &meter()).unwrap().map(Tracked::enclosure));
}

#[test]
fn stability_is_never_decided_by_rounding() {
    let two_parts = "kind = 'random-cluster'\nservers = 90\nclasses.a = { count = 9, degree = 7, arrival = 1 }\nclasses.b = { count = 4, degree = 30, arrival = 2 }";
    for (model, load) in
        ["three-servers", "grid", "rigid-map", "rigid-erlang", "redundancy", two_parts]
            .into_iter()
            .cartesian_product(["1", "1 + 1e-60", "1 - 1e-60"])
    {
        compare(text(model), &q(load));
    }
}

proptest! {
    #![proptest_config(cases(24))]

    #[test]
    fn subsets(rates in awkward_rates(12), masks in vec(1..16usize, 8), load in loads()) {
        let system = at_load(
            pool(&rates[..4], &masks, &rates[4..].iter().map(|rate| q(rate)).collect_vec()),
            &load,
        );
        let truth = exact_means(&system);
        assert_within(&tracked_means(&system, &meter()).unwrap(), &truth);
        subsets_float::means(&system, &meter())
            .unwrap()
            .iter()
            .for_each(|means| assert_within(means, &truth));
    }

    #[test]
    fn servers_and_closed_jobs(
        rates in awkward_rates(12),
        masks in vec(1..8usize, 9),
        load in loads(),
    ) {
        let open = masks
            .iter()
            .zip(&rates[3..])
            .map(|(&mask, rate)| (mask, format!("arrival = '{rate}'")));
        compare(&cluster_text(&rates[..3], open.clone()), &load);
        let closed = [
            (masks[7], "jobs = 5\nroute = { c3 = 1 }".into()),
            (masks[8], "route = { c2 = 1 }".into()),
        ];
        compare(&cluster_text(&rates[..3], open.take(2).chain(closed)), &load);
    }

    #[test]
    fn parts(
        rates in awkward_rates(8),
        counts in vec(1..10usize, 2),
        third in 0..3usize,
        degrees in vec(1..=20usize, 3),
        load in loads(),
    ) {
        let counts = [&counts[..], &[third][..usize::from(third > 0)]].concat();
        compare(&tree_text(&counts, &rates), &load);
        let class = |k: usize, more: String| {
            format!("classes.p{k} = {{ count = {}, arrival = '{}'{more} }}\n", counts[k], rates[k])
        };
        compare(
            &format!("kind = 'grid'\n{}{}", class(0, String::new()), class(1, String::new())),
            &load,
        );
        let drawn =
            (0..counts.len()).map(|k| class(k, format!(", degree = {}", degrees[k]))).join("");
        compare(&format!("kind = 'random-cluster'\nservers = 20\n{drawn}"), &load);
    }

    #[test]
    fn the_constant(
        weights in awkward_rates(45),
        widths in 1..45usize,
        spare in 0..40usize,
        load in loads(),
    ) {
        compare(&rigid_text(widths + spare, "1", &weights[..widths]), &load);
    }
}
