//! Arithmetic on rational functions, and on polynomials in one index whose coefficients are such.
//!
//! Nothing here knows a case. A caller that divides has found out that the divisor is not 0.

use super::stop::{Cause, Step, Stop};
use crate::algebra::fraction::Fraction;
use crate::algebra::fuel::{Fuel, too_large};
use crate::algebra::polyhedron::Affine;
use crate::algebra::polynomial::Polynomial;
use crate::limits::VARIABLES;
use crate::number::Rational;
use malachite::Integer;

/// The highest degree of a polynomial in an index.
const DEGREE: usize = 64;

/// A constant function.
pub fn constant(value: impl Into<Rational>) -> Fraction {
    Fraction::constant(value.into())
}

/// The function that is one symbol.
pub fn symbol(variable: usize) -> Fraction {
    Fraction::polynomial(Polynomial::variable(variable))
}

/// A linear form as a function.
pub fn of_form(form: &Affine) -> Fraction {
    let mut terms = vec![([0; VARIABLES], form.constant.clone())];
    for (variable, slope) in &form.slopes {
        let mut monomial = [0; VARIABLES];
        monomial[*variable] = 1;
        terms.push((monomial, slope.clone()));
    }
    Fraction::polynomial(Polynomial::new(terms))
}

/// The value of a function that is a whole constant.
pub fn as_integer(function: &Fraction) -> Option<Integer> {
    if !function.is_constant() {
        return None;
    }
    Integer::try_from(&function.coefficient).ok()
}

/// The same, if its size is at most `most`.
pub fn as_small(function: &Fraction, most: u32) -> Option<i32> {
    let value = i32::try_from(&as_integer(function)?).ok()?;
    (value.unsigned_abs() <= most).then_some(value)
}

/// A polynomial in one index, as its coefficients from the constant upwards.
pub type Coefficients = Vec<Fraction>;

/// The operations, which draw on one budget.
#[derive(Clone, Copy)]
pub struct Algebra<'a> {
    pub fuel: &'a Fuel,
}

fn paid<T>(result: Option<T>) -> Step<T> {
    result.ok_or_else(|| Stop::Refused(too_large()))
}

