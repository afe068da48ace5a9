//! A parsed model file, which can be edited and read into the types of `model`.

use super::document::{Node, Value};
use super::{claims, kinds, parameters, syntax};
use crate::error::{Error, Result};
use crate::limits::Meter;
use crate::model::claims::Problem;
use crate::model::parameters::{Parameters, Values};
use crate::model::template::Instance;
use crate::model::{System, Template};
use crate::naming::Text;
use crate::number::{Exact, Rational, literal};
use malachite::base::num::arithmetic::traits::Abs;
use std::sync::Arc;

/// A model file, parsed but not yet evaluated.
#[derive(Clone, Debug)]
pub struct Source {
    text: Arc<str>,
    root: Arc<Node>,
    /// What a conversion from another format assumed or left out.
    pub notes: Vec<Text>,
    parameters: Arc<Parameters>,
    arrival_scale: Rational,
    /// What reading the model is booked on. With none, each reading has the default limits.
    meter: Option<Meter>,
}

fn with_line(text: &str, error: Error) -> Error {
    let Some(span) = error.span() else { return error };
    let before = &text.as_bytes()[..span.start.min(text.len())];
    error.at_line(before.iter().filter(|&&byte| byte == b'\n').count() + 1)
}

impl Source {
    /// Parses TOML, JSON or a JMVA file.
    pub fn parse(text: &str) -> Result<Self> {
        super::text::within_size(text.len())?;
        // Spaces keep every later byte at its place. XML allows the mark, but no spaces before its declaration.
        let unmarked = text
            .strip_prefix('\u{feff}')
            .filter(|rest| !rest.starts_with('<'))
            .map(|rest| format!("   {rest}"));
        let text = unmarked.as_deref().unwrap_or(text);
        let (root, notes) = syntax::parse(text).map_err(|error| with_line(text, error))?;
        Ok(Self { notes, ..Self::new(text.into(), root)? })
    }

    /// The tree of the file, with any parameters that were redefined.
    pub fn root(&self) -> &Node {
        &self.root
    }

    /// A source from a tree, and the text that its spans refer to.
    pub fn new(text: Arc<str>, root: Node) -> Result<Self> {
        let parameters = parameters::read(&root).map_err(|error| with_line(&text, error))?;
        Ok(Self {
            text,
            root: Arc::new(root),
            notes: Vec::new(),
            parameters: Arc::new(parameters),
            arrival_scale: 1.into(),
            meter: None,
        })
    }

    /// The same source, whose readings count towards the request that `meter` measures.
    pub fn metered(self, meter: Option<&Meter>) -> Self {
        Self { meter: meter.map(Meter::unrestricted), ..self }
    }

    fn meter(&self) -> Meter {
        self.meter.clone().unwrap_or_default()
    }

    /// Gives `error` its span and its line.
    pub fn locate(&self, error: Error) -> Error {
        let mut deepest = None;
        let mut table = &*self.root;
        for key in error.path() {
            let Some(node) = table.get(key) else { break };
            deepest = Some(node);
            table = node;
        }
        let error = match deepest {
            Some(node) => node.blame_key(error),
            None => error,
        };
        with_line(&self.text, error)
    }

    /// The names of all parameters.
    pub fn parameter_names(&self) -> Vec<&str> {
        self.keys_of("parameters")
    }

    /// The keys of a table at the top of the file.
    fn keys_of(&self, table: &str) -> Vec<&str> {
        match self.root.get(table).map(Node::table) {
            Some(Ok(table)) => table.keys().map(String::as_str).collect(),
            _ => Vec::new(),
        }
    }

    /// The parameters given as plain numbers, with those numbers.
    pub fn free_parameters(&self) -> Result<Vec<(String, Rational)>> {
        self.parameters.free(&self.meter()).map_err(|error| self.locate(error))
    }

    /// Every number that is written anywhere in the file, without its sign.
    fn numbers(&self) -> Vec<Rational> {
        let mut numbers = Vec::new();
        let mut waiting = vec![&*self.root];
        while let Some(node) = waiting.pop() {
            match &node.value {
                Value::Number(number) => numbers.push(number.abs()),
                Value::Text(text) => {
                    let words = text.split(|c: char| !c.is_alphanumeric() && c != '.' && c != '_');
                    numbers.extend(words.filter_map(|word| literal::decimal(word).ok()));
                }
                Value::List(items) => waiting.extend(items),
                Value::Table(table) => waiting.extend(table.values()),
                Value::Flag(_) | Value::Other(_) => {}
            }
        }
        numbers.sort();
        numbers.dedup();
        numbers
    }

    /// Redefines a parameter of the file as an expression.
    pub fn set(&mut self, name: &str, definition: &str) -> Result<()> {
        if !self.parameter_names().contains(&name) {
            return Err(Error::unknown("parameter", name, self.parameter_names()));
        }
        let value = Value::Text(definition.to_owned());
        parameters::written(&value.clone().into())?;
        Arc::make_mut(&mut self.root).set(&["parameters", name], value);
        let parameters = parameters::read(&self.root).map_err(|error| self.locate(error))?;
        self.parameters = Arc::new(parameters);
        Ok(())
    }

    /// Replaces a number at the top of the file, such as `servers`.
    pub fn replace(&mut self, key: &str, value: Rational) {
        Arc::make_mut(&mut self.root).set(&[key], Value::Number(value));
    }

    /// Multiplies every arrival rate of the file by `factor`.
    pub fn scale_arrivals(&mut self, factor: Rational) {
        self.arrival_scale = factor;
    }

    /// The model at the file's own values.
    pub fn system<T: Exact>(&self) -> Result<System<T>> {
        Ok(self.instance(&Values::new())?.system)
    }

    /// The model with the parameters in `given` set to those values.
    pub fn instance<T: Exact>(&self, given: &Values<T>) -> Result<Instance<T>> {
        match self.template() {
            Ok(template) => template.instance(given),
            Err(fault) => {
                // Everything else is written in the parameters, so a fault in those is reported first.
                let parameters = self.parameters.evaluate(given, &self.meter());
                Err(parameters.map_or_else(|error| self.locate(error), |_| fault))
            }
        }
    }

    /// The model with expressions in place of its numbers.
    pub fn template(&self) -> Result<Template> {
        let system =
            kinds::read(&self.root, &self.parameters).map_err(|error| self.locate(error))?;
        let source = self.clone();
        Ok(Template {
            system: Arc::new(system),
            parameters: self.parameters.clone(),
            arrival_scale: self.arrival_scale.clone(),
            bytes: self.text.len(),
            locator: Arc::new(move |error| source.locate(error)),
            meter: self.meter(),
        })
    }

    /// The keys of the `[claims]`. There are none if one of the claims cannot be read.
    pub fn claim_names(&self) -> Vec<&str> {
        if claims::claims(&self.root).is_err() {
            return Vec::new();
        }
        self.keys_of("claims")
    }

    /// The model with its claims and its assumptions.
    pub fn problem(&self) -> Result<Problem> {
        let locate = |error| self.locate(error);
        Ok(Problem {
            claims: claims::claims(&self.root).map_err(locate)?,
            assumed: claims::assumed(&self.root).map_err(locate)?,
            template: self.template()?,
            numbers: self.numbers(),
        })
    }
}
