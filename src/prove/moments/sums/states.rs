//! Going through all the states of a chain, and the sums over them.
//!
//! The terms of such a sum have one sign, or converge absolutely. By the theorems of Tonelli and
//! Fubini, they can therefore be added one coordinate at a time, in any arrangement.

use super::cuts::Walk;
use super::form::Form;
use super::pass::{Metric, Pass};
use super::setting::{Role, Setting};
use super::span::Span;
use super::stop::{Cause, Obstacle, Step, Stop};
use crate::algebra::expression::{Condition, Expression, Function, Operator, Slot, Term};
use crate::algebra::fraction::Fraction;
use crate::algebra::polyhedron::Affine;
use crate::model::vector::Transition;
use itertools::Itertools;

/// With at most this many coordinates, every order of them is tried.
const PERMUTED: usize = 3;

/// What is computed in each state.
pub type AtState<'w, 'a, T> = &'w dyn Fn(&mut Pass<'a>) -> Step<T>;

/// Ways to write the coordinates in the indices. Each maps the vectors of indices that give no
/// negative coordinate one to one onto the vectors of 0, 1, 2, ….
pub fn arrangements(setting: &Setting) -> Vec<Vec<Affine>> {
    let count = setting.rules.coordinates.len();
    let indices = setting.indices.clone().take(count).map(Affine::variable).collect_vec();
    let mut all: Vec<Vec<Affine>> = Vec::new();
    if count <= PERMUTED {
        all.extend(indices.iter().cloned().permutations(count));
    } else {
        for start in 0..count {
            all.push(indices.iter().cycle().skip(start).take(count).cloned().collect());
        }
    }
    // The first index is the sum of all coordinates, the second that of all but the first, and so on.
    if count > 1 {
        let mut by_totals = indices.windows(2).map(|pair| pair[0].minus(&pair[1])).collect_vec();
        by_totals.extend(indices.last().cloned());
        all.push(by_totals.iter().rev().cloned().collect());
        all.push(by_totals);
    }
    all
}

/// Whether the way in which a function of the state is written shows that it is never negative.
fn is_plainly_not_negative(expression: &Expression, setting: &Setting) -> bool {
    let is_plain = |part: &Expression| is_plainly_not_negative(part, setting);
    match &expression.term {
        Term::Number(value) => *value >= 0u32,
        Term::Name(name) => match name.slot {
            Some(Slot::Coordinate(_)) => true,
            Some(Slot::Parameter(place)) => {
                matches!(setting.roles.get(place), Some(Role::Whole(_)))
            }
            _ => false,
        },
        Term::Chain(first, rest) => {
            let adds =
                |(operator, part): &(_, _)| *operator != Operator::Subtract && is_plain(part);
            is_plain(first) && rest.iter().all(adds)
        }
        Term::Power(base, exponent) => {
            is_plain(base) || matches!(&exponent.term, Term::Number(value) if *value == 2u32)
        }
        Term::Call(Function::Max, arguments) => arguments.iter().any(is_plain),
        Term::Call(Function::Min, arguments) => arguments.iter().all(is_plain),
        Term::If(_, branches) => branches.iter().all(is_plain),
        _ => false,
    }
}

impl<'a> Pass<'a> {
    /// Whether a state meets a condition, if there is one.
    fn meets(&mut self, state: &[Affine], condition: Option<&Condition>) -> Step<bool> {
        state.clone_into(&mut self.state);
        condition.map_or(Ok(true), |condition| self.holds(condition))
    }

    /// Whether a vector has no negative coordinate, and meets the chain's `where`. It becomes the
    /// vector at which expressions are evaluated.
    pub fn is_a_state(&mut self, vector: &[Affine]) -> Step<bool> {
        for coordinate in vector {
            if !self.ask(coordinate)? {
                return Ok(false);
            }
        }
        self.meets(vector, self.setting.rules.domain.as_ref())
    }

    /// The rate of a transition out of the current state, which is 0 if it does not happen.
    pub fn rate(&mut self, transition: &Transition) -> Step<Form> {
        let state = self.state.clone();
        let target = state.iter().zip(&transition.change).map(|(x, &step)| x.shifted(step));
        let has_a_target = self.is_a_state(&target.collect_vec())?;
        self.state.clone_from(&state);
        if !has_a_target || !self.meets(&state, transition.when.as_ref())? {
            return Ok(Form::zero());
        }
        self.value(&transition.rate)
    }

