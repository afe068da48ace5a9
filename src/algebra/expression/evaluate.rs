//! The plain evaluator: the value of an expression at one point. Every witness is confirmed by it.

use super::{Condition, Expression, Function, Name, Operand, Operator, Series, Term, charge};
use crate::error::{Error, Result};
use crate::limits::{COUNT, Meter, NUMBER_DIGITS};
use crate::number::literal;
use crate::words::amount;
use malachite::Integer;

/// The most bits of a number whose copy is paid for by the operation that takes it.
const SHORT_BITS: u64 = 1 << 10;

/// The indices of the sums and products around an expression, the innermost first.
struct Index<'a> {
    value: Integer,
    outer: Option<&'a Self>,
}

type Indices<'a> = Option<&'a Index<'a>>;

fn innermost_first(indices: Indices<'_>) -> impl Iterator<Item = &Integer> {
    std::iter::successors(indices, |index| index.outer).map(|index| &index.value)
}

/// A derivative that is wanted at one point.
pub struct Derivative<'a, T> {
    /// The whole of `derivative(operand, parameter)`.
    pub call: &'a Expression,
    /// The indices of the sums and products around it, the innermost last.
    pub indices: Vec<Integer>,
    /// The value of its operand at the point.
    pub operand: &'a T,
}

/// What gives derivatives their values in a type whose numbers are no functions.
pub type Derivatives<'a, T> = &'a dyn Fn(&Derivative<T>) -> Result<T>;

/// The value of an arbitrary function, by its place, at some whole numbers.
pub type Arbitrary<'a, T> = &'a dyn Fn(usize, &[Integer]) -> T;

/// What gives expressions their values. An error's span is within the expression's text.
pub struct Evaluator<'a, T> {
    /// The value of a name.
    pub lookup: &'a dyn Fn(&Name) -> Result<T>,
    /// The arbitrary functions, where they have values.
    pub arbitrary: Option<Arbitrary<'a, T>>,
    /// The derivatives, where they have values.
    pub derivatives: Option<Derivatives<'a, T>>,
    /// The limits.
    pub meter: &'a Meter,
}

impl Expression {
    /// The value, with names looked up by `lookup`.
    pub fn evaluate<T: Operand>(
        &self,
        lookup: &impl Fn(&Name) -> Result<T>,
        meter: &Meter,
    ) -> Result<T> {
        Evaluator::new(lookup, meter).value(self)
    }

    fn blame(&self, error: Error) -> Error {
        error.at_span(Some(self.span.clone()))
    }
}

impl<'a, T: Operand> Evaluator<'a, T> {
    /// An evaluator with no arbitrary functions and no derivatives.
    pub fn new(lookup: &'a dyn Fn(&Name) -> Result<T>, meter: &'a Meter) -> Self {
        Self { lookup, arbitrary: None, derivatives: None, meter }
    }

    /// The value of a part of an expression, inside sums and products with these indices, the
    /// innermost last.
    pub fn value_within(&self, expression: &Expression, indices: &[Integer]) -> Result<T> {
        self.bind(expression, indices, None)
    }

    fn bind(&self, expression: &Expression, unbound: &[Integer], outer: Indices) -> Result<T> {
        match unbound.split_first() {
            Some((value, rest)) => {
                self.bind(expression, rest, Some(&Index { value: value.clone(), outer }))
            }
            None => self.within(expression, outer),
        }
    }

    /// The value of an expression.
    pub fn value(&self, expression: &Expression) -> Result<T> {
        self.within(expression, None)
    }

    /// Whether a condition holds.
    pub fn holds(&self, condition: &Condition) -> Result<bool> {
        self.holds_within(condition, None)
    }

    fn holds_within(&self, condition: &Condition, indices: Indices) -> Result<bool> {
        match condition {
            Condition::Compare(claim) => {
                let left = self.within(&claim.left, indices)?;
                let right = self.within(&claim.right, indices)?;
                let order =
                    left.order(&right, self.meter).map_err(|error| claim.left.blame(error))?;
                Ok(claim.relation.accepts(order))
            }
            Condition::Not(inner) => Ok(!self.holds_within(inner, indices)?),
            Condition::All(parts) => {
                for part in parts {
                    if !self.holds_within(part, indices)? {
                        return Ok(false);
                    }
                }
                Ok(true)
            }
            Condition::Any(parts) => {
                for part in parts {
                    if self.holds_within(part, indices)? {
                        return Ok(true);
                    }
                }
                Ok(false)
            }
        }
    }

