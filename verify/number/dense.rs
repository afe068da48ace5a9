//! Dense matrices: balls against exact fractions, and the bounds that are proved with them.

use crate::support::*;
use prodform::__internal::number::dense::{Ball, Balls, Matrix, mean_times};
use prodform::__internal::number::real::PRECISION;
use prodform::__internal::number::verified::enclose_by_products;
use prodform::__internal::number::{Positive, Rational, Real};
use prodform::__internal::solve::qbd::Blocks;
use prodform::__internal::solve::qbd::rate_matrix::{Equation, enclose};
use proptest::prelude::*;

fn exact(value: f64) -> Rational {
    Rational::try_from(value).unwrap()
}

/// The lower end of a ball, its centre or its upper end, for a `side` of −1, 0 or 1.
fn point_of(ball: Ball, side: i8) -> Rational {
    exact(ball.high) + exact(ball.low) + exact(ball.radius) * Rational::from(side)
}

fn contains(ball: Ball, value: &Rational) -> bool {
    (point_of(ball, -1)..=point_of(ball, 1)).contains(value)
}

/// A ball of any sign and scale, which may be 0 or have no radius, with one of its points.
fn ball() -> impl Strategy<Value = (Ball, Rational)> {
    let scale = prop::sample::select(vec![0.0, 1.0, 1.0, 1.0, 1e-17, 1e17, 1e-170]);
    let spread = prop::sample::select(vec![0.0, 0.0, 1e-28, 0.5]);
    let high = prop_oneof![1 => Just(0.0), 9 => -1.0..1.0f64];
    (high, -1.0..1.0f64, scale, spread, -1..=1i8).prop_map(
        |(high, low, scale, spread, side): (f64, f64, f64, f64, i8)| {
            let high = high * scale;
            let ball = Ball { high, low: high * low * f64::EPSILON / 4.0, radius: scale * spread };
            (ball, point_of(ball, side))
        },
    )
}

proptest! {
    #![proptest_config(cases(400))]

    #[test]
    fn a_sum_of_balls_holds_every_sum((a, x) in ball(), (b, y) in ball()) {
        prop_assert!(contains(a.plus(b), &(&x + y)));
        prop_assert!(!a.is_positive() || x > 0u32);
        prop_assert!(!a.is_negative() || x < 0u32);
    }

    #[test]
    fn a_product_of_balls_holds_every_product(
        (inner, entries) in (1..20usize).prop_flat_map(|n| (Just(n), prop::collection::vec(ball(), 3 * n)))
    ) {
        let (row, matrix) = entries.split_at(inner);
        let left = Balls::from_fn(1, inner, |_, k| row[k].0);
        let mut product = left.times(&Balls::from_fn(inner, 2, |k, j| matrix[2 * k + j].0));
        let expected = [0, 1].map(|j| (0..inner).map(|k| &row[k].1 * &matrix[2 * k + j].1).sum::<Rational>());
        prop_assert!((0..2).all(|j| contains(product.get(0, j), &expected[j])));
        let scale = exact(product.normalise().double());
        prop_assert!((0..2).all(|j| contains(product.get(0, j), &(&expected[j] / &scale))));
    }
}

#[test]
fn a_ball_of_exact_numbers_is_narrow_and_an_unknown_one_has_no_sign() {
    let third = Real::Exact(q("1/3"));
    let matrix = Balls::sparse(&[vec![(0, third.clone()), (0, third)]], 1);
    let tiny = Real::Exact(q("1e-5000 / 7"));
    let product = matrix.after(&[tiny]).remove(0);
    assert!(product.overlaps(&Real::Exact(q("2e-5000 / 21"))) && product.relative_width() < 1e-29);
    for high in [f64::INFINITY, f64::NAN] {
        assert!(!Ball::exactly(high).is_positive() && !Ball::exactly(-high).is_negative());
    }
    assert!(!Ball { high: 1.0, low: 0.0, radius: f64::NAN }.is_positive());
}

#[test]
fn a_wide_interval_and_an_entry_that_underflows_are_still_enclosed() {
    let identity = Balls::exactly(&Matrix::ones((1, 1)));
    let product = identity.after(&[Real::count(1).hull(&Real::count(2))]).remove(0);
    assert!(product.overlaps(&Real::count(1)) && product.overlaps(&Real::count(2)));

    let mut matrix = Balls::from_fn(1, 2, |_, j| Ball::exactly([1e300, 1e-30][j]));
    let scale = exact(matrix.normalise().double());
    assert!(contains(matrix.get(0, 1), &(exact(1e-30) / scale)));
}

