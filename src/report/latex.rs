//! The result of `solve --symbolic`, as displays of LaTeX that need no package.

use super::printable;
use super::table::comment;
use crate::prove::Formulas;
use crate::solve::answer::Label;
use itertools::Itertools;

/// About the symbols that fit a line of the class `article`.
const LINE: usize = 57;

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

/// The scope as a comment, the condition for stability, the shared names, and each metric.
pub fn formulas(Formulas { answer, scope, definitions, stable_if }: &Formulas) -> String {
    let metrics = answer.entries().map(|(label, it)| [symbol(&label), it.short[1].clone()]);
    let all = definitions[1].iter().cloned().chain(metrics);
    let stable =
        stable_if.iter().map(|it| format!("\\[ \\mathrm{{stable}} \\iff {} \\]\n", it.latex));
    comment('%', scope) + &stable.chain(all.map(|[name, value]| display(&name, &value))).join("")
}

/// About how many symbols wide a term is. Of a fraction, the wider side counts.
fn width(term: &str) -> usize {
    let side = |text: &str| {
        let mut in_command = false;
        let symbols = text.chars().map(|c| {
            in_command = c == '\\' || (in_command && c.is_ascii_alphabetic());
            match c {
                '\\' => 1,
                '+' | '-' | '=' | '>' => 2,
                _ => usize::from(!in_command && !"{}_^ ".contains(c)),
            }
        });
        symbols.sum::<usize>()
    };
    term.split("}{").map(side).max().unwrap_or(0)
}

/// A formula, cut before each plus or minus that no braces or `\left` enclose.
fn pieces(formula: &str) -> Vec<&str> {
    let mut cuts = vec![0];
    let mut depth = 0;
    for (at, _) in formula.char_indices() {
        let starts = |marks: [&str; 2]| marks.iter().any(|mark| formula[at..].starts_with(mark));
        depth += i32::from(starts(["{", "\\left("])) - i32::from(starts(["}", "\\right)"]));
        cuts.extend((depth == 0 && starts([" + ", " - "])).then_some(at));
    }
    cuts.into_iter().chain([formula.len()]).tuple_windows().map(|(a, b)| &formula[a..b]).collect()
}

/// An equation, on as many lines as it needs.
fn display(name: &str, value: &str) -> String {
    let mut broken = String::new();
    let mut used = width(name);
    for piece in pieces(value) {
        if !broken.is_empty() && used + width(piece) > LINE {
            broken += " \\\\\n  & & {}";
            used = width(name);
        }
        broken += piece;
        used += width(piece);
    }
    if broken == value {
        format!("\\[ {name} = {value} \\]\n")
    } else {
        format!("\\begin{{eqnarray*}}\n  {name} & = & {broken}\n\\end{{eqnarray*}}\n")
    }
}

/// A user's name, upright.
fn upright(name: &str) -> String {
    let character = |c: char| match c {
        '{' | '}' | '$' | '&' | '#' | '%' | '_' | ' ' => format!("\\{c}"),
        '\\' => "\\backslash{}".to_owned(),
        '^' => "\\hat{}".to_owned(),
        '~' => "\\sim{}".to_owned(),
        '-' => "\\mbox{-}".to_owned(),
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
