//! Rumyantsev and Morozov's criterion, and sizing by it.

use crate::strategies::{rate, rigid_text};
use crate::support::*;
use num_rational::BigRational;
use prodform::__internal::chain::qbd::Phase;
use prodform::__internal::model::rigid::{Demand, Rigid};
use prodform::__internal::number::{Positive, Rational, Tracked, product};
use prodform::__internal::report::style::Styling;
use prodform::__internal::report::verdicts;
use prodform::__internal::solve::rigid::constant::{self, by_logarithm};
use prodform::__internal::solve::rigid::printed::by_convolution;
use prodform::__internal::theorems::rigid::criterion::phase_law;
use prodform::__internal::theorems::rigid::{check, criterion as checks};
use prodform::Arithmetic;
use proptest::collection::vec;
use proptest::prelude::*;

#[test]
fn named_instances_are_certified_alike_in_both_libraries() {
    let mut report = String::new();
    for name in ["rigid-map", "rigid-erlang", "ctc"] {
        let checks = check::<Rational>(&rigid(name), &meter()).unwrap();
        assert_certified(&checks, &[]);
        if name != "ctc" {
            assert_eq!(checks, check::<BigRational>(&rigid(name), &meter()).unwrap());
        }
        report += &format!("== {name}\n{}\n", verdicts::checks(&checks, Styling::Plain));
    }
    snapshot!("rigid-checks", report);
}

#[test]
fn the_published_ctc_figures_are_reproduced() {
    for arithmetic in [Arithmetic::Exact, Arithmetic::Float] {
        let answer = solve("ctc", arithmetic);
        assert_close(get(&answer, "load"), 1.139714, 1e-6);
        assert_exact(&answer, "servers_needed", "372");
    }
}

#[test]
fn the_convolution_gives_the_same_constant_for_ctc() {
    let demand = rigid::<Rational>("ctc").demand.map(Tracked::rational);
    let enclosure = by_convolution(&demand, 336).enclosure();
    assert!(
        enclosure.relative_width() < 1e-10
            && enclosure.overlaps(get(&solve("ctc", Arithmetic::Exact), "c_constant"))
    );
}

#[test]
fn the_saturated_throughput_depends_on_the_law() {
    let with =
        |law: &str| text("rigid-erlang").replace("{ law = \"erlang\", phases = 2, mean = 1 }", law);
    let bursty = "{ law = 'hyperexponential', probabilities = ['1/6', '5/6'], means = [5, 0.2] }";
    for (model, throughput, needed) in [
        (with("1"), "8/7", "3"),
        (text("rigid-erlang").into(), "64/55", "2"),
        (with(bursty), "248/233", "3"),
    ] {
        let answer = solve(&model, Arithmetic::Exact);
        assert_exact(&answer, "max_throughput", throughput);
        assert_exact(&answer, "servers_needed", needed);
        assert!(!answer.approximate);
        assert_encloses(&solve(&model, Arithmetic::Float), &answer, 1e-12);
    }
    assert_exact(&solve("rigid-erlang", Arithmetic::Exact), "exponential_load", "161/160");
    assert!(solve(&with("{ law = 'deterministic', mean = 1 }"), Arithmetic::Auto).approximate);
}

#[test]
fn a_load_of_exactly_one_is_not_enough() {
    for (arrival, needed) in [("5000", "5001"), ("'5000 - 1e-200'", "5000"), ("0", "1")] {
        assert_exact(
            &solve(&rigid_text(10, arrival, &["1".into()]), Arithmetic::Float),
            "servers_needed",
            needed,
        );
    }
}

#[test]
fn wrong_constants_are_refuted() {
    let model: Rigid = rigid("rigid-map");
    let (demand, right) = (&model.demand, by_logarithm(&model.demand, 6));
    let no_waste = |demand: &Demand, servers: usize| demand.mean() / Rational::count(servers);
    let one_more = |demand: &Demand, servers: usize| by_logarithm(demand, servers + 1);
    for wrong in [&no_waste as checks::Constant<Rational>, &one_more] {
        assert_refuted(&checks::three_forms(demand, 6, wrong));
        assert_refuted(&checks::special_cases(wrong));
        assert_refuted(&checks::saturated(&model, &wrong(demand, 6), &meter()).unwrap());
    }
    assert_refuted(&checks::sizes(demand, 9, &|demand, servers| no_waste(demand, servers + 1))[0]);
    assert_refuted(
        &checks::sizes(demand, 9, &|demand, servers| {
            by_logarithm(demand, servers + 2 * (servers % 2))
        })[1],
    );

    let (theta, load) = ([q("2/3"), q("1/3")], q("253297/155520"));
    checks::drift(&model, |phase| phase_law(&model, &right, &theta, phase), &load)
        .iter()
        .for_each(assert_holds);
    assert_refuted(
        &checks::drift(&model, |phase| phase_law(&model, &right, &theta, phase), &q("143/108"))[1],
    );
    assert_refuted(
        &checks::drift(
            &model,
            |phase| phase_law(&model, &right, &[q("1/2"), q("1/2")], phase),
            &load,
        )[0],
    );
    let doubled = |phase: &Phase| phase_law(&model, &right, &theta, phase) * q("2");
    assert_refuted(&checks::drift(&model, doubled, &load)[0]);
    let unweighted = |phase: &Phase| {
        product(phase.jobs.iter().map(|&job| demand.widths[job].1.clone())) * &theta[phase.arrival]
    };
    checks::drift(&model, unweighted, &load).iter().for_each(assert_refuted);
}

proptest! {
    #![proptest_config(cases(40))]

    #[test]
    fn random_models_are_certified(
        weights in vec("[0-4]", 0..3),
        last in rate(),
        spare in 0..3usize,
        map in vec(rate(), 4),
        poisson: bool,
    ) {
        let weights = [weights, vec![last]].concat();
        let [a, b, c, d] = &map[..] else { unreachable!() };
        let bursts = format!(
            "{{ d0 = [['-{a} - {b}', '{a}'], [0, '-{c} - {d}']], d1 = [['{b}', 0], ['{c}', '{d}']] }}"
        );
        let model =
            rigid_text(weights.len() + spare, if poisson { "1" } else { &bursts }, &weights);
        let checks = check::<Rational>(&rigid(&model), &meter()).unwrap();
        checks.iter().for_each(assert_holds);
    }

    #[test]
    fn sizing_finds_the_first_stable_size(
        weights in vec(rate(), 1..9),
        arrival in 1..12usize,
        spare in 0..30usize,
    ) {
        let model = rigid_text(weights.len() + spare, &arrival.to_string(), &weights);
        let Rigid { demand, servers, .. } = rigid::<Rational>(&model);
        prop_assert_eq!(
            constant::exact(&demand, servers, &meter()).unwrap(),
            by_convolution(&demand, servers)
        );
        let first = (weights.len()..)
            .find(|&servers| by_logarithm(&demand, servers) * Rational::from(arrival) < 1)
            .unwrap();
        assert_exact(&solve(&model, Arithmetic::Float), "servers_needed", &first.to_string());
    }
}
