//! The drift against its plain twin, on random chains: long truncations, which are solved as any finite
//! chain is. The phases may be reducible, and rates may be 0 or equal.

use super::{chain, try_to_solve};
use crate::prove::random_runs::long_run;
use crate::support::*;
use itertools::Itertools;
use prodform::__internal::solve::Answer;
use prodform::{Arithmetic, Check, ErrorKind, Model, Options, Verdict};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use std::ops::Range;

const VALUES: [&str; 6] = ["0", "1/2", "1", "1", "2", "3"];
const RATES_UP: [&str; 7] =
    ["a", "a", "1", "a * k", "if(n < 2, b, a)", "a * max(1, 3 - n)", "sum(i, 0, k, min(n, i)) / 2"];
const RATES_DOWN: [&str; 7] =
    ["2 * b", "3", "b * (k + 1)", "b * min(n, 3)", "if(n == 3, 0, 4)", "(a + b)^2", "2 * b * n"];
const RATES_ACROSS: [&str; 6] = ["1", "a", "b", "2", "if(n > 1, 1, a)", "n"];
const CONDITIONS: [&str; 9] =
    ["", "", "", "", "k == 0", "k > 0", "n >= 2", "k != 1 or n == 1", "not (n < 3 and k == 1)"];
const MEANS: [&str; 6] =
    ["n", "n", "n^2 - k", "if(n > 3, 1, 0)", "min(n, 2) * (k + 1)", "max(n - 4, 0)"];

/// What a transition adds to `n` and to `k`, its rate, and its condition, which may be empty.
struct Transition {
    n: i32,
    k: i32,
    rate: &'static str,
    when: &'static str,
}

