//! The ways to cut a row into fields. Nothing here knows what the fields mean.

use super::roles::Shape;
use itertools::Itertools;
use std::ops::Range;

/// The most ways of cutting one row that are tried.
const WAYS: usize = 100_000;

/// How a row is cut into fields.
pub enum Layout {
    /// At this string. A space stands for any run of white space.
    Delimited(String),
    /// At these positions.
    Fixed(Vec<Range<usize>>),
}

impl Layout {
    pub fn delimiter(&self) -> &str {
        match self {
            Self::Delimited(delimiter) => delimiter,
            Self::Fixed(_) => " ",
        }
    }
}

/// Whether a line is the rule of dashes under a fixed-width header.
pub fn is_rule(line: &str) -> bool {
    line.contains("--") && line.bytes().all(|byte| byte == b'-' || byte == b' ')
}

/// Where the pieces between delimiters lie.
pub fn pieces(row: &str, delimiter: &str) -> Vec<Range<usize>> {
    let place = |piece: &str| {
        let start = piece.as_ptr().addr() - row.as_ptr().addr();
        start..start + piece.len()
    };
    match delimiter.chars().exactly_one() {
        Ok(' ') => row.split_whitespace().map(place).collect(),
        Ok(mark) => row.split(mark).map(place).collect(),
        Err(_) => row.split(delimiter).map(place).collect(),
    }
}

/// The fields of a row in which quotes protect delimiters, or `None` if a quote is left open.
pub fn quoted<'a>(row: &'a str, delimiter: &str) -> Option<Vec<&'a str>> {
    let mut fields = Vec::new();
    let mut open = None;
    for piece in pieces(row, delimiter) {
        let text = &row[piece.clone()];
        let start = match open {
            Some(start) => start,
            None if text.trim_start().starts_with('"') => piece.end - text.trim_start().len() + 1,
            None => {
                fields.push(text);
                continue;
            }
        };
        // Doubled quotes stand for one, so an odd number at the end closes the field.
        let inside = row[start..piece.end].trim_end();
        let closed = (inside.len() - inside.trim_end_matches('"').len()) % 2 == 1;
        fields.extend(closed.then(|| &inside[..inside.len() - 1]));
        open = (!closed).then_some(start);
    }
    open.is_none().then_some(fields)
}

/// The ways to cut a fixed-width row: by bytes, as `sacct` pads, and by characters, as editors do.
/// In a row that is too long, any one column may have overflowed. A space must follow each column.
pub fn fixed<'a>(row: &'a str, columns: &[Range<usize>]) -> Vec<Vec<&'a str>> {
    let width = columns.last().map_or(0, |last| last.end);
    let characters = (!row.is_ascii()).then(|| row.char_indices().map(|(at, _)| at).collect_vec());
    let cut = |starts: Option<&Vec<usize>>, wide: usize, excess: usize| -> Option<Vec<&'a str>> {
        let offset = |at: usize| match starts {
            Some(starts) => starts.get(at).copied().unwrap_or(row.len()),
            None => at.min(row.len()),
        };
        row.get(offset(width + excess)..).filter(|beyond| beyond.trim().is_empty())?;
        let field = |(number, column): (usize, &Range<usize>)| {
            let start = offset(column.start + if number > wide { excess } else { 0 });
            let end = offset(column.end + if number >= wide { excess } else { 0 });
            row.get(end..).filter(|rest| rest.is_empty() || rest.starts_with(' '))?;
            row.get(start..end)
        };
        columns.iter().enumerate().map(field).collect()
    };
    let units = || std::iter::once(None).chain(characters.as_ref().map(Some));
    let aligned = units().filter_map(|starts| cut(starts, 0, 0)).collect_vec();
    if !aligned.is_empty() {
        return aligned;
    }
    let overflows = units().cartesian_product(0..columns.len()).filter_map(|(starts, wide)| {
        let text = row.trim_end();
        let length = if starts.is_some() { text.chars().count() } else { text.len() };
        cut(starts, wide, length.checked_sub(width)?)
    });
    overflows.collect()
}

/// The ways to cut an unquoted row into a field for each of `shapes`, when any further delimiters
/// lie inside the columns that may hold them. `unnamed` columns follow those, and may be left out.
pub fn delimited<'a>(
    row: &'a str,
    delimiter: &str,
    shapes: &[Shape],
    unnamed: usize,
) -> Vec<Vec<&'a str>> {
    let pieces = pieces(row, delimiter);
    let Some(extra) = pieces.len().checked_sub(shapes.len()) else { return Vec::new() };
    let plain = || pieces[..shapes.len()].iter().map(|piece| &row[piece.clone()]).collect();
    let blank =
        pieces.iter().rev().take_while(|&piece| row[piece.clone()].trim().is_empty()).count();
    if extra <= blank.min(unnamed) {
        return vec![plain()];
    }
    // Ways that differ only within adjacent free text count once.
    let follows_text = |c: usize| c > 0 && shapes[c - 1] == Shape::Text && shapes[c] == Shape::Text;
    let holders =
        (0..shapes.len()).filter(|&c| shapes[c].holds(delimiter) && !follows_text(c)).collect_vec();
    let Some(cuts) = holders.len().checked_sub(1) else {
        return Vec::from_iter((extra <= blank + unnamed).then(plain));
    };
    let padded = (extra <= blank).then(plain);
    let extra = extra - blank.min(unnamed);
    let mut ways = 1.0;
    for k in 1..=cuts {
        ways = ways * (extra + k) as f64 / k as f64;
    }
    if ways > WAYS as f64 {
        return Vec::new();
    }
    // For each holder but the last, the extra delimiters up to and including it.
    let ways = (0..=extra).combinations_with_replacement(cuts).map(|shifts| {
        let shift = |column: usize| match holders.partition_point(|&holder| holder < column) {
            0 => 0,
            passed => shifts.get(passed - 1).copied().unwrap_or(extra),
        };
        let field = |c: usize| &row[pieces[c + shift(c)].start..pieces[c + shift(c + 1)].end];
        (0..shapes.len()).map(field).collect()
    });
    ways.chain(padded).collect()
}
