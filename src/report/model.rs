//! Model files: any model as TOML, and the `rigid` one that is fitted to a log.

use crate::input::document::{Node, Value};
use crate::number::{Natural, Positive, Rational};
use crate::solve::rigid::trace::Assessment;
use itertools::Itertools;

/// The file, with exact rates in seconds and the number of jobs of each width.
pub fn fitted(assessment: &Assessment) -> String {
    let Assessment { model, widths, .. } = assessment;
    let jobs = widths.values().sum::<usize>();
    let arrival = model.arrivals.rate_in(0);
    let demand: String =
        widths.iter().map(|(width, count)| format!("{width} = {count}\n")).collect();
    format!(
        "# Fitted to a log of {jobs} jobs: Poisson arrivals and exponential service, in seconds.\n\
         kind = \"rigid\"\nservers = {}\narrival = \"{arrival}\"\nservice = \"{}\"\n\n[demand]\n{demand}",
        model.servers, model.service.mean
    )
}

/// A TOML string. JSON's escapes are TOML's, but for the one control character that JSON leaves bare.
fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string().replace('\u{7f}', "\\u007f")
}

fn key(name: &str) -> String {
    let is_bare =
        !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '-');
    if is_bare { name.to_owned() } else { quoted(name) }
}

/// A number exactly: as a short decimal where it is one, and else as a fraction in a string.
fn number(value: &Rational) -> String {
    let shifted =
        |places: usize| Natural::try_from(&(value * Rational::count(10).power(places))).ok();
    match (0..=20).find_map(|places| Some((places, shifted(places)?.to_string()))) {
        Some((0, digits)) if digits.len() <= 18 => digits,
        Some((places @ 1.., digits)) if digits.len() <= 40 => {
            let padded = format!("{digits:0>width$}", width = places + 1);
            let (whole, decimals) = padded.split_at(padded.len() - places);
            format!("{whole}.{decimals}")
        }
        _ => quoted(&value.to_string()),
    }
}

fn inline(node: &Node) -> String {
    match &node.value {
        Value::Number(value) => number(value),
        Value::Text(text) => quoted(text),
        Value::Flag(flag) => flag.to_string(),
        Value::List(items) => format!("[{}]", items.iter().map(inline).format(", ")),
        Value::Table(table) => format!(
            "{{ {} }}",
            table
                .iter()
                .map(|(name, node)| format!("{} = {}", key(name), inline(node)))
                .format(", ")
        ),
        Value::Other(description) => quoted(description),
    }
}

/// The tree of a model as a TOML file. Each class or node gets a table of its own.
pub fn toml(root: &Node) -> String {
    let entries = |node: &'_ Node| {
        node.table()
            .into_iter()
            .flatten()
            .map(|(name, node)| (key(name), node.clone()))
            .collect_vec()
    };
    let lines = |entries: &[(String, Node)]| {
        entries.iter().map(|(name, node)| format!("{name} = {}\n", inline(node))).join("")
    };
    let (mut tables, plain): (Vec<_>, Vec<_>) =
        entries(root).into_iter().partition(|(_, node)| node.table().is_ok());
    tables.sort_by_key(|(name, _)| (name != "parameters", name != "stations"));
    let mut text = lines(&plain);
    for (name, table) in tables {
        if ["classes", "nodes"].contains(&name.as_str()) {
            text.extend(
                entries(&table).iter().map(|(member, node)| {
                    format!("\n[{name}.{member}]\n{}", lines(&entries(node)))
                }),
            );
        } else {
            text += &format!("\n[{name}]\n{}", lines(&entries(&table)));
        }
    }
    text
}
