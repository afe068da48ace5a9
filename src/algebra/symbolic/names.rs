//! Short ways to write functions: their slacks get names, the other factors are expressed in those,
//! and long factors that recur get names too.

use super::Variable;
use super::notation::{Notation, is_negative};
use crate::algebra::fraction::Fraction;
use crate::algebra::polynomial::Polynomial;
use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;

/// Functions that are all shorter than this are left as they are.
const SHORT: usize = 80;
/// A factor gets a name if it recurs and is longer than this.
const LONG_FACTOR: usize = 24;
/// The most terms of a factor that is rewritten, and the most slacks.
const TERMS: usize = 3_000;
const SLACKS: usize = 40;

/// Coordinates in which slacks have taken the places of some variables.
struct Coordinates {
    variables: Vec<Variable>,
    /// Each replaced variable, with what it equals once its place holds the slack.
    steps: Vec<(usize, Polynomial)>,
}

/// A polynomial or its negation, whichever is positive at the sample values.
fn oriented(polynomial: &Polynomial, variables: &[Variable]) -> Polynomial {
    if is_negative(polynomial, variables) {
        polynomial.clone().negated()
    } else {
        polynomial.clone()
    }
}

impl Coordinates {
    /// Solves each slack in turn for a variable, if it can: for one that it adds, such as a
    /// capacity, or with `any` for one that it subtracts too.
    fn new(slacks: &IndexMap<Polynomial, String>, variables: &[Variable], any: bool) -> Self {
        let samples = variables.iter().map(|(_, sample)| sample.clone()).collect_vec();
        let added = |v: usize| {
            let slopes =
                slacks.keys().map(|slack| oriented(slack, variables).derivative(v).at(&samples));
            slopes.sum::<crate::number::Rational>() > 0u32
        };
        let mut own = Self { variables: variables.to_vec(), steps: Vec::new() };
        for (slack, name) in slacks {
            let slack = oriented(slack, variables);
            let Some(now) = own.rewritten(&slack) else { continue };
            let slope = |v: usize| now.derivative(v).at(&samples);
            let free = now.variables().filter(|&v| own.steps.iter().all(|step| step.0 != v));
            let unit = free.filter(|&v| (slope(v) == 1 || slope(v) == -1) && (any || added(v)));
            let Some(v) = unit.min_by_key(|&v| !added(v)) else { continue };
            let value = Polynomial::variable(v).plus(now.coefficient(v, 0).negated());
            own.steps.push((v, if slope(v) == 1 { value } else { value.negated() }));
            own.variables[v] = (name.clone(), slack.at(&samples));
        }
        own
    }

    fn rewritten(&self, polynomial: &Polynomial) -> Option<Polynomial> {
        self.steps.iter().try_fold(polynomial.clone(), |polynomial, (v, value)| {
            (0..=polynomial.degree(*v)).rev().try_fold(Polynomial::default(), |sum, power| {
                let sum = sum.times(value)?.plus(polynomial.coefficient(*v, power));
                (sum.terms().len() <= TERMS).then_some(sum)
            })
        })
    }
}

/// The names that some functions share.
#[derive(Default)]
pub struct Names {
    variables: Vec<Variable>,
    /// Each factor that is written in another way, and the variables of that way.
    rewritten: IndexMap<Polynomial, (Polynomial, Vec<Variable>)>,
    named: IndexMap<Polynomial, String>,
}

impl Names {
    /// Names for `functions`, none of which is one of the `taken` words.
    pub(super) fn new(functions: &[&Fraction], variables: &[Variable], taken: &[&str]) -> Self {
        let mut names = Self { variables: variables.to_vec(), ..Self::default() };
        let stem = |stems: [&'static str; 4]| {
            let is_taken =
                |stem| taken.iter().any(|word| word.trim_end_matches(char::is_numeric) == stem);
            stems.into_iter().find(|&stem| !is_taken(stem))
        };
        let is_long =
            |function: &&Fraction| Notation::Text.write(function, variables).len() > SHORT;
        let stems = stem(["s", "u", "w", "slack"]).zip(stem(["d", "g", "h", "part"]));
        let Some((slack, part)) = stems.filter(|_| functions.iter().any(is_long)) else {
            return names;
        };
        let sums =
            functions.iter().flat_map(|function| function.factors()).map(|(factor, _)| factor);
        let sums = sums.filter(|factor| factor.terms().len() > 1).collect_vec();
        let distinct: IndexSet<&Polynomial> = sums.iter().copied().collect();
        let is_slack = |factor: &&Polynomial| {
            factor.is_linear() && !factor.terms().iter().map(|term| term.1 < 0).all_equal()
        };
        let slacks = distinct.iter().copied().filter(is_slack);
        let slacks =
            slacks.sorted_by_key(|&p| (p.terms().len(), std::cmp::Reverse(p))).take(SLACKS);
        names.named =
            slacks.zip(1..).map(|(factor, n)| (factor.clone(), format!("{slack}{n}"))).collect();
        let ways = [false, true].map(|any| Coordinates::new(&names.named, variables, any));
        let mut parts = 1..;
        for factor in distinct.into_iter().filter(|factor| !factor.is_linear()) {
            let own = oriented(factor, variables);
            let others =
                ways.iter().filter_map(|way| Some((way.rewritten(&own)?, way.variables.clone())));
            let length = |(way, variables): &(Polynomial, Vec<Variable>)| {
                Notation::Text.polynomial(way, variables).len()
            };
            let all = [(own.clone(), variables.to_vec())].into_iter().chain(others);
            let Some(best) = all.min_by_key(length) else { continue };
            if length(&best) > LONG_FACTOR && sums.iter().filter(|sum| **sum == factor).count() > 1
            {
                names.named.extend(parts.next().map(|n| (factor.clone(), format!("{part}{n}"))));
            }
            names.rewritten.insert(factor.clone(), best);
        }
        names
    }

    fn spelt_out(&self, factor: &Polynomial, notation: Notation) -> String {
        match self.rewritten.get(factor) {
            Some((other, variables)) => notation.polynomial(other, variables),
            None => notation.polynomial(factor, &self.variables),
        }
    }

    /// Each name with what it stands for, which uses only the names before it.
    pub fn definitions(&self, notation: Notation) -> impl Iterator<Item = [String; 2]> {
        (self.named.iter())
            .map(move |(factor, name)| [notation.name(name), self.spelt_out(factor, notation)])
    }

    /// A function, in these names.
    pub fn write(&self, function: &Fraction, notation: Notation) -> String {
        notation.write_with(function, &self.variables, &|factor| match self.named.get(factor) {
            Some(name) => notation.name(name),
            None if factor.terms().len() > 1 => format!("({})", self.spelt_out(factor, notation)),
            None => notation.polynomial(factor, &self.variables),
        })
    }
}
