//! A case: a set of values of the parameters, at which every question so far has one answer.

use super::algebra::{Algebra, of_form};
use super::atoms::Atom;
use super::setting::Setting;
use super::span::{Span, constant_count, simplified};
use super::stop::{Step, Stop};
use crate::algebra::fraction::Fraction;
use crate::algebra::polynomial::Polynomial;
use crate::algebra::sign::Fact;

/// The values that lie in some spans, and meet some equations and some facts.
#[derive(Clone, Debug)]
pub struct Case {
    /// The span of each whole parameter.
    pub spans: Vec<Span>,
    /// The parameters that the others determine, each with its value in those others.
    pub solved: Vec<(usize, Fraction)>,
    /// The signs of some functions of the parameters and the atoms.
    pub facts: Vec<Fact>,
    /// The atoms that have been met, in the order of their symbols.
    pub atoms: Vec<Atom>,
    /// The polynomials in the parameters that were taken to be 0, for the wording of a scope.
    pub equations: Vec<Polynomial>,
    /// Arguments of `exp` that get their atoms before any other.
    pub(super) exponents: Vec<Fraction>,
    /// How often those were chosen anew.
    pub(super) refinements: usize,
}

impl Case {
    /// All values of the parameters.
    pub(super) fn everything(setting: &Setting) -> Self {
        Self {
            spans: vec![Span::natural(); setting.indices.start],
            solved: Vec::new(),
            facts: Vec::new(),
            atoms: Vec::new(),
            equations: Vec::new(),
            exponents: Vec::new(),
            refinements: 0,
        }
    }

    /// The value of a parameter that the others determine.
    pub fn value_of(&self, parameter: usize) -> Option<&Fraction> {
        self.solved.iter().find(|(other, _)| *other == parameter).map(|(_, value)| value)
    }

    /// Forgets the atoms, and the facts about them. That can only make the case larger.
    pub(super) fn forget_atoms(&mut self, setting: &Setting) {
        let symbols = setting.first_atom()..setting.first_atom() + self.atoms.len();
        self.facts.retain(|fact| !symbols.clone().any(|symbol| fact.function.uses(symbol)));
        self.atoms.clear();
        self.exponents.clear();
    }

    /// Keeps the points at which a parameter has this value, which has no atom and no solved parameter.
    pub(super) fn solve(
        &mut self,
        parameter: usize,
        value: Fraction,
        setting: &Setting,
        algebra: Algebra,
    ) -> Step<()> {
        let mut narrower = self.clone();
        // The atoms were written in the parameter, and would not be recognised without it.
        narrower.forget_atoms(setting);
        let values = narrower.solved.iter_mut().map(|(_, function)| function);
        for function in values.chain(narrower.facts.iter_mut().map(|fact| &mut fact.function)) {
            // No divisor of these is 0 at a point of the case. So if one must be, there is no point.
            *function = algebra.substituted(function, parameter, &value)?.ok_or(Stop::Empty)?;
        }
        narrower.solved.push((parameter, value));
        *self = narrower;
        Ok(())
    }

    /// Solves for each whole parameter whose span has become one value.
    pub(super) fn solve_points(&mut self, setting: &Setting, algebra: Algebra) -> Step<()> {
        for parameter in 0..self.spans.len() {
            let (before, rest) = self.spans.split_at(parameter);
            let is_a_point = constant_count(&rest[0], before) == Some(1);
            if is_a_point && self.value_of(parameter).is_none() {
                let value = of_form(&simplified(&rest[0].first, before));
                self.solve(parameter, value, setting, algebra)?;
            }
        }
        Ok(())
    }
}
