//! A model's metrics as rational functions of its parameters, with what is known of those.

use super::boundary::{Boundary, Needed};
use super::obstacle::{Obstacle, Step};
use super::symbols::{Symbols, require_general};
use super::variables::Variables;
use crate::algebra::fuel::too_large;
use crate::algebra::symbolic::Symbolic;
use crate::limits::Meter;
use crate::model::System;
use crate::model::parameters::Values;
use crate::number::{Exact, Positive, Rational, Signs};
use crate::solve::meanings::Meanings;
use crate::solve::network::add_utilisation;
use crate::solve::stability::{StabilityConditions, conditions};
use crate::solve::wanted::Wanted;
use crate::solve::{Answer, solve_plain};

/// The nominal seconds that the recursions may take in symbols. Past that, the polynomials are far
/// too large anyway.
const RECURSION_SECONDS: u32 = 20;

/// A model in symbols. The facts of a valid and stable model are on the trail of those symbols.
pub struct Functions {
    /// The metrics.
    pub answer: Answer<Symbolic>,
    parameters: Values<Symbolic>,
    /// Where the functions may stop being the model's.
    pub boundary: Boundary,
}

/// The boundary of the model around a valid `point`.
pub fn boundary_around(variables: &Variables, point: &[Rational], meter: &Meter) -> Step<Boundary> {
    let symbols = variables.symbols(point, &[], meter)?;
    let instance = variables.instance(&symbols)?;
    Boundary::of(&instance.system, &meter.share(RECURSION_SECONDS)).map_err(Obstacle::of_the_model)
}

/// Records what stability says of the parameters. Tells whether the model can be stable at all.
fn require_stability(
    system: &System<Symbolic>,
    conditions: &StabilityConditions<Symbolic>,
) -> bool {
    if let System::Cluster(cluster) = system {
        // A valid cluster has no class whose servers all have the rate 0.
        for class in 0..cluster.classes.len() {
            cluster.rank(&[class]).require(Signs::POSITIVE);
        }
    }
    for bound in &conditions.bounds {
        let slack = bound.capacity.clone() - &bound.traffic;
        let may_be_positive = slack.require(Signs::POSITIVE);
        if !may_be_positive {
            return false;
        }
    }
    true
}

/// The largest ratio of traffic to capacity. Each comparison is a choice, and is recorded.
fn load(conditions: &StabilityConditions<Symbolic>) -> Symbolic {
    let mut ratios = conditions.bounds.iter().map(|bound| bound.traffic.over(&bound.capacity));
    let Some(mut highest) = ratios.next() else { return Symbolic::zero() };
    for ratio in ratios {
        if !ratio.precedes(&highest) {
            highest = ratio;
        }
    }
    highest
}

/// The obstacle of a model that is found to be unstable in symbols.
fn unstable(boundary: &Boundary) -> Obstacle {
    // Where a needed route vanishes, the traffic is another function, and may be less. Where a rate of
    // a chain does, that is another region.
    let is_throughout = boundary.needed.is_empty() || boundary.kind == Needed::Rates;
    Obstacle::UnstableInSymbols { is_throughout }
}

impl Functions {
    /// Solves the model in symbols.
    pub fn new(
        variables: &Variables,
        wanted: &Wanted,
        symbols: &Symbols,
        meter: &Meter,
    ) -> Step<Self> {
        let functions = Self::solve(variables, wanted, symbols, &meter.share(RECURSION_SECONDS));
        // An obstacle could rule out a region, so it too must stand for all values.
        require_general(&symbols.space)?;
        functions
    }

    fn solve(
        variables: &Variables,
        wanted: &Wanted,
        symbols: &Symbols,
        meter: &Meter,
    ) -> Step<Self> {
        let instance = variables.instance(symbols)?;
        let system = &instance.system;
        let boundary = Boundary::of(system, meter).map_err(Obstacle::of_the_model)?;
        let conditions = conditions(system, meter).map_err(Obstacle::of_the_model)?;
        let may_be_stable = require_stability(system, &conditions);
        if !may_be_stable {
            return Err(unstable(&boundary));
        }
        let mut answer = solve_plain(system, wanted, meter).map_err(Obstacle::of_the_model)?;
        if !answer.stable && answer.premises.assumes_moments() {
            return Err(Obstacle::NoMoments);
        } else if !answer.stable {
            return Err(unstable(&boundary));
        }
        // The largest of only some of the ratios would not be the load.
        if wanted.load && conditions.are_all {
            answer.system.insert("load", load(&conditions));
        }
        if let System::Network(network) = system {
            for station in &wanted.utilisations {
                add_utilisation(&mut answer, network, station);
            }
        }
        // The values at which one of these is 0 are excluded, or get regions of their own.
        for needed in &boundary.needed {
            needed.require(Signs::POSITIVE);
        }
        // With those routes positive there is no trap, so the traffic equations divided by nothing
        // that is 0.
        for bound in &conditions.bounds {
            bound.traffic.require_a_value();
        }
        Ok(Self { answer, parameters: instance.parameters, boundary })
    }

    /// What the names of a claim stand for.
    pub fn meanings<'a>(&'a self, meter: &'a Meter) -> Meanings<'a, Symbolic> {
        Meanings {
            parameters: &self.parameters,
            answer: &self.answer,
            derivative: &|_| Err(too_large()),
            meter,
        }
    }
}
