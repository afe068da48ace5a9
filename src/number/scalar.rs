//! What the generic formulas ask of a number type.

use super::Signs;
use malachite::base::num::arithmetic::traits::{AddMulAssign, Gcd, Lcm, Sign as _};
use malachite::base::num::conversion::traits::RoundingFrom;
use malachite::base::num::logic::traits::SignificantBits;
use malachite::base::rounding_modes::RoundingMode;
use malachite::{Integer, Natural, Rational};
use num_bigint::{BigInt, Sign};
use num_rational::BigRational;
use std::borrow::Cow;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::{Add, AddAssign, Div, Mul, Sub};

/// How a number is stored.
#[derive(Clone, Copy, Debug)]
pub enum Form {
    /// In a machine word or two.
    Double,
    /// As two ends.
    Interval {
        /// The precision of each.
        bits: u64,
    },
    /// As a numerator and a denominator.
    Fraction {
        /// Their length together.
        bits: u64,
    },
    /// As polynomials.
    Function,
}

/// Numbers that add, multiply and divide: all that a recursion needs once its slacks are known.
///
/// [`Natural`] qualifies where the caller starts from a multiple of every denominator, so that
/// each division is exact.
pub trait Positive:
    Clone
    + Debug
    + Send
    + Sync
    + for<'a> Add<&'a Self, Output = Self>
    + for<'a> AddAssign<&'a Self>
    + for<'a> Mul<&'a Self, Output = Self>
    + for<'a> Div<&'a Self, Output = Self>
{
    /// The number `n`.
    fn count(n: usize) -> Self;

    /// Whether this is certainly zero.
    fn is_zero(&self) -> bool;

    /// How this number is stored.
    fn form(&self) -> Form {
        Form::Double
    }

    /// The number 0.
    fn zero() -> Self {
        Self::count(0)
    }

    /// The number 1.
    fn one() -> Self {
        Self::count(1)
    }

    /// `self · other`, consuming neither.
    fn times(&self, other: &Self) -> Self {
        self.clone() * other
    }

    /// `self / other`, consuming neither.
    fn over(&self, other: &Self) -> Self {
        self.clone() / other
    }

    /// `self += a · b`.
    fn add_product(&mut self, a: &Self, b: &Self) {
        *self += &a.times(b);
    }

    /// `selfⁿ`, by squaring.
    fn power(&self, n: usize) -> Self {
        let mut result = Self::one();
        for bit in (0..usize::BITS - n.leading_zeros()).rev() {
            result = result.times(&result);
            if n >> bit & 1 == 1 {
                result = result * self;
            }
        }
        result
    }
}

/// Numbers that also subtract, and hold any rational at least approximately.
pub trait Field: Positive + for<'a> Sub<&'a Self, Output = Self> {
    /// The number `value`.
    fn rational(value: &Rational) -> Self;

    /// `1 − self`.
    fn complement(&self) -> Self {
        Self::one() - self
    }
}

/// Numbers whose equality is decided: rationals, and rational functions of parameters.
///
/// A function has no one value, and nothing here gives it one. Every question about its size is
/// answered with a record of what was taken for granted, so that a proof can cover the other cases.
pub trait Exact: Field + Eq + Hash + Display {
    /// Whether a number stands for all values of some parameters at once.
    const SYMBOLIC: bool = false;

    /// The number, unless it depends on the parameters.
    fn as_number(&self) -> Option<Cow<'_, Rational>>;

    /// Whether the number is known: a function may have grown too large to keep.
    fn is_known(&self) -> bool {
        true
    }

    /// Whether it is the same for all values of the parameters.
    fn is_constant(&self) -> bool {
        true
    }

    /// Its length, for estimates of work: the bits of its numerator or its denominator.
    fn bits(&self) -> u64 {
        self.as_number().map_or(0, |value| {
            value.numerator_ref().significant_bits().max(value.denominator_ref().significant_bits())
        })
    }

    /// Tests an inequality that a valid and stable model must satisfy. A function that is not
    /// constant passes, and records the inequality as a fact.
    fn require(&self, signs: Signs) -> bool {
        self.as_number().is_some_and(|value| signs.has(value.sign()))
    }

    /// Tests an equation that a valid model must satisfy. Functions whose difference is not constant
    /// pass, and record the equation as a constraint.
    fn must_equal(&self, other: &Self) -> bool {
        self == other
    }

    /// The value, for use as a count or an exponent. A function records that its parameters cannot
    /// vary, and gives its value at their own, if it has one there.
    fn fixed(&self) -> Option<Rational> {
        self.as_number().map(Cow::into_owned)
    }

    /// The order of the values, for choosing a branch of an expression. A function records that the
    /// choice may be another at other values of its parameters.
    fn branch(&self, other: &Self) -> std::cmp::Ordering {
        self.as_number().cmp(&other.as_number())
    }

    /// Whether it is the lesser, where a tie may go either way. A function records that choice too.
    fn precedes(&self, other: &Self) -> bool {
        self.branch(other).is_lt()
    }

    /// Whether it is 0. A function takes it that it is not, unless it is told otherwise, and records
    /// that choice too.
    fn vanishes(&self) -> bool {
        self.is_zero()
    }

