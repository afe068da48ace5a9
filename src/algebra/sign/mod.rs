//! The sign of a rational function on a region that some facts describe.
//!
//! The linear facts give a cone, onto which the weights of its rays map the positive orthant. There, a
//! polynomial with no negative coefficient is not negative. A fact that is not used only makes the region
//! larger, so it may cost a proof and cannot give a false one.

mod change;
pub mod cone;
mod contradiction;
mod orthant;
pub mod roots;

pub use contradiction::are_contradictory;

use super::fraction::Fraction;
use super::fuel::Fuel;
use super::polynomial::Polynomial;
use crate::error::Result;
use crate::limits::Meter;
use crate::number::{Positive, Rational, Signs};
use change::{Bounds, Case};
use cone::{Vector, dot};
use indexmap::IndexMap;
use itertools::Itertools;
use malachite::Integer;
use malachite::base::num::arithmetic::traits::Sign;
use orthant::{Cone, Effort};
use std::cell::{OnceCell, RefCell};
use std::cmp::Ordering::{self, Equal};
use std::collections::BTreeSet;

/// How often the facts are gone through, each time with what the last gave.
const ROUNDS: usize = 5;
/// The most terms of a factor that is searched for squares.
const SQUARE_TERMS: usize = 2_000;

/// A function has these signs throughout the region.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fact {
    /// The function.
    pub function: Fraction,
    /// Its signs.
    pub signs: Signs,
}

/// A way in which a sign was found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Method {
    /// From the coefficients in the weights of the rays.
    Coefficients,
    /// The same after multiplying by a power of their sum.
    Polya,
    /// A Sturm sequence.
    Sturm,
    /// An even power.
    Square,
    /// A fact that is not linear.
    Condition,
}

/// A set that holds every point at which some facts are true.
pub struct Region<'a> {
    variables: usize,
    /// What the facts say of single factors.
    known: IndexMap<Polynomial, Signs>,
    cone: Cone,
    /// Whether the cone has every linear fact in it. With too many rays it has only the earlier ones.
    is_spanned: bool,
    /// The same region in variables that make more of the facts linear: first by solving only for
    /// variables that are bounded from below, and then for any.
    changed: [OnceCell<Option<Vec<Case<'a>>>>; 2],
    /// The ways that have given a sign so far.
    methods: RefCell<BTreeSet<Method>>,
    fuel: &'a Fuel,
}

/// Whether a search for a sign may change the variables of a region.
#[derive(Clone, Copy)]
enum Variables {
    MayChange,
    /// They are the result of a change already.
    AreFinal,
}

/// Whether some signs rule out one side of 0.
fn has_a_side(signs: Signs) -> bool {
    !Signs::NOT_ZERO.is_within(signs)
}

fn sign_of(number: &Rational) -> Signs {
    Signs::of([number.sign()])
}

impl<'a> Region<'a> {
    /// The region of these facts, or `None` if it is certainly empty.
    pub fn new(variables: usize, facts: &[Fact], fuel: &'a Fuel) -> Option<Self> {
        let cone = Cone { rays: Vec::new(), strict: Vec::new() };
        let mut region = Self {
            variables,
            known: IndexMap::new(),
            cone,
            is_spanned: true,
            changed: Default::default(),
            methods: RefCell::default(),
            fuel,
        };
        let facts = BTreeSet::from_iter(facts);
        region.span()?;
        for _ in 0..ROUNDS {
            let before = region.known.clone();
            for fact in &facts {
                region.learn(fact)?;
            }
            if region.known == before {
                break;
            }
            region.span()?;
        }
        region.methods.take();
        Some(region)
    }

    /// A linear polynomial as a form in the variables and a last coordinate of 1.
    fn form(&self, polynomial: &Polynomial) -> Vector {
        let mut form = vec![Integer::from(0); self.variables + 1];
        for (monomial, coefficient) in polynomial.terms() {
            let variable = monomial.iter().position(|&exponent| exponent > 0);
            form[variable.unwrap_or(self.variables)] = coefficient.clone();
        }
        form
    }

    /// The linear facts as forms that are not negative, each with whether it is positive.
    fn linear_facts(&self) -> Vec<(Vector, bool)> {
        // The last coordinate is positive.
        let mut forms = vec![(self.form(&Polynomial::constant(1.into())), true)];
        for (polynomial, signs) in self.known.iter().filter(|(known, _)| known.is_linear()) {
            let is_strict = !signs.has(Equal);
            if signs.is_within(Signs::NOT_NEGATIVE) {
                forms.push((self.form(polynomial), is_strict));
            }
            if signs.is_within(Signs::NOT_POSITIVE) {
                forms.push((self.form(&polynomial.clone().negated()), is_strict));
            }
        }
        forms
    }

