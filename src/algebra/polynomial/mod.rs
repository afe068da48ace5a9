//! Sparse polynomials in several variables over the integers.

mod factors;

pub(super) use factors::{PRIME, may_divide};

use super::fuel::Fuel;
use crate::error::Result;
use crate::limits::{Cost, Meter, VARIABLES};
use crate::number::cost::gcd_nanos;
use crate::number::scalar::common_divisor;
use itertools::Itertools;
use malachite::base::num::arithmetic::traits::{AddMulAssign, DivMod, Pow, Sign, SubMulAssign};
use malachite::base::num::logic::traits::SignificantBits;
use malachite::{Integer, Rational};
use rustc_hash::FxHashMap;
use std::cmp::Ordering;
use std::collections::BTreeMap;

/// The exponent of each variable.
pub type Monomial<const N: usize = VARIABLES> = [u16; N];

/// A polynomial in up to `N` variables: its non-zero terms, the lexicographically largest monomial first.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Polynomial<const N: usize = VARIABLES>(Vec<(Monomial<N>, Integer)>);

impl<const N: usize> Polynomial<N> {
    /// Adds up like terms.
    pub fn new(terms: impl IntoIterator<Item = (Monomial<N>, Integer)>) -> Self {
        let mut terms: Vec<_> = terms.into_iter().collect();
        terms.sort_by_key(|(monomial, _)| std::cmp::Reverse(*monomial));
        // Like terms are now neighbours, and each run is added into its first.
        terms.dedup_by(|(later, addend), (kept, total)| {
            let are_alike = later == kept;
            if are_alike {
                *total += &*addend;
            }
            are_alike
        });
        terms.retain(|(_, coefficient)| *coefficient != 0);
        Self(terms)
    }

    /// A constant.
    pub fn constant(value: Integer) -> Self {
        Self::new([([0; N], value)])
    }

    /// One variable.
    pub fn variable(index: usize) -> Self {
        Self::new([(std::array::from_fn(|v| u16::from(v == index)), 1.into())])
    }

    /// The terms.
    pub fn terms(&self) -> &[(Monomial<N>, Integer)] {
        &self.0
    }

    /// The degree in one variable.
    pub fn degree(&self, variable: usize) -> u16 {
        self.0.iter().map(|term| term.0[variable]).max().unwrap_or(0)
    }

    /// Whether no variable appears.
    pub fn is_constant(&self) -> bool {
        self.0.first().is_none_or(|term| term.0 == [0; N])
    }

    /// The sum.
    pub fn plus(self, other: Self) -> Self {
        Self::new(self.0.into_iter().chain(other.0))
    }

    /// The length of the numbers whose product costs as much as that of one coefficient of each.
    fn mean_bits(&self, other: &Self) -> u64 {
        let short = self.bits().min(other.bits());
        let long = self.bits().max(other.bits());
        (long * short.max(64)).isqrt()
    }

    /// The multiple by a whole number.
    pub fn scaled(self, factor: &Integer) -> Self {
        Self::new(
            self.0.into_iter().map(|(monomial, coefficient)| (monomial, coefficient * factor)),
        )
    }

    /// The product, or `None` if an exponent overflows or the fuel runs out.
    pub fn times(&self, other: &Self, fuel: &Fuel) -> Option<Self> {
        fuel.spend(self.0.len() * (other.0.len() + 2), self.mean_bits(other))?;
        let mut terms = FxHashMap::<Monomial<N>, Integer>::default();
        for ((a, x), (b, y)) in self.0.iter().cartesian_product(&other.0) {
            terms.entry(monomial_product(a, b)?).or_default().add_mul_assign(x, y);
        }
        Some(Self::new(terms))
    }

    /// The polynomial with `value` in place of a variable, unless the fuel runs out.
    pub fn compose(&self, variable: usize, value: &Self, fuel: &Fuel) -> Option<Self> {
        // Horner's rule.
        let mut sum = Self::default();
        for power in (0..=self.degree(variable)).rev() {
            sum = sum.times(value, fuel)?.plus(self.coefficient(variable, power));
        }
        Some(sum)
    }

