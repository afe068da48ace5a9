//! Stability from the drift of a Lyapunov function.
//!
//! The function V is a sum of the large coordinates with positive weights, plus a constant for each
//! part of the states. So it changes by a bounded amount in one step, and each set {V ≤ v} is finite.
//! In a cell, its drift QV and the total rate q are polynomials with the same monomials.
//!
//! A monomial is *negligible* if, for each large coordinate, q also has that monomial times a power of
//! the coordinate. It is then a vanishing share of q far from the origin. The others are *leading*.
//!
//! - If each leading coefficient of QV is negative, then QV ≤ −εq outside a finite set. For a small θ
//!   the drift of exp(θV) is then negative in proportion to itself. So the chain is stable, and every
//!   moment is finite.
//! - If each is positive, V rises by ε in each step on average. A chain that can get far enough may
//!   then never return.
//! - If no coefficient at all is negative, a chain that is far enough needs infinitely many steps to
//!   return, on average. That is an infinite time if a fixed share of them are taken at bounded rates.
//!
//! The weights and the constants are chosen to give all the leading coefficients one value, as far as
//! that is possible. The workload of a queue is such a function. Nothing rests on that choice.

use super::cells::{Cell, Cells};
use super::elimination::{Echelon, Linear, Pivots};
use super::growth;
use super::polynomial::{Monomial, multiply, whole};
use crate::error::Result;
use crate::limits::Meter;
use crate::number::{Exact, Signs};
use itertools::Itertools;
use std::cmp::Ordering;
use std::collections::BTreeMap;

/// A number that goes into V.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Unknown {
    /// The constant of the part with this corner.
    Constant(Vec<i64>),
    /// The weight of a coordinate.
    Weight(usize),
    /// Minus the common value of the leading coefficients.
    Fall,
}

/// One coefficient of QV in one cell.
struct Coefficient<T> {
    value: Linear<Unknown, T>,
    is_leading: bool,
}

/// What V shows.
pub struct Finding<T> {
    /// Whether the chain is stable, if that is shown one way or the other.
    pub is_stable: Option<bool>,
    /// How fast V was meant to fall.
    pub fall: T,
}

/// Whether a monomial is negligible among those of a total rate.
fn is_negligible(monomial: &Monomial, all: &[Monomial], large: &[usize]) -> bool {
    large.iter().all(|&coordinate| {
        let rest = |monomial: &Monomial| {
            monomial.iter().filter(|&&it| it != coordinate).copied().collect_vec()
        };
        all.iter().any(|other| other.len() > monomial.len() && rest(other) == rest(monomial))
    })
}

/// The coefficients of QV in a cell, where the coordinates `weighted` have weights.
fn coefficients<T: Exact>(
    cells: &Cells<T>,
    cell: &Cell<T>,
    weighted: &[usize],
    meter: &Meter,
) -> Result<Vec<Coefficient<T>>> {
    let parts = cells.parts();
    let own_part = parts.corner_of(&cell.block.corner);
    let mut by_monomial: BTreeMap<Monomial, Linear<Unknown, T>> = BTreeMap::new();
    for step in &cell.moves {
        let change = cells.change(step);
        let next_part = parts.corner_of(&cell.block.moved(change).corner);
        for (monomial, rate) in step.rate.terms() {
            let drift =
                by_monomial.entry(monomial.clone()).or_insert_with(|| Linear::constant(T::zero()));
            for &coordinate in weighted {
                let rise = multiply(rate, &whole(change[coordinate]), meter)?;
                drift.add(Unknown::Weight(coordinate), rise, meter)?;
            }
            drift.add(Unknown::Constant(next_part.clone()), rate.clone(), meter)?;
            drift.add(Unknown::Constant(own_part.clone()), T::zero() - rate, meter)?;
        }
    }
    let monomials = by_monomial.keys().cloned().collect_vec();
    let large = cell.large();
    let coefficient = |(monomial, value)| Coefficient {
        is_leading: !is_negligible(&monomial, &monomials, &large),
        value,
    };
    Ok(by_monomial.into_iter().map(coefficient).collect())
}

