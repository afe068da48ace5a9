//! The rays that generate a polyhedral cone, by Motzkin's double description.

use crate::algebra::fuel::Fuel;
use itertools::Itertools;
use malachite::base::num::arithmetic::traits::Gcd;
use malachite::{Integer, Natural};

/// A point, or the coefficients of a linear form.
pub type Vector = Vec<Integer>;

/// The most rays that are kept at any step.
const RAYS: usize = 400;

/// The scalar product.
pub fn dot(a: &[Integer], b: &[Integer]) -> Integer {
    a.iter().zip(b).filter(|(a, _)| **a != 0).map(|(a, b)| a * b).sum()
}

/// The least positive multiple that is whole.
pub fn primitive(mut vector: Vector) -> Vector {
    let divisor = Integer::from(
        vector.iter().fold(Natural::default(), |gcd, entry| gcd.gcd(entry.unsigned_abs_ref())),
    );
    vector.iter_mut().filter(|entry| **entry != 0).for_each(|entry| *entry /= &divisor);
    vector
}

/// The multiple of `vector` plus or minus one of `other` at which `form` is 0. It is positive at `other`.
fn cancelled(form: &[Integer], vector: &[Integer], other: &[Integer]) -> Vector {
    let (own, others) = (dot(form, vector), dot(form, other));
    primitive(vector.iter().zip(other).map(|(a, b)| a * &others - b * &own).collect())
}

/// Vectors whose sums with weights from 0 on are the points at which no form is negative. A line gives
/// two. `None` if they are too many, or if the fuel runs out; one form alone takes none.
pub fn rays(dimension: usize, forms: &[Vector], fuel: &Fuel) -> Option<Vec<Vector>> {
    let negated = |vector: &Vector| vector.iter().map(|entry| -entry).collect_vec();
    let mut lines = (0..dimension)
        .map(|axis| {
            (0..dimension).map(|other| Integer::from(u8::from(axis == other))).collect_vec()
        })
        .collect_vec();
    // Each ray, with whether each form so far is 0 there.
    let mut rays: Vec<(Vector, Vec<bool>)> = Vec::new();
    for (done, form) in forms
        .iter()
        .sorted_by_key(|form| form.iter().filter(|entry| **entry != 0).count())
        .enumerate()
    {
        if let Some(place) = lines.iter().position(|line| dot(form, line) != 0) {
            let line = lines.remove(place);
            let ray = if dot(form, &line) > 0 { line } else { negated(&line) };
            lines
                .iter_mut()
                .chain(rays.iter_mut().map(|(ray, _)| ray))
                .for_each(|other| *other = cancelled(form, other, &ray));
            rays.push((ray, vec![true; done]));
        }
        let values = rays.iter().map(|(ray, _)| dot(form, ray)).collect_vec();
        let mut crossings = Vec::new();
        for (inside, outside) in values
            .iter()
            .positions(|value| *value > 0)
            .cartesian_product(values.iter().positions(|value| *value < 0).collect_vec())
        {
            fuel.spend_time(5.0 * (rays.len() * (done + 1)) as f64)?;
            let shared =
                rays[inside].1.iter().zip(&rays[outside].1).map(|(a, b)| *a && *b).collect_vec();
            // Two rays span a face unless a third lies on every facet that both do.
            let on_all = rays
                .iter()
                .filter(|(_, own)| shared.iter().zip(own).all(|(shared, own)| *own || !shared));
            if on_all.take(3).count() == 2 {
                crossings.push((cancelled(form, &rays[outside].0, &rays[inside].0), shared));
            }
        }
        rays.retain(|(ray, _)| dot(form, ray) >= 0);
        rays.extend(crossings);
        rays.iter_mut().for_each(|(ray, zeros)| zeros.push(dot(form, ray) == 0));
        (rays.len() <= RAYS).then_some(())?;
    }
    Some(
        rays.into_iter()
            .map(|(ray, _)| ray)
            .chain(lines.iter().map(negated))
            .chain(lines.iter().cloned())
            .collect(),
    )
}
