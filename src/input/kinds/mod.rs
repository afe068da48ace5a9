//! The reader of each kind of model. It turns a document into a template, and evaluates nothing.

mod cluster;
mod deadline;
mod law;
mod network;
mod reader;
mod rigid;
mod sharing;
mod vector;

use super::document::Node;
use crate::error::{Error, Result};
use crate::model::Kind;
use crate::model::parameters::Parameters;
use crate::model::template::SystemTemplate;

/// The error of a file that has no `kind`. A key that is nearly that is taken for a misspelling.
fn missing_kind(root: &Node, error: Error) -> Error {
    for (key, node) in root.table().into_iter().flatten() {
        if strsim::osa_distance(&key.to_lowercase(), "kind") < 2 {
            return node.blame_key(Error::unknown("key", key, ["kind"]));
        }
    }
    let names = Kind::ALL.map(Kind::name).join(", ");
    error.with_help(format!("start the file with `kind = \"…\"`, one of: {names}"))
}

fn kind(root: &Node) -> Result<Kind> {
    let node = root.require("kind").map_err(|error| missing_kind(root, error))?;
    let name = node.text()?;
    let unknown = || node.blame(Error::unknown("kind", name, Kind::ALL.map(Kind::name)));
    Kind::ALL.into_iter().find(|kind| kind.name() == name).ok_or_else(unknown)
}

/// The model of the file's `kind`.
pub fn read(root: &Node, parameters: &Parameters) -> Result<SystemTemplate> {
    Ok(match kind(root)? {
        Kind::Cluster => SystemTemplate::Cluster(cluster::cluster(root)?),
        Kind::Tree => SystemTemplate::Sharing(sharing::tree(root)?),
        Kind::Polymatroid => SystemTemplate::Sharing(sharing::rank_table(root)?),
        Kind::Grid => SystemTemplate::Sharing(sharing::grid(root)?),
        Kind::RandomCluster => SystemTemplate::Sharing(sharing::random_cluster(root)?),
        Kind::Redundancy => SystemTemplate::Redundancy(sharing::redundancy(root)?),
        Kind::Deadline => SystemTemplate::Deadline(deadline::deadline(root)?),
        Kind::Rigid => SystemTemplate::Rigid(rigid::rigid(root)?),
        Kind::Chain => SystemTemplate::Chain(vector::chain(root, parameters)?),
        Kind::Network => SystemTemplate::Network(network::network(root)?),
    })
}
