//! A model with expressions in place of its numbers, from which it is built at any values of its
//! parameters.
//!
//! The reader checks all that does not depend on those values: the keys, the names and the syntax.
//! What does depend on them, such as that a rate is not negative, is checked here at each instance.
//! The values may be symbols, and such a check is then recorded as a fact about them.

pub(crate) mod cluster;
pub(crate) mod deadline;
pub(crate) mod law;
pub(crate) mod network;
pub(crate) mod numbers;
pub(crate) mod rigid;
pub(crate) mod sharing;
pub(crate) mod vector;

use super::System;
use super::parameters::{Parameters, Values};
use crate::algebra::expression::Expression;
use crate::error::{Error, Result};
use crate::limits::{Cost, Meter};
use crate::number::{Exact, Rational};
use numbers::Numbers;
use std::sync::Arc;

/// The nominal nanoseconds of building a model, for each byte of its file.
const BYTE_NANOS: f64 = 20.0;

/// The template of each variant of [`System`].
#[derive(Clone)]
pub(crate) enum SystemTemplate {
    Cluster(cluster::ClusterTemplate),
    Sharing(sharing::SharingTemplate),
    Redundancy(sharing::RedundancyTemplate),
    Deadline(deadline::DeadlineTemplate),
    Rigid(rigid::RigidTemplate),
    Chain(vector::ChainTemplate),
    Network(network::NetworkTemplate),
}

impl SystemTemplate {
    fn instantiate<T: Exact>(&self, numbers: &Numbers<T>) -> Result<System<T>> {
        Ok(match self {
            Self::Cluster(template) => System::Cluster(template.instantiate(numbers)?),
            Self::Sharing(template) => System::Sharing(template.instantiate(numbers)?),
            Self::Redundancy(template) => System::Redundancy(template.instantiate(numbers)?),
            Self::Deadline(template) => System::Deadline(template.instantiate(numbers)?),
            Self::Rigid(template) => System::Rigid(template.instantiate(numbers)?),
            Self::Chain(template) => System::Chain(template.instantiate(numbers)?),
            Self::Network(template) => System::Network(template.instantiate(numbers)?),
        })
    }
}

/// A model, with the values of its parameters.
pub struct Instance<T> {
    /// The model.
    pub system: System<T>,
    /// Every parameter.
    pub parameters: Values<T>,
}

/// A model that can be built at any values of its parameters.
#[derive(Clone)]
pub struct Template {
    pub(crate) system: Arc<SystemTemplate>,
    pub(crate) parameters: Arc<Parameters>,
    /// A factor on every arrival rate.
    pub(crate) arrival_scale: Rational,
    /// The length of its file, from which the work of an instance is estimated.
    pub(crate) bytes: usize,
    /// Gives an error its line in that file.
    pub(crate) locator: Arc<dyn Fn(Error) -> Error + Send + Sync>,
    /// What the work of each instance is booked on.
    pub(crate) meter: Meter,
}

impl Template {
    /// Gives `error` its span and its line.
    pub fn locate(&self, error: Error) -> Error {
        (self.locator)(error)
    }

    /// The names of all parameters.
    pub fn parameter_names(&self) -> Vec<&str> {
        self.parameters.names()
    }

    /// The parameters given as plain numbers, with those numbers.
    pub fn free_parameters(&self) -> Result<Vec<(String, Rational)>> {
        self.parameters.free(&self.meter).map_err(|error| self.locate(error))
    }

    /// The value of every parameter, where those in `given` have those values.
    pub fn parameters_at<T: Exact>(&self, given: &Values<T>) -> Result<Values<T>> {
        self.parameters.evaluate(given, &self.meter)
    }

    /// The same model with another definition for one of its parameters.
    pub fn redefined(&self, name: &str, definition: Expression) -> Result<Self> {
        let parameters = self.parameters.redefined(name, definition)?;
        let system = match &*self.system {
            // The names in a chain stand for places among the definitions, which may have moved.
            SystemTemplate::Chain(chain) => {
                Arc::new(SystemTemplate::Chain(chain.with_parameters(&parameters)))
            }
            _ => self.system.clone(),
        };
        Ok(Self { system, parameters: Arc::new(parameters), ..self.clone() })
    }

    /// The same model, to be solved from its drift with these coordinates unbounded if it is a chain.
    pub fn with_unbounded(&self, unbounded: &[usize]) -> Self {
        let SystemTemplate::Chain(chain) = &*self.system else { return self.clone() };
        let mut chain = chain.clone();
        chain.rules.unbounded = unbounded.to_vec();
        Self { system: Arc::new(SystemTemplate::Chain(chain)), ..self.clone() }
    }

    /// The model at the file's own values.
    pub fn system<T: Exact>(&self) -> Result<System<T>> {
        Ok(self.instance(&Values::new())?.system)
    }

    /// The model with the parameters in `given` set to those values.
    pub fn instance<T: Exact>(&self, given: &Values<T>) -> Result<Instance<T>> {
        self.build(given).map_err(|error| self.locate(error))
    }

    fn build<T: Exact>(&self, given: &Values<T>) -> Result<Instance<T>> {
        self.meter.charge("reading the model", Cost::time(BYTE_NANOS * self.bytes as f64))?;
        let parameters = self.parameters_at(given)?;
        let numbers = Numbers::new(&parameters, T::rational(&self.arrival_scale), &self.meter);
        let system = self.system.instantiate(&numbers)?;
        Ok(Instance { system, parameters })
    }
}
