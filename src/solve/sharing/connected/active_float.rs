//! The probabilities of being active, eight classes at a time in plain doubles.
//!
//! What each constant loses is divided by that constant as it was computed, which leaves a number
//! between ρ / capacity and 1. Those divisors cancel along every path, so their errors do not add up.

use super::recursion::Recursion;
use super::rows::count;
use super::sets::WHOLE;
use crate::error::Result;
use crate::limits::Progress;
use crate::number::lanes::{Kernel, LANES, Lanes};
use crate::number::{Positive, Tracked};
use rayon::prelude::*;

/// Traffics and slacks must lie within this power of two of the whole slack.
const RANGE: i64 = 200;
/// A coefficient below 2^−this changes no sum by a rounding.
const NEGLIGIBLE: i64 = 700;

struct Block<'a> {
    recursion: &'a Recursion<'a, Tracked>,
    /// For each edge, its term over the constant of its set.
    coefficients: &'a [f64],
    slacks: &'a [f64],
    traffic: Lanes,
    first: usize,
}

impl Kernel for Block<'_> {
    type Output = Lanes;

    #[inline(always)]
    fn run(self) -> Lanes {
        let sets = self.recursion.sets;
        let mut lost = vec![Lanes::default(); sets.count()];
        for &set in &sets.order {
            let members = (sets.classes(set)[self.first / 64] >> (self.first % 64)) as u8;
            if members != 0 {
                let mut total = Lanes(std::array::from_fn(|lane| {
                    if members >> lane & 1 == 1 { self.traffic.0[lane] } else { 0.0 }
                }));
                for (edge, &coefficient) in
                    sets.edges(set).iter().zip(&self.coefficients[sets.span(set)])
                {
                    total = total + Lanes::all(coefficient) * lost[edge.set()];
                }
                lost[set] = total / (Lanes::all(self.slacks[set]) + self.traffic);
            }
        }
        lost[WHOLE]
    }
}

/// The most roundings in a result. Those of the whole constant come twice. Each set on a path adds one
/// for each of its edges, and a few for its coefficient and its divisor.
pub fn roundings(recursion: &Recursion<Tracked>) -> f64 {
    let sets = recursion.sets;
    let edges = sets.order.iter().map(|&set| sets.edges(set).len()).max().unwrap_or(0);
    2.0 * f64::from(recursion.constants[WHOLE].roundings())
        + (count(sets.servers(WHOLE)) * (edges + 10)) as f64
}

/// Every class's probability, unless the model's numbers are too far apart for doubles.
pub fn active(recursion: &Recursion<Tracked>, progress: &Progress) -> Result<Option<Vec<Tracked>>> {
    let sets = recursion.sets;
    let shift = -recursion.slacks[WHOLE].exponent();
    let count = roundings(recursion);
    let doubles = |values: &[Tracked]| {
        values.iter().map(|value| value.double(shift, RANGE)).collect::<Option<Vec<f64>>>()
    };
    let Some(traffic) = doubles(&recursion.traffic) else { return Ok(None) };
    let Some(slacks) = doubles(&recursion.slacks) else { return Ok(None) };
    if count >= 1e9 {
        return Ok(None);
    }
    let mut coefficients = vec![0.0; sets.size()];
    for &set in &sets.order {
        progress.stop_if_cancelled()?;
        let mut places = coefficients[sets.span(set)].iter_mut();
        let unit = Tracked::one() / &recursion.constants[set];
        recursion.each_edge(set, |component, rest| {
            let share = rest.times(&recursion.constants[component]) * &unit;
            if let Some(place) = places.next() {
                *place = share.double(shift, NEGLIGIBLE).unwrap_or(0.0);
            }
        });
    }
    progress.begin("active classes", traffic.len());
    let block = |(block, own): (usize, &[f64])| {
        let traffic = Lanes(std::array::from_fn(|lane| own.get(lane).copied().unwrap_or(1.0)));
        let first = block * LANES;
        progress.advance(own.len())?;
        Ok(Block { recursion, coefficients: &coefficients, slacks: &slacks, traffic, first }
            .dispatch())
    };
    let blocks: Vec<Lanes> =
        traffic.par_chunks(LANES).enumerate().map(block).collect::<Result<_>>()?;
    let lost = blocks.into_iter().flat_map(|lanes| lanes.0).take(traffic.len());
    Ok(Some(lost.map(|lost| Tracked::new(lost, 0, count as u32)).collect()))
}