    fn within(&self, expression: &Expression, indices: Indices) -> Result<T> {
        match &expression.term {
            Term::Number(value) => self.copied(T::number(value), expression),
            Term::Name(name) => {
                let value = (self.lookup)(name).map_err(|e| e.at_span(Some(name.span.clone())))?;
                self.copied(value, expression)
            }
            Term::Index(depth) => {
                match innermost_first(indices).nth(*depth) {
                    Some(value) => self.copied(T::number(&value.into()), expression),
                    None => Err(expression
                        .blame(Error::input("an index is used outside its sum or product"))),
                }
            }
            Term::Chain(first, rest) => {
                let mut value = self.within(first, indices)?;
                for (operator, operand) in rest {
                    let right = self.within(operand, indices)?;
                    if *operator == Operator::Divide {
                        require_divisor(&right, operand)?;
                    }
                    value = self.operate(value, *operator, &right, expression)?;
                }
                Ok(value)
            }
            Term::Power(base, exponent) => self.power(base, exponent, expression, indices),
            Term::Call(function, arguments) => self.call(*function, arguments, expression, indices),
            Term::If(condition, branches) => {
                let [if_true, if_false] = &**branches;
                let holds = self.holds_within(condition, indices)?;
                self.within(if holds { if_true } else { if_false }, indices)
            }
            Term::Series(series) => self.series(series, expression, indices),
        }
    }

    /// Books the copy of a long number, as what takes it may do no work of its own: `x^0` does none.
    fn copied(&self, value: T, place: &Expression) -> Result<T> {
        let bits = value.length();
        if bits > SHORT_BITS {
            charge(bits as f64 / 8.0, self.meter).map_err(|error| place.blame(error))?;
        }
        Ok(value)
    }

    /// One operation of `place`, within the limits. A divisor is not zero.
    fn operate(&self, left: T, operator: Operator, right: &T, place: &Expression) -> Result<T> {
        let value =
            left.operate(operator, right, self.meter).map_err(|error| place.blame(error))?;
        within_digits(value.length(), place)?;
        Ok(value)
    }

    fn whole(&self, expression: &Expression, what: &str, indices: Indices) -> Result<Integer> {
        let value = self
            .within(expression, indices)?
            .as_count(self.meter)
            .map_err(|error| expression.blame(error))?;
        let whole = value.and_then(|value| Integer::try_from(value).ok());
        whole.ok_or_else(|| expression.blame(Error::input(format!("{what} must be an integer"))))
    }

    fn power(
        &self,
        base: &Expression,
        exponent: &Expression,
        place: &Expression,
        indices: Indices,
    ) -> Result<T> {
        let value = self.within(base, indices)?;
        let n = self.whole(exponent, "an exponent", indices)?;
        let size =
            u64::try_from(n.unsigned_abs_ref()).ok().filter(|&size| size <= T::LARGEST_EXPONENT);
        let size = size.ok_or_else(|| exponent.blame(literal::exponent_too_large()))?;
        within_digits(value.length_of_power(size), place)?;
        let power = value.raised(size, self.meter).map_err(|error| place.blame(error))?;
        if n >= 0 {
            return Ok(power);
        }
        require_divisor(&power, base)?;
        self.operate(T::number(&1.into()), Operator::Divide, &power, place)
    }

    /// The product of the `count` whole numbers from `first` on.
    fn rising(&self, first: &Integer, count: &Integer, place: &Expression) -> Result<T> {
        let mut product = T::number(&1.into());
        for step in 0..terms(count, place)? {
            let factor = T::number(&(first + Integer::from(step)).into());
            product = self.operate(product, Operator::Multiply, &factor, place)?;
        }
        Ok(product)
    }

    /// An argument that must be one of 0, 1, 2, ….
    fn natural(&self, argument: &Expression, indices: Indices) -> Result<Integer> {
        let n = self.whole(argument, "this argument", indices)?;
        if n < 0 {
            let cause = format!("this argument must not be negative, but is {n}");
            return Err(argument.blame(Error::input(cause)));
        }
        Ok(n)
    }

