//! The elimination in floats that cannot overflow. Whoever uses its results proves a bound on them.

use super::cost;
use super::elimination::{Elimination, Words};
use super::pattern::Pattern;
use crate::error::{Error, Result};
use crate::limits::Meter;
use crate::number::linear::Flows;
use crate::number::tracked::RunningSum;
use crate::number::verified::Solver;
use crate::number::{Positive, Real, Tracked, sum};

/// Floats with an exponent of their own. The counts that they carry are not used.
pub struct Wide;

impl Words for Wide {
    type Value = Tracked;
    type Sum = RunningSum;

    fn zero(&self) -> RunningSum {
        RunningSum::ZERO
    }

    fn add(&self, sum: &mut RunningSum, term: Tracked) {
        sum.add_product(term, Tracked::one());
    }

    #[inline(always)]
    fn add_product(&self, sum: &mut RunningSum, a: Tracked, b: Tracked) {
        sum.add_product(a, b);
    }

    fn finish(&self, sum: RunningSum) -> Tracked {
        sum.finish()
    }

    fn times(&self, a: Tracked, b: Tracked) -> Tracked {
        a * &b
    }

    fn inverse_of_sum(&self, terms: impl Iterator<Item = Tracked>) -> Option<Tracked> {
        Some(sum(terms)).filter(|total| !total.is_zero()).map(|total| Tracked::one() / &total)
    }
}

pub fn out_of_range() -> Error {
    Error::limit("a probability may be outside the range of the floating-point bounds, 2^±(2^29)")
}

/// An approximate solution of xA = `right`, whose entries may have either sign.
pub fn solve_with_signs(elimination: &Elimination<Wide>, right: &[Real]) -> Vec<Real> {
    let [above, below] = [false, true].map(|is_negative| {
        let part = |value: &Real| {
            let middle = value.middle();
            let magnitude = Tracked::magnitude(&middle).filter(|_| (middle < 0u32) == is_negative);
            magnitude.unwrap_or_else(Tracked::zero)
        };
        elimination.solve(&right.iter().map(part).collect::<Vec<_>>())
    });
    above.iter().zip(below).map(|(above, below)| above.point() - &below.point()).collect()
}

/// Factors some flows, and gives `work` a solver of xA = b whose results have no bound.
pub fn with_approximate_solver<R>(
    flows: &Flows<Tracked>,
    meter: &Meter,
    work: impl FnOnce(Solver) -> Result<R>,
) -> Result<R> {
    let pattern = Pattern::new(flows.exit.len(), flows.edges(), cost::WIDE, meter)?;
    let elimination =
        Elimination::new(&Wide, &pattern, flows, &meter.progress)?.ok_or_else(out_of_range)?;
    work(&|right| solve_with_signs(&elimination, right))
}
