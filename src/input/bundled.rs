//! The example models that ship inside the program.

use super::Source;
use crate::error::{Error, Result};

macro_rules! models {
    ($($name:literal),*) => {
        &[$(($name, include_str!(concat!("../../models/", $name, ".toml")))),*]
    };
}

/// Each model's name and text. The text starts with a comment that describes it.
pub const MODELS: &[(&str, &str)] = models![
    "backhaul",
    "claims",
    "closed-network",
    "closed-queue",
    "ctc",
    "grid",
    "latency",
    "login",
    "login-exponential",
    "login-phases",
    "mean-rates",
    "mixed-queue",
    "nested-tree",
    "open-network",
    "random-large",
    "random-small",
    "rank-table",
    "redundancy",
    "redundancy-100",
    "rigid-erlang",
    "rigid-map",
    "split-chain",
    "tandem",
    "three-servers",
    "three-servers-bursty",
    "unstable"
];

/// The text of one model.
pub fn text(name: &str) -> Result<&'static str> {
    let found = MODELS.iter().find(|model| model.0 == name.trim_end_matches(".toml"));
    found
        .map(|model| model.1)
        .ok_or_else(|| Error::unknown("example", name, MODELS.iter().map(|model| model.0)))
}

/// One model, parsed.
pub fn source(name: &str) -> Result<Source> {
    Source::parse(text(name)?)
}
