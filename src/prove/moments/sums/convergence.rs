//! Whether some infinite series converge absolutely.
//!
//! The terms of a series grow like j!^excess · size^j · j^order, up to a constant factor other than
//! 0. So the ratio test decides, unless the excess is 0 and the size is 1. There Gauss's test does:
//! the series converges if and only if the order is below −1.

use super::algebra::constant;
use super::pass::Pass;
use super::series::Series;
use super::stop::{Cause, Divergence, Step, Stop};
use crate::algebra::fraction::Fraction;
use std::cmp::Ordering::{self, Equal, Greater, Less};

/// How the terms of a series that diverges grow.
struct Growth {
    /// The factors of the ratio above the bar, less those below it.
    excess: usize,
    /// The absolute value of the ratio's scale.
    size: Fraction,
    order: Fraction,
    /// The place of the series.
    place: usize,
}

/// What the tests say of one series.
enum Behaviour {
    Converges,
    /// Every term is 0.
    Vanishes,
    Diverges(Growth),
}

impl Pass<'_> {
    /// The series that are not 0, if all converge. Stops with [`Stop::Diverges`] if the absolute
    /// values of the sums of their terms have an infinite sum.
    pub fn require_convergence(&mut self, all: Vec<Series>) -> Step<Vec<Series>> {
        let mut kept = Vec::new();
        let mut fastest: Vec<Growth> = Vec::new();
        for mut series in all {
            match self.behaviour(&mut series, kept.len())? {
                Behaviour::Vanishes => continue,
                Behaviour::Converges => {}
                Behaviour::Diverges(growth) => match fastest.first() {
                    None => fastest.push(growth),
                    Some(other) => match self.faster(&growth, other)? {
                        Greater => fastest = vec![growth],
                        Equal => fastest.push(growth),
                        Less => {}
                    },
                },
            }
            kept.push(series);
        }
        let Some(growth) = fastest.first() else { return Ok(kept) };

        // The slower terms are negligible beside the fastest, but those might cancel each other.
        if fastest.len() > 1 {
            let mut signs = Vec::new();
            for Growth { place, .. } in &fastest {
                signs.push(self.eventual_sign(&kept[*place])?);
            }
            if signs.iter().any(|sign| *sign != signs[0]) {
                return Err(Cause::UnknownGrowth.into());
            }
        }
        let ratio = (growth.excess == 0).then(|| growth.size.clone());
        Err(Stop::Diverges(Box::new(Divergence { ratio })))
    }

    fn behaviour(&mut self, series: &mut Series, place: usize) -> Step<Behaviour> {
        let algebra = self.algebra;
        let Some(excess) = series.ratio.upper.len().checked_sub(series.ratio.lower.len()) else {
            return Ok(Behaviour::Converges);
        };
        let scale = &series.ratio.scale;
        let size = if self.sign(scale)? == Less { scale.negated() } else { scale.clone() };
        let margin = algebra.subtract(&constant(1), &size)?;
        let below_one = if excess == 0 { self.sign(&margin)? } else { Less };
        if below_one == Greater {
            self.found.margins.push(margin);
            return Ok(Behaviour::Converges);
        }

        // From here on the degree of the polynomial matters, and whether there are terms at all.
        while let Some(leading) = series.polynomial.last()
            && self.is_zero(&leading.clone())?
        {
            series.polynomial.pop();
        }
        let Some(degree) = series.polynomial.len().checked_sub(1) else {
            return Ok(Behaviour::Vanishes);
        };
        match &series.first.terms[..] {
            [] => return Ok(Behaviour::Vanishes),
            [term] if self.is_zero(&term.coefficient)? => return Ok(Behaviour::Vanishes),
            [_] => {}
            _ => return Err(Cause::UnknownGrowth.into()),
        }

        let mut order = constant(degree);
        for offset in &series.ratio.upper {
            order = algebra.add(&order, offset)?;
        }
        for offset in &series.ratio.lower {
            order = algebra.subtract(&order, offset)?;
        }
        let margin = algebra.shifted(&order, 1)?.negated();
        if below_one == Equal && self.sign(&margin)? == Greater {
            self.found.margins.push(margin);
            return Ok(Behaviour::Converges);
        }
        Ok(Behaviour::Diverges(Growth { excess, size, order, place }))
    }

    /// Which of two series grows faster.
    fn faster(&mut self, left: &Growth, right: &Growth) -> Step<Ordering> {
        if left.excess != right.excess {
            return Ok(left.excess.cmp(&right.excess));
        }
        match self.sign(&self.algebra.subtract(&left.size, &right.size)?)? {
            Equal => self.sign(&self.algebra.subtract(&left.order, &right.order)?),
            order => Ok(order),
        }
    }

    /// The sign that all terms of a series have from some point on.
    fn eventual_sign(&mut self, series: &Series) -> Step<Ordering> {
        // Then H is positive.
        for part in series.ratio.parts() {
            if self.sign(part)? != Greater {
                return Err(Cause::UnknownGrowth.into());
            }
        }
        let leading = series.polynomial.last().ok_or(Cause::UnknownGrowth)?;
        self.sign_of(&self.scaled(&series.first, leading)?)
    }
}
