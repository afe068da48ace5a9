//! A chain with a measure, made ready for its sums.

use super::levels::{all_parameters, vectors_at};
use super::samples::draw;
use super::sums::{Freedom, Metric, Setting};
use crate::algebra::expression::{
    Claim, Condition, Evaluator, Expression, Name, Operand, Relation, Slot, Term,
    not_differentiable,
};
use crate::chain::vector::Walker;
use crate::error::{Error, ErrorKind, Result};
use crate::limits::{Meter, VARIABLES};
use crate::model::claims::{Assumed, NamedClaim};
use crate::model::measure::SplitMeasure;
use crate::model::parameters::Values;
use crate::model::vector::{Rules, names_in_counts, value_of, words};
use crate::model::{Kind, VectorChain};
use crate::number::{Positive, Rational, Real};
use crate::prove::balance::{self, Extent};
use crate::solve::answer::{Answer, Label, Metrics};
use crate::solve::meanings::{label, metric};
use crate::verdict::{Check, Omission};
use indexmap::IndexSet;
use std::sync::Arc;

/// The name of the sum of the whole measure, in a claim and in a formula.
pub const NORMALISING_CONSTANT: &str = "normalising_constant";

/// The vectors that are looked at for the sign of a measure.
const VECTORS: usize = 200;
/// The values at which its constant is looked at.
const SAMPLES: usize = 40;

/// A chain whose measure is split in two, with the assumptions of its file.
pub struct Subject {
    /// The chain, whose measure is only the factor that depends on the state.
    pub chain: VectorChain,
    /// The other factor, if there is one.
    pub constant: Option<Expression>,
    /// The file's `assume`.
    pub assumed: Vec<Assumed>,
    /// The same, with the names resolved.
    pub conditions: Vec<Condition>,
    /// The chain without its means, and without the parameters that only those and the claims use.
    /// Such a parameter is often undefined just where stability is lost, as 1 / (1 − ρ) is.
    bare: Rules,
}

/// A claim whose names are resolved, with the assumptions that it has besides the file's.
pub struct Resolved {
    pub claim: Claim,
    pub assumed: Vec<Condition>,
}

/// The value of the constant of a measure, given every parameter, if the plain evaluator has one.
fn value_of_constant(constant: &Expression, parameters: &Values, meter: &Meter) -> Option<Real> {
    let lookup = |name: &Name| value_of(name, &[], parameters).map(Real::Exact);
    constant.evaluate(&lookup, meter).ok()
}

/// A chain with another measure.
fn with_measure(chain: &VectorChain, measure: &Expression) -> VectorChain {
    let rules = Rules { measure: Some(measure.clone()), ..(*chain.rules).clone() };
    VectorChain { rules: Arc::new(rules), ..chain.clone() }
}

/// Whether the first state near the origin whose measure is not 0 has a positive one.
fn starts_positive(chain: &VectorChain, meter: &Meter) -> bool {
    let one = |_, _: &[_]| Rational::one();
    let walker = Walker { arbitrary: Some(&one), ..Walker::new(chain, meter) };
    let weights = vec![1; chain.start.len()];
    let nearby = (0..).flat_map(|level| vectors_at(&weights, level)).take(VECTORS);
    let mut answers =
        std::iter::once(chain.start.clone()).chain(nearby).map(|x| walker.has_weight(&x));
    matches!(answers.find(|answer| !matches!(answer, Ok(false))), Some(Ok(true)))
}

/// The same rules without the means, and without the derived parameters that nothing left uses.
fn bare(rules: &Rules, conditions: &[Condition]) -> Rules {
    let mut bare = Rules { means: Default::default(), stable: None, ..rules.clone() };
    let expressions = bare.expressions().chain(conditions.iter().flat_map(Condition::sides));
    let mut used: IndexSet<String> = rules.in_changes.clone();
    used.extend(expressions.flat_map(Expression::names).map(|name| name.word.clone()));
    for (name, definition) in rules.definitions.iter().rev() {
        if used.contains(name) {
            used.extend(definition.names().iter().map(|name| name.word.clone()));
        }
    }
    bare.definitions
        .retain(|name, definition| used.contains(name) || definition.names().is_empty());
    bare.resolved()
}

/// The most sums and products that are open at once in an expression.
fn nesting(expression: &Expression) -> usize {
    let inner = expression.operands().into_iter().map(nesting).max().unwrap_or(0);
    inner + usize::from(matches!(expression.term, Term::Series(_)))
}

impl Subject {
    /// `None` if the chain has no measure.
    pub fn new(chain: &VectorChain, assumed: &[Assumed], meter: &Meter) -> Option<Self> {
        let mut split = SplitMeasure::of(chain.rules.measure.as_ref()?);
        // In (ρⁿ − rⁿ) / (ρ − r), both factors may be negative.
        let own =
            split.constant.as_ref().and_then(|it| value_of_constant(it, &chain.parameters, meter));
        if own.is_some_and(|value| value.is_negative()) {
            let negated = split.clone().negated();
            if starts_positive(&with_measure(chain, &negated.varying), meter) {
                split = negated;
            }
        }
        let chain = with_measure(chain, &split.varying);
        let conditions = balance::resolved(assumed, &chain.rules);
        Some(Self {
            bare: bare(&chain.rules, &conditions),
            constant: split.constant,
            assumed: assumed.to_vec(),
            conditions,
            chain,
        })
    }

