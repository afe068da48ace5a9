//! A chain's measure as a constant times a factor that depends on the state.
//!
//! Balance and stability are about the second alone. So `(1 - rho) * rho^n` can be judged where
//! ρ ≥ 1, and the constant may be irrational.

use super::vector::Rules;
use crate::algebra::expression::{Expression, Operator};

/// The two factors of a measure.
#[derive(Clone, Debug)]
pub struct SplitMeasure {
    /// The product of the factors that are left aside, if there are any.
    pub constant: Option<Expression>,
    /// The product of the others.
    pub varying: Expression,
}

/// Whether a factor is left aside. A plain number is not, as it is never in the way: it is the same
/// at all values of the parameters, and if it is 0 or negative then the user should hear of that.
fn is_left_aside(factor: &Expression) -> bool {
    let is_plain_number = factor.names().is_empty() && factor.irrational_call().is_none();
    !Rules::varies(factor) && !is_plain_number && !factor.has_arbitrary_function()
}

/// Adds the factors of a product to a list, and those of the products inside it that have a constant.
fn collect<'a>(
    product: &'a Expression,
    operator: Operator,
    factors: &mut Vec<(Operator, &'a Expression)>,
) {
    let mut inner = Vec::new();
    if !is_left_aside(product) {
        for (own, factor) in product.factors().unwrap_or_default() {
            // Dividing by a divisor is multiplying by it.
            let combined = if own == operator { Operator::Multiply } else { Operator::Divide };
            collect(factor, combined, &mut inner);
        }
    }
    if inner.iter().any(|(_, factor)| is_left_aside(factor)) {
        factors.extend(inner);
    } else {
        factors.push((operator, product));
    }
}

fn product_of(factors: &[(Operator, &Expression)], text: &str) -> Expression {
    let mut product = Expression::number(1.into());
    for &(operator, factor) in factors {
        product = match operator {
            Operator::Divide => product / factor.clone(),
            _ => product * factor.clone(),
        };
    }
    product.called(text)
}

impl SplitMeasure {
    /// Splits a measure whose names are resolved.
    pub fn of(measure: &Expression) -> Self {
        let mut factors = Vec::new();
        collect(measure, Operator::Multiply, &mut factors);
        let (constant, varying): (Vec<_>, Vec<_>) =
            factors.into_iter().partition(|(_, factor)| is_left_aside(factor));
        if constant.is_empty() {
            return Self { constant: None, varying: measure.clone() };
        }
        Self {
            constant: Some(product_of(&constant, measure.text())),
            varying: product_of(&varying, measure.text()),
        }
    }

    /// The same measure, with the sign of each factor changed.
    pub fn negated(self) -> Self {
        let negated = |factor: Expression| {
            let text = factor.text().to_owned();
            (Expression::number((-1).into()) * factor).called(&text)
        };
        let constant = self.constant.unwrap_or_else(|| Expression::number(1.into()));
        Self { constant: Some(negated(constant)), varying: negated(self.varying) }
    }
}
