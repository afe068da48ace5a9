//! Buzen's convolution for several classes and load-dependent queues.
//!
//! A queue's metrics come from the table of all the *other* stations. Halving the queues again and
//! again gives those tables in K log K steps, with no deconvolution. They serve every smaller population
//! too.

use super::table::Table;
use crate::error::Result;
use crate::limits::Progress;
use crate::number::Positive;

/// From this many vectors on, the two halves of the queues run side by side.
const PARALLEL: usize = 1 << 12;

/// A queue, with its open jobs summed out.
#[derive(Clone, Debug)]
pub struct Queue<V> {
    /// The demand of each class, over the queue's slack.
    pub demands: Vec<V>,
    /// The factor for 0, 1, … jobs. The last continues, and a lone one is 1.
    pub weights: Vec<V>,
    /// Whether the weight of each of those numbers of jobs is wanted, or only that of none.
    pub wants_law: bool,
}

/// The closed classes of a network.
#[derive(Clone, Debug)]
pub struct Convolution<V> {
    /// The largest population of each class.
    pub jobs: Vec<usize>,
    /// The populations to solve for.
    pub targets: Vec<Vec<usize>>,
    /// A factor on all the weights, for each class.
    pub units: Vec<V>,
    /// Each class's demand at all the delay stations together.
    pub think: Vec<V>,
    /// The same with each delay station left out in turn.
    pub think_without: Vec<Vec<V>>,
    /// The queues. There is at least one.
    pub queues: Vec<Queue<V>>,
}

/// One queue at one population: sums of weights, or those sums over their total.
#[derive(Clone, Debug)]
pub struct Shares<V> {
    /// Of the states with 0, 1, … jobs there, as far as the queue has weights.
    pub exactly: Vec<V>,
    /// Of those with more.
    pub beyond: V,
    /// The mean number of each class.
    pub jobs: Vec<V>,
    /// The mean of (m + 1) wₘ₊₁ / wₘ, where m is the number of jobs. It gives the mean of the open ones.
    pub one_more: V,
}

/// The network at one population.
#[derive(Clone, Debug)]
pub struct Solved<V> {
    /// For each class, the constant with one job fewer: over the total, its throughput.
    pub fewer: Vec<V>,
    /// For each delay station, the states with no job there.
    pub idle: Vec<V>,
    /// Each queue.
    pub queues: Vec<Shares<V>>,
}

/// What one queue's pass gives for one population.
struct Sums<V> {
    shares: Shares<V>,
    total: V,
    fewer: Vec<V>,
}

impl<V> Convolution<V> {
    /// The same in another number type. `demand` is also told the class.
    pub fn map<U>(
        &self,
        demand: impl Fn(usize, &V) -> U,
        weights: impl Fn(&[V]) -> Vec<U>,
        unit: impl Fn(usize) -> U,
    ) -> Convolution<U> {
        let row = |row: &Vec<V>| {
            row.iter().enumerate().map(|(class, value)| demand(class, value)).collect()
        };
        let queue = |queue: &Queue<V>| Queue {
            demands: row(&queue.demands),
            weights: weights(&queue.weights),
            wants_law: queue.wants_law,
        };
        Convolution {
            jobs: self.jobs.clone(),
            targets: self.targets.clone(),
            units: (0..self.jobs.len()).map(unit).collect(),
            think: row(&self.think),
            think_without: self.think_without.iter().map(row).collect(),
            queues: self.queues.iter().map(queue).collect(),
        }
    }

    /// Every demand of one class.
    pub fn demands_of(&self, class: usize) -> impl Iterator<Item = &V> + Clone {
        let delays = self.think_without.iter().chain([&self.think]);
        delays.chain(self.queues.iter().map(|queue| &queue.demands)).map(move |row| &row[class])
    }
}

