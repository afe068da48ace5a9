//! The values of one whole variable.

use crate::algebra::polyhedron::Affine;

/// The whole numbers from `first` to `last`, both included. The ends are linear in the earlier whole
/// variables, and a span is never empty, whatever values those take within their own spans.
#[derive(Clone, Debug)]
pub struct Span {
    /// The least value.
    pub first: Affine,
    /// The greatest, unless there is no end.
    pub last: Option<Affine>,
}

impl Span {
    /// 0, 1, 2, ….
    pub fn natural() -> Self {
        Self { first: Affine::constant(0), last: None }
    }

    /// The values from `first` to `last`, which is not below it.
    pub fn between(first: Affine, last: Affine) -> Self {
        Self { first, last: Some(last) }
    }

    /// One value.
    pub fn point(value: Affine) -> Self {
        Self::between(value.clone(), value)
    }

    /// The number of its values, if that is finite.
    pub fn count(&self) -> Option<Affine> {
        Some(self.last.as_ref()?.minus(&self.first).shifted(1))
    }

    /// Its first `count` values, each as a span of its own.
    pub fn points(&self, count: usize) -> impl DoubleEndedIterator<Item = Self> {
        (0..count).map(|step| Self::point(self.first.shifted(step)))
    }
}

/// A form without the variables that have only one value. `spans` has the span of each variable.
pub fn simplified(form: &Affine, spans: &[Span]) -> Affine {
    let mut form = form.clone();
    for (variable, span) in spans.iter().enumerate().rev() {
        if form.slope(variable).is_some() && constant_count(span, &spans[..variable]) == Some(1) {
            form = form.substituted(variable, &span.first);
        }
    }
    form
}

/// The number of values in a span, if that is the same for all values of the variables `before` it.
pub fn constant_count(span: &Span, before: &[Span]) -> Option<usize> {
    usize::try_from(simplified(&span.count()?, before).as_constant()?).ok()
}

/// Whether a form is at least 0 for all values of its variables.
///
/// A linear form is least at one end of its last variable's span. That end is linear in the earlier
/// variables, so they can be treated in the same way.
pub fn is_never_negative(form: &Affine, spans: &[Span]) -> bool {
    let mut form = form.clone();
    while let Some((variable, slope)) = form.slopes.last().cloned() {
        let span = &spans[variable];
        let lowest_at = if slope > 0 { Some(&span.first) } else { span.last.as_ref() };
        let Some(end) = lowest_at else { return false };
        form = form.substituted(variable, end);
    }
    form.constant >= 0
}
