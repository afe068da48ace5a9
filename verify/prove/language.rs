//! Random expressions in the whole language, with an evaluator that shares nothing with the program.
//! It looks names up by their text, the innermost first.

use crate::support::q;
use prodform::Rational;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use std::fmt::{self, Display};

#[derive(Clone, Debug)]
pub enum Formula {
    Number(Rational),
    Name(String),
    /// An operator, `min`, `max` or `binomial`, with its two operands.
    Pair(&'static str, Box<[Formula; 2]>),
    Factorial(Box<Formula>),
    If(Box<Test>, Box<[Formula; 2]>),
    /// `sum` or `prod`, its index, and its ends and term.
    Range(&'static str, String, Box<[Formula; 3]>),
}

#[derive(Clone, Debug)]
pub enum Test {
    Compare(&'static str, [Formula; 2]),
    /// `and` or `or`.
    Join(&'static str, Box<[Test; 2]>),
    Not(Box<Test>),
}

/// Names with their values. A later one hides an earlier one.
pub type Scope = Vec<(String, Rational)>;

pub const RELATIONS: [&str; 6] = ["==", "!=", "<", "<=", ">", ">="];

pub fn number(text: &str) -> Formula {
    Formula::Number(q(text))
}

pub fn name(text: &str) -> Formula {
    Formula::Name(text.to_owned())
}

pub fn pair(left: Formula, operator: &'static str, right: Formula) -> Formula {
    Formula::Pair(operator, Box::new([left, right]))
}

pub fn choice(test: Test, first: Formula, second: Formula) -> Formula {
    Formula::If(Box::new(test), Box::new([first, second]))
}

pub fn range(kind: &'static str, index: &str, parts: [Formula; 3]) -> Formula {
    Formula::Range(kind, index.to_owned(), Box::new(parts))
}

fn factorial(n: i64) -> Rational {
    (1..=n).map(Rational::from).product()
}

impl Formula {
    fn whole(&self, scope: &Scope) -> Option<i64> {
        i64::try_from(&self.value(scope)?).ok()
    }

    /// Its value, unless it has none.
    pub fn value(&self, scope: &Scope) -> Option<Rational> {
        Some(match self {
            Self::Number(value) => value.clone(),
            Self::Name(word) => scope.iter().rev().find(|(own, _)| own == word)?.1.clone(),
            Self::Pair("^", operands) => {
                let (base, exponent) = (operands[0].value(scope)?, operands[1].whole(scope)?);
                let power: Rational = (0..exponent.abs()).map(|_| base.clone()).product();
                if exponent >= 0 { power } else { (power != 0).then(|| q("1") / power)? }
            }
            Self::Pair("binomial", operands) => {
                match (operands[0].whole(scope)?, operands[1].whole(scope)?) {
                    (..0, _) => return None,
                    (n, k) if k < 0 || k > n => q("0"),
                    (n, k) => factorial(n) / factorial(k) / factorial(n - k),
                }
            }
            Self::Pair(operator, operands) => {
                let (left, right) = (operands[0].value(scope)?, operands[1].value(scope)?);
                match *operator {
                    "+" => left + right,
                    "-" => left - right,
                    "*" => left * right,
                    "/" => (right != 0).then(|| left / right)?,
                    "min" => left.min(right),
                    _ => left.max(right),
                }
            }
            Self::Factorial(operand) => factorial(operand.whole(scope).filter(|&n| n >= 0)?),
            Self::If(test, branches) => branches[usize::from(!test.holds(scope)?)].value(scope)?,
            Self::Range(kind, index, parts) => {
                let mut terms = Vec::new();
                for value in parts[0].whole(scope)?..=parts[1].whole(scope)? {
                    terms.push(
                        parts[2].value(
                            &[scope.clone(), vec![(index.clone(), value.into())]].concat(),
                        )?,
                    );
                }
                if *kind == "sum" { terms.into_iter().sum() } else { terms.into_iter().product() }
            }
        })
    }

    /// The same with `value` in place of a name, which no index hides.
    pub fn with(&self, word: &str, value: &Self) -> Self {
        let each = |operand: &Self| operand.with(word, value);
        match self {
            Self::Name(own) if own == word => value.clone(),
            Self::Number(_) | Self::Name(_) => self.clone(),
            Self::Pair(operator, operands) => {
                Self::Pair(operator, Box::new(operands.each_ref().map(each)))
            }
            Self::Factorial(operand) => Self::Factorial(Box::new(each(operand))),
            Self::If(test, branches) => {
                Self::If(Box::new(test.with(word, value)), Box::new(branches.each_ref().map(each)))
            }
            Self::Range(kind, index, parts) => range(kind, index, parts.each_ref().map(each)),
        }
    }
}

impl Test {
    /// Whether it holds, unless a part that is needed has no value.
    pub fn holds(&self, scope: &Scope) -> Option<bool> {
        Some(match self {
            Self::Compare(relation, [left, right]) => {
                let order = left.value(scope)?.cmp(&right.value(scope)?);
                let results = [
                    order.is_eq(),
                    order.is_ne(),
                    order.is_lt(),
                    order.is_le(),
                    order.is_gt(),
                    order.is_ge(),
                ];
                results[RELATIONS.iter().position(|own| own == relation).unwrap()]
            }
            Self::Join("and", parts) => parts[0].holds(scope)? && parts[1].holds(scope)?,
            Self::Join(_, parts) => parts[0].holds(scope)? || parts[1].holds(scope)?,
            Self::Not(inner) => !inner.holds(scope)?,
        })
    }

    fn with(&self, word: &str, value: &Formula) -> Self {
        match self {
            Self::Compare(relation, sides) => {
                Self::Compare(relation, sides.each_ref().map(|side| side.with(word, value)))
            }
            Self::Join(join, parts) => {
                Self::Join(join, Box::new(parts.each_ref().map(|part| part.with(word, value))))
            }
            Self::Not(inner) => Self::Not(Box::new(inner.with(word, value))),
        }
    }
}

impl Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(value) => write!(f, "({value})"),
            Self::Name(word) => f.write_str(word),
            Self::Pair(word, operands) if word.len() > 1 => {
                write!(f, "{word}({}, {})", operands[0], operands[1])
            }
            Self::Pair(operator, operands) => {
                write!(f, "({} {operator} {})", operands[0], operands[1])
            }
            Self::Factorial(operand) => write!(f, "factorial({operand})"),
            Self::If(test, branches) => write!(f, "if({test}, {}, {})", branches[0], branches[1]),
            Self::Range(kind, index, parts) => {
                write!(f, "{kind}({index}, {}, {}, {})", parts[0], parts[1], parts[2])
            }
        }
    }
}

impl Display for Test {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Compare(relation, [left, right]) => write!(f, "{left} {relation} {right}"),
            Self::Join(join, parts) => write!(f, "({} {join} {})", parts[0], parts[1]),
            Self::Not(inner) => write!(f, "(not ({inner}))"),
        }
    }
}

