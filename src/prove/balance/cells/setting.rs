//! The points that a proof is about: which parameters vary, over what, and under which assumptions.
//!
//! The symbols of a cell are numbered in this order:
//!
//! 1. the *whole variables*: the coordinates, the whole parameters, and one spare;
//! 2. the real parameters;
//! 3. the atoms, as they are met.

use crate::algebra::expression::Condition;
use crate::algebra::fraction::Fraction;
use crate::algebra::polynomial::Polynomial;
use crate::limits::SYMBOLS;
pub use crate::model::parameters::Role;
use crate::model::parameters::Values;
use crate::model::vector::Rules;
use indexmap::IndexMap;

/// A polynomial in the symbols of a cell.
pub type Poly = Polynomial<SYMBOLS>;
/// A rational function of the same symbols.
pub type RationalFunction = Fraction<SYMBOLS>;

/// A chain with the range of its parameters.
pub struct Setting<'a> {
    /// The chain.
    pub rules: &'a Rules,
    /// A value for every parameter. Those that are fixed keep it.
    pub own: &'a Values,
    /// The role of each free parameter.
    pub roles: IndexMap<&'a str, Role>,
    /// The conditions on the parameters. Values that break one are left out.
    pub assumed: &'a [Condition],
    /// The number of whole variables. The last is the spare one, which may have either sign and
    /// serves as the index of a sum or a product.
    pub wholes: usize,
    /// The number of those and the real parameters together.
    pub variables: usize,
}

impl<'a> Setting<'a> {
    /// The setting in which the free parameters `wholes` and `reals` vary, and the others are fixed.
    /// `None` if there are not enough symbols.
    pub fn new(
        rules: &'a Rules,
        own: &'a Values,
        wholes: &[&'a str],
        reals: &[&'a str],
        assumed: &'a [Condition],
    ) -> Option<Self> {
        let first_whole = rules.coordinates.len();
        let spare = first_whole + wholes.len();
        let first_real = spare + 1;
        let variables = first_real + reals.len();
        if variables > SYMBOLS {
            return None;
        }
        let mut roles = IndexMap::new();
        for name in rules.free_parameters() {
            roles.insert(name, Role::Fixed);
        }
        for (place, &name) in wholes.iter().enumerate() {
            roles.insert(name, Role::Whole(first_whole + place));
        }
        for (place, &name) in reals.iter().enumerate() {
            roles.insert(name, Role::Real(first_real + place));
        }
        Some(Self { rules, own, roles, assumed, wholes: first_real, variables })
    }

    /// The role of the parameter at a place among the definitions, unless it is made of others.
    pub fn role(&self, place: usize) -> Option<Role> {
        // The free parameters come first among the definitions, and in the same order here.
        self.roles.get_index(place).map(|(_, role)| *role)
    }

    /// Whether a symbol is a real parameter.
    pub fn is_real(&self, symbol: usize) -> bool {
        (self.wholes..self.variables).contains(&symbol)
    }

    /// Whether every parameter keeps its value.
    pub fn is_fixed(&self) -> bool {
        self.roles.values().all(|role| *role == Role::Fixed)
    }

    /// Whether a state determines every number: no parameter varies, and no function is arbitrary.
    pub fn is_numeric(&self) -> bool {
        self.is_fixed() && self.rules.functions.is_empty()
    }
}
