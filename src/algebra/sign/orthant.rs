//! The sign of a polynomial on a cone, read from its coefficients in the weights of the cone's rays.

use super::Method;
use super::cone::{Vector, primitive};
use super::roots::{Sturm, samples};
use crate::algebra::fuel::Fuel;
use crate::algebra::polynomial::{Monomial, Polynomial};
use crate::limits::{SYMBOLS, VARIABLES};
use crate::number::{Positive, Rational, Signs};
use indexmap::IndexSet;
use itertools::Itertools;
use malachite::Integer;
use malachite::base::num::arithmetic::traits::Sign;
use std::collections::BTreeSet;

/// The most terms of a polynomial in the weights; and of one that is multiplied by their sum, how often.
const TERMS: usize = 400_000;
const POLYA: [usize; 2] = [20_000, 12];
/// The highest degree for a Sturm sequence, and the most faces on which strictness is tested.
const DEGREE: u16 = 60;
const FACES: usize = 200_000;

/// A region as the sums of some rays with weights from 0 on. The last coordinate divides the others.
#[derive(Clone)]
pub struct Cone {
    /// The rays.
    pub rays: Vec<Vector>,
    /// For each strict inequality, the rays of which one must have a positive weight.
    pub strict: Vec<Vec<usize>>,
}

/// The same as one polynomial sees it: rays that it cannot tell apart are one, and sets of them are masks.
struct View {
    rays: IndexSet<Vector>,
    strict: Vec<usize>,
}

fn degree(monomial: &Monomial) -> usize {
    monomial.iter().map(|&exponent| usize::from(exponent)).sum()
}

/// The terms with a linear form for each variable, and a power of the last form to give all this degree.
fn composed<const N: usize>(
    terms: &[(Monomial, Integer)],
    forms: &[Polynomial<N>],
    variable: usize,
    degree: usize,
    fuel: &Fuel,
) -> Option<Polynomial<N>> {
    let raised = |base: Polynomial<N>, times: usize| {
        (0..times).try_fold(base, |product, _| {
            product.times(&forms[variable], fuel).filter(|product| product.terms().len() <= TERMS)
        })
    };
    if variable + 1 == forms.len() {
        return raised(Polynomial::constant(terms[0].1.clone()), degree);
    }
    // Horner's rule: the terms come with the highest power first.
    let (mut total, mut power) = (Polynomial::default(), usize::from(terms[0].0[variable]));
    for alike in terms.chunk_by(|a, b| a.0[variable] == b.0[variable]) {
        let own = usize::from(alike[0].0[variable]);
        total = raised(total, power - own)?.plus(composed(
            alike,
            forms,
            variable + 1,
            degree - own,
            fuel,
        )?);
        power = own;
    }
    raised(total, power)
}

impl View {
    /// Whether some term is positive wherever the strict inequalities hold.
    fn is_strict<const N: usize>(&self, polynomial: &Polynomial<N>) -> bool {
        let support = |monomial: &Monomial<N>| {
            monomial
                .iter()
                .positions(|&exponent| exponent > 0)
                .fold(0usize, |set, ray| set | 1 << ray)
        };
        let supports = polynomial
            .terms()
            .iter()
            .map(|(monomial, _)| support(monomial))
            .unique()
            .sorted_by_key(|set| set.count_ones())
            .collect_vec();
        let (mut waiting, mut seen) = (vec![0usize], BTreeSet::new());
        while let Some(positive) = waiting.pop() {
            if seen.insert(positive) && !supports.iter().any(|support| support & !positive == 0) {
                let unmet = self
                    .strict
                    .iter()
                    .filter(|&rays| rays & positive == 0)
                    .min_by_key(|rays| rays.count_ones());
                let Some(&rays) =
                    unmet.filter(|_| seen.len() * supports.len().div_ceil(1000) < FACES)
                else {
                    return false;
                };
                waiting.extend(
                    (0..self.rays.len())
                        .filter(|ray| rays >> ray & 1 == 1)
                        .map(|ray| positive | 1 << ray),
                );
            }
        }
        true
    }

    /// The signs, if all the coefficients have one.
    fn by_coefficients<const N: usize>(&self, polynomial: &Polynomial<N>) -> Option<Signs> {
        let signs = Signs::of(polynomial.terms().iter().map(|(_, coefficient)| coefficient.sign()));
        (signs != Signs::NOT_ZERO)
            .then(|| if self.is_strict(polynomial) { signs } else { signs.or(Signs::ZERO) })
    }

