//! Deciding a model's `[claims]` for all values of its parameters.
//!
//! | Part | Job | What rests on it |
//! | --- | --- | --- |
//! | `regions` | The proof. Its module comment gives the argument | A `holds` for all values |
//! | `point`, `rounding` | The model and a claim at one point | Every witness, and a `holds` at one point |
//! | `scope`, `verdict` | What a verdict covers | That the scope says what was proved |
//! | `search` | The choice of points | Nothing: `point` confirms each |
//! | `audit` | A test of the proof at points that it had no say in | Nothing: it can only take a `holds` away |
//! | `reason` | The reasons for `undecided`, in words | Nothing |
//! | `formulas` | The metrics as formulas, from the same functions | Those formulas |
//!
//! This file puts them in order. A short search comes first, inside the valid region and on its
//! faces. Then each claim's proof is tried, the search goes on for those that are left, and each
//! proof is audited.

pub mod audit;
pub mod formulas;
mod point;
pub mod reason;
pub mod regions;
pub mod rounding;
pub mod scope;
pub mod search;
mod verdict;

pub use verdict::statement;

use crate::algebra::expression::{Expression, Function, Term};
use crate::error::Result;
use crate::limits::Meter;
use crate::model::claims::{NamedClaim, Problem};
use crate::model::{Kind, Template};
use crate::number::Rational;
use crate::verdict::Check;
use audit::Audit;
use point::OnePoint;
use reason::Reason;
use regions::{Boundary, Regions, Variables, boundary_around};
use search::{ALL_POINTS, LineScout, QUICK_POINTS, Search};
use std::cell::LazyCell;
use verdict::{Attempt, Judge};

/// Decides claims that have the same assumptions. Their proofs are audited on the model `audited`.
pub fn decide(
    template: &Template,
    audited: &Problem,
    claims: &[NamedClaim],
    meter: &Meter,
) -> Result<Vec<Check>> {
    let variables = Variables::new(template, claims, meter)?;
    let mut search = Search::new(&variables, claims, meter);
    search.refute(QUICK_POINTS, |_| true)?;
    search.find_a_stable_point()?;
    search.reject_meaningless()?;

    let start = starting_point(&search, &variables, meter);
    let no_boundary = Boundary::default();
    let boundary = start.as_ref().map_or(&no_boundary, |start| &start.boundary);
    search.on_faces(boundary, Search::test_claims);

    let wanted = search.model.wanted.clone();
    let mut prover = Prover {
        regions: match &start {
            Ok(start) => Ok((Regions::new(&variables, &wanted, &start.point), &start.point)),
            Err(reason) => Err(reason),
        },
        boundary,
        // The rank of a tree is a least capacity, and a load is a largest ratio.
        has_piecewise_metrics: template.system::<Rational>()?.kind() == Kind::Tree || wanted.load,
        meter,
    };
    let mut attempts = Vec::new();
    for (c, claim) in claims.iter().enumerate() {
        attempts.push(prover.attempt(claim, c, &mut search));
    }
    search.refute(ALL_POINTS, |c| !attempts[c].is_a_proof())?;

    let stable = search.stable.as_deref();
    let audit = LazyCell::new(|| Audit::new(audited, &variables, claims, stable, boundary, meter));
    for (c, attempt) in attempts.iter_mut().enumerate() {
        let result = match attempt {
            Attempt::AtOnePoint(_) => audit.of_one_point(c),
            Attempt::InRegions(proof) => audit.of_regions(c, proof, &search.trials[c].samples),
            Attempt::InSomeRegions(_) | Attempt::Failed(_) | Attempt::NotMade => continue,
        };
        if let Err(failure) = result {
            *attempt = Attempt::Failed(Reason::Audit(failure));
        }
    }

    let mut checks = Vec::new();
    for (claim, trial, attempt) in itertools::izip!(claims, &search.trials, &attempts) {
        let judge = Judge { template, variables: &variables, claim, trial, meter };
        checks.push(judge.verdict(attempt));
    }
    Ok(checks)
}

/// A valid and stable point, with the boundary of the model around it.
struct Start {
    point: Vec<Rational>,
    boundary: Boundary,
}

fn starting_point(
    search: &Search,
    variables: &Variables,
    meter: &Meter,
) -> std::result::Result<Start, Reason> {
    let point = search.stable_point().map_err(Reason::NoStablePoint)?;
    let boundary = boundary_around(variables, &point, meter).map_err(Reason::Obstacle)?;
    Ok(Start { point, boundary })
}

/// What the attempts on some claims share.
struct Prover<'a> {
    /// The proof by regions with the point from which it starts, or why it cannot start.
    regions: std::result::Result<(Regions<'a>, &'a [Rational]), &'a Reason>,
    boundary: &'a Boundary,
    has_piecewise_metrics: bool,
    meter: &'a Meter,
}

impl Prover<'_> {
    /// Tries to prove claim number `c`, and hands the points that the attempt suspects to the search.
    fn attempt(&mut self, claim: &NamedClaim, c: usize, search: &mut Search) -> Attempt {
        let trial = &search.trials[c];
        if let Some(found) = &trial.counterexample
            && !self.may_hold_elsewhere(claim, found.sample.point())
        {
            return Attempt::NotMade;
        }
        if let Some(proof) = trial.samples.first().and_then(OnePoint::new) {
            return Attempt::AtOnePoint(proof);
        }
        if search.is_approximate {
            return Attempt::Failed(Reason::NoStablePoint(search::NoStablePoint::Approximate));
        }
        let (regions, point) = match &mut self.regions {
            Ok(ready) => ready,
            Err(reason) => return Attempt::Failed((*reason).clone()),
        };
        let mut scout = LineScout::through(point);
        let result = regions.prove(claim, &mut scout, self.meter);
        search.visit(c, &scout.suspects);
        match result {
            Ok(proof) => Attempt::InRegions(proof),
            Err(unproved) => Attempt::InSomeRegions(unproved),
        }
    }

    /// Whether a claim that fails at a point is still worth an attempt. One that fails on a face, or
    /// in one region, may hold in the others.
    fn may_hold_elsewhere(&self, claim: &NamedClaim, point: &[Rational]) -> bool {
        if self.has_piecewise_metrics || has_branches(claim) {
            return true;
        }
        let vanishing = self.boundary.vanishing(point, self.meter);
        !vanishing.is_ok_and(|vanishing| vanishing.is_empty())
    }
}

/// Whether a claim has a `min`, a `max` or an `if`.
fn has_branches(claim: &NamedClaim) -> bool {
    let is_a_branch = |part: &Expression| {
        matches!(part.term, Term::If(..) | Term::Call(Function::Min | Function::Max, _))
    };
    claim.sides().into_iter().flat_map(Expression::parts).any(is_a_branch)
}