    /// Finds the cone of the linear facts. `None` if it has no point that meets the strict ones.
    fn span(&mut self) -> Option<()> {
        let facts = self.linear_facts();
        let forms = facts.iter().map(|(form, _)| form.clone()).collect_vec();
        let rays = cone::rays(self.variables + 1, &forms, self.fuel);
        self.is_spanned = rays.is_some();
        // With too many rays the last cone stays, which holds this one.
        if let Some(rays) = rays {
            let mut strict = Vec::new();
            for (form, _) in facts.iter().filter(|(_, is_strict)| *is_strict) {
                strict.push(rays.iter().positions(|ray| dot(form, ray) > 0).collect());
            }
            self.cone = Cone { rays, strict };
        }
        // A form that is 0 on every ray is 0 on the whole cone.
        let is_empty = self.cone.strict.iter().any(Vec::is_empty);
        if is_empty { None } else { Some(()) }
    }

    /// What is known of a factor with little work.
    fn plainly(&self, factor: &Polynomial) -> Signs {
        let known = self.known.get(factor).copied().unwrap_or(Signs::ANY);
        let on_the_cone = self
            .cone
            .signs(factor, Effort::Quick, self.fuel)
            .map_or(Signs::ANY, |(signs, _)| signs);
        let is_from_the_cone =
            (self.is_spanned && factor.is_linear()) || on_the_cone.is_within(known);
        let method = if is_from_the_cone { Method::Coefficients } else { Method::Condition };
        self.methods.borrow_mut().insert(method);
        known.and(on_the_cone)
    }

    /// Draws from a fact what it says of each factor, given the others. `None` on a contradiction.
    fn learn(&mut self, Fact { function, signs }: &Fact) -> Option<()> {
        let factors = function.factors().collect_vec();
        let is_alone = matches!(factors[..], [(_, 1)]);
        let mut own = Vec::new();
        for (factor, _) in &factors {
            // The cone adds nothing to a fact about a lone factor, unless that only excludes 0.
            let is_worth_a_look = !is_alone || self.known.get(*factor) == Some(&Signs::NOT_ZERO);
            own.push(if is_worth_a_look { self.plainly(factor) } else { Signs::ANY });
        }
        // Where a divisor may vanish, the function as it is written says nothing.
        if factors.iter().zip(&own).any(|((_, exponent), own)| *exponent < 0 && own.has(Equal)) {
            return Some(());
        }
        if !signs.has(Equal) {
            for own in &mut own {
                *own = own.and(Signs::NOT_ZERO);
            }
        }

        let can_meet_the_fact = |of_factors: &[Signs]| {
            let mut product = sign_of(&function.coefficient);
            for ((_, exponent), own) in factors.iter().zip(of_factors) {
                product = product.times(own.power(*exponent));
            }
            !product.and(*signs).is_empty()
        };
        if !can_meet_the_fact(&own) {
            return None;
        }
        // A factor keeps each sign that some signs of the others can make up for.
        for (place, (factor, _)) in factors.iter().enumerate() {
            let is_possible = |&sign: &Ordering| {
                let mut trial = own.clone();
                trial[place] = Signs::of([sign]);
                can_meet_the_fact(&trial)
            };
            let possible = Signs::of(own[place].each().filter(is_possible));
            let known = self.known.entry((*factor).clone()).or_insert(Signs::ANY);
            *known = known.and(possible);
            if known.is_empty() {
                return None;
            }
        }
        Some(())
    }

    /// A root whose square divides a factor, and what is left. Such a root divides a derivative too.
    fn square_in(&self, factor: &Polynomial) -> Option<(Polynomial, Polynomial)> {
        if factor.terms().len() > SQUARE_TERMS {
            return None;
        }
        for variable in factor.variables().filter(|&v| factor.degree(v) > 1) {
            let slope = factor.derivative(variable);
            if factor.may_share_factor(&slope, self.fuel)
                && let Some(root) = factor.gcd(&slope, self.fuel)
                && !root.is_constant()
                && let Some(once) = factor.divide(&root, self.fuel)
                && let Some(rest) = once.divide(&root, self.fuel)
            {
                return Some((root, rest));
            }
        }
        None
    }

    /// Some signs, unless they leave both sides of 0 open. The method that found them is noted.
    fn if_decisive(&self, signs: Signs, method: Method) -> Option<Signs> {
        if !has_a_side(signs) {
            return None;
        }
        self.methods.borrow_mut().insert(method);
        Some(signs)
    }

