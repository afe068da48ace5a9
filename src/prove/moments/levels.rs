//! Adding up a measure with the plain evaluator, one level of states after another.
//!
//! The *level* of a state is a weighted sum of its coordinates. This knows nothing of closed forms.

use super::sums::Metric;
use crate::algebra::expression::Name;
use crate::chain::vector::Walker;
use crate::error::{ErrorKind, Result};
use crate::limits::{Cost, Meter};
use crate::model::parameters::Values;
use crate::model::vector::{Rules, value_of};
use crate::number::real::PRECISION;
use crate::number::{Positive, Rational, Real};

/// Nominal nanoseconds to make one vector, and to add one term to an enclosure.
const VECTOR_NANOS: f64 = 200.0;
const TERM_NANOS: f64 = 3_000.0;

/// The vectors of 0, 1, 2, … that have a level, under some positive weights.
pub fn vectors_at(weights: &[i64], level: i64) -> Box<dyn Iterator<Item = Vec<i64>> + '_> {
    let Some((&last, earlier)) = weights.split_last() else {
        return Box::new((level == 0).then(Vec::new).into_iter());
    };
    // With no earlier coordinate, the last must make up the whole level.
    let least = if earlier.is_empty() { level / last } else { 0 };
    Box::new((least..=level / last).flat_map(move |value| {
        vectors_at(earlier, level - value * last).map(move |mut vector| {
            vector.push(value);
            vector
        })
    }))
}

/// The value of every parameter, given the free ones. One that has no value is given 0: at valid values,
/// the rates and the measure do not use it.
pub fn all_parameters(rules: &Rules, free: &Values, meter: &Meter) -> Values {
    let mut parameters = Values::new();
    for (name, definition) in &rules.definitions {
        let lookup = |used: &Name| value_of(used, &[], &parameters);
        let own = || definition.evaluate(&lookup, meter).unwrap_or_default();
        let value = free.get(name).cloned().unwrap_or_else(own);
        parameters.insert(name.clone(), value);
    }
    parameters
}

/// The sums over the states below some level.
pub struct Levels<'a> {
    rules: &'a Rules,
    parameters: Values,
    weights: Vec<i64>,
    /// The sum of the measure over each level so far.
    pub masses: Vec<Real>,
    /// Its sum up to each of them.
    pub totals: Vec<Real>,
    /// The sum of the measure times the function of each metric, unless that is undefined somewhere.
    pub sums: Vec<(Metric, Option<Real>)>,
    /// The flow out of the levels so far, to each later level in turn.
    pub flows_up: Vec<Real>,
}

impl<'a> Levels<'a> {
    /// No level yet, at some values of the free parameters. Only the metrics `wanted` are summed.
    pub fn new(
        rules: &'a Rules,
        free: &Values,
        weights: Vec<i64>,
        wanted: &[Metric],
        meter: &Meter,
    ) -> Self {
        let parameters = all_parameters(rules, free, meter);
        let sums = wanted.iter().map(|&metric| (metric, Some(Real::zero()))).collect();
        Self {
            rules,
            parameters,
            weights,
            masses: Vec::new(),
            totals: Vec::new(),
            sums,
            flows_up: Vec::new(),
        }
    }

    /// The sum of the measure so far.
    pub fn total(&self) -> Real {
        self.totals.last().cloned().unwrap_or_else(Real::zero)
    }

    /// Adds the states of the next level. After an error, the sums are what they were.
    pub fn add_next(&mut self, meter: &Meter) -> Result<()> {
        let walker =
            Walker { rules: self.rules, parameters: &self.parameters, arbitrary: None, meter };
        let level = self.totals.len() as i64;
        let mut mass = Real::zero();
        let mut sums = self.sums.clone();
        let mut flows_up: Vec<Real> = self.flows_up.iter().skip(1).cloned().collect();
        for state in vectors_at(&self.weights, level) {
            meter.charge("adding up the measure", Cost::time(VECTOR_NANOS))?;
            if !walker.contains(&state)? {
                continue;
            }
            let terms = 1 + sums.len() + self.rules.transitions.len();
            meter.charge("adding up the measure", Cost::time(TERM_NANOS * terms as f64))?;
            let weight = Real::Exact(walker.measure(&state)?).rounded(PRECISION);
            mass += &weight;

            let mut rates = Vec::new();
            for (place, transition) in self.rules.transitions.iter().enumerate() {
                let rate = walker.step(&state, place)?.map(|(_, rate)| rate).unwrap_or_default();
                let rise: i64 =
                    self.weights.iter().zip(&transition.change).map(|(w, x)| w * x).sum();
                if rise > 0 && !rate.is_zero() {
                    let rise = rise as usize;
                    meter
                        .charge("adding up the measure", Cost::time(VECTOR_NANOS * rise as f64))?;
                    flows_up.resize(flows_up.len().max(rise), Real::zero());
                    flows_up[rise - 1].add_product(&weight, &Real::Exact(rate.clone()));
                }
                rates.push(rate);
            }
            for (metric, sum) in &mut sums {
                let value = match *metric {
                    Metric::Mean(place) => walker.mean(&state, place),
                    Metric::Throughput(place) => Ok(rates[place].clone()),
                    Metric::NormalisingConstant => Ok(Rational::one()),
                };
                match (value, &mut *sum) {
                    (Ok(value), Some(sum)) => sum.add_product(&weight, &Real::Exact(value)),
                    (Err(error), _) if error.kind() != ErrorKind::Input => return Err(error),
                    _ => *sum = None,
                }
            }
        }
        self.totals.push(self.total() + &mass);
        self.masses.push(mass);
        self.sums = sums;
        self.flows_up = flows_up;
        Ok(())
    }
}
