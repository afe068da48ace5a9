//! Choosing values in a case.
//!
//! No refutation rests on the choice, because `point` evaluates each witness afresh. `judge` does rely
//! on the values lying in the case, when it uses them to show that a proved case is not empty.

use super::enclose::Valuation;
use super::point::{PRECISIONS, Reading};
use super::samples::draw;
use super::sums::{Goal, Role, Setting, Settled, Span};
use crate::algebra::fuel::Fuel;
use crate::algebra::polynomial::Polynomial;
use crate::limits::Meter;
use crate::model::parameters::Values;
use crate::number::{Positive, Rational, ratio};
use itertools::Itertools;
use malachite::Integer;

/// The points from which a case is approached.
const SEEDS: usize = 12;
/// How often each parameter is moved on the way.
const ROUNDS: usize = 2;
/// What a parameter is multiplied and divided by, to look for a region with no linear border.
const FACTORS: [usize; 5] = [2, 3, 10, 100, 10_000];

/// The search in one case.
pub struct Search<'a> {
    pub setting: &'a Setting<'a>,
    pub settled: &'a Settled,
    /// The goal, if values are wanted at which it fails.
    pub against: Option<Goal<'a>>,
    pub meter: &'a Meter,
}

impl Search<'_> {
    /// Values that seem to lie in the case, and at which the goal seems to fail if that is wanted.
    pub fn points(&self, numbers: &[Rational]) -> impl Iterator<Item = Values> {
        let seeds = draw(self.setting, numbers, SEEDS).into_iter();
        seeds
            .filter_map(|seed| self.approach(&seed))
            .unique_by(|it| it.values().cloned().collect_vec())
    }

    /// The value of each symbol of a parameter, and 0 for the indices.
    fn symbols(&self, values: &Values) -> Vec<Rational> {
        let mut symbols = vec![Rational::zero(); self.setting.first_atom()];
        for (role, value) in self.setting.roles.iter().zip(values.values()) {
            if let Role::Whole(symbol) | Role::Real(symbol) = *role {
                symbols[symbol] = value.clone();
            }
        }
        symbols
    }

    /// The nearest values that lie in the spans of the case and meet its equations.
    fn completed(&self, mut symbols: Vec<Rational>) -> Option<Values> {
        let case = &self.settled.case;
        let mut wholes: Vec<Integer> = Vec::new();
        for (symbol, Span { first, last }) in case.spans.iter().enumerate() {
            let mut value = Integer::try_from(&symbols[symbol]).ok()?.max(first.at(&wholes));
            if let Some(last) = last {
                value = value.min(last.at(&wholes));
            }
            symbols[symbol] = (&value).into();
            wholes.push(value);
        }
        for (symbol, function) in &case.solved {
            symbols[*symbol] = function.value_at(&symbols, self.meter).ok()??;
        }
        let mut values = self.setting.own.clone();
        for (role, value) in self.setting.roles.iter().zip(values.values_mut()) {
            if let Role::Whole(symbol) | Role::Real(symbol) = *role {
                *value = symbols[symbol].clone();
            }
        }
        Some(values)
    }

    /// How far some values are from being wanted. Each condition of the case that they miss counts 2.
    fn distance(&self, values: &Values) -> usize {
        let case = &self.settled.case;
        let at = Valuation::new(self.setting, case, values, PRECISIONS[0], self.meter);
        let missed = at.conditions(case).into_iter().filter(|is_met| *is_met != Some(true)).count();
        let seems_true = |goal| {
            let reading = Reading::of(self.settled, &at);
            self.settled.record.sides.is_some() && reading.truth(goal) != Some(false)
        };
        2 * missed + usize::from(missed > 0 || self.against.is_some_and(seems_true))
    }

    /// The polynomials in the parameters whose signs matter.
    fn borders(&self) -> Vec<Polynomial> {
        let fuel = Fuel::new(self.meter);
        let sides = self.settled.record.sides.as_ref();
        let difference = sides.and_then(|[left, right]| left.plus(&right.negated(), &fuel));
        let functions =
            self.settled.case.facts.iter().map(|fact| &fact.function).chain(&difference);
        let factors = functions.flat_map(|function| function.factors()).map(|(factor, _)| factor);
        let has_no_atom = |it: &&Polynomial| it.variables().all(|v| v < self.setting.first_atom());
        factors.filter(has_no_atom).unique().cloned().collect()
    }

    /// Values to try for one symbol: between, beside and on the borders that are linear in it.
    fn choices(
        &self,
        symbol: usize,
        symbols: &[Rational],
        borders: &[Polynomial],
    ) -> Vec<Rational> {
        let own = &symbols[symbol];
        let linear = borders.iter().filter(|border| border.degree(symbol) == 1);
        let roots = linear.filter_map(|border| border.root_in(symbol, symbols, self.meter));
        let roots = roots.map(|(root, _)| root).sorted().dedup().collect_vec();
        let mut choices = Vec::new();
        choices.extend(roots.last().map(|last| last + Rational::one()));
        choices.extend(roots.windows(2).map(|pair| (&pair[0] + &pair[1]) >> 1u32));
        choices.extend(roots.first().map(|first| first - Rational::one()));
        choices.extend(roots);
        if symbol < self.setting.indices.start {
            choices.extend((0..4).map(Rational::count));
        }
        for factor in FACTORS {
            choices.extend([own * Rational::count(factor), own * ratio::<Rational>(1, factor)]);
        }
        choices
    }

    /// Moves one parameter at a time from a seed, for as long as that brings it nearer.
    fn approach(&self, seed: &Values) -> Option<Values> {
        let mut best = self.completed(self.symbols(seed))?;
        let mut distance = self.distance(&best);
        let borders = self.borders();
        let parameters = (0..self.setting.indices.start).chain(self.setting.reals.clone());
        let movable =
            parameters.filter(|&it| self.settled.case.value_of(it).is_none()).collect_vec();
        for &symbol in movable.iter().cycle().take(ROUNDS * movable.len()) {
            let mut symbols = self.symbols(&best);
            for choice in self.choices(symbol, &symbols, &borders) {
                if distance == 0 || self.meter.has_refused() {
                    break;
                }
                symbols[symbol] = choice;
                let Some(values) = self.completed(symbols.clone()) else { continue };
                let own_distance = self.distance(&values);
                if own_distance < distance {
                    distance = own_distance;
                    best = values;
                }
            }
        }
        (distance == 0).then_some(best)
    }
}
