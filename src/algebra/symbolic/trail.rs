//! What a computation in symbols has taken for granted: the facts of a valid model, and the branches that
//! it chose. Running it again with other choices covers the other values of the parameters.

use crate::algebra::fraction::Fraction;
use crate::algebra::polynomial::Polynomial;
use crate::algebra::sign::Fact;
use crate::number::Signs;
use malachite::base::num::arithmetic::traits::Sign;
use std::cmp::Ordering;
use std::collections::BTreeMap;

/// The ways in which a comparison can go. Together they cover every value.
pub type Options = &'static [Signs];
/// Those of a comparison in which a tie may go either way.
pub const EITHER: Options = &[Signs::NOT_NEGATIVE, Signs::NOT_POSITIVE];
/// Those of any other comparison.
pub const STRICT: Options = &[Signs::NEGATIVE, Signs::ZERO, Signs::POSITIVE];

/// Those of a factor of a chain's rate. Where it is 0 the chain has other states.
const VANISHING: Options = &[Signs::NOT_ZERO, Signs::ZERO];

/// The first option that allows a sign, or the first of all if the sign is not known.
pub fn option_with(options: Options, sign: Option<Ordering>) -> Signs {
    let allows = |option: &Signs| sign.is_some_and(|sign| option.has(sign));
    options.iter().copied().find(allows).unwrap_or(options[0])
}

/// A comparison that depended on the parameters.
#[derive(Clone, Debug)]
pub struct Choice {
    /// The place among the facts of the one that it gave.
    pub fact: usize,
    /// How it could have gone.
    pub options: Options,
}

impl Choice {
    /// Whether it asked if a factor of a rate is 0.
    pub fn is_of_a_rate(&self) -> bool {
        self.options == VANISHING
    }
}

/// Another way in which one of the comparisons could have gone.
#[derive(Clone, Copy)]
pub struct Turn {
    /// The comparison's place among the choices.
    pub choice: usize,
    signs: Signs,
}

/// The facts and the choices of one run in symbols, in the order in which it met them.
#[derive(Clone, Debug, Default)]
pub struct Trail {
    /// The first comparisons, and how they are to go. The others go as they do at the sample point.
    pub preset: Vec<Fact>,
    /// The facts, in the order in which they were met. Each depends only on the choices before it.
    pub facts: Vec<Fact>,
    /// The comparisons.
    pub choices: Vec<Choice>,
    /// Whether one was a tie at the sample point, or had no value there.
    pub has_tie: bool,
    /// Whether one was of a function that is lost, or was not the one that was preset.
    pub is_lost: bool,
    /// Pairs of which the first is no greater.
    ordered: Vec<[Fraction; 2]>,
    /// Whether each factor of a rate that was asked about is 0.
    vanishing: BTreeMap<Polynomial, bool>,
}

impl Trail {
    /// The same trail, to be continued under another preset that agrees with its choices.
    pub fn with_preset(self, preset: &[Fact]) -> Self {
        Self { preset: preset.to_vec(), ..self }
    }

    /// Each comparison, and how it went.
    pub fn taken(&self) -> impl Iterator<Item = &Fact> {
        self.choices.iter().map(|choice| &self.facts[choice.fact])
    }

    /// The ways not taken, at every comparison after those that were preset.
    pub fn turns(&self) -> Vec<Turn> {
        let mut turns = Vec::new();
        for (place, choice) in self.choices.iter().enumerate().skip(self.preset.len()) {
            let others =
                choice.options.iter().filter(|&&signs| signs != self.facts[choice.fact].signs);
            turns.extend(others.map(|&signs| Turn { choice: place, signs }));
        }
        turns
    }

    /// The preset that makes the same choices up to a turn, and then takes it.
    pub fn preset_for(&self, turn: Turn) -> Vec<Fact> {
        self.taken().take(turn.choice).cloned().chain([self.fact_of(turn)]).collect()
    }

    /// The facts that hold once that turn is taken.
    pub fn facts_for(&self, turn: Turn) -> Vec<Fact> {
        [&self.facts[..self.choices[turn.choice].fact], &[self.fact_of(turn)]].concat()
    }

    fn fact_of(&self, turn: Turn) -> Fact {
        Fact { signs: turn.signs, ..self.facts[self.choices[turn.choice].fact].clone() }
    }

    /// Records a comparison, which goes as it is preset, or else as `suggested`.
    fn record(&mut self, function: Fraction, options: Options, suggested: Signs) -> Signs {
        let preset = self.preset.get(self.choices.len());
        // The runs cover all values only if each asks the same questions in the same order. One that
        // compared in parallel would not.
        self.is_lost |= preset.is_some_and(|preset| preset.function != function);
        let signs = preset.map_or(suggested, |preset| preset.signs);
        self.choices.push(Choice { fact: self.facts.len(), options });
        self.facts.push(Fact { function, signs });
        signs
    }

    /// Whether a factor of a rate is 0. Unless that is preset it is not, whatever the sample point.
    pub fn vanishes(&mut self, factor: &Polynomial) -> bool {
        if let Some(&is_zero) = self.vanishing.get(factor) {
            return is_zero;
        }
        let signs = self.record(Fraction::polynomial(factor.clone()), VANISHING, Signs::NOT_ZERO);
        self.vanishing.insert(factor.clone(), signs == Signs::ZERO);
        signs == Signs::ZERO
    }

    /// Whether a run of choices shows that `low` is no greater than `high`.
    pub fn orders(&self, low: &Fraction, high: &Fraction) -> bool {
        // The functions that are known to be at least `low`.
        let mut above = vec![low];
        loop {
            let leads_further = |[lesser, greater]: &&[Fraction; 2]| {
                above.contains(&lesser) && !above.contains(&greater)
            };
            match self.ordered.iter().find(leads_further) {
                Some([_, greater]) => above.push(greater),
                None => return above.contains(&high),
            }
        }
    }

    /// The signs that the earlier choices leave the difference of two functions.
    fn known_signs(&self, [left, right]: [&Fraction; 2], difference: &Fraction) -> Signs {
        let mut known = Signs::ANY;
        for Fact { function, signs } in self.taken() {
            if function.factors().eq(difference.factors()) {
                let ratio = &function.coefficient / &difference.coefficient;
                known = known.and(signs.times(Signs::of([ratio.sign()])));
            }
        }
        if self.orders(left, right) {
            known = known.and(Signs::NOT_POSITIVE);
        }
        if self.orders(right, left) {
            known = known.and(Signs::NOT_NEGATIVE);
        }
        known
    }

    /// How a comparison of two functions goes, given their difference and its sign at the sample point.
    pub fn choose(
        &mut self,
        [left, right]: [&Fraction; 2],
        difference: Fraction,
        sample: impl FnOnce() -> Option<Ordering>,
        options: Options,
    ) -> Signs {
        // A comparison that the earlier choices settle is no new choice.
        let known = self.known_signs([left, right], &difference);
        if let Some(settled) = options.iter().find(|option| known.is_within(**option)) {
            return *settled;
        }
        let sample = sample();
        self.has_tie |= sample.is_none_or(Ordering::is_eq);
        let signs = self.record(difference, options, option_with(options, sample));
        let pair = if signs.is_within(Signs::NOT_POSITIVE) { [left, right] } else { [right, left] };
        self.ordered.push(pair.map(Fraction::clone));
        signs
    }
}
