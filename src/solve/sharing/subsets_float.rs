//! The subset recursion in doubles: the two passes of [`crate::solve::sharing::lattice`], blocked for the cache,
//! vectorised, and parallel over the blocks whose high classes are equally many.
//!
//! It takes O(n·2ⁿ) operations and 8·2ⁿ bytes. Sums are taken in a fixed order, so the result does
//! not depend on the number of threads.

use super::cost::{self, describe};
use super::lattice::Sums;
use super::subset_slacks::{ROW, ROW_BITS, Row, RowSlacks};
use crate::error::{Error, Result};
use crate::limits::Meter;
use crate::model::{Polymatroid, bits};
use crate::number::lanes::{Kernel, LANES, Lanes};
use crate::number::{Positive, Tracked};
use crate::solve::answer::Means;
use memmap2::MmapMut;
use rayon::prelude::*;

/// The classes whose subsets make up one block: 256 KiB of values.
const BLOCK_BITS: usize = 15;

/// The slacks of a system that this kernel takes: single classes, enough to fill a row, and rates
/// within the range of doubles.
fn slacks<'a>(system: &'a Polymatroid, meter: &'a Meter) -> Option<RowSlacks<'a>> {
    let parts = system.counts.len();
    let fits =
        (ROW_BITS..usize::BITS as usize).contains(&parts) && system.counts.iter().all(|&n| n == 1);
    // Slacks are below 1, so no w(A) is less than the product of all the traffics.
    let no_underflow = |slacks: &RowSlacks| slacks.traffic.iter().product::<f64>() > 1e-270;
    fits.then(|| RowSlacks::new(system, meter))?.filter(no_underflow)
}

/// Whether this kernel takes a system. Methods are chosen by their cost, so this must not promise a
/// kernel that would then leave the system to a slower one.
pub fn takes(system: &Polymatroid, meter: &Meter) -> bool {
    slacks(system, meter).is_some()
}

/// The means of a stable system with traffic in every class, or `None` if this kernel does not
/// take it or its values leave the range of doubles.
pub fn means(system: &Polymatroid, meter: &Meter) -> Result<Option<Means<Tracked>>> {
    Ok(sums(system, meter)?.map(|sums| sums.means(&system.counts, Tracked::over)))
}

/// The sums of the two passes, each with its count of roundings.
pub fn sums(system: &Polymatroid, meter: &Meter) -> Result<Option<Sums<Tracked>>> {
    let Some(slacks) = slacks(system, meter) else { return Ok(None) };
    meter.charge(describe(system), cost::subsets_float(system))?;
    let n = system.counts.len();
    let mut memory = allocate(size_of::<f64>() << n)?;
    let rows: &mut [Row] = bytemuck::cast_slice_mut(&mut memory);
    let mut blocks: Vec<&mut [Row]> = rows.chunks_mut(1 << (BLOCK_BITS - ROW_BITS)).collect();
    meter.progress.begin("recursion", 2 * blocks.len());
    pass::<false>(&slacks, &mut blocks, meter)?;
    let Totals { weight, marginals, slack_roundings } = pass::<true>(&slacks, &mut blocks, meter)?;
    if !marginals.iter().flatten().chain([&weight]).all(|sum| sum.is_finite()) {
        return Ok(None);
    }
    // A term of w(A) v(A) takes n + 1 steps of at most n + 3 roundings and a reciprocal slack each.
    let additions = (1 << (BLOCK_BITS - ROW_BITS)) + ROW + blocks.len() + 2;
    let roundings = (n + 1) as f64 * ((n + 3) as f64 + slack_roundings) + additions as f64;
    let bounded = |sum: f64| Tracked::new(sum, 0, roundings.ceil() as u32);
    let excess =
        marginals.iter().zip(&slacks.traffic).map(|(m, &t)| bounded(m[1]) * &Tracked::new(t, 0, 1));
    let active = marginals.iter().map(|m| bounded(m[0])).collect();
    Ok(Some(Sums {
        unit: Tracked::one(),
        total: bounded(weight),
        active,
        excess: excess.collect(),
    }))
}

