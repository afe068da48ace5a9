//! Whether a point lies in a cell, and the values there of the cell's symbols.

use super::draws::{Drawn, arbitrary};
use crate::algebra::expression::{Aggregate, Evaluator, Name, Operand};
use crate::algebra::polyhedron::Affine;
use crate::limits::Meter;
use crate::model::vector::value_of;
use crate::number::{Positive, Rational};
use crate::prove::balance::cells::{Atom, Cell, Entry, Poly, RationalFunction};
use malachite::Integer;
use malachite::base::num::arithmetic::traits::Sign;

/// The longest range and the largest exponent of an atom that is computed.
const LONGEST: usize = 5_000;

/// Where a point lies with respect to a cell.
pub enum Located<'a> {
    Inside(SymbolValues<'a>),
    Outside,
    /// Some of the cell's conditions could not be tested there, and the others hold.
    Unknown,
}

/// The values of a cell's symbols at a point.
pub struct SymbolValues<'a> {
    point: &'a Drawn,
    /// The cell's free whole variables.
    free: Vec<Integer>,
    /// Every symbol, with 0 for those that are unknown.
    values: Vec<Rational>,
    /// The atoms that could not be computed.
    unknown: Vec<usize>,
    /// Pays for the atoms and the flows.
    meter: &'a Meter,
    /// Pays for the polynomials that tell whether the point is in the cell.
    locating: &'a Meter,
}

/// Tests each of a cell's conditions at a point.
pub fn locate<'a>(
    point: &'a Drawn,
    cell: &Cell,
    meter: &'a Meter,
    locating: &'a Meter,
) -> Located<'a> {
    let Some(free) = cell.points.locate(&point.wholes) else { return Located::Outside };
    let with_reals = |wholes: &[Integer]| -> Vec<Rational> {
        wholes.iter().map(Rational::from).chain(point.reals.iter().cloned()).collect()
    };
    let mut is_known = true;
    let original = with_reals(&point.wholes);
    for (_, equation) in &cell.solved {
        match equation.value_at(&original, locating) {
            Ok(value) if value.is_zero() => {}
            Ok(_) => return Located::Outside,
            Err(_) => is_known = false,
        }
    }

    let values = with_reals(&free);
    let mut symbols = SymbolValues { point, free, values, unknown: Vec::new(), meter, locating };
    for entry in cell.atoms.entries() {
        let value = symbols.atom(entry);
        if value.is_none() {
            symbols.unknown.push(symbols.values.len());
        }
        symbols.values.push(value.unwrap_or_default());
    }
    for condition in &cell.signs {
        match symbols.polynomial(&condition.polynomial) {
            Some(value) if value.sign() == condition.sign => {}
            Some(_) => return Located::Outside,
            None => is_known = false,
        }
    }
    if is_known { Located::Inside(symbols) } else { Located::Unknown }
}

/// A size that is small enough to compute with.
fn short(size: &Integer) -> Option<usize> {
    usize::try_from(size).ok().filter(|&size| size <= LONGEST)
}

impl SymbolValues<'_> {
    fn all_at(&self, forms: &[Affine]) -> Vec<Integer> {
        forms.iter().map(|form| form.at(&self.free)).collect()
    }

    fn atom(&self, entry: &Entry) -> Option<Rational> {
        match &entry.atom {
            Atom::Call(function, arguments) => Some(arbitrary(*function, &self.all_at(arguments))),
            Atom::Power(base, exponent) => self.power(base, exponent.at(&self.free)),
            Atom::Range(_, from, to) => self.range(entry, from.at(&self.free), to.at(&self.free)),
        }
    }

    fn power(&self, base: &Poly, exponent: Integer) -> Option<Rational> {
        let size = short(&exponent.unsigned_abs_ref().into())?;
        let power = self.polynomial(base)?.raised(size as u64, self.meter).ok()?;
        if exponent >= 0 {
            return Some(power);
        }
        (!power.is_zero()).then(|| Rational::one() / power)
    }

    /// A sum or a product, term by term on the plain evaluator.
    fn range(&self, entry: &Entry, from: Integer, to: Integer) -> Option<Rational> {
        let count = short(&(to - &from + Integer::from(1)))?;
        let aggregate =
            entry.origin.as_ref().map_or(Aggregate::Product, |origin| origin.series.aggregate);
        let mut total = aggregate.value_if_empty();
        for step in 0..count {
            let term = self.term(entry, &from + Integer::from(step))?;
            total = total.operate(aggregate.operator(), &term, self.meter).ok()?;
        }
        Some(total)
    }

    /// One term of a range. That of a factorial is its index.
    fn term(&self, entry: &Entry, index: Integer) -> Option<Rational> {
        let Some(origin) = &entry.origin else { return Some(Rational::from(index)) };
        let mut state = Vec::new();
        for coordinate in self.all_at(&origin.state) {
            state.push(i64::try_from(&coordinate).ok()?);
        }
        let mut indices = self.all_at(&origin.indices);
        indices.push(index);
        let lookup = |name: &Name| value_of(name, &state, &self.point.values);
        let evaluator =
            Evaluator { arbitrary: Some(&arbitrary), ..Evaluator::new(&lookup, self.meter) };
        evaluator.value_within(&origin.series.term, &indices).ok()
    }

    fn polynomial(&self, polynomial: &Poly) -> Option<Rational> {
        if polynomial.variables().any(|symbol| self.unknown.contains(&symbol)) {
            return None;
        }
        polynomial.value_at(&self.values, self.locating).ok()
    }

    /// The sum of some functions, if each has a value.
    pub fn total(&self, functions: &[RationalFunction]) -> Option<Rational> {
        let mut total = Rational::zero();
        for function in functions {
            if self.unknown.iter().any(|&symbol| function.uses(symbol)) {
                return None;
            }
            let Ok(Some(value)) = function.value_at(&self.values, self.meter) else { return None };
            total += value;
        }
        Some(total)
    }
}
