//! The lines of the section that holds a chain's definitions.

use crate::report::coq::names::{Names, comment};
use crate::report::coq::print::{Place, Printer, declarations, type_of_sort};
use crate::report::coq::term::{Definition, Term, Variable};
use std::rc::Rc;

/// A definition that would be longer than this goes on several lines.
const WIDTH: usize = 100;

enum Line {
    /// A comment that starts a new paragraph.
    Heading(String),
    Comment(String),
    Variables(Vec<Rc<Variable>>),
    /// A definition, and whether it takes the coordinates.
    Definition(Rc<Definition>, bool),
}

/// The definitions that have been made so far.
pub struct Sheet {
    pub names: Names,
    pub coordinates: Vec<Rc<Variable>>,
    /// The number of coordinates, which is known before they have names.
    dimension: usize,
    lines: Vec<Line>,
}

impl Sheet {
    pub fn new(names: Names, dimension: usize) -> Self {
        Self { names, coordinates: Vec::new(), dimension, lines: Vec::new() }
    }

    /// Starts a paragraph with a comment.
    pub fn heading(&mut self, text: impl Into<String>) {
        self.lines.push(Line::Heading(text.into()));
    }

    pub fn comment(&mut self, text: impl Into<String>) {
        self.lines.push(Line::Comment(text.into()));
    }

    pub fn declare(&mut self, variables: &[Rc<Variable>]) {
        if !variables.is_empty() {
            self.lines.push(Line::Variables(variables.to_vec()));
        }
    }

    fn add(
        &mut self,
        name: &str,
        body: Term,
        is_parameter: bool,
        takes_a_state: bool,
    ) -> Rc<Definition> {
        let definition = Definition::new(name.to_owned(), body, is_parameter, self.dimension);
        self.lines.push(Line::Definition(definition.clone(), takes_a_state));
        definition
    }

    /// Defines a parameter.
    pub fn parameter(&mut self, name: &str, body: Term) -> Rc<Definition> {
        self.add(name, body, true, false)
    }

    /// Defines something that depends on the parameters alone.
    pub fn of_parameters(&mut self, name: &str, body: Term) -> Rc<Definition> {
        self.add(name, body, false, false)
    }

    /// Defines a function of the coordinates.
    pub fn of_state(&mut self, name: &str, body: Term) -> Rc<Definition> {
        self.add(name, body, false, true)
    }

    /// The same, under the nearest name that is not in use.
    pub fn of_state_near(&mut self, wanted: &str, body: Term) -> Rc<Definition> {
        let name = self.names.take(wanted);
        self.of_state(&name, body)
    }

    pub fn definitions(&self) -> impl Iterator<Item = &Definition> {
        self.lines.iter().filter_map(|line| match line {
            Line::Definition(definition, _) => Some(&**definition),
            _ => None,
        })
    }

    fn definition_text(&self, definition: &Definition, takes_a_state: bool) -> String {
        let mut head = if definition.is_parameter { "Let " } else { "Definition " }.to_owned();
        head += &definition.name;
        if takes_a_state {
            head += &format!(" {}", declarations(self.coordinates.iter().map(|it| &**it)));
        }
        head += &format!(" : {} :=", type_of_sort(definition.body.sort()));

        let printer = Printer { names: &self.names, place: Place::InSection };
        let body = printer.write(&definition.body);
        if head.len() + body.len() < WIDTH {
            return format!("{head} {body}.");
        }
        format!("{head}\n  {}.", printer.conjuncts(&definition.body).join(" /\\\n  "))
    }

    pub fn text(&self) -> String {
        let mut text = String::new();
        for line in &self.lines {
            text += &match line {
                Line::Heading(heading) => format!("\n{}", comment(heading)),
                Line::Comment(remark) => comment(remark),
                Line::Variables(variables) => {
                    format!("Variables {}.", declarations(variables.iter().map(|it| &**it)))
                }
                Line::Definition(definition, takes_a_state) => {
                    self.definition_text(definition, *takes_a_state)
                }
            };
            text.push('\n');
        }
        text
    }
}
