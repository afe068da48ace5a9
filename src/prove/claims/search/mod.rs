//! The search for a counterexample: seeded, exact, and simplest first.

pub mod lines;

use super::point::derivative::derivative_at;
use super::regions::boundary::{Boundary, project};
use super::regions::variables::Variables;
use crate::algebra::expression::Derivative;
use crate::error::{Error, ErrorKind, Result};
use crate::limits::Meter;
use crate::model::System;
use crate::model::claims::{Assumed, NamedClaim};
use crate::model::parameters::Values;
use crate::number::{Field, Natural, Positive, Rational, Real, ratio};
use crate::solve::assumption::Premises;
use crate::solve::engine::Arithmetic;
use crate::solve::meanings::{Meanings, metrics_in, rests_on_criterion};
use crate::solve::rigid::throughput_bounds;
use crate::solve::wanted::Wanted;
use crate::solve::{Answer, solve_for};
use crate::verdict::{Side, Witness};
use itertools::Itertools;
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

/// The points tried before a proof is attempted.
pub const QUICK_POINTS: usize = 200;
/// The points tried in all.
pub const ALL_POINTS: usize = 2_000;
/// The points at which the sides of a claim are kept.
const KEPT_SAMPLES: usize = 400;
/// The most faces that are visited, the largest first; and the points tried on each.
const FACES: usize = 256;
const POINTS_PER_FACE: usize = 4;
/// The nominal nanoseconds that the search may spend for each point that it is allowed.
const NANOS_PER_POINT: f64 = 5e6;

/// The most halvings towards one point of the boundary. Every third step is one.
const BISECTIONS: usize = 30;

/// A point at which a claim fails.
pub struct Counterexample {
    /// The free parameters.
    pub point: Vec<Rational>,
    /// The point and both sides, in words.
    pub witness: Witness,
    /// What the metrics there are about.
    pub premises: Premises,
}

/// The two sides of a claim at a valid and stable point that meets the assumptions.
pub struct Sample {
    /// The free parameters.
    pub point: Vec<Rational>,
    /// What the plain solver gives.
    pub sides: [Real; 2],
}

/// How one claim has fared.
#[derive(Default)]
pub struct Trial {
    /// The points at which both sides were defined.
    pub compared: u64,
    /// The first of those, each with the two sides there.
    pub samples: Vec<Sample>,
    /// A point at which it fails.
    pub counterexample: Option<Counterexample>,
    /// What the metrics at the points tried were about.
    pub premises: Premises,
    /// Why it could not be evaluated, the first time.
    error: Option<Error>,
}

/// A search in progress.
pub struct Search<'a> {
    variables: &'a Variables,
    claims: &'a [NamedClaim],
    /// What every point must meet.
    assumed: &'a [Assumed],
    /// What to report if no point does, once a stable one has failed to.
    unmet: Option<Error>,
    /// The costly metrics that the claims name.
    pub wanted: Wanted,
    meter: &'a Meter,
    random: Xoshiro256PlusPlus,
    seen: FxHashSet<Vec<Rational>>,
    steps: usize,
    /// Whether the file's own point may take long, and its refusal is the model's.
    is_patient: bool,
    /// The work of its own evaluations.
    spent: f64,
    /// A stable point and one that is not, between which the boundary is being closed in on.
    bracket: Option<[Vec<Rational>; 2]>,
    /// The first valid and stable point.
    pub stable: Option<Vec<Rational>>,
    /// Whether the model's stability criterion is only an approximation.
    pub is_approximate: bool,
    /// One for each claim.
    pub trials: Vec<Trial>,
}

/// The model at a valid and stable point.
pub struct Evaluated {
    point: Vec<Rational>,
    parameters: Values<Real>,
    /// Its metrics.
    pub answer: Answer,
}

fn simple_values() -> [Rational; SIMPLE.len()] {
    SIMPLE.map(|(top, bottom)| ratio(top, bottom))
}

impl<'a> Search<'a> {
    pub fn new(
        variables: &'a Variables,
        claims: &'a [NamedClaim],
        assumed: &'a [Assumed],
        meter: &'a Meter,
    ) -> Self {
        let (random, trials) = (
            Xoshiro256PlusPlus::seed_from_u64(1),
            claims.iter().map(|_| Trial::default()).collect(),
        );
        let parameters = variables.template.parameter_names();
        Self {
            variables,
            claims,
            wanted: Wanted::named(claims.iter().flat_map(|claim| metrics_in(claim, &parameters))),
            is_approximate: false,
            assumed,
            unmet: None,
            meter,
            random,
            seen: FxHashSet::default(),
            steps: 0,
            is_patient: true,
            spent: 0.0,
            bracket: None,
            stable: None,
            trials,
        }
    }

