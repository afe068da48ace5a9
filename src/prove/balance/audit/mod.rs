//! The audit of a proof of balance: at states and values that the proof had no say in, its premises
//! must be true.
//!
//! Each such point must lie in a cell that was closed, and the flows of that cell must have there
//! the values that the plain evaluator gives. The audit can take a `holds` away, and can never grant one.

mod draws;
mod symbols;

pub use draws::draw;

use super::cells::{Cell, Closed};
use crate::limits::Meter;
use crate::model::vector::{Balance, Rules};
use draws::Drawn;
use symbols::{Located, SymbolValues, locate};

/// The nominal seconds for finding the cells of all the points, under the default limit.
const LOCATING_SECONDS: u32 = 10;

/// A point at which a proof is wrong.
pub struct Miss {
    /// The state and the values.
    pub point: String,
    pub fault: Fault,
}

/// What a proof got wrong about a valid state.
#[derive(Clone, Copy)]
pub enum Fault {
    TakenForNoState,
    TakenForInvalid,
    OtherFlows,
    InNoCell,
}

/// The audit of one balance, which is told of each cell as that is closed.
pub struct Audit<'a> {
    rules: &'a Rules,
    balance: &'a Balance,
    /// The points that have not been found in a cell.
    waiting: Vec<&'a Drawn>,
    /// The first thing that was wrong.
    first_fault: Option<(&'a Drawn, Fault)>,
    /// Pays for the atoms and the flows.
    meter: Meter,
    /// Pays for the polynomials that tell whether a point is in a cell.
    locating: Meter,
}

impl<'a> Audit<'a> {
    /// An audit at these points of the chain with these `rules`.
    pub fn new(rules: &'a Rules, balance: &'a Balance, points: &'a [Drawn], meter: &Meter) -> Self {
        Self {
            rules,
            balance,
            waiting: points.iter().collect(),
            first_fault: None,
            meter: meter.briefly(),
            locating: meter.share(LOCATING_SECONDS),
        }
    }

    /// Takes the points that lie in a closed cell, and tests the cell at each.
    pub fn closed(&mut self, cell: &Cell, how: &Closed) {
        if matches!(how, Closed::Empty) {
            return;
        }
        for point in std::mem::take(&mut self.waiting) {
            match locate(point, cell, &self.meter, &self.locating) {
                Located::Outside => self.waiting.push(point),
                // It may be in this cell, so nothing can be said against the proof.
                Located::Unknown => {}
                Located::Inside(symbols) => {
                    let fault = self.fault_at(point, &symbols, how).map(|fault| (point, fault));
                    self.first_fault = self.first_fault.or(fault);
                }
            }
        }
    }

    /// What is wrong with a closed cell at one of its points, if anything.
    fn fault_at(&self, point: &Drawn, symbols: &SymbolValues, how: &Closed) -> Option<Fault> {
        match how {
            Closed::Evaluated | Closed::HasProperty => None,
            Closed::Empty | Closed::NoState => Some(Fault::TakenForNoState),
            Closed::Invalid => Some(Fault::TakenForInvalid),
            Closed::FlowsCancel { out, into } => {
                let walker = point.walker(self.rules, &self.meter);
                let plain = walker.flows(&point.state, self.balance).ok()?;
                let proved = [-symbols.total(out)?, symbols.total(into)?];
                (proved != plain).then_some(Fault::OtherFlows)
            }
        }
    }

    /// Ends the audit of a proof whose cells are all closed.
    pub fn finish(self) -> Result<(), Miss> {
        let uncovered = self.waiting.first().map(|&point| (point, Fault::InNoCell));
        match self.first_fault.or(uncovered) {
            Some((point, fault)) => Err(Miss { point: point.written(self.rules), fault }),
            None => Ok(()),
        }
    }
}
