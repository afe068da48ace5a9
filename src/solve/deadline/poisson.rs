//! Quantiles of a Poisson law whose mean is known up to an enclosure.

use crate::number::{Positive, Real, Tracked, ratio};

/// The largest mean for which quantiles are computed. The work is about 24·√mean steps.
pub const LARGEST_MEAN: f64 = 1e9;

/// For each level in thousandths, the least n with Pr(X ≤ n) ≥ level. Where the enclosures cannot
/// tell two neighbours apart, the result encloses both.
pub fn quantiles<const N: usize>(mean: &Real, levels: [usize; N]) -> Option<[Real; N]> {
    let middle = mean.double();
    if mean.upper() > LARGEST_MEAN || mean.relative_width() > 1e-9 {
        return None;
    }
    // By Bernstein's inequality, less than 1e-29 of the mass lies outside this window.
    let reach = 12.0 * middle.sqrt() + 50.0;
    let first = (middle - reach).max(0.0) as usize;
    let last = (middle + reach) as usize + 1;
    let rate = Tracked::real(mean);
    let mut weight = Tracked::one();
    let mut running = vec![Tracked::one()];
    for n in first + 1..=last {
        weight = weight * &rate / &Tracked::count(n);
        running.push(running[running.len() - 1] + &weight);
    }
    let total = running[running.len() - 1];
    let outside = Real::point(-1e-29, 64).hull(&Real::point(1e-29, 64));
    let cumulative = |sum: &Tracked| sum.over(&total).enclosure() + &outside;
    Some(levels.map(|level| {
        let level: Real = ratio(level, 1000);
        let least = first + running.partition_point(|sum| cumulative(sum).is_below(&level));
        let most = first + running.partition_point(|sum| !level.is_below(&cumulative(sum)));
        if least == most { Real::count(least) } else { Real::count(least).hull(&Real::count(most)) }
    }))
}
