//! Rational functions of a model's parameters, as a number type.

mod coordinates;
mod names;
mod notation;
mod sums;
pub mod trail;

pub use names::Names;
pub use notation::Notation;

use super::fraction::Fraction;
use super::fuel::Fuel;
use super::polynomial::{Polynomial, total_degree};
use super::sign::Fact;
use crate::error::Result;
use crate::limits::{Meter, VARIABLES};
use crate::number::scalar::{Exact, Field, Positive, operators};
use crate::number::{Form, Signs};
use itertools::Itertools;
use malachite::Rational;
use malachite::base::num::arithmetic::traits::{Abs, Sign};
use std::borrow::Cow;
use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::fmt::{self, Display};
use std::hash::{Hash, Hasher};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};
use trail::{EITHER, Options, STRICT, Trail, option_with};

/// A name, and a sample value at which the model is valid.
pub type Variable = (String, Rational);

/// The variables of one computation, its budget, and what it found out about them.
#[derive(Debug)]
pub struct Space {
    variables: Vec<Variable>,
    fuel: Fuel,
    findings: Mutex<Findings>,
}

/// Reasons why the variables cannot all vary freely.
#[derive(Debug, Default)]
pub struct Findings {
    /// Variables used in a count or an exponent.
    pub fixed: BTreeSet<String>,
    /// The facts, and each `min`, `max` or condition that depended on the variables.
    pub trail: Trail,
    /// The first equation between variables that a valid model must satisfy.
    pub constraint: Option<Constraint>,
}

/// An equation between variables.
#[derive(Debug)]
pub enum Constraint {
    /// It gives one variable as an expression in the others.
    Solved {
        /// The variable.
        name: String,
        /// The expression.
        definition: String,
        /// The number of choices that had been made when it was found. It holds only on their branch.
        choices: usize,
    },
    /// It is not linear with a constant coefficient in any variable.
    Unsolved,
}

impl Space {
    /// A space, with one variable for each name and sample value. `None` if there are too many.
    pub fn new(variables: &[Variable], meter: &Meter) -> Option<(Arc<Self>, Vec<Symbolic>)> {
        if variables.len() > VARIABLES {
            return None;
        }
        let space = Arc::new(Self {
            variables: variables.to_vec(),
            fuel: Fuel::new(meter),
            findings: Mutex::default(),
        });
        let variable = |index: usize| Symbolic {
            function: Some(Fraction::polynomial(Polynomial::variable(index))),
            space: Some(space.clone()),
        };
        let symbols = (0..variables.len()).map(variable).collect();
        Some((space, symbols))
    }

    /// What reading a model in these variables has shown.
    pub fn findings(&self) -> MutexGuard<'_, Findings> {
        self.findings.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The variables that have been pinned to their sample values, as one in an exponent is. This
    /// clears the record, so the next call gives only those that are pinned after it.
    pub fn take_pinned(&self) -> BTreeSet<String> {
        std::mem::take(&mut self.findings().fixed)
    }

    /// Whether some branch was taken that holds only for some values.
    pub fn has_branched(&self) -> bool {
        let trail = &self.findings().trail;
        trail.is_lost || trail.choices.iter().any(|choice| !choice.is_of_a_rate())
    }

    /// The variables.
    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }

    /// A function of them in the syntax of claims.
    pub fn written(&self, function: &Fraction) -> String {
        Notation::Text.write(function, &self.variables)
    }

    /// Whether some result was lost for want of budget.
    pub fn is_exhausted(&self) -> bool {
        self.fuel.is_empty()
    }

    /// The value of a function at the variables' sample values, if it has one there.
    fn sample(&self, function: &Fraction) -> Option<Rational> {
        let point = self.variables.iter().map(|(_, sample)| sample.clone()).collect_vec();
        let value = |function: &Fraction| {
            self.fuel.spend_time(function.nanos_at(&point))?;
            function.at(&point)
        };
        value(function).or_else(|| value(&function.reduced(&self.fuel)?))
    }

    /// Solves `polynomial = 0` for its last variable that has a constant coefficient.
    fn solve(&self, polynomial: &Polynomial) -> Option<Constraint> {
        (0..self.variables.len()).rev().find_map(|variable| self.solve_for(variable, polynomial))
    }

    /// Solves `slope · variable + rest = 0`, if the slope is a constant and so is never 0.
    fn solve_for(&self, variable: usize, polynomial: &Polynomial) -> Option<Constraint> {
        let with_the_variable =
            polynomial.terms().iter().filter(|(monomial, _)| monomial[variable] > 0);
        let (monomial, slope) = with_the_variable.exactly_one().ok()?;
        if total_degree(monomial) != 1 {
            return None;
        }
        let rest = Fraction::polynomial(polynomial.substitute(variable, &0.into()));
        let scale = Fraction::constant(Rational::from_integers((-1).into(), slope.clone()));
        let (name, _) = &self.variables[variable];
        Some(Constraint::Solved {
            name: name.clone(),
            definition: self.written(&rest.times(&scale, 1, &self.fuel)?),
            choices: self.findings().trail.choices.len(),
        })
    }
}

