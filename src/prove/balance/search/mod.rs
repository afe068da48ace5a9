//! The search with the plain evaluator: for a witness against a balance, and for values at which
//! the chain is one.

pub mod at_values;
mod points;
mod validity;

use super::cells::cell::{Cell, Stop};
use super::cells::cover::{Finding, Outcome, explore};
use super::cells::evaluate::Pass;
use super::search::at_values::Plain;
use super::search::points::{parameter_values, shell, state, whole_points};
use super::{Prover, Refutation};
use crate::algebra::expression::Expression;
use crate::error::{Error, ErrorKind, Result};
use crate::limits::Meter;
use crate::model::vector::Balance;
use crate::number::Rational;

/// The most vectors of the box that is enumerated before any proof, and of the one that is where the
/// proof fails; and the longest side of either.
pub const FIRST_BOX: f64 = 40.0;
pub const LAST_BOX: f64 = 600.0;
const BOX_SIDE: i64 = 40;
/// The nominal seconds that the plain evaluator may spend on the cells of one balance.
pub const SEARCH_SECONDS: f64 = 5.0;
/// Those that it may spend on one cell, so that long sums in one leave time for the others.
const CELL_SECONDS: f64 = 0.5;

/// Why it is not proved that no rate or weight of a chain is negative or undefined, unless it is.
pub type Doubt = Option<String>;

