//! One evaluation in a case, with all that it keeps track of.

use super::algebra::{Algebra, as_integer, symbol};
use super::atoms::Atom;
use super::case::Case;
use super::setting::Setting;
use super::span::{Span, simplified};
use super::stop::{Cause, Step, Stop};
use crate::algebra::fraction::Fraction;
use crate::algebra::fuel::Fuel;
use crate::algebra::polyhedron::Affine;
use crate::algebra::polynomial::Polynomial;
use crate::algebra::sign::{Fact, Region};
use crate::limits::{Cost, Meter, VARIABLES};
use crate::model::vector::Rules;
use crate::number::Signs;
use malachite::Integer;
use rustc_hash::FxHashMap;

/// Nominal nanoseconds of one step, besides the arithmetic in it.
const STEP_NANOS: usize = 2_000;

/// What a claim can say something of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Metric {
    /// The mean of the function at this place among the means.
    Mean(usize),
    /// The mean rate of the transition at this place.
    Throughput(usize),
    /// The sum of the whole measure.
    NormalisingConstant,
}

impl Metric {
    /// The metrics of a chain, in the order of their slots.
    pub fn all(rules: &Rules) -> Vec<Self> {
        let mut all: Vec<Self> = (0..rules.means.len()).map(Self::Mean).collect();
        all.extend((0..rules.transitions.len()).map(Self::Throughput));
        all.push(Self::NormalisingConstant);
        all
    }
}

/// What a pass has found in its case, apart from the case itself.
#[derive(Clone, Default)]
pub struct Found {
    /// The parameters computed so far, by their places among the definitions.
    pub parameters: FxHashMap<usize, Fraction>,
    /// The metrics computed so far.
    pub metrics: Vec<(Metric, Fraction)>,
    /// Functions that are positive, and made some series converge by being so.
    pub margins: Vec<Fraction>,
}

/// An evaluation in a case. The case and the spans of the indices only shrink as it goes, and a value
/// that was right on the larger set stays right on the smaller one.
pub struct Pass<'a> {
    pub setting: &'a Setting<'a>,
    pub case: Case,
    /// The cases that were split off, and that have yet to be covered.
    pub rest: Vec<Case>,
    /// The span of each whole variable that is in use: the whole parameters, and the open indices.
    pub spans: Vec<Span>,
    /// For each open index, the spans that were split off and have yet to be covered.
    pub waiting: Vec<Vec<Span>>,
    /// The coordinates at which expressions are evaluated.
    pub state: Vec<Affine>,
    /// The indices of the sums and products being evaluated, the innermost last.
    pub bound: Vec<Affine>,
    pub found: Found,
    /// The arrangement of the coordinates that is tried first.
    pub arrangement: usize,
    /// The definitions of parameters that are being evaluated.
    pub open_definitions: usize,
    /// The real parameters by which a derivative was taken.
    pub differentiated: Vec<usize>,
    /// A set that holds the case, unless the case has changed since that was worked out.
    pub region: Option<Region<'a>>,
    /// The budget for finding signs.
    pub fuel_for_signs: &'a Fuel,
    pub algebra: Algebra<'a>,
    meter: &'a Meter,
}

impl<'a> Pass<'a> {
    pub fn new(
        setting: &'a Setting<'a>,
        case: Case,
        [fuel, fuel_for_signs]: &'a [Fuel; 2],
        meter: &'a Meter,
    ) -> Self {
        Self {
            setting,
            spans: case.spans.clone(),
            case,
            rest: Vec::new(),
            waiting: Vec::new(),
            state: Vec::new(),
            bound: Vec::new(),
            found: Found::default(),
            arrangement: 0,
            open_definitions: 0,
            differentiated: Vec::new(),
            region: None,
            fuel_for_signs,
            algebra: Algebra { fuel },
            meter,
        }
    }

    /// Books one step.
    pub fn tick(&self) -> Step<()> {
        self.meter.charge("the summation", Cost::counted(STEP_NANOS, 0)).map_err(Stop::Refused)
    }

    /// A form without the whole variables that have only one value.
    pub fn simplified(&self, form: &Affine) -> Affine {
        simplified(form, &self.spans)
    }

    /// The value of a form, if it is a constant of size at most `most`.
    pub fn small_value(&self, form: &Affine, most: u32) -> Option<i32> {
        let value = i32::try_from(self.simplified(form).as_constant()?).ok()?;
        (value.unsigned_abs() <= most).then_some(value)
    }

    /// Whether a function depends on an index.
    pub fn has_index(&self, function: &Fraction) -> bool {
        self.setting.indices.clone().any(|index| function.uses(index))
    }

    /// Whether it depends on an atom.
    pub fn has_atom(&self, function: &Fraction) -> bool {
        (self.setting.first_atom()..VARIABLES).any(|symbol| function.uses(symbol))
    }

    /// A polynomial as a form, if it is linear in the whole variables alone.
    pub fn polynomial_as_form(&self, polynomial: &Polynomial) -> Option<Affine> {
        Affine::of_polynomial(polynomial, self.setting.indices.end)
    }

    /// A function as a form with whole coefficients, if it is one. Its values are then whole.
    pub fn as_form(&self, function: &Fraction) -> Option<Affine> {
        if let Some(value) = as_integer(function) {
            return Some(Affine::constant(value));
        }
        let [(factor, 1)] = function.factors().collect::<Vec<_>>()[..] else { return None };
        let scale = Integer::try_from(&function.coefficient).ok()?;
        Some(self.simplified(&self.polynomial_as_form(factor)?.times(&scale)))
    }

    /// Each atom, with its symbol as a function.
    pub fn atoms(&self) -> Vec<(Atom, Fraction)> {
        let symbols = (self.setting.first_atom()..).map(symbol);
        self.case.atoms.iter().cloned().zip(symbols).collect()
    }

    /// Gives a symbol to an atom, which has these signs at every point of the case.
    pub fn new_atom(&mut self, atom: Atom, signs: Signs) -> Step<Fraction> {
        let place = self.setting.first_atom() + self.case.atoms.len();
        if place >= VARIABLES {
            return Err(Cause::TooManySymbols.into());
        }
        self.case.atoms.push(atom);
        self.region = None;
        self.note(symbol(place), signs);
        Ok(symbol(place))
    }

    /// Keeps the points of the case at which a function of the parameters has one of these signs.
    /// No case is set aside for the others, so the caller must know that they do not matter.
    pub fn note(&mut self, function: Fraction, signs: Signs) {
        let fact = Fact { function, signs };
        if signs != Signs::ANY && !self.case.facts.contains(&fact) {
            self.case.facts.push(fact);
            self.region = None;
        }
    }
}
