//! The states and values at which a proof of balance is audited.

use crate::algebra::expression::{Condition, Evaluator, Name};
use crate::chain::vector::{Walker, parameters};
use crate::error::Result;
use crate::limits::Meter;
use crate::model::parameters::Values;
use crate::model::vector::{Rules, value_of};
use crate::number::Rational;
use crate::prove::balance::cells::{Role, Setting};
use crate::prove::sampler::Sampler;
use itertools::Itertools;
use malachite::Integer;
use malachite::base::num::conversion::traits::WrappingFrom;

/// The most points that are drawn.
const DRAWS: usize = 300;
/// The valid points after which no more are.
const VALID_POINTS: usize = 40;
/// The nominal seconds of all the draws.
const DRAWING_SECONDS: f64 = 0.2;
/// The nominal seconds of one point. A remote state must not use up the time of the others.
const POINT_SECONDS: f64 = 0.02;

/// The values that an audit gives the arbitrary functions.
pub fn arbitrary(function: usize, arguments: &[Integer]) -> Rational {
    let mut hash = function as u64 + 1;
    for argument in arguments {
        hash = (hash ^ u64::wrapping_from(argument))
            .wrapping_mul(0x9e37_79b9_7f4a_7c15)
            .rotate_left(29);
    }
    Rational::from(1 + hash % 13)
}

/// A state, at values that meet the assumptions. No rate or weight is negative or undefined there,
/// nor at a state that leads there.
pub struct Drawn {
    pub state: Vec<i64>,
    /// Every parameter.
    pub values: Values,
    /// The same point in the variables of the setting: the whole ones, and the real ones.
    pub wholes: Vec<Integer>,
    pub reals: Vec<Rational>,
}

impl Drawn {
    fn new(setting: &Setting, state: Vec<i64>, values: Values) -> Option<Self> {
        let mut wholes = state.iter().map(|&x| Integer::from(x)).collect_vec();
        wholes.resize(setting.wholes, Integer::from(0));
        let mut reals = vec![Rational::default(); setting.variables - setting.wholes];
        for (name, role) in &setting.roles {
            match *role {
                Role::Fixed => {}
                Role::Whole(v) => wholes[v] = Integer::try_from(values.get(*name)?).ok()?,
                Role::Real(v) => reals[v - setting.wholes] = values.get(*name)?.clone(),
            }
        }
        Some(Self { state, values, wholes, reals })
    }

    /// The chain at its values.
    pub fn walker<'a>(&'a self, rules: &'a Rules, meter: &'a Meter) -> Walker<'a, Rational> {
        Walker { rules, parameters: &self.values, arbitrary: Some(&arbitrary), meter }
    }

    /// It in words.
    pub fn written(&self, rules: &Rules) -> String {
        let values = self.values.iter().map(|(name, value)| format!(", {name} = {value}"));
        format!("{}{}", rules.written(&self.state), values.format(""))
    }

    /// Whether it is what a drawn point must be.
    fn is_valid(&self, rules: &Rules, assumed: &[Condition], meter: &Meter) -> Result<bool> {
        let lookup = |name: &Name| value_of(name, &[], &self.values);
        for condition in assumed {
            if !Evaluator::new(&lookup, meter).holds(condition)? {
                return Ok(false);
            }
        }
        let walker = self.walker(rules, meter);
        if !walker.contains(&self.state)? {
            return Ok(false);
        }
        walker.examine(&self.state)?;
        for transition in &rules.transitions {
            let source =
                self.state.iter().zip(&transition.change).map(|(x, step)| x.saturating_sub(*step));
            walker.examine(&source.collect_vec())?;
        }
        Ok(true)
    }
}

/// The values of the free parameters, with some of those that may vary drawn anew.
fn other_values(
    setting: &Setting,
    values: &Values,
    state: &[i64],
    sampler: &mut Sampler,
) -> Values {
    let mut given: Values =
        setting.roles.keys().map(|&name| (name.to_owned(), values[name].clone())).collect();
    for place in sampler.places(given.len()) {
        given[place] = match setting.roles[place] {
            Role::Fixed => continue,
            Role::Whole(_) => sampler.whole(state).into(),
            Role::Real(_) => sampler.real(&given.values().cloned().collect_vec()),
        };
    }
    given
}

/// A state a few transitions away, or one with some coordinates drawn anew.
fn other_state(rules: &Rules, values: &Values, state: &[i64], sampler: &mut Sampler) -> Vec<i64> {
    let mut state = state.to_vec();
    if sampler.place(3) == 0 && !rules.transitions.is_empty() {
        for _ in 0..=sampler.place(3) {
            let change = &rules.transitions[sampler.place(rules.transitions.len())].change;
            for (x, step) in state.iter_mut().zip(change) {
                *x = x.saturating_add(*step);
            }
        }
        return state;
    }
    let sizes = values.values().filter_map(|value| i64::try_from(value).ok());
    let others = sizes.chain(state.iter().copied()).collect_vec();
    for place in sampler.places(state.len()) {
        state[place] = sampler.whole(&others);
    }
    state
}

/// Draws points of the chain with these `rules`, in the range of a setting.
pub fn draw(setting: &Setting, rules: &Rules, meter: &Meter) -> Vec<Drawn> {
    let written = rules.numbers().into_iter().chain(setting.own.values().cloned());
    let mut sampler = Sampler::new(written.unique().collect());
    let budget = meter.within(DRAWING_SECONDS);
    let origin = vec![0; rules.coordinates.len()];
    let mut points: Vec<Drawn> = Vec::new();
    for _ in 0..DRAWS {
        if points.len() == VALID_POINTS || budget.has_refused() {
            break;
        }
        // Each point is near an earlier one, or near the origin at the file's values.
        let (values, state) = match points.get(sampler.place(points.len() + 1)) {
            Some(earlier) => (&earlier.values, &earlier.state),
            None => (setting.own, &origin),
        };
        let meter = &budget.within(POINT_SECONDS);
        let free = other_values(setting, values, state, &mut sampler);
        let Ok(values) = parameters(rules, &free, meter) else { continue };
        let state = other_state(rules, &values, state, &mut sampler);
        let is_new = points.iter().all(|point| point.state != state || point.values != values);
        if let Some(point) = Drawn::new(setting, state, values)
            && is_new
            && matches!(point.is_valid(rules, setting.assumed, meter), Ok(true))
        {
            points.push(point);
        }
    }
    points
}
