//! Claims for all values of the parameters.

mod assumptions;
mod boundary;
mod identities;
mod inequalities;
mod measures;
mod random_chains;
mod scopes;
