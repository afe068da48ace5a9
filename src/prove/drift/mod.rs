//! The statements of a chain that has no measure: its key `stable`, and its claims.
//!
//! `solve::drift` gives the stability and the means of such a chain, in numbers or in symbols. So its
//! claims are decided like those of any model that can be solved, by `claims`.
//!
//! | Part | Job | What rests on it |
//! | --- | --- | --- |
//! | `stability` | The verdict on `stable`, from the proof in `claims/regions/stability.rs` | That its scope says what was proved |
//! | `point` | The condition and the drift at one set of values | Every witness against `stable`, and the verdict of `check` |
//! | `search` | The choice of points | Nothing: `point` confirms each |
//! | `formulas` | What `solve` gives in symbols | Nothing more: each formula is proved as a claim |

mod formulas;
mod point;
mod search;
mod stability;

pub use formulas::solve_symbolic;
pub use stability::check_stability;

use super::claims;
use super::moments::{with_no_measure, with_unbounded};
use crate::error::{ErrorKind, Result};
use crate::limits::Meter;
use crate::model::VectorChain;
use crate::model::claims::{NamedClaim, Problem};
use crate::solve::unbounded::analyse;
use crate::verdict::Check;

/// A chain with its claims.
#[derive(Clone, Copy)]
pub struct Chain<'a> {
    /// The model and what is claimed of it.
    pub problem: &'a Problem,
    /// The model on which the proofs are audited.
    pub audited: &'a Problem,
    /// The chain at the file's values.
    pub chain: &'a VectorChain,
    /// The limits.
    pub meter: &'a Meter,
}

impl Chain<'_> {
    /// Decides claims that have the same assumptions. `by_listing` decides those of a finite chain.
    pub fn claims(
        &self,
        group: &[NamedClaim],
        by_listing: &dyn Fn(&[NamedClaim]) -> Result<Vec<Check>>,
    ) -> Result<Vec<Check>> {
        let work = |unbounded: &[usize]| {
            if unbounded.is_empty() {
                return by_listing(group);
            }
            // A chain that the method does not apply to is refused as a whole.
            analyse(&self.chain.with_unbounded(unbounded), self.meter)
                .map_err(|error| with_no_measure(error, self.chain, unbounded))?;
            self.by_drift(group, unbounded)
        };
        with_unbounded(self.chain, work, self.meter)
    }

    /// Decides such claims from the drift. One about a mean that was not found is undecided.
    fn by_drift(&self, group: &[NamedClaim], unbounded: &[usize]) -> Result<Vec<Check>> {
        let template = self.problem.template.with_unbounded(unbounded);
        let audited = self.audited.template.with_unbounded(unbounded);
        let audited = Problem { template: audited, ..self.audited.clone() };
        let limit = match claims::decide(&template, &audited, group, self.meter) {
            Err(error) if error.kind() == ErrorKind::Limit => error,
            result => return result,
        };
        if let [claim] = group {
            return Ok(vec![claims::statement(claim).undecided(limit.cause())]);
        }
        let mut checks = Vec::new();
        for claim in group.chunks(1) {
            checks.extend(self.by_drift(claim, unbounded)?);
        }
        Ok(checks)
    }
}
