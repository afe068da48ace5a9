//! The search with the plain evaluator: for a witness against a balance, and for values at which the
//! chain is valid and has a state of positive measure.
//!
//! The search may pick its points in any way. What it finds counts only once the plain evaluator has
//! confirmed it, and it cannot close a cell of the proof.

mod at_values;
mod boxes;
mod guide;
mod points;
mod samples;
mod validity;

pub use boxes::{BoxSize, Enumerated, Reach};
pub use guide::Explored;
pub use validity::Validity;

use super::audit::Audit;
use super::cells::{Cell, Covering, Property, Setting, cover_balance};
use crate::algebra::expression::Expression;
use crate::error::{Error, ErrorKind, Result};
use crate::limits::Meter;
use crate::model::vector::Balance;
use crate::number::Rational;
use crate::verdict::Witness;
use at_values::ChainAt;
use guide::{Explorer, Finding, explore_property};
use points::{parameter_values, state, whole_points};
use rustc_hash::FxHashMap;

/// The nominal seconds that the plain evaluator may spend on the cells of one statement.
const SEARCH_SECONDS: f64 = 5.0;
/// Those that it may spend on one cell, so that long sums in one leave time for the others.
const CELL_SECONDS: f64 = 0.5;

/// What became of the search for values that meet the assumptions, at which the chain is valid and
/// has a state of positive measure. Without any, a proof would be vacuous.
pub enum Weight {
    /// There are such values, and this is known of their validity.
    Found(Validity),
    NotFound,
}

/// What is known of the chain at one set of values.
#[derive(Clone)]
enum Examined {
    /// A rate or a weight is negative or undefined in some state.
    Invalid,
    /// No such state was found.
    Usable(Validity),
}

/// The search among the points of a setting.
pub struct Search<'a> {
    setting: &'a Setting<'a>,
    /// The chain at the file's own values.
    own: ChainAt<'a>,
    /// The sets of values that have been examined.
    examined: FxHashMap<Vec<Rational>, Examined>,
    meter: &'a Meter,
}

impl<'a> Search<'a> {
    pub fn new(setting: &'a Setting<'a>, meter: &'a Meter) -> Result<Self> {
        let own = ChainAt::new(setting.rules, setting.own, meter)?;
        Ok(Self { setting, own, examined: FxHashMap::default(), meter })
    }

    /// The budget for looking into the cells of one statement.
    pub fn budget(&self) -> Meter {
        self.meter.within(SEARCH_SECONDS)
    }

    /// Fails with a state at which a rate or a weight is negative or undefined at the file's values.
    pub fn own_validity(&self) -> Result<Validity> {
        validity::examine(&self.own, self.meter)
    }

    /// Looks for a witness in a box of states at the file's values, if those meet the assumptions.
    pub fn refute_in_box(
        &self,
        size: BoxSize,
        balances: &[Balance],
    ) -> Result<Enumerated<Witness>> {
        if !self.own.meets(self.setting.assumed, self.meter) {
            return Ok(Enumerated::Nothing(Reach::NoBox));
        }
        boxes::enumerate(self.setting.rules, size, self.meter, |vector, meter| {
            for balance in balances {
                if let Some(witness) = self.own.refute(vector, balance, meter)? {
                    return Ok(Some(witness));
                }
            }
            Ok(None)
        })
    }

    /// Runs the proof of a balance under an audit, and looks for a witness in each cell that stays open.
    pub fn explore_balance(
        &mut self,
        balance: &Balance,
        audit: &mut Audit,
        budget: &Meter,
    ) -> Result<Explored<Covering, (Witness, Validity)>> {
        let setting = self.setting;
        let meter = self.meter;
        let refute = |chain: &ChainAt, state: &[i64], budget: &Meter| {
            let witness = chain.refute(state, balance, budget)?;
            Ok(witness.map(|witness| chain.lowered(witness, balance, &meter.briefly())))
        };
        let mut look_into = |cell: &Cell| self.look_into(cell, budget, refute);
        let mut explorer = Explorer::new(setting, &mut look_into, Some(audit), meter);
        let covering = cover_balance(setting, balance, &mut explorer, meter);
        explorer.finish(covering)
    }

