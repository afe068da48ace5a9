//! The command line.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand};
use prodform::{Arithmetic, Columns, Dates, DecimalMark, Durations, Limits, Plan};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  prodform example three-servers > model.toml
  prodform check model.toml
  prodform solve model.toml --json
  prodform example claims | prodform prove -
  prodform trace jobs.swf.gz

Exit codes: 0 answered, 1 refuted, 2 bad input or usage, 3 past a limit or undecided.";

/// Certifies product-form queueing theory in exact arithmetic, and computes with it at scale.
#[derive(Parser)]
#[command(name = "prodform", version, after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// Print one JSON object instead of a table
    #[arg(long, global = true)]
    pub json: bool,
    /// Refuse work estimated to need more memory, such as 512M or 16G [default: 4G]
    #[arg(long, global = true, value_name = "SIZE", value_parser = size)]
    max_memory: Option<u64>,
    /// Refuse work estimated to take longer on one core [default: 600]
    #[arg(long, global = true, value_name = "SECONDS")]
    max_seconds: Option<u64>,
}

impl Arguments {
    pub fn limits(&self) -> Limits {
        let mut limits = Limits::default();
        limits.memory = self.max_memory.unwrap_or(limits.memory);
        limits.seconds = self.max_seconds.map_or(limits.seconds, |seconds| seconds as f64);
        limits
    }
}

fn size(text: &str) -> Result<u64, String> {
    let upper = text.to_uppercase();
    let (number, unit) =
        upper.split_at(upper.find(|c: char| c.is_alphabetic()).unwrap_or(upper.len()));
    let power =
        ["K", "M", "G", "T"].iter().position(|prefix| *prefix == unit.trim_end_matches(['I', 'B']));
    let bytes = number
        .trim()
        .parse::<f64>()
        .ok()
        .zip(power)
        .map(|(number, power)| number * 1024f64.powi(power as i32 + 1));
    bytes
        .filter(|&bytes| bytes >= 1.0)
        .map(|bytes| bytes as u64)
        .ok_or_else(|| "write a size with a unit, such as 512M or 16G".into())
}

/// Accepts the names of `choices`.
fn one_of<T: Copy + Send + Sync>(
    choices: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    let chosen = |name: String| {
        choices
            .iter()
            .find(|choice| choice.0 == name)
            .map(|choice| choice.1)
            .ok_or("no such choice")
    };
    PossibleValuesParser::new(choices.iter().map(|choice| choice.0)).try_map(chosen)
}

