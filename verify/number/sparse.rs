//! The lifted and the bounded solves, against plain elimination.

use crate::strategies::awkward_rates;
use crate::support::*;
use itertools::Itertools;
use prodform::__internal::number::linear::Flows;
use prodform::__internal::number::sparse::{lift, stationary_enclosed};
use prodform::__internal::number::{Positive, Rational, Real, sum};
use proptest::collection::vec;
use proptest::prelude::*;

/// A cycle through every vertex, and further moves.
fn chain(n: usize, rates: &[String], extra: &[(usize, usize)]) -> Flows<Rational> {
    let mut moves = vec![Vec::new(); n];
    for (k, (from, to)) in (0..n).map(|i| (i, i + 1)).chain(extra.iter().copied()).enumerate() {
        moves[from % n].push((to % n, q(&rates[k % rates.len()])));
    }
    Flows { moves, exit: vec![q("0"); n] }
}

fn plain_weights(flows: &Flows<Rational>) -> Vec<Rational> {
    let (others, input) = flows.seen_from(0);
    [vec![q("1")], others.factor(&meter()).unwrap().solve(input)].concat()
}

#[track_caller]
fn assert_law_is_enclosed(flows: &Flows<Rational>, weights: &[Rational], width: f64) {
    let enclosed = stationary_enclosed(flows, &meter()).unwrap();
    let root = enclosed.iter().position(|weight| weight.exact().is_some()).unwrap();
    for (enclosure, weight) in enclosed.iter().zip(weights) {
        let truth = Real::Exact(weight / &weights[root]);
        assert!(
            enclosure.overlaps(&truth) && enclosure.relative_width() < width,
            "{enclosure:?} against {truth}"
        );
    }
}

/// A birth and death chain with these rates up, and rate 1 down.
fn ladder(up: impl Iterator<Item = Rational>) -> (Flows<Rational>, Vec<Rational>) {
    let (mut moves, mut weights) = (vec![Vec::new()], vec![q("1")]);
    for (i, rate) in up.enumerate() {
        weights.push(&weights[i] * &rate);
        moves[i].push((i + 1, rate));
        moves.push(vec![(i, q("1"))]);
    }
    (Flows { exit: vec![q("0"); moves.len()], moves }, weights)
}

#[test]
fn weights_far_beyond_a_double_are_verified_tightly() {
    let (flows, weights) = ladder((0..2000).map(|_| q("1000/3")));
    assert_law_is_enclosed(&flows, &weights, 1e-20);
}

/// The chain crosses between its two ends so rarely that no residual can be verified. Every rate
/// rounds the same way, so the errors add up.
#[test]
fn a_chain_with_two_deep_wells_falls_back_on_the_count() {
    let (down, up) = (q("(1 + 0.999/2^53) / 1024"), q("(1 + 0.999/2^53) * 1024"));
    let (flows, weights) =
        ladder((0..600).map(|i| if i < 300 { down.clone() } else { up.clone() }));
    assert_law_is_enclosed(&flows, &weights, 1e-10);
    let (flows, weights) = ladder((0..60).map(|_| q("1 + 0.999/2^53")));
    assert_law_is_enclosed(&flows, &weights, 1e-11);
}

#[test]
fn a_prime_that_divides_a_pivot_is_passed_over() {
    let prime = q("2^54 - 33");
    let flows = Flows { moves: vec![vec![]], exit: vec![prime.clone()] };
    assert_eq!(
        lift(&flows, &[q("1")], &meter()).unwrap().fractions(&meter()).unwrap(),
        [q("1") / prime]
    );
}

#[test]
fn a_thousand_routed_classes_conserve_their_flow() {
    let route =
        |i: usize| [7 * i + 1, 31 * i + 11, i * i + 3].map(|j| (j % 1000, q("1/4"))).to_vec();
    let flows = Flows { moves: (0..1000).map(route).collect(), exit: vec![q("1/4"); 1000] };
    let visits = flows.solve_exactly(vec![q("1"); 1000], &meter()).unwrap();
    assert_eq!(sum(visits), 4000);
}

proptest! {
    #![proptest_config(cases(60))]

    #[test]
    fn lifting_gives_what_plain_elimination_does(
        n in 1..14usize,
        rates in awkward_rates(7),
        extra in vec((0..14usize, 0..14usize), 0..30),
        input in vec(0..3u32, 14),
        leak in 0..14usize,
    ) {
        let mut flows = chain(n, &rates, &extra);
        assert_law_is_enclosed(&flows, &plain_weights(&flows), 1e-11);
        flows.exit[leak % n] = q(&rates[0]);
        let input = input[..n].iter().map(|&rate| Rational::from(rate) / Rational::count(3)).collect_vec();
        let lifted = lift(&flows, &input, &meter()).unwrap().fractions(&meter()).unwrap();
        prop_assert_eq!(lifted, flows.factor(&meter()).unwrap().solve(input));
    }

    #[test]
    fn larger_laws_are_lifted_and_verified(rates in vec("[1-9]|1/[2-9]|1e-9", 7), extra in vec((0..60usize, 0..60usize), 40)) {
        let flows = chain(60, &rates, &extra);
        let (plain, lifted) = (plain_weights(&flows), flows.stationary_weights(&meter()).unwrap());
        prop_assert!(plain.iter().zip(&lifted).all(|(plain, weight)| plain * &lifted[0] == *weight));
        assert_law_is_enclosed(&flows, &plain, 1e-10);
    }
}
