//! The arithmetics in which the recursions run, and the choice among the kernels.

use super::answer::Means;
use super::closed::{self, Circulation, Group};
use super::lattice::{self, Lattice};
use super::servers::ServerSets;
use super::slack::Slacks;
use super::{lattice_exact, subsets_float, two_parts};
use crate::error::Result;
use crate::limits::{Cost, Meter, amount};
use crate::model::{Polymatroid, Rank};
use crate::number::real::PRECISION;
use crate::number::scalar::gcd_nanos;
use crate::number::{Exact, Field, Positive, Rational, Real, Tracked};

/// Runs the recursions of a model whose numbers have type `T`.
pub trait Engine<T: Exact> {
    /// The type of the results.
    type Value: Field;

    /// The limits.
    fn meter(&self) -> &Meter;

    /// Whether the results are exact, so that their length grows with the work.
    fn is_exact(&self) -> bool {
        true
    }

    /// A number of the model, as it is.
    fn lift(&self, number: &T) -> Self::Value;

    /// A number of the model, in the form in which long computations should take it.
    fn working(&self, number: &T) -> Self::Value {
        self.lift(number)
    }

    /// A number that was found by comparing values, and so is no rational function of them.
    fn compared(&self, number: &Real) -> Option<Self::Value>;

    /// Nominal nanoseconds of [`Self::lattice`], for choosing between methods.
    fn lattice_nanos(&self, system: &Polymatroid<T>) -> f64 {
        lattice::nanos(system)
    }

    /// Nominal nanoseconds of [`Self::servers`], on the same scale.
    fn servers_nanos(&self, sets: &ServerSets<T>) -> f64 {
        sets.nanos(10.0)
    }

    /// The subset or poly-symmetric recursion, on a stable system with traffic in every part.
    fn lattice(&self, system: &Polymatroid<T>) -> Result<Means<Self::Value>>;

    /// The recursion on servers.
    fn servers(&self, sets: &ServerSets<T>) -> Result<Means<Self::Value>>;

    /// The recursion for closed and mixed networks.
    fn closed(&self, group: &Group<T>) -> Result<Circulation<Self::Value>>;
}

/// Computes in the model's own number type, whatever that is.
pub struct Plain<'a>(pub &'a Meter);

impl<T: Exact> Engine<T> for Plain<'_> {
    type Value = T;

    fn meter(&self) -> &Meter {
        self.0
    }

    fn lift(&self, number: &T) -> T {
        number.clone()
    }

    fn compared(&self, number: &Real) -> Option<T> {
        number.exact().filter(|_| !T::SYMBOLIC).map(T::rational)
    }

    fn lattice(&self, system: &Polymatroid<T>) -> Result<Means<T>> {
        let nanos = lattice::nanos(system) * T::one().nanos() / 10.0;
        self.0.charge(describe(system), Cost { nanos, bytes: 1e3 * system.states() })?;
        let lattice = Lattice::new(&system.counts);
        let slacks = |a: &[usize]| lattice.along(a).map(|a| system.slack(&a)).collect();
        let sums = lattice.sums(&system.traffic, T::one(), slacks, &self.0.progress);
        Ok(sums.means(&system.counts, T::over))
    }

    fn servers(&self, sets: &ServerSets<T>) -> Result<Means<T>> {
        sets.charge(T::one().nanos(), self.0)?;
        Ok(sets.means(T::clone, &self.0.progress))
    }

    fn closed(&self, group: &Group<T>) -> Result<Circulation<T>> {
        // A weight has a factor for each job.
        let longest = group.queues.iter().flat_map(|queue| &queue.slacks).map(Exact::bits).max();
        let factors = group.jobs.iter().sum::<usize>() as f64;
        let operation = T::one().nanos().max(gcd_nanos(factors * longest.unwrap_or(0) as f64));
        self.0.charge(group.describe(), group.cost(operation / 4.0, operation / 4.0, 1e3))?;
        Ok(closed::solve(group, &self.0.progress, T::over))
    }
}

/// Computes from a rational model with the tuned kernels: exactly, or in bounded floats.
pub struct Numeric<'a> {
    /// Whether the results are to be exact.
    pub exact: bool,
    /// The limits.
    pub meter: &'a Meter,
}

impl Engine<Rational> for Numeric<'_> {
    type Value = Real;

    fn meter(&self) -> &Meter {
        self.meter
    }

    fn is_exact(&self) -> bool {
        self.exact
    }

    fn lift(&self, number: &Rational) -> Real {
        Real::rational(number)
    }

    fn working(&self, number: &Rational) -> Real {
        if self.exact { self.lift(number) } else { self.lift(number).rounded(PRECISION) }
    }

    fn compared(&self, number: &Real) -> Option<Real> {
        Some(number.clone())
    }

    fn lattice_nanos(&self, system: &Polymatroid) -> f64 {
        let tuned = subsets_float::cost(system).filter(|_| !self.exact);
        tuned.map_or_else(|| lattice::nanos(system), |cost| cost.nanos)
    }

    fn servers_nanos(&self, sets: &ServerSets<Rational>) -> f64 {
        // Exactly, it takes a gcd at every step, which the other recursions avoid.
        sets.nanos(if self.exact { 200.0 } else { 10.0 })
    }

    fn lattice(&self, system: &Polymatroid) -> Result<Means<Real>> {
        if self.exact {
            return Ok(lattice_exact::means(system, self.meter)?.map(Real::rational));
        }
        let mut means = subsets_float::means(system, self.meter)?;
        if means.is_none() {
            means = two_parts::means(system, self.meter)?;
        }
        Ok(means.map_or_else(|| tracked_means(system, self.meter), Ok)?.map(Tracked::enclosure))
    }

    fn servers(&self, sets: &ServerSets<Rational>) -> Result<Means<Real>> {
        if self.exact {
            sets.charge_exact(self.meter)?;
            return Ok(sets.means(Rational::clone, &self.meter.progress).map(Real::rational));
        }
        sets.charge(5.0, self.meter)?;
        Ok(sets.means(Tracked::rational, &self.meter.progress).map(Tracked::enclosure))
    }

    fn closed(&self, group: &Group<Rational>) -> Result<Circulation<Real>> {
        if self.exact { closed::exact(group, self.meter) } else { closed::float(group, self.meter) }
    }
}

/// The general float path: any parts and any rank, at any magnitude.
pub fn tracked_means(system: &Polymatroid, meter: &Meter) -> Result<Means<Tracked>> {
    let bytes = system.states() * size_of::<Tracked>() as f64;
    meter.charge(describe(system), Cost { nanos: lattice::nanos(system), bytes })?;
    let lattice = Lattice::new(&system.counts);
    let slacks = Slacks::new(system, lattice.axis, meter)?;
    let traffic = &slacks.rounded.traffic;
    let sums =
        lattice.sums(traffic, Tracked::one(), |a| slacks.along(&lattice, a), &meter.progress);
    Ok(sums.means(&system.counts, Tracked::over))
}

/// The name of the recursion that the system's parts call for.
pub fn method<T>(system: &Polymatroid<T>) -> &'static str {
    let subsets = system.counts.iter().all(|&n| n == 1) && !matches!(system.rank, Rank::Grid);
    if subsets { "subset recursion" } else { "poly-symmetric recursion" }
}

/// That recursion with its size, for a refusal.
pub fn describe<T: Exact>(system: &Polymatroid<T>) -> String {
    let classes = amount(system.counts.iter().sum::<usize>() as f64);
    format!("the {} on {classes} classes ({} sets)", method(system), amount(system.states()))
}
