//! The balance equations of a measure that holds a sum, from the closed form of that sum.
//!
//! The proof by cells takes a sum for a symbol, and so cannot relate the convolution
//! Σ ρⁿ⁻ᵏ rᵏ at n to that at n + 1. Here it is a difference of two powers, or n rⁿ where ρ = r.

use super::form::{Form, Term};
use super::pass::Pass;
use super::stop::{Cause, Step};
use crate::algebra::polyhedron::Affine;
use crate::model::vector::Balance;

/// The widest gap between two arguments of Γ that are written in terms of each other.
const GAP: u32 = 32;

impl Pass<'_> {
    /// Fails unless each of some balances holds in every state.
    pub fn require_balances(&mut self, balances: &[Balance]) -> Step<()> {
        for balance in balances {
            let at_state = |pass: &mut Self| pass.require_balance(balance);
            self.in_some_arrangement(&|pass, states| {
                pass.in_all_states(states, &at_state, &|_, (), _, _| Ok(()), &|_, _| Ok(()))
            })?;
        }
        Ok(())
    }

    /// The measure of the current state, times the rate of the transition at this place.
    fn flow(&mut self, place: usize) -> Step<Form> {
        let rules = self.setting.rules;
        let rate = self.rate(&rules.transitions[place])?;
        let weight = self.value(rules.measure.as_ref().ok_or(Cause::NoClosedForm)?)?;
        self.multiply(&weight, &rate)
    }

    fn require_balance(&mut self, balance: &Balance) -> Step<()> {
        let state = self.state.clone();
        let mut excess = Form::zero();
        for &place in &balance.out {
            let flow = self.flow(place)?;
            excess = self.subtract(excess, &flow)?;
        }
        for &place in &balance.into {
            let change = &self.setting.rules.transitions[place].change;
            let source: Vec<Affine> =
                state.iter().zip(change).map(|(x, &step)| x.shifted(-step)).collect();
            if self.is_a_state(&source)? {
                let flow = self.flow(place)?;
                excess = self.add(excess, flow)?;
            }
        }
        let excess = self.with_least_gammas(&excess)?;
        if excess.terms.is_empty() { Ok(()) } else { Err(Cause::NotShown.into()) }
    }

    /// The same value, with each Γ(x + d) written as x (x + 1) … (x + d − 1) Γ(x) for the least x in it.
    fn with_least_gammas(&self, form: &Form) -> Step<Form> {
        let algebra = self.algebra;
        let mut total = Form::zero();
        for term in &form.terms {
            let mut product = Term { gammas: Vec::new(), ..term.clone() };
            for (argument, exponent) in &term.gammas {
                let mut least = (0, argument);
                for (other, _) in form.terms.iter().flat_map(|term| &term.gammas) {
                    match algebra.gap(argument, other, GAP)? {
                        Some(gap) if gap > least.0 => least = (gap, other),
                        _ => {}
                    }
                }
                // Some term has Γ(x) at these same values of the indices, so x is positive.
                let (gap, x) = least;
                let factors = Term::of(algebra.rising(x, gap.unsigned_abs())?);
                let gamma = Term { gammas: vec![(x.clone(), 1)], ..factors };
                product = self.times_power(&product, &gamma, *exponent)?;
            }
            total = self.add(total, product.into())?;
        }
        Ok(total)
    }
}
