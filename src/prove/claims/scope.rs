//! What a statement about a model's free parameters covers, and the words for its parts.

use super::regions::{Excluded, Needed, Part, RegionProof, Tied, Variables};
use crate::algebra::sign::{Fact, Method};
use crate::algebra::symbolic::Symbolic;
use crate::model::claims::{Assumed, NamedClaim};
use crate::number::{Rational, Signs};
use crate::solve::assumption::Premises;
use crate::verdict::{Condition, Covers, Omission};
use itertools::Itertools;

/// What a statement in some variables covers. It holds only where `positive` does, if that is given,
/// and is about a system with these `premises`.
pub fn covers(
    variables: &Variables,
    assumed: &[Assumed],
    positive: Option<String>,
    premises: &Premises,
) -> Covers {
    covers_where("the model is valid and stable", variables, assumed, positive, premises)
}

/// The same for a statement about all the values at which `domain` is so.
pub fn covers_where(
    domain: &str,
    variables: &Variables,
    assumed: &[Assumed],
    positive: Option<String>,
    premises: &Premises,
) -> Covers {
    let mut covers = Covers::default();
    for (name, _) in &variables.free {
        covers.real.push(name.clone());
    }
    for (name, value) in &variables.fixed {
        covers.fixed.push((name.clone(), value.to_string()));
    }
    let conditions = &mut covers.conditions;
    if !variables.free.is_empty() {
        conditions.push(Condition::Domain(domain.to_owned()));
        conditions.extend(positive.map(Condition::Domain));
        conditions.push(Condition::Domain("every term is defined".to_owned()));
    }
    conditions.extend(ties(variables).into_iter().map(Condition::Tie));
    conditions.extend(Assumed::texts(assumed).into_iter().map(Condition::Stated));
    conditions.extend(premises.conditions().into_iter().map(Condition::Other));
    covers.omissions.extend(premises.assumes_moments().then_some(Omission::Moments));
    covers
}

/// The ties, as in `q = 1 - p`.
pub fn ties(variables: &Variables) -> Vec<String> {
    let written = |Tied { name, definition, .. }: &Tied| format!("{name} = {definition}");
    variables.tied.iter().map(written).collect()
}

/// A point, as in `a = 1, b = 1/2`.
pub fn point(variables: &Variables, point: &[Rational]) -> String {
    if point.is_empty() {
        return "the file's parameter values".to_owned();
    }
    variables.at(point).iter().map(|(name, value)| format!("{name} = {value}")).join(", ")
}

/// That some quantities are positive, as in `p > 0, q > 0`.
pub fn positive(needed: &[Symbolic]) -> String {
    needed.iter().map(|quantity| format!("{quantity} > 0")).join(", ")
}

/// What must be positive for a point not to be excluded, unless nothing is.
pub fn not_excluded(excluded: &Excluded) -> Option<String> {
    if excluded.regions.is_empty() {
        return None;
    }
    let on_each_branch = excluded.needed.iter().map(|needed| positive(needed));
    Some(match on_each_branch.unique().exactly_one() {
        Ok(conditions) => conditions,
        Err(_) => "all those that depend on the parameters".to_owned(),
    })
}

/// Such conditions as a clause of a scope.
pub fn clause(kind: Needed, conditions: &str) -> String {
    match kind {
        Needed::Routes => format!("routing probabilities are positive ({conditions})"),
        Needed::Rates => format!("rates are positive ({conditions})"),
    }
}

/// The branches that lead to a region, as in `a - b >= 0 and c < 0`.
pub fn branches(part: &Part) -> String {
    let mut conditions = Vec::new();
    for &place in &part.branches {
        let Fact { function, signs } = &part.facts[place];
        let text = part.space.written(function);
        conditions.push(if text.starts_with('-') {
            let turned = signs.times(Signs::NEGATIVE);
            format!("{} {} 0", part.space.written(&function.negated()), turned.symbol())
        } else {
            format!("{text} {} 0", signs.symbol())
        });
    }
    conditions.join(" and ")
}

/// How the proof of a claim went, as a clause of a scope. An identity needs none.
pub fn method(proof: &RegionProof, claim: &NamedClaim) -> String {
    let way = |method: &Method| match method {
        Method::Coefficients => "the signs of polynomial coefficients",
        Method::Polya => "Pólya's method",
        Method::Sturm => "a Sturm sequence",
        Method::Square => "an even power",
        Method::Condition => "the conditions that are not linear",
    };
    let mut text = String::new();
    if proof.parts().len() > 1 {
        text += &format!("; the parameters were split into {} regions", proof.parts().len());
    }
    if !proof.methods().is_empty() && !claim.claim.relation.is_equality() {
        text += &format!(
            "; the inequality was proved using {}",
            proof.methods().iter().map(way).join(", and ")
        );
    }
    text
}
