//! The short ways to write a function, against its value.

use crate::support::*;
use itertools::Itertools;
use prodform::__internal::algebra::expression::constant;
use prodform::__internal::algebra::symbolic::{Notation, Space, Symbolic};
use prodform::__internal::number::{Field, Positive};
use prodform::Rational;
use proptest::collection::vec;
use proptest::prelude::*;

const NAMES: [&str; 4] = ["a", "b", "c", "mu"];

/// The coefficients of the variables, and then a constant.
fn linear() -> impl Strategy<Value = Vec<i32>> {
    vec(prop_oneof![3 => Just(0), 2 => Just(1), 2 => Just(-1), 1 => Just(2)], NAMES.len() + 1)
}

proptest! {
    #![proptest_config(cases(150))]

    /// The samples choose the signs with which factors are written, so they are 0 and negative too.
    #[test]
    fn a_short_form_has_the_value_of_its_function(
        samples in vec(-1..4i32, NAMES.len()),
        forms in vec(linear(), 5),
        terms in vec((0..8usize, 0..8usize, 0..8usize, 0..8usize), 1..5),
    ) {
        let variables = NAMES.iter().zip(samples).map(|(name, x)| (name.to_string(), x.into()));
        let (_, symbols) = Space::new(&variables.collect_vec(), &meter()).unwrap();
        let number = |n: i32| Symbolic::rational(&n.into());
        let mut factors = forms.iter().map(|form| {
            let products = symbols.iter().zip(form).map(|(x, &n)| x.times(&number(n)));
            products.fold(number(form[NAMES.len()]), |sum, term| sum + &term)
        }).collect_vec();
        factors.push(factors[0].times(&factors[1]) + &factors[2].times(&symbols[0]));
        factors.extend([number(1), number(1)]);
        let sum = terms.iter().fold(number(0), |sum, &(a, b, c, d)| {
            sum + &factors[a].times(&factors[b]).over(&factors[c].times(&factors[d]))
        });
        let all = [sum.times(&symbols[1]), symbols[2].over(&sum), sum].map(|it| it.reduced());
        let names = Symbolic::names(&all, &NAMES);

        for point in [["101/7", "-13/11", "29/3", "59/17"], ["0", "1", "1", "2"]] {
            let given = NAMES.iter().zip(point).map(|(name, x)| [name.to_string(), x.to_owned()]);
            let definitions = given.chain(names.definitions(Notation::Text));
            let definitions = definitions.map(|[name, value]| format!("{name} = {value}\n")).join("");
            for function in all.iter().filter_map(Symbolic::function) {
                let text = format!("{definitions}it == {}", names.write(function, Notation::Text));
                let written = constant(&claims_in(&text)[0]["it == ".len()..]).ok();
                let value: Option<Rational> = function.value_at(&point.map(q), &meter()).unwrap();
                // At a pole of a sum that divides, only the whole function has a value.
                let is_a_pole = written.is_none() && value == Some(q("0"));
                prop_assert!(written == value || is_a_pole, "{} is not {:?}", text, value);
            }
        }
    }
}
