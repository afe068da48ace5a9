//! Results as the command prints them.

use crate::report::json;
use crate::theorems::catalogue::Entry;
use crate::verdict::Check;

/// A result that can be written out.
///
/// ```
/// use prodform::{Example, Options, Report, Verdicts};
///
/// let model = Example::named("grid")?.model()?;
/// let checks = model.check(&Options::default())?;
/// assert!(Verdicts::new(&model, &checks).to_json().contains("\"grid-rank\""));
/// # Ok::<(), prodform::Error>(())
/// ```
pub trait Report: Sealed {
    /// What the command prints with `--json`. Later releases only add keys.
    fn to_json(&self) -> String;

    /// What it prints for people. The layout may change. It needs the feature `render`.
    #[cfg(feature = "render")]
    fn to_text(&self) -> String;

    /// What the result assumes or leaves out.
    fn notes(&self) -> &[String] {
        &[]
    }
}

/// Keeps [`Report`] to this crate's types, so that it can gain methods.
pub trait Sealed {}

/// Implements [`Report`] from the expressions for its JSON value, its text and its notes.
macro_rules! report {
    ($type:ty, |$this:ident| $json:expr, $text:expr $(, $notes:expr)?) => {
        impl $crate::api::report::Sealed for $type {}

        impl $crate::api::Report for $type {
            fn to_json(&self) -> String {
                let $this = self;
                format!("{:#}", $json)
            }

            #[cfg(feature = "render")]
            fn to_text(&self) -> String {
                let $this = self;
                $text
            }

            $(fn notes(&self) -> &[String] {
                let $this = self;
                $notes
            })?
        }
    };
}
pub(super) use report;

/// The checks or the claims of one model, as a [`Report`].
#[derive(Clone, Copy, Debug)]
pub struct Verdicts<'a> {
    kind: &'a str,
    checks: &'a [Check],
}

impl<'a> Verdicts<'a> {
    /// The report of `checks`, which are about `model`.
    pub fn new(model: &'a super::Model, checks: &'a [Check]) -> Self {
        Self { kind: model.kind(), checks }
    }
}

report!(
    Verdicts<'_>,
    |it| json::checks(it.kind, it.checks),
    crate::report::verdicts::checks(it.checks)
);
report!(
    Vec<Entry>,
    |entries| json::catalogue(entries),
    crate::report::verdicts::catalogue(entries)
);