/// Whether, far from the origin, a fixed share of the steps are taken in cells with constant rates.
///
/// That is so if all the cells are such. With one large coordinate, it is also so if each other cell
/// has a move of the highest degree that leads to one.
fn takes_time<T: Exact>(cells: &Cells<T>, far: &[&Cell<T>], large: &[usize]) -> bool {
    far.iter().all(|cell| {
        if cell.has_constant_rates() {
            return true;
        }
        let &[coordinate] = large else { return false };
        let highest = cell.moves.iter().map(|step| step.rate.degree()).max();
        let mut fastest = cell.moves.iter().filter(|step| Some(step.rate.degree()) == highest);
        fastest.any(|step| {
            let mut target = cell.block.moved(cells.change(step)).corner;
            target[coordinate] = cell.block.corner[coordinate];
            cells.place_of(&target).is_some_and(|place| cells.all[place].has_constant_rates())
        })
    })
}

/// The value of an unknown that the equations leave free.
fn if_free<T: Exact>(unknown: &Unknown) -> T {
    if matches!(unknown, Unknown::Constant(_)) { T::zero() } else { T::one() }
}

/// The numbers of V. Every pivot is tested, so each of them has a value.
fn choose<T: Exact>(
    all: &[Coefficient<T>],
    first: usize,
    meter: &Meter,
) -> Result<BTreeMap<Unknown, T>> {
    let mut equations = Echelon::new(Pivots::Tested);
    let mut scale = Linear::constant(whole(-1));
    scale.add(Unknown::Weight(first), T::one(), meter)?;
    equations.add(scale, meter)?;
    for coefficient in all.iter().filter(|coefficient| coefficient.is_leading) {
        let mut equation = coefficient.value.clone();
        equation.add(Unknown::Fall, T::one(), meter)?;
        // An equation that cannot be met is left out. Its coefficient may still have the right sign.
        equations.add(equation, meter)?;
    }
    equations.solution(if_free, meter)
}

/// Tries a Lyapunov function on cells of which some have a large coordinate.
pub fn examine<T: Exact>(cells: &Cells<T>, meter: &Meter) -> Result<Finding<T>> {
    let large = cells.large();
    let far = cells.all.iter().filter(|cell| !cell.large().is_empty()).collect_vec();
    let mut all = Vec::new();
    for cell in &far {
        all.extend(coefficients(cells, cell, &large, meter)?);
    }
    let solution = choose(&all, large[0], meter)?;
    let value_of =
        |unknown: &Unknown| solution.get(unknown).cloned().unwrap_or_else(|| if_free(unknown));
    let finding = |is_stable| Ok(Finding { is_stable, fall: value_of(&Unknown::Fall) });

    let is_positive = |value: T| value.branch(&T::zero()) == Ordering::Greater;
    let has_weights = large.iter().all(|&it| is_positive(value_of(&Unknown::Weight(it))));
    // Infinitely many states that are never left have no coefficient, and no drift either way.
    let always_moves = far.iter().all(|cell| !cell.moves.is_empty());
    if !has_weights || !always_moves {
        return finding(None);
    }

    let signs_of = |are_leading: bool| -> Result<Signs> {
        let mut signs = Vec::new();
        for coefficient in all.iter().filter(|it| it.is_leading == are_leading) {
            signs.push(coefficient.value.at(value_of, meter)?.branch(&T::zero()));
        }
        Ok(Signs::of(signs))
    };
    let leading = signs_of(true)?;
    if leading == Signs::NEGATIVE {
        return finding(Some(true));
    }
    let stays_away = leading == Signs::POSITIVE
        || (leading.is_within(Signs::NOT_NEGATIVE)
            && takes_time(cells, &far, &large)
            && signs_of(false)?.is_within(Signs::NOT_NEGATIVE));
    let is_unstable = stays_away && growth::is_infinite(cells, meter)?;
    finding(is_unstable.then_some(false))
}
