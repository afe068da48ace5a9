//! The search for a counterexample: seeded, exact, and simplest first.

use super::{Variables, sides};
use crate::error::{Error, ErrorKind, Result};
use crate::input::parameters::Values;
use crate::input::source::NamedClaim;
use crate::limits::Meter;
use crate::number::{Field, Natural, Positive, Rational, Real, ratio};
use crate::solve::{Answer, Arithmetic, solve, solve_unsized};
use crate::theorems::verdict::{Witness, in_full};
use malachite::rational::rational::arithmetic::traits::Approximate;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rustc_hash::FxHashSet;

/// The values that a witness is made of where it can be, simplest first.
const SIMPLE: [(usize, usize); 12] = [
    (1, 1),
    (2, 1),
    (1, 2),
    (3, 1),
    (1, 3),
    (0, 1),
    (4, 1),
    (1, 4),
    (2, 3),
    (3, 2),
    (10, 1),
    (1, 10),
];

/// The nominal nanoseconds that the search may spend for each point that it is allowed.
const NANOS_PER_POINT: f64 = 5e6;

/// The most halvings towards one point of the boundary. Every third step is one.
const BISECTIONS: usize = 30;

/// How one claim has fared.
#[derive(Default)]
pub struct Trial {
    /// The points at which both sides were defined.
    pub compared: u64,
    /// Those at which it certainly held.
    pub satisfied: u64,
    /// A point at which it fails.
    pub witness: Option<Witness>,
    /// Why it could not be evaluated, the first time.
    error: Option<Error>,
}

/// A search in progress.
pub struct Search<'a> {
    variables: &'a Variables,
    claims: &'a [NamedClaim<'a>],
    /// Whether a claim names `servers_needed`, which is costly.
    needs_sizing: bool,
    meter: &'a Meter,
    random: Xoshiro256PlusPlus,
    seen: FxHashSet<Vec<Rational>>,
    steps: usize,
    /// The work of its own evaluations.
    spent: f64,
    /// A stable point and one that is not, between which the boundary is being closed in on.
    bracket: Option<[Vec<Rational>; 2]>,
    /// The first valid and stable point.
    pub stable: Option<Vec<Rational>>,
    /// One for each claim.
    pub trials: Vec<Trial>,
}

type Evaluated = (Values<Real>, Answer);

