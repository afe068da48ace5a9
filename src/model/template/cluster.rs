//! The template of a `cluster`.

use super::law::LawTemplate;
use super::numbers::{Numbers, Table};
use crate::error::Result;
use crate::model::cluster::{Class, Cluster, Server};
use crate::model::written::Written;
use crate::number::Exact;

/// A cluster with expressions in place of its numbers.
#[derive(Clone)]
pub struct ClusterTemplate {
    /// The name and the rate of each server.
    pub servers: Vec<(String, Written)>,
    pub classes: Vec<ClassTemplate>,
    /// The pairs of classes whose jobs swap.
    pub swaps: Vec<(usize, usize)>,
}

/// One of its classes.
#[derive(Clone)]
pub struct ClassTemplate {
    pub name: String,
    pub servers: Vec<usize>,
    pub arrival: Option<Written>,
    pub size: LawTemplate,
    pub route: Option<Table>,
    pub jobs: Option<Written>,
}

impl ClusterTemplate {
    pub fn instantiate<T: Exact>(&self, numbers: &Numbers<T>) -> Result<Cluster<T>> {
        let mut servers = Vec::new();
        for (name, rate) in &self.servers {
            let rate = numbers.non_negative(rate, "a server's rate")?;
            servers.push(Server { name: name.clone(), rate });
        }
        let mut classes = Vec::new();
        for class in &self.classes {
            classes.push(Class {
                name: class.name.clone(),
                servers: class.servers.clone(),
                arrival: numbers.arrival(class.arrival.as_ref())?,
                size: class.size.instantiate(numbers)?,
                route: numbers.route(class.route.as_ref())?,
                jobs: match &class.jobs {
                    Some(jobs) => numbers.count(jobs, "`jobs`", 0)?,
                    None => 0,
                },
            });
        }
        Cluster::new(servers, classes)?.with_swaps(&self.swaps)
    }
}
