//! Reading a `chain` file.

use super::reader::{Reader, position, positions, top_level};
use crate::algebra::expression::{
    Calls, Condition, Expression, Function, Term, is_builtin, is_identifier,
};
use crate::chain::vector::Walker;
use crate::error::{Error, Result};
use crate::input::document::{Node, Value};
use crate::input::parameters;
use crate::limits::{COUNT, SYMBOLS, amount};
use crate::model::vector::{Balance, Rules, Transition, VectorChain};
use crate::number::Exact;
use indexmap::{IndexMap, IndexSet};
use std::sync::Arc;

/// The names of the checks and the metric that every chain has.
const RESERVED: [&str; 3] = ["global-balance", "detailed-balance", "states"];

type Table = IndexMap<String, Node>;

/// The names that the expressions of a chain may use.
struct Vocabulary<'a> {
    coordinates: &'a [String],
    parameters: Vec<&'a str>,
    functions: &'a [String],
    /// The number of arguments that each function was first given.
    arities: IndexMap<usize, usize>,
}

impl Vocabulary<'_> {
    /// Checks the names and the calls in an expression.
    fn admit(&mut self, expression: &Expression) -> Result<()> {
        let known =
            || self.coordinates.iter().map(String::as_str).chain(self.parameters.iter().copied());
        if let Some(name) =
            expression.names().into_iter().find(|name| known().all(|known| known != name.word))
        {
            return Err(
                Error::unknown("name", &name.word, known()).at_span(Some(name.span.clone()))
            );
        }
        for part in expression.parts() {
            let wrong = |cause: String| Err(Error::input(cause).at_span(Some(part.span.clone())));
            match &part.term {
                Term::Series(series) if known().any(|known| known == series.index) => {
                    return wrong(format!(
                        "`{}` is already a name, so it cannot be an index",
                        series.index
                    ));
                }
                Term::Call(Function::Arbitrary(f), arguments) => {
                    let arity = *self.arities.entry(*f).or_insert(arguments.len());
                    if arity != arguments.len() {
                        return wrong(format!(
                            "`{}` has {arity} argument(s) elsewhere",
                            self.functions[*f]
                        ));
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn expression(&mut self, node: &Node) -> Result<Expression> {
        let Value::Text(text) = &node.value else {
            return Ok(parameters::written(node)?.expression);
        };
        let parsed = Expression::parse_with(text, Calls::Functions(self.functions));
        parsed
            .and_then(|expression| self.admit(&expression).map(|()| expression))
            .map_err(|error| node.blame_within(error))
    }

    fn condition(&mut self, node: Option<&Node>) -> Result<Option<Condition>> {
        let Some(node) = node else { return Ok(None) };
        let condition = Condition::parse(node.text()?, Calls::Functions(self.functions));
        let condition = condition.map_err(|error| node.blame_within(error))?;
        condition
            .sides()
            .into_iter()
            .try_for_each(|side| self.admit(side))
            .map_err(|error| node.blame_within(error))?;
        Ok(Some(condition))
    }
}

/// A list of new names, which are added to those `taken`.
fn new_names(list: &[Node], what: &str, taken: &mut IndexSet<String>) -> Result<Vec<String>> {
    let name = |node: &Node| {
        let name = node.text()?;
        if !is_identifier(name) || what == "function" && is_builtin(name) {
            Err(node
                .error(format!("`{name}` cannot name a {what}"))
                .with_help("use letters, digits and `_`, a letter first"))
        } else if !taken.insert(name.to_owned()) {
            Err(node.error(format!(
                "`{name}` is already the name of a coordinate, a function or a parameter"
            )))
        } else {
            Ok(name.to_owned())
        }
    };
    list.iter().map(name).collect()
}

/// The entries of an optional table, none of which has a reserved name.
fn entries<'a>(
    root: &'a Node,
    key: &str,
) -> Result<impl Iterator<Item = (&'a String, &'a Node)> + use<'a>> {
    let table = root.get(key).map(Node::table).transpose()?;
    match table.into_iter().flatten().find(|(name, _)| RESERVED.contains(&name.as_str())) {
        Some((name, node)) => {
            Err(node.blame_key(Error::input(format!("the name `{name}` is taken by every chain"))))
        }
        None => Ok(table.into_iter().flatten()),
    }
}

fn balance(node: &Node, transitions: &Table) -> Result<Balance> {
    node.only(&["out", "in"])?;
    let (out, into) = (
        positions("transition", node.require("out")?, transitions)?,
        positions("transition", node.require("in")?, transitions)?,
    );
    if out.is_empty() && into.is_empty() {
        return Err(node.blame_key(Error::input("a balance needs a transition")));
    }
    Ok(Balance { out, into })
}

impl<T: Exact> Reader<'_, T> {
    pub fn chain(&self, root: &Node) -> Result<VectorChain<T>> {
        top_level(
            root,
            &[
                "state",
                "where",
                "transitions",
                "functions",
                "measure",
                "reversible",
                "balances",
                "start",
                "means",
            ],
        )?;
        let mut taken: IndexSet<String> = self.parameters.keys().cloned().collect();
        let state = root.require("state")?;
        if self.several(state, |_| Ok(()))?.len() > SYMBOLS {
            return Err(
                state.blame(Error::limit(format!("a chain may have {SYMBOLS} coordinates")))
            );
        }
        let coordinates = new_names(state.list()?, "coordinate", &mut taken)?;
        let functions = new_names(
            root.get("functions").map_or(Ok(&[][..]), Node::list)?,
            "function",
            &mut taken,
        )?;
        let parameters = self.parameters.keys().map(String::as_str).collect();
        let mut words = Vocabulary {
            coordinates: &coordinates,
            parameters,
            functions: &functions,
            arities: IndexMap::new(),
        };

        let (table, mut in_changes, mut transitions) =
            (root.members("transitions")?, IndexSet::new(), Vec::new());
        for (name, node) in table {
            node.only(&["change", "rate", "when"])?;
            let change =
                self.vector(node.require("change")?, &coordinates, "a change", &mut in_changes)?;
            let (rate, when) =
                (words.expression(node.require("rate")?)?, words.condition(node.get("when"))?);
            transitions.push(Transition { name: name.clone(), change, rate, when });
        }
        let mut means = IndexMap::new();
        for (name, node) in entries(root, "means")? {
            if !is_identifier(name) {
                return Err(node.blame_key(
                    Error::input(format!("`{name}` cannot name a mean"))
                        .with_help("use letters, digits and `_`, a letter first"),
                ));
            }
            means.insert(name.clone(), words.expression(node)?);
        }
        let balances = entries(root, "balances")?
            .map(|(name, node)| Ok((name.clone(), balance(node, table)?)));
        let rules = Rules {
            domain: words.condition(root.get("where"))?,
            measure: root.get("measure").map(|node| words.expression(node)).transpose()?,
            reversible: root.get("reversible").map_or(Ok(false), Node::flag)?,
            balances: balances.collect::<Result<_>>()?,
            definitions: parameters::read(root)?.definitions(),
            coordinates,
            transitions,
            functions,
            means,
            in_changes,
        }
        .resolved();
        if rules.measure.is_none() && (rules.reversible || !rules.balances.is_empty()) {
            let key = if rules.reversible { "reversible" } else { "balances" };
            return Err(Error::input(format!(
                "`{key}` is a claim about a `measure`, and there is none"
            ))
            .at_path(&[key]));
        }
        // In symbols, the states must not depend on the variables.
        rules.sizes(true).into_iter().for_each(|size| _ = self.parameters[size].fixed());
        self.started(rules, root.get("start"))
    }

    fn started(&self, rules: Rules, start: Option<&Node>) -> Result<VectorChain<T>> {
        let origin = vec![0; rules.coordinates.len()];
        let first = start.map_or(Ok(origin), |node| {
            self.vector(node, &rules.coordinates, "a start", &mut IndexSet::new())
        })?;
        let values =
            rules.definitions.keys().map(|name| (name.clone(), self.parameters[name].clone()));
        let chain =
            VectorChain { parameters: values.collect(), rules: Arc::new(rules), start: first };
        let unit = |_, _: &[_]| T::one();
        let walker = Walker { arbitrary: Some(&unit), ..Walker::new(&chain, self.meter) };
        if let Some(node) = start
            && !walker.contains(&chain.start)?
        {
            return Err(node.error(format!(
                "the start, {}, is not a state",
                chain.rules.written(&chain.start)
            )));
        }
        Ok(chain)
    }

    /// A table of whole numbers by coordinate, 0 where one is left out. The parameters that it is
    /// written with are added to `used`.
    fn vector(
        &self,
        table: &Node,
        coordinates: &[String],
        what: &str,
        used: &mut IndexSet<String>,
    ) -> Result<Vec<i64>> {
        let known: Table =
            coordinates.iter().map(|name| (name.clone(), Value::Other("").into())).collect();
        let mut vector = vec![0; coordinates.len()];
        for (name, node) in table.table()? {
            let coordinate =
                position("coordinate", name, &known).map_err(|error| node.blame_key(error))?;
            let names: Vec<String> = parameters::written(node)?
                .expression
                .names()
                .iter()
                .map(|name| name.word.clone())
                .collect();
            if let Some(name) = names.iter().find(|name| known.contains_key(*name)) {
                return Err(node.error(format!("{what} is fixed, so it cannot depend on `{name}`")));
            }
            used.extend(names);
            let value = self.whole_that(node, what, "be a whole number", |_| true)?;
            let whole =
                i64::try_from(&value).ok().filter(|whole| whole.unsigned_abs() <= COUNT as u64);
            vector[coordinate] = whole.ok_or_else(|| {
                node.blame(Error::limit(format!("{what} may be at most {}", amount(COUNT as f64))))
            })?;
        }
        Ok(vector)
    }
}
