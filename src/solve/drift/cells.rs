//! The cells of a chain, and the transitions that happen in each.

use super::block::Block;
use super::evaluate::OnBlock;
use super::polynomial::Polynomial;
use super::stop::{Obstacle, Step, Stop};
use crate::algebra::expression::Operand;
use crate::chain::reachable::runnable;
use crate::error::{Error, Result};
use crate::limits::{Cost, Meter};
use crate::model::VectorChain;
use crate::model::vector::Transition;
use crate::number::Exact;
use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;
use std::cmp::Ordering;

/// Nominal nanoseconds to try one transition in one cell, besides its expressions.
const STEP_NANOS: usize = 600;
/// The bytes of one that happens.
const STEP_BYTES: usize = 700;

/// For each coordinate, its threshold if it is treated as unbounded.
pub type Thresholds = Vec<Option<i64>>;

/// A transition that happens in every state of a cell.
#[derive(Clone, Debug)]
pub struct Move<T> {
    /// Its place among the chain's transitions.
    pub transition: usize,
    /// Its rate. Every coefficient is positive, and there is a constant term.
    pub rate: Polynomial<T>,
}

/// A block of states. A coordinate that varies in it is at its threshold in the corner.
#[derive(Clone, Debug)]
pub struct Cell<T> {
    /// The states.
    pub block: Block,
    /// The transitions that happen in them. No other happens in any of them.
    pub moves: Vec<Move<T>>,
}

impl<T: Exact> Cell<T> {
    /// Whether each of its rates is the same in all its states.
    pub fn has_constant_rates(&self) -> bool {
        self.moves.iter().all(|step| step.rate.degree() == 0)
    }

    /// The coordinates that are large in it.
    pub fn large(&self) -> Vec<usize> {
        (0..self.block.corner.len()).filter(|&coordinate| self.block.varies(coordinate)).collect()
    }
}

/// Cells that hold the start, and that no transition leaves.
pub struct Cells<'a, T> {
    /// The chain.
    pub chain: &'a VectorChain<T>,
    /// Each threshold is above the start, and is at least the longest step down of its coordinate.
    pub thresholds: Thresholds,
    /// The cells. The first is the start.
    pub all: Vec<Cell<T>>,
    /// In symbols, the coefficients of rates that were taken to be positive on the way to these cells.
    pub taken_as_positive: Vec<T>,
    corners: IndexSet<Vec<i64>, FxBuildHasher>,
}

/// The longest step down of a coordinate.
fn longest_fall<T>(chain: &VectorChain<T>, coordinate: usize) -> i64 {
    let falls = chain.rules.transitions.iter().map(|transition| -transition.change[coordinate]);
    falls.max().unwrap_or(0).max(0)
}

/// The result of a step on a cell that has the thresholds `own`. If the cell must be split there is
/// none, and the thresholds `wanted` are raised to make that split.
pub fn unless_split<R>(
    step: Step<R>,
    wanted: &mut Thresholds,
    own: &Thresholds,
) -> Step<Option<R>> {
    let Err(Stop::Split { coordinates, by }) = step else { return step.map(Some) };
    for coordinate in coordinates {
        let raised = own[coordinate].map(|threshold| threshold + by);
        wanted[coordinate] = wanted[coordinate].max(raised);
    }
    Ok(None)
}

/// The rate of a transition throughout a block of states, unless its conditions fail in all of them.
fn rate_on<T: Exact>(on_cell: &OnBlock<T>, transition: &Transition) -> Step<Option<Polynomial<T>>> {
    let target = on_cell.block.moved(&transition.change);
    // A large coordinate is at least its longest step down, so the corner decides this for the cell.
    if target.corner.iter().any(|&coordinate| coordinate < 0) {
        return Ok(None);
    }
    let domain = on_cell.chain.rules.domain.as_ref();
    let path = |key| ["transitions", transition.name.as_str(), key];
    let leads_to_states = OnBlock { block: &target, ..*on_cell }.meets(domain, &["where"])?;
    if !leads_to_states || !on_cell.meets(transition.when.as_ref(), &path("when"))? {
        return Ok(None);
    }
    on_cell.value(&transition.rate, &path("rate")).map(Some)
}

