//! The sign of a rational function on a region that some facts describe.
//!
//! The linear facts give a cone, onto which the weights of its rays map the positive orthant. There, a
//! polynomial with no negative coefficient is not negative. A fact that is not used only makes the region
//! larger, so it may cost a proof and cannot give a false one.

mod change;
pub mod cone;
mod orthant;
pub mod roots;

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
use orthant::Cone;
use std::cell::{OnceCell, RefCell};
use std::cmp::Ordering::Equal;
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
            facts.iter().try_for_each(|fact| region.learn(fact))?;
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
            form[monomial.iter().position(|&exponent| exponent > 0).unwrap_or(self.variables)] =
                coefficient.clone();
        }
        form
    }

    /// Finds the cone of the linear facts. `None` if it has no point that meets the strict ones.
    fn span(&mut self) -> Option<()> {
        let mut forms = vec![(self.form(&Polynomial::constant(1.into())), true)];
        for (polynomial, signs) in
            self.known.iter().filter(|(polynomial, _)| polynomial.is_linear())
        {
            for (side, oriented) in [
                (Signs::NOT_NEGATIVE, polynomial.clone()),
                (Signs::NOT_POSITIVE, polynomial.clone().negated()),
            ] {
                forms.extend(
                    signs.is_within(side).then(|| (self.form(&oriented), !signs.has(Equal))),
                );
            }
        }
        // With too many rays the last cone stays, which holds this one.
        let all = forms.iter().map(|(form, _)| form.clone()).collect_vec();
        let rays = cone::rays(self.variables + 1, &all, self.fuel);
        self.is_spanned = rays.is_some();
        if let Some(rays) = rays {
            let strict = forms
                .iter()
                .filter(|(_, is_strict)| *is_strict)
                .map(|(form, _)| rays.iter().positions(|ray| dot(form, ray) > 0).collect())
                .collect();
            self.cone = Cone { rays, strict };
        }
        self.cone.strict.iter().all(|rays| !rays.is_empty()).then_some(())
    }

    /// What is known of a factor with little work.
    fn plainly(&self, factor: &Polynomial) -> Signs {
        let (known, read) = (
            self.known.get(factor).copied().unwrap_or(Signs::ANY),
            self.cone.signs(factor, false, self.fuel),
        );
        let read = read.map_or(Signs::ANY, |(signs, _)| signs);
        let is_from_the_cone = (self.is_spanned && factor.is_linear()) || read.is_within(known);
        self.methods.borrow_mut().insert(if is_from_the_cone {
            Method::Coefficients
        } else {
            Method::Condition
        });
        known.and(read)
    }

    /// Draws from a fact what it says of each factor, given the others. `None` on a contradiction.
    fn learn(&mut self, Fact { function, signs }: &Fact) -> Option<()> {
        let factors = function.factors().collect_vec();
        let is_alone = matches!(factors[..], [(_, 1)]);
        let mut own = factors
            .iter()
            .map(|(factor, _)| {
                if is_alone && self.known.get(*factor) != Some(&Signs::NOT_ZERO) {
                    Signs::ANY
                } else {
                    self.plainly(factor)
                }
            })
            .collect_vec();
        // Where a divisor may vanish, the function as it is written says nothing.
        if factors.iter().zip(&own).any(|((_, exponent), own)| *exponent < 0 && own.has(Equal)) {
            return Some(());
        } else if !signs.has(Equal) {
            own.iter_mut().for_each(|own| *own = own.and(Signs::NOT_ZERO));
        }
        let product = |own: &[Signs]| {
            factors
                .iter()
                .zip(own)
                .fold(sign_of(&function.coefficient), |product, ((_, exponent), own)| {
                    product.times(own.power(*exponent))
                })
        };
        (!product(&own).and(*signs).is_empty()).then_some(())?;
        for (place, (factor, _)) in factors.iter().enumerate() {
            let is_possible = |&sign: &Signs| {
                sign.is_within(own[place])
                    && !product(&[&own[..place], &[sign], &own[place + 1..]].concat())
                        .and(*signs)
                        .is_empty()
            };
            let possible = [Signs::NEGATIVE, Signs::ZERO, Signs::POSITIVE]
                .into_iter()
                .filter(is_possible)
                .reduce(Signs::or)?;
            let known = self.known.entry((*factor).clone()).or_insert(Signs::ANY);
            *known = Some(known.and(possible)).filter(|signs| !signs.is_empty())?;
        }
        Some(())
    }

    /// A root whose square divides a factor, and what is left.
    fn square_in(&self, factor: &Polynomial) -> Option<(Polynomial, Polynomial)> {
        let slopes = factor
            .variables()
            .filter(|&v| factor.degree(v) > 1 && factor.terms().len() <= SQUARE_TERMS)
            .map(|v| factor.derivative(v));
        let common = slopes
            .filter(|slope| factor.may_share_factor(slope, self.fuel))
            .filter_map(|slope| factor.gcd(&slope, self.fuel));
        common.filter(|root| !root.is_constant()).find_map(|root| {
            Some((root.clone(), factor.divide(&root, self.fuel)?.divide(&root, self.fuel)?))
        })
    }

    /// What can be found of a factor's signs.
    fn thoroughly(&self, factor: &Polynomial, may_change: bool) -> Signs {
        let (plain, of_polynomial) = (self.plainly(factor), |polynomial| {
            self.of_product(&Fraction::polynomial(polynomial), |factor| {
                self.thoroughly(factor, may_change)
            })
        });
        let has_a_side = |signs: Signs| signs.and(Signs::NOT_ZERO) != Signs::NOT_ZERO;
        let found = |signs: Signs, method| {
            has_a_side(signs).then(|| (self.methods.borrow_mut().insert(method), signs).1)
        };
        let as_square = || {
            let (root, rest) = self.square_in(factor)?;
            found(of_polynomial(root).power(2).times(of_polynomial(rest)), Method::Square)
        };
        let in_other_variables = |bounds: Bounds| {
            let cases = self.changed[bounds as usize]
                .get_or_init(|| change::cases(self, bounds))
                .as_ref()?;
            found(change::signs_in(cases, factor)?, Method::Condition)
        };
        let on_the_cone = || {
            self.cone
                .signs(factor, true, self.fuel)
                .and_then(|(signs, method)| found(signs, method))
        };
        if has_a_side(plain) {
            return plain;
        }
        let by_changing = |bounds| may_change.then(|| in_other_variables(bounds)).flatten();
        let signs = by_changing(Bounds::Lower)
            .or_else(as_square)
            .or_else(on_the_cone)
            .or_else(|| by_changing(Bounds::Any));
        plain.and(signs.unwrap_or(Signs::ANY))
    }

    /// The signs of a function from those of its factors.
    fn of_product(&self, function: &Fraction, of_factor: impl Fn(&Polynomial) -> Signs) -> Signs {
        let mut signs = sign_of(&function.coefficient);
        for (factor, exponent) in function.factors() {
            let own = of_factor(factor);
            // A divisor that may vanish leaves the function without a value there, unless it is the limit.
            if exponent < 0
                && own.has(Equal)
                && (own == Signs::ZERO || self.methods.borrow().contains(&Method::Condition))
            {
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
        let factors: IndexMap<_, _> =
            function.factors().map(|(factor, _)| (factor, self.thoroughly(factor, true))).collect();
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
