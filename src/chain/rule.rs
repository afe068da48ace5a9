//! Service rules: how fast each job of a queue is served, and which job departs when one completes.

use super::machine::{Job, Machine, remember};
use crate::model::swaps::Swaps;
use crate::number::{Exact, Positive};
use std::sync::Arc;

/// Gives each job its service rate, if it is in service.
pub type Rule<'a, T> = Machine<'a, Option<T>>;

/// First come, first served at each server: it works on the oldest job that it can serve. The mode is
/// the set of busy servers.
pub fn fcfs<'a, T: Positive + 'a>(servers: Vec<Vec<usize>>, rates: Vec<T>) -> Rule<'a, T> {
    Arc::new(move |busy, job| {
        let mut rate = None;
        for &server in &servers[job as usize] {
            let was_free = remember(busy, server);
            if !was_free {
                continue;
            }
            match &mut rate {
                None => rate = Some(rates[server].clone()),
                Some(rate) => *rate += &rates[server],
            }
        }
        rate
    })
}

/// The order-independent rule: a job is served at the rate that it adds to the jobs before it. The
/// mode is those jobs.
pub fn increments<'a, T: Exact>(total: impl Fn(&[Job]) -> T + Send + Sync + 'a) -> Rule<'a, T> {
    Arc::new(move |earlier, job| {
        earlier.push(job as usize);
        let jobs: Vec<Job> = earlier.iter().map(|&job| job as Job).collect();
        Some(total(&jobs) - &total(&jobs[..jobs.len() - 1])).filter(|rate| !rate.is_zero())
    })
}

/// The job at `position` completes. It takes the place of the first later job that it may swap with,
/// which goes on likewise. The last one displaced departs, and is returned.
pub fn pass_and_swap<J>(
    jobs: &mut Vec<J>,
    position: usize,
    swaps: &Swaps,
    class: impl Fn(&J) -> Job,
) -> J {
    let mut moving = jobs.remove(position);
    for waiting in &mut jobs[position..] {
        if swaps.allows(class(&moving) as usize, class(waiting) as usize) {
            std::mem::swap(&mut moving, waiting);
        }
    }
    moving
}
