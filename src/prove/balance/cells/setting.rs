//! Which parameters of a chain a proof lets vary, and over what.

use crate::algebra::fraction::Fraction;
use crate::algebra::polynomial::Polynomial;
use crate::error::{Error, Result};
use crate::limits::SYMBOLS;
use crate::model::vector::Rules;
use crate::number::Rational;
use crate::verdict::{Condition, Covers, States};
use indexmap::IndexMap;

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

    /// The role of the parameter at a place among the definitions, unless it is made of others.
    pub fn role(&self, place: usize) -> Option<Role> {
        // The free parameters come first among the definitions, and in the same order here.
        self.roles.get_index(place).map(|(_, role)| *role)
    }

    /// Whether every parameter keeps its value.
    pub fn is_fixed(&self) -> bool {
        self.roles.values().all(|role| *role == Role::Fixed)
    }

    /// Whether a state determines every number: no parameter varies, and no function is arbitrary.
    pub fn is_numeric(&self) -> bool {
        self.is_fixed() && self.rules.functions.is_empty()
    }

    /// The parameters that keep their values.
    pub fn fixed(&self) -> Vec<(String, Rational)> {
        let fixed = self.roles.iter().filter(|(_, role)| **role == Role::Fixed);
        fixed.map(|(name, _)| ((*name).to_owned(), self.own[*name].clone())).collect()
    }

    /// What a proof in this setting covers.
    pub fn covers(&self) -> Covers {
        let mut covers = Covers {
            states: Some(States::All),
            functions: self.rules.functions.clone(),
            ..Covers::default()
        };
        for (&name, role) in &self.roles {
            match role {
                Role::Fixed => covers.fixed.push((name.to_owned(), self.own[name].to_string())),
                Role::Whole(_) => covers.whole.push(name.to_owned()),
                Role::Real(_) => covers.real.push(name.to_owned()),
            }
        }
        if !self.is_fixed() {
            let validity = "no rate or weight is negative or undefined";
            covers.conditions.push(Condition::Domain(validity.to_owned()));
        }
        covers
    }
}
