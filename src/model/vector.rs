//! A continuous-time Markov chain on vectors of whole numbers, as a user states it.

use crate::algebra::expression::{
    Claim, Condition, Expression, Function, Name, Operand, Slot, Term,
};
use crate::error::{Error, Result};
use crate::number::Rational;
use indexmap::{IndexMap, IndexSet};
use std::sync::Arc;

/// One way in which the state changes.
#[derive(Clone, Debug)]
pub struct Transition {
    /// Its name.
    pub name: String,
    /// What it adds to each coordinate.
    pub change: Vec<i64>,
    /// Its rate, at the state that it leaves.
    pub rate: Expression,
    /// What that state must meet.
    pub when: Option<Condition>,
}

/// A claim that, in every state, the flow out by some transitions is the flow in by others.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Balance {
    /// The places of the transitions out.
    pub out: Vec<usize>,
    /// Those of the transitions in.
    pub into: Vec<usize>,
}

/// The claim that a chain is stable where a condition on its parameters holds, and only there.
#[derive(Clone, Debug)]
pub struct StableIf {
    /// The condition.
    pub condition: Condition,
    /// The condition as it was written.
    pub text: String,
}

/// Everything about a chain but the values of its parameters.
#[derive(Clone, Debug)]
pub struct Rules {
    /// The names of the coordinates. Each is 0, 1, 2, ….
    pub coordinates: Vec<String>,
    /// What every state meets. A transition that would leave the states does not happen.
    pub domain: Option<Condition>,
    /// The transitions.
    pub transitions: Vec<Transition>,
    /// The names of arbitrary positive functions.
    pub functions: Vec<String>,
    /// The claimed stationary measure.
    pub measure: Option<Expression>,
    /// Whether detailed balance is claimed too.
    pub reversible: bool,
    /// Whether the measure is claimed to add up to 1.
    pub normalised: bool,
    /// The claimed condition for stability.
    pub stable: Option<StableIf>,
    /// The partial balances that are claimed.
    pub balances: IndexMap<String, Balance>,
    /// The functions of the state whose means are wanted.
    pub means: IndexMap<String, Expression>,
    /// The definition of each parameter, after those that it uses. A free one uses none.
    pub definitions: IndexMap<String, Expression>,
    /// The parameters that a `change` is written with.
    pub in_changes: IndexSet<String>,
    /// The coordinates that are treated as unbounded, if the chain is to be solved from its drift. A
    /// file names none. They choose a method, and no result rests on the choice.
    pub unbounded: Vec<usize>,
}

/// A chain at some values of its parameters.
#[derive(Clone, Debug)]
pub struct VectorChain<T = Rational> {
    /// Its rules.
    pub rules: Arc<Rules>,
    /// The value of every parameter, in the order of the definitions.
    pub parameters: IndexMap<String, T>,
    /// The first state. Unless the file gives one, it is the origin, which need not be a state.
    pub start: Vec<i64>,
}

/// The value of a name of a chain, given a state and the parameters in the order of their definitions.
pub fn value_of<T: Operand>(
    name: &Name,
    state: &[i64],
    parameters: &IndexMap<String, T>,
) -> Result<T> {
    let value = match name.slot {
        Some(Slot::Coordinate(place)) => state.get(place).map(|&value| T::number(&value.into())),
        Some(Slot::Parameter(place)) => parameters.get_index(place).map(|(_, value)| value.clone()),
        Some(Slot::Metric(_)) | None => None,
    };
    value.ok_or_else(|| Error::unknown("name", &name.word, []))
}

impl<T: Clone> VectorChain<T> {
    /// The same chain, to be solved from its drift with these coordinates unbounded.
    pub fn with_unbounded(&self, unbounded: &[usize]) -> Self {
        let rules = Rules { unbounded: unbounded.to_vec(), ..(*self.rules).clone() };
        Self { rules: Arc::new(rules), ..self.clone() }
    }
}

