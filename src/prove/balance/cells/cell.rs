//! A cell: a set of states and parameter values in which every condition met so far has one answer.
//!
//! Asking a cell a question that it does not settle splits it. The cell goes on as one part, and the
//! others are set aside, so the parts always cover what the cell covered.

use super::atoms::Atoms;
use super::setting::{Function, Poly, Setting};
use crate::algebra::polyhedron::{Affine, Cut, Polyhedron};
use crate::error::Error;
use crate::number::Signs;
use malachite::base::num::arithmetic::traits::Sign;
use rustc_hash::FxHashMap;
use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::sync::Arc;

/// Why an evaluation in a cell gives no value.
pub enum Stop {
    /// The cell has learnt something that changes values already computed.
    Again,
    /// It has no point.
    Empty,
    /// The expression has no value anywhere in it.
    Undefined(String),
    /// The expression is outside what can be decided, for this reason.
    Obstacle(String),
    /// A limit was reached.
    Limit(Error),
}

/// The result of a step in a cell.
pub type Step<T> = Result<T, Stop>;

/// The sign that a cell assumes of a polynomial that is not linear in the whole variables.
#[derive(Clone)]
pub struct Assumed {
    pub polynomial: Poly,
    pub sign: Ordering,
    /// The expression that raised the question.
    pub text: String,
}

/// See the module.
#[derive(Clone)]
pub struct Cell {
    /// The coordinates and the whole parameters.
    pub points: Polyhedron,
    /// The other conditions. They are taken as independent, which can only make the cell larger.
    pub signs: Vec<Assumed>,
    /// Real parameters that an equation determines, each with a polynomial that is 0 and is linear in
    /// it. The whole variables there are the original ones.
    pub solved: Vec<(usize, Poly)>,
    /// The opaque values.
    pub atoms: Atoms,
    /// How often it was split in two and in three, for an estimate of the number of cells.
    pub splits: [i32; 2],
    /// Sets of points at which a term of a sum or a product is not positive. Only a search reads them.
    pub suspects: Vec<Arc<Polyhedron>>,
    /// Whether it was split only to make it smaller, after the flows failed to cancel.
    pub is_refined: bool,
    /// The parts that were split off.
    pub rest: Vec<Cell>,
    answers: FxHashMap<Affine, bool>,
    wholes: usize,
    variables: usize,
}

impl Cell {
    /// Every state and every value.
    pub fn new(setting: &Setting) -> Self {
        Self {
            points: Polyhedron::new(setting.wholes, setting.wholes - 1),
            signs: Vec::new(),
            solved: Vec::new(),
            atoms: Atoms::new(setting.variables),
            splits: [0; 2],
            suspects: Vec::new(),
            is_refined: false,
            rest: Vec::new(),
            answers: FxHashMap::default(),
            wholes: setting.wholes,
            variables: setting.variables,
        }
    }

    /// A copy, to become another part.
    pub fn sibling(&mut self) -> Self {
        let rest = std::mem::take(&mut self.rest);
        let sibling = self.clone();
        self.rest = rest;
        sibling
    }

    /// Keeps the points at which `form` ≥ 0.
    fn cut(&mut self, form: &Affine) -> Step<()> {
        match self.points.cut(form) {
            Cut::Empty => Err(Stop::Empty),
            Cut::Narrowed => Ok(()),
            Cut::Flattened => {
                // Whatever was written in the old whole variables is void.
                let reals = self.wholes..self.variables;
                self.signs
                    .retain(|assumed| assumed.polynomial.variables().all(|v| reals.contains(&v)));
                self.atoms = Atoms::new(self.variables);
                self.answers.clear();
                Err(Stop::Again)
            }
        }
    }

    /// The answer to whether `form` ≥ 0, if it is the same at every point.
    pub fn known(&mut self, form: &Affine) -> Option<bool> {
        if let Some(value) = form.as_constant() {
            return Some(*value >= 0);
        } else if let Some(&answer) = self.answers.get(form) {
            return Some(answer);
        }
        let answer = if self.points.excludes(&form.opposite()) {
            true
        } else {
            self.points.excludes(form).then_some(false)?
        };
        self.answers.insert(form.clone(), answer);
        Some(answer)
    }

    /// Whether `form` ≥ 0.
    pub fn ask(&mut self, form: &Affine) -> Step<bool> {
        if let Some(answer) = self.known(form) {
            return Ok(answer);
        }
        self.splits[0] += 1;
        let mut other = self.sibling();
        if !matches!(other.cut(&form.opposite()), Err(Stop::Empty)) {
            self.rest.push(other);
        }
        self.cut(form).map(|()| true)
    }

    /// The sign of a form.
    pub fn sign_of_form(&mut self, form: &Affine) -> Step<Ordering> {
        Ok(match self.ask(&form.shifted(-1))? {
            true => Greater,
            false if self.ask(form)? => Equal,
            false => Less,
        })
    }

    /// A polynomial as a form, if it is linear in the whole variables alone.
    pub fn as_form(&self, polynomial: &Poly) -> Option<Affine> {
        (polynomial.is_linear() && polynomial.variables().all(|v| v < self.wholes)).then_some(())?;
        Some(polynomial.terms().iter().fold(
            Affine::constant(0),
            |form, (monomial, coefficient)| {
                let variable = monomial.iter().position(|&exponent| exponent > 0);
                form.plus_times(
                    coefficient,
                    &variable.map_or_else(|| Affine::constant(1), Affine::variable),
                )
            },
        ))
    }

