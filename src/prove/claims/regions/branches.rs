//! A model's functions on each of its own branches. Claims with the same assumptions share them.

use super::functions::Functions;
use super::variables::Variables;
use crate::algebra::sign::Fact;
use crate::algebra::symbolic::Space;
use crate::algebra::symbolic::trail::Trail;
use crate::error::Result;
use crate::limits::Meter;
use crate::number::Rational;
use crate::solve::wanted::Wanted;
use std::sync::Arc;

/// The model on one branch.
pub struct Solved {
    /// The symbols in which it was solved.
    pub space: Arc<Space>,
    /// Its functions, or why it has none.
    pub functions: Result<Functions>,
    /// What that took for granted, before any claim added to it.
    trail: Trail,
}

impl Solved {
    /// Whether solving the model again under this preset would take the same branch.
    fn serves(&self, preset: &[Fact]) -> bool {
        let is_extended = self.trail.taken().eq(preset.iter().take(self.trail.choices.len()));
        is_extended || self.trail.preset == preset
    }
}

/// The branches that have been solved so far.
pub struct Branches<'a> {
    /// The parameters.
    pub variables: &'a Variables,
    wanted: &'a Wanted,
    /// A valid and stable point. It only suggests which branch comes first.
    pub point: &'a [Rational],
    solved: Vec<Solved>,
}

impl<'a> Branches<'a> {
    pub fn new(variables: &'a Variables, wanted: &'a Wanted, point: &'a [Rational]) -> Self {
        Self { variables, wanted, point, solved: Vec::new() }
    }

    /// The model on the branch of a preset. The trail of its space is ready for the branches of a claim.
    pub fn get(&mut self, preset: &[Fact], meter: &Meter) -> Result<&Solved> {
        let place = match self.solved.iter().position(|solved| solved.serves(preset)) {
            Some(place) => place,
            None => {
                // Other claims will use it, so the budget of this one must not cut it short.
                let (before, whole) = (meter.total(), meter.unrestricted());
                let symbols = self.variables.symbols(self.point, preset, &whole)?;
                let functions = Functions::new(self.variables, self.wanted, &symbols, &whole);
                let trail = symbols.space.findings().trail.clone();
                self.solved.push(Solved { space: symbols.space, functions, trail });
                meter.count_as_own(meter.total() - before);
                self.solved.len() - 1
            }
        };
        let solved = &self.solved[place];
        solved.space.findings().trail = Trail::clone(&solved.trail).with_preset(preset);
        Ok(solved)
    }
}