    /// The lesser of the two.
    fn lesser(&self, other: &Self) -> Self {
        if self.precedes(other) { self } else { other }.clone()
    }

    /// The derivative by one of the variables, of a function.
    fn derivative(&self, _variable: &Self) -> Option<Self> {
        None
    }
}

/// Exact numbers that have one value. Code that reads it cannot be run on functions.
pub trait Concrete: Exact {
    /// The number.
    fn value(&self) -> Cow<'_, Rational>;

    /// The nearest double.
    fn double(&self) -> f64 {
        f64::rounding_from(&*self.value(), RoundingMode::Nearest).0
    }
}

impl Positive for Rational {
    fn count(n: usize) -> Self {
        Self::from(n)
    }
    fn is_zero(&self) -> bool {
        *self == 0u32
    }
    fn form(&self) -> Form {
        Form::Fraction { bits: self.significant_bits() }
    }
    fn times(&self, other: &Self) -> Self {
        self * other
    }
    fn over(&self, other: &Self) -> Self {
        self / other
    }
    fn power(&self, n: usize) -> Self {
        malachite::base::num::arithmetic::traits::Pow::pow(self, n as u64)
    }
}

impl Field for Rational {
    fn rational(value: &Rational) -> Self {
        value.clone()
    }
}

impl Exact for Rational {
    fn as_number(&self) -> Option<Cow<'_, Rational>> {
        Some(self.value())
    }
}

impl Concrete for Rational {
    fn value(&self) -> Cow<'_, Rational> {
        Cow::Borrowed(self)
    }
}

impl Positive for Natural {
    fn count(n: usize) -> Self {
        Self::from(n)
    }
    fn is_zero(&self) -> bool {
        *self == 0u32
    }
    fn times(&self, other: &Self) -> Self {
        self * other
    }
    fn add_product(&mut self, a: &Self, b: &Self) {
        self.add_mul_assign(a, b);
    }
}

impl Positive for f64 {
    fn count(n: usize) -> Self {
        n as f64
    }
    fn is_zero(&self) -> bool {
        *self == 0.0
    }
}

impl Field for f64 {
    fn rational(value: &Rational) -> Self {
        value.double()
    }
}

impl Positive for BigRational {
    fn count(n: usize) -> Self {
        Self::from_integer(n.into())
    }
    fn is_zero(&self) -> bool {
        num_traits::Zero::is_zero(self)
    }
    fn form(&self) -> Form {
        Form::Fraction { bits: self.numer().bits() + self.denom().bits() }
    }
}

impl Field for BigRational {
    fn rational(value: &Rational) -> Self {
        let integer = |sign, natural: &Natural| {
            let bytes: Vec<u8> = natural.limbs().flat_map(|limb| limb.to_le_bytes()).collect();
            BigInt::from_bytes_le(sign, &bytes)
        };
        let sign = if *value < 0u32 { Sign::Minus } else { Sign::Plus };
        Self::new(
            integer(sign, value.numerator_ref()),
            integer(Sign::Plus, value.denominator_ref()),
        )
    }
}

impl Exact for BigRational {
    fn as_number(&self) -> Option<Cow<'_, Rational>> {
        Some(self.value())
    }
}

impl Concrete for BigRational {
    fn value(&self) -> Cow<'_, Rational> {
        let natural = |integer: &BigInt| Natural::from_owned_limbs_asc(integer.to_u64_digits().1);
        let positive = self.numer().sign() != Sign::Minus;
        let top = natural(self.numer());
        let bottom = natural(self.denom());
        Cow::Owned(Rational::from_sign_and_naturals(positive, top, bottom))
    }
}

/// The fraction `top / bottom`.
pub fn ratio<T: Positive>(top: usize, bottom: usize) -> T {
    T::count(top) / &T::count(bottom)
}

/// The least common denominator.
pub fn common_denominator<'a>(values: impl IntoIterator<Item = &'a Rational>) -> Natural {
    let mut multiple = Natural::one();
    for value in values {
        multiple = multiple.lcm(value.denominator_ref());
    }
    multiple
}

/// The integer `|value| · scale`, where `scale` is a multiple of the denominator.
pub fn scaled(value: &Rational, scale: &Natural) -> Natural {
    scale / value.denominator_ref() * value.numerator_ref()
}

/// Derives the operators of [`Positive`] from methods that borrow both operands.
macro_rules! operators {
    ($type:ty: $($trait:ident $name:ident => $method:ident),*) => {
        $(impl std::ops::$trait<&$type> for $type {
            type Output = $type;
            #[inline]
            fn $name(self, other: &$type) -> $type {
                self.$method(other)
            }
        })*
        impl std::ops::AddAssign<&$type> for $type {
            #[inline]
            fn add_assign(&mut self, other: &$type) {
                *self = self.plus(other);
            }
        }
    };
}
pub(crate) use operators;

/// The greatest common divisor of some whole numbers, which is 0 if they all are.
pub fn common_divisor<'a>(numbers: impl IntoIterator<Item = &'a Integer>) -> Natural {
    let mut divisor = Natural::default();
    for number in numbers {
        divisor = divisor.gcd(number.unsigned_abs_ref());
    }
    divisor
}
