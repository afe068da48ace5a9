//! The audit of a claim's proof: at valid points that the proof had no say in, its premises must be true.
//!
//! Each such point must lie in a region that was proved, or in a part that the scope excludes. In
//! that region, the two proved functions must have the values that the plain solver gives. A flaw
//! in a proof shows in this way at ordinary points, even if the claim itself fails only far away.
//! The audit can take a `holds` away, and can never grant one.

use super::point::Sample;
use super::regions::{Boundary, Excluded, Part, RegionProof, Variables};
use super::scope;
use super::search::Search;
use crate::algebra::sign::Fact;
use crate::error::{Error, Result};
use crate::limits::Meter;
use crate::model::claims::{NamedClaim, Problem};
use crate::number::{Positive, Rational, Real};
use crate::prove::sampler::Sampler;
use malachite::base::num::arithmetic::traits::Sign;
use rustc_hash::FxHashSet;

/// The most points that are drawn.
const DRAWS: usize = 240;
/// The valid points after which no more are.
const VALID_POINTS: usize = 60;

/// Why an audit takes a proof away. The first three show a bug in the prover.
#[derive(Clone)]
pub enum AuditFailure {
    /// A valid point does not satisfy these ties.
    BrokenTie { point: String, ties: String },
    /// The proved functions do not have the plain values at a point of their region.
    OtherFunctions { point: String },
    /// A valid point is neither proved nor excluded.
    InNoRegion { point: String },
    /// The proof may be vacuous.
    EmptyScope,
    /// The audit could not be done within the limits.
    Refused(Error),
}

impl From<Error> for AuditFailure {
    fn from(error: Error) -> Self {
        Self::Refused(error)
    }
}

type Audited<T> = std::result::Result<T, AuditFailure>;

/// A point of the free parameters, with the two sides that the plain solver gives a claim there.
type Case<'a> = (&'a [Rational], &'a [Real; 2]);

/// A valid and stable point that meets the assumptions.
struct Drawn {
    /// The free parameters, and then the tied ones.
    point: Vec<Rational>,
    /// The two sides of each claim, where it has them.
    sides: Vec<Option<[Real; 2]>>,
}

/// The points at which the proofs of some claims are audited.
pub struct Audit<'a> {
    variables: &'a Variables,
    /// The same parameters with none of them tied, since a tie is one of the premises.
    untied: Variables,
    boundary: &'a Boundary,
    drawn: Vec<Drawn>,
    meter: &'a Meter,
}

