//! Writing a model for other tools.

use super::report::report;
use super::{Model, Options};
use crate::error::{Error, Result};
use crate::model::System;
use crate::prove::balances;
use crate::prove::moments::require_finite;
use crate::report::{coq, json, prism};

/// A model in some language. See [`Model::export_prism`], [`Model::export_toml`] and
/// [`Model::export_coq`].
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

    /// Proves the balance equations of a `chain` for all values of its parameters, and writes them with
    /// their proofs as one file that Coq can check. This does not run Coq.
    ///
    /// ```
    /// let model = prodform::Example::named("mmc")?.model()?;
    /// let certificate = model.export_coq(&prodform::Options::default())?;
    /// assert!(certificate.text().contains("Theorem global_balance"));
    /// # Ok::<(), prodform::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `Refuted` if a balance is refuted. `Limit` if one is undecided, or if its proof has no
    /// certificate. `Input` if the model is not a `chain` with a `measure`, and otherwise as for
    /// [`Self::prove`].
    pub fn export_coq(&self, options: &Options) -> Result<Export> {
        let System::Chain(chain) = &self.system else {
            let cause = format!(
                "only a `chain` has a certificate for Coq, and this model's kind is `{}`",
                self.kind()
            );
            return Err(Error::input(cause));
        };
        let text = self.run(options, |meter| {
            let problem = self.source(meter).problem()?;
            coq::certificate(&problem, chain, &balances(&problem, chain, meter)?, meter)
        })?;
        Ok(Export { language: "coq", text, notes: coq::notes(&chain.rules, &self.claim_names()) })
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
