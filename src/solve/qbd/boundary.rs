//! The process as it is seen only in its boundary. That is a finite chain, in which the excursions from
//! the first repeating level are moves, with the rates R A₂.

use super::blocks::Blocks;
use super::{cost, ill_conditioned};
use crate::chain::levels::{Block, Process};
use crate::chain::reach::Reach;
use crate::error::{ErrorKind, Result};
use crate::limits::{Cost, Meter};
use crate::number::dense::{Balls, Matrix, approximately_after, mean_times};
use crate::number::graph::closed_classes;
use crate::number::linear::Flows;
use crate::number::real::PRECISION;
use crate::number::sparse::with_approximate_solver;
use crate::number::tracked::DOUBLE_RANGE;
use crate::number::verified::{Solver, enclose_by_products};
use crate::number::{Field, Positive, Rational, Real, Tracked, sum};
use itertools::Itertools;

/// A state whose weight is this many times the root's takes its place. A bound needs a root that the
/// chain returns to often.
const LIKELIER: usize = 1 << 16;
/// The states are solved as a dense matrix if there are at least this many, and at most as many as this
/// number of repeating levels have.
const DENSE_STATES: usize = 64;
const DENSE_LEVELS: usize = 3;

/// The chain. A vector has an entry for each state of the boundary.
pub struct Boundary<'a> {
    process: &'a Process<Rational>,
    reach: &'a Reach,
    blocks: &'a Blocks,
    rate: &'a Balls,
    /// The moves other than excursions.
    moves: Block<Real>,
    /// The total rate out of each state, with that of starting an excursion.
    outflow: Vec<Real>,
    /// All the moves, with no bounds.
    approximate: Flows<Tracked>,
    meter: &'a Meter,
}

/// What came of solving a closed class from one root.
enum Outcome {
    Weights(Vec<Real>),
    BetterRoot(usize),
}

/// About R A₂, with each rate in a float of its own scale.
fn excursion_rates(blocks: &Blocks, rate: &Balls) -> impl Fn(usize, usize) -> Tracked + use<> {
    let unit = Real::largest_magnitude(&blocks.total);
    let mut rates = Matrix::zeros((blocks.size(), blocks.size()));
    for (last, moves) in blocks.down.iter().enumerate() {
        for (end, down) in moves {
            let down = down.over(&unit).double();
            for start in 0..blocks.size() {
                let entry = rate.get(start, last);
                rates[[start, *end]] += entry.high.max(entry.radius) * down;
            }
        }
    }
    let unit = Tracked::magnitude(&unit.middle()).unwrap_or_else(Tracked::one);
    move |start, end| Tracked::new(rates[[start, end]].max(f64::MIN_POSITIVE), 0, 0) * &unit
}

/// About the mean time in each state, from each, until some flows are left.
fn dense_times(flows: &Flows<Tracked>) -> Matrix {
    let double = |rate: &Tracked| rate.double(0, DOUBLE_RANGE).unwrap_or(0.0);
    let mut moves = Matrix::zeros((flows.exit.len(), flows.exit.len()));
    for (state, row) in flows.moves.iter().enumerate() {
        for (target, rate) in row {
            moves[[state, *target]] += double(rate);
        }
    }
    mean_times(moves.view(), &flows.exit.iter().map(double).collect())
}

/// The entries of a vector for some states.
fn among(states: &[usize], x: &[Real]) -> Vec<Real> {
    states.iter().map(|&state| x[state].clone()).collect()
}

/// The place of the largest of some weights, if that is far above 1.
fn far_likelier(weights: &[Real]) -> Option<usize> {
    let largest = Real::largest_magnitude(weights);
    let place = weights.iter().position(|weight| !weight.is_below(&largest));
    place.filter(|_| Real::count(LIKELIER).is_below(&largest))
}

impl<'a> Boundary<'a> {
    pub fn new(
        process: &'a Process<Rational>,
        reach: &'a Reach,
        blocks: &'a Blocks,
        rate: &'a Balls,
        meter: &'a Meter,
    ) -> Result<Self> {
        let exact = Flows {
            moves: process.boundary.clone(),
            exit: vec![Rational::zero(); process.boundary.len()],
        };
        let nanos = 3.0 * cost::INTERVAL * exact.rates().count() as f64;
        meter.charge("the boundary of the process", Cost::time(nanos))?;
        let real = |rate: &Rational| Real::rational(rate).rounded(PRECISION);
        let total = |row: &[(usize, Rational)]| sum(row.iter().map(|(_, rate)| real(rate)));
        let mut outflow = process.boundary.iter().map(|row| total(row)).collect_vec();
        for (&state, up) in process.first_level.iter().zip(&process.up) {
            outflow[state] += &total(up);
        }

        let mut approximate = exact.map(Tracked::rational);
        let excursion_rate = excursion_rates(blocks, rate);
        for (start, end) in reach.excursions() {
            let [row, column] = [start, end].map(|phase| blocks.phases.binary_search(&phase));
            if let (Ok(row), Ok(column)) = (row, column) {
                let excursion = (process.first_level[end], excursion_rate(row, column));
                approximate.moves[process.first_level[start]].push(excursion);
            }
        }
        let moves = exact.map(real).moves;
        Ok(Self { process, reach, blocks, rate, moves, outflow, approximate, meter })
    }

    /// The closed classes that are reached from the start.
    pub fn closed_classes(&self) -> Vec<Vec<usize>> {
        let mut classes = closed_classes(self.moves.len(), self.reach.edges(self.process));
        classes.retain(|class| self.reach.boundary[class[0]]);
        classes
    }

