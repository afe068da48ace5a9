//! Rational functions kept as products of powers, so that slacks stay visible as factors.

use super::fuel::Fuel;
use super::polynomial::{PRIME, Polynomial, may_divide, powers_in, total_degree};
use crate::error::Result;
use crate::limits::{Cost, Meter, VARIABLES};
use crate::number::cost::gcd_nanos;
use crate::number::{Exact, Positive, Rational, product};
use itertools::{EitherOrBoth, Itertools};
use malachite::Integer;
use malachite::base::num::arithmetic::traits::{Mod, ModInverse, ModMul, ModPow};
use malachite::base::num::conversion::traits::WrappingFrom;
use std::sync::Arc;

/// Nominal nanoseconds to find the place of one factor among others.
const FACTOR_NANOS: f64 = 50.0;
/// Those of one power in a fingerprint, which is taken once for a sum and once for its new factor.
const POWER_NANOS: f64 = 200.0;
/// Those of sorting one term of a sum, and taking the content and the monomial out of it.
const SUMMAND_NANOS: f64 = 400.0;

/// A polynomial's fingerprint, whose powers have 60 bits for each degree.
fn fingerprint_of<const N: usize>(polynomial: &Polynomial<N>, fuel: &Fuel) -> Option<Integer> {
    let degrees = polynomial.terms().iter().map(|(monomial, _)| total_degree(monomial));
    let highest = degrees.max().unwrap_or(0) as u64;
    // Each term takes a power and a product for each of its variables.
    let powers =
        polynomial.terms().len() as u64 * highest.min(polynomial.variables().count() as u64);
    fuel.spend_time(POWER_NANOS * powers as f64)?;
    fuel.spend(polynomial.terms().len(), 60 * highest + polynomial.bits())?;
    Some(polynomial.fingerprint())
}

/// A primitive polynomial that is not constant.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Factor<const N: usize> {
    fingerprint: Integer,
    polynomial: Polynomial<N>,
}

impl<const N: usize> Factor<N> {
    fn new(polynomial: Polynomial<N>) -> Arc<Self> {
        Arc::new(Self { fingerprint: polynomial.fingerprint(), polynomial })
    }
}

/// `coefficient · Π factor^exponent`. The factors are sorted and distinct, but need not be coprime.
/// Equal fractions are the same function; the converse takes a subtraction to decide.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fraction<const N: usize = VARIABLES> {
    /// The constant factor.
    pub coefficient: Rational,
    factors: Vec<(Arc<Factor<N>>, i32)>,
}

impl<const N: usize> Fraction<N> {
    /// A constant.
    pub fn constant(coefficient: Rational) -> Self {
        Self { coefficient, factors: Vec::new() }
    }

    /// A polynomial, with its content and its monomial split off.
    pub fn polynomial(polynomial: Polynomial<N>) -> Self {
        let (content, primitive) = polynomial.primitive();
        let (monomial, rest) = primitive.without_monomial();
        let mut factors = Vec::new();
        for (variable, exponent) in powers_in(&monomial) {
            factors.push((Factor::new(Polynomial::variable(variable)), exponent as i32));
        }
        if !rest.is_constant() {
            factors.push((Factor::new(rest), 1));
        }
        factors.sort();
        Self { coefficient: content.into(), factors }
    }

    /// Whether it is the zero function.
    pub fn is_zero(&self) -> bool {
        self.coefficient.is_zero()
    }

    /// Whether it has no factor.
    pub fn is_constant(&self) -> bool {
        self.factors.is_empty()
    }

    /// [`Self::value_at`], for a caller that has booked the work.
    pub(super) fn at(&self, point: &[Rational]) -> Option<Rational> {
        let power =
            |(factor, exponent): (&Polynomial<N>, i32)| factor.at(point).power(exponent as usize);
        let below: Rational = product(self.below().map(power));
        if below.is_zero() {
            return None;
        }
        let above: Rational = product(self.above().map(power));
        Some(above * &self.coefficient / below)
    }

    /// The nominal nanoseconds of [`Self::at`].
    pub(super) fn nanos_at(&self, point: &[Rational]) -> f64 {
        let mut nanos = 0.0;
        let mut bits = self.coefficient.bits() as f64;
        for (factor, exponent) in self.factors() {
            nanos += factor.nanos_at(point);
            bits += factor.bits_at(point) as f64 * f64::from(exponent.abs());
        }
        nanos + gcd_nanos(bits)
    }

    /// The value at `point`, unless a factor of the denominator is zero there.
    pub fn value_at(&self, point: &[Rational], meter: &Meter) -> Result<Option<Rational>> {
        meter.charge("evaluating a function", Cost::time(self.nanos_at(point)))?;
        Ok(self.at(point))
    }

