//! The values of a case's atoms and functions at one point, exactly or with guaranteed bounds.

use super::sums::{Atom, Case, Ratio, Role, Setting, Span};
use crate::algebra::expression::{Function, Operand};
use crate::algebra::fraction::Fraction;
use crate::algebra::polynomial::Polynomial;
use crate::limits::{Cost, Meter};
use crate::model::parameters::Values;
use crate::number::{Positive, Rational, Real};
use malachite::Integer;
use malachite::base::num::arithmetic::traits::Ceiling;

/// The most factors or terms that are combined exactly. More are combined in enclosures.
const EXACT_TERMS: usize = 300;
/// The most terms of an infinite series that are added.
const TERMS: usize = 100_000;
/// The bound on its tail is worked out once in this many terms.
const BLOCK: usize = 16;
/// Nominal nanoseconds of an operation on enclosures, for each 64 bits of precision.
const OPERATION_NANOS: f64 = 500.0;

/// The value of each symbol of a case. An index has none, and neither has an atom that is undefined
/// at the point or is past the limits.
pub struct Valuation<'a> {
    symbols: Vec<Option<Real>>,
    precision: u64,
    meter: &'a Meter,
}

fn negated(value: &Real) -> Real {
    Real::zero() - value
}

/// An enclosure of the absolute value.
fn size(value: &Real) -> Real {
    match value.compare(&Real::zero()) {
        Some(order) if order.is_lt() => negated(value),
        Some(_) => value.clone(),
        None => value.hull(&negated(value)),
    }
}

/// Every number within `radius` of `centre`.
pub fn around(centre: &Real, radius: &Real) -> Real {
    (centre.clone() - radius).hull(&(centre.clone() + radius))
}

/// A [`Ratio`] in numbers, with the exponent m of the terms jᵐ H(j).
struct Terms {
    scale: Real,
    upper: Vec<Real>,
    lower: Vec<Real>,
    moment: usize,
}

impl Terms {
    /// H(j + 1) / H(j).
    fn ratio_at(&self, j: usize) -> Real {
        let mut ratio = self.scale.clone();
        for offset in &self.upper {
            ratio = ratio * &(Real::count(j) + offset);
        }
        for offset in &self.lower {
            ratio = ratio / &(Real::count(j) + offset);
        }
        ratio
    }

    /// A bound on the sum of the sizes of the terms from `from` on, over the size of the first of
    /// them. `from` is at least 1, and there are no more factors above the bar than below it.
    fn tail_over_first(&self, from: usize) -> Option<Real> {
        let one = Real::one();
        let start = Real::count(from);
        let at_start = |offset: &Real| start.clone() + offset;
        if !self.upper.iter().chain(&self.lower).all(|it| Real::zero().is_below(&at_start(it))) {
            return None;
        }

        // Each (j + a) / (j + b) moves steadily towards 1, and each other factor only falls. So no
        // later ratio of two terms is above this one.
        let mut largest = size(&self.scale) * &(Real::count(from + 1) / &start).power(self.moment);
        for (place, below) in self.lower.iter().enumerate() {
            largest = match self.upper.get(place) {
                Some(above) => largest * &(at_start(above) / &at_start(below)).hull(&one),
                None => largest / &at_start(below),
            };
        }
        if largest.is_below(&one) {
            return Some(one.over(&(one.clone() - &largest)));
        }

        // Otherwise the terms may fall like a power. As 1 − x ≤ exp(−x), the ratio at j is at most
        // exp(−p / j) ≤ (j / (j + 1))ᵖ, for p = Σ (b − a) j / (j + b) − m. An integral bounds the rest.
        let has_size_one = size(&self.scale).exact().is_some_and(|size| *size == 1u32);
        if !has_size_one || self.upper.len() != self.lower.len() {
            return None;
        }
        let mut excess = negated(&Real::count(self.moment + 1));
        for (above, below) in self.upper.iter().zip(&self.lower) {
            let share = start.over(&at_start(below)).hull(&one);
            excess += &((below.clone() - above) * &share);
        }
        Real::zero().is_below(&excess).then(|| one + &start.over(&excess))
    }
}

