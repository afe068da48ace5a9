//! Reading a `cluster` file.

use super::document::Node;
use super::reader::{Reader, positions, top_level};
use crate::error::Result;
use crate::model::cluster::{Class, Cluster, Server};
use crate::number::Exact;

impl<T: Exact> Reader<'_, T> {
    pub fn cluster(&self, root: &Node) -> Result<Cluster<T>> {
        top_level(root, &["servers", "classes"])?;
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
        )
    }
}
