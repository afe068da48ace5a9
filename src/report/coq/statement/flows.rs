//! The states of a chain, its measure, and the flow by each transition.

use super::defined::{needs, only_if};
use super::sheet::Sheet;
use super::translate::Translator;
use crate::algebra::expression::Condition;
use crate::model::vector::{Rules, Transition};
use crate::report::coq::obstacle::Obstacle;
use crate::report::coq::term::{Comparison, Definition, Head, Term};
use itertools::Itertools;
use std::rc::Rc;

/// The flow by one transition.
pub struct Flow {
    /// The flow out of the state, which is 0 unless the transition happens there.
    pub out: Term,
    /// The flow into it.
    pub into: Term,
    /// What the transition adds to each coordinate.
    pub change: Vec<i64>,
    /// That the terms of the flow out of a vector have values, and the rate is not negative.
    valid: Rc<Definition>,
    /// The vector from which the transition leads to the state.
    pub source: Vec<Term>,
}

/// The second part of a statement.
pub struct Flows {
    pub is_state: Rc<Definition>,
    pub measure: Rc<Definition>,
    pub transitions: Vec<Flow>,
    /// That each flow out of the state and into it is valid.
    pub valid_around: Rc<Definition>,
}

/// What the transitions of a chain share.
struct States<'a> {
    translator: &'a Translator,
    is_state: Rc<Definition>,
    /// That `where` has a value, unless it always has one.
    where_defined: Option<Rc<Definition>>,
    measure: Rc<Definition>,
    /// The same for the measure.
    measure_defined: Option<Rc<Definition>>,
}

/// A vector plus `sign` times a change.
fn moved(vector: &[Term], change: &[i64], sign: i64) -> Vec<Term> {
    let mut moved = Vec::new();
    for (coordinate, step) in vector.iter().zip(change) {
        let size = Term::integer(step.abs());
        moved.push(match sign * step {
            0 => coordinate.clone(),
            1.. => Head::Add.of([coordinate, &size]),
            _ => Head::Subtract.of([coordinate, &size]),
        });
    }
    moved
}

/// That some conditions all hold.
fn all_of(conditions: impl IntoIterator<Item = Term>) -> Term {
    Head::And.between(conditions).unwrap_or_else(|| Head::Truth(true).of([]))
}

/// A condition as the file has it, but for its spaces and its outer parentheses.
fn text_of(condition: &Condition) -> String {
    let inner = |part: &Condition| match part {
        Condition::Compare(_) | Condition::Not(_) => text_of(part),
        Condition::All(_) | Condition::Any(_) => format!("({})", text_of(part)),
    };
    match condition {
        Condition::Compare(claim) => claim.text(),
        Condition::All(parts) => parts.iter().map(inner).join(" and "),
        Condition::Any(parts) => parts.iter().map(inner).join(" or "),
        Condition::Not(part) => format!("not {}", inner(part)),
    }
}

/// Defines that a term has a value, unless it always has one.
fn definedness(name: &str, term: &Term, sheet: &mut Sheet) -> Option<Rc<Definition>> {
    let needs = needs(term);
    (!needs.is_empty()).then(|| sheet.of_state(name, Term::all(needs)))
}

impl<'a> States<'a> {
    fn new(rules: &Rules, translator: &'a Translator, sheet: &mut Sheet) -> Result<Self, Obstacle> {
        sheet.heading(format!("state = {}", rules.coordinates.join(", ")));
        let is_natural = |x| Head::Compare(Comparison::AtLeast).of([x, &Term::integer(0)]);
        let mut conditions: Vec<Term> = translator.coordinates.iter().map(is_natural).collect();
        if let Some(domain) = &rules.domain {
            sheet.comment(format!("where = {}", text_of(domain)));
            conditions.push(translator.condition(domain)?);
        }
        let is_state = sheet.of_state("is_state", all_of(conditions));
        let where_defined = definedness("where_defined", &is_state.body, sheet);

        let measure =
            rules.measure.as_ref().ok_or(Obstacle::NotTranslated("measure".to_owned()))?;
        sheet.heading(format!("measure = {}", measure.text()));
        let measure = sheet.of_state("measure", translator.real(measure)?);
        let measure_defined = definedness("measure_defined", &measure.body, sheet);
        Ok(Self { translator, is_state, where_defined, measure, measure_defined })
    }

