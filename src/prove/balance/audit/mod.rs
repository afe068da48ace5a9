//! The audit of a proof of balance: at states and values that the proof had no say in, its premises
//! must be true.
//!
//! Each such point must lie in a cell that was closed, and the flows of that cell must have there
//! the values that the plain evaluator gives. The audit can take a `holds` away, and can never grant one.

pub mod draws;

use super::audit::draws::{Drawn, arbitrary};
use super::cells::atoms::{Atom, Entry};
use super::cells::cell::Cell;
use super::cells::cover::Closed;
use super::cells::equations::Balanced;
use super::cells::setting::{Function, Poly};
use crate::algebra::expression::{Aggregate, Evaluator, Name, Operand, Operator};
use crate::algebra::polyhedron::Affine;
use crate::limits::Meter;
use crate::model::vector::value_of;
use crate::model::vector::{Balance, Rules};
use crate::number::{Positive, Rational};
use crate::verdict::failed_audit;
use malachite::Integer;
use malachite::base::num::arithmetic::traits::Sign;

/// The longest range and the largest exponent of an atom that is computed.
const LONGEST: usize = 5_000;
/// The nominal seconds for finding the cells of all the points, under the default limit.
const LOCATING_SECONDS: f64 = 10.0;

/// The values of a cell's symbols at a point.
struct Symbols<'a> {
    point: &'a Drawn,
    /// The cell's free whole variables.
    free: Vec<Integer>,
    values: Vec<Rational>,
    /// The atoms that could not be computed.
    unknown: Vec<usize>,
    /// Whether the cell's equations could all be tested at the point.
    has_tested_equations: bool,
    /// Pays for the atoms and the flows.
    meter: &'a Meter,
    /// Pays for the polynomials that tell whether the point is in the cell.
    locating: &'a Meter,
}

impl<'a> Symbols<'a> {
    /// `None` if the point breaks one of the cell's linear conditions or equations.
    fn new(cell: &Cell, point: &'a Drawn, meter: &'a Meter, locating: &'a Meter) -> Option<Self> {
        let free = cell.points.locate(&point.wholes)?;
        let with_reals = |wholes: &[Integer]| -> Vec<Rational> {
            wholes.iter().map(Rational::from).chain(point.reals.iter().cloned()).collect()
        };
        let original = with_reals(&point.wholes);
        let mut has_tested_equations = true;
        for (_, equation) in &cell.solved {
            match equation.value_at(&original, locating) {
                Ok(value) if value.is_zero() => {}
                Ok(_) => return None,
                Err(_) => has_tested_equations = false,
            }
        }

        let mut symbols = Self {
            point,
            values: with_reals(&free),
            free,
            unknown: Vec::new(),
            has_tested_equations,
            meter,
            locating,
        };
        for entry in cell.atoms.entries() {
            let value = symbols.atom(entry);
            if value.is_none() {
                symbols.unknown.push(symbols.values.len());
            }
            symbols.values.push(value.unwrap_or_default());
        }
        Some(symbols)
    }

    fn all_at(&self, forms: &[Affine]) -> Vec<Integer> {
        forms.iter().map(|form| form.at(&self.free)).collect()
    }

    fn atom(&self, entry: &Entry) -> Option<Rational> {
        match &entry.atom {
            Atom::Call(function, arguments) => Some(arbitrary(*function, &self.all_at(arguments))),
            Atom::Power(base, exponent) => {
                let exponent = exponent.at(&self.free);
                let size = usize::try_from(exponent.unsigned_abs_ref())
                    .ok()
                    .filter(|&size| size <= LONGEST)?;
                let power = self.polynomial(base)?.raised(size as u64, self.meter).ok()?;
                if exponent >= 0 {
                    Some(power)
                } else {
                    (!power.is_zero()).then(|| Rational::one() / power)
                }
            }
            Atom::Range(_, from, to) => self.range(entry, from.at(&self.free), to.at(&self.free)),
        }
    }

    /// A sum or a product, term by term on the plain evaluator.
    fn range(&self, entry: &Entry, from: Integer, to: Integer) -> Option<Rational> {
        let count = usize::try_from(&(to - &from + Integer::from(1)))
            .ok()
            .filter(|&count| count <= LONGEST)?;
        let term = |index: Integer| {
            let Some(origin) = &entry.origin else { return Some(Rational::from(index)) };
            let state: Option<Vec<i64>> =
                self.all_at(&origin.state).iter().map(|x| i64::try_from(x).ok()).collect();
            let state = state?;
            let lookup = |name: &Name| value_of(name, &state, &self.point.values);
            let evaluator =
                Evaluator { arbitrary: Some(&arbitrary), ..Evaluator::new(&lookup, self.meter) };
            let indices = [self.all_at(&origin.indices), vec![index]].concat();
            evaluator.value_within(&origin.series.term, &indices).ok()
        };
        let is_product = entry
            .origin
            .as_ref()
            .is_none_or(|origin| origin.series.aggregate == Aggregate::Product);
        let (mut total, operator) = if is_product {
            (Rational::one(), Operator::Multiply)
        } else {
            (Rational::zero(), Operator::Add)
        };
        for step in 0..count {
            total =
                total.operate(operator, &term(&from + Integer::from(step))?, self.meter).ok()?;
        }
        Some(total)
    }

