//! What runs the convolution, in each arithmetic.

use super::convolution::{Convolution, Solved};
use super::cost;
use crate::error::Result;
use crate::limits::Meter;
use crate::number::scalar::{common_denominator, scaled};
use crate::number::tracked::DOUBLE_RANGE;
use crate::number::{Exact, Natural, Positive, Rational, Real, Tracked};
use crate::solve::engine::{Engine, Generic, Numeric};
use itertools::Itertools;
use malachite::base::num::arithmetic::traits::Factorial;
use std::cell::Cell;

/// An arithmetic that can solve the closed classes of a network.
pub trait Convolves<T: Exact>: Engine<T> {
    /// The solution at each target.
    fn convolve(&self, closed: &Convolution<Self::Value>) -> Result<Vec<Solved<Self::Value>>>;
}

impl<T: Exact> Convolves<T> for Generic<'_> {
    fn convolve(&self, closed: &Convolution<T>) -> Result<Vec<Solved<T>>> {
        self.0.charge(cost::describe(closed), cost::plain(closed))?;
        closed.solve(&self.0.progress, T::over)
    }
}

impl Convolves<Rational> for Numeric<'_> {
    fn convolve(&self, closed: &Convolution<Real>) -> Result<Vec<Solved<Real>>> {
        if self.exact {
            let rational = |value: &Real| value.exact().cloned().unwrap_or_default();
            let all = |values: &[Real]| values.iter().map(rational).collect();
            return in_integers(
                &closed.map(|_, demand| rational(demand), all, |_| Rational::one()),
                self.meter,
            );
        }
        let all = |values: &[Real]| values.iter().map(Tracked::real).collect();
        let closed = closed.map(|_, demand| Tracked::real(demand), all, |_| Tracked::one());
        match in_doubles(&closed, self.meter)? {
            Some(solved) => Ok(solved),
            None => {
                self.meter.charge(cost::describe(&closed), cost::tracked(&closed))?;
                closed.solve(&self.meter.progress, |sum, total| sum.over(total).enclosure())
            }
        }
    }
}

/// Multiplying a class's demands by a scale divides its throughput by that.
fn unscaled(mut solved: Vec<Solved<Real>>, scales: &[Rational]) -> Vec<Solved<Real>> {
    for (throughput, scale) in
        solved.iter_mut().flat_map(|solved| solved.fewer.iter_mut().zip(scales))
    {
        *throughput = throughput.times(&Real::Exact(scale.clone()));
    }
    solved
}

/// Solves in integers. Each class's demands and each queue's weights are cleared of their denominators,
/// and N! clears those of a delay station.
fn in_integers(closed: &Convolution<Rational>, meter: &Meter) -> Result<Vec<Solved<Real>>> {
    let scales = (0..closed.jobs.len())
        .map(|class| common_denominator(closed.demands_of(class)))
        .collect_vec();
    meter.foresee(cost::describe(closed), cost::clearing(closed))?;
    let weights = |weights: &[Rational]| {
        let scale = common_denominator(weights);
        weights.iter().map(|weight| scaled(weight, &scale)).collect()
    };
    let mut integers =
        closed.map(|class, demand| scaled(demand, &scales[class]), weights, |_| Natural::one());
    meter.charge(cost::describe(closed), cost::integers(&integers))?;
    for (class, unit) in
        integers.units.iter_mut().enumerate().filter(|(class, _)| !closed.think[*class].is_zero())
    {
        *unit = Natural::factorial(closed.jobs[class] as u64);
    }
    let solved = integers.solve(&meter.progress, |sum, total| {
        Real::Exact(Rational::from_naturals_ref(sum, total))
    })?;
    Ok(unscaled(solved, &scales.into_iter().map(Rational::from).collect_vec()))
}

/// The most roundings in one sum of the convolution, where no number given has more than `given`.
///
/// A term is a product with a factor for each job and for each queue. Each brings its own error, a
/// product, a quotient, and an addition for each class. The queue's own pass adds up its weights.
pub fn roundings<V>(closed: &Convolution<V>, given: u32) -> f64 {
    let classes = closed.jobs.len();
    let factors = closed.jobs.iter().sum::<usize>() + closed.queues.len() + 3;
    let weights = closed.queues.iter().map(|queue| queue.weights.len()).max().unwrap_or(0);
    factors as f64 * (f64::from(given) + classes as f64 + 3.0) + (weights + 2 * classes) as f64
}

/// Solves in plain doubles, unless one might underflow, or does overflow.
pub fn in_doubles(
    closed: &Convolution<Tracked>,
    meter: &Meter,
) -> Result<Option<Vec<Solved<Real>>>> {
    // Each class is scaled so that its largest factor is near 1. No term is below the product of the
    // least factor for each job and the least weight of each queue.
    let mut shifts = Vec::new();
    let mut lowest = 0.0;
    for (class, &jobs) in closed.jobs.iter().enumerate() {
        let delays = closed.think_without.len() + 1;
        let factors = closed.demands_of(class).enumerate().map(|(place, demand)| {
            if place < delays { demand.over(&Tracked::count(jobs)) } else { *demand }
        });
        let exponents = factors.filter(|factor| !factor.is_zero()).map(|factor| factor.exponent());
        let (least, most) = exponents.minmax().into_option().unwrap_or_default();
        shifts.push(-most);
        lowest += jobs as f64 * (least - most) as f64;
    }
    let weights = || closed.queues.iter().map(|queue| queue.weights.iter());
    lowest += weights()
        .filter_map(|weights| weights.map(Tracked::exponent).min())
        .map(|least| least.min(0) as f64)
        .sum::<f64>();
    let numbers = (0..closed.jobs.len())
        .flat_map(|class| closed.demands_of(class))
        .chain(weights().flatten());
    let count = roundings(closed, numbers.map(Tracked::roundings).max().unwrap_or(0));
    if lowest < -DOUBLE_RANGE as f64 || count > 1e9 {
        return Ok(None);
    }
    let double =
        |value: &Tracked, shift| value.double(shift, DOUBLE_RANGE).unwrap_or(f64::INFINITY);
    let all = |weights: &[Tracked]| weights.iter().map(|weight| double(weight, 0)).collect();
    let doubles = closed.map(|class, demand| double(demand, shifts[class]), all, |_| 1.0);
    meter.charge(cost::describe(closed), cost::doubles(closed))?;
    let is_finite = Cell::new(true);
    let solved = doubles.solve(&meter.progress, |sum, total| {
        is_finite.set(is_finite.get() && sum.is_finite() && total.is_finite());
        Tracked::new(*sum, 0, count as u32).over(&Tracked::new(*total, 0, count as u32)).enclosure()
    })?;
    Ok(is_finite.get().then(|| {
        unscaled(solved, &shifts.iter().map(|&shift| Rational::one() << shift).collect_vec())
    }))
}
