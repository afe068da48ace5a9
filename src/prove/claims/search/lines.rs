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
use crate::number::cost::dearest;
use crate::number::{Positive, Rational, Signs};
use crate::prove::claims::regions::Scout;
use itertools::Itertools;
use malachite::Integer;
use malachite::base::num::arithmetic::traits::Sign;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// The points of the region that are tried.
const POINTS: usize = 60;
/// The first of those, through which lines are drawn.
const BASES: usize = 4;
/// The most suspects.
const SUSPECTS: usize = 12;
/// The nominal seconds for one region.
const SECONDS: f64 = 2.0;

/// The scout of a proof, which keeps the points that it suspects.
pub struct LineScout<'a> {
    /// One more point to draw lines through.
    point: &'a [Rational],
    pub suspects: Vec<Vec<Rational>>,
}

impl<'a> LineScout<'a> {
    pub fn through(point: &'a [Rational]) -> Self {
        Self { point, suspects: Vec::new() }
    }
}

impl Scout for LineScout<'_> {
    fn suspects_a_failure(
        &mut self,
        function: &Fraction,
        wanted: Signs,
        region: &Region,
        meter: &Meter,
    ) -> bool {
        let found = suspects(function, wanted, region, self.point, &meter.within(SECONDS));
        let has_suspects = !found.is_empty();
        self.suspects.extend(found);
        has_suspects
    }
}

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

/// The points `base + t · direction`.
struct Line {
    base: Vec<Rational>,
    direction: Vec<Rational>,
}

impl Line {
    /// The line through a point on which one coordinate varies, and is t.
    fn along_axis(point: &[Rational], variable: usize) -> Self {
        let mut line =
            Self { base: point.to_vec(), direction: vec![Rational::zero(); point.len()] };
        line.base[variable] = Rational::zero();
        line.direction[variable] = Rational::one();
        line
    }

    /// The line through two points. It stays on any plane that they share.
    fn through(first: &[Rational], second: &[Rational]) -> Self {
        Self {
            base: first.to_vec(),
            direction: second.iter().zip(first).map(|(b, a)| b - a).collect(),
        }
    }

    fn at(&self, t: &Rational) -> Vec<Rational> {
        self.base.iter().zip(&self.direction).map(|(base, step)| base + t * step).collect()
    }

    /// The coefficients of a polynomial on the line, from the constant on.
    fn restrict(&self, polynomial: &Polynomial, fuel: &Fuel) -> Option<Vec<Rational>> {
        let mut total: Vec<Rational> = Vec::new();
        for (monomial, coefficient) in polynomial.terms() {
            let mut term = vec![Rational::from(coefficient)];
            for (base, step, &exponent) in itertools::izip!(&self.base, &self.direction, monomial) {
                for _ in 0..exponent {
                    fuel.spend_time(term.len() as f64 * 2.0 * dearest(&term))?;
                    term = times_linear(&term, base, step);
                }
            }
            total.resize(total.len().max(term.len()), Rational::zero());
            for (sum, coefficient) in total.iter_mut().zip(term) {
                *sum += coefficient;
            }
        }
        Some(total)
    }

    /// One point in each stretch between the roots of some polynomials.
    fn stretches(
        &self,
        polynomials: &[&Polynomial],
        with_roots: bool,
        fuel: &Fuel,
    ) -> Option<Vec<Vec<Rational>>> {
        let mut sequences = Vec::new();
        for polynomial in polynomials {
            if polynomial.variables().any(|variable| !self.direction[variable].is_zero()) {
                let sequence = Sturm::new(&self.restrict(polynomial, fuel)?, fuel);
                sequences.extend(sequence.filter(|sequence| !sequences.contains(sequence)));
            }
        }
        Some(samples(&sequences, with_roots, fuel)?.iter().map(|t| self.at(t)).collect())
    }
}

/// A polynomial in t, times `base + step · t`.
fn times_linear(polynomial: &[Rational], base: &Rational, step: &Rational) -> Vec<Rational> {
    let mut product = polynomial.iter().map(|coefficient| coefficient * base).collect_vec();
    if !step.is_zero() {
        product.push(Rational::zero());
        for (power, coefficient) in polynomial.iter().enumerate() {
            product[power + 1] += coefficient * step;
        }
    }
    product
}

/// Points of the region at which the function does not have the `wanted` signs. `own` is one more point to
/// draw lines through.
fn suspects(
    function: &Fraction,
    wanted: Signs,
    region: &Region,
    own: &[Rational],
    meter: &Meter,
) -> Vec<Vec<Rational>> {
    let fuel = &Fuel::new(meter);
    let is_suspect = |point: &Vec<Rational>| {
        let value = || function.value_at(point, meter).ok().flatten();
        region.contains(point, meter).unwrap_or(false)
            && value().is_some_and(|value| !wanted.has(value.sign()))
    };
    let polynomials =
        function.factors().map(|(factor, _)| factor).chain(region.borders()).collect_vec();
    let bases = [own.to_vec()].into_iter().chain(scattered(region)).take(BASES).collect_vec();
    let mut lines = Vec::new();
    for base in &bases {
        let used = (0..own.len()).filter(|&variable| function.uses(variable));
        lines.extend(used.map(|variable| Line::along_axis(base, variable)));
    }
    // A line along an axis leaves a region that lies in a plane, such as a = b.
    if region.has_an_equation() {
        let points = scattered(region).unique().take(BASES).collect_vec();
        lines.extend(
            points.iter().tuple_windows().map(|(first, second)| Line::through(first, second)),
        );
    }
    let with_roots = !wanted.has(std::cmp::Ordering::Equal);
    let on_lines = lines.iter().map_while(|line| line.stretches(&polynomials, with_roots, fuel));
    scattered(region).chain(on_lines.flatten()).filter(is_suspect).take(SUSPECTS).collect()
}
