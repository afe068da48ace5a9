//! The real roots of polynomials in one variable, by Sturm sequences.

use super::cone::primitive;
use crate::algebra::fuel::Fuel;
use crate::number::cost::{gcd_nanos, product_nanos};
use crate::number::scalar::common_denominator;
use crate::number::{Positive, Rational};
use itertools::Itertools;
use malachite::Integer;
use malachite::base::num::arithmetic::traits::{Abs, Sign};
use malachite::base::num::logic::traits::SignificantBits;
use malachite::rational::rational::arithmetic::traits::SimplestRationalInInterval;
use std::cmp::Ordering::{self, Equal};

/// The most halvings that go into telling two roots apart.
const APART: u64 = 400;
/// Those that go into recognising a rational root.
const RECOGNISING: usize = 80;

/// A polynomial that is not 0, with its Sturm sequence. Each has its coefficients from the constant on.
#[derive(PartialEq)]
pub struct Sturm(Vec<Vec<Integer>>);

fn most_bits(polynomial: &[Integer]) -> u64 {
    polynomial.iter().map(|coefficient| coefficient.significant_bits()).max().unwrap_or(0)
}

fn drop_leading_zeros(polynomial: &mut Vec<Integer>) {
    while polynomial.last().is_some_and(|coefficient| *coefficient == 0) {
        polynomial.pop();
    }
}

fn sign_at(polynomial: &[Integer], x: &Rational, fuel: &Fuel) -> Option<Ordering> {
    // Each step multiplies the value so far, which grows to this length, by the length of x.
    let long = most_bits(polynomial) + x.significant_bits() * polynomial.len() as u64;
    let bits = (long * x.significant_bits().max(64)).isqrt();
    fuel.spend_time(
        3.0 * polynomial.len() as f64 * (product_nanos(bits as f64) + long as f64 / 64.0),
    )?;
    let top = Integer::from_sign_and_abs(*x >= 0u32, x.to_numerator());
    let bottom = Integer::from(x.to_denominator());
    let mut value = Integer::from(0);
    let mut scale = Integer::from(1);
    for coefficient in polynomial.iter().rev() {
        value = value * &top + coefficient * &scale;
        scale *= &bottom;
    }
    Some(value.sign())
}

/// The least positive multiple that is whole.
fn reduced(polynomial: Vec<Integer>, fuel: &Fuel) -> Option<Vec<Integer>> {
    fuel.spend_time(polynomial.len() as f64 * gcd_nanos(most_bits(&polynomial) as f64))?;
    Some(primitive(polynomial))
}

/// Positive multiples of the quotient and of the remainder.
fn divided(mut rest: Vec<Integer>, divisor: &[Integer], fuel: &Fuel) -> Option<[Vec<Integer>; 2]> {
    let lead = &divisor[divisor.len() - 1];
    let mut quotient = Vec::<Integer>::new();
    while rest.len() >= divisor.len() {
        let products = rest.len() + quotient.len() + divisor.len();
        let bits = (most_bits(&rest) * most_bits(divisor).max(64)).isqrt();
        fuel.spend_time(products as f64 * product_nanos(bits as f64))?;
        let factor = &rest[rest.len() - 1] * Integer::from(lead.sign() as i8);
        for coefficient in rest.iter_mut().chain(&mut quotient) {
            *coefficient *= lead.abs();
        }
        for (own, other) in rest.iter_mut().rev().zip(divisor.iter().rev()) {
            *own -= other * &factor;
        }
        rest.pop();
        quotient.insert(0, factor);
    }
    drop_leading_zeros(&mut rest);
    Some([reduced(quotient, fuel)?, reduced(rest, fuel)?])
}