    /// The value of `call`, which is the derivative of `operand` by `variable`.
    fn derivative(
        &self,
        call: &Expression,
        [operand, variable]: [&Expression; 2],
        indices: Indices,
    ) -> Result<T> {
        let operand = self.within(operand, indices)?;
        let variable = self.within(variable, indices)?;
        let derivative = match (operand.slope(&variable), self.derivatives) {
            // A function has a derivative of its own.
            (Some(slope), _) => slope,
            (None, Some(derivatives)) => {
                let mut indices: Vec<Integer> = innermost_first(indices).cloned().collect();
                indices.reverse();
                derivatives(&Derivative { call, indices, operand: &operand })
            }
            (None, None) => Err(Error::input("`derivative` cannot be used here")),
        };
        derivative.map_err(|error| call.blame(error))
    }

    fn call(
        &self,
        function: Function,
        arguments: &[Expression],
        place: &Expression,
        indices: Indices,
    ) -> Result<T> {
        let one = Integer::from(1);
        let whole = |argument| self.whole(argument, "this argument", indices);

        match function {
            Function::Min | Function::Max => {
                let mut best = self.within(&arguments[0], indices)?;
                for argument in &arguments[1..] {
                    let value = self.within(argument, indices)?;
                    let is_lesser = value
                        .is_lesser(&best, self.meter)
                        .map_err(|error| argument.blame(error))?;
                    if is_lesser == (function == Function::Min) {
                        best = value;
                    }
                }
                Ok(best)
            }
            Function::Exp | Function::Ln | Function::Sqrt => self
                .within(&arguments[0], indices)?
                .irrational(function, self.meter)
                .map_err(|error| place.blame(error)),
            Function::Derivative => self.derivative(place, [&arguments[0], &arguments[1]], indices),
            Function::Factorial => self.rising(&one, &self.natural(&arguments[0], indices)?, place),
            Function::Binomial => {
                let n = self.natural(&arguments[0], indices)?;
                let k = whole(&arguments[1])?;
                // Choosing k is choosing the n − k that are left, so the shorter product will do.
                let fewer = (&n - &k).min(k);
                if fewer < 0 {
                    return Ok(T::number(&0.into()));
                }
                let above = self.rising(&(n - &fewer + &one), &fewer, place)?;
                self.operate(above, Operator::Divide, &self.rising(&one, &fewer, place)?, place)
            }
            Function::Arbitrary(function) => {
                let arguments: Vec<Integer> = arguments.iter().map(whole).collect::<Result<_>>()?;
                let unknown = || place.blame(Error::input("an arbitrary function has no value"));
                Ok(self.arbitrary.ok_or_else(unknown)?(function, &arguments))
            }
        }
    }

    fn series(&self, series: &Series, place: &Expression, outer: Indices) -> Result<T> {
        let from = self.whole(&series.from, "an end of the range", outer)?;
        let to = self.whole(&series.to, "an end of the range", outer)?;
        let operator = series.aggregate.operator();
        let mut total = T::number(&series.aggregate.value_if_empty());
        for step in 0..terms(&(to - &from + Integer::from(1)), place)? {
            let index = Index { value: &from + Integer::from(step), outer };
            let term = self.within(&series.term, Some(&index))?;
            total = self.operate(total, operator, &term, place)?;
        }
        Ok(total)
    }
}

/// Fails if the value of `divisor` is 0. In symbols only a constant is, and any other function is
/// recorded as not being 0.
pub(crate) fn require_divisor<T: Operand>(value: &T, divisor: &Expression) -> Result<()> {
    if value.is_nought() {
        return Err(divisor.blame(Error::input("division by zero").throughout()));
    }
    value.require_not_zero();
    Ok(())
}

/// A number of terms, which is none if it is negative.
fn terms(count: &Integer, place: &Expression) -> Result<usize> {
    let count = if *count < 0 { Some(0) } else { usize::try_from(count).ok() };
    count.filter(|&count| count <= COUNT).ok_or_else(|| {
        place.blame(Error::limit(format!(
            "a sum or a product may have at most {} terms",
            amount(COUNT as f64)
        )))
    })
}

fn within_digits(bits: u64, place: &Expression) -> Result<()> {
    if bits as f64 * std::f64::consts::LOG10_2 <= NUMBER_DIGITS as f64 + 1.0 {
        return Ok(());
    }
    let digits = amount(NUMBER_DIGITS as f64);
    Err(place.blame(Error::limit(format!("this value would have more than {digits} digits"))))
}
