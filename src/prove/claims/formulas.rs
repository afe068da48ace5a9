//! The metrics as formulas, each of which is a true claim about the model.

use super::regions::{Boundary, Functions, Needed, Obstacle, Variables};
use super::scope;
use super::search::Search;
use crate::algebra::fuel::too_large;
use crate::algebra::symbolic::{Names, Notation, Symbolic};
use crate::error::{Error, Result};
use crate::limits::Meter;
use crate::model::Template;
use crate::number::{Rational, Real};
use crate::solve::Answer;
use crate::solve::answer::Label;
use crate::solve::wanted::{Selection, Wanted};
use itertools::Itertools;

const NOTATIONS: [Notation; 2] = [Notation::Text, Notation::Latex];

/// A metric as a function of the parameters.
#[derive(Clone, Debug)]
pub struct Formula {
    /// The metric, as a claim names it.
    pub name: String,
    /// The function, in the syntax of claims.
    pub text: String,
    /// The function, for LaTeX's mathematics mode.
    pub latex: String,
    /// Both again, in the names that the formulas share.
    pub short: [String; 2],
}

impl Formula {
    /// The condition for stability that all of some inequalities hold, given as text and in LaTeX.
    pub(crate) fn of_stability(texts: &[String], latex: &[String]) -> Self {
        let [text, latex] = if texts.is_empty() {
            ["true".to_owned(), "\\mathrm{true}".to_owned()]
        } else {
            [texts.join(" and "), latex.join(" \\;\\wedge\\; ")]
        };
        let short = [text.clone(), latex.clone()];
        Self { name: "stable".to_owned(), text, latex, short }
    }
}

/// Each shared name with what it stands for, as text and in LaTeX.
pub type Definitions = [Vec<[String; 2]>; 2];

/// The formulas of a model.
#[derive(Clone, Debug)]
pub struct Formulas {
    /// Each metric.
    pub answer: Answer<Formula>,
    /// Where they are right, and what they are about.
    pub scope: String,
    /// The names that they share.
    pub definitions: Definitions,
    /// For an infinite chain, the condition under which it is stable.
    pub stable_if: Option<Formula>,
}

/// The text of a function with each of the `guards` above and below the bar, so that it has no value
/// where one is 0.
fn guarded(mut text: String, guards: &[&Symbolic], notation: Notation) -> Option<String> {
    for guard in guards {
        let guard = guard.written(notation)?;
        text = match notation {
            Notation::Text => format!("({text}) * ({guard})/({guard})"),
            Notation::Latex => format!("\\left({text}\\right) \\frac{{{guard}}}{{{guard}}}"),
        };
    }
    Some(text)
}

/// The formula of a function, unless it was lost.
fn formula(
    name: String,
    function: &Symbolic,
    guards: &[&Symbolic],
    names: &Names,
) -> Option<Formula> {
    let in_full = |notation| guarded(function.written(notation)?, guards, notation);
    let in_names =
        |notation| guarded(names.write(function.function()?, notation), guards, notation);
    Some(Formula {
        name,
        text: in_full(Notation::Text)?,
        latex: in_full(Notation::Latex)?,
        short: [in_names(Notation::Text)?, in_names(Notation::Latex)?],
    })
}

/// The guards that the function of a metric needs. Cancelling a factor can give it a value on a face
/// where the metric has another. `on_faces` has the metrics at some such points.
fn guards<'a>(
    label: &Label,
    function: &Symbolic,
    boundary: &'a Boundary,
    on_faces: &[(Vec<Rational>, Answer)],
    meter: &Meter,
) -> Result<Vec<&'a Symbolic>> {
    let mut guards = Vec::new();
    for (point, answer) in on_faces {
        let Some(value) = function.value_at(point, meter)? else { continue };
        if answer.get(label).is_none_or(|metric| metric.overlaps(&Real::Exact(value))) {
            continue;
        }
        let vanishing = boundary.vanishing(point, meter)?;
        let is_guarded = vanishing.iter().any(|guard| guards.contains(guard));
        if !is_guarded {
            guards.extend(vanishing);
        }
    }
    Ok(guards)
}

/// The formulas of some functions, each with its guards, and the names that they share.
pub fn write_all<'a>(
    functions: &Answer<Symbolic>,
    parameters: &[&str],
    guards_of: impl Fn(&Label, &Symbolic) -> Result<Vec<&'a Symbolic>>,
) -> Result<(Answer<Formula>, Definitions)> {
    let all = functions.entries().map(|(_, function)| function.clone()).collect_vec();
    let names = Symbolic::names(&all, parameters);
    let write = |label: &Label, function: &Symbolic| -> Result<Formula> {
        // In a claim, a parameter hides a metric of the same name unless that has parentheses.
        let is_hidden = label.of.is_empty() && parameters.contains(&label.metric.as_str());
        let name = if is_hidden { format!("{label}()") } else { label.to_string() };
        let lost = || Error::about(too_large(), format_args!("`{label}`"));
        formula(name, function, &guards_of(label, function)?, &names).ok_or_else(lost)
    };
    let definitions = NOTATIONS.map(|notation| names.definitions(notation).collect());
    Ok((functions.try_map(write)?, definitions))
}

/// The metrics as rational functions of the parameters.
pub fn solve_symbolic(
    template: &Template,
    selection: &Selection,
    wanted: &Wanted,
    meter: &Meter,
) -> Result<Formulas> {
    let variables = Variables::new(template, &[], meter)?;
    let mut search = Search::new(&variables, &[], meter);
    search.model.wanted =
        Wanted { active: wanted.active, variance: wanted.variance, ..Wanted::default() };
    search.find_a_stable_point()?;
    let point = search.stable_point()?;
    variables.without_branches(&point, meter)?;
    let symbols = variables.symbols(&point, &[], meter)?;
    let wanted = Wanted { load: false, utilisations: Vec::new(), ..wanted.clone() };
    let Functions { answer, boundary, .. } = Functions::new(&variables, &wanted, &symbols, meter)?;
    if symbols.space.has_branched() {
        return Err(Obstacle::Piecewise.into());
    }

    let mut functions = selection.keep(answer)?.try_map(|_, function| Ok(function.reduced()))?;
    let mut on_faces = Vec::new();
    let has_faces = !boundary.needed.is_empty();
    if has_faces {
        search
            .on_faces(&boundary, |_, at| on_faces.push((at.point().to_vec(), at.answer().clone())));
        if boundary.kind == Needed::Rates && functions.system.contains_key("states") {
            let note = "`states` is not a rational function of the parameters, because fewer \
                        states may be reached where a rate is 0.";
            functions.notes.push(note.to_owned());
        }
    }

    let guards_of =
        |label: &Label, function: &Symbolic| guards(label, function, &boundary, &on_faces, meter);
    let (answer, definitions) = write_all(&functions, &template.parameter_names(), guards_of)?;
    let positive =
        has_faces.then(|| scope::clause(boundary.kind, &scope::positive(&boundary.needed)));
    let scope = scope::covers(&variables, &[], positive, &functions.premises).sentence();
    Ok(Formulas { answer, scope, definitions, stable_if: None })
}
