//! Reading a `cluster` file.

use super::reader::{Reader, position, positions, top_level};
use crate::error::Result;
use crate::input::document::Node;
use crate::model::cluster::{Class, Cluster, Server};
use crate::number::Exact;
use indexmap::IndexMap;

impl<T: Exact> Reader<'_, T> {
    pub fn cluster(&self, root: &Node) -> Result<Cluster<T>> {
        top_level(root, &["servers", "classes", "swaps"])?;
        let (servers, classes) = (root.members("servers")?, root.members("classes")?);
        let server = |(name, node): (&String, &Node)| {
            Ok(Server { name: name.clone(), rate: self.non_negative(node, "a server's rate")? })
        };
        let class = |(name, node): (&String, &Node)| {
            node.only(&["servers", "arrival", "size", "route", "jobs"])?;
            Ok(Class {
                name: name.clone(),
                servers: positions("server", node.require("servers")?, servers)?,
                arrival: self.arrival(node)?,
                size: self.law_or_unit(node, "size")?,
                route: self.route(node, "class", classes)?,
                jobs: node.get("jobs").map_or(Ok(0), |jobs| self.count(jobs, "`jobs`", 0))?,
            })
        };
        Cluster::new(
            servers.iter().map(server).collect::<Result<_>>()?,
            classes.iter().map(class).collect::<Result<_>>()?,
        )?
        .with_swaps(&swaps(root, classes)?)
    }
}

/// The pairs of classes under `swaps`.
fn swaps(root: &Node, classes: &IndexMap<String, Node>) -> Result<Vec<(usize, usize)>> {
    let class =
        |node: &Node| position("class", node.text()?, classes).map_err(|error| node.blame(error));
    let pair = |node: &Node| match node.list() {
        Ok([a, b]) => Ok((class(a)?, class(b)?)),
        _ => Err(node
            .error("a swap is a list of two classes")
            .with_help("write `swaps = [[\"a\", \"b\"], [\"b\", \"c\"]]`")),
    };
    root.get("swaps").map_or(Ok(&[][..]), Node::list)?.iter().map(pair).collect()
}
