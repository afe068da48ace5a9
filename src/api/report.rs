//! Results as the command prints them.

use crate::model::Kind;
use crate::report::json;
#[cfg(feature = "render")]
use crate::report::style::Styling;
use crate::theorems::catalogue::Entry;
use crate::verdict::Check;

/// A result that can be written out. Each one that is not a `Vec` also implements `serde::Serialize`
/// with the same JSON. A `Vec` serialises as a plain list.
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
pub trait Sealed {
    /// The JSON, before it is written.
    fn json_value(&self) -> serde_json::Value;
}

/// Implements [`Report`] from the expressions for its JSON value, its text and its notes.
macro_rules! report {
    ($type:ty, |$this:ident| $json:expr, $text:expr $(, $notes:expr)?) => {
        impl $crate::api::report::Sealed for $type {
            fn json_value(&self) -> serde_json::Value {
                let $this = self;
                $json
            }
        }

        impl $crate::api::Report for $type {
            fn to_json(&self) -> String {
                format!("{:#}", $crate::api::report::Sealed::json_value(self))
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

/// Checks or claims, as a [`Report`].
#[derive(Clone, Copy, Debug)]
pub struct Verdicts<'a> {
    kind: Option<Kind>,
    checks: &'a [Check],
}

impl<'a> Verdicts<'a> {
    /// The report of `checks`, which are about `model`.
    pub fn new(model: &'a super::Model, checks: &'a [Check]) -> Self {
        Self { kind: Some(model.system_kind()), checks }
    }

    /// The report of any checks, such as those of [`check_order_independent`](crate::check_order_independent).
    /// Its JSON has no `kind`.
    pub fn of(checks: &'a [Check]) -> Self {
        Self { kind: None, checks }
    }

    /// Its [text](Report::to_text) with ANSI escapes: the conclusion in bold, and each verdict in its
    /// colour. It needs the feature `render`.
    #[cfg(feature = "render")]
    pub fn to_coloured_text(&self) -> String {
        crate::report::verdicts::checks(self.checks, Styling::Ansi)
    }
}

report!(
    Verdicts<'_>,
    |it| json::checks(it.kind, it.checks),
    crate::report::verdicts::checks(it.checks, Styling::Plain)
);
report!(
    Vec<Entry>,
    |entries| json::catalogue(entries),
    crate::report::verdicts::catalogue(entries)
);
