//! Writing a rational function as text or LaTeX.

use super::Variable;
use crate::algebra::fraction::Fraction;
use crate::algebra::polynomial::{Monomial, Polynomial};
use crate::limits::EXPONENT;
use crate::number::Natural;
use itertools::Itertools;

/// How a function is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// The syntax of claims.
    Text,
    /// LaTeX's mathematics mode.
    Latex,
}

const GREEK: [&str; 12] = [
    "alpha", "beta", "gamma", "delta", "epsilon", "theta", "lambda", "mu", "nu", "rho", "sigma",
    "tau",
];

/// Whether a sum of several terms is negative at the sample values.
pub(super) fn is_negative(polynomial: &Polynomial, variables: &[Variable]) -> bool {
    let samples = variables.iter().map(|(_, sample)| sample.clone()).collect_vec();
    polynomial.terms().len() > 1 && polynomial.at(&samples) < 0u32
}

/// A lone sum, without its parentheses.
fn bare(product: &str) -> &str {
    let inner = product.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    inner.filter(|inner| !inner.contains(')')).unwrap_or(product)
}

impl Notation {
    /// Writes each factor with the sign that makes it positive at the variables' sample values, so
    /// that a slack reads as capacity less traffic.
    pub(super) fn write(self, function: &Fraction, variables: &[Variable]) -> String {
        self.write_with(function, variables, &|factor| match self.polynomial(factor, variables) {
            text if factor.terms().len() > 1 => format!("({text})"),
            text => text,
        })
    }

    /// The same, where `base` writes each factor with that sign, ready to be raised to a power.
    pub(super) fn write_with(
        self,
        function: &Fraction,
        variables: &[Variable],
        base: &dyn Fn(&Polynomial) -> String,
    ) -> String {
        let coefficient = &function.coefficient;
        let all = function.above().chain(function.below());
        let flips = all
            .filter(|(factor, exponent)| exponent % 2 == 1 && is_negative(factor, variables))
            .count();
        let negative = (*coefficient < 0u32) != (flips % 2 == 1);
        let above = self.factors(coefficient.numerator_ref(), function.above(), base);
        let below = self.factors(coefficient.denominator_ref(), function.below(), base);
        let (sign, top, bottom) =
            (if negative { "-" } else { "" }, self.product(&above), self.product(&below));
        match (self, below.len()) {
            (_, 0) if !negative => bare(&top).to_owned(),
            (_, 0) => format!("-{top}"),
            (Self::Latex, _) => format!("{sign}\\frac{{{}}}{{{}}}", bare(&top), bare(&bottom)),
            (Self::Text, 1) => format!("{sign}{top} / {bottom}"),
            (Self::Text, _) => format!("{sign}{top} / ({bottom})"),
        }
    }

    fn product(self, factors: &[String]) -> String {
        match self {
            _ if factors.is_empty() => "1".to_owned(),
            Self::Text => factors.join("*"),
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
        let flipped = is_negative(polynomial, variables);
        let terms = polynomial.terms().iter().map(|(monomial, coefficient)| {
            (
                (*coefficient < 0) != flipped,
                self.term(coefficient.unsigned_abs_ref(), monomial, variables),
            )
        });
        let signed = terms.sorted_by_key(|term| term.0).enumerate().map(
            |(place, (subtracted, term))| match (place, subtracted) {
                (0, false) => term,
                (0, true) => format!("-{term}"),
                (_, false) => format!(" + {term}"),
                (_, true) => format!(" - {term}"),
            },
        );
        signed.collect()
    }

    fn term(self, number: &Natural, monomial: &Monomial, variables: &[Variable]) -> String {
        let powers = (variables.iter().zip(monomial))
            .filter(|(_, exponent)| **exponent > 0)
            .map(|((name, _), &exponent)| self.power(self.name(name), exponent.into()));
        let number = (*number != 1u32).then(|| number.to_string());
        self.product(&number.into_iter().chain(powers).collect_vec())
    }

    /// In LaTeX, `mu2` becomes `\mu_{2}`.
    pub(super) fn name(self, name: &str) -> String {
        if self == Self::Text {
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
