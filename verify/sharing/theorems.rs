//! Balanced fairness in polymatroids: the theorems, their checks, and the choice of method.

use crate::strategies::{cluster_text, rate, tree_text};
use crate::support::*;
use itertools::Itertools;
use num_rational::BigRational;
use prodform::__internal::chain::occupancy::Occupancies;
use prodform::__internal::model::{Polymatroid, Rank, Sharing};
use prodform::__internal::number::{Field, Positive, Rational, Real, ratio};
use prodform::__internal::report::style::Styling;
use prodform::__internal::report::verdicts;
use prodform::__internal::solve::answer::Means;
use prodform::__internal::solve::engine::Numeric;
use prodform::__internal::solve::sharing::bounds::sandwich as bounds;
use prodform::__internal::solve::sharing::kernels::Kernels;
use prodform::__internal::solve::sharing::servers::ServerSets;
use prodform::__internal::solve::sharing::{printed, redundancy, symmetry};
use prodform::__internal::theorems;
use prodform::__internal::theorems::named::Named;
use prodform::__internal::theorems::sharing::random_assignment::Draws;
use prodform::__internal::theorems::sharing::recursions::{self, by_subsets};
use prodform::__internal::theorems::sharing::{
    errata, examples, random_assignment as random, rank, sandwich,
};
use prodform::Arithmetic;
use proptest::collection::vec;
use proptest::prelude::*;

const NAMED: [&str; 5] = ["backhaul", "nested-tree", "rank-table", "grid", "random-small"];

#[test]
fn named_instances_are_certified_alike_in_both_libraries() {
    let mut report = String::new();
    for name in NAMED.into_iter().chain(["random-large", "redundancy", "redundancy-100"]) {
        let checks = theorems::check(&system(name), Some(2), &meter()).unwrap();
        assert_certified(&checks, &[]);
        report += &format!("== {name}\n{}\n", verdicts::checks(&checks, Styling::Plain));
    }
    snapshot!("poly-symmetry-checks", report);
    for name in NAMED {
        let (first, second) = (sharing::<Rational>(name), sharing::<BigRational>(name));
        assert_eq!(
            theorems::sharing::general(&first.polymatroid, &first.names, None, Some(3), &meter())
                .unwrap(),
            theorems::sharing::general(&second.polymatroid, &second.names, None, Some(3), &meter())
                .unwrap()
        );
    }
}

#[test]
fn large_systems_do_not_overflow() {
    let larger =
        text("random-large").replace("= 10000", "= 30000").replace("count = 1000", "count = 3000");
    let answer = solve(&larger, Arithmetic::Auto);
    assert!((get(&answer, "empty").log10().unwrap() + 629.35286).abs() < 1e-5);
    assert_close(get(&answer, "mean_jobs(narrow)"), 0.41149965716, 1e-10);
    assert_close(get(&answer, "mean_jobs(wide)"), 0.58420677613, 1e-10);
    assert!(answer.entries().all(|(_, value)| value.relative_width() < 1e-9));
    let redundancy = solve("redundancy-100", Arithmetic::Exact);
    assert_close(get(&redundancy, "mean_delay"), 0.78142126871672, 1e-13);
    assert_encloses(&solve("redundancy-100", Arithmetic::Float), &redundancy, 1e-20);
}

#[test]
fn the_cheapest_method_is_found_and_named() {
    let method =
        |model: &str| solve(model, Arithmetic::Auto).methods.into_iter().exactly_one().unwrap();
    assert_eq!(method("nested-tree"), "subset recursion");
    assert_eq!(method("rank-table"), "poly-symmetric recursion");

    // A 6 by 7 grid, written out.
    let rows = (0..6).map(|r| (0x7f << (7 * r), "arrival = 2".to_owned()));
    let columns =
        (0..7).map(|c| ((0..6).map(|r| 1 << (7 * r + c)).sum(), "arrival = 3".to_owned()));
    let explicit = cluster_text(&vec!["1".into(); 42], rows.chain(columns));
    let grid = "kind = 'grid'\nclasses.row = { count = 6, arrival = 2 }\nclasses.column = { count = 7, arrival = 3 }";
    assert_eq!(method(&explicit), "poly-symmetric recursion");
    assert_eq!(
        get(&solve(&explicit, Arithmetic::Exact), "mean_jobs(c12)").exact(),
        get(&solve(grid, Arithmetic::Exact), "mean_jobs(column)").exact()
    );

    // All 70 sets of 4 among 8 servers.
    let sets = (0..256usize)
        .filter(|set| set.count_ones() == 4)
        .map(|set| (set, "arrival = '1/14'".to_owned()));
    let explicit = cluster_text(&vec!["1".into(); 8], sets);
    let closed_form =
        solve("kind = 'redundancy'\nservers = 8\ndegree = 4\narrival = 5", Arithmetic::Exact);
    assert_eq!(method(&explicit), "server recursion");
    assert_eq!(
        get(&solve(&explicit, Arithmetic::Exact), "mean_delay(c33)").exact(),
        get(&closed_form, "mean_delay").exact()
    );

    // 60 users written out, under a link that never constrains.
    let users = (0..60)
        .map(|u| format!("classes.u{u} = {{ rate = {}, arrival = 0.25 }}\n", 1 + u % 2))
        .join("");
    let links = format!(
        "links.all = {{ capacity = 20, classes = {:?} }}\n",
        (0..60).map(|u| format!("u{u}")).collect_vec()
    );
    let listed = format!(
        "kind = 'tree'\n{users}{links}links.idle = {{ capacity = 9, classes = ['u0', 'u1'] }}"
    );
    let counted = "kind = 'tree'\nclasses.a = { count = 30, rate = 1, arrival = 0.25 }\nclasses.b = { count = 30, rate = 2, arrival = 0.25 }\nlinks.all = { capacity = 20, classes = ['a', 'b'] }";
    assert_eq!(
        get(&solve(&listed, Arithmetic::Exact), "user_rate(u1)").exact(),
        get(&solve(counted, Arithmetic::Exact), "user_rate(b)").exact()
    );
}