    /// The same search, which passes over the file's own point if that is slow or refused.
    pub fn hurried(self) -> Self {
        Self { is_patient: false, ..self }
    }

    /// Whether some claim that `wanted` selects has no counterexample yet.
    pub fn is_open(&self, wanted: impl Fn(usize) -> bool) -> bool {
        self.trials.iter().enumerate().any(|(c, trial)| trial.counterexample.is_none() && wanted(c))
    }

    /// Why nothing can be proved without a stable point.
    pub fn no_stable_point(&self) -> Error {
        Error::limit(match self.is_approximate {
            true => {
                "no proof rests on a criterion that is only an approximation for this service law"
            }
            false => "no parameter values were found at which the model is stable",
        })
    }

    /// Whether the search has used its share of the work for `points` points. It always leaves
    /// most of the limit to the proof.
    fn is_spent(&self, points: usize) -> bool {
        let share = points as f64 / ALL_POINTS as f64 * self.meter.seconds_left() * 1e9;
        self.spent > share.min(points as f64 * NANOS_PER_POINT)
    }

    /// Runs `work`, and counts what it books as the search's own.
    fn booked<R>(&mut self, work: impl FnOnce(&mut Self) -> R) -> R {
        let before = self.meter.total();
        let result = work(self);
        self.spent += self.meter.total() - before;
        result
    }

    /// Fails if a claim could be evaluated at no stable point: it names something unknown, or
    /// always divides by zero. Fails too if the assumptions were met at none.
    pub fn reject_meaningless(&self) -> Result<()> {
        let error = self
            .trials
            .iter()
            .filter(|trial| trial.compared == 0)
            .find_map(|trial| trial.error.clone())
            .or_else(|| self.unmet.clone().filter(|_| self.stable.is_none()));
        error.map_or(Ok(()), |error| Err(self.variables.template.locate(error)))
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
        self.booked(|search| search.solve(point))
    }

    fn solve(&mut self, point: &[Rational]) -> Result<Option<Evaluated>> {
        let given = self.variables.at(point).into_iter().collect();
        let Ok(instance) = self.variables.template.instance(&given) else { return Ok(None) };
        let solve =
            |system, arithmetic, meter: &Meter| solve_for(system, &self.wanted, arithmetic, meter);
        let is_own = self.is_patient && self.steps == 0;
        let attempt = self.meter.within(if is_own { 10.0 } else { 1.0 });
        let mut solved = solve(&instance.system, Arithmetic::Exact, &attempt);
        if solved.as_ref().is_err_and(|error| error.kind() == ErrorKind::Limit) {
            let attempt = if is_own { self.meter.unrestricted() } else { self.meter.briefly() };
            solved = solve(&instance.system, Arithmetic::Float, &attempt);
            self.spent += 1e7;
        }
        let answer = match solved {
            Err(error) if is_own => return Err(error),
            Err(_) => return Ok(None),
            Ok(answer) => answer,
        };
        self.is_approximate |= answer.approximate;
        let is_stable = match &instance.system {
            System::Rigid(model) if answer.approximate => answer.system["arrival_rate"]
                .is_below(&Real::rational(throughput_bounds(model).start())),
            _ => answer.stable,
        };
        let parameters =
            instance.parameters.iter().map(|(name, v)| (name.clone(), Real::rational(v)));
        let parameters = parameters.collect();
        if !is_stable {
            return Ok(None);
        }
        let evaluated = Evaluated { point: point.to_vec(), parameters, answer };
        let error = match self.at(&evaluated, |meanings| meanings.meet(self.assumed)) {
            Ok(true) => return Ok(Some(evaluated)),
            Ok(false) => self.assumed[0]
                .place
                .error("no valid, stable point was found that meets the assumptions"),
            Err(error) => error,
        };
        self.unmet.get_or_insert(error);
        Ok(None)
    }

    /// Runs `work` with what the names stand for at a point.
    fn at<R>(
        &self,
        Evaluated { point, parameters, answer }: &Evaluated,
        work: impl FnOnce(&Meanings<Real>) -> R,
    ) -> R {
        let derivative = |derivative: &Derivative<Real>| {
            derivative_at(self.variables, &self.wanted, point, derivative, self.meter)
        };
        work(&Meanings { parameters, answer, derivative: &derivative, meter: self.meter })
    }

    /// The two sides of each claim that has them, if a point is valid and stable and meets the
    /// assumptions.
    pub fn sides_at(&mut self, point: &[Rational]) -> Option<Vec<Option<[Real; 2]>>> {
        let evaluated = self.evaluate(point).ok()??;
        let sides = |claim| self.at(&evaluated, |meanings| meanings.sides(claim)).ok();
        Some(self.claims.iter().map(sides).collect())
    }

