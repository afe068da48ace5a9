//! What a statement about a measure's sums covers.

use super::notation::Writer;
use super::point::{Reading, expressions_of};
use super::sums::{Covering, Exclusion, Goal, Outcome, Role, Setting};
use crate::algebra::expression::{Expression, Slot};
use crate::algebra::polynomial::Polynomial;
use crate::model::parameters::Values;
use crate::verdict::{Condition, Covers, Omission, Statement};
use itertools::Itertools;

/// A statement to be decided.
pub struct Sought<'a> {
    pub statement: Statement<'a>,
    pub goal: Goal<'a>,
    /// What its verdict rests on, besides the range of the parameters.
    pub conditions: Vec<Condition>,
    /// A further test that a witness must pass.
    pub admits: &'a dyn Fn(&Values, &Reading) -> bool,
}

impl Sought<'_> {
    /// What a proof of it leaves out, whatever the values.
    pub fn omissions(&self) -> Vec<Omission> {
        let is_a_balance = matches!(self.goal, Goal::Balances(_));
        is_a_balance.then_some(Omission::Normalisation).into_iter().collect()
    }
}

/// The values of a setting, with the conditions of a statement.
pub fn of_setting(setting: &Setting, sought: &Sought) -> Covers {
    let mut covers = Covers {
        states: sought.statement.states,
        functions: setting.rules.functions.clone(),
        conditions: sought.conditions.clone(),
        ..Covers::default()
    };
    for ((name, value), role) in setting.own.iter().zip(&setting.roles) {
        covers.add_parameter(name, *role, value);
    }
    covers
}

/// Polynomials of which one is 0 in each case where a derivative was not taken. `None` if such a
/// case has no equation that can be written.
fn ties(setting: &Setting, goal: Goal, covering: &Covering) -> Option<Vec<Polynomial>> {
    let mut symbols = Vec::new();
    for name in expressions_of(goal).into_iter().flat_map(Expression::differentiated) {
        if let Some(Slot::Parameter(place)) = name.slot
            && let Some(&Role::Real(symbol)) = setting.roles.get(place)
        {
            symbols.push(symbol);
        }
    }
    let is_tied = |outcome: &Outcome| matches!(outcome, Outcome::Excluded(Exclusion::Tied));
    let cases = covering.cases().iter().filter(|it| is_tied(&it.outcome)).map(|it| &it.case);

    let mut chosen: Vec<Polynomial> = Vec::new();
    for case in cases.sorted_by_key(|case| case.equations.len()) {
        if !case.equations.iter().any(|equation| chosen.contains(equation)) {
            let ties_one = |it: &&Polynomial| symbols.iter().any(|&symbol| it.degree(symbol) > 0);
            chosen.push(case.equations.iter().find(ties_one)?.clone());
        }
    }
    Some(chosen)
}

/// The values that a finished proof covers. Each way in which it left some out is a condition here.
/// `None` if one of those cannot be put into words.
pub fn of_proof(setting: &Setting, sought: &Sought, covering: &Covering) -> Option<Covers> {
    let goal = sought.goal;
    let mut domain = vec![match goal {
        Goal::Stability(_) | Goal::Balances(_) => "the chain is valid".to_owned(),
        Goal::Claim(..) | Goal::Metrics(_) => "the chain is valid and stable".to_owned(),
    }];
    let has_no_weight =
        |outcome: &Outcome| matches!(outcome, Outcome::Excluded(Exclusion::NoWeight));
    if covering.cases().iter().any(|settled| has_no_weight(&settled.outcome)) {
        domain.push("the measure is not 0 in every state".to_owned());
    }
    let writer = Writer::of_parameters(setting);
    for tie in ties(setting, goal, covering)? {
        domain.push(format!("{} != 0", writer.polynomial(&tie)));
    }
    domain.push("every term is defined".to_owned());

    let mut covers = of_setting(setting, sought);
    covers.conditions.splice(0..0, domain.into_iter().map(Condition::Domain));
    Some(covers)
}
