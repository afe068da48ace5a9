//! Writing a term in Coq's syntax.

use super::names::Names;
use super::term::{Comparison, Domain, Head, Over, Sort, Term, Variable};
use crate::number::Signs;
use itertools::Itertools;

/// How loosely a piece of text binds. These are Coq's own levels.
type Level = u8;
const WORD: Level = 0;
const APPLICATION: Level = 10;
const POWER: Level = 30;
const SIGN: Level = 35;
const PRODUCT: Level = 40;
const SUM: Level = 50;
const RELATION: Level = 70;
const CONJUNCTION: Level = 80;
const ANYTHING: Level = 200;

/// Where in the file a term stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    /// Inside the section that declares the parameters.
    InSection,
    /// After it, where a definition takes the parameters that it uses as arguments.
    AfterSection,
}

/// Writes terms.
#[derive(Clone, Copy)]
pub struct Printer<'a> {
    /// The names that an index must not hide.
    pub names: &'a Names,
    pub place: Place,
}

/// What surrounds a term.
#[derive(Clone, Copy)]
struct Around<'a> {
    /// The sort that Coq takes digits and operators to have here, if that is certain.
    numbers: Option<Sort>,
    /// The names of the indices, the innermost last.
    indices: &'a [String],
}

/// What surrounds a term on its own.
const NOTHING_AROUND: Around = Around { numbers: Some(Sort::Real), indices: &[] };

/// A text, and how loosely it binds.
struct Piece {
    text: String,
    level: Level,
}

impl Piece {
    fn word(text: impl Into<String>) -> Self {
        Self { text: text.into(), level: WORD }
    }

    /// The text, in parentheses if it binds more loosely than `level`.
    fn at_most(self, level: Level) -> String {
        if self.level > level { format!("({})", self.text) } else { self.text }
    }

    fn application(function: &str, arguments: impl IntoIterator<Item = String>) -> Self {
        let mut piece = Self::word(function);
        for argument in arguments {
            piece = Self { text: format!("{} {argument}", piece.text), level: APPLICATION };
        }
        piece
    }
}

/// The type of a variable or of a definition.
pub fn type_of_sort(sort: Sort) -> &'static str {
    match sort {
        Sort::Integer => "Z",
        Sort::Real => "R",
        Sort::Condition => "bool",
        Sort::Proposition => "Prop",
    }
}

/// Some variables with their types, as in `(lambda mu : R) (c : Z)`.
pub fn declarations<'a>(variables: impl IntoIterator<Item = &'a Variable>) -> String {
    let type_of = |variable: &&Variable| match variable.domain {
        Domain::Reals => "R".to_owned(),
        Domain::Integers(_) => "Z".to_owned(),
        Domain::Functions(arity) => "Z -> ".repeat(arity) + "R",
    };
    let mut groups = Vec::new();
    for (own_type, group) in &variables.into_iter().chunk_by(type_of) {
        groups.push(format!("({} : {own_type})", group.map(|variable| &variable.name).join(" ")));
    }
    groups.join(" ")
}

/// What the lemmas call a set of signs.
pub fn name_of_signs(signs: Signs) -> &'static str {
    match signs {
        Signs::NEGATIVE => "Negative",
        Signs::ZERO => "Zero",
        Signs::POSITIVE => "Positive",
        Signs::NOT_POSITIVE => "NotPositive",
        Signs::NOT_ZERO => "NotZero",
        Signs::NOT_NEGATIVE => "NotNegative",
        Signs::ANY => "AnySign",
        _ => "NoSign",
    }
}

/// The sort of the numbers that a term's own digits or operator are about, if it has either.
fn sort_of_notation(term: &Term) -> Option<Sort> {
    use Head::*;
    match term.head() {
        Number(..) | Add | Subtract | Multiply | Divide | Negate | Invert | Repeat(_) => {
            Some(term.sort())
        }
        Compare(_) | Less | AtMost => Some(term.operands()[0].sort()),
        IsPositive(_) | IsOne(_) => Some(Sort::Real),
        _ => None,
    }
}

