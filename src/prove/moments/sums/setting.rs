//! The values that a proof is about: which parameters vary, over what, and under which assumptions.
//!
//! The symbols are numbered in this order:
//!
//! 1. the whole parameters;
//! 2. the *indices*: the coordinates, and the indices of sums and products, the outermost first;
//! 3. the real parameters;
//! 4. the atoms, as they are met.
//!
//! The first two groups are the *whole variables*.

use crate::algebra::expression::{Condition, Expression};
use crate::limits::VARIABLES;
pub use crate::model::parameters::Role;
use crate::model::parameters::Values;
use crate::model::vector::Rules;
use std::ops::Range;

/// A chain with the range of its parameters.
pub struct Setting<'a> {
    /// The chain. Its measure is the factor that depends on the state.
    pub rules: &'a Rules,
    /// The factor of the measure that does not, if there is one.
    pub constant: Option<&'a Expression>,
    /// The conditions on the parameters. Values that break one are left out.
    pub assumed: &'a [Condition],
    /// A value for each free parameter, in the order of the definitions. Those that are fixed keep it.
    pub own: Values,
    /// The role of each, in the same order.
    pub roles: Vec<Role>,
    /// The symbols of the indices.
    pub indices: Range<usize>,
    /// Those of the real parameters.
    pub reals: Range<usize>,
}

/// The parameters that vary in a setting, and the room that it needs for indices.
#[derive(Clone, Default)]
pub struct Freedom<'a> {
    /// The parameters that run over 0, 1, 2, ….
    pub wholes: Vec<&'a str>,
    /// Those that run over the real numbers.
    pub reals: Vec<&'a str>,
    /// The most sums and products that are open at once, besides the coordinates.
    pub nesting: usize,
}

impl<'a> Setting<'a> {
    /// The setting in which some parameters vary, and the others have their values in `values`.
    /// `None` if there are not enough symbols.
    pub fn new(
        rules: &'a Rules,
        constant: Option<&'a Expression>,
        assumed: &'a [Condition],
        values: &Values,
        freedom: &Freedom,
    ) -> Option<Self> {
        let first_index = freedom.wholes.len();
        let first_real = first_index + rules.coordinates.len() + freedom.nesting;
        let first_atom = first_real + freedom.reals.len();
        if first_atom > VARIABLES {
            return None;
        }
        let mut own = Values::new();
        let mut roles = Vec::new();
        // The free parameters come first among the definitions.
        for name in rules.definitions.keys().take(rules.free_parameters().len()) {
            let place_in = |names: &[&str]| names.iter().position(|other| other == name);
            roles.push(match (place_in(&freedom.wholes), place_in(&freedom.reals)) {
                (Some(place), _) => Role::Whole(place),
                (None, Some(place)) => Role::Real(first_real + place),
                (None, None) => Role::Fixed,
            });
            own.insert(name.clone(), values[name].clone());
        }
        let indices = first_index..first_real;
        Some(Self { rules, constant, assumed, own, roles, indices, reals: first_real..first_atom })
    }

    /// The symbol of the first atom.
    pub fn first_atom(&self) -> usize {
        self.reals.end
    }
}
