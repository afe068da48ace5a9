//! The prover of balance against enumeration, on birth and death chains in the whole language: derived
//! parameters, indices that nest and hide names, assumptions with equations and branches, rates that
//! vanish, and parameters at 0.
//!
//! Each chain balances by construction, until a fault is planted in it.

use super::language::*;
use super::random_runs::{RandomCase, long_run, run_on};
use crate::support::*;
use itertools::{Itertools, iproduct};
use prodform::{Check, Rational};

/// The states that are enumerated. A fault may lie past those that the prover enumerates itself.
const STATES: [i64; 9] = [0, 1, 2, 3, 4, 5, 44, 45, 46];

struct Case {
    /// The file's values of a, b and c.
    own: [&'static str; 3],
    /// The definitions of p and q.
    derived: [Formula; 2],
    assumed: Option<Test>,
    domain: Option<Test>,
    measure: Formula,
    /// The rates up and down.
    rates: [Formula; 2],
}

/// A formula in n, at n plus a step.
fn shifted(formula: &Formula, step: &str) -> Formula {
    formula.with("n", &pair(name("n"), "+", number(step)))
}

impl Case {
    fn any(writer: &mut Writer) -> Self {
        let hiding =
            Words { reals: vec!["a", "b"], wholes: vec!["c"], indices: vec!["a", "b", "c", "k"] };
        let parameters =
            Words { reals: vec!["a", "b", "p"], wholes: vec!["c"], indices: vec!["k", "j"] };
        let words = Words { wholes: vec!["n", "n", "c"], ..parameters.clone() };

        // q is p with the names of its indices changed, which may change what they hide.
        let p = writer.definition(&hiding, 3);
        let q = rename_indices(&p, writer, &hiding.indices);
        let (first, second) = (writer.formula(&words, 2), writer.formula(&words, 1));
        let (measure, mut rates) = if writer.below(2) == 0 {
            let up = pair(shifted(&first, "1"), "*", second.clone());
            let down = pair(shifted(&first, "-1"), "*", shifted(&second, "-1"));
            (first, [up, down])
        } else {
            let ratio = pair(shifted(&first, "-1"), "/", second.clone()).with("n", &name("i"));
            (range("prod", "i", [number("1"), name("n"), ratio]), [first, second])
        };
        let fault = match writer.below(6) {
            0 | 1 => number("1"),
            2 => pair(name("p"), "/", name("q")),
            3 => choice(writer.test(&words, 1), number("2"), number("1")),
            _ => {
                let far = Test::Compare(
                    writer.pick(&["==", ">="]),
                    [name("n"), pair(number("9"), "*", number("5"))],
                );
                let place = Test::Join("and", Box::new([far, writer.test(&parameters, 1)]));
                choice(place, number(writer.pick(&["0", "2"])), number("1"))
            }
        };
        rates[0] = pair(rates[0].clone(), "*", fault);
        Self {
            own: [0; 3].map(|_| writer.pick(&["0", "1", "1", "2", "2", "3"])),
            derived: [p, q],
            assumed: (writer.below(3) == 0).then(|| writer.assumption(&parameters)),
            domain: (writer.below(4) == 0).then(|| writer.test(&words, 0)),
            measure,
            rates,
        }
    }

    /// Every parameter, if all are defined and meet the assumption.
    fn parameters(&self, mut scope: Scope) -> Option<Scope> {
        for (word, definition) in ["p", "q"].into_iter().zip(&self.derived) {
            scope.push((word.to_owned(), definition.value(&scope)?));
        }
        self.assumed.as_ref().map_or(Some(true), |test| test.holds(&scope))?.then_some(scope)
    }

    /// The flows out of n and into it, which are 0 if it is no state. `None` if a rate or a weight
    /// around it is negative or undefined.
    fn flows(&self, parameters: &Scope, n: i64) -> Option<[Rational; 2]> {
        let at = |n: i64| [parameters.clone(), vec![("n".to_owned(), n.into())]].concat();
        let is_state = |n: i64| {
            Some(n >= 0 && self.domain.as_ref().map_or(Some(true), |test| test.holds(&at(n)))?)
        };
        let value = |formula: &Formula, n: i64| formula.value(&at(n)).filter(|value| *value >= 0);
        let (mut out, mut into) = (q("0"), q("0"));
        if is_state(n)? {
            let weight = value(&self.measure, n)?;
            for (direction, other) in [n + 1, n - 1].into_iter().enumerate() {
                if is_state(other)? {
                    out += value(&self.rates[direction], n)? * &weight;
                    into +=
                        value(&self.rates[1 - direction], other)? * value(&self.measure, other)?;
                }
            }
        }
        Some([out, into])
    }
}

impl RandomCase for Case {
    /// A case that is mostly valid at its own values.
    fn new(seed: u64) -> Self {
        let mut writer = Writer::new(seed);
        let is_valid = |case: &Self| {
            let own = ["a", "b", "c"]
                .into_iter()
                .zip(case.own)
                .map(|(word, value)| (word.to_owned(), q(value)));
            case.parameters(own.collect())
                .is_some_and(|scope| (0..5).all(|n| case.flows(&scope, n).is_some()))
        };
        (0..4).map(|_| Self::any(&mut writer)).find_or_last(is_valid).unwrap()
    }

