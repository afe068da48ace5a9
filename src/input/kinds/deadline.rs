//! Reading a `deadline` file.

use super::reader::{Reader, top_level};
use crate::error::Result;
use crate::input::document::Node;
use crate::model::deadline::{self, Clock, Deadline};
use crate::number::Exact;

impl<T: Exact> Reader<'_, T> {
    pub fn deadline(&self, root: &Node) -> Result<Deadline<T>> {
        top_level(root, &["nodes"])?;
        let nodes = root.members("nodes")?;
        let clock = |(name, table): (&String, &Node)| {
            table.only(&["time", "route"])?;
            let time = self.law(table.require("time")?)?;
            Ok(Clock { name: name.clone(), time, route: self.route(table, "node", nodes)? })
        };
        let node = |(name, table): (&String, &Node)| {
            table.only(&["arrival", "clocks"])?;
            let clocks = table.members("clocks")?.iter().map(clock).collect::<Result<_>>()?;
            Ok(deadline::Node { name: name.clone(), arrival: self.arrival(table)?, clocks })
        };
        Deadline::new(nodes.iter().map(node).collect::<Result<_>>()?)
    }
}
