//! The variables of a statement, its derived parameters, and what it assumes of them.

use super::defined::needs;
use super::sheet::Sheet;
use super::translate::{Translator, number};
use crate::algebra::expression::{self as file, Condition, Expression, Function, Slot};
use crate::model::VectorChain;
use crate::model::claims::Assumed;
use crate::model::vector::Rules;
use crate::report::coq::obstacle::Obstacle;
use crate::report::coq::term::{Comparison, Definition, Domain, Head, Term, Variable};
use itertools::Itertools;
use std::rc::Rc;

/// The values of a free parameter that a theorem is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Range {
    /// All real numbers.
    Reals,
    /// 0, 1, 2, ….
    Naturals,
    /// Its value in the file.
    OwnValue,
}

/// The first part of a statement.
pub struct Parameters {
    pub variables: Vec<Rc<Variable>>,
    pub places_in_chain: Vec<usize>,
    pub coordinates: Vec<Rc<Variable>>,
    pub derived: Vec<Rc<Definition>>,
    /// All that the theorems assume of the parameters.
    pub assumptions: Rc<Definition>,
    pub translator: Translator,
}

/// The expressions that the balances are made of, and those of the assumptions.
fn expressions<'a>(rules: &'a Rules, assumed: &'a [Condition]) -> Vec<&'a Expression> {
    let mut all: Vec<&Expression> = rules.measure.iter().collect();
    let mut conditions: Vec<&Condition> = assumed.iter().chain(&rules.domain).collect();
    for transition in &rules.transitions {
        all.push(&transition.rate);
        conditions.extend(&transition.when);
    }
    all.extend(conditions.into_iter().flat_map(Condition::sides));
    all
}

/// For each parameter, whether one of some expressions or a `change` uses it, directly or not.
fn used_parameters(rules: &Rules, expressions: &[&Expression]) -> Vec<bool> {
    let mut is_used: Vec<bool> =
        rules.definitions.keys().map(|name| rules.in_changes.contains(name)).collect();
    let mark = |expression: &Expression, is_used: &mut [bool]| {
        for name in expression.names() {
            if let Some(Slot::Parameter(place)) = name.slot {
                is_used[place] = true;
            }
        }
    };
    for expression in expressions {
        mark(expression, &mut is_used);
    }
    // A definition uses only earlier ones.
    for place in (0..is_used.len()).rev() {
        if is_used[place] {
            mark(&rules.definitions[place], &mut is_used);
        }
    }
    is_used
}

/// The number of arguments of an arbitrary function, if one of some expressions calls it.
fn arity(function: usize, expressions: &[&Expression]) -> Option<usize> {
    let mut parts = expressions.iter().flat_map(|expression| expression.parts());
    parts.find_map(|part| match &part.term {
        file::Term::Call(Function::Arbitrary(called), arguments) if *called == function => {
            Some(arguments.len())
        }
        _ => None,
    })
}

/// Numbers the variables as they are declared.
#[derive(Default)]
struct Declarations {
    all: usize,
    integers: usize,
}

impl Declarations {
    fn variable(&mut self, name: String, domain: Domain) -> Rc<Variable> {
        self.all += 1;
        Rc::new(Variable { place: self.all - 1, name, domain })
    }

    fn integer(&mut self, name: String) -> Rc<Variable> {
        self.integers += 1;
        self.variable(name, Domain::Integers(self.integers - 1))
    }
}

/// Takes a name for something of the user's, and says so if it had to be changed.
fn name_for(word: &str, sheet: &mut Sheet) -> String {
    let name = sheet.names.take(word);
    if name != word {
        sheet.comment(format!("The name {word} is written {name} here."));
    }
    name
}

impl Parameters {
    /// Declares the parameters of a chain. There is a range for each free one, and those come first.
    pub fn new(
        chain: &VectorChain,
        assumed: &[Assumed],
        ranges: &[Range],
        sheet: &mut Sheet,
    ) -> Result<Self, Obstacle> {
        let rules = &*chain.rules;
        let mut conditions: Vec<Condition> =
            assumed.iter().map(|it| it.condition.clone()).collect();
        for condition in &mut conditions {
            condition.resolve(&|name| rules.slot(name));
        }
        let expressions = expressions(rules, &conditions);
        let is_used = used_parameters(rules, &expressions);

        sheet.heading("The parameters and the arbitrary functions.");
        let unused = rules.definitions.keys().zip(&is_used).filter(|(_, is_used)| !**is_used);
        let unused = unused.map(|(name, _)| name).join(", ");
        if !unused.is_empty() {
            sheet.comment(format!("The balances do not use {unused}."));
        }
        let mut declarations = Declarations::default();
        let mut coordinates = Vec::new();
        for word in &rules.coordinates {
            coordinates.push(declarations.integer(name_for(word, sheet)));
        }
        sheet.coordinates.clone_from(&coordinates);
        let mut translator = Translator {
            coordinates: coordinates.iter().map(Term::variable).collect(),
            parameters: vec![None; is_used.len()],
            functions: vec![None; rules.functions.len()],
        };

        let mut variables = Vec::new();
        let mut places_in_chain = Vec::new();
        let mut hypotheses = Vec::new();
        for (place, range) in ranges.iter().enumerate() {
            if !is_used[place] || *range == Range::OwnValue {
                continue;
            }
            let name = name_for(&rules.definitions.keys()[place], sheet);
            let variable = match range {
                Range::Naturals => declarations.integer(name),
                _ => declarations.variable(name, Domain::Reals),
            };
            let term = Term::variable(&variable);
            if *range == Range::Naturals {
                hypotheses.push(
                    Head::Compare(Comparison::AtLeast).of([&term, &Term::integer(0)]).is(true),
                );
            }
            translator.parameters[place] = Some(term);
            variables.push(variable);
            places_in_chain.push(place);
        }
        for (place, word) in rules.functions.iter().enumerate() {
            let Some(arity) = arity(place, &expressions) else { continue };
            let function = declarations.variable(name_for(word, sheet), Domain::Functions(arity));
            hypotheses.push(Head::IsPositive(function.clone()).of([]));
            translator.functions[place] = Some(function.clone());
            variables.push(function);
        }
        sheet.declare(&variables);

        let mut derived = Vec::new();
        for (place, (word, definition)) in rules.definitions.iter().enumerate() {
            let body = match ranges.get(place) {
                _ if !is_used[place] => continue,
                Some(Range::Reals | Range::Naturals) => continue,
                Some(Range::OwnValue) => {
                    sheet.comment(format!("{word} keeps its value."));
                    number(&chain.parameters[place], word)?
                }
                None => {
                    sheet.comment(format!("{word} = {}", definition.text()));
                    translator.parameter(definition)?
                }
            };
            hypotheses.extend(needs(&body));
            let name = name_for(word, sheet);
            let parameter = sheet.parameter(&name, body);
            translator.parameters[place] = Some(parameter.at(&[]));
            derived.push(parameter);
        }

        sheet.heading(
            "Counts are not negative, functions are positive, and derived parameters have values.",
        );
        for (condition, Assumed { text, .. }) in conditions.iter().zip(assumed) {
            sheet.comment(format!("assume = {text}"));
            let condition = translator.condition(condition)?;
            hypotheses.extend(needs(&condition));
            hypotheses.push(condition.is(true));
        }
        let assumptions = sheet
            .of_parameters("assumptions", Term::all(hypotheses.into_iter().unique().collect()));
        Ok(Self { variables, places_in_chain, coordinates, derived, assumptions, translator })
    }
}
