//! The proofs of a certificate. Coq checks them, so nothing here needs to be trusted.
//!
//! The argument is that of the prover of balance: split the states and the integer parameters into
//! cells, until the flows cancel in each as rational functions of some atoms. It is made again here, for
//! two reasons. Coq needs a lemma for each step that the prover takes in silence. And the prover passes
//! to a base of 0 by continuity, where a certificate has a cell of its own.
//!
//! Each step is worked out here before it is written, and Coq is left no search to do. So a proof that
//! does not go through is noticed without Coq, and is not written.
//!
//! | File | Job |
//! | --- | --- |
//! | `lemmas.v`, `irrational.v` | The lemmas and the tactics that the steps use |
//! | `script` | The tree of cases and facts, and its text |
//! | `cell`, `pass` | What is supposed in a case, and what is found out there |
//! | `integers`, `conditions`, `evaluate` | The value of an integer, of a condition and of a real number |
//! | `algebra`, `signs` | Rational functions of atoms, and their signs |
//! | `power`, `range`, `sums`, `irrational` | The terms that become atoms |
//! | `learn` | What follows from a hypothesis |
//! | `attempt`, `cover` | An equation in one cell, and the loop over the cells |
//! | `partial` | Global balance from smaller equations |
//! | `example` | The proof that the hypotheses can be met |

mod algebra;
mod attempt;
mod cell;
mod conditions;
mod cover;
mod evaluate;
mod example;
mod integers;
mod irrational;
mod learn;
mod partial;
mod pass;
mod power;
mod range;
mod script;
mod signs;
mod sums;

pub use example::{Example, prove_example};

use super::names::defined_in;
use super::obstacle::Obstacle;
use super::print::declarations;
use super::statement::{EXAMPLE_STATEMENT, Statement, Theorem};
use super::term::{Head, Sort, Term};
use crate::limits::Meter;
use attempt::GIVEN;
use cover::prove_equation;
use itertools::Itertools;

const LEMMAS: &str = include_str!("lemmas.v");
const IRRATIONAL: &str = include_str!("irrational.v");

/// The names of the lemmas, which a user's names must not hide.
pub fn names_of_lemmas() -> impl Iterator<Item = &'static str> {
    defined_in(LEMMAS).chain(defined_in(IRRATIONAL))
}

/// The first lines of a proof, which introduce the variables, some hypotheses and the derived parameters.
fn introduction(statement: &Statement, hypotheses: &[&str]) -> String {
    let variables = statement.quantified().map(|variable| &variable.name).join(" ");
    let mut text = format!("Proof.\n  intros {variables} {}.\n", hypotheses.join(" "));
    // Those that are integers are always written out.
    for parameter in statement.derived.iter().filter(|it| it.body.sort() == Sort::Real) {
        let body = statement.printer().write(&parameter.unfolded(&[]));
        text += &format!("  pose ({} := {body}).\n", parameter.name);
    }
    text
}

/// The proof of an equation, in braces.
fn block(statement: &Statement, equation: &Term, meter: &Meter) -> Result<String, Obstacle> {
    Ok(format!(
        "  {{\n{}  }}\n",
        prove_equation(statement, equation, meter)?.text(statement.printer(), 4)
    ))
}

/// The proof of global balance from some equations that add up to it.
fn from_parts(statement: &Statement, parts: &[Term], meter: &Meter) -> Result<String, Obstacle> {
    let mut text = String::new();
    for (place, part) in parts.iter().enumerate() {
        let name = format!("given{}", GIVEN.len() + 1 + place);
        text += &format!("  assert ({name} : {}).\n", statement.printer().write(part));
        text += &block(statement, part, meter)?;
    }
    Ok(text + &format!("  unfold {}; lra.\n", statement.theorems[0].equations.name))
}

