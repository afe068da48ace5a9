//! Reading a `deadline` file.

use super::law::law;
use super::reader::{optional, route, top_level};
use crate::error::Result;
use crate::input::document::Node;
use crate::model::template::deadline::{ClockTemplate, DeadlineTemplate, NodeTemplate};

pub fn deadline(root: &Node) -> Result<DeadlineTemplate> {
    top_level(root, &["nodes"])?;
    let tables = root.members("nodes")?;
    let mut nodes = Vec::new();
    for (name, node) in tables {
        node.only(&["arrival", "clocks"])?;
        let mut clocks = Vec::new();
        for (name, clock) in node.members("clocks")? {
            clock.only(&["time", "route"])?;
            clocks.push(ClockTemplate {
                name: name.clone(),
                time: law(clock.require("time")?)?,
                route: route(clock, "node", tables)?,
            });
        }
        let arrival = optional(node, "arrival")?;
        nodes.push(NodeTemplate { name: name.clone(), arrival, clocks });
    }
    Ok(DeadlineTemplate { nodes })
}
