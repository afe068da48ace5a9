//! The sizes next to those at which a proof holds its counts fixed. A formula with 120 in place of
//! c! is right at c = 5, and the reader should hear that it is wrong at c = 4.

use crate::algebra::expression::Expression;
use crate::error::Result;
use crate::limits::Meter;
use crate::model::Template;
use crate::model::claims::NamedClaim;
use crate::number::{Positive, Rational};
use crate::prove::claims::regions::variables::Variables;
use crate::prove::claims::search::Search;

/// The most fixed parameters that are changed, and the points that are tried at each new size.
const PARAMETERS: usize = 6;
const POINTS: usize = 20;

/// A model with one fixed parameter changed by 1.
pub struct Neighbour {
    /// The parameter and its new value.
    pub size: (String, String),
    /// The model there, which need not be valid.
    pub template: Template,
}

/// The neighbours of a model in which these parameters are fixed.
pub fn neighbours(template: &Template, fixed: &[(String, Rational)]) -> Vec<Neighbour> {
    let mut all = Vec::new();
    for (name, value) in fixed.iter().take(PARAMETERS) {
        for other in [value - Rational::one(), value + Rational::one()] {
            if other < 0u32 && *value >= 0u32 {
                continue;
            }
            if let Ok(template) = template.redefined(name, Expression::number(other.clone())) {
                all.push(Neighbour { size: (name.clone(), other.to_string()), template });
            }
        }
    }
    all
}

/// Whether a short search refutes a claim.
fn is_refuted(template: &Template, claim: &NamedClaim, meter: &Meter) -> Result<bool> {
    let claims = std::slice::from_ref(claim);
    let variables = Variables::new(template, claims, &claim.assumed, meter)?;
    let mut search = Search::new(&variables, claims, &claim.assumed, meter).hurried();
    while search.is_open(|_| true) && search.step(POINTS)? {}
    Ok(search.trials[0].counterexample.is_some())
}

/// The neighbouring sizes at which a claim was refuted.
pub fn failures(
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
