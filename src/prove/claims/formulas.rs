//! The metrics as formulas, each of which is a true claim about the model.

use super::regions::functions::Functions;
use super::regions::variables::{Variables, piecewise};
use super::search::{ALL_POINTS, Search};
use crate::algebra::fuel::too_large;
use crate::algebra::symbolic::{Names, Notation, Symbolic};
use crate::error::{Error, Result};
use crate::limits::Meter;
use crate::model::Template;
use crate::number::Real;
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

/// The formulas of a model.
#[derive(Clone, Debug)]
pub struct Formulas {
    /// Each metric.
    pub answer: Answer<Formula>,
    /// Where they are right, and what they are about.
    pub scope: String,
    /// Each shared name with what it stands for, as text and in LaTeX.
    pub definitions: [Vec<[String; 2]>; 2],
}

/// The formula of a function. Each of the `guards` goes above and below the bar, so that the
/// formula has no value where one is 0.
fn formula(
    name: String,
    function: &Symbolic,
    guards: &[&Symbolic],
    names: &Names,
) -> Option<Formula> {
    let guarded = |function: String, notation| {
        let guards = guards.iter().map(|guard| guard.written(notation));
        let guards = guards.collect::<Option<Vec<_>>>()?;
        Some(guards.iter().fold(function, |text, guard| match notation {
            Notation::Text => format!("({text}) * ({guard})/({guard})"),
            Notation::Latex => format!("\\left({text}\\right) \\frac{{{guard}}}{{{guard}}}"),
        }))
    };
    let [text, latex] = NOTATIONS.map(|notation| guarded(function.written(notation)?, notation));
    let [a, b] =
        NOTATIONS.map(|notation| guarded(names.write(function.function()?, notation), notation));
    Some(Formula { name, text: text?, latex: latex?, short: [a?, b?] })
}

/// The metrics as rational functions of the parameters.
pub fn solve_symbolic(
    template: &Template,
    selection: &Selection,
    wanted: &Wanted,
    meter: &Meter,
) -> Result<Formulas> {
    let variables = Variables::new(template, &[], &[], meter)?;
    let mut search = Search::new(&variables, &[], &[], meter);
    search.wanted =
        Wanted { active: wanted.active, variance: wanted.variance, ..Wanted::default() };
    while search.stable.is_none() && search.step(ALL_POINTS)? {}
    let point = search.stable.clone().ok_or_else(|| search.no_stable_point())?;
    variables.without_branches(&point, meter)?;
    let symbols = variables.symbols(&point, &[], meter)?;
    let wanted = Wanted { load: false, utilisations: Vec::new(), ..wanted.clone() };
    let Functions { answer, boundary, .. } = Functions::new(&variables, &wanted, &symbols, meter)?;
    if symbols.space.has_branched() {
        return Err(piecewise());
    }

    let mut functions =
        selection.keep(answer)?.try_map(|_, function| Ok::<_, Error>(function.reduced()))?;
    if boundary.is_of_rates
        && !boundary.needed.is_empty()
        && functions.system.contains_key("states")
    {
        functions.notes.push(
            "`states` is not a rational function of the parameters: it may drop where a rate is 0."
                .to_owned(),
        );
    }

    // Cancelling a factor can give a function a value on a face where the metric has another.
    let mut on_faces = Vec::new();
    if !boundary.needed.is_empty() {
        search
            .on_faces(&boundary, |_, point, at| on_faces.push((point.to_vec(), at.answer.clone())));
    }
    let parameters = template.parameter_names();
    let all = functions.entries().map(|(_, function)| function.clone()).collect_vec();
    let names = Symbolic::names(&all, &parameters);
    let write = |label: &Label, function: &Symbolic| -> Result<Formula> {
        let mut guards = Vec::new();
        for (point, answer) in &on_faces {
            let values = answer.get(label).zip(function.value_at(point, meter)?);
            if values.is_none_or(|(metric, formula)| metric.overlaps(&Real::Exact(formula))) {
                continue;
            }
            let vanishing = boundary.vanishing(point, meter)?;
            if !vanishing.iter().any(|guard| guards.contains(guard)) {
                guards.extend(vanishing);
            }
        }
        let hidden = label.of.is_empty() && parameters.contains(&label.metric.as_str());
        let name = format!("{label}{}", if hidden { "()" } else { "" });
        let lost = || Error::about(too_large(), format_args!("`{label}`"));
        formula(name, function, &guards, &names).ok_or_else(lost)
    };
    let scope = variables.covers(boundary.clause(), &functions.premises).sentence();
    let definitions = NOTATIONS.map(|notation| names.definitions(notation).collect());
    Ok(Formulas { answer: functions.try_map(write)?, scope, definitions })
}
