//! Which parameters of a model can vary, and which are tied down by the model itself.

use crate::algebra::expression::{Expression, Name};
use crate::algebra::symbolic::{Constraint, Space, Symbolic};
use crate::error::{Error, ErrorKind, Result};
use crate::input::Source;
use crate::input::parameters::{Values, lookup};
use crate::input::source::{Assumed, Instance, NamedClaim};
use crate::limits::{Meter, VARIABLES};
use crate::number::{Exact, Field, Rational, Signs};
use crate::solve::assumption::Premises;
use crate::verdict::{Condition, Covers};
use std::sync::Arc;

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
    pub source: Source,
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
        source: &Source,
        claims: &[NamedClaim],
        assumed: &[Assumed],
        meter: &Meter,
    ) -> Result<Self> {
        source.system::<Rational>()?;
        let mut variables = Self {
            source: source.clone(),
            free: source.free_parameters()?,
            held: vec![],
            fixed: vec![],
            tied: vec![],
            assuming: Assumed::texts(assumed),
        };
        while variables.restrict(claims, assumed, meter)? {}
        Ok(variables)
    }

    /// Takes the first restriction that it finds out of the free parameters.
    fn restrict(
        &mut self,
        claims: &[NamedClaim],
        assumed: &[Assumed],
        meter: &Meter,
    ) -> Result<bool> {
        for chunk in self.free.clone().chunks(VARIABLES) {
            let (space, given) = symbols(chunk, meter)?;
            // The read may fail for values other than the file's. What it found until then still
            // counts.
            if let Ok(Instance { parameters, .. }) = self.source.instance(&given) {
                // An exponent with a metric in it fails here, and is caught when it is computed.
                let parameter = |name: &Name| lookup(&parameters, name);
                let sides = claims.iter().flat_map(|claim| [&claim.claim.left, &claim.claim.right]);
                for exponent in sides.flat_map(Expression::counts) {
                    exponent.evaluate(&parameter, meter).map(|value| value.fixed()).ok();
                }
                // An assumed equation ties a parameter too, where it can be solved for one.
                // A derivative is by one parameter alone, so it must not drag another along.
                let mut sides = claims
                    .iter()
                    .flat_map(|claim| [&claim.claim.left, &claim.claim.right])
                    .chain(assumed.iter().flat_map(|assumed| assumed.condition.sides()));
                let ties =
                    if sides.all(|side| side.differentiated().is_empty()) { assumed } else { &[] };
                for equation in ties.iter().flat_map(|assumed| assumed.condition.equations()) {
                    if let [Ok(left), Ok(right)] = [&equation.left, &equation.right]
                        .map(|side| side.evaluate(&parameter, meter))
                    {
                        left.tie(&right);
                        space
                            .findings()
                            .constraint
                            .take_if(|constraint| matches!(constraint, Constraint::Unsolved));
                    }
                }
            }
            let findings = std::mem::take(&mut *space.findings());
            if !findings.fixed.is_empty() {
                self.fixed
                    .extend(self.free.extract_if(.., |(name, _)| findings.fixed.contains(name)));
                return Ok(true);
            }
            if let Some(Constraint::Solved(name, definition)) = findings.constraint
                && self.free.len() <= VARIABLES
                && self.source.set(&name, &definition).is_ok()
            {
                for (name, own) in self.free.extract_if(.., |(free, _)| *free == name) {
                    self.tied.push(Tied { name, own, definition: definition.clone() });
                }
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

    /// The parameters of `source`, where nothing is tied: the free ones, and then those that are
    /// tied here.
    pub fn untied(&self, source: &Source) -> Self {
        let mut free = self.free.clone();
        free.extend(self.tied.iter().map(|tied| (tied.name.clone(), tied.own.clone())));
        Self {
            source: source.clone(),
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
            let values = self.source.parameters_at(&self.at(point).into_iter().collect()).ok()?;
            whole.extend(self.tied.iter().map(|tied| values[&tied.name].clone()));
        }
        Some(whole)
    }

    /// The same with only some of the parameters free, and the others fixed at `point`.
    pub fn narrowed(&self, names: &[&str], point: &[Rational]) -> Self {
        let (free, held) =
            self.at(point).into_iter().partition(|(name, _)| names.contains(&name.as_str()));
        Self {
            source: self.source.clone(),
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

    /// The model in symbols, which is valid at `point`. Its first branches go as `preset`, and the others
    /// as they do there. With no preset it may have none.
    pub fn instance(
        &self,
        point: &[Rational],
        preset: Option<&[Signs]>,
        meter: &Meter,
    ) -> Result<(Arc<Space>, Instance<Symbolic>)> {
        let (space, mut given) = symbols(&self.at(point), meter)?;
        given.extend(
            self.held.iter().map(|(name, value)| (name.clone(), Symbolic::rational(value))),
        );
        space.findings().trail.preset = preset.unwrap_or_default().to_vec();
        let instance = (self.source.instance(&given)).map_err(|error| match error.kind() {
            ErrorKind::Limit => error,
            _ => Error::limit(format!("the model is valid only at special values ({error})")),
        })?;
        if preset.is_none() && space.has_branched() {
            return Err(piecewise());
        } else if space.findings().constraint.is_some() {
            return Err(Error::limit(
                "a valid model ties the parameters by an equation that is not linear",
            ));
        }
        Ok((space, instance))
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

fn symbols(
    variables: &[(String, Rational)],
    meter: &Meter,
) -> Result<(Arc<Space>, Values<Symbolic>)> {
    let too_many =
        || Error::limit(format!("{} free parameters are more than {VARIABLES}", variables.len()));
    let (space, symbols) = Space::new(variables, meter).ok_or_else(too_many)?;
    Ok((space, variables.iter().map(|(name, _)| name.clone()).zip(symbols).collect()))
}
