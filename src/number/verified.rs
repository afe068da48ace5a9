//! Linear solves in doubles, with an error bound proved afterwards.

use super::interval::Interval;
use super::linear::Flows;
use super::real::PRECISION;
use super::{Positive, Real};
use crate::error::Result;
use crate::limits::{Meter, Progress};

/// Gives an approximate solution x of xA = b, from b.
pub type Solver<'a> = &'a dyn Fn(&[Real]) -> Vec<Real>;

/// Encloses xA, from x.
pub type Product<'a> = &'a dyn Fn(&[Real]) -> Result<Vec<Real>>;

/// Encloses the solution of xA = `input`, in which every entry must be positive.
///
/// A⁻¹ is non-negative, so if vA ≥ |input − x̃A| entry by entry then |x − x̃| ≤ v. Doubles supply
/// x̃ and v, and interval arithmetic tests the inequality. Where the system is too ill-conditioned
/// for that, the elimination itself runs in intervals.
pub fn enclose(
    flows: &Flows<Real>,
    input: Vec<Real>,
    precision: u64,
    meter: &Meter,
) -> Result<Vec<Real>> {
    let flows = flows.map(|rate| rate.rounded(precision));
    let input: Vec<Real> = input.iter().map(|rate| rate.rounded(precision)).collect();
    let doubles = flows.map(Real::double).factor(meter)?;
    let approximately = |right: &[Real]| {
        let solution = doubles.solve(right.iter().map(Real::double).collect());
        solution.into_iter().map(|x| Real::point(x, precision)).collect()
    };
    match refine(&flows, &input, 3, precision, approximately, &meter.progress)? {
        Some(solution) => Ok(solution),
        None => Ok(flows.factor(meter)?.solve(input)),
    }
}

/// The row vector xA.
fn apply(flows: &Flows<Real>, x: &[Real], progress: &Progress) -> Result<Vec<Real>> {
    let mut result: Vec<Real> = x.iter().zip(&flows.exit).map(|(x, exit)| x.times(exit)).collect();
    for (i, row) in flows.moves.iter().enumerate() {
        progress.stop_if_cancelled()?;
        for (j, rate) in row.iter().filter(|(j, _)| *j != i) {
            let flow = x[i].times(rate);
            result[i] += &flow;
            result[*j] = result[*j].clone() - &flow;
        }
    }
    Ok(result)
}

/// An approximate solution of xA = b.
struct Improved {
    /// Its entries, as intervals of no width.
    x: Vec<Real>,
    /// An enclosure of b − xA.
    residual: Vec<Real>,
}

/// Corrects a solution `rounds` times. `None` if it leaves the range of the floats.
fn improve(
    input: &[Real],
    product: Product,
    approximately: Solver,
    rounds: usize,
    precision: u64,
) -> Result<Option<Improved>> {
    let mut x = vec![Real::zero(); input.len()];
    let mut residual = input.to_vec();
    for _ in 0..rounds {
        for (x, step) in x.iter_mut().zip(approximately(&residual)) {
            let middle = (step + x).middle();
            if !middle.is_finite() {
                return Ok(None);
            }
            *x = Real::Enclosed(Interval { lower: middle.clone(), upper: middle, precision });
        }
        residual = input.iter().zip(product(&x)?).map(|(b, xa)| b.clone() - &xa).collect();
    }
    Ok(Some(Improved { x, residual }))
}

/// Takes `rounds` steps with a solver that works `approximately`, and then proves a bound on the
/// error. `None` if that fails, or is not below a relative 1e-13.
pub fn refine(
    flows: &Flows<Real>,
    input: &[Real],
    rounds: usize,
    precision: u64,
    approximately: impl Fn(&[Real]) -> Vec<Real>,
    progress: &Progress,
) -> Result<Option<Vec<Real>>> {
    let product = |x: &[Real]| apply(flows, x, progress);
    let Some(Improved { x, residual }) =
        improve(input, &product, &approximately, rounds, precision)?
    else {
        return Ok(None);
    };
    let outflow = |(x, moves, exit): (&Real, &Vec<(usize, Real)>, &Real)| {
        let mut total = exit.clone();
        for (_, rate) in moves {
            total += rate;
        }
        total * x
    };
    let v = approximately(
        &itertools::izip!(&x, &flows.moves, &flows.exit).map(outflow).collect::<Vec<_>>(),
    );
    let mut factor = 0f64;
    for (residual, room) in residual.iter().zip(apply(flows, &v, progress)?) {
        if !Real::zero().is_below(&room) {
            return Ok(None);
        }
        let needed = residual.over(&room);
        factor = factor.max(needed.upper()).max(-needed.lower());
    }
    let error = Real::point(-factor, precision).hull(&Real::point(factor, precision));
    let solution: Vec<Real> = x.into_iter().zip(v).map(|(x, v)| x + &(v * &error)).collect();
    let is_narrow = solution.iter().all(|x| x.relative_width() < 1e-13);
    Ok(is_narrow.then_some(solution))
}

/// Encloses the solution of xA = `input`, where A is known only through its products. `None` if no
/// bound is found. Each entry of the solution gets a bound of its own size, and may be 0.
///
/// No entry of A off its diagonal may be positive. If v ≥ 0 and vA > 0, then A⁻¹ exists and is
/// non-negative. So vA > |input − x̃A| proves both that there is one solution, and that
/// |x − x̃| ≤ v. `diagonal` is about the diagonal of A, and only helps to choose v.
pub fn enclose_by_products(
    input: &[Real],
    product: Product,
    approximately: Solver,
    diagonal: &[Real],
) -> Result<Option<Vec<Real>>> {
    const ROUNDS: usize = 3;
    // These are the relative errors of an interval, and of a solver in doubles, with room to spare.
    let interval_error = Real::point(1e-36, PRECISION);
    let solver_error = Real::point(1e-13, PRECISION);

    let Some(Improved { x, residual }) = improve(input, product, approximately, ROUNDS, PRECISION)?
    else {
        return Ok(None);
    };
    let sizes: Vec<Real> = residual.iter().map(Real::magnitude).collect();
    let mut wanted = Vec::new();
    for (size, x, diagonal) in itertools::izip!(&sizes, &x, diagonal) {
        wanted.push(size.clone() + size + &(x.magnitude() * diagonal * &interval_error));
    }
    let first_guess = approximately(&wanted);
    for (wanted, v, diagonal) in itertools::izip!(&mut wanted, first_guess, diagonal) {
        *wanted += &(v * diagonal * &solver_error);
    }
    let v: Vec<Real> = approximately(&wanted).iter().map(Real::magnitude).collect();

    for (size, room) in sizes.iter().zip(product(&v)?) {
        if !size.is_below(&room) {
            return Ok(None);
        }
    }
    Ok(Some(x.into_iter().zip(v).map(|(x, v)| (x.clone() - &v).hull(&(x + &v))).collect()))
}
