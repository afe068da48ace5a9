//! The measures of Bonald and Comte, *Networks of multi-server queues with parallel processing*.

use crate::chain::queue::Job;
use crate::model::Cluster;
use crate::number::Exact;

/// Formula (3) for one queue: Πₗ λ(cₗ) / μ(servers of the first l jobs).
pub fn queue_weight<T: Exact>(cluster: &Cluster<T>, visits: &[T], queue: &[Job]) -> T {
    let (mut top, mut bottom, mut rank) = (T::one(), T::one(), T::zero());
    let mut covered = Vec::new();
    for &job in queue {
        for server in &cluster.classes[job as usize].servers {
            if !covered.contains(server) {
                covered.push(*server);
                rank += &cluster.servers[*server].rate;
            }
        }
        top = top * &visits[job as usize];
        bottom = bottom * &rank;
    }
    top / &bottom
}
