//! The result of `solve --symbolic`, as claims.

use super::printable;
use super::table::comment;
use crate::prove::Formulas;
use itertools::Itertools;

/// The scope, the shared names, and a claim for each metric.
pub fn text(Formulas { answer, scope, definitions }: &Formulas) -> String {
    let names = definitions[0].iter().map(|[name, value]| format!("{name} = {value}\n"));
    let claims =
        answer.entries().map(|(_, it)| format!("{} == {}\n", printable(&it.name), it.short[0]));
    comment('#', scope) + &names.chain(claims).join("")
}
