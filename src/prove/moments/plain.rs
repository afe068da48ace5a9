//! The sums of a measure over its first states, taken until they seem to have settled.
//!
//! That is a guess, so only the audit uses it.

use super::levels::{Levels, all_parameters};
use super::sums::Metric;
use crate::error::ErrorKind;
use crate::limits::Meter;
use crate::model::parameters::Values;
use crate::model::vector::Rules;
use crate::number::{Positive, Real, sum};

/// The nominal seconds of the sums at one point.
const SECONDS: f64 = 0.05;
/// They are looked at after each block of this many levels.
const BLOCK: usize = 4;
/// They have settled once a block changes each by less than this share of the total,
const SETTLED: f64 = 1e-9;
/// the measure of that block is at most this share of that of the block before,
const FALLING: f64 = 0.7;
/// and that share is at most this multiple of what it was a block earlier.
const STEADY: f64 = 1.2;

/// The plain evaluator's sums over the first levels of states.
pub struct Plain {
    /// The sum of the measure over those states.
    pub total: Real,
    /// Whether the later states seem to add nothing.
    pub has_settled: bool,
    /// Whether the measure of the last levels falls more slowly than that of the levels before.
    pub is_slowing: bool,
    /// The mean of each metric over those states, if they have settled.
    pub means: Vec<(Metric, f64)>,
}

/// A level past every size that a chain mentions. Up to there, its measure may change its ways.
fn reach(rules: &Rules, values: &Values, meter: &Meter) -> f64 {
    let sizes = rules.sizes_and_scales();
    let mut numbers = rules.numbers();
    for (name, value) in all_parameters(rules, values, meter) {
        if rules.free_in([name.as_str()]).iter().any(|free| sizes.contains(free)) {
            numbers.push(value);
        }
    }
    let largest = numbers.into_iter().map(|it| Real::Exact(it).double().abs()).fold(0.0, f64::max);
    (2 * rules.coordinates.len()) as f64 * largest
}

/// The measure of the last block but one over that of the block before it, and the same for the last
/// block. Both are 0 if the last block has no weight.
fn last_ratios(levels: &Levels) -> Option<[Real; 2]> {
    let mut blocks = levels.masses.rchunks_exact(BLOCK).map(|block| sum(block.iter().cloned()));
    let [last, middle, first] = [blocks.next()?, blocks.next()?, blocks.next()?];
    if last.is_zero() {
        return Some([Real::zero(), Real::zero()]);
    }
    (!first.is_zero() && !middle.is_zero()).then(|| [middle.over(&first), last.over(&middle)])
}

/// The sum of each metric that has one, and then that of the measure.
fn all_sums(levels: &Levels) -> Vec<Real> {
    let mut sums: Vec<Real> = levels.sums.iter().filter_map(|(_, sum)| sum.clone()).collect();
    sums.push(levels.total());
    sums
}

impl Plain {
    /// The sums at some values of the free parameters. `None` if the chain is invalid there.
    pub fn at(rules: &Rules, values: &Values, meter: &Meter) -> Option<Self> {
        let mut wanted = Metric::all(rules);
        wanted.retain(|metric| *metric != Metric::NormalisingConstant);
        let budget = &meter.within(SECONDS);
        let mut levels =
            Levels::new(rules, values, vec![1; rules.coordinates.len()], &wanted, budget);
        let reach = reach(rules, values, budget);
        loop {
            let before = all_sums(&levels);
            for _ in 0..BLOCK {
                match levels.add_next(budget) {
                    Ok(()) => {}
                    Err(error) if error.kind() == ErrorKind::Input => return None,
                    Err(_) => return Some(Self::unsettled(levels.total())),
                }
            }
            let total = levels.total();
            let Some([earlier, later]) = last_ratios(&levels) else { continue };
            let now = all_sums(&levels);
            let is_small = |(now, before): (&Real, &Real)| {
                (now.clone() - before).over(&total).double().abs() < SETTLED
            };
            let has_settled = !total.is_zero()
                && levels.masses.len() as f64 > reach + BLOCK as f64
                && now.len() == before.len()
                && now.iter().zip(&before).all(is_small)
                && later.double() <= FALLING.min(STEADY * earlier.double());
            if has_settled {
                let mean = |(metric, sum): &(Metric, Option<Real>)| {
                    Some((*metric, sum.as_ref()?.over(&total).double()))
                };
                let means = levels.sums.iter().filter_map(mean).collect();
                return Some(Self {
                    total,
                    has_settled,
                    is_slowing: earlier.is_below(&later),
                    means,
                });
            }
        }
    }

    fn unsettled(total: Real) -> Self {
        Self { total, has_settled: false, is_slowing: false, means: Vec::new() }
    }
}
