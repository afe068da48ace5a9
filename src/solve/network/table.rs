//! A weight for each population vector, and what adding a queue does to it. Nothing is subtracted.
//!
//! With demands d, let (Sg)(n) = Σᵣ dᵣ g(n − eᵣ): one more job at the queue. A single server turns g
//! into (1 + S + S² + …) g.

use crate::error::Result;
use crate::limits::Progress;
use crate::number::Positive;

/// The weights of the vectors up to some populations, the first class varying fastest.
#[derive(Clone)]
pub struct Table<'a, V> {
    jobs: &'a [usize],
    values: Vec<V>,
    progress: &'a Progress,
}

/// Fails if the work is cancelled, where the numbers may be long. A pass in floats is short, so
/// it is cancelled only at its start. Looking at each row would slow it by a tenth.
#[inline]
fn stop_within_a_pass<V>(progress: &Progress) -> Result<()> {
    // A number that can grow owns memory, and a float does not.
    let may_be_long = std::mem::needs_drop::<V>();
    if may_be_long { progress.stop_if_cancelled() } else { Ok(()) }
}

/// `target += factor · source`.
#[inline]
fn add_multiple<V: Positive>(target: &mut [V], factor: &V, source: &[V]) {
    if !factor.is_zero() {
        for (target, source) in target.iter_mut().zip(source) {
            target.add_product(factor, source);
        }
    }
}

/// Applies S. The table is a stack of smaller ones, one for each number of jobs of its last class.
fn shift<V: Positive>(
    values: &mut [V],
    jobs: &[usize],
    demands: &[V],
    progress: &Progress,
) -> Result<()> {
    let Some((&most, others)) = jobs.split_last() else {
        values.fill(V::zero());
        return Ok(());
    };
    let size = values.len() / (most + 1);
    let demand = &demands[others.len()];
    for n in (0..=most).rev() {
        stop_within_a_pass::<V>(progress)?;
        let (below, layer) = values[..(n + 1) * size].split_at_mut(n * size);
        if let ([value], Some(fewer)) = (&mut *layer, below.last()) {
            *value = demand.times(fewer);
            continue;
        }
        shift(layer, others, demands, progress)?;
        add_multiple(layer, demand, &below[n.saturating_sub(1) * size..]);
    }
    Ok(())
}

/// Applies 1 + S + S² + …, by g(n) += Σᵣ dᵣ g(n − eᵣ) in increasing order.
fn accumulate<V: Positive>(
    values: &mut [V],
    jobs: &[usize],
    demands: &[V],
    progress: &Progress,
) -> Result<()> {
    match jobs {
        [] => {}
        [_] => {
            for n in 1..values.len() {
                stop_within_a_pass::<V>(progress)?;
                let (below, rest) = values.split_at_mut(n);
                rest[0].add_product(&demands[0], &below[n - 1]);
            }
        }
        // One loop for two classes lets the processor start a row before the last has ended.
        [first, _] => {
            accumulate(&mut values[..=*first], &jobs[..1], demands, progress)?;
            let mut rows = values.chunks_exact_mut(first + 1);
            let Some(mut below) = rows.next() else { return Ok(()) };
            for row in rows {
                stop_within_a_pass::<V>(progress)?;
                let mut onward = V::zero();
                for (value, below) in row.iter_mut().zip(&*below) {
                    value.add_product(&demands[1], below);
                    *value += &onward;
                    onward = demands[0].times(value);
                }
                below = row;
            }
        }
        [others @ .., most] => {
            let size = values.len() / (most + 1);
            for n in 0..=*most {
                let (below, layer) = values[..(n + 1) * size].split_at_mut(n * size);
                add_multiple(layer, &demands[others.len()], &below[n.saturating_sub(1) * size..]);
                accumulate(layer, others, demands, progress)?;
            }
        }
    }
    Ok(())
}

impl<'a, V: Positive> Table<'a, V> {
    /// The weights of a delay station with demands `think`: Πᵣ unitᵣ Zᵣⁿ / n!.
    pub fn of_delay(
        jobs: &'a [usize],
        think: &[V],
        units: &[V],
        progress: &'a Progress,
    ) -> Result<Self> {
        let mut values = Vec::with_capacity(jobs.iter().map(|most| most + 1).product());
        values.push(crate::number::product(units.iter().cloned()));
        for (&most, demand) in jobs.iter().zip(think) {
            let size = values.len();
            for n in 1..=most {
                progress.stop_if_cancelled()?;
                let count = V::count(n);
                let from = values.len() - size;
                values.extend_from_within(from..);
                for value in &mut values[from + size..] {
                    *value = demand.times(value) / &count;
                }
            }
        }
        Ok(Self { jobs, values, progress })
    }

    /// The number of vectors.
    pub fn size(&self) -> usize {
        self.values.len()
    }

    /// The weight of a vector; and for each class that has a job in it, the weight with one fewer.
    pub fn around(&self, vector: &[usize]) -> (&V, impl Iterator<Item = (usize, &V)>) {
        let strides = || {
            self.jobs
                .iter()
                .scan(1, |stride, most| Some(std::mem::replace(stride, *stride * (most + 1))))
        };
        let at: usize = strides().zip(vector).map(|(stride, jobs)| stride * jobs).sum();
        let classes = strides().enumerate().filter(move |&(class, _)| vector[class] > 0);
        (&self.values[at], classes.map(move |(class, stride)| (class, &self.values[at - stride])))
    }

    /// Applies S.
    pub fn shift(&mut self, demands: &[V]) -> Result<()> {
        self.progress.stop_if_cancelled()?;
        shift(&mut self.values, self.jobs, demands, self.progress)
    }

    /// Applies 1 + S + S² + ….
    pub fn accumulate(&mut self, demands: &[V]) -> Result<()> {
        self.progress.stop_if_cancelled()?;
        accumulate(&mut self.values, self.jobs, demands, self.progress)
    }

    /// Applies Σₘ wₘ Sᵐ by Horner's rule. The last weight continues, and a lone one is 1.
    pub fn add_queue(&mut self, demands: &[V], weights: &[V]) -> Result<()> {
        let [earlier @ .., last] = weights else { return Ok(()) };
        if earlier.is_empty() {
            return self.accumulate(demands);
        }
        let before = self.values.clone();
        self.accumulate(demands)?;
        for value in &mut self.values {
            *value = value.times(last);
        }
        for weight in earlier.iter().rev() {
            self.shift(demands)?;
            add_multiple(&mut self.values, weight, &before);
        }
        Ok(())
    }
}
