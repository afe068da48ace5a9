//! Results as tables for people.

use super::printable;
use crate::algebra::symbolic::Notation;
use crate::input::bundled::Bundled;
use crate::input::log::Log;
use crate::limits::amount;
use crate::number::{Positive, Real};
use crate::prove::Formulas;
use crate::simulate::{Estimate, Plan, Simulation};
use crate::solve::Answer;
use crate::solve::rigid::trace::Assessment;
use crate::sweep::{Cell, Sweep, heading};
use crate::theorems::catalogue::Entry;
use crate::verdict::{Check, Verdict};
use comfy_table::{Table, presets};
use itertools::Itertools;

/// Significant digits of a decimal.
const DIGITS: usize = 10;
/// The most characters of a fraction in a table.
const FRACTION: usize = 64;
/// The most characters of a cell. The JSON has everything. A scope is never cut, since its
/// assumptions come last.
const CELL: usize = 400;

/// Aligned columns with no borders.
pub fn table(header: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let cell = |(column, text): (usize, &str)| match printable(text) {
        text if header.get(column) != Some(&"scope") && text.chars().count() > CELL => {
            text.chars().take(CELL).chain(['…']).collect()
        }
        text => text,
    };
    let mut table = Table::new();
    table.load_style(presets::NOTHING).set_header(header.iter().copied().enumerate().map(cell));
    table.add_rows(
        rows.into_iter()
            .map(|row| row.iter().map(String::as_str).enumerate().map(cell).collect_vec()),
    );
    table.column_iter_mut().for_each(|column| _ = column.set_padding((0, 2)));
    table.trim_fmt() + "\n"
}

/// A number for a narrow cell: a whole one as it is, any other as a decimal.
fn brief(value: &Real, digits: usize) -> String {
    value
        .short_fraction()
        .filter(|text| !text.contains('/'))
        .unwrap_or_else(|| value.decimal(digits))
}

/// The fraction, or what is known of the error.
fn certainty(value: &Real) -> String {
    match value.exact().map(ToString::to_string) {
        Some(fraction) if fraction.len() <= FRACTION => fraction,
        Some(fraction) => format!("exact, {} digits (--json)", amount(fraction.len() as f64 - 1.0)),
        None if value.relative_width() < 1.0 => format!(
            "relative error < 1e{}",
            value.relative_width().max(1e-99).log10().floor() + 1.0
        ),
        None => "enclosure".to_owned(),
    }
}

fn headline<V>(answer: &Answer<V>) -> String {
    let stable = if answer.stable { "stable" } else { "unstable" };
    let mut text = format!(
        "{}: {stable}{}\n",
        answer.kind,
        if answer.approximate { " (approximation)" } else { "" }
    );
    let discipline = answer.premises.discipline().map(str::to_owned);
    let lines = [
        ("bottleneck", Some(answer.bottleneck.join(", "))),
        ("method", Some(answer.methods.iter().join(", "))),
        ("describes", discipline),
    ];
    for (name, value) in
        lines.into_iter().filter_map(|(name, value)| Some((name, value.filter(|v| !v.is_empty())?)))
    {
        text += &format!("{name}: {}\n", printable(&value));
    }
    text + "\n"
}

/// A row for each metric, with its owner on the first of its rows.
fn metrics<V>(answer: &Answer<V>, columns: &[&str], cells: impl Fn(&V) -> Vec<String>) -> String {
    let mut last = None;
    let rows = answer.entries().map(|(label, value)| {
        let owner = if label.of.is_empty() { "system".to_owned() } else { label.of.join(" / ") };
        let repeated = last.replace(label.of.clone()) == Some(label.of);
        [vec![if repeated { String::new() } else { owner }, label.metric], cells(value)].concat()
    });
    table(&[&["of", "metric"], columns].concat(), rows)
}

/// The result of `solve`.
pub fn solution(answer: &Answer) -> String {
    let cells = |value: &Real| vec![brief(value, DIGITS), certainty(value)];
    let mut text = headline(answer) + &metrics(answer, &["value", "exact or bound"], cells);
    if let Some(law) = &answer.distribution {
        let header =
            law.coordinates.iter().map(String::as_str).chain(["probability", "exact or bound"]);
        let rows = law.states.iter().map(|(state, probability)| {
            state.iter().map(i64::to_string).chain(cells(probability)).collect()
        });
        text += &format!("\n{}", table(&header.collect_vec(), rows));
    }
    text
}

