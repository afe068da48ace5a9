//! A chain's condition for stability and its drift, at one set of values.

use crate::algebra::expression::Condition;
use crate::error::{Error, Result};
use crate::limits::Meter;
use crate::model::claims::Assumed;
use crate::model::parameters::Values;
use crate::model::{Kind, VectorChain};
use crate::number::Rational;
use crate::solve::Answer;
use crate::solve::meanings::Meanings;
use crate::verdict::{Side, Witness};

/// The two answers at a point that is valid and meets the assumptions.
#[derive(Clone, Copy)]
pub struct Answers {
    /// Whether the condition holds.
    pub is_said_to_be_stable: bool,
    /// Whether the chain is stable.
    pub is_stable: bool,
}

fn in_a_word(is_stable: bool) -> &'static str {
    if is_stable { "stable" } else { "unstable" }
}

impl Answers {
    /// The answers for a chain, where `solve` decides its stability. `None` if an assumption fails.
    pub fn of(
        chain: &VectorChain,
        condition: &Condition,
        assumed: &[Assumed],
        solve: impl FnOnce() -> Result<Answer>,
        meter: &Meter,
    ) -> Result<Option<Self>> {
        let meanings = Meanings {
            parameters: &chain.parameters,
            answer: &Answer::new(Kind::Chain),
            derivative: &|_| Err(Error::input("`derivative` cannot be used here")),
            meter,
        };
        if !meanings.meet(assumed)? {
            return Ok(None);
        }
        let is_stable = solve()?.stable;
        let is_said_to_be_stable = meanings
            .holds(condition)
            .map_err(|error| error.at_span(None).about("`stable`").at_path(&["stable"]))?;
        Ok(Some(Self { is_said_to_be_stable, is_stable }))
    }

    /// Whether the condition gives the right answer.
    pub fn agree(self) -> bool {
        self.is_said_to_be_stable == self.is_stable
    }

    /// What the chain is, in a word.
    pub fn found(self) -> &'static str {
        in_a_word(self.is_stable)
    }

    /// The witness that they differ at some values of the free parameters, and how to read it.
    pub fn witness(self, values: Values<Rational>) -> (Witness, &'static str) {
        let written = values.iter().map(|(name, value)| format!("{name} = {value}"));
        let mut state = itertools::join(written, ", ");
        if values.is_empty() {
            state = "the file's parameter values".to_owned();
        }
        let said = Side::words(in_a_word(self.is_said_to_be_stable));
        let mut witness = Witness::new(state, Side::words(self.found()), "==", said);
        witness.set_parameters(values.into_iter().collect());
        let scope = "at the witness, the drift shows that the chain is as on the left, and the \
                     condition says that it is as on the right";
        (witness, scope)
    }
}