/// A rate without its terms that are 0. It stops unless all the others are positive.
fn positive_terms<T: Exact>(
    rate: &Polynomial<T>,
    on_cell: &OnBlock<T>,
    transition: &Transition,
) -> Step<Polynomial<T>> {
    let mut terms = Vec::new();
    for (monomial, coefficient) in rate.terms() {
        // In a valid chain, a linear rate has no negative coefficient, and no rate has a negative
        // constant term. So in symbols those are facts, and any other sign is a choice.
        let sign = if rate.degree() > 1 && !monomial.is_empty() {
            coefficient.branch(&T::zero())
        } else if coefficient.is_negative() {
            Ordering::Less
        } else if coefficient.vanishes() {
            Ordering::Equal
        } else {
            Ordering::Greater
        };
        match sign {
            Ordering::Greater => terms.push((monomial.clone(), coefficient.clone())),
            Ordering::Equal => {}
            Ordering::Less if monomial.is_empty() => {
                let error = Error::input("the value is negative").throughout();
                return Err(on_cell.blame(error.into(), &["transitions", &transition.name, "rate"]));
            }
            Ordering::Less if coefficient.is_constant() => {
                // Further out, either the rate is negative in some state or no coefficient is.
                let coordinates = rate.variables();
                let by = coordinates.iter().map(|&it| on_cell.block.corner[it]).max().unwrap_or(1);
                return Err(Stop::Split { coordinates, by });
            }
            Ordering::Less => return Err(Obstacle::UnknownRate(transition.name.clone()).into()),
        }
    }
    Ok(Polynomial::new(terms))
}

impl<'a, T: Exact> Cells<'a, T> {
    /// The cells of a chain, if there are at most `most`, with the least thresholds that are found.
    pub fn new(chain: &'a VectorChain<T>, most: usize, meter: &Meter) -> Step<Self> {
        runnable(chain, meter)?;
        let mut thresholds = vec![None; chain.start.len()];
        for &coordinate in &chain.rules.unbounded {
            let least = longest_fall(chain, coordinate).max(chain.start[coordinate] + 1);
            thresholds[coordinate] = Some(least);
        }
        Self::with_at_least(chain, thresholds, most, meter)
    }

    /// The same, where the thresholds are at least some that cells of this chain have had.
    pub fn with_at_least(
        chain: &'a VectorChain<T>,
        mut thresholds: Thresholds,
        most: usize,
        meter: &Meter,
    ) -> Step<Self> {
        let mut cells = Self {
            chain,
            thresholds: thresholds.clone(),
            all: Vec::new(),
            taken_as_positive: Vec::new(),
            corners: IndexSet::default(),
        };
        loop {
            cells.all.clear();
            cells.corners = IndexSet::from_iter([chain.start.clone()]);
            cells.list(&mut thresholds, most, meter)?;
            // A transition whose cell had to be split was passed over, so such a list does not count.
            if thresholds == cells.thresholds {
                return Ok(cells);
            }
            cells.thresholds.clone_from(&thresholds);
        }
    }

    /// Lists the cells breadth first, and raises the thresholds `wanted` wherever one must be split.
    fn list(&mut self, wanted: &mut Thresholds, most: usize, meter: &Meter) -> Step<()> {
        let chain = self.chain;
        let transitions = &chain.rules.transitions;
        let mut bytes = 0;
        while let Some(corner) = self.corners.get_index(self.all.len()).cloned() {
            let mut widths = Vec::new();
            for (value, threshold) in corner.iter().zip(&self.thresholds) {
                widths.push(if Some(*value) == *threshold { None } else { Some(0) });
            }
            let block = Block { corner, widths };
            let moves = self.moves_on(&OnBlock { chain, block: &block, meter }, wanted)?;
            for Move { transition, .. } in &moves {
                self.add_targets(&block, &transitions[*transition].change, most)?;
            }
            bytes += STEP_BYTES * (1 + moves.len());
            meter.charge(
                "listing the cells",
                Cost::counted(STEP_NANOS * transitions.len(), bytes),
            )?;
            self.all.push(Cell { block, moves });
        }
        Ok(())
    }

