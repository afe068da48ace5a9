//! Sets of whole points that are cut out by linear inequalities.
//!
//! A set is called empty only when that is proved: Fourier and Motzkin's elimination finds no
//! rational point, with each inequality tightened over the integers on the way. Equations are
//! solved over the integers, as in Pugh's Omega test.

mod points;

pub use points::Bounds;

use super::polynomial::Polynomial;
use crate::number::scalar::common_divisor;
use indexmap::IndexMap;
use itertools::{EitherOrBoth, Itertools};
use malachite::Integer;
use malachite::base::num::arithmetic::traits::{DivRound, Sign};
use malachite::base::rounding_modes::RoundingMode::Floor;
use rustc_hash::FxBuildHasher;
use std::cmp::Ordering::{self, Greater, Less};

/// An elimination that would make more inequalities than this proves nothing.
const MOST_INEQUALITIES: usize = 4_000;

/// `Σ slope · variable + constant`, over the integers.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Affine {
    /// The variables that appear, in increasing order, each with its slope.
    pub slopes: Vec<(usize, Integer)>,
    /// The value at the origin.
    pub constant: Integer,
}

impl Affine {
    /// A constant.
    pub fn constant(value: impl Into<Integer>) -> Self {
        Self { slopes: Vec::new(), constant: value.into() }
    }

    /// One variable.
    pub fn variable(variable: usize) -> Self {
        Self { slopes: vec![(variable, 1.into())], constant: 0.into() }
    }

    /// A polynomial as a form, if it is linear and has only the first `variables` variables.
    pub fn of_polynomial<const N: usize>(
        polynomial: &Polynomial<N>,
        variables: usize,
    ) -> Option<Self> {
        if !polynomial.is_linear() || polynomial.variables().any(|v| v >= variables) {
            return None;
        }
        let mut form = Self::constant(0);
        for (monomial, coefficient) in polynomial.terms() {
            let term = match monomial.iter().position(|&exponent| exponent > 0) {
                Some(variable) => Self::variable(variable),
                None => Self::constant(1),
            };
            form = form.plus_times(coefficient, &term);
        }
        Some(form)
    }

    /// The value, if no variable appears.
    pub fn as_constant(&self) -> Option<&Integer> {
        self.slopes.is_empty().then_some(&self.constant)
    }

    /// The value at a point.
    pub fn at(&self, point: &[Integer]) -> Integer {
        let mut value = self.constant.clone();
        for (variable, slope) in &self.slopes {
            value += slope * &point[*variable];
        }
        value
    }

    /// The slope in a variable, if that appears.
    pub fn slope(&self, variable: usize) -> Option<&Integer> {
        self.slopes.iter().find(|(v, _)| *v == variable).map(|(_, slope)| slope)
    }

    /// `self + shift`.
    pub fn shifted(&self, shift: impl Into<Integer>) -> Self {
        Self { slopes: self.slopes.clone(), constant: &self.constant + shift.into() }
    }

    /// `self + factor · other`.
    pub fn plus_times(&self, factor: &Integer, other: &Self) -> Self {
        let mut slopes = Vec::with_capacity(self.slopes.len() + other.slopes.len());
        for pair in self.slopes.iter().merge_join_by(&other.slopes, |(u, _), (v, _)| u.cmp(v)) {
            let (variable, slope) = match pair {
                EitherOrBoth::Left((v, own)) => (*v, own.clone()),
                EitherOrBoth::Right((v, others)) => (*v, factor * others),
                EitherOrBoth::Both((v, own), (_, others)) => (*v, own + factor * others),
            };
            if slope != 0 {
                slopes.push((variable, slope));
            }
        }
        Self { slopes, constant: &self.constant + factor * &other.constant }
    }

    /// `self − other`.
    pub fn minus(&self, other: &Self) -> Self {
        self.plus_times(&(-1).into(), other)
    }

