//! The balance equation in one cell.

use super::pass::Pass;
use super::setting::RationalFunction;
use super::stop::{Obstacle, Step, Stop};
use super::value::Value;
use crate::algebra::expression::{Condition, Expression};
use crate::algebra::polyhedron::Affine;
use crate::model::vector::{Balance, Transition};

/// Why a cell needs no more work. These are all the ways in which one can be closed.
pub enum Closed {
    /// It has no point at all.
    Empty,
    /// It has no state at values that meet the assumptions.
    NoState,
    /// A rate is negative at its values, or something is undefined, so nothing is claimed of them.
    Invalid,
    /// The flows cancel as functions.
    FlowsCancel {
        /// The flows out, negated, so that all the flows add up to 0.
        out: Vec<RationalFunction>,
        /// The flows in.
        into: Vec<RationalFunction>,
    },
    /// The [`Property`](super::Property) in question holds throughout it.
    HasProperty,
    /// It is a single point, at which the plain evaluator confirmed the statement.
    Evaluated,
}

/// The vector to which a transition leads from `state`.
fn target_of(transition: &Transition, state: &[Affine]) -> Vec<Affine> {
    state.iter().zip(&transition.change).map(|(x, &step)| x.shifted(step)).collect()
}

/// The vector from which it leads to `state`.
fn source_of(transition: &Transition, state: &[Affine]) -> Vec<Affine> {
    state.iter().zip(&transition.change).map(|(x, &step)| x.shifted(-step)).collect()
}

/// A state from which a transition would lead to the cell's own.
struct Source {
    state: Vec<Affine>,
    /// The rate of that transition, unless it does not happen.
    rate: Option<Value>,
}

impl Pass<'_> {
    /// Closes the cell if the flow out equals the flow in at each of its points.
    pub fn balance(&mut self, measure: &Expression, balance: &Balance) -> Step<Closed> {
        let Some(state) = self.own_state()? else { return Ok(Closed::NoState) };
        let transitions = &self.setting.rules.transitions;
        let mut rates_out = Vec::new();
        for &t in &balance.out {
            rates_out.extend(self.rate_out_of(&state, &transitions[t])?);
        }
        let mut sources = Vec::new();
        for &t in &balance.into {
            let source = source_of(&transitions[t], &state);
            if self.is_a_state(&source)? {
                let rate = self.rate(&source, &transitions[t])?;
                sources.push(Source { state: source, rate });
            }
        }

        // The equation is never divided by the measure, so the measure may be 0.
        let negated_weight = self.value_at(&state, measure)?.into_function().negated();
        let mut out = Vec::new();
        for rate in &rates_out {
            out.push(self.flow(&negated_weight, rate)?);
        }
        let mut into = Vec::new();
        for source in &sources {
            let Some(rate) = &source.rate else { continue };
            let weight = self.value_at(&source.state, measure)?.into_function();
            into.push(self.flow(&weight, rate)?);
        }

        self.start_again_if_atoms_moved()?;
        let all_flows = [&out[..], &into[..]].concat();
        let remainder = self.within_limits(RationalFunction::sum(all_flows, &self.fuel))?;
        if remainder.is_zero() {
            return Ok(Closed::FlowsCancel { out, into });
        }

        // A source that sends no flow may still show a factor that is 0, or a weight that is undefined.
        for source in &sources {
            match self.value_at(&source.state, measure) {
                Ok(_) | Err(Stop::Obstacle(_)) => {}
                Err(stop) => return Err(stop),
            }
        }
        self.start_again_if_atoms_moved()?;

        // Each point of the cell is a state with these rates. So if one is negative throughout, the
        // chain is invalid at all the values of the cell. Fixed values are never left out in this way.
        if !self.setting.is_fixed() {
            let rates_in = sources.into_iter().filter_map(|source| source.rate);
            for rate in rates_out.into_iter().chain(rates_in) {
                if self.cell.is_negative(&rate.into_function()) {
                    return Ok(Closed::Invalid);
                }
            }
        }
        Err(self.likeliest_obstacle(&remainder, measure).into())
    }

    /// The cell's own vector, if it is a state at values that meet the assumptions.
    pub fn own_state(&mut self) -> Step<Option<Vec<Affine>>> {
        if !self.all_hold(self.setting.assumed)? {
            return Ok(None);
        }
        let vector = self.cell.state(self.setting);
        Ok(self.is_a_state(&vector)?.then_some(vector))
    }

    /// Whether a vector has no negative coordinate, and meets the chain's `where`.
    fn is_a_state(&mut self, vector: &[Affine]) -> Step<bool> {
        for coordinate in vector {
            let is_negative = !self.cell.ask(coordinate)?;
            if is_negative {
                return Ok(false);
            }
        }
        self.meets(vector, self.setting.rules.domain.as_ref())
    }

    /// The rate of a transition out of a state. It does not happen if it would leave the states.
    pub fn rate_out_of(
        &mut self,
        state: &[Affine],
        transition: &Transition,
    ) -> Step<Option<Value>> {
        if !self.is_a_state(&target_of(transition, state))? {
            return Ok(None);
        }
        self.rate(state, transition)
    }

    /// The rate of a transition between two states, unless it does not happen.
    fn rate(&mut self, source: &[Affine], transition: &Transition) -> Step<Option<Value>> {
        if !self.meets(source, transition.when.as_ref())? {
            return Ok(None);
        }
        let rate = self.value_at(source, &transition.rate)?;
        Ok(if rate.is_zero() { None } else { Some(rate) })
    }

    fn flow(&self, weight: &RationalFunction, rate: &Value) -> Step<RationalFunction> {
        self.within_limits(weight.times(&rate.clone().into_function(), 1, &self.fuel))
    }

    /// Whether a state meets a condition, if there is one.
    fn meets(&mut self, state: &[Affine], condition: Option<&Condition>) -> Step<bool> {
        let Some(condition) = condition else { return Ok(true) };
        state.clone_into(&mut self.state);
        self.holds(condition)
    }

    pub fn value_at(&mut self, state: &[Affine], expression: &Expression) -> Step<Value> {
        state.clone_into(&mut self.state);
        self.value(expression)
    }

    /// One value under two atoms is still right, but would not cancel. The next pass has one atom.
    fn start_again_if_atoms_moved(&self) -> Step<()> {
        if self.cell.atoms.have_moved { Err(Stop::Again) } else { Ok(()) }
    }

    /// What to blame for flows that leave a remainder.
    fn likeliest_obstacle(&self, remainder: &RationalFunction, measure: &Expression) -> Obstacle {
        if let Some(condition) = self.cell.signs.last() {
            Obstacle::FlowsUnderCondition(condition.text.clone())
        } else if let Some(atom) = self.cell.atoms.left_in(remainder) {
            Obstacle::FlowsWithAtom(atom.to_owned())
        } else {
            Obstacle::Flows(measure.text().to_owned())
        }
    }
}
