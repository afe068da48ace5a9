//! What a verdict covers, as data. The scope of a proof is written from it.

use super::Check;
use crate::model::parameters::Role;
use crate::number::Rational;
use itertools::Itertools;

/// The states on which a statement was tested.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum States {
    /// Every state, however many there are.
    All,
    /// Those that were listed, up to a bound that the scope gives.
    Bounded,
}

/// A condition on which a verdict rests.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Condition {
    /// One that picks the values of the free parameters, such as that the model is stable.
    Domain(String),
    /// An equation that gives one parameter in terms of the others.
    Tie(String),
    /// An entry of `assume`.
    Stated(String),
    /// Any other.
    Other(String),
}

/// Something that a reader might take to be part of a verdict, and that is not.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Omission {
    /// That the measure adds up to 1, or to any finite number.
    Normalisation,
    /// That the rates and the measure are defined and non-negative. It holds the reason why
    /// that is not proved.
    Validity(String),
    /// That a chain is stable, and that its moments are finite.
    Moments,
}

/// What a verdict covers: the states, the parameters, and what it assumes or leaves out.
///
/// ```
/// use prodform::{Example, Options, States};
///
/// let model = Example::named("jackson")?.model()?;
/// let covers = model.prove_claim("global-balance", &Options::default())?.covers;
/// assert_eq!(covers.states(), Some(States::All));
/// assert!(!covers.free().is_empty());
/// assert_eq!(covers.not_examined(), ["normalisation"]);
/// # Ok::<(), prodform::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Covers {
    pub(crate) states: Option<States>,
    /// The free parameters that run over 0, 1, 2, ….
    pub(crate) whole: Vec<String>,
    /// The other free parameters.
    pub(crate) real: Vec<String>,
    pub(crate) functions: Vec<String>,
    pub(crate) fixed: Vec<(String, String)>,
    pub(crate) conditions: Vec<Condition>,
    pub(crate) omissions: Vec<Omission>,
    pub(crate) fails_at: Vec<(String, String)>,
    /// Whether the file could have claimed that its measure adds up to 1, and does not.
    pub(crate) could_claim_normalisation: bool,
}

/// Some parameters with their values: `c = 5, K = 9`.
pub(crate) fn assignments(values: &[(String, String)]) -> String {
    values.iter().map(|(name, value)| format!("{name} = {value}")).join(", ")
}

impl Covers {
    /// The states that were covered, if the statement is about states.
    pub fn states(&self) -> Option<States> {
        self.states
    }

    /// The parameters that were left free. With none, the verdict is about the given values alone.
    pub fn free(&self) -> Vec<&str> {
        self.whole.iter().chain(&self.real).map(String::as_str).collect()
    }

    /// Those of [`Self::free`] that run over 0, 1, 2, … and not over the real numbers.
    pub fn whole(&self) -> &[String] {
        &self.whole
    }

    /// The arbitrary positive functions that were left free.
    pub fn functions(&self) -> &[String] {
        &self.functions
    }

    /// The parameters that were held at one value, each with that value as an exact fraction.
    pub fn fixed(&self) -> &[(String, String)] {
        &self.fixed
    }

    /// Each condition that the verdict rests on, in words.
    pub fn assumptions(&self) -> Vec<&str> {
        let mut texts = Vec::new();
        for condition in &self.conditions {
            let (Condition::Domain(text)
            | Condition::Tie(text)
            | Condition::Stated(text)
            | Condition::Other(text)) = condition;
            texts.push(text.as_str());
        }
        texts
    }

