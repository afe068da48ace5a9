//! The traffic equations of a cluster, solved exactly.

use crate::error::Result;
use crate::limits::Meter;
use crate::model::Cluster;
use crate::number::Exact;

/// The visit rate λᵢ of each class. In a closed component these are relative, and add up to 1.
pub fn visits<T: Exact>(cluster: &Cluster<T>, meter: &Meter) -> Result<Vec<T>> {
    let routing = cluster.routing();
    let mut visits = vec![T::zero(); cluster.classes.len()];
    let mut assign = |classes: &[usize], rates: Vec<T>| {
        for (&i, rate) in classes.iter().zip(rates) {
            visits[i] = rate;
        }
    };
    let open = cluster.open(0..cluster.classes.len());
    let arrivals = open.iter().map(|&i| cluster.classes[i].arrival.clone()).collect();
    assign(&open, routing.among(&open).solve_exactly(arrivals, meter)?);
    for component in &cluster.components {
        assign(&component.classes, routing.among(&component.classes).stationary(meter)?);
    }
    Ok(visits)
}

/// The traffic intensity ρᵢ of each class: its visit rate times its mean size.
pub fn intensities<T: Exact>(cluster: &Cluster<T>, visits: &[T]) -> Vec<T> {
    visits
        .iter()
        .zip(&cluster.classes)
        .map(|(visits, class)| visits.times(&class.size.mean))
        .collect()
}
