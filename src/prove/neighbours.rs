//! The sizes next to those at which a proof holds its counts fixed. A formula with 120 in place of
//! c! is right at c = 5, and the reader should hear that it is wrong at c = 4.

use crate::algebra::expression::Expression;
use crate::model::Template;
use crate::number::{Positive, Rational};

/// The most fixed parameters that are changed.
const PARAMETERS: usize = 6;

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
