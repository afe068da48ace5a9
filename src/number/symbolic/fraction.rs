//! Rational functions kept as products of powers, so that slacks stay visible as factors.

use crate::number::polynomial::{Polynomial, may_divide};
use crate::number::{Positive, Rational};
use itertools::{EitherOrBoth, Itertools};
use malachite::Integer;
use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

/// A budget of products of terms.
#[derive(Debug)]
pub struct Fuel(AtomicI64);

impl Fuel {
    pub fn new(work: u64) -> Self {
        Self(AtomicI64::new(work as i64))
    }

    pub fn is_empty(&self) -> bool {
        self.0.load(Relaxed) < 0
    }

    /// Pays for an operation on two polynomials, if the budget allows it.
    fn pay(&self, a: &Polynomial, b: &Polynomial) -> Option<()> {
        let work = (a.terms().len() * (b.terms().len() + 2)) as i64;
        (self.0.fetch_sub(work, Relaxed) >= work).then_some(())
    }
}

/// A primitive polynomial that is not constant.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Factor {
    fingerprint: Integer,
    polynomial: Polynomial,
}

/// `coefficient · Π factor^exponent`. The factors are sorted and distinct, but need not be coprime.
#[derive(Clone, Debug)]
pub struct Fraction {
    pub coefficient: Rational,
    factors: Vec<(Arc<Factor>, i32)>,
}

impl Fraction {
    pub fn constant(coefficient: Rational) -> Self {
        Self { coefficient, factors: Vec::new() }
    }

    pub fn polynomial(polynomial: Polynomial) -> Self {
        let (content, primitive) = polynomial.primitive();
        let (monomial, rest) = primitive.without_monomial();
        let variables = (monomial.iter().enumerate())
            .filter(|(_, exponent)| **exponent > 0)
            .map(|(v, &exponent)| (Polynomial::variable(v), i32::from(exponent)));
        let factors = (variables.chain((!rest.is_constant()).then_some((rest, 1))))
            .map(|(polynomial, exponent)| {
                (Arc::new(Factor { fingerprint: polynomial.fingerprint(), polynomial }), exponent)
            })
            .sorted();
        Self { coefficient: content.into(), factors: factors.collect() }
    }

    pub fn is_zero(&self) -> bool {
        self.coefficient.is_zero()
    }

    pub fn uses(&self, variable: usize) -> bool {
        self.factors.iter().any(|(factor, _)| factor.polynomial.degree(variable) > 0)
    }

    fn side(&self, sign: i32) -> impl Iterator<Item = (&Polynomial, i32)> {
        let factors =
            self.factors.iter().map(move |(f, exponent)| (&f.polynomial, exponent * sign));
        factors.filter(|(_, exponent)| *exponent > 0)
    }

    /// The factors of the numerator, with their exponents.
    pub fn above(&self) -> impl Iterator<Item = (&Polynomial, i32)> {
        self.side(1)
    }

    /// The factors of the denominator, with their exponents.
    pub fn below(&self) -> impl Iterator<Item = (&Polynomial, i32)> {
        self.side(-1)
    }

    pub fn negated(&self) -> Self {
        Self { coefficient: -&self.coefficient, factors: self.factors.clone() }
    }

    /// Every factor of either, with its exponent in each.
    fn aligned<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = (&'a Arc<Factor>, i32, i32)> {
        let merged = self.factors.iter().merge_join_by(&other.factors, |a, b| a.0.cmp(&b.0));
        merged.map(|pair| match pair {
            EitherOrBoth::Both(a, b) => (&a.0, a.1, b.1),
            EitherOrBoth::Left(a) => (&a.0, a.1, 0),
            EitherOrBoth::Right(b) => (&b.0, 0, b.1),
        })
    }

    /// `self · other^exponent`.
    pub fn times(&self, other: &Self, exponent: i32) -> Option<Self> {
        let power = other.coefficient.power(exponent.unsigned_abs() as usize);
        let coefficient = match exponent {
            0.. => &self.coefficient * power,
            _ if power.is_zero() => return None,
            _ => &self.coefficient / power,
        };
        if coefficient.is_zero() {
            return Some(Self::constant(coefficient));
        }
        let mut factors = Vec::new();
        for (factor, a, b) in self.aligned(other) {
            let total = i16::try_from(i64::from(a) + i64::from(b) * i64::from(exponent)).ok()?;
            factors.extend((total != 0).then(|| (factor.clone(), total.into())));
        }
        Some(Self { coefficient, factors })
    }

    /// The sum. Only what the two do not share is expanded, and their factors are then divided
    /// out of the result where they can be.
    pub fn plus(&self, other: &Self, fuel: &Fuel) -> Option<Self> {
        if self.is_zero() || other.is_zero() {
            return Some(if self.is_zero() { other } else { self }.clone());
        }
        let ratio = &self.coefficient / &other.coefficient;
        let (top, bottom) = ratio.to_numerator_and_denominator();
        let coefficient = &other.coefficient / Rational::from(&bottom);
        let mut sides = [Integer::from_sign_and_abs(ratio > 0u32, top), bottom.into()]
            .map(Polynomial::constant);
        let mut factors = Vec::new();
        for (factor, a, b) in self.aligned(other).sorted_by_key(|f| f.0.polynomial.terms().len()) {
            let side = &mut sides[usize::from(b > a)];
            for _ in 0..a.abs_diff(b) {
                fuel.pay(side, &factor.polynomial)?;
                *side = side.times(&factor.polynomial)?;
            }
            factors.push((factor.clone(), a.min(b)));
        }
        let [left, right] = sides;
        let mut rest = left.plus(right);
        let mut fingerprint = rest.fingerprint();
        for (factor, exponent) in &mut factors {
            while !rest.is_constant() && may_divide(&factor.fingerprint, &fingerprint) {
                fuel.pay(&rest, &Polynomial::default())?;
                let Some(quotient) = rest.divide(&factor.polynomial) else { break };
                fuel.pay(&quotient, &factor.polynomial)?;
                fingerprint = quotient.fingerprint();
                rest = quotient;
                *exponent += 1;
            }
        }
        factors.sort();
        Self { coefficient, factors }.times(&Self::polynomial(rest), 1)
    }

    /// The same function with factors split until no two have a common factor that the gcd finds.
    pub fn reduced(&self) -> Option<Self> {
        let mut result = self.clone();
        loop {
            let pairs = result.factors.iter().cartesian_product(&result.factors);
            let split = pairs.filter(|(a, b)| a.0 != b.0).find_map(|((a, exponent), (b, _))| {
                let (a, b) = (&a.polynomial, &b.polynomial);
                a.may_share_factor(b).then_some(())?;
                let gcd = if a.divide(b).is_some() { b.clone() } else { a.gcd(b)? };
                let quotient = a.divide(&gcd)?;
                (!gcd.is_constant() && !quotient.is_constant())
                    .then(|| [(a.clone(), -exponent), (gcd, *exponent), (quotient, *exponent)])
            });
            let Some(split) = split else { return Some(result) };
            for (polynomial, exponent) in split {
                result = result.times(&Self::polynomial(polynomial), exponent)?;
            }
        }
    }
}