#[derive(Subcommand)]
pub enum Command {
    /// Certify every theorem that applies to a model
    #[command(
        after_help = "Examples:\n  prodform check model.toml --jobs 6\n  prodform check model.toml \
            --symbolic"
    )]
    Check {
        #[command(flatten)]
        model: ModelFile,
        /// Cover all states with at most N transient jobs [default: about a second's worth]
        #[arg(long, value_name = "N")]
        jobs: Option<usize>,
        /// Certify the equations of a cluster or a deadline network for all rates at once
        #[arg(long)]
        symbolic: bool,
    },
    /// Decide stability and compute the metrics
    #[command(
        after_help = "Examples:\n  prodform solve model.toml --exact\n  prodform solve model.toml \
            --set mu=3/2 --float\n  prodform solve model.toml --symbolic --latex"
    )]
    Solve {
        #[command(flatten)]
        model: ModelFile,
        #[command(flatten)]
        arithmetic: ArithmeticFlags,
        /// Print the metrics as rational functions of the parameters
        #[arg(long, conflicts_with_all = ["exact", "float"])]
        symbolic: bool,
        /// Give only stability, load and bottleneck, which need no recursion over sets of classes
        #[arg(long, conflicts_with = "symbolic")]
        stability: bool,
        /// Also give the probability of every state of a finite chain
        #[arg(long, conflicts_with_all = ["symbolic", "stability"])]
        states: bool,
        /// Keep, and compute, only this metric, such as mean_jobs or 'delay_p99(one)'; repeat for more
        #[arg(long, value_name = "METRIC", conflicts_with_all = ["stability", "states"])]
        metric: Vec<String>,
        #[command(flatten)]
        delays: Delays,
        /// Draw the tail of each class's delay; this implies --delays
        #[arg(long, value_name = "FILE", conflicts_with_all = ["symbolic", "stability", "states", "metric"])]
        svg: Option<PathBuf>,
        /// Write the functions of --symbolic in LaTeX
        #[arg(long, requires = "symbolic")]
        latex: bool,
    },
    /// Decide a model's [claims], and a chain's measure, for all values of the parameters
    #[command(after_help = "Example:\n  prodform example claims | prodform prove -")]
    Prove {
        #[command(flatten)]
        model: ModelFile,
        /// Decide only this claim or balance
        #[arg(long, value_name = "NAME")]
        claim: Option<String>,
    },
    /// Run the built-in catalogue of published statements
    #[command(
        after_help = "Examples:\n  prodform theorems\n  prodform theorems networks-equation-15"
    )]
    Theorems {
        /// Run only these statements
        names: Vec<String>,
    },
    /// Judge and size a cluster from its job log
    #[command(after_help = "Examples:\n  prodform trace jobs.swf.gz\n  sacct -aXP -o \
            JobID,Submit,End,ElapsedRaw,AllocCPUS,State | prodform trace - --servers 512")]
    Trace(Trace),
    /// Estimate the metrics by simulation, beside the theory's values
    #[command(after_help = "Example:\n  prodform simulate model.toml --interruptions 5 --runs 20")]
    Simulate {
        #[command(flatten)]
        model: ModelFile,
        #[command(flatten)]
        effort: Effort,
        #[command(flatten)]
        delays: Delays,
        /// The mean number of times that the scheduler interrupts a job
        #[arg(long, value_name = "M", default_value_t = 0.0)]
        interruptions: f64,
        /// Draw the marginal laws of a deadline network
        #[arg(long, value_name = "FILE")]
        svg: Option<PathBuf>,
    },
    /// Tabulate or plot metrics against a parameter, the load or the servers
    #[command(
        after_help = "Example:\n  prodform sweep model.toml --vary load=0.1:0.9:0.1 --metric \
            service_rate --svg rates.svg"
    )]
    Sweep(Sweep),
    /// Write a model's chain for Storm and PRISM
    #[command(after_help = "Example:\n  prodform export model.toml --format prism > model.sm")]
    Export {
        #[command(flatten)]
        model: ModelFile,
        /// The language
        #[arg(long, value_parser = ["prism", "toml"], default_value = "prism")]
        format: String,
        /// The cap on transient jobs [default: 5]
        #[arg(long, value_name = "N")]
        jobs: Option<usize>,
    },
    /// List the bundled models, or print one
    #[command(after_help = "Example:\n  prodform example three-servers > model.toml")]
    Example {
        /// The model to print
        name: Option<String>,
    },
    /// Print a script that completes commands and options in a shell
    #[command(after_help = "Example:\n  source <(prodform completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
pub struct ModelFile {
    /// The model file: TOML, JSON or JMVA; - reads standard input
    pub model: PathBuf,
    /// Override a parameter
    #[arg(long, value_name = "NAME=VALUE")]
    pub set: Vec<String>,
    /// The file's code page, such as windows-1252 [default: UTF-8 or UTF-16]
    #[arg(long, value_name = "LABEL")]
    pub encoding: Option<String>,
}

#[derive(Args)]
pub struct ArithmeticFlags {
    /// Compute in rationals [default: where that takes about a second]
    #[arg(long, conflicts_with = "float")]
    exact: bool,
    /// Compute in floats with guaranteed bounds
    #[arg(long)]
    float: bool,
}

impl ArithmeticFlags {
    pub fn choice(&self) -> Arithmetic {
        match (self.exact, self.float) {
            (true, _) => Arithmetic::Exact,
            (_, true) => Arithmetic::Float,
            _ => Arithmetic::Auto,
        }
    }
}

#[derive(Args)]
pub struct Delays {
    /// Add the variance and the quantiles of each class's delay in a cluster
    #[arg(long)]
    pub delays: bool,
    /// Add `within`, the probability of a delay of at most T
    #[arg(long, value_name = "T", value_parser = prodform::number)]
    pub within: Option<prodform::Rational>,
}

