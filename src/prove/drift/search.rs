//! Points at which a condition for stability may be wrong.
//!
//! Two conditions that differ do so on the boundary of one of them, however close they are. So each
//! point here is an ordinary one, moved onto the zeros of a polynomial that bounds an open region.

use crate::algebra::polynomial::Polynomial;
use crate::algebra::sign::Fact;
use crate::limits::Meter;
use crate::number::{Rational, Signs};
use crate::prove::claims::search::project;
use itertools::Itertools;

/// The ordinary points that are moved into each region.
const STARTS: usize = 6;

/// The factors of the numerators of some facts.
fn zeros<'a>(facts: impl Iterator<Item = &'a Fact>) -> Vec<Polynomial> {
    let factors = facts.flat_map(|fact| fact.function.above());
    factors.map(|(factor, _)| factor.clone()).unique().collect()
}

/// Points in or near the region of some facts, from some ordinary points.
pub fn near(facts: &[Fact], starts: &[Vec<Rational>], meter: &Meter) -> Vec<Vec<Rational>> {
    // A rate that is 0 has a fact of its own, with one factor.
    let is_an_equation =
        |fact: &&Fact| fact.signs == Signs::ZERO && fact.function.above().count() == 1;
    let equations = zeros(facts.iter().filter(is_an_equation));
    // The last facts are the ones that tell the condition and the drift apart.
    let borders = zeros(facts.iter().rev());

    let mut points = Vec::new();
    for start in starts.iter().take(STARTS) {
        let mut inside = start.clone();
        if project(&equations, &mut inside, meter).is_some() {
            points.push(inside.clone());
        }
        for border in &borders {
            let mut point = start.clone();
            let all = [&equations[..], std::slice::from_ref(border)].concat();
            if project(&all, &mut point, meter).is_some() {
                points.push(point);
            }
            // That moves the last variable, which may then leave its own range.
            for variable in border.variables().filter(|&variable| border.degree(variable) == 1) {
                let mut point = inside.clone();
                if let Some((root, _)) = border.root_in(variable, &point, meter) {
                    point[variable] = root;
                    points.push(point);
                }
            }
        }
    }
    points.into_iter().unique().collect()
}
