//! The proof of a claim that has no free parameter: one comparison.

pub mod derivative;

use crate::algebra::expression::Relation;
use crate::number::Real;
use crate::verdict::Proof;

/// Two sides that are certainly in the claimed relation.
pub struct OnePoint(());

impl OnePoint {
    /// `None` unless the exact values, or their enclosures, settle it.
    pub fn new(relation: Relation, [left, right]: &[Real; 2]) -> Option<Self> {
        let order = left.compare(right)?;
        relation.accepts(order).then_some(Self(()))
    }
}

impl Proof for OnePoint {
    fn cases(&self) -> u64 {
        1
    }
}
