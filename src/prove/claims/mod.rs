//! The steps that decide claims with the same assumptions: a search, a proof, a longer search for
//! those that are left, and the audit of each proof.

mod audit;
pub mod formulas;
mod point;
pub mod regions;
pub mod rounding;
pub mod search;

use super::claims::audit::{Audit, is_excluded};
use super::claims::point::OnePoint;
use super::claims::regions::boundary::Boundary;
use super::claims::regions::functions;
use super::claims::regions::variables::Variables;
use super::claims::regions::{Proved, Regions, Unproved};
use super::claims::search::{ALL_POINTS, Counterexample, QUICK_POINTS, Search, Trial};
use super::neighbours;
use super::statement;
use crate::algebra::expression::{Expression, Function, Term};
use crate::error::{Error, Result};
use crate::limits::{Meter, amount};
use crate::model::Kind;
use crate::model::Template;
use crate::model::claims::{NamedClaim, Problem};
use crate::number::Rational;
use crate::verdict::{Check, Covers};
use std::cell::LazyCell;

/// The most regions that a scope lists.
const LISTED_REGIONS: usize = 3;

/// What became of the attempt to prove a claim.
enum Attempt {
    AtOnePoint(OnePoint),
    InRegions(Proved),
    Failed(Unproved),
}

impl Attempt {
    fn failed(obstacle: Error) -> Self {
        Self::Failed(obstacle.into())
    }
}

/// Whether a claim has a `min`, a `max` or an `if`.
fn has_branches(NamedClaim { claim, .. }: &NamedClaim) -> bool {
    let mut parts = [&claim.left, &claim.right].into_iter().flat_map(Expression::parts);
    parts.any(|part| {
        matches!(part.term, Term::If(..) | Term::Call(Function::Min | Function::Max, _))
    })
}

/// The proof of a claim at the only point that there is, if no parameter is free.
fn at_one_point(claim: &NamedClaim, trial: &Trial, variables: &Variables) -> Option<OnePoint> {
    let sample = trial.samples.first().filter(|_| variables.free.is_empty())?;
    OnePoint::new(claim.claim.relation, &sample.sides)
}

/// Decides claims that have the same assumptions. Their proofs are audited on the model `audited`.
pub fn decide(
    template: &Template,
    audited: &Problem,
    claims: &[NamedClaim],
    meter: &Meter,
) -> Result<Vec<Check>> {
    let assumed = &claims[0].assumed;
    let variables = Variables::new(template, claims, assumed, meter)?;
    let mut search = Search::new(&variables, claims, assumed, meter);
    while search.is_open(|_| true) && search.step(QUICK_POINTS)? {}
    while search.stable.is_none() && search.step(ALL_POINTS)? {}
    search.reject_meaningless()?;

    let point = search.stable.clone().ok_or_else(|| search.no_stable_point());
    let known =
        point.and_then(|point| Ok((functions::boundary(&variables, &point, meter)?, point)));
    let (unknown, wanted) = (Boundary::default(), search.wanted.clone());
    let boundary = known.as_ref().map_or(&unknown, |(boundary, _)| boundary);
    search.on_faces(boundary, Search::test_claims);

    let mut regions = known.as_ref().map(|(_, point)| Regions::new(&variables, &wanted, point));
    let is_tree = template.system::<Rational>()?.kind() == Kind::Tree;
    let mut attempts = Vec::new();
    for (c, claim) in claims.iter().enumerate() {
        let trial = &search.trials[c];
        // A claim that fails on a face, or in one region, may still hold elsewhere.
        let is_piecewise = is_tree || wanted.load || has_branches(claim);
        let fails_inside = |found: &Counterexample| {
            boundary.vanishing(&found.point, meter).is_ok_and(|vanishing| vanishing.is_empty())
        };
        let attempt = if !is_piecewise && trial.counterexample.as_ref().is_some_and(fails_inside) {
            Attempt::failed(Error::limit("it has a counterexample"))
        } else if let Some(proof) = at_one_point(claim, trial, &variables) {
            Attempt::AtOnePoint(proof)
        } else if search.is_approximate {
            Attempt::failed(search.no_stable_point())
        } else {
            match &mut regions {
                Ok(regions) => {
                    regions.decide(claim, meter).map_or_else(Attempt::Failed, Attempt::InRegions)
                }
                Err(error) => Attempt::failed((*error).clone()),
            }
        };
        match &attempt {
            Attempt::Failed(unproved) => search.visit(c, &unproved.suspects),
            Attempt::InRegions(proof) => search.visit(c, proof.suspects()),
            Attempt::AtOnePoint(_) => {}
        }
        attempts.push(attempt);
    }
    while search.is_open(|c| matches!(attempts[c], Attempt::Failed(_)))
        && search.step(ALL_POINTS)?
    {}

    let audit = LazyCell::new(|| {
        Audit::new(audited, &variables, claims, search.stable.as_deref(), boundary, meter)
    });
    for (c, attempt) in attempts.iter_mut().enumerate() {
        let result = match attempt {
            Attempt::AtOnePoint(_) => audit.of_one_point(c),
            Attempt::InRegions(proof) => audit.of_regions(c, proof, &search.trials[c].samples),
            Attempt::Failed(_) => continue,
        };
        if let Err(miss) = result {
            *attempt = Attempt::failed(miss);
        }
    }

    let judge = Judge { template, variables: &variables, meter };
    let results = itertools::izip!(claims, &search.trials, &attempts);
    Ok(results.map(|(claim, trial, attempt)| judge.verdict(claim, trial, attempt)).collect())
}

