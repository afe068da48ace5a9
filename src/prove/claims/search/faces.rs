//! The search on the faces of the valid region, where some rates or probabilities are 0.

use super::candidates::simple_values;
use super::{QUICK_POINTS, Search};
use crate::algebra::fuel::Fuel;
use crate::algebra::polynomial::Polynomial;
use crate::limits::Meter;
use crate::number::{Positive, Rational};
use crate::prove::claims::point::StablePoint;
use crate::prove::claims::regions::Boundary;
use itertools::Itertools;

/// The most faces that are visited, the largest first.
const FACES: usize = 256;
/// The points tried on each.
const POINTS_PER_FACE: usize = 4;
/// The products of terms that go into reaching a face. One that takes more is not visited.
const FACE_PRODUCTS: u64 = 20_000;

impl Search<'_> {
    /// Calls `visit` at valid and stable points where some of the boundary's quantities are 0.
    pub fn on_faces(
        &mut self,
        boundary: &Boundary,
        mut visit: impl FnMut(&mut Self, &StablePoint),
    ) {
        let Some(stable) = self.stable.clone() else { return };
        let faces = boundary.faces.iter().cloned().powerset().skip(1).take(FACES).collect_vec();
        // The faces get a share of their own, which is larger where the proof depends on them.
        let spent_inside = std::mem::take(&mut self.spent);
        let points = if boundary.needed.is_empty() { QUICK_POINTS / 4 } else { 2 * QUICK_POINTS };
        for (round, face) in (0..POINTS_PER_FACE).cartesian_product(&faces) {
            let are_all_refuted = !self.claims.is_empty() && !self.is_open(|_| true);
            if self.is_spent(points) || are_all_refuted {
                break;
            }
            let mut point = stable.clone();
            if round > 0 {
                point = self.candidate();
                self.steps += 1;
            }
            let budget = self.model.meter.briefly();
            let projected = self.booked(|_| project(face, &mut point, &budget));
            if projected.is_some()
                && let Ok(Some(at)) = self.evaluate(&point)
            {
                visit(self, &at);
            }
        }
        self.spent += spent_inside;
    }
}

/// Moves some coordinates of `point` so that all of `faces` vanish there, if it finds a way within
/// the limits. A face is solved for a variable in which it is linear, or else by a simple value.
pub fn project(faces: &[Polynomial], point: &mut [Rational], meter: &Meter) -> Option<()> {
    let Some((face, others)) = faces.split_first() else { return Some(()) };
    if face.is_constant() {
        let is_zero = face.terms().is_empty();
        return if is_zero { project(others, point, meter) } else { None };
    }

    if let Some(variable) = (0..point.len()).rev().find(|&v| face.degree(v) == 1) {
        // The other faces are met first, with this variable in terms of the rest.
        let root = face.coefficient(variable, 0).negated();
        let slope = face.coefficient(variable, 1);
        let fuel = Fuel::of(FACE_PRODUCTS, meter);
        let mut substituted = Vec::new();
        for other in others {
            substituted.push(other.compose_with_ratio(variable, [&root, &slope], &fuel)?);
        }
        project(&substituted, point, meter)?;
        (point[variable], _) = face.root_in(variable, point, meter)?;
        return Some(());
    }

    project(others, point, meter)?;
    for variable in (0..point.len()).filter(|&v| face.degree(v) > 0) {
        let own = point[variable].clone();
        for value in simple_values() {
            point[variable] = value;
            let vanishes =
                |face: &Polynomial| face.value_at(point, meter).is_ok_and(|value| value.is_zero());
            if faces.iter().all(vanishes) {
                return Some(());
            }
        }
        point[variable] = own;
    }
    None
}
