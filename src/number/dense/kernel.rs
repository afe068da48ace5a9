//! Sums and products of numbers of two doubles, each with a bound on its error.
//!
//! Write u for the unit roundoff. A number is `high + low`, with |low| ≤ u |high|. The rounding error
//! of a sum or a product of two doubles is itself a double, and is computed exactly, as in Ogita,
//! Rump and Oishi, "Accurate sum and dot product" (2005). So only the low parts are ever rounded.

use crate::number::lanes::Kernel;
use crate::number::tracked::ROUNDOFF;
use std::ops::Range;

/// The rows of a right factor that are used together, so that they stay in the cache.
const CACHED_ROWS: usize = 16;

/// This is added to every radius. It covers all that underflow can lose, which is at most 2⁻¹⁰⁷⁴ in
/// each operation.
pub const UNDERFLOW: f64 = 1e-210;

/// Some number within `radius` of `high + low`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Ball {
    /// The double nearest to the centre.
    pub high: f64,
    /// The rest of the centre.
    pub low: f64,
    /// The greatest distance from the centre.
    pub radius: f64,
}

/// The rounded sum and its error, which add up to a + b exactly.
#[inline(always)]
fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let share_of_b = sum - a;
    (sum, (a - (sum - share_of_b)) + (b - share_of_b))
}

/// A bound on a radius that was itself computed with up to `operations` roundings.
#[inline(always)]
fn rounded_up(radius: f64, operations: usize) -> f64 {
    radius * (1.0 + 4.0 * operations as f64 * ROUNDOFF) + UNDERFLOW
}

impl Ball {
    /// Exactly this double.
    pub fn exactly(value: f64) -> Self {
        Self { high: value, low: 0.0, radius: 0.0 }
    }

    /// The sum.
    #[inline(always)]
    pub fn plus(self, other: Self) -> Self {
        let (sum, error) = two_sum(self.high, other.high);
        let (high, low) = two_sum(sum, error + self.low + other.low);
        // Only the two additions of the small parts are rounded.
        let rounding = 2.0 * ROUNDOFF * (error.abs() + self.low.abs() + other.low.abs());
        Self { high, low, radius: rounded_up(self.radius + other.radius + rounding, 6) }
    }

    /// Whether every number in it is above 0.
    pub fn is_positive(self) -> bool {
        // The factor 2 covers the low part, and so does not cover an infinite radius or a NaN.
        self.high.is_finite() && self.high > 2.0 * self.radius
    }

    /// Whether every number in it is below 0.
    pub fn is_negative(self) -> bool {
        Self { high: -self.high, low: -self.low, ..self }.is_positive()
    }
}

/// The three parts of some rows of a matrix, each stored row after row.
pub struct Parts<S> {
    pub high: S,
    pub low: S,
    pub radius: S,
}

impl Parts<&[f64]> {
    #[inline(always)]
    fn slice(&self, range: Range<usize>) -> Self {
        let [high, low, radius] = [self.high, self.low, self.radius].map(|it| &it[range.clone()]);
        Self { high, low, radius }
    }
}

/// The product of some rows with a matrix.
pub struct RowsTimes<'a> {
    /// The rows, each of which has `inner` entries.
    pub left: Parts<&'a [f64]>,
    /// The matrix, which has `inner` rows of `columns` entries.
    pub right: Parts<&'a [f64]>,
    /// Where the products go. It starts at 0.
    pub result: Parts<&'a mut [f64]>,
    pub inner: usize,
    pub columns: usize,
}

/// Adds `factor` times one row to a row of sums, whose low parts may be larger than a rounding.
///
/// `rounding` is the share of each product that is set aside for the rounding of those low parts.
#[inline(always)]
fn add_multiple(sums: &mut Parts<&mut [f64]>, factor: Ball, row: Parts<&[f64]>, rounding: f64) {
    // |ab − a′b′| ≤ (|a| + its radius) × (the radius of b) + (the radius of a) × |b|.
    let per_radius = factor.high.abs() + factor.radius;
    let per_size = factor.radius + rounding * factor.high.abs();
    let count = row.high.len();
    let (row_low, row_radius) = (&row.low[..count], &row.radius[..count]);
    let high = &mut sums.high[..count];
    let low = &mut sums.low[..count];
    let radius = &mut sums.radius[..count];
    for j in 0..count {
        let product = factor.high * row.high[j];
        let product_error = factor.high.mul_add(row.high[j], -product);
        let (sum, sum_error) = two_sum(high[j], product);
        let small = factor.high.mul_add(row_low[j], factor.low.mul_add(row.high[j], product_error));
        high[j] = sum;
        low[j] += sum_error + small;
        radius[j] =
            per_size.mul_add(row.high[j].abs(), per_radius.mul_add(row_radius[j], radius[j]));
    }
}

impl Kernel for RowsTimes<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self) {
        let Self { left, right, result, inner, columns } = self;
        // Let W be the sum of the sizes of the n products. Their errors, the cross terms and the errors
        // of the n sums add up to at most (n + 3) u W, and each passes through at most n + 3 roundings.
        // The products of two low parts, which are dropped, add up to at most u² W.
        let rounding = 2.0 * ((inner + 4) as f64 * ROUNDOFF).powi(2);
        for first in (0..inner).step_by(CACHED_ROWS) {
            for i in 0..left.high.len() / inner {
                let own = i * columns..(i + 1) * columns;
                let mut sums = Parts {
                    high: &mut result.high[own.clone()],
                    low: &mut result.low[own.clone()],
                    radius: &mut result.radius[own],
                };
                for k in first..inner.min(first + CACHED_ROWS) {
                    let at = i * inner + k;
                    let factor =
                        Ball { high: left.high[at], low: left.low[at], radius: left.radius[at] };
                    if factor.high != 0.0 || factor.radius != 0.0 {
                        let row = right.slice(k * columns..(k + 1) * columns);
                        add_multiple(&mut sums, factor, row, rounding);
                    }
                }
            }
        }
        for (high, low, radius) in itertools::izip!(result.high, result.low, result.radius) {
            (*high, *low) = two_sum(*high, *low);
            // A radius took two roundings for each term, and left out the low parts of the sizes.
            *radius = rounded_up(*radius, 2 * inner + 4);
        }
    }
}
