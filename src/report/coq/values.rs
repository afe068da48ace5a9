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
use itertools::Itertools;
use std::cmp::Reverse;

/// Counts are first cut down to this, which keeps the proof of the example short.
const SMALL_COUNT: u32 = 4;
/// The sets of values that are tried.
const DRAWS: usize = 150;
/// The vectors that are looked at for each, the states among them that are ranked, and those that are tried.
const VECTORS: usize = 5_000;
const RANKED: usize = 40;
const TRIED: usize = 3;
/// Nominal nanoseconds to make one vector.
const VECTOR_NANOS: f64 = 200.0;
/// The nominal seconds for looking at the vectors at one set of values.
const LOOKING_SECONDS: f64 = 0.05;

/// Values of the free parameters: the file's with small counts, the file's as they are, and others.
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
        all.insert(1, own);
    }
    all
}

/// Some states near the origin or the start. Those in which the most transitions happen come first, as
/// they put the most hypotheses to the test.
fn promising_states(chain: &VectorChain, free: &Values, meter: &Meter) -> Vec<Vec<i64>> {
    let meter = &meter.within(LOOKING_SECONDS);
    let rules = &chain.rules;
    let parameters = all_parameters(rules, free, meter);
    let one = |_, _: &[_]| Rational::one();
    let walker = Walker { rules, parameters: &parameters, arbitrary: Some(&one), meter };
    let weights = vec![1; chain.start.len()];
    let nearby = (0..).flat_map(|level| vectors_at(&weights, level)).take(VECTORS);
    // The plain evaluator has no value for an irrational constant, so only a measure of 0 rules a state out.
    let may_do = |vector: &Vec<i64>| {
        matches!(walker.contains(vector), Ok(true))
            && !matches!(walker.has_weight(vector), Ok(false))
    };
    let mut states = [chain.start.clone()]
        .into_iter()
        .chain(nearby)
        .unique()
        .filter(may_do)
        .take(RANKED)
        .collect_vec();
    let happening = |state: &[i64]| {
        (0..rules.transitions.len())
            .filter(|&t| matches!(walker.step(state, t), Ok(Some(_))))
            .count()
    };
    states.sort_by_cached_key(|state| (Reverse(happening(state)), state.iter().sum::<i64>()));
    states.truncate(TRIED);
    states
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
        meter
            .charge("the certificate", Cost::time(VECTORS as f64 * VECTOR_NANOS))
            .map_err(Obstacle::Refused)?;
        for state in promising_states(chain, &free, meter) {
            let mut values = statement
                .places_in_chain
                .iter()
                .flatten()
                .map(|&place| free[place].clone())
                .collect_vec();
            values.extend(state.into_iter().map(Rational::from));
            if let Some(example) = prove_example(statement, &values, meter)? {
                return Ok(example);
            }
        }
    }
    Err(Obstacle::NoExample)
}