impl<'a> Search<'a> {
    pub fn new(variables: &'a Variables, claims: &'a [NamedClaim<'a>], meter: &'a Meter) -> Self {
        let (random, trials) = (
            Xoshiro256PlusPlus::seed_from_u64(1),
            claims.iter().map(|_| Trial::default()).collect(),
        );
        let mut names =
            claims.iter().flat_map(|c| [c.claim.left.names(), c.claim.right.names()]).flatten();
        Self {
            variables,
            claims,
            needs_sizing: names.any(|name| name.word == "servers_needed"),
            meter,
            random,
            seen: FxHashSet::default(),
            steps: 0,
            spent: 0.0,
            bracket: None,
            stable: None,
            trials,
        }
    }

    /// Whether some claim that `wanted` selects has no counterexample yet.
    pub fn is_open(&self, wanted: impl Fn(usize) -> bool) -> bool {
        self.trials.iter().enumerate().any(|(c, trial)| trial.witness.is_none() && wanted(c))
    }

    /// Fails if a claim could be evaluated at no stable point: it names something unknown, or
    /// always divides by zero.
    pub fn reject_meaningless(&self) -> Result<()> {
        let error = self
            .trials
            .iter()
            .filter(|trial| trial.compared == 0)
            .find_map(|trial| trial.error.clone());
        error.map_or(Ok(()), |error| Err(self.variables.source.locate(error)))
    }

    /// The file's own point first. Then, in turn: simple values, one parameter changed, all of them
    /// nudged, and changes by orders of magnitude.
    fn candidate(&mut self) -> Vec<Rational> {
        let own = self.variables.free.iter().map(|(_, value)| value.clone());
        let mut point: Vec<Rational> = self.stable.clone().unwrap_or_else(|| own.collect());
        let (step, random) = (self.steps, &mut self.random);
        let chosen = random.random_range(0..point.len().max(1));
        for (v, value) in point.iter_mut().enumerate().filter(|_| step > 0) {
            let (top, bottom) = SIMPLE[random.random_range(0..SIMPLE.len().min(3 + step / 8))];
            let base = if value.is_zero() { Rational::one() } else { value.clone() };
            *value = match step % 5 {
                1 => ratio(top, bottom),
                2 | 4 if v != chosen && random.random_bool(0.8) => continue,
                2 => {
                    base * ratio::<Rational>(
                        random.random_range(1..=40),
                        random.random_range(1..=20),
                    )
                }
                3 => base * ratio::<Rational>(random.random_range(90..=110), 101),
                4 => {
                    let scale = Rational::count(10).power(random.random_range(1..=2 + step / 50));
                    if random.random_bool(0.5) { base * scale } else { base / scale }
                }
                _ => ratio(random.random_range(1..=30), random.random_range(1..=30)),
            };
        }
        point
    }

    /// The parameters and the metrics at a point, if it is valid and stable.
    fn evaluate(&mut self, point: &[Rational]) -> Result<Option<Evaluated>> {
        let Ok(instance) =
            self.variables.source.instance(&self.variables.at(point).into_iter().collect())
        else {
            return Ok(None);
        };
        let solve = if self.needs_sizing { solve } else { solve_unsized };
        let before = self.meter.total();
        let attempt = self.meter.within(if self.steps == 0 { 10.0 } else { 1.0 });
        let mut solved = solve(&instance.system, Arithmetic::Exact, &attempt);
        if solved.as_ref().is_err_and(|error| error.kind() == ErrorKind::Limit) {
            let attempt =
                if self.steps == 0 { self.meter.unrestricted() } else { self.meter.briefly() };
            solved = solve(&instance.system, Arithmetic::Float, &attempt);
            self.spent += 1e7;
        }
        self.spent += self.meter.total() - before;
        let mut answer = match solved {
            Err(error) if self.steps == 0 => return Err(error),
            Ok(answer) if answer.stable => answer,
            _ => return Ok(None),
        };
        if answer.approximate {
            answer
                .system
                .retain(|name, _| ["c_constant", "offered_load", "arrival_rate"].contains(name));
        }
        Ok(Some((
            instance.parameters.iter().map(|(name, v)| (name.clone(), Real::rational(v))).collect(),
            answer,
        )))
    }

    /// Tries one more point, unless `most` have been tried or their share of work is spent.
    pub fn step(&mut self, most: usize) -> Result<bool> {
        if self.steps >= most || self.spent > most as f64 * NANOS_PER_POINT {
            return Ok(false);
        }
        let bracket = self.bracket.take_if(|_| self.steps.is_multiple_of(3));
        let point = match &bracket {
            Some([inside, outside]) => {
                inside.iter().zip(outside).map(|(a, b)| (a + b) >> 1u32).collect()
            }
            None => self.candidate(),
        };
        let fresh = self.seen.insert(point.clone());
        let evaluated = if fresh { self.evaluate(&point)? } else { None };
        match (bracket, &self.stable) {
            (Some(mut bracket), _) if fresh && !self.steps.is_multiple_of(3 * BISECTIONS) => {
                bracket[usize::from(evaluated.is_none())].clone_from(&point);
                self.bracket = Some(bracket);
            }
            (None, Some(stable)) if fresh && evaluated.is_none() && self.bracket.is_none() => {
                self.bracket = Some([stable.clone(), point.clone()]);
            }
            _ => {}
        }
        if let Some(evaluated) = evaluated {
            self.stable.get_or_insert_with(|| point.clone());
            for c in 0..self.claims.len() {
                if self.trials[c].witness.is_some() {
                    continue;
                }
                match self.test(c, &evaluated) {
                    Ok((passed, sides)) => {
                        self.trials[c].compared += 1;
                        self.trials[c].satisfied += u64::from(passed == Some(true));
                        if passed == Some(false) {
                            self.trials[c].witness = Some(self.simplify(c, point.clone(), sides));
                        }
                    }
                    Err(error) => _ = self.trials[c].error.get_or_insert(error),
                }
            }
        }
        self.steps += 1;
        Ok(true)
    }

    /// Whether claim `c` holds, where the enclosures settle that, and its two sides.
    fn test(
        &self,
        c: usize,
        (parameters, answer): &Evaluated,
    ) -> Result<(Option<bool>, [Real; 2])> {
        let sides = sides(&self.claims[c], parameters, answer)?;
        Ok((
            sides[0].compare(&sides[1]).map(|order| self.claims[c].claim.relation.accepts(order)),
            sides,
        ))
    }

    /// Replaces each coordinate of a counterexample by the simplest value that keeps it one.
    fn simplify(&mut self, c: usize, mut point: Vec<Rational>, mut sides: [Real; 2]) -> Witness {
        let budget = self.spent + 2e9;
        for v in (0..point.len().min(100)).cycle().take(2 * point.len().min(100)) {
            let current = point[v].clone();
            let simple = SIMPLE.map(|(top, bottom)| ratio::<Rational>(top, bottom));
            let nearby =
                (1..10).map(|digits| (&current).approximate(&Natural::count(10).power(digits)));
            for value in simple.into_iter().chain(nearby) {
                if value == current || self.spent > budget {
                    break;
                }
                let mut simpler = point.clone();
                simpler[v] = value;
                let evaluated = self.evaluate(&simpler).ok().flatten();
                if let Some((Some(false), found)) = evaluated.and_then(|at| self.test(c, &at).ok())
                {
                    (point, sides) = (simpler, found);
                    break;
                }
            }
        }
        let given = self.variables.at(&point);
        let parameters: Vec<_> =
            given.into_iter().map(|(name, value)| (name, value.to_string())).collect();
        let state = match itertools::join(
            parameters.iter().map(|(name, value)| format!("{name} = {value}")),
            ", ",
        ) {
            state if state.is_empty() => "the file's own values".to_owned(),
            state => state,
        };
        let symbol = self.claims[c].claim.relation.symbol;
        Witness {
            parameters,
            ..Witness::new(state, in_full(&sides[0]), symbol, in_full(&sides[1]))
        }
    }
}