/// A rational function of the variables of a [`Space`].
///
/// A result that is too large, or a division by the zero function, is *lost*: it equals nothing,
/// and everything computed from it is lost too.
#[derive(Clone, Debug)]
pub struct Symbolic {
    function: Option<Fraction>,
    space: Option<Arc<Space>>,
}

impl Symbolic {
    fn combine(
        &self,
        other: &Self,
        operation: impl Fn(&Fraction, &Fraction, &Fuel) -> Option<Fraction>,
    ) -> Self {
        let space = self.space.as_ref().or(other.space.as_ref());
        // Constants belong to no space. Their work is that of rationals, which the caller books.
        static CONSTANTS: LazyLock<Fuel> = LazyLock::new(Fuel::unlimited);
        let fuel = space.map_or(&*CONSTANTS, |space| &space.fuel);
        let function = self.function.as_ref().zip(other.function.as_ref());
        Self { function: function.and_then(|(a, b)| operation(a, b, fuel)), space: space.cloned() }
    }

    fn plus(&self, other: &Self) -> Self {
        self.combine(other, Fraction::plus)
    }

    fn minus(&self, other: &Self) -> Self {
        self.combine(other, |a, b, fuel| a.plus(&b.negated(), fuel))
    }

    /// Records the equation `self = other` as a constraint on the variables, unless it always holds.
    pub fn tie(&self, other: &Self) {
        let difference = self.minus(other);
        let Some(space) = &difference.space else { return };
        if difference.is_zero() {
            return;
        }
        // A product of several factors vanishes in several ways, so it ties no one variable.
        let solved = difference.zeros().exactly_one().ok().and_then(|factor| space.solve(factor));
        space.findings().constraint.get_or_insert(solved.unwrap_or(Constraint::Unsolved));
    }

    /// Records as facts that no factor below its bar is 0. That is so wherever each division that led
    /// to it was by a number other than 0.
    pub fn require_a_value(&self) {
        let (Some(space), Some(function)) = (&self.space, &self.function) else { return };
        for (factor, _) in function.below() {
            let function = Fraction::polynomial(factor.clone());
            space.findings().trail.facts.push(Fact { function, signs: Signs::NOT_ZERO });
        }
    }

    /// The function, unless it is lost.
    pub fn function(&self) -> Option<&Fraction> {
        self.function.as_ref()
    }

    /// How a comparison goes, among some options. The sample point only suggests which option is
    /// taken first, and the trail records the choice.
    fn choose(&self, other: &Self, options: Options) -> Signs {
        let difference = self.minus(other);
        if let Some(number) = difference.as_number() {
            return option_with(options, Some(number.sign()));
        }
        let functions = (self.function(), other.function(), difference.function());
        let (Some(space), (Some(left), Some(right), Some(function))) =
            (&difference.space, functions)
        else {
            difference.lose_the_trail();
            return options[0];
        };
        let sample = || space.sample(function).map(|value| value.sign());
        space.findings().trail.choose([left, right], function.clone(), sample, options)
    }

    /// Records that a question about it was answered at random, as it is lost.
    fn lose_the_trail(&self) {
        if let Some(space) = &self.space {
            space.findings().trail.is_lost = true;
        }
    }

    /// Whether the function may depend on a variable.
    pub fn uses(&self, variable: usize) -> bool {
        self.function.as_ref().is_none_or(|function| function.uses(variable))
    }

    /// The function over its positive constant factor.
    pub fn unscaled(&self) -> Self {
        match &self.function {
            Some(function) if !function.is_zero() => {
                self.over(&Self::rational(&(&function.coefficient).abs()))
            }
            _ => self.clone(),
        }
    }

    /// The same function with common factors cancelled.
    pub fn reduced(&self) -> Self {
        let Some(space) = &self.space else { return self.clone() };
        let function = self.function.as_ref().and_then(|f| f.reduced(&space.fuel.renewed()));
        Self { function, ..self.clone() }
    }

    /// The function as it stands, unless it is lost.
    pub fn written(&self, notation: Notation) -> Option<String> {
        let variables = self.space.as_ref().map_or(&[][..], |space| &space.variables);
        Some(notation.write(self.function.as_ref()?, variables))
    }

    /// Names for what some functions have in common, other than the `taken` words.
    pub fn names(all: &[Self], taken: &[&str]) -> Names {
        let space = all.iter().find_map(|function| function.space.as_ref());
        let functions: Vec<&Fraction> = all.iter().filter_map(Self::function).collect();
        Names::new(&functions, space.map_or(&[], |space| &space.variables), taken)
    }

