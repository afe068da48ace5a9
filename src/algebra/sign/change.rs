//! Changes of variables that make the facts of a region linear.
//!
//! A fact such as 1 − λs > 0 is linear in s. Its value u can take the place of s, as s = (1 − u)/λ, and
//! the facts become 0 < u < 1. That divides by λ, so where λ may be 0 the region is first split into
//! λ = 0 and λ > 0. Every point of the region has an image in one of the cases.

use super::orthant::Effort;
use super::{Fact, Region, Variables};
use crate::algebra::fraction::Fraction;
use crate::algebra::fuel::Fuel;
use crate::algebra::polynomial::Polynomial;
use crate::number::Signs;
use std::cmp::Ordering::Equal;

/// The most regions that are built on the way to the cases.
const STEPS: usize = 200;

/// The variables for which a fact may be solved.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Bounds {
    /// Those that it bounds from below throughout the region, such as a server's rate.
    Lower,
    /// Also those that it bounds from above, such as a service time, and those whose slope may be 0.
    Any,
}

/// A variable is replaced by `root / scale`, where `root` has the new variable in its place and `scale`
/// is positive.
#[derive(Clone)]
struct Change {
    variable: usize,
    root: Polynomial,
    scale: Polynomial,
}

impl Change {
    /// A positive multiple of a polynomial, in the new variable.
    fn apply(&self, polynomial: &Polynomial, fuel: &Fuel) -> Option<Polynomial> {
        polynomial.compose_with_ratio(self.variable, [&self.root, &self.scale], fuel)
    }
}

/// A part of a region, in the variables that some changes lead to.
pub struct Case<'a> {
    changes: Vec<Change>,
    region: Region<'a>,
}

/// A fact `slope · variable + rest` that is not negative, and can be solved for the variable.
struct Solvable {
    /// The fact's place among those that are known.
    place: usize,
    variable: usize,
    slope: Polynomial,
    rest: Polynomial,
    /// The signs of the fact and of the slope.
    signs: Signs,
    slope_signs: Signs,
}

fn fact(polynomial: Polynomial, signs: Signs) -> Fact {
    Fact { function: Fraction::polynomial(polynomial), signs }
}

impl<'a> Case<'a> {
    /// The first fact that is not linear and can be solved, with the variable that disturbs the fewest
    /// other facts. Each variable is changed once at most.
    fn solvable(&self, bounds: Bounds) -> Option<Solvable> {
        let region = &self.region;
        let is_usable = |slope: Signs| match bounds {
            Bounds::Lower => slope == Signs::POSITIVE,
            Bounds::Any => [Signs::POSITIVE, Signs::NEGATIVE].contains(&slope.and(Signs::NOT_ZERO)),
        };
        for (place, (polynomial, &signs)) in region.known.iter().enumerate() {
            let (polynomial, signs) = match signs {
                _ if polynomial.is_linear() => continue,
                _ if signs.is_within(Signs::NOT_NEGATIVE) => (polynomial.clone(), signs),
                _ if signs.is_within(Signs::NOT_POSITIVE) => {
                    (polynomial.clone().negated(), signs.times(Signs::NEGATIVE))
                }
                _ => continue,
            };
            // A fact that the cone already implies would gain nothing.
            let on_the_cone = region.cone.signs(&polynomial, Effort::Quick, region.fuel);
            if on_the_cone.is_some_and(|(implied, _)| implied.is_within(signs)) {
                continue;
            }
            let mut ways = Vec::new();
            for variable in polynomial.variables().filter(|&v| polynomial.degree(v) == 1) {
                let [rest, slope] = [0, 1].map(|power| polynomial.coefficient(variable, power));
                let plainly = |factor: &Polynomial| region.plainly(factor);
                let slope_signs = region.of_product(&Fraction::polynomial(slope.clone()), plainly);
                if is_usable(slope_signs)
                    && self.changes.iter().all(|change| change.variable != variable)
                {
                    ways.push(Solvable { place, variable, slope, rest, signs, slope_signs });
                }
            }
            let uses = |way: &Solvable| {
                region.known.keys().filter(|other| other.degree(way.variable) > 0).count()
            };
            if let Some(way) =
                ways.into_iter().min_by_key(|way| (uses(way), way.slope_signs.has(Equal)))
            {
                return Some(way);
            }
        }
        None
    }

