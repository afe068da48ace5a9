//! Integers in a cell. Each is a linear form, and `lia` proves each fact about them.

use super::cell::place_among_integers;
use super::pass::{Pass, Step, Stop};
use super::script::{Proof, by};
use crate::algebra::polyhedron::Affine;
use crate::report::coq::obstacle::Obstacle;
use crate::report::coq::term::{Head, Sort, Term};

/// A variable of a product is given each of its values in turn, if it has fewer than this many.
const FEW_VALUES: u64 = 16;

/// What `lia` needs in order to prove a fact.
#[derive(Default)]
pub struct Grounds {
    /// Forms that the cell shows to be at least 0.
    forms: Vec<Affine>,
    /// Facts that remove an `if` or a product.
    facts: Vec<Proof>,
}

impl Grounds {
    /// The grounds that some forms are at least 0.
    pub fn of(forms: impl IntoIterator<Item = Affine>) -> Self {
        Self { forms: forms.into_iter().collect(), facts: Vec::new() }
    }

    pub fn add(&mut self, form: Affine) {
        self.forms.push(form);
    }

    /// Adds that two forms are equal.
    fn add_equation(&mut self, left: &Affine, right: &Affine) {
        self.forms.extend([left.minus(right), right.minus(left)]);
    }
}

/// An integer term, written in the one way that all the terms with its value share.
pub struct Whole {
    pub form: Affine,
    pub term: Term,
    /// That the original term equals `term`.
    pub proof: Proof,
}

/// A real term as the image of an integer one, with the proof of `IZR integer = real`. The real term
/// must be linear, and be written as a polynomial is.
pub fn as_integer(real: &Term) -> Option<(Term, Proof)> {
    let lemma = match (real.head(), real.operands()) {
        (Head::Number(_, value), _) => {
            return Some((Term::integer(value.clone()), by!("eq_refl", real)));
        }
        (Head::ToReal, [variable]) if place_among_integers(variable).is_some() => {
            return Some((variable.clone(), by!("eq_refl", real)));
        }
        (Head::Add, _) => "add_integers",
        (Head::Subtract, _) => "subtract_integers",
        (Head::Multiply, [factor, _]) if factor.as_number().is_some() => "multiply_integers",
        _ => return None,
    };
    let (left, of_left) = as_integer(&real.operands()[0])?;
    let (right, of_right) = as_integer(&real.operands()[1])?;
    Some((real.head().clone().of([&left, &right]), by!(lemma, of_left, of_right)))
}

/// The opposite: a linear integer term, with its arithmetic done on real numbers.
pub fn as_real(integer: &Term) -> Term {
    integer.replaced(&mut |part, _| match part.head() {
        Head::Number(_, value) => Some(Term::real(value.clone())),
        Head::Variable(_) => Some(Head::ToReal.of([part])),
        _ => None,
    })
}

