//! What a computation in symbols has taken for granted: the facts of a valid model, and the branches that
//! it chose. Running it again with other choices covers the other values of the parameters.

use crate::algebra::fraction::Fraction;
use crate::algebra::sign::Fact;
use crate::number::Signs;
use malachite::base::num::arithmetic::traits::Sign;
use std::cmp::Ordering;

/// The ways in which a comparison can go. Together they cover every value.
pub type Options = &'static [Signs];
/// Those of a comparison in which a tie may go either way, and of any other.
pub const EITHER: Options = &[Signs::NOT_NEGATIVE, Signs::NOT_POSITIVE];
/// See [`EITHER`].
pub const STRICT: Options = &[Signs::NEGATIVE, Signs::ZERO, Signs::POSITIVE];

/// A comparison that depended on the parameters.
#[derive(Clone, Debug)]
pub struct Choice {
    /// The place among the facts of the one that it gave.
    pub fact: usize,
    /// How it could have gone.
    pub options: Options,
}

/// See the module.
#[derive(Clone, Debug, Default)]
pub struct Trail {
    /// How the first comparisons are to go. The others go as they do at the sample point.
    pub preset: Vec<Signs>,
    /// The facts, in the order in which they were met. Each depends only on the choices before it.
    pub facts: Vec<Fact>,
    /// The comparisons.
    pub choices: Vec<Choice>,
    /// Whether one was a tie at the sample point, or was of a function that is lost.
    pub has_tie: bool,
    /// See [`Self::has_tie`].
    pub is_lost: bool,
    /// Pairs of which the first is no greater.
    ordered: Vec<[Fraction; 2]>,
}

impl Trail {
    /// How each comparison went.
    pub fn taken(&self) -> Vec<Signs> {
        self.choices.iter().map(|choice| self.facts[choice.fact].signs).collect()
    }

    /// Whether a run of choices shows that `low` is no greater than `high`.
    pub fn orders(&self, low: &Fraction, high: &Fraction) -> bool {
        let mut above = vec![low];
        while let Some([_, next]) =
            self.ordered.iter().find(|[a, b]| above.contains(&a) && !above.contains(&b))
        {
            above.push(next);
        }
        above.contains(&high)
    }

    /// How a comparison of two functions goes, given their difference and its sign at the sample point.
    pub fn choose(
        &mut self,
        [left, right]: [&Fraction; 2],
        difference: Fraction,
        sample: Ordering,
        options: Options,
    ) -> Signs {
        let earlier = self
            .choices
            .iter()
            .map(|choice| &self.facts[choice.fact])
            .filter(|fact| fact.function.factors().eq(difference.factors()));
        let turned = |fact: &Fact| {
            fact.signs
                .times(Signs::of([(&fact.function.coefficient / &difference.coefficient).sign()]))
        };
        let by_order = [
            (self.orders(left, right), Signs::NOT_POSITIVE),
            (self.orders(right, left), Signs::NOT_NEGATIVE),
        ];
        let known = earlier
            .map(turned)
            .chain(by_order.into_iter().filter_map(|(holds, signs)| holds.then_some(signs)))
            .fold(Signs::ANY, Signs::and);
        if let Some(settled) = options.iter().find(|option| known.is_within(**option)) {
            return *settled;
        }
        let own = options.iter().copied().find(|option| option.has(sample)).unwrap_or(options[0]);
        let signs = self.preset.get(self.choices.len()).copied().unwrap_or(own);
        self.has_tie |= sample.is_eq();
        self.choices.push(Choice { fact: self.facts.len(), options });
        self.facts.push(Fact { function: difference, signs });
        self.ordered.push(
            if signs.is_within(Signs::NOT_POSITIVE) { [left, right] } else { [right, left] }
                .map(Fraction::clone),
        );
        signs
    }
}
