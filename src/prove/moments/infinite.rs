//! Recognising a chain that reaches infinitely many states, without listing many of them.
//!
//! The first states are listed. A path among them that raises some coordinate and lowers none is then
//! tried in symbols. The chain is called infinite only if it is proved that the path can be repeated
//! for ever, so a finite chain is never taken for an infinite one.

use super::sums::{Freedom, Pump, Setting, can_repeat};
use crate::chain::reachable::runnable;
use crate::chain::vector::Walker;
use crate::error::{Error, ErrorKind, Result};
use crate::limits::{Cost, Meter, QBD_PHASES};
use crate::model::VectorChain;
use crate::number::Rational;
use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// How hard to look.
#[derive(Clone, Copy)]
struct Effort {
    /// The states that are listed.
    states: usize,
    /// The most paths that are tried in symbols.
    paths: usize,
    /// The number of growing coordinates that is enough.
    wanted: usize,
}

/// That for telling an infinite chain from a finite one. Every chain that is solved pays for it.
const QUICK: Effort = Effort { states: 256, paths: 24, wanted: 1 };
/// That for finding all the growing coordinates of a chain that has one.
const THOROUGH: Effort = Effort { states: 512, paths: 48, wanted: usize::MAX };
/// That for a chain whose states could not be listed.
const LAST_RESORT: Effort = Effort { states: 50_000, paths: 200, wanted: usize::MAX };

/// The longest path that is tried. It may have to go through every phase, as with Erlang arrivals.
const STEPS: usize = QBD_PHASES;
/// The nominal nanoseconds of making a path one step longer.
const STEP_NANOS: usize = 200;
/// The most paths with the same transitions.
const ALIKE: usize = 2;
/// The most that end in one state. Longer ones would mostly repeat those.
const ENDINGS: usize = 4;
/// The repeats after which a path is tested with numbers.
const REPEATS: i64 = 1 << 30;
/// Room for the indices of the sums and products in the rates.
const NESTING: usize = 2;

/// The first states, each with the place of the state and the transition by which it was reached.
type Tree = IndexMap<Vec<i64>, Option<(usize, usize)>>;

