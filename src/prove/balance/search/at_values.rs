//! A chain at one set of values, on the plain evaluator. Every refutation comes from here.

use crate::algebra::expression::{Condition, Evaluator, Name, Operand, Operator};
use crate::algebra::powers::Powers;
use crate::chain::vector::{Walker, parameters};
use crate::error::Result;
use crate::limits::Meter;
use crate::model::vector::value_of;
use crate::model::vector::{Balance, Rules};
use crate::prove::balance::cells::setting::Values;
use crate::verdict::{FunctionValue, Side, Witness};
use indexmap::IndexMap;
use itertools::Itertools;
use malachite::Integer;
use std::cell::RefCell;
use std::collections::BTreeMap;

/// The largest value of each sample of the arbitrary functions. The first is 1 everywhere.
const SAMPLES: [u64; 3] = [1, 3, 97];
/// A sample differs from 1 only this close to 0 or to a coordinate, or else at its first few places.
const NEAR: u64 = 4;
const FIRST_PLACES: usize = 200;
/// How often each coordinate of a witness is lowered.
const LOWERINGS: usize = 4;
/// The most bits of a flow that is written out.
const WRITTEN_BITS: u128 = 1 << 12;

/// A chain with a value for every parameter.
pub struct Plain<'a> {
    rules: &'a Rules,
    /// Every parameter.
    pub values: Values,
    unexpanded: IndexMap<String, Powers>,
}

/// Positive whole numbers that stand for the arbitrary functions around one state.
struct Sample<'a> {
    largest: u64,
    state: &'a [i64],
    given: RefCell<BTreeMap<(usize, Vec<Integer>), u64>>,
}

impl Sample<'_> {
    fn value(&self, function: usize, arguments: &[Integer]) -> Powers {
        let (mut given, place) = (self.given.borrow_mut(), (function, arguments.to_vec()));
        let is_near = |argument: &Integer| {
            self.state
                .iter()
                .chain(&[0])
                .any(|&x| *(argument - Integer::from(x)).unsigned_abs_ref() <= NEAR)
        };
        let words = arguments
            .iter()
            .map(|argument| i64::try_from(argument).ok())
            .collect::<Option<Vec<i64>>>();
        let is_listed = given.len() < FIRST_PLACES
            || given.contains_key(&place)
            || arguments.iter().all(is_near);
        let Some(words) = words.filter(|_| is_listed) else { return Powers::number(&1.into()) };
        let mix = |hash: u64, word: &i64| {
            (hash ^ *word as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29)
        };
        let value = *given
            .entry(place)
            .or_insert(1 + words.iter().fold(mix(1, &(function as i64 + 2)), mix) % self.largest);
        Powers::number(&value.into())
    }
}

impl<'a> Plain<'a> {
    /// The chain where the free parameters in `given` have those values.
    pub fn new(rules: &'a Rules, given: &Values, meter: &Meter) -> Result<Self> {
        let values = parameters(rules, given, meter)?;
        let unexpanded =
            values.iter().map(|(name, value)| (name.clone(), Powers::number(value))).collect();
        Ok(Self { rules, values, unexpanded })
    }

    /// Whether the parameters meet all the assumptions.
    pub fn meets(&self, assumed: &[Condition], meter: &Meter) -> bool {
        let lookup = |name: &Name| value_of(name, &[], &self.values);
        let evaluator = Evaluator::new(&lookup, meter);
        assumed.iter().all(|condition| evaluator.holds(condition).unwrap_or(false))
    }

    /// The first result of `work` under the samples of the arbitrary functions.
    fn under_samples<R>(
        &self,
        state: &[i64],
        meter: &Meter,
        work: impl Fn(&Walker<Powers>, &Sample) -> Result<Option<R>>,
    ) -> Result<Option<R>> {
        for &largest in &SAMPLES[..if self.rules.functions.is_empty() { 1 } else { SAMPLES.len() }]
        {
            let sample = Sample { largest, state, given: RefCell::default() };
            let arbitrary = |function, arguments: &[Integer]| sample.value(function, arguments);
            let walker = Walker {
                rules: self.rules,
                parameters: &self.unexpanded,
                arbitrary: Some(&arbitrary),
                meter,
            };
            if let Some(result) = work(&walker, &sample)? {
                return Ok(Some(result));
            }
        }
        Ok(None)
    }

