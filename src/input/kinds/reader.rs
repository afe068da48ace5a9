//! Reading the names, lists and routes that all kinds of model share.

use crate::error::{Error, Result};
use crate::input::document::Node;
use crate::input::parameters::written;
use crate::model::template::numbers::{List, Table};
use crate::model::written::Written;
use indexmap::IndexMap;
use itertools::Itertools;

/// The entries of a table of the file, by name.
pub type Members = IndexMap<String, Node>;

/// Checks the keys at the top of a file, given those of its kind.
pub fn top_level(root: &Node, keys: &[&str]) -> Result<()> {
    root.only(&[keys, &["kind", "parameters", "claims", "assume"]].concat())
}

/// The position of `name` among `known`.
pub fn position(what: &str, name: &str, known: &Members) -> Result<usize> {
    let unknown = || Error::unknown(what, name, known.keys().map(String::as_str));
    known.get_index_of(name).ok_or_else(unknown)
}

/// The position among `known` of the name that a string holds.
pub fn position_of(what: &str, node: &Node, known: &Members) -> Result<usize> {
    position(what, node.text()?, known).map_err(|error| node.blame(error))
}

/// A list of distinct names, as positions among `known`.
pub fn positions(what: &str, list: &Node, known: &Members) -> Result<Vec<usize>> {
    let items = list.list()?;
    let found: Vec<usize> =
        items.iter().map(|item| position_of(what, item, known)).try_collect()?;
    if let Some(place) = (0..found.len()).duplicates_by(|&place| found[place]).next() {
        let repeated = &items[place];
        return Err(repeated.error(format!("{what} `{}` is listed twice", repeated.text()?)));
    }
    Ok(found)
}

/// The number under a key that must be there.
pub fn required(table: &Node, key: &str) -> Result<Written> {
    written(table.require(key)?)
}

/// The number under a key, if the key is there.
pub fn optional(table: &Node, key: &str) -> Result<Option<Written>> {
    table.get(key).map(written).transpose()
}

/// The entries of the table under a key. There are none if the key is not there.
pub fn optional_members<'a>(table: &'a Node, key: &str) -> Result<Vec<(&'a String, &'a Node)>> {
    match table.get(key) {
        Some(members) => Ok(members.table()?.iter().collect()),
        None => Ok(Vec::new()),
    }
}

/// The items of a list that has at least one.
pub fn several(node: &Node) -> Result<&[Node]> {
    match node.list()? {
        [] => Err(node.error("the list is empty")),
        items => Ok(items),
    }
}

/// A list of at least one number.
pub fn list(node: &Node) -> Result<List> {
    let entries = several(node)?.iter().map(written).try_collect()?;
    Ok(List { entries, place: node.place() })
}

/// A table of numbers, where `owner` gives the position that each key stands for.
pub fn table(node: &Node, owner: impl Fn(&str) -> Result<usize>) -> Result<Table> {
    let mut entries = Vec::new();
    for (name, number) in node.table()? {
        let position = owner(name).map_err(|error| number.blame_key(error))?;
        entries.push((position, written(number)?));
    }
    Ok(Table { entries, place: node.place() })
}

/// The `route` of a class or a clock, to targets among `known`.
pub fn route(owner: &Node, what: &str, known: &Members) -> Result<Option<Table>> {
    let Some(route) = owner.get("route") else { return Ok(None) };
    table(route, |name| position(what, name, known)).map(Some)
}

/// The rows of a matrix that has one row and one column for each of `phases`.
pub fn matrix(node: &Node, phases: usize) -> Result<Vec<List>> {
    let require_size = |node: &Node, what: &str| {
        let found = node.list()?.len();
        if found == phases {
            return Ok(());
        }
        Err(node.error(format!("expected {phases} {what}, one for each phase, found {found}")))
    };
    require_size(node, "rows")?;
    let mut rows = Vec::new();
    for row in node.list()? {
        require_size(row, "entries")?;
        rows.push(list(row)?);
    }
    Ok(rows)
}