    /// The signs of a symbol to a positive power, as far as they are known without a split.
    fn signs_of_power(&mut self, symbol: usize, exponent: u16) -> Signs {
        let signs = match self.atoms.signs(symbol) {
            Some(signs) => signs,
            None if exponent % 2 == 1
                && symbol < self.wholes
                && self.known(&Affine::variable(symbol)) == Some(true) =>
            {
                Signs::NOT_NEGATIVE
            }
            None => Signs::ANY,
        };
        signs.power(exponent.into())
    }

    /// The signs of a polynomial that follow from those of its terms.
    pub fn plain_signs(&mut self, polynomial: &Poly) -> Signs {
        let mut total = Signs::ZERO;
        for (monomial, coefficient) in polynomial.terms() {
            let mut term = Signs::of([coefficient.sign()]);
            for (symbol, &exponent) in
                monomial.iter().enumerate().filter(|(_, exponent)| **exponent > 0)
            {
                term = term.times(self.signs_of_power(symbol, exponent));
            }
            total = total.plus(term);
            if total == Signs::ANY {
                break;
            }
        }
        total
    }

    /// A real parameter that `polynomial = 0` determines.
    fn determined_by(&self, polynomial: &Poly) -> Option<usize> {
        let is_original = |v: usize| {
            v < self.variables
                && (v >= self.wholes || self.points.position[v] == Affine::variable(v))
        };
        polynomial.variables().all(is_original).then_some(())?;
        let is_solvable = |&v: &usize| {
            v >= self.wholes
                && polynomial.degree(v) == 1
                && polynomial.coefficient(v, 1).is_constant()
        };
        polynomial.variables().find(is_solvable)
    }

    /// The sign of a factor of the expression `text`.
    fn sign_of_factor(&mut self, factor: &Poly, text: &str) -> Step<Ordering> {
        if let Some(form) = self.as_form(factor) {
            return self.sign_of_form(&form);
        } else if let Some(assumed) =
            self.signs.iter().find(|assumed| assumed.polynomial == *factor)
        {
            return Ok(assumed.sign);
        }
        // The cell goes on with the highest sign, and each other sign is a part of its own.
        let mut possible: Vec<Ordering> = self.plain_signs(factor).each().collect();
        let own = possible.pop().ok_or(Stop::Empty)?;
        if possible.is_empty() {
            return Ok(own);
        }
        let assumed = |sign| Assumed { polynomial: factor.clone(), sign, text: text.to_owned() };
        self.splits[possible.len() - 1] += 1;
        for sign in possible {
            let mut other = self.sibling();
            match self.determined_by(factor).filter(|_| sign == Equal) {
                Some(parameter) => other.solved.push((parameter, factor.clone())),
                None => other.signs.push(assumed(sign)),
            }
            self.rest.push(other);
        }
        self.signs.push(assumed(own));
        Ok(own)
    }

    /// The sign of a function, which is the value of the expression `text`.
    pub fn sign(&mut self, function: &Function, text: &str) -> Step<Ordering> {
        // At a = 0, a^(x + 1) need not have the sign of a · aˣ, as x may be −1.
        let mut symbols = function.factors().flat_map(|(factor, _)| factor.variables());
        if symbols.any(|symbol| self.atoms.is_fragile_power(symbol)) {
            return Err(Stop::Obstacle(format!("the sign of `{text}` depends on a power")));
        }
        let mut sign = function.coefficient.sign();
        let factors = function
            .below()
            .map(|factor| (factor, true))
            .chain(function.above().map(|factor| (factor, false)));
        for ((factor, exponent), is_divisor) in factors {
            match self.sign_of_factor(factor, text)? {
                // Writing a^(x − 1) as a^x / a divides where the expression itself does not.
                Equal if is_divisor && self.atoms.has_fragile_power() => {
                    return Err(Stop::Obstacle(format!("`{text}` may divide by zero")));
                }
                Equal if is_divisor => return Err(Stop::Undefined(text.to_owned())),
                Equal => return Ok(Equal),
                Less if exponent % 2 == 1 => sign = sign.reverse(),
                _ => {}
            }
        }
        Ok(sign)
    }

    /// Whether a function is negative throughout the cell as it stands.
    pub fn is_negative(&mut self, function: &Function) -> bool {
        let mut trial = self.sibling();
        // If finding the sign split off a part, it is the sign in the other part alone.
        matches!(trial.sign(function, ""), Ok(Less)) && trial.rest.is_empty()
    }

    /// The cell in two halves, if it is bounded in some direction by fewer than `most` values.
    pub fn halves(&self, most: u64) -> Option<Vec<Self>> {
        let form = self.points.halving(most)?;
        let half = |form: Affine| {
            let mut half = Self { is_refined: true, ..self.clone() };
            half.splits[0] += 1;
            (!matches!(half.cut(&form), Err(Stop::Empty))).then_some(half)
        };
        Some([form.opposite(), form].into_iter().filter_map(half).collect())
    }

    /// Whether it has only one state.
    pub fn is_one_state(&self, setting: &Setting) -> bool {
        self.points.position[..setting.rules.coordinates.len()]
            .iter()
            .all(|form| form.as_constant().is_some())
    }
}