impl Rules {
    /// What a name stands for in the chain's expressions. One with arguments is a metric, which
    /// they cannot use.
    pub fn slot(&self, name: &Name) -> Option<Slot> {
        if name.arguments.is_some() {
            return None;
        }
        let word = name.word.as_str();
        let coordinate = self.coordinates.iter().position(|name| name == word);
        coordinate
            .map(Slot::Coordinate)
            .or_else(|| self.definitions.get_index_of(word).map(Slot::Parameter))
    }

    /// The same rules, with a slot for every name in their expressions.
    pub fn resolved(self) -> Self {
        let resolver = |name: &Name| self.slot(name);
        let mut rules = self.clone();
        for transition in &mut rules.transitions {
            transition.rate.resolve(&resolver);
            if let Some(condition) = &mut transition.when {
                condition.resolve(&resolver);
            }
        }
        if let Some(condition) = &mut rules.domain {
            condition.resolve(&resolver);
        }
        if let Some(stable) = &mut rules.stable {
            stable.condition.resolve(&resolver);
        }
        let expressions = rules
            .measure
            .iter_mut()
            .chain(rules.means.values_mut())
            .chain(rules.definitions.values_mut());
        for expression in expressions {
            expression.resolve(&resolver);
        }
        rules
    }

    /// A state in words: `x = 1, y = 0`.
    pub fn written(&self, state: &[i64]) -> String {
        itertools::join(
            self.coordinates.iter().zip(state).map(|(name, value)| format!("{name} = {value}")),
            ", ",
        )
    }

    /// Makes an error name the state at which it arose, and point at the key of `path`.
    pub fn blame(&self, error: Error, state: &[i64], path: &[&str]) -> Error {
        let place = format!("`{}` at {}", path.join("."), self.written(state));
        error.at_span(None).about(place).at_path(path)
    }

    /// The balance of all transitions out against all in.
    pub fn global_balance(&self) -> Balance {
        let all: Vec<usize> = (0..self.transitions.len()).collect();
        Balance { out: all.clone(), into: all }
    }

    /// For each change or its opposite, the flow out by it against the flow in by the opposite.
    pub fn detailed_balances(&self) -> Vec<Balance> {
        let by = |change: &[i64]| -> Vec<usize> {
            (0..self.transitions.len()).filter(|&t| self.transitions[t].change == change).collect()
        };
        let mut seen = IndexSet::new();
        let mut balances = Vec::new();
        for Transition { change, .. } in &self.transitions {
            let opposite: Vec<i64> = change.iter().map(|step| -step).collect();
            if seen.contains(change) {
                continue;
            }
            seen.insert(change.clone());
            let is_new_pair = seen.insert(opposite.clone());
            if is_new_pair {
                balances.push(Balance { out: by(change), into: by(&opposite) });
            }
        }
        balances
    }

    fn conditions(&self) -> impl Iterator<Item = &Condition> {
        self.domain
            .iter()
            .chain(self.transitions.iter().filter_map(|transition| transition.when.as_ref()))
    }

    /// Every expression that is evaluated at a state.
    pub fn expressions(&self) -> impl Iterator<Item = &Expression> {
        let rates = self.transitions.iter().map(|transition| &transition.rate);
        self.conditions()
            .flat_map(Condition::sides)
            .chain(rates)
            .chain(&self.measure)
            .chain(self.means.values())
    }

    /// Every number that is written in those.
    pub fn numbers(&self) -> Vec<Rational> {
        let number = |part: &Expression| {
            if let Term::Number(value) = &part.term { Some(value.clone()) } else { None }
        };
        self.expressions().flat_map(Expression::parts).filter_map(number).collect()
    }

    /// Whether an expression depends on the state, or on the index of a sum or a product around it.
    pub fn varies(expression: &Expression) -> bool {
        let is_a_coordinate = |name: &&Name| matches!(name.slot, Some(Slot::Coordinate(_)));
        expression.has_outer_index() || expression.names().iter().any(is_a_coordinate)
    }

