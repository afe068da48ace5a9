//! Evaluating a chain's expressions throughout a cell. The plain evaluator is its twin.

use super::atoms::{Atom, Entry};
use super::cell::{Cell, Step, Stop};
use super::setting::{Function, Poly, Role, Setting};
use super::value::Value;
use crate::algebra::expression::{self, Claim, Condition, Expression, Name, Operator, Slot, Term};
use crate::algebra::fuel::Fuel;
use crate::algebra::polyhedron::Affine;
use crate::limits::{Cost, Meter};
use crate::number::{Rational, Signs};
use crate::prove::claims::regions::symbols::too_large;
use malachite::Integer;
use std::cmp::Ordering::{Equal, Greater, Less};

/// Nominal nanoseconds of one operation, besides the products of terms that it may take.
const OPERATION_NANOS: f64 = 1_000.0;

/// One pass over a cell.
pub struct Pass<'a> {
    pub setting: &'a Setting<'a>,
    pub cell: &'a mut Cell,
    /// Whether to find out that every divisor is not zero, and the signs of the terms of every range.
    /// A proof of balance needs neither.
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
    pub fn new(setting: &'a Setting<'a>, cell: &'a mut Cell, meter: &'a Meter) -> Self {
        cell.atoms.have_moved = false;
        Self {
            state: cell.points.position[..setting.rules.coordinates.len()].to_vec(),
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

    /// The result of an operation on functions, which may have been refused.
    pub fn within_limits<T>(&self, result: Option<T>) -> Step<T> {
        self.meter.charge("the proof", Cost::time(OPERATION_NANOS)).map_err(Stop::Limit)?;
        result.ok_or_else(|| Stop::Limit(too_large()))
    }

    /// One operation of the expression `text`.
    pub fn operate(
        &mut self,
        left: Value,
        operator: Operator,
        right: Value,
        text: &str,
    ) -> Step<Value> {
        if operator == Operator::Divide
            && (right.is_zero() || self.is_probing && self.sign(right.clone(), text)? == Equal)
        {
            return Err(Stop::Undefined(text.to_owned()));
        }
        self.within_limits(left.operate(operator, right, &self.fuel))
    }

    pub fn sign(&mut self, value: Value, text: &str) -> Step<std::cmp::Ordering> {
        match value {
            Value::Whole(form) => self.cell.sign_of_form(&form),
            Value::Other(function) => self.cell.sign(&function, text),
        }
    }

    /// A symbol of the setting. An equation of the cell may have put it in terms of the others.
    fn variable(&mut self, v: usize) -> Step<Value> {
        if v < self.setting.wholes {
            return Ok(Value::Whole(self.cell.points.position[v].clone()));
        }
        let Some((_, equation)) = self.cell.solved.iter().find(|(parameter, _)| *parameter == v)
        else {
            return Ok(Value::Other(Function::polynomial(Poly::variable(v))));
        };
        let [rest, slope] = [0, 1].map(|power| equation.coefficient(v, power));
        let mut total = Value::unit(false);
        for (monomial, coefficient) in rest.terms() {
            let mut term = Value::Whole(Affine::constant(coefficient.clone()));
            for u in (0..monomial.len()).flat_map(|u| std::iter::repeat_n(u, monomial[u].into())) {
                let factor = self.variable(u)?;
                term = self.operate(term, Operator::Multiply, factor, "")?;
            }
            total = self.operate(total, Operator::Subtract, term, "")?;
        }
        self.operate(total, Operator::Divide, Value::Other(Function::polynomial(slope)), "")
    }

    /// The index of the range that is `depth` levels out from the innermost.
    pub fn index(&self, depth: usize) -> Step<&Affine> {
        self.indices
            .iter()
            .rev()
            .nth(depth)
            .ok_or_else(|| Stop::Obstacle("an index has no range".to_owned()))
    }

    fn name(&mut self, name: &Name) -> Step<Value> {
        match name.slot {
            Some(Slot::Coordinate(place)) => Ok(Value::Whole(self.state[place].clone())),
            Some(Slot::Parameter(place)) => self.parameter(place),
            None => Err(Stop::Obstacle(format!("`{}` is no name of the chain", name.word))),
        }
    }

    /// The parameter at a place among the definitions.
    fn parameter(&mut self, place: usize) -> Step<Value> {
        if let Some(value) = &self.parameters[place] {
            return Ok(value.clone());
        }
        let setting = self.setting;
        let value = match setting.role(place) {
            _ if setting.is_fixed() => Value::number(&setting.own[place]),
            Some(Role::Fixed) => Value::number(&setting.own[place]),
            Some(Role::Whole(v) | Role::Real(v)) => self.variable(v)?,
            None => {
                let definition = &setting.rules.definitions[place];
                let is_missing = |used: &&Name| matches!(used.slot, Some(Slot::Parameter(at)) if self.parameters[at].is_none());
                // What it uses comes earlier. Taking those in order keeps this recursion shallow.
                if definition.names().iter().any(is_missing) {
                    for earlier in 0..place {
                        self.parameter(earlier)?;
                    }
                }
                self.value(definition)?
            }
        };
        Ok(self.parameters[place].insert(value).clone())
    }

    /// The value of an expression that must be a whole number.
    pub fn whole(&mut self, expression: &Expression) -> Step<Affine> {
        let function = match self.value(expression)? {
            Value::Whole(form) => return Ok(form),
            Value::Other(function) => function,
        };
        let scale = Integer::try_from(&function.coefficient)
            .ok()
            .filter(|_| function.below().next().is_none());
        let form = match function.above().collect::<Vec<_>>()[..] {
            [] => Some(Affine::constant(1)),
            [(factor, 1)] => self.cell.as_form(factor),
            _ => None,
        };
        let text = expression.text();
        match scale.zip(form) {
            Some((scale, form)) => Ok(form.times(&scale)),
            None if function.is_constant() => Err(Stop::Undefined(text.to_owned())),
            None => Err(Stop::Obstacle(format!("`{text}` is not linear with whole coefficients"))),
        }
    }

    /// A comparison. An inequality of forms splits the cell in two at most, and not in three.
    fn compare(&mut self, claim: &Claim) -> Step<bool> {
        let (left, right) = (self.value(&claim.left)?, self.value(&claim.right)?);
        let difference = self.operate(left, Operator::Subtract, right, "")?;
        let [below, equal, above] =
            [Less, Equal, Greater].map(|order| claim.relation.accepts(order));
        match difference {
            Value::Whole(form) if below != above => {
                let least = i32::from(equal != above);
                Ok(self.cell.ask(&form.shifted(-least))? == above)
            }
            difference => {
                let text = format!(
                    "{} {} {}",
                    claim.left.text(),
                    claim.relation.symbol,
                    claim.right.text()
                );
                Ok(claim.relation.accepts(self.sign(difference, &text)?))
            }
        }
    }

    pub fn holds(&mut self, condition: &Condition) -> Step<bool> {
        let (parts, decisive) = match condition {
            Condition::Compare(claim) => return self.compare(claim),
            Condition::Not(inner) => return Ok(!self.holds(inner)?),
            Condition::All(parts) => (parts, false),
            Condition::Any(parts) => (parts, true),
        };
        for part in parts {
            if self.holds(part)? == decisive {
                return Ok(decisive);
            }
        }
        Ok(!decisive)
    }

    /// Whether `a` ≥ `b`, where a tie may go either way.
    fn is_larger(&mut self, a: &Value, b: &Value, text: &str) -> Step<bool> {
        let form = match self.operate(a.clone(), Operator::Subtract, b.clone(), text)? {
            Value::Whole(form) => form,
            difference => return Ok(self.sign(difference, text)? == Greater),
        };
        let reversed = form.times(&(-1).into());
        if self.cell.known(&reversed) == Some(true) {
            return Ok(false);
        } else if self.cell.known(&form) == Some(true) {
            return Ok(true);
        }
        // Splitting at x ≥ c, and not at x > c, also settles min(x + 1, c).
        let rises = form.slopes.first().is_some_and(|(_, slope)| *slope > 0);
        Ok(self.cell.ask(if rises { &form } else { &reversed })? == rises)
    }

    fn call(
        &mut self,
        function: expression::Function,
        arguments: &[Expression],
        text: &str,
    ) -> Step<Value> {
        use expression::Function::{Arbitrary, Binomial, Factorial, Max, Min};
        match function {
            Min | Max => {
                let mut best = self.value(&arguments[0])?;
                for argument in &arguments[1..] {
                    let value = self.value(argument)?;
                    if self.is_larger(&value, &best, text)? == (function == Max) {
                        best = value;
                    }
                }
                Ok(best)
            }
            expression::Function::Exp
            | expression::Function::Ln
            | expression::Function::Sqrt
            | expression::Function::Derivative => {
                Err(Stop::Obstacle(format!("`{text}` is no rational function")))
            }
            Factorial => {
                let n = self.whole(&arguments[0])?;
                self.factorial(&n, text)
            }
            Binomial => {
                let (n, k) = (self.whole(&arguments[0])?, self.whole(&arguments[1])?);
                let mut value = self.factorial(&n, text)?;
                for part in [n.minus(&k), k] {
                    if !self.cell.ask(&part)? {
                        return Ok(Value::unit(false));
                    }
                    let divisor = self.factorial(&part, text)?;
                    value = self.operate(value, Operator::Divide, divisor, text)?;
                }
                Ok(value)
            }
            Arbitrary(function) => {
                let arguments =
                    arguments.iter().map(|argument| self.whole(argument)).collect::<Step<_>>()?;
                let entry = Entry::new(Atom::Call(function, arguments), Signs::POSITIVE, text);
                self.cell.atoms.symbol(entry).map(Value::Other)
            }
        }
    }

    pub fn value(&mut self, expression: &Expression) -> Step<Value> {
        let text = expression.text();
        match &expression.term {
            Term::Number(value) => Ok(Value::number(value)),
            Term::Name(name) => self.name(name),
            Term::Index(depth) => Ok(Value::Whole(self.index(*depth)?.clone())),
            Term::Chain(first, rest) => {
                let mut value = self.value(first)?;
                for (operator, operand) in rest {
                    let right = self.value(operand)?;
                    value = self.operate(value, *operator, right, text)?;
                }
                Ok(value)
            }
            Term::Power(base, exponent) => {
                let (base, exponent) = (self.value(base)?, self.whole(exponent)?);
                self.power(base, &exponent, text)
            }
            Term::Call(function, arguments) => self.call(*function, arguments, text),
            Term::If(condition, branches) => {
                let holds = self.holds(condition)?;
                self.value(&branches[usize::from(!holds)])
            }
            Term::Series(series) => self.series(series, text),
        }
    }

    /// The constant `value`, as a function.
    pub fn constant(value: impl Into<Rational>) -> Function {
        Function::constant(value.into())
    }
}