/// `None` if those are all the states.
fn first_states(chain: &VectorChain, count: usize, meter: &Meter) -> Result<Option<Tree>> {
    let walker = runnable(chain, meter)?;
    let mut tree = Tree::from([(chain.start.clone(), None)]);
    let mut next = 0;
    while tree.len() < count {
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

/// Whether the plain evaluator finds that a path cannot be taken after very many repeats. That rules
/// out most paths of a finite coordinate for far less work than a proof takes.
fn is_stopped_far_out(walker: &Walker<Rational>, pump: &Pump) -> bool {
    let far = pump.from.iter().zip(pump.gain).map(|(from, gain)| from + REPEATS * gain);
    let mut state = far.collect_vec();
    for &transition in pump.transitions {
        match walker.step(&state, transition) {
            Ok(Some((target, _))) => state = target,
            Ok(None) => return true,
            // A long sum or a high power may still be handled in symbols.
            Err(_) => return false,
        }
    }
    false
}

/// Adds to `found` the coordinates that are proved to grow.
fn find_growing(
    chain: &VectorChain,
    effort: Effort,
    found: &mut BTreeSet<usize>,
    meter: &Meter,
) -> Result<()> {
    let freedom = Freedom { nesting: NESTING, ..Freedom::default() };
    let Some(setting) = Setting::new(&chain.rules, None, &[], &chain.parameters, &freedom) else {
        return Ok(());
    };
    let Some(tree) = first_states(chain, effort.states, meter)? else { return Ok(()) };
    let mut tried: FxHashMap<Vec<usize>, usize> = FxHashMap::default();
    let mut proofs = 0;
    // The last states are the likeliest to be past every threshold.
    for (state, mut arrival) in tree.iter().rev() {
        let mut transitions = Vec::new();
        let mut endings = 0;
        while let Some((place, transition)) = *arrival
            && let Some((from, earlier)) = tree.get_index(place)
            && transitions.len() < STEPS
            && endings < ENDINGS
        {
            let has_enough = found.len() >= effort.wanted.min(state.len());
            if has_enough || proofs == effort.paths {
                return Ok(());
            }
            meter.charge("following the chain", Cost::counted(STEP_NANOS, 0))?;
            transitions.insert(0, transition);
            arrival = earlier;
            let gain: Vec<i64> = state.iter().zip(from).map(|(to, from)| to - from).collect();
            let raised = gain.iter().positions(|&step| step > 0).collect_vec();
            if gain.iter().any(|&step| step < 0) || raised.iter().all(|it| found.contains(it)) {
                continue;
            }
            endings += 1;
            let pump = Pump { from, transitions: &transitions, gain: &gain };
            if is_stopped_far_out(&Walker::new(chain, meter), &pump) {
                continue;
            }
            let attempts = tried.entry(transitions.clone()).or_default();
            if *attempts < ALIKE {
                *attempts += 1;
                proofs += 1;
                if can_repeat(&setting, &pump, meter)? {
                    found.extend(raised);
                }
            }
        }
    }
    Ok(())
}

/// The same in about a second's work.
fn add_growing(
    chain: &VectorChain,
    effort: Effort,
    found: &mut BTreeSet<usize>,
    meter: &Meter,
) -> Result<()> {
    match find_growing(chain, effort, found, &meter.briefly()) {
        Err(error) if error.kind() == ErrorKind::Cancelled => Err(error),
        // Whoever lists the states meets the same error.
        Ok(()) | Err(_) => Ok(()),
    }
}

/// A coordinate that is proved to grow without bound from the chain's start, if one is found quickly.
pub fn unbounded_coordinate<'a>(chain: &'a VectorChain, meter: &Meter) -> Result<Option<&'a str>> {
    let mut found = BTreeSet::new();
    add_growing(chain, QUICK, &mut found, meter)?;
    Ok(found.first().map(|&place| chain.rules.coordinates[place].as_str()))
}

/// The places of all the coordinates that are proved to grow, if one is found quickly.
pub fn unbounded_coordinates(chain: &VectorChain, meter: &Meter) -> Result<Vec<usize>> {
    let mut found = BTreeSet::new();
    add_growing(chain, QUICK, &mut found, meter)?;
    if (1..chain.start.len()).contains(&found.len()) {
        add_growing(chain, THOROUGH, &mut found, meter)?;
    }
    Ok(found.into_iter().collect())
}

/// Does some work on a chain, given the coordinates to treat as unbounded. Those are none if the chain
/// seems finite. If the work is then refused, the chain may start to grow only after the states that
/// were looked at, so a longer search follows.
pub fn with_unbounded<R>(
    chain: &VectorChain,
    work: impl Fn(&[usize]) -> Result<R>,
    meter: &Meter,
) -> Result<R> {
    let unbounded = unbounded_coordinates(chain, meter)?;
    let refusal = match work(&unbounded) {
        Err(error) if error.kind() == ErrorKind::Limit && unbounded.is_empty() => error,
        result => return result,
    };
    let mut found = BTreeSet::new();
    add_growing(chain, LAST_RESORT, &mut found, meter)?;
    if found.is_empty() { Err(refusal) } else { work(&found.into_iter().collect_vec()) }
}

/// The refusal of some work on an infinite chain, for a reason that follows "and".
pub fn is_infinite(coordinate: &str, reason: impl std::fmt::Display) -> Error {
    Error::limit(format!(
        "the chain is infinite, as nothing stops `{coordinate}` from growing, and {reason}"
    ))
}

/// Adds to the refusal of a chain with these unbounded coordinates that it is infinite.
pub fn with_no_measure(error: Error, chain: &VectorChain, unbounded: &[usize]) -> Error {
    match unbounded.first() {
        Some(&place) if error.kind() == ErrorKind::Limit => {
            error.about(is_infinite(&chain.rules.coordinates[place], "it has no `measure` to sum"))
        }
        _ => error,
    }
}