    /// The signs of a form in two weights, which is a polynomial in their ratio.
    fn by_roots<const N: usize>(&self, polynomial: &Polynomial<N>, fuel: &Fuel) -> Option<Signs> {
        let [_, ray] = polynomial
            .variables()
            .collect_array()
            .filter(|&[_, ray]| polynomial.degree(ray) <= DEGREE)?;
        let ones = vec![Rational::one(); N];
        let coefficients = (0..=polynomial.degree(ray))
            .map(|power| polynomial.coefficient(ray, power).at(&ones))
            .collect_vec();
        // With a root at 0, the gap up to the first positive root has a positive sample too.
        let sturm = [Sturm::new(&[&[Rational::zero()], &coefficients[..]].concat(), fuel)?];
        let value = |x: &Rational| {
            coefficients
                .iter()
                .rev()
                .fold(Rational::zero(), |value, coefficient| value * x + coefficient)
        };
        let signs = Signs::of(
            samples(&sturm, false, fuel)?.iter().filter(|x| **x > 0u32).map(|x| value(x).sign()),
        );
        Some(if sturm[0].has_positive_root(fuel)? || !self.is_strict(polynomial) {
            signs.or(Signs::ZERO)
        } else {
            signs
        })
    }

    fn signs<const N: usize>(
        &self,
        polynomial: &Polynomial,
        is_thorough: bool,
        fuel: &Fuel,
    ) -> Option<(Signs, Method)> {
        let form = |coordinate: &dyn Fn(&Vector) -> Integer| {
            Polynomial::<N>::new(self.rays.iter().enumerate().map(|(ray, vector)| {
                (std::array::from_fn(|v| u16::from(v == ray)), coordinate(vector))
            }))
        };
        let dimension = self.rays.first().map_or(VARIABLES + 1, Vec::len);
        let forms = (0..dimension).map(|axis| form(&|ray| ray[axis].clone())).collect_vec();
        let highest = polynomial.terms().iter().map(|(monomial, _)| degree(monomial)).max()?;
        let mut mapped = composed(polynomial.terms(), &forms, 0, highest, fuel)?;
        if let Some(signs) = self.by_coefficients(&mapped) {
            return Some((signs, Method::Coefficients));
        } else if let Some(signs) = is_thorough.then(|| self.by_roots(&mapped, fuel))? {
            return Some((signs, Method::Sturm));
        }
        let weights = mapped
            .variables()
            .fold(Polynomial::default(), |sum, ray| sum.plus(Polynomial::variable(ray)));
        for _ in 0..POLYA[1] {
            mapped =
                mapped.times(&weights, fuel).filter(|product| product.terms().len() <= POLYA[0])?;
            if let Some(signs) = self.by_coefficients(&mapped) {
                return Some((signs, Method::Polya));
            }
        }
        None
    }
}

impl Cone {
    /// The signs of a polynomial that is not constant, if they can be read. Unless it `is_thorough`, that
    /// is only from its own coefficients.
    pub fn signs(
        &self,
        polynomial: &Polynomial,
        is_thorough: bool,
        fuel: &Fuel,
    ) -> Option<(Signs, Method)> {
        let (used, is_homogeneous) = (
            polynomial.variables().collect_vec(),
            polynomial.terms().iter().map(|(monomial, _)| degree(monomial)).all_equal(),
        );
        let mut rays = IndexSet::new();
        let place = |ray: &Vector| {
            let is_seen =
                |axis: usize| used.contains(&axis) || (axis + 1 == ray.len() && !is_homogeneous);
            let seen = primitive(
                ray.iter()
                    .enumerate()
                    .map(|(axis, entry)| if is_seen(axis) { entry.clone() } else { 0.into() })
                    .collect(),
            );
            seen.iter().any(|entry| *entry != 0).then(|| rays.insert_full(seen).0)
        };
        let places = self.rays.iter().map(place).collect_vec();
        (rays.len() < usize::BITS as usize).then_some(())?;
        // An inequality that an unseen ray can meet says nothing of the others.
        let strict = self
            .strict
            .iter()
            .filter_map(|rays| rays.iter().try_fold(0, |set, &ray| Some(set | 1 << places[ray]?)))
            .unique()
            .collect();
        let view = View { rays, strict };
        match view.rays.len() {
            0 => Some((Signs::ZERO, Method::Coefficients)),
            1..=VARIABLES => view.signs::<VARIABLES>(polynomial, is_thorough, fuel),
            _ => view.signs::<SYMBOLS>(polynomial, is_thorough, fuel),
        }
    }
}
