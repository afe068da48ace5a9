//! The balance equations that a chain claims.

use super::flows::{Flow, balance};
use super::sheet::Sheet;
use crate::model::vector::{Balance, Rules};
use crate::report::coq::names::Names;
use crate::report::coq::term::{Definition, Term};
use itertools::Itertools;
use std::rc::Rc;

/// One balance of a chain.
pub struct Theorem {
    /// The name of the theorem.
    pub name: String,
    /// The name of the proposition that it proves.
    pub statement: String,
    /// What holds at a state: one equation, or the conjunction of several.
    pub equations: Rc<Definition>,
}

/// The name of each theorem, in the order of [`all`].
pub fn names(rules: &Rules, top_level: &mut Names) -> Vec<String> {
    let mut names = vec![top_level.take("global_balance")];
    if rules.reversible {
        names.push(top_level.take("detailed_balance"));
    }
    names.extend(rules.balances.keys().map(|name| top_level.take(name)));
    names
}

/// The equations of detailed balance. Each is about the state and the vector that lies one change
/// away. The opposite change needs no equation, as it gives the same pairs of states.
fn detailed_balance(rules: &Rules, flows: &[Flow]) -> Vec<Term> {
    let with_change =
        |change: &[i64]| rules.transitions.iter().positions(|it| it.change == change).collect_vec();
    let mut covered: Vec<Vec<i64>> = Vec::new();
    let mut equations = Vec::new();
    for transition in &rules.transitions {
        let change = &transition.change;
        let opposite: Vec<i64> = change.iter().map(|step| -step).collect();
        if !covered.contains(change) {
            equations.push(balance(flows, &with_change(change), &with_change(&opposite)));
            covered.extend([change.clone(), opposite]);
        }
    }
    equations
}

/// Defines each balance: the global one, the detailed one if it is claimed, and the named ones.
pub fn all(rules: &Rules, names: Vec<String>, flows: &[Flow], sheet: &mut Sheet) -> Vec<Theorem> {
    let every = (0..rules.transitions.len()).collect_vec();
    let mut balances = vec![(
        "The flow out of a state equals the flow into it.".to_owned(),
        balance(flows, &every, &every),
    )];
    if rules.reversible {
        let meaning =
            "reversible = true: between two states, the flows in both directions are equal.";
        balances.push((meaning.to_owned(), Term::all(detailed_balance(rules, flows))));
    }
    let listed =
        |places: &[usize]| places.iter().map(|&place| &rules.transitions[place].name).join(", ");
    for (name, Balance { out, into }) in &rules.balances {
        let line = format!("{name} = {{ out = [{}], in = [{}] }}", listed(out), listed(into));
        balances.push((line, balance(flows, out, into)));
    }

    let mut theorems = Vec::new();
    for (name, (meaning, equations)) in names.into_iter().zip(balances) {
        sheet.heading(meaning);
        let stem = name.trim_end_matches('\'');
        let equations = sheet.of_state_near(&format!("{stem}_at"), equations);
        let statement = sheet.names.take(&format!("{stem}_statement"));
        theorems.push(Theorem { name, statement, equations });
    }
    theorems
}
