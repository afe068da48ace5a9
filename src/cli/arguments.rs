//! The command line.

use super::help;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand};
use prodform::{Arithmetic, Columns, Dates, DecimalMark, Durations, Limits, Plan};
use std::path::PathBuf;

/// Checks the formulas of product-form queueing theory in exact arithmetic, and solves large models.
#[derive(Parser)]
#[command(name = "prodform", version, after_help = help::PRODFORM)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// Print one JSON object instead of a table
    #[arg(long, global = true)]
    pub json: bool,
    /// Refuse work that would need more memory than this, such as 512M or 16G [default: 4G]
    #[arg(long, global = true, value_name = "SIZE", value_parser = size)]
    max_memory: Option<u64>,
    /// Refuse work that would take longer than this on one core [default: 600]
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
    /// Test the built-in theorems on a model, at its own parameter values
    #[command(after_help = help::CHECK)]
    Check {
        #[command(flatten)]
        model: ModelFile,
        /// Check all states with at most N open jobs [default: as many as take about a second]
        #[arg(long, value_name = "N")]
        jobs: Option<usize>,
        /// Test the balance equations of a cluster or a deadline network for all rates at once
        #[arg(long)]
        symbolic: bool,
    },
    /// Decide whether a model is stable, and compute its stationary metrics
    #[command(after_help = help::SOLVE)]
    Solve {
        #[command(flatten)]
        model: ModelFile,
        #[command(flatten)]
        arithmetic: ArithmeticFlags,
        /// Print the metrics as formulas in the parameters
        #[arg(long, conflicts_with_all = ["exact", "float"])]
        symbolic: bool,
        /// Give only the stability, the load and the bottleneck, which is much faster on a large model
        #[arg(long, conflicts_with = "symbolic")]
        stability: bool,
        /// Also give the probability of every state of a finite chain
        #[arg(long, conflicts_with_all = ["symbolic", "stability"])]
        states: bool,
        /// Compute only this metric, such as mean_jobs or 'delay_p99(one)'; may be repeated
        #[arg(long, value_name = "METRIC", conflicts_with_all = ["stability", "states"])]
        metric: Vec<String>,
        #[command(flatten)]
        delays: Delays,
        /// Plot the tail of each class's delay distribution to this file; implies --delays
        #[arg(long, value_name = "FILE", conflicts_with_all = ["symbolic", "stability", "states", "metric"])]
        svg: Option<PathBuf>,
        /// Write the formulas of --symbolic in LaTeX
        #[arg(long, requires = "symbolic")]
        latex: bool,
    },
    /// Prove or refute a model's claims, and a chain's measure and stability, for all parameter values
    #[command(after_help = help::PROVE)]
    Prove {
        #[command(flatten)]
        model: ModelFile,
        /// Decide only the claim or the check with this name
        #[arg(long, value_name = "NAME")]
        claim: Option<String>,
    },
    /// Test the built-in catalogue of published statements
    #[command(after_help = help::THEOREMS)]
    Theorems {
        /// Test only the statements with these names
        names: Vec<String>,
    },
    /// Say from a job log whether a cluster can keep up under FCFS, and how many processors it needs
    #[command(after_help = help::TRACE)]
    Trace(Trace),
    /// Estimate a model's metrics by simulation
    #[command(after_help = help::SIMULATE)]
    Simulate {
        #[command(flatten)]
        model: ModelFile,
        #[command(flatten)]
        effort: Effort,
        #[command(flatten)]
        delays: Delays,
        /// Interrupt each job of a cluster M times on average, and send it to the back of its queue
        #[arg(long, value_name = "M", default_value_t = 0.0)]
        interruptions: f64,
        /// Plot the distribution of the number at each node of a deadline network to this file
        #[arg(long, value_name = "FILE")]
        svg: Option<PathBuf>,
    },
    /// Tabulate or plot metrics against a parameter, the load or the number of servers
    #[command(after_help = help::SWEEP)]
    Sweep(Sweep),
    /// Write a model in the PRISM language or as a TOML model file, or write its proof for Coq
    #[command(after_help = help::EXPORT)]
    Export {
        #[command(flatten)]
        model: ModelFile,
        /// The format to write
        #[arg(long, value_parser = ["prism", "toml", "coq"], default_value = "prism")]
        format: String,
        /// For prism: drop arrivals to a cluster that holds N open jobs, so that its chain is finite [default: 5]
        #[arg(long, value_name = "N")]
        jobs: Option<usize>,
    },
    /// List the bundled example models, or print one
    #[command(after_help = help::EXAMPLE)]
    Example {
        /// The name of the example to print
        name: Option<String>,
    },
    /// Print a script that completes commands and options in a shell
    #[command(after_help = help::COMPLETIONS)]
    Completions {
        /// The shell that the script is for
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
pub struct ModelFile {
    /// The model file (TOML, JSON or JMVA), or - for standard input
    pub model: PathBuf,
    /// Give a parameter another value; may be repeated
    #[arg(long, value_name = "NAME=VALUE")]
    pub set: Vec<String>,
    /// The file's text encoding, such as windows-1252 [default: UTF-8 or UTF-16]
    #[arg(long, value_name = "LABEL")]
    pub encoding: Option<String>,
}

#[derive(Args)]
pub struct ArithmeticFlags {
    /// Compute in exact fractions [default: if that takes at most about a second]
    #[arg(long, conflicts_with = "float")]
    exact: bool,
    /// Compute in floating point, with guaranteed error bounds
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
    /// Add the metric `within`, the probability that the delay is at most T
    #[arg(long, value_name = "T", value_parser = prodform::number)]
    pub within: Option<prodform::Rational>,
}

#[derive(Args)]
pub struct Effort {
    /// The random seed of the simulation
    #[arg(long, value_name = "N", default_value_t = Plan::default().seed)]
    seed: u64,
    /// The number of independent runs
    #[arg(long, value_name = "N", default_value_t = Plan::default().runs)]
    runs: usize,
    /// The number of events in each run, after a warm-up of N/4 events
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
    /// The job log (SWF, sacct output or CSV, plain or gzipped), or - for standard input
    pub log: PathBuf,
    /// The number of processors in the cluster [default: read from an SWF header]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..).map(|n| n as usize))]
    pub servers: Option<usize>,
    /// Write a `rigid` model that is fitted to the log to this file
    #[arg(long, value_name = "FILE")]
    pub emit_model: Option<PathBuf>,
    /// How to read times such as 01/02/2024 or 45352.5, if the log leaves it in doubt
    #[arg(long, value_parser = one_of(&[
        ("day-first", Dates::DayFirst),
        ("month-first", Dates::MonthFirst),
        ("year-first", Dates::YearFirst),
        ("serial-days", Dates::SerialDays),
        ("seconds", Dates::Seconds),
    ]))]
    pub dates: Option<Dates>,
    /// The decimal mark, if numbers such as 1.234 leave it in doubt
    #[arg(long, value_parser = one_of(&[("point", DecimalMark::Point), ("comma", DecimalMark::Comma)]))]
    pub decimal: Option<DecimalMark>,
    /// Whether a duration such as 1:30 is in hours and minutes, or in minutes and seconds
    #[arg(long, value_parser = one_of(&[("h:mm", Durations::HoursMinutes), ("m:ss", Durations::MinutesSeconds)]))]
    pub durations: Option<Durations>,
    /// Say which column has which role, by its heading or by its number from 1
    #[arg(long, value_name = "ROLE=COLUMN,...")]
    pub columns: Option<Columns>,
    /// The separator between fields [default: detected]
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
    /// The quantity to vary, and its range
    #[arg(long, value_name = "NAME=FROM:TO:STEP")]
    pub vary: String,
    /// A metric to show, or an expression in metrics; may be repeated [default: all metrics]
    #[arg(long, value_name = "METRIC")]
    pub metric: Vec<String>,
    /// Write the table to this file as CSV
    #[arg(long, value_name = "FILE")]
    pub csv: Option<PathBuf>,
    /// Plot the metrics to this file
    #[arg(long, value_name = "FILE")]
    pub svg: Option<PathBuf>,
    /// Also simulate the model at each point
    #[arg(long)]
    pub simulate: bool,
    /// Also simulate a cluster, once for each of these mean numbers of interruptions per job
    #[arg(long, value_name = "M,…", value_delimiter = ',')]
    pub interruptions: Vec<f64>,
    /// Add bounds for a tree or a random cluster whose capacities are known within a factor 1 ± E
    #[arg(long, value_name = "E,…", value_delimiter = ',')]
    pub epsilon: Vec<String>,
    #[command(flatten)]
    pub delays: Delays,
    #[command(flatten)]
    pub effort: Effort,
    #[command(flatten)]
    pub arithmetic: ArithmeticFlags,
}