    /// The value of the function as it stands at `point`, where it has one.
    pub fn value_at(&self, point: &[Rational], meter: &Meter) -> Result<Option<Rational>> {
        self.function.as_ref().map_or(Ok(None), |function| function.value_at(point, meter))
    }

    /// Polynomials of which one is zero wherever the function is.
    pub fn zeros(&self) -> impl Iterator<Item = &Polynomial> {
        self.function.iter().flat_map(Fraction::above).map(|(factor, _)| factor)
    }
}

operators!(Symbolic: Add add => plus, Sub sub => minus, Mul mul => times, Div div => over);

impl Positive for Symbolic {
    fn count(n: usize) -> Self {
        Self::rational(&n.into())
    }

    fn is_zero(&self) -> bool {
        self.function.as_ref().is_some_and(Fraction::is_zero)
    }

    fn form(&self) -> Form {
        Form::Function
    }

    fn times(&self, other: &Self) -> Self {
        self.combine(other, |a, b, fuel| a.times(b, 1, fuel))
    }

    fn over(&self, other: &Self) -> Self {
        self.combine(other, |a, b, fuel| a.times(b, -1, fuel))
    }
}

impl Field for Symbolic {
    fn rational(value: &Rational) -> Self {
        Self { function: Some(Fraction::constant(value.clone())), space: None }
    }
}

impl Exact for Symbolic {
    const SYMBOLIC: bool = true;

    fn as_number(&self) -> Option<Cow<'_, Rational>> {
        let function = self.function.as_ref().filter(|function| function.is_constant())?;
        Some(Cow::Borrowed(&function.coefficient))
    }

    fn bits(&self) -> u64 {
        let Some(function) = &self.function else { return 0 };
        let degrees = function.factors().map(|(_, exponent)| u64::from(exponent.unsigned_abs()));
        function.coefficient.bits() + degrees.sum::<u64>()
    }

    fn is_known(&self) -> bool {
        self.function.is_some()
    }

    fn is_constant(&self) -> bool {
        self.function.as_ref().is_some_and(Fraction::is_constant)
    }

    fn branch(&self, other: &Self) -> Ordering {
        match self.choose(other, STRICT) {
            Signs::NEGATIVE => Ordering::Less,
            Signs::POSITIVE => Ordering::Greater,
            _ => Ordering::Equal,
        }
    }

    fn precedes(&self, other: &Self) -> bool {
        self.choose(other, EITHER) == Signs::NOT_POSITIVE
    }

    fn vanishes(&self) -> bool {
        let (Some(space), Some(function)) = (&self.space, &self.function) else {
            self.lose_the_trail();
            return self.is_zero();
        };
        if function.is_zero() {
            return true;
        }
        // Each factor is a choice, until one is taken to be 0.
        for factor in self.zeros() {
            let is_zero = space.findings().trail.vanishes(factor);
            if is_zero {
                return true;
            }
        }
        false
    }

    fn require(&self, signs: Signs) -> bool {
        if let Some(number) = self.as_number() {
            return signs.has(number.sign());
        }
        // A fact that is lost is not recorded, which only makes a region larger.
        if let (Some(space), Some(function)) = (&self.space, &self.function) {
            space.findings().trail.facts.push(Fact { function: function.clone(), signs });
        }
        true
    }

    fn derivative(&self, variable: &Self) -> Option<Self> {
        let space = variable.space.as_ref()?;
        let place = (0..space.variables.len())
            .find(|&v| variable.function == Some(Fraction::polynomial(Polynomial::variable(v))))?;
        let function =
            self.function.as_ref().and_then(|function| function.derivative(place, &space.fuel));
        Some(Self { function, space: Some(space.clone()) })
    }

    fn must_equal(&self, other: &Self) -> bool {
        let difference = self.minus(other);
        if difference.is_constant() {
            return difference.is_zero();
        }
        self.tie(other);
        true
    }

    fn fixed(&self) -> Option<Rational> {
        if let Some(number) = self.as_number() {
            return Some(number.into_owned());
        }
        let space = self.space.as_ref()?;
        let used = (0..space.variables.len()).filter(|&v| self.uses(v));
        space.findings().fixed.extend(used.map(|v| space.variables[v].0.clone()));
        space.sample(self.function.as_ref()?)
    }
}

impl PartialEq for Symbolic {
    fn eq(&self, other: &Self) -> bool {
        self.minus(other).is_zero()
    }
}

impl Eq for Symbolic {}

impl Hash for Symbolic {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.function.as_ref().map(Fraction::residue).hash(state);
    }
}

impl Display for Symbolic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.reduced().written(Notation::Text).as_deref().unwrap_or("(too large)"))
    }
}
