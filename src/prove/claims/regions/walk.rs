//! The walk over the regions of one claim.
//!
//! Its invariant is that each valid and stable point lies in a region that is visited, waiting or
//! excluded. Visiting a region sets aside all those that branch off it, before anything can fail.

use super::boundary::{Boundary, Needed};
use super::branches::{Branches, Solved};
use super::obstacle::{Obstacle, Step};
use super::proof::{Part, RegionProof, Shown, Unproved};
use super::sides::sides;
use super::symbols::require_general;
use super::variables::Variables;
use crate::algebra::fraction::Fraction;
use crate::algebra::fuel::Fuel;
use crate::algebra::sign::{Fact, Region};
use crate::algebra::symbolic::Symbolic;
use crate::algebra::symbolic::trail::Trail;
use crate::limits::{Cost, Meter, REGIONS};
use crate::model::claims::NamedClaim;
use crate::number::{Positive, Rational, Signs};
use crate::solve::assumption::Assumption;
use crate::solve::wanted::Wanted;

/// The nominal seconds that the regions of one claim may take.
const SECONDS: u32 = 60;
/// The most regions in which a rate of a chain is 0.
const FACES: usize = 100;
/// The nominal seconds that those may take.
const FACE_SECONDS: u32 = 3;
/// The nominal nanoseconds of working one fact into a region.
const FACT_NANOS: usize = 100_000;
/// Those of keeping a copy of one.
const COPY_NANOS: usize = 200;

/// The first choices of a run, and how they are to go.
type Preset = Vec<Fact>;

/// Whoever looks at a region before its proof is tried. It need not be trusted.
pub trait Scout {
    /// Whether a function seems not to have the `wanted` signs in a region. That saves the time of a
    /// proof that would fail. The answer no proves nothing.
    fn suspects_a_failure(
        &mut self,
        function: &Fraction,
        wanted: Signs,
        region: &Region,
        meter: &Meter,
    ) -> bool;
}

/// The prover of claims that have the same assumptions.
pub struct Regions<'a>(Branches<'a>);

impl<'a> Regions<'a> {
    /// `point` is valid and stable.
    pub fn new(variables: &'a Variables, wanted: &'a Wanted, point: &'a [Rational]) -> Self {
        Self(Branches::new(variables, wanted, point))
    }

    /// Proves a claim in every region. If it is not proved on the faces where a chain's rates vanish,
    /// the proof excludes those.
    pub fn prove(
        &mut self,
        claim: &NamedClaim,
        scout: &mut dyn Scout,
        meter: &Meter,
    ) -> Result<RegionProof, Box<Unproved>> {
        let branches = &mut self.0;
        let variables = branches.variables.free.len();
        let meter = &meter.share(SECONDS);
        let fuel = &Fuel::new(meter);
        let mut inside = Walk::new(claim, variables, vec![Preset::new()], fuel, meter);
        inside.postponed_faces = Some(Vec::new());
        inside.run(branches, scout, REGIONS);
        let mut shown = inside.shown;
        let faces = inside.postponed_faces.unwrap_or_default();
        // The function on a face says nothing of how the model changes across it, so a claim with a
        // derivative leaves the faces excluded.
        if shown.obstacle.is_some() || faces.is_empty() || claim.has_derivative() {
            return shown.finish();
        }

        let meter = &meter.share(FACE_SECONDS);
        let fuel = &Fuel::new(meter);
        let mut on_faces = Walk::new(claim, variables, faces, fuel, meter);
        on_faces.run(branches, scout, FACES);
        match on_faces.shown.obstacle.take() {
            None => {
                shown.absorb(on_faces.shown);
                shown.excluded.regions.clear();
            }
            // With the faces excluded, nothing would be left.
            Some(obstacle) if shown.parts.is_empty() => shown.obstacle = Some(obstacle),
            Some(_) => {}
        }
        shown.finish()
    }
}

/// A walk over some regions, and over all that branch off them.
struct Walk<'a> {
    claim: &'a NamedClaim,
    /// The number of free parameters.
    variables: usize,
    shown: Shown,
    /// The regions that are still to be visited.
    waiting: Vec<Preset>,
    /// Those in which a rate is 0, if this walk excludes them and leaves them to another.
    postponed_faces: Option<Vec<Preset>>,
    fuel: &'a Fuel,
    meter: &'a Meter,
}

impl<'a> Walk<'a> {
    fn new(
        claim: &'a NamedClaim,
        variables: usize,
        waiting: Vec<Preset>,
        fuel: &'a Fuel,
        meter: &'a Meter,
    ) -> Self {
        Self {
            claim,
            variables,
            shown: Shown::default(),
            waiting,
            postponed_faces: None,
            fuel,
            meter,
        }
    }

    /// Visits up to `most` regions. If any is left, or is not proved, there is an obstacle.
    fn run(&mut self, branches: &mut Branches, scout: &mut dyn Scout, most: usize) {
        for _ in 0..most {
            let Some(preset) = self.waiting.pop() else { return };
            let solved = branches.get(&preset, self.meter);
            if let Err(obstacle) = solved.and_then(|solved| self.visit(solved, scout)) {
                self.shown.obstacle = Some(obstacle);
                return;
            }
        }
        if !self.waiting.is_empty() {
            self.shown.obstacle.get_or_insert(Obstacle::TooManyRegions(most));
        }
    }

