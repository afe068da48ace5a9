//! Recognising a chain that reaches infinitely many states, without listing many of them.
//!
//! The first states are listed. A path among them that raises some coordinate and lowers none is then
//! tried in symbols. The chain is called infinite only if it is proved that the path can be repeated
//! for ever, so a finite chain is never taken for an infinite one.

use super::sums::{Freedom, Pump, Setting, can_repeat};
use crate::chain::reachable::runnable;
use crate::error::{Error, ErrorKind, Result};
use crate::limits::Meter;
use crate::model::VectorChain;
use indexmap::IndexMap;
use rustc_hash::FxHashMap;

/// The states that are listed.
const STATES: usize = 256;
/// The longest path that is tried.
const STEPS: usize = 12;
/// The most paths that are tried, and the most with the same transitions.
const PATHS: usize = 24;
const ALIKE: usize = 2;
/// The most that end in one state. Longer ones would mostly repeat those.
const ENDINGS: usize = 4;
/// Room for the indices of the sums and products in the rates.
const NESTING: usize = 2;

/// The first states, each with the place of the state and the transition by which it was reached.
type Tree = IndexMap<Vec<i64>, Option<(usize, usize)>>;

/// `None` if those are all the states.
fn first_states(chain: &VectorChain, meter: &Meter) -> Result<Option<Tree>> {
    let walker = runnable(chain, meter)?;
    let mut tree = Tree::from([(chain.start.clone(), None)]);
    let mut next = 0;
    while tree.len() < STATES {
        let Some(state) = tree.keys().nth(next).cloned() else { return Ok(None) };
        for transition in 0..chain.rules.transitions.len() {
            if let Some((target, _)) = walker.step(&state, transition)? {
                tree.entry(target).or_insert(Some((next, transition)));
            }
        }
        next += 1;
    }
    Ok(Some(tree))
}

fn growing_coordinate(chain: &VectorChain, meter: &Meter) -> Result<Option<usize>> {
    let freedom = Freedom { nesting: NESTING, ..Freedom::default() };
    let Some(setting) = Setting::new(&chain.rules, None, &[], &chain.parameters, &freedom) else {
        return Ok(None);
    };
    let Some(tree) = first_states(chain, meter)? else { return Ok(None) };
    let mut tried: FxHashMap<Vec<usize>, usize> = FxHashMap::default();
    // The last states are the likeliest to be past every threshold.
    for (state, mut arrival) in tree.iter().rev() {
        let mut transitions = Vec::new();
        let mut endings = 0;
        while let Some((place, transition)) = *arrival
            && let Some((from, earlier)) = tree.get_index(place)
            && transitions.len() < STEPS
        {
            transitions.insert(0, transition);
            arrival = earlier;
            let gain: Vec<i64> = state.iter().zip(from).map(|(to, from)| to - from).collect();
            if gain.iter().any(|&step| step < 0) {
                continue;
            }
            if tried.values().sum::<usize>() >= PATHS {
                return Ok(None);
            }
            let attempts = tried.entry(transitions.clone()).or_default();
            if *attempts < ALIKE {
                *attempts += 1;
                if can_repeat(
                    &setting,
                    &Pump { from, transitions: &transitions, gain: &gain },
                    meter,
                )? {
                    return Ok(gain.iter().position(|&step| step > 0));
                }
            }
            endings += 1;
            if endings == ENDINGS {
                break;
            }
        }
    }
    Ok(None)
}

/// A coordinate that is proved to grow without bound from the chain's start, if one is found quickly.
pub fn unbounded_coordinate<'a>(chain: &'a VectorChain, meter: &Meter) -> Result<Option<&'a str>> {
    match growing_coordinate(chain, &meter.briefly()) {
        Ok(coordinate) => Ok(coordinate.map(|place| chain.rules.coordinates[place].as_str())),
        Err(error) if error.kind() == ErrorKind::Cancelled => Err(error),
        // Whoever lists the states meets the same error.
        Err(_) => Ok(None),
    }
}

/// The refusal of some work on an infinite chain, for a reason that follows "and".
pub fn is_infinite(coordinate: &str, reason: impl std::fmt::Display) -> Error {
    Error::limit(format!(
        "the chain is infinite, as nothing stops `{coordinate}` from growing, and {reason}"
    ))
}