    fn text(&self) -> String {
        let Self { own: [a, b, c], derived: [p, q], measure, rates: [up, down], .. } = self;
        let keys = [("assume", &self.assumed), ("where", &self.domain)];
        let keys = keys
            .iter()
            .filter_map(|(key, test)| Some(format!("{key} = '{}'\n", test.as_ref()?)))
            .join("");
        format!(
            "kind = 'chain'\nstate = ['n']\nmeasure = '{measure}'\n{keys}\
             parameters = {{ a = {a}, b = {b}, c = {c}, p = '{p}', q = '{q}' }}\n\
             transitions.up = {{ change.n = 1, rate = '{up}' }}\n\
             transitions.down = {{ change.n = -1, rate = '{down}' }}\n"
        )
    }

    /// No state fails at values of a grid that the verdict covers.
    fn confirm_proof(&self, check: &Check) {
        let values = |word: &str| {
            let is_whole = word == "c" || check.covers.whole().iter().any(|own| own == word);
            if is_whole { ["0", "1", "2", "3"] } else { ["0", "1", "2", "-1/2"] }
                .map(|value| (word.to_owned(), q(value)))
        };
        for (a, b, c) in iproduct!(values("a"), values("b"), values("c")) {
            let Some(parameters) = self.parameters(vec![a, b, c]) else { continue };
            // Each remote state takes long, and they matter only where a fault was planted there.
            let far = self.rates[0].to_string().contains("((9) * (5))");
            for n in STATES.into_iter().filter(|&n| n < 10 || far) {
                let flows = self.flows(&parameters, n);
                assert!(
                    flows.as_ref().is_none_or(|[out, into]| out == into),
                    "n = {n} at {parameters:?} in\n{}",
                    self.text()
                );
            }
        }
    }

    /// The witness meets the assumption, has those flows, and is at values that are valid near 0.
    fn confirm_witness(&self, check: &Check) {
        let (witness, text) = (check.witness.as_ref().unwrap(), self.text());
        let given = witness.parameters.iter().map(|(word, value)| (word.clone(), q(value)));
        let (given, n): (Scope, _) = (given.collect(), witness.values[0].1);
        if n > 100
            || check.covers.whole().iter().any(|word| name(word).value(&given).unwrap() > 100)
        {
            return;
        }
        let parameters = self.parameters(given).expect(&text);
        let [out, into] = self.flows(&parameters, n).expect(&text);
        let [left, right] = [q(&witness.left), q(&witness.right)];
        if witness.state.contains("leave out the constant") {
            // That constant may be 0 at the witness.
            assert!(left != right && out * right == into * left, "{witness:?} in\n{text}");
            return;
        }
        assert!(out != into, "{witness:?} in\n{text}");
        assert!(witness.state.contains("divided") || [out, into] == [left, right], "{text}");
        assert!(
            (0..6).all(|n| self.flows(&parameters, n).is_some()),
            "{witness:?} is invalid in\n{text}"
        );
    }
}

/// The model file of a seed.
pub fn text_of(seed: u64) -> String {
    Case::new(seed).text()
}

fn rename_indices(formula: &Formula, writer: &mut Writer, indices: &[&'static str]) -> Formula {
    match formula {
        Formula::Range(kind, index, parts) if index != "k" => {
            let parts = parts.each_ref().map(|part| rename_indices(part, writer, indices));
            range(kind, writer.pick(indices), parts)
        }
        Formula::Pair(operator, operands) => {
            let [left, right] =
                operands.each_ref().map(|operand| rename_indices(operand, writer, indices));
            pair(left, operator, right)
        }
        _ => formula.clone(),
    }
}

#[test]
fn the_prover_agrees_with_enumeration_in_the_whole_language() {
    run_on::<Case>(0..80);
}

#[test]
#[ignore = "takes minutes"]
fn the_long_run_of_balances() {
    run_on::<Case>(long_run(5_000));
}
