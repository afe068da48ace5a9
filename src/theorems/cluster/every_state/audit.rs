//! The audit of a proof on sequences: at a few random states, the plain chain must balance too. It
//! can take a `holds` away, and can never grant one.

use super::{Equation, sides};
use crate::chain::machine::Job;
use crate::chain::queue::Chain;
use crate::limits::{Cost, Meter};
use crate::model::cluster::Role;
use crate::number::Exact;
use crate::number::cost::dearest;
use crate::solve::cluster::printed::ProductForm;
use itertools::Itertools;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// The number of jobs in each state that is drawn.
const LENGTHS: [usize; 8] = [1, 2, 2, 3, 3, 4, 6, 9];
/// The most jobs in a state whose weights are rational functions.
const LONGEST_IN_SYMBOLS: usize = 3;

/// A state at which an equation fails in the plain chain, if one of those that are drawn is such.
pub fn failure<T: Exact>(
    chain: &Chain<T>,
    formula: &ProductForm<T>,
    visits: &[T],
    meter: &Meter,
) -> Option<Vec<Job>> {
    let is_busy = |job: &Job| chain.classes[*job as usize].role != Role::Idle;
    let busy = (0..chain.classes.len() as Job).filter(is_busy).collect_vec();
    let mut random = Xoshiro256PlusPlus::seed_from_u64(2);
    let meter = meter.briefly();
    let mut any_job = || busy.get(random.random_range(0..busy.len().max(1))).copied();
    for length in LENGTHS.into_iter().filter(|&length| !T::SYMBOLIC || length <= LONGEST_IN_SYMBOLS)
    {
        // Each class may have been at each place of a source, whose weight has a factor for each job.
        let operations = 4 * busy.len() * (length + 1).pow(2);
        meter.charge("the audit", Cost::time(operations as f64 * dearest(visits))).ok()?;
        let mut state: Vec<Job> = (0..length).map(|_| any_job()).collect::<Option<_>>()?;
        state.sort_by_key(|&job| chain.queue_of(job));
        for equation in
            [Equation::Arrivals, Equation::Departures, Equation::QuasiReversibility(any_job()?)]
        {
            let [left, right] = sides(chain, formula, visits, &state, equation);
            let difference = left - &right;
            if difference.is_known() && !difference.is_zero() {
                return Some(state);
            }
        }
    }
    None
}
