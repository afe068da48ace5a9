//! Coordinates in which slacks have taken the places of some variables. A polynomial that has many
//! signs in the rates often has few terms, all positive, in the slacks.

use super::Variable;
use super::notation::oriented;
use crate::algebra::fuel::Fuel;
use crate::algebra::polynomial::Polynomial;
use crate::number::Rational;
use indexmap::IndexMap;
use itertools::Itertools;

/// The products of terms that rewriting one polynomial may take.
const PRODUCTS: u64 = 1_000_000;

/// A change of variables in which some slacks replace one variable each.
pub struct Coordinates {
    /// The variables, of which some are slacks.
    pub variables: Vec<Variable>,
    /// Each replaced variable, with what it equals once its place holds the slack.
    steps: Vec<(usize, Polynomial)>,
}

impl Coordinates {
    /// Solves each slack in turn for a variable, if it can: for one that it adds, such as a
    /// capacity, or with `any` for one that it subtracts too.
    pub fn new(slacks: &IndexMap<Polynomial, String>, variables: &[Variable], any: bool) -> Self {
        let samples = variables.iter().map(|(_, sample)| sample.clone()).collect_vec();
        let added = |v: usize| {
            let slopes =
                slacks.keys().map(|slack| oriented(slack, variables).derivative(v).at(&samples));
            slopes.sum::<Rational>() > 0u32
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

    /// A polynomial in these coordinates, unless that is too much work.
    pub fn rewritten(&self, polynomial: &Polynomial) -> Option<Polynomial> {
        let fuel = Fuel::apart(PRODUCTS);
        let mut rewritten = polynomial.clone();
        for (variable, value) in &self.steps {
            rewritten = rewritten.compose(*variable, value, &fuel)?;
        }
        Some(rewritten)
    }
}
