//! Short ways to write functions: as sums, in which the slacks get names, the other factors are
//! expressed in those, and long factors get names too.

use super::Variable;
use super::coordinates::Coordinates;
use super::notation::{Notation, lone, oriented};
use super::sums::Sum;
use crate::algebra::fraction::Fraction;
use crate::algebra::polynomial::Polynomial;
use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// Functions that all have at most this many characters need no names.
const SHORT: usize = 80;
/// A factor that recurs gets a name if it has more characters than this.
const LONG_IF_REPEATED: usize = 24;
/// The same for a factor that is used once.
const LONG: usize = 60;
/// The most slacks that get a name.
const SLACKS: usize = 40;

/// One way to write a factor.
struct Spelling {
    polynomial: Polynomial,
    variables: Vec<Variable>,
    /// Whether terms are gathered in parentheses.
    is_gathered: bool,
}

impl Spelling {
    fn write(&self, notation: Notation) -> String {
        let write = if self.is_gathered { Notation::gathered } else { Notation::polynomial };
        write(notation, &self.polynomial, &self.variables)
    }

    /// Its length, with a quarter more for parentheses, and a half more if it hides its sign by subtracting.
    fn cost(&self) -> usize {
        let quarters =
            4 + usize::from(self.is_gathered) + 2 * usize::from(subtracts(&self.polynomial));
        quarters * self.write(Notation::Text).len()
    }

    /// The one that reads best.
    fn best(factor: &Polynomial, variables: &[Variable], ways: &[Coordinates]) -> Option<Self> {
        let own = oriented(factor, variables);
        let others = ways.iter().filter_map(|way| Some((way.rewritten(&own)?, &way.variables[..])));
        let all =
            [(own.clone(), variables)].into_iter().chain(others).cartesian_product([false, true]);
        all.map(|((polynomial, variables), is_gathered)| Self {
            polynomial,
            variables: variables.to_vec(),
            is_gathered,
        })
        .min_by_key(Self::cost)
    }
}

/// The names that some functions share, and how each function is written in them.
#[derive(Default)]
pub struct Names {
    variables: Vec<Variable>,
    sums: BTreeMap<Fraction, Sum>,
    spellings: IndexMap<Polynomial, Spelling>,
    named: IndexMap<Polynomial, String>,
}

/// The first of `stems` with which no word begins that ends in a number.
fn free_stem(stems: [&'static str; 4], taken: &[&str]) -> Option<&'static str> {
    let is_taken = |stem| taken.iter().any(|word| word.trim_end_matches(char::is_numeric) == stem);
    stems.into_iter().find(|&stem| !is_taken(stem))
}

fn subtracts(factor: &Polynomial) -> bool {
    !factor.terms().iter().map(|term| term.1 < 0).all_equal()
}

fn is_slack(factor: &Polynomial) -> bool {
    factor.is_linear() && subtracts(factor)
}

impl Names {
    /// Names for `functions`, none of which is one of the `taken` words.
    pub(super) fn new(functions: &[&Fraction], variables: &[Variable], taken: &[&str]) -> Self {
        let mut names = Self { variables: variables.to_vec(), ..Self::default() };
        for &function in functions {
            names
                .sums
                .entry(function.clone())
                .or_insert_with(|| Sum::shortest(function, variables));
        }
        let is_long = |function: &&Fraction| names.write(function, Notation::Text).len() > SHORT;
        let stems = free_stem(["s", "u", "w", "slack"], taken)
            .zip(free_stem(["d", "g", "h", "part"], taken));
        let Some((slack, part)) = stems.filter(|_| functions.iter().any(is_long)) else {
            return names;
        };
        let used = functions.iter().flat_map(|function| names.sums[*function].factors());
        let used = used.filter(|factor| factor.terms().len() > 1).cloned().collect_vec();
        let uses = used.iter().counts();
        let distinct = IndexSet::<_>::from_iter(&used);

        let is_whole_factor = |factor: &Polynomial| {
            functions.iter().flat_map(|function| function.factors()).any(|(own, _)| own == factor)
        };
        let slacks = distinct.iter().copied().filter(|factor| is_slack(factor));
        let slacks = slacks.sorted_by_key(|&p| (p.terms().len(), Reverse(p)));
        for (factor, n) in slacks.filter(|factor| is_whole_factor(factor)).zip(1..=SLACKS) {
            names.named.insert(factor.clone(), format!("{slack}{n}"));
        }

        // There may be more slacks than variables: the shortest are tried, and the most used.
        let mut most_used = names.named.clone();
        most_used.sort_by_key(|slack, _| Reverse(uses[slack]));
        let ways = [&names.named, &most_used].into_iter().cartesian_product([false, true]);
        let ways = ways.map(|(slacks, any)| Coordinates::new(slacks, variables, any)).collect_vec();
        let mut parts = 1..;
        for factor in distinct.into_iter().filter(|factor| !factor.is_linear()) {
            let Some(spelling) = Spelling::best(factor, variables, &ways) else { continue };
            let longest = if uses[factor] == 1 { LONG } else { LONG_IF_REPEATED };
            if spelling.write(Notation::Text).len() > longest {
                names.named.extend(parts.next().map(|n| (factor.clone(), format!("{part}{n}"))));
            }
            names.spellings.insert(factor.clone(), spelling);
        }
        names
    }

    fn spelt_out(&self, factor: &Polynomial, notation: Notation) -> String {
        match self.spellings.get(factor) {
            Some(spelling) => spelling.write(notation),
            None => notation.polynomial(factor, &self.variables),
        }
    }

    /// Each name with what it stands for, which uses only the names before it.
    pub fn definitions(&self, notation: Notation) -> impl Iterator<Item = [String; 2]> {
        (self.named.iter())
            .map(move |(factor, name)| [notation.name(name), self.spelt_out(factor, notation)])
    }

    /// A function, in these names.
    pub fn write(&self, function: &Fraction, notation: Notation) -> String {
        let base = |factor: &Polynomial| match self.named.get(factor) {
            Some(name) => notation.name(name),
            None if factor.terms().len() > 1 => format!("({})", self.spelt_out(factor, notation)),
            None => notation.polynomial(factor, &self.variables),
        };
        let write = |term: &Fraction| notation.signed(term, &self.variables, &base);
        self.sums
            .get(function)
            .map_or_else(|| lone(write(function)), |sum| sum.write(notation, &write))
    }
}
