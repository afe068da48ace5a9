//! The values at which an audit tests a proof. The sampler knows the numbers in the file and nothing
//! of the proof, so it cannot share the proof's blind spots.
//!
//! A proof goes wrong at ordinary points: small whole numbers, zeros, ties, and the two sides of a
//! comparison with a number in the file.

use crate::model::parameters::{Role, Values};
use crate::number::{Field, Positive, Rational, ratio};
use itertools::Itertools;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// A seeded source of values.
pub struct Sampler {
    random: Xoshiro256PlusPlus,
    /// The numbers that the file mentions.
    written: Vec<Rational>,
}

impl Sampler {
    /// A sampler for a file that mentions these numbers.
    pub fn new(mut written: Vec<Rational>) -> Self {
        written.push(Rational::one());
        Self { random: Xoshiro256PlusPlus::seed_from_u64(2), written }
    }

    /// A place among `count`, which is not 0.
    pub fn place(&mut self, count: usize) -> usize {
        self.random.random_range(0..count)
    }

    /// A number of the file, or one that is 1 below or above it.
    fn near_a_written_number(&mut self) -> Rational {
        let place = self.place(self.written.len());
        let step = self.random.random_range(-1..=1);
        &self.written[place] + Rational::from(step)
    }

    /// A real value, which may tie with one of `others` or complement it. There is at least one.
    pub fn real(&mut self, others: &[Rational]) -> Rational {
        let other = &others[self.place(others.len())];
        match self.place(12) {
            0 => Rational::zero(),
            1..=3 => Rational::count(1 + self.place(3)),
            4..=6 => ratio(1 + self.place(5), 2 + self.place(6)),
            7 => other.clone(),
            8 => other.complement(),
            9 => other >> 1u32,
            10 => -ratio::<Rational>(1 + self.place(3), 2),
            _ => self.near_a_written_number(),
        }
    }

    /// One of 0, 1, 2, …, which may be next to one of `others`.
    pub fn whole(&mut self, others: &[i64]) -> i64 {
        let small = self.random.random_range(0..4);
        let value = match self.place(8) {
            0 | 1 if !others.is_empty() => {
                let other = others[self.place(others.len())];
                other.saturating_add(self.random.random_range(-1..=1))
            }
            2 => i64::try_from(&self.near_a_written_number()).unwrap_or(small),
            3 => self.random.random_range(0..12),
            _ => small,
        };
        value.max(0)
    }

    /// The places to change in a point of `count` coordinates: one, two or all of them.
    pub fn places(&mut self, count: usize) -> Vec<usize> {
        match self.place(4) {
            _ if count == 0 => Vec::new(),
            0 | 1 => vec![self.place(count)],
            2 => vec![self.place(count), self.place(count)],
            _ => (0..count).collect(),
        }
    }
}

/// Up to `count` sets of values of some free parameters, near the `numbers` of their file. The first is
/// `given`, and each other changes some of the parameters whose role lets them vary.
pub fn draw(given: &Values, roles: &[Role], numbers: &[Rational], count: usize) -> Vec<Values> {
    let mut sampler = Sampler::new(numbers.to_vec());
    let own: Vec<Rational> = given.values().cloned().collect();
    let mut points = vec![given.clone()];
    for _ in 0..4 * count {
        let mut values = given.clone();
        for place in sampler.places(values.len()) {
            let reals = values.values().chain(&own).cloned().collect_vec();
            let wholes = reals.iter().filter_map(|value| i64::try_from(value).ok()).collect_vec();
            match roles[place] {
                Role::Fixed => {}
                Role::Whole(_) => values[place] = sampler.whole(&wholes).into(),
                Role::Real(_) => values[place] = sampler.real(&reals),
            }
        }
        if points.len() < count && !points.contains(&values) {
            points.push(values);
        }
    }
    points
}
