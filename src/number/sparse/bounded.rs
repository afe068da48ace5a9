//! A stationary measure in floats that cannot overflow, with a guaranteed bound on every weight.
//!
//! A first bound is known in advance, as in O'Cinneide's analysis. By the Markov chain tree theorem,
//! a weight is a sum of products of one rate out of each other state. So if the rates out of m
//! states each err by r roundings, a ratio of weights errs by at most 2mr. Where the total of that
//! over all the steps is too wide, the solution is refined and then verified in intervals.

use super::cost;
use super::elimination::Elimination;
use super::pattern::Pattern;
use super::wide::{Wide, out_of_range, solve_with_signs};
use crate::error::Result;
use crate::limits::Meter;
use crate::number::linear::Flows;
use crate::number::real::PRECISION;
use crate::number::tracked::ROUNDOFF;
use crate::number::verified::refine;
use crate::number::{Field, Positive, Rational, Real, Tracked};

/// A bound from counting that is relatively narrower than this is not refined.
const NARROW: f64 = 1e-12;

/// The roundings in a weight relative to the root's, where a state has at most `degree` transitions.
fn roundings(pattern: &Pattern, degree: usize) -> f64 {
    let step = |later: &Vec<u32>| {
        // The states that lead to this one, the root included; and its pivot's sum and inverse.
        let rows = (later.len() + 1) as f64;
        let pivot = rows.log2().ceil() + 2.0;
        // A changed rate takes a share, a product and a sum. The weight then takes a term from each row.
        2.0 * rows * (pivot + 3.0) + (pivot + 2.0 + rows)
    };
    // Each rate is rounded, and added to others with the same target.
    let reading = 2.0 * (pattern.later.len() + 1) as f64 * (degree + 1) as f64;
    reading + pattern.later.iter().map(step).sum::<f64>()
}

/// The weights relative to that of `root`, and whether they are as narrow as they can be made.
/// They are refined if `always`, or if the root is among the likelier states.
fn relative_to(
    flows: &Flows<Rational>,
    root: usize,
    always: bool,
    meter: &Meter,
) -> Result<(Vec<Real>, bool)> {
    let (others, input) = flows.seen_from(root);
    let pattern = Pattern::new(input.len(), others.edges(), cost::WIDE, meter)?;

    let elimination =
        Elimination::new(&Wide, &pattern, &others.map(Tracked::rational), &meter.progress)?
            .ok_or_else(out_of_range)?;
    let weights = elimination.solve(&input.iter().map(Tracked::rational).collect::<Vec<_>>());
    let count = roundings(&pattern, flows.moves.iter().map(Vec::len).max().unwrap_or(0));
    let mut enclosed: Vec<Real> =
        weights.iter().map(|weight| weight.counted(count.ceil() as u32).enclosure()).collect();

    let mut is_final = count * ROUNDOFF < NARROW;
    if !is_final && (always || weights.iter().all(|weight| weight.exponent() < 16)) {
        meter.charge(
            "verifying the bounds",
            cost::verification(flows.rates().count(), pattern.entries()),
        )?;
        meter.progress.begin("verifying", 0);
        let approximately = |right: &[Real]| solve_with_signs(&elimination, right);
        let real = |rate: &Rational| Real::rational(rate).rounded(PRECISION);
        let input: Vec<Real> = input.iter().map(real).collect();
        let refined =
            refine(&others.map(real), &input, 2, PRECISION, approximately, &meter.progress)?;
        if let Some(refined) = refined {
            enclosed = refined;
            is_final = true;
        }
    }
    enclosed.insert(root, Real::one());
    Ok((enclosed, is_final))
}

/// Whether no rate or weight of the elimination can leave the range of [`Tracked`]. Each is a ratio of
/// sums over trees, which have at most one rate out of each state.
fn stays_in_range(flows: &Flows<Rational>) -> bool {
    let bits = |moves: &Vec<(usize, Rational)>| {
        let exponents = moves
            .iter()
            .filter(|(_, rate)| !rate.is_zero())
            .map(|(_, rate)| Tracked::rational(rate).exponent().abs());
        exponents.max().unwrap_or(0) + 2 + i64::from((moves.len() + 1).ilog2())
    };
    flows.moves.iter().map(bits).sum::<i64>() < 1 << 27
}

/// Encloses a stationary measure of an irreducible chain with no exits.
pub fn stationary_enclosed(flows: &Flows<Rational>, meter: &Meter) -> Result<Vec<Real>> {
    if flows.exit.len() == 1 {
        return Ok(vec![Real::one()]);
    } else if !stays_in_range(flows) {
        return Err(out_of_range());
    }
    let (weights, is_final) = relative_to(flows, 0, false, meter)?;
    // Verifying needs a root that the chain returns to often.
    let likeliest = (0..weights.len())
        .reduce(|best, s| if weights[best].is_below(&weights[s]) { s } else { best });
    match likeliest.filter(|&root| !is_final && root != 0) {
        Some(root) => Ok(relative_to(flows, root, true, meter)?.0),
        None => Ok(weights),
    }
}
