//! Sample values of the parameters. They come from the numbers in the file, and know nothing of a proof.

use super::sums::Setting;
use crate::model::parameters::Values;
use crate::number::Rational;
use crate::prove::sampler;

/// Up to `count` sets of values for a setting. The first is the file's own, and each other changes some
/// of the parameters that vary.
pub fn draw(setting: &Setting, numbers: &[Rational], count: usize) -> Vec<Values> {
    sampler::draw(&setting.own, &setting.roles, numbers, count)
}
