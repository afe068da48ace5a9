//! Symbols for the free parameters, and what can stop a computation in them from standing for all
//! their values.

use crate::algebra::fuel::too_large;
use crate::algebra::sign::Fact;
use crate::algebra::symbolic::{Space, Symbolic, Variable};
use crate::error::{Error, Result};
use crate::limits::{Meter, VARIABLES};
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
    /// A symbol for each variable. The first branches go as `preset`, and the others as they do at
    /// the variables' sample values.
    pub fn new(variables: &[Variable], preset: &[Fact], meter: &Meter) -> Result<Self> {
        let too_many = || {
            Error::limit(format!("{} free parameters are more than {VARIABLES}", variables.len()))
        };
        let (space, symbols) = Space::new(variables, meter).ok_or_else(too_many)?;
        space.findings().trail.preset = preset.to_vec();
        let names = variables.iter().map(|(name, _)| name.clone());
        Ok(Self { space, values: names.zip(symbols).collect() })
    }
}

/// Fails unless what was computed in `space` is right wherever the facts of its trail hold.
pub fn require_general(space: &Space) -> Result<()> {
    let is_pinned = space.has_pinned();
    let findings = space.findings();
    if space.is_exhausted() || findings.trail.is_lost {
        Err(too_large())
    } else if is_pinned {
        Err(Error::limit("a count or an exponent depends on the parameters"))
    } else if findings.constraint.is_some() {
        Err(Error::limit(
            "a valid model ties the parameters by an equation that is not linear, or that differs from branch to branch",
        ))
    } else {
        Ok(())
    }
}
