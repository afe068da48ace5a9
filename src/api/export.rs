//! Writing a model for other tools.

use super::report::report;
use super::{Model, Options};
use crate::error::Result;
use crate::report::{json, prism};

/// A model in another tool's language. See [`Model::export_prism`].
#[derive(Clone, Debug)]
pub struct Export(prism::Export);

impl Model {
    /// Writes the model's chain in the PRISM language, for Storm and PRISM.
    ///
    /// ```
    /// let model = prodform::Example::named("closed-queue")?.model()?;
    /// assert!(model.export_prism(&prodform::Options::default())?.text().contains("ctmc"));
    /// # Ok::<(), prodform::Error>(())
    /// ```
    pub fn export_prism(&self, options: &Options) -> Result<Export> {
        let export = prism::export(&self.system, options.jobs, &options.meter());
        self.located(export).map(Export)
    }
}

impl Export {
    /// The file.
    pub fn text(&self) -> &str {
        &self.0.text
    }
}

report!(Export, |it| json::wrapped("prism", it.text().into()), it.text().to_owned(), &it.0.notes);
