//! The statement of a certificate: a chain's file, translated line by line.
//!
//! This is the part that a reader must check, so it shares nothing with the provers but the parser.
//!
//! | File | Job |
//! | --- | --- |
//! | `language.v` | The meaning of sums, products, factorials and comparisons |
//! | `translate` | An expression as a term |
//! | `defined` | Which divisors must not be 0, and the like |
//! | `parameters` | The variables, the derived parameters and the hypotheses about them |
//! | `flows` | The states, the measure and the flow by each transition |
//! | `theorems` | The balance equations |
//! | `sheet` | The definitions in their order, and their text |

mod defined;
mod flows;
mod parameters;
mod sheet;
mod theorems;
mod translate;

pub use flows::{Flow, balance};
pub use parameters::Range;
pub use theorems::Theorem;

use super::names::{Names, comment, defined_in};
use super::obstacle::{Obstacle, TRANSITIONS};
use super::print::{Place, Printer, declarations};
use super::term::{Definition, Head, Term, Variable};
use crate::model::VectorChain;
use crate::model::claims::Assumed;
use flows::Flows;
use itertools::Itertools;
use parameters::Parameters;
use sheet::Sheet;
use std::rc::Rc;

const LANGUAGE: &str = include_str!("language.v");

/// The names that every statement defines, besides those of [`LANGUAGE`].
const OWN_NAMES: [&str; 9] = [
    "Model",
    "Proofs",
    "assumptions",
    "is_state",
    "where_defined",
    "measure",
    "measure_defined",
    "valid_around",
    EXAMPLE_STATEMENT,
];

/// The name of the proposition that the hypotheses can be met.
pub const EXAMPLE_STATEMENT: &str = "example_statement";

/// A chain and its balances, in Coq.
pub struct Statement {
    /// The free parameters and the arbitrary functions, in the order of their declaration.
    pub variables: Vec<Rc<Variable>>,
    /// For each of those that is a parameter, its place among the chain's parameters.
    pub places_in_chain: Vec<usize>,
    /// The coordinates of the state.
    pub coordinates: Vec<Rc<Variable>>,
    /// The parameters that have a definition, each after those that it uses.
    pub derived: Vec<Rc<Definition>>,
    /// What every theorem assumes: of the parameters, that the vector is a state, and of its flows.
    pub hypotheses: [Term; 3],
    /// Whether a vector is a state.
    pub is_state: Rc<Definition>,
    /// The measure, with its constant.
    pub measure: Rc<Definition>,
    /// The flow by each transition.
    pub flows: Vec<Flow>,
    /// The balances, of which the global one is first.
    pub theorems: Vec<Theorem>,
    /// The name of the theorem that the hypotheses can be met.
    pub example: String,
    sheet: Sheet,
}

impl Statement {
    /// The statement of a chain that has a measure, where its free parameters have these `ranges`.
    /// The names in `reserved` are not given to anything of the user's.
    pub fn new<'a>(
        chain: &VectorChain,
        assumed: &[Assumed],
        ranges: &[Range],
        reserved: impl IntoIterator<Item = &'a str>,
    ) -> Result<Self, Obstacle> {
        let rules = &*chain.rules;
        if rules.transitions.len() > TRANSITIONS {
            return Err(Obstacle::ManyTransitions);
        }
        let mut names = Names::keywords();
        names.reserve(defined_in(LANGUAGE).chain(OWN_NAMES));

        // The theorems come last in the file, where they hide nothing that is still needed. So they
        // may have names that a parameter may not.
        let mut top_level = names.clone();
        let theorem_names = theorems::names(rules, &mut top_level);
        let example = top_level.take("hypotheses_can_be_met");
        names.reserve_the_library();
        names.reserve(reserved);

        let mut sheet = Sheet::new(names, rules.coordinates.len());
        let parameters = Parameters::new(chain, assumed, ranges, &mut sheet)?;
        sheet.names.reserve(theorem_names.iter().chain([&example]).map(String::as_str));
        let flows = Flows::new(rules, &parameters.translator, &mut sheet)?;
        let theorems = theorems::all(rules, theorem_names, &flows.transitions, &mut sheet);
        let state = &parameters.translator.coordinates;
        Ok(Self {
            hypotheses: [
                parameters.assumptions.at(&[]),
                flows.is_state.at(state).is(true),
                flows.valid_around.at(state),
            ],
            flows: flows.transitions,
            variables: parameters.variables,
            places_in_chain: parameters.places_in_chain,
            coordinates: parameters.coordinates,
            derived: parameters.derived,
            is_state: flows.is_state,
            measure: flows.measure,
            theorems,
            example,
            sheet,
        })
    }

    /// Writes terms as they stand after the statement.
    pub fn printer(&self) -> Printer<'_> {
        Printer { names: &self.sheet.names, place: Place::AfterSection }
    }

    /// The coordinates, as terms.
    pub fn state(&self) -> Vec<Term> {
        self.coordinates.iter().map(Term::variable).collect()
    }

    /// All that a theorem is quantified over.
    pub fn quantified(&self) -> impl Iterator<Item = &Rc<Variable>> {
        self.variables.iter().chain(&self.coordinates)
    }

    /// What the example shows of some values: the hypotheses, and that the measure is positive.
    pub fn example_goal(&self) -> Term {
        let has_weight = Head::Less.of([&Term::real(0), &self.measure.at(&self.state())]);
        Head::All.of(self.hypotheses.iter().chain([&has_weight]))
    }

    /// Whether one of its definitions has an operation that passes a test.
    pub fn uses(&self, test: &impl Fn(&Head) -> bool) -> bool {
        self.sheet.definitions().any(|definition| definition.body.has(&|part| test(part.head())))
    }

    /// Its text in Coq.
    pub fn text(&self) -> String {
        let printer = self.printer();
        let quantified = declarations(self.quantified().map(|variable| &**variable));
        let hypotheses =
            self.hypotheses.iter().map(|it| format!("  {} ->\n", printer.write(it))).join("");

        let mut text = format!("{LANGUAGE}\nSection Model.\n{}\nEnd Model.\n\n", self.sheet.text());
        text += "(* What is proved. From here on, each definition takes the parameters that it uses. *)\n";
        for theorem in &self.theorems {
            let conclusion = printer.write(&theorem.equations.at(&self.state()));
            let name = &theorem.statement;
            text += &format!(
                "\nDefinition {name} : Prop :=\n  forall {quantified},\n{hypotheses}  {conclusion}.\n"
            );
        }
        let example = printer.conjuncts(&self.example_goal()).join(" /\\\n  ");
        let meaning = comment("The hypotheses can be met at a state of positive measure.");
        text + &format!(
            "\n{meaning}\nDefinition {EXAMPLE_STATEMENT} : Prop :=\n  exists {quantified},\n  {example}.\n"
        )
    }
}