#[test]
fn epsilon_bounds_hold_for_a_perturbed_tree() {
    let answer = solve(&format!("epsilon = 0.05\n{}", text("backhaul")), Arithmetic::Exact);
    let perturbed = text("backhaul")
        .replace("rate = 1", "rate = 0.95")
        .replace("rate = 2", "rate = 2.1")
        .replace("= 4", "= 3.9");
    let perturbed = solve(&perturbed, Arithmetic::Exact);
    for (metric, class) in ["mean_jobs", "mean_delay", "service_rate", "user_rate"]
        .into_iter()
        .cartesian_product(["dsl", "fibre"])
    {
        let [lower, upper] =
            ["lower", "upper"].map(|side| get(&answer, &format!("{metric}_{side}({class})")));
        let value = get(&perturbed, &format!("{metric}({class})"));
        assert!(lower.is_below(value) && value.is_below(upper), "{metric}({class})");
    }
    let hopeless = solve(&format!("epsilon = 0.6\n{}", text("backhaul")), Arithmetic::Exact);
    assert!(hopeless.stable && !hopeless.members["dsl"].metrics.contains_key("mean_jobs_lower"));
}

#[test]
fn wrong_ranks_are_refuted() {
    let Sharing { polymatroid: tree, names, .. } = sharing::<Rational>("nested-tree");
    let Rank::Tree(links) = &tree.rank else { unreachable!() };
    let root_only = |a: &[usize]| Rational::count((2 * a[0] + 2 * a[1] + 3 * a[2]).min(4));
    assert_refuted(&rank::tree_flow(links, &tree.counts, root_only));
    assert_refuted(&rank::tree_construction(
        &tree.counts,
        &rank::partition_costs(links, &tree.counts),
        root_only,
    ));
    let convex = |a: &[usize]| Rational::count(a.iter().sum::<usize>().pow(2));
    assert_refuted(&rank::tree_construction(
        &tree.counts,
        &tree.vectors().map(|a| (a.clone(), convex(&a))).collect(),
        convex,
    ));
    let size = |set: usize| Rational::from(set.count_ones());
    assert_refuted(&rank::axioms(&names, |set| size(set).power(2)));
    assert_refuted(&rank::axioms(&names, |set| size(set) * (q("4") - size(set))));
    assert_refuted(&rank::axioms(&names, |set| size(set) + q("1")));
    assert_refuted(&rank::definitions(
        &names,
        &[0, 0, 1],
        |set| size(set) + Rational::from(set & 1),
        |a| Rational::count(a[0] + a[1]),
    ));
    assert_refuted(&rank::grid([3, 2], |a| Rational::count(3 * a[0] + 2 * a[1] - a[0] * a[1])));
    assert_refuted(&rank::grid([3, 2], |a| Rational::count(2 * a[0] + 3 * a[1])));
    assert_refuted(&examples::check(|system, a| system.rank_of(a).min(q("5"))).unwrap());
}