/// Whether a point is one that a proof leaves out.
pub fn is_excluded(excluded: &Excluded, point: &[Rational], meter: &Meter) -> Result<bool> {
    for facts in &excluded.regions {
        if position(facts, point, meter)? != Position::Outside {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Where a point lies with respect to a region.
#[derive(PartialEq, Eq)]
pub enum Position {
    Inside,
    Outside,
    /// A fact has no value there as it is written, and the others hold.
    Unknown,
}

/// Where a point lies with respect to the region of some facts.
pub fn position(facts: &[Fact], point: &[Rational], meter: &Meter) -> Result<Position> {
    let mut position = Position::Inside;
    // The later facts tell regions apart, so most are ruled out sooner from the end.
    for Fact { function, signs } in facts.iter().rev() {
        match function.value_at(point, meter)? {
            Some(value) if !signs.has(value.sign()) => return Ok(Position::Outside),
            Some(_) => {}
            None => position = Position::Unknown,
        }
    }
    Ok(position)
}

/// Whether the functions of a region have the plain values, where they have any.
fn agrees(part: &Part, (point, sides): Case, meter: &Meter) -> Result<bool> {
    for (function, plain) in part.sides.iter().zip(sides) {
        if let Some(value) = function.value_at(point, meter)?
            && !plain.overlaps(&Real::Exact(value))
        {
            return Ok(false);
        }
    }
    Ok(true)
}

impl<'a> Audit<'a> {
    /// Draws points of a model, and solves it at each. `stable` is a point to start from.
    pub fn new(
        problem: &Problem,
        variables: &'a Variables,
        claims: &[NamedClaim],
        stable: Option<&[Rational]>,
        boundary: &'a Boundary,
        meter: &'a Meter,
    ) -> Self {
        let untied = variables.untied(&problem.template);
        let budget = meter.briefly();
        let mut solver = Search::new(&untied, claims, &budget).hurried();
        let mut sampler = Sampler::new(problem.numbers.clone());
        let mut starts = vec![untied.own()];
        starts.extend(stable.and_then(|point| variables.with_tied(point)));

        let mut drawn = Vec::new();
        let mut seen = FxHashSet::default();
        for _ in 0..DRAWS {
            if drawn.len() == VALID_POINTS || budget.has_refused() {
                break;
            }
            let mut point = starts[sampler.place(starts.len())].clone();
            for place in sampler.places(point.len()) {
                point[place] = sampler.real(&point);
            }
            // Half of the points keep the ties, as few would be valid otherwise.
            if sampler.place(2) == 0 {
                point = variables.with_tied(&point[..variables.free.len()]).unwrap_or(point);
            }
            let is_new = seen.insert(point.clone());
            if is_new && let Some(sides) = solver.sides_at(&point) {
                starts.push(point.clone());
                drawn.push(Drawn { point, sides });
            }
        }
        Self { variables, untied, boundary, drawn, meter }
    }

    /// The drawn points at which claim `c` has a value. Fails at one that breaks a tie.
    fn cases(&self, c: usize) -> Audited<Vec<Case<'_>>> {
        let mut cases = Vec::new();
        for Drawn { point, sides } in &self.drawn {
            let Some(sides) = &sides[c] else { continue };
            let free = &point[..self.variables.free.len()];
            if self.variables.with_tied(free).as_ref() == Some(point) {
                cases.push((free, sides));
                continue;
            }
            // A class that gets no jobs ties nothing. The scope names the ties, and so excludes it.
            let is_on_a_face =
                point.iter().any(Positive::is_zero) || self.boundary.touches(free, self.meter)?;
            if !is_on_a_face {
                let point = scope::point(&self.untied, point);
                let ties = scope::ties(self.variables).join(", ");
                return Err(AuditFailure::BrokenTie { point, ties });
            }
        }
        Ok(cases)
    }

    /// Audits a proof at one point. Tells whether the point is in its scope.
    fn at(&self, proof: &RegionProof, case: Case, meter: &Meter) -> Audited<bool> {
        let (point, _) = case;
        if is_excluded(proof.excluded(), point, meter)? {
            return Ok(false);
        }
        let in_words = || scope::point(self.variables, point);
        let mut is_covered = false;
        for part in proof.parts() {
            let position = position(&part.facts, point, meter)?;
            if position == Position::Outside {
                continue;
            }
            if agrees(part, case, meter)? {
                is_covered = true;
            } else if position == Position::Inside {
                return Err(AuditFailure::OtherFunctions { point: in_words() });
            }
        }
        if !is_covered {
            return Err(AuditFailure::InNoRegion { point: in_words() });
        }
        Ok(true)
    }

    /// Audits the proof of claim `c`, which has no free parameter. Only its ties can be wrong.
    pub fn of_one_point(&self, c: usize) -> Audited<()> {
        self.cases(c)?;
        Ok(())
    }

    /// Audits the proof of claim `c`, at the drawn points and then at those that were `searched`.
    pub fn of_regions(&self, c: usize, proof: &RegionProof, searched: &[Sample]) -> Audited<()> {
        let mut cases = self.cases(c)?;
        cases.extend(searched.iter().map(|sample| (sample.point(), sample.sides())));
        let budget = self.meter.briefly();
        let mut is_inhabited = false;
        for case in cases {
            // A scope with no point in it would be vacuous, so the first is found at any cost.
            let meter = if is_inhabited { &budget } else { self.meter };
            match self.at(proof, case, meter) {
                Ok(is_in_scope) => is_inhabited |= is_in_scope,
                Err(AuditFailure::Refused(_)) if budget.has_refused() => break,
                Err(failure) => return Err(failure),
            }
        }
        if is_inhabited { Ok(()) } else { Err(AuditFailure::EmptyScope) }
    }
}
