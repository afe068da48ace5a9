//! Symbols for the free parameters, and what can stop a computation in them from standing for all
//! their values.

use super::obstacle::{Obstacle, Step};
use crate::algebra::sign::Fact;
use crate::algebra::symbolic::{Space, Symbolic, Variable};
use crate::limits::Meter;
use crate::model::parameters::Values;
use std::sync::Arc;

/// The parameters of one computation in symbols.
pub struct Symbols {
    /// The variables, and the record of what the computation took for granted.
    pub space: Arc<Space>,
    /// The value of each parameter that is given one.
    pub values: Values<Symbolic>,
}

impl Symbols {
    /// A symbol for each variable. The first choices go as `preset`, and the others as they do at
    /// the variables' sample values.
    pub fn new(variables: &[Variable], preset: &[Fact], meter: &Meter) -> Step<Self> {
        let Some((space, symbols)) = Space::new(variables, meter) else {
            return Err(Obstacle::TooManyParameters(variables.len()));
        };
        space.findings().trail.preset = preset.to_vec();
        let names = variables.iter().map(|(name, _)| name.clone());
        Ok(Self { space, values: names.zip(symbols).collect() })
    }
}

/// Fails unless what was computed in `space` is right wherever the facts of its trail hold.
pub fn require_general(space: &Space) -> Step<()> {
    // A count that depends on a variable was given that variable's sample value.
    let has_varying_count = !space.take_pinned().is_empty();
    let findings = space.findings();
    if space.is_exhausted() || findings.trail.is_lost {
        Err(Obstacle::TooLarge)
    } else if has_varying_count {
        Err(Obstacle::VaryingCount)
    } else if findings.constraint.is_some() {
        // The functions were computed as if the variables were independent.
        Err(Obstacle::UnsolvedTie)
    } else {
        Ok(())
    }
}
