//! Points of a cell at which to try the plain evaluator: the smallest first.

use crate::algebra::polyhedron::{Bounds, Polyhedron};
use crate::limits::Meter;
use crate::model::parameters::Values;
use crate::number::{Natural, Positive, Rational, ratio};
use crate::prove::balance::cells::{Cell, Role, Setting, SignCondition};
use itertools::Itertools;
use malachite::Integer;
use malachite::base::num::arithmetic::traits::{Abs, Sign};
use malachite::base::num::logic::traits::SignificantBits;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

/// The tries at a whole point of a cell.
const WHOLE_TRIES: u32 = 48;
/// The same in a cell that was made by halving, whose parent has had its tries.
const REFINED_TRIES: u32 = 2;
/// The tries in a set of suspects.
const SUSPECT_TRIES: u32 = 3;
/// The tries at values of the real parameters.
const REAL_TRIES: usize = 24;
/// A repair steps past a root by 10 to minus each of these in turn, relative to the root.
const MARGIN_DIGITS: [usize; 4] = [0, 1, 3, 9];
/// A repaired value may have this many times the bits of the point before its repair.
const GROWTH: u64 = 16;
/// A point with fewer bits than this is allowed as much growth as one with this many.
const SHORT_BITS: u64 = 128;

/// The value within the bounds that is `steps` from the one nearest to 0.
fn stepped([low, high]: &Bounds, steps: Integer) -> Integer {
    let zero = Integer::from(0);
    match (low.clone(), high.clone()) {
        (Some(low), Some(high)) => (low.max(zero) + steps).min(high),
        (Some(low), None) => low.max(zero) + steps,
        (None, Some(high)) => high.min(zero) - steps,
        (None, None) => steps,
    }
}

/// Values of the cell's whole variables. The later tries go further from its corner, in the end by
/// many orders of magnitude.
pub fn whole_points(cell: &Cell) -> Vec<Vec<Integer>> {
    let tries = if cell.notes.is_refined { REFINED_TRIES } else { WHOLE_TRIES };
    let points = points_of(&cell.points, tries);
    // The last variable is the spare one, which changes neither the state nor a parameter.
    points.into_iter().unique_by(|point| point[..point.len() - 1].to_vec()).collect()
}

/// A few points from each set at which a term of a sum or a product in the cell is not positive. They
/// need not be in the cell.
pub fn suspect_points(cell: &Cell) -> Vec<Vec<Integer>> {
    cell.notes.suspects.iter().flat_map(|suspect| points_of(suspect, SUSPECT_TRIES)).collect()
}

fn points_of(polyhedron: &Polyhedron, tries: u32) -> Vec<Vec<Integer>> {
    let mut random = Random::seed_from_u64(1);
    let mut points = Vec::new();
    for attempt in 0..tries {
        let mut steps = || -> u64 {
            match attempt {
                0..4 => attempt.into(),
                4..32 => random.random_range(0..=u64::from(attempt / 3)),
                _ => random.random_range(0..=10u64.pow(attempt - 31)),
            }
        };
        points.extend(polyhedron.point(|bounds| stepped(bounds, steps().into())));
    }
    let size = |point: &Vec<Integer>| point.iter().map(Integer::unsigned_abs_ref).sum::<Natural>();
    points.into_iter().unique().sorted_by_cached_key(size).collect()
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
    let is_about_reals =
        |condition: &&SignCondition| condition.polynomial.variables().all(|v| setting.is_real(v));
    let conditions = cell.signs.iter().filter(is_about_reals).collect_vec();
    let is_solved = |v: usize| cell.solved.iter().any(|(solved, _)| *solved == v);
    let first_bits: u64 = point.iter().map(|value| value.significant_bits()).sum();
    for _ in 0..2 * conditions.len() + 1 {
        for (v, equation) in cell.solved.iter().rev() {
            (point[*v], _) = equation.root_in(*v, &point, meter)?;
        }
        let is_met = |condition: &SignCondition| {
            let value = condition.polynomial.value_at(&point, meter);
            value.is_ok_and(|value| value.sign() == condition.sign)
        };
        let Some(failed) = conditions.iter().find(|condition| !is_met(condition)) else {
            return Some(point);
        };
        let polynomial = &failed.polynomial;
        let v = polynomial.variables().find(|&v| !is_solved(v) && polynomial.degree(v) == 1)?;
        let (root, slope) = polynomial.root_in(v, &point, meter)?;
        // Conditions that undo each other's repairs can double the digits at each step.
        if root.significant_bits() > GROWTH * first_bits.max(SHORT_BITS) {
            return None;
        }
        let distance = margin * (&root).abs().max(Rational::one());
        let step = distance * Rational::from(failed.sign as i8);
        point[v] = if slope.is_gt() { root + step } else { root - step };
    }
    None
}

/// The value to try for the real parameter at `place`: the file's own first, then with one parameter
/// changed, and then with all of them changed.
fn real_value(own: &Rational, place: usize, attempt: usize, random: &mut Random) -> Rational {
    let base = if own.is_zero() { Rational::one() } else { own.clone() };
    // Making a value smaller is the likelier to keep probabilities valid.
    match attempt {
        1..8 if place == attempt - 1 => base >> 1u32,
        0..8 => own.clone(),
        8..16 => base * ratio::<Rational>(random.random_range(5..=12), 13),
        16..20 => base * ratio::<Rational>(random.random_range(95..=105), 101),
        _ => base * Rational::count(10).power(random.random_range(0..3 * (attempt - 19))),
    }
}

/// The free parameters at a point of the setting's symbols.
fn named(setting: &Setting, point: &[Rational]) -> Values {
    let mut values = Values::new();
    for (&name, role) in &setting.roles {
        let value = match role {
            Role::Fixed => &setting.own[name],
            Role::Whole(v) | Role::Real(v) => &point[*v],
        };
        values.insert(name.to_owned(), value.clone());
    }
    values
}

/// Values of the free parameters that go with a whole point of a cell.
pub fn parameter_values(
    cell: &Cell,
    setting: &Setting,
    whole: &[Integer],
    meter: &Meter,
) -> Vec<Values> {
    let has_reals = setting.variables > setting.wholes;
    let tries = if has_reals { REAL_TRIES } else { 1 };
    let mut random = Random::seed_from_u64(1);
    let mut all = Vec::new();
    for attempt in 0..tries {
        let mut point = whole.iter().map(Rational::from).collect_vec();
        point.resize(setting.variables, Rational::zero());
        for (&name, role) in &setting.roles {
            if let Role::Real(v) = *role {
                point[v] = real_value(&setting.own[name], v - setting.wholes, attempt, &mut random);
            }
        }
        let digits = MARGIN_DIGITS[attempt % MARGIN_DIGITS.len()];
        let margin = Rational::one() / Rational::count(10).power(digits);
        let Some(point) = repaired(cell, setting, point, &margin, meter) else { continue };
        let values = named(setting, &point);
        if !all.contains(&values) {
            all.push(values);
        }
    }
    all
}

/// The state of a whole point, if its coordinates fit a machine word.
pub fn state(setting: &Setting, whole: &[Integer]) -> Option<Vec<i64>> {
    whole[..setting.rules.coordinates.len()].iter().map(|x| i64::try_from(x).ok()).collect()
}
