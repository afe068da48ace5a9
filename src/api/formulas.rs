//! A model's metrics as formulas.

use super::report::report;
use super::{Model, Options};
use crate::error::Result;
use crate::model::System;
use crate::prove::moments::{self, solve_for, stability};
use crate::prove::{self, drift};
use crate::report::json;
use crate::solve::{Answer, Arithmetic};

/// The metrics as functions of the parameters. See [`Model::solve_symbolic`].
#[derive(Clone, Debug)]
pub struct Formulas {
    formulas: prove::Formulas,
    /// The metrics at the file's own values, or only stability where those are past the limits.
    values: Answer,
}

impl Model {
    /// Computes the metrics for all values of the parameters at once.
    ///
    /// ```
    /// let model = prodform::Model::parse(
    ///     "kind = 'cluster'
    ///      parameters = { l = 1, m = 2 }
    ///      servers.s = 'm'
    ///      classes.c = { servers = ['s'], arrival = 'l' }",
    /// )?;
    /// let formulas = model.solve_symbolic(&prodform::Options::default())?;
    /// assert_eq!(formulas.get("mean_delay(c)"), Some("1 / (m - l)"));
    /// # Ok::<(), prodform::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `Input` if the options ask for a metric that the model does not have. `Limit` if the metrics
    /// are not rational functions of the parameters, or an infinite `chain` gets no formula from its
    /// measure or its drift. It also fails [as any work may](Options#errors).
    pub fn solve_symbolic(&self, options: &Options) -> Result<Formulas> {
        let wanted = options.wanted();
        self.run(options, |meter| {
            let source = self.source(meter);
            let selection = options.selection();
            let of_an_infinite_chain = match &self.system {
                System::Chain(chain) if chain.rules.measure.is_none() => {
                    drift::solve_symbolic(chain, || source.problem(), &selection, &wanted, meter)?
                }
                system => moments::solve_symbolic(system, || source.problem(), &selection, meter)?,
            };
            let (formulas, values) = match of_an_infinite_chain {
                Some(formulas) => (formulas, moments::values_of_formulas(&self.system, meter)),
                None => (
                    prove::solve_symbolic(&source.template()?, &selection, &wanted, meter)?,
                    solve_for(&self.system, &wanted, Arithmetic::Auto, meter),
                ),
            };
            let values = values.or_else(|_| stability(&self.system, meter))?;
            Ok(Formulas { formulas, values })
        })
    }
}

impl Formulas {
    /// The formula of a metric. The metric's name and the formula are written as in a claim.
    pub fn get(&self, metric: &str) -> Option<&str> {
        self.formulas.answer.named(metric).map(|formula| formula.text.as_str())
    }

    /// For an infinite `chain`, the condition on the parameters under which it is stable, as the key
    /// `stable` would state it. It is `true` if the chain is always stable.
    ///
    /// ```
    /// let model = prodform::Example::named("mm1")?.model()?;
    /// let formulas = model.solve_symbolic(&prodform::Options::default())?;
    /// assert_eq!(formulas.stable_if(), Some("lambda < mu"));
    /// assert_eq!(formulas.get("N"), Some("lambda / (mu - lambda)"));
    /// # Ok::<(), prodform::Error>(())
    /// ```
    pub fn stable_if(&self) -> Option<&str> {
        self.formulas.stable_if.as_ref().map(|condition| condition.text.as_str())
    }

    /// The parameter values for which the formulas hold, and what they assume.
    pub fn scope(&self) -> &str {
        &self.formulas.scope
    }

    /// Every formula as a display of LaTeX. It needs the feature `render`.
    #[cfg(feature = "render")]
    pub fn to_latex(&self) -> String {
        crate::report::latex::formulas(&self.formulas)
    }
}

report!(
    Formulas,
    |it| json::functions(&it.formulas, &it.values),
    crate::report::formulas::text(&it.formulas),
    &it.formulas.answer.notes
);
