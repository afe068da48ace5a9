//! Reading a law: a mean, or a table with a `law` key.

use super::reader::{Reader, sparse};
use crate::error::{Error, Result};
use crate::input::document::{Node, Value};
use crate::limits::{PHASES, amount};
use crate::model::Law;
use crate::model::law::Phases;
use crate::number::linear::Flows;
use crate::number::{Exact, Signs, sum};

const LAWS: [(&str, &[&str]); 8] = [
    ("exponential", &["mean"]),
    ("deterministic", &["mean"]),
    ("erlang", &["phases", "mean"]),
    ("hyperexponential", &["probabilities", "means"]),
    ("phase-type", &["initial", "generator"]),
    ("uniform", &["low", "high"]),
    ("pareto", &["shape", "mean"]),
    ("empirical", &["samples"]),
];

impl<T: Exact> Reader<'_, T> {
    /// The law under `key`: exponential with mean 1 by default.
    pub fn law_or_unit(&self, table: &Node, key: &str) -> Result<Law<T>> {
        table.get(key).map_or_else(|| Ok(Law::exponential(T::one())), |node| self.law(node))
    }

    pub fn law(&self, node: &Node) -> Result<Law<T>> {
        if !matches!(node.value, Value::Table(_)) {
            return Ok(Law::exponential(self.positive(node, "a mean")?));
        }
        let family = node.require("law")?;
        let name = family.text()?;
        let Some((_, keys)) = LAWS.iter().find(|law| law.0 == name) else {
            return Err(family.blame(Error::unknown("law", name, LAWS.map(|law| law.0))));
        };
        node.only(&[*keys, &["law"]].concat())?;
        let first = node.require(keys[0])?;
        let last = node.require(keys[keys.len() - 1])?;
        let mean = |node: &Node| self.positive(node, "a mean");
        match name {
            "exponential" => Ok(Law::exponential(mean(first)?)),
            "deterministic" => Ok(Law::empirical(vec![mean(first)?])),
            "erlang" => match self.count(first, "`phases`", 1)? {
                phases @ ..=PHASES => {
                    let mean = mean(last)?;
                    self.keep(node, &mean, phases).map(|()| Law::erlang(phases, mean))
                }
                _ => Err(first.blame(Error::limit(format!(
                    "a law may have {} phases",
                    amount(PHASES as f64)
                )))),
            },
            "hyperexponential" => {
                let (probabilities, means) =
                    (self.probabilities(first)?, self.several(last, mean)?);
                if probabilities.len() != means.len() {
                    return Err(last.error("`means` and `probabilities` differ in length"));
                }
                Ok(Law::hyperexponential(probabilities, &means))
            }
            "phase-type" => self.phase_type(first, last),
            "uniform" => {
                let low = self.non_negative(first, "`low`")?;
                let is_above = |high: &T| (high.clone() - &low).require(Signs::POSITIVE);
                let high = self.number_that(last, "`high`", "be above `low`", is_above)?;
                Ok(Law::uniform(low, high))
            }
            "pareto" => {
                let rule = "be above 1 for the mean to be finite";
                Ok(Law::pareto(
                    self.number_that(first, "`shape`", rule, |shape| {
                        shape.complement().require(Signs::NEGATIVE)
                    })?,
                    mean(last)?,
                ))
            }
            _ => {
                let law =
                    Law::empirical(self.several(first, |n| self.non_negative(n, "a sample"))?);
                if law.mean.is_zero() { Err(first.error("every sample is zero")) } else { Ok(law) }
            }
        }
    }

    fn probabilities(&self, node: &Node) -> Result<Vec<T>> {
        let probabilities = self.several(node, |p| self.non_negative(p, "a probability"))?;
        let total = sum(probabilities.iter().cloned());
        if !total.must_equal(&T::one()) {
            return Err(node.error(format!("the probabilities add up to {total}, not 1")));
        }
        Ok(probabilities)
    }

    fn phase_type(&self, initial: &Node, generator: &Node) -> Result<Law<T>> {
        let initial = self.probabilities(initial)?;
        let matrix = self.matrix(generator, initial.len(), true)?;
        let rows = generator.list()?;
        let exit: Vec<T> = matrix.iter().map(|row| T::zero() - &sum(row.iter().cloned())).collect();
        if let Some(i) = exit.iter().position(|rate| !rate.require(Signs::NOT_NEGATIVE)) {
            return Err(rows[i]
                .error("a row of the generator may not add up to more than 0")
                .throughout());
        }
        let flows = Flows { moves: sparse(&matrix, false), exit };
        if let Some(i) = flows.trap(|_| true) {
            return Err(rows[i].error(format!("from phase {} the time never ends", i + 1)));
        }
        Law::phase_type(Phases { initial, flows }, self.meter).map_err(|e| generator.blame_key(e))
    }
}
