//! What ships inside the library: the example models, and the catalogue of published statements.

use super::report::report;
use super::{Model, Options};
use crate::error::Result;
use crate::input::bundled::Bundled;
use crate::report::json;
use crate::theorems::catalogue::{self, Entry};

/// A bundled model.
///
/// ```
/// let example = prodform::Example::named("three-servers")?;
/// assert!(example.text().contains("kind = \"cluster\""));
/// assert!(prodform::Example::all().contains(&example));
/// # Ok::<(), prodform::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Example(Bundled);

impl Example {
    /// Every example, by name.
    pub fn all() -> Vec<Self> {
        Bundled::ALL.iter().copied().map(Self).collect()
    }

    /// The example of this name.
    ///
    /// # Errors
    ///
    /// `Input` if there is none.
    pub fn named(name: &str) -> Result<Self> {
        Bundled::named(name).map(Self)
    }

    /// Its name.
    pub fn name(self) -> &'static str {
        self.0.name()
    }

    /// Its model file. The first line is a comment that describes it.
    pub fn text(self) -> &'static str {
        self.0.text()
    }

    /// The model.
    ///
    /// # Errors
    ///
    /// As for [`Model::parse`], which accepts every bundled model.
    pub fn model(self) -> Result<Model> {
        Model::parse(self.text())
    }
}

report!(Example, |it| json::wrapped("model", it.text().into()), it.text().to_owned());
report!(
    Vec<Example>,
    |all| json::wrapped("examples", all.iter().map(|example| example.name()).collect()),
    crate::report::text::examples(all.iter().map(|example| example.0))
);

/// Runs the published statements with these names, or with no names all of them.
///
/// ```
/// use prodform::{Options, Verdict, catalogue};
///
/// let entries = catalogue(&["networks-equation-15"], &Options::default())?;
/// assert_eq!(entries[0].check.verdict, Verdict::Refuted);
/// # Ok::<(), prodform::Error>(())
/// ```
///
/// # Errors
///
/// `Input` if a name is unknown. It also fails [as any work may](Options#errors).
pub fn catalogue(names: &[&str], options: &Options) -> Result<Vec<Entry>> {
    options.run(|meter| catalogue::catalogue(names, meter))
}
