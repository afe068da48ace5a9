//! The rays that generate a polyhedral cone, by Motzkin's double description.

use crate::algebra::fuel::Fuel;
use crate::number::scalar::common_divisor;
use itertools::Itertools;
use malachite::Integer;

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
    let divisor = Integer::from(common_divisor(&vector));
    for entry in vector.iter_mut().filter(|entry| **entry != 0) {
        *entry /= &divisor;
    }
    vector
}

fn negated(vector: &[Integer]) -> Vector {
    vector.iter().map(|entry| -entry).collect()
}

/// A positive multiple of `vector`, plus the multiple of `other` that makes `form` 0 there. The form
/// is positive at `other`.
fn cancelled(form: &[Integer], vector: &[Integer], other: &[Integer]) -> Vector {
    let at_vector = dot(form, vector);
    let at_other = dot(form, other);
    primitive(vector.iter().zip(other).map(|(a, b)| a * &at_other - b * &at_vector).collect())
}

/// A ray of the cone of the forms taken so far.
struct Ray {
    vector: Vector,
    /// Whether each of those forms is 0 on it.
    is_on_facet: Vec<bool>,
}

/// The cone of some forms: the sums of its lines with any weights and its rays with weights from 0 on.
struct Generators {
    lines: Vec<Vector>,
    rays: Vec<Ray>,
    /// The number of the forms.
    forms: usize,
}

impl Generators {
    fn whole_space(dimension: usize) -> Self {
        let mut lines = vec![vec![Integer::from(0); dimension]; dimension];
        for (axis, line) in lines.iter_mut().enumerate() {
            line[axis] = Integer::from(1);
        }
        Self { lines, rays: Vec::new(), forms: 0 }
    }

    /// If a form cuts a line, keeps the half of it on which the form is positive. Every other
    /// generator is moved along that line until the form is 0 on it.
    fn halve_a_line(&mut self, form: &[Integer]) {
        let Some(place) = self.lines.iter().position(|line| dot(form, line) != 0) else { return };
        let line = self.lines.remove(place);
        let half = if dot(form, &line) > 0 { line } else { negated(&line) };
        for other in self.lines.iter_mut().chain(self.rays.iter_mut().map(|ray| &mut ray.vector)) {
            *other = cancelled(form, other, &half);
        }
        self.rays.push(Ray { vector: half, is_on_facet: vec![true; self.forms] });
    }

    /// The ray on which a form is 0 between one ray inside it and one outside, if those are adjacent.
    fn crossing(&self, form: &[Integer], inside: &Ray, outside: &Ray) -> Option<Ray> {
        let shared = inside
            .is_on_facet
            .iter()
            .zip(&outside.is_on_facet)
            .map(|(a, b)| *a && *b)
            .collect_vec();
        // Two rays span a face unless a third lies on every facet that both do.
        let is_on_all =
            |ray: &&Ray| shared.iter().zip(&ray.is_on_facet).all(|(shared, own)| *own || !shared);
        let are_adjacent = self.rays.iter().filter(is_on_all).take(3).count() == 2;
        are_adjacent.then(|| Ray {
            vector: cancelled(form, &outside.vector, &inside.vector),
            is_on_facet: shared,
        })
    }

    /// Keeps the points at which a form is not negative. `None` if the fuel runs out.
    fn cut(&mut self, form: &[Integer], fuel: &Fuel) -> Option<()> {
        self.halve_a_line(form);
        let inside = self.rays.iter().filter(|ray| dot(form, &ray.vector) > 0).collect_vec();
        let outside = self.rays.iter().filter(|ray| dot(form, &ray.vector) < 0).collect_vec();
        let mut crossings = Vec::new();
        for (inside, outside) in inside.iter().cartesian_product(&outside) {
            fuel.spend_time(5.0 * (self.rays.len() * (self.forms + 1)) as f64)?;
            crossings.extend(self.crossing(form, inside, outside));
        }
        self.rays.retain(|ray| dot(form, &ray.vector) >= 0);
        self.rays.extend(crossings);
        for ray in &mut self.rays {
            ray.is_on_facet.push(dot(form, &ray.vector) == 0);
        }
        self.forms += 1;
        Some(())
    }
}

/// Vectors whose sums with weights from 0 on are the points at which no form is negative. A line gives
/// two. `None` if they are too many, or if the fuel runs out; one form alone takes none.
pub fn rays(dimension: usize, forms: &[Vector], fuel: &Fuel) -> Option<Vec<Vector>> {
    let mut cone = Generators::whole_space(dimension);
    // The sparse forms go first, which keeps the rays few.
    for form in forms.iter().sorted_by_key(|form| form.iter().filter(|entry| **entry != 0).count())
    {
        cone.cut(form, fuel)?;
        if cone.rays.len() > RAYS {
            return None;
        }
    }
    let mut vectors = cone.rays.into_iter().map(|ray| ray.vector).collect_vec();
    vectors.extend(cone.lines.iter().map(|line| negated(line)));
    vectors.extend(cone.lines);
    Some(vectors)
}