    /// The parameters that are given as plain numbers, in the order of the definitions.
    pub fn free_parameters(&self) -> IndexSet<&str> {
        self.free_in(self.definitions.keys().map(String::as_str))
    }

    /// The free parameters that these parameters are made of.
    pub fn free_in<'a>(
        &'a self,
        parameters: impl IntoIterator<Item = &'a str>,
    ) -> IndexSet<&'a str> {
        let mut used: IndexSet<&str> = parameters.into_iter().collect();
        for (name, definition) in self.definitions.iter().rev() {
            if used.contains(name.as_str()) {
                used.extend(definition.names().iter().map(|name| name.word.as_str()));
            }
        }
        used.retain(|name| {
            self.definitions.get(*name).is_some_and(|definition| definition.names().is_empty())
        });
        used
    }

    /// The groups of expressions that are compared with each other, where one depends on the state.
    fn comparisons(&self) -> Vec<Vec<&Expression>> {
        fn sides(claim: &Claim) -> Vec<&Expression> {
            vec![&claim.left, &claim.right]
        }
        let mut groups: Vec<Vec<&Expression>> =
            self.conditions().flat_map(Condition::comparisons).map(sides).collect();
        for part in self.expressions().flat_map(Expression::parts) {
            match &part.term {
                Term::If(condition, _) => {
                    groups.extend(condition.comparisons().into_iter().map(sides))
                }
                Term::Call(Function::Min | Function::Max, arguments) => {
                    groups.push(arguments.iter().collect())
                }
                _ => {}
            }
        }
        groups.retain(|group| group.iter().any(|side| Self::varies(side)));
        groups
    }

    /// The free parameters that are counts, or that are compared with the state. One that only
    /// multiplies the state in a comparison, as μ does in min(nμ, cμ), is left out.
    pub fn sizes(&self) -> IndexSet<&str> {
        let mut sizes = self.words_in_counts();
        for group in self.comparisons() {
            let scales = Self::scales_in(&group);
            sizes.extend(group.into_iter().flat_map(words).filter(|word| !scales.contains(word)));
        }
        self.free_in(sizes)
    }

    /// The same, with those that only multiply the state too.
    pub fn sizes_and_scales(&self) -> IndexSet<&str> {
        let mut sizes = self.words_in_counts();
        sizes.extend(self.comparisons().into_iter().flatten().flat_map(words));
        self.free_in(sizes)
    }

    /// The names in the expressions that must be whole numbers.
    fn words_in_counts(&self) -> Vec<&str> {
        let all = self.expressions().chain(self.definitions.values());
        all.flat_map(Expression::counts).flat_map(words).collect()
    }

    /// The names in the factors that multiply or divide something that varies.
    fn scales_in<'a>(expressions: &[&'a Expression]) -> IndexSet<&'a str> {
        let mut scales = IndexSet::new();
        let parts = expressions.iter().flat_map(|expression| expression.parts());
        for product in parts.filter(|part| Self::varies(part)) {
            for (_, factor) in product.factors().unwrap_or_default() {
                if !Self::varies(factor) {
                    scales.extend(words(factor));
                }
            }
        }
        scales
    }
}

/// The names in an expression.
pub fn words(expression: &Expression) -> impl Iterator<Item = &str> {
    expression.names().into_iter().map(|name| name.word.as_str())
}

/// The names in the ends of an expression's ranges, and in its factorials.
pub fn names_in_counts(expression: &Expression) -> Vec<&str> {
    let mut counts = Vec::new();
    for part in expression.parts() {
        match &part.term {
            Term::Series(series) => counts.extend([&series.from, &series.to]),
            Term::Call(Function::Factorial | Function::Binomial, arguments) => {
                counts.extend(arguments)
            }
            _ => {}
        }
    }
    counts.into_iter().flat_map(words).collect()
}
