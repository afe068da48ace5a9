//! Reading `tree`, `polymatroid`, `grid`, `random-cluster` and `redundancy` files.

use super::reader::{Reader, position, positions, top_level};
use crate::error::{Error, Result};
use crate::input::document::Node;
use crate::limits::TABLE_CLASSES;
use crate::model::polymatroid::Axiom;
use crate::model::tree::{Link, Tree};
use crate::model::{Polymatroid, Rank, Redundancy, Sharing, bits, set_of};
use crate::number::{Exact, Signs};
use indexmap::IndexMap;

type Table = IndexMap<String, Node>;

impl<T: Exact> Reader<'_, T> {
    /// The classes, with `extra` keys allowed in each, around the rank function that `rank` reads.
    fn sharing(
        &self,
        root: &Node,
        extra: &[&str],
        rank: impl FnOnce(&Table, &[String]) -> Result<Rank<T>>,
    ) -> Result<Sharing<T>> {
        let classes = root.members("classes")?;
        let (mut counts, mut arrivals, mut traffic) = (vec![], vec![], vec![]);
        for class in classes.values() {
            class.only(&[extra, &["arrival", "size"]].concat())?;
            let arrival = self.arrival(class)?;
            counts.push(class.get("count").map_or(Ok(1), |count| self.count(count, "`count`", 1))?);
            traffic.push(self.law_or_unit(class, "size")?.mean * &arrival);
            arrivals.push(arrival);
        }
        let fraction = |value: &T| {
            value.require(Signs::POSITIVE) && value.complement().require(Signs::POSITIVE)
        };
        let epsilon = (root.get("epsilon"))
            .map(|node| self.number_that(node, "`epsilon`", "be between 0 and 1", fraction))
            .transpose()?;
        let names: Vec<String> = classes.keys().cloned().collect();
        let polymatroid = Polymatroid { counts, traffic, rank: rank(classes, &names)? };
        Ok(Sharing { names, arrivals, polymatroid, epsilon })
    }

    pub fn tree(&self, root: &Node) -> Result<Sharing<T>> {
        top_level(root, &["classes", "links", "epsilon"])?;
        self.sharing(root, &["count", "rate"], |classes, names| {
            let rate =
                |class: &Node| class.get("rate").map(|r| self.positive(r, "a rate")).transpose();
            let mut links = Vec::new();
            for (name, link) in
                root.get("links").map(Node::table).transpose()?.into_iter().flatten()
            {
                link.only(&["capacity", "classes"])?;
                links.push(Link {
                    name: name.clone(),
                    capacity: self.positive(link.require("capacity")?, "a capacity")?,
                    parts: positions("class", link.require("classes")?, classes)?,
                });
            }
            Ok(Rank::Tree(Tree::new(
                names,
                classes.values().map(rate).collect::<Result<_>>()?,
                links,
            )?))
        })
    }

    pub fn grid(&self, root: &Node) -> Result<Sharing<T>> {
        top_level(root, &["classes"])?;
        self.sharing(root, &["count"], |classes, _| match classes.len() {
            2 => Ok(Rank::Grid),
            n => Err(Error::input(format!("a grid has two classes, rows and columns, not {n}"))
                .at_path(&["classes"])),
        })
    }

    fn degree(&self, table: &Node, servers: usize) -> Result<usize> {
        let node = table.require("degree")?;
        match self.count(node, "`degree`", 1)? {
            degree if degree <= servers => Ok(degree),
            degree => Err(node.error(format!("cannot draw {degree} of {servers} servers"))),
        }
    }

    pub fn random_cluster(&self, root: &Node) -> Result<Sharing<T>> {
        top_level(root, &["servers", "classes", "epsilon"])?;
        let servers = self.count(root.require("servers")?, "`servers`", 1)?;
        self.sharing(root, &["count", "degree"], |classes, _| {
            let degrees = classes.values().map(|class| self.degree(class, servers));
            Ok(Rank::Random { servers, degrees: degrees.collect::<Result<_>>()? })
        })
    }

    pub fn redundancy(&self, root: &Node) -> Result<Redundancy<T>> {
        top_level(root, &["servers", "degree", "arrival", "size"])?;
        let servers = self.count(root.require("servers")?, "`servers`", 1)?;
        let (degree, arrival) = (self.degree(root, servers)?, self.arrival(root)?);
        Ok(Redundancy { servers, degree, arrival, size: self.law_or_unit(root, "size")? })
    }

    pub fn rank_table(&self, root: &Node) -> Result<Sharing<T>> {
        top_level(root, &["classes", "rank"])?;
        self.sharing(root, &[], |classes, names| {
            let nodes = sets(root, classes, names)?;
            let mut table = vec![T::zero()];
            for node in &nodes {
                table.push(self.positive(node, "the rank of a set of classes")?);
            }
            for axiom in Axiom::all(names.len()) {
                let [smaller, larger] = axiom.sides(|set| table[set].clone());
                if !(larger.clone() - &smaller).require(Signs::NOT_NEGATIVE) {
                    let [left, right] = axiom.written(names);
                    let excess = format!("{left} = {smaller} exceeds {right} = {larger}");
                    let node = nodes[axiom.larger[0].max(axiom.smaller[0]) - 1];
                    let cause = format!("the ranks are not {}: {excess}", axiom.name);
                    return Err(node.error(cause).throughout());
                }
            }
            Ok(Rank::Table(table))
        })
    }
}

/// The entry of `[rank]` for each non-empty set, in the order of their masks.
fn sets<'a>(root: &'a Node, classes: &Table, names: &[String]) -> Result<Vec<&'a Node>> {
    if names.len() > TABLE_CLASSES {
        let error = Error::limit(format!("a rank table may have {TABLE_CLASSES} classes"));
        return Err(error.at_path(&["classes"]));
    }
    if let Some(name) = names.iter().find(|name| name.contains('+') || name.trim() != *name) {
        let error = Error::input(format!("`{name}` cannot name a class of a rank table"));
        return Err(error
            .with_help("`+` and outer spaces separate names")
            .at_path(&["classes", name]));
    }
    let written = |set: usize| set_of(bits(set).map(|i| names[i].as_str()));
    let mut nodes = vec![None; 1 << names.len()];
    for (key, node) in root.members("rank")? {
        let mut set = 0;
        for name in key.split('+').map(str::trim) {
            let bit = 1 << position("class", name, classes).map_err(|e| node.blame_key(e))?;
            if set & bit != 0 {
                return Err(node.blame_key(Error::input(format!("class `{name}` is listed twice"))));
            }
            set |= bit;
        }
        if nodes[set].replace(node).is_some() {
            let cause = format!("the rank of {} is given twice", written(set));
            return Err(node.blame_key(Error::input(cause)));
        }
    }
    let missing: Vec<usize> = (1..nodes.len()).filter(|&set| nodes[set].is_none()).collect();
    if missing.is_empty() {
        return Ok(nodes.into_iter().flatten().collect());
    }
    let listed = itertools::join(missing.iter().take(5).map(|&set| written(set)), ", ");
    let more =
        if missing.len() > 5 { format!(" and {} more", missing.len() - 5) } else { String::new() };
    Err(Error::input(format!("the table is incomplete: no rank for {listed}{more}"))
        .at_path(&["rank"]))
}
