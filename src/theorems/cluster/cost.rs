//! The estimates for checking a detailed chain. The constants are nanoseconds and bytes, fitted to
//! the closed queue of the benchmarks.

use crate::chain::states::Census;
use crate::limits::Cost;
use crate::model::Cluster;
use crate::number::Exact;
use crate::number::cost::{dearest, operation};
use crate::theorems::bound::Size;

/// An operation on short rationals.
const SHORT: f64 = 100.0;
/// Hashing and comparing states, for each pair of jobs in one.
const LOOKUP: f64 = 8.0;
/// A state's entry in its set, its weight and its four flows.
const STATE_BYTES: f64 = 420.0;

/// What the cost of a chain's states depends on, besides their number.
#[derive(Clone, Copy)]
pub struct Effort {
    /// The most transitions out of a state.
    pub transitions: f64,
    /// One operation on a rate.
    pub operation: f64,
}

impl Effort {
    /// That of a cluster with these visit rates.
    pub fn of<T: Exact>(cluster: &Cluster<T>, visits: &[T]) -> Self {
        let rates = cluster.servers.iter().map(|server| &server.rate);
        let routes =
            cluster.classes.iter().map(|class| class.route.next.len() + 1).max().unwrap_or(1);
        let in_service = cluster.servers.len().min(cluster.classes.len());
        Self {
            transitions: (routes * in_service) as f64,
            operation: dearest(visits.iter().chain(rates)),
        }
    }

    /// Every check on the states with at most `jobs` transient jobs.
    pub fn size(self, census: &Census, jobs: usize) -> Size {
        let length =
            (census.permanent() + if census.open().is_empty() { 0 } else { jobs + 1 }) as f64;
        let listed = census.count(jobs + 1);
        let aggregate = census.aggregate_count(jobs);
        // A weight has a factor for each job, and long factors make every operation on it slower.
        let operation = SHORT + (self.operation - SHORT).max(0.0) * (1.0 + length / 4.0);
        let operations = length + 3.0 * self.transitions.min(3.0 * length);
        let detailed = listed * (operation * operations + LOOKUP * length * length);
        let classes = census.groups.iter().map(Vec::len).sum::<usize>() as f64;
        let subsets = aggregate * operation * length.min(classes).exp2().min(aggregate);
        let bytes = (listed + aggregate) * (STATE_BYTES + 4.0 * length + operation / 2.0);
        Size { states: census.count(jobs), cost: Cost { nanos: detailed + subsets, bytes } }
    }
}

/// The operations on each coordinate of a vector of the proof for every state, and its bytes.
const TRACK_OPERATIONS: f64 = 8.0;
const TRACK_BYTES: f64 = 300.0;

/// The least that the proof for every state takes on a queue with these classes and modes: a vector
/// for each mode, with a coordinate for each class, is followed by each class.
pub fn automaton<T: Exact>(classes: usize, modes: usize, rate: Option<&T>) -> Cost {
    let coordinates = (modes * classes) as f64;
    let operation = rate.map_or(SHORT, operation);
    Cost {
        nanos: coordinates * classes as f64 * TRACK_OPERATIONS * operation,
        bytes: 2.0 * coordinates * TRACK_BYTES,
    }
}

/// Computing one vector, and holding it against a span of `span` coordinates, with `stored` in all.
pub fn automaton_step<'a, T: Exact + 'a>(
    vector: impl ExactSizeIterator<Item = &'a T>,
    span: usize,
    stored: usize,
) -> Cost {
    let operations = TRACK_OPERATIONS * vector.len() as f64 + span as f64;
    Cost { nanos: operations * dearest(vector), bytes: stored as f64 * TRACK_BYTES }
}
