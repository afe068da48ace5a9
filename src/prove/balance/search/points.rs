//! Points of a cell at which to try the plain evaluator: the smallest first.

use crate::algebra::polyhedron::{Bounds, Polyhedron};
use crate::limits::Meter;
use crate::number::{Positive, Rational, ratio};
use crate::prove::balance::cells::cell::{Assumed, Cell};
use crate::prove::balance::cells::setting::{Role, Setting, Values};
use itertools::Itertools;
use malachite::Integer;
use malachite::base::num::arithmetic::traits::Sign;
use malachite::base::num::logic::traits::SignificantBits;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

/// The tries at a whole point, and at values of the real parameters.
const WHOLE_TRIES: u32 = 48;
const REAL_TRIES: usize = 24;
/// The tries in a set of suspects.
const SUSPECT_TRIES: u32 = 3;
/// A repaired value may have this many times the bits of the point before its repair.
const GROWTH: u64 = 16;
/// A point with fewer bits than this is allowed as much growth as one with this many.
const SHORT_BITS: u64 = 128;

/// The value within the bounds that is `steps` from the one nearest to 0.
fn stepped([low, high]: &Bounds, steps: Integer) -> Integer {
    let nearest =
        high.iter().fold(low.iter().cloned().fold(Integer::from(0), Ord::max), |value, high| {
            value.min(high.clone())
        });
    match (low, high) {
        (Some(_), Some(high)) => (nearest + steps).min(high.clone()),
        (None, Some(_)) => nearest - steps,
        (_, None) => nearest + steps,
    }
}

/// Values of the cell's whole variables. The later tries go further from its corner, in the end by
/// many orders of magnitude.
pub fn whole_points(cell: &Cell) -> Vec<Vec<Integer>> {
    let points = points_of(&cell.points, if cell.is_refined { 2 } else { WHOLE_TRIES });
    // The last variable is the spare one, which changes neither the state nor a parameter.
    points.into_iter().unique_by(|point| point[..point.len() - 1].to_vec()).collect()
}

/// A few points from each set at which a term of a sum or a product in the cell is not positive. They
/// need not be in the cell.
pub fn suspect_points(cell: &Cell) -> Vec<Vec<Integer>> {
    cell.suspects.iter().flat_map(|suspect| points_of(suspect, SUSPECT_TRIES)).collect()
}

fn points_of(points: &Polyhedron, tries: u32) -> Vec<Vec<Integer>> {
    let mut random = Random::seed_from_u64(1);
    let attempt = |attempt: u32| {
        let reach: u64 = match attempt {
            0..4 => attempt.into(),
            4..32 => (attempt / 3).into(),
            _ => 10u64.pow(attempt - 31),
        };
        let mut steps = || if attempt < 4 { reach } else { random.random_range(0..=reach) };
        points.point(|bounds| stepped(bounds, steps().into()))
    };
    let points = (0..tries).filter_map(attempt).unique();
    points
        .sorted_by_cached_key(|point| {
            point.iter().map(Integer::unsigned_abs_ref).sum::<malachite::Natural>()
        })
        .collect()
}

/// `point`, moved until it meets the cell's conditions on the real parameters, if a way is found.
/// A condition that fails is met by a step of a relative `margin` past its root.
fn repaired(
    cell: &Cell,
    setting: &Setting,
    mut point: Vec<Rational>,
    margin: &Rational,
    meter: &Meter,
) -> Option<Vec<Rational>> {
    let is_real = |v: usize| (setting.wholes..setting.variables).contains(&v);
    let conditions = cell
        .signs
        .iter()
        .filter(|assumed| assumed.polynomial.variables().all(is_real))
        .collect_vec();
    let first_bits: u64 = point.iter().map(|value| value.significant_bits()).sum();
    for _ in 0..2 * conditions.len() + 1 {
        for (v, equation) in cell.solved.iter().rev() {
            (point[*v], _) = equation.root_in(*v, &point, meter)?;
        }
        let fails = |assumed: &Assumed| {
            let value = assumed.polynomial.value_at(&point, meter);
            !value.is_ok_and(|value| value.sign() == assumed.sign)
        };
        let Some(failed) = conditions.iter().find(|assumed| fails(assumed)) else {
            return Some(point);
        };
        let mut free = failed
            .polynomial
            .variables()
            .filter(|v| cell.solved.iter().all(|(solved, _)| solved != v));
        let v = free.find(|&v| failed.polynomial.degree(v) == 1)?;
        let (root, slope) = failed.polynomial.root_in(v, &point, meter)?;
        // Conditions that undo each other's repairs can double the digits at each step.
        if root.significant_bits() > GROWTH * first_bits.max(SHORT_BITS) {
            return None;
        }
        let step = margin
            * root.clone().max(-&root).max(Rational::one())
            * Rational::from(failed.sign as i8);
        point[v] = if slope.is_gt() { root + step } else { root - step };
    }
    None
}

/// Values of the free parameters that go with a whole point: the file's own first, then with one
/// changed, and then with all of them changed.
pub fn parameter_values(
    cell: &Cell,
    setting: &Setting,
    whole: &[Integer],
    meter: &Meter,
) -> Vec<Values> {
    let reals = setting
        .roles
        .iter()
        .filter(|(_, role)| matches!(role, Role::Real(_)))
        .map(|(name, _)| *name)
        .collect_vec();
    let mut random = Random::seed_from_u64(1);
    let attempt = |attempt: usize| {
        let mut point = whole.iter().map(Rational::from).collect_vec();
        point.resize(setting.variables, Rational::zero());
        for (place, name) in reals.iter().enumerate() {
            let own = &setting.own[*name];
            let base = if own.is_zero() { Rational::one() } else { own.clone() };
            let Role::Real(v) = setting.roles[*name] else { continue };
            // Making a value smaller is the likelier to keep probabilities valid.
            point[v] = match attempt {
                1..8 if place == attempt - 1 => base >> 1u32,
                0..8 => own.clone(),
                8..16 => base * ratio::<Rational>(random.random_range(5..=12), 13),
                16..20 => base * ratio::<Rational>(random.random_range(95..=105), 101),
                _ => base * Rational::count(10).power(random.random_range(0..3 * (attempt - 19))),
            };
        }
        let margin = Rational::one() / Rational::count(10).power([0, 1, 3, 9][attempt % 4]);
        repaired(cell, setting, point, &margin, meter).map(|point| {
            let value = |(name, role): (&&str, &Role)| match role {
                Role::Fixed => setting.own[*name].clone(),
                Role::Whole(v) | Role::Real(v) => point[*v].clone(),
            };
            setting.roles.iter().map(value).collect_vec()
        })
    };
    let tries = if reals.is_empty() { 1 } else { REAL_TRIES };
    let named = |values: Vec<Rational>| {
        setting.roles.keys().map(|name| (*name).to_owned()).zip(values).collect()
    };
    (0..tries).filter_map(attempt).unique().map(named).collect()
}

/// The state of a whole point, if its coordinates fit a machine word.
pub fn state(setting: &Setting, whole: &[Integer]) -> Option<Vec<i64>> {
    whole[..setting.rules.coordinates.len()].iter().map(|x| i64::try_from(x).ok()).collect()
}

/// The vectors of `coordinates` coordinates whose largest is `side`, the smallest first.
pub fn shell(coordinates: usize, side: i64) -> Vec<Vec<i64>> {
    let vectors = (0..coordinates).map(|_| 0..=side).multi_cartesian_product();
    vectors
        .filter(|vector| vector.contains(&side))
        .sorted_by_key(|vector| vector.iter().sum::<i64>())
        .collect()
}
