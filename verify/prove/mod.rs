//! Claims for all values of the parameters.

mod boundary;
mod identities;
mod scopes;