    /// The signs of a factor as a square times something simpler.
    fn as_a_square(&self, factor: &Polynomial, variables: Variables) -> Option<Signs> {
        let (root, rest) = self.square_in(factor)?;
        let signs_of = |polynomial| {
            self.of_product(&Fraction::polynomial(polynomial), |factor| {
                self.thoroughly(factor, variables)
            })
        };
        self.if_decisive(signs_of(root).power(2).times(signs_of(rest)), Method::Square)
    }

    fn on_the_cone(&self, factor: &Polynomial) -> Option<Signs> {
        let (signs, method) = self.cone.signs(factor, Effort::Thorough, self.fuel)?;
        self.if_decisive(signs, method)
    }

    fn in_other_variables(&self, factor: &Polynomial, bounds: Bounds) -> Option<Signs> {
        let cases =
            self.changed[bounds as usize].get_or_init(|| change::cases(self, bounds)).as_ref()?;
        self.if_decisive(change::signs_in(cases, factor)?, Method::Condition)
    }

    /// What can be found of a factor's signs. Each method is sound alone, and the first that gives the
    /// factor a side is kept.
    fn thoroughly(&self, factor: &Polynomial, variables: Variables) -> Signs {
        let plain = self.plainly(factor);
        if has_a_side(plain) {
            return plain;
        }
        let by_changing = |bounds| match variables {
            Variables::MayChange => self.in_other_variables(factor, bounds),
            Variables::AreFinal => None,
        };
        let signs = by_changing(Bounds::Lower)
            .or_else(|| self.as_a_square(factor, variables))
            .or_else(|| self.on_the_cone(factor))
            .or_else(|| by_changing(Bounds::Any));
        plain.and(signs.unwrap_or(Signs::ANY))
    }

    /// The signs of a function from those of its factors.
    fn of_product(&self, function: &Fraction, of_factor: impl Fn(&Polynomial) -> Signs) -> Signs {
        let mut signs = sign_of(&function.coefficient);
        for (factor, exponent) in function.factors() {
            let own = of_factor(factor);
            // Where a divisor vanishes, the function is at best a limit of nearby values. A sign
            // carries over to that limit on a cone, and need not under a condition that is not linear.
            let may_divide_by_zero = exponent < 0 && own.has(Equal);
            let has_conditions = self.methods.borrow().contains(&Method::Condition);
            if may_divide_by_zero && (own == Signs::ZERO || has_conditions) {
                return Signs::ANY;
            }
            signs = signs.times(own.power(exponent));
        }
        let is_a_limit = function
            .factors()
            .any(|(factor, exponent)| exponent < 0 && self.plainly(factor).has(Equal));
        if is_a_limit && signs == Signs::ZERO { Signs::ANY } else { signs }
    }

    /// The signs that a function may have in the region, wherever some way of writing it has a value.
    pub fn signs(&self, function: &Fraction) -> Signs {
        let factors: IndexMap<_, _> = function
            .factors()
            .map(|(factor, _)| (factor, self.thoroughly(factor, Variables::MayChange)))
            .collect();
        self.of_product(function, |factor| factors[factor])
    }

    /// The ways that have given a sign so far.
    pub fn methods(&self) -> BTreeSet<Method> {
        self.methods.borrow().clone()
    }

    /// The number of rays.
    pub fn size(&self) -> usize {
        self.cone.rays.len()
    }

    /// The polynomials that bound it.
    pub fn borders(&self) -> impl Iterator<Item = &Polynomial> {
        self.known.keys()
    }

    /// Whether one of them is 0 throughout.
    pub fn has_an_equation(&self) -> bool {
        self.known.values().any(|signs| *signs == Signs::ZERO)
    }

    /// Whether a point meets what is known.
    pub fn contains(&self, point: &[Rational], meter: &Meter) -> Result<bool> {
        for (polynomial, signs) in &self.known {
            if !sign_of(&polynomial.value_at(point, meter)?).is_within(*signs) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The point that has these weights on the rays, unless it is at infinity.
    pub fn point(&self, weights: &[Integer]) -> Option<Vec<Rational>> {
        let coordinate = |axis: usize| {
            Rational::from(
                self.cone
                    .rays
                    .iter()
                    .zip(weights)
                    .map(|(ray, weight)| &ray[axis] * weight)
                    .sum::<Integer>(),
            )
        };
        let divisor = Some(coordinate(self.variables)).filter(|divisor| !divisor.is_zero())?;
        Some((0..self.variables).map(|axis| coordinate(axis) / &divisor).collect())
    }
}
