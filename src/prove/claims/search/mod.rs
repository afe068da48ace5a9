//! The search for a counterexample to some claims.
//!
//! The search may pick its points in any way. Each is judged by `point`, which alone can say that it
//! is valid and stable and that a claim fails there.

mod candidates;
mod faces;
mod lines;
mod simplify;

pub use faces::project;
pub use lines::LineScout;

use super::point::{PlainModel, Sample, StablePoint, Standing};
use super::regions::Variables;
use crate::error::{Error, Result};
use crate::limits::Meter;
use crate::model::Template;
use crate::model::claims::{Assumed, NamedClaim};
use crate::number::{Rational, Real};
use crate::prove::neighbours::neighbours;
use crate::solve::Arithmetic;
use crate::solve::assumption::Premises;
use crate::solve::meanings::metrics_in;
use crate::solve::wanted::Wanted;
use candidates::Candidates;
use rustc_hash::FxHashSet;

/// The points tried before a proof is attempted.
pub const QUICK_POINTS: usize = 200;
/// The points tried in all.
pub const ALL_POINTS: usize = 2_000;
/// The points tried at a size next to that of a proof.
const NEIGHBOUR_POINTS: usize = 20;
/// The points at which the sides of a claim are kept.
const KEPT_SAMPLES: usize = 400;
/// The nominal nanoseconds that the search may spend for each point that it is allowed.
const NANOS_PER_POINT: f64 = 5e6;
/// The nominal seconds for solving exactly at the file's own point.
const OWN_POINT_SECONDS: f64 = 10.0;
/// The same at any other.
const POINT_SECONDS: f64 = 1.0;
/// The nominal nanoseconds that are counted for an exact attempt that was refused.
const REFUSAL_NANOS: f64 = 1e7;
/// One step in this many is a halving towards the boundary of the valid region.
const HALVING_EVERY: usize = 3;
/// The most halvings towards one point of that boundary.
const HALVINGS: usize = 30;

/// A point at which a claim fails.
pub struct Counterexample {
    pub sample: Sample,
    /// What the metrics there are about.
    pub premises: Premises,
}

impl Counterexample {
    /// `None` unless the claim is certain to fail at the sample, and that may be a witness.
    fn new(sample: Sample, at: &StablePoint) -> Option<Self> {
        let fails = sample.holds() == Some(false) && at.may_be_a_witness();
        fails.then(|| Self { sample, premises: at.answer().premises.clone() })
    }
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

/// Why there is no point from which to start a proof.
#[derive(Clone, Copy)]
pub enum NoStablePoint {
    /// The model's criterion of stability is only an approximation.
    Approximate,
    NotFound,
}

/// Two points between which the boundary of the valid and stable region is being closed in on.
struct Bracket {
    inside: Vec<Rational>,
    outside: Vec<Rational>,
}

impl Bracket {
    fn middle(&self) -> Vec<Rational> {
        self.inside.iter().zip(&self.outside).map(|(a, b)| (a + b) >> 1u32).collect()
    }
}

/// A search in progress.
pub struct Search<'a> {
    pub model: PlainModel<'a>,
    claims: &'a [NamedClaim],
    /// One for each claim.
    pub trials: Vec<Trial>,
    /// The first valid and stable point.
    pub stable: Option<Vec<Rational>>,
    /// Whether the model's stability criterion was only an approximation at some point.
    pub is_approximate: bool,
    /// What to report if no point meets the assumptions, once a stable one has failed to.
    unmet: Option<Error>,
    candidates: Candidates,
    bracket: Option<Bracket>,
    seen: FxHashSet<Vec<Rational>>,
    steps: usize,
    /// Whether the file's own point may take long, and its refusal is the model's.
    is_patient: bool,
    /// The nominal nanoseconds of its own evaluations.
    spent: f64,
}

impl<'a> Search<'a> {
    /// A search for counterexamples to claims that have the same assumptions.
    pub fn new(variables: &'a Variables, claims: &'a [NamedClaim], meter: &'a Meter) -> Self {
        let parameters = variables.template.parameter_names();
        let wanted = Wanted::named(claims.iter().flat_map(|claim| metrics_in(claim, &parameters)));
        let wanted = Wanted { may_assume_moments: true, ..wanted };
        Self {
            model: PlainModel { variables, assumed: Assumed::shared_by(claims), wanted, meter },
            claims,
            trials: claims.iter().map(|_| Trial::default()).collect(),
            stable: None,
            is_approximate: false,
            unmet: None,
            candidates: Candidates::new(),
            bracket: None,
            seen: FxHashSet::default(),
            steps: 0,
            is_patient: true,
            spent: 0.0,
        }
    }

