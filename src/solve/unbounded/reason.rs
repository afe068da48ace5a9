//! What keeps a chain from being solved from its drift, in words.

use crate::error::{Error, Result};
use crate::number::Exact;
use crate::solve::drift::{Analysis, Form, Obstacle, Stability, Stop};
use crate::words::amount;
use itertools::Itertools;
use std::fmt::{self, Display};

/// What to do about an infinite chain that no method solves.
pub const ADVICE: &str = "give the chain its stationary `measure`, or estimate its means with \
                          `simulate`; a bound in `where` would make it a different chain, with \
                          different means";

impl Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotPolynomial(text) => {
                write!(f, "`{text}` is not a polynomial in the unbounded coordinates")
            }
            Self::LargePolynomial(text) => {
                write!(f, "`{text}` has too high a degree, or too many terms, to be written out")
            }
            Self::NeverSettles(text) => write!(
                f,
                "the comparison in `{text}` does not settle as the unbounded coordinates grow"
            ),
            Self::UnknownRate(name) => {
                write!(f, "the rate of `{name}` was not shown to stay positive as the state grows")
            }
            Self::TooManyCells(most) => write!(
                f,
                "more than {} states and phases would have to be listed before the rates settle",
                amount(*most as f64)
            ),
            Self::TooManyPhases(most) => write!(
                f,
                "it has more than {} phases, counting each once for every unit of its longest step",
                amount(*most as f64)
            ),
            Self::Trap => f.write_str(
                "it can be caught in phases that it never leaves, and in which its level neither \
                 grows nor returns",
            ),
            Self::NoLyapunovFunction => {
                f.write_str("no Lyapunov function was found that decides its stability")
            }
            Self::NotDetermined => {
                f.write_str("the drift equations leave more than one value open")
            }
        }
    }
}

/// The refusal of a chain, for a reason that follows "because".
fn refusal(reason: impl Display) -> Error {
    Error::limit(format!("the drift cannot be used, because {reason}")).with_help(ADVICE)
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Error(error) => error,
            Stop::Obstacle(obstacle) => refusal(obstacle),
            Stop::Split { .. } => refusal("its rates do not settle"),
        }
    }
}

/// Why a chain is no quasi-birth-death process, unless it is one or is finite.
fn lack_of_levels<T: Exact>(analysis: &Analysis<T>) -> Option<String> {
    let rules = &analysis.cells.chain.rules;
    let large = analysis.cells.large().into_iter().map(|it| format!("`{}`", rules.coordinates[it]));
    let large = large.collect_vec().join(", ");
    let property = match analysis.form {
        Form::Finite | Form::Levels(_) => return None,
        Form::GrowingRate(transition) => {
            format!("the rate of `{}` grows with {large}", rules.transitions[transition].name)
        }
        Form::SeveralLarge => format!("more than one coordinate is unbounded: {large}"),
    };
    Some(format!("the chain is not a quasi-birth-death process ({property})"))
}

/// An obstacle to a result of an analysis, with why the other method does not apply.
pub fn in_full<T: Exact>(obstacle: &Obstacle, analysis: &Analysis<T>) -> String {
    match lack_of_levels(analysis) {
        Some(lack) => format!("{obstacle}, and {lack}"),
        None => obstacle.to_string(),
    }
}

/// Fails unless a chain is known to be stable, or known not to be.
pub fn require_a_verdict<T: Exact>(analysis: &Analysis<T>) -> Result<()> {
    match &analysis.stability {
        Stability::Unknown(obstacle) => Err(refusal(in_full(obstacle, analysis))),
        Stability::Stable | Stability::Unstable => Ok(()),
    }
}
