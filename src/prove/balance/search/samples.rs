//! Values for a chain's arbitrary functions, at which the plain evaluator can look for a witness.

use crate::model::vector::Rules;
use crate::verdict::FunctionValue;
use malachite::Integer;
use std::cell::RefCell;
use std::collections::BTreeMap;

/// The largest value of each sample that is tried. The first is 1 everywhere.
const LARGEST: [u64; 3] = [1, 3, 97];
/// A sample may differ from 1 at this many places, whatever they are.
const FIRST_PLACES: usize = 200;
/// After those, it differs from 1 only where each argument is this close to 0 or to a coordinate.
const NEAR: u64 = 4;

/// Positive whole numbers that stand for the arbitrary functions around one state.
pub struct Sample<'a> {
    largest: u64,
    state: &'a [i64],
    /// The value of each function at each place that a witness lists.
    given: RefCell<BTreeMap<(usize, Vec<i64>), u64>>,
}

impl<'a> Sample<'a> {
    /// The samples to try at a state. A chain with no arbitrary function needs only one.
    pub fn all(rules: &Rules, state: &'a [i64]) -> impl Iterator<Item = Self> + use<'a> {
        let count = if rules.functions.is_empty() { 1 } else { LARGEST.len() };
        let sample = move |largest| Self { largest, state, given: RefCell::default() };
        LARGEST.into_iter().take(count).map(sample)
    }

    /// The value of a function. It is the same each time that it is asked for.
    pub fn value(&self, function: usize, arguments: &[Integer]) -> u64 {
        let words: Option<Vec<i64>> =
            arguments.iter().map(|word| i64::try_from(word).ok()).collect();
        let Some(words) = words else { return 1 };
        let place = (function, words);
        if let Some(&value) = self.given.borrow().get(&place) {
            return value;
        }
        if self.is_full() && !place.1.iter().all(|&argument| self.is_near(argument)) {
            return 1;
        }
        let mut hash = mix(1, function as i64 + 2);
        for &argument in &place.1 {
            hash = mix(hash, argument);
        }
        let value = 1 + hash % self.largest;
        self.given.borrow_mut().insert(place, value);
        value
    }

    fn is_near(&self, argument: i64) -> bool {
        self.state.iter().chain(&[0]).any(|&x| argument.abs_diff(x) <= NEAR)
    }

    /// Whether some functions may have been given the value 1 at places that are not listed.
    pub fn is_full(&self) -> bool {
        self.given.borrow().len() >= FIRST_PLACES
    }

    /// The values that were asked for.
    pub fn listed(&self, rules: &Rules) -> Vec<FunctionValue> {
        let mut listed = Vec::new();
        for ((function, arguments), &value) in self.given.borrow().iter() {
            let function = rules.functions[*function].clone();
            listed.push(FunctionValue { function, arguments: arguments.clone(), value });
        }
        listed
    }
}

fn mix(hash: u64, word: i64) -> u64 {
    (hash ^ word as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29)
}
