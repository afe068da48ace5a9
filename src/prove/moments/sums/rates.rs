//! What the parameters must meet for no rate to be negative.
//!
//! Nothing is claimed of values at which a rate is negative in some state. Each rate is taken in a
//! few states, and its sign there becomes a fact. Leaving out other states only leaves a case larger.

use super::algebra::constant;
use super::form::Form;
use super::pass::Pass;
use super::stop::{Step, Stop};
use crate::algebra::fraction::Fraction;
use crate::algebra::polyhedron::Affine;
use crate::model::vector::Transition;
use crate::number::Signs;

/// How far from the start of each span a rate is taken.
const CORNERS: [u32; 2] = [0, 1];

/// The result of some work that the proof can do without.
fn if_possible(result: Step<()>) -> Step<()> {
    match result {
        Err(Stop::Obstacle(_)) => Ok(()),
        other => other,
    }
}

impl Pass<'_> {
    /// Leaves out values at which some rate is negative.
    pub fn require_valid_rates(&mut self) -> Step<()> {
        for transition in &self.setting.rules.transitions {
            let at_state = |pass: &mut Self| if_possible(pass.require_valid_rate(transition));
            let in_all = |pass: &mut Self, states: &[Affine]| {
                pass.in_all_states(states, &at_state, &|_, (), _, _| Ok(()), &|_, _| Ok(()))
            };
            if_possible(self.in_some_arrangement(&in_all))?;
        }
        self.require_points()
    }

    fn require_valid_rate(&mut self, transition: &Transition) -> Step<()> {
        let rate = self.rate(transition)?;
        for offset in CORNERS {
            if let Some(value) = self.at_a_corner(&rate, offset)?.as_fraction() {
                self.note(value, Signs::NOT_NEGATIVE);
            }
        }
        for index in self.setting.indices.start..self.spans.len() {
            if let Some(value) = self.far_out(&rate, index)? {
                self.note(value, Signs::NOT_NEGATIVE);
            }
        }
        Ok(())
    }

    /// A value that is 0, or has the sign that a form takes as one index grows without bound and the
    /// others stay at their first values. That is its leading coefficient, if it is a polynomial.
    fn far_out(&mut self, form: &Form, index: usize) -> Step<Option<Fraction>> {
        if self.spans[index].last.is_some() {
            return Ok(None);
        }
        let mut form = form.clone();
        for inner in (index + 1..self.spans.len()).rev() {
            form = self.form_at(&form, inner, &self.spans[inner].first.clone())?;
        }
        let Some(function) = form.as_fraction() else { return Ok(None) };
        let mut leading = constant(function.coefficient.clone());
        for (factor, exponent) in function.factors() {
            let degree = factor.degree(index);
            if degree > 0 && exponent < 0 {
                return Ok(None);
            }
            let own = Fraction::polynomial(factor.coefficient(index, degree));
            leading = self.algebra.times_power(&leading, &own, exponent)?;
        }
        let mut leading = Form::from(leading);
        for outer in (self.setting.indices.start..index).rev() {
            leading = self.form_at(&leading, outer, &self.spans[outer].first.clone())?;
        }
        Ok(leading.as_fraction())
    }

    /// A form where each open index is `offset` past its first value, or else at that value. This is
    /// a state at every point of the case, because no span is empty.
    fn at_a_corner(&mut self, form: &Form, offset: u32) -> Step<Form> {
        let mut form = form.clone();
        for index in (self.setting.indices.start..self.spans.len()).rev() {
            let span = self.spans[index].clone();
            let further = span.first.shifted(offset);
            let has_room =
                span.last.is_none_or(|last| self.is_never_negative(&last.minus(&further)));
            form = self.form_at(&form, index, if has_room { &further } else { &span.first })?;
        }
        Ok(form)
    }
}
