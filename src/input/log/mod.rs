//! Job logs: the Standard Workload Format, Slurm's `sacct` output and CSV, read as a stream.

mod columns;
mod fields;
mod lines;
mod records;
mod rows;
mod split;
mod swf;

pub use fields::{Dates, DecimalMark};

use crate::error::{Error, Result};
use crate::limits::{COUNT, LOG_JOBS, amount};
use crate::model::log::Job;
use columns::Header;
use indexmap::IndexMap;
use lines::Lines;
use std::io::Read;

/// The lines of title that may stand above the header or the first record.
const TITLE_LINES: usize = 20;

const SACCT: &str = "for Slurm, this works: sacct --allusers --allocations --parsable2 --noconvert \
                     --starttime=2020-01-01 --format=JobID,Submit,Start,End,ElapsedRaw,AllocCPUS,State";

/// What a job log may leave open. Start from `LogOptions::default()` and set what you need.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LogOptions {
    /// The cluster's size, in place of the header's.
    pub servers: Option<usize>,
    /// How to read `01/02/2024` or `45352.5`.
    pub dates: Option<Dates>,
    /// How to read `1.234` or `1,234`.
    pub decimal_mark: Option<DecimalMark>,
}

/// The usable jobs of a log.
#[derive(Clone, Debug)]
pub struct Log {
    /// `swf`, `sacct` or `csv`.
    pub format: &'static str,
    /// The cluster's size.
    pub servers: usize,
    /// The jobs, in submit order with ties in file order.
    pub jobs: Vec<Job>,
    /// How many records were not used, by reason.
    pub skipped: IndexMap<&'static str, u64>,
    /// What the reader assumed.
    pub notes: Vec<String>,
}

/// A record's three numbers, each `None` where the log does not have it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Record {
    submit: Option<u64>,
    run: Option<u64>,
    width: Option<u64>,
}

impl Log {
    fn skip(&mut self, reason: &'static str, count: usize) {
        if count > 0 {
            *self.skipped.entry(reason).or_default() += count as u64;
        }
    }

    /// Keeps a record as a job, if it is usable.
    fn add(&mut self, record: Record) -> Result<bool> {
        let reason = match record {
            Record { submit: None, .. } => "no_submit_time",
            Record { run: None | Some(0), .. } => "no_run_time",
            Record { width: None | Some(0), .. } => "no_width",
            Record { submit: Some(submit), run: Some(run), width: Some(width) }
                if width <= self.servers as u64 =>
            {
                if self.jobs.len() == LOG_JOBS {
                    return Err(Error::limit(format!(
                        "a log may have {} jobs",
                        amount(LOG_JOBS as f64)
                    )));
                }
                self.jobs.push(Job { submit, run, width: width as u32 });
                return Ok(true);
            }
            _ => "wider_than_cluster",
        };
        self.skip(reason, 1);
        Ok(false)
    }

    fn set_servers(&mut self, servers: Option<usize>) -> Result<()> {
        self.servers = servers.filter(|&servers| servers > 0).ok_or_else(|| {
            Error::input("the log does not say how many processors the cluster has")
                .with_help("give --servers N")
        })?;
        if self.servers > COUNT {
            return Err(Error::limit(format!(
                "a cluster may have {} servers",
                amount(COUNT as f64)
            )));
        }
        Ok(())
    }
}

/// Reads a log, plain or gzipped, and detects its format.
pub fn read<'a>(input: impl Read + 'a, options: LogOptions) -> Result<Log> {
    let mut lines = Lines::open(Box::new(input))?;
    let mut log =
        Log { format: "swf", servers: 0, jobs: vec![], skipped: IndexMap::new(), notes: vec![] };
    let (mut comments, mut titles) = (swf::Comments::default(), Vec::new());
    loop {
        let Some(line) = lines.next()?.filter(|_| titles.len() <= TITLE_LINES).map(str::to_owned)
        else {
            return Err(unrecognised(&titles));
        };
        let text = line.trim();
        if titles.is_empty() && text.starts_with('<') {
            return Err(Error::input("this is a web page or other markup, not a job log")
                .with_help(
                    "the download probably saved an error or index page; fetch the raw file",
                ));
        } else if swf::is_record(text) {
            lines.put_back();
            let servers = options.servers.or_else(|| comments.servers(&mut log.notes));
            log.set_servers(servers)?;
            swf::read(&mut lines, &mut log)?;
            break;
        } else if let Some(header) = Header::detect(&line, &mut lines)? {
            log.format = header.format();
            log.set_servers(options.servers)?;
            rows::read(&header, &mut lines, options, &mut log)?;
            break;
        } else if text.starts_with([';', '#']) {
            comments.read(text);
        } else if !text.trim_matches([',', '\t', ' ', '"']).is_empty() {
            titles.push((lines.number(), line));
        }
    }
    if let [(first, _), ..] = titles[..] {
        log.notes.push(format!(
            "{} line(s) of title from line {first} on were passed over.",
            titles.len()
        ));
    }
    if log.jobs.is_empty() {
        let reasons = itertools::join(
            log.skipped.iter().map(|(reason, count)| format!("; {count} skipped as {reason}")),
            "",
        );
        return Err(Error::input(format!("the log has no usable job{reasons}")));
    }
    log.jobs.sort_by_key(|job| job.submit);
    Ok(log)
}

fn unrecognised(titles: &[(usize, String)]) -> Error {
    match titles {
        [] => Error::input("the log has no jobs"),
        [(number, line), ..] if line.contains('\0') => {
            Error::input("this is a binary file, not a job log").at_line(*number)
        }
        [(number, _), ..] => Error::input(
            "the log has no header that names its columns, and is not in the Standard \
            Workload Format",
        )
        .with_help(format!("a CSV file needs the columns submit, run_time and width; {SACCT}"))
        .at_line(*number),
    }
}