    /// `factor · self`.
    pub fn times(&self, factor: &Integer) -> Self {
        Self::constant(0).plus_times(factor, self)
    }

    /// The form that is at least 0 exactly where this one is not.
    pub fn opposite(&self) -> Self {
        Self::constant(-1).minus(self)
    }

    /// The form with `value` in place of a variable.
    pub fn substituted(&self, variable: usize, value: &Self) -> Self {
        match self.slope(variable) {
            Some(slope) => self.plus_times(slope, &value.minus(&Self::variable(variable))),
            None => self.clone(),
        }
    }

    /// The form with coprime slopes that is at least 0 at the same whole points.
    pub fn tightened(mut self) -> Self {
        let divisor = Integer::from(common_divisor(self.slopes.iter().map(|(_, slope)| slope)));
        if divisor > 1 {
            for (_, slope) in &mut self.slopes {
                *slope /= &divisor;
            }
            // The rest of the form is whole, so rounding the constant down loses no whole point.
            self.constant = self.constant.div_round(divisor, Floor).0;
        }
        self
    }
}

/// Why an elimination stopped.
#[derive(PartialEq, Eq)]
enum Stopped {
    Empty,
    TooLarge,
}

/// The tightest of each direction among some forms that are all at least 0.
fn simplified(forms: impl IntoIterator<Item = Affine>) -> Result<Vec<Affine>, Stopped> {
    let mut tightest = IndexMap::<_, Integer, FxBuildHasher>::default();
    for Affine { slopes, constant } in forms.into_iter().map(Affine::tightened) {
        if !slopes.is_empty() {
            let least = tightest.entry(slopes).or_insert_with(|| constant.clone());
            *least = constant.min(least.clone());
        } else if constant < 0 {
            return Err(Stopped::Empty);
        }
    }
    Ok(tightest.into_iter().map(|(slopes, constant)| Affine { slopes, constant }).collect())
}

/// The forms in which a variable has a slope of this sign, each with that slope. A positive slope
/// bounds the variable from below, and a negative one from above.
fn with_slope(
    forms: &[Affine],
    variable: usize,
    sign: Ordering,
) -> impl Iterator<Item = (&Integer, &Affine)> + Clone {
    let slopes = forms.iter().filter_map(move |form| Some((form.slope(variable)?, form)));
    slopes.filter(move |(slope, _)| slope.sign() == sign)
}

/// What the forms, all at least 0, imply about the variable that is `kept`, or about none.
fn project(forms: Vec<Affine>, kept: Option<usize>) -> Result<Vec<Affine>, Stopped> {
    let mut forms = simplified(forms)?;
    loop {
        // The next variable to go is the one that makes the fewest new forms.
        let pairs_of =
            |v| with_slope(&forms, v, Greater).count() * with_slope(&forms, v, Less).count();
        let variables = forms.iter().flat_map(|form| &form.slopes).map(|(v, _)| *v);
        let cheapest = variables.filter(|v| Some(*v) != kept).map(|v| (pairs_of(v), v)).min();
        let Some((pairs, variable)) = cheapest else { return Ok(forms) };
        if pairs + forms.len() > MOST_INEQUALITIES {
            return Err(Stopped::TooLarge);
        }
        let mut implied =
            forms.iter().filter(|form| form.slope(variable).is_none()).cloned().collect_vec();
        for (rise, lower) in with_slope(&forms, variable, Greater) {
            for (fall, upper) in with_slope(&forms, variable, Less) {
                // Positive multiples of two forms that are at least 0, in which the variable cancels.
                implied.push(upper.times(rise).plus_times(&-fall, lower));
            }
        }
        forms = simplified(implied)?;
    }
}

/// Whole points, as the values of some free variables at which some forms are at least 0.
#[derive(Clone, Debug)]
pub struct Polyhedron {
    /// Each original variable, as a form in the free ones. Solving an equation changes these, and any
    /// other forms that are put after them.
    pub position: Vec<Affine>,
    /// Each free variable, as a form in the original ones.
    inverse: Vec<Affine>,
    /// The forms that are at least 0.
    inequalities: Vec<Affine>,
}

