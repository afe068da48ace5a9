//! The search for values at which the hypotheses of a certificate can be shown to hold.

use super::obstacle::Obstacle;
use super::proof::{Example, prove_example};
use super::statement::{Range, Statement};
use crate::chain::vector::Walker;
use crate::limits::{Cost, Meter};
use crate::model::VectorChain;
use crate::model::parameters::{Role, Values};
use crate::number::{Positive, Rational};
use crate::prove::moments::{all_parameters, vectors_at};
use crate::prove::sampler::draw;
use itertools::{Itertools, iproduct};
use std::cmp::Reverse;

/// Counts are first cut down to this, which keeps the proof of the example short.
const SMALL_COUNT: u32 = 4;
/// The sets of values that are tried.
const DRAWS: usize = 150;
/// The vectors near the origin that are looked at for each set, and the most on the axes.
const VECTORS: usize = 5_000;
/// The states among them that are ranked.
const RANKED: usize = 40;
/// The best of those, which are tried.
const TRIED: usize = 3;
/// Nominal nanoseconds to make one vector.
const VECTOR_NANOS: f64 = 200.0;
/// The nominal seconds for looking at the vectors at one set of values.
const LOOKING_SECONDS: f64 = 0.05;

/// Values of the free parameters: the file's with small counts, others near those, and the file's own.
fn candidates(chain: &VectorChain, ranges: &[Range], numbers: &[Rational]) -> Vec<Values> {
    let own: Values = chain.parameters.clone().into_iter().take(ranges.len()).collect();
    let mut small = own.clone();
    for (value, range) in small.values_mut().zip(ranges) {
        if *range == Range::Naturals && *value > SMALL_COUNT {
            *value = SMALL_COUNT.into();
        }
    }
    let mut roles = Vec::new();
    for (place, range) in ranges.iter().enumerate() {
        roles.push(match range {
            Range::Reals => Role::Real(place),
            Range::Naturals => Role::Whole(place),
            Range::OwnValue => Role::Fixed,
        });
    }
    let mut all = draw(&small, &roles, numbers, DRAWS);
    if !all.contains(&own) {
        all.push(own);
    }
    all
}

/// The vectors that may be states: the start, those near the origin, and those on an axis at one of
/// some numbers or just past it.
fn vectors(chain: &VectorChain, numbers: &[&Rational]) -> Vec<Vec<i64>> {
    let dimension = chain.start.len();
    let weights = vec![1; dimension];
    let mut all = vec![chain.start.clone()];
    all.extend((0..).flat_map(|level| vectors_at(&weights, level)).take(VECTORS));
    let distances = numbers.iter().filter_map(|number| i32::try_from(*number).ok());
    for (distance, axis, past) in iproduct!(distances, 0..dimension, 0..2).take(VECTORS) {
        let mut vector = vec![0; dimension];
        vector[axis] = i64::from(distance) + past;
        all.push(vector);
    }
    all
}

/// A few states to try at some values. Those in which the most transitions happen come first, as they
/// put the most hypotheses to the test.
fn promising_states(
    chain: &VectorChain,
    free: &Values,
    numbers: &[Rational],
    meter: &Meter,
) -> Vec<Vec<i64>> {
    let meter = &meter.within(LOOKING_SECONDS);
    let rules = &chain.rules;
    let parameters = all_parameters(rules, free, meter);
    let one = |_, _: &[_]| Rational::one();
    let walker = Walker { rules, parameters: &parameters, arbitrary: Some(&one), meter };

    let mut ranked = Vec::new();
    for vector in
        vectors(chain, &parameters.values().chain(numbers).collect_vec()).into_iter().unique()
    {
        let is_a_state = matches!(walker.contains(&vector), Ok(true));
        // The plain evaluator has no value for an irrational constant, so only a measure of 0 rules a
        // state out.
        if !is_a_state || matches!(walker.has_weight(&vector), Ok(false)) {
            continue;
        }
        if meter.has_refused() && !ranked.is_empty() {
            break;
        }
        let happens = |transition: &usize| matches!(walker.step(&vector, *transition), Ok(Some(_)));
        let happening = (0..rules.transitions.len()).filter(happens).count();
        let level: i64 = vector.iter().sum();
        ranked.push((Reverse(happening), level, vector));
        if ranked.len() == RANKED {
            break;
        }
    }
    ranked.sort();
    ranked.into_iter().take(TRIED).map(|(_, _, state)| state).collect()
}

/// An example, where the free parameters have these ranges. It is sought near the `numbers` of the file.
pub fn find_example(
    statement: &Statement,
    chain: &VectorChain,
    ranges: &[Range],
    numbers: &[Rational],
    meter: &Meter,
) -> Result<Example, Obstacle> {
    for free in candidates(chain, ranges, numbers) {
        let looking = Cost::time(VECTORS as f64 * VECTOR_NANOS);
        meter.charge("the certificate", looking).map_err(Obstacle::Refused)?;
        for state in promising_states(chain, &free, numbers, meter) {
            let mut values = Vec::new();
            for &place in &statement.places_in_chain {
                values.push(free[place].clone());
            }
            values.extend(state.into_iter().map(Rational::from));
            if let Some(example) = prove_example(statement, &values, meter)? {
                return Ok(example);
            }
        }
    }
    Err(Obstacle::NoExample)
}
