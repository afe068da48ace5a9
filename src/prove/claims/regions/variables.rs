//! Which parameters of a model can vary, and which are tied down by the model itself.

use super::symbols::{Symbols, require_general};
use super::ties::{Tie, on_every_branch};
use crate::algebra::expression::{Expression, Name};
use crate::algebra::sign::Fact;
use crate::algebra::symbolic::Symbolic;
use crate::error::{Error, ErrorKind, Result};
use crate::limits::{Meter, VARIABLES};
use crate::model::Template;
use crate::model::claims::{Assumed, NamedClaim};
use crate::model::parameters::{Values, lookup};
use crate::model::template::Instance;
use crate::number::{Exact, Field, Rational};
use crate::solve::assumption::Premises;
use crate::verdict::{Condition, Covers};

/// A parameter that is determined by the others.
struct Tied {
    name: String,
    /// Its value in the file.
    own: Rational,
    /// What it equals.
    definition: String,
}

/// The parameters that were given as plain numbers, sorted by what they can do.
pub struct Variables {
    /// The model, with each tied parameter redefined.
    pub template: Template,
    /// Those that vary, with the file's values.
    pub free: Vec<(String, Rational)>,
    /// Those that are held at other values than the file's.
    held: Vec<(String, Rational)>,
    /// Those used in a count or an exponent.
    pub fixed: Vec<(String, Rational)>,
    /// Those that a valid model determines from the others.
    tied: Vec<Tied>,
    /// The assumptions, as they were written.
    assuming: Vec<String>,
}

impl Variables {
    /// Reads the model with symbols in place of the parameters, and sees what becomes of them.
    pub fn new(
        template: &Template,
        claims: &[NamedClaim],
        assumed: &[Assumed],
        meter: &Meter,
    ) -> Result<Self> {
        template.system::<Rational>()?;
        let mut variables = Self {
            template: template.clone(),
            free: template.free_parameters()?,
            held: vec![],
            fixed: vec![],
            tied: vec![],
            assuming: Assumed::texts(assumed),
        };
        while variables.fix_counts(claims, meter)?
            || variables.tie_by_the_model(meter)?
            || variables.tie_by_assumption(claims, assumed, meter)?
        {}
        Ok(variables)
    }