    /// The entries of a vector for the first repeating level, by the phases of the blocks.
    pub fn at_first_level(&self, x: &[Real]) -> Vec<Real> {
        self.blocks.phases.iter().map(|&phase| x[self.process.first_level[phase]].clone()).collect()
    }

    /// The flow into each state, where the states have the weights x.
    fn inflow(&self, x: &[Real]) -> Result<Vec<Real>> {
        let rates: usize = self.moves.iter().chain(&self.blocks.down).map(Vec::len).sum();
        let nanos = cost::INTERVAL * (2 * rates + 6 * x.len()) as f64
            + cost::vector_products(self.blocks.size(), 1).nanos;
        self.meter.charge("the boundary of the process", Cost::time(nanos))?;

        let mut inflow = vec![Real::zero(); x.len()];
        for (weight, row) in x.iter().zip(&self.moves).filter(|(weight, _)| !weight.is_zero()) {
            for (target, rate) in row {
                inflow[*target].add_product(weight, rate);
            }
        }
        let next_level = self.rate.after(&self.at_first_level(x));
        for (weight, row) in next_level.iter().zip(&self.blocks.down) {
            for (target, rate) in row {
                let state = self.process.first_level[self.blocks.phases[*target]];
                inflow[state].add_product(weight, rate);
            }
        }
        Ok(inflow)
    }

    /// The vector that has these entries for the states `kept`, and 0 for the others.
    fn spread(&self, kept: &[usize], entries: &[Real]) -> Vec<Real> {
        let mut x = vec![Real::zero(); self.moves.len()];
        for (&state, entry) in kept.iter().zip(entries) {
            x[state] = entry.clone();
        }
        x
    }

    /// Does some work with an approximate solver for the states `kept`.
    ///
    /// If they are not many more than the phases, their elimination is nearly dense, and is far faster
    /// in doubles. Where those lose too much, the work is done again in floats that cannot underflow.
    fn with_solver<R>(&self, kept: &[usize], work: impl Fn(Solver) -> Result<R>) -> Result<R> {
        let flows = self.approximate.among(kept);
        let size = kept.len();
        let dense = cost::inverse(size);
        if (DENSE_STATES..=DENSE_LEVELS * self.blocks.size()).contains(&size)
            && self.meter.allows(dense)
        {
            self.meter.charge("the boundary of the process", dense)?;
            let times = dense_times(&flows);
            match work(&|right| approximately_after(&times, right)) {
                Err(error) if error.kind() == ErrorKind::Limit => {}
                result => return result,
            }
        }
        with_approximate_solver(&flows, self.meter, work)
    }

    /// The mean time in each of the states `kept` until the chain leaves them, where `input` flows
    /// into them. `approximately` solves the same equations.
    fn times_in(&self, kept: &[usize], input: &[Real], approximately: Solver) -> Result<Vec<Real>> {
        let diagonal = among(kept, &self.outflow);
        let product = |x: &[Real]| {
            let inflow = among(kept, &self.inflow(&self.spread(kept, x))?);
            let each = itertools::izip!(x, &diagonal, inflow);
            Ok(each.map(|(x, outflow, inflow)| x.times(outflow) - &inflow).collect())
        };
        let times = enclose_by_products(input, &product, approximately, &diagonal)?;
        Ok(self.spread(kept, &times.ok_or_else(ill_conditioned)?))
    }

    /// A stationary measure of a closed class. One state, the *root*, has the weight 1, and each other
    /// has its mean time for each unit of time in the root.
    pub fn weights(&self, class: &[usize]) -> Result<Vec<Real>> {
        self.weights_from(class, class[0])
    }

    /// The same with this root, unless it is the first state of the class and another is far likelier.
    fn weights_from(&self, class: &[usize], root: usize) -> Result<Vec<Real>> {
        let at_the_root = self.spread(&[root], &[Real::one()]);
        let others = class.iter().copied().filter(|&state| state != root).collect_vec();
        if others.is_empty() {
            return Ok(at_the_root);
        }
        let input = among(&others, &self.inflow(&at_the_root)?);
        let outcome = self.with_solver(&others, |approximately| {
            if root == class[0]
                && let Some(place) = far_likelier(&approximately(&input))
            {
                return Ok(Outcome::BetterRoot(others[place]));
            }
            self.times_in(&others, &input, approximately).map(Outcome::Weights)
        })?;
        match outcome {
            Outcome::BetterRoot(state) => self.weights_from(class, state),
            Outcome::Weights(mut weights) => {
                weights[root] = Real::one();
                Ok(weights)
            }
        }
    }

    /// The chance of ending in each of the closed classes.
    pub fn chances(&self, classes: &[Vec<usize>]) -> Result<Vec<Real>> {
        if classes.len() == 1 {
            return Ok(vec![Real::one()]);
        }
        let mut is_transient = self.reach.boundary.clone();
        for &state in classes.iter().flatten() {
            is_transient[state] = false;
        }
        let transient = is_transient.into_iter().positions(|it| it).collect_vec();
        let start = among(&transient, &self.spread(&[0], &[Real::one()]));
        let times = self.with_solver(&transient, |approximately| {
            self.times_in(&transient, &start, approximately)
        })?;
        let inflow = self.inflow(&times)?;
        Ok(classes.iter().map(|class| sum(class.iter().map(|&it| inflow[it].clone()))).collect())
    }
}
