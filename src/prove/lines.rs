//! Looking for points at which a rational function has the wrong sign, however narrow or remote.
//!
//! Along a line its sign changes only at the roots of its factors, so one point between each two is enough.
//! These are only suspects: the plain evaluator has the last word.

use crate::algebra::fraction::Fraction;
use crate::algebra::fuel::Fuel;
use crate::algebra::polynomial::Polynomial;
use crate::algebra::sign::Region;
use crate::algebra::sign::roots::{Sturm, samples};
use crate::limits::Meter;
use crate::number::{Rational, Signs};
use itertools::Itertools;
use malachite::Integer;
use malachite::base::num::arithmetic::traits::Sign;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// The points of the region that are tried, the first few of which lines are drawn through.
const POINTS: usize = 60;
const BASES: usize = 4;
/// The most suspects.
const SUSPECTS: usize = 12;

/// Points of a region: its middle, and then some on its faces and some far from the middle.
fn scattered(region: &Region) -> impl Iterator<Item = Vec<Rational>> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    (0..POINTS).filter_map(move |attempt| {
        let weight = |_| match attempt % 2 {
            _ if attempt == 0 => 1,
            0 => random.random_range(0..3),
            _ => 10u64.pow(random.random_range(0..=(1 + attempt as u32 / 4))),
        };
        region.point(&(0..region.size()).map(weight).map(Integer::from).collect_vec())
    })
}

/// One point in each stretch of the line through `base` on which one coordinate varies.
fn along(
    polynomials: &[&Polynomial],
    base: &[Rational],
    variable: usize,
    with_roots: bool,
    fuel: &Fuel,
) -> Option<Vec<Vec<Rational>>> {
    let mut sequences = Vec::new();
    for polynomial in polynomials.iter().filter(|polynomial| polynomial.degree(variable) > 0) {
        fuel.spend_time(polynomial.nanos_at(base))?;
        let powers = 0..=polynomial.degree(variable);
        let coefficients = powers.map(|power| polynomial.coefficient(variable, power).at(base));
        let sequence = Sturm::new(&coefficients.collect_vec(), fuel);
        sequences.extend(sequence.filter(|sequence| !sequences.contains(sequence)));
    }
    let at = |x: Rational| [&base[..variable], &[x], &base[variable + 1..]].concat();
    Some(samples(&sequences, with_roots, fuel)?.into_iter().map(at).collect())
}

/// Points of the region at which the function does not have the `wanted` signs. `own` is one more point to
/// draw lines through.
pub fn suspects(
    function: &Fraction,
    wanted: Signs,
    region: &Region,
    own: &[Rational],
    meter: &Meter,
) -> Vec<Vec<Rational>> {
    let fuel = &Fuel::new(meter);
    let is_suspect = |point: &Vec<Rational>| {
        fuel.spend_time(function.nanos_at(point)).is_some()
            && region.contains(point)
            && function.at(point).is_some_and(|value| !wanted.has(value.sign()))
    };

    let polynomials =
        function.factors().map(|(factor, _)| factor).chain(region.borders()).collect_vec();
    let bases = [own.to_vec()].into_iter().chain(scattered(region)).take(BASES);
    let lines = bases.cartesian_product((0..own.len()).filter(|&variable| function.uses(variable)));
    let on_lines = lines.map_while(|(base, variable)| {
        along(&polynomials, &base, variable, !wanted.has(std::cmp::Ordering::Equal), fuel)
    });
    scattered(region).chain(on_lines.flatten()).filter(is_suspect).take(SUSPECTS).collect()
}
