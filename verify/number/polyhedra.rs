//! Cutting a polyhedron never loses a whole point, and never invents one.

use crate::support::*;
use itertools::Itertools;
use malachite::Integer;
use prodform::__internal::algebra::polyhedron::{Affine, Cut, Polyhedron};
use proptest::collection::vec;
use proptest::prelude::*;

const SIDE: i64 = 6;

fn value(coefficients: &[i64], point: &[i64]) -> i64 {
    coefficients[3] + (0..3).map(|v| coefficients[v] * point[v]).sum::<i64>()
}

/// A form in the original variables, as one in the free ones.
fn form(polyhedron: &Polyhedron, coefficients: &[i64]) -> Affine {
    let terms = polyhedron.position.iter().zip(coefficients);
    terms.fold(Affine::constant(coefficients[3]), |form, (x, &slope)| {
        form.plus_times(&slope.into(), x)
    })
}

proptest! {
    #![proptest_config(cases(600))]

    #[test]
    fn what_is_excluded_has_no_whole_point(
        cuts in vec((vec(-3..4i64, 3), -8..9i64, any::<bool>()), 1..4),
        question in vec(-3..4i64, 4),
    ) {
        let mut forms = vec![vec![-1, 0, 0, SIDE], vec![0, -1, 0, SIDE], vec![0, 0, -1, SIDE]];
        for (slopes, constant, is_equation) in cuts {
            let coefficients = [slopes, vec![constant]].concat();
            forms.extend(is_equation.then(|| coefficients.iter().map(|c| -c).collect()));
            forms.push(coefficients);
        }
        let all = (0..3).map(|_| 0..=SIDE).multi_cartesian_product();
        let points = all.filter(|point| forms.iter().all(|form| value(form, point) >= 0)).collect_vec();
        let mut polyhedron = Polyhedron::new(3, 3);
        if forms.iter().any(|coefficients| polyhedron.cut(&form(&polyhedron, coefficients)) == Cut::Empty) {
            prop_assert!(points.is_empty());
            return Ok(());
        }
        for point in (0..3).map(|_| -1..=SIDE).multi_cartesian_product() {
            let located = polyhedron.locate(&point.iter().map(|&x| Integer::from(x)).collect_vec());
            prop_assert_eq!(located.is_some(), points.contains(&point));
        }
        if polyhedron.excludes(&form(&polyhedron, &question)) {
            prop_assert!(points.iter().all(|point| value(&question, point) < 0));
        }
        for end in 0..2 {
            if let Some(found) = polyhedron.point(|bounds| bounds[end].clone().unwrap()) {
                prop_assert!(points.iter().any(|point| point.iter().map(|&x| Integer::from(x)).eq(found.iter().cloned())));
            }
        }
    }
}
