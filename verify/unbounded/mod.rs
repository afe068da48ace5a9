//! Infinite chains with no measure: quasi-birth-death processes, and drift equations.

mod audits;
mod contradictions;
mod guards;
mod random;
mod solving;
mod symbolic_guards;
mod theorems;

use crate::support::*;
use prodform::__internal::algebra::symbolic::{Space, Symbolic};
use prodform::__internal::model::parameters::Values;
use prodform::__internal::model::{System, VectorChain};
use prodform::__internal::number::Rational;
use prodform::__internal::prove::moments::solve_for;
use prodform::__internal::solve::Answer;
use prodform::__internal::solve::wanted::Wanted;
use prodform::{Arithmetic, Result};

/// A model in this folder.
fn file(name: &str) -> String {
    read(&format!("verify/unbounded/{name}.toml"))
}

/// The same, with one piece of its text replaced.
#[track_caller]
fn edited(name: &str, from: &str, to: &str) -> String {
    let text = file(name);
    assert!(text.contains(from), "{name} has no {from}");
    text.replacen(from, to, 1)
}

/// A chain on some coordinates, with more keys at the top. Each transition is its change, its rate and
/// its condition, which may be empty. They are called `t0`, `t1` and so on.
fn chain(state: &str, keys: &str, transitions: &[[&str; 3]]) -> String {
    let coordinates: Vec<String> = state.split(' ').map(|name| format!("'{name}'")).collect();
    let mut text = format!("kind = 'chain'\nstate = [{}]\n{keys}\n", coordinates.join(", "));
    for (place, [change, rate, when]) in transitions.iter().enumerate() {
        let when = if when.is_empty() { String::new() } else { format!(", when = '{when}'") };
        text += &format!(
            "transitions.t{place} = {{ change = {{ {change} }}, rate = '{rate}'{when} }}\n"
        );
    }
    text
}

/// A birth and death chain in `n`.
fn queue(up: &str, down: &str, keys: &str) -> String {
    chain("n", keys, &[["n = 1", up, ""], ["n = -1", down, ""]])
}

/// A chain in which these coordinates are treated as unbounded.
fn unbounded(text: &str, coordinates: &[usize]) -> VectorChain {
    let System::Chain(chain) = system(text) else { unreachable!() };
    chain.with_unbounded(coordinates)
}

/// Symbols with these sample values.
fn symbols(samples: &[(&str, Rational)]) -> Values<Symbolic> {
    let variables: Vec<_> =
        samples.iter().map(|(name, it)| (name.to_string(), it.clone())).collect();
    let (_, symbols) = Space::new(&variables, &meter()).unwrap();
    variables.into_iter().map(|(name, _)| name).zip(symbols).collect()
}

/// The answer of `solve` with all the digits of its enclosures, or its refusal.
#[track_caller]
fn try_to_solve(text: &str, arithmetic: Arithmetic) -> Result<Answer> {
    let answer = solve_for(&system(text), &Wanted::usual(), arithmetic, &meter());
    if let Err(error) = &answer {
        assert!(!error.to_string().contains(FAILED_AUDIT), "{error} in\n{text}");
    }
    answer
}

/// The answer of `solve`.
#[track_caller]
fn solved(text: &str, arithmetic: Arithmetic) -> Answer {
    try_to_solve(text, arithmetic).unwrap_or_else(|error| panic!("{error} in\n{text}"))
}

/// The message with which `solve` refuses a chain.
#[track_caller]
fn refusal(text: &str) -> String {
    let error = try_to_solve(text, Arithmetic::Auto).expect_err(text);
    format!("{error}; {}", error.help().unwrap_or_default())
}