/// A chain in `n` and `k`, with the parameters `a` and `b`.
struct Case {
    /// The greatest `k`, unless it is a second queue.
    last_phase: Option<usize>,
    transitions: Vec<Transition>,
    mean: &'static str,
    own: [&'static str; 2],
}

fn pick(random: &mut Xoshiro256PlusPlus, all: &[&'static str]) -> &'static str {
    all.choose(random).unwrap()
}

impl Case {
    fn new(random: &mut Xoshiro256PlusPlus) -> Self {
        let last_phase =
            [Some(0), Some(1), Some(1), Some(2), Some(3), None][random.random_range(0..6)];
        let mut transitions = Vec::new();
        let mut add =
            |random: &mut _, n: i32, k: i32, rates: &[&'static str], when: &'static str| {
                transitions.push(Transition { n, k, rate: pick(random, rates), when });
            };
        if last_phase.is_none() {
            // Two classes share a server, or have one each.
            add(random, 1, 0, &["a / 4", "1/4"], "");
            add(random, 0, 1, &["b / 4", "1/4"], "");
            add(random, -1, 0, &["2", "3 * b", "n", "2 + a"], "");
            let when = pick(random, &["n == 0", "n == 0", "", "n < 2"]);
            add(random, 0, -1, &["2", "3", "3 * a", "2 * k"], when);
        } else {
            add(random, 1, 0, &RATES_UP, "");
            add(random, -1, 0, &RATES_DOWN, "");
            for _ in 0..random.random_range(1..5) {
                let (n, k) = (random.random_range(-2..=2), random.random_range(-1..=1));
                let rates: &[_] = match n {
                    0 => &RATES_ACROSS,
                    1.. => &RATES_UP,
                    _ => &RATES_DOWN,
                };
                let when = pick(random, &CONDITIONS);
                add(random, n, k, rates, when);
            }
        }
        let own = [(); 2].map(|()| pick(random, &VALUES));
        Self { last_phase, transitions, mean: pick(random, &MEANS), own }
    }

    fn with(&self, [a, b]: [&str; 2], domain: &str, keys: &str) -> String {
        let keys = format!(
            "where = '{domain}'\nparameters = {{ a = '{a}', b = '{b}' }}\nmeans.M = '{}'\n{keys}",
            self.mean
        );
        let changes = self.transitions.iter().map(|it| format!("n = {}, k = {}", it.n, it.k));
        let changes = changes.collect_vec();
        let each = self.transitions.iter().zip(&changes);
        chain("n k", &keys, &each.map(|(it, change)| [change, it.rate, it.when]).collect_vec())
    }

    /// More transitions, by which a move past the level `cut` still changes the phase. Without them, a
    /// stable chain could be caught at the cut.
    fn at_the_cut(&self, cut: i32) -> String {
        let mut keys = String::new();
        for (place, Transition { n, k, rate, when }) in self.transitions.iter().enumerate() {
            if *n > 0 && *k != 0 {
                let when = if when.is_empty() { "n >= 0" } else { when };
                keys += &format!(
                    "transitions.cut{place} = {{ change = {{ k = {k} }}, rate = '{rate}', \
                     when = 'n + {n} > {cut} and ({when})' }}\n"
                );
            }
        }
        keys
    }

    fn text(&self, values: [&str; 2], keys: &str) -> String {
        self.with(values, &self.last_phase.map_or("k >= 0".into(), |it| format!("k <= {it}")), keys)
    }

    /// What two truncations say. `None` if the longer has neither settled nor run away.
    fn plain(&self, values: [&str; 2]) -> Option<Plain> {
        let [short, long] = [1, 2].map(|length| {
            let domain = match self.last_phase {
                Some(last) => format!("k <= {last} and n <= {}", 48 * length),
                None => format!("n + k <= {}", 14 * length),
            };
            let keys = format!("means.size = 'n + k'\n{}", self.at_the_cut(48 * length));
            solve(&self.with(values, &domain, &keys), Arithmetic::Float)
        });
        let [before, after] = [&short, &long].map(|answer| get(answer, "size").double());
        if (after - before).abs() < 1e-7 {
            Some(Plain::Settled(Box::new(long)))
        } else {
            (after > 1.6 * before && after > 10.0).then_some(Plain::RunsAway)
        }
    }
}

enum Plain {
    Settled(Box<Answer>),
    RunsAway,
}

impl Plain {
    /// Panics if the truncations contradict a verdict on stability.
    #[track_caller]
    fn confirm(&self, is_stable: bool, text: &str) {
        match self {
            Self::RunsAway => assert!(!is_stable, "{text}"),
            // A chain that needs an infinite mean time to leave its transient states is not stable.
            Self::Settled(long) => {
                assert!(is_stable || long.notes.join(" ").contains("transient"), "{text}")
            }
        }
    }
}

#[track_caller]
fn assert_near(value: f64, plain: f64, text: &str) {
    assert!(
        (value - plain).abs() <= 1e-7 * (1.0 + plain.abs()),
        "{value} is not {plain} in\n{text}"
    );
}

fn solving_agrees(seeds: Range<u64>) {
    let count = seeds.end - seeds.start;
    let [mut stable, mut unstable, mut means, mut refused] = [0; 4];
    for seed in seeds {
        let case = Case::new(&mut Xoshiro256PlusPlus::seed_from_u64(seed));
        let text = case.text(case.own, "");
        let answer = match try_to_solve(&text, Arithmetic::Auto) {
            Ok(answer) => answer,
            Err(error) => {
                assert_eq!(error.kind(), ErrorKind::Limit, "{error} in\n{text}");
                assert!(!error.to_string().contains("no guaranteed bounds"), "{text}");
                refused += 1;
                continue;
            }
        };
        let Some(plain) = case.plain(case.own) else { continue };
        plain.confirm(answer.stable, &text);
        if let (true, Plain::Settled(long)) = (answer.stable, plain) {
            stable += 1;
            for (label, value) in answer.entries().filter(|(label, _)| label.metric != "states") {
                assert_near(value.double(), long.get(&label).unwrap().double(), &text);
                assert!(
                    value.upper() - value.lower() < 1e-12 * (1.0 + value.upper().abs()),
                    "{text}"
                );
                means += 1;
            }
        } else {
            unstable += 1;
        }
    }
    println!(
        "of {count} chains: {stable} stable with {means} means, {unstable} unstable, {refused} refused"
    );
    assert!(stable > count / 3 && unstable > count / 20 && means > count);
}

/// The values of the grid that a proof covers, unless it leaves out some at which a rate is 0.
fn covered(check: &Check) -> Vec<[&'static str; 2]> {
    let values = VALUES.into_iter().unique().collect_vec();
    let mut grid = itertools::iproduct!(&values, &values).map(|(a, b)| [*a, *b]).collect_vec();
    grid.retain(|point| !check.scope.contains("rates are positive") || !point.contains(&"0"));
    grid
}

/// The formulas of a chain are proved as a user's would be, are confirmed at `points` points each, and
/// are refuted or undecided after a slip that shows at one value only.
fn proofs_agree(seeds: Range<u64>, points: usize) {
    let count = seeds.end - seeds.start;
    let [mut conditions, mut formulas, mut confirmed] = [0; 3];
    let mut options = Options::default();
    options.limits.seconds = 3.0;
    options.metrics = vec!["M".to_owned()];
    for seed in seeds {
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let case = Case::new(random);
        let own = ["1/2", "3"];
        let prove = |name: &str, keys: &str| {
            let text = case.text(own, keys);
            let check = model(&text).prove_claim(name, &options).ok()?;
            audited(vec![check], &text).pop().filter(|check| check.verdict == Verdict::Holds)
        };
        let assume = if seed % 2 == 0 { "assume = ['a > 0', 'b > 0']" } else { "" };
        let mut all = options.clone();
        all.metrics.clear();
        let Ok(found) = model(&case.text(own, assume)).solve_symbolic(&all) else { continue };

        if let Some(condition) = found.stable_if() {
            let condition = if condition == "true" { "0 < 1" } else { condition };
            // Whatever holds with no assumption must be true at the zeros too.
            if let Some(check) = prove("stability", &format!("stable = '{condition}'")) {
                for point in covered(&check).sample(random, points) {
                    let text = case.text(*point, &format!("means.said = 'if({condition}, 1, 0)'"));
                    let said = solve(
                        &text.replace("where = '", "where = 'n + k == 0 and "),
                        Arithmetic::Exact,
                    );
                    if let Some(plain) = case.plain(*point) {
                        plain.confirm(get(&said, "said").double() == 1.0, &text);
                        confirmed += 1;
                    }
                }
            }
            let slip = format!("{assume}\nstable = '({condition}) and b != 617 * a + 1'");
            if prove("stability", &slip).is_some() {
                let point = ["1/617", "2"];
                assert!(
                    !try_to_solve(&case.text(point, ""), Arithmetic::Auto).unwrap().stable,
                    "{slip}"
                );
            }
            conditions += 1;
        }

        let Some(formula) = found.get("M") else { continue };
        formulas += 1;
        if let Some(check) = prove("c", &format!("claims.c = 'M == {formula}'")) {
            for point in covered(&check).sample(random, points) {
                let text = case.text(*point, &format!("means.said = '{formula}'"));
                let at_the_start = text.replace("where = '", "where = 'n + k == 0 and ");
                let said = Model::parse(&at_the_start).unwrap().solve(&Options::default());
                let is_unstable = try_to_solve(&case.text(*point, ""), Arithmetic::Auto)
                    .is_ok_and(|it| !it.stable);
                if let (Ok(said), false, Some(Plain::Settled(long))) =
                    (said, is_unstable, case.plain(*point))
                {
                    assert_near(said.get("said").unwrap().value(), get(&long, "M").double(), &text);
                    confirmed += 1;
                }
            }
        }
    }
    println!(
        "of {count} chains: {conditions} conditions and {formulas} formulas, confirmed at {confirmed} points"
    );
    assert!(conditions > count / 4 && formulas > count / 10 && confirmed > count / 2);
}

#[test]
fn solving_agrees_with_long_truncations() {
    solving_agrees(0..60);
}

#[test]
fn proofs_agree_with_long_truncations() {
    proofs_agree(0..6, 3);
}

#[test]
#[ignore = "takes minutes"]
fn the_long_run_of_drifts_at_given_values() {
    solving_agrees(long_run(5_000));
}

#[test]
#[ignore = "takes minutes"]
fn the_long_run_of_drifts_for_all_values() {
    let seeds = long_run(5_000);
    proofs_agree(seeds.start..seeds.start + (seeds.end - seeds.start) / 10, 10);
}
