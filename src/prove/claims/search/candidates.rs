//! The points that the search tries: seeded, exact, and simplest first.

use crate::number::{Positive, Rational, ratio};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// The values that a witness is made of where it can be, simplest first.
const SIMPLE: [(usize, usize); 12] = [
    (1, 1),
    (2, 1),
    (1, 2),
    (3, 1),
    (1, 3),
    (0, 1),
    (4, 1),
    (1, 4),
    (2, 3),
    (3, 2),
    (10, 1),
    (1, 10),
];

/// Those values, as rationals.
pub fn simple_values() -> [Rational; SIMPLE.len()] {
    SIMPLE.map(|(top, bottom)| ratio(top, bottom))
}

/// The ways in which a point is made from another. They take turns.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Move {
    /// Every value is a new fraction.
    Fractions,
    /// Every value is a simple one.
    Simple,
    /// One or a few values are scaled.
    Scale,
    /// Every value is changed by a few percent.
    Nudge,
    /// One or a few values are changed by orders of magnitude.
    Leap,
}

const MOVES: [Move; 5] = [Move::Fractions, Move::Simple, Move::Scale, Move::Nudge, Move::Leap];

/// A seeded source of points.
pub struct Candidates(Xoshiro256PlusPlus);

impl Candidates {
    pub fn new() -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(1))
    }

    /// The point of one step, made from `point`. That of step 0 is `point` itself, and later steps
    /// may go further from it.
    pub fn next(&mut self, mut point: Vec<Rational>, step: usize) -> Vec<Rational> {
        let chosen = self.0.random_range(0..point.len().max(1));
        if step > 0 {
            for (place, value) in point.iter_mut().enumerate() {
                *value = self.moved(value, step, place == chosen);
            }
        }
        point
    }

    /// One value of the next point. A move that changes only a few always changes the chosen one.
    fn moved(&mut self, value: &Rational, step: usize, is_chosen: bool) -> Rational {
        let random = &mut self.0;
        let (top, bottom) = SIMPLE[random.random_range(0..SIMPLE.len().min(3 + step / 8))];
        let base = if value.is_zero() { Rational::one() } else { value.clone() };
        let kind = MOVES[step % MOVES.len()];
        let may_stay = !is_chosen && matches!(kind, Move::Scale | Move::Leap);
        if may_stay && random.random_bool(0.8) {
            return value.clone();
        }
        match kind {
            Move::Fractions => ratio(random.random_range(1..=30), random.random_range(1..=30)),
            Move::Simple => ratio(top, bottom),
            Move::Scale => {
                base * ratio::<Rational>(random.random_range(1..=40), random.random_range(1..=20))
            }
            Move::Nudge => base * ratio::<Rational>(random.random_range(90..=110), 101),
            Move::Leap => {
                let scale = Rational::count(10).power(random.random_range(1..=2 + step / 50));
                if random.random_bool(0.5) { base * scale } else { base / scale }
            }
        }
    }
}
