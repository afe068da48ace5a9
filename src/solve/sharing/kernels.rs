//! Which kernel runs each recursion of balanced fairness, in each arithmetic.

use super::lattice::Lattice;
use super::servers::ServerSets;
use super::slack::Slacks;
use super::{cost, lattice_exact, subsets_float, two_parts};
use crate::error::Result;
use crate::limits::Meter;
use crate::model::Polymatroid;
use crate::number::cost::{DOUBLE, operation};
use crate::number::{Exact, Field, Positive, Rational, Real, Tracked};
use crate::solve::answer::Means;
use crate::solve::engine::{Engine, Numeric, Plain};

/// An arithmetic that can run the recursions on a stable system with traffic in every part.
pub trait Kernels<T: Exact>: Engine<T> {
    /// Nominal nanoseconds of [`Self::lattice`], for choosing between methods.
    fn lattice_nanos(&self, system: &Polymatroid<T>) -> f64 {
        cost::lattice_float(system).nanos
    }

    /// Nominal nanoseconds of [`Self::servers`], on the same scale.
    fn servers_nanos(&self, sets: &ServerSets<T>) -> f64 {
        cost::servers(sets, DOUBLE).nanos
    }

    /// The subset or poly-symmetric recursion.
    fn lattice(&self, system: &Polymatroid<T>) -> Result<Means<Self::Value>>;

    /// The recursion on servers.
    fn servers(&self, sets: &ServerSets<T>) -> Result<Means<Self::Value>>;
}

impl<T: Exact> Kernels<T> for Plain<'_> {
    fn lattice(&self, system: &Polymatroid<T>) -> Result<Means<T>> {
        self.0.charge(cost::describe(system), cost::lattice_plain(system))?;
        let lattice = Lattice::new(&system.counts);
        let slacks = |a: &[usize]| lattice.along(a).map(|a| system.slack(&a)).collect();
        let sums = lattice.sums(&system.traffic, T::one(), slacks, &self.0.progress);
        Ok(sums.means(&system.counts, T::over))
    }

    fn servers(&self, sets: &ServerSets<T>) -> Result<Means<T>> {
        self.0.charge(sets.describe(), cost::servers(sets, operation(&T::one())))?;
        Ok(sets.means(T::clone, &self.0.progress))
    }
}

impl Kernels<Rational> for Numeric<'_> {
    fn lattice_nanos(&self, system: &Polymatroid) -> f64 {
        let tuned = !self.exact && subsets_float::takes(system);
        if tuned { cost::subsets_float(system) } else { cost::lattice_float(system) }.nanos
    }

    fn servers_nanos(&self, sets: &ServerSets<Rational>) -> f64 {
        cost::servers(sets, if self.exact { cost::SERVERS_EXACT } else { DOUBLE }).nanos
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
        let Numeric { exact, meter } = *self;
        if exact {
            meter.charge(sets.describe(), cost::servers_exact(sets))?;
            return Ok(sets.means(Rational::clone, &meter.progress).map(Real::rational));
        }
        meter.charge(sets.describe(), cost::servers(sets, cost::SERVERS_FLOAT))?;
        Ok(sets.means(Tracked::rational, &meter.progress).map(Tracked::enclosure))
    }
}

/// The general float path: any parts and any rank, at any magnitude.
pub fn tracked_means(system: &Polymatroid, meter: &Meter) -> Result<Means<Tracked>> {
    meter.charge(cost::describe(system), cost::lattice_float(system))?;
    let lattice = Lattice::new(&system.counts);
    let slacks = Slacks::new(system, lattice.axis, meter)?;
    let traffic = &slacks.rounded.traffic;
    let sums =
        lattice.sums(traffic, Tracked::one(), |a| slacks.along(&lattice, a), &meter.progress);
    Ok(sums.means(&system.counts, Tracked::over))
}