    /// The same search, which passes over the file's own point if that is slow or refused.
    pub fn hurried(self) -> Self {
        Self { is_patient: false, ..self }
    }

    /// Tries up to `most` points in all, until each claim that `chosen` selects is refuted.
    pub fn refute(&mut self, most: usize, chosen: impl Fn(usize) -> bool) -> Result<()> {
        while self.is_open(&chosen) && self.may_go_on(most) {
            self.step()?;
        }
        Ok(())
    }

    /// Goes on until it has a stable point, if it can.
    pub fn find_a_stable_point(&mut self) -> Result<()> {
        while self.stable.is_none() && self.may_go_on(ALL_POINTS) {
            self.step()?;
        }
        Ok(())
    }

    /// The first valid and stable point that was found.
    pub fn stable_point(&self) -> std::result::Result<Vec<Rational>, NoStablePoint> {
        match &self.stable {
            Some(point) => Ok(point.clone()),
            None if self.is_approximate => Err(NoStablePoint::Approximate),
            None => Err(NoStablePoint::NotFound),
        }
    }

    /// Fails if a claim could be evaluated at no stable point: it names something unknown, or
    /// always divides by zero. Fails too if the assumptions were met at none.
    pub fn reject_meaningless(&self) -> Result<()> {
        let locate = |error: &Error| self.model.variables.template.locate(error.clone());
        for trial in &self.trials {
            if let (0, Some(error)) = (trial.compared, &trial.error) {
                return Err(locate(error));
            }
        }
        match (&self.stable, &self.unmet) {
            (None, Some(error)) => Err(locate(error)),
            _ => Ok(()),
        }
    }

    /// Tests the claims at some points, until claim `c` fails at one.
    pub fn visit(&mut self, c: usize, points: &[Vec<Rational>]) {
        for point in points {
            if self.trials[c].counterexample.is_some() {
                return;
            }
            if let Ok(Some(at)) = self.evaluate(point) {
                self.test_claims(&at);
            }
        }
    }

    /// The two sides of each claim that has them, if a point is valid and stable and meets the
    /// assumptions.
    pub fn sides_at(&mut self, point: &[Rational]) -> Option<Vec<Option<[Real; 2]>>> {
        let Ok(Some(at)) = self.evaluate(point) else { return None };
        Some(self.claims.iter().map(|claim| self.model.sides(claim, &at).ok()).collect())
    }

    /// Tests each claim that is still open at one point.
    pub fn test_claims(&mut self, at: &StablePoint) {
        for c in 0..self.claims.len() {
            if self.trials[c].counterexample.is_some() {
                continue;
            }
            let result = self.sample(c, at);
            let trial = &mut self.trials[c];
            trial.premises.merge(&at.answer().premises);
            let sample = match result {
                Ok(Some(sample)) => sample,
                Ok(None) => continue,
                Err(error) => {
                    trial.error.get_or_insert(error);
                    continue;
                }
            };
            trial.compared += 1;
            if trial.samples.len() < KEPT_SAMPLES {
                trial.samples.push(sample.clone());
            }
            if let Some(found) = Counterexample::new(sample, at) {
                self.trials[c].counterexample = Some(self.simplify(c, found));
            }
        }
    }

    /// Whether some claim that `chosen` selects has no counterexample yet.
    fn is_open(&self, chosen: impl Fn(usize) -> bool) -> bool {
        self.trials.iter().enumerate().any(|(c, trial)| trial.counterexample.is_none() && chosen(c))
    }

    fn may_go_on(&self, most: usize) -> bool {
        self.steps < most && !self.is_spent(most)
    }

    /// Whether the search has used its share of the work for `points` points. It always leaves
    /// most of the limit to the proof.
    fn is_spent(&self, points: usize) -> bool {
        let share = points as f64 / ALL_POINTS as f64 * self.model.meter.seconds_left() * 1e9;
        self.spent > share.min(points as f64 * NANOS_PER_POINT)
    }

    /// Runs `work`, and counts what it books as the search's own.
    fn booked<R>(&mut self, work: impl FnOnce(&mut Self) -> R) -> R {
        let before = self.model.meter.total();
        let result = work(self);
        self.spent += self.model.meter.total() - before;
        result
    }