    /// Decides the claim on one branch of the model, and sets aside those that branch off it.
    fn visit(&mut self, solved: &Solved, scout: &mut dyn Scout) -> Step<()> {
        let functions = match &solved.functions {
            Ok(functions) => functions,
            Err(obstacle) => {
                let trail = self.branch_off(solved)?;
                if matches!(obstacle, Obstacle::NoMoments) && self.region(&trail.facts)?.is_some() {
                    self.shown.premises.assumptions.insert(Assumption::FiniteMoments);
                }
                // Any other obstacle stands, even if the facts so far leave no point. With no
                // functions there is no boundary, and past that the facts need not hold.
                return if obstacle.rules_out_the_region() {
                    Ok(())
                } else {
                    Err(obstacle.clone())
                };
            }
        };
        let sides = sides(self.claim, functions, self.meter);
        let sides = require_general(&solved.space).and(sides);
        let trail = self.branch_off(solved)?;
        self.exclude(&functions.boundary)?;
        let [left, right] = match sides {
            Ok(Some(sides)) => sides,
            Ok(None) => return Ok(()),
            Err(obstacle) => {
                let is_empty = self.region(&trail.facts)?.is_none();
                return if is_empty { Ok(()) } else { Err(obstacle) };
            }
        };

        let sides = [function_of(&left)?.clone(), function_of(&right)?.clone()];
        let difference = left - &right;
        let is_evident = self.is_evident(&difference, &sides, &trail);
        // Even an evident claim is not counted on a branch that has no point.
        if !is_evident || solved.space.has_branched() {
            let Some(region) = self.region(&trail.facts)? else { return Ok(()) };
            let is_proved = is_evident || self.prove_signs(&difference, &region, scout)?;
            if !is_proved {
                // The walk goes on, so that a verdict can say where the claim does hold.
                let obstacle = self.unsettled();
                self.shown.obstacle.get_or_insert(obstacle);
                return Ok(());
            }
        }
        self.shown.premises.merge(&functions.answer.premises);
        let choices = trail.choices.iter().filter(|choice| !choice.is_of_a_rate());
        let branches = choices.map(|choice| choice.fact).collect();
        let space = solved.space.clone();
        self.shown.parts.push(Part { facts: trail.facts, branches, sides, space });
        Ok(())
    }

    /// The region of some facts, or `None` if it is certainly empty.
    fn region(&self, facts: &[Fact]) -> Step<Option<Region<'a>>> {
        self.meter.charge("the regions", Cost::counted(FACT_NANOS * facts.len(), 0))?;
        Ok(Region::new(self.variables, facts, self.fuel))
    }

    /// Sets aside every region that branches off a run that has ended, and gives the run's trail.
    fn branch_off(&mut self, solved: &Solved) -> Step<Trail> {
        let trail = solved.space.findings().trail.clone();
        // A choice that was not recorded would leave its other ways unvisited.
        if trail.is_lost {
            return Err(Obstacle::TooLarge);
        }
        for turn in trail.turns() {
            let preset = trail.preset_for(turn);
            let facts = trail.facts_for(turn);
            if let Some(faces) = &mut self.postponed_faces
                && trail.choices[turn.choice].is_of_a_rate()
            {
                let bytes = 2 * facts.len() * size_of::<Fact>() * (faces.len() + 1);
                self.meter.charge("the regions", Cost::counted(COPY_NANOS * facts.len(), bytes))?;
                faces.push(preset);
                self.shown.excluded.regions.push(facts);
            } else if self.region(&facts)?.is_some() {
                self.waiting.push(preset);
            }
        }
        Ok(trail)
    }

    /// Leaves out the values at which some functions need not be the model's.
    fn exclude(&mut self, boundary: &Boundary) -> Step<()> {
        let excluded = &mut self.shown.excluded;
        excluded.kind = boundary.kind;
        if !boundary.needed.is_empty() {
            excluded.needed.push(boundary.needed.clone());
        }
        // The faces of a chain are branches, which were set aside with the others.
        if boundary.kind == Needed::Routes {
            for needed in &boundary.needed {
                let function = function_of(needed)?.clone();
                excluded.regions.push(vec![Fact { function, signs: Signs::ZERO }]);
            }
        }
        Ok(())
    }

    /// Whether the claim holds with no look at the region: its sides are one function, or the
    /// choices have put them in order.
    fn is_evident(
        &self,
        difference: &Symbolic,
        [left, right]: &[Fraction; 2],
        trail: &Trail,
    ) -> bool {
        let wanted = self.claim.claim.relation.signs();
        (difference.is_zero() && Signs::ZERO.is_within(wanted))
            || (trail.orders(left, right) && Signs::NOT_POSITIVE.is_within(wanted))
            || (trail.orders(right, left) && Signs::NOT_NEGATIVE.is_within(wanted))
    }

    /// Tries to show that a difference has the claimed signs throughout a region. Tells whether it did.
    fn prove_signs(
        &mut self,
        difference: &Symbolic,
        region: &Region,
        scout: &mut dyn Scout,
    ) -> Step<bool> {
        let wanted = self.claim.claim.relation.signs();
        if scout.suspects_a_failure(function_of(difference)?, wanted, region, self.meter) {
            return Ok(false);
        }
        let has_the_signs = |difference: &Symbolic| {
            difference.function().is_some_and(|function| region.signs(function).is_within(wanted))
        };
        // Cancelling common factors keeps the value wherever there is one, and may show the sign.
        if !has_the_signs(difference) && !has_the_signs(&difference.reduced()) {
            return Ok(false);
        }
        self.shown.methods.extend(region.methods());
        Ok(true)
    }

    /// Why the claim is not proved in a region where its signs were not shown.
    fn unsettled(&self) -> Obstacle {
        if self.fuel.is_empty() {
            Obstacle::TooLarge
        } else if self.claim.claim.relation.is_equality() {
            Obstacle::DifferentFunctions
        } else {
            Obstacle::UnsettledSign
        }
    }
}

/// The function of a number, unless it was lost for want of budget.
fn function_of(number: &Symbolic) -> Step<&Fraction> {
    number.function().ok_or(Obstacle::TooLarge)
}
