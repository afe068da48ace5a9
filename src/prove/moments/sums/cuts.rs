//! Questions that are linear in the whole variables, and going through the values of an index.
//!
//! Each variable runs over a span whose ends depend only on earlier variables. A question that the
//! spans do not settle cuts the span of its last variable in two. One part goes on, and the other is
//! set aside, so the parts always cover what the span covered.

use super::pass::Pass;
use super::span::{Span, constant_count, is_never_negative};
use super::stop::{Cause, Step, Stop};
use crate::algebra::polyhedron::Affine;
use std::cmp::Ordering::{self, Equal, Greater, Less};

/// A span with at most this many values is taken one value at a time.
const SHORT: usize = 3;
/// So is one with at most this many, if it has no closed form.
const LISTED: usize = 20_000;

/// What is computed for each part of a span.
pub struct Walk<'w, 'a, T> {
    /// The value at the index, which is given as a form.
    pub body: &'w dyn Fn(&mut Pass<'a>, Affine) -> Step<T>,
    /// Takes that value as a function of the index with this symbol, and combines its values over a
    /// span of more than one. The index is no longer open when this is called.
    pub close: &'w dyn Fn(&mut Pass<'a>, T, usize, &Span) -> Step<T>,
}

impl<'a> Pass<'a> {
    /// Whether it is settled that `form` ≥ 0.
    pub fn is_never_negative(&self, form: &Affine) -> bool {
        is_never_negative(form, &self.spans)
    }

    /// Whether `form` ≥ 0. If that is not settled, a span is cut so that it is.
    pub fn ask(&mut self, form: &Affine) -> Step<bool> {
        let form = self.simplified(form).tightened();
        if self.is_never_negative(&form) {
            return Ok(true);
        }
        if self.is_never_negative(&form.opposite()) {
            return Ok(false);
        }
        let Some((variable, slope)) = form.slopes.last().cloned() else { return Ok(false) };
        // With any other slope, the cut would not be at a linear form in the earlier variables.
        if *slope.unsigned_abs_ref() != 1u32 {
            return Err(Cause::UnknownSign.into());
        }
        let is_rising = slope > 0;
        let rising = if is_rising { form } else { form.opposite() };
        let threshold = Affine::variable(variable).minus(&rising);
        Ok(self.is_at_least(variable, &threshold)? == is_rising)
    }

    /// Whether a variable is at least `threshold`, which is a form in the earlier ones.
    fn is_at_least(&mut self, variable: usize, threshold: &Affine) -> Step<bool> {
        let Span { first, last } = self.spans[variable].clone();
        if self.ask(&first.minus(threshold))? {
            return Ok(true);
        }
        if let Some(last) = &last
            && !self.ask(&last.minus(threshold))?
        {
            return Ok(false);
        }
        // Now first < threshold ≤ last for all the earlier values that are left, so neither part is empty.
        let below = Span::between(first, threshold.shifted(-1));
        let above = Span { first: threshold.clone(), last };
        self.cut(variable, above, below)?;
        Ok(true)
    }

    /// Goes on with one part of a variable's span, and sets the other aside.
    fn cut(&mut self, variable: usize, kept: Span, other: Span) -> Step<()> {
        let count = constant_count(&kept, &self.spans[..variable]);
        self.spans[variable] = kept.clone();
        let Some(level) = variable.checked_sub(self.setting.indices.start) else {
            let mut sibling = self.case.clone();
            sibling.spans[variable] = other;
            self.rest.push(sibling);
            self.case.spans[variable] = kept;
            self.region = None;
            return if count == Some(1) { Err(Stop::Again) } else { Ok(()) };
        };
        self.waiting[level].push(other);
        if count.is_some_and(|count| count <= SHORT) {
            self.waiting[level].push(kept);
            return Err(Stop::Shortened(variable));
        }
        Ok(())
    }

    /// The sign of a form. Its values are whole, so it is positive where it is at least 1.
    pub fn sign_of_form(&mut self, form: &Affine) -> Step<Ordering> {
        if self.ask(&form.shifted(-1))? {
            return Ok(Greater);
        }
        Ok(if self.ask(form)? { Equal } else { Less })
    }

    /// Opens one more index, and gives a result for each of some parts that make up its span.
    pub fn walk<T>(&mut self, span: Span, walk: &Walk<'_, 'a, T>) -> Step<Vec<T>> {
        let index = self.spans.len();
        if index >= self.setting.indices.end {
            return Err(Cause::TooManySymbols.into());
        }
        let mut waiting = vec![span];
        let mut results = Vec::new();
        while let Some(span) = waiting.pop() {
            self.tick()?;
            let count = constant_count(&span, &self.spans);
            if let Some(count @ 2..=SHORT) = count {
                waiting.extend(span.points(count).rev());
                continue;
            }

            self.spans.push(span);
            self.waiting.push(Vec::new());
            let value = (walk.body)(self, self.simplified(&Affine::variable(index)));
            waiting.extend(self.waiting.pop().into_iter().flatten());
            // This is what the questions of the body have left of the span.
            let span = self.spans.remove(index);

            let result = match value {
                Ok(value) if count != Some(1) => (walk.close)(self, value, index, &span),
                other => other,
            };
            match (result, constant_count(&span, &self.spans)) {
                (Ok(result), _) => results.push(result),
                // The span is waiting again.
                (Err(Stop::Shortened(shortened)), _) if shortened == index => {}
                (Err(Stop::Obstacle(_)), Some(left @ ..=LISTED)) if count != Some(1) => {
                    waiting.extend(span.points(left).rev());
                }
                (Err(stop), _) => return Err(stop),
            }
        }
        Ok(results)
    }
}
