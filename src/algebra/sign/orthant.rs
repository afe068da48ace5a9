//! The sign of a polynomial on a cone, read from its coefficients in the weights of the cone's rays.

use super::Method;
use super::cone::{Vector, primitive};
use super::roots::{Sturm, samples};
use crate::algebra::fuel::Fuel;
use crate::algebra::polynomial::{Monomial, Polynomial, powers_in, total_degree};
use crate::limits::{SYMBOLS, VARIABLES};
use crate::number::{Positive, Rational, Signs};
use indexmap::IndexSet;
use itertools::Itertools;
use malachite::Integer;
use malachite::base::num::arithmetic::traits::Sign;
use std::collections::BTreeSet;

/// The most terms of a polynomial in the weights.
const TERMS: usize = 400_000;
/// The most terms of one that is multiplied by the sum of the weights.
const POLYA_TERMS: usize = 20_000;
/// How often it is.
const POLYA_ROUNDS: usize = 12;
/// The highest degree for a Sturm sequence.
const DEGREE: u16 = 60;
/// The most faces on which strictness is tested.
const FACES: usize = 200_000;

/// How hard to look for a sign.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    /// Only at the polynomial's own coefficients.
    Quick,
    /// Also by a Sturm sequence and by Pólya's multiplier.
    Thorough,
}

/// A region as the sums of some rays with weights from 0 on. The last coordinate divides the others.
#[derive(Clone)]
pub struct Cone {
    /// The rays.
    pub rays: Vec<Vector>,
    /// For each strict inequality, the rays of which one must have a positive weight.
    pub strict: Vec<Vec<usize>>,
}

/// A set of rays, with one bit for each.
type Mask = usize;

/// A cone as one polynomial sees it: rays that it cannot tell apart are one.
struct View {
    rays: IndexSet<Vector>,
    strict: Vec<Mask>,
}

/// `polynomial · factor^times`, unless that is too large.
fn times_power<const N: usize>(
    mut polynomial: Polynomial<N>,
    factor: &Polynomial<N>,
    times: usize,
    fuel: &Fuel,
) -> Option<Polynomial<N>> {
    for _ in 0..times {
        polynomial = polynomial.times(factor, fuel)?;
        if polynomial.terms().len() > TERMS {
            return None;
        }
    }
    Some(polynomial)
}

/// The terms with a linear form for each variable, and a power of the last form to give all this degree.
fn composed<const N: usize>(
    terms: &[(Monomial, Integer)],
    forms: &[Polynomial<N>],
    variable: usize,
    degree: usize,
    fuel: &Fuel,
) -> Option<Polynomial<N>> {
    let form = &forms[variable];
    let (first_monomial, first_coefficient) = &terms[0];
    if variable + 1 == forms.len() {
        return times_power(Polynomial::constant(first_coefficient.clone()), form, degree, fuel);
    }
    // Horner's rule: the terms come with the highest power first.
    let mut total = Polynomial::default();
    let mut power = usize::from(first_monomial[variable]);
    for alike in terms.chunk_by(|(a, _), (b, _)| a[variable] == b[variable]) {
        let own = usize::from(alike[0].0[variable]);
        let higher_powers = times_power(total, form, power - own, fuel)?;
        let coefficient = composed(alike, forms, variable + 1, degree - own, fuel)?;
        total = higher_powers.plus(coefficient);
        power = own;
    }
    times_power(total, form, power, fuel)
}

/// The rays whose weights are in a monomial.
fn support<const N: usize>(monomial: &Monomial<N>) -> Mask {
    powers_in(monomial).map(|(ray, _)| 1 << ray).sum()
}

impl View {
    /// Whether some term is positive wherever the strict inequalities hold. The answer no is always safe.
    ///
    /// The search goes through the least sets of rays whose positive weights meet those inequalities.
    fn is_strict<const N: usize>(&self, polynomial: &Polynomial<N>) -> bool {
        let supports = polynomial.terms().iter().map(|(monomial, _)| support(monomial));
        let supports = supports.unique().sorted_by_key(|rays| rays.count_ones()).collect_vec();
        let mut waiting: Vec<Mask> = vec![0];
        let mut seen = BTreeSet::new();
        while let Some(positive) = waiting.pop() {
            let is_new = seen.insert(positive);
            if !is_new || supports.iter().any(|support| support & !positive == 0) {
                continue;
            }
            let unmet = self.strict.iter().filter(|&rays| rays & positive == 0);
            let Some(choices) = unmet.min_by_key(|rays| rays.count_ones()) else {
                // These weights meet every inequality, and leave every term at 0.
                return false;
            };
            if seen.len() * supports.len().div_ceil(1000) >= FACES {
                return false;
            }
            for ray in (0..self.rays.len()).filter(|ray| choices >> ray & 1 == 1) {
                waiting.push(positive | 1 << ray);
            }
        }
        true
    }

    /// The signs, if all the coefficients have one. No weight is negative, so each term then has it too.
    fn by_coefficients<const N: usize>(&self, polynomial: &Polynomial<N>) -> Option<Signs> {
        let signs = Signs::of(polynomial.terms().iter().map(|(_, coefficient)| coefficient.sign()));
        if signs == Signs::NOT_ZERO {
            return None;
        }
        Some(if self.is_strict(polynomial) { signs } else { signs.or(Signs::ZERO) })
    }