impl Prover<'_> {
    /// Calls `visit` on a box of vectors at the origin, the smallest first, until it gives a result or
    /// about a second is spent. Also gives the side of the largest box that was completed.
    fn in_a_box<R>(
        &self,
        vectors: f64,
        visit: impl Fn(&[i64], &Meter) -> Result<Option<R>>,
    ) -> Result<(Option<R>, Option<i64>)> {
        let (coordinates, meter) = (self.setting.rules.coordinates.len(), self.meter.briefly());
        let mut completed = None;
        for side in (0..=BOX_SIDE)
            .take_while(|&side| ((side + 1) as f64).powi(coordinates as i32) <= vectors)
        {
            for vector in shell(coordinates, side) {
                match visit(&vector, &meter) {
                    Err(error) if error.kind() == ErrorKind::Limit => return Ok((None, completed)),
                    Ok(None) => {}
                    found => return Ok((found?, completed)),
                }
            }
            completed = Some(side);
        }
        Ok((None, completed))
    }

    /// Fails with a state at which a rate or a weight is negative or undefined at some values.
    pub(super) fn examine(&self, plain: &Plain) -> Result<Doubt> {
        let examine =
            |vector: &[i64], meter: &Meter| plain.examine(vector, meter).map(|()| None::<()>);
        self.in_a_box(FIRST_BOX, examine)?;
        let doubt = validity::doubt(self.setting.rules, plain, self.meter)?;
        if doubt.is_some() {
            self.in_a_box(LAST_BOX, examine)?;
        }
        Ok(doubt)
    }

    /// The doubt that remains at some values, unless the chain is invalid there.
    fn validity(&mut self, plain: &Plain) -> Result<Option<Doubt>> {
        let key: Vec<Rational> = plain.values.values().cloned().collect();
        if !self.examined.contains_key(&key) {
            let validity = match self.examine(plain) {
                Err(error) if error.kind() == ErrorKind::Input => None,
                doubt => Some(doubt?),
            };
            self.examined.insert(key.clone(), validity);
        }
        Ok(self.examined[&key].clone())
    }

    /// The first point of a cell at which `test` gives a result, the parameters meet the assumptions,
    /// and the chain is valid.
    pub(super) fn search<R>(
        &mut self,
        cell: &Cell,
        searching: &Meter,
        test: impl Fn(&Plain, &[i64], &Meter) -> Result<Option<R>>,
    ) -> Result<Finding<(R, Doubt)>> {
        let (mut tried, mut passed, searching) = (0, 0, &searching.within(CELL_SECONDS));
        for whole in whole_points(cell) {
            let Some(state) = state(&self.setting, &whole) else { continue };
            for values in parameter_values(cell, &self.setting, &whole, searching) {
                tried += 1;
                let Ok(plain) = Plain::new(self.setting.rules, &values, searching) else {
                    continue;
                };
                if !plain.meets(&self.assumed, searching) {
                    continue;
                }
                match test(&plain, &state, searching) {
                    Ok(None) => passed += 1,
                    Ok(Some(found)) => {
                        if let Some(doubt) = self.validity(&plain)? {
                            return Ok(Finding::Fails((found, doubt)));
                        }
                    }
                    // The later points are further out.
                    Err(error) if error.kind() == ErrorKind::Limit => return Ok(Finding::Nothing),
                    Err(_) => {}
                }
            }
        }
        Ok(if tried > 0 && passed == tried { Finding::HoldsAtItsPoints } else { Finding::Nothing })
    }

    /// Looks for values that meet the assumptions, at which the chain is valid and has a state of
    /// positive measure. Without any, a proof would be vacuous. Gives the doubt at those that it finds.
    pub(super) fn find_a_weight(
        &mut self,
        measure: &Expression,
        own: &Doubt,
    ) -> Result<Option<Doubt>> {
        let (setting, assumed, meter) = (self.setting.clone(), self.assumed.clone(), self.meter);
        if self.own.meets(&assumed, meter) {
            let has_weight = validity::has_weight(setting.rules, measure, &self.own, meter)?;
            return Ok(has_weight.then(|| own.clone()));
        }
        let searching = meter.within(SEARCH_SECONDS);
        let vanishes = |pass: &mut Pass| {
            if pass.meets_all(&assumed)? { pass.vanishes(measure) } else { Ok(()) }
        };
        let has_weight = |plain: &Plain, state: &[i64], meter: &Meter| {
            Ok(plain.has_weight(state, meter)?.then_some(()))
        };
        match explore(&setting, vanishes, |cell| self.search(cell, &searching, has_weight), meter)?
        {
            Outcome::Fails(((), doubt)) => Ok(Some(doubt)),
            Outcome::Open(_) => self.require_values().map(|()| None),
            Outcome::Met(_) => {
                self.require_values()?;
                Err(validity::no_weight().about("at the values that meet `assume`"))
            }
        }
    }

    /// Fails unless the chain is valid at some values that meet the assumptions.
    fn require_values(&mut self) -> Result<()> {
        let (setting, assumed, meter) = (self.setting.clone(), self.assumed.clone(), self.meter);
        let searching = meter.within(SEARCH_SECONDS);
        let fails = |pass: &mut Pass| {
            if pass.meets_all(&assumed)? { Err(Stop::Obstacle(String::new())) } else { Ok(()) }
        };
        match explore(
            &setting,
            fails,
            |cell| self.search(cell, &searching, |_, _, _| Ok(Some(()))),
            meter,
        )? {
            Outcome::Fails(_) => Ok(()),
            _ => {
                Err(Error::input("no valid values of the parameters were found that meet `assume`")
                    .at_path(&["assume"]))
            }
        }
    }

    /// A failure in a box of at most `vectors` vectors at the file's values, or else what was enumerated.
    pub(super) fn by_enumeration(
        &self,
        vectors: f64,
        balances: &[Balance],
        doubt: &Doubt,
    ) -> Result<Outcome<Refutation>> {
        let refute = |vector: &[i64], meter: &Meter| {
            balances
                .iter()
                .find_map(|balance| self.own.refute(vector, balance, meter).transpose())
                .transpose()
        };
        let found =
            self.own.meets(&self.assumed, self.meter).then(|| self.in_a_box(vectors, refute));
        Ok(match found.transpose()?.unwrap_or_default() {
            (Some(witness), _) => Outcome::Fails(Refutation { witness, doubt: doubt.clone() }),
            (None, None) => Outcome::Open("no box of states was enumerated".to_owned()),
            (None, Some(side)) => Outcome::Open(format!(
                "at the file's values, every state in the box 0 ≤ {} ≤ {side} balances",
                self.setting.rules.coordinates.join(", ")
            )),
        })
    }
}