/// The proof of all the equations of the balance at this place among the theorems.
fn balance(statement: &Statement, place: usize, meter: &Meter) -> Result<String, Obstacle> {
    let is_global = place == 0;
    if is_global && statement.coordinates.len() > 1 {
        for parts in partial::partitions(&statement.flows) {
            match from_parts(statement, &parts, meter) {
                Ok(text) => return Ok(text),
                Err(refusal @ Obstacle::Refused(_)) => return Err(refusal),
                Err(_) => {}
            }
        }
    }
    let body = &statement.theorems[place].equations.body;
    let equations =
        if *body.head() == Head::All { body.operands() } else { std::slice::from_ref(body) };
    let Some((last, earlier)) = equations.split_last() else {
        return Ok("  exact I.\n".to_owned());
    };
    let mut text = String::new();
    for equation in earlier {
        text += &format!("  split.\n{}", block(statement, equation, meter)?);
    }
    Ok(text + &prove_equation(statement, last, meter)?.text(statement.printer(), 2))
}

fn example_text(statement: &Statement, example: &Example) -> String {
    let printer = statement.printer();
    let variables = declarations(statement.quantified().map(|variable| &**variable));
    let hypotheses =
        example.hypotheses.iter().map(|it| format!("  ({}) ->\n", printer.write(it))).join("");
    let goal = printer.write(&statement.example_goal());
    let introduction = introduction(statement, &GIVEN[..2]);
    let steps = example.script.text(printer, 2);
    let witnesses = example.values.join(", ");
    let arguments = example.values.join(" ");
    format!(
        "Lemma example_at_values : forall {variables},\n{hypotheses}  {goal}.\n{introduction}{steps}Qed.\n\n\
         Lemma example_proof : {EXAMPLE_STATEMENT}.\n\
         Proof. exists {witnesses}; apply (example_at_values {arguments}); repeat split. Qed.\n"
    )
}

/// The proofs of the balances. They come before the example is sought, as they fail more often.
pub fn balances(statement: &Statement, meter: &Meter) -> Result<Vec<String>, Obstacle> {
    let mut proofs = Vec::new();
    for (place, theorem) in statement.theorems.iter().enumerate() {
        let heading = format!("Lemma {} : {}.", name_of_proof(place), theorem.statement);
        let steps = balance(statement, place, meter)?;
        proofs.push(format!("{heading}\n{}{steps}Qed.\n", introduction(statement, &GIVEN)));
    }
    Ok(proofs)
}

fn name_of_proof(place: usize) -> String {
    format!("balance_proof{}", place + 1)
}

/// The second part of a certificate: the lemmas, the proofs, and the theorems that they give.
pub fn text(statement: &Statement, balances: &[String], example: &Example) -> String {
    let is_irrational =
        |head: &Head| matches!(head, Head::Exp | Head::Ln | Head::Sqrt | Head::RealPower);
    let mut text = format!(
        "Require Import Lia Lra.\nUnset Lia Cache.\nUnset Nra Cache.\n\nModule Proofs.\n\n{LEMMAS}\n"
    );
    if statement.uses(&is_irrational) {
        text += &format!("{IRRATIONAL}\n");
    }
    text +=
        &format!("{}\n{}\nEnd Proofs.\n\n", balances.join("\n"), example_text(statement, example));

    let mut theorems = Vec::new();
    for (place, theorem) in statement.theorems.iter().enumerate() {
        let Theorem { name, statement, .. } = theorem;
        text += &format!(
            "Theorem {name} : {statement}.\nProof. exact Proofs.{}. Qed.\n",
            name_of_proof(place)
        );
        theorems.push(name);
    }
    let name = &statement.example;
    text += &format!(
        "Example {name} : {EXAMPLE_STATEMENT}.\nProof. exact Proofs.example_proof. Qed.\n\n"
    );
    text + &[name]
        .into_iter()
        .chain(theorems)
        .map(|name| format!("Print Assumptions {name}.\n"))
        .join("")
}
