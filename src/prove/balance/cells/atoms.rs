//! The values in a cell that are no rational functions, such as f(x), aˣ or x!. Each becomes a
//! symbol of its own, so an identity holds whatever they are.

use super::cell::{Step, Stop};
use super::setting::{Function, Poly};
use super::shape::Shape;
use crate::algebra::expression::Series;
use crate::algebra::polyhedron::Affine;
use crate::limits::SYMBOLS;
use crate::number::Signs;
use malachite::Integer;
use std::cmp::Ordering::Equal;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// Ends of ranges, or exponents, that are at most this far apart are written in terms of each other.
const NEAR: u32 = 128;

/// What a sum or a product runs over.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Terms {
    /// The product of the index itself.
    Factorial,
    /// The terms of a `sum` or a `prod`.
    Written(Shape),
}

/// An opaque value. Equal atoms are equal numbers.
#[derive(Clone, PartialEq, Eq)]
pub enum Atom {
    /// An arbitrary function and its arguments.
    Call(usize, Vec<Affine>),
    /// A base and an exponent.
    Power(Poly, Affine),
    /// Some terms and the two ends of their range.
    Range(Terms, Affine, Affine),
}

/// Whole numbers that differ from each other by constants.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Family {
    /// The constant parts of exponents.
    Exponents,
    /// One end of the ranges of some terms. Both ends are given without their constants.
    End { terms: Terms, ends: [Affine; 2], is_upper: bool },
}

/// A sum or a product where it was first met, from which an audit computes its atom.
pub struct Origin {
    pub series: Arc<Series>,
    /// The coordinates there, and the indices of the ranges around it.
    pub state: Vec<Affine>,
    pub indices: Vec<Affine>,
}

/// An atom, with what is known of it.
pub struct Entry {
    pub atom: Atom,
    /// The signs that it may have anywhere in the cell.
    pub signs: Signs,
    /// The expression in which it was first met.
    pub text: String,
    pub origin: Option<Origin>,
}

impl Entry {
    pub fn new(atom: Atom, signs: Signs, text: &str) -> Self {
        Self { atom, signs, text: text.to_owned(), origin: None }
    }
}

/// The atoms of a cell.
#[derive(Clone)]
pub struct Atoms {
    /// The symbol of the first.
    first: usize,
    entries: Vec<Arc<Entry>>,
    /// The constants met in each family.
    met: BTreeMap<Family, BTreeSet<Integer>>,
    /// Whether a constant was met that puts earlier ones in terms of another.
    pub have_moved: bool,
}

impl Atoms {
    pub fn new(first: usize) -> Self {
        Self { first, entries: Vec::new(), met: BTreeMap::new(), have_moved: false }
    }

    fn entry(&self, symbol: usize) -> Option<&Entry> {
        self.entries.get(symbol.checked_sub(self.first)?).map(Arc::as_ref)
    }

    /// Every atom, in the order of their symbols.
    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.entries.iter().map(Arc::as_ref)
    }

    /// The symbol of an atom that has been met, as a function.
    pub fn find(&self, atom: &Atom) -> Option<Function> {
        let place = self.entries.iter().position(|entry| entry.atom == *atom)?;
        Some(Function::polynomial(Poly::variable(self.first + place)))
    }

    /// The symbol of an atom, which gets one if it is new.
    pub fn symbol(&mut self, entry: Entry) -> Step<Function> {
        if let Some(symbol) = self.find(&entry.atom) {
            return Ok(symbol);
        }
        let symbol = self.first + self.entries.len();
        if symbol >= SYMBOLS {
            return Err(Stop::Obstacle(format!(
                "with `{}`, a cell has more than {SYMBOLS} symbols",
                entry.text
            )));
        }
        self.entries.push(Arc::new(entry));
        Ok(Function::polynomial(Poly::variable(symbol)))
    }

    /// The signs of a symbol, if it is an atom.
    pub fn signs(&self, symbol: usize) -> Option<Signs> {
        self.entry(symbol).map(|entry| entry.signs)
    }

    /// Whether a symbol is a power whose base may be 0.
    pub fn is_fragile_power(&self, symbol: usize) -> bool {
        self.entry(symbol)
            .is_some_and(|entry| matches!(entry.atom, Atom::Power(..)) && entry.signs.has(Equal))
    }

    /// Whether any is.
    pub fn has_fragile_power(&self) -> bool {
        (self.first..self.first + self.entries.len()).any(|symbol| self.is_fragile_power(symbol))
    }

    /// Whether a symbol is a sum or a product that may be 0 whatever the real parameters are.
    pub fn may_vanish(&self, symbol: usize) -> bool {
        self.entry(symbol)
            .is_some_and(|entry| matches!(entry.atom, Atom::Range(..)) && entry.signs.has(Equal))
    }

    /// The expression of an atom that a sum of flows still depends on. One that only multiplies the
    /// whole sum is no obstacle.
    pub fn left_in(&self, remainder: &Function) -> Option<&str> {
        let sums = remainder.above().filter(|(factor, _)| factor.terms().len() > 1);
        let mut symbols = sums.flat_map(|(factor, _)| factor.variables());
        symbols.find_map(|symbol| Some(self.entry(symbol)?.text.as_str()))
    }

    /// The constant in terms of which `constant` is written: the lowest one of its family that a run
    /// of short steps leads to, or the highest.
    pub fn anchor(&mut self, family: Family, constant: &Integer, highest: bool) -> Integer {
        let met = self.met.entry(family).or_default();
        let walk = |met: &BTreeSet<Integer>, upwards: bool| {
            let onward: &mut dyn Iterator<Item = &Integer> = if upwards {
                &mut met.range(constant..)
            } else {
                &mut met.range(..=constant).rev()
            };
            let near = onward.scan(constant.clone(), |last, next| {
                (*(next - std::mem::replace(last, next.clone())).unsigned_abs_ref() <= NEAR)
                    .then_some(next)
            });
            near.last().unwrap_or(constant).clone()
        };
        if !met.contains(constant) {
            self.have_moved |= walk(met, !highest) != *constant;
            met.insert(constant.clone());
        }
        walk(met, highest)
    }
}