    pub fn rules(&self) -> &Rules {
        &self.chain.rules
    }

    /// The free parameters, with the file's values.
    pub fn own(&self) -> Values {
        let count = self.rules().free_parameters().len();
        self.chain
            .parameters
            .iter()
            .take(count)
            .map(|(name, it)| (name.clone(), it.clone()))
            .collect()
    }

    /// Whether a state near the origin has a positive measure at the file's values.
    pub fn has_weight(&self, meter: &Meter) -> bool {
        starts_positive(&self.chain, meter)
    }

    /// Whether the plain evaluator finds that some values of the free parameters meet the assumptions.
    pub fn meets_the_assumptions(&self, values: &Values, meter: &Meter) -> bool {
        let parameters = all_parameters(self.rules(), values, meter);
        let lookup = |name: &Name| value_of(name, &[], &parameters).map(Real::Exact);
        let evaluator = Evaluator::new(&lookup, meter);
        self.conditions.iter().all(|condition| matches!(evaluator.holds(condition), Ok(true)))
    }

    /// Whether the constant of the measure is 0 at all the sample values that meet the assumptions and
    /// give it a value, of which there is at least one. They are near the `numbers` of the file.
    pub fn seems_to_vanish(&self, numbers: &[Rational], meter: &Meter) -> bool {
        let Some(constant) = &self.constant else { return false };
        let Ok(setting) = self.setting(&self.own(), &self.freedoms(&[])[0]) else { return false };
        let budget = &meter.briefly();
        let mut has_a_value = false;
        for values in draw(&setting, numbers, SAMPLES) {
            if !self.meets_the_assumptions(&values, budget) {
                continue;
            }
            let parameters = all_parameters(self.rules(), &values, budget);
            match value_of_constant(constant, &parameters, budget) {
                Some(value) if value.is_zero() => has_a_value = true,
                Some(_) => return false,
                None => {}
            }
        }
        has_a_value
    }

    /// Decides global balance for the factor of the measure that depends on the state.
    pub fn global_balance(&self, extent: Extent, meter: &Meter) -> Result<Check> {
        let mut parameters = self.chain.parameters.clone();
        parameters.retain(|name, _| self.bare.definitions.contains_key(name));
        let rules = Arc::new(self.bare.clone());
        let chain = VectorChain { rules, parameters, start: self.chain.start.clone() };
        balance::global(&chain, &self.assumed, extent, meter)
    }

    /// Whether no rate is negative at some values of the free parameters, and the measure has one
    /// sign. If so, what is left in doubt. If not, `None`.
    pub fn validity_at(&self, values: &Values, meter: &Meter) -> Result<Option<Vec<Omission>>> {
        let mut candidates = vec![self.bare.clone()];
        if self.constant.is_some() {
            let measure = self.bare.measure.clone().map(|it| Expression::number((-1).into()) * it);
            candidates.push(Rules { measure, ..self.bare.clone() });
        }
        for rules in &candidates {
            match balance::validity_at(rules, values, meter) {
                Ok(doubt) => return Ok(Some(doubt.into_iter().collect())),
                Err(error) if error.kind() == ErrorKind::Cancelled => return Err(error),
                Err(_) => {}
            }
        }
        Ok(None)
    }

