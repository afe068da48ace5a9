//! Which kernel runs the closed recursion, in each arithmetic.

use super::closed::{self, Circulation, Group};
use super::cost;
use crate::error::Result;
use crate::limits::Meter;
use crate::number::scalar::{common_denominator, scaled};
use crate::number::{Exact, Natural, Positive, Rational, Real, Tracked};
use crate::solve::engine::{Numeric, Plain};
use crate::solve::sharing::kernels::Kernels;
use malachite::base::num::arithmetic::traits::Lcm;
use malachite::base::num::logic::traits::SignificantBits;

/// An arithmetic that can solve closed and mixed networks as well as open queues.
pub trait ClosedKernels<T: Exact>: Kernels<T> {
    /// The closed recursion.
    fn closed(&self, group: &Group<T>) -> Result<Circulation<Self::Value>>;
}

impl<T: Exact> ClosedKernels<T> for Plain<'_> {
    fn closed(&self, group: &Group<T>) -> Result<Circulation<T>> {
        self.0.charge(group.describe(), cost::closed_plain(group))?;
        Ok(closed::solve(group, &self.0.progress, T::over))
    }
}

impl ClosedKernels<Rational> for Numeric<'_> {
    fn closed(&self, group: &Group<Rational>) -> Result<Circulation<Real>> {
        if self.exact { exact(group, self.meter) } else { float(group, self.meter) }
    }
}

/// Solves in bounded floats.
fn float(group: &Group<Rational>, meter: &Meter) -> Result<Circulation<Real>> {
    meter.charge(group.describe(), cost::closed_float(group))?;
    let group = group.map(|queue| queue.map(Tracked::rational));
    Ok(closed::solve(&group, &meter.progress, |top, bottom| top.over(bottom).enclosure()))
}

/// Solves in integers. A term divides by one slack for each permanent job and each open class, so
/// that power of the slacks' least common multiple clears every denominator.
fn exact(group: &Group<Rational>, meter: &Meter) -> Result<Circulation<Real>> {
    let what = group.describe();
    let cost = |bits: f64| cost::closed_exact(group, bits);
    let (mut queues, mut bits) = (Vec::new(), 0.0);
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
    Ok(closed::solve(&Group { jobs: group.jobs.clone(), queues }, &meter.progress, ratio))
}
