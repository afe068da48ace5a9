//! The template of a `deadline` network.

use super::law::LawTemplate;
use super::numbers::{Numbers, Table};
use crate::error::Result;
use crate::model::deadline::{Clock, Deadline, Node};
use crate::model::written::Written;
use crate::number::Exact;

/// A deadline network with expressions in place of its numbers.
#[derive(Clone)]
pub struct DeadlineTemplate {
    pub nodes: Vec<NodeTemplate>,
}

/// One of its nodes.
#[derive(Clone)]
pub struct NodeTemplate {
    pub name: String,
    pub arrival: Option<Written>,
    pub clocks: Vec<ClockTemplate>,
}

/// One of the clocks of a node.
#[derive(Clone)]
pub struct ClockTemplate {
    pub name: String,
    pub time: LawTemplate,
    pub route: Option<Table>,
}

impl DeadlineTemplate {
    pub fn instantiate<T: Exact>(&self, numbers: &Numbers<T>) -> Result<Deadline<T>> {
        let mut nodes = Vec::new();
        for node in &self.nodes {
            let mut clocks = Vec::new();
            for clock in &node.clocks {
                clocks.push(Clock {
                    name: clock.name.clone(),
                    time: clock.time.instantiate(numbers)?,
                    route: numbers.route(clock.route.as_ref())?,
                });
            }
            let arrival = numbers.arrival(node.arrival.as_ref())?;
            nodes.push(Node { name: node.name.clone(), arrival, clocks });
        }
        Deadline::new(nodes)
    }
}
