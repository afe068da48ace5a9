//! Building a cluster in code. It becomes the tree of a model file, so it is validated as one.

use super::Model;
use crate::error::{Error, Result};
use crate::input::Source;
use crate::input::document::{Node, Value};
use crate::number::Rational;
use indexmap::IndexMap;

/// A `cluster` model under construction. See [`Model::cluster`].
#[derive(Clone, Debug)]
#[must_use]
pub struct ClusterBuilder {
    root: Node,
    repeated: Option<String>,
}

/// A class of jobs under construction. See [`ClusterBuilder::class`].
#[derive(Clone, Debug)]
#[must_use]
pub struct ClassBuilder(Node);

fn table() -> Node {
    Value::Table(IndexMap::new()).into()
}

impl ClusterBuilder {
    pub(super) fn new() -> Self {
        let mut root = table();
        root.set(&["kind"], Value::Text("cluster".into()));
        Self { root, repeated: None }
    }

    fn add(mut self, key: &str, name: &str, value: Value) -> Self {
        if self.root.get(key).is_some_and(|members| members.get(name).is_some()) {
            self.repeated = Some(format!("`{name}` is given twice among the {key}"));
        }
        self.root.set(&[key, name], value);
        self
    }

    /// Adds a server that does `rate` units of work per unit time.
    pub fn server(self, name: &str, rate: impl Into<Rational>) -> Self {
        self.add("servers", name, Value::Number(rate.into()))
    }

    /// Adds a class.
    pub fn class(self, name: &str, class: ClassBuilder) -> Self {
        self.add("classes", name, class.0.value)
    }

    /// Lets the jobs of two classes swap, as in a pass-and-swap queue. They may be one class.
    pub fn swap(mut self, first: &str, second: &str) -> Self {
        let mut pairs =
            self.root.get("swaps").and_then(|swaps| swaps.list().ok()).unwrap_or_default().to_vec();
        pairs.push(
            Value::List([first, second].map(|name| Value::Text(name.into()).into()).into()).into(),
        );
        self.root.set(&["swaps"], Value::List(pairs));
        self
    }

    /// Validates the model.
    ///
    /// # Errors
    ///
    /// `Input` if it is no valid cluster, as when a class names an unknown server. `Limit` if it is
    /// past a limit on model files.
    pub fn build(self) -> Result<Model> {
        match self.repeated {
            Some(cause) => Err(Error::input(cause)),
            None => Model::new(Source::new("".into(), self.root)?, Default::default()),
        }
    }
}

impl ClassBuilder {
    /// A class that these servers can serve, with no arrivals, unit sizes and no route.
    pub fn on<S: AsRef<str>>(servers: impl IntoIterator<Item = S>) -> Self {
        let names = servers.into_iter().map(|name| Value::Text(name.as_ref().into()).into());
        let mut class = table();
        class.set(&["servers"], Value::List(names.collect()));
        Self(class)
    }

    fn with(mut self, path: &[&str], number: Rational) -> Self {
        self.0.set(path, Value::Number(number));
        self
    }

    /// Sets its external Poisson rate.
    pub fn arrival(self, rate: impl Into<Rational>) -> Self {
        self.with(&["arrival"], rate.into())
    }

    /// Sets the mean of its exponential sizes.
    pub fn size(self, mean: impl Into<Rational>) -> Self {
        self.with(&["size"], mean.into())
    }

    /// Sets the probability that a finished job joins `class`.
    pub fn route(self, class: &str, probability: impl Into<Rational>) -> Self {
        self.with(&["route", class], probability.into())
    }

    /// Starts this many permanent jobs in it.
    pub fn jobs(self, jobs: usize) -> Self {
        self.with(&["jobs"], jobs.into())
    }
}
