//! Signs on regions and roots on lines, against plain evaluation.

use crate::support::*;
use itertools::{Itertools, iproduct};
use malachite::Integer;
use malachite::base::num::arithmetic::traits::Sign;
use prodform::__internal::algebra::fraction::Fraction;
use prodform::__internal::algebra::fuel::Fuel;
use prodform::__internal::algebra::polynomial::Polynomial;
use prodform::__internal::algebra::sign::roots::{Sturm, samples};
use prodform::__internal::algebra::sign::{Fact, Region};
use prodform::__internal::number::Signs;
use prodform::Rational;
use proptest::collection::vec;
use proptest::prelude::*;

/// A polynomial in three variables, from its coefficients of 1, x, y, z, xy, x² and yz.
fn polynomial(coefficients: &[i32]) -> Polynomial {
    let monomials = [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 0], [2, 0, 0], [0, 1, 1]];
    Polynomial::new(monomials.iter().zip(coefficients).map(|(own, &c)| {
        (std::array::from_fn(|v| own.get(v).copied().unwrap_or(0)), Integer::from(c))
    }))
}

/// Four times the same polynomial, at a point that is given in halves.
fn quadrupled(coefficients: &[i32], (x, y, z): (i32, i32, i32)) -> i32 {
    let monomials = [4, 2 * x, 2 * y, 2 * z, x * y, x * x, y * z];
    monomials.iter().zip(coefficients).map(|(monomial, c)| monomial * c).sum()
}

fn sparse(terms: usize) -> impl Strategy<Value = Vec<i32>> {
    vec(prop_oneof![3 => Just(0), 2 => Just(1), 1 => -2..3i32], terms)
}

#[test]
fn a_sign_before_the_first_root_is_seen() {
    let fact = Fact { function: Fraction::polynomial(polynomial(&[0, 1])), signs: Signs::POSITIVE };
    let fuel = Fuel::new(&meter());
    let region = Region::new(3, &[fact], &fuel).unwrap();
    for coefficients in [[-1, 1, 0, 0, 0, 0], [1, -3, 0, 0, 0, 0], [-1, 1, 0, 0, 0, 1]] {
        assert_eq!(region.signs(&Fraction::polynomial(polynomial(&coefficients))), Signs::ANY);
    }
}

/// Where x = y, xy − 2x + 1 is a square, though it is none as a polynomial.
#[test]
fn a_root_that_only_touches_is_not_taken_for_a_strict_sign() {
    let fact = |own: &[i32], signs| Fact { function: Fraction::polynomial(polynomial(own)), signs };
    let facts = [fact(&[0, 1], Signs::POSITIVE), fact(&[0, 1, -1], Signs::ZERO)];
    let fuel = Fuel::new(&meter());
    let touching = Fraction::polynomial(polynomial(&[1, -2, 0, 0, 1]));
    assert_eq!(Region::new(3, &facts, &fuel).unwrap().signs(&touching), Signs::NOT_NEGATIVE);
}

proptest! {
    #![proptest_config(cases(800))]

    /// The function is often made of the facts themselves, so that many have a sign.
    #[test]
    fn no_point_of_a_region_has_another_sign(
        facts in vec((prop_oneof![3 => sparse(4), 1 => sparse(7)], 0..9usize), 1..6),
        terms in vec((0..7usize, 0..7usize, -1..4i32), 1..4),
        (extra, divisor) in (sparse(7), 0..12usize),
    ) {
        let all = [Signs::POSITIVE, Signs::NOT_NEGATIVE, Signs::POSITIVE, Signs::NOT_NEGATIVE, Signs::NOT_NEGATIVE, Signs::NEGATIVE, Signs::NOT_POSITIVE, Signs::ZERO, Signs::NOT_ZERO];
        let part = |place: usize| facts.get(place).map_or_else(|| polynomial(if place == 6 { &extra } else { &[1] }), |fact| polynomial(&fact.0));
        let fuel = Fuel::new(&meter());
        let top = terms.iter().fold(Polynomial::default(), |sum, &(a, b, c)| sum.plus(part(a).times(&part(b), &fuel).unwrap().scaled(&c.into())));
        let Some(function) = Fraction::polynomial(top).times(&Fraction::polynomial(part(divisor)), -1, &fuel) else { return Ok(()) };
        let known = facts.iter().map(|(own, signs)| Fact { function: Fraction::polynomial(polynomial(own)), signs: all[*signs] }).collect_vec();
        let signs = Region::new(3, &known, &fuel).map_or(Signs::of([]), |region| region.signs(&function));

        let values = [-4, -2, -1, 0, 1, 2, 6];
        for halves in iproduct!(values, values, values).filter(|_| signs != Signs::ANY) {
            if facts.iter().all(|(own, signs)| all[*signs].has(quadrupled(own, halves).cmp(&0))) {
                let point = <[i32; 3]>::from(halves).map(|halves| Rational::from(halves) >> 1u32);
                prop_assert!(function.value_at(&point, &meter()).unwrap().is_none_or(|value| signs.has(value.sign())), "{:?} at {:?}", signs, point);
            }
        }
    }

    #[test]
    fn every_gap_between_roots_has_a_sample(roots in vec((-6..7i32, 1..4i32, 0..3u32), 1..6)) {
        let roots = roots.iter().map(|&(top, bottom, nudge)| Rational::from_signeds(top, bottom) + Rational::from(nudge / 2) * q("1e-30")).sorted().collect_vec();
        let mut coefficients = vec![q("1"), q("0"), q("1")];
        for root in &roots {
            coefficients = (0..=coefficients.len()).map(|k| k.checked_sub(1).map_or(q("0"), |k| coefficients[k].clone()) - coefficients.get(k).map_or(q("0"), |c| c * root)).collect();
        }
        let fuel = Fuel::new(&meter());
        let sturm = [Sturm::new(&coefficients, &fuel).unwrap()];
        let points = samples(&sturm, false, &fuel).unwrap();
        prop_assert!(points[0] < roots[0] && points.last() > roots.last());
        prop_assert!(roots.iter().dedup().tuple_windows().all(|(low, high)| points.iter().any(|x| low < x && x < high)));
        prop_assert_eq!(sturm[0].has_positive_root(&fuel).unwrap(), roots.iter().any(|root| *root > 0));
    }
}