    /// Looks for values that show that a proof is not vacuous. Fails if there are none.
    pub fn find_a_weight(
        &mut self,
        measure: &Expression,
        own_validity: &Validity,
    ) -> Result<Weight> {
        let setting = self.setting;
        let meter = self.meter;
        if self.own.meets(setting.assumed, meter) {
            let has_weight = validity::has_weight(&self.own, measure, meter)?;
            return Ok(if has_weight {
                Weight::Found(own_validity.clone())
            } else {
                Weight::NotFound
            });
        }

        // The cells in which the measure is not shown to be 0 are where to look.
        let budget = self.budget();
        let has_weight = |chain: &ChainAt, state: &[i64], budget: &Meter| {
            Ok(chain.has_weight(state, budget)?.then_some(()))
        };
        let look_into = |cell: &Cell| self.look_into(cell, &budget, has_weight);
        match explore_property(setting, Property::NoWeight(measure), look_into, meter)? {
            Explored::Found(((), validity)) => Ok(Weight::Found(validity)),
            Explored::Open(_) => {
                self.require_values()?;
                Ok(Weight::NotFound)
            }
            Explored::Covered(()) => {
                self.require_values()?;
                Err(validity::no_weight().about("at the values that meet `assume`"))
            }
        }
    }

    /// Fails unless the chain is valid at some values that meet the assumptions.
    fn require_values(&mut self) -> Result<()> {
        let setting = self.setting;
        let meter = self.meter;
        let budget = self.budget();
        let any_point_will_do = |_: &ChainAt, _: &[i64], _: &Meter| Ok(Some(()));
        let look_into = |cell: &Cell| self.look_into(cell, &budget, any_point_will_do);
        match explore_property(setting, Property::NoValues, look_into, meter)? {
            Explored::Found(_) => Ok(()),
            Explored::Covered(()) | Explored::Open(_) => {
                let cause =
                    "no parameter values were found that meet `assume` and make the chain valid";
                Err(Error::input(cause).at_path(&["assume"]))
            }
        }
    }

    /// The first point of a cell at which `test` gives a result, the parameters meet the assumptions,
    /// and the chain is not invalid.
    fn look_into<R>(
        &mut self,
        cell: &Cell,
        budget: &Meter,
        test: impl Fn(&ChainAt, &[i64], &Meter) -> Result<Option<R>>,
    ) -> Result<Finding<(R, Validity)>> {
        let setting = self.setting;
        let budget = &budget.within(CELL_SECONDS);
        let mut tried = 0;
        let mut passed = 0;
        for whole in whole_points(cell) {
            let Some(state) = state(setting, &whole) else { continue };
            for values in parameter_values(cell, setting, &whole, budget) {
                tried += 1;
                let Ok(chain) = ChainAt::new(setting.rules, &values, budget) else { continue };
                if !chain.meets(setting.assumed, budget) {
                    continue;
                }
                match test(&chain, &state, budget) {
                    Ok(None) => passed += 1,
                    Ok(Some(found)) => match self.examine(&chain)? {
                        Examined::Usable(validity) => return Ok(Finding::Found((found, validity))),
                        Examined::Invalid => {}
                    },
                    Err(error) => match error.kind() {
                        // The chain is invalid at these values.
                        ErrorKind::Input => {}
                        // The later points are further out.
                        ErrorKind::Limit => return Ok(Finding::Nothing),
                        ErrorKind::Cancelled | ErrorKind::Refuted => return Err(error),
                    },
                }
            }
        }
        Ok(if tried > 0 && passed == tried { Finding::AllPassed } else { Finding::Nothing })
    }

    /// What is known of the chain at some values. Each set is examined once.
    fn examine(&mut self, chain: &ChainAt) -> Result<Examined> {
        let values: Vec<Rational> = chain.values.values().cloned().collect();
        if let Some(known) = self.examined.get(&values) {
            return Ok(known.clone());
        }
        let examined = match validity::examine(chain, self.meter) {
            Ok(validity) => Examined::Usable(validity),
            Err(error) if error.kind() == ErrorKind::Input => Examined::Invalid,
            Err(error) => return Err(error),
        };
        self.examined.insert(values, examined.clone());
        Ok(examined)
    }
}
