//! Exponentials and logarithms.
//!
//! If x is a combination of earlier arguments with whole coefficients, exp(x) is written as the
//! product of powers of their atoms. So exp(−a − b) · exp(a) · exp(b) is 1.

use super::algebra::{as_small, constant};
use super::atoms::Atom;
use super::pass::Pass;
use super::stop::{Step, Stop};
use crate::algebra::fraction::Fraction;
use crate::algebra::polynomial::Monomial;
use crate::number::{Rational, Signs};
use itertools::Itertools;
use std::cmp::Ordering::Greater;
use std::collections::BTreeMap;

/// The largest coefficient of a combination, and the most parts into which an argument is divided.
const MULTIPLE: u32 = 64;
/// The most earlier arguments whose sums and differences are all tried.
const SEARCHED: usize = 6;
/// The most times that a case is started again with its arguments divided.
const REFINEMENTS: usize = 6;

/// A polynomial, as its coefficients.
type Vector = BTreeMap<Monomial, Rational>;

/// Some rationals with which the `vectors` add up to `target`, if there are any.
fn combination(vectors: &[Vector], target: &Vector) -> Option<Vec<Rational>> {
    // One equation for each monomial, with the target in the last column.
    let columns = vectors.iter().chain([target]).collect_vec();
    let mut rows = Vec::new();
    for monomial in columns.iter().flat_map(|column| column.keys()).unique() {
        let entry = |column: &&Vector| column.get(monomial).cloned().unwrap_or_default();
        rows.push(columns.iter().map(entry).collect_vec());
    }
    let mut pivots = Vec::new();
    for column in 0..vectors.len() {
        let next = pivots.len();
        let Some(found) = (next..rows.len()).find(|&row| rows[row][column] != 0u32) else {
            continue;
        };
        rows.swap(next, found);
        let pivot = rows[next].clone();
        for (_, row) in rows.iter_mut().enumerate().filter(|(place, _)| *place != next) {
            let factor = &row[column] / &pivot[column];
            for (entry, above) in row.iter_mut().zip(&pivot) {
                *entry -= &factor * above;
            }
        }
        pivots.push(column);
    }
    if rows[pivots.len()..].iter().any(|row| row[vectors.len()] != 0u32) {
        return None;
    }
    let mut coefficients = vec![Rational::default(); vectors.len()];
    for (row, column) in rows.iter().zip(pivots) {
        coefficients[column] = &row[vectors.len()] / &row[column];
    }
    Some(coefficients)
}