/// Page-aligned memory, in huge pages where the system has them: otherwise a third of the time goes
/// to page faults.
fn allocate(bytes: usize) -> Result<MmapMut> {
    let memory = MmapMut::map_anon(bytes).map_err(|error| {
        Error::limit(format!("cannot get {} MiB of memory: {error}", bytes >> 20))
    })?;
    // This is only a hint, and the kernel works without it.
    #[cfg(target_os = "linux")]
    memory.advise(memmap2::Advice::HugePage).ok();
    Ok(memory)
}

/// What the backward pass adds up.
struct Totals {
    /// Σ w(A).
    weight: f64,
    /// For each class, Σ w(A) and Σ w(A) v(A) over the sets that contain it.
    marginals: Vec<[f64; 2]>,
    slack_roundings: f64,
}

impl Totals {
    fn new(classes: usize) -> Self {
        Self { weight: 0.0, marginals: vec![[0.0; 2]; classes], slack_roundings: 0.0 }
    }

    #[inline(always)]
    fn add_to(&mut self, set: usize, sums: [f64; 2]) {
        for i in bits(set) {
            self.marginals[i][0] += sums[0];
            self.marginals[i][1] += sums[1];
        }
    }
}

fn pass<const BACK: bool>(
    slacks: &RowSlacks,
    blocks: &mut [&mut [Row]],
    meter: &Meter,
) -> Result<Totals> {
    let mut totals = Totals::new(slacks.traffic.len());
    let top = blocks.len().ilog2();
    for step in 0..=top {
        let level = if BACK { top - step } else { step };
        let indices = (0..blocks.len()).filter(|index| index.count_ones() == level);
        let mut taken: Vec<_> =
            indices.map(|index| (index, std::mem::take(&mut blocks[index]))).collect();
        let finished: &[&mut [Row]] = blocks;
        let results: Vec<Totals> = (taken.par_iter_mut())
            .map(|(index, rows)| {
                meter.progress.advance(1)?;
                Ok(Block::<BACK> { slacks, finished, index: *index, rows }.dispatch())
            })
            .collect::<Result<_>>()?;
        for ((index, rows), block) in taken.into_iter().zip(results) {
            blocks[index] = rows;
            totals.weight += block.weight;
            totals.slack_roundings = totals.slack_roundings.max(block.slack_roundings);
            for (i, sums) in block.marginals.into_iter().enumerate() {
                totals.add_to(1 << i, sums);
            }
        }
    }
    Ok(totals)
}

/// One block of one pass. Forwards it fills `rows` with w; backwards it replaces w with v.
struct Block<'a, const BACK: bool> {
    slacks: &'a RowSlacks<'a>,
    finished: &'a [&'a mut [Row]],
    index: usize,
    rows: &'a mut [Row],
}

/// The bits below `count` whose neighbour across them has already been computed.
#[inline(always)]
fn sources<const BACK: bool>(index: usize, count: usize) -> impl Iterator<Item = usize> {
    bits(if BACK { (count - 1) ^ index } else { index })
}

