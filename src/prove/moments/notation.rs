//! Writing a function of a case's symbols, as a claim would or in LaTeX.

use super::enclose::Valuation;
use super::sums::{Atom, Case, Ratio, Role, Setting};
use crate::algebra::fraction::Fraction;
use crate::algebra::fuel::Fuel;
use crate::algebra::polyhedron::Affine;
use crate::algebra::polynomial::Polynomial;
use crate::algebra::symbolic::{Notation, Variable};
use crate::number::{Positive, Rational};

/// The text of each symbol, with a value by which the signs of factors are chosen.
#[derive(Clone)]
pub struct Writer {
    notation: Notation,
    variables: Vec<Variable>,
    first_atom: usize,
    /// The atoms that have no text.
    unwritten: Vec<usize>,
    /// A name that no parameter has.
    index: String,
}

impl Writer {
    /// A writer of text, for functions of the parameters alone.
    pub fn of_parameters(setting: &Setting) -> Self {
        let mut variables = vec![(String::new(), Rational::zero()); setting.first_atom()];
        for ((name, value), role) in setting.own.iter().zip(&setting.roles) {
            if let Role::Whole(symbol) | Role::Real(symbol) = *role {
                variables[symbol] = (name.clone(), value.clone());
            }
        }
        let mut index = "k".to_owned();
        while setting.rules.definitions.contains_key(&index) {
            index.push('k');
        }
        Self {
            notation: Notation::Text,
            first_atom: variables.len(),
            variables,
            unwritten: Vec::new(),
            index,
        }
    }

    /// A writer for the functions of a case. Each factor is written so that it is positive at a point.
    pub fn new(setting: &Setting, case: &Case, at: &Valuation, notation: Notation) -> Self {
        let mut writer = Self { notation, ..Self::of_parameters(setting) };
        let sample = |symbol: usize| {
            let value = at.symbol(symbol).and_then(|it| Rational::try_from(it.middle()).ok());
            value.unwrap_or_default()
        };
        for (symbol, (_, value)) in writer.variables.iter_mut().enumerate() {
            *value = sample(symbol);
        }
        for atom in &case.atoms {
            let symbol = writer.variables.len();
            let text = writer.atom(atom);
            if text.is_none() {
                writer.unwritten.push(symbol);
            }
            writer.variables.push((text.unwrap_or_default(), sample(symbol)));
        }
        writer
    }

    fn can_write(&self, function: &Fraction) -> bool {
        !self.unwritten.iter().any(|&symbol| function.uses(symbol))
    }

    /// A function, unless it needs an atom that has no text.
    pub fn function(&self, function: &Fraction) -> Option<String> {
        let has_atom = (self.first_atom..self.variables.len()).any(|symbol| function.uses(symbol));
        self.can_write(function).then(|| match has_atom {
            true => self.notation.write_gathered(function, &self.variables),
            false => self.notation.write(function, &self.variables),
        })
    }

    /// That each factor of a function's numerator has the sign that it has at the point. Factors with
    /// an atom are left out.
    pub fn inequalities(&self, function: &Fraction) -> Vec<String> {
        let factors = function.above().map(|(factor, _)| factor);
        let plain = factors.filter(|factor| factor.variables().all(|it| it < self.first_atom));
        plain.map(|factor| self.notation.inequality(factor, &self.variables)).collect()
    }

    /// The same writer with a short name for each sum in some functions, and those names with what they
    /// stand for.
    pub fn with_short_sums(
        &self,
        setting: &Setting,
        case: &Case,
        functions: &[&Fraction],
    ) -> (Self, Vec<[String; 2]>) {
        let mut writer = self.clone();
        let mut definitions = Vec::new();
        let is_taken = |name: &String| {
            setting.rules.definitions.contains_key(name) || setting.rules.means.contains_key(name)
        };
        let mut names = (1..).map(|number| format!("S{number}")).filter(|name| !is_taken(name));
        for (symbol, atom) in (self.first_atom..).zip(&case.atoms) {
            if matches!(atom, Atom::Series { .. })
                && functions.iter().any(|it| it.uses(symbol) && self.can_write(it))
                && let Some(name) = names.next()
            {
                let in_full = std::mem::replace(&mut writer.variables[symbol].0, name.clone());
                definitions.push([self.notation.name(&name), in_full]);
            }
        }
        (writer, definitions)
    }

    /// A polynomial in the parameters, or its negative.
    pub fn polynomial(&self, polynomial: &Polynomial) -> String {
        let function = Fraction::polynomial(polynomial.clone());
        let text = self.notation.write(&function, &self.variables);
        if text.starts_with('-') {
            self.notation.write(&function.negated(), &self.variables)
        } else {
            text
        }
    }

