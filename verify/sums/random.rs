//! The summation against its plain twin, on random chains: sums over the first states, in doubles.
//!
//! The twin has its own copy of each rate and each mean as a Rust function, so it shares nothing with
//! the prover, not even the parser.

use super::{verdict_on, verdict_on_claim};
use crate::prove::random_runs::long_run;
use crate::support::*;
use itertools::Itertools;
use prodform::__internal::algebra::expression::{Calls, Condition, Evaluator, Expression, Name};
use prodform::__internal::number::Real;
use prodform::{Check, Model, Options, Verdict};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use std::ops::Range;

/// The values of each coordinate that the twin adds up.
const TERMS: usize = 160;

/// The parameters. The first two are real, and are multiples of 1/4 so that doubles hold them.
#[derive(Clone, Copy, Debug)]
struct Values {
    l: f64,
    u: f64,
    c: f64,
    k: f64,
}

impl Values {
    fn random(random: &mut Xoshiro256PlusPlus) -> Self {
        let mut quarters = || f64::from([0, 1, 2, 4, 4, 6, 8, 12][random.random_range(0..8)]) / 4.0;
        let l = quarters();
        let u = quarters().max(0.25);
        Self { l, u, c: random.random_range(0..5).into(), k: random.random_range(0..7).into() }
    }

