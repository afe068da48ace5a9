//! Where each row of a table ends, when quotes or free text may carry it over several lines.

use super::SACCT;
use super::columns::{Layout, is_rule};
use super::lines::{Lines, within_limit};
use super::rows::{Cells, Row, Table};
use super::split::{self, Csv};
use crate::error::{Error, Result};
use itertools::Itertools;

/// The most lines that one row of `sacct` may run over.
const ROW_LINES: usize = 1000;

impl Table<'_> {
    fn is_filler(&self, line: &str) -> bool {
        line.trim_matches([' ', '\t', ',', ';', '"', '\u{1a}']).is_empty()
            || line == self.header.line
            || is_rule(line)
    }

    fn miscounted(&self, found: usize) -> Error {
        Error::input(format!(
            "the row has {found} fields, but the header has {}",
            self.header.names.len()
        ))
    }

    /// Reads rows whose fields can only be cut in one way.
    pub fn delimited(&mut self, lines: &mut Lines, mut csv: Option<Csv>) -> Result<()> {
        let named = self
            .header
            .names
            .iter()
            .rposition(|name| !name.trim().is_empty())
            .map_or(0, |last| last + 1);
        let mut first = 0;
        loop {
            let (number, open) = (lines.number() + 1, csv.as_ref().and_then(|csv| csv.pending));
            first = if open.is_some() { first } else { number };
            let Some(line) = lines.next()? else {
                return open.map_or(Ok(()), |_| {
                    Err(Error::input("a quote is never closed").at_line(first))
                });
            };
            within_limit(open.map_or(0, |(bytes, _)| bytes), first)?;
            if open.is_none() && (self.is_filler(line) || line.starts_with("# ")) {
                continue;
            }
            let fields = csv
                .as_mut()
                .map_or_else(|| Some(line.split_whitespace().collect()), |csv| csv.feed(line));
            let Some(fields) = fields else { continue };
            if fields.len() < named
                || fields.iter().skip(self.header.names.len()).any(|extra| !extra.trim().is_empty())
            {
                return Err(self.miscounted(fields.len()).at_line(first));
            }
            let cells = self.cells(&fields);
            let row = self.test(&cells).map_err(|error| error.at_line(first))?;
            self.accept(first, cells, row)?;
        }
    }

    /// The one reading of a row of `sacct`, which quotes nothing.
    fn reading<'s>(&self, text: &'s str) -> Result<(Cells<&'s str>, Row)> {
        let ways = match &self.header.layout {
            Layout::Fixed(columns) => split::fixed(text, columns),
            _ => split::bars(text, &self.header.free_text),
        };
        // With -p every row ends in a bar, so one that does not is unfinished.
        let closed = |fields: &&Vec<&str>| {
            self.header
                .names
                .last()
                .zip(fields.last())
                .is_none_or(|(name, field)| !name.is_empty() || field.trim().is_empty())
        };
        let readings = ways
            .iter()
            .filter(closed)
            .map(|fields| self.cells(fields))
            .map(|cells| Ok((cells, self.test(&cells)?)));
        let (readable, errors): (Vec<_>, Vec<Error>) = readings.partition_result();
        match (&readable[..], &self.header.layout) {
            ([first, rest @ ..], _) if rest.iter().all(|other| other.1 == first.1) => Ok(*first),
            ([_, ..], _) => {
                Err(Error::input("free text in this row lets it be read in more than one way")
                    .with_help(SACCT))
            }
            ([], Layout::Fixed(_)) if errors.is_empty() => {
                Err(Error::input("the row does not line up with the header").with_help(SACCT))
            }
            ([], _) => Err(errors
                .into_iter()
                .next()
                .unwrap_or_else(|| self.miscounted(text.split('|').count()))),
        }
    }

    /// Whether a line has some sign of being the start of a row, and not the rest of a job's name.
    fn starts_row(&self, line: &str) -> bool {
        let fields = match &self.header.layout {
            Layout::Fixed(columns) => {
                columns.iter().map_while(|column| line.get(column.clone())).collect_vec()
            }
            _ => line.split('|').collect_vec(),
        };
        let before_text = self.header.free_text.iter().take_while(|free| !**free).count();
        let cells = self.cells(&fields[..before_text.min(fields.len())]);
        let numeric = |cell: &&str| cell.starts_with(|c: char| c.is_ascii_digit());
        fields.len() >= self.header.names.len()
            || (fields.len() > 1 && cells.iter().flatten().any(numeric))
    }

    /// Reads `sacct` output, in which free text may break a row over several lines.
    pub fn slurm(&mut self, lines: &mut Lines) -> Result<()> {
        let free_text = &self.header.free_text;
        let (mut pending, mut first, mut any) = (String::new(), 0, false);
        let mut failure: Option<Error> = None;
        loop {
            let number = lines.number() + 1;
            let Some(line) = lines.next()? else { return failure.map_or(Ok(()), Err) };
            if let Some(error) = &failure {
                // A row of its own ends the wait for the rest, unless the broken text is the first
                // column.
                let leading = free_text[0] && !pending.contains('|');
                if !free_text.contains(&true)
                    || (!leading && self.starts_row(line) && self.reading(line).is_ok())
                {
                    return Err(error.clone());
                }
                self.continued += 1;
                pending.push('\n');
            } else if self.is_filler(line) {
                continue;
            } else if any
                && free_text[free_text.len() - 1]
                && !self.starts_row(line)
                && self.reading(line).is_err()
            {
                self.continued += 1;
                continue;
            } else {
                (first, pending) = (number, String::new());
            }
            pending.push_str(line);
            within_limit(pending.len(), first)?;
            // In fixed widths a row is only whole once it reaches the last column that is read.
            let short = matches!(&self.header.layout, Layout::Fixed(columns)
                if self.header.places.iter().flatten().any(|&place| pending.len() <= columns[place].start));
            match self.reading(&pending).and_then(|read| {
                if short { Err(Error::input("the row is cut short")) } else { Ok(read) }
            }) {
                Ok((cells, row)) => {
                    self.accept(first, cells, row)?;
                    (failure, any) = (None, true);
                }
                Err(error) if number - first > ROW_LINES => return Err(failure.unwrap_or(error)),
                Err(error) => _ = failure.get_or_insert(error.at_line(first)),
            }
        }
    }
}