    /// `scale` to the degree in a variable, times the polynomial with `root / scale` in its place.
    pub fn compose_with_ratio(
        &self,
        variable: usize,
        [root, scale]: [&Self; 2],
        fuel: &Fuel,
    ) -> Option<Self> {
        let mut sum = Self::default();
        let mut scales = Self::constant(1.into());
        for power in (0..=self.degree(variable)).rev() {
            let higher_powers = sum.times(root, fuel)?;
            let this_power = self.coefficient(variable, power).times(&scales, fuel)?;
            sum = higher_powers.plus(this_power);
            scales = scales.times(scale, fuel)?;
        }
        Some(sum)
    }

    /// The quotient, if `divisor` divides this polynomial over the integers and the fuel lasts.
    pub fn divide(&self, divisor: &Self, fuel: &Fuel) -> Option<Self> {
        let divisor_bits = divisor.bits().max(64);
        fuel.spend(2 * self.0.len(), 0)?;
        let ((lead, lead_coefficient), tail) = divisor.0.split_first()?;
        let mut rest: BTreeMap<Monomial<N>, Integer> = self.0.iter().cloned().collect();
        let mut quotient = Vec::new();
        // Long division: each step cancels the largest term that is left, or finds that it cannot.
        while let Some((mut monomial, coefficient)) = rest.pop_last() {
            if coefficient == 0 {
                continue;
            }
            for (exponent, lead) in monomial.iter_mut().zip(lead) {
                *exponent = exponent.checked_sub(*lead)?;
            }
            fuel.spend(tail.len() + 3, (coefficient.significant_bits() * divisor_bits).isqrt())?;
            let (factor, remainder) = coefficient.div_mod(lead_coefficient);
            if remainder != 0 {
                return None;
            }
            for (other, coefficient) in tail {
                let entry = rest.entry(monomial_product(&monomial, other)?).or_default();
                entry.sub_mul_assign(&factor, coefficient);
            }
            quotient.push((monomial, factor));
        }
        Some(Self(quotient))
    }

    /// Splits off the integer that leaves coprime coefficients and a positive first one.
    pub fn primitive(mut self) -> (Integer, Self) {
        let divisor = common_divisor(self.0.iter().map(|(_, coefficient)| coefficient));
        let is_positive = self.0.first().is_none_or(|(_, coefficient)| *coefficient > 0);
        let content = Integer::from_sign_and_abs(is_positive, divisor);
        for (_, coefficient) in &mut self.0 {
            *coefficient /= &content;
        }
        (content, self)
    }

    /// Splits off the largest monomial that divides every term.
    pub fn without_monomial(mut self) -> (Monomial<N>, Self) {
        let common: Monomial<N> =
            std::array::from_fn(|v| self.0.iter().map(|term| term.0[v]).min().unwrap_or(0));
        for (monomial, _) in &mut self.0 {
            *monomial = std::array::from_fn(|v| monomial[v] - common[v]);
        }
        (common, self)
    }

    /// Puts `value` in place of one variable.
    pub fn substitute(&self, variable: usize, value: &Integer) -> Self {
        Self::new(self.0.iter().map(|&(mut monomial, ref coefficient)| {
            let exponent = std::mem::take(&mut monomial[variable]);
            (monomial, coefficient * value.pow(exponent.into()))
        }))
    }

    /// The value at `point`, which has a coordinate for every variable that appears.
    pub fn value_at(&self, point: &[Rational], meter: &Meter) -> Result<Rational> {
        meter.charge("evaluating a polynomial", Cost::time(self.nanos_at(point)))?;
        Ok(self.at(point))
    }

    /// [`Self::value_at`], for a caller that has booked the work.
    pub(super) fn at(&self, point: &[Rational]) -> Rational {
        let term = |(monomial, coefficient): &(Monomial<N>, Integer)| {
            let mut value = Rational::from(coefficient);
            for (x, &exponent) in point.iter().zip(monomial) {
                if exponent > 0 {
                    value *= x.pow(u64::from(exponent));
                }
            }
            value
        };
        self.0.iter().map(term).sum()
    }

