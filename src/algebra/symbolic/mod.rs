//! Rational functions of a model's parameters, as a number type.

mod coordinates;
mod names;
mod notation;
mod sums;
pub mod trail;

pub use names::Names;
pub use notation::Notation;

use super::fraction::{Fraction, Fuel};
use super::polynomial::Polynomial;
use super::sign::Fact;
use crate::limits::{Meter, VARIABLES};
use crate::number::scalar::{Exact, Field, Positive, operators};
use crate::number::{Form, Signs};
use itertools::Itertools;
use malachite::Rational;
use std::borrow::Cow;
use std::cell::LazyCell;
use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::fmt::{self, Display};
use std::hash::{Hash, Hasher};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use trail::{EITHER, Options, STRICT, Trail};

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
    Solved(String, String),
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
        let variable = |(index, (_, sample)): (usize, &Variable)| Symbolic {
            function: Some(Fraction::polynomial(Polynomial::variable(index))),
            sample: sample.clone(),
            space: Some(space.clone()),
        };
        let symbols = variables.iter().enumerate().map(variable).collect();
        Some((space, symbols))
    }

    /// What reading a model in these variables has shown.
    pub fn findings(&self) -> MutexGuard<'_, Findings> {
        self.findings.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether something computed since the last call has pinned a variable, as an exponent does.
    pub fn has_pinned(&self) -> bool {
        !std::mem::take(&mut self.findings().fixed).is_empty()
    }

    /// Whether some branch was taken that holds only for some values.
    pub fn has_branched(&self) -> bool {
        let trail = &self.findings().trail;
        trail.is_lost || !trail.choices.is_empty()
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

    /// Solves `polynomial = 0` for its last variable that has a constant coefficient.
    fn solve(&self, polynomial: &Polynomial) -> Option<Constraint> {
        (0..self.variables.len()).rev().find_map(|v| {
            let (monomial, coefficient) =
                polynomial.terms().iter().filter(|term| term.0[v] > 0).exactly_one().ok()?;
            let rest = Fraction::polynomial(polynomial.substitute(v, &0.into()));
            let scale =
                Fraction::constant(Rational::from_integers((-1).into(), coefficient.clone()));
            let text = Notation::Text.write(&rest.times(&scale, 1)?, &self.variables);
            let linear = monomial.iter().map(|&e| u32::from(e)).sum::<u32>() == 1;
            linear.then(|| Constraint::Solved(self.variables[v].0.clone(), text))
        })
    }
}

/// A rational function, with its value at the sample point of its [`Space`].
///
/// A result that is too large, or a division by the zero function, is *lost*: it equals nothing,
/// and everything computed from it is lost too.
#[derive(Clone, Debug)]
pub struct Symbolic {
    function: Option<Fraction>,
    sample: Rational,
    space: Option<Arc<Space>>,
}

impl Symbolic {
    fn combine(
        &self,
        other: &Self,
        sample: Rational,
        operation: impl Fn(&Fraction, &Fraction, &Fuel) -> Option<Fraction>,
    ) -> Self {
        let space = self.space.as_ref().or(other.space.as_ref());
        let constants = LazyCell::new(|| Fuel::new(&Meter::default()));
        let fuel = space.map_or_else(|| &*constants, |space| &space.fuel);
        let function = self.function.as_ref().zip(other.function.as_ref());
        Self {
            function: function.and_then(|(a, b)| operation(a, b, fuel)),
            sample,
            space: space.cloned(),
        }
    }

    fn plus(&self, other: &Self) -> Self {
        self.combine(other, &self.sample + &other.sample, Fraction::plus)
    }

    fn minus(&self, other: &Self) -> Self {
        self.combine(other, &self.sample - &other.sample, |a, b, fuel| a.plus(&b.negated(), fuel))
    }

    /// Records the equation `self = other` as a constraint on the variables, unless it always holds.
    pub fn tie(&self, other: &Self) {
        let difference = self.minus(other);
        if let Some(space) = difference.space.as_ref().filter(|_| !difference.is_zero()) {
            let solved =
                difference.zeros().exactly_one().ok().and_then(|factor| space.solve(factor));
            space.findings().constraint.get_or_insert(solved.unwrap_or(Constraint::Unsolved));
        }
    }

    /// The function, unless it is lost.
    pub fn function(&self) -> Option<&Fraction> {
        self.function.as_ref()
    }

