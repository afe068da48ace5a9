//! Recursions (6) and (7) for two parts in doubles, one anti-diagonal at a time.
//!
//! The cells of an anti-diagonal do not depend on each other, so they fill the SIMD lanes, and only
//! two diagonals are stored. Each cell carries its own binary exponent, so nothing overflows.

use super::cost::{self, describe};
use super::slack::Slacks;
use crate::error::Result;
use crate::limits::{Meter, Progress};
use crate::model::{Polymatroid, Rank};
use crate::number::lanes::{Kernel, LANES, Lanes};
use crate::number::{PairwiseSum, Positive, Tracked};
use crate::solve::answer::Means;

/// Traffics and slacks further than this many binary orders from the total capacity are left to
/// another path. Within it, no product of a step underflows.
const RANGE: i64 = 120;
/// A term this many binary orders below its neighbour is treated as just that far below. Within
/// [`RANGE`], that changes a sum by less than one rounding.
const NEGLIGIBLE: f64 = -700.0;
/// 2⁵²: added to a small whole number, it leaves that number in the low bits.
const INTEGER_BITS: f64 = 4_503_599_627_370_496.0;

/// What depends only on the number of active classes in one part.
#[derive(Default)]
struct Side {
    /// (n − a + 1) ϱ.
    joining: Vec<f64>,
    /// a.
    active: Vec<f64>,
    /// This part's factors in the terms of the slack: near end, far end, bulge, and the ceiling's
    /// ends.
    slack: [Vec<f64>; 5],
    /// ϱ.
    traffic: f64,
}

/// An anti-diagonal, shifted by one place so that a zero cell lies before it.
#[derive(Clone)]
struct Diagonal {
    exponent: Vec<f64>,
    /// π(a), π(a) L₁(a) and π(a) L₂(a), each over 2^exponent.
    values: [Vec<f64>; 3],
}

struct Sweep<'a> {
    /// The part with fewer classes, by increasing count.
    across: Side,
    /// The other part, by decreasing count.
    along: Side,
    counts: [usize; 2],
    step_roundings: u32,
    progress: &'a Progress,
}

/// The means of a stable system with traffic in both parts, or `None` if this kernel does not take
/// it. The memory is linear in the counts.
pub fn means(system: &Polymatroid, meter: &Meter) -> Result<Option<Means<Tracked>>> {
    let (&[n0, n1], Rank::Tree(_) | Rank::Grid | Rank::Random { .. }) =
        (&system.counts[..], &system.rank)
    else {
        return Ok(None);
    };
    meter.charge(describe(system), cost::two_parts(system))?;
    let order = if n0 <= n1 { [0, 1] } else { [1, 0] };
    let slacks = Slacks::new(system, order[1], meter)?;
    let Some(sweep) = prepare(system, &slacks, order, &meter.progress) else { return Ok(None) };
    let [total, jobs0, jobs1, active0, active1] = sweep.dispatch()?;
    let per_class = |sums: [Tracked; 2]| {
        (0..2).map(|k| sums[order[k]] / &total / &Tracked::count(system.counts[k])).collect()
    };
    let jobs = per_class([jobs0, jobs1]);
    let active = per_class([active0, active1]);
    Ok(Some(Means { empty: Tracked::one() / &total, jobs, active }))
}

fn prepare<'a>(
    system: &Polymatroid,
    slacks: &Slacks,
    order: [usize; 2],
    progress: &'a Progress,
) -> Option<Sweep<'a>> {
    let counts = order.map(|k| system.counts[k]);
    let line = |i: usize| slacks.line(&order.map(|k| if k == 0 { i } else { 0 }));
    let traffic = order.map(|k| Tracked::rational(&system.traffic[k]));
    // The capacity: the slack of the whole system, plus its traffic.
    let last = line(counts[0])?;
    let mut capacity = last.ceiling.unwrap_or(last.ends)[1];
    for k in 0..2 {
        capacity += &(Tracked::count(counts[k]) * &traffic[k]);
    }
    let shift = -capacity.exponent();
    let mut sides = [Side::default(), Side::default()];
    let mut roundings = [0; 2];
    for (k, side) in sides.iter_mut().enumerate() {
        side.traffic = traffic[k].double(shift, RANGE)?;
        for step in 0..=counts[k] {
            let a = if k == 0 { step } else { counts[k] - step };
            let (factors, shift) = if k == 0 {
                let line = line(a)?;
                let [near, far] = line.ceiling.unwrap_or(line.ends);
                let bulge = if line.ceiling.is_some() { Tracked::zero() } else { line.bulge };
                ([line.ends[0], line.ends[1], bulge, near, far], shift)
            } else {
                let near = slacks.fractions[step];
                let far = slacks.fractions[a];
                ([near, far, slacks.bulges(a), near, far], 0)
            };
            for (term, factor) in factors.iter().enumerate() {
                // A bulge too small for the range is far below one rounding of the chord.
                let tiny = term == 2 && factor.exponent() + shift < -400;
                let value = factor.double(shift, if term == 2 { 400 } else { RANGE });
                side.slack[term].push(if tiny { 0.0 } else { value? });
                roundings[k] = roundings[k].max(factor.roundings());
            }
            side.joining.push((counts[k] - a + 1) as f64 * side.traffic);
            side.active.push(a as f64);
        }
        // Lanes past the end of a diagonal get no flow and a harmless slack.
        for factors in &mut side.slack {
            factors.extend([1.0; LANES]);
        }
        side.joining.extend([0.0; LANES]);
        side.active.extend([0.0; LANES]);
    }
    let [across, along] = sides;
    // A slack adds a product, two sums and the flushed bulge; the step itself adds nine.
    let step_roundings = roundings[0].saturating_add(roundings[1]).saturating_add(13);
    Some(Sweep { across, along, counts, step_roundings, progress })
}

