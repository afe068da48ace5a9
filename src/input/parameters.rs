//! The `[parameters]` of a model file: named expressions that may refer to each other.

use super::document::{Node, Value};
use crate::algebra::expression::{Expression, Name, is_identifier};
use crate::error::{Error, Result};
use crate::limits::Meter;
use crate::number::{Exact, Rational};
use indexmap::IndexMap;
use petgraph::graph::DiGraph;

/// Parameters by name, with their values.
pub type Values<T> = IndexMap<String, T>;

/// The definitions, each after those that it uses.
#[derive(Clone, Debug, Default)]
pub struct Parameters(Vec<Definition>);

#[derive(Clone, Debug)]
struct Definition {
    name: String,
    expression: Expression,
    node: Node,
    /// Its position in the file.
    place: usize,
}

/// The expression that a number or a string holds.
pub fn expression(node: &Node) -> Result<Expression> {
    match &node.value {
        Value::Number(value) => Ok(Expression::number(value.clone())),
        Value::Text(text) => Expression::parse(text).map_err(|error| node.blame_within(error)),
        _ => Err(node.expected("a number")),
    }
}

/// The value of a parameter.
pub fn lookup<T: Clone>(values: &Values<T>, name: &Name) -> Result<T> {
    if name.arguments.is_some() {
        return Err(Error::input(format!("`{}(…)` is a metric; only claims use those", name.word)));
    }
    let unknown = || Error::unknown("parameter", &name.word, values.keys().map(String::as_str));
    values.get(&name.word).cloned().ok_or_else(unknown)
}

impl Parameters {
    /// Parses the table and puts it in order.
    pub fn read(root: &Node) -> Result<Self> {
        let Some(table) = root.get("parameters").map(Node::table).transpose()? else {
            return Ok(Self::default());
        };
        let mut graph = DiGraph::<Definition, ()>::new();
        let mut uses = Vec::new();
        for (place, (name, node)) in table.iter().enumerate() {
            if !is_identifier(name) {
                let error = Error::input(format!("`{name}` cannot name a parameter"));
                return Err(
                    node.blame_key(error.with_help("use letters, digits and `_`, a letter first"))
                );
            }
            let expression = expression(node).map_err(|error| error.about(format!("`{name}`")))?;
            for used in expression.names() {
                if used.arguments.is_some() {
                    lookup::<()>(&Values::new(), used)
                        .map_err(|e| node.blame_within(e.at_span(Some(used.span.clone()))))?;
                }
                let unknown = || {
                    let error =
                        Error::unknown("parameter", &used.word, table.keys().map(String::as_str));
                    node.blame_within(error.at_span(Some(used.span.clone())))
                };
                uses.push((
                    place as u32,
                    table.get_index_of(&used.word).ok_or_else(unknown)? as u32,
                ));
            }
            graph.add_node(Definition {
                name: name.clone(),
                expression,
                node: node.clone(),
                place,
            });
        }
        for (user, used) in uses {
            graph.add_edge(user.into(), used.into(), ());
        }
        let mut ordered = Vec::new();
        for mut set in petgraph::algo::kosaraju_scc(&graph) {
            set.sort_unstable();
            let first = &graph[set[0]];
            if set.len() > 1 || graph.contains_edge(set[0], set[0]) {
                let names = itertools::join(set.iter().take(8).map(|&i| &graph[i].name), "`, `");
                return Err(first
                    .node
                    .error(format!("a cycle of definitions runs through `{names}`")));
            }
            ordered.push(first.clone());
        }
        Ok(Self(ordered))
    }

    /// Each definition, after those that it uses. The plain numbers come first, in the file's order.
    pub fn definitions(mut self) -> Values<Expression> {
        self.0.sort_by_key(|d| if d.expression.names().is_empty() { d.place } else { usize::MAX });
        self.0.into_iter().map(|definition| (definition.name, definition.expression)).collect()
    }

    /// The parameters given as plain numbers, in the file's order.
    pub fn free(&self, meter: &Meter) -> Result<Vec<(String, Rational)>> {
        let values = self.evaluate::<Rational>(&Values::new(), meter)?;
        let mut plain: Vec<_> = self.0.iter().filter(|d| d.expression.names().is_empty()).collect();
        plain.sort_by_key(|definition| definition.place);
        Ok(plain.into_iter().map(|d| (d.name.clone(), values[&d.name].clone())).collect())
    }

    /// The value of every parameter. Those in `given` take that value instead of their own.
    pub fn evaluate<T: Exact>(&self, given: &Values<T>, meter: &Meter) -> Result<Values<T>> {
        let mut values = Values::new();
        for Definition { name, expression, node, .. } in &self.0 {
            let value = match given.get(name) {
                Some(value) => value.clone(),
                None => (expression.evaluate(&|used| lookup(&values, used), meter))
                    .map_err(|error| node.blame_within(error).about(format!("`{name}`")))?,
            };
            values.insert(name.clone(), value);
        }
        Ok(values)
    }
}