#[test]
fn a_product_is_the_same_on_any_number_of_threads() {
    let matrix = Matrix::from_shape_fn((131, 131), |(i, j)| 1.0 / (1 + i + 2 * j) as f64);
    let balls = Balls::exactly(&matrix);
    let [one, three] = [1, 3].map(|threads| on_threads(threads, || balls.times(&balls).doubles()));
    assert_eq!(one, three);
    let exit = vec![1e-9; 131].into();
    let times = on_threads(3, || mean_times(matrix.view(), &exit));
    // Every state is left at the same rate, so the time until then is known.
    assert!(times.rows().into_iter().all(|row| (row.sum() / 1e9 - 1.0).abs() < 1e-13));
}

/// The blocks of M/M/1 with these rates.
fn blocks(up: &str, down: &str) -> Blocks {
    let block = |rate: &str| vec![vec![(0, Real::Exact(q(rate)))]];
    Blocks {
        phases: vec![0],
        up: block(up),
        local: vec![vec![]],
        down: block(down),
        total: vec![Real::Exact(q(up) + q(down))],
        lost: vec![Real::zero()],
    }
}

#[test]
fn a_rate_matrix_is_verified_whatever_the_guess() {
    let meter = meter();
    let equation = Equation::new(&blocks("1", "2"), &meter);
    let one_entry = |value: f64| Matrix::from_elem((1, 1), value);
    let verified = |guess, half_width| {
        equation.verify(&Balls::exactly(&one_entry(guess)), &one_entry(half_width)).unwrap()
    };
    // The equation is 1 − 3x + 2x² = 0. Its least root is 1/2, and its other is 1.
    let values = [-0.7, 0.0, 0.1, 0.3, 0.49, 0.5, 0.51, 0.7, 0.9, 1.0, 1.2, 3.0];
    let mut accepted = 0;
    for (guess, half_width) in itertools::iproduct!(values, [0.0, 0.02, 0.1, 0.25, 0.4, 0.6, 1.4]) {
        if let Some(rate) = verified(guess, half_width) {
            assert!(contains(rate.get(0, 0), &q("1/2")), "{guess} ± {half_width}");
            accepted += 1;
        }
    }
    assert!(accepted > 10);
    let rate = enclose(&blocks("1/3", "1/3 + 1e-9"), &meter).unwrap().real(0, 0);
    assert!(rate.overlaps(&Real::Exact(q("1 / (1 + 3e-9)"))) && rate.relative_width() < 1e-17);
}

#[test]
fn a_lower_end_that_is_not_tested_is_zero() {
    let meter = meter();
    let equation = Equation::new(&blocks("0", "2"), &meter);
    let guess = Balls::exactly(&Matrix::from_elem((1, 1), 1e-200));
    let half_width = Matrix::from_elem((1, 1), 1e-200 - 1e-212);
    let rate = equation.verify(&guess, &half_width).unwrap().unwrap();
    assert!(contains(rate.get(0, 0), &q("0")));
}

#[test]
fn an_upper_end_with_a_negative_entry_bounds_nothing() {
    // Two copies of M/M/1. The residual is negative at the upper end, with −0.01 off its diagonal.
    let diagonal = |rate: &str| [0, 1].map(|phase| vec![(phase, Real::Exact(q(rate)))]).to_vec();
    let blocks = Blocks {
        phases: vec![0, 1],
        up: diagonal("1"),
        local: vec![vec![]; 2],
        down: diagonal("2"),
        total: vec![Real::count(3); 2],
        lost: vec![Real::zero(); 2],
    };
    let matrix = |on, off| Matrix::from_shape_fn((2, 2), |(i, j)| if i == j { on } else { off });
    let meter = meter();
    let guess = Balls::exactly(&matrix(0.5, -0.02));
    assert!(Equation::new(&blocks, &meter).verify(&guess, &matrix(0.3, 0.01)).unwrap().is_none());
}

#[test]
fn a_solution_by_products_is_verified_whatever_the_solver() {
    let verified = |entry: &str, factor: &str| {
        let [entry, factor] = [entry, factor].map(|text| Real::Exact(q(text)).rounded(PRECISION));
        let product = |x: &[Real]| Ok(vec![x[0].times(&entry)]);
        let approximately = |right: &[Real]| vec![right[0].times(&factor)];
        enclose_by_products(&[Real::one()], &product, &approximately, &[Real::one()]).unwrap()
    };
    for factor in ["1/3", "0.33", "0.2"] {
        assert!(verified("3", factor).unwrap()[0].overlaps(&Real::Exact(q("1/3"))));
    }
    assert!(verified("3", "0.01").is_none(), "the solver is too poor");
    // This is 1 + r + r² + … for r = 4, which has no sum although its equation has a solution.
    assert!(verified("-3", "-1/3").is_none());
}
