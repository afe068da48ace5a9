//! Claims for all values of the parameters.

mod algebra_guards;
mod assumptions;
mod audits;
mod balance_guards;
mod boundary;
mod claim_guards;
mod guide_guards;
mod hard_cases;
mod identities;
mod inequalities;
mod language;
mod measures;
pub mod random_balances;
pub mod random_chains;
mod random_claims;
pub mod random_runs;
mod scopes;
mod validity_guards;
