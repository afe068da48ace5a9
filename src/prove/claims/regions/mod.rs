//! Deciding a claim region by region.
//!
//! Each `min`, `max` and condition that depends on the parameters splits their values, in the model and in
//! the claim alike. So does each factor of a chain's rates, which is 0 or not. In each region the
//! difference of the two sides is one rational function, whose sign decides the claim there.
//!
//! A run in symbols follows one branch and records its choices. Every other way that a choice could
//! have gone is then run in turn, so the regions cover all values.

pub mod boundary;
mod branches;
pub mod functions;
mod proof;
mod sides;
pub mod symbols;
mod ties;
pub mod variables;

pub use proof::{Part, Proved, Unproved};

use super::regions::boundary::Boundary;
use super::regions::symbols::require_general;
use super::regions::variables::Variables;
use super::search::lines;
use crate::algebra::fraction::Fraction;
use crate::algebra::fuel::Fuel;
use crate::algebra::fuel::too_large;
use crate::algebra::sign::{Fact, Region};
use crate::algebra::symbolic::trail::Trail;
use crate::algebra::symbolic::{Space, Symbolic};
use crate::error::{Error, Result};
use crate::limits::{Cost, Meter, REGIONS};
use crate::model::claims::NamedClaim;
use crate::number::{Positive, Rational, Signs};
use crate::solve::wanted::Wanted;
use branches::{Branches, Solved};
use proof::Progress;

/// The nominal seconds that the regions of one claim may take, and the nanoseconds of one fact in one.
const SECONDS: f64 = 60.0;
const FACT_NANOS: f64 = 1e5;
/// The most regions in which a rate of a chain is 0, and the nominal seconds that they may take.
const FACES: usize = 100;
const FACE_SECONDS: f64 = 3.0;

/// The first comparisons, and how they are to go.
type Preset = Vec<Fact>;

/// The prover of claims that have the same assumptions.
pub struct Regions<'a>(Branches<'a>);

/// A walk over some regions.
struct Walk<'a> {
    claim: &'a NamedClaim,
    variables: usize,
    /// A valid point, through which suspects are sought.
    point: &'a [Rational],
    progress: Progress,
    /// The regions that are still to be visited.
    waiting: Vec<Preset>,
    /// Those in which a rate is 0, if they are put off.
    faces: Option<Vec<Preset>>,
    fuel: &'a Fuel,
    meter: &'a Meter,
}

/// The branches of a trail in words: `a - b >= 0 and c < 0`.
fn branches_in_words(trail: &Trail, space: &Space) -> String {
    let mut conditions = Vec::new();
    for choice in trail.choices.iter().filter(|choice| !choice.is_of_a_rate()) {
        let Fact { function, signs } = &trail.facts[choice.fact];
        let text = space.written(function);
        conditions.push(if text.starts_with('-') {
            let turned = signs.times(Signs::NEGATIVE);
            format!("{} {} 0", space.written(&function.negated()), turned.symbol())
        } else {
            format!("{text} {} 0", signs.symbol())
        });
    }
    conditions.join(" and ")
}

/// Whether the claim holds with no look at the region: its sides are one function, or the branches
/// have put them in order.
fn is_plain(
    difference: &Symbolic,
    [left, right]: &[Fraction; 2],
    wanted: Signs,
    trail: &Trail,
) -> bool {
    (difference.is_zero() && Signs::ZERO.is_within(wanted))
        || (trail.orders(left, right) && Signs::NOT_POSITIVE.is_within(wanted))
        || (trail.orders(right, left) && Signs::NOT_NEGATIVE.is_within(wanted))
}

