//! The tree of a model file, whether it was TOML or JSON, with the place of every value.

use crate::error::{Error, Result};
use crate::model::written::Place;
use crate::number::Rational;
use indexmap::IndexMap;
use std::ops::Range;

/// Bytes of the file; `None` for a value that did not come from it.
pub type Span = Option<Range<usize>>;

/// A value and its place.
#[derive(Clone, Debug)]
pub struct Node {
    /// The value.
    pub value: Value,
    /// Where the value is written.
    pub span: Span,
    /// Where its key is written.
    pub key_span: Span,
}

/// What a model file can hold.
#[derive(Clone, Debug)]
pub enum Value {
    /// A number, read exactly from its text.
    Number(Rational),
    /// A string.
    Text(String),
    /// `true` or `false`.
    Flag(bool),
    /// A list.
    List(Vec<Node>),
    /// A table, in the file's order.
    Table(IndexMap<String, Node>),
    /// Something that no model uses, by description.
    Other(&'static str),
}

impl From<Value> for Node {
    fn from(value: Value) -> Self {
        Self { value, span: None, key_span: None }
    }
}

impl Node {
    /// An input error that points at this value.
    pub fn error(&self, message: impl Into<String>) -> Error {
        self.blame(Error::input(message.into()))
    }

    /// Points `error` at this value.
    pub fn blame(&self, error: Error) -> Error {
        error.at_span(self.span.clone())
    }

    /// Points `error` at this value's key.
    pub fn blame_key(&self, error: Error) -> Error {
        self.key_place().blame(error)
    }

    /// Points an error whose span lies within this string at the same place in the file.
    pub fn blame_within(&self, error: Error) -> Error {
        self.place().blame_within(error)
    }

    /// Where the value is written.
    pub fn place(&self) -> Place {
        Place { span: self.span.clone(), text_start: self.text_start() }
    }

    /// Where its key is written.
    pub fn key_place(&self) -> Place {
        Place { span: self.key_span.clone().or_else(|| self.span.clone()), text_start: None }
    }

    /// Where the first character of a string is, if the file has it with no escapes.
    fn text_start(&self) -> Option<usize> {
        let Value::Text(text) = &self.value else { return None };
        let span = self.span.as_ref()?;
        // A string stands between two quotes, or between two sets of three.
        let quotes = span.len().saturating_sub(text.len());
        let is_verbatim = text.is_ascii() && !text.contains(['"', '\\', '\n']);
        (matches!(quotes, 2 | 6) && is_verbatim).then(|| span.start + quotes / 2)
    }

    /// The error for a value of the wrong type.
    pub fn expected(&self, what: &str) -> Error {
        let found = match &self.value {
            Value::Number(_) => "a number",
            Value::Text(_) => "a string",
            Value::Flag(_) => "a boolean",
            Value::List(_) => "a list",
            Value::Table(_) => "a table",
            Value::Other(description) => description,
        };
        self.error(format!("expected {what}, found {found}"))
    }

    /// The value as a string.
    pub fn text(&self) -> Result<&str> {
        if let Value::Text(text) = &self.value { Ok(text) } else { Err(self.expected("a string")) }
    }

    /// The value as `true` or `false`.
    pub fn flag(&self) -> Result<bool> {
        if let Value::Flag(flag) = self.value {
            Ok(flag)
        } else {
            Err(self.expected("true or false"))
        }
    }

    /// The value as a list.
    pub fn list(&self) -> Result<&[Node]> {
        if let Value::List(items) = &self.value { Ok(items) } else { Err(self.expected("a list")) }
    }

    /// The value as a table.
    pub fn table(&self) -> Result<&IndexMap<String, Node>> {
        if let Value::Table(table) = &self.value {
            Ok(table)
        } else {
            Err(self.expected("a table"))
        }
    }

    /// Checks that the value is a table with no key outside `keys`.
    pub fn only(&self, keys: &[&str]) -> Result<()> {
        match self.table()?.iter().find(|(key, _)| !keys.contains(&key.as_str())) {
            Some((key, node)) => {
                Err(node.blame_key(Error::unknown("key", key, keys.iter().copied())))
            }
            None => Ok(()),
        }
    }

    /// The value of a key, if this is a table that has it.
    pub fn get(&self, key: &str) -> Option<&Node> {
        self.table().ok()?.get(key)
    }

    /// The value of a key that must be there.
    pub fn require(&self, key: &str) -> Result<&Node> {
        let missing = || self.blame_key(Error::input(format!("the key `{key}` is missing")));
        self.table()?.get(key).ok_or_else(missing)
    }

    /// The entries of a table under `key`, of which there must be at least one.
    pub fn members(&self, key: &str) -> Result<&IndexMap<String, Node>> {
        let node = self.require(key)?;
        let table = node.table()?;
        if table.is_empty() { Err(node.error(format!("`{key}` is empty"))) } else { Ok(table) }
    }

    /// Sets the value at `path`, making the tables on the way.
    pub fn set(&mut self, path: &[&str], value: Value) {
        self.put(path, value.into());
    }

    /// The same for a value with a place, which the new tables get too.
    pub fn put(&mut self, path: &[&str], node: Node) {
        match (path, &mut self.value) {
            ([], _) => *self = node,
            ([key, rest @ ..], Value::Table(table)) => {
                let empty = || Self {
                    value: Value::Table(IndexMap::new()),
                    span: node.span.clone(),
                    key_span: node.span.clone(),
                };
                table.entry((*key).to_owned()).or_insert_with(empty).put(rest, node);
            }
            _ => {}
        }
    }
}