    /// Evaluates something in every state. `close` combines its values along one index, and `join`
    /// the results for the parts of a span. A vector that is no state gives the join of nothing.
    pub fn in_all_states<T>(
        &mut self,
        arrangement: &[Affine],
        at_state: AtState<'_, 'a, T>,
        close: &dyn Fn(&mut Self, T, usize, &Span) -> Step<T>,
        join: &dyn Fn(&mut Self, Vec<T>) -> Step<T>,
    ) -> Step<T> {
        let open = self.spans.len() - self.setting.indices.start;
        if open == arrangement.len() {
            return if self.is_a_state(arrangement)? {
                at_state(self)
            } else {
                join(self, Vec::new())
            };
        }
        let body = |pass: &mut Self, _| pass.in_all_states(arrangement, at_state, close, join);
        let parts = self.walk(Span::natural(), &Walk { body: &body, close })?;
        join(self, parts)
    }

    /// The result of the first arrangement that meets no obstacle. No index may be open.
    pub fn in_some_arrangement<T>(
        &mut self,
        work: &dyn Fn(&mut Self, &[Affine]) -> Step<T>,
    ) -> Step<T> {
        let all = arrangements(self.setting);
        let mut first_obstacle: Option<Obstacle> = None;
        for attempt in 0..all.len() {
            let place = (self.arrangement + attempt) % all.len();
            let case = self.case.clone();
            let found = self.found.clone();
            let set_aside = self.rest.len();
            match work(self, &all[place]) {
                Err(Stop::Obstacle(obstacle)) => first_obstacle = first_obstacle.or(Some(obstacle)),
                result => {
                    self.arrangement = place;
                    return result;
                }
            }
            // The case becomes what it was, so it again covers the parts that the attempt split off.
            self.rest.truncate(set_aside);
            self.spans.clone_from(&case.spans);
            self.case = case;
            self.found = found;
            self.region = None;
        }
        Err(first_obstacle.map_or(Cause::NoClosedForm.into(), Stop::Obstacle))
    }

    /// The sum over all states of the measure times a function of the state.
    fn weighted_sum(&mut self, function: AtState<'_, 'a, Form>) -> Step<Fraction> {
        let measure = self.setting.rules.measure.as_ref().ok_or(Cause::NoClosedForm)?;
        let term = |pass: &mut Self| {
            let value = function(pass)?;
            let weight = pass.value(measure)?;
            pass.multiply(&weight, &value)
        };
        let close =
            |pass: &mut Self, term: Form, index, span: &Span| pass.sum_over(&term, index, span);
        let join = |pass: &mut Self, parts| pass.total(parts);
        let sum = self
            .in_some_arrangement(&|pass, states| pass.in_all_states(states, &term, &close, &join))
            .map_err(|stop| stop.within(measure.text()))?;
        self.without_index(&sum, Cause::NoClosedForm)
    }

    /// The same for a function that may take both signs.
    fn signed_sum(&mut self, function: &Expression) -> Step<Fraction> {
        // With one coordinate, the tests of convergence are about the absolute values already. With
        // more, an inner sum could cancel what an outer one cannot bear. But |f| ≤ 1 + f².
        let has_one_coordinate = self.setting.rules.coordinates.len() == 1;
        if !has_one_coordinate && !is_plainly_not_negative(function, self.setting) {
            let square = |pass: &mut Self| {
                let value = pass.value(function)?;
                pass.multiply(&value, &value)
            };
            match self.weighted_sum(&square) {
                Err(Stop::Diverges(_)) => return Err(Cause::MayNotConvergeAbsolutely.into()),
                result => result?,
            };
        }
        self.weighted_sum(&|pass| pass.value(function))
    }

    /// The sum of the measure's varying factor. No index may be open.
    pub fn total_weight(&mut self) -> Step<Fraction> {
        self.weighted_sum(&|_| Ok(Form::one()))
    }

    /// Computes a metric, for the claims that name it. No index may be open. The total weight is
    /// finite, and is not 0.
    pub fn find_metric(&mut self, metric: Metric, total: &Fraction) -> Step<()> {
        let rules = self.setting.rules;
        let value = match metric {
            Metric::Mean(place) => {
                let function = &rules.means[place];
                let sum = self.signed_sum(function).map_err(|stop| stop.within(function.text()))?;
                self.algebra.divide(&sum, total)?
            }
            Metric::Throughput(place) => {
                let sum = self.weighted_sum(&|pass| pass.rate(&rules.transitions[place]))?;
                self.algebra.divide(&sum, total)?
            }
            Metric::NormalisingConstant => match self.setting.constant {
                Some(factor) => {
                    let factor = self.value_of_parameters(factor)?;
                    self.algebra.multiply(&factor, total)?
                }
                None => total.clone(),
            },
        };
        let value = self.with_roots_reduced(&self.algebra.reduced(&value)?)?;
        self.found.metrics.push((metric, value));
        Ok(())
    }
}
