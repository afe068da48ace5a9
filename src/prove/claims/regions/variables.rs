//! Which parameters of a model can vary, and which are tied down by the model itself.
//!
//! The scope of a verdict names each parameter that is fixed or tied here. A count or an equation
//! that is missed here is caught later by [`require_general`], and only loses the proof.

use super::obstacle::{Obstacle, Step};
use super::symbols::{Symbols, require_general};
use super::ties::{Tie, on_every_branch};
use crate::algebra::expression::{Claim, Expression, Name};
use crate::algebra::sign::Fact;
use crate::algebra::symbolic::Symbolic;
use crate::limits::{Meter, VARIABLES};
use crate::model::Template;
use crate::model::claims::{Assumed, NamedClaim};
use crate::model::parameters::{Values, lookup};
use crate::model::template::Instance;
use crate::number::{Exact, Field, Rational};

/// A parameter that is determined by the others.
pub struct Tied {
    pub name: String,
    /// Its value in the file.
    own: Rational,
    /// What it equals.
    pub definition: String,
}

/// The parameters that were given as plain numbers, sorted by what they can do.
pub struct Variables {
    /// The model, with each tied parameter redefined.
    pub template: Template,
    /// Those that vary, with the file's values. A *point* gives a value to each, in this order.
    pub free: Vec<(String, Rational)>,
    /// Those used in a count or an exponent.
    pub fixed: Vec<(String, Rational)>,
    /// Those that a valid model, or an assumption, determines from the others.
    pub tied: Vec<Tied>,
    /// Those that are held at other values than the file's.
    held: Vec<(String, Rational)>,
}

impl Variables {
    /// Builds the model with symbols in place of the parameters, and sees what becomes of them. The
    /// claims have the same assumptions.
    pub fn new(template: &Template, claims: &[NamedClaim], meter: &Meter) -> Step<Self> {
        // The model must be valid at its own values.
        template.system::<Rational>()?;
        let mut variables = Self::all_free(template, template.free_parameters()?);
        // Each change takes a parameter out of the free ones, and may bring another to light.
        loop {
            let counts = variables.counts(claims, meter)?;
            if !counts.is_empty() {
                variables.fix(&counts);
            } else if let Some((tie, template)) = variables.next_tie(claims, meter)? {
                variables.tie(tie, template);
            } else {
                return Ok(variables);
            }
        }
    }

    fn all_free(template: &Template, free: Vec<(String, Rational)>) -> Self {
        Self { template: template.clone(), free, fixed: vec![], tied: vec![], held: vec![] }
    }

    fn fix(&mut self, names: &[String]) {
        self.fixed.extend(self.free.extract_if(.., |(name, _)| names.contains(name)));
    }

    fn tie(&mut self, Tie { name, definition }: Tie, template: Template) {
        self.template = template;
        for (name, own) in self.free.extract_if(.., |(free, _)| *free == name) {
            self.tied.push(Tied { name, own, definition: definition.clone() });
        }
    }

    /// Some free parameters that are used as counts, if there are any.
    fn counts(&self, claims: &[NamedClaim], meter: &Meter) -> Step<Vec<String>> {
        for chunk in self.free.chunks(VARIABLES) {
            let symbols = Symbols::new(chunk, &[], meter)?;
            // If building the model fails, what it pinned until then still counts.
            if let Ok(Instance { parameters, .. }) = self.template.instance(&symbols.values) {
                for count in claims.iter().flat_map(NamedClaim::sides).flat_map(Expression::counts)
                {
                    pin(count, &parameters, meter);
                }
            }
            let pinned = symbols.space.take_pinned();
            if !pinned.is_empty() {
                return Ok(pinned.into_iter().collect());
            }
        }
        Ok(Vec::new())
    }

    /// An equation that ties a free parameter, with the model in which that is redefined.
    fn next_tie(&self, claims: &[NamedClaim], meter: &Meter) -> Step<Option<(Tie, Template)>> {
        if let Some(found) = self.tie_of_the_model(meter)? {
            return Ok(Some(found));
        }
        // A derivative is by one parameter alone, so it must not drag another along.
        if claims.iter().any(NamedClaim::has_derivative) {
            return Ok(None);
        }
        for assumed in Assumed::shared_by(claims) {
            for equation in assumed.condition.equations() {
                if let Some(found) = self.tie_of_an_assumption(equation, meter)? {
                    return Ok(Some(found));
                }
            }
        }
        Ok(None)
    }

