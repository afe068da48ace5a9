//! A quick, low estimate of the size of the recursion, which spares a hopeless search for its sets.
//!
//! Keep each server with chance q. A connected set is then a component with a chance of at most
//! q^size · (1 − q)^b, where each of b other servers would let one more class join it. So the sum of the
//! reciprocals over the components that appear has a mean no greater than the number of sets. By
//! Markov's inequality, the median of many such sums is almost never several times too high.

use super::rows::{Graph, count, ones, put};
use itertools::Itertools;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

const SAMPLES: usize = 15;
const CHANCES: [f64; 4] = [0.5, 0.7, 0.85, 0.95];
/// What the median is divided by.
const CAUTION: f64 = 4.0;

/// The components of one draw, each counted once for each of its servers.
fn draw(graph: &Graph, keep: f64, random: &mut Xoshiro256PlusPlus) -> f64 {
    let mut classes = vec![0; graph.class_words];
    for class in 0..graph.rows.len() {
        put(&mut classes, class);
    }
    for users in &graph.users {
        let is_kept = random.random_bool(keep);
        if is_kept {
            continue;
        }
        for (classes, users) in classes.iter_mut().zip(users) {
            *classes &= !users;
        }
    }
    let weight = |row: Vec<u64>| {
        let servers = &row[graph.class_words..];
        let near = ones(servers).flat_map(|server| ones(&graph.users[server])).unique();
        let missing = |class: usize| {
            let outside = graph.rows[class][graph.class_words..]
                .iter()
                .zip(servers)
                .map(|(own, kept)| own & !kept)
                .collect_vec();
            ones(&outside).exactly_one().ok()
        };
        let border = near.filter_map(missing).unique().count();
        count(servers) as f64
            / (keep.powi(count(servers) as i32) * (1.0 - keep).powi(border as i32))
    };
    graph.components(classes).into_iter().map(weight).sum()
}

/// Very likely fewer than the terms of the recursion. The draws are seeded, so it is always the same.
pub fn least_terms(graph: &Graph) -> f64 {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let median = |keep: f64| {
        (0..SAMPLES)
            .map(|_| draw(graph, keep, &mut random))
            .sorted_by(f64::total_cmp)
            .nth(SAMPLES / 2)
    };
    CHANCES.into_iter().filter_map(median).fold(0.0, f64::max) / CAUTION
}
