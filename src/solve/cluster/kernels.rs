//! Which kernel runs the closed recursion, in each arithmetic.

use super::closed::{self, Circulation, Group};
use super::cost;
use crate::error::Result;
use crate::limits::Meter;
use crate::number::scalar::{common_denominator, scaled};
use crate::number::tracked::DOUBLE_RANGE;
use crate::number::{Exact, Natural, Positive, Rational, Real, Tracked};
use crate::solve::engine::{Generic, Numeric};
use crate::solve::sharing::kernels::Kernels;
use malachite::base::num::arithmetic::traits::Lcm;
use malachite::base::num::logic::traits::SignificantBits;
use std::cell::Cell;

/// An arithmetic that can solve closed and mixed networks as well as open queues.
pub trait ClosedKernels<T: Exact>: Kernels<T> {
    /// The closed recursion.
    fn closed(&self, group: &Group<T>) -> Result<Circulation<Self::Value>>;
}

impl<T: Exact> ClosedKernels<T> for Generic<'_> {
    fn closed(&self, group: &Group<T>) -> Result<Circulation<T>> {
        self.0.charge(group.describe(), cost::closed_plain(group))?;
        closed::solve(group, &self.0.progress, T::over)
    }
}

impl ClosedKernels<Rational> for Numeric<'_> {
    fn closed(&self, group: &Group<Rational>) -> Result<Circulation<Real>> {
        if self.exact { exact(group, self.meter) } else { float(group, self.meter) }
    }
}

/// Solves in bounded floats.
fn float(group: &Group<Rational>, meter: &Meter) -> Result<Circulation<Real>> {
    let what = group.describe();
    meter.foresee(&what, cost::closed_doubles(group))?;
    let group = group.map(|queue| queue.map(Tracked::rational));
    if let Some(solved) = in_doubles(&group, meter)? {
        return Ok(solved);
    }
    meter.charge(what, cost::closed_float(&group))?;
    closed::solve(&group, &meter.progress, |top, bottom| top.over(bottom).enclosure())
}

/// The most roundings in one sum of the closed recursion, where no number given has more than 2.
///
/// A term has a step for each permanent job and each open class, and one more in a mean. A step takes a
/// traffic, a slack, and two additions for each class. Then come the sums over sets, the convolutions of
/// the queues beyond two, and a pairwise sum.
pub fn roundings<V>(group: &Group<V>) -> f64 {
    let classes = group.queues.iter().map(|queue| queue.traffic.len()).max().unwrap_or(0) as f64;
    let open = group
        .queues
        .iter()
        .flat_map(|queue| &queue.component)
        .filter(|component| component.is_none());
    let steps = (group.jobs.iter().sum::<usize>() + open.count() + 1) as f64;
    let queues = group.queues.len() as f64;
    let vectors = closed::populations(&group.jobs);
    steps * (2.0 * classes + 6.0)
        + queues * (classes + 6.0)
        + (queues - 2.0).max(0.0) * vectors
        + 2.0 * (vectors.log2().ceil() + classes + 4.0)
}

/// Solves in plain doubles, unless one might underflow, or does overflow.
pub fn in_doubles(group: &Group<Tracked>, meter: &Meter) -> Result<Option<Circulation<Real>>> {
    // Each queue's slacks are scaled to below 1, so dividing by one never lowers a weight. Each component's
    // traffic is scaled so that its least, taken once for each job, leaves the range half used.
    let shift = |queue: &closed::Queue<Tracked>| {
        -queue.slacks[1..].iter().map(Tracked::exponent).max().unwrap_or(0) - 1
    };
    let mut least = vec![f64::INFINITY; group.jobs.len()];
    let mut lowest = 0.0;
    for queue in &group.queues {
        for (traffic, component) in queue.traffic.iter().zip(&queue.component) {
            let Some(logarithm) = traffic.double(shift(queue), 200).map(f64::log2) else {
                return Ok(None);
            };
            match component {
                Some(c) => least[*c] = least[*c].min(logarithm),
                None => lowest += 2.0 * logarithm.min(0.0),
            }
        }
    }
    // Any scale will do. Cutting it short hides the last bits of the logarithms, which vary by platform.
    let each = -(DOUBLE_RANGE / 2) as f64 / group.jobs.iter().sum::<usize>().max(480) as f64;
    let scales: Vec<f64> = least
        .iter()
        .map(|least| f64::from((each - least).clamp(-100.0, 100.0).exp2() as f32))
        .collect();
    lowest += itertools::izip!(&group.jobs, &least, &scales)
        .map(|(&jobs, least, scale)| jobs as f64 * (least + scale.log2()).min(0.0))
        .sum::<f64>();
    let count = roundings(group);
    if lowest < -DOUBLE_RANGE as f64 || count > 1e9 {
        return Ok(None);
    }
    let doubles = group.map(|queue| {
        let shift = shift(queue);
        let mut queue = queue.map(|value| value.double(shift, 200).unwrap_or(f64::NAN));
        for (traffic, component) in queue.traffic.iter_mut().zip(&queue.component) {
            *traffic *= component.map_or(1.0, |c| scales[c]);
        }
        closed::Queue { unit: 1.0, ..queue }
    });
    meter.charge(format_args!("the closed recursion"), cost::closed_doubles(group))?;
    let is_finite = Cell::new(true);
    let mut solved = closed::solve(&doubles, &meter.progress, |top, bottom| {
        is_finite.set(is_finite.get() && top.is_finite() && bottom.is_finite());
        Tracked::new(*top, 0, count as u32).over(&Tracked::new(*bottom, 0, count as u32))
    })?;
    for (speed, scale) in solved.speeds.iter_mut().zip(scales) {
        *speed = speed.times(&Tracked::new(scale, 0, 0));
    }
    Ok(is_finite.get().then(|| Circulation {
        speeds: solved.speeds.iter().map(Tracked::enclosure).collect(),
        queues: solved.queues.iter().map(|means| means.map(Tracked::enclosure)).collect(),
    }))
}

/// Solves in integers. A term divides by one slack for each permanent job and each open class, so
/// that power of the slacks' least common multiple clears every denominator.
fn exact(group: &Group<Rational>, meter: &Meter) -> Result<Circulation<Real>> {
    let what = group.describe();
    let cost = |bits: f64| cost::closed_exact(group, bits);
    let mut queues = Vec::new();
    let mut bits = 0.0;
    for queue in &group.queues {
        let scale = common_denominator(queue.traffic.iter().chain(&queue.slacks));
        let mut queue = queue.map(|value| scaled(value, &scale));
        let open = queue.component.iter().filter(|c| c.is_none()).count();
        let steps = group.jobs.iter().sum::<usize>() + open;
        let size = |multiple: &Natural| (multiple.significant_bits() * steps as u64) as f64;
        queue.unit = Natural::one();
        for slack in &queue.slacks[1..] {
            queue.unit = queue.unit.lcm(slack);
            meter.foresee(&what, cost(bits + size(&queue.unit)))?;
        }
        bits += size(&queue.unit);
        queue.unit = queue.unit.power(steps);
        queues.push(queue);
    }
    meter.charge(what, cost(bits))?;
    let ratio =
        |top: &Natural, bottom: &Natural| Real::Exact(Rational::from_naturals_ref(top, bottom));
    closed::solve(&Group { jobs: group.jobs.clone(), queues }, &meter.progress, ratio)
}