    /// Takes parameters that are used as counts out of the free ones. Tells whether it found any.
    fn fix_counts(&mut self, claims: &[NamedClaim], meter: &Meter) -> Result<bool> {
        for chunk in self.free.clone().chunks(VARIABLES) {
            let symbols = Symbols::new(chunk, &[], meter)?;
            // If the reading fails, what it found until then still counts.
            if let Ok(Instance { parameters, .. }) = self.template.instance(&symbols.values) {
                let parameter = |name: &Name| lookup(&parameters, name);
                let sides = claims.iter().flat_map(|claim| [&claim.claim.left, &claim.claim.right]);
                // A count with a metric in it fails here, and is caught when it is computed.
                for count in sides.flat_map(Expression::counts) {
                    if count.has_outer_index() {
                        let values =
                            count.names().into_iter().filter_map(|name| parameter(name).ok());
                        values.for_each(|value| _ = value.fixed());
                    } else if let Ok(value) = count.evaluate(&parameter, meter) {
                        value.fixed();
                    }
                }
            }
            let counts = std::mem::take(&mut symbols.space.findings().fixed);
            if !counts.is_empty() {
                self.fixed.extend(self.free.extract_if(.., |(name, _)| counts.contains(name)));
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The equation that `work` records on every branch.
    fn tie_in(&self, work: impl Fn(&Values<Symbolic>), meter: &Meter) -> Result<Option<Tie>> {
        if self.free.len() > VARIABLES {
            return Ok(None);
        }
        on_every_branch(&self.free, work, meter)
    }

    /// The model with a parameter redefined by a tie, unless that makes a cycle of definitions.
    fn redefined(&self, tie: &Tie) -> Option<Template> {
        let definition = Expression::parse(&tie.definition).ok()?;
        self.template.redefined(&tie.name, definition).ok()
    }

    fn adopt(&mut self, Tie { name, definition }: Tie, template: Template) {
        self.template = template;
        for (name, own) in self.free.extract_if(.., |(free, _)| *free == name) {
            self.tied.push(Tied { name, own, definition: definition.clone() });
        }
    }

    /// Ties a parameter by an equation that every valid model satisfies. Tells whether it did.
    fn tie_by_the_model(&mut self, meter: &Meter) -> Result<bool> {
        let read = |given: &Values<Symbolic>| drop(self.template.instance(given));
        let Some(tie) = self.tie_in(read, meter)? else { return Ok(false) };
        let Some(template) = self.redefined(&tie) else { return Ok(false) };
        // An equation that the file's own values break would turn the model into another.
        let own = |template: &Template| template.parameters_at::<Rational>(&Values::new()).ok();
        if own(&template) != own(&self.template) {
            return Ok(false);
        }
        self.adopt(tie, template);
        Ok(true)
    }

    /// Ties a parameter by an equation that is assumed. Tells whether it did.
    fn tie_by_assumption(
        &mut self,
        claims: &[NamedClaim],
        assumed: &[Assumed],
        meter: &Meter,
    ) -> Result<bool> {
        // A derivative is by one parameter alone, so it must not drag another along.
        let claimed = claims.iter().flat_map(|claim| [&claim.claim.left, &claim.claim.right]);
        let mut sides = claimed.chain(assumed.iter().flat_map(|assumed| assumed.condition.sides()));
        if sides.any(|side| !side.differentiated().is_empty()) {
            return Ok(false);
        }
        for equation in assumed.iter().flat_map(|assumed| assumed.condition.equations()) {
            let record = |given: &Values<Symbolic>| {
                let Ok(parameters) = self.template.parameters_at(given) else { return };
                let value =
                    |side: &Expression| side.evaluate(&|name| lookup(&parameters, name), meter);
                if let (Ok(left), Ok(right)) = (value(&equation.left), value(&equation.right)) {
                    left.tie(&right);
                }
            };
            if let Some(tie) = self.tie_in(record, meter)?
                && let Some(template) = self.redefined(&tie)
            {
                self.adopt(tie, template);
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The free parameters at `point`.
    pub fn at(&self, point: &[Rational]) -> Vec<(String, Rational)> {
        self.free.iter().map(|(name, _)| name.clone()).zip(point.iter().cloned()).collect()
    }

    /// The same in words.
    pub fn written(&self, point: &[Rational]) -> String {
        if point.is_empty() {
            return "the file's own values".to_owned();
        }
        itertools::join(
            self.at(point).iter().map(|(name, value)| format!("{name} = {value}")),
            ", ",
        )
    }

    /// The ties, as in `q = 1 - p`.
    pub fn ties(&self) -> Vec<String> {
        self.tied.iter().map(|tied| format!("{} = {}", tied.name, tied.definition)).collect()
    }

    /// The parameters of `template`, where nothing is tied: the free ones, and then those that are
    /// tied here.
    pub fn untied(&self, template: &Template) -> Self {
        let mut free = self.free.clone();
        free.extend(self.tied.iter().map(|tied| (tied.name.clone(), tied.own.clone())));
        Self {
            template: template.clone(),
            free,
            held: vec![],
            fixed: self.fixed.clone(),
            tied: vec![],
            assuming: self.assuming.clone(),
        }
    }

    /// A point, followed by the values that it gives the tied parameters, if it gives them any.
    pub fn with_tied(&self, point: &[Rational]) -> Option<Vec<Rational>> {
        let mut whole = point.to_vec();
        if !self.tied.is_empty() {
            let values = self.template.parameters_at(&self.at(point).into_iter().collect()).ok()?;
            whole.extend(self.tied.iter().map(|tied| values[&tied.name].clone()));
        }
        Some(whole)
    }

    /// The same with only some of the parameters free, and the others fixed at `point`.
    pub fn narrowed(&self, names: &[&str], point: &[Rational]) -> Self {
        let (free, held) =
            self.at(point).into_iter().partition(|(name, _)| names.contains(&name.as_str()));
        Self {
            template: self.template.clone(),
            free,
            held,
            fixed: vec![],
            tied: vec![],
            assuming: vec![],
        }
    }

    /// The file's values of the free parameters.
    pub fn own(&self) -> Vec<Rational> {
        self.free.iter().map(|(_, value)| value.clone()).collect()
    }

    /// Symbols for the free parameters, with `point` as their sample values. See [`Symbols::new`].
    pub fn symbols(&self, point: &[Rational], preset: &[Fact], meter: &Meter) -> Result<Symbols> {
        let mut symbols = Symbols::new(&self.at(point), preset, meter)?;
        let held = self.held.iter().map(|(name, value)| (name.clone(), Symbolic::rational(value)));
        symbols.values.extend(held);
        Ok(symbols)
    }

    /// The model in those symbols.
    pub fn instance(&self, symbols: &Symbols) -> Result<Instance<Symbolic>> {
        let instance = self.template.instance(&symbols.values);
        require_general(&symbols.space)?;
        instance.map_err(only_at_special_values)
    }

    /// The model in symbols around `point`, unless it has a branch.
    pub fn without_branches(
        &self,
        point: &[Rational],
        meter: &Meter,
    ) -> Result<Instance<Symbolic>> {
        let symbols = self.symbols(point, &[], meter)?;
        let instance = self.instance(&symbols)?;
        if symbols.space.has_branched() { Err(piecewise()) } else { Ok(instance) }
    }

    /// What a statement in these variables covers. It holds only where `positive` does, if that is
    /// given, and is about a system with these `premises`.
    pub fn covers(&self, positive: Option<String>, premises: &Premises) -> Covers {
        let mut conditions = Vec::new();
        if !self.free.is_empty() {
            conditions.push(Condition::Domain("the model is valid and stable".to_owned()));
            conditions.extend(positive.map(Condition::Domain));
            conditions.push(Condition::Domain("every term is defined".to_owned()));
        }
        conditions.extend(self.ties().into_iter().map(Condition::Tie));
        conditions.extend(self.assuming.iter().cloned().map(Condition::Stated));
        conditions.extend(premises.conditions().into_iter().map(Condition::Other));
        Covers {
            real: self.free.iter().map(|(name, _)| name.clone()).collect(),
            fixed: self
                .fixed
                .iter()
                .map(|(name, value)| (name.clone(), value.to_string()))
                .collect(),
            conditions,
            ..Covers::default()
        }
    }
}

/// The refusal of one formula for a model that has several.
pub fn piecewise() -> Error {
    Error::limit(
        "the metrics have no one formula: a tree's rank, a `min`, a `max` or an `if` makes them piecewise",
    )
}

/// An error of a model in symbols as an obstacle to a proof. The file itself is valid.
pub fn only_at_special_values(error: Error) -> Error {
    if error.kind() == ErrorKind::Limit {
        return error;
    }
    let obstacle = Error::limit(format!("the model is valid only at special values ({error})"));
    if error.is_throughout() { obstacle.throughout() } else { obstacle }
}
