//! Writing a rational function as text or LaTeX.

use super::Variable;
use crate::algebra::fraction::Fraction;
use crate::algebra::polynomial::{Monomial, Polynomial};
use crate::limits::EXPONENT;
use crate::number::Natural;
use itertools::Itertools;
use malachite::Integer;

/// How a function is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// The syntax of claims.
    Text,
    /// LaTeX's mathematics mode.
    Latex,
}

/// The most levels of parentheses in which terms are gathered.
const DEPTH: usize = 2;

const GREEK: [&str; 12] = [
    "alpha", "beta", "gamma", "delta", "epsilon", "theta", "lambda", "mu", "nu", "rho", "sigma",
    "tau",
];

/// Whether a sum of several terms is negative at the sample values.
pub(super) fn is_negative(polynomial: &Polynomial, variables: &[Variable]) -> bool {
    let samples = variables.iter().map(|(_, sample)| sample.clone()).collect_vec();
    polynomial.terms().len() > 1 && polynomial.at(&samples) < 0u32
}

/// A polynomial or its negation, whichever is positive at the sample values.
pub(super) fn oriented(polynomial: &Polynomial, variables: &[Variable]) -> Polynomial {
    if is_negative(polynomial, variables) {
        polynomial.clone().negated()
    } else {
        polynomial.clone()
    }
}

/// A lone sum, without its parentheses.
fn bare(product: &str) -> &str {
    let Some(inner) = product.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')) else {
        return product;
    };
    let mut open = 0;
    for character in inner.chars() {
        match character {
            '(' => open += 1,
            // The first parenthesis closes before the end, as in (a + b)*(c + d).
            ')' if open == 0 => return product,
            ')' => open -= 1,
            _ => {}
        }
    }
    inner
}

/// Whether a term is subtracted, and its text without that sign.
pub(super) type Signed = (bool, String);

/// A term that stands alone.
pub(super) fn lone((subtracted, term): Signed) -> String {
    if subtracted { format!("-{term}") } else { bare(&term).to_owned() }
}

/// The sum of some terms. Those that are added come first.
pub(super) fn sum(terms: impl IntoIterator<Item = Signed>) -> String {
    let terms = terms.into_iter().sorted_by_key(|&(subtracted, _)| subtracted);
    let signed = terms.enumerate().map(|(place, (subtracted, term))| match (place, subtracted) {
        (0, false) => term,
        (0, true) => format!("-{term}"),
        (_, false) => format!(" + {term}"),
        (_, true) => format!(" - {term}"),
    });
    signed.collect()
}

impl Notation {
    /// Writes each factor with the sign that makes it positive at the variables' sample values, so
    /// that a slack reads as capacity less traffic.
    pub fn write(self, function: &Fraction, variables: &[Variable]) -> String {
        lone(self.signed(function, variables, &|factor| self.base(factor, variables)))
    }

    /// The same, with the terms of each factor that share a variable gathered in parentheses.
    pub fn write_gathered(self, function: &Fraction, variables: &[Variable]) -> String {
        let base = |factor: &Polynomial| match self.gathered(factor, variables) {
            text if factor.terms().len() > 1 => format!("({text})"),
            text => text,
        };
        lone(self.signed(function, variables, &base))
    }

    /// That a polynomial has the sign that it has at the sample values, as in `lambda < c*mu`.
    pub fn inequality(self, polynomial: &Polynomial, variables: &[Variable]) -> String {
        let polynomial = oriented(polynomial, variables);
        let side = |is_negative: bool| {
            let terms = polynomial.terms().iter().filter(|(_, own)| (*own < 0) == is_negative);
            let written = |(monomial, own): &(Monomial, Integer)| {
                self.term(own.unsigned_abs_ref(), monomial, variables)
            };
            Some(terms.map(written).join(" + ")).filter(|text| !text.is_empty())
        };
        let [lesser, greater] = [true, false].map(|it| side(it).unwrap_or_else(|| "0".to_owned()));
        format!("{lesser} < {greater}")
    }

    /// A factor with that sign, ready to be raised to a power.
    pub(super) fn base(self, factor: &Polynomial, variables: &[Variable]) -> String {
        match self.polynomial(factor, variables) {
            text if factor.terms().len() > 1 => format!("({text})"),
            text => text,
        }
    }

