//! Certificates. The tests in `checked` and `translation` need Coq, so only `.ci/run` runs them.

mod checked;
mod coqc;
mod translation;
mod written;

use crate::support::*;
use prodform::{Example, Kind, Model, Options};

/// The certificate of a model, which is given by its name or its text.
fn try_to_certify(model: &str) -> prodform::Result<String> {
    Ok(Model::parse(text(model))?.export_coq(&Options::default())?.text().to_owned())
}

#[track_caller]
fn certificate(model: &str) -> String {
    try_to_certify(model).unwrap_or_else(|error| panic!("{error} in\n{model}"))
}

/// The names of the bundled chains that have a measure.
fn bundled_chains() -> Vec<&'static str> {
    let is_a_chain = |example: &Example| example.model().unwrap().system_kind() == Kind::Chain;
    let with_a_measure = Example::all().into_iter().filter(|it| it.text().contains("\nmeasure = "));
    with_a_measure.filter(is_a_chain).map(|example| example.name()).collect()
}

/// The paths of the other chains whose certificates are checked.
fn other_chains() -> Vec<String> {
    let mut paths = files("verify/sums", ".toml");
    paths.retain(|path| {
        !path.contains("/more/") || path.ends_with("npolicy.toml") || path.ends_with("sqrt.toml")
    });
    paths.extend(files("verify/coq/chains", ".toml"));
    paths
}
