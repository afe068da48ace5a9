//! A model's functions on each of its own branches. Claims with the same assumptions share them.

use super::functions::Functions;
use super::obstacle::Step;
use super::variables::Variables;
use crate::algebra::sign::Fact;
use crate::algebra::symbolic::Space;
use crate::algebra::symbolic::trail::Trail;
use crate::limits::Meter;
use crate::number::Rational;
use crate::solve::wanted::Wanted;
use std::sync::Arc;

/// The model on one branch.
pub struct Solved {
    /// The symbols in which it was solved.
    pub space: Arc<Space>,
    /// Its functions, or why it has none.
    pub functions: Step<Functions>,
    /// What that took for granted, before any claim added to it.
    trail: Trail,
}

impl Solved {
    /// Whether solving the model again under this preset would take the same branch.
    fn serves(&self, preset: &[Fact]) -> bool {
        // The choices of the model come first, and any further ones in the preset are a claim's.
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
    pub fn get(&mut self, preset: &[Fact], meter: &Meter) -> Step<&Solved> {
        let place = match self.solved.iter().position(|solved| solved.serves(preset)) {
            Some(place) => place,
            None => {
                // Other claims will use it, so the budget of this one must not cut it short.
                let solved = meter.beyond_allowances(|meter| self.solve(preset, meter))?;
                self.solved.push(solved);
                self.solved.len() - 1
            }
        };
        let solved = &self.solved[place];
        // What an earlier claim added to the trail must not count as known for this one.
        solved.space.findings().trail = solved.trail.clone().with_preset(preset);
        Ok(solved)
    }

    fn solve(&self, preset: &[Fact], meter: &Meter) -> Step<Solved> {
        let symbols = self.variables.symbols(self.point, preset, meter)?;
        let functions = Functions::new(self.variables, self.wanted, &symbols, meter);
        let trail = symbols.space.findings().trail.clone();
        Ok(Solved { space: symbols.space, functions, trail })
    }
}
