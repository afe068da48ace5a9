//! The prover of claims against `solve` on a grid, on models and claims in the whole language: derived
//! parameters, indices that nest and hide names, assumptions with equations and branches, rates and
//! routes that vanish, and parameters at 0.
//!
//! Each claim is given a relation that is true at some ordinary points, so that most get past the search.

use super::language::*;
use super::random_runs::{RandomCase, long_run, run_on};
use crate::support::*;
use itertools::{Itertools, iproduct};
use prodform::{Check, Model, Options, Rational};

const GRID: [&str; 7] = ["0", "1", "2", "1/2", "1/3", "3", "-1"];

struct Case {
    /// The model without its parameters and its claim.
    body: String,
    metrics: &'static [&'static str],
    /// The rates or probabilities that a scope may need to be positive, each at some state n.
    rates: Vec<Formula>,
    own: [&'static str; 2],
    derived: Formula,
    assumed: Option<Test>,
    claim: Test,
}

/// A model of some kind, with its metrics and the rates that may vanish.
fn model(writer: &mut Writer, words: &Words) -> (String, &'static [&'static str], Vec<Formula>) {
    let [x, y] = [1, 0].map(|depth| writer.formula(words, depth));
    let chance = pair(y.clone(), "/", pair(y.clone(), "+", name("b")));
    let rest = pair(number("1"), "-", chance.clone());
    match writer.below(7) {
        0..=2 => {
            let by_state =
                [pair(name("b"), "-", name("n")), number("1"), pair(name("n"), "+", name("a"))];
            let up = pair(x, "*", by_state[writer.below(3)].clone());
            let body = format!(
                "kind = 'chain'\nstate = ['n']\nwhere = 'n <= 2'\nmeans.m = 'n'\n\
                 transitions = {{ up = {{ change.n = 1, rate = '{up}' }}, down = {{ change.n = -1, rate = '{y}' }} }}\n"
            );
            (body, &["m", "states", "throughput(up)"], vec![up, y])
        }
        3 => {
            let body = format!(
                "kind = 'network'\nstations = {{ s.discipline = 'ps', t = {{ discipline = 'ps', speeds = [1, 'b'] }} }}\n\
                 classes.u = {{ jobs = 2, service = {{ s = '{x}', t = '{y}' }} }}\n"
            );
            (body, &["mean_jobs(s)", "throughput(u)", "utilisation(t)"], vec![])
        }
        4 => {
            let body = format!(
                "kind = 'network'\nstations = {{ s.discipline = 'ps', t = {{ discipline = 'fcfs', servers = 2 }} }}\n\
                 classes.u = {{ arrival = '{x}/8', service = {{ s = 'a', t = '{y}' }} }}\n"
            );
            (body, &["mean_jobs(s)", "mean_time(u)", "load", "empty(t)"], vec![])
        }
        5 => {
            let body = format!(
                "kind = 'cluster'\nservers = {{ s = '1 + {x}', t = 'a' }}\n\
                 classes.u = {{ servers = ['s'], arrival = '1/4', route.v = '{chance}' }}\n\
                 classes.v = {{ servers = ['s', 't'], route.v = '{rest}' }}\n"
            );
            (body, &["mean_jobs(u)", "mean_delay(v)", "empty", "throughput(v)"], vec![chance, rest])
        }
        _ => {
            let body = format!(
                "kind = 'cluster'\nservers = {{ s = '{x}', t = 1 }}\n\
                 classes.u = {{ servers = ['s'], jobs = 2, route = {{ u = '{rest}', v = '{chance}' }} }}\n\
                 classes.v = {{ servers = ['t'], route = {{ u = 'a', v = '1 - a' }} }}\n"
            );
            (body, &["mean_jobs(u)", "throughput(v)"], vec![chance, name("a")])
        }
    }
}

impl Case {
    fn text_at(&self, a: &str, b: &str) -> String {
        let assumed = self.assumed.iter().map(|test| format!("assume = '{test}'\n")).join("");
        let Self { body, derived, claim, .. } = self;
        format!(
            "{body}parameters = {{ a = '{a}', b = '{b}', p = '{derived}' }}\n{assumed}claims.c = '{claim}'\n"
        )
    }

    /// The parameters and the metrics at a point that is valid and stable and meets the assumption.
    fn solved(&self, a: &Rational, b: &Rational) -> Option<Scope> {
        let mut scope = vec![("a".to_owned(), a.clone()), ("b".to_owned(), b.clone())];
        scope.push(("p".to_owned(), self.derived.value(&scope)?));
        let model = Model::parse(&self.text_at(&a.to_string(), &b.to_string())).ok()?;
        let solution =
            model.solve(&Options::default()).ok().filter(|solution| solution.is_stable())?;
        for metric in self.metrics {
            scope.extend(
                solution
                    .get(metric)
                    .map(|value| (metric.to_string(), value.exact().unwrap().clone())),
            );
        }
        self.assumed.as_ref().map_or(Some(true), |test| test.holds(&scope))?.then_some(scope)
    }