    /// The moves of a cell, without those for which it must be split.
    fn moves_on(&mut self, on_cell: &OnBlock<T>, wanted: &mut Thresholds) -> Step<Vec<Move<T>>> {
        let rules = &on_cell.chain.rules;
        // One vector of the cell is known to be a state. Rates need be valid only in states, so the
        // others must be too.
        let are_states = on_cell.meets(rules.domain.as_ref(), &["where"]);
        if unless_split(are_states, wanted, &self.thresholds)? != Some(true) {
            return Ok(Vec::new());
        }
        let mut moves = Vec::new();
        for (place, transition) in rules.transitions.iter().enumerate() {
            let rate = self.positive_rate(on_cell, transition);
            if let Some(Some(rate)) = unless_split(rate, wanted, &self.thresholds)? {
                moves.push(Move { transition: place, rate });
            }
        }
        Ok(moves)
    }

    /// The rate of a transition if it happens in every state of a cell, or `None` if it does in none.
    fn positive_rate(
        &mut self,
        on_cell: &OnBlock<T>,
        transition: &Transition,
    ) -> Step<Option<Polynomial<T>>> {
        let Some(rate) = rate_on(on_cell, transition)? else { return Ok(None) };
        let rate = positive_terms(&rate, on_cell, transition)?;
        self.taken_as_positive
            .extend(rate.terms().values().filter(|it| !it.is_constant()).cloned());
        if rate.terms().is_empty() {
            return Ok(None);
        }
        if rate.constant_term().is_zero() {
            // It is 0 in the corner, and is not 0 further out.
            return Err(Stop::Split { coordinates: rate.variables(), by: 1 });
        }
        Ok(Some(rate))
    }

    /// Adds each cell that a change leads to from some state of a block.
    fn add_targets(&mut self, block: &Block, change: &[i64], most: usize) -> Step<()> {
        let least = capped(&block.moved(change).corner, &self.thresholds);
        // A large coordinate may end anywhere from there to its threshold.
        let values = |(coordinate, &least): (usize, &i64)| {
            least..=if block.varies(coordinate) { block.corner[coordinate] } else { least }
        };
        for corner in least.iter().enumerate().map(values).multi_cartesian_product() {
            self.corners.insert(corner);
            if self.corners.len() > most {
                return Err(Obstacle::TooManyCells(most).into());
            }
        }
        Ok(())
    }

    /// The place of the cell that holds a vector, if one does.
    pub fn place_of(&self, vector: &[i64]) -> Option<usize> {
        self.corners.get_index_of(&capped(vector, &self.thresholds))
    }

    /// The same for a state that some moves lead to from a cell.
    pub fn place_of_a_state(&self, state: &[i64]) -> Result<usize> {
        self.place_of(state).ok_or_else(|| Error::limit("a state is in none of the cells"))
    }

    /// What a move adds to each coordinate.
    pub fn change(&self, step: &Move<T>) -> &'a [i64] {
        &self.chain.rules.transitions[step.transition].change
    }

    /// The coordinates that are large in some cell.
    pub fn large(&self) -> Vec<usize> {
        self.all.iter().flat_map(Cell::large).sorted().dedup().collect()
    }

    /// The states are also divided into *parts*, which are like cells with these lower thresholds. A
    /// large coordinate cannot fall below them in one step, so each move from a cell leads to one part.
    pub fn parts(&self) -> Parts {
        let lowered = |(coordinate, threshold): (usize, &Option<i64>)| {
            threshold.map(|threshold| threshold - longest_fall(self.chain, coordinate))
        };
        Parts(self.thresholds.iter().enumerate().map(lowered).collect())
    }
}

/// See [`Cells::parts`].
pub struct Parts(Thresholds);

impl Parts {
    /// The least vector of the part that holds a vector.
    pub fn corner_of(&self, vector: &[i64]) -> Vec<i64> {
        capped(vector, &self.0)
    }

    /// The coordinates that take more than one value in the part with this corner.
    pub fn varying(&self, corner: &[i64]) -> Vec<usize> {
        (0..corner.len()).filter(|&place| Some(corner[place]) == self.0[place]).collect()
    }
}

/// A vector with each coordinate lowered to its threshold, if it is above that.
fn capped(vector: &[i64], thresholds: &Thresholds) -> Vec<i64> {
    let each = vector.iter().zip(thresholds);
    each.map(|(&value, threshold)| threshold.map_or(value, |most| value.min(most))).collect()
}
