//! The law of the FCFS delay, against a tagged job, partial fractions, and simulation.

use crate::strategies::{cluster_text, rate};
use crate::support::*;
use itertools::Itertools;
use prodform::__internal::chain::queue::{Chain, Job};
use prodform::__internal::chain::states::States;
use prodform::__internal::model::{Cluster, Polymatroid, bits};
use prodform::__internal::number::{Concrete, Field, Positive, Real, sum};
use prodform::__internal::solve::cluster::traffic::visits;
use prodform::__internal::solve::delay::contour::{Complex, Contour, Sample};
use prodform::__internal::solve::delay::phases::{Phases, without};
use prodform::__internal::solve::delay::tails::Tails;
use prodform::__internal::solve::wanted::{QUANTILES, Selection};
use prodform::__internal::solve::{Answer, solve_for};
use prodform::__internal::theorems::cluster::pools;
use prodform::{Arithmetic, Rational, Verdict};
use proptest::collection::vec;
use proptest::prelude::*;
use std::collections::HashMap;

fn delays(model: &str, within: &Rational, arithmetic: Arithmetic) -> Answer {
    solve_for(&system(model), &Selection::new(&[]).wanted(true, Some(within)), arithmetic, &meter())
        .unwrap()
}

fn queue(model: &Cluster) -> Polymatroid {
    Polymatroid::of_cluster(model, &model.pools[0], &visits(model, &meter()).unwrap())
}

/// With few nodes the rule's error is far above that of the roundings, and with a transform that is
/// far off it is far below. The bounds must hold e^(−t) in both cases.
#[test]
fn the_bounds_of_an_inversion_cover_the_rule_and_the_roundings() {
    for (rule, relative_error) in [(1e-2, 0.0), (1e-12, 0.0), (1e-16, 1e-6)] {
        let contour = Contour::new(1, [0.5, 4.0], rule);
        let transform = |(s, _): &(Complex, Complex)| {
            let value = Complex(s.0 + 1.0, s.1).inverse().scaled(1.0 + relative_error);
            Sample { value, size: value.modulus() }
        };
        let samples = contour.nodes.iter().map(transform).collect_vec();
        for time in [0.5f64, 1.0, 2.0, 4.0] {
            let [low, high] =
                contour.invert(&samples, 8.0 + 2.0 * relative_error / f64::EPSILON, time);
            assert!(low < (-time).exp() && (-time).exp() < high, "[{low}, {high}] at {time}");
            assert!(high - low < 3.0 * rule + 100.0 * relative_error);
        }
    }
}

/// Each phase makes the transform larger near its pole, and so the rule's error.
#[test]
fn the_bounds_of_an_inversion_allow_for_every_phase() {
    let phases = 200;
    let contour = Contour::new(phases, [100.0, 200.0], 1e-6);
    let transform = |(s, _): &(Complex, Complex)| {
        let phase = Complex(s.0 + 1.0, s.1).inverse();
        let value = (0..phases).fold(s.inverse(), |value, _| value * phase);
        Sample { value, size: value.modulus() }
    };
    let samples = contour.nodes.iter().map(transform).collect_vec();
    for time in [100.0f64, 150.0, 200.0] {
        // The phases have not ended while a Poisson count is below their number.
        let (mut term, mut tail) = ((-time).exp(), 0.0);
        for count in 1..=phases {
            tail += term;
            term *= time / count as f64;
        }
        let [low, high] = contour.invert(&samples, 8.0 * phases as f64, time);
        assert!(low < 1.0 - tail && 1.0 - tail < high, "[{low}, {high}] at {time}");
        assert!(high - low < 1e-5);
    }
}

#[test]
fn a_time_or_a_slack_that_is_too_small_for_doubles_is_refused() {
    let refusal = |arrival: &str, time: &str| {
        let model: Cluster = cluster(&format!(
            "kind = 'cluster'\nservers = {{ s = 1, t = 1 }}\nclasses.a = {{ servers = ['s'], arrival = '{arrival}' }}\n\
             classes.b = {{ servers = ['s', 't'], arrival = 0.5 }}"
        ));
        let tails = Tails::new(&Phases::of(&queue(&model), unwatched()).unwrap(), &q("1"));
        tails.and_then(|tails| tails.within(&q(time), &meter())).err()
    };
    assert!(refusal("1 - 1e-30", "1e-30").is_none());
    for error in [refusal("1/2", "1e-50"), refusal("1 - 1e-50", "1")] {
        assert_says(&error.unwrap().to_string(), &["within a factor of about 1e40"]);
    }
}

