//! The result of `solve --symbolic`, as claims.

use super::printable;
use super::table::comment;
use crate::prove::Formulas;
use itertools::Itertools;

/// The scope, the condition for stability, the shared names, and a claim for each metric.
pub fn text(Formulas { answer, scope, definitions, stable_if }: &Formulas) -> String {
    let names = definitions[0].iter().map(|[name, value]| format!("{name} = {value}\n"));
    let claims =
        answer.entries().map(|(_, it)| format!("{} == {}\n", printable(&it.name), it.short[0]));
    let stable = stable_if.iter().map(|it| match it.text.as_str() {
        "true" => "stable = true\n".to_owned(),
        condition => format!("stable = \"{condition}\"\n"),
    });
    comment('#', scope) + &stable.chain(names).chain(claims).join("")
}
