//! Reading a `chain` file.

use super::reader::{Members, optional_members, positions, several, table, top_level};
use crate::algebra::expression::{
    Calls, Condition, Expression, Function, Term, is_builtin, is_identifier,
};
use crate::error::{Error, Result};
use crate::input::document::{Node, Value};
use crate::input::parameters::{NAMING_RULE, written};
use crate::limits::SYMBOLS;
use crate::model::measure::SplitMeasure;
use crate::model::parameters::Parameters;
use crate::model::template::numbers::Table;
use crate::model::template::vector::ChainTemplate;
use crate::model::vector::{Balance, Rules, StableIf, Transition};
use crate::model::written::Written;
use crate::words::counted;
use indexmap::{IndexMap, IndexSet};

/// The keys at the top of the file.
const KEYS: [&str; 11] = [
    "state",
    "where",
    "transitions",
    "functions",
    "measure",
    "reversible",
    "normalised",
    "stable",
    "balances",
    "start",
    "means",
];

/// The names of the checks and the metric that every chain has.
const RESERVED: [&str; 3] = ["global-balance", "detailed-balance", "states"];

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
        let is_known = |word: &str| known().any(|known| known == word);
        for name in expression.names() {
            if !is_known(&name.word) {
                let error = Error::unknown("name", &name.word, known());
                return Err(error.at_span(Some(name.span.clone())));
            }
        }
        for part in expression.parts() {
            let wrong = |cause: String| Err(Error::input(cause).at_span(Some(part.span.clone())));
            match &part.term {
                Term::Series(series) if is_known(&series.index) => {
                    return wrong(format!(
                        "`{}` is already in use as a name, so it cannot be an index",
                        series.index
                    ));
                }
                Term::Call(Function::Arbitrary(f), arguments) => {
                    let arity = *self.arities.entry(*f).or_insert(arguments.len());
                    if arity != arguments.len() {
                        let function = &self.functions[*f];
                        let arguments = counted(arity, "argument");
                        return wrong(format!("`{function}` is called with {arguments} elsewhere"));
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn expression(&mut self, node: &Node) -> Result<Expression> {
        self.expression_with(node, Calls::Functions(self.functions))
    }

    fn measure(&mut self, node: &Node) -> Result<Expression> {
        self.expression_with(node, Calls::FunctionsAndIrrationals(self.functions))
    }

    fn expression_with(&mut self, node: &Node, calls: Calls) -> Result<Expression> {
        let Value::Text(text) = &node.value else { return Ok(written(node)?.expression) };
        let blame = |error| node.blame_within(error);
        let expression = Expression::parse_with(text, calls).map_err(blame)?;
        self.admit(&expression).map_err(blame)?;
        Ok(expression)
    }

    fn condition(&mut self, node: Option<&Node>) -> Result<Option<Condition>> {
        let Some(node) = node else { return Ok(None) };
        let blame = |error| node.blame_within(error);
        let condition =
            Condition::parse(node.text()?, Calls::Functions(self.functions)).map_err(blame)?;
        for side in condition.sides() {
            self.admit(side).map_err(blame)?;
        }
        Ok(Some(condition))
    }
}

/// What a new name is given to.
#[derive(Clone, Copy)]
enum Named {
    Coordinate,
    Function,
}

/// A list of new names, which are added to those `taken`.
fn new_names(list: &[Node], named: Named, taken: &mut IndexSet<String>) -> Result<Vec<String>> {
    let mut names = Vec::new();
    for node in list {
        let name = node.text()?;
        let (what, is_allowed) = match named {
            Named::Coordinate => ("coordinate", is_identifier(name)),
            Named::Function => ("function", is_identifier(name) && !is_builtin(name)),
        };
        if !is_allowed {
            return Err(node
                .error(format!("`{name}` cannot be the name of a {what}"))
                .with_help(NAMING_RULE));
        }
        if taken.contains(name) {
            let cause =
                format!("`{name}` is already the name of a coordinate, a function or a parameter");
            return Err(node.error(cause));
        }
        taken.insert(name.to_owned());
        names.push(name.to_owned());
    }
    Ok(names)
}

/// The entries of an optional table, none of which has a reserved name.
fn entries<'a>(root: &'a Node, key: &str) -> Result<Vec<(&'a String, &'a Node)>> {
    let entries = optional_members(root, key)?;
    for (name, node) in &entries {
        if RESERVED.contains(&name.as_str()) {
            return Err(node
                .key_place()
                .error(format!("the name `{name}` is reserved in a chain")));
        }
    }
    Ok(entries)
}

fn balance(node: &Node, transitions: &Members) -> Result<Balance> {
    node.only(&["out", "in"])?;
    let out = positions("transition", node.require("out")?, transitions)?;
    let into = positions("transition", node.require("in")?, transitions)?;
    if out.is_empty() && into.is_empty() {
        return Err(node.blame_key(Error::input("a balance must name at least one transition")));
    }
    Ok(Balance { out, into })
}

/// The names of the coordinates, which are added to those `taken`.
fn coordinates(root: &Node, taken: &mut IndexSet<String>) -> Result<Vec<String>> {
    let state = root.require("state")?;
    let names = several(state)?;
    if names.len() > SYMBOLS {
        return Err(
            state.blame(Error::limit(format!("a chain may have at most {SYMBOLS} coordinates")))
        );
    }
    new_names(names, Named::Coordinate, taken)
}

/// A table of whole numbers by coordinate, none of which depends on the state.
fn vector(node: &Node, coordinates: &[String], what: &str) -> Result<Table> {
    let vector = table(node, |name| {
        let unknown = || Error::unknown("coordinate", name, coordinates.iter().map(String::as_str));
        coordinates.iter().position(|known| known == name).ok_or_else(unknown)
    })?;
    for (_, Written { expression, place }) in &vector.entries {
        for name in expression.names() {
            if coordinates.contains(&name.word) {
                let cause = format!(
                    "{what} must not depend on the state, but this one uses `{}`",
                    name.word
                );
                return Err(place.error(cause));
            }
        }
    }
    Ok(vector)
}

/// The names that some changes are written with.
fn names_in(changes: &[Table]) -> IndexSet<String> {
    let mut names = IndexSet::new();
    for (_, step) in changes.iter().flat_map(|change| &change.entries) {
        names.extend(step.expression.names().into_iter().map(|name| name.word.clone()));
    }
    names
}

fn means(root: &Node, words: &mut Vocabulary) -> Result<IndexMap<String, Expression>> {
    let mut means = IndexMap::new();
    for (name, node) in entries(root, "means")? {
        if !is_identifier(name) {
            let error = node.key_place().error(format!("`{name}` cannot be the name of a mean"));
            return Err(error.with_help(NAMING_RULE));
        }
        means.insert(name.clone(), words.expression(node)?);
    }
    Ok(means)
}

fn balances(root: &Node, transitions: &Members) -> Result<IndexMap<String, Balance>> {
    let mut balances = IndexMap::new();
    for (name, node) in entries(root, "balances")? {
        balances.insert(name.clone(), balance(node, transitions)?);
    }
    Ok(balances)
}

/// The key `stable`: a condition on the parameters, or `true` or `false` for all their values.
fn stable(node: &Node, words: &mut Vocabulary) -> Result<StableIf> {
    if let Ok(is_stable) = node.flag() {
        // An empty `and` is true, and an empty `or` is false.
        let join = if is_stable { Condition::All } else { Condition::Any };
        return Ok(StableIf { condition: join(Vec::new()), text: is_stable.to_string() });
    }
    let text = node.text()?;
    let blame = |error| node.blame_within(error);
    let condition = Condition::parse(text, Calls::FunctionsAndIrrationals(&[])).map_err(blame)?;
    for side in condition.sides() {
        words.admit(side).map_err(blame)?;
        for name in side.names() {
            if words.coordinates.contains(&name.word) {
                let cause = format!(
                    "`stable` is a condition on the parameters, but `{}` is a coordinate",
                    name.word
                );
                return Err(blame(Error::input(cause).at_span(Some(name.span.clone()))));
            }
        }
    }
    Ok(StableIf { condition, text: text.to_owned() })
}

/// Fails if the chain claims something of a measure and has none.
fn require_measure(rules: &Rules) -> Result<()> {
    let keys = [
        ("reversible", rules.reversible),
        ("balances", !rules.balances.is_empty()),
        ("normalised", rules.normalised),
    ];
    for (key, is_claimed) in keys {
        if is_claimed && rules.measure.is_none() {
            let cause = format!(
                "`{key}` is a claim about the chain's `measure`, but the file gives no `measure`"
            );
            return Err(Error::input(cause).at_path(&[key]));
        }
    }
    Ok(())
}

/// Fails if the measure has an `exp`, a `ln` or a `sqrt` outside its constant.
fn require_rational_weights(rules: &Rules, root: &Node) -> Result<()> {
    let (Some(measure), Some(node)) = (&rules.measure, root.get("measure")) else { return Ok(()) };
    let varying = SplitMeasure::of(measure).varying;
    let Some(call) = varying.irrational_call() else { return Ok(()) };
    let cause = "`exp`, `ln` and `sqrt` may appear only in a factor of the whole measure that does \
                 not depend on the state";
    let error = Error::input(cause)
        .with_help("move that factor to the front, as in exp(-a) * a^n / factorial(n)");
    Err(node.blame_within(error.at_span(Some(call.span.clone()))))
}

/// Fails if a balance or a claim has the name of the check that `normalised` or `stable` adds.
fn require_distinct_checks(rules: &Rules, root: &Node) -> Result<()> {
    let added = [
        ("normalised", "normalised", rules.normalised),
        ("stable", "stability", rules.stable.is_some()),
    ];
    for (key, check, is_added) in added {
        for table in ["balances", "claims"] {
            if is_added && let Some(node) = root.get(table).and_then(|table| table.get(check)) {
                let cause = format!("`{check}` is the name of the check that the key `{key}` adds");
                return Err(node.key_place().error(cause));
            }
        }
    }
    Ok(())
}

pub fn chain(root: &Node, parameters: &Parameters) -> Result<ChainTemplate> {
    top_level(root, &KEYS)?;
    let mut taken: IndexSet<String> = parameters.names().into_iter().map(str::to_owned).collect();
    let coordinates = coordinates(root, &mut taken)?;
    let functions = match root.get("functions") {
        Some(names) => new_names(names.list()?, Named::Function, &mut taken)?,
        None => Vec::new(),
    };
    let mut words = Vocabulary {
        coordinates: &coordinates,
        parameters: parameters.names(),
        functions: &functions,
        arities: IndexMap::new(),
    };

    let transition_nodes = root.members("transitions")?;
    let mut transitions = Vec::new();
    let mut changes = Vec::new();
    for (name, node) in transition_nodes {
        node.only(&["change", "rate", "when"])?;
        changes.push(vector(node.require("change")?, &coordinates, "a change")?);
        transitions.push(Transition {
            name: name.clone(),
            change: Vec::new(),
            rate: words.expression(node.require("rate")?)?,
            when: words.condition(node.get("when"))?,
        });
    }
    let rules = Rules {
        means: means(root, &mut words)?,
        domain: words.condition(root.get("where"))?,
        measure: root.get("measure").map(|node| words.measure(node)).transpose()?,
        reversible: root.get("reversible").map_or(Ok(false), Node::flag)?,
        normalised: root.get("normalised").map_or(Ok(false), Node::flag)?,
        stable: root.get("stable").map(|node| stable(node, &mut words)).transpose()?,
        balances: balances(root, transition_nodes)?,
        definitions: parameters.definitions(),
        in_changes: names_in(&changes),
        unbounded: Vec::new(),
        coordinates,
        transitions,
        functions,
    };
    let rules = rules.resolved();
    require_measure(&rules)?;
    require_rational_weights(&rules, root)?;
    require_distinct_checks(&rules, root)?;
    let start =
        root.get("start").map(|node| vector(node, &rules.coordinates, "a start")).transpose()?;
    Ok(ChainTemplate { rules, changes, start })
}