    /// How a comparison goes, among some options.
    fn choose(&self, other: &Self, options: Options) -> Signs {
        let (difference, sample) = (self.minus(other), self.sample.cmp(&other.sample));
        let own =
            |sign| options.iter().copied().find(|option| option.has(sign)).unwrap_or(options[0]);
        match (
            &difference.space,
            self.function.as_ref().zip(other.function.as_ref()),
            difference.function,
        ) {
            (_, _, Some(difference)) if difference.is_constant() => {
                own(difference.coefficient.partial_cmp(&0u32).unwrap_or(sample))
            }
            (Some(space), Some((left, right)), Some(difference)) => {
                space.findings().trail.choose([left, right], difference, sample, options)
            }
            (space, ..) => {
                space.iter().for_each(|space| space.findings().trail.is_lost = true);
                own(sample)
            }
        }
    }

    /// Whether the function may depend on a variable.
    pub fn uses(&self, variable: usize) -> bool {
        self.function.as_ref().is_none_or(|function| function.uses(variable))
    }

    /// The function over its positive constant factor.
    pub fn unscaled(&self) -> Self {
        let coefficient =
            self.function.as_ref().map(|function| &function.coefficient).filter(|c| !c.is_zero());
        coefficient.map_or_else(|| self.clone(), |c| self.over(&Self::rational(&c.clone().max(-c))))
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
    pub fn at(&self, point: &[Rational]) -> Option<Rational> {
        self.function.as_ref()?.at(point)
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
        self.combine(other, &self.sample * &other.sample, |a, b, _| a.times(b, 1))
    }

    fn over(&self, other: &Self) -> Self {
        // Only a model's own numbers are ever compared, and those are defined at the sample point.
        let sample =
            if other.sample.is_zero() { Rational::zero() } else { &self.sample / &other.sample };
        self.combine(other, sample, |a, b, _| a.times(b, -1))
    }
}

impl Field for Symbolic {
    fn rational(value: &Rational) -> Self {
        Self {
            function: Some(Fraction::constant(value.clone())),
            sample: value.clone(),
            space: None,
        }
    }
}

impl Exact for Symbolic {
    const SYMBOLIC: bool = true;

    fn value(&self) -> Cow<'_, Rational> {
        Cow::Borrowed(&self.sample)
    }

    fn is_known(&self) -> bool {
        self.function.is_some()
    }

    fn is_constant(&self) -> bool {
        self.function.as_ref().is_some_and(Fraction::is_constant)
    }

    fn branch(&self, other: &Self) -> Ordering {
        let signs = self.choose(other, STRICT);
        [Ordering::Less, Ordering::Greater]
            .into_iter()
            .find(|&sign| signs.has(sign))
            .unwrap_or(Ordering::Equal)
    }

    fn precedes(&self, other: &Self) -> bool {
        self.choose(other, EITHER) == Signs::NOT_POSITIVE
    }

    fn always(&self, signs: Signs) {
        if let Some((space, function)) =
            self.space.as_ref().zip(self.function.as_ref()).filter(|_| !self.is_constant())
        {
            space.findings().trail.facts.push(Fact { function: function.clone(), signs });
        }
    }

    fn derivative(&self, variable: &Self) -> Option<Self> {
        let space = variable.space.as_ref()?;
        let place = (0..space.variables.len())
            .find(|&v| variable.function == Some(Fraction::polynomial(Polynomial::variable(v))))?;
        let function =
            self.function.as_ref().and_then(|function| function.derivative(place, &space.fuel));
        let samples = space.variables.iter().map(|(_, sample)| sample.clone()).collect_vec();
        let sample =
            function.as_ref().and_then(|function| function.at(&samples)).unwrap_or_default();
        Some(Self { function, sample, space: Some(space.clone()) })
    }

    fn must_equal(&self, other: &Self) -> bool {
        if self.sample == other.sample {
            self.tie(other);
        }
        self.sample == other.sample
    }

    fn fixed(&self) -> Rational {
        if let Some(space) = &self.space {
            let used = |v: &usize| self.uses(*v);
            let names =
                (0..space.variables.len()).filter(used).map(|v| space.variables[v].0.clone());
            space.findings().fixed.extend(names);
        }
        self.sample.clone()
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
        self.sample.hash(state);
    }
}

impl Display for Symbolic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.reduced().written(Notation::Text).as_deref().unwrap_or("(too large)"))
    }
}
