//! Reading a `cluster` file.

use super::law::law_or_unit;
use super::reader::{Members, optional, position_of, positions, route, top_level};
use crate::error::Result;
use crate::input::document::Node;
use crate::input::parameters::written;
use crate::model::template::cluster::{ClassTemplate, ClusterTemplate};

pub fn cluster(root: &Node) -> Result<ClusterTemplate> {
    top_level(root, &["servers", "classes", "swaps"])?;
    let server_nodes = root.members("servers")?;
    let class_nodes = root.members("classes")?;
    let mut servers = Vec::new();
    for (name, rate) in server_nodes {
        servers.push((name.clone(), written(rate)?));
    }
    let mut classes = Vec::new();
    for (name, class) in class_nodes {
        class.only(&["servers", "arrival", "size", "route", "jobs"])?;
        classes.push(ClassTemplate {
            name: name.clone(),
            servers: positions("server", class.require("servers")?, server_nodes)?,
            arrival: optional(class, "arrival")?,
            size: law_or_unit(class, "size")?,
            route: route(class, "class", class_nodes)?,
            jobs: optional(class, "jobs")?,
        });
    }
    Ok(ClusterTemplate { servers, classes, swaps: swaps(root, class_nodes)? })
}

/// The pairs of classes under `swaps`.
fn swaps(root: &Node, classes: &Members) -> Result<Vec<(usize, usize)>> {
    let Some(list) = root.get("swaps") else { return Ok(Vec::new()) };
    let mut pairs = Vec::new();
    for pair in list.list()? {
        let Ok([first, second]) = pair.list() else {
            let error = pair.error("a swap is a list of two classes");
            return Err(error.with_help("write `swaps = [[\"a\", \"b\"], [\"b\", \"c\"]]`"));
        };
        pairs.push((position_of("class", first, classes)?, position_of("class", second, classes)?));
    }
    Ok(pairs)
}