    fn named(self) -> [(&'static str, f64); 4] {
        [("l", self.l), ("u", self.u), ("c", self.c), ("K", self.k)]
    }
}

/// A function of one coordinate: its text, with `#` for the coordinate, and its twin.
type Piece = (&'static str, fn(Values, f64) -> f64);

fn indicator(holds: bool) -> f64 {
    f64::from(u8::from(holds))
}

const UP: [Piece; 8] = [
    ("l", |v, _| v.l),
    ("l / (# + 1)", |v, n| v.l / (n + 1.0)),
    ("l * (# + u)", |v, n| v.l * (n + v.u)),
    ("l * max(K - #, 0)", |v, n| v.l * (v.k - n).max(0.0)),
    ("if(# < c, 2 * l, l)", |v, n| if n < v.c { 2.0 * v.l } else { v.l }),
    ("l * (# + c)", |v, n| v.l * (n + v.c)),
    ("l * (2 * # + 1) / (# + 3)", |v, n| v.l * (2.0 * n + 1.0) / (n + 3.0)),
    ("if(# == K, 1, l)", |v, n| if n == v.k { 1.0 } else { v.l }),
];

const DOWN: [Piece; 7] = [
    ("u", |v, _| v.u),
    ("u * #", |v, n| v.u * n),
    ("u * min(#, c + 1)", |v, n| v.u * n.min(v.c + 1.0)),
    ("u + #", |v, n| v.u + n),
    ("if(# > K, 3 * u, u)", |v, n| if n > v.k { 3.0 * v.u } else { v.u }),
    ("u * # * (# + 1)", |v, n| v.u * n * (n + 1.0)),
    ("u * (# + c)", |v, n| v.u * (n + v.c)),
];

const MEAN: [Piece; 8] = [
    ("#", |_, n| n),
    ("#^2 - 3 * #", |_, n| n * n - 3.0 * n),
    ("if(# >= c, 1, 0)", |v, n| indicator(n >= v.c)),
    ("min(#, K)", |v, n| n.min(v.k)),
    ("max(# - c, 0)", |v, n| (n - v.c).max(0.0)),
    ("if(# == 0 or # == K, 1, 0)", |v, n| indicator(n == 0.0 || n == v.k)),
    ("(-1 / 2)^#", |_, n| (-0.5f64).powf(n)),
    ("binomial(#, 2) + 1 / (# + 1)", |_, n| n * (n - 1.0) / 2.0 + 1.0 / (n + 1.0)),
];

/// One or two birth and death processes, which may share a limit on their total.
struct Case {
    /// The rates up and down of each coordinate, and its factor in the function whose mean is taken.
    coordinates: Vec<[Piece; 3]>,
    is_bounded: bool,
    own: Values,
}

/// What the twin finds.
#[derive(Debug, PartialEq)]
enum Plain {
    Mean(f64),
    Unstable,
    /// The terms neither vanish nor stay large, as near a ratio of 1.
    Unclear,
}

impl Case {
    fn new(random: &mut Xoshiro256PlusPlus) -> Self {
        let count = if random.random_ratio(1, 3) { 2 } else { 1 };
        let mut pick = |pieces: &[Piece]| pieces[random.random_range(0..pieces.len())];
        let coordinates = (0..count).map(|_| [pick(&UP), pick(&DOWN), pick(&MEAN)]).collect();
        Self { coordinates, is_bounded: random.random_ratio(1, 5), own: Values::random(random) }
    }

    fn text(&self, values: Values) -> String {
        let names = &["x", "y"][..self.coordinates.len()];
        let mut text = format!("kind = 'chain'\nstate = {names:?}\nassume = 'u > 0'\n");
        let mut factors = Vec::new();
        let mut means = Vec::new();
        for (name, [up, down, mean]) in names.iter().zip(&self.coordinates) {
            let at = |piece: &Piece, state: &str| format!("({})", piece.0.replace('#', state));
            factors.push(format!("prod(j, 1, {name}, {} / {})", at(up, "(j - 1)"), at(down, "j")));
            means.push(at(mean, name));
            for (word, step, rate) in [("up", 1, up), ("down", -1, down)] {
                let rate = at(rate, name);
                text += &format!(
                    "transitions.{word}_{name} = {{ change.{name} = {step}, rate = '{rate}' }}\n"
                );
            }
        }
        if self.is_bounded {
            text += &format!("where = '{} <= K'\n", names.join(" + "));
        }
        let parameters = values.named().map(|(name, value)| format!("{name} = {value}")).join(", ");
        text + &format!(
            "measure = '{}'\nmeans.M = '{}'\nparameters = {{ {parameters} }}\n",
            factors.join(" * "),
            means.join(" * ")
        )
    }

    fn plain(&self, values: Values) -> Plain {
        let mut is_unclear = false;
        let mut terms_of_each = Vec::new();
        for [up, down, mean] in &self.coordinates {
            let count = if self.is_bounded { values.k as usize + 1 } else { TERMS };
            let mut terms = Vec::new();
            let mut weight = 1.0;
            let mut ratio = 0.0;
            for n in (0..count).map(|n| n as f64) {
                terms.push((n, weight, mean.1(values, n)));
                ratio = up.1(values, n) / down.1(values, n + 1.0);
                weight *= ratio;
            }
            if !self.is_bounded && weight > 0.0 {
                if ratio >= 1.0 && up.1(values, 1e6) >= down.1(values, 1e6 + 1.0) {
                    return Plain::Unstable;
                }
                is_unclear |= weight > 1e-16 || ratio > 0.8;
            }
            terms_of_each.push(terms);
        }
        let mut total = 0.0;
        let mut sum = 0.0;
        for state in terms_of_each.iter().multi_cartesian_product() {
            if !self.is_bounded || state.iter().map(|it| it.0).sum::<f64>() <= values.k {
                let weight: f64 = state.iter().map(|it| it.1).product();
                total += weight;
                sum += weight * state.iter().map(|it| it.2).product::<f64>();
            }
        }
        if is_unclear { Plain::Unclear } else { Plain::Mean(sum / total) }
    }
}

fn is_close(found: f64, plain: f64) -> bool {
    (found - plain).abs() <= 1e-9 * plain.abs().max(1.0)
}

/// `solve` gives the twin's stability and mean. Most chains must be solved, and some be unstable.
fn solve_agrees(seeds: Range<u64>) {
    let count = seeds.end - seeds.start;
    let mut stable = 0;
    let mut unstable = 0;
    for seed in seeds {
        let case = Case::new(&mut Xoshiro256PlusPlus::seed_from_u64(seed));
        let text = case.text(case.own);
        let mut options = Options::default();
        options.limits.seconds = 2.0;
        let solution = match Model::parse(&text).unwrap().solve(&options) {
            Ok(solution) => solution,
            Err(error) => {
                assert!(!error.to_string().contains(FAILED_AUDIT), "{error} in\n{text}");
                continue;
            }
        };
        match (case.plain(case.own), solution.get("M")) {
            (Plain::Unstable, _) => {
                assert!(!solution.is_stable(), "{text}");
                unstable += 1;
            }
            (Plain::Mean(plain), Some(found)) => {
                assert!(
                    is_close(found.lower(), plain) && is_close(found.upper(), plain),
                    "{plain} in\n{text}"
                );
                stable += 1;
            }
            (Plain::Mean(_), None) => assert!(solution.is_stable(), "{text}"),
            (Plain::Unclear, _) => {}
        }
    }
    println!("of {count} chains, {stable} means and {unstable} unstable ones were confirmed");
    assert!(stable > count / 2 && unstable > count / 20);
}

/// Runs some work with the plain evaluator at some values.
fn with_evaluator<R>(values: Values, work: impl FnOnce(&Evaluator<Real>) -> R) -> R {
    let lookup = |name: &Name| {
        let (_, value) = values.named().into_iter().find(|(own, _)| *own == name.word).unwrap();
        Ok(Real::Exact(q(&value.to_string())))
    };
    work(&Evaluator::new(&lookup, &meter()))
}

/// The values nearest to some others that a verdict covers, unless they break its assumptions.
fn covered_by(check: &Check, mut values: Values, own: Values) -> Option<Values> {
    for (name, _) in check.covers.fixed() {
        match name.as_str() {
            "c" => values.c = own.c,
            "K" => values.k = own.k,
            "l" => values.l = own.l,
            _ => values.u = own.u,
        }
    }
    let assumed = check.covers.assumptions().into_iter();
    let mut conditions = assumed.filter_map(|text| Condition::parse(text, Calls::Claims).ok());
    conditions
        .all(|it| with_evaluator(values, |plain| plain.holds(&it)).unwrap_or(false))
        .then_some(values)
}

/// How many statements for all values were held against the twin, at how many points.
#[derive(Debug, Default)]
struct Confirmed {
    means: u64,
    conditions: u64,
    points: u64,
}

/// The formula of the mean, if it is proved, is the twin's elsewhere too. With a slip it is not proved.
fn confirm_mean(case: &Case, formula: &str, points: &[Values], confirmed: &mut Confirmed) {
    let text = case.text(case.own);
    let check = verdict_on_claim(&text, &format!("M == {formula}"));
    if check.verdict != Verdict::Holds {
        return;
    }
    confirmed.means += 1;
    let expression = Expression::parse_with(formula, Calls::Claims).unwrap();
    for values in points.iter().filter_map(|&values| covered_by(&check, values, case.own)) {
        let value = with_evaluator(values, |plain| plain.value(&expression));
        if let (Ok(value), Plain::Mean(plain)) = (value, case.plain(values)) {
            assert!(is_close(value.double(), plain), "{formula} at {values:?} in\n{text}");
            confirmed.points += 1;
        }
    }
    let slip = format!("M == {formula} + if(u == {}, 0, 1e-9)", case.own.u);
    let check = verdict_on_claim(&text, &slip);
    assert!(check.verdict != Verdict::Holds || !check.covers.free().contains(&"u"), "{text}");
}

/// The same for the condition of stability.
fn confirm_stability(case: &Case, condition: &str, points: &[Values], confirmed: &mut Confirmed) {
    let condition = if condition == "true" { "0 < 1" } else { condition };
    let with = |condition: &str| format!("stable = '{condition}'\n{}", case.text(case.own));
    let check = verdict_on("stability", &with(condition));
    assert_holds(&check);
    confirmed.conditions += 1;
    let parsed = Condition::parse(condition, Calls::Claims).unwrap();
    for values in points.iter().filter_map(|&values| covered_by(&check, values, case.own)) {
        let plain = case.plain(values);
        if plain != Plain::Unclear {
            let holds = with_evaluator(values, |evaluator| evaluator.holds(&parsed)).unwrap();
            assert_eq!(holds, plain != Plain::Unstable, "{values:?} in\n{}", with(condition));
            confirmed.points += 1;
        }
    }
    // With no arrivals, every one of these chains is stable, unless some rate up ignores l.
    if check.covers.free().contains(&"l") && !case.text(case.own).contains("== K, 1, l") {
        let slip = with(&format!("{condition} and l != 0"));
        assert_ne!(verdict_on("stability", &slip).verdict, Verdict::Holds, "{slip}");
    }
}

fn proofs_agree(seeds: Range<u64>) {
    let count = seeds.end - seeds.start;
    let mut confirmed = Confirmed::default();
    for seed in seeds {
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut case = Case::new(random);
        case.is_bounded = false;
        case.coordinates.truncate(if seed % 8 == 7 { 2 } else { 1 });
        let points = (0..30).map(|_| Values::random(random)).collect_vec();
        let mut options = Options::default();
        options.metrics = vec!["M".to_owned()];
        options.limits.seconds = 10.0;
        let Ok(formulas) = model(&case.text(case.own)).solve_symbolic(&options) else { continue };
        if let Some(formula) = formulas.get("M") {
            confirm_mean(&case, formula, &points, &mut confirmed);
        }
        if let Some(condition) = formulas.stable_if() {
            confirm_stability(&case, condition, &points, &mut confirmed);
        }
    }
    println!("of {count} chains: {confirmed:?}");
    assert!(confirmed.means > count / 10 && confirmed.conditions > count / 10, "{confirmed:?}");
    assert!(confirmed.points > count, "{confirmed:?}");
}

#[test]
fn solving_agrees_with_truncated_sums() {
    solve_agrees(0..60);
}

#[test]
fn proofs_agree_with_truncated_sums() {
    proofs_agree(2..7);
}

#[test]
#[ignore = "takes minutes"]
fn the_long_run_of_sums_at_given_values() {
    solve_agrees(long_run(5_000));
}

#[test]
#[ignore = "takes minutes"]
fn the_long_run_of_sums_for_all_values() {
    let seeds = long_run(5_000);
    proofs_agree(seeds.start..seeds.start + (seeds.end - seeds.start) / 10);
}
