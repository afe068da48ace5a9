//! A model's metrics as rational functions of its parameters, with what is known of those.

use super::boundary::Boundary;
use super::symbols::{Symbols, require_general};
use super::variables::{Variables, only_at_special_values};
use crate::algebra::fuel::too_large;
use crate::algebra::symbolic::Symbolic;
use crate::error::{Error, Result};
use crate::limits::Meter;
use crate::model::System;
use crate::model::parameters::Values;
use crate::number::{Exact, Positive, Rational, Signs};
use crate::solve::meanings::Meanings;
use crate::solve::network::add_utilisation;
use crate::solve::stability::{Conditions, Limit, conditions};
use crate::solve::wanted::Wanted;
use crate::solve::{Answer, solve_plain};

/// The nominal seconds that the recursions may take in symbols. Past that, the polynomials are far
/// too large anyway.
const RECURSION_SECONDS: f64 = 20.0;

/// A model in symbols. The facts of a valid and stable model are on the trail of those symbols.
pub struct Functions {
    /// The metrics.
    pub answer: Answer<Symbolic>,
    parameters: Values<Symbolic>,
    /// Where the functions may stop being the model's.
    pub boundary: Boundary,
}

/// The boundary of the model around a valid `point`.
pub fn boundary(variables: &Variables, point: &[Rational], meter: &Meter) -> Result<Boundary> {
    let instance = variables.instance(&variables.symbols(point, &[], meter)?)?;
    Boundary::of(&instance.system, &meter.share(RECURSION_SECONDS)).map_err(only_at_special_values)
}

/// Records what stability says of the parameters. Tells whether the model can be stable at all.
fn require_stability(system: &System<Symbolic>, conditions: &Conditions<Symbolic>) -> bool {
    if let System::Cluster(cluster) = system {
        for class in 0..cluster.classes.len() {
            cluster.rank(&[class]).require(Signs::POSITIVE);
        }
    }
    let has_slack = |limit: &Limit<Symbolic>| {
        (limit.capacity.clone() - &limit.traffic).require(Signs::POSITIVE)
    };
    conditions.limits.iter().all(has_slack)
}

/// The largest ratio of traffic to capacity. Choosing it is a branch.
fn load(conditions: &Conditions<Symbolic>) -> Symbolic {
    let ratios = conditions.limits.iter().map(|limit| limit.traffic.over(&limit.capacity));
    let highest = ratios.reduce(|most, ratio| if ratio.precedes(&most) { most } else { ratio });
    highest.unwrap_or_else(Symbolic::zero)
}

/// The obstacle of a model whose load is a constant of 1 or more.
fn unstable(boundary: &Boundary) -> Error {
    let obstacle = Error::limit("the model is stable only at special values");
    // Where a needed route vanishes, the traffic is another function, and may be less.
    if boundary.needed.is_empty() { obstacle.throughout() } else { obstacle }
}

impl Functions {
    /// Solves the model in symbols. An error that holds [throughout](Error::throughout) shows that the
    /// model is invalid or unstable wherever the facts of the trail hold.
    pub fn new(
        variables: &Variables,
        wanted: &Wanted,
        symbols: &Symbols,
        meter: &Meter,
    ) -> Result<Self> {
        let functions = Self::solve(variables, wanted, symbols, &meter.share(RECURSION_SECONDS));
        require_general(&symbols.space)?;
        functions.map_err(only_at_special_values)
    }

    fn solve(
        variables: &Variables,
        wanted: &Wanted,
        symbols: &Symbols,
        meter: &Meter,
    ) -> Result<Self> {
        let instance = variables.instance(symbols)?;
        let system = &instance.system;
        let (boundary, conditions) = (Boundary::of(system, meter)?, conditions(system, meter)?);
        if !require_stability(system, &conditions) {
            return Err(unstable(&boundary));
        }
        let mut answer = solve_plain(system, wanted, meter)?;
        if !answer.stable {
            return Err(unstable(&boundary));
        }
        if wanted.load && conditions.are_all {
            answer.system.insert("load", load(&conditions));
        }
        if let System::Network(network) = system {
            for station in &wanted.utilisations {
                add_utilisation(&mut answer, network, station);
            }
        }
        for needed in &boundary.needed {
            needed.require(Signs::POSITIVE);
        }
        // With those routes positive there is no trap, so the traffic equations divided by nothing
        // that is 0.
        for limit in &conditions.limits {
            limit.traffic.require_a_value();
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