impl Sturm {
    /// `None` for the zero polynomial, or if the fuel runs out. Repeated roots are divided out, so that
    /// each counts once.
    pub fn new(coefficients: &[Rational], fuel: &Fuel) -> Option<Self> {
        let scale = Rational::from(common_denominator(coefficients));
        let whole = coefficients
            .iter()
            .filter_map(|coefficient| Integer::try_from(coefficient * &scale).ok());
        let mut own = reduced(whole.collect(), fuel)?;
        drop_leading_zeros(&mut own);
        if own.is_empty() {
            return None;
        }
        // The sequence starts with the polynomial and its derivative, and goes on with the negative of
        // each remainder.
        let mut next = own
            .iter()
            .zip(0u32..)
            .skip(1)
            .map(|(coefficient, power)| coefficient * Integer::from(power))
            .collect_vec();
        let mut sequence = vec![own];
        while !next.is_empty() {
            let [_, rest] = divided(sequence[sequence.len() - 1].clone(), &next, fuel)?;
            sequence.push(next);
            next = rest.into_iter().map(|coefficient| -coefficient).collect();
        }
        // The last member is their common factor.
        let common = sequence[sequence.len() - 1].clone();
        let mut members = Vec::new();
        for member in sequence {
            let [quotient, _] = divided(member, &common, fuel)?;
            members.push(quotient);
        }
        Some(Self(members))
    }

    /// The number of runs of one sign in the sequence at x. It falls by 1 at each root.
    fn changes(&self, x: &Rational, fuel: &Fuel) -> Option<usize> {
        let signs: Option<Vec<Ordering>> =
            self.0.iter().map(|member| sign_at(member, x, fuel)).collect();
        Some(signs?.into_iter().filter(|sign| *sign != Equal).dedup().count())
    }

    /// Every root is less than 2^this in size.
    fn reach(&self) -> u64 {
        let own = &self.0[0];
        most_bits(own) + 2 - own[own.len() - 1].significant_bits()
    }

    /// Whether it has a root above 0, unless the fuel runs out.
    pub fn has_positive_root(&self, fuel: &Fuel) -> Option<bool> {
        let far = Rational::one() << self.reach();
        Some(self.changes(&Rational::zero(), fuel)? > self.changes(&far, fuel)?)
    }
}

/// Points in increasing order, with one in every gap that the roots of some polynomials leave. `with_roots`
/// adds those roots that are short fractions. Roots of different polynomials that are all but equal count
/// as one. `None` if the fuel runs out.
pub fn samples(polynomials: &[Sturm], with_roots: bool, fuel: &Fuel) -> Option<Vec<Rational>> {
    let changes = |x: &Rational| -> Option<usize> {
        polynomials.iter().map(|polynomial| polynomial.changes(x, fuel)).sum()
    };
    let is_a_root = |x: &Rational| -> Option<bool> {
        let signs = polynomials.iter().map(|polynomial| sign_at(&polynomial.0[0], x, fuel));
        Some(signs.collect::<Option<Vec<_>>>()?.contains(&Equal))
    };
    let far = Rational::one() << polynomials.iter().map(Sturm::reach).max().unwrap_or(0);
    let mut points = vec![-&far, Rational::zero(), far.clone()];
    let mut waiting = vec![[(changes(&-&far)?, -&far), (changes(&far)?, far)]];
    while let Some([(before, low), (after, high)]) = waiting.pop() {
        let middle = (&low + &high) >> 1u32;
        // An interval is done once it has one root, and none at its lower end.
        let is_alone = before - after == 1 && !is_a_root(&low)?;
        let is_tiny = polynomials.len() > 1 && &high - &low < Rational::one() >> APART;
        if before > after && !is_alone && !is_tiny {
            let middle = (changes(&middle)?, middle);
            waiting.extend([[(before, low), middle.clone()], [middle, (after, high)]]);
            continue;
        } else if before > after && with_roots {
            let mut below = low.clone();
            let mut above = high.clone();
            for _ in 0..RECOGNISING {
                let middle = (&below + &above) >> 1u32;
                let has_passed_the_root = changes(&middle)? < before;
                if has_passed_the_root {
                    above = middle;
                } else {
                    below = middle;
                }
            }
            points.push(Rational::simplest_rational_in_closed_interval(&below, &above));
        }
        points.extend([low, middle, high]);
    }
    points.sort();
    points.dedup();
    Some(points)
}