impl<'a> Valuation<'a> {
    /// The symbols of the parameters at some values.
    fn of_parameters(setting: &Setting, values: &Values, precision: u64, meter: &'a Meter) -> Self {
        let mut symbols = vec![None; setting.first_atom()];
        for (role, value) in setting.roles.iter().zip(values.values()) {
            if let Role::Whole(symbol) | Role::Real(symbol) = *role {
                symbols[symbol] = Some(Real::Exact(value.clone()));
            }
        }
        Self { symbols, precision, meter }
    }

    /// The symbols of a case at some values of the free parameters, in the order of the setting.
    pub fn new(
        setting: &Setting,
        case: &Case,
        values: &Values,
        precision: u64,
        meter: &'a Meter,
    ) -> Self {
        let mut valuation = Self::of_parameters(setting, values, precision, meter);
        for atom in &case.atoms {
            let value = valuation.atom(atom);
            valuation.symbols.push(value);
        }
        valuation
    }

    /// The same, unless the point is certainly outside the case. With it comes whether the point is
    /// certainly inside.
    pub fn within(
        setting: &Setting,
        case: &Case,
        values: &Values,
        precision: u64,
        meter: &'a Meter,
    ) -> Option<(Self, bool)> {
        // Most cases are ruled out without their atoms, which are costly.
        if Self::of_parameters(setting, values, precision, meter)
            .conditions(case)
            .contains(&Some(false))
        {
            return None;
        }
        let valuation = Self::new(setting, case, values, precision, meter);
        let conditions = valuation.conditions(case);
        let is_certain = !conditions.contains(&None);
        (!conditions.contains(&Some(false))).then_some((valuation, is_certain))
    }

    /// Whether the point meets each condition of a case, where that is certain.
    pub fn conditions(&self, case: &Case) -> Vec<Option<bool>> {
        let wholes: Option<Vec<Integer>> = (0..case.spans.len()).map(|it| self.whole(it)).collect();
        let mut conditions = Vec::new();
        for (symbol, Span { first, last }) in case.spans.iter().enumerate() {
            conditions.push(wholes.as_ref().map(|wholes| {
                let value = &wholes[symbol];
                *value >= first.at(wholes)
                    && last.as_ref().is_none_or(|last| *value <= last.at(wholes))
            }));
        }
        for (symbol, function) in &case.solved {
            // A function of the parameters alone has no value only where a divisor is 0.
            let sides = self.symbols[*symbol].as_ref().zip(self.value(function));
            conditions.push(Some(sides.is_some_and(|(own, value)| own.overlaps(&value))));
        }
        for fact in &case.facts {
            let sign = self.value(&fact.function).and_then(|value| value.compare(&Real::zero()));
            conditions.push(sign.map(|sign| fact.signs.has(sign)));
        }
        conditions
    }

    /// The value of a symbol.
    pub fn symbol(&self, symbol: usize) -> Option<&Real> {
        self.symbols.get(symbol)?.as_ref()
    }

    fn whole(&self, symbol: usize) -> Option<Integer> {
        Integer::try_from(self.symbol(symbol)?.exact()?).ok()
    }

    /// Books some operations, unless the limits refuse them.
    fn pay(&self, operations: usize) -> Option<()> {
        let nanos = OPERATION_NANOS * operations as f64 * (self.precision / 64) as f64;
        self.meter.charge("evaluating a sum", Cost::time(nanos)).ok()
    }

    /// A number in the form in which it should go through some operations.
    fn for_work(&self, value: Real, operations: usize) -> Real {
        if operations > EXACT_TERMS { value.rounded(self.precision) } else { value }
    }

    fn polynomial(&self, polynomial: &Polynomial) -> Option<Real> {
        let mut total = Real::zero();
        for (monomial, coefficient) in polynomial.terms() {
            let mut term = Real::Exact(coefficient.into());
            for (symbol, &exponent) in monomial.iter().enumerate().filter(|(_, it)| **it > 0) {
                self.pay(2)?;
                term = term * &self.symbol(symbol)?.raised(exponent.into(), self.meter).ok()?;
            }
            total += &term;
        }
        Some(total)
    }

