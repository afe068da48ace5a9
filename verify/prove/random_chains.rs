//! The prover against enumeration, on random chains with random planted faults.
//!
//! Any positive measure has a reversible chain, so these are balanced by construction: the rate of a
//! step is its conductance over the measure. A fault then changes one rate under a random condition.
//! The enumeration here is on the test's own arithmetic, and shares nothing with the program.

use crate::support::*;
use itertools::Itertools;
use prodform::{Rational, Verdict};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use std::sync::Arc;

/// The coordinates x and y, and the whole parameter c.
type Point = [i64; 3];

type Code<T> = Arc<dyn Fn(Point, &Rational) -> T>;

/// A function of a point, as text in `{x}` and `{y}`, and as code. The real parameter a comes last.
#[derive(Clone)]
struct Piece<T> {
    text: String,
    value: Code<T>,
}

impl<T> std::fmt::Debug for Piece<T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.text)
    }
}

impl<T> Piece<T> {
    fn new(text: impl Into<String>, value: impl Fn(Point, &Rational) -> T + 'static) -> Self {
        Self { text: text.into(), value: Arc::new(value) }
    }

    fn written(&self, [dx, dy]: [i64; 2]) -> String {
        self.text.replace("{x}", &format!("(x + {dx})")).replace("{y}", &format!("(y + {dy})"))
    }
}

fn product(range: std::ops::RangeInclusive<i64>, term: impl Fn(i64) -> i64) -> Rational {
    range.map(|k| Rational::from(term(k))).product()
}

/// A linear condition, whose boundary passes near `centre` on both axes.
fn condition(centre: i64) -> impl Strategy<Value = Piece<bool>> {
    (vec(-2..3i64, 3), -3..4i64, 0..4usize).prop_map(move |(slopes, shift, relation)| {
        let [p, r, s] = [slopes[0], slopes[1], slopes[2]];
        let constant = shift + centre * (p + r);
        let text = format!(
            "{p}*{{x}} + {r}*{{y}} + {s}*c {} {constant}",
            ["==", "<=", ">", "!="][relation]
        );
        Piece::new(text, move |[x, y, c], _| {
            let side = p * x + r * y + s * c;
            [side == constant, side <= constant, side > constant, side != constant][relation]
        })
    })
}

/// A positive factor of a measure.
fn factor() -> impl Strategy<Value = Piece<Rational>> {
    (0..9, condition(1)).prop_map(|(kind, condition)| match kind {
        0 => Piece::new("(1 + a^2)^{x}", |[x, ..], a| (1..=x).map(|_| q("1") + a * a).product()),
        1 => Piece::new("1/factorial({y})", |[_, y, _], _| q("1") / product(1..=y, |k| k)),
        2 => Piece::new("prod(k, 1, {x}, min(k, c + 1))", |[x, _, c], _| {
            product(1..=x, |k| k.min(c + 1))
        }),
        3 => Piece::new("binomial({x} + {y}, {x})", |[x, y, _], _| {
            product(y + 1..=x + y, |k| k) / product(1..=x, |k| k)
        }),
        4 => Piece::new("(1 + max({x}, {y}))", |[x, y, _], _| (1 + x.max(y)).into()),
        5 => Piece::new("(c + 1)^max({y} - c, 0)", |[_, y, c], _| product(c + 1..=y, |_| c + 1)),
        6 => Piece::new("prod(k, {x}, {y}, k + 2)", |[x, y, _], _| product(x..=y, |k| k + 2)),
        7 => Piece::new("(1 + sum(k, c, {x}, k + 1))", |[x, _, c], _| {
            (1 + (c..=x).map(|k| k + 1).sum::<i64>()).into()
        }),
        _ => Piece::new(format!("if({}, 2, 3)", condition.text), move |at, a| {
            (3 - i64::from((condition.value)(at, a))).into()
        }),
    })
}

/// What a fault multiplies a rate by. Each is 1 somewhere, so some faults are none.
fn distortion() -> impl Strategy<Value = Piece<Rational>> {
    (0..5).prop_map(|kind| match kind {
        0 => Piece::new("2", |_, _| q("2")),
        1 => Piece::new("(1 + ({x} - {y})^2)", |[x, y, _], _| (1 + (x - y).pow(2)).into()),
        2 => Piece::new("(1 + c)", |[.., c], _| (1 + c).into()),
        3 => Piece::new("(1 - 0^{y} * 0^c)", |[_, y, c], _| i64::from(y + c > 0).into()),
        _ => Piece::new("(1 + (a - 1)^2)", |_, a| q("1") + (a - q("1")) * (a - q("1"))),
    })
}

#[derive(Debug)]
struct Case {
    factors: Vec<Piece<Rational>>,
    steps: Vec<[i64; 2]>,
    domain: Option<Piece<bool>>,
    fault: Option<(Piece<bool>, Piece<Rational>)>,
}

