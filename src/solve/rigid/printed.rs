//! The constant C as the slides of Rumyantsev and Morozov print it.

use crate::model::rigid::Demand;
use crate::number::{Positive, product, sum};
use itertools::Itertools;

/// Formula (1) as printed: a sum over all sequences of c widths.
pub fn by_enumeration<T: Positive>(demand: &Demand<T>, servers: usize) -> T {
    sum((0..servers).map(|_| &demand.widths).multi_cartesian_product().map(|jobs| {
        let mut used = 0;
        let mut in_service = 0;
        for (width, _) in &jobs {
            used += width;
            if used > servers {
                break;
            }
            in_service += 1;
        }
        product(jobs.iter().map(|job| job.1.clone())) / &T::count(in_service)
    }))
}

/// Formula (3) as printed: c convolutions, c³/6 operations when every width is present.
pub fn by_convolution<T: Positive>(demand: &Demand<T>, servers: usize) -> T {
    let tails = demand.tails();
    let mut single = vec![T::zero(); demand.widest() + 1];
    for (width, p) in &demand.widths {
        single[*width] = p.clone();
    }
    let mut busy = vec![T::zero(); servers + 1];
    busy[0] = T::one();
    let mut constant = T::zero();
    for jobs in 1..=servers {
        let mut next = vec![T::zero(); servers + 1];
        for (used, chance) in busy.iter().enumerate().filter(|(_, chance)| !chance.is_zero()) {
            for (sum, p) in next[used..].iter_mut().zip(&single) {
                sum.add_product(chance, p);
            }
        }
        busy = next;
        let blocked = sum(busy.iter().rev().zip(&tails).map(|(chance, tail)| chance.times(tail)));
        constant += &(blocked / &T::count(jobs));
    }
    constant
}