    /// What a reader might take to be included: `normalisation`, that a measure adds up to 1;
    /// `validity`, that the rates and the measure are defined and non-negative; or `moments`, that a
    /// chain has a stationary distribution with finite moments.
    pub fn not_examined(&self) -> Vec<&'static str> {
        let name = |omission: &Omission| match omission {
            Omission::Normalisation => "normalisation",
            Omission::Validity(_) => "validity",
            Omission::Moments => "moments",
        };
        self.omissions.iter().map(name).collect()
    }

    /// Sizes next to the fixed ones at which the statement was refuted. Each changes one parameter.
    pub fn fails_at(&self) -> &[(String, String)] {
        &self.fails_at
    }

    /// What some checks on different models cover together. Their parameters do not add up.
    pub(crate) fn of_instances(checks: &[Check]) -> Self {
        let mut all = Self::default();
        for Check { covers, .. } in checks {
            if all.states != Some(States::Bounded) {
                all.states = covers.states.or(all.states);
            }
            all.include_conditions_of(covers);
        }
        all
    }

    /// Adds a parameter that has this role in a proof about a chain, and this value in its file.
    pub(crate) fn add_parameter(&mut self, name: &str, role: Role, value: &Rational) {
        match role {
            Role::Fixed => self.fixed.push((name.to_owned(), value.to_string())),
            Role::Whole(_) => self.whole.push(name.to_owned()),
            Role::Real(_) => self.real.push(name.to_owned()),
        }
    }

    /// The values that both this and another proof about the same model cover.
    pub(crate) fn shared_with(mut self, other: &Self) -> Self {
        self.fixed = self.fixed.iter().chain(&other.fixed).unique().cloned().collect();
        let is_free = |name: &String| self.fixed.iter().all(|(fixed, _)| fixed != name);
        let whole = self.whole.iter().chain(&other.whole).filter(|name| is_free(name));
        let whole: Vec<String> = whole.unique().cloned().collect();
        let real = self.real.iter().filter(|name| is_free(name) && !whole.contains(name));
        self.real = real.cloned().collect();
        self.whole = whole;
        self.include_conditions_of(other);
        self
    }

    /// Adds the conditions and the omissions of another, where they are new.
    fn include_conditions_of(&mut self, other: &Self) {
        for condition in &other.conditions {
            if !self.conditions.contains(condition) {
                self.conditions.push(condition.clone());
            }
        }
        for omission in &other.omissions {
            if !self.omissions.contains(omission) {
                self.omissions.push(omission.clone());
            }
        }
    }

    /// The free parameters and functions: `all non-negative integers c and all real l, u`.
    fn ranges(&self) -> Vec<String> {
        let real = if self.states.is_some() { "all real" } else { "all values of" };
        let kinds = [
            ("all non-negative integers", &self.whole),
            (real, &self.real),
            ("all positive functions", &self.functions),
        ];
        let mut ranges = Vec::new();
        for (range, names) in kinds {
            if !names.is_empty() {
                ranges.push(format!("{range} {}", names.join(", ")));
            }
        }
        ranges
    }

    /// The conditions that pick the values: ` at which the model is valid and every term is defined`.
    fn domain(&self) -> String {
        let mut clauses = Vec::new();
        for condition in &self.conditions {
            if let Condition::Domain(text) = condition {
                clauses.push(text.as_str());
            }
        }
        match &clauses[..] {
            [] => String::new(),
            [only] => format!(" at which {only}"),
            [first @ .., last] => format!(" at which {} and {last}", first.join(", ")),
        }
    }

    /// The states and the values of the parameters, and then [`Self::restrictions`].
    pub(crate) fn sentence(&self) -> String {
        let ranges = self.ranges();
        let values = format!("for {}{}", ranges.join(" and "), self.domain());
        let has_ties =
            self.conditions.iter().any(|condition| matches!(condition, Condition::Tie(_)));
        let extent = match (self.states, ranges.is_empty()) {
            (Some(States::All), true) => "on every state".to_owned(),
            (Some(States::All), false) => format!("on every state, {values}"),
            (_, true) if has_ties => "at the only parameter values that are allowed".to_owned(),
            (_, true) => "at the file's parameter values, as no parameter is free".to_owned(),
            (_, false) => values,
        };
        extent + &self.restrictions()
    }

    /// The clause that says that no values are known to be valid, for this reason.
    fn doubt_of_validity(&self, reason: &str) -> String {
        let is_domain = |condition: &Condition| matches!(condition, Condition::Domain(_));
        if self.conditions.iter().any(is_domain) {
            // A domain leaves out the invalid values, so the only doubt is whether any are left.
            format!(
                "; no values were confirmed to meet these conditions, so the statement may be \
                 vacuous ({reason})"
            )
        } else {
            format!(
                "; at these values, a rate or the measure may be negative or undefined in some \
                 state ({reason})"
            )
        }
    }

    /// What was fixed, tied, assumed or left out, as clauses that each start with their separator.
    pub(crate) fn restrictions(&self) -> String {
        let mut text = String::new();
        if !self.fixed.is_empty() {
            let lead =
                if self.states.is_some() { ", at" } else { "; counts and exponents are fixed at" };
            text += &format!("{lead} {}", assignments(&self.fixed));
        }
        if !self.fails_at.is_empty() {
            text += &format!("; it fails at {}", assignments(&self.fails_at));
        }
        let mut ties = Vec::new();
        let mut stated = Vec::new();
        let mut others = Vec::new();
        for condition in &self.conditions {
            match condition {
                Condition::Domain(_) => {}
                Condition::Tie(text) => ties.push(text.as_str()),
                Condition::Stated(text) => stated.push(text.as_str()),
                Condition::Other(text) => others.push(text.as_str()),
            }
        }
        for (lead, texts) in [("the model or `assume` requires", ties), ("assuming", stated)] {
            if !texts.is_empty() {
                text += &format!("; {lead} {}", texts.join(", "));
            }
        }
        for other in others {
            text += &format!("; {other}");
        }
        for omission in &self.omissions {
            text += &match omission {
                Omission::Normalisation => "; normalisation was not checked".to_owned(),
                Omission::Validity(reason) => self.doubt_of_validity(reason),
                // It is among the conditions too, and was written with those.
                Omission::Moments => String::new(),
            };
        }
        text
    }
}
