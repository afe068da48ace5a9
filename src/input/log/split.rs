//! Cutting a row into fields.

use csv_core::{ReadRecordResult, Reader, ReaderBuilder, Terminator};
use itertools::Itertools;
use std::ops::Range;

/// Reads delimited records a line at a time, so that an unclosed quote shows.
pub struct Csv {
    reader: Reader,
    output: Vec<u8>,
    ends: Vec<usize>,
    /// The bytes and the fields of an unfinished record.
    pub pending: Option<(usize, usize)>,
}

impl Csv {
    pub fn new(delimiter: u8) -> Self {
        let reader =
            ReaderBuilder::new().delimiter(delimiter).terminator(Terminator::Any(b'\n')).build();
        Self { reader, output: Vec::new(), ends: Vec::new(), pending: None }
    }

    /// The record that this line finishes, if it finishes one.
    pub fn feed(&mut self, line: &str) -> Option<Vec<&str>> {
        let (mut bytes, mut fields) = self.pending.take().unwrap_or_default();
        self.output.resize(self.output.len().max(bytes + line.len() + 2), 0);
        self.ends.resize(self.ends.len().max(fields + line.len() + 2), 0);
        for input in [line.as_bytes(), b"\n"].into_iter().filter(|input| !input.is_empty()) {
            let (result, _, written, ended) =
                self.reader.read_record(input, &mut self.output[bytes..], &mut self.ends[fields..]);
            (bytes, fields) = (bytes + written, fields + ended);
            if result == ReadRecordResult::Record {
                let bounds = std::iter::once(&0).chain(&self.ends[..fields]).tuple_windows();
                return Some(
                    bounds
                        .map(|(&from, &to)| {
                            str::from_utf8(&self.output[from..to]).unwrap_or_default()
                        })
                        .collect(),
                );
            }
        }
        self.pending = Some((bytes, fields));
        None
    }
}

/// The ways to cut a fixed-width row: by bytes, as `sacct` pads, and by characters, as editors do.
/// A way counts only if a space follows each column.
pub fn fixed<'a>(row: &'a str, columns: &[Range<usize>]) -> Vec<Vec<&'a str>> {
    let cut = |offset: &dyn Fn(usize) -> usize| -> Option<Vec<&'a str>> {
        let beyond = row.get(offset(columns.last()?.end)..)?;
        let field = |column: &Range<usize>| {
            let spaced = row.get(offset(column.end)..)?.chars().next().is_none_or(|c| c == ' ');
            row.get(offset(column.start)..offset(column.end))
                .filter(|_| spaced && beyond.trim().is_empty())
        };
        columns.iter().map(field).collect()
    };
    let by_characters =
        |at: usize| row.char_indices().nth(at).map_or(row.len(), |(offset, _)| offset);
    let ways =
        [cut(&|at| at.min(row.len())), if row.is_ascii() { None } else { cut(&by_characters) }];
    ways.into_iter().flatten().collect()
}

/// The ways to cut a row at its bars into as many fields as `free_text` has entries, when any
/// further bars lie inside free text. Ways that differ only within adjacent free text count once.
pub fn bars<'a>(row: &'a str, free_text: &[bool]) -> Vec<Vec<&'a str>> {
    let pieces = row.split('|').collect_vec();
    let Some(extra) = pieces.len().checked_sub(free_text.len()) else { return Vec::new() };
    if extra == 0 {
        return vec![pieces];
    }
    let holders = (0..free_text.len())
        .filter(|&c| free_text[c] && (c == 0 || !free_text[c - 1]))
        .collect_vec();
    let Some(cuts) = holders.len().checked_sub(1) else { return Vec::new() };
    // For each free column but the last, the extra bars up to and including it.
    let shifts = (0..=extra).combinations_with_replacement(cuts).take(100_001).collect_vec();
    let way = |shifts: &Vec<usize>| {
        let shift = |column: usize| match holders.partition_point(|&holder| holder < column) {
            0 => 0,
            passed => shifts.get(passed - 1).copied().unwrap_or(extra),
        };
        (0..free_text.len()).map(|column| pieces[column + shift(column)]).collect()
    };
    if shifts.len() > 100_000 { Vec::new() } else { shifts.iter().map(way).collect() }
}