    /// Tests the claims at some points, until claim `c` fails at one.
    pub fn visit(&mut self, c: usize, points: &[Vec<Rational>]) {
        for point in points {
            if self.trials[c].counterexample.is_none()
                && let Ok(Some(evaluated)) = self.evaluate(point)
            {
                self.test_claims(point, &evaluated);
            }
        }
    }

    /// Calls `visit` at valid and stable points where some of the boundary's quantities are 0.
    pub fn on_faces(
        &mut self,
        boundary: &Boundary,
        mut visit: impl FnMut(&mut Self, &[Rational], &Evaluated),
    ) {
        let Some(stable) = self.stable.clone() else { return };
        let faces = boundary.faces.iter().cloned().powerset().skip(1).take(FACES).collect_vec();
        // The faces get a share of their own, which is larger where the proof depends on them.
        let before = std::mem::take(&mut self.spent);
        let points = if boundary.needed.is_empty() { QUICK_POINTS / 4 } else { 2 * QUICK_POINTS };
        for (round, face) in (0..POINTS_PER_FACE).cartesian_product(&faces) {
            if self.is_spent(points) || !(self.claims.is_empty() || self.is_open(|_| true)) {
                break;
            }
            let mut point = if round == 0 { stable.clone() } else { self.candidate() };
            self.steps += usize::from(round > 0);
            let brief = self.meter.briefly();
            if self.booked(|_| project(face, &mut point, &simple_values(), &brief)).is_some()
                && let Ok(Some(evaluated)) = self.evaluate(&point)
            {
                visit(self, &point, &evaluated);
            }
        }
        self.spent += before;
    }

    /// Tries one more point, unless `most` have been tried or their share of work is spent.
    pub fn step(&mut self, most: usize) -> Result<bool> {
        if self.steps >= most || self.is_spent(most) {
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
            self.test_claims(&point, &evaluated);
        }
        self.steps += 1;
        Ok(true)
    }

    /// Tests each claim that is still open at one point.
    pub fn test_claims(&mut self, point: &[Rational], evaluated: &Evaluated) {
        let parameters = self.variables.template.parameter_names();
        for (c, claim) in self.claims.iter().enumerate() {
            if self.trials[c].counterexample.is_some() {
                continue;
            }
            self.trials[c].premises.merge(&evaluated.answer.premises);
            if evaluated.answer.approximate && rests_on_criterion(claim, &parameters) {
                continue;
            }
            match self.test(c, evaluated) {
                Ok((passed, sides)) => {
                    self.trials[c].compared += 1;
                    if self.trials[c].samples.len() < KEPT_SAMPLES {
                        self.trials[c]
                            .samples
                            .push(Sample { point: point.to_vec(), sides: sides.clone() });
                    }
                    if passed == Some(false) {
                        let premises = evaluated.answer.premises.clone();
                        self.trials[c].counterexample =
                            Some(self.simplify(c, point.to_vec(), sides, premises));
                    }
                }
                Err(error) => _ = self.trials[c].error.get_or_insert(error),
            }
        }
    }

    /// Whether claim `c` holds, where the enclosures settle that, and its two sides.
    fn test(&mut self, c: usize, at: &Evaluated) -> Result<(Option<bool>, [Real; 2])> {
        let sides =
            self.booked(|search| search.at(at, |meanings| meanings.sides(&search.claims[c])))?;
        Ok((
            sides[0].compare(&sides[1]).map(|order| self.claims[c].claim.relation.accepts(order)),
            sides,
        ))
    }

    /// Replaces each coordinate of a counterexample by the simplest value that keeps it one.
    fn simplify(
        &mut self,
        c: usize,
        mut point: Vec<Rational>,
        mut sides: [Real; 2],
        mut premises: Premises,
    ) -> Counterexample {
        let budget = self.spent + (self.meter.seconds_left() / 8.0).min(2.0) * 1e9;
        for v in (0..point.len().min(100)).cycle().take(2 * point.len().min(100)) {
            let current = point[v].clone();

            let nearby =
                (1..10).map(|digits| (&current).approximate(&Natural::count(10).power(digits)));
            for value in simple_values().into_iter().chain(nearby) {
                if value == current || self.spent > budget {
                    break;
                }
                let mut simpler = point.clone();
                simpler[v] = value;
                if let Ok(Some(at)) = self.evaluate(&simpler)
                    && let Ok((Some(false), found)) = self.test(c, &at)
                {
                    (point, sides, premises) = (simpler, found, at.answer.premises);
                    break;
                }
            }
        }

        let state = self.variables.written(&point);
        let symbol = self.claims[c].claim.relation.symbol;
        let mut witness = Witness::new(state, Side::real(&sides[0]), symbol, Side::real(&sides[1]));
        witness.set_parameters(self.variables.at(&point));
        Counterexample { point, witness, premises }
    }
}