    /// Whether some rate or probability is 0.
    fn is_on_a_face(&self, scope: &Scope) -> bool {
        let at = |n: i32| [scope.clone(), vec![("n".to_owned(), n.into())]].concat();
        iproduct!(&self.rates, 0..2)
            .any(|(rate, n)| rate.value(&at(n)).is_some_and(|value| value == 0))
    }
}

impl RandomCase for Case {
    fn new(seed: u64) -> Self {
        let mut writer = Writer::new(seed);
        let hiding = Words { reals: vec!["a", "b"], wholes: vec![], indices: vec!["a", "b", "k"] };
        let words = Words { reals: vec!["a", "b", "p"], wholes: vec![], indices: vec!["k", "j"] };
        let (body, metrics, rates) = model(&mut writer, &words);
        let of_claims =
            Words { reals: [&["a", "b", "p"], metrics, metrics].concat(), ..hiding.clone() };
        let left = name(writer.pick(metrics));
        let right = match writer.below(4) {
            0 => number(writer.pick(&["0", "1", "2", "3"])),
            depth => writer.formula(&of_claims, depth - 1),
        };
        let mut case = Self {
            body,
            metrics,
            rates,
            own: [writer.pick(&["1", "1/2", "1/2", "0"]), writer.pick(&["2", "3", "1", "0"])],
            derived: writer.definition(&hiding, 2),
            assumed: (writer.below(2) == 0).then(|| {
                writer.assumption(if seed.is_multiple_of(4) { &of_claims } else { &words })
            }),
            claim: Test::Compare(">=", [left.clone(), right.clone()]),
        };
        let points = iproduct!(["1/2", "1"], ["1", "3"])
            .filter_map(|(a, b)| case.solved(&q(a), &q(b)))
            .collect_vec();
        let claims = ["==", writer.pick(&["<", "<="]), writer.pick(&[">", ">="])]
            .map(|relation| Test::Compare(relation, [left.clone(), right.clone()]));
        let is_plausible =
            |claim: &Test| points.iter().all(|scope| claim.holds(scope) != Some(false));
        case.claim = claims.into_iter().find(is_plausible).unwrap_or(case.claim);
        case
    }

    fn text(&self) -> String {
        self.text_at(self.own[0], self.own[1])
    }

    /// The claim fails at no point of the grid that the verdict covers.
    fn confirm_proof(&self, check: &Check) {
        let excludes_faces =
            check.covers.assumptions().iter().any(|text| text.contains("positive"));
        let values = |word: &str| match check.covers.fixed().iter().find(|(own, _)| own == word) {
            Some((_, value)) => vec![q(value)],
            None => GRID.map(q).to_vec(),
        };
        for (a, b) in iproduct!(values("a"), values("b")) {
            let Some(scope) = self.solved(&a, &b) else { continue };
            let is_covered = !(excludes_faces && self.is_on_a_face(&scope));
            assert!(
                !is_covered || self.claim.holds(&scope) != Some(false),
                "{scope:?}, {check:#?} in\n{}",
                self.text()
            );
        }
    }

    /// The witness is valid, meets the assumption and breaks the claim.
    fn confirm_witness(&self, check: &Check) {
        let (witness, text) = (check.witness.as_ref().unwrap(), self.text());
        let mut scope: Scope = Vec::new();
        for (word, value) in witness.parameters.iter().chain(check.covers.fixed()) {
            scope.push((word.clone(), q(value)));
        }
        // A tied parameter is given by an expression in the other.
        let value = |word: &str| {
            name(word).value(&scope).unwrap_or_else(|| {
                let assumptions = check.covers.assumptions();
                let tie = assumptions
                    .iter()
                    .find_map(|text| text.strip_prefix(&format!("{word} = ")))
                    .expect(&text);
                q(&scope.iter().fold(tie.to_owned(), |tie, (other, value)| {
                    tie.replace(other, &format!("({value})"))
                }))
            })
        };
        let scope = self
            .solved(&value("a"), &value("b"))
            .unwrap_or_else(|| panic!("{witness:?} is invalid in\n{text}"));
        assert_eq!(self.claim.holds(&scope), Some(false), "{witness:?} in\n{text}");
    }
}

#[test]
fn the_prover_agrees_with_solve_in_the_whole_language() {
    run_on::<Case>(0..80);
}

#[test]
#[ignore = "takes minutes"]
fn the_long_run_of_claims() {
    run_on::<Case>(long_run(5_000));
}