/// The tail as Σ c · e^(−slack · t), in long intervals. The slacks must be distinct.
fn tail(phases: &Phases<Rational>, class: usize, time: &Rational) -> Real {
    let (forward, backward, full) = (
        phases.forward(q("1")).unwrap(),
        phases.backward(|_| q("1")).unwrap(),
        phases.slacks.len() - 1,
    );
    let mut terms = vec![vec![q("0"); full + 1]; full + 1];
    for set in (1..=full).rev() {
        for later in (set + 1..=full).filter(|later| later & set == set) {
            let onward: Rational =
                bits(full ^ set).map(|j| &phases.traffic[j] * &terms[set | 1 << j][later]).sum();
            terms[set][later] = onward / (&phases.slacks[set] - &phases.slacks[later]);
        }
        terms[set][set] = &backward[set] - terms[set].iter().sum::<Rational>();
    }
    let starts = || {
        phases.gains[class].iter().enumerate().map(|(place, gain)| (without(class, place), gain))
    };
    let term = |last: usize| {
        let coefficient: Rational =
            starts().map(|(set, gain)| gain * &forward[set] * &terms[set | 1 << class][last]).sum();
        Real::Exact((-&phases.slacks[last] * time).max(q("-2000"))).exp(1024)
            * &Real::Exact(coefficient)
    };
    sum((1..=full).map(term)) / &Real::Exact(forward.iter().sum())
}

#[test]
fn one_server_has_an_exponential_delay() {
    let model =
        "kind = 'cluster'\nservers.s = 6\nclasses.c = { servers = ['s'], arrival = 1, size = 2 }";
    for time in ["1e-30", "0.3", "1e60"] {
        let answer = delays(model, &q(time), Arithmetic::Auto);
        assert_exact(&answer, "delay_variance(c)", "1/4");
        assert!(
            get(&answer, "delay_p99(c)").overlaps(&(Real::count(100).ln(256) / &Real::count(2)))
        );
        let within = get(&answer, "within(c)");
        assert!(
            within.overlaps(&Real::Exact((q("-2") * q(time)).max(q("-100"))).exp(512).complement())
                && within.relative_width() < 1e-11,
            "{within:?}"
        );
    }
}

/// The first two moments of the time until the last job of `state` departs. No later job matters to it.
fn tagged(
    chain: &Chain<Rational>,
    state: &[Job],
    known: &mut HashMap<Vec<Job>, [f64; 2]>,
) -> [f64; 2] {
    if let Some(moments) = known.get(state) {
        return *moments;
    }
    let service = chain.service(state).map(|(at, rate)| (at, rate.double())).collect_vec();
    let (total, mut rest) = (service.iter().map(|(_, rate)| rate).sum::<f64>(), [0.0; 2]);
    for (at, rate) in service.into_iter().filter(|(at, _)| at + 1 < state.len()) {
        let [mean, square] = tagged(chain, &[&state[..at], &state[at + 1..]].concat(), known);
        rest = [rest[0] + rate / total * mean, rest[1] + rate / total * square];
    }
    let mean = 1.0 / total + rest[0];
    *known.entry(state.to_vec()).or_insert([mean, 2.0 * mean / total + rest[1]])
}

#[test]
fn a_tagged_job_in_the_detailed_chain_has_the_same_variance() {
    let light = text("delays").replace("arrival = 0.", "arrival = 0.0");
    let (model, answer): (Cluster, _) =
        (cluster(&light), delays(&light, &q("1"), Arithmetic::Exact));
    let (chain, visits, mut known) =
        (Chain::of_cluster(&model), visits(&model, &meter()).unwrap(), HashMap::new());
    let states = States::new(&chain, 8, unwatched()).unwrap().all;
    let weights =
        states.iter().map(|state| queue_weight(&model, &visits, state).double()).collect_vec();
    for (member, class) in answer.members.values().zip(0..) {
        let seen = states
            .iter()
            .map(|state| tagged(&chain, &[state, &[class][..]].concat(), &mut known))
            .collect_vec();
        let [mean, square] = [0, 1].map(|k| {
            seen.iter().zip(&weights).map(|(moments, weight)| moments[k] * weight).sum::<f64>()
                / weights.iter().sum::<f64>()
        });
        assert_close(&member.metrics["delay_variance"], square - mean * mean, 1e-7);
    }
}