    /// The value of a function, unless a divisor is 0 or a symbol has no value.
    pub fn value(&self, function: &Fraction) -> Option<Real> {
        let mut value = Real::Exact(function.coefficient.clone());
        for (factor, exponent) in function.factors() {
            let power = self.polynomial(factor)?.raised(exponent.unsigned_abs().into(), self.meter);
            value = match power.ok()? {
                power if exponent > 0 => value * &power,
                power if power.is_zero() => return None,
                power => value / &power,
            };
        }
        Some(value)
    }

    fn positive(&self, function: &Fraction) -> Option<Real> {
        self.value(function).filter(|value| Real::zero().is_below(value))
    }

    fn exp(&self, argument: &Real) -> Option<Real> {
        // This fails if the argument is too large.
        argument.irrational(Function::Exp, self.meter).ok()?;
        self.pay(50)?;
        Some(argument.exp(self.precision))
    }

    fn atom(&self, atom: &Atom) -> Option<Real> {
        match atom {
            Atom::Power(base, exponent) => {
                let exponent = u32::try_from(&self.whole(*exponent)?).ok()?;
                let base = self.for_work(self.value(base)?, exponent as usize);
                base.raised(exponent.into(), self.meter).ok()
            }
            Atom::RealPower(base, exponent) => {
                self.exp(&(self.positive(base)?.ln(self.precision) * &self.value(exponent)?))
            }
            Atom::Exp(argument) => self.exp(&self.value(argument)?),
            Atom::Ln(argument) => Some(self.positive(argument)?.ln(self.precision)),
            Atom::Gamma(argument) => self.gamma(self.positive(argument)?.exact()?),
            Atom::Series { ratio, moment, count } => {
                let terms = self.terms(ratio, *moment)?;
                let Some(count) = count else { return self.infinite_sum(&terms) };
                let wholes = count.slopes.last().map_or(0, |(last, _)| last + 1);
                let wholes: Vec<Integer> =
                    (0..wholes).map(|it| self.whole(it)).collect::<Option<_>>()?;
                self.finite_sum(&terms, usize::try_from(&count.at(&wholes)).ok()?)
            }
        }
    }

    fn gamma(&self, argument: &Rational) -> Option<Real> {
        let count = usize::try_from(&argument.ceiling()).ok()?;
        self.pay(count)?;
        let mut product = self.for_work(Real::one(), count);
        let mut factor = argument - Rational::one();
        while factor > 0u32 {
            product = product * &Real::Exact(factor.clone());
            factor -= Rational::one();
        }
        Some(product)
    }

    fn terms(&self, ratio: &Ratio, moment: usize) -> Option<Terms> {
        let values = |all: &[Fraction]| all.iter().map(|it| self.value(it)).collect::<Option<_>>();
        let scale = self.value(&ratio.scale)?;
        Some(Terms { scale, upper: values(&ratio.upper)?, lower: values(&ratio.lower)?, moment })
    }

    fn finite_sum(&self, terms: &Terms, count: usize) -> Option<Real> {
        self.pay(count.saturating_mul(4))?;
        let mut h = self.for_work(Real::one(), count);
        let mut total = Real::zero();
        for j in 0..count {
            if j > 0 {
                h = h * &terms.ratio_at(j - 1);
            }
            total.add_product(&h, &Real::count(j).power(terms.moment));
        }
        Some(total)
    }

    /// The first terms, widened by a bound on all the others.
    fn infinite_sum(&self, terms: &Terms) -> Option<Real> {
        let grows = terms.upper.len() > terms.lower.len()
            || (terms.upper.len() == terms.lower.len()
                && Real::one().is_below(&size(&terms.scale)));
        if grows {
            return None;
        }
        let negligible = Real::Exact(Rational::one() >> self.precision);
        let mut h = Real::one().rounded(self.precision);
        let mut total = Real::zero();
        let mut best = None;
        for j in 0..TERMS {
            let term = h.times(&Real::count(j).power(terms.moment));
            if j > 0 && j % BLOCK == 0 {
                if self.pay(6 * BLOCK).is_none() {
                    break;
                }
                if let Some(factor) = terms.tail_over_first(j) {
                    let tail = size(&term) * &factor;
                    best = Some(around(&total, &tail));
                    if tail.is_below(&size(&total).times(&negligible)) {
                        break;
                    }
                }
            }
            total += &term;
            h = h * &terms.ratio_at(j);
        }
        best
    }
}
