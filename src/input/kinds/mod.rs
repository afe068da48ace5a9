//! The kinds of model, and the reader of each.

mod cluster;
mod deadline;
mod law;
mod network;
mod reader;
mod rigid;
mod sharing;
mod vector;

pub use reader::Reader;

use super::document::Node;
use crate::error::{Error, Result};
use crate::model::{Kind, System};
use crate::number::Exact;

/// The model of the file's `kind`.
pub fn system<T: Exact>(reader: &Reader<T>, root: &Node) -> Result<System<T>> {
    let names = Kind::ALL.map(Kind::name);
    let help = || format!("start the file with `kind = \"…\"`, one of: {}", names.join(", "));
    let kind = root.require("kind").map_err(|error| {
        let misspelt = root.table().ok().and_then(|table| {
            table.iter().find(|(key, _)| strsim::osa_distance(&key.to_lowercase(), "kind") < 2)
        });
        misspelt.map_or_else(
            || error.with_help(help()),
            |(key, node)| node.blame_key(Error::unknown("key", key, ["kind"])),
        )
    })?;
    let name = kind.text()?;
    let Some(kind) = Kind::ALL.into_iter().find(|known| known.name() == name) else {
        return Err(kind.blame(Error::unknown("kind", name, names)));
    };
    Ok(match kind {
        Kind::Cluster => System::Cluster(reader.cluster(root)?),
        Kind::Tree => System::Sharing(reader.tree(root)?),
        Kind::Polymatroid => System::Sharing(reader.rank_table(root)?),
        Kind::Grid => System::Sharing(reader.grid(root)?),
        Kind::RandomCluster => System::Sharing(reader.random_cluster(root)?),
        Kind::Redundancy => System::Redundancy(reader.redundancy(root)?),
        Kind::Deadline => System::Deadline(reader.deadline(root)?),
        Kind::Rigid => System::Rigid(reader.rigid(root)?),
        Kind::Chain => System::Chain(reader.chain(root)?),
        Kind::Network => System::Network(reader.network(root)?),
    })
}
