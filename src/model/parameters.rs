//! The `[parameters]` of a model: named expressions that may refer to each other.

use super::written::Written;
use crate::algebra::expression::{Expression, Name};
use crate::error::{Error, Result};
use crate::limits::Meter;
use crate::number::{Exact, Rational};
use indexmap::IndexMap;
use itertools::Itertools;
use petgraph::graph::{DiGraph, NodeIndex};

/// The most names that the error of a cycle lists.
const LISTED: usize = 8;

/// Parameters by name, with their values.
pub type Values<T = Rational> = IndexMap<String, T>;

/// What a free parameter is in a proof about a chain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It keeps its value.
    Fixed,
    /// It is this symbol: 0, 1, 2, ….
    Whole(usize),
    /// It is this symbol: any real number.
    Real(usize),
}

/// The definitions of a model's parameters. They have no cycle, and use no unknown name.
#[derive(Clone, Debug, Default)]
pub struct Parameters {
    /// The definitions, in the file's order.
    written: IndexMap<String, Written>,
    /// Their places in that order, each after those that it uses.
    order: Vec<usize>,
}

/// The error of a metric in an expression that may have only parameters.
fn is_a_metric(name: &Name) -> Error {
    Error::input(format!(
        "`{}(…)` is read as a metric, and only a claim may use metrics",
        name.word
    ))
}

/// The value of a parameter.
pub fn lookup<T: Clone>(values: &Values<T>, name: &Name) -> Result<T> {
    if name.arguments.is_some() {
        return Err(is_a_metric(name));
    }
    let unknown = || Error::unknown("parameter", &name.word, values.keys().map(String::as_str));
    values.get(&name.word).cloned().ok_or_else(unknown)
}

/// The graph with an edge from each definition to each that it uses.
fn uses(written: &IndexMap<String, Written>) -> Result<DiGraph<(), ()>> {
    let mut graph = DiGraph::new();
    for _ in written {
        graph.add_node(());
    }
    for (user, Written { expression, place }) in written.values().enumerate() {
        for name in expression.names() {
            let blame = |error: Error| place.blame_within(error.at_span(Some(name.span.clone())));
            if name.arguments.is_some() {
                return Err(blame(is_a_metric(name)));
            }
            let Some(used) = written.get_index_of(&name.word) else {
                let known = written.keys().map(String::as_str);
                return Err(blame(Error::unknown("parameter", &name.word, known)));
            };
            graph.add_edge(NodeIndex::new(user), NodeIndex::new(used), ());
        }
    }
    Ok(graph)
}

/// Whether a definition is a plain number, which uses no other parameter.
fn is_free(definition: &Written) -> bool {
    definition.expression.names().is_empty()
}

impl Parameters {
    /// Puts some definitions in an order in which they can be evaluated.
    pub fn new(written: IndexMap<String, Written>) -> Result<Self> {
        let graph = uses(&written)?;
        let mut order = Vec::new();
        for mut component in petgraph::algo::kosaraju_scc(&graph) {
            component.sort_unstable();
            let first = component[0];
            if component.len() > 1 || graph.contains_edge(first, first) {
                let members = component.iter().filter_map(|node| written.get_index(node.index()));
                let names = members.take(LISTED).map(|(name, _)| name).join("`, `");
                let cause = format!("there is a circular definition, through `{names}`");
                return Err(written[first.index()].place.error(cause));
            }
            order.push(first.index());
        }
        Ok(Self { written, order })
    }

    /// The same parameters, with another definition for one of them.
    pub fn redefined(&self, name: &str, expression: Expression) -> Result<Self> {
        let mut written = self.written.clone();
        let Some(definition) = written.get_mut(name) else {
            return Err(Error::unknown("parameter", name, self.names()));
        };
        *definition = Written { expression, place: Default::default() };
        Self::new(written)
    }

    /// The names, in the file's order.
    pub fn names(&self) -> Vec<&str> {
        self.written.keys().map(String::as_str).collect()
    }

    /// Each definition, after those that it uses.
    fn in_order(&self) -> impl Iterator<Item = (&String, &Written)> {
        self.order.iter().filter_map(|&place| self.written.get_index(place))
    }

    /// Each definition, after those that it uses. The plain numbers come first, in the file's order.
    pub fn definitions(&self) -> Values<Expression> {
        let free = self.written.iter().filter(|(_, definition)| is_free(definition));
        let derived = self.in_order().filter(|(_, definition)| !is_free(definition));
        let mut definitions = Values::new();
        for (name, definition) in free.chain(derived) {
            definitions.insert(name.clone(), definition.expression.clone());
        }
        definitions
    }

    /// The parameters that are given as plain numbers, in the file's order.
    pub fn free(&self, meter: &Meter) -> Result<Vec<(String, Rational)>> {
        let values = self.evaluate::<Rational>(&Values::new(), meter)?;
        let mut free = Vec::new();
        for (name, definition) in &self.written {
            if is_free(definition) {
                free.push((name.clone(), values[name].clone()));
            }
        }
        Ok(free)
    }

    /// The value of every parameter. Those in `given` take that value instead of their own.
    pub fn evaluate<T: Exact>(&self, given: &Values<T>, meter: &Meter) -> Result<Values<T>> {
        let mut values = Values::new();
        for (name, Written { expression, place }) in self.in_order() {
            let value = match given.get(name) {
                Some(value) => value.clone(),
                None => expression
                    .evaluate(&|used| lookup(&values, used), meter)
                    .map_err(|error| place.blame_within(error).about(format!("`{name}`")))?,
            };
            values.insert(name.clone(), value);
        }
        Ok(values)
    }
}
