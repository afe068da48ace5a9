//! The header of a table of jobs: its layout, and what each column means.

use super::SACCT;
use super::lines::Lines;
use super::split::Csv;
use crate::error::{Error, Result};
use std::ops::Range;

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Column {
    Id,
    Submit,
    Start,
    End,
    Run,
    Width,
    Requested,
    State,
}

/// The number of kinds of [`Column`].
pub const COLUMNS: usize = 8;

/// The names of each column, without case, spaces or punctuation, the most precise first.
const NAMES: [&[&str]; COLUMNS] = [
    &["jobidraw", "jobid"],
    &[
        "submit",
        "submittime",
        "submitted",
        "submittedat",
        "submissiontime",
        "submission",
        "submitdate",
        "arrival",
        "arrivaltime",
    ],
    &["start", "starttime", "started"],
    &["end", "endtime", "ended", "finishtime"],
    &["elapsedraw", "elapsed", "runtime", "run", "elapsedtime", "duration"],
    &[
        "alloccpus",
        "ncpus",
        "width",
        "processors",
        "procs",
        "nprocs",
        "numprocs",
        "allocatedprocessors",
        "cpus",
        "cores",
    ],
    &["reqcpus", "requestedprocessors"],
    &["state"],
];

/// Columns of `sacct` in which users write what they like, bars and line breaks included.
const FREE_TEXT: [&str; 13] = [
    "jobname",
    "name",
    "submitline",
    "comment",
    "admincomment",
    "systemcomment",
    "workdir",
    "constraints",
    "extra",
    "container",
    "stdout",
    "stderr",
    "stdin",
];

/// How a row is cut into fields.
pub enum Layout {
    /// By bars, with no quoting.
    Bars,
    /// By this delimiter, with quoting.
    Delimited(u8),
    /// At these positions.
    Fixed(Vec<Range<usize>>),
    /// By white space.
    Spaced,
}

pub struct Header {
    pub layout: Layout,
    /// The header's own line, which a concatenated log repeats.
    pub line: String,
    /// The names as written.
    pub names: Vec<String>,
    /// Whether each column is free text.
    pub free_text: Vec<bool>,
    /// Where each [`Column`] is.
    pub places: [Option<usize>; COLUMNS],
}

fn normalised(name: &str) -> String {
    let name = name.trim().to_lowercase();
    let unit = ["(s)", "[s]", "_s", "(sec)", "_sec", "_secs", "(seconds)", "_seconds", " seconds"];
    let name = unit.iter().find_map(|unit| name.strip_suffix(unit)).unwrap_or(&name);
    name.chars().filter(|c| c.is_alphanumeric()).collect()
}

/// Whether a line is the rule of dashes under a fixed-width header.
pub fn is_rule(line: &str) -> bool {
    line.contains("--") && line.bytes().all(|byte| byte == b'-' || byte == b' ')
}

impl Header {
    fn new(line: &str, layout: Layout, names: Vec<String>) -> Self {
        let keys: Vec<String> = names.iter().map(|name| normalised(name)).collect();
        let places = NAMES
            .map(|known| known.iter().find_map(|name| keys.iter().position(|key| key == name)));
        let free_text = keys.iter().map(|key| FREE_TEXT.contains(&key.as_str())).collect();
        Self { layout, line: line.to_owned(), names, free_text, places }
    }

    pub fn has(&self, column: Column) -> bool {
        self.places[column as usize].is_some()
    }

    /// The first needed column that is not there, by its name in a CSV file and in `sacct`.
    fn missing(&self) -> Option<(Column, &'static str)> {
        let timed = self.has(Column::Run) || (self.has(Column::Start) && self.has(Column::End));
        let needs = [
            (self.has(Column::Submit), Column::Submit, "the submit time (submit)"),
            (timed, Column::Run, "the run time (run_time, Elapsed, ElapsedRaw, or Start and End)"),
            (self.has(Column::Width), Column::Width, "the width (width, AllocCPUS or NCPUS)"),
        ];
        needs.into_iter().find(|need| !need.0).map(|need| (need.1, need.2))
    }

    pub fn format(&self) -> &'static str {
        if matches!(self.layout, Layout::Bars | Layout::Fixed(_)) { "sacct" } else { "csv" }
    }

    /// The header that `line` is, if it names any known column.
    pub fn detect(line: &str, lines: &mut Lines) -> Result<Option<Self>> {
        let number = lines.number();
        let mut candidates =
            vec![Self::new(line, Layout::Bars, line.split('|').map(str::to_owned).collect())];
        for delimiter in *b",;\t" {
            let names = Csv::new(delimiter)
                .feed(line)
                .map(|fields| fields.into_iter().map(str::to_owned).collect());
            candidates
                .extend(names.map(|names| Self::new(line, Layout::Delimited(delimiter), names)));
        }
        let known = |header: &Self| header.places.iter().flatten().count();
        // Prose in a comment or a title may well hold one or two of the words.
        let prose = line.starts_with([';', '#']);
        candidates.retain(|header| {
            header.names.len() > 1 && known(header) > 0 && !(prose && header.missing().is_some())
        });
        let mut spaced =
            Self::new(line, Layout::Spaced, line.split_whitespace().map(str::to_owned).collect());
        if candidates.is_empty() && known(&spaced) > 0 && !prose {
            match lines.next()?.map(|next| is_rule(next).then(|| columns_of(next))) {
                Some(Some(ranges)) if ranges.len() == spaced.names.len() => {
                    spaced.layout = Layout::Fixed(ranges)
                }
                Some(_) => lines.put_back(),
                None => {}
            }
            candidates.extend(
                (matches!(spaced.layout, Layout::Fixed(_)) || spaced.missing().is_none())
                    .then_some(spaced),
            );
        }
        let Some(header) = candidates.into_iter().max_by_key(known) else { return Ok(None) };
        let Some((column, what)) = header.missing() else { return Ok(Some(header)) };
        let near = |name: &&String| {
            NAMES[column as usize]
                .iter()
                .any(|known| strsim::osa_distance(&normalised(name), known) <= known.len() / 4)
        };
        let hint = header
            .names
            .iter()
            .find(near)
            .map_or(String::new(), |name| format!("is `{name}` misspelt? Otherwise, "));
        Err(Error::input(format!("the header has no column for {what}"))
            .with_help(hint + SACCT)
            .at_line(number))
    }
}

fn columns_of(rule: &str) -> Vec<Range<usize>> {
    let mut start = 0;
    let spans = rule.split(' ').map(|dashes| {
        start += dashes.len() + 1;
        start - dashes.len() - 1..start - 1
    });
    spans.filter(|span| !span.is_empty()).collect()
}