#[test]
fn a_wrong_law_is_refuted() {
    let (system, names) = (queue(&cluster("delays")), ["a", "b", "c"].map(String::from));
    let verdict = |phases: &Phases<Rational>| {
        pools::delay_law(&system, &names, |s| phases.transform(s))
            .unwrap()
            .verdict(pools::DELAY, "")
    };
    let mut phases = Phases::of(&system, unwatched()).unwrap();
    assert_holds(&verdict(&phases));
    // A job that is served by all of its servers at once, whoever is ahead of it.
    phases.gains.iter_mut().for_each(|gains| *gains = vec![gains[0].clone(); gains.len()]);
    assert_refuted(&verdict(&phases));
}

#[test]
fn simulation_estimates_the_same_metrics_and_reaches_further() {
    let json =
        run("simulate models/delays.toml --json --delays --within 2 --events 200000", "").json();
    for (class, metric) in ["a", "b", "c"].into_iter().cartesian_product([
        "delay_variance",
        "delay_p50",
        "delay_p99",
        "within",
    ]) {
        let estimate = &json["classes"][class][metric];
        let [value, upper, theory] =
            [&estimate["value"], &estimate["upper"], &estimate["theory"]["value"]]
                .map(|x| x.as_f64().unwrap());
        assert!((value - theory).abs() <= 3.0 * (upper - value), "{metric}({class}): {estimate}");
    }
    for name in ["open-network", "pass-and-swap", "three-servers-bursty"] {
        let refused = run(&format!("solve models/{name}.toml --delays"), "");
        assert!(refused.code == 2 && refused.err.contains("simulate"), "{}", refused.err);
        assert_says(
            &run(&format!("simulate models/{name}.toml --delays --events 5000"), "").out,
            &["delay_p90"],
        );
    }
}

#[test]
fn claims_and_sweeps_get_the_delays_that_they_name() {
    let claims = "kind = 'cluster'\nparameters = { l = 1, m = 2 }\nservers.s = 'm'\nclasses.c = { servers = ['s'], arrival = 'l' }\n[claims]\n\
        variance = 'delay_variance(c) == 1 / (m - l)^2'\nmedian = 'delay_p50(c) >= mean_delay(c)'\nsure = 'within(c, 3) >= 0.9'";
    assert_eq!(
        proved(claims).iter().map(|check| check.verdict).collect_vec(),
        [Verdict::Holds, Verdict::Refuted, Verdict::Refuted]
    );
    let commands = [
        "solve models/delays.toml --delays --within 2",
        "sweep models/delays.toml --vary load=0.5:1:0.25 --metric delay_p99",
    ];
    snapshot!("delays", transcript(&commands.map(String::from)));
    assert_says(&run("solve models/delays.toml --svg -", "").out, &["<svg", "1e-3"]);
}

proptest! {
    #![proptest_config(cases(24))]

    #[test]
    fn tails_and_quantiles_are_enclosed(
        rates in vec((rate(), 0..3i32), 4),
        masks in vec(1..16usize, 1..5),
        load in prop_oneof![Just("0.3"), Just("0.999")],
        time in -3..4i32,
    ) {
        let rates = rates.iter().enumerate().map(|(s, (rate, size))| format!("({rate} + 1/{}) * 1e{}", 101 + s, 3 * size)).collect_vec();
        let classes = |scale: &Rational| masks.iter().enumerate().map(|(i, &mask)| (mask, format!("arrival = '{} * {scale} * {}'", rates[bits(mask).last().unwrap()], 1.0 + i as f64 / 8.0))).collect_vec();
        let base = solve(&cluster_text(&rates, classes(&q("1"))), Arithmetic::Exact);
        let model = cluster_text(&rates, classes(&(q(load) / get(&base, "load").exact().unwrap())));
        let (cluster, time): (Cluster, _) = (cluster(&model), q(&format!("1e{time}")));
        let phases = Phases::of(&queue(&cluster), unwatched()).unwrap();
        prop_assume!(phases.slacks.iter().all_unique());
        let answer = delays(&model, &time, Arithmetic::Exact);
        assert_encloses(&delays(&model, &time, Arithmetic::Float), &answer, 1e-9);
        for (class, &i) in cluster.pools[0].iter().enumerate() {
            let metrics = &answer.members[i].metrics;
            prop_assert_eq!(metrics["mean_delay"].exact(), Some(&phases.moments(&q("1"), Rational::over).unwrap()[class][0]));
            prop_assert!(metrics["within"].overlaps(&tail(&phases, class, &time).complement()));
            for (name, thousandths) in QUANTILES {
                let [early, late] = [metrics[name].lower(), metrics[name].upper()].map(|time| tail(&phases, class, &Rational::try_from(time).unwrap()));
                let level = Real::rational(&(Rational::from(thousandths) / q("1000")));
                prop_assert!(late.is_below(&level) && level.is_below(&early), "{}", name);
            }
        }
    }
}