    /// The tie by an equation that every valid model satisfies.
    fn tie_of_the_model(&self, meter: &Meter) -> Step<Option<(Tie, Template)>> {
        let build = |given: &Values<Symbolic>| drop(self.template.instance(given));
        let found = on_every_branch(&self.free, build, meter)?.and_then(|tie| self.redefined(tie));
        // An equation that the file's own values break would turn the model into another.
        let own = |template: &Template| template.parameters_at::<Rational>(&Values::new()).ok();
        Ok(found.filter(|(_, redefined)| own(redefined) == own(&self.template)))
    }

    /// The tie by an equation that is assumed.
    fn tie_of_an_assumption(
        &self,
        equation: &Claim,
        meter: &Meter,
    ) -> Step<Option<(Tie, Template)>> {
        let record = |given: &Values<Symbolic>| {
            let Ok(parameters) = self.template.parameters_at(given) else { return };
            let value = |side: &Expression| side.evaluate(&|name| lookup(&parameters, name), meter);
            if let (Ok(left), Ok(right)) = (value(&equation.left), value(&equation.right)) {
                left.tie(&right);
            }
        };
        Ok(on_every_branch(&self.free, record, meter)?.and_then(|tie| self.redefined(tie)))
    }

    /// The model with a parameter redefined by a tie, unless that makes a cycle of definitions.
    fn redefined(&self, tie: Tie) -> Option<(Tie, Template)> {
        let definition = Expression::parse(&tie.definition).ok()?;
        let template = self.template.redefined(&tie.name, definition).ok()?;
        Some((tie, template))
    }

    /// The free parameters at `point`.
    pub fn at(&self, point: &[Rational]) -> Vec<(String, Rational)> {
        self.free.iter().map(|(name, _)| name.clone()).zip(point.iter().cloned()).collect()
    }

    /// The file's values of the free parameters.
    pub fn own(&self) -> Vec<Rational> {
        self.free.iter().map(|(_, value)| value.clone()).collect()
    }

    /// The parameters of `template`, where nothing is tied: the free ones, and then those that are
    /// tied here.
    pub fn untied(&self, template: &Template) -> Self {
        let mut free = self.free.clone();
        free.extend(self.tied.iter().map(|tied| (tied.name.clone(), tied.own.clone())));
        Self { fixed: self.fixed.clone(), ..Self::all_free(template, free) }
    }

    /// A point, followed by the values that it gives the tied parameters, if it gives them any.
    pub fn with_tied(&self, point: &[Rational]) -> Option<Vec<Rational>> {
        let mut extended = point.to_vec();
        if !self.tied.is_empty() {
            let given = self.at(point).into_iter().collect();
            let values = self.template.parameters_at(&given).ok()?;
            extended.extend(self.tied.iter().map(|tied| values[&tied.name].clone()));
        }
        Some(extended)
    }

    /// The same with only some of the parameters free, and the others held at `point`.
    pub fn narrowed(&self, names: &[&str], point: &[Rational]) -> Self {
        let stays_free = |(name, _): &(String, Rational)| names.contains(&name.as_str());
        let (free, held) = self.at(point).into_iter().partition(stays_free);
        Self { held, ..Self::all_free(&self.template, free) }
    }

    /// Symbols for the free parameters, with `point` as their sample values. See [`Symbols::new`].
    pub fn symbols(&self, point: &[Rational], preset: &[Fact], meter: &Meter) -> Step<Symbols> {
        let mut symbols = Symbols::new(&self.at(point), preset, meter)?;
        for (name, value) in &self.held {
            symbols.values.insert(name.clone(), Symbolic::rational(value));
        }
        Ok(symbols)
    }

    /// The model in those symbols.
    pub fn instance(&self, symbols: &Symbols) -> Step<Instance<Symbolic>> {
        let instance = self.template.instance(&symbols.values);
        // An error means nothing either, unless the computation stood for all values.
        require_general(&symbols.space)?;
        instance.map_err(Obstacle::of_the_model)
    }

    /// The model in symbols around `point`, unless it has a branch.
    pub fn without_branches(&self, point: &[Rational], meter: &Meter) -> Step<Instance<Symbolic>> {
        let symbols = self.symbols(point, &[], meter)?;
        let instance = self.instance(&symbols)?;
        if symbols.space.has_branched() { Err(Obstacle::Piecewise) } else { Ok(instance) }
    }
}

/// Records that the parameters in a count of a claim cannot vary. A count with a metric in it has no
/// value here, and is caught when it is computed.
fn pin(count: &Expression, parameters: &Values<Symbolic>, meter: &Meter) {
    let parameter = |name: &Name| lookup(parameters, name);
    if count.has_outer_index() {
        // It has a value only inside its sum, so each of its parameters is pinned alone.
        for value in count.names().into_iter().filter_map(|name| parameter(name).ok()) {
            value.fixed();
        }
    } else if let Ok(value) = count.evaluate(&parameter, meter) {
        value.fixed();
    }
}
