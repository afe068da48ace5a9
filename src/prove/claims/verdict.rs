//! The verdict on a claim, from its search and the attempt at its proof.

use super::audit::is_excluded;
use super::point::OnePoint;
use super::reason::Reason;
use super::regions::{RegionProof, Unproved, Variables};
use super::scope;
use super::search::{Counterexample, Trial, failing_neighbours};
use crate::limits::Meter;
use crate::model::Template;
use crate::model::claims::NamedClaim;
use crate::solve::assumption::Premises;
use crate::verdict::{Check, Covers, Side, Statement, Witness};
use crate::words::counted;

/// The most regions that a scope lists.
const LISTED_REGIONS: usize = 3;

/// What became of the attempt to prove a claim.
pub enum Attempt {
    AtOnePoint(OnePoint),
    InRegions(RegionProof),
    /// The regions were walked, and it is not proved in all of them.
    InSomeRegions(Box<Unproved>),
    Failed(Reason),
    /// None was made, as the claim was refuted first.
    NotMade,
}

impl Attempt {
    pub fn is_a_proof(&self) -> bool {
        matches!(self, Self::AtOnePoint(_) | Self::InRegions(_))
    }
}

/// The statement of a claim.
pub fn statement(claim: &NamedClaim) -> Statement<'_> {
    Statement::new(&claim.name, &claim.text)
}

/// All that is known of one claim.
pub struct Judge<'a> {
    /// The model as its file has it, with nothing tied.
    pub template: &'a Template,
    pub variables: &'a Variables,
    pub claim: &'a NamedClaim,
    pub trial: &'a Trial,
    pub meter: &'a Meter,
}

impl Judge<'_> {
    pub fn verdict(&self, attempt: &Attempt) -> Check {
        // A counterexample comes first, whatever was proved.
        if let Some(found) = &self.trial.counterexample {
            return self.refuted(found, attempt);
        }
        let statement = statement(self.claim);
        let mut premises = &self.trial.premises;
        let mut check = match attempt {
            Attempt::AtOnePoint(proof) => {
                statement.proved(proof, self.with_neighbours(self.covers(None, premises)), "")
            }
            Attempt::InRegions(proof) => {
                premises = proof.premises();
                let excluded = proof.excluded();
                let positive = scope::not_excluded(excluded)
                    .map(|conditions| scope::clause(excluded.kind, &conditions));
                let covers = self.with_neighbours(self.covers(positive, premises));
                statement.proved(proof, covers, &scope::method(proof, self.claim))
            }
            Attempt::InSomeRegions(unproved) => {
                self.undecided(Reason::Obstacle(unproved.obstacle.clone()))
            }
            Attempt::Failed(reason) => self.undecided(reason),
            Attempt::NotMade => self.undecided("no proof was attempted"),
        };
        check.describes = premises.describes;
        check
    }

    fn covers(&self, positive: Option<String>, premises: &Premises) -> Covers {
        scope::covers(self.variables, &self.claim.assumed, positive, premises)
    }

    fn with_neighbours(&self, covers: Covers) -> Covers {
        let fails_at =
            failing_neighbours(self.template, &self.variables.fixed, self.claim, self.meter);
        Covers { fails_at, ..covers }
    }

    fn undecided(&self, reason: impl std::fmt::Display) -> Check {
        let covers = self.covers(None, &self.trial.premises);
        let mut check = statement(self.claim).undecided(format!(
            "{reason}; no counterexample was found at {} of valid, stable parameter values{}",
            counted(self.trial.compared as usize, "set"),
            covers.restrictions()
        ));
        check.cases = self.trial.compared;
        check.covers = covers;
        check
    }

    fn refuted(&self, found: &Counterexample, attempt: &Attempt) -> Check {
        let covers = self.covers(None, &found.premises);
        let stable = if found.premises.assumes_moments() {
            "is taken to be stable because it meets `assume`"
        } else {
            "stable"
        };
        let scope = format!(
            "fails at the witness, where the model is valid and {stable}{}{}",
            self.where_it_holds(found, attempt),
            covers.restrictions()
        );
        let mut check = statement(self.claim).refuted(self.witness(found), scope);
        check.cases = self.trial.compared;
        check.covers = covers;
        check.describes = found.premises.describes;
        check
    }

    fn witness(&self, Counterexample { sample, .. }: &Counterexample) -> Witness {
        let [left, right] = sample.sides().each_ref().map(Side::real);
        let state = scope::point(self.variables, sample.point());
        let mut witness = Witness::new(state, left, self.claim.claim.relation.symbol, right);
        witness.set_parameters(self.variables.at(sample.point()));
        witness
    }

    /// Where a refuted claim is proved all the same, as a clause of its scope.
    fn where_it_holds(&self, found: &Counterexample, attempt: &Attempt) -> String {
        let given = |excluded| match scope::not_excluded(excluded) {
            Some(conditions) => format!(" for {conditions}"),
            None => String::new(),
        };
        match attempt {
            Attempt::InRegions(proof) => {
                // A proof that the counterexample contradicts is wrong, so nothing is quoted from it.
                if !is_excluded(proof.excluded(), found.sample.point(), self.meter).unwrap_or(false)
                {
                    return String::new();
                }
                format!("; it fails only on the boundary, and holds{}", given(proof.excluded()))
            }
            Attempt::InSomeRegions(unproved) => {
                let mut regions = unproved.parts.iter().filter(|part| !part.branches.is_empty());
                let in_words = |part| format!("where {}", scope::branches(part));
                let listed: Vec<String> =
                    regions.by_ref().take(LISTED_REGIONS).map(in_words).collect();
                if listed.is_empty() {
                    return String::new();
                }
                let others = if regions.next().is_some() { ", and in other regions" } else { "" };
                format!("; it holds{} {}{others}", given(&unproved.excluded), listed.join(", and "))
            }
            Attempt::AtOnePoint(_) | Attempt::Failed(_) | Attempt::NotMade => String::new(),
        }
    }
}
