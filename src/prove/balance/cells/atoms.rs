//! The values in a cell that are no rational functions, such as f(x), aˣ or x!.
//!
//! Each becomes a symbol of its own, so an identity in the symbols holds whatever they are. All that
//! soundness needs is that one symbol stands for one value. An atom therefore has no names and no
//! text in it, and two are the same only if all their parts are.

use super::setting::{Poly, RationalFunction};
use super::shape::Shape;
use super::stop::{Obstacle, Step};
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

/// A value that is treated as a symbol. Equal atoms are equal numbers at every point of the cell.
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
    /// One end of the ranges of some terms: the one from which the range lies in the direction
    /// `inwards`. Both ends are given without their constants.
    End { terms: Terms, ends: [Affine; 2], inwards: Direction },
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
    /// The value that its symbol stands for.
    pub atom: Atom,
    /// The signs that it may have anywhere in the cell.
    pub signs: Signs,
    /// The expression in which it was first met.
    pub text: String,
    /// Where that was, if it is a sum or a product.
    pub origin: Option<Origin>,
}

impl Entry {
    /// An atom that is first met in the expression `text`.
    pub fn new(atom: Atom, signs: Signs, text: &str) -> Self {
        Self { atom, signs, text: text.to_owned(), origin: None }
    }
}

/// The atoms of a cell.
#[derive(Clone)]
pub struct Atoms {
    /// The symbol of the first atom.
    first: usize,
    entries: Vec<Arc<Entry>>,
    /// The constants met in each family.
    met: BTreeMap<Family, BTreeSet<Integer>>,
    /// Whether an anchor has moved, so that this pass has written one value in two ways.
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
    pub fn find(&self, atom: &Atom) -> Option<RationalFunction> {
        let place = self.entries.iter().position(|entry| entry.atom == *atom)?;
        Some(RationalFunction::polynomial(Poly::variable(self.first + place)))
    }

    /// The symbol of an atom, which gets one if it is new.
    pub fn symbol(&mut self, entry: Entry) -> Step<RationalFunction> {
        if let Some(symbol) = self.find(&entry.atom) {
            return Ok(symbol);
        }
        let symbol = self.first + self.entries.len();
        if symbol >= SYMBOLS {
            return Err(Obstacle::TooManySymbols(entry.text).into());
        }
        self.entries.push(Arc::new(entry));
        Ok(RationalFunction::polynomial(Poly::variable(symbol)))
    }

    /// The signs of a symbol, if it is an atom.
    pub fn signs(&self, symbol: usize) -> Option<Signs> {
        self.entry(symbol).map(|entry| entry.signs)
    }

    /// Whether a symbol is a *fragile* power: one whose base may be 0.
    pub fn is_fragile_power(&self, symbol: usize) -> bool {
        self.entry(symbol)
            .is_some_and(|entry| matches!(entry.atom, Atom::Power(..)) && entry.signs.has(Equal))
    }

    /// Whether any atom is a fragile power.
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
    pub fn left_in(&self, remainder: &RationalFunction) -> Option<&str> {
        for (factor, _) in remainder.above() {
            let is_a_sum = factor.terms().len() > 1;
            if is_a_sum
                && let Some(entry) = factor.variables().find_map(|symbol| self.entry(symbol))
            {
                return Some(&entry.text);
            }
        }
        None
    }

    /// The *anchor* of `constant`: the furthest constant of its family, in the direction `towards`,
    /// that a run of short steps leads to. Values with one anchor are written in one atom.
    ///
    /// Any constant on that side would be sound. The choice only decides which values can cancel.
    pub fn anchor(&mut self, family: Family, constant: &Integer, towards: Direction) -> Integer {
        let met = self.met.entry(family).or_default();
        if !met.contains(constant) {
            // Those just behind a new constant had another anchor before it came.
            self.have_moved |= furthest(met, constant, towards.reversed()) != constant;
            met.insert(constant.clone());
        }
        furthest(met, constant, towards).clone()
    }
}

/// A direction among the whole numbers.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Direction {
    Down,
    Up,
}

impl Direction {
    fn reversed(self) -> Self {
        match self {
            Self::Down => Self::Up,
            Self::Up => Self::Down,
        }
    }
}

/// The last of the constants `met` that steps of at most [`NEAR`] lead to from `start`.
fn furthest<'a>(met: &'a BTreeSet<Integer>, start: &'a Integer, towards: Direction) -> &'a Integer {
    let onward: &mut dyn Iterator<Item = &Integer> = match towards {
        Direction::Up => &mut met.range(start..),
        Direction::Down => &mut met.range(..=start).rev(),
    };
    let mut last = start;
    for next in onward {
        if *(next - last).unsigned_abs_ref() > NEAR {
            break;
        }
        last = next;
    }
    last
}