    /// The part of this case in which the slope is 0, unless that is empty. The fact is then its rest.
    fn without_slope(&self, way: &Solvable) -> Option<Self> {
        let Region { variables, known, fuel, .. } = &self.region;
        let mut facts: Vec<Fact> =
            known.iter().map(|(polynomial, signs)| fact(polynomial.clone(), *signs)).collect();
        facts[way.place] = fact(way.rest.clone(), way.signs);
        facts.push(fact(way.slope.clone(), Signs::ZERO));
        Some(Self { changes: self.changes.clone(), region: Region::new(*variables, &facts, fuel)? })
    }

    /// The change that solves a fact where its slope is not 0, and the facts that then hold. `None` if
    /// the fuel runs out.
    fn solved(&self, way: &Solvable) -> Option<(Change, Vec<Fact>)> {
        // The fact is u = slope · v + rest, so v = (u − rest) / slope. The scale must be positive.
        let value = Polynomial::variable(way.variable);
        let mut root = value.clone().plus(way.rest.clone().negated());
        let mut scale = way.slope.clone();
        if way.slope_signs.is_within(Signs::NOT_POSITIVE) {
            root = root.negated();
            scale = scale.negated();
        }
        let change = Change { variable: way.variable, root, scale };
        let mut facts = Vec::new();
        for (polynomial, signs) in &self.region.known {
            facts.push(fact(change.apply(polynomial, self.region.fuel)?, *signs));
        }
        facts[way.place] = fact(value, way.signs);
        facts.push(fact(change.scale.clone(), Signs::POSITIVE));
        Some((change, facts))
    }
}

/// Cases that cover a region, in each of which every fact that can be solved has been. `None` if there
/// is nothing to solve, or too much.
pub fn cases<'a>(region: &Region<'a>, bounds: Bounds) -> Option<Vec<Case<'a>>> {
    let variables = region.variables;
    let fuel = region.fuel;
    let facts: Vec<Fact> =
        region.known.iter().map(|(polynomial, signs)| fact(polynomial.clone(), *signs)).collect();
    let whole = Case { changes: Vec::new(), region: Region::new(variables, &facts, fuel)? };
    whole.solvable(bounds)?;

    let mut waiting = vec![whole];
    let mut finished = Vec::new();
    for _ in 0..STEPS {
        let Some(case) = waiting.pop() else { return Some(finished) };
        let Some(way) = case.solvable(bounds) else {
            finished.push(case);
            continue;
        };
        if way.slope_signs.has(Equal) {
            waiting.extend(case.without_slope(&way));
        }
        let (change, facts) = case.solved(&way)?;
        let changes = [case.changes, vec![change]].concat();
        waiting.extend(Region::new(variables, &facts, fuel).map(|region| Case { changes, region }));
    }
    None
}

/// The signs that a polynomial has in any of the cases. `None` if the fuel runs out.
pub fn signs_in(cases: &[Case], polynomial: &Polynomial) -> Option<Signs> {
    let mut signs = Signs::of([]);
    for Case { changes, region } in cases {
        let mut changed = polynomial.clone();
        for change in changes {
            changed = change.apply(&changed, region.fuel)?;
        }
        let of_factor = |factor: &Polynomial| region.thoroughly(factor, Variables::AreFinal);
        signs = signs.or(region.of_product(&Fraction::polynomial(changed), of_factor));
        if Signs::NOT_ZERO.is_within(signs) {
            return Some(Signs::ANY);
        }
    }
    Some(signs)
}
