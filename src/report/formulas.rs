//! The result of `solve --symbolic`, as text and in LaTeX.

use super::printable;
use crate::prove::Formulas;
use crate::solve::answer::Label;
use itertools::Itertools;

/// The symbols that papers use, with `#` for the owner's subscript.
const SYMBOLS: [(&str, &str); 9] = [
    ("mean_jobs", "\\mathrm{E}[N#]"),
    ("mean_delay", "\\mathrm{E}[T#]"),
    ("delay_variance", "\\mathrm{Var}[T#]"),
    ("empty", "\\Pr(N# = 0)"),
    ("active", "\\Pr(N# > 0)"),
    ("throughput", "X#"),
    ("utilisation", "U#"),
    ("service_rate", "\\gamma#"),
    ("c_constant", "C#"),
];

/// The scope, the shared names, and a claim for each metric.
pub fn text(Formulas { answer, scope, definitions }: &Formulas) -> String {
    let names = definitions[0].iter().map(|[name, value]| format!("{name} = {value}\n"));
    let claims =
        answer.entries().map(|(_, it)| format!("{} == {}\n", printable(&it.name), it.short[0]));
    format!("# {}\n{}", printable(scope), names.chain(claims).format(""))
}

/// The same as displays, which need no package.
pub fn latex(Formulas { answer, scope, definitions }: &Formulas) -> String {
    let metrics = answer.entries().map(|(label, it)| [symbol(&label), it.short[1].clone()]);
    let all = definitions[1].iter().cloned().chain(metrics);
    let displays = all.map(|[name, value]| format!("\\[ {name} = {value} \\]\n"));
    format!("% {}\n{}", printable(scope), displays.format(""))
}

/// A user's name, upright.
fn upright(name: &str) -> String {
    let character = |c: char| match c {
        '{' | '}' | '$' | '&' | '#' | '%' | '_' | ' ' => format!("\\{c}"),
        '\\' => "\\backslash{}".to_owned(),
        '^' => "\\hat{}".to_owned(),
        '~' => "\\sim{}".to_owned(),
        _ if c.is_ascii() && c != '\'' => c.to_string(),
        _ => format!("\\mbox{{{c}}}"),
    };
    format!("\\mathrm{{{}}}", printable(name).chars().map(character).format(""))
}

fn symbol(Label { metric, of }: &Label) -> String {
    let owner =
        if of.is_empty() { String::new() } else { format!("_{{{}}}", upright(&of.join(","))) };
    match SYMBOLS.iter().find(|(name, _)| name == metric) {
        Some((_, symbol)) => symbol.replace('#', &owner),
        None => upright(&metric.replace('_', " ")) + &owner,
    }
}