    /// A hash that is the same however the function is written: its value at the point of the
    /// fingerprints, modulo a prime.
    pub fn residue(&self) -> u64 {
        let reduced = |number: &Integer| u64::wrapping_from(&number.mod_op(Integer::from(PRIME)));
        let (top, bottom) = self.coefficient.to_numerator_and_denominator();
        let mut above = reduced(&Integer::from_sign_and_abs(self.coefficient >= 0u32, top));
        let mut below = reduced(&bottom.into());
        for (factor, exponent) in &self.factors {
            let power =
                reduced(&factor.fingerprint).mod_pow(u64::from(exponent.unsigned_abs()), PRIME);
            let side = if *exponent > 0 { &mut above } else { &mut below };
            *side = side.mod_mul(power, PRIME);
        }
        let inverse = (below != 0).then(|| below.mod_inverse(PRIME)).flatten();
        inverse.map_or(0, |inverse| above.mod_mul(inverse, PRIME))
    }

    /// Whether a variable appears.
    pub fn uses(&self, variable: usize) -> bool {
        self.factors.iter().any(|(factor, _)| factor.polynomial.degree(variable) > 0)
    }

    fn side(&self, sign: i32) -> impl Iterator<Item = (&Polynomial<N>, i32)> {
        let factors =
            self.factors.iter().map(move |(f, exponent)| (&f.polynomial, exponent * sign));
        factors.filter(|(_, exponent)| *exponent > 0)
    }

    /// The factors of the numerator, with their exponents.
    pub fn above(&self) -> impl Iterator<Item = (&Polynomial<N>, i32)> {
        self.side(1)
    }

    /// The factors of the denominator, with their exponents.
    pub fn below(&self) -> impl Iterator<Item = (&Polynomial<N>, i32)> {
        self.side(-1)
    }

    /// The same factors with another coefficient.
    pub fn with_coefficient(&self, coefficient: Rational) -> Self {
        let factors = if coefficient.is_zero() { Vec::new() } else { self.factors.clone() };
        Self { coefficient, factors }
    }

    /// The sum of many terms. Those that differ only in their coefficients are added first, and then
    /// the closest in their factors, so that little is expanded only to cancel.
    pub fn sum(mut terms: Vec<Self>, fuel: &Fuel) -> Option<Self> {
        terms.sort_by(|a, b| a.factors.cmp(&b.factors));
        let mut collected = Vec::new();
        for alike in terms.chunk_by(|a, b| a.factors == b.factors) {
            let coefficient = alike.iter().map(|term| &term.coefficient).sum();
            collected.push(Some(alike[0].with_coefficient(coefficient)));
        }
        // Neighbours are added in pairs, then those sums in pairs, and so on.
        let total = collected.into_iter().tree_reduce(|a, b| a?.plus(&b?, fuel));
        total.unwrap_or_else(|| Some(Self::constant(Rational::zero())))
    }

    /// The derivative by one variable: itself times the sum of each factor's share.
    pub fn derivative(&self, variable: usize, fuel: &Fuel) -> Option<Self> {
        let mut shares = Vec::new();
        for (factor, exponent) in &self.factors {
            let inverse =
                Self { coefficient: (*exponent).into(), factors: vec![(factor.clone(), -1)] };
            shares.push(
                Self::polynomial(factor.polynomial.derivative(variable))
                    .times(&inverse, 1, fuel)?,
            );
        }
        self.times(&Self::sum(shares, fuel)?, 1, fuel)
    }

    /// Every factor with its exponent, which is negative below the bar.
    pub fn factors(&self) -> impl Iterator<Item = (&Polynomial<N>, i32)> + Clone {
        self.factors.iter().map(|(factor, exponent)| (&factor.polynomial, *exponent))
    }

    /// Its negative.
    pub fn negated(&self) -> Self {
        Self { coefficient: -&self.coefficient, factors: self.factors.clone() }
    }

