//! Sums, products and factorials over a range that varies in a cell.
//!
//! Ranges whose ends differ by constants share a *core*, which is one atom. Each is that core times,
//! or plus, the few terms by which it is longer. So the product up to x + 1 is the product up to x
//! times one more factor. Nothing is divided, so a term may be 0.

use super::atoms::{Atom, Direction, Entry, Family, Origin, Terms};
use super::pass::Pass;
use super::shape::Shape;
use super::stop::{Step, Stop};
use super::value::Value;
use crate::algebra::expression::{Aggregate, Series};
use crate::algebra::polyhedron::Affine;
use crate::number::Signs;
use malachite::Integer;
use std::sync::Arc;

/// A core of constant length is written out up to this many terms.
const EXPANDED: u32 = 16;
/// The same where its terms are plain numbers.
const EXPANDED_NUMBERS: u32 = 400;

/// The terms from `from` to `to`, both included.
struct Range<'a> {
    /// With none, each term is its index, and they are multiplied.
    series: Option<&'a Arc<Series>>,
    from: Affine,
    to: Affine,
    text: &'a str,
}

impl Range<'_> {
    fn aggregate(&self) -> Aggregate {
        self.series.map_or(Aggregate::Product, |series| series.aggregate)
    }

    /// The number of its terms, where that is not negative.
    fn length(&self) -> Affine {
        self.to.minus(&self.from).shifted(1)
    }
}

impl Pass<'_> {
    /// n!, in the expression `text`.
    pub fn factorial(&mut self, n: &Affine, text: &str) -> Step<Value> {
        let is_negative = !self.cell.ask(n)?;
        if is_negative {
            return Err(Stop::Undefined(text.to_owned()));
        }
        let range = Range { series: None, from: Affine::constant(1), to: n.clone(), text };
        self.range(Terms::Factorial, &range)
    }

    /// The sum or product that is written `text`.
    pub fn series(&mut self, series: &Arc<Series>, text: &str) -> Step<Value> {
        let from = self.whole(&series.from)?;
        let to = self.whole(&series.to)?;
        let shape = Shape::of(series, &self.state, &self.indices)?;
        self.range(Terms::Written(shape), &Range { series: Some(series), from, to, text })
    }

    fn range(&mut self, terms: Terms, range: &Range) -> Step<Value> {
        // An empty product is 1, and an empty sum is 0.
        let value_if_empty = Value::number(&range.aggregate().value_if_empty());
        let is_reversed = !self.cell.ask(&range.length())?;
        if is_reversed {
            return Ok(value_if_empty);
        }

        // The ends of the core lie inwards of the range's own. Unless they have crossed, the range is
        // therefore the terms before the core, the core, and the terms after it.
        let core = self.core_of(&terms, range);
        let is_written_out = self.is_short(&core) || !self.cell.ask(&core.length())?;
        if is_written_out {
            let count = self.bounded_value(&range.length())?;
            return self.extended(value_if_empty, range, &range.from, &count);
        }
        let before = &core.from.constant - &range.from.constant;
        let after = &range.to.constant - &core.to.constant;
        let total = self.atom_of(terms, &core)?;
        let total = self.extended(total, range, &range.from, &before)?;
        self.extended(total, range, &core.to.shifted(1), &after)
    }

    /// The part that a range shares with those of the same terms whose ends are near its own.
    fn core_of<'r>(&mut self, terms: &Terms, range: &Range<'r>) -> Range<'r> {
        let ends = [&range.from, &range.to].map(|end| end.shifted(-&end.constant));
        let mut anchored = |end: &Affine, inwards: Direction| {
            let family = Family::End { terms: terms.clone(), ends: ends.clone(), inwards };
            let constant = self.cell.atoms.anchor(family, &end.constant, inwards);
            Affine { constant, slopes: end.slopes.clone() }
        };
        let from = anchored(&range.from, Direction::Up);
        let to = anchored(&range.to, Direction::Down);
        Range { from, to, ..*range }
    }

    /// Whether a core has few enough terms to be written out. Either answer is sound.
    fn is_short(&self, core: &Range) -> bool {
        let has_constant_ends = core.from.slopes.is_empty() && core.to.slopes.is_empty();
        let has_no_symbols = core.series.is_none() || self.setting.is_numeric();
        let most = if has_constant_ends && has_no_symbols { EXPANDED_NUMBERS } else { EXPANDED };
        core.length().as_constant().is_some_and(|length| *length <= most)
    }

    /// The value of a form that is bounded and not negative. Asking for each value in turn ends in a
    /// cell where it is constant.
    fn bounded_value(&mut self, form: &Affine) -> Step<Integer> {
        let mut value = form.as_constant().cloned().unwrap_or_default();
        loop {
            let next = &value + Integer::from(1);
            let is_larger = self.cell.ask(&form.shifted(-&next))?;
            if !is_larger {
                return Ok(value);
            }
            value = next;
        }
    }

    fn term(&mut self, range: &Range, index: Affine) -> Step<Value> {
        let Some(series) = range.series else { return Ok(Value::Whole(index)) };
        self.indices.push(index);
        let term = self.value(&series.term);
        self.indices.pop();
        term
    }

    /// `total` with the `count` terms from `first` on.
    fn extended(
        &mut self,
        mut total: Value,
        range: &Range,
        first: &Affine,
        count: &Integer,
    ) -> Step<Value> {
        let operator = range.aggregate().operator();
        for step in (0u32..).take_while(|step| *count > *step) {
            let term = self.term(range, first.shifted(step))?;
            total = self.operate(total, operator, term, range.text)?;
        }
        Ok(total)
    }

    /// A core as an atom. Its length is not negative.
    fn atom_of(&mut self, terms: Terms, core: &Range) -> Step<Value> {
        let atom = Atom::Range(terms, core.from.clone(), core.to.clone());
        if let Some(symbol) = self.cell.atoms.find(&atom) {
            return Ok(Value::Other(symbol));
        }
        let Some(series) = core.series else {
            // The terms of a factorial start at 1.
            let entry = Entry::new(atom, Signs::POSITIVE, core.text);
            return self.cell.atoms.symbol(entry).map(Value::Other);
        };
        let signs = if self.is_probing {
            match self.signs_of_series(series, &core.from, &core.to, core.text)? {
                Some(signs) => signs,
                None => return Ok(Value::zero()),
            }
        } else {
            Signs::ANY
        };
        let origin = Origin {
            series: series.clone(),
            state: self.state.clone(),
            indices: self.indices.clone(),
        };
        let entry = Entry { origin: Some(origin), ..Entry::new(atom, signs, core.text) };
        self.cell.atoms.symbol(entry).map(Value::Other)
    }
}
