//! Writing a rational function as text or LaTeX.

use super::fraction::Fraction;
use crate::number::Natural;
use crate::number::polynomial::{Monomial, Polynomial};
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

impl Notation {
    pub(super) fn write(self, function: &Fraction, names: &[String]) -> String {
        let coefficient = &function.coefficient;
        let sign = if *coefficient < 0u32 { "-" } else { "" };
        let above = self.factors(coefficient.numerator_ref(), function.above(), names);
        let below = self.factors(coefficient.denominator_ref(), function.below(), names);
        let (top, bottom) = (self.product(&above), self.product(&below));
        match (self, below.len()) {
            (_, 0) => format!("{sign}{top}"),
            (Self::Latex, _) => format!("{sign}\\frac{{{top}}}{{{bottom}}}"),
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
            Self::Text => format!("{base}^{exponent}"),
            Self::Latex => format!("{base}^{{{exponent}}}"),
        }
    }

    fn factors<'a>(
        self,
        number: &Natural,
        factors: impl Iterator<Item = (&'a Polynomial, i32)>,
        names: &[String],
    ) -> Vec<String> {
        let sorted = factors.sorted_by_key(|&(p, _)| (p.terms().len(), std::cmp::Reverse(p)));
        let factors = sorted.map(|(polynomial, exponent)| {
            let text = self.polynomial(polynomial, names);
            let base = if polynomial.terms().len() > 1 { format!("({text})") } else { text };
            self.power(base, exponent)
        });
        (*number != 1u32).then(|| number.to_string()).into_iter().chain(factors).collect()
    }

    fn polynomial(self, polynomial: &Polynomial, names: &[String]) -> String {
        let mut text = String::new();
        for (monomial, coefficient) in polynomial.terms() {
            if !text.is_empty() {
                text += if *coefficient < 0 { " - " } else { " + " };
            }
            text += &self.term(coefficient.unsigned_abs_ref(), monomial, names);
        }
        text
    }

    fn term(self, number: &Natural, monomial: &Monomial, names: &[String]) -> String {
        let powers = (names.iter().zip(monomial))
            .filter(|(_, exponent)| **exponent > 0)
            .map(|(name, &exponent)| self.power(self.name(name), exponent.into()));
        let number = (*number != 1u32).then(|| number.to_string());
        self.product(&number.into_iter().chain(powers).collect_vec())
    }

    /// In LaTeX, `mu2` becomes `\mu_{2}`.
    fn name(self, name: &str) -> String {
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