#[derive(Args)]
pub struct Effort {
    /// The seed of the simulation
    #[arg(long, value_name = "N", default_value_t = Plan::default().seed)]
    seed: u64,
    /// Independent replications
    #[arg(long, value_name = "N", default_value_t = Plan::default().runs)]
    runs: usize,
    /// Events measured in each replication, after a warm-up of a quarter as many
    #[arg(long, value_name = "N", default_value_t = Plan::default().events)]
    events: u64,
}

impl Effort {
    pub fn plan(&self, interruptions: f64) -> Plan {
        let mut plan = Plan::default();
        plan.seed = self.seed;
        plan.runs = self.runs;
        plan.events = self.events;
        plan.interruptions = interruptions;
        plan
    }
}

#[derive(Args)]
pub struct Trace {
    /// The log: SWF, sacct output or CSV, plain or gzipped; - reads standard input
    pub log: PathBuf,
    /// The number of processors [default: the SWF header's]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..).map(|n| n as usize))]
    pub servers: Option<usize>,
    /// Write the fitted rigid model
    #[arg(long, value_name = "FILE")]
    pub emit_model: Option<PathBuf>,
    /// How to read times such as 01/02/2024 or 45352.5, where the log does not show it
    #[arg(long, value_parser = one_of(&[
        ("day-first", Dates::DayFirst),
        ("month-first", Dates::MonthFirst),
        ("year-first", Dates::YearFirst),
        ("serial-days", Dates::SerialDays),
        ("seconds", Dates::Seconds),
    ]))]
    pub dates: Option<Dates>,
    /// The decimal mark, where numbers such as 1.234 leave it open
    #[arg(long, value_parser = one_of(&[("point", DecimalMark::Point), ("comma", DecimalMark::Comma)]))]
    pub decimal: Option<DecimalMark>,
    /// What a duration such as 1:30 means
    #[arg(long, value_parser = one_of(&[("h:mm", Durations::HoursMinutes), ("m:ss", Durations::MinutesSeconds)]))]
    pub durations: Option<Durations>,
    /// Name columns by heading or by number from 1: submit=QUEUED,run_time=SECONDS,width=4; also start, end, id, state
    #[arg(long, value_name = "ROLE=COLUMN,...")]
    pub columns: Option<Columns>,
    /// What stands between two fields [default: detected]
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub delimiter: Option<String>,
    /// Use only the jobs submitted at this time or later
    #[arg(long, value_name = "TIME")]
    pub from: Option<String>,
    /// Use only the jobs submitted at this time or earlier
    #[arg(long, value_name = "TIME")]
    pub to: Option<String>,
    #[command(flatten)]
    pub arithmetic: ArithmeticFlags,
}

#[derive(Args)]
pub struct Sweep {
    #[command(flatten)]
    pub model: ModelFile,
    /// A parameter, `load` (which scales all arrivals to that load) or `servers`
    #[arg(long, value_name = "NAME=FROM:TO:STEP")]
    pub vary: String,
    /// A metric or an expression, such as mean_jobs or '1/mean_delay(one)'; repeat for more [default: all]
    #[arg(long, value_name = "METRIC")]
    pub metric: Vec<String>,
    /// Write the table as CSV
    #[arg(long, value_name = "FILE")]
    pub csv: Option<PathBuf>,
    /// Draw the metrics
    #[arg(long, value_name = "FILE")]
    pub svg: Option<PathBuf>,
    /// Add simulated points
    #[arg(long)]
    pub simulate: bool,
    /// Add simulated points for each of these mean numbers of interruptions
    #[arg(long, value_name = "M,…", value_delimiter = ',')]
    pub interruptions: Vec<f64>,
    /// Add the bounds for each of these uncertainties in a tree or a random cluster
    #[arg(long, value_name = "E,…", value_delimiter = ',')]
    pub epsilon: Vec<String>,
    #[command(flatten)]
    pub delays: Delays,
    #[command(flatten)]
    pub effort: Effort,
    #[command(flatten)]
    pub arithmetic: ArithmeticFlags,
}