impl Pass<'_> {
    /// Some functions as polynomials, after all are multiplied by the same common denominator.
    fn as_vectors(&self, functions: &[&Fraction]) -> Step<Vec<Vector>> {
        let mut denominator = constant(1);
        for function in functions {
            for (factor, exponent) in self.algebra.multiply(function, &denominator)?.below() {
                let factor = Fraction::polynomial(factor.clone());
                denominator = self.algebra.times_power(&denominator, &factor, exponent)?;
            }
        }
        let mut vectors = Vec::new();
        for function in functions {
            let cleared = self.algebra.multiply(function, &denominator)?;
            let (scale, polynomial) = self.algebra.expanded(&cleared)?;
            let terms = polynomial.terms().iter();
            vectors
                .push(terms.map(|(power, own)| (*power, &scale * Rational::from(own))).collect());
        }
        Ok(vectors)
    }

    /// The product of powers of some exponentials, if their arguments times `multiples` add up to
    /// `argument`. This is the only test that the result rests on.
    fn as_product(
        &self,
        argument: &Fraction,
        known: &[(Fraction, Fraction)],
        multiples: &[i32],
    ) -> Step<Option<Fraction>> {
        let algebra = self.algebra;
        let mut sum = constant(0);
        let mut product = constant(1);
        for ((own_argument, symbol), &multiple) in known.iter().zip(multiples) {
            sum = algebra.add(&sum, &algebra.multiply(own_argument, &constant(multiple))?)?;
            product = algebra.times_power(&product, symbol, multiple)?;
        }
        Ok(algebra.are_equal(&sum, argument)?.then_some(product))
    }

    /// The exponential of a function that depends on no index.
    pub fn exp(&mut self, argument: &Fraction) -> Step<Fraction> {
        for first in std::mem::take(&mut self.case.exponents) {
            self.exp_atom(&first)?;
        }
        let mut known = Vec::new();
        for (atom, symbol) in self.atoms() {
            if let Atom::Exp(own_argument) = atom {
                known.push((own_argument, symbol));
            }
        }
        let arguments = known.iter().map(|(own, _)| own).chain([argument]).collect_vec();
        let vectors = self.as_vectors(&arguments)?;
        let Some(coefficients) = combination(&vectors[..known.len()], &vectors[known.len()]) else {
            return self.exp_atom(argument);
        };

        let small = |value: Rational| as_small(&constant(value), MULTIPLE);
        let mut candidates = Vec::new();
        candidates.extend(coefficients.iter().cloned().map(small).collect::<Option<Vec<i32>>>());
        if known.len() <= SEARCHED {
            candidates.extend(known.iter().map(|_| [0, 1, -1]).multi_cartesian_product());
        }
        for multiples in candidates {
            if let Some(product) = self.as_product(argument, &known, &multiples)? {
                return Ok(product);
            }
        }
        self.refine(&known, &coefficients)?;
        self.exp_atom(argument)
    }

    /// Starts the pass again with the earlier arguments divided, if that makes these coefficients
    /// whole and leaves them small.
    fn refine(&mut self, known: &[(Fraction, Fraction)], coefficients: &[Rational]) -> Step<()> {
        let mut finer = Vec::new();
        for ((argument, _), coefficient) in known.iter().zip(coefficients) {
            let (multiple, parts) = coefficient.to_numerator_and_denominator();
            if multiple > MULTIPLE || parts > MULTIPLE {
                return Ok(());
            }
            finer.push(self.algebra.divide(argument, &constant(parts))?);
        }
        if finer.iter().any(|argument| self.has_atom(argument))
            || self.case.refinements >= REFINEMENTS
        {
            return Ok(());
        }
        self.case.forget_atoms(self.setting);
        self.case.exponents = finer;
        self.case.refinements += 1;
        Err(Stop::Again)
    }

    fn exp_atom(&mut self, argument: &Fraction) -> Step<Fraction> {
        let algebra = self.algebra;
        let signs = self.known_signs(argument)?;
        let exponential = self.new_atom(Atom::Exp(argument.clone()), Signs::POSITIVE)?;
        // exp(x) − 1 has the sign of x.
        self.note(algebra.shifted(&exponential, -1)?, signs);
        // exp(x) ≥ 1 + x and exp(−x) ≥ 1 − x, with equality only at x = 0.
        for direction in [1, -1] {
            let tangent = algebra.shifted(&algebra.multiply(argument, &constant(direction))?, 1)?;
            let gap = algebra.subtract(&algebra.power(&exponential, direction)?, &tangent)?;
            self.note(gap, signs.power(2));
        }
        Ok(exponential)
    }

    /// The logarithm of a function that depends on no index.
    pub fn ln(&mut self, argument: &Fraction) -> Step<Fraction> {
        if self.sign(argument)? != Greater {
            return Err(Stop::undefined());
        }
        if *argument == constant(1) {
            return Ok(constant(0));
        }
        for (atom, symbol) in self.atoms() {
            let Atom::Ln(other) = atom else { continue };
            for direction in [1, -1] {
                if self.algebra.are_equal(argument, &self.algebra.power(&other, direction)?)? {
                    return self.algebra.multiply(&symbol, &constant(direction));
                }
            }
        }
        let signs = self.known_signs(&self.algebra.shifted(argument, -1)?)?;
        self.new_atom(Atom::Ln(argument.clone()), signs)
    }
}
