//! The derivations of the error bounds. Real errors are far below a bound, so containment alone
//! would not notice a missing term. Here each count is held against a plain run in a type that
//! only counts, or against input that is built to round the same way at every step.

use super::enclosures::{at_load, ring};
use crate::support::*;
use itertools::Itertools;
use prodform::__internal::model::rigid::Demand;
use prodform::__internal::model::{Polymatroid, bits};
use prodform::__internal::number::tracked::ROUNDOFF;
use prodform::__internal::number::{Concrete, Field, Positive, Rational, Real, Tracked};
use prodform::__internal::solve::rigid::{constant, constant_float};
use prodform::__internal::solve::sharing::slack::Slacks;
use prodform::__internal::solve::sharing::subset_slacks::{ROW, RowSlacks};
use prodform::__internal::solve::sharing::{subsets_float, two_parts};

/// The roundings in a sum of terms with these counts, if the worst passes through every addition.
fn summed(terms: impl Iterator<Item = f64>) -> f64 {
    let terms = terms.collect_vec();
    terms.iter().copied().fold(0.0, f64::max) + terms.len().saturating_sub(1) as f64
}

/// The roundings that separate a double from the truth.
fn roundings(double: f64, truth: &Rational) -> f64 {
    ((Rational::try_from(double).unwrap() - truth) / truth).double().abs() / ROUNDOFF
}

/// The bound on the reciprocal slacks of a system, after checking it on every set.
fn reciprocal_bound(system: &Polymatroid) -> f64 {
    let meter = meter();
    let (n, slacks) = (system.counts.len(), RowSlacks::new(system, &meter).unwrap());
    let unit = Rational::try_from(slacks.traffic[0]).unwrap() / &system.traffic[0];
    let unit = Rational::try_from(unit.double().log2().round().exp2()).unwrap();
    let (mut row, mut worst) = ([0.0; ROW], 0f64);
    for high in (0..1 << n).step_by(ROW) {
        let bound = slacks.reciprocals(high, &mut row);
        for set in (high..high + ROW).filter(|&set| set > 0) {
            let slack = system.slack(&(0..n).map(|i| set >> i & 1).collect_vec()) * &unit;
            assert!(roundings(row[set - high], &(Rational::one() / slack)) <= bound, "{set:b}");
        }
        worst = worst.max(bound);
    }
    worst
}

#[test]
fn the_subset_kernel_counts_every_rounding_of_both_passes() {
    for (n, load) in [(8, "1/7"), (12, "0.3"), (11, "0.99"), (9, "1 - 1e-9")] {
        let system = ring(n, load);
        let (slack, full) = (reciprocal_bound(&system), (1usize << n) - 1);
        // A term is a rounded traffic times a neighbour; the sum is multiplied by a reciprocal.
        let (mut w, mut v) = (vec![0.0; full + 1], vec![0.0; full + 1]);
        for set in 1..=full {
            w[set] = summed(bits(set).map(|i| w[set ^ 1 << i] + 2.0)) + slack + 1.0;
        }
        for set in (1..=full).rev() {
            v[set] =
                summed(bits(full ^ set).map(|i| v[set | 1 << i] + 2.0).chain([0.0])) + slack + 1.0;
        }
        // A product then passes down a column of a block, along the row, and across the blocks.
        let needed = (1..=full).map(|set| w[set] + v[set] + 1.0).fold(0.0, f64::max)
            + (128 + ROW + 1) as f64;
        let sums = subsets_float::sums(&system, &meter()).unwrap().unwrap();
        for sum in sums.excess.iter().chain(&sums.active).chain([&sums.total]) {
            assert!(f64::from(sum.roundings()) >= needed, "{n} classes: {sum:?} against {needed}");
        }
    }
}