/// 2^(`exponent` − `top`), for whole exponents.
#[inline(always)]
fn scale(exponent: Lanes, top: Lanes) -> Lanes {
    let shift = exponent.zip(top, |e, top| e - top).max(Lanes::all(NEGLIGIBLE));
    shift.zip(shift, |shift, _| f64::from_bits((shift + (INTEGER_BITS + 1023.0)).to_bits() << 52))
}

/// What flows into the cells from `i` on from their two neighbours.
#[inline(always)]
fn inflows(values: &[f64], i: usize, x: Lanes, y: Lanes) -> [Lanes; 2] {
    [x * Lanes::load(values, i), y * Lanes::load(values, i + 1)]
}

impl Side {
    /// a ϱ.
    #[inline(always)]
    fn offered(&self, at: usize) -> Lanes {
        Lanes::load(&self.active, at) * Lanes::all(self.traffic)
    }
}

// The helpers of a step are functions and not closures, because only those can be forced inline.
impl Sweep<'_> {
    #[inline(always)]
    fn slack_term(&self, term: usize, i: usize, j: usize) -> Lanes {
        Lanes::load(&self.across.slack[term], i) * Lanes::load(&self.along.slack[term], j)
    }

    /// Computes the cells from `i` on, whose counts in the other part are stored from `j` on.
    #[inline(always)]
    fn cells(&self, from: &Diagonal, to: &mut Diagonal, i: usize, j: usize) -> Lanes {
        let Self { across, along, .. } = self;
        let ceiling = self.slack_term(3, i, j) + self.slack_term(4, i, j);
        let chord = self.slack_term(0, i, j) + self.slack_term(1, i, j);
        let reciprocal = Lanes::all(1.0) / (chord.min(ceiling) + self.slack_term(2, i, j));
        let exponents = [Lanes::load(&from.exponent, i), Lanes::load(&from.exponent, i + 1)];
        let top = exponents[0].max(exponents[1]);
        let x = Lanes::load(&across.joining, i) * scale(exponents[0], top);
        let y = Lanes::load(&along.joining, j) * scale(exponents[1], top);
        let [first, second] = inflows(&from.values[0], i, x, y);
        let jobs0 = inflows(&from.values[1], i, x, y);
        let jobs1 = inflows(&from.values[2], i, x, y);
        let weight = (first + second) * reciprocal;
        let jobs0 = (across.offered(i) * weight + first + (jobs0[0] + jobs0[1])) * reciprocal;
        let jobs1 = (along.offered(j) * weight + second + (jobs1[0] + jobs1[1])) * reciprocal;
        // Moves the weight's exponent out of all three values.
        let factor =
            weight.zip(weight, |w, _| f64::from_bits((2046 << 52) - (w.to_bits() & (2047 << 52))));
        let exponent = top.zip(weight, |top, w| {
            top + (f64::from_bits(w.to_bits() >> 52 | INTEGER_BITS.to_bits())
                - (INTEGER_BITS + 1023.0))
        });
        exponent.store(&mut to.exponent, i + 1);
        (weight * factor).store(&mut to.values[0], i + 1);
        (jobs0 * factor).store(&mut to.values[1], i + 1);
        (jobs1 * factor).store(&mut to.values[2], i + 1);
        exponent
    }
}

impl Kernel for Sweep<'_> {
    /// Σ π(a), then Σ π(a) Lₖ(a) and Σ aₖ π(a) for the two parts.
    type Output = Result<[Tracked; 5]>;

    #[inline(always)]
    fn run(self) -> Self::Output {
        let [n, m] = self.counts;
        let zeros = vec![0.0; n + 2 + LANES];
        let exponent = vec![-1e14; zeros.len()];
        let mut from = Diagonal { exponent, values: [zeros.clone(), zeros.clone(), zeros] };
        let mut to = from.clone();
        from.exponent[1] = 0.0;
        from.values[0][1] = 1.0;
        let mut totals: [PairwiseSum<Tracked>; 5] = Default::default();
        totals[0].push(Tracked::one());
        self.progress.begin("recursion", n + m);
        for level in 1..=n + m {
            let starts = (level.saturating_sub(m)..n.min(level) + 1).step_by(LANES);
            let mut top = Lanes::all(f64::MIN);
            for i in starts.clone() {
                top = top.max(self.cells(&from, &mut to, i, m + i - level));
            }
            let top = top.0.into_iter().fold(f64::MIN, f64::max);
            let mut sums = [Lanes::default(); 5];
            for i in starts {
                let scale = scale(Lanes::load(&to.exponent, i + 1), Lanes::all(top));
                let weight = Lanes::load(&to.values[0], i + 1) * scale;
                sums[0] = sums[0] + weight;
                sums[1] = sums[1] + Lanes::load(&to.values[1], i + 1) * scale;
                sums[2] = sums[2] + Lanes::load(&to.values[2], i + 1) * scale;
                sums[3] = sums[3] + Lanes::load(&self.across.active, i) * weight;
                sums[4] = sums[4] + Lanes::load(&self.along.active, m + i - level) * weight;
            }
            let additions = (n / LANES + LANES + 3) as u32;
            let roundings =
                self.step_roundings.saturating_mul(level as u32 + 1).saturating_add(additions);
            for (total, sum) in totals.iter_mut().zip(sums) {
                total.push(Tracked::new(sum.total(), top as i64, roundings));
            }
            std::mem::swap(&mut from, &mut to);
            self.progress.advance(1)?;
        }
        Ok(totals.map(PairwiseSum::total))
    }
}