    fn polynomial(&self, polynomial: &Poly) -> Option<Rational> {
        let is_known = polynomial.variables().all(|symbol| !self.unknown.contains(&symbol));
        if !is_known {
            return None;
        }
        polynomial.value_at(&self.values, self.locating).ok()
    }

    /// The sum of some functions, if each has a value.
    fn total(&self, functions: &[Function]) -> Option<Rational> {
        let mut total = Rational::zero();
        for function in functions {
            self.unknown.iter().all(|&symbol| !function.uses(symbol)).then_some(())?;
            total += function.value_at(&self.values, self.meter).ok()??;
        }
        Some(total)
    }

    /// Whether the point meets the cell's other conditions, if that is known.
    fn meets(&self, cell: &Cell) -> Option<bool> {
        let mut is_known = self.has_tested_equations;
        for assumed in &cell.signs {
            match self.polynomial(&assumed.polynomial) {
                Some(value) if value.sign() != assumed.sign => return Some(false),
                Some(_) => {}
                None => is_known = false,
            }
        }
        is_known.then_some(true)
    }
}

/// The audit of one balance, which is told of each cell as that is closed.
pub struct Audit<'a> {
    rules: &'a Rules,
    balance: &'a Balance,
    /// The points that have not been found in a cell.
    waiting: Vec<&'a Drawn>,
    /// The first thing that was wrong.
    contradiction: Option<String>,
    meter: Meter,
    locating: Meter,
}

impl<'a> Audit<'a> {
    /// An audit at these points of the chain with these `rules`.
    pub fn new(rules: &'a Rules, balance: &'a Balance, points: &'a [Drawn], meter: &Meter) -> Self {
        Self {
            rules,
            balance,
            waiting: points.iter().collect(),
            contradiction: None,
            meter: meter.briefly(),
            locating: meter.share(LOCATING_SECONDS),
        }
    }

    /// What is wrong with a closed cell at one of its points, if anything.
    fn contradiction_at(
        &self,
        closed: &Closed<Balanced>,
        symbols: &Symbols,
    ) -> Option<&'static str> {
        let [out, into] = match closed {
            Closed::Cleared => return None,
            Closed::Met(Balanced::Nowhere) => return Some("was taken for no state"),
            Closed::Met(Balanced::Invalid) | Closed::Undefined => {
                return Some("was taken for invalid");
            }
            Closed::Met(Balanced::Flows(flows)) => flows,
        };
        let point = symbols.point;
        let plain = point.walker(self.rules, &self.meter).flows(&point.state, self.balance).ok()?;
        let proved = [-symbols.total(out)?, symbols.total(into)?];
        (proved != plain).then_some("has other flows than those that were proved")
    }

    /// Takes the points that lie in a closed cell, and tests the cell at each.
    pub fn closed(&mut self, cell: &Cell, closed: &Closed<Balanced>) {
        let mut waiting = Vec::new();
        for point in std::mem::take(&mut self.waiting) {
            let symbols = Symbols::new(cell, point, &self.meter, &self.locating);
            match symbols.as_ref().map(|symbols| (symbols, symbols.meets(cell))) {
                None | Some((_, Some(false))) => waiting.push(point),
                // It may be in this cell, so nothing can be said against the proof.
                Some((_, None)) => {}
                Some((symbols, Some(true))) => {
                    if let Some(what) = self.contradiction_at(closed, symbols) {
                        self.contradiction
                            .get_or_insert(format!("{} {what}", point.written(self.rules)));
                    }
                }
            }
        }
        self.waiting = waiting;
    }

    /// Ends the audit of a proof whose cells are all closed. Gives the reason why it failed, if it did.
    pub fn failure(self) -> Option<String> {
        let uncovered =
            |point: &&Drawn| format!("{} is in no cell that was proved", point.written(self.rules));
        let contradiction =
            self.contradiction.clone().or_else(|| self.waiting.first().map(uncovered));
        contradiction.map(failed_audit)
    }
}