    /// The signs of a form in two weights, which is a polynomial in their ratio.
    fn by_roots<const N: usize>(&self, polynomial: &Polynomial<N>, fuel: &Fuel) -> Option<Signs> {
        let [_, ray] = polynomial.variables().collect_array()?;
        if polynomial.degree(ray) > DEGREE {
            return None;
        }
        let ones = vec![Rational::one(); N];
        let coefficients = (0..=polynomial.degree(ray))
            .map(|power| polynomial.coefficient(ray, power).at(&ones))
            .collect_vec();
        // With a root at 0, the gap up to the first positive root has a positive sample too.
        let times_ratio = [&[Rational::zero()], &coefficients[..]].concat();
        let sturm = Sturm::new(&times_ratio, fuel)?;
        // The sign is constant between two roots, and each such gap has a sample.
        let mut signs = Signs::of([]);
        for ratio in samples(std::slice::from_ref(&sturm), false, fuel)? {
            if ratio > 0u32 {
                signs = signs.or(Signs::of([value_at(&coefficients, &ratio).sign()]));
            }
        }
        let may_vanish = sturm.has_positive_root(fuel)? || !self.is_strict(polynomial);
        Some(if may_vanish { signs.or(Signs::ZERO) } else { signs })
    }

    /// The signs after multiplying by powers of the sum of the weights, which is positive unless
    /// they are all 0 (Pólya).
    fn by_multiplying<const N: usize>(
        &self,
        mut polynomial: Polynomial<N>,
        fuel: &Fuel,
    ) -> Option<Signs> {
        let mut weights = Polynomial::default();
        for ray in polynomial.variables() {
            weights = weights.plus(Polynomial::variable(ray));
        }
        for _ in 0..POLYA_ROUNDS {
            polynomial = polynomial.times(&weights, fuel)?;
            if polynomial.terms().len() > POLYA_TERMS {
                return None;
            }
            if let Some(signs) = self.by_coefficients(&polynomial) {
                return Some(signs);
            }
        }
        None
    }

    /// A polynomial in the weights of the rays. It is multiplied by a power of the last coordinate,
    /// which is positive, so that every term has one degree.
    fn in_weights<const N: usize>(
        &self,
        polynomial: &Polynomial,
        fuel: &Fuel,
    ) -> Option<Polynomial<N>> {
        let dimension = self.rays.first().map_or(VARIABLES + 1, Vec::len);
        let mut coordinates = Vec::new();
        for axis in 0..dimension {
            let weight = |ray: usize| std::array::from_fn(|v| u16::from(v == ray));
            let terms = self
                .rays
                .iter()
                .enumerate()
                .map(|(ray, vector)| (weight(ray), vector[axis].clone()));
            coordinates.push(Polynomial::<N>::new(terms));
        }
        let highest =
            polynomial.terms().iter().map(|(monomial, _)| total_degree(monomial)).max()?;
        composed(polynomial.terms(), &coordinates, 0, highest, fuel)
    }

    fn signs<const N: usize>(
        &self,
        polynomial: &Polynomial,
        effort: Effort,
        fuel: &Fuel,
    ) -> Option<(Signs, Method)> {
        let in_weights = self.in_weights::<N>(polynomial, fuel)?;
        if let Some(signs) = self.by_coefficients(&in_weights) {
            return Some((signs, Method::Coefficients));
        }
        if effort == Effort::Quick {
            return None;
        }
        if let Some(signs) = self.by_roots(&in_weights, fuel) {
            return Some((signs, Method::Sturm));
        }
        Some((self.by_multiplying(in_weights, fuel)?, Method::Polya))
    }
}

/// The value of a polynomial in one variable, whose coefficients are given from the constant on.
fn value_at(coefficients: &[Rational], x: &Rational) -> Rational {
    let mut value = Rational::zero();
    for coefficient in coefficients.iter().rev() {
        value = value * x + coefficient;
    }
    value
}

impl Cone {
    /// The cone in the coordinates that a polynomial uses, unless a mask cannot hold its rays.
    fn as_seen_by(&self, polynomial: &Polynomial) -> Option<View> {
        let used = polynomial.variables().collect_vec();
        // The last coordinate only scales a polynomial whose terms all have one degree.
        let is_homogeneous =
            polynomial.terms().iter().map(|(monomial, _)| total_degree(monomial)).all_equal();
        let mut rays = IndexSet::new();
        // The place of each ray in the view, unless it is 0 there.
        let mut places = Vec::new();
        for ray in &self.rays {
            let mut seen = ray.clone();
            for (axis, entry) in seen.iter_mut().enumerate() {
                let is_seen = used.contains(&axis) || (axis + 1 == ray.len() && !is_homogeneous);
                if !is_seen {
                    *entry = Integer::from(0);
                }
            }
            if seen.iter().all(|entry| *entry == 0) {
                places.push(None);
            } else {
                let (place, _) = rays.insert_full(primitive(seen));
                places.push(Some(place));
            }
        }
        if rays.len() >= Mask::BITS as usize {
            return None;
        }

        // An inequality that an unseen ray can meet says nothing of the others.
        let mask = |rays: &Vec<usize>| {
            let mut mask = 0;
            for &ray in rays {
                mask |= 1 << places[ray]?;
            }
            Some(mask)
        };
        Some(View { rays, strict: self.strict.iter().filter_map(mask).unique().collect() })
    }

    /// The signs of a polynomial that is not constant, if they can be read.
    pub fn signs(
        &self,
        polynomial: &Polynomial,
        effort: Effort,
        fuel: &Fuel,
    ) -> Option<(Signs, Method)> {
        let view = self.as_seen_by(polynomial)?;
        match view.rays.len() {
            0 => Some((Signs::ZERO, Method::Coefficients)),
            1..=VARIABLES => view.signs::<VARIABLES>(polynomial, effort, fuel),
            _ => view.signs::<SYMBOLS>(polynomial, effort, fuel),
        }
    }
}