impl<V: Positive> Convolution<V> {
    fn with<'a>(
        mut table: Table<'a, V>,
        queues: &[Queue<V>],
        progress: &Progress,
    ) -> Result<Table<'a, V>> {
        for queue in queues {
            table.add_queue(&queue.demands, &queue.weights)?;
            progress.advance(1)?;
        }
        Ok(table)
    }

    /// The sums of one queue, given the table of all the other stations.
    fn sums(
        &self,
        mut table: Table<V>,
        Queue { demands, weights, wants_law }: &Queue<V>,
    ) -> Result<Vec<Sums<V>>> {
        let zeros = || vec![V::zero(); demands.len()];
        let empty = |_| {
            let shares = Shares {
                exactly: Vec::new(),
                beyond: V::zero(),
                jobs: zeros(),
                one_more: V::zero(),
            };
            Sums { shares, total: V::zero(), fewer: zeros() }
        };
        let mut all = self.targets.iter().map(empty).collect::<Vec<_>>();
        let last = weights.len() - 1;
        // The table is Sᵐ of the others'. A job of some class joins those m in `jobs` and `one_more`.
        for (m, weight) in weights.iter().enumerate() {
            let joining = V::count(m + 1) * &weights[last.min(m + 1)];
            for (Sums { shares, total, fewer }, target) in all.iter_mut().zip(&self.targets) {
                let (here, below) = table.around(target);
                total.add_product(weight, here);
                if m == 0 || *wants_law {
                    shares.exactly.push(weight.times(here));
                }
                shares.one_more.add_product(&joining, here);
                if m < last {
                    for (class, value) in below {
                        fewer[class].add_product(weight, value);
                        shares.jobs[class].add_product(&joining, value);
                    }
                }
            }
            if m < last {
                table.shift(demands)?;
            }
        }
        // From there on the weight is constant. Σₘ (m + 1) Sᵐ is `last` times one geometric series, and
        // the square of another.
        for (is_first, factor) in
            [(true, V::count(last) * &weights[last]), (false, weights[last].clone())]
        {
            table.accumulate(demands)?;
            for (Sums { shares, fewer, .. }, target) in all.iter_mut().zip(&self.targets) {
                for (class, value) in table.around(target).1 {
                    let term = factor.times(value);
                    shares.one_more.add_product(&demands[class], &term);
                    shares.jobs[class] += &term;
                    if is_first {
                        let weight = weights[last].times(value);
                        shares.beyond.add_product(&demands[class], &weight);
                        fewer[class] += &weight;
                    }
                }
            }
        }
        for Sums { shares, total, .. } in &mut all {
            *total += &shares.beyond;
            shares.one_more += &shares.beyond;
            for (jobs, demand) in shares.jobs.iter_mut().zip(demands) {
                *jobs = jobs.times(demand);
            }
        }
        Ok(all)
    }

    /// The sums of each of `queues`, given the table of all the stations but those.
    fn each(
        &self,
        table: Table<V>,
        queues: &[Queue<V>],
        in_parallel: bool,
        progress: &Progress,
    ) -> Result<Vec<Vec<Sums<V>>>> {
        if let [queue] = queues {
            return Ok(vec![self.sums(table, queue)?]);
        }
        let (first, second) = queues.split_at(queues.len() / 2);
        let copy = table.clone();
        let half = |table, own, others| {
            self.each(Self::with(table, others, progress)?, own, false, progress)
        };
        let (of_first, of_second) = match in_parallel {
            true => rayon::join(|| half(copy, first, second), || half(table, second, first)),
            false => (half(copy, first, second), half(table, second, first)),
        };
        let mut all = of_first?;
        all.extend(of_second?);
        Ok(all)
    }

    /// Solves for each target. `ratio` forms each result from a sum and the total.
    pub fn solve<U>(
        &self,
        progress: &Progress,
        ratio: impl Fn(&V, &V) -> U,
    ) -> Result<Vec<Solved<U>>> {
        progress.begin(
            "convolution",
            self.queues.len() * (self.queues.len().ilog2() as usize + self.think_without.len()),
        );
        let table = |think| Table::of_delay(&self.jobs, think, &self.units, progress);
        let idle = || -> Result<Vec<Vec<V>>> {
            let mut idle = Vec::new();
            for think in &self.think_without {
                let table = Self::with(table(think)?, &self.queues, progress)?;
                idle.push(
                    self.targets.iter().map(|target| table.around(target).0.clone()).collect(),
                );
            }
            Ok(idle)
        };
        let first = table(&self.think)?;
        let (sums, idle) = match first.size() >= PARALLEL {
            true => rayon::join(|| self.each(first, &self.queues, true, progress), idle),
            false => (self.each(first, &self.queues, false, progress), idle()),
        };
        let sums = sums?;
        let idle = idle?;
        let at = |target: usize| {
            let Sums { total, fewer, .. } = &sums[0][target];
            let all = |values: &[V]| values.iter().map(|value| ratio(value, total)).collect();
            let shares = |queue: &Vec<Sums<V>>| {
                progress.stop_if_cancelled()?;
                let Shares { exactly, beyond, jobs, one_more } = &queue[target].shares;
                Ok(Shares {
                    exactly: all(exactly),
                    beyond: ratio(beyond, total),
                    jobs: all(jobs),
                    one_more: ratio(one_more, total),
                })
            };
            let idle = idle.iter().map(|idle| ratio(&idle[target], total)).collect();
            let fewer = all(fewer);
            let queues = sums.iter().map(shares).collect::<Result<_>>()?;
            Ok(Solved { fewer, idle, queues })
        };
        (0..self.targets.len()).map(at).collect()
    }
}
