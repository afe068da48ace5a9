//! What each column of a table of jobs means.

use crate::error::{Error, Result};
use itertools::Itertools;
use std::str::FromStr;

/// The part that a column plays in making a job.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Id,
    Submit,
    Start,
    End,
    Run,
    Width,
    Requested,
    State,
    Suspended,
    Task,
    Cluster,
}

/// Each role, its name in [`Columns`], and its usual headings as [`key`] gives them, the most
/// precise first.
pub const ROLES: [(Role, &str, &str); 11] = [
    (Role::Id, "id", "jobidraw jobid jobnumber"),
    (
        Role::Submit,
        "submit",
        "submit submittime submitted submittedat submissiontime submission submitdate arrival \
         arrivaltime queuedtimestamp",
    ),
    (Role::Start, "start", "start starttime started startingtime starttimestamp"),
    (Role::End, "end", "end endtime ended finishtime endtimestamp"),
    (Role::Run, "run_time", "elapsedraw elapsed runtime elapsedtime duration executiontime run"),
    (
        Role::Width,
        "width",
        "alloccpus ncpus width processors procs nprocs numprocs allocatedprocessors cpus cores \
         cpunum numcpus coresused requestednumberofresources alloctres",
    ),
    (Role::Requested, "requested", "reqcpus requestedprocessors reqtres"),
    (Role::State, "state", "state"),
    (Role::Suspended, "suspended", "suspended"),
    (Role::Task, "task", "arraytaskid taskid tasknumber arrayindex jobindex"),
    (Role::Cluster, "cluster", "cluster"),
];

/// Something for each role.
pub type ByRole<T> = [Option<T>; ROLES.len()];

/// What a column's cells look like, whether or not it has a role.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// What users like to write, delimiters and line breaks included.
    Text,
    /// Slurm's `cpu=4,mem=4G`.
    Resources,
    /// Slurm's `n[1-3,7],m2`.
    List,
    /// A count, an id, a time or a duration.
    Numeric,
    /// A name, such as that of a state.
    Word,
    Unknown,
}

const SHAPES: [(Shape, &str); 5] = [
    (
        Shape::Text,
        "jobname name submitline comment admincomment systemcomment workdir constraints extra \
         container stdout stderr stdin",
    ),
    (Shape::Resources, "alloctres reqtres tresusageinave tresusageinmax tresusageintot"),
    (Shape::List, "nodelist allocgres reqgres licenses flags"),
    (
        Shape::Numeric,
        "jobid jobidraw nnodes allocnodes reqnodes ntasks uid gid priority exitcode eligible \
         derivedexitcode cputime cputimeraw totalcpu usercpu systemcpu timelimit timelimitraw \
         planned reserved reqmem maxrss elapsed elapsedraw ncpus alloccpus reqcpus submit start end",
    ),
    (Shape::Word, "state user group account partition qos cluster"),
];

/// A heading without case, spaces, punctuation or a unit of seconds.
pub fn key(heading: &str) -> String {
    let name = heading.trim().to_lowercase();
    let unit = ["(s)", "[s]", "_s", "(sec)", "_sec", "_secs", "(seconds)", "_seconds", " seconds"];
    let name = unit.iter().find_map(|unit| name.strip_suffix(unit)).unwrap_or(&name);
    name.chars().filter(|c| c.is_alphanumeric()).collect()
}

impl Shape {
    pub fn of(heading: &str) -> Self {
        let key = key(heading);
        let known = SHAPES.iter().find(|(_, keys)| keys.split(' ').contains(&key.as_str()));
        known.map_or(Self::Unknown, |known| known.0)
    }

    /// Whether a cell may hold the delimiter without quotes.
    pub fn holds(self, delimiter: &str) -> bool {
        self == Self::Text || (delimiter == "," && matches!(self, Self::Resources | Self::List))
    }

    /// Whether a cell looks as the column's cells do.
    pub fn fits(self, cell: &str) -> bool {
        let numeric = cell.starts_with(|c: char| c.is_ascii_digit());
        super::fields::is_missing(cell)
            || match self {
                Self::Text | Self::Unknown => true,
                Self::Resources => {
                    let mut names = cell.split(',').map(|pair| Some(pair.split_once('=')?.0));
                    names.clone().all(|name| name.is_some()) && names.all_unique()
                }
                Self::List => cell.matches('[').count() == cell.matches(']').count(),
                Self::Numeric => numeric || ["UNLIMITED", "Partition_Limit"].contains(&cell),
                Self::Word => !numeric,
            }
    }
}

/// The columns that a user names, each by its heading or by its number from 1.
///
/// The roles are `submit`, `run_time`, `width`, `start`, `end`, `id`, `state`, `suspended`,
/// `requested`, `task` and `cluster`.
///
/// ```
/// let mut reading = prodform::LogOptions::default();
/// reading.columns = "submit=QUEUED,run_time=SECONDS,width=4".parse()?;
/// # Ok::<(), prodform::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Columns(ByRole<String>);

impl FromStr for Columns {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut columns = Self::default();
        for pair in text.split(',') {
            let (name, column) = pair.split_once('=').unwrap_or((pair, ""));
            let name = name.trim();
            let column = column.trim();
            let Some(role) = ROLES.iter().position(|role| role.1 == name) else {
                let roles = ROLES.iter().map(|role| role.1).join(", ");
                return Err(Error::input(format!("`{name}` is not one of the roles {roles}")));
            };
            if column.is_empty() || column.parse() == Ok(0usize) {
                return Err(Error::input(format!(
                    "`{name}=` needs a heading, or a column's number from 1"
                )));
            }
            if columns.0[role].replace(column.to_owned()).is_some() {
                return Err(Error::input(format!("`{name}` is given twice")));
            }
        }
        Ok(columns)
    }
}

impl Columns {
    pub(super) fn is_empty(&self) -> bool {
        self.0.iter().all(Option::is_none)
    }

    /// Whether columns are named, and all by number, so that the log needs no header.
    pub(super) fn are_numbers(&self) -> bool {
        !self.is_empty() && self.0.iter().flatten().all(|column| column.parse::<usize>().is_ok())
    }

    /// Where each role is among `headings`, and the first named column that is not there.
    pub(super) fn places(&self, headings: &[String]) -> (ByRole<usize>, Option<String>) {
        let keys = headings.iter().map(|heading| key(heading)).collect_vec();
        let find = |column: &String| match column.parse::<usize>() {
            Ok(number) => (number <= headings.len()).then(|| number - 1),
            Err(_) => (headings.iter().position(|heading| heading == column))
                .or_else(|| keys.iter().position(|own| !own.is_empty() && *own == key(column))),
        };
        let named = self.0.each_ref().map(|column| column.as_ref().and_then(find));
        let is_named = |role: Role| self.0[role as usize].is_some();
        let places = ROLES.map(|(role, _, usual)| {
            let timed = role == Role::Run && is_named(Role::Start) && is_named(Role::End);
            if is_named(role) || timed {
                return named[role as usize];
            }
            usual.split(' ').find_map(|usual| {
                (0..keys.len()).find(|&at| keys[at] == usual && !named.contains(&Some(at)))
            })
        });
        (places, self.0.iter().flatten().find(|column| find(column).is_none()).cloned())
    }
}
