//! The estimates for checking a deadline network, in nanoseconds and bytes.

use crate::chain::states::aggregate_states;
use crate::limits::Cost;
use crate::number::Exact;
use crate::number::cost::dearest;
use crate::theorems::bound::Size;

/// The balance of the true chain with at most `customers` customers in slots with these `means`. A
/// state has a few transitions for each slot in use, and its weight a factor for each customer.
pub fn true_chain<T: Exact>(means: &[T], customers: usize) -> Size {
    const LOOKUP: f64 = 300.0;
    let listed = aggregate_states(means.len(), customers + 1);
    let operation = LOOKUP + dearest(means) * (1 + customers / 2) as f64;
    let nanos = listed * operation * 8.0 * (customers + 1).min(means.len()) as f64;
    let cost = Cost { nanos, bytes: listed * (400.0 + operation / 4.0) };
    Size { states: aggregate_states(means.len(), customers), cost }
}

/// One instant of a plain race: each clock's survival, and its product with its rivals' in every
/// round of splitting.
pub fn plain_instant(clocks: usize) -> Cost {
    Cost::time(3e3 * (clocks * (clocks + 8)) as f64)
}