impl Algebra<'_> {
    pub fn add(self, left: &Fraction, right: &Fraction) -> Step<Fraction> {
        paid(left.plus(right, self.fuel))
    }

    pub fn subtract(self, left: &Fraction, right: &Fraction) -> Step<Fraction> {
        self.add(left, &right.negated())
    }

    /// `function + step`.
    pub fn shifted(self, function: &Fraction, step: i32) -> Step<Fraction> {
        self.add(function, &constant(step))
    }

    pub fn multiply(self, left: &Fraction, right: &Fraction) -> Step<Fraction> {
        self.times_power(left, right, 1)
    }

    pub fn divide(self, left: &Fraction, right: &Fraction) -> Step<Fraction> {
        self.times_power(left, right, -1)
    }

    /// `left · base^exponent`, where 0⁰ is 1.
    pub fn times_power(self, left: &Fraction, base: &Fraction, exponent: i32) -> Step<Fraction> {
        if exponent < 0 && base.is_zero() {
            return Err(Cause::UnknownSign.into());
        }
        paid(left.times(base, exponent, self.fuel))
    }

    pub fn power(self, base: &Fraction, exponent: i32) -> Step<Fraction> {
        self.times_power(&constant(1), base, exponent)
    }

    /// The same function, with the common factors of its two sides cancelled.
    pub fn reduced(self, function: &Fraction) -> Step<Fraction> {
        paid(function.reduced(self.fuel))
    }

    pub fn derivative(self, function: &Fraction, variable: usize) -> Step<Fraction> {
        paid(function.derivative(variable, self.fuel))
    }

    /// Whether two functions are the same, however they are written.
    pub fn are_equal(self, left: &Fraction, right: &Fraction) -> Step<bool> {
        Ok(left == right || self.subtract(left, right)?.is_zero())
    }

    /// `left − right`, if that is a whole constant of size at most `most`.
    pub fn gap(self, left: &Fraction, right: &Fraction, most: u32) -> Step<Option<i32>> {
        Ok(as_small(&self.subtract(left, right)?, most))
    }

    /// The product of the `count` values `first`, `first + 1`, ….
    pub fn rising(self, first: &Fraction, count: u32) -> Step<Fraction> {
        let mut product = constant(1);
        for step in 0..count {
            product = self.multiply(&product, &self.add(first, &constant(step))?)?;
        }
        Ok(product)
    }

    /// A function with `value` in place of a variable. `None` if a divisor becomes the zero function.
    pub fn substituted(
        self,
        function: &Fraction,
        variable: usize,
        value: &Fraction,
    ) -> Step<Option<Fraction>> {
        if !function.uses(variable) {
            return Ok(Some(function.clone()));
        }
        let mut result = constant(function.coefficient.clone());
        for (factor, exponent) in function.factors() {
            let new_factor = self.at(&coefficients_of(factor, variable), value)?;
            if exponent < 0 && new_factor.is_zero() {
                return Ok(None);
            }
            result = self.times_power(&result, &new_factor, exponent)?;
        }
        Ok(Some(result))
    }

    /// The value of a polynomial, by Horner's rule.
    pub fn at(self, polynomial: &[Fraction], value: &Fraction) -> Step<Fraction> {
        let mut total = constant(0);
        for coefficient in polynomial.iter().rev() {
            total = self.add(&self.multiply(&total, value)?, coefficient)?;
        }
        Ok(total)
    }

    /// The product of two polynomials.
    pub fn product(self, left: &[Fraction], right: &[Fraction]) -> Step<Coefficients> {
        let length = (left.len() + right.len()).saturating_sub(1);
        if length > DEGREE {
            return Err(Cause::TooManyTerms.into());
        }
        let mut product = vec![constant(0); length];
        for (i, a) in left.iter().enumerate() {
            for (j, b) in right.iter().enumerate() {
                product[i + j] = self.add(&product[i + j], &self.multiply(a, b)?)?;
            }
        }
        Ok(product)
    }

    /// `left + factor · right`, for two polynomials.
    pub fn plus_times(
        self,
        left: &[Fraction],
        factor: &Fraction,
        right: &[Fraction],
    ) -> Step<Coefficients> {
        let mut sum = left.to_vec();
        sum.resize(left.len().max(right.len()), constant(0));
        for (total, addend) in sum.iter_mut().zip(right) {
            *total = self.add(total, &self.multiply(factor, addend)?)?;
        }
        Ok(sum)
    }

    /// The polynomial `scale · Π (j + offset)` in j.
    pub fn with_offsets(self, scale: &Fraction, offsets: &[Fraction]) -> Step<Coefficients> {
        let mut product = vec![scale.clone()];
        for offset in offsets {
            product = self.product(&product, &[offset.clone(), constant(1)])?;
        }
        Ok(product)
    }

    /// The polynomial P(j + step) in j.
    pub fn moved(self, polynomial: &[Fraction], step: i32) -> Step<Coefficients> {
        let mut moved = Vec::new();
        for coefficient in polynomial.iter().rev() {
            moved = self.product(&moved, &[constant(step), constant(1)])?;
            moved = self.plus_times(&moved, coefficient, &[constant(1)])?;
        }
        moved.truncate(polynomial.len());
        Ok(moved)
    }

    /// A function with no divisor, as a number times one polynomial.
    pub fn expanded(self, function: &Fraction) -> Step<(Rational, Polynomial)> {
        let mut product = Polynomial::constant(1.into());
        for (factor, exponent) in function.above() {
            for _ in 0..exponent {
                product = paid(product.times(factor, self.fuel))?;
            }
        }
        Ok((function.coefficient.clone(), product))
    }
}

/// A polynomial as one in a single variable.
pub fn coefficients_of(polynomial: &Polynomial, variable: usize) -> Coefficients {
    let powers = 0..=polynomial.degree(variable);
    powers.map(|power| Fraction::polynomial(polynomial.coefficient(variable, power))).collect()
}