impl<const BACK: bool> Kernel for Block<'_, BACK> {
    type Output = Totals;

    #[inline(always)]
    fn run(self) -> Totals {
        let Self { slacks, finished, index, rows } = self;
        let traffic = &slacks.traffic;
        let count = rows.len();
        let mut totals = Totals::new(traffic.len());
        let mut row = [0.0; ROW];
        let mut reciprocals = [0.0; ROW];
        let mut columns = [[0.0; ROW]; 2];
        for step in 0..count {
            let r = if BACK { count - 1 - step } else { step };
            let high = index << BLOCK_BITS | r << ROW_BITS;
            let roundings = slacks.reciprocals(high, &mut reciprocals);
            totals.slack_roundings = totals.slack_roundings.max(roundings);
            let mut inputs = [(0.0, &reciprocals); usize::BITS as usize];
            let mut used = 0;
            for bit in sources::<BACK>(index, finished.len()) {
                inputs[used] = (traffic[BLOCK_BITS + bit], &finished[index ^ 1 << bit][r]);
                used += 1;
            }
            for bit in sources::<BACK>(r, count) {
                inputs[used] = (traffic[ROW_BITS + bit], &rows[r ^ 1 << bit]);
                used += 1;
            }
            combine(&mut row, f64::from(BACK), &inputs[..used]);
            if !BACK && high == 0 {
                row[0] = 1.0;
            }
            solve_row::<BACK>(&mut row, &reciprocals, traffic);
            if !BACK {
                rows[r] = row;
                continue;
            }
            let mut sums = [Lanes::default(); 2];
            for at in (0..ROW).step_by(LANES) {
                let weight = Lanes::load(&rows[r], at);
                for (side, term) in [weight, weight * Lanes::load(&row, at)].into_iter().enumerate()
                {
                    sums[side] = sums[side] + term;
                    (Lanes::load(&columns[side], at) + term).store(&mut columns[side], at);
                }
            }
            totals.weight += sums[0].total();
            totals.add_to(high, [sums[0].total(), sums[1].total()]);
            rows[r] = row;
        }
        for (set, (&weight, &product)) in columns[0].iter().zip(&columns[1]).enumerate() {
            totals.add_to(set, [weight, product]);
        }
        totals
    }
}

/// `row = start + Σ factor · input`.
#[inline(always)]
fn combine(row: &mut Row, start: f64, inputs: &[(f64, &Row)]) {
    const WIDTH: usize = 4 * LANES;
    for at in (0..ROW).step_by(WIDTH) {
        let mut sums = [start; WIDTH];
        for (factor, input) in inputs {
            for (sum, value) in sums.iter_mut().zip(&input[at..at + WIDTH]) {
                *sum += factor * value;
            }
        }
        row[at..at + WIDTH].copy_from_slice(&sums);
    }
}

/// Finishes a row that already holds the terms from other rows. The three lowest classes index the
/// lanes, and are the one part that runs in scalars.
#[inline(always)]
fn solve_row<const BACK: bool>(row: &mut Row, reciprocals: &Row, traffic: &[f64]) {
    const GROUPS: usize = ROW / LANES;
    let t0 = traffic[0];
    let t1 = traffic[1];
    let t2 = traffic[2];
    let lane = |l: usize| if BACK { LANES - 1 - l } else { l };
    for step in 0..GROUPS {
        let group = if BACK { GROUPS - 1 - step } else { step };
        let mut sums = Lanes::load(row, group * LANES);
        for bit in sources::<BACK>(group, GROUPS) {
            sums =
                sums + Lanes::all(traffic[3 + bit]) * Lanes::load(row, (group ^ 1 << bit) * LANES);
        }
        let scale = Lanes::load(reciprocals, group * LANES);
        let solve = |l: usize, inflow: f64| (sums.0[lane(l)] + inflow) * scale.0[lane(l)];
        let x0 = sums.0[lane(0)] * scale.0[lane(0)];
        let x1 = solve(1, t0 * x0);
        let x2 = solve(2, t1 * x0);
        let x4 = solve(4, t2 * x0);
        let x3 = solve(3, t0 * x2 + t1 * x1);
        let x5 = solve(5, t0 * x4 + t2 * x1);
        let x6 = solve(6, t1 * x4 + t2 * x2);
        let x7 = solve(7, t0 * x6 + t1 * x5 + t2 * x3);
        let values =
            if BACK { [x7, x6, x5, x4, x3, x2, x1, x0] } else { [x0, x1, x2, x3, x4, x5, x6, x7] };
        Lanes(values).store(row, group * LANES);
    }
}
