//! Partial fractions: a function as a sum with a term for each slack, as papers write mean values.

use super::Variable;
use super::notation::{Notation, Signed, lone, sum};
use crate::algebra::fraction::Fraction;
use crate::algebra::fuel::Fuel;
use crate::algebra::polynomial::Polynomial;
use crate::number::{Positive, Rational};
use itertools::Itertools;

/// The most terms of a function that is split, and the products of terms that the attempt may take.
const TERMS: usize = 10_000;
const PRODUCTS: u64 = 8_000_000;

/// Nothing is gained by having fewer characters than this.
const SHORT: usize = 24;

/// `scale` times the sum of `terms`, or over it.
///
/// The terms divide only by what the function divides by, or for a divisor by what it multiplies by.
/// So this has no value where the function has none, and else the same one or none.
#[derive(Clone, Debug)]
pub struct Sum {
    scale: Fraction,
    terms: Vec<Fraction>,
    is_divisor: bool,
}

fn one() -> Fraction {
    Fraction::constant(Rational::one())
}

/// The product of the factors of a function that are single variables.
fn monomial_of(function: &Fraction, fuel: &Fuel) -> Option<Fraction> {
    let mut monomial = one();
    for (factor, exponent) in function.factors().filter(|(factor, _)| factor.terms().len() == 1) {
        monomial = monomial.times(&Fraction::polynomial(factor.clone()), exponent, fuel)?;
    }
    Some(monomial)
}

/// A function with `value` in place of a variable.
fn replaced(function: &Fraction, v: usize, value: &Polynomial, fuel: &Fuel) -> Option<Fraction> {
    let mut result = Fraction::constant(function.coefficient.clone());
    for (factor, exponent) in function.factors() {
        result =
            result.times(&Fraction::polynomial(factor.compose(v, value, fuel)?), exponent, fuel)?;
    }
    result.reduced(fuel)
}

/// The shortest term that takes one power of a linear divisor out of a function, and what is left.
fn peeled(
    function: &Fraction,
    (slack, power): (&Polynomial, i32),
    length: &dyn Fn(&Fraction) -> usize,
    fuel: &Fuel,
) -> Option<[Fraction; 2]> {
    let divisor = Fraction::polynomial(slack.clone());
    let without_pole = function.times(&divisor, power, fuel)?;
    let by_eliminating = |v: usize| {
        let root = slack.coefficient(v, 0).negated().divide(&slack.coefficient(v, 1), fuel)?;
        let term = replaced(&without_pole, v, &root, fuel)?.times(&divisor, -power, fuel)?;
        let is_own = |factor| function.below().any(|(own, _)| own == factor);
        if !term.below().all(|(factor, _)| is_own(factor)) {
            return None;
        }
        let rest = function.plus(&term.negated(), fuel)?;
        let is_lower = rest.below().all(|(factor, left)| factor != slack || left < power);
        (is_lower && !term.is_zero() && !rest.is_zero()).then_some([term, rest])
    };
    let total = |parts: &[Fraction; 2]| parts.iter().map(length).sum::<usize>();
    let shortest = slack.variables().filter_map(by_eliminating).min_by_key(total);
    shortest.filter(|parts| total(parts) < length(function))
}

/// Terms that add up to a function.
fn terms(function: Fraction, length: &dyn Fn(&Fraction) -> usize, fuel: &Fuel) -> Vec<Fraction> {
    let mut terms = Vec::new();
    let mut rest = function;
    loop {
        let slacks = rest.below().filter(|(factor, _)| factor.is_linear());
        let mut slacks = slacks.sorted_by_key(|&(p, _)| (p.terms().len(), std::cmp::Reverse(p)));
        let Some([term, left]) = slacks.find_map(|slack| peeled(&rest, slack, length, fuel)) else {
            break;
        };
        drop(slacks);
        terms.push(term);
        rest = left;
    }
    terms.push(rest);
    terms
}

impl Sum {
    /// A function as it stands.
    fn whole(function: &Fraction) -> Self {
        Self { scale: one(), terms: vec![function.clone()], is_divisor: false }
    }

    /// The shortest of a few ways to write a function that is in lowest terms. A whole fraction reads best, so a
    /// sum must save a quarter of its length, and one that divides must save half.
    pub fn shortest(function: &Fraction, variables: &[Variable]) -> Self {
        let size: usize = function.factors().map(|(factor, _)| factor.terms().len()).sum();
        let fuel = Fuel::apart(if size <= TERMS { PRODUCTS } else { 0 });
        let base = |factor: &Polynomial| Notation::Text.base(factor, variables);
        let write = |function: &Fraction| Notation::Text.signed(function, variables, &base);
        let monomial = monomial_of(function, &fuel);
        let split = |(is_divisor, scale): (bool, Fraction)| {
            let unscaled = function.times(&scale, -1, &fuel)?;
            let sum = if is_divisor { one().times(&unscaled, -1, &fuel)? } else { unscaled };
            let terms = terms(sum, &|term| write(term).1.len(), &fuel);
            (terms.len() > 1).then_some(Self { scale, terms, is_divisor })
        };
        let scales = monomial.into_iter().chain([one()]).dedup().collect_vec();
        let ways = [false, true].into_iter().cartesian_product(scales).filter_map(split);
        let ways = [Self::whole(function)].into_iter().chain(ways);
        let shortest = ways.min_by_key(|way| {
            let weight = if way.is_divisor {
                6
            } else if way.terms.len() > 1 {
                4
            } else {
                3
            };
            weight * way.write(Notation::Text, &write).len().max(SHORT)
        });
        shortest.unwrap_or_else(|| Self::whole(function))
    }

    /// The factors of its terms.
    pub fn factors(&self) -> impl Iterator<Item = &Polynomial> {
        self.terms.iter().flat_map(Fraction::factors).map(|(factor, _)| factor)
    }

    /// It, with the terms that it adds first. `write` writes each part.
    pub fn write(&self, notation: Notation, write: &dyn Fn(&Fraction) -> Signed) -> String {
        let sum = match &self.terms[..] {
            [only] => lone(write(only)),
            terms => sum(terms.iter().map(write)),
        };
        let scale = lone(write(&self.scale));
        match (notation, self.scale == one(), self.is_divisor) {
            (_, true, false) => sum,
            (Notation::Text, _, false) => format!("{scale} * ({sum})"),
            (Notation::Text, _, true) => format!("{scale} / ({sum})"),
            (Notation::Latex, _, false) => format!("{scale} \\biggl( {sum} \\biggr)"),
            (Notation::Latex, true, true) => format!("\\biggl( {sum} \\biggr)^{{-1}}"),
            (Notation::Latex, false, true) => format!("{scale} \\biggl( {sum} \\biggr)^{{-1}}"),
        }
    }
}
