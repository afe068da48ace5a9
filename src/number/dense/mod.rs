//! Dense matrices of doubles.
//!
//! This file is fast and gives no bound: its products are those of the library `matrixmultiply`, whose
//! last bits may depend on the processor. [`Balls`] is the arithmetic in which a result is then verified.

mod balls;
mod kernel;

pub use balls::Balls;
pub use kernel::Ball;

use super::real::PRECISION;
use super::{Positive, Real};
use ndarray::linalg::general_mat_mul;
use ndarray::{Array1, Array2, ArrayView2, ArrayViewMut2, Axis};

/// A matrix, stored by rows.
pub type Matrix = Array2<f64>;

/// Smaller entries of a product are dropped. The product of two that are kept is then a normal double,
/// and some processors are many times slower on the others.
const NEGLIGIBLE: f64 = 1e-150;

/// The multiplications in a product that is worth sharing between threads.
const SHARED_WORK: usize = 1 << 20;

/// The rows that one thread takes of a product with this many rows and multiplications.
fn rows_for_a_thread(rows: usize, work: usize) -> usize {
    let threads = if work < SHARED_WORK { 1 } else { rayon::current_num_threads() };
    rows.div_ceil(threads).max(1)
}

/// The product of two matrices.
pub fn product(left: ArrayView2<f64>, right: ArrayView2<f64>) -> Matrix {
    let mut result = Matrix::zeros((left.nrows(), right.ncols()));
    let band = rows_for_a_thread(left.nrows(), left.len() * right.ncols());
    let multiply = |rows: ArrayView2<f64>, mut target: ArrayViewMut2<f64>| {
        general_mat_mul(1.0, &rows, &right, 0.0, &mut target);
        target.mapv_inplace(|entry| if entry.abs() < NEGLIGIBLE { 0.0 } else { entry });
    };
    if band >= left.nrows() {
        multiply(left, result.view_mut());
        return result;
    }
    let bands =
        left.axis_chunks_iter(Axis(0), band).zip(result.axis_chunks_iter_mut(Axis(0), band));
    rayon::scope(|scope| {
        for (rows, target) in bands {
            scope.spawn(move |_| multiply(rows, target));
        }
    });
    result
}

/// The sum of each row.
pub fn row_sums(matrix: ArrayView2<f64>) -> Array1<f64> {
    matrix.sum_axis(Axis(1))
}

/// About x times a matrix. The entries of x may be far outside the range of a double.
pub fn approximately_after(matrix: &Matrix, x: &[Real]) -> Vec<Real> {
    let scale = Real::largest_magnitude(x);
    let mut total = Array1::zeros(matrix.ncols());
    for (entry, row) in x.iter().zip(matrix.rows()) {
        total.scaled_add(entry.over(&scale).double(), &row);
    }
    total.iter().map(|&entry| Real::point(entry, PRECISION) * &scale).collect()
}

/// The mean time spent in each state, from each state, by a chain that has these rates between its
/// states and these rates of leaving them all. That is the inverse of diag(total out) − `moves`.
///
/// The diagonal of `moves` does not matter. As in the elimination of Grassmann, Taksar and Heyman, a
/// pivot is the sum of what leaves a state, so nothing is subtracted unless an exit is negative.
pub fn mean_times(moves: ArrayView2<f64>, exit: &Array1<f64>) -> Matrix {
    let size = exit.len();
    if size <= 1 {
        return Matrix::from_shape_fn((size, size), |_| 1.0 / exit[0]);
    }
    let half = size / 2;
    let (top, bottom) = moves.split_at(Axis(0), half);
    let (within_first, onward) = top.split_at(Axis(1), half);
    let (back, within_second) = bottom.split_at(Axis(1), half);
    let (first_exit, second_exit) = exit.view().split_at(Axis(0), half);

    // The first half of the states, until the chain leaves them.
    let first = mean_times(within_first, &(row_sums(onward) + first_exit));
    let entry = product(first.view(), onward);
    let detour = product(back, first.view());

    // The second half, with the detours through the first left out.
    let second_moves = product(back, entry.view()) + within_second;
    let second = mean_times(second_moves.view(), &(detour.dot(&first_exit) + second_exit));

    let first_to_second = product(entry.view(), second.view());
    let revisits = product(first_to_second.view(), detour.view());
    let mut times = Matrix::zeros((size, size));
    let (top, bottom) = times.view_mut().split_at(Axis(0), half);
    let (mut top_left, mut top_right) = top.split_at(Axis(1), half);
    let (mut bottom_left, mut bottom_right) = bottom.split_at(Axis(1), half);
    top_left.assign(&(first + revisits));
    top_right.assign(&first_to_second);
    bottom_left.assign(&product(second.view(), detour.view()));
    bottom_right.assign(&second);
    times
}
