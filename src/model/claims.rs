//! What a model file claims and assumes.

use super::Template;
use super::written::Place;
use crate::algebra::expression::{Claim, Condition, Expression};
use crate::number::Rational;

/// A model with what is claimed of it: all that a prover needs.
#[derive(Clone)]
pub struct Problem {
    /// The model.
    pub template: Template,
    /// The `assume` at the top of its file.
    pub assumed: Vec<Assumed>,
    /// Its `[claims]`.
    pub claims: Vec<NamedClaim>,
    /// Every number that is written in its file, without its sign. An audit tries values near them.
    pub numbers: Vec<Rational>,
}

/// An entry of `[claims]`.
#[derive(Clone, Debug)]
pub struct NamedClaim {
    /// Its key.
    pub name: String,
    /// Its two sides.
    pub claim: Claim,
    /// The claim as it was written.
    pub text: String,
    /// Where it was written.
    pub place: Place,
    /// What it assumes: the file's `assume`, and then its own.
    pub assumed: Vec<Assumed>,
}

impl NamedClaim {
    /// A claim that is in no file.
    pub fn unwritten(name: &str, claim: Claim, assumed: &[Assumed]) -> Self {
        let text = claim.text();
        Self {
            name: name.to_owned(),
            claim,
            text,
            place: Place::default(),
            assumed: assumed.to_vec(),
        }
    }

    /// Its left side and its right side.
    pub fn sides(&self) -> [&Expression; 2] {
        [&self.claim.left, &self.claim.right]
    }

    /// Those two, and then the sides of the comparisons that it assumes.
    pub fn expressions(&self) -> Vec<&Expression> {
        let mut expressions = self.sides().to_vec();
        for assumed in &self.assumed {
            expressions.extend(assumed.condition.sides());
        }
        expressions
    }

    /// Whether it, or one of its assumptions, takes a derivative.
    pub fn has_derivative(&self) -> bool {
        self.expressions().iter().any(|expression| !expression.differentiated().is_empty())
    }
}

/// An entry of an `assume`.
#[derive(Clone, Debug)]
pub struct Assumed {
    /// The condition.
    pub condition: Condition,
    /// The condition as it was written.
    pub text: String,
    /// Where it was written.
    pub place: Place,
}

impl Assumed {
    /// The assumptions of some claims that all have the same. With no claim there are none.
    pub fn shared_by(claims: &[NamedClaim]) -> &[Self] {
        claims.first().map_or(&[], |claim| &claim.assumed)
    }

    /// Some assumptions as they were written.
    pub fn texts(all: &[Self]) -> Vec<String> {
        all.iter().map(|assumed| assumed.text.clone()).collect()
    }
}
