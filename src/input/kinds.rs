//! The kinds of model, and the reader of each.

use super::document::Node;
use super::reader::Reader;
use crate::error::{Error, Result};
use crate::model::System;
use crate::number::Exact;

const KINDS: [&str; 10] = [
    "cluster",
    "tree",
    "polymatroid",
    "grid",
    "random-cluster",
    "redundancy",
    "deadline",
    "rigid",
    "chain",
    "network",
];

/// The model of the file's `kind`.
pub fn system<T: Exact>(reader: &Reader<T>, root: &Node) -> Result<System<T>> {
    let help = || format!("start the file with `kind = \"…\"`, one of: {}", KINDS.join(", "));
    let kind = root.require("kind").map_err(|error| {
        let misspelt = root.table().ok().and_then(|table| {
            table.iter().find(|(key, _)| strsim::osa_distance(&key.to_lowercase(), "kind") < 2)
        });
        misspelt.map_or_else(
            || error.with_help(help()),
            |(key, node)| node.blame_key(Error::unknown("key", key, ["kind"])),
        )
    })?;
    Ok(match kind.text()? {
        "cluster" => System::Cluster(reader.cluster(root)?),
        "tree" => System::Sharing(reader.tree(root)?),
        "polymatroid" => System::Sharing(reader.rank_table(root)?),
        "grid" => System::Sharing(reader.grid(root)?),
        "random-cluster" => System::Sharing(reader.random_cluster(root)?),
        "redundancy" => System::Redundancy(reader.redundancy(root)?),
        "deadline" => System::Deadline(reader.deadline(root)?),
        "rigid" => System::Rigid(reader.rigid(root)?),
        "chain" => System::Chain(reader.chain(root)?),
        "network" => System::Network(reader.network(root)?),
        other => return Err(kind.blame(Error::unknown("kind", other, KINDS))),
    })
}
