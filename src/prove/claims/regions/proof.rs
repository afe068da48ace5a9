//! What the walk over the regions has shown of a claim. Only that walk can make a [`Proved`].

use super::boundary::Boundary;
use crate::algebra::fraction::Fraction;
use crate::algebra::sign::{Fact, Method};
use crate::error::Error;
use crate::number::Rational;
use crate::solve::assumption::Premises;
use crate::verdict::Proof;
use indexmap::IndexSet;
use itertools::Itertools;
use std::collections::BTreeSet;

/// A region in which a claim is proved.
pub struct Part {
    /// What holds in it.
    pub facts: Vec<Fact>,
    /// The two sides of the claim there.
    pub sides: [Fraction; 2],
    /// The branches that lead to it, in words.
    pub(super) words: String,
}

/// The values that a proof leaves out, as some route or rate is 0 there.
#[derive(Default)]
pub struct Excluded {
    /// The facts of each such region.
    pub regions: Vec<Vec<Fact>>,
    /// What is positive on each branch that was visited, as in `p > 0, q > 0`.
    conditions: IndexSet<String>,
    is_of_rates: bool,
}

impl Excluded {
    /// Takes note of what must be positive on one branch.
    pub(super) fn note(&mut self, boundary: &Boundary) {
        self.conditions.extend(boundary.conditions());
        self.is_of_rates = boundary.is_of_rates;
    }

    /// What must be positive, unless nothing must.
    pub fn conditions(&self) -> Option<String> {
        match self.conditions.iter().exactly_one() {
            _ if self.regions.is_empty() => None,
            Ok(conditions) => Some(conditions.clone()),
            Err(_) => Some("each that depends on the parameters, in every branch".to_owned()),
        }
    }

    /// The same as a clause of a scope.
    pub fn clause(&self) -> Option<String> {
        self.conditions().map(|conditions| Boundary::clause_of(self.is_of_rates, &conditions))
    }
}

/// What has been shown of a claim so far.
#[derive(Default)]
pub(super) struct Progress {
    pub parts: Vec<Part>,
    pub excluded: Excluded,
    /// Why it is not proved in the first region in which it is not.
    pub obstacle: Option<Error>,
    /// Points at which its rational function seems to break it.
    pub suspects: Vec<Vec<Rational>>,
    pub premises: Premises,
    /// The ways in which signs were found, and the most rays of a region.
    pub methods: BTreeSet<Method>,
    pub rays: usize,
}

/// The proof of a claim: every region that is not excluded was visited, and the claim holds in each.
pub struct Proved(Progress);

/// A claim that is not proved.
pub struct Unproved {
    /// The reason.
    pub obstacle: Error,
    /// The branches of each region in which it is proved, in words.
    pub regions: Vec<String>,
    /// What must be positive in those.
    pub conditions: Option<String>,
    /// Points at which its rational function seems to break it.
    pub suspects: Vec<Vec<Rational>>,
}

impl From<Error> for Unproved {
    fn from(obstacle: Error) -> Self {
        Self { obstacle, regions: Vec::new(), conditions: None, suspects: Vec::new() }
    }
}

impl Progress {
    /// Adds the regions of another walk, in which the claim holds too.
    pub fn absorb(&mut self, other: Self) {
        self.parts.extend(other.parts);
        self.premises.merge(&other.premises);
        self.methods.extend(other.methods);
        self.rays = self.rays.max(other.rays);
    }

    /// Ends the walk. A claim that is proved in no region is not proved.
    pub fn finish(mut self) -> Result<Proved, Unproved> {
        let obstacle = match self.obstacle.take() {
            Some(obstacle) => obstacle,
            None if self.parts.is_empty() => {
                Error::limit("no region was found in which the claim has a value")
            }
            None => return Ok(Proved(self)),
        };
        let regions = self.parts.into_iter().map(|part| part.words).collect();
        Err(Unproved {
            obstacle,
            regions,
            conditions: self.excluded.conditions(),
            suspects: self.suspects,
        })
    }
}

impl Proof for Proved {
    fn cases(&self) -> u64 {
        1
    }
}

impl Proved {
    /// The regions.
    pub fn parts(&self) -> &[Part] {
        &self.0.parts
    }

    /// The values that it leaves out.
    pub fn excluded(&self) -> &Excluded {
        &self.0.excluded
    }

    /// Points among those at which the claim seems to fail.
    pub fn suspects(&self) -> &[Vec<Rational>] {
        &self.0.suspects
    }

    /// What the metrics are about.
    pub fn premises(&self) -> &Premises {
        &self.0.premises
    }

    /// How the proof went, as a clause of a scope. An identity needs none.
    pub fn how(&self) -> String {
        let Progress { parts, methods, rays, .. } = &self.0;
        let ways = methods.iter().map(|method| match method {
            Method::Coefficients => {
                format!("the signs of its factors' coefficients on the region's {rays} rays")
            }
            Method::Polya => "multiplying by the sum of their weights (Pólya)".into(),
            Method::Sturm => "a Sturm sequence".into(),
            Method::Square => "an even power".into(),
            Method::Condition => "the conditions that are not linear".into(),
        });
        let mut text = String::new();
        if parts.len() > 1 {
            text += &format!("; in each of {} regions", parts.len());
        }
        if !methods.is_empty() {
            text += &format!("; by {}", ways.format(", and "));
        }
        text
    }
}