#[test]
fn the_diagonal_kernel_counts_every_level() {
    let (n, m) = (40, 50);
    let text = format!(
        "kind = 'grid'\nclasses.a = {{ count = {n}, arrival = 1 }}\nclasses.b = {{ count = {m}, arrival = '1/3' }}"
    );
    let system = at_load(sharing(&text).polymatroid, &q("0.9"));
    let slacks = Slacks::new(&system, 1, &meter()).unwrap();
    let line = slacks.line(&[n / 2, 0]).unwrap();
    let (near, far) = (slacks.fractions[m - 1], slacks.fractions[1]);
    let slack = line.ends[0] * &near + &(line.ends[1] * &far);
    // One level in the general type: two neighbours, each times a rate, over a slack.
    let rate = Tracked::count(3) * &Tracked::rational(&system.traffic[1]);
    let weight = (0..n + m)
        .fold(Tracked::one(), |w, _| (w * &rate + &(w * &rate)) * &(Tracked::one() / &slack));
    let means = two_parts::means(&system, &meter()).unwrap().unwrap();
    assert!(means.empty.roundings() >= weight.roundings(), "{means:?} against {weight:?}");
}

/// The doubles nearest to these chances add up to less than 1, so every step loses the same way.
#[test]
fn the_constant_is_enclosed_where_its_errors_add_up() {
    let mut worst = 0f64;
    for (widths, servers) in [([1, 2], 3_000), ([30, 31], 100_000), ([40, 41], 200_000)] {
        let demand = Demand::new(vec![(widths[0], q("1")), (widths[1], q("2"))]);
        let enclosure =
            constant_float::Table::new(&demand, servers, &meter()).unwrap().constant(servers);
        let truth =
            constant::by_logarithm(&demand.map(|p| Real::rational(p).rounded(128)), servers);
        assert!(enclosure.overlaps(&truth), "{enclosure:?}");
        worst = worst.max((enclosure.double() / truth.double() - 1.0).abs());
    }
    assert!(worst > 200.0 * ROUNDOFF, "the input rounds too well to test the bound: {worst:e}");
}

/// Only one job ever fits, so the recurrence takes no step, and C = 1 is a sum over the tails.
#[test]
fn the_constant_counts_the_roundings_of_its_tails() {
    let demand = Demand::new((301..=600).map(|width| (width, q("1"))).collect());
    let needed = demand.map(Tracked::rational).tails()[0].roundings();
    let enclosure = constant_float::Table::new(&demand, 600, &meter()).unwrap().constant(600);
    assert!(
        enclosure.overlaps(&Real::one())
            && enclosure.relative_width() > 2.0 * f64::from(needed) * ROUNDOFF
    );
}

#[test]
fn tracked_floats_enclose_runs_that_always_round_one_way() {
    let encloses = |tracked: Tracked, truth: Rational| {
        assert!(tracked.enclosure().overlaps(&Real::Exact(truth)), "{tracked:?}");
    };
    // Just under half a unit in the last place: it is lost from every sum.
    let lost = q("0.999 / 2^53");
    let sum = (0..1000).fold(Tracked::one(), |sum, _| sum + &Tracked::rational(&lost));
    let exact_sum = q("1") + q("1000") * &lost;
    encloses(sum, exact_sum.clone());
    encloses(sum * &sum, exact_sum.power(2));
    encloses(Tracked::one() / &sum / &sum, q("1") / exact_sum.power(2));
    encloses(Tracked::count(2).min(sum), exact_sum.clone());
    encloses(sum.minus(&Tracked::rational(&q("15/16"))).unwrap(), &exact_sum - q("15/16"));
    assert!(sum.minus(&Tracked::rational(&q("0.99"))).is_none());

    let factor = q("1") + &lost;
    let power = (0..500).fold(Tracked::one(), |power, _| power * &Tracked::rational(&factor));
    encloses(power, factor.power(500));
    // Each of these products is exact only to a rounding of its own.
    let (step, exact_step) = (Tracked::new(1.0 + 2f64.powi(-27), 0, 0), q("1 + 1/2^27"));
    encloses(step * &step, exact_step.power(2));
    encloses(Tracked::one() / &Tracked::count(3), q("1/3"));
    let wide = Real::Exact(q("1")).hull(&Real::Exact(q("1 + 1e-9")));
    encloses(Tracked::real(&wide), q("1 + 1e-9"));
}