    /// Fails if the measure or a rate is negative or undefined at a vector that is a state.
    pub fn examine(&self, vector: &[i64], meter: &Meter) -> Result<()> {
        self.under_samples(vector, meter, |walker, _| walker.examine(vector).map(|()| None::<()>))
            .map(drop)
    }

    /// Whether a vector is a state of positive measure.
    pub fn has_weight(&self, vector: &[i64], meter: &Meter) -> Result<bool> {
        let is_positive = |walker: &Walker<Powers>| {
            Ok(walker.contains(vector)? && !walker.measure(vector)?.is_nought())
        };
        Ok(self
            .under_samples(vector, meter, |walker, _| {
                is_positive(walker).map(|found: bool| found.then_some(()))
            })?
            .is_some())
    }

    /// The witness at a vector, if it is a state whose flows differ.
    pub fn refute(
        &self,
        vector: &[i64],
        balance: &Balance,
        meter: &Meter,
    ) -> Result<Option<Witness>> {
        self.under_samples(vector, meter, |walker, sample| {
            match walker.is_unbalanced(vector, balance)? {
                true => self.witness(walker, sample, balance).map(Some),
                false => Ok(None),
            }
        })
    }

    /// A witness with its coordinates lowered, as far as a few steps take them.
    pub fn lowered(&self, mut witness: Witness, balance: &Balance, meter: &Meter) -> Witness {
        let refute = |state: &[i64]| self.refute(state, balance, meter).ok().flatten();
        for coordinate in (0..witness.values.len()).cycle().take(LOWERINGS * witness.values.len()) {
            let mut state = witness.values.iter().map(|(_, value)| *value).collect_vec();
            let own = state[coordinate];
            let lower =
                [0, 1, 2, own / 2, own - 1].into_iter().filter(|value| (0..own).contains(value));
            let found = lower.unique().find_map(|value| {
                state[coordinate] = value;
                refute(&state)
            });
            witness = found.unwrap_or(witness);
        }
        witness
    }

    fn witness(
        &self,
        walker: &Walker<Powers>,
        sample: &Sample,
        balance: &Balance,
    ) -> Result<Witness> {
        let (rules, state) = (self.rules, sample.state);
        let (mut words, mut flows) = (rules.written(state), walker.flows(state, balance)?);
        if flows.iter().any(|flow| flow.expanded_bits() > WRITTEN_BITS) {
            let own = walker.measure(state)?;
            let (unit, name) = if own.is_nought() {
                (flows[1].clone(), "the flow in")
            } else {
                (own, "the measure of this state")
            };
            for flow in &mut flows {
                *flow = flow.clone().operate(Operator::Divide, &unit, walker.meter)?;
            }
            words += &format!(" (both flows are divided by {name})");
        }
        let [out, into] = flows.map(|flow| flow.expanded(walker.meter));
        let given = sample.given.borrow();
        if given.len() >= FIRST_PLACES {
            words += " (a function is 1 where no value is listed)";
        }
        let function =
            |((function, arguments), &value): (&(usize, Vec<Integer>), &u64)| FunctionValue {
                function: rules.functions[*function].clone(),
                arguments: arguments
                    .iter()
                    .filter_map(|argument| i64::try_from(argument).ok())
                    .collect(),
                value,
            };
        let free = rules.free_in(rules.definitions.keys().map(String::as_str));
        let mut witness = Witness::new(words, Side::exact(&out?), "==", Side::exact(&into?));
        witness.values = rules.coordinates.iter().cloned().zip(state.iter().copied()).collect();
        witness.functions = given.iter().map(function).collect();
        witness.set_parameters(
            free.into_iter().map(|name| (name.to_owned(), self.values[name].clone())).collect(),
        );
        Ok(witness)
    }
}