/// The names that an expression may use.
#[derive(Clone)]
pub struct Words {
    pub reals: Vec<&'static str>,
    pub wholes: Vec<&'static str>,
    /// What an index may be called. One that is also another name hides that.
    pub indices: Vec<&'static str>,
}

/// A seeded source of expressions.
pub struct Writer(Xoshiro256PlusPlus);

impl Writer {
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    pub fn below(&mut self, count: usize) -> usize {
        self.0.random_range(0..count)
    }

    pub fn pick<T: Copy>(&mut self, all: &[T]) -> T {
        *all.choose(&mut self.0).unwrap()
    }

    /// A whole number, which is linear in the whole names.
    pub fn whole(&mut self, words: &Words) -> Formula {
        let small = number(self.pick(&["0", "1", "2", "3"]));
        match self.below(6) {
            _ if words.wholes.is_empty() => small,
            0 => small,
            1 => pair(name(self.pick(&words.wholes)), self.pick(&["+", "-"]), small),
            2 => pair(
                name(self.pick(&words.wholes)),
                self.pick(&["+", "-", "min"]),
                name(self.pick(&words.wholes)),
            ),
            _ => name(self.pick(&words.wholes)),
        }
    }

    /// Any expression, of at most this depth. Most are not negative at small positive values.
    pub fn formula(&mut self, words: &Words, depth: usize) -> Formula {
        if depth == 0 {
            return match self.below(6) {
                0 => number(self.pick(&["1", "2", "1/2", "3"])),
                1 if !words.wholes.is_empty() => name(self.pick(&words.wholes)),
                _ => name(self.pick(&words.reals)),
            };
        }
        let [first, second] = [0; 2].map(|_| {
            let depth = self.below(depth);
            self.formula(words, depth)
        });
        match self.below(16) {
            0..=5 => pair(first, self.pick(&["+", "+", "*", "*", "/", "-"]), second),
            6 | 7 => pair(first, self.pick(&["min", "max"]), second),
            8 => pair(pair(first, "-", second), "max", number("0")),
            9 | 10 => choice(self.test(words, depth - 1), first, second),
            11 => pair(first, "^", self.whole(words)),
            12 if self.below(2) == 0 => Formula::Factorial(Box::new(self.whole(words))),
            12 => pair(self.whole(words), "binomial", self.whole(words)),
            _ => {
                let (index, mut inner) = (self.pick(&words.indices), words.clone());
                inner.wholes.extend([index; 2]);
                let from = if self.below(3) == 0 { self.whole(words) } else { number("1") };
                let parts = [from, self.whole(words), self.formula(&inner, depth - 1)];
                range(self.pick(&["sum", "prod"]), index, parts)
            }
        }
    }

    /// Any condition, whose sides have at most this depth.
    pub fn test(&mut self, words: &Words, depth: usize) -> Test {
        match self.below(10) {
            0 => Test::Join(
                self.pick(&["and", "or"]),
                Box::new([self.test(words, 0), self.test(words, 0)]),
            ),
            1 => Test::Not(Box::new(self.test(words, 0))),
            2..=4 if !words.wholes.is_empty() => Test::Compare(
                self.pick(&RELATIONS),
                [name(self.pick(&words.wholes)), self.whole(words)],
            ),
            _ => Test::Compare(
                self.pick(&RELATIONS),
                [self.formula(words, depth), self.formula(words, 0)],
            ),
        }
    }

    /// The definition of a derived parameter. One with no name in it would be a free one.
    pub fn definition(&mut self, words: &Words, depth: usize) -> Formula {
        pair(self.formula(words, depth), "+", pair(number("0"), "*", name(words.reals[0])))
    }

    /// An entry of `assume`: often an equation, whose side may have branches.
    pub fn assumption(&mut self, words: &Words) -> Test {
        match self.below(3) {
            0 => Test::Compare("==", [self.formula(words, 1), self.formula(words, 0)]),
            _ => self.test(words, 1),
        }
    }
}
