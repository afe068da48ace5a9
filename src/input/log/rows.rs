//! The rows of `sacct` output or of a CSV file.

use super::columns::{COLUMNS, Column, Header, Layout, is_rule};
use super::fields::{DateOrder, DecimalMark, Spelling, date_order, is_missing};
use super::lines::{Lines, within_limit};
use super::split::{self, Csv};
use super::{Log, LogOptions, Record, SACCT};
use crate::error::{Error, Result};
use itertools::Itertools;

/// The rows that may wait for a date that settles the order of day and month.
const UNDATED_ROWS: usize = 1_000_000;
/// The states of a job that is not over, in full and abbreviated.
const UNFINISHED: [&str; 9] =
    ["PENDING", "PD", "RUNNING", "R", "SUSPENDED", "S", "CONFIGURING", "CF", "STOPPED"];

/// The text of each [`Column`] that the header has.
type Cells<S> = [Option<S>; COLUMNS];

/// A job, or the reason why the row is none.
type Row = std::result::Result<Record, &'static str>;

struct Table<'a> {
    header: &'a Header,
    spelling: Spelling,
    /// The rows held back while the order of dates is unknown; `None` once it is known.
    undated: Option<Vec<(usize, Cells<String>)>>,
    log: &'a mut Log,
    continued: usize,
}

impl Table<'_> {
    fn cells<'s>(&self, fields: &[&'s str]) -> Cells<&'s str> {
        self.header.places.map(|place| Some(fields.get(place?)?.trim()))
    }

    fn parse(&self, cells: &Cells<&str>, spelling: Spelling) -> Result<Row> {
        let text = |column: Column| cells[column as usize];
        let value = |column: Column, read: fn(&Spelling, &str) -> Result<Option<u64>>| {
            let name = || &self.header.names[self.header.places[column as usize].unwrap_or(0)];
            let value = text(column).map(|text| {
                read(&spelling, text)
                    .map_err(|e| e.about(format_args!("column `{}`", name().trim())))
            });
            Ok::<_, Error>(value.transpose()?.flatten())
        };
        let [submit, start, end] =
            [Column::Submit, Column::Start, Column::End].map(|c| value(c, Spelling::instant));
        let (submit, start, end) = (submit?, start?, end?);
        let (run, requested) =
            (value(Column::Run, Spelling::duration)?, value(Column::Requested, Spelling::width)?);
        let width = value(Column::Width, Spelling::width)?.filter(|&width| width > 0).or(requested);
        let slurm = self.header.format() == "sacct";
        let id = text(Column::Id).unwrap_or("0");
        if slurm && !id.starts_with(|c: char| c.is_ascii_digit()) {
            return Err(Error::input(format!(
                "`{}` is not a job's id",
                id.chars().take(40).collect::<String>()
            )));
        }
        if id.starts_with(|c: char| c.is_ascii_digit())
            && id.contains('.')
            && (slurm || self.header.has(Column::State))
        {
            return Ok(Err("job_step"));
        }
        if slurm && id.ends_with('+') {
            return Err(Error::input(format!(
                "the id `{id}` is cut short, so a step cannot be told from a job"
            ))
            .with_help(SACCT));
        }
        let state =
            text(Column::State).and_then(|state| state.split([' ', '+']).next()).unwrap_or("");
        if UNFINISHED.iter().any(|word| state.eq_ignore_ascii_case(word))
            || text(Column::End).is_some_and(is_missing)
        {
            return Ok(Err("unfinished"));
        }
        let run = if self.header.has(Column::Run) {
            run
        } else {
            end.zip(start).and_then(|(end, start)| end.checked_sub(start))
        };
        Ok(Ok(Record { submit, run, width }))
    }

    /// Whether the cells can be read, in the order of dates that they themselves suggest.
    fn test(&self, cells: &Cells<&str>) -> Result<Row> {
        let shown = dates(cells).flatten().next().filter(|_| self.undated.is_some());
        self.parse(
            cells,
            Spelling { date_order: shown.unwrap_or(self.spelling.date_order), ..self.spelling },
        )
    }

    fn keep(&mut self, row: Row) -> Result<()> {
        match row {
            Ok(record) => self.log.add(record).map(drop),
            Err(reason) => {
                self.log.skip(reason, 1);
                Ok(())
            }
        }
    }

    /// Takes a row, with what [`Self::test`] gave for it.
    fn accept(&mut self, line: usize, cells: Cells<&str>, row: Row) -> Result<()> {
        let Some(undated) = &mut self.undated else { return self.keep(row) };
        if let Some(order) = dates(&cells).flatten().next() {
            self.spelling.date_order = order;
            for (line, cells) in self.undated.take().unwrap_or_default() {
                let row = self.parse(&cells.each_ref().map(Option::as_deref), self.spelling);
                self.keep(row.map_err(|error| error.at_line(line))?)?;
            }
        } else if !undated.is_empty() || dates(&cells).next().is_some() {
            undated.push((line, cells.map(|cell| cell.map(str::to_owned))));
            return if undated.len() < UNDATED_ROWS { Ok(()) } else { self.finish() };
        }
        self.keep(row)
    }

    fn finish(&self) -> Result<()> {
        let Some((line, _)) = self.undated.as_ref().and_then(|rows| rows.first()) else {
            return Ok(());
        };
        Err(Error::input("the dates may have the day or the month first")
            .with_help("say which with --dates day-first or --dates month-first")
            .at_line(*line))
    }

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
    fn delimited(&mut self, lines: &mut Lines, mut csv: Option<Csv>) -> Result<()> {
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
            let named = self
                .header
                .names
                .iter()
                .rposition(|name| !name.trim().is_empty())
                .map_or(0, |last| last + 1);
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
    fn slurm(&mut self, lines: &mut Lines) -> Result<()> {
        let free_text = &self.header.free_text;
        let (mut pending, mut first, mut any) = (String::new(), 0, false);
        let mut failure: Option<Error> = None;
        loop {
            let number = lines.number() + 1;
            let Some(line) = lines.next()? else { return failure.map_or(Ok(()), Err) };
            if let Some(error) = &failure {
                // A row of its own ends the wait for the rest, unless the broken text is the first column.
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
                Err(error) if number - first > 1000 => return Err(failure.unwrap_or(error)),
                Err(error) => _ = failure.get_or_insert(error.at_line(first)),
            }
        }
    }
}