impl Printer<'_> {
    /// A term on its own.
    pub fn write(&self, term: &Term) -> String {
        self.piece(term, NOTHING_AROUND).text
    }

    /// A term as the argument of a function or a tactic.
    pub fn argument(&self, term: &Term) -> String {
        self.piece(term, NOTHING_AROUND).at_most(WORD)
    }

    /// The term of a range, as a function of its index.
    pub fn function_of(&self, range: &Term) -> String {
        let (index, body) = self.bound(range, NOTHING_AROUND);
        format!("(fun {index} : Z => {body})")
    }

    /// The parts of a conjunction, each as it would stand beside a `/\`. Any other term is its only part.
    pub fn conjuncts(&self, term: &Term) -> Vec<String> {
        if *term.head() != Head::All || term.operands().is_empty() {
            return vec![self.write(term)];
        }
        term.operands()
            .iter()
            .map(|part| self.piece(part, NOTHING_AROUND).at_most(RELATION))
            .collect()
    }

    fn piece(&self, term: &Term, around: Around) -> Piece {
        match sort_of_notation(term) {
            Some(numbers) if Some(numbers) != around.numbers => {
                let inner = self.operation(term, Around { numbers: Some(numbers), ..around });
                Piece::word(format!("{}%{}", inner.at_most(WORD), type_of_sort(numbers)))
            }
            _ => self.operation(term, around),
        }
    }

    /// An argument of a function whose type Coq knows beforehand. It then reads the digits and the
    /// operators of an integer as those of integers, but not reliably inside an `if`.
    fn typed_argument(&self, term: &Term, around: Around) -> String {
        let numbers = match term.sort() {
            Sort::Integer if term.has(&|part| *part.head() == Head::If) => None,
            Sort::Integer => Some(Sort::Integer),
            _ => around.numbers,
        };
        self.piece(term, Around { numbers, ..around }).at_most(WORD)
    }

    /// The name of the index of a range, and its term.
    fn bound(&self, range: &Term, around: Around) -> (String, String) {
        let wanted = match range.head() {
            Head::Range(_, binder) => binder.name.as_str(),
            _ => "k",
        };
        let mut index = self.names.nearest(wanted);
        let mut primes = 0;
        while around.indices.contains(&index) {
            primes += 1;
            index = self.names.nearest(wanted) + &format!("'{primes}");
        }
        let indices = [around.indices, std::slice::from_ref(&index)].concat();
        let body = self.piece(&range.operands()[2], Around { indices: &indices, ..around });
        (index, body.text)
    }

    fn range(&self, over: Over, range: &Term, around: Around) -> Piece {
        let ends = &range.operands()[..2];
        let (index, body) = self.bound(range, around);
        let function = match over {
            Over::Sum => "Sum",
            Over::Product => "Prod",
            Over::Each => {
                let among_integers = Around { numbers: Some(Sort::Integer), ..around };
                let [from, to] =
                    [0, 1].map(|end| self.piece(&ends[end], among_integers).at_most(SUM));
                let text = format!("forall {index} : Z, ({from} <= {index} <= {to})%Z -> {body}");
                return Piece { text, level: ANYTHING };
            }
        };
        let ends = ends.iter().map(|end| self.typed_argument(end, around));
        Piece::application(function, ends.chain([format!("(fun {index} => {body})")]))
    }

    /// That a function has a property at all its arguments. `property` writes it of one value.
    fn everywhere(&self, function: &Variable, property: impl Fn(String) -> String) -> Piece {
        let Domain::Functions(arity) = function.domain else { return Piece::word("False") };
        let arguments = (1..=arity).map(|place| self.names.nearest(&format!("k{place}"))).join(" ");
        let text = format!(
            "forall {arguments} : Z, {}",
            property(format!("{} {arguments}", function.name))
        );
        Piece { text, level: ANYTHING }
    }

    fn operation(&self, term: &Term, around: Around) -> Piece {
        let operands = term.operands();
        let operand = |place: usize, level| self.piece(&operands[place], around).at_most(level);
        let arguments = || operands.iter().map(|operand| self.typed_argument(operand, around));
        let call = |function: &str| Piece::application(function, arguments());
        let infix = |symbol: &str, level: Level, left: Level| Piece {
            text: format!("{} {symbol} {}", operand(0, left), operand(1, level - 1)),
            level,
        };
        let from_the_left = |symbol: &str, level: Level| infix(symbol, level, level);
        let relation = |symbol: &str| infix(symbol, RELATION, RELATION - 1);
        let prefix =
            |symbol: &str| Piece { text: format!("{symbol} {}", operand(0, POWER)), level: SIGN };
        let is_integer = || term.sort() == Sort::Integer;

        match term.head() {
            Head::Number(_, value) => {
                Piece { text: value.to_string(), level: if *value < 0 { ANYTHING } else { WORD } }
            }
            // Coq does not always know the type of a variable when it reads the arguments.
            Head::Variable(variable) => {
                let unknown = Around { numbers: None, ..around };
                let arguments = operands.iter().map(|it| self.piece(it, unknown).at_most(WORD));
                Piece::application(&variable.name, arguments)
            }
            Head::Index(depth) => {
                Piece::word(around.indices[around.indices.len() - 1 - depth].clone())
            }
            Head::Defined(definition) => {
                let takes_parameters =
                    self.place == Place::AfterSection && !definition.is_parameter;
                let parameters = definition.variables.iter().filter(|_| takes_parameters);
                Piece::application(
                    &definition.name,
                    parameters.map(|it| it.name.clone()).chain(arguments()),
                )
            }
            Head::Range(over, _) => self.range(*over, term, around),
            Head::Add => from_the_left("+", SUM),
            Head::Subtract => from_the_left("-", SUM),
            Head::Multiply => from_the_left("*", PRODUCT),
            Head::Divide => from_the_left("/", PRODUCT),
            // Coq would read `- 2` as one number.
            Head::Negate if operands[0].as_number().is_some() => {
                Piece { text: format!("- ({})", operand(0, ANYTHING)), level: SIGN }
            }
            Head::Negate => prefix("-"),
            Head::Invert => prefix("/"),
            Head::Min => call(if is_integer() { "Z.min" } else { "Rmin" }),
            Head::Max => call(if is_integer() { "Z.max" } else { "Rmax" }),
            Head::ToReal => call("IZR"),
            Head::Power => call("powerRZ"),
            Head::Repeat(count) => {
                Piece { text: format!("{} ^ {count}", operand(0, APPLICATION)), level: POWER }
            }
            Head::RealPower => call("Rpower"),
            Head::Factorial => call("factorial"),
            Head::Binomial => call("binomial"),
            Head::Exp => call("exp"),
            Head::Ln => call("ln"),
            Head::Sqrt => call("sqrt"),
            Head::ExpRemainder => call("exp_remainder"),
            Head::ConstantFactor => call("constant_factor"),
            Head::If => {
                let [condition, if_true] = [0, 1].map(|place| operand(place, CONJUNCTION));
                let text = format!("if {condition} then {if_true} else {}", operand(2, ANYTHING));
                Piece { text, level: ANYTHING }
            }
            Head::Truth(truth) => Piece::word(truth.to_string()),
            Head::Compare(Comparison::Equal) => relation("=?"),
            Head::Compare(Comparison::Less) => relation("<?"),
            Head::Compare(Comparison::AtMost) => relation("<=?"),
            Head::Compare(Comparison::Greater) => relation(">?"),
            Head::Compare(Comparison::AtLeast) => relation(">=?"),
            Head::And => from_the_left("&&", PRODUCT),
            Head::Or => from_the_left("||", SUM),
            Head::Not => call("negb"),
            Head::All if operands.is_empty() => Piece::word("True"),
            Head::All => {
                let mut parts = (0..operands.len()).map(|place| operand(place, RELATION));
                Piece { text: parts.join(" /\\ "), level: CONJUNCTION }
            }
            Head::Implies => {
                let text = format!("{} -> {}", operand(0, CONJUNCTION), operand(1, ANYTHING));
                Piece { text, level: ANYTHING }
            }
            Head::Equal => relation("="),
            Head::Unequal => relation("<>"),
            Head::Less => relation("<"),
            Head::AtMost => relation("<="),
            Head::HasSign(signs) => {
                Piece::application("has_sign", [name_of_signs(*signs).to_owned(), operand(0, WORD)])
            }
            Head::IsPositive(function) => self.everywhere(function, |value| format!("0 < {value}")),
            Head::IsOne(function) => self.everywhere(function, |value| format!("{value} = 1")),
        }
    }
}
