//! Reading `[claims]` and `assume`.

use super::document::{Node, Value};
use crate::algebra::expression::{Calls, Claim, Condition};
use crate::error::Result;
use crate::model::claims::{Assumed, NamedClaim};

/// The `assume` of a table: a list of conditions, or just one.
pub fn assumed(table: &Node) -> Result<Vec<Assumed>> {
    let nodes = match table.get("assume") {
        None => &[][..],
        Some(one @ Node { value: Value::Text(_), .. }) => std::slice::from_ref(one),
        Some(list) => list.list()?,
    };
    let mut all = Vec::new();
    for node in nodes {
        let text = node.text()?;
        let place = node.place();
        let condition =
            Condition::parse(text, Calls::Claims).map_err(|error| place.blame_within(error))?;
        all.push(Assumed { condition, text: text.to_owned(), place });
    }
    Ok(all)
}

/// The `[claims]` of a file. Each is a string, or a table that has its own `assume` too.
pub fn claims(root: &Node) -> Result<Vec<NamedClaim>> {
    let Some(table) = root.get("claims") else { return Ok(Vec::new()) };
    let mut claims = Vec::new();
    for (name, entry) in table.table()? {
        let node = if entry.table().is_ok() {
            entry.only(&["claim", "assume"])?;
            entry.require("claim")?
        } else {
            entry
        };
        let assumed = [assumed(root)?, assumed(entry)?].concat();
        let text = node.text()?;
        let place = node.place();
        let claim = Claim::parse(text).map_err(|error| place.blame_within(error))?;
        claims.push(NamedClaim {
            name: name.clone(),
            claim,
            text: text.to_owned(),
            place,
            assumed,
        });
    }
    Ok(claims)
}
