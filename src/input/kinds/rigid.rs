//! Reading a `rigid` file.

use super::reader::{Reader, sparse, top_level};
use crate::error::{Error, Result};
use crate::input::document::{Node, Value};
use crate::model::rigid::{Arrivals, Demand, Rigid};
use crate::number::graph::closed_classes;
use crate::number::{Exact, sum};
use std::collections::BTreeMap;

impl<T: Exact> Reader<'_, T> {
    pub fn rigid(&self, root: &Node) -> Result<Rigid<T>> {
        top_level(root, &["servers", "service", "arrival", "demand"])?;
        let servers = self.count(root.require("servers")?, "`servers`", 1)?;
        let arrivals = match root.get("arrival") {
            Some(node @ Node { value: Value::Table(_), .. }) => self.markovian(node)?,
            _ => Arrivals::poisson(self.arrival(root)?),
        };
        let demand = self.demand(root, servers)?;
        Ok(Rigid { servers, service: self.law_or_unit(root, "service")?, arrivals, demand })
    }

    fn demand(&self, root: &Node, servers: usize) -> Result<Demand<T>> {
        let mut weights = BTreeMap::new();
        for (key, node) in root.members("demand")? {
            let wrong = |cause: String| node.blame_key(Error::input(cause));
            let width = key.trim().parse::<usize>().ok().filter(|&width| width > 0);
            let width =
                width.ok_or_else(|| wrong(format!("`{key}` is not a width of 1 or more")))?;
            let weight = self.non_negative(node, "a weight")?;
            if width > servers && !weight.must_equal(&T::zero()) {
                return Err(wrong(format!(
                    "a job of width {width} cannot run on {servers} servers"
                )));
            }
            if weights.insert(width, weight).is_some() {
                return Err(wrong(format!("the width {width} is given twice")));
            }
        }
        if weights.values().all(T::is_zero) {
            return Err(root.require("demand")?.error("every weight in `demand` is zero"));
        }
        Ok(Demand::new(weights.into_iter().collect()))
    }

    fn markovian(&self, node: &Node) -> Result<Arrivals<T>> {
        node.only(&["d0", "d1"])?;
        let d0 = node.require("d0")?;
        let n = self.several(d0, |_| Ok(()))?.len();
        let (silent, arriving) =
            (self.matrix(d0, n, true)?, self.matrix(node.require("d1")?, n, false)?);
        for (i, row) in d0.list()?.iter().enumerate() {
            let total = sum(silent[i].iter().chain(&arriving[i]).cloned());
            if !total.must_equal(&T::zero()) {
                return Err(
                    row.error(format!("row {} of d0 + d1 adds up to {total}, not 0", i + 1))
                );
            }
        }
        let mut arrivals =
            Arrivals { silent: sparse(&silent, false), arriving: sparse(&arriving, true) };
        if closed_classes(n, arrivals.phases().edges())[0].len() < n {
            return Err(node.error("d0 + d1 is reducible: some phase cannot reach another"));
        }
        if self.arrival_scale.is_zero() {
            return Ok(Arrivals::poisson(T::zero()));
        }
        for (_, rate) in arrivals.silent.iter_mut().chain(&mut arrivals.arriving).flatten() {
            *rate = rate.times(&self.arrival_scale);
        }
        Ok(arrivals)
    }
}
