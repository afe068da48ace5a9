//! Global balance as a sum of partial balances.
//!
//! The cells of an equation multiply with the coordinates that it touches. Most product forms also
//! satisfy detailed balance or balance at each station, and each of those equations has only a few cells.

use crate::report::coq::statement::{Flow, balance};
use crate::report::coq::term::Term;
use indexmap::IndexMap;
use std::hash::Hash;

/// The equations in which the flows out and in have the same key.
fn by_key<K: Eq + Hash>(flows: &[Flow], key: impl Fn(&[i64]) -> K) -> Vec<Term> {
    let mut groups = IndexMap::<K, [Vec<usize>; 2]>::new();
    for (place, flow) in flows.iter().enumerate() {
        // A flow in is seen from the state that it enters, so its change is reversed.
        let reversed: Vec<i64> = flow.change.iter().map(|step| -step).collect();
        groups.entry(key(&flow.change)).or_default()[0].push(place);
        groups.entry(key(&reversed)).or_default()[1].push(place);
    }
    groups.values().map(|[out, into]| balance(flows, out, into)).collect()
}

/// Lists of equations that each add up to global balance, but that need not hold.
pub fn partitions(flows: &[Flow]) -> Vec<Vec<Term>> {
    let detailed = by_key(flows, <[i64]>::to_vec);
    // A change belongs to the station that it takes a job from, if there is one.
    let by_station = by_key(flows, |change| change.iter().position(|step| *step < 0));
    vec![detailed, by_station]
}
