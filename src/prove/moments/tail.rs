//! The means of a stationary measure with no closed form: sums over the first levels of states, and
//! a proved bound on the rest.
//!
//! Let V = sˡᵉᵛᵉˡ for some s > 1, and suppose that QV ≤ −εV in every state from some level on. By
//! Foster's criterion, each closed class is then positive recurrent and is reached, so a stationary
//! measure π has a finite sum. It also has π(QV) ≥ 0 (Glynn and Zeevi 2008). So for each later level M,
//!
//! ```text
//! ε · Σ π V over the levels from M on  ≤  Σ π QV over the levels below M.
//! ```
//!
//! By balance, the right side is the flow up across M less the flow down, each times V where it ends.
//! So it is at most the first of those, which the plain evaluator computes.

use super::enclose::around;
use super::levels::Levels;
use super::subject::Subject;
use super::sums::{Metric, Remote, Setting};
use crate::error::{ErrorKind, Result};
use crate::limits::Meter;
use crate::number::real::PRECISION;
use crate::number::{Positive, Rational, Real};

/// The levels from which the drift is tried.
const LEVELS: [i64; 4] = [4, 32, 256, 4_096];
/// s is tried at 1 + 4 / 2ᵏ for k below this.
const BASES: u32 = 14;
/// ε is tried at 2 to minus these powers.
const SLACKS: [u32; 2] = [16, 64];
/// The bounds 2ᵇ · levelᵈ that are tried for a function of the state, as (b, d).
const BOUNDS: [(u32, i32); 4] = [(10, 1), (10, 2), (10, 4), (64, 6)];
/// The error, as a share of a mean, at which no more levels are added.
const ENOUGH: f64 = 1e-13;
/// The same as a share of 1, for a mean that may be 0.
const NEGLIGIBLE: f64 = 1e-30;
/// The seconds of the default time limit for finding the drift, and for adding up the levels.
const DRIFT_SECONDS: u32 = 10;
const ADDING_SECONDS: u32 = 60;
/// The bound is worked out once in this many levels.
const BLOCK: usize = 8;

/// A proof that QV ≤ −εV in the remote states.
struct Drift {
    remote: Remote,
    /// s.
    base: Rational,
    /// ε.
    slack: Rational,
}

/// A proof that the size of a function is below `scale` · level^degree in the remote states.
struct Bound {
    scale: Rational,
    degree: usize,
}

/// The first drift that can be proved. Large values of ε, low levels and large values of s are tried
/// first, because they need the fewest levels to be added.
fn find_drift(setting: &Setting, meter: &Meter) -> Result<Option<Drift>> {
    let count = setting.rules.coordinates.len() as i64;
    let mut all_weights: Vec<Vec<i64>> = vec![vec![1; count as usize]];
    if count > 1 {
        all_weights.extend([(1..=count).rev().collect(), (1..=count).collect()]);
    }
    for slack in SLACKS.map(|power| Rational::one() >> power) {
        for from in LEVELS {
            for weights in &all_weights {
                let remote = Remote { weights: weights.clone(), from };
                for base in (0..BASES).map(|k| Rational::one() + (Rational::count(4) >> k)) {
                    if remote.has_drift(setting, &base, &slack, meter)? {
                        return Ok(Some(Drift { remote, base, slack }));
                    }
                }
            }
        }
    }
    Ok(None)
}

fn find_bound(
    setting: &Setting,
    remote: &Remote,
    metric: Metric,
    meter: &Meter,
) -> Result<Option<Bound>> {
    for (bits, degree) in BOUNDS {
        let scale = Rational::one() << bits;
        if remote.bounds(setting, metric, &scale, degree, meter)? {
            return Ok(Some(Bound { scale, degree: degree as usize }));
        }
    }
    Ok(None)
}

/// Enclosures of the means, from the levels so far. A mean has none if its function is not bounded, is
/// undefined somewhere, or still grows faster than V.
fn enclosures(levels: &Levels, drift: &Drift, bounds: &[Option<Bound>]) -> Vec<Option<Real>> {
    let next = levels.totals.len();
    let base = Real::Exact(drift.base.clone()).rounded(PRECISION);
    // This bounds the sum of π V / s^next over the levels from `next` on, and so that of π.
    let mut rest = Real::zero();
    for (rise, flow) in levels.flows_up.iter().enumerate() {
        rest.add_product(flow, &base.power(rise));
    }
    let rest = rest / &Real::Exact(drift.slack.clone());
    let total = levels.total().hull(&(levels.total() + &rest));

    let enclosure = |((_, sum), bound): (&(Metric, Option<Real>), &Option<Bound>)| {
        let Bound { scale, degree } = bound.as_ref()?;
        // If levelᵈ grows more slowly than V at this level, it does at every later one.
        let growth = (Real::count(next + 1) / &Real::count(next)).power(*degree);
        let largest = Real::Exact(scale.clone()) * &Real::count(next).power(*degree);
        if !growth.is_below(&base) {
            return None;
        }
        Some(around(sum.as_ref()?, &largest.times(&rest)) / &total)
    };
    levels.sums.iter().zip(bounds).map(enclosure).collect()
}

fn is_narrow(mean: &Real) -> bool {
    mean.relative_width() < ENOUGH || mean.upper() - mean.lower() < NEGLIGIBLE
}

/// Shows that a chain is stable at its own values, and encloses those of some means that it can. Its
/// measure must be valid and stationary. `None` if no drift is found.
pub fn means(
    subject: &Subject,
    wanted: &[Metric],
    meter: &Meter,
) -> Result<Option<Vec<(Metric, Real)>>> {
    let own = subject.own();
    let setting = subject.setting(&own, &subject.no_freedom(&[]))?;
    let budget = meter.share(DRIFT_SECONDS);
    let Some(drift) = find_drift(&setting, &budget)? else { return Ok(None) };
    let mut bounds = Vec::new();
    for &metric in wanted {
        bounds.push(find_bound(&setting, &drift.remote, metric, &budget)?);
    }

    meter.progress.begin("adding up the measure", 0);
    let budget = meter.share(ADDING_SECONDS);
    // Every parameter is given, so that none is computed again and taken for 0 if a limit refuses that.
    let parameters = &subject.chain.parameters;
    let mut levels =
        Levels::new(subject.rules(), parameters, drift.remote.weights.clone(), wanted, meter);
    let mut means = Vec::new();
    let mut is_done = bounds.iter().all(Option::is_none);
    while !is_done {
        match levels.add_next(&budget) {
            // The enclosures so far are right, however wide they are.
            Err(error) if error.kind() == ErrorKind::Limit && !means.is_empty() => break,
            result => result?,
        }
        let next = levels.totals.len();
        if next.is_multiple_of(BLOCK) && next as i64 >= drift.remote.from {
            means = enclosures(&levels, &drift, &bounds);
            is_done =
                itertools::izip!(&means, &bounds, &levels.sums).all(|(mean, bound, (_, sum))| {
                    bound.is_none() || sum.is_none() || mean.as_ref().is_some_and(is_narrow)
                });
        }
    }
    let found = wanted.iter().zip(means).filter_map(|(&metric, mean)| Some((metric, mean?)));
    Ok(Some(found.filter(|(_, mean)| mean.interval(PRECISION).is_finite()).collect()))
}