/// What turns a search and an attempt at a proof into a verdict.
struct Judge<'a> {
    template: &'a Template,
    variables: &'a Variables,
    meter: &'a Meter,
}

impl Judge<'_> {
    fn verdict(&self, claim: &NamedClaim, trial: &Trial, attempt: &Attempt) -> Check {
        if let Some(found) = &trial.counterexample {
            return self.refuted(claim, trial, found, attempt);
        }
        let (mut check, premises) = match attempt {
            Attempt::AtOnePoint(proof) => {
                let covers =
                    self.with_neighbours(claim, self.variables.covers(None, &trial.premises));
                (statement(claim).proved(proof, covers, ""), &trial.premises)
            }
            Attempt::InRegions(proof) => {
                let covers = self.variables.covers(proof.excluded().clause(), proof.premises());
                let covers = self.with_neighbours(claim, covers);
                (statement(claim).proved(proof, covers, &proof.how()), proof.premises())
            }
            Attempt::Failed(unproved) => {
                (self.undecided(claim, trial, &unproved.obstacle), &trial.premises)
            }
        };
        check.describes = premises.describes;
        check
    }

    fn with_neighbours(&self, claim: &NamedClaim, covers: Covers) -> Covers {
        let fails_at =
            neighbours::failures(self.template, &self.variables.fixed, claim, self.meter);
        Covers { fails_at, ..covers }
    }

    fn undecided(&self, claim: &NamedClaim, trial: &Trial, reason: &Error) -> Check {
        let covers = self.variables.covers(None, &trial.premises);
        let mut check = statement(claim).undecided(format!(
            "{reason}; no counterexample among {} valid, stable points tried{}",
            amount(trial.compared as f64),
            covers.restrictions()
        ));
        check.cases = trial.compared;
        check.covers = covers;
        check
    }

    fn refuted(
        &self,
        claim: &NamedClaim,
        trial: &Trial,
        found: &Counterexample,
        attempt: &Attempt,
    ) -> Check {
        let covers = self.variables.covers(None, &found.premises);
        let scope = format!(
            "fails at a valid, stable point{}{}",
            self.where_it_holds(found, attempt),
            covers.restrictions()
        );
        let mut check = statement(claim).refuted(found.witness.clone(), scope);
        check.cases = trial.compared;
        check.covers = covers;
        check.describes = found.premises.describes;
        check
    }

    /// Where a refuted claim is proved all the same, as a clause of its scope.
    fn where_it_holds(&self, found: &Counterexample, attempt: &Attempt) -> String {
        let given = |conditions: Option<String>| {
            conditions.map_or(String::new(), |text| format!(" for {text}"))
        };
        let (routes, regions) = match attempt {
            Attempt::InRegions(proof)
                if is_excluded(proof, &found.point, self.meter).unwrap_or(false) =>
            {
                return format!(
                    " on the boundary; it holds{}",
                    given(proof.excluded().conditions())
                );
            }
            Attempt::Failed(unproved) => (given(unproved.conditions.clone()), &unproved.regions),
            // A proof that the counterexample contradicts is wrong, so nothing is quoted from it.
            Attempt::InRegions(_) | Attempt::AtOnePoint(_) => return String::new(),
        };
        let mut listed: Vec<String> = regions
            .iter()
            .filter(|region| !region.is_empty())
            .map(|region| format!("where {region}"))
            .collect();
        if listed.is_empty() {
            return String::new();
        }
        let others = if listed.len() > LISTED_REGIONS { ", among others" } else { "" };
        listed.truncate(LISTED_REGIONS);
        format!("; it holds{routes} {}{others}", listed.join(", and "))
    }
}
