//! Sample values of the parameters. They come from the numbers in the file, and know nothing of a proof.

use super::sums::{Role, Setting};
use crate::model::parameters::Values;
use crate::number::Rational;
use crate::prove::sampler::Sampler;
use itertools::Itertools;

/// Up to `count` sets of values for a setting. The first is the file's own, and each other changes some
/// of the parameters that vary.
pub fn draw(setting: &Setting, numbers: &[Rational], count: usize) -> Vec<Values> {
    let mut sampler = Sampler::new(numbers.to_vec());
    let own: Vec<Rational> = setting.own.values().cloned().collect();
    let mut points = vec![setting.own.clone()];
    for _ in 0..4 * count {
        let mut values = setting.own.clone();
        for place in sampler.places(values.len()) {
            let reals = values.values().chain(&own).cloned().collect_vec();
            let wholes = reals.iter().filter_map(|value| i64::try_from(value).ok()).collect_vec();
            match setting.roles[place] {
                Role::Fixed => {}
                Role::Whole(_) => values[place] = sampler.whole(&wholes).into(),
                Role::Real(_) => values[place] = sampler.real(&reals),
            }
        }
        if points.len() < count && !points.contains(&values) {
            points.push(values);
        }
    }
    points
}
