//! The real roots of polynomials in one variable, by Sturm sequences.

use super::cone::primitive;
use crate::number::scalar::common_denominator;
use crate::number::{Positive, Rational};
use itertools::Itertools;
use malachite::Integer;
use malachite::base::num::arithmetic::traits::{Abs, Sign};
use malachite::base::num::logic::traits::SignificantBits;
use malachite::rational::rational::arithmetic::traits::SimplestRationalInInterval;
use std::cmp::Ordering::{self, Equal};

/// The most halvings that go into telling two roots apart, and into recognising a rational one.
const APART: u64 = 400;
const RECOGNISING: usize = 80;

/// A polynomial that is not 0, with its Sturm sequence. Each has its coefficients from the constant on.
#[derive(PartialEq)]
pub struct Sturm(Vec<Vec<Integer>>);

fn sign_at(polynomial: &[Integer], x: &Rational) -> Ordering {
    let (top, bottom) = (
        Integer::from_sign_and_abs(*x >= 0u32, x.to_numerator()),
        Integer::from(x.to_denominator()),
    );
    let (mut value, mut scale) = (Integer::from(0), Integer::from(1));
    for coefficient in polynomial.iter().rev() {
        value = value * &top + coefficient * &scale;
        scale *= &bottom;
    }
    value.sign()
}

/// Positive multiples of the quotient and of the remainder.
fn divided(mut rest: Vec<Integer>, divisor: &[Integer]) -> [Vec<Integer>; 2] {
    let (lead, mut quotient) = (&divisor[divisor.len() - 1], Vec::<Integer>::new());
    while rest.len() >= divisor.len() {
        let factor = &rest[rest.len() - 1] * Integer::from(lead.sign() as i8);
        rest.iter_mut().chain(&mut quotient).for_each(|coefficient| *coefficient *= lead.abs());
        rest.iter_mut()
            .rev()
            .zip(divisor.iter().rev())
            .for_each(|(own, other)| *own -= other * &factor);
        rest.pop();
        quotient.insert(0, factor);
    }
    while rest.pop_if(|coefficient| *coefficient == 0).is_some() {}
    [quotient, rest].map(primitive)
}

impl Sturm {
    /// `None` for the zero polynomial. Repeated roots are divided out, so that each counts once.
    pub fn new(coefficients: &[Rational]) -> Option<Self> {
        let scale = Rational::from(common_denominator(coefficients));
        let mut own = primitive(
            coefficients
                .iter()
                .filter_map(|coefficient| Integer::try_from(coefficient * &scale).ok())
                .collect(),
        );
        while own.pop_if(|coefficient| *coefficient == 0).is_some() {}
        own.last()?;
        let mut next = own
            .iter()
            .zip(0u32..)
            .skip(1)
            .map(|(coefficient, power)| coefficient * Integer::from(power))
            .collect_vec();
        let mut sequence = vec![own];
        while !next.is_empty() {
            let [_, rest] = divided(sequence[sequence.len() - 1].clone(), &next);
            sequence.push(std::mem::replace(
                &mut next,
                rest.into_iter().map(|coefficient| -coefficient).collect(),
            ));
        }
        let common = sequence[sequence.len() - 1].clone();
        Some(Self(
            sequence
                .into_iter()
                .map(|member| std::mem::take(&mut divided(member, &common)[0]))
                .collect(),
        ))
    }

    /// It falls by 1 at each root.
    fn changes(&self, x: &Rational) -> usize {
        self.0.iter().map(|member| sign_at(member, x)).filter(|sign| *sign != Equal).dedup().count()
    }

    /// Every root is less than 2^this in size.
    fn reach(&self) -> u64 {
        let own = &self.0[0];
        own.iter().map(|term| term.significant_bits()).max().unwrap_or(0) + 2
            - own[own.len() - 1].significant_bits()
    }

    /// Whether it has a root above 0.
    pub fn has_positive_root(&self) -> bool {
        self.changes(&Rational::zero()) > self.changes(&(Rational::one() << self.reach()))
    }
}

/// Points in increasing order, with one in every gap that the roots of some polynomials leave. `with_roots`
/// adds those roots that are short fractions. Roots of different polynomials that are all but equal count
/// as one.
pub fn samples(polynomials: &[Sturm], with_roots: bool) -> Vec<Rational> {
    let changes =
        |x: &Rational| polynomials.iter().map(|polynomial| polynomial.changes(x)).sum::<usize>();
    let far = Rational::one() << polynomials.iter().map(Sturm::reach).max().unwrap_or(0);
    let mut points = vec![-&far, Rational::zero(), far.clone()];
    let mut waiting = vec![[-&far, far].map(|end| (changes(&end), end))];
    while let Some([(before, low), (after, high)]) = waiting.pop() {
        let middle = (&low + &high) >> 1u32;
        // An interval is done once it has one root, and none at its lower end.
        let is_alone = before - after == 1
            && polynomials.iter().all(|polynomial| sign_at(&polynomial.0[0], &low) != Equal);
        let is_tiny = polynomials.len() > 1 && &high - &low < Rational::one() >> APART;
        if before > after && !is_alone && !is_tiny {
            let middle = (changes(&middle), middle);
            waiting.extend([[(before, low), middle.clone()], [middle, (after, high)]]);
            continue;
        } else if before > after && with_roots {
            let mut ends = [low.clone(), high.clone()];
            for _ in 0..RECOGNISING {
                let middle = (&ends[0] + &ends[1]) >> 1u32;
                let side = usize::from(changes(&middle) < before);
                ends[side] = middle;
            }
            points.push(Rational::simplest_rational_in_closed_interval(&ends[0], &ends[1]));
        }
        points.extend([low, middle, high]);
    }
    points.sort();
    points.dedup();
    points
}
