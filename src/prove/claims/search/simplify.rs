//! Making a counterexample simple enough to check by hand.

use super::candidates::simple_values;
use super::{Counterexample, Search};
use crate::number::{Natural, Positive, Rational};
use malachite::rational::rational::arithmetic::traits::Approximate;

/// The most coordinates that are simplified.
const COORDINATES: usize = 100;
/// How often each is tried, since a simpler value of one may free another.
const ROUNDS: usize = 2;
/// The most digits of the denominator of a nearby value.
const DIGITS: usize = 9;
/// The most nominal seconds that it may take.
const SECONDS: f64 = 2.0;

/// The values to try in place of one, simplest first.
fn simpler_than(value: &Rational) -> impl Iterator<Item = Rational> {
    let nearby =
        (1..=DIGITS).map(move |digits| value.approximate(&Natural::count(10).power(digits)));
    simple_values().into_iter().chain(nearby).take_while(move |other| other != value)
}

impl Search<'_> {
    /// Replaces each coordinate of a counterexample to claim `c` by the simplest value that keeps it one.
    pub(super) fn simplify(&mut self, c: usize, mut found: Counterexample) -> Counterexample {
        let seconds = (self.model.meter.seconds_left() / 8.0).min(SECONDS);
        let budget = self.spent + seconds * 1e9;
        let coordinates = found.sample.point().len().min(COORDINATES);
        for _ in 0..ROUNDS {
            for coordinate in 0..coordinates {
                let mut point = found.sample.point().to_vec();
                let own = point[coordinate].clone();
                for value in simpler_than(&own) {
                    if self.spent > budget {
                        return found;
                    }
                    point[coordinate] = value;
                    if let Some(simpler) = self.counterexample_at(c, &point) {
                        found = simpler;
                        break;
                    }
                }
            }
        }
        found
    }

    fn counterexample_at(&mut self, c: usize, point: &[Rational]) -> Option<Counterexample> {
        let Ok(Some(at)) = self.evaluate(point) else { return None };
        let Ok(Some(sample)) = self.sample(c, &at) else { return None };
        Counterexample::new(sample, &at)
    }
}
