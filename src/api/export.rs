//! Writing a model for other tools.

use super::report::report;
use super::{Model, Options};
use crate::error::Result;
use crate::prove::moments::require_finite;
use crate::report::{json, prism};

/// A model in some language. See [`Model::export_prism`] and [`Model::export_toml`].
#[derive(Clone, Debug)]
pub struct Export {
    language: &'static str,
    text: String,
    notes: Vec<String>,
}

impl Model {
    /// Writes the model's chain in the PRISM language, for Storm and PRISM.
    ///
    /// ```
    /// let model = prodform::Example::named("closed-queue")?.model()?;
    /// assert!(model.export_prism(&prodform::Options::default())?.text().contains("ctmc"));
    /// # Ok::<(), prodform::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `Input` or `Limit` if the model has no chain that PRISM can express, with the reason. It
    /// also fails [as any work may](Options#errors).
    pub fn export_prism(&self, options: &Options) -> Result<Export> {
        let prism::Export { text, notes } = self.run(options, |meter| {
            require_finite(&self.system, "an export", meter)?;
            prism::export(&self.system, options.jobs, meter)
        })?;
        Ok(Export { language: "prism", text, notes })
    }

    /// Writes the model as a TOML file, whether it was read from one, from JSON or from JMVA, or built.
    ///
    /// ```
    /// let json = r#"{"kind": "redundancy", "servers": 3, "degree": 2, "arrival": 0.5}"#;
    /// assert!(prodform::Model::parse(json)?.export_toml().text().contains("arrival = 0.5\n"));
    /// # Ok::<(), prodform::Error>(())
    /// ```
    pub fn export_toml(&self) -> Export {
        Export {
            language: "toml",
            text: crate::report::model::toml(self.source.root()),
            notes: Vec::new(),
        }
    }
}

impl Export {
    /// The file.
    pub fn text(&self) -> &str {
        &self.text
    }
}

report!(Export, |it| json::wrapped(it.language, it.text().into()), it.text().to_owned(), &it.notes);