#[test]
fn wrong_means_are_refuted() {
    let Sharing { polymatroid: system, names, .. } = sharing::<Rational>("rank-table");
    let right = by_subsets(&system);
    let nudged = |factor: &str| Means {
        jobs: right.jobs.iter().map(|jobs| jobs * q(factor)).collect(),
        ..right.clone()
    };
    let swapped = Means { jobs: right.active.clone(), ..right.clone() };
    assert_holds(
        &recursions::against_states(&system, &names, &q("1/2"), 44, &right, unwatched()).unwrap(),
    );
    for wrong in [nudged("1.00001"), nudged("0.99999"), swapped] {
        assert_refuted(
            &recursions::against_states(&system, &names, &q("1/2"), 44, &wrong, unwatched())
                .unwrap(),
        );
        assert_refuted(
            &recursions::same_means(&names, &right, &wrong).verdict(recursions::PARTS, ""),
        );
    }
    let loose =
        recursions::against_states(&system, &names, &q("1/2"), 6, &nudged("1.00001"), unwatched())
            .unwrap();
    assert_eq!(loose.verdict, prodform::Verdict::Undecided);
    let states = Occupancies::open(3, 3, unwatched()).unwrap();
    let named = Named { states: &states, names: &names, progress: unwatched() };
    assert_holds(&sandwich::check(&system, named, &q("1/10"), bounds).unwrap());
    assert_refuted(
        &sandwich::check(&system, named, &q("1/10"), |larger, smaller| bounds(smaller, larger))
            .unwrap(),
    );
    assert_refuted(
        &sandwich::check(&system, named, &q("1/10"), |larger, _| bounds(larger, larger)).unwrap(),
    );

    assert_refuted(
        &sandwich::check(&system, named, &q("1/10"), |_, smaller| bounds(smaller, smaller))
            .unwrap(),
    );
    let witness = errata::binomial_throughput(&sharing("backhaul")).witness.unwrap();
    assert_eq!([witness.left, witness.right], ["-655/2402", "655/676"]);
    let cluster = theorems::sharing::redundancy::written_out(4, 2, &q("2")).unwrap();
    for (degree, test) in [(2, assert_holds as fn(&_)), (3, assert_refuted)] {
        test(
            &theorems::sharing::redundancy::redundancy(
                &cluster,
                redundancy::closed_form(4, degree, q("1/2"), q("1/2")),
                &meter(),
            )
            .unwrap()[0],
        );
    }
}

#[test]
fn wrong_bounds_on_random_assignment_are_refuted() {
    let (draws, epsilons) =
        (Draws { servers: 6, degrees: vec![2, 3], counts: vec![3, 2] }, [q("1/10"), q("1/3")]);
    let with_replacement =
        |a: &[usize]| ratio::<Rational>(5, 6).power(2 * a[0] + 3 * a[1]).complement() * q("6");
    assert_refuted(&draws.mean_rank(with_replacement));
    assert_refuted(
        &draws.tail(random::CHERNOFF, &epsilons, |epsilon, share| {
            Real::Exact(epsilon * share * q("6"))
        }),
    );
    assert_refuted(&draws.tail(random::HOEFFDING, &epsilons, |e, share| {
        random::divergence(e, share) * &Real::count(40)
    }));
    let crowded = Draws { servers: 6, degrees: vec![5], counts: vec![8] };
    assert_holds(&crowded.divergence_bound(&epsilons, random::divergence));
    assert_refuted(&crowded.divergence_bound(&epsilons, random::quadratic));
}

fn exactly(means: Means<Real>) -> Means<Rational> {
    means.map(|value| value.exact().unwrap().clone())
}

proptest! {
    #![proptest_config(cases(40))]

    #[test]
    fn random_trees_are_certified(counts in vec(1..3usize, 3), mut rates in vec(rate(), 8)) {
        rates[3..6].iter_mut().for_each(|arrival| *arrival += "/20");
        let model = tree_text(&counts, &rates);
        assert_certified(&theorems::check(&system(&model), Some(2), &meter()).unwrap(), &[]);
        let (answer, system) =
            (solve(&model, Arithmetic::Exact), sharing::<Rational>(&model).polymatroid);
        let load = system
            .vectors()
            .skip(1)
            .map(|a| system.traffic_of(&a) / system.rank_of(&a))
            .max()
            .unwrap();
        prop_assert_eq!(get(&answer, "load").exact(), Some(&load));
        if answer.stable {
            let means = printed::parts(&system.counts, &system.traffic, |a| system.rank_of(a)).0;
            prop_assert!(
                answer
                    .members
                    .values()
                    .map(|class| class.metrics["mean_jobs"].exact().unwrap())
                    .eq(&means.jobs)
            );
        }
    }

    /// Rates from {1, 2} and traffic from two values make exchangeable classes common.
    #[test]
    fn every_method_gives_the_printed_means(
        rates in vec("[12]", 4),
        classes in vec((1..16usize, 0..2usize), 1..7),
    ) {
        let traffic = classes.iter().map(|class| ratio(1, 7 + class.1)).collect_vec();
        let model = cluster::<Rational>(&cluster_text(
            &rates,
            classes.iter().map(|class| (class.0, String::new())),
        ));
        let system = Polymatroid::of_cluster(&model, &(0..classes.len()).collect_vec(), &traffic);
        let (printed, meter) = (by_subsets(&system), meter());
        let engine = Numeric { exact: true, meter: &meter };
        prop_assert_eq!(&exactly(engine.lattice(&system).unwrap()), &printed);
        prop_assert_eq!(
            &exactly(engine.servers(&ServerSets::new(&system).unwrap()).unwrap()),
            &printed
        );
        let table = system.written_out().0;
        let (by_cover, by_table) = (symmetry::merge(&system), symmetry::merge(&table));
        prop_assert_eq!(
            by_cover.as_ref().map(|merged| &merged.1),
            by_table.as_ref().map(|merged| &merged.1)
        );
        for (merged, home) in by_cover.into_iter().chain(by_table) {
            prop_assert_eq!(&exactly(engine.lattice(&merged).unwrap()).select(&home), &printed);
        }
    }
}