impl Pass<'_> {
    /// Proves a statement about integers by one of the tactics that call `lia`.
    pub fn by_arithmetic(
        &mut self,
        tactic: &'static str,
        statement: Term,
        grounds: &Grounds,
    ) -> Step<Proof> {
        self.charge(&statement)?;
        if let Some(fact) = self.script.find(&statement, self.cell.case) {
            return Ok(fact);
        }
        let mut premises = self.cell.outermost_that_implies(&grounds.forms).clone();
        for fact in &grounds.facts {
            premises = by!("conj", premises, fact);
        }
        self.fact(statement, by!(tactic, premises))
    }

    /// Proves a statement that follows from some forms being at least 0.
    pub fn by_lia(
        &mut self,
        statement: Term,
        forms: impl IntoIterator<Item = Affine>,
    ) -> Step<Proof> {
        self.by_arithmetic("lia_in", statement, &Grounds::of(forms))
    }

    /// The form of an integer term that is linear as it is written.
    pub fn plain_form(&self, term: &Term) -> Option<Affine> {
        if term.sort() != Sort::Integer {
            return None;
        }
        let operand = |place: usize| self.plain_form(&term.operands()[place]);
        Some(match term.head() {
            Head::Number(_, value) => Affine::constant(value.clone()),
            Head::Variable(_) => Affine::variable(place_among_integers(term)?),
            Head::Index(depth) => Affine::variable(self.cell.dimension() + depth),
            Head::Negate => operand(0)?.times(&(-1).into()),
            Head::Add => operand(0)?.plus_times(&1.into(), &operand(1)?),
            Head::Subtract => operand(0)?.minus(&operand(1)?),
            Head::Multiply => match (operand(0)?, operand(1)?) {
                (factor, other) | (other, factor) if factor.slopes.is_empty() => {
                    other.times(&factor.constant)
                }
                _ => return None,
            },
            _ => return None,
        })
    }

    /// The form that an integer term has in the cell. What shows that is added to `grounds`.
    pub fn form(&mut self, term: &Term, grounds: &mut Grounds) -> Step<Affine> {
        if let Some(form) = self.plain_form(term) {
            return Ok(form);
        }
        Ok(match (term.head(), term.operands()) {
            (Head::Negate, [operand]) => self.form(operand, grounds)?.times(&(-1).into()),
            (Head::Add, [left, right]) => {
                self.form(left, grounds)?.plus_times(&1.into(), &self.form(right, grounds)?)
            }
            (Head::Subtract, [left, right]) => {
                self.form(left, grounds)?.minus(&self.form(right, grounds)?)
            }
            (Head::Multiply, [left, right]) => {
                self.form_of_product(term, [left, right], grounds)?
            }
            (Head::Min | Head::Max, [left, right]) => {
                let left = self.form(left, grounds)?;
                let right = self.form(right, grounds)?;
                let [lesser, greater] = self.in_order(left, right)?;
                grounds.add(greater.minus(&lesser));
                if *term.head() == Head::Min { lesser } else { greater }
            }
            (Head::If, _) => {
                let (branch, step) = self.branch(term)?;
                grounds.facts.push(self.named(term.equals(&branch), step)?);
                self.form(&branch, grounds)?
            }
            _ => return Err(Stop::Stuck),
        })
    }

    /// Two forms, the lesser first.
    fn in_order(&self, left: Affine, right: Affine) -> Step<[Affine; 2]> {
        let excess = left.minus(&right);
        let shortfall = right.minus(&left);
        if self.cell.known(&shortfall) == Some(true) {
            return Ok([left, right]);
        }
        if self.cell.known(&excess) == Some(true) {
            return Ok([right, left]);
        }
        // Splitting at x ≥ c, and not at x > c, also settles min(x + 1, c).
        let rises = excess.slopes.first().is_some_and(|(_, slope)| *slope > 0);
        Err(Stop::Split(self.question(if rises { &excess } else { &shortfall })))
    }

    /// The form of a product, one factor of which must be constant in the cell.
    fn form_of_product(
        &mut self,
        product: &Term,
        factors: [&Term; 2],
        grounds: &mut Grounds,
    ) -> Step<Affine> {
        for (factor, other) in [(factors[0], factors[1]), (factors[1], factors[0])] {
            let Whole { form, term: value, proof } = self.whole(factor)?;
            if let Some(constant) = form.as_constant() {
                let multiple = Head::Multiply.of([&value, other]);
                let in_either_order = [[factor, other], [other, factor]]
                    .map(|both| Head::Multiply.of(both).equals(&multiple));
                let fact = self
                    .named(Head::All.of(&in_either_order), by!("integer_product", other, proof))?;
                grounds.facts.push(fact);
                return Ok(self.form(other, grounds)?.times(constant));
            }
        }
        match self.halving(FEW_VALUES) {
            Some(question) => Err(Stop::Split(question)),
            None => Err(Obstacle::NotLinear(self.statement.printer().write(product)).into()),
        }
    }

    /// The same form as [`Self::form`], reduced by the equations that hold in the cell.
    pub fn reduced_form(&mut self, term: &Term, grounds: &mut Grounds) -> Step<Affine> {
        let form = self.form(term, grounds)?;
        let reduced = self.cell.reduced(&form);
        grounds.add_equation(&form, &reduced);
        Ok(reduced)
    }

    /// An integer term in its standard form.
    pub fn whole(&mut self, original: &Term) -> Step<Whole> {
        let mut grounds = Grounds::default();
        let form = self.reduced_form(original, &mut grounds)?;
        let term = self.cell.term_of(&form);
        let proof = match term == *original {
            true => by!("eq_refl", &term),
            false => self.by_arithmetic("lia_in", original.equals(&term), &grounds)?,
        };
        Ok(Whole { form, term, proof })
    }

    /// A term with each linear integer inside it in its standard form. No condition is decided.
    pub fn with_standard_integers(&self, term: &Term, grounds: &mut Grounds) -> Term {
        term.replaced(&mut |part, _| {
            let form = self.plain_form(part)?;
            // The cell knows nothing of the bound indices.
            let mut free = form.clone();
            free.slopes.retain(|(variable, _)| *variable < self.cell.dimension());
            let reduced = self.cell.reduced(&free);
            grounds.add_equation(&free, &reduced);
            Some(self.cell.term_of(&form.minus(&free.minus(&reduced))))
        })
    }
}