/// What each date of a row shows of the order of day and month.
fn dates<'a>(cells: &'a Cells<&str>) -> impl Iterator<Item = Option<DateOrder>> + 'a {
    [Column::Submit, Column::Start, Column::End]
        .into_iter()
        .filter_map(|column| date_order(cells[column as usize]?))
}

/// Reads the rows under `header`.
pub fn read(header: &Header, lines: &mut Lines, options: LogOptions, log: &mut Log) -> Result<()> {
    let usual = if matches!(header.layout, Layout::Delimited(b';')) {
        DecimalMark::Comma
    } else {
        DecimalMark::Point
    };
    let spelling = Spelling {
        date_order: options.date_order.unwrap_or(DateOrder::DayFirst),
        named: options.decimal_mark,
        usual,
    };
    let mut table = Table {
        header,
        spelling,
        undated: options.date_order.is_none().then(Vec::new),
        log,
        continued: 0,
    };
    match header.layout {
        Layout::Delimited(delimiter) => table.delimited(lines, Some(Csv::new(delimiter))),
        Layout::Spaced => table.delimited(lines, None),
        Layout::Bars | Layout::Fixed(_) => table.slurm(lines),
    }?;
    table.finish()?;
    let continued = table.continued;
    let slurm = header.format() == "sacct";
    let notes = [
        (
            continued > 0,
            format!("{continued} line(s) were read as the rest of a job's name or command."),
        ),
        (
            slurm && !header.has(Column::Id),
            "With no JobID column, job steps cannot be told from jobs.".into(),
        ),
        (
            slurm && !header.has(Column::State) && !header.has(Column::End),
            "With no State or End column, running jobs count as finished.".into(),
        ),
    ];
    log.notes.extend(notes.into_iter().filter_map(|(applies, note)| applies.then_some(note)));
    Ok(())
}
