//! The constant C of Rumyantsev and Morozov, *Stability criterion of a MAP/PH-multiserver model
//! with simultaneous service*: the mean of 1 / (jobs in service) when c servers are filled in
//! order.

use crate::error::Result;
use crate::limits::{Cost, Meter, amount};
use crate::model::rigid::Demand;
use crate::number::scalar::{common_denominator, gcd_nanos, scaled};
use crate::number::{Natural, Positive, Rational, product, sum};
use itertools::Itertools;
use malachite::base::num::arithmetic::traits::Lcm;
use malachite::base::num::logic::traits::SignificantBits;

/// Formula (1) as printed: a sum over all sequences of c widths.
pub fn by_enumeration<T: Positive>(demand: &Demand<T>, servers: usize) -> T {
    sum((0..servers).map(|_| &demand.0).multi_cartesian_product().map(|jobs| {
        let used =
            jobs.iter().scan(0, |used, job| Some(std::mem::replace(used, *used + job.0) + job.0));
        let in_service = used.take_while(|&used| used <= servers).count();
        product(jobs.iter().map(|job| job.1.clone())) / &T::count(in_service)
    }))
}

/// Formula (3) as printed: c convolutions, c³/6 operations when every width is present.
pub fn by_convolution<T: Positive>(demand: &Demand<T>, servers: usize) -> T {
    let tails = demand.tails();
    let mut single = vec![T::zero(); demand.widest() + 1];
    demand.0.iter().for_each(|(width, p)| single[*width] = p.clone());
    let mut busy = vec![T::zero(); servers + 1];
    busy[0] = T::one();
    let mut constant = T::zero();
    for jobs in 1..=servers {
        let mut next = vec![T::zero(); servers + 1];
        for (used, chance) in busy.iter().enumerate().filter(|(_, chance)| !chance.is_zero()) {
            next[used..].iter_mut().zip(&single).for_each(|(sum, p)| sum.add_product(chance, p));
        }
        busy = next;
        let blocked = sum(busy.iter().rev().zip(&tails).map(|(chance, tail)| chance.times(tail)));
        constant += &(blocked / &T::count(jobs));
    }
    constant
}

/// uₙ = n·pₙ + Σⱼ pⱼ uₙ₋ⱼ for n up to `servers`, times `unit`, where p is `weights` over `total`.
fn logarithm<V: Positive>(weights: &Demand<V>, total: &V, unit: &V, servers: usize) -> Vec<V> {
    let mut u = vec![V::zero()];
    for n in 1..=servers {
        let mut next = V::zero();
        for (width, weight) in weights.0.iter().take_while(|(width, _)| *width <= n) {
            match n - width {
                0 => next.add_product(&(V::count(n) * weight), unit),
                rest => next.add_product(weight, &u[rest]),
            }
        }
        u.push(next / total);
    }
    u
}

/// C = Σₙ (uₙ / n) Pr(N > c − n), the coefficient of z^c in −(1 − P) ln(1 − P) / (1 − z). It takes
/// c operations for each distinct width, all on positive numbers.
pub fn by_logarithm<T: Positive>(demand: &Demand<T>, servers: usize) -> T {
    let u = logarithm(demand, &T::one(), &T::one(), servers);
    sum((1..=servers).rev().zip(demand.tails()).map(|(n, tail)| tail * &u[n] / &T::count(n)))
}

/// [`by_logarithm`] in integers: with weights that add up to W, uₙ·W^c is one.
pub fn exact(demand: &Demand, servers: usize, meter: &Meter) -> Result<Rational> {
    let total = common_denominator(demand.0.iter().map(|(_, p)| p));
    let (c, widest) = (servers as f64, demand.widest() as f64);
    let bits = c * (&total - Natural::one()).significant_bits() as f64 + 64.0;
    let step = 20.0 + bits / 64.0 * (1.0 + total.significant_bits() as f64 / 64.0);
    let last = widest * (step + gcd_nanos(bits + widest * c.log2()) / 4.0);
    let cost = Cost {
        nanos: c * (demand.0.len() + 4) as f64 * step + last,
        bytes: c * (32.0 + bits / 8.0),
    };
    meter.charge(format_args!("exactly, the constant C of {} servers", amount(c)), cost)?;

    let weights = demand.map(|p| scaled(p, &total));
    let unit = total.power(servers);
    let u = logarithm(&weights, &total, &unit, servers);
    let sizes = (1..=servers).rev().take(demand.widest());
    let multiple =
        sizes.clone().map(Natural::from).tree_reduce(|a, b| a.lcm(b)).unwrap_or_default();
    let terms =
        sizes.zip(weights.tails()).map(|(n, tail)| &multiple / Natural::from(n) * tail * &u[n]);
    Ok(Rational::from_naturals(sum(terms), multiple * unit * total))
}