/// Faults lie around this distance from the origin, which the prover's own box does not reach.
const FAR: i64 = 28;

fn case() -> impl Strategy<Value = Case> {
    let steps = proptest::sample::subsequence(vec![[1, 0], [0, 1], [1, -1], [2, 1]], 1..3);
    let place = (condition(FAR), condition(FAR)).prop_map(|(a, b)| {
        let text = format!("{{x}} >= {} and {} and {}", FAR - 2, a.text, b.text);
        Piece::new(text, move |at, rate| {
            at[0] >= FAR - 2 && (a.value)(at, rate) && (b.value)(at, rate)
        })
    });
    (
        vec(factor(), 1..3),
        steps,
        proptest::option::of(condition(FAR)),
        proptest::option::weighted(0.8, (place, distortion())),
    )
        .prop_map(|(factors, steps, domain, fault)| Case { factors, steps, domain, fault })
}

impl Case {
    fn text(&self) -> String {
        let measure = |shift| {
            self.factors.iter().map(|factor| format!("({})", factor.written(shift))).join(" * ")
        };
        let domain = self
            .domain
            .iter()
            .map(|domain| format!("where = 'x + y == 0 or {}'\n", domain.written([0, 0])))
            .join("");
        let mut text = format!(
            "kind = 'chain'\nstate = ['x', 'y']\nparameters = {{ a = 1, c = 0 }}\nmeasure = '{}'\n{domain}",
            measure([0, 0])
        );
        for (t, &[dx, dy]) in self.steps.iter().enumerate() {
            let fault = self.fault.iter().filter(|_| t == 0).map(|(place, by)| {
                format!(" * if({}, {}, 1)", place.written([0, 0]), by.written([0, 0]))
            });
            let rate = format!("{} / ({}){}", measure([dx, dy]), measure([0, 0]), fault.format(""));
            text += &format!(
                "transitions.up{t} = {{ change = {{ x = {dx}, y = {dy} }}, rate = '{rate}' }}\n"
            );
            text += &format!(
                "transitions.down{t} = {{ change = {{ x = {}, y = {} }}, rate = 1, when = 'x + c >= 0' }}\n",
                -dx, -dy
            );
        }
        text
    }

    fn is_state(&self, at: Point, a: &Rational) -> bool {
        at[0] >= 0
            && at[1] >= 0
            && self.domain.as_ref().is_none_or(|domain| at[0] + at[1] == 0 || (domain.value)(at, a))
    }

    /// The flow out of a state less the flow into it. Only the first step's flows can differ.
    fn excess(&self, at: Point, a: &Rational) -> Rational {
        let ([x, y, c], [dx, dy]) = (at, self.steps[0]);
        let extra = |from: Point, to: Point| match &self.fault {
            Some((place, by))
                if self.is_state(from, a) && self.is_state(to, a) && (place.value)(from, a) =>
            {
                ((by.value)(from, a) - q("1"))
                    * self.factors.iter().map(|factor| (factor.value)(to, a)).product::<Rational>()
            }
            _ => 0.into(),
        };
        extra(at, [x + dx, y + dy, c]) - extra([x - dx, y - dy, c], at)
    }

    fn fails_nearby(&self) -> bool {
        let a = q("3");
        itertools::iproduct!(FAR - 4..FAR + 8, 0..2 * FAR, 0..4)
            .any(|(x, y, c)| self.excess([x, y, c], &a) != 0)
    }
}

/// Model files without end, from a seed.
pub fn texts(seed: u64) -> impl Iterator<Item = String> {
    let mut runner = TestRunner::new(Config { rng_seed: RngSeed::Fixed(seed), ..cases(1) });
    std::iter::repeat_with(move || case().new_tree(&mut runner).unwrap().current().text())
}

proptest! {
    #![proptest_config(cases(40))]

    #[test]
    fn the_prover_agrees_with_enumeration(case in case()) {
        let check = proved(&case.text()).remove(0);
        match &check.witness {
            Some(witness) => {
                let value = |name: &str| q(&witness.parameters.iter().find(|(own, _)| own == name).unwrap().1);
                let at = [witness.values[0].1, witness.values[1].1, i64::try_from(&value("c")).unwrap()];
                let excess = case.excess(at, &value("a"));
                prop_assert!(excess != 0, "{:?}", witness);
                prop_assert!(witness.state.contains("divided") || q(&witness.left) - q(&witness.right) == excess, "{:?}", witness);
            }
            None => {
                prop_assert!(!case.fails_nearby(), "{:?}", check);
                prop_assert!(check.verdict == Verdict::Holds || case.fault.is_some(), "{:?}", check);
            }
        }
    }
}