    /// The file's own point at first, and then points near the first stable one.
    fn candidate(&mut self) -> Vec<Rational> {
        let start = self.stable.clone().unwrap_or_else(|| self.model.variables.own());
        self.candidates.next(start, self.steps)
    }

    /// Tries one more point.
    fn step(&mut self) -> Result<()> {
        let is_halving = self.steps.is_multiple_of(HALVING_EVERY);
        let bracket = if is_halving { self.bracket.take() } else { None };
        let point = match &bracket {
            Some(bracket) => bracket.middle(),
            None => self.candidate(),
        };
        let is_new = self.seen.insert(point.clone());
        if is_new {
            let evaluated = self.evaluate(&point)?;
            self.close_in(bracket, &point, evaluated.is_some());
            if let Some(at) = evaluated {
                self.stable.get_or_insert(point);
                self.test_claims(&at);
            }
        }
        self.steps += 1;
        Ok(())
    }

    /// Narrows the bracket whose middle `point` is, or starts one if the point is outside.
    fn close_in(&mut self, halved: Option<Bracket>, point: &[Rational], is_inside: bool) {
        let point = point.to_vec();
        match (halved, &self.stable) {
            (Some(_), _) if self.steps.is_multiple_of(HALVING_EVERY * HALVINGS) => {}
            (Some(bracket), _) if is_inside => {
                self.bracket = Some(Bracket { inside: point, ..bracket })
            }
            (Some(bracket), _) => self.bracket = Some(Bracket { outside: point, ..bracket }),
            (None, Some(stable)) if !is_inside && self.bracket.is_none() => {
                self.bracket = Some(Bracket { inside: stable.clone(), outside: point });
            }
            (None, _) => {}
        }
    }

    fn sample(&mut self, c: usize, at: &StablePoint) -> Result<Option<Sample>> {
        self.booked(|search| search.model.sample(&search.claims[c], at))
    }

    /// The model at a point, if that is valid and stable and meets the assumptions.
    fn evaluate(&mut self, point: &[Rational]) -> Result<Option<StablePoint>> {
        self.booked(|search| search.solve(point))
    }

    fn solve(&mut self, point: &[Rational]) -> Result<Option<StablePoint>> {
        let is_own = self.is_patient && self.steps == 0;
        let meter = self.model.meter;
        let budget = |arithmetic| {
            if arithmetic == Arithmetic::Exact {
                return meter.within(if is_own { OWN_POINT_SECONDS } else { POINT_SECONDS });
            }
            self.spent += REFUSAL_NANOS;
            if is_own { meter.unrestricted() } else { meter.briefly() }
        };
        let solved = match self.model.solve(point, budget) {
            Ok(Some(solved)) => solved,
            Err(error) if is_own => return Err(error),
            Ok(None) | Err(_) => return Ok(None),
        };
        self.is_approximate |= solved.is_approximate();
        let unmet = match self.model.standing(solved) {
            Ok(Standing::InScope(at)) => return Ok(Some(*at)),
            Ok(Standing::Unstable) => return Ok(None),
            Ok(Standing::Unmet) => {
                let cause = "no parameter values were found that meet the assumptions and make \
                             the model valid and stable";
                self.model.assumed[0].place.error(cause)
            }
            Err(error) => error,
        };
        self.unmet.get_or_insert(unmet);
        Ok(None)
    }
}

/// The sizes next to the `fixed` ones at which a short search refutes a claim.
pub fn failing_neighbours(
    template: &Template,
    fixed: &[(String, Rational)],
    claim: &NamedClaim,
    meter: &Meter,
) -> Vec<(String, String)> {
    let mut sizes = Vec::new();
    for neighbour in neighbours(template, fixed) {
        if matches!(is_refuted(&neighbour.template, claim, &meter.briefly()), Ok(true)) {
            sizes.push(neighbour.size);
        }
    }
    sizes
}

fn is_refuted(template: &Template, claim: &NamedClaim, meter: &Meter) -> Result<bool> {
    let claims = std::slice::from_ref(claim);
    let variables = Variables::new(template, claims, meter)?;
    let mut search = Search::new(&variables, claims, meter).hurried();
    search.refute(NEIGHBOUR_POINTS, |_| true)?;
    Ok(search.trials[0].counterexample.is_some())
}