    /// A linear form in the whole parameters.
    pub fn form(&self, form: &Affine) -> String {
        let mut text = String::new();
        let terms =
            form.slopes.iter().map(|(symbol, slope)| (slope, Some(&self.variables[*symbol].0)));
        for (number, name) in terms.chain([(&form.constant, None)]).filter(|(it, _)| **it != 0) {
            text += match (text.is_empty(), *number < 0) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => " + ",
                (false, true) => " - ",
            };
            let size = number.unsigned_abs_ref();
            text += &match (name.map(|name| self.notation.name(name)), self.notation) {
                (None, _) => size.to_string(),
                (Some(name), _) if *size == 1u32 => name,
                (Some(name), Notation::Text) => format!("{size}*{name}"),
                (Some(name), Notation::Latex) => format!("{size} {name}"),
            };
        }
        if text.is_empty() { "0".to_owned() } else { text }
    }

    /// The same text, ready to be a base or a factor.
    fn enclosed(&self, text: &str) -> String {
        match self.notation {
            _ if text.chars().all(|c| c.is_alphanumeric() || "_\\".contains(c)) => text.to_owned(),
            Notation::Text => format!("({text})"),
            Notation::Latex => format!("\\left({text}\\right)"),
        }
    }

    fn power(&self, base: &Fraction, exponent: &str) -> Option<String> {
        let base = self.enclosed(&self.function(base)?);
        Some(match self.notation {
            Notation::Text => format!("{base}^{}", self.enclosed(exponent)),
            Notation::Latex => format!("{base}^{{{exponent}}}"),
        })
    }

    /// An atom, in a form that can be raised to a power.
    fn atom(&self, atom: &Atom) -> Option<String> {
        let is_text = self.notation == Notation::Text;
        let call = |name: &str, argument: &Fraction| {
            let argument = self.function(argument)?;
            Some(if is_text {
                format!("{name}({argument})")
            } else {
                format!("\\{name}\\left({argument}\\right)")
            })
        };
        let power = |base, exponent: &str| {
            let power = self.power(base, exponent)?;
            Some(if is_text { format!("({power})") } else { power })
        };
        let text = match atom {
            Atom::Power(base, exponent) => power(base, &self.form(&Affine::variable(*exponent)))?,
            Atom::RealPower(base, exponent) => power(base, &self.function(exponent)?)?,
            Atom::Exp(argument) => call("exp", argument)?,
            Atom::Ln(argument) => call("ln", argument)?,
            Atom::Gamma(argument) => self.factorial(argument)?,
            Atom::Series { ratio, moment: 0, count: Some(count) } => self.sum(ratio, count)?,
            Atom::Series { .. } => return None,
        };
        Some(if is_text { text } else { format!("{{{text}}}") })
    }

    /// Γ of a whole argument. For any other, a claim has no word.
    fn factorial(&self, argument: &Fraction) -> Option<String> {
        let fuel = Fuel::apart(1_000);
        let n = self.function(&argument.plus(&Fraction::constant((-1).into()), &fuel)?)?;
        let has_no_divisor =
            argument.below().next().is_none() && *argument.coefficient.denominator_ref() == 1u32;
        has_no_divisor.then(|| match self.notation {
            Notation::Text => format!("factorial({n})"),
            Notation::Latex => format!("{}!", self.enclosed(&n)),
        })
    }

    /// The first terms of the exponential series, or of a binomial one.
    fn sum(&self, ratio: &Ratio, count: &Affine) -> Option<String> {
        if ratio.lower != [Fraction::constant(1.into())] {
            return None;
        }
        let k = &self.index;
        let last = self.form(&count.shifted(-1));
        // A finite binomial series has the terms binomial(−s, k) · (−z)ᵏ.
        let (top, power) = match &ratio.upper[..] {
            [] => (None, self.power(&ratio.scale, k)?),
            [s] => (Some(self.function(&s.negated())?), self.power(&ratio.scale.negated(), k)?),
            _ => return None,
        };
        Some(match (self.notation, top) {
            (Notation::Text, None) => format!("sum({k}, 0, {last}, {power} / factorial({k}))"),
            (Notation::Text, Some(top)) => {
                format!("sum({k}, 0, {last}, binomial({top}, {k})*{power})")
            }
            (Notation::Latex, top) => {
                let term = match top {
                    None => format!("\\frac{{{power}}}{{{k}!}}"),
                    Some(top) => format!("{{{top} \\choose {k}}} {power}"),
                };
                format!("\\left(\\sum_{{{k}=0}}^{{{last}}} {term}\\right)")
            }
        })
    }
}
