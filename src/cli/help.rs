//! The text that `--help` prints after the options.

/// Which of the three ways to decide a statement is which.
macro_rules! ways_to_decide {
    () => {
        "\
Three ways to decide a statement:
  check             tests the built-in theorems at the parameter values in the file
  check --symbolic  tests the balance equations of a cluster or a deadline network for all rates
  prove             decides the file's claims, and a chain's measure and stability, for all values
Each verdict comes with its scope: the states and the parameter values that it covers."
    };
}

pub const PRODFORM: &str = concat!(
    ways_to_decide!(),
    "

Examples:
  prodform example three-servers > model.toml
  prodform check model.toml
  prodform solve model.toml --json
  prodform example claims | prodform prove -
  prodform trace jobs.swf.gz

Exit codes:
  0  the command gave an answer
  1  a check or a claim was refuted
  2  the input or the command line is wrong
  3  the work is past a limit, or a statement is undecided"
);

pub const CHECK: &str = concat!(
    ways_to_decide!(),
    "

Examples:
  prodform check model.toml --jobs 6
  prodform check model.toml --symbolic"
);

pub const PROVE: &str = concat!(
    ways_to_decide!(),
    "

Examples:
  prodform example claims | prodform prove -
  prodform example erlang-c | prodform prove -
  prodform example jackson | prodform prove - --claim global-balance"
);

pub const SOLVE: &str = "\
Every value is an exact fraction, or a decimal with a guaranteed error bound. With neither --exact
nor --float, the arithmetic is exact if that is estimated to take at most about a second.

Examples:
  prodform solve model.toml --exact
  prodform solve model.toml --set mu=3/2 --float
  prodform solve model.toml --symbolic --latex";

pub const THEOREMS: &str = "\
Some published statements are false, and are expected to be refuted. The exit code is 0 if every
statement gets its expected verdict.

Examples:
  prodform theorems
  prodform theorems networks-equation-15";

pub const TRACE: &str = "\
The main roles of --columns are submit, run_time, width (the number of processors of a job), start,
end, id and state. For example: --columns submit=QUEUED,run_time=SECONDS,width=4

Examples:
  prodform trace jobs.swf.gz
  sacct -aXP -o JobID,Submit,End,ElapsedRaw,AllocCPUS,State | prodform trace - --servers 512";

pub const SIMULATE: &str = "\
Each estimate comes with a 95% confidence interval, and with the theoretical value if one is known.

Example:
  prodform simulate model.toml --interruptions 5 --runs 20";

pub const SWEEP: &str = "\
NAME is a parameter of the file, `servers`, or `load`. Varying `load` scales all the arrival rates
so that the model has that load.

Examples:
  prodform sweep model.toml --vary load=0.1:0.9:0.1 --metric service_rate --svg rates.svg
  prodform sweep model.toml --vary mu=1:2:0.25 --metric '1/mean_delay(one)'";

pub const EXPORT: &str = "\
Formats:
  prism  the Markov chain of a cluster, rigid or chain model, for the PRISM and Storm model checkers
  toml   the model file itself, for any kind of model; this converts a JSON or a JMVA file
  coq    the balance equations of a chain and their proofs, as one file for coqc to check

Examples:
  prodform export model.toml --format prism > model.sm
  prodform export network.jmva --format toml > network.toml
  prodform export chain.toml --format coq > chain.v";

pub const EXAMPLE: &str = "\
Example:
  prodform example three-servers > model.toml";

pub const COMPLETIONS: &str = "\
Example:
  source <(prodform completions bash)";
