//! Which parameters of a chain a proof lets vary, and over what.

use crate::algebra::fraction::Fraction;
use crate::algebra::polynomial::Polynomial;
use crate::error::{Error, Result};
use crate::limits::SYMBOLS;
use crate::model::vector::Rules;
use crate::number::Rational;
use indexmap::IndexMap;
use itertools::Itertools;

/// A polynomial in the symbols of a cell: first the whole variables, then the real parameters, and
/// then the opaque values.
pub type Poly = Polynomial<SYMBOLS>;
/// A rational function of the same symbols.
pub type Function = Fraction<SYMBOLS>;
/// Parameters by name, with their values.
pub type Values = IndexMap<String, Rational>;

/// What a free parameter is in a proof.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// It keeps its value.
    Fixed,
    /// This whole variable: 0, 1, 2, ….
    Whole(usize),
    /// This symbol: any real number.
    Real(usize),
}

/// A chain with the range of its parameters.
#[derive(Clone)]
pub struct Setting<'a> {
    pub rules: &'a Rules,
    /// The values of all the parameters, from which the search for a witness starts.
    pub own: &'a Values,
    /// The role of each free parameter.
    pub roles: IndexMap<&'a str, Role>,
    /// The number of whole variables: the coordinates, the whole parameters, and last a spare one of
    /// either sign, for the index of a sum or a product.
    pub wholes: usize,
    /// The number of those and the real parameters together.
    pub variables: usize,
}

impl<'a> Setting<'a> {
    fn new(
        rules: &'a Rules,
        own: &'a Values,
        wholes: Vec<&'a str>,
        reals: Vec<&'a str>,
    ) -> Result<Self> {
        let free = rules.free_in(rules.definitions.keys().map(String::as_str));
        let mut roles: IndexMap<&str, Role> =
            free.into_iter().map(|name| (name, Role::Fixed)).collect();
        let first_real = rules.coordinates.len() + wholes.len() + 1;
        let variables = first_real + reals.len();
        if variables > SYMBOLS {
            return Err(Error::limit(format!(
                "a proof may have {SYMBOLS} coordinates and parameters"
            )));
        }
        roles.extend(wholes.into_iter().zip((rules.coordinates.len()..).map(Role::Whole)));
        roles.extend(reals.into_iter().zip((first_real..).map(Role::Real)));
        Ok(Self { rules, own, roles, wholes: first_real, variables })
    }

    /// The chain at these values alone.
    pub fn at(rules: &'a Rules, own: &'a Values) -> Result<Self> {
        Self::new(rules, own, vec![], vec![])
    }

    /// The chain at all values. A parameter that is compared with the state, or is a count, is whole,
    /// unless its own value is not. One that is in a `change` keeps its value.
    pub fn free(rules: &'a Rules, own: &'a Values) -> Result<Self> {
        let (sizes, fixed) =
            (rules.sizes(false), rules.free_in(rules.in_changes.iter().map(String::as_str)));
        let is_whole = |name: &&str| {
            sizes.contains(name) && *own[*name].denominator_ref() == 1u32 && own[*name] >= 0u32
        };
        let free = rules.free_in(rules.definitions.keys().map(String::as_str));
        let (wholes, reals) =
            free.into_iter().filter(|name| !fixed.contains(name)).partition(is_whole);
        Self::new(rules, own, wholes, reals)
    }

    /// Whether every parameter keeps its value.
    pub fn is_fixed(&self) -> bool {
        self.roles.values().all(|role| *role == Role::Fixed)
    }

    /// Whether a state determines every number: no parameter varies, and no function is arbitrary.
    pub fn is_numeric(&self) -> bool {
        self.is_fixed() && self.rules.functions.is_empty()
    }

    /// What a proof in this setting covers.
    pub fn scope(&self) -> String {
        let names = |wanted: fn(&Role) -> bool| {
            self.roles.iter().filter(move |(_, role)| wanted(role)).map(|(name, _)| *name)
        };
        let ranges = [
            ("all whole", names(|role| matches!(role, Role::Whole(_))).join(", ")),
            ("all real", names(|role| matches!(role, Role::Real(_))).join(", ")),
            ("all positive functions", self.rules.functions.join(", ")),
        ];
        let ranges = ranges
            .iter()
            .filter(|(_, names)| !names.is_empty())
            .map(|(range, names)| format!("{range} {names}"));
        let mut scope = match ranges.format(" and ").to_string() {
            ranges if ranges.is_empty() => "every state".to_owned(),
            ranges if self.is_fixed() => format!("every state, for {ranges}"),
            ranges => format!(
                "every state, for {ranges} at which no rate or weight is negative or undefined"
            ),
        };
        let fixed = names(|role| *role == Role::Fixed)
            .map(|name| format!("{name} = {}", self.own[name]))
            .join(", ");
        if !fixed.is_empty() {
            scope += &format!(", at {fixed}");
        }
        scope
    }
}