    /// The setting in which some parameters vary, and the others have these values.
    pub fn setting(&self, values: &Values, freedom: &Freedom) -> Result<Setting<'_>> {
        let constant = self.constant.as_ref();
        Setting::new(self.rules(), constant, &self.conditions, values, freedom).ok_or_else(|| {
            Error::limit(format!(
                "a measure can be summed with at most {VARIABLES} coordinates and free parameters"
            ))
        })
    }

    /// No parameter varies, and there is room for the indices of the chain and of `statement`.
    pub fn no_freedom<'a>(&self, statement: &[&Expression]) -> Freedom<'a> {
        let rules = self.rules();
        let of_parameters = statement.iter().copied().chain(&self.constant);
        let of_parameters = of_parameters.chain(self.conditions.iter().flat_map(Condition::sides));
        // No coordinate is open while these are evaluated.
        let outside = of_parameters.map(|it| nesting(it).saturating_sub(rules.coordinates.len()));
        let deepest = rules.expressions().map(nesting).chain(outside).max().unwrap_or(0);
        let in_definitions = rules.definitions.values().map(nesting).max().unwrap_or(0);
        Freedom { nesting: deepest + in_definitions, ..Freedom::default() }
    }

    /// The choices of which parameters vary for a statement with these expressions, the widest first.
    /// Any choice is sound, because the scope of a verdict is written from the same setting.
    ///
    /// A parameter is whole wherever the proof of balance takes it to be, so that proof covers these
    /// values. One that is in a `change` keeps its value.
    pub fn freedoms<'a>(&'a self, statement: &[&'a Expression]) -> Vec<Freedom<'a>> {
        let rules = self.rules();
        let outside_the_chain = || statement.iter().copied().chain(&self.constant);
        let mut sizes = rules.sizes();
        sizes.extend(rules.free_in(outside_the_chain().flat_map(names_in_counts)));
        // An exponent there may be real, as λ / ν is. It is a count only if the chain does not use it.
        let in_the_chain = rules.free_in(rules.expressions().flat_map(words));
        let exponents =
            rules.free_in(outside_the_chain().flat_map(Expression::counts).flat_map(words));
        sizes.extend(exponents.difference(&in_the_chain));
        let mut scales = rules.sizes_and_scales();
        scales.extend(&sizes);
        let in_changes = rules.free_in(rules.in_changes.iter().map(String::as_str));

        let mut all: Vec<Freedom> = Vec::new();
        for fixed in [&IndexSet::new(), &sizes, &scales] {
            let mut freedom = self.no_freedom(statement);
            for name in rules.free_parameters() {
                let own = &self.chain.parameters[name];
                let is_natural = *own.denominator_ref() == 1u32 && *own >= 0u32;
                if fixed.contains(name) || in_changes.contains(name) {
                    continue;
                } else if sizes.contains(name) && is_natural {
                    freedom.wholes.push(name);
                } else {
                    freedom.reals.push(name);
                }
            }
            let count = |freedom: &Freedom| freedom.wholes.len() + freedom.reals.len();
            if all.last().is_none_or(|wider| count(wider) > count(&freedom)) {
                all.push(freedom);
            }
        }
        all
    }

    /// The name of a metric, as a claim writes it.
    pub fn label(&self, metric: Metric) -> Label {
        let rules = self.rules();
        let means = rules.means.keys();
        let (metric, of) = match metric {
            Metric::Mean(place) => (means[place].as_str(), None),
            Metric::Throughput(place) => ("throughput", Some(&rules.transitions[place].name)),
            Metric::NormalisingConstant => (NORMALISING_CONSTANT, None),
        };
        Label { metric: metric.to_owned(), of: of.into_iter().cloned().collect() }
    }

    /// An answer with these values. If a mean has the name of the normalising constant, it hides that.
    pub fn answer<V>(&self, values: impl IntoIterator<Item = (Metric, V)>) -> Answer<V> {
        let mut answer = Answer::new(Kind::Chain);
        for (metric, value) in values {
            let Label { metric, mut of } = self.label(metric);
            match of.pop() {
                Some(owner) => {
                    answer.members.insert(owner, Metrics::from_iter([(metric, value)]).into());
                }
                None if answer.system.contains_key(metric.as_str()) => {}
                None => answer.system.insert(metric, value),
            }
        }
        answer
    }

    /// Gives each name in a claim its slot. A bare name is a parameter if there is one.
    pub fn resolve(&self, named: &NamedClaim) -> Result<Resolved> {
        let rules = self.rules();
        let slots = self.answer(Metric::all(rules).into_iter().zip(0..));
        let slot = |name: &Name| match rules.slot(name) {
            Some(Slot::Parameter(place)) => Some(Slot::Parameter(place)),
            _ => slots.get(&label(name)).map(|&place| Slot::Metric(place)),
        };
        let explain = |name: &Name| match metric(&slots, name) {
            Err(error) if name.arguments.is_some() => error,
            _ => {
                let known =
                    rules.definitions.keys().map(String::as_str).chain(slots.system.names());
                Error::unknown("name", &name.word, known)
            }
        };

        let own_assumed = &named.assumed[self.assumed.len().min(named.assumed.len())..];
        let mut written = vec![(named.sides().to_vec(), &named.place)];
        written.extend(own_assumed.iter().map(|it| (it.condition.sides(), &it.place)));
        let differentiable = self.freedoms(&named.expressions()).swap_remove(0).reals;
        for (sides, place) in written {
            let blame = |error: Error, name: &Name| {
                Err(place.blame_within(error.at_span(Some(name.span.clone()))))
            };
            for side in sides {
                if let Some(name) = side.names().into_iter().find(|name| slot(name).is_none()) {
                    return blame(explain(name), name);
                }
                let is_wrong = |name: &&Name| !differentiable.contains(&name.word.as_str());
                if let Some(name) = side.differentiated().into_iter().find(is_wrong) {
                    return blame(not_differentiable(), name);
                }
            }
        }

        let mut claim = named.claim.clone();
        claim.left.resolve(&slot);
        claim.right.resolve(&slot);
        let mut assumed: Vec<Condition> =
            own_assumed.iter().map(|it| it.condition.clone()).collect();
        for condition in &mut assumed {
            condition.resolve(&slot);
        }
        Ok(Resolved { claim, assumed })
    }

    /// The claim that the measure adds up to 1.
    pub fn normalised(&self) -> Claim {
        let slot = Metric::all(self.rules()).len() - 1;
        let mut left = Expression::name(NORMALISING_CONSTANT.to_owned());
        left.resolve(&|_| Some(Slot::Metric(slot)));
        let relation = Relation::EQUAL;
        Claim { left, relation, right: Expression::number(1.into()) }
    }
}