    /// Its root in a variable in which it is linear, with the others as in `point`, and the sign of
    /// its slope there. `None` if the slope is 0, or if the limits do not allow the work.
    pub fn root_in(
        &self,
        variable: usize,
        point: &[Rational],
        meter: &Meter,
    ) -> Option<(Rational, Ordering)> {
        let rest = self.coefficient(variable, 0).value_at(point, meter).ok()?;
        let slope = self.coefficient(variable, 1).value_at(point, meter).ok()?;
        (slope != 0u32).then(|| (-rest / &slope, slope.sign()))
    }

    /// The coefficient of `variable` to this power.
    pub fn coefficient(&self, variable: usize, power: u16) -> Self {
        let terms = self.0.iter().filter(|(monomial, _)| monomial[variable] == power).cloned();
        Self::new(terms.map(|(mut monomial, coefficient)| {
            monomial[variable] = 0;
            (monomial, coefficient)
        }))
    }

    /// The derivative by one variable.
    pub fn derivative(&self, variable: usize) -> Self {
        Self::new(self.0.iter().map(|&(mut monomial, ref coefficient)| {
            let exponent = monomial[variable];
            monomial[variable] = exponent.saturating_sub(1);
            (monomial, coefficient * Integer::from(exponent))
        }))
    }

    /// The negative.
    pub fn negated(mut self) -> Self {
        for (_, coefficient) in &mut self.0 {
            *coefficient = -&*coefficient;
        }
        self
    }

    /// The variables that appear.
    pub fn variables(&self) -> impl Iterator<Item = usize> + use<N> {
        let mut used = [0; N];
        for (monomial, _) in &self.0 {
            used = std::array::from_fn(|v| used[v] | monomial[v]);
        }
        (0..N).filter(move |&v| used[v] > 0)
    }

    /// Whether no term has a degree above 1.
    pub fn is_linear(&self) -> bool {
        self.0.iter().all(|(monomial, _)| total_degree(monomial) <= 1)
    }

    /// The bits of the longest coefficient.
    pub fn bits(&self) -> u64 {
        self.0.iter().map(|(_, coefficient)| coefficient.significant_bits()).max().unwrap_or(0)
    }

    /// The nominal nanoseconds of [`Self::at`].
    pub(super) fn nanos_at(&self, point: &[Rational]) -> f64 {
        self.0.len() as f64 * 3.0 * gcd_nanos(self.bits_at(point) as f64)
    }

    /// About the most bits of a term at `point`.
    pub fn bits_at(&self, point: &[Rational]) -> u64 {
        let lengths: Vec<u64> = point.iter().map(|value| value.significant_bits()).collect();
        let of_monomial = |monomial: &Monomial<N>| -> u64 {
            monomial.iter().zip(&lengths).map(|(&exponent, bits)| u64::from(exponent) * bits).sum()
        };
        self.bits() + self.0.iter().map(|(monomial, _)| of_monomial(monomial)).max().unwrap_or(0)
    }
}

/// The sum of the exponents of a monomial.
pub(super) fn total_degree<const N: usize>(monomial: &Monomial<N>) -> usize {
    monomial.iter().map(|&exponent| usize::from(exponent)).sum()
}

/// The variables of a monomial, each with its exponent.
pub(super) fn powers_in<const N: usize>(
    monomial: &Monomial<N>,
) -> impl Iterator<Item = (usize, u64)> {
    let powers = monomial.iter().map(|&exponent| u64::from(exponent)).enumerate();
    powers.filter(|(_, exponent)| *exponent > 0)
}

/// The product, unless an exponent overflows.
fn monomial_product<const N: usize>(a: &Monomial<N>, b: &Monomial<N>) -> Option<Monomial<N>> {
    let product: Monomial<N> = std::array::from_fn(|v| a[v].saturating_add(b[v]));
    (!product.contains(&u16::MAX)).then_some(product)
}
