//! A thorough search for a contradiction among some facts.
//!
//! [`Region::new`] sees one where two facts have the same factor. Here equations are substituted first,
//! and the factors are split by what they have in common, so that more of them are the same.

use super::{Fact, Region};
use crate::algebra::fraction::Fraction;
use crate::algebra::fuel::Fuel;
use crate::algebra::polynomial::Polynomial;
use crate::number::Signs;
use itertools::Itertools;

/// An equation that gives a variable: `slope · variable = root`.
struct Solution {
    variable: usize,
    root: Polynomial,
    slope: Polynomial,
    /// The signs of the slope, which do not include 0.
    signs: Signs,
}

/// An equation of a region that can be solved for a variable at all its points.
fn solution(region: &Region) -> Option<Solution> {
    for (factor, _) in region.known.iter().filter(|(_, signs)| **signs == Signs::ZERO) {
        for variable in factor.variables().filter(|&variable| factor.degree(variable) == 1) {
            let slope = factor.coefficient(variable, 1);
            let signs = region.signs(&Fraction::polynomial(slope.clone()));
            if signs.is_within(Signs::NOT_ZERO) {
                let root = factor.coefficient(variable, 0).negated();
                return Some(Solution { variable, root, slope, signs });
            }
        }
    }
    None
}

/// A fact without the variable of a solution. `None` if a divisor becomes 0, or the fuel runs out.
fn substituted(fact: &Fact, solution: &Solution, fuel: &Fuel) -> Option<Fact> {
    let Solution { variable, root, slope, .. } = solution;
    let divisor = Fraction::polynomial(slope.clone());
    let mut function = Fraction::constant(fact.function.coefficient.clone());
    for (factor, exponent) in fact.function.factors() {
        let scaled =
            Fraction::polynomial(factor.compose_with_ratio(*variable, [root, slope], fuel)?);
        let value = scaled.times(&divisor, -i32::from(factor.degree(*variable)), fuel)?;
        function = function.times(&value, exponent, fuel)?;
    }
    Some(Fact { function, signs: fact.signs })
}

/// The facts of a region whose divisors are 0 at none of its points, each followed by those of its
/// divisors. Any other says nothing where it has no value, and would say more once it was rewritten.
fn with_values(facts: &[Fact], region: &Region) -> Vec<Fact> {
    let mut kept = Vec::new();
    for fact in facts.iter().sorted().dedup() {
        let of_divisor = |(factor, _): (&Polynomial, i32)| {
            let function = Fraction::polynomial(factor.clone());
            Fact { signs: region.signs(&function), function }
        };
        let divisors = fact.function.below().map(of_divisor).collect_vec();
        if divisors.iter().all(|divisor| divisor.signs.is_within(Signs::NOT_ZERO)) {
            kept.push(fact.clone());
            kept.extend(divisors);
        }
    }
    kept
}

/// Whether it is shown that no point meets all of some facts. Leaving a fact out, as is done when the
/// fuel runs out, can only hide a contradiction.
pub fn are_contradictory(variables: usize, facts: &[Fact], fuel: &Fuel) -> bool {
    let mut facts = facts.to_vec();
    // Each round but the last takes away a variable.
    for _ in 0..=variables {
        let Some(region) = Region::new(variables, &facts, fuel) else { return true };
        let with_values = with_values(&facts, &region);
        let factors = with_values.iter().flat_map(|fact| fact.function.factors());
        let factors = factors.map(|(factor, _)| factor).unique().collect_vec();
        let split = |fact: &Fact| {
            Some(Fact { function: fact.function.split_by(&factors, fuel)?, signs: fact.signs })
        };
        let finer = with_values.iter().filter_map(split).collect_vec();

        let Some(region) = Region::new(variables, &finer, fuel) else { return true };
        if finer.iter().any(|fact| region.signs(&fact.function).and(fact.signs).is_empty()) {
            return true;
        }
        let Some(solution) = solution(&region) else { return false };
        facts = finer.iter().filter_map(|fact| substituted(fact, &solution, fuel)).collect();
        facts.push(Fact { function: Fraction::polynomial(solution.slope), signs: solution.signs });
    }
    false
}