impl<'a> Walk<'a> {
    /// The region of some facts, or `None` if it is certainly empty.
    fn region(&self, facts: &[Fact]) -> Result<Option<Region<'a>>> {
        self.meter.charge("the regions", Cost::time(FACT_NANOS * facts.len() as f64))?;
        Ok(Region::new(self.variables, facts, self.fuel))
    }

    /// Sets aside every region that branches off a trail.
    fn branch_off(&mut self, trail: &Trail) -> Result<()> {
        for turn in trail.turns() {
            let (preset, facts) = (trail.preset_for(turn), trail.facts_for(turn));
            if let Some(faces) = &mut self.faces
                && trail.choices[turn.choice].is_of_a_rate()
            {
                let bytes = (2 * facts.len() * size_of::<Fact>() * (faces.len() + 1)) as f64;
                self.meter
                    .charge("the regions", Cost { nanos: 200.0 * facts.len() as f64, bytes })?;
                faces.push(preset);
                self.progress.excluded.regions.push(facts);
            } else if self.region(&facts)?.is_some() {
                self.waiting.push(preset);
            }
        }
        Ok(())
    }

    /// Leaves out the values at which some functions need not be the model's.
    fn exclude_boundary(&mut self, boundary: &Boundary) -> Result<()> {
        self.progress.excluded.note(boundary);
        // The faces of a chain are branches, which were set aside with the others.
        if !boundary.is_of_rates {
            for needed in &boundary.needed {
                let function = needed.function().ok_or_else(too_large)?.clone();
                self.progress.excluded.regions.push(vec![Fact { function, signs: Signs::ZERO }]);
            }
        }
        Ok(())
    }

    /// Whether a difference has the claimed signs throughout a region.
    fn has_claimed_signs(&mut self, difference: &Symbolic, region: &Region) -> Result<bool> {
        let (function, wanted) =
            (difference.function().ok_or_else(too_large)?, self.claim.claim.relation.signs());
        // A suspect saves the time of a proof that would fail. Finding none proves nothing.
        let suspects =
            lines::suspects(function, wanted, region, self.point, &self.meter.within(2.0));
        if !suspects.is_empty() {
            self.progress.suspects.extend(suspects);
            return Ok(false);
        }
        region.methods.take();
        let holds = |difference: &Symbolic| {
            difference.function().is_some_and(|function| region.signs(function).is_within(wanted))
        };
        if !holds(difference) && !holds(&difference.reduced()) {
            return Ok(false);
        }
        self.progress.methods.extend(region.methods.take());
        self.progress.rays = self.progress.rays.max(region.size());
        Ok(true)
    }

    /// Why the claim is not proved in a region where its signs were not shown.
    fn unsettled(&self) -> Error {
        if self.fuel.is_empty() {
            return too_large();
        }
        Error::limit(match self.claim.claim.relation.signs() {
            Signs::ZERO => "the sides are different functions",
            _ => {
                "the sign of the difference is not settled; tying some parameters together, or an `assume`, may help"
            }
        })
    }

    /// Decides the claim on one branch of the model, and sets aside those that branch off it.
    fn visit(&mut self, solved: &Solved) -> Result<()> {
        let sides = solved.functions.as_ref().map_err(Clone::clone).and_then(|functions| {
            let sides = sides::sides(self.claim, functions, self.meter);
            require_general(&solved.space)?;
            sides
        });
        let trail = solved.space.findings().trail.clone();
        if trail.is_lost {
            return Err(too_large());
        }
        self.branch_off(&trail)?;
        if let Ok(functions) = &solved.functions {
            self.exclude_boundary(&functions.boundary)?;
        }
        let (functions, [left, right]) = match (&solved.functions, sides) {
            (Ok(functions), Ok(Some(sides))) => (functions, sides),
            // No value of this region is valid, stable and defined and meets the assumptions.
            (_, Ok(_)) => return Ok(()),
            (_, Err(error)) if error.is_throughout() => return Ok(()),
            // With no functions there is no boundary, and past that their facts need not hold.
            (Err(_), Err(error)) => return Err(error),
            (Ok(_), Err(error)) => {
                return self.region(&trail.facts)?.map_or(Ok(()), |_| Err(error));
            }
        };

        let function = |side: &Symbolic| side.function().cloned().ok_or_else(too_large);
        let (sides, difference) = ([function(&left)?, function(&right)?], left - &right);
        let is_plain = is_plain(&difference, &sides, self.claim.claim.relation.signs(), &trail);
        if !is_plain || solved.space.has_branched() {
            let Some(region) = self.region(&trail.facts)? else { return Ok(()) };
            if !is_plain && !self.has_claimed_signs(&difference, &region)? {
                let obstacle = self.unsettled();
                self.progress.obstacle.get_or_insert(obstacle);
                return Ok(());
            }
        }
        self.progress.premises.merge(&functions.answer.premises);
        let words = branches_in_words(&trail, &solved.space);
        self.progress.parts.push(Part { facts: trail.facts, sides, words });
        Ok(())
    }

    /// Visits the waiting regions and all that branch off them, up to `most`. If any is left, the
    /// progress has an obstacle.
    fn run(&mut self, branches: &mut Branches, most: usize) {
        for _ in 0..most {
            let Some(preset) = self.waiting.pop() else { return };
            if let Err(error) =
                branches.get(&preset, self.meter).and_then(|solved| self.visit(solved))
            {
                self.progress.obstacle = Some(error);
                return;
            }
        }
        if !self.waiting.is_empty() {
            self.progress.obstacle.get_or_insert(Error::limit(format!(
                "there are more than {most} regions; an `assume` that orders the parameters may help"
            )));
        }
    }
}

/// Whether a claim or one of its assumptions takes a derivative.
fn has_derivative(claim: &NamedClaim) -> bool {
    let assumed = claim.assumed.iter().flat_map(|assumed| assumed.condition.sides());
    let mut sides = [&claim.claim.left, &claim.claim.right].into_iter().chain(assumed);
    sides.any(|side| !side.differentiated().is_empty())
}

impl<'a> Regions<'a> {
    /// `point` is valid and stable.
    pub fn new(variables: &'a Variables, wanted: &'a Wanted, point: &'a [Rational]) -> Self {
        Self(Branches::new(variables, wanted, point))
    }

    /// Decides a claim in every region. If it is not proved on the faces where a chain's rates vanish,
    /// the proof excludes those.
    pub fn decide(
        &mut self,
        claim: &NamedClaim,
        meter: &Meter,
    ) -> std::result::Result<Proved, Unproved> {
        let (branches, meter) = (&mut self.0, &meter.share(SECONDS));
        let mut inside = Walk {
            claim,
            variables: branches.variables.free.len(),
            point: branches.point,
            progress: Progress::default(),
            waiting: vec![Preset::new()],
            faces: Some(Vec::new()),
            fuel: &Fuel::new(meter),
            meter,
        };
        inside.run(branches, REGIONS);
        let (mut progress, faces) = (inside.progress, inside.faces.unwrap_or_default());
        // The function on a face says nothing of how the model changes across it.
        if progress.obstacle.is_some() || faces.is_empty() || has_derivative(claim) {
            return progress.finish();
        }

        let meter = &meter.share(FACE_SECONDS);
        let (fuel, progress_on_faces) = (&Fuel::new(meter), Progress::default());
        let mut on_faces = Walk {
            progress: progress_on_faces,
            waiting: faces,
            faces: None,
            fuel,
            meter,
            ..inside
        };
        on_faces.run(branches, FACES);
        progress.suspects.append(&mut on_faces.progress.suspects);
        match on_faces.progress.obstacle.take() {
            None => {
                progress.absorb(on_faces.progress);
                progress.excluded.regions.clear();
            }
            // With the faces excluded, nothing would be left.
            obstacle if progress.parts.is_empty() => progress.obstacle = obstacle,
            Some(_) => {}
        }
        progress.finish()
    }
}