    fn flow(
        &self,
        transition: &Transition,
        rules: &Rules,
        sheet: &mut Sheet,
    ) -> Result<Flow, Obstacle> {
        let Transition { name, change, rate, when } = transition;
        let state = &self.translator.coordinates;
        let target = moved(state, change, 1);

        let steps = rules.coordinates.iter().zip(change).filter(|(_, step)| **step != 0);
        let steps = steps.map(|(coordinate, step)| format!("{coordinate} = {step}")).join(", ");
        let mut line = format!("{name} = {{ change = {{ {steps} }}, rate = {}", rate.text());
        if let Some(when) = when {
            line += &format!(", when = {}", text_of(when));
        }
        sheet.heading(line + " }");

        let rate = sheet.of_state_near(&format!("{name}_rate"), self.translator.real(rate)?);
        let when = when.as_ref().map(|when| self.translator.condition(when)).transpose()?;
        let joins_two_states = all_of([self.is_state.at(state), self.is_state.at(&target)]);
        let happens = all_of([joins_two_states.clone()].into_iter().chain(when.clone()));
        let happens = sheet.of_state_near(&format!("{name}_happens"), happens).at(state);
        let flow = Head::Multiply.of([&self.measure.at(state), &rate.at(state)]);
        let flow = sheet
            .of_state_near(&format!("{name}_flow"), Head::If.of([&happens, &flow, &Term::real(0)]));

        let mut of_a_state: Vec<Term> =
            self.measure_defined.iter().map(|it| it.at(state)).collect();
        of_a_state.extend(self.where_defined.iter().map(|it| it.at(&target)));
        let mut of_the_rate = needs(&rate.body);
        of_the_rate.push(Head::AtMost.of([&Term::real(0), &rate.at(state)]));
        let mut valid: Vec<Term> = self.where_defined.iter().map(|it| it.at(state)).collect();
        valid.extend(only_if(&self.is_state.at(state), true, of_a_state));
        valid.extend(only_if(&joins_two_states, true, when.iter().flat_map(needs).collect()));
        valid.extend(only_if(&happens, true, of_the_rate));
        let valid = sheet.of_state_near(&format!("{name}_valid"), Term::all(valid));
        let source = moved(state, change, -1);
        Ok(Flow {
            out: flow.at(state),
            into: flow.at(&source),
            change: change.clone(),
            valid,
            source,
        })
    }
}

impl Flows {
    /// Defines the states, the measure and the flows.
    pub fn new(
        rules: &Rules,
        translator: &Translator,
        sheet: &mut Sheet,
    ) -> Result<Self, Obstacle> {
        let states = States::new(rules, translator, sheet)?;
        let mut transitions = Vec::new();
        for transition in &rules.transitions {
            transitions.push(states.flow(transition, rules, sheet)?);
        }

        let state = &translator.coordinates;
        let out_of_the_state = transitions.iter().map(|flow| flow.valid.at(state));
        let into_it = transitions.iter().map(|flow| flow.valid.at(&flow.source));
        sheet.heading(
            "Each flow out of a state or into it has a value, and a rate that is not negative.",
        );
        let valid_around =
            sheet.of_state("valid_around", Term::all(out_of_the_state.chain(into_it).collect()));
        Ok(Self { is_state: states.is_state, measure: states.measure, transitions, valid_around })
    }
}

/// That the flow out of the state by some transitions equals the flow into it by others.
pub fn balance(flows: &[Flow], out: &[usize], into: &[usize]) -> Term {
    let out = Term::sum(out.iter().map(|&place| flows[place].out.clone()));
    out.equals(&Term::sum(into.iter().map(|&place| flows[place].into.clone())))
}
