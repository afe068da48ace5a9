//! The measures of Bonald and Comte, *Networks of multi-server queues with parallel processing*.

use crate::chain::machine::{Job, Machine, remember, run};
use crate::chain::queue::Chain;
use crate::model::Cluster;
use crate::number::{Exact, Positive, sum};
use std::sync::Arc;

/// Gives each job of a queue a factor. A state's weight is the product of them all.
pub type ProductForm<'a, T> = Machine<'a, T>;

/// Formula (3): the l-th job has the factor λ(cₗ) / μ(servers of the first l jobs). The mode is the
/// set of those servers.
pub fn product_form<'a, T: Exact>(cluster: &'a Cluster<T>, visits: &'a [T]) -> ProductForm<'a, T> {
    Arc::new(|covered, job| {
        for &server in &cluster.classes[job as usize].servers {
            remember(covered, server);
        }
        visits[job as usize]
            .over(&sum(covered.iter().map(|&server| cluster.servers[server].rate.clone())))
    })
}

/// The weight of a state of a chain.
pub fn weight<T: Positive>(formula: &ProductForm<T>, chain: &Chain<T>, state: &[Job]) -> T {
    let mut weight = T::one();
    for queue in chain.queues(state) {
        for factor in run(formula, queue) {
            weight = weight * &factor;
        }
    }
    weight
}
