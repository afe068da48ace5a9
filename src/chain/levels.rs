//! Quasi-birth-death processes: chains whose state is a *level* and a *phase*.
//!
//! A move changes the level by at most 1, and from some level on the moves are the same at every level.
//! That level is the *first repeating level*. Its states and those below it are the *boundary*.

use crate::error::Result;
use crate::number::Positive;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use std::cmp::Ordering;
use std::hash::Hash;

/// For each state or phase, its targets with their positive rates. Repeats add up.
pub type Block<T> = Vec<Vec<(usize, T)>>;

/// A level and a phase.
pub type State<P> = (usize, P);

/// The rates of a quasi-birth-death process.
pub struct Process<T> {
    /// The moves between the states of the boundary, of which the first is the start.
    pub boundary: Block<T>,
    /// For each phase, the state of the boundary that has it at the first repeating level.
    pub first_level: Vec<usize>,
    /// A₀: the moves to the next level, from the first repeating level on.
    pub up: Block<T>,
    /// A₁ off its diagonal: the moves within a level, from the same level on.
    pub local: Block<T>,
    /// A₂: the moves to the level before, from the level after that one on.
    pub down: Block<T>,
}

/// A process, with the states of its boundary.
pub struct Explored<P, T> {
    /// The states, in the order of their numbers in the process.
    pub states: IndexSet<State<P>, FxBuildHasher>,
    /// The rates.
    pub process: Process<T>,
}

/// The rule of a quasi-birth-death process.
pub trait Rule<T> {
    /// What a state has besides its level.
    type Phase: Clone + Eq + Hash;

    /// The start, which is not above the first repeating level.
    fn start(&self) -> State<Self::Phase>;

    /// The first repeating level. From it, the moves that do not go down are those of every later
    /// level. The moves down are the same at all the later levels.
    fn first_repeating_level(&self) -> usize;

    /// The moves out of a state, with their positive rates.
    fn moves(&self, state: &State<Self::Phase>) -> Result<Vec<(State<Self::Phase>, T)>>;
}

/// Lists the boundary and the phases of a rule. The caller has made sure that they are few enough.
///
/// A phase that occurs at any repeating level is listed at the first, and its moves are followed from
/// every level. So some of what is listed may never be reached.
pub fn explore<T: Positive, R: Rule<T>>(rule: &R) -> Result<Explored<R::Phase, T>> {
    let first = rule.first_repeating_level();
    let mut states: IndexSet<_, FxBuildHasher> = IndexSet::from_iter([rule.start()]);
    let mut process = Process {
        boundary: Vec::new(),
        first_level: Vec::new(),
        up: Vec::new(),
        local: Vec::new(),
        down: Vec::new(),
    };
    while let Some(state) = states.get_index(process.boundary.len()).cloned() {
        let place = process.boundary.len();
        let mut row = Vec::new();
        for (target, rate) in rule.moves(&state)? {
            if target.0 <= first && target != state {
                row.push((states.insert_full(target).0, rate));
            }
        }
        process.boundary.push(row);

        let (level, phase) = state;
        if level == first {
            let [mut up, mut local, mut down] = [Vec::new(), Vec::new(), Vec::new()];
            for ((level, phase), rate) in rule.moves(&(first + 1, phase))? {
                let (target, _) = states.insert_full((first, phase));
                match level.cmp(&(first + 1)) {
                    Ordering::Greater => up.push((target, rate)),
                    Ordering::Less => down.push((target, rate)),
                    Ordering::Equal if target != place => local.push((target, rate)),
                    Ordering::Equal => {}
                }
            }
            process.first_level.push(place);
            process.up.push(up);
            process.local.push(local);
            process.down.push(down);
        }
    }

    // So far a block names a phase by its state in the boundary, and those are in increasing order.
    let blocks = process.up.iter_mut().chain(&mut process.local).chain(&mut process.down);
    for (target, _) in blocks.flatten() {
        *target = process.first_level.partition_point(|state| state < target);
    }
    Ok(Explored { states, process })
}

impl<T> Process<T> {
    /// The number of phases.
    pub fn phases(&self) -> usize {
        self.first_level.len()
    }

    /// The moves out of a phase at a high level: the change of level, the next phase and the rate.
    pub fn moves_from(&self, phase: usize) -> impl Iterator<Item = (i64, usize, &T)> {
        let blocks = [(1, &self.up), (0, &self.local), (-1, &self.down)];
        blocks.into_iter().flat_map(move |(change, block)| {
            block[phase].iter().map(move |(target, rate)| (change, *target, rate))
        })
    }
}
