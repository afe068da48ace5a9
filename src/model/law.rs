//! Laws of job sizes, service times and clocks.

use crate::error::Result;
use crate::limits::Meter;
use crate::number::linear::Flows;
use crate::number::{Exact, Positive, Rational, sum};

/// The law of a non-negative time with a positive, finite mean.
#[derive(Clone, Debug)]
pub struct Law<T = Rational> {
    /// Its mean.
    pub mean: T,
    /// Its family and parameters.
    pub shape: Shape<T>,
}

/// A family of laws.
#[derive(Clone, Debug)]
pub enum Shape<T> {
    /// Exponential, Erlang, hyperexponential or general phase-type.
    Phases(Phases<T>),
    /// Equally likely values, in increasing order. A deterministic law has one.
    Samples(Vec<T>),
    /// Uniform between two bounds, the lower first.
    Uniform(T, T),
    /// Pr(time > t) = (scale / t)^shape, from t = scale on.
    Pareto {
        /// The least value.
        scale: T,
        /// The tail index, above 1.
        shape: T,
    },
}

/// The time that a Markov chain takes to exit.
#[derive(Clone, Debug)]
pub struct Phases<T> {
    /// The probability of starting in each phase.
    pub initial: Vec<T>,
    /// The rates between phases, and out.
    pub flows: Flows<T>,
}

impl<T: Positive> Phases<T> {
    /// The phases in which it can start, with their probabilities.
    pub fn starts(&self) -> impl Iterator<Item = (usize, &T)> + Clone {
        self.initial.iter().enumerate().filter(|(_, probability)| !probability.is_zero())
    }
}

/// One end of a law's support.
pub struct End {
    /// Where it is.
    pub time: Rational,
    /// Whether that very time has positive probability.
    pub atom: bool,
}

impl<T: Exact> Law<T> {
    /// The exponential law.
    pub fn exponential(mean: T) -> Self {
        Self::erlang(1, mean)
    }

    /// The sum of `phases` equal exponential times.
    pub fn erlang(phases: usize, mean: T) -> Self {
        let rate = T::count(phases) / &mean;
        let only = |at: usize, value: &T| {
            (0..phases).map(|phase| if phase == at { value.clone() } else { T::zero() }).collect()
        };
        let moves = (1..phases).map(|next| vec![(next, rate.clone())]).chain([vec![]]).collect();
        let flows = Flows { moves, exit: only(phases - 1, &rate) };
        Self { mean, shape: Shape::Phases(Phases { initial: only(0, &T::one()), flows }) }
    }

    /// A mixture of exponential laws.
    pub fn hyperexponential(probabilities: Vec<T>, means: &[T]) -> Self {
        let mean = sum(probabilities.iter().zip(means).map(|(p, mean)| p.times(mean)));
        let exit = means.iter().map(|mean| T::one() / mean).collect();
        let flows = Flows { moves: vec![Vec::new(); means.len()], exit };
        Self { mean, shape: Shape::Phases(Phases { initial: probabilities, flows }) }
    }

    /// A phase-type law, every phase of which leads to the exit.
    pub fn phase_type(phases: Phases<T>, meter: &Meter) -> Result<Self> {
        let mean = sum(phases.flows.solve_exactly(phases.initial.clone(), meter)?);
        Ok(Self { mean, shape: Shape::Phases(phases) })
    }

    /// One of `samples`, each equally likely.
    pub fn empirical(mut samples: Vec<T>) -> Self {
        // Functions are left in any order, and `support` says nothing of them.
        samples.sort_by(|a, b| a.as_number().cmp(&b.as_number()));
        let mean = sum(samples.iter().cloned()) / &T::count(samples.len());
        Self { mean, shape: Shape::Samples(samples) }
    }

    /// The uniform law.
    pub fn uniform(low: T, high: T) -> Self {
        Self { mean: (low.clone() + &high) / &T::count(2), shape: Shape::Uniform(low, high) }
    }

    /// The Pareto law with a tail index above 1.
    pub fn pareto(shape: T, mean: T) -> Self {
        let scale = (shape.clone() - &T::one()) * &mean / &shape;
        Self { mean, shape: Shape::Pareto { scale, shape } }
    }

    /// Its phases, if it is of phase type.
    pub fn phases(&self) -> Option<&Phases<T>> {
        if let Shape::Phases(phases) = &self.shape { Some(phases) } else { None }
    }

    /// Whether every phase ends the time at the same rate, which makes it exponential.
    pub fn is_exponential(&self) -> bool {
        self.phases().is_some_and(|p| p.flows.exit.iter().all(|rate| *rate == p.flows.exit[0]))
    }

    /// The lower end of its support, and the upper end if it has one. `None` if they may depend on
    /// the parameters.
    pub fn support(&self) -> Option<(End, Option<End>)> {
        let end = |time: &T, atom| Some(End { time: time.as_number()?.into_owned(), atom });
        Some(match &self.shape {
            Shape::Phases(_) => (end(&T::zero(), false)?, None),
            // A sample that is a function is sorted first.
            Shape::Samples(all) => (end(&all[0], true)?, Some(end(all.last()?, true)?)),
            Shape::Uniform(low, high) => (end(low, false)?, Some(end(high, false)?)),
            Shape::Pareto { scale, .. } => (end(scale, false)?, None),
        })
    }
}
