//! Sets of whole points that are cut out by linear inequalities.
//!
//! A set is called empty only when that is proved: Fourier and Motzkin's elimination finds no
//! rational point, with each inequality tightened over the integers on the way. Equations are
//! solved over the integers, as in Pugh's Omega test.

use crate::number::Natural;
use indexmap::IndexMap;
use itertools::Itertools;
use malachite::Integer;
use malachite::base::num::arithmetic::traits::{DivRound, Gcd};
use malachite::base::rounding_modes::RoundingMode::{Ceiling, Floor};
use rustc_hash::FxBuildHasher;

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

    /// The value, if no variable appears.
    pub fn as_constant(&self) -> Option<&Integer> {
        self.slopes.is_empty().then_some(&self.constant)
    }

    /// The value at a point.
    pub fn at(&self, point: &[Integer]) -> Integer {
        self.slopes.iter().fold(self.constant.clone(), |sum, (v, slope)| sum + slope * &point[*v])
    }

    fn slope(&self, variable: usize) -> Option<&Integer> {
        self.slopes.iter().find(|(v, _)| *v == variable).map(|(_, slope)| slope)
    }

    /// `self + shift`.
    pub fn shifted(&self, shift: impl Into<Integer>) -> Self {
        Self { slopes: self.slopes.clone(), constant: &self.constant + shift.into() }
    }

    /// `self + factor · other`.
    pub fn plus_times(&self, factor: &Integer, other: &Self) -> Self {
        let added = other.slopes.iter().map(|(v, slope)| (*v, slope * factor));
        let merged = self.slopes.iter().cloned().merge_by(added, |a, b| a.0 <= b.0);
        let summed =
            merged.coalesce(|a, b| if a.0 == b.0 { Ok((a.0, a.1 + b.1)) } else { Err((a, b)) });
        Self {
            slopes: summed.filter(|(_, slope)| *slope != 0).collect(),
            constant: &self.constant + factor * &other.constant,
        }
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
    fn substituted(&self, variable: usize, value: &Self) -> Self {
        self.slope(variable).map_or_else(
            || self.clone(),
            |slope| self.plus_times(slope, &value.minus(&Self::variable(variable))),
        )
    }

    /// The form with coprime slopes that is at least 0 at the same whole points.
    fn tightened(mut self) -> Self {
        let gcd = self
            .slopes
            .iter()
            .fold(Natural::default(), |gcd, (_, slope)| gcd.gcd(slope.unsigned_abs_ref()));
        if gcd > 1u32 {
            let gcd = Integer::from(gcd);
            self.slopes.iter_mut().for_each(|(_, slope)| *slope /= &gcd);
            self.constant = self.constant.div_round(gcd, Floor).0;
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

/// What the forms, all at least 0, imply about the variable that is `kept`, or about none.
fn project(forms: Vec<Affine>, kept: Option<usize>) -> Result<Vec<Affine>, Stopped> {
    let mut forms = simplified(forms)?;
    loop {
        let bounding = |v: usize, from_below: bool| {
            forms.iter().filter_map(move |form| {
                Some((form.slope(v).filter(|slope| (**slope > 0) == from_below)?, form))
            })
        };
        let variables = forms
            .iter()
            .flat_map(|form| &form.slopes)
            .map(|(v, _)| *v)
            .filter(|v| Some(*v) != kept);
        let pairs = variables.map(|v| (bounding(v, true).count() * bounding(v, false).count(), v));
        let Some((pairs, v)) = pairs.min() else { return Ok(forms) };
        if pairs + forms.len() > MOST_INEQUALITIES {
            return Err(Stopped::TooLarge);
        }
        let combined = (bounding(v, true).cartesian_product(bounding(v, false)))
            .map(|((up, lower), (down, upper))| upper.times(up).plus_times(&-down, lower));
        forms = simplified(
            forms.iter().filter(|form| form.slope(v).is_none()).cloned().chain(combined),
        )?;
    }
}

/// The least and the greatest value of a variable, where it has them.
pub type Bounds = [Option<Integer>; 2];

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

    /// The inequalities that share a variable with `form`, directly or not.
    fn around(&self, form: &Affine) -> Vec<Affine> {
        let mut touched = vec![false; self.position.len()];
        let (mut found, mut rest) = (vec![form], self.inequalities.iter().collect_vec());
        let mut next = 0;
        while let Some(form) = found.get(next) {
            form.slopes.iter().for_each(|(v, _)| touched[*v] = true);
            found
                .extend(rest.extract_if(.., |other| other.slopes.iter().any(|(v, _)| touched[*v])));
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
            match suspects
                .iter()
                .find(|form| !form.slopes.is_empty() && self.excludes(&form.shifted(-1)))
            {
                Some(zero) => self.solve(zero.clone()),
                None => return cut,
            }
            cut = Cut::Flattened;
        }
    }

    /// Removes a free variable by `form = 0`, whose slopes are coprime. Euclid's algorithm changes
    /// the variables until one has a slope of ±1.
    fn solve(&mut self, mut form: Affine) {
        while let Some((v, slope)) =
            form.slopes.iter().min_by_key(|(_, slope)| slope.unsigned_abs_ref()).cloned()
        {
            let value = if *slope.unsigned_abs_ref() == 1u32 {
                Affine::variable(v).plus_times(&-slope, &form)
            } else {
                let others = form.slopes.iter().filter(|(u, _)| *u != v);
                others.fold(Affine::variable(v), |value, (u, other)| {
                    value.plus_times(&-(other / &slope), &Affine::variable(*u))
                })
            };
            if value.slope(v).is_some() {
                // The old variable is the new one plus multiples of the others.
                for (u, multiple) in value.slopes.iter().filter(|(u, _)| *u != v) {
                    self.inverse[v] = self.inverse[v].plus_times(&-multiple, &self.inverse[*u]);
                }
            }
            for other in self.position.iter_mut().chain(&mut self.inequalities).chain([&mut form]) {
                *other = other.substituted(v, &value);
            }
        }
    }

    /// The free variables at a point that is given in the original ones, if it is one of the points.
    pub fn locate(&self, point: &[Integer]) -> Option<Vec<Integer>> {
        let free = self.inverse.iter().map(|form| form.at(point)).collect_vec();
        let is_inside =
            self.position.iter().zip(point).all(|(form, value)| form.at(&free) == *value)
                && self.inequalities.iter().all(|form| form.at(&free) >= 0);
        is_inside.then_some(free)
    }

    /// A form whose sign splits the narrowest direction in which the points span fewer than `most`
    /// values, if there is one.
    pub fn halving(&self, most: u64) -> Option<Affine> {
        let bounded = self
            .inequalities
            .iter()
            .filter(|form| self.excludes(&form.shifted(-Integer::from(most))));
        let width = |form: &Affine| {
            (1..)
                .map(|bits| 1u64 << bits)
                .find(|&width| self.excludes(&form.shifted(-Integer::from(width))))
        };
        let (width, form) = bounded.filter_map(|form| Some((width(form)?, form))).min()?;
        Some(form.shifted(-Integer::from(width / 2)))
    }

    /// A point, in the original variables. `choose` picks each free variable in turn, given the bounds
    /// that the earlier ones leave it. `None` if those choices lead to no point.
    pub fn point(&self, mut choose: impl FnMut(&Bounds) -> Integer) -> Option<Vec<Integer>> {
        let mut rest = self.clone();
        for v in (0..self.position.len())
            .filter(|&v| self.position.iter().any(|form| form.slope(v).is_some()))
        {
            let mut bounds: Bounds = [None, None];
            for form in project(rest.around(&Affine::variable(v)), Some(v)).ok()? {
                let slope = form.slope(v)?;
                let (end, rounding) = if *slope > 0 { (0, Ceiling) } else { (1, Floor) };
                bounds[end] = Some((-&form.constant).div_round(slope, rounding).0);
            }
            let value = Affine::constant(choose(&bounds));
            for form in rest.position.iter_mut().chain(&mut rest.inequalities) {
                *form = form.substituted(v, &value);
            }
            rest.inequalities = simplified(rest.inequalities).ok()?;
        }
        Some(rest.position.into_iter().map(|form| form.constant).collect())
    }
}