    /// Every factor of either, with its exponent in each.
    fn aligned<'a>(
        &'a self,
        other: &'a Self,
    ) -> impl Iterator<Item = (&'a Arc<Factor<N>>, i32, i32)> {
        let merged = self.factors.iter().merge_join_by(&other.factors, |a, b| a.0.cmp(&b.0));
        merged.map(|pair| match pair {
            EitherOrBoth::Both(a, b) => (&a.0, a.1, b.1),
            EitherOrBoth::Left(a) => (&a.0, a.1, 0),
            EitherOrBoth::Right(b) => (&b.0, 0, b.1),
        })
    }

    /// `self · other^exponent`, unless that divides by zero or the fuel runs out.
    pub fn times(&self, other: &Self, exponent: i32, fuel: &Fuel) -> Option<Self> {
        let bits = self.coefficient.bits() as f64
            + other.coefficient.bits() as f64 * f64::from(exponent).abs();
        let factors = self.factors.len() + other.factors.len();
        fuel.spend_time(gcd_nanos(bits) + FACTOR_NANOS * factors as f64)?;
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
            if total != 0 {
                factors.push((factor.clone(), total.into()));
            }
        }
        Some(Self { coefficient, factors })
    }

    /// The sum. Only what the two do not share is expanded, and their factors are then divided
    /// out of the result where they can be.
    pub fn plus(&self, other: &Self, fuel: &Fuel) -> Option<Self> {
        if self.is_zero() || other.is_zero() {
            return Some(if self.is_zero() { other } else { self }.clone());
        }
        let bits = self.coefficient.bits() + other.coefficient.bits();
        let factors = self.factors.len() + other.factors.len();
        fuel.spend_time(2.0 * gcd_nanos(bits as f64) + 4.0 * FACTOR_NANOS * factors as f64)?;

        // With the coefficients in the ratio top : bottom, the sum is written as
        // coefficient · (the lower power of each factor) · (left + right).
        let ratio = &self.coefficient / &other.coefficient;
        let (top, bottom) = ratio.to_numerator_and_denominator();
        let coefficient = &other.coefficient / Rational::from(&bottom);
        let mut left = Polynomial::constant(Integer::from_sign_and_abs(ratio > 0u32, top));
        let mut right = Polynomial::constant(bottom.into());
        let mut factors = Vec::new();
        let shortest_first =
            self.aligned(other).sorted_by_key(|(factor, ..)| factor.polynomial.terms().len());
        for (factor, own, others) in shortest_first {
            let with_more = if own > others { &mut left } else { &mut right };
            for _ in 0..own.abs_diff(others) {
                *with_more = with_more.times(&factor.polynomial, fuel)?;
            }
            factors.push((factor.clone(), own.min(others)));
        }
        fuel.spend_time(SUMMAND_NANOS * (left.terms().len() + right.terms().len()) as f64)?;
        let mut rest = left.plus(right);

        // A fingerprint only says which divisions are worth trying. Each is then done exactly.
        let mut fingerprint = fingerprint_of(&rest, fuel)?;
        for (factor, exponent) in &mut factors {
            while !rest.is_constant() && may_divide(&factor.fingerprint, &fingerprint) {
                let Some(quotient) = rest.divide(&factor.polynomial, fuel) else { break };
                fingerprint = fingerprint_of(&quotient, fuel)?;
                rest = quotient;
                *exponent += 1;
            }
        }
        factors.sort();
        Self { coefficient, factors }.times(&Self::polynomial(rest), 1, fuel)
    }

    /// The same function with factors split until no two have a common factor that the gcd finds.
    pub fn reduced(&self, fuel: &Fuel) -> Option<Self> {
        self.split_by(&[], fuel)
    }

    /// The same, where a factor is also split by what it shares with any of `others`.
    pub fn split_by(&self, others: &[&Polynomial<N>], fuel: &Fuel) -> Option<Self> {
        let mut result = self.clone();
        while let Some(Split { factor, exponent, parts }) = result.next_split(others, fuel) {
            result = result.times(&Self::polynomial(factor), -exponent, fuel)?;
            for part in parts {
                result = result.times(&Self::polynomial(part), exponent, fuel)?;
            }
        }
        Some(result)
    }

    /// A factor that shares a part of itself with another.
    fn next_split(&self, others: &[&Polynomial<N>], fuel: &Fuel) -> Option<Split<N>> {
        for (factor, exponent) in self.factors() {
            let all = self.factors().map(|(own, _)| own).chain(others.iter().copied());
            for other in all.filter(|other| *other != factor) {
                if let Some(parts) = parts_of(factor, other, fuel) {
                    return Some(Split { factor: factor.clone(), exponent, parts });
                }
            }
        }
        None
    }
}

/// A factor with its exponent, and two polynomials whose product it is.
struct Split<const N: usize> {
    factor: Polynomial<N>,
    exponent: i32,
    parts: [Polynomial<N>; 2],
}

/// What `factor` has in common with `other`, and the rest of it, if neither is constant.
fn parts_of<const N: usize>(
    factor: &Polynomial<N>,
    other: &Polynomial<N>,
    fuel: &Fuel,
) -> Option<[Polynomial<N>; 2]> {
    fuel.spend(factor.terms().len() + other.terms().len(), 0)?;
    if !factor.may_share_factor(other, fuel) {
        return None;
    }
    let common = match factor.divide(other, fuel) {
        Some(_) => other.clone(),
        None => factor.gcd(other, fuel)?,
    };
    // This exact division confirms whatever the heuristic found.
    let rest = factor.divide(&common, fuel)?;
    (!common.is_constant() && !rest.is_constant()).then_some([common, rest])
}