/// The result of `solve --symbolic`. In text, each line is a claim.
pub fn functions(Formulas { answer, scope }: &Formulas, notation: Notation) -> String {
    let lines = answer.entries().map(|(_, function)| {
        let (label, formula) = (printable(&function.name), &function.latex);
        match notation {
            Notation::Text => format!("{label} == {}\n", function.text),
            Notation::Latex => format!(
                "\\[ \\texttt{{{}}} = {formula} \\]\n",
                label.chars().map(latex_character).join("")
            ),
        }
    });
    format!("{} {}\n", if notation == Notation::Latex { '%' } else { '#' }, printable(scope))
        + &lines.collect::<String>()
}

fn latex_character(c: char) -> String {
    if "\\{}$&#^_%~".contains(c) { format!("\\symbol{{{}}}", u32::from(c)) } else { c.to_string() }
}

fn refutation(check: &Check, indent: &str) -> String {
    check.witness.as_ref().map_or(String::new(), |witness| {
        let state = printable(&witness.state);
        let [left, right] = [&witness.left, &witness.right].map(|text| {
            printable(text)
                + &super::decimal_of(text).map_or(String::new(), |decimal| format!(" ≈ {decimal}"))
        });
        // A claim's parameters are its state.
        let parameters = witness.parameters.iter().filter(|_| !witness.values.is_empty());
        let functions = witness.functions.iter().map(|at| {
            format!("{}({}) = {}", at.function, at.arguments.iter().join(", "), at.value)
        });
        let given =
            parameters.map(|(name, value)| format!("{name} = {value}")).chain(functions).join(", ");
        let given = if given.is_empty() { given } else { format!("{indent}  with:  {given}\n") };
        format!(
            "{indent}witness: {state}\n{given}{indent}  left:  {left}\n{indent}  right: \
            {right}\n{indent}  claimed: left {} right\n",
            witness.relation
        )
    })
}

/// The result of `check` or `prove`.
pub fn checks(checks: &[Check]) -> String {
    let row = |check: &Check| {
        vec![
            check.name.clone(),
            check.verdict.to_string(),
            amount(check.cases as f64),
            check.scope.clone(),
        ]
    };
    let mut text = table(&["check", "verdict", "cases", "scope"], checks.iter().map(row));
    for check in checks.iter().filter(|check| check.verdict == Verdict::Refuted) {
        text += &format!(
            "\n{} is refuted: {}\n{}",
            printable(&check.name),
            printable(&check.statement),
            refutation(check, "  ")
        );
    }
    text
}

/// The result of `theorems`.
pub fn catalogue(entries: &[Entry]) -> String {
    let mut text = String::new();
    for entries in entries.chunk_by(|a, b| a.source == b.source) {
        text += &format!("{}\n\n", entries[0].source);
        for Entry { check, expected, .. } in entries {
            let surprise = if check.verdict == *expected {
                String::new()
            } else {
                format!(" (EXPECTED {expected})")
            };
            text += &format!(
                "  {}: {}{surprise}\n    {}\n",
                check.name, check.verdict, check.statement
            );
            text += &format!(
                "    scope: {}; cases: {}\n{}",
                check.scope,
                amount(check.cases as f64),
                refutation(check, "    ")
            );
        }
        text += "\n";
    }
    let met = entries.iter().filter(|entry| entry.check.verdict == entry.expected).count();
    text + &format!("{met} of {} statements get the expected verdict.\n", entries.len())
}

