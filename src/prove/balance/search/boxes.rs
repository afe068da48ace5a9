//! Enumerating a box of vectors at the origin, the smallest first.

use crate::error::{ErrorKind, Result};
use crate::limits::Meter;
use crate::model::vector::Rules;
use itertools::Itertools;

/// The longest side of a box.
const LONGEST_SIDE: i64 = 40;

/// How large a box may grow.
#[derive(Clone, Copy)]
pub enum BoxSize {
    /// That of the one that is enumerated before any proof.
    Small,
    /// That of the one that is enumerated where the proof fails.
    Large,
}

impl BoxSize {
    /// Whether it allows a box in which each coordinate runs from 0 to `side`.
    fn allows(self, coordinates: usize, side: i64) -> bool {
        let most_vectors = match self {
            Self::Small => 40,
            Self::Large => 600,
        };
        side <= LONGEST_SIDE && (side + 1).saturating_pow(coordinates as u32) <= most_vectors
    }
}

/// The largest box that an enumeration completed.
#[derive(Clone, Copy)]
pub enum Reach {
    NoBox,
    /// Every coordinate ran from 0 to `side`.
    Box {
        side: i64,
    },
}

/// How an enumeration ended.
pub enum Enumerated<R> {
    Found(R),
    Nothing(Reach),
}

/// The vectors whose largest coordinate is `side`, the smallest first.
fn shell(coordinates: usize, side: i64) -> Vec<Vec<i64>> {
    let vectors = (0..coordinates).map(|_| 0..=side).multi_cartesian_product();
    let mut shell = vectors.filter(|vector| vector.contains(&side)).collect_vec();
    shell.sort_by_key(|vector| vector.iter().sum::<i64>());
    shell
}

/// Calls `visit` on each vector of a box, until it gives a result or about a second is spent.
pub fn enumerate<R>(
    rules: &Rules,
    size: BoxSize,
    meter: &Meter,
    visit: impl Fn(&[i64], &Meter) -> Result<Option<R>>,
) -> Result<Enumerated<R>> {
    let coordinates = rules.coordinates.len();
    let budget = meter.briefly();
    let mut reach = Reach::NoBox;
    for side in (0..).take_while(|&side| size.allows(coordinates, side)) {
        for vector in shell(coordinates, side) {
            match visit(&vector, &budget) {
                Ok(None) => {}
                Ok(Some(found)) => return Ok(Enumerated::Found(found)),
                Err(error) if error.kind() == ErrorKind::Limit => {
                    return Ok(Enumerated::Nothing(reach));
                }
                Err(error) => return Err(error),
            }
        }
        reach = Reach::Box { side };
    }
    Ok(Enumerated::Nothing(reach))
}