/// What adding an inequality did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cut {
    /// No point is left.
    Empty,
    /// The free variables mean what they did.
    Narrowed,
    /// An equation followed and was solved, so forms in the earlier free variables are void.
    Flattened,
}

impl Polyhedron {
    /// All values of some variables, of which the first `natural` are not negative.
    pub fn new(variables: usize, natural: usize) -> Self {
        let position: Vec<Affine> = (0..variables).map(Affine::variable).collect();
        Self { inequalities: position[..natural].to_vec(), inverse: position.clone(), position }
    }

    /// The inequalities that share a variable with `form`, directly or not. Leaving the others out of
    /// an elimination can only fail to show that a set is empty.
    fn around(&self, form: &Affine) -> Vec<Affine> {
        let mut is_touched = vec![false; self.position.len()];
        let mut found = vec![form];
        let mut rest = self.inequalities.iter().collect_vec();
        let mut next = 0;
        while let Some(form) = found.get(next) {
            for (variable, _) in &form.slopes {
                is_touched[*variable] = true;
            }
            let touches = |other: &mut &Affine| other.slopes.iter().any(|(v, _)| is_touched[*v]);
            found.extend(rest.extract_if(.., touches));
            next += 1;
        }
        found[1..].iter().copied().cloned().collect()
    }

    /// Whether it is proved that `form` is negative at every point.
    pub fn excludes(&self, form: &Affine) -> bool {
        let mut forms = self.around(form);
        forms.push(form.clone());
        project(forms, None).err() == Some(Stopped::Empty)
    }

    /// Keeps the points at which `form` is at least 0, and solves the equations that follow.
    pub fn cut(&mut self, form: &Affine) -> Cut {
        let mut suspects = self.around(form);
        suspects.push(form.clone().tightened());
        self.inequalities.push(form.clone());
        let mut cut = Cut::Narrowed;
        loop {
            let Ok(inequalities) = simplified(self.inequalities.drain(..)) else {
                return Cut::Empty;
            };
            self.inequalities = inequalities;
            if cut == Cut::Flattened {
                suspects.clone_from(&self.inequalities);
            }
            // A form that is at least 0, and is nowhere at least 1, is 0 throughout.
            let is_an_equation =
                |form: &&Affine| !form.slopes.is_empty() && self.excludes(&form.shifted(-1));
            let Some(equation) = suspects.iter().find(is_an_equation) else { return cut };
            self.solve(equation.clone());
            cut = Cut::Flattened;
        }
    }

    /// Removes a free variable by `form = 0`, whose slopes are coprime. Euclid's algorithm changes
    /// the variables until one has a slope of ±1. Each change maps the whole points one to one.
    fn solve(&mut self, mut form: Affine) {
        while let Some((v, slope)) =
            form.slopes.iter().min_by_key(|(_, slope)| slope.unsigned_abs_ref()).cloned()
        {
            // What takes the place of the variable with the least slope.
            let mut value = Affine::variable(v);
            if *slope.unsigned_abs_ref() == 1u32 {
                value = value.plus_times(&-slope, &form);
            } else {
                // The old variable is a new one less multiples of the others, which leaves each of
                // those with the remainder of its slope.
                for (u, other) in form.slopes.iter().filter(|(u, _)| *u != v) {
                    let quotient = other / &slope;
                    self.inverse[v] = self.inverse[v].plus_times(&quotient, &self.inverse[*u]);
                    value = value.plus_times(&-quotient, &Affine::variable(*u));
                }
            }
            for other in self.position.iter_mut().chain(&mut self.inequalities).chain([&mut form]) {
                *other = other.substituted(v, &value);
            }
        }
    }
}
