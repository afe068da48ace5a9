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
//! | `cover` | The loop over the cells of an equation |
//! | `example` | The proof that the hypotheses can be met |

mod algebra;
mod cell;
mod conditions;
mod cover;
mod evaluate;
mod example;
mod integers;
mod irrational;
mod learn;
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
use super::term::{Head, Sort};
use crate::limits::Meter;
use cover::{GIVEN, prove_equation};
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

/// The proof of a balance, as a lemma of this name.
fn balance(
    statement: &Statement,
    theorem: &Theorem,
    name: &str,
    meter: &Meter,
) -> Result<String, Obstacle> {
    let mut text =
        format!("Lemma {name} : {}.\n{}", theorem.statement, introduction(statement, &GIVEN));
    let body = &theorem.equations.body;
    let equations =
        if *body.head() == Head::All { body.operands() } else { std::slice::from_ref(body) };
    let Some((last, earlier)) = equations.split_last() else {
        return Ok(text + "  exact I.\nQed.\n");
    };
    for equation in earlier {
        let proof = prove_equation(statement, equation, meter)?.text(statement.printer(), 4);
        text += &format!("  split.\n  {{\n{proof}  }}\n");
    }
    Ok(text + &prove_equation(statement, last, meter)?.text(statement.printer(), 2) + "Qed.\n")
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
        proofs.push(balance(statement, theorem, &name_of_proof(place), meter)?);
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
