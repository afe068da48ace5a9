//! One pass over a cell: its arithmetic, and the values of the parameters in it.

use super::cell::Cell;
use super::setting::{Poly, RationalFunction, Role, Setting};
use super::stop::{Step, Stop};
use super::value::Value;
use crate::algebra::expression::{Name, Operator, Slot};
use crate::algebra::fuel::{Fuel, too_large};
use crate::algebra::polyhedron::Affine;
use crate::limits::{Cost, Meter};
use std::cmp::Ordering::{self, Equal};

/// Nominal nanoseconds of one operation, besides the products of terms that it may take.
const OPERATION_NANOS: usize = 1_000;

/// An evaluation in a cell. The cell shrinks as it goes, and a value that was right on the larger
/// cell stays right on the smaller one.
pub struct Pass<'a> {
    pub setting: &'a Setting<'a>,
    pub cell: &'a mut Cell,
    /// Whether to find out that every divisor is not zero, and the signs of the terms of every range.
    /// Validity needs both. A balance needs neither, as it is about values at which all is defined.
    pub is_probing: bool,
    /// Whether the cell's spare variable is in use, as the index of a range.
    pub is_spare_taken: bool,
    /// The coordinates at which expressions are evaluated.
    pub state: Vec<Affine>,
    /// The indices of the ranges being evaluated, the innermost last.
    pub indices: Vec<Affine>,
    pub fuel: Fuel,
    pub meter: &'a Meter,
    /// The parameters computed so far, by their place among the definitions.
    parameters: Vec<Option<Value>>,
}

impl<'a> Pass<'a> {
    fn new(setting: &'a Setting<'a>, cell: &'a mut Cell, meter: &'a Meter) -> Self {
        cell.atoms.have_moved = false;
        Self {
            state: cell.state(setting),
            indices: Vec::new(),
            is_probing: false,
            is_spare_taken: false,
            fuel: Fuel::new(meter),
            parameters: vec![None; setting.rules.definitions.len()],
            setting,
            cell,
            meter,
        }
    }

    /// Passes over a cell until it has nothing more to learn, so the result is never [`Stop::Again`].
    /// Each pass starts afresh, so no value outlives the variables in which it was written.
    pub fn settle<T>(
        setting: &Setting,
        cell: &mut Cell,
        goal: impl Fn(&mut Pass) -> Step<T>,
        meter: &Meter,
    ) -> Step<T> {
        loop {
            match goal(&mut Pass::new(setting, cell, meter)) {
                Err(Stop::Again) => {}
                result => return result,
            }
        }
    }

    /// The result of an operation on functions, which is `None` if the fuel ran out.
    pub fn within_limits<T>(&self, result: Option<T>) -> Step<T> {
        self.meter.charge("the proof", Cost::counted(OPERATION_NANOS, 0)).map_err(Stop::Refused)?;
        result.ok_or_else(|| Stop::Refused(too_large()))
    }

    /// The sign of a value, which is that of the expression `text`. Finding it may split the cell.
    pub fn sign(&mut self, value: &Value, text: &str) -> Step<Ordering> {
        match value {
            Value::Whole(form) => self.cell.sign_of_form(form),
            Value::Other(function) => self.cell.sign(function, text),
        }
    }

    /// Whether a divisor or a base is 0 throughout the cell. A pass that probes splits off the points
    /// at which it is 0. Any other pass knows only the zero function.
    pub fn vanishes(&mut self, value: &Value, text: &str) -> Step<bool> {
        if value.is_zero() {
            return Ok(true);
        }
        if !self.is_probing {
            return Ok(false);
        }
        Ok(self.sign(value, text)? == Equal)
    }

    /// One operation of the expression `text`.
    ///
    /// A divisor may be 0 at some points of the cell, and may even cancel from the result. The
    /// expression is undefined at those points, so nothing is claimed of them. At every other point
    /// the function has the value of the expression.
    pub fn operate(
        &mut self,
        left: Value,
        operator: Operator,
        right: Value,
        text: &str,
    ) -> Step<Value> {
        if operator == Operator::Divide && self.vanishes(&right, text)? {
            return Err(Stop::Undefined(text.to_owned()));
        }
        self.within_limits(left.operate(operator, right, &self.fuel))
    }

    /// A coordinate or a free parameter, by its symbol.
    fn variable(&mut self, symbol: usize) -> Step<Value> {
        if symbol < self.setting.wholes {
            return Ok(Value::Whole(self.cell.points.position[symbol].clone()));
        }
        match self.cell.solved.iter().find(|(parameter, _)| *parameter == symbol) {
            Some((_, equation)) => self.root(symbol, &equation.clone()),
            None => Ok(Value::Other(RationalFunction::polynomial(Poly::variable(symbol)))),
        }
    }

    /// The value of a parameter p that the equation `slope · p + rest = 0` determines. It is
    /// −rest / slope, where the slope is a constant other than 0.
    fn root(&mut self, parameter: usize, equation: &Poly) -> Step<Value> {
        let rest = equation.coefficient(parameter, 0);
        let slope = RationalFunction::polynomial(equation.coefficient(parameter, 1));
        let mut negated_rest = Value::zero();
        for (monomial, coefficient) in rest.terms() {
            let mut term = Value::Whole(Affine::constant(coefficient.clone()));
            for (symbol, &exponent) in monomial.iter().enumerate() {
                for _ in 0..exponent {
                    // A later equation may have determined this symbol in turn.
                    let factor = self.variable(symbol)?;
                    term = self.operate(term, Operator::Multiply, factor, "")?;
                }
            }
            negated_rest = self.operate(negated_rest, Operator::Subtract, term, "")?;
        }
        self.operate(negated_rest, Operator::Divide, Value::Other(slope), "")
    }

    /// The parameter at a place among the definitions.
    pub fn parameter(&mut self, place: usize) -> Step<Value> {
        if let Some(value) = &self.parameters[place] {
            return Ok(value.clone());
        }
        let setting = self.setting;
        let value = match setting.role(place) {
            Some(Role::Fixed) => Value::number(&setting.own[place]),
            Some(Role::Whole(symbol) | Role::Real(symbol)) => self.variable(symbol)?,
            // Where nothing varies, a parameter that is made of others keeps its value too.
            None if setting.is_fixed() => Value::number(&setting.own[place]),
            None => self.derived_parameter(place)?,
        };
        self.parameters[place] = Some(value.clone());
        Ok(value)
    }

    /// A parameter that is defined by others.
    fn derived_parameter(&mut self, place: usize) -> Step<Value> {
        let definition = &self.setting.rules.definitions[place];
        let is_missing = |used: &Name| match used.slot {
            Some(Slot::Parameter(other)) => self.parameters[other].is_none(),
            _ => false,
        };
        // What it uses comes earlier. Taking those in order keeps this recursion shallow.
        if definition.names().into_iter().any(is_missing) {
            for earlier in 0..place {
                self.parameter(earlier)?;
            }
        }
        self.value(definition)
    }
}
