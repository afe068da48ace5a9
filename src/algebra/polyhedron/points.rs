//! Finding points of a polyhedron, for a search, an audit or a certificate. No verdict rests on this.

use super::{Affine, Polyhedron, project, simplified};
use itertools::Itertools;
use malachite::Integer;
use malachite::base::num::arithmetic::traits::DivRound;
use malachite::base::rounding_modes::RoundingMode::{Ceiling, Floor};

/// The least and the greatest value of a variable, where it has them.
pub type Bounds = [Option<Integer>; 2];

/// A form with each variable replaced by its value.
fn composed(form: &Affine, values: &[Affine]) -> Affine {
    let mut total = Affine::constant(form.constant.clone());
    for (variable, slope) in &form.slopes {
        total = total.plus_times(slope, &values[*variable]);
    }
    total
}

impl Polyhedron {
    /// The free variables at a point that is given in the original ones, if it is one of the points.
    pub fn locate(&self, point: &[Integer]) -> Option<Vec<Integer>> {
        let free = self.inverse.iter().map(|form| form.at(point)).collect_vec();
        let is_inside =
            self.position.iter().zip(point).all(|(form, value)| form.at(&free) == *value)
                && self.inequalities.iter().all(|form| form.at(&free) >= 0);
        is_inside.then_some(free)
    }

    /// A form in the original variables, as one in the free variables that has the same values.
    pub fn in_free_variables(&self, form: &Affine) -> Affine {
        composed(form, &self.position)
    }

    /// The opposite.
    pub fn in_original_variables(&self, form: &Affine) -> Affine {
        composed(form, &self.inverse)
    }

    /// A form whose sign splits the narrowest direction in which the points span fewer than `most`
    /// values, if there is one.
    pub fn halving(&self, most: u64) -> Option<Affine> {
        let stays_below =
            |form: &Affine, bound: u64| self.excludes(&form.shifted(-Integer::from(bound)));
        let mut widths = Vec::new();
        for form in self.inequalities.iter().filter(|form| stays_below(form, most)) {
            let mut powers_of_two = (1..u64::BITS).map(|bits| 1u64 << bits);
            if let Some(width) = powers_of_two.find(|&width| stays_below(form, width)) {
                widths.push((width, form));
            }
        }
        let (width, form) = widths.into_iter().min()?;
        Some(form.shifted(-Integer::from(width / 2)))
    }

    /// The bounds on a free variable, unless the elimination gives up.
    fn bounds(&self, variable: usize) -> Option<Bounds> {
        let mut least = None;
        let mut greatest = None;
        for form in project(self.around(&Affine::variable(variable)), Some(variable)).ok()? {
            let slope = form.slope(variable)?;
            let root = |rounding| (-&form.constant).div_round(slope, rounding).0;
            if *slope > 0 {
                least = Some(root(Ceiling));
            } else {
                greatest = Some(root(Floor));
            }
        }
        Some([least, greatest])
    }

    /// A point, in the original variables. `choose` picks each free variable in turn, given the bounds
    /// that the earlier ones leave it. `None` if those choices lead to no point.
    pub fn point(&self, mut choose: impl FnMut(&Bounds) -> Integer) -> Option<Vec<Integer>> {
        let is_free = |v: &usize| self.position.iter().any(|form| form.slope(*v).is_some());
        let mut rest = self.clone();
        for variable in (0..self.position.len()).filter(is_free) {
            let value = Affine::constant(choose(&rest.bounds(variable)?));
            for form in rest.position.iter_mut().chain(&mut rest.inequalities) {
                *form = form.substituted(variable, &value);
            }
            rest.inequalities = simplified(rest.inequalities).ok()?;
        }
        Some(rest.position.into_iter().map(|form| form.constant).collect())
    }
}
