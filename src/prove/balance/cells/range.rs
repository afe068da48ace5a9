//! Sums, products and factorials over a range that varies in a cell.
//!
//! Ranges whose ends differ by constants share a *core*, which is one atom. Each is that core times,
//! or plus, the few terms by which it is longer. Nothing is divided, so a term may be 0.

use super::atoms::{Atom, Entry, Family, Origin, Terms};
use super::cell::{Step, Stop};
use super::evaluate::Pass;
use super::shape::Shape;
use super::value::Value;
use crate::algebra::expression::{Aggregate, Operator, Series};
use crate::algebra::polyhedron::Affine;
use crate::number::Signs;
use malachite::Integer;
use std::sync::Arc;

/// A core of constant length is written out up to this many terms; and up to this many, where they are
/// plain numbers.
const EXPANDED: u32 = 16;
const EXPANDED_NUMBERS: u32 = 400;

/// A range of terms. With no `series`, each term is its index.
struct Range<'a> {
    series: Option<&'a Arc<Series>>,
    from: Affine,
    to: Affine,
    text: &'a str,
}

impl Range<'_> {
    fn is_product(&self) -> bool {
        self.series.is_none_or(|series| series.aggregate == Aggregate::Product)
    }
}

fn length(from: &Affine, to: &Affine) -> Affine {
    to.minus(from).shifted(1)
}

impl Pass<'_> {
    /// n!, in the expression `text`.
    pub fn factorial(&mut self, n: &Affine, text: &str) -> Step<Value> {
        if !self.cell.ask(n)? {
            return Err(Stop::Undefined(text.to_owned()));
        }
        self.range(
            Terms::Factorial,
            &Range { series: None, from: Affine::constant(1), to: n.clone(), text },
        )
    }

    /// The sum or product that is written `text`.
    pub fn series(&mut self, series: &Arc<Series>, text: &str) -> Step<Value> {
        let range = Range {
            series: Some(series),
            from: self.whole(&series.from)?,
            to: self.whole(&series.to)?,
            text,
        };
        self.range(Terms::Written(Shape::of(series, self)?), &range)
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
        for step in (0u32..).take_while(|step| *count > *step) {
            let term = self.term(range, first.shifted(step))?;
            total = self.operate(
                total,
                if range.is_product() { Operator::Multiply } else { Operator::Add },
                term,
                range.text,
            )?;
        }
        Ok(total)
    }

    /// The core of a range, from `from` to `to`, whose length is not negative.
    fn core(&mut self, terms: Terms, range: &Range, [from, to]: [&Affine; 2]) -> Step<Value> {
        let atom = Atom::Range(terms, from.clone(), to.clone());
        if let Some(symbol) = self.cell.atoms.find(&atom) {
            return Ok(Value::Other(symbol));
        }
        let Some(series) = range.series else {
            return self
                .cell
                .atoms
                .symbol(Entry::new(atom, Signs::POSITIVE, range.text))
                .map(Value::Other);
        };
        let signs = if !self.is_probing {
            Signs::ANY
        } else if series.aggregate == Aggregate::Product {
            // It may be empty, and so may have an even number of negative terms.
            self.signs_of_terms(series, [from, to], range.text)?.or(Signs::POSITIVE)
        } else if self.cell.ask(&to.minus(from))? {
            let terms = self.signs_of_terms(series, [from, to], range.text)?;
            terms.or(terms.plus(terms))
        } else {
            // An empty sum is 0, whatever the signs of its terms would be.
            return Ok(Value::unit(false));
        };
        let origin = Origin {
            series: series.clone(),
            state: self.state.clone(),
            indices: self.indices.clone(),
        };
        let entry = Entry { origin: Some(origin), ..Entry::new(atom, signs, range.text) };
        self.cell.atoms.symbol(entry).map(Value::Other)
    }

    fn range(&mut self, terms: Terms, range: &Range) -> Step<Value> {
        let (Range { from, to, .. }, unit) = (range, Value::unit(range.is_product()));
        let own_length = length(from, to);
        if !self.cell.ask(&own_length)? {
            return Ok(unit);
        }
        let ends = [from, to].map(|end| end.shifted(-&end.constant));
        let [core_from, core_to] = [(from, false), (to, true)].map(|(end, is_upper)| {
            let family = Family::End { terms: terms.clone(), ends: ends.clone(), is_upper };
            Affine {
                constant: self.cell.atoms.anchor(family, &end.constant, !is_upper),
                ..end.clone()
            }
        });
        let core_length = length(&core_from, &core_to);
        let is_factorial = range.series.is_none();
        let are_numbers = (is_factorial || self.setting.is_numeric())
            && ends.iter().all(|end| end.slopes.is_empty());
        let is_short = core_length
            .as_constant()
            .is_some_and(|terms| *terms <= if are_numbers { EXPANDED_NUMBERS } else { EXPANDED });
        if is_short || !self.cell.ask(&core_length)? {
            // The length is bounded, so asking for each in turn ends in a cell where it is constant.
            let mut count = own_length.as_constant().cloned().unwrap_or_default();
            while self.cell.ask(&own_length.shifted(-(&count + Integer::from(1))))? {
                count += Integer::from(1);
            }
            return self.extended(unit, range, from, &count);
        }
        let core = self.core(terms, range, [&core_from, &core_to])?;
        let total = self.extended(core, range, from, &(&core_from.constant - &from.constant))?;
        self.extended(total, range, &core_to.shifted(1), &(&to.constant - &core_to.constant))
    }
}
