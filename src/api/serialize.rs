//! `Serialize` for the results. Each gives the keys that the command's JSON has for it.

use super::report::Sealed;
use super::{
    Estimate, Example, Export, Formulas, Metric, Quantity, Simulation, Solution, Sweep, Trace,
    Verdicts,
};
use crate::report::json;
use crate::theorems::catalogue::Entry;
use crate::verdict::{Check, Covers, Verdict, Witness};
use serde::ser::{Serialize, SerializeStruct, Serializer};

/// Implements `Serialize` for each type, from the function that gives its JSON value.
macro_rules! serialize_as {
    ($($type:ty => $json:expr,)*) => {
        $(impl Serialize for $type {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                $json(self).serialize(serializer)
            }
        })*
    };
}

serialize_as! {
    Solution => Sealed::json_value,
    Formulas => Sealed::json_value,
    Simulation => Sealed::json_value,
    Sweep => Sealed::json_value,
    Trace => Sealed::json_value,
    Export => Sealed::json_value,
    Example => Sealed::json_value,
    Verdicts<'_> => Sealed::json_value,
    Entry => json::entry,
    Check => json::check,
    Witness => json::witness,
    Covers => json::covers,
    Verdict => Verdict::to_string,
    Quantity => quantity,
    Estimate => estimate,
}

fn quantity(quantity: &Quantity) -> serde_json::Value {
    json::quantity(&quantity.0)
}

fn estimate(estimate: &Estimate) -> serde_json::Value {
    let Estimate { value, lower, upper, theory } = estimate.clone();
    let theory = theory.map(|theory| theory.0);
    json::estimate(&crate::simulate::Estimate { value, lower, upper, theory })
}

impl<V: Serialize> Serialize for Metric<V> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut metric = serializer.serialize_struct("Metric", 4)?;
        metric.serialize_field("label", &self.label)?;
        metric.serialize_field("name", &self.name)?;
        metric.serialize_field("of", &self.of)?;
        metric.serialize_field("value", &self.value)?;
        metric.end()
    }
}