    /// A function as a term of a sum, where `base` writes each factor as [`Self::base`] does.
    pub(super) fn signed(
        self,
        function: &Fraction,
        variables: &[Variable],
        base: &dyn Fn(&Polynomial) -> String,
    ) -> Signed {
        let coefficient = &function.coefficient;
        let flips = (function.factors())
            .filter(|(factor, exponent)| exponent % 2 != 0 && is_negative(factor, variables))
            .count();
        let above = self.factors(coefficient.numerator_ref(), function.above(), base);
        let below = self.factors(coefficient.denominator_ref(), function.below(), base);
        let top = self.product(&above);
        let bottom = self.product(&below);
        let size = match (self, below.len()) {
            (_, 0) => top,
            (Self::Latex, _) => format!("\\frac{{{}}}{{{}}}", bare(&top), bare(&bottom)),
            (Self::Text, 1) => format!("{top} / {bottom}"),
            (Self::Text, _) => format!("{top} / ({bottom})"),
        };
        ((*coefficient < 0u32) != (flips % 2 == 1), size)
    }

    fn product(self, factors: &[String]) -> String {
        match self {
            _ if factors.is_empty() => "1".to_owned(),
            Self::Text => factors.join("*"),
            // Words would run into each other.
            Self::Latex if factors.iter().any(|it| it.starts_with("\\mathit")) => {
                factors.join(" \\, ")
            }
            Self::Latex => factors.join(" "),
        }
    }

    fn power(self, base: String, exponent: i32) -> String {
        match self {
            _ if exponent == 1 => base,
            // An expression may not have a larger exponent, so this could not be read back.
            Self::Text if exponent as u64 > EXPONENT => {
                let rest = self.power(base.clone(), exponent - EXPONENT as i32);
                format!("({base}^{EXPONENT}*{rest})")
            }
            Self::Text => format!("{base}^{exponent}"),
            Self::Latex => format!("{base}^{{{exponent}}}"),
        }
    }

    fn factors<'a>(
        self,
        number: &Natural,
        factors: impl Iterator<Item = (&'a Polynomial, i32)>,
        base: &dyn Fn(&Polynomial) -> String,
    ) -> Vec<String> {
        let sorted = factors.sorted_by_key(|&(p, _)| (p.terms().len(), std::cmp::Reverse(p)));
        let factors = sorted.map(|(polynomial, exponent)| self.power(base(polynomial), exponent));
        (*number != 1u32).then(|| number.to_string()).into_iter().chain(factors).collect()
    }

    /// The polynomial or its negation, whichever is positive, with the terms that it adds first.
    pub(super) fn polynomial(self, polynomial: &Polynomial, variables: &[Variable]) -> String {
        self.nested(polynomial, variables, 0)
    }

    /// The same, with the terms that share a variable gathered in parentheses.
    pub(super) fn gathered(self, polynomial: &Polynomial, variables: &[Variable]) -> String {
        self.nested(polynomial, variables, DEPTH)
    }

    /// Horner's rule to some depth, each time in the variable that most terms have.
    fn nested(self, polynomial: &Polynomial, variables: &[Variable], depth: usize) -> String {
        let mut rest = oriented(polynomial, variables).terms().to_vec();
        let mut parts = Vec::new();
        let commonest = |terms: &[(Monomial, Integer)]| {
            let uses = |&v: &usize| terms.iter().filter(|(monomial, _)| monomial[v] > 0).count();
            (0..variables.len()).rev().max_by_key(uses).filter(|v| uses(v) > 1)
        };
        while depth > 0
            && let Some(v) = commonest(&rest)
        {
            let group = Polynomial::new(rest.extract_if(.., |(monomial, _)| monomial[v] > 0));
            let (content, primitive) = group.primitive();
            let (shared, inner) = primitive.without_monomial();
            let factors = [
                self.term(content.unsigned_abs_ref(), &shared, variables),
                format!("({})", self.nested(&inner, variables, depth - 1)),
            ];
            parts.push(((content < 0) != is_negative(&inner, variables), self.product(&factors)));
        }
        parts.extend(rest.iter().map(|(monomial, coefficient)| {
            (*coefficient < 0, self.term(coefficient.unsigned_abs_ref(), monomial, variables))
        }));
        sum(parts)
    }

    fn term(self, number: &Natural, monomial: &Monomial, variables: &[Variable]) -> String {
        let powers = (variables.iter().zip(monomial))
            .filter(|(_, exponent)| **exponent > 0)
            .map(|((name, _), &exponent)| self.power(self.name(name), exponent.into()));
        let number = (*number != 1u32).then(|| number.to_string());
        self.product(&number.into_iter().chain(powers).collect_vec())
    }

    /// In LaTeX, `mu2` becomes `\mu_{2}`. A group in braces is LaTeX already.
    pub fn name(self, name: &str) -> String {
        if self == Self::Text || name.starts_with('{') {
            return name.to_owned();
        }
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        let symbol = match stem {
            _ if GREEK.contains(&stem) => format!("\\{stem}"),
            _ if stem.len() == 1 && stem != "_" => stem.to_owned(),
            _ => format!("\\mathit{{{}}}", stem.replace('_', "\\_")),
        };
        match &name[stem.len()..] {
            "" => symbol,
            index => format!("{symbol}_{{{index}}}"),
        }
    }
}