/// The result of `trace`.
pub fn trace(log: &Log, assessment: &Assessment) -> String {
    let system = &assessment.answer.system;
    let value = |name: &str| system.get(name).map_or("-".to_owned(), |value| brief(value, 7));
    let row = |method: &str, load: &str, needed: &str| {
        let keeps_up = system[load].is_below(&Positive::one());
        vec![
            method.to_owned(),
            value(load),
            if keeps_up { "yes" } else { "no" }.to_owned(),
            value(needed),
        ]
    };
    let mut text = format!(
        "{} log: {} jobs used, on {} servers\n",
        log.format,
        amount(assessment.widths.values().sum::<usize>() as f64),
        log.servers
    );
    let columns = log.columns.iter().map(|(role, column)| format!("{role}={}", printable(column)));
    text += &format!("columns: {}\n", columns.format(", "));
    for (reason, count) in &log.skipped {
        text += &format!("skipped: {} ({})\n", amount(*count as f64), reason.replace('_', " "));
    }
    let rows = [
        row("FCFS criterion", "load", "servers_needed"),
        row("offered load", "offered_load", ""),
        row("FCFS replay", "replay_load", "replay_servers_needed"),
    ];
    text + "\n"
        + &table(&["method", "load", "below 1", "servers needed"], rows)
        + "\n"
        + &assessment.findings.join("\n")
        + "\n"
}

/// An estimate and the half-width of its interval, rounded up to two digits.
fn with_margin(estimate: &Estimate) -> String {
    let margin = estimate.upper - estimate.value;
    match (1.0 - margin.log10().floor()).max(0.0) {
        _ if margin == 0.0 => format!("{} ± 0", estimate.value),
        places @ ..=14.0 => {
            let (scale, places) = (10f64.powf(places), places as usize);
            format!(
                "{:.places$} ± {:.places$}",
                estimate.value,
                (margin * scale + 0.5).ceil() / scale
            )
        }
        _ => format!("{:e} ± {:.1e}", estimate.value, 1.05 * margin),
    }
}

/// The result of `simulate`.
pub fn simulation(simulation: &Simulation, plan: &Plan) -> String {
    let cells = |estimate: &Estimate| {
        vec![with_margin(estimate), estimate.theory.as_ref().map_or(String::new(), |t| brief(t, 7))]
    };
    let columns = ["estimate (95%)", "theory"];
    let mut text = headline(&simulation.answer);
    text.pop();
    text.extend(simulation.load.as_ref().map(|load| format!("load: {}\n", brief(load, 7))));
    if simulation.answer.entries().next().is_some() {
        let (events, warm_up) = (amount(plan.events as f64), amount(plan.warm_up() as f64));
        text += &format!(
            "{} runs of {events} events after a warm-up of {warm_up}, seed {}\n\n",
            plan.runs, plan.seed
        );
        text += &metrics(&simulation.answer, &columns, cells);
    }
    let laws = simulation.marginals.iter().flat_map(|marginal| {
        marginal.law.iter().map(|(count, share)| {
            [vec![marginal.node.clone(), count.to_string()], cells(share)].concat()
        })
    });
    if !simulation.marginals.is_empty() {
        text += &format!(
            "\n{}",
            table(&["node", "customers", "share of time (95%)", "Poisson law"], laws)
        );
    }
    text
}

/// The result of `sweep`.
pub fn sweep(sweep: &Sweep) -> String {
    let headings = [sweep.name.clone(), "stable".into()]
        .into_iter()
        .chain(sweep.columns.iter().map(heading))
        .collect_vec();
    let rows = sweep.points.iter().map(|point| {
        let cells = sweep.columns.iter().map(|column| match point.cells.get(column) {
            Some(Cell::Computed(value)) => brief(value, 7),
            Some(Cell::Simulated(estimate)) => with_margin(estimate),
            None => "-".to_owned(),
        });
        let at = brief(&Real::Exact(point.at.clone()), 7);
        let at = if at.contains('.') && !at.contains('e') {
            at.trim_end_matches('0').to_owned()
        } else {
            at
        };
        [at, if point.stable { "yes" } else { "unstable" }.to_owned()]
            .into_iter()
            .chain(cells)
            .collect()
    });
    let caption = sweep.caption().map_or(String::new(), |caption| caption + "\n\n");
    caption + &table(&headings.iter().map(String::as_str).collect_vec(), rows)
}

/// The result of `example` with no name.
pub fn examples(models: impl Iterator<Item = Bundled>) -> String {
    let row = |model: Bundled| {
        let comment = model.text().lines().next().unwrap_or_default();
        vec![model.name().to_owned(), comment.trim_start_matches("# ").to_owned()]
    };
    table(&["example", "description"], models.map(row))
}
