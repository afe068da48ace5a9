//! What the rows of `sacct` output or of a CSV file say about their jobs.

use super::columns::{COLUMNS, Column, Header, Layout};
use super::fields::{Dates, DecimalMark, Spelling, date_order, is_missing};
use super::lines::Lines;
use super::split::Csv;
use super::{Log, LogOptions, Record, SACCT};
use crate::error::{Error, Result};
use crate::model::log::{Job, NANOS};

/// The rows that may wait for a date that settles the order of day and month.
const UNDATED_ROWS: usize = 1_000_000;
/// The years 2000 to 2050, as a spreadsheet numbers their days.
const SERIAL_DAYS: std::ops::Range<u64> = 36_526..55_154;
/// The states of a job that is not over, in full and abbreviated.
const UNFINISHED: [&str; 9] =
    ["PENDING", "PD", "RUNNING", "R", "SUSPENDED", "S", "CONFIGURING", "CF", "STOPPED"];

/// The text of each [`Column`] that the header has.
pub type Cells<S> = [Option<S>; COLUMNS];

/// A job, or the reason why the row is none.
pub type Row = std::result::Result<Record, &'static str>;

pub struct Table<'a> {
    pub header: &'a Header,
    spelling: Spelling,
    /// The rows held back while the order of dates is unknown; `None` once it is known.
    undated: Option<Vec<(usize, Cells<String>)>>,
    log: &'a mut Log,
    /// The lines that were the rest of an earlier row.
    pub continued: usize,
}

impl Table<'_> {
    pub fn cells<'s>(&self, fields: &[&'s str]) -> Cells<&'s str> {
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
        let state =
            text(Column::State).and_then(|state| state.split([' ', '+']).next()).unwrap_or("");
        if UNFINISHED.iter().any(|word| state.eq_ignore_ascii_case(word))
            || text(Column::End).is_some_and(is_missing)
        {
            return Ok(Err("unfinished"));
        }
        if slurm && id.ends_with('+') {
            return Err(Error::input(format!(
                "the id `{id}` is cut short, so a step cannot be told from a job"
            ))
            .with_help(SACCT));
        }
        let run = if self.header.has(Column::Run) {
            run
        } else {
            end.zip(start).and_then(|(end, start)| end.checked_sub(start))
        };
        Ok(Ok(Record { submit, run, width }))
    }

    /// Whether the cells can be read, in the order of dates that they themselves suggest.
    pub fn test(&self, cells: &Cells<&str>) -> Result<Row> {
        let shown = dates(cells).flatten().next().filter(|_| self.undated.is_some());
        self.parse(cells, Spelling { dates: shown.unwrap_or(self.spelling.dates), ..self.spelling })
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
    pub fn accept(&mut self, line: usize, cells: Cells<&str>, row: Row) -> Result<()> {
        let Some(undated) = &mut self.undated else { return self.keep(row) };
        if let Some(order) = dates(&cells).flatten().next() {
            self.spelling.dates = order;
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
}

/// What each date of a row shows of the order of day and month.
fn dates<'a>(cells: &'a Cells<&str>) -> impl Iterator<Item = Option<Dates>> + 'a {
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
        dates: options.dates.unwrap_or(Dates::DayFirst),
        named: options.decimal_mark,
        usual,
    };
    let mut table = Table {
        header,
        spelling,
        undated: options.dates.is_none().then(Vec::new),
        log,
        continued: 0,
    };
    match header.layout {
        Layout::Delimited(delimiter) => table.delimited(lines, Some(Csv::new(delimiter))),
        Layout::Spaced => table.delimited(lines, None),
        Layout::Bars | Layout::Fixed(_) => table.slurm(lines),
    }?;
    table.finish()?;
    let serial = |job: &Job| SERIAL_DAYS.contains(&(job.submit / NANOS));
    if options.dates.is_none()
        && header.format() == "csv"
        && !table.log.jobs.is_empty()
        && table.log.jobs.iter().all(serial)
    {
        return Err(Error::input(
            "the submit times may be seconds, or dates that a spreadsheet saved as numbers of days",
        )
        .with_help("say which with --dates seconds or --dates serial-days"));
    }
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
