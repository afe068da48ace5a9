//! What each command does.

use super::Exit;
use super::arguments::{Command, ModelFile, Sweep, Trace};
use super::files::{self, Destination};
use crate::Rational;
use crate::error::{Error, Result};
use crate::input::log::{self, LogOptions};
use crate::input::{Source, bundled, text::read_model};
use crate::limits::Meter;
use crate::model::System;
use crate::number::symbolic::Notation;
use crate::report::{chart, csv, json, model, prism, text};
use crate::simulate::{Plan, simulate};
use crate::solve::{Arithmetic, solve, stability, trace};
use crate::sweep::Request;
use crate::theorems::{self, Check, Verdict, catalogue, prove};
use serde_json::Value;
use std::path::{Path, PathBuf};

/// What to print, and how to exit.
pub struct Outcome {
    pub output: String,
    pub exit: Exit,
    /// The files to write, with their contents.
    pub files: Vec<(Destination, Vec<u8>)>,
}

/// One run of the command.
pub struct Context<'a> {
    meter: &'a Meter,
    json: bool,
    in_use: Vec<PathBuf>,
    /// The name of the input, once there is one.
    pub input: Option<String>,
    /// The text of the model.
    pub text: String,
    /// Notices for standard error.
    pub notes: Vec<String>,
}

/// Where an optional output goes: `None` inside is standard output.
type Target = Option<Option<Destination>>;

impl<'a> Context<'a> {
    pub fn new(meter: &'a Meter, json: bool) -> Self {
        Self {
            meter,
            json,
            in_use: Vec::new(),
            input: None,
            text: String::new(),
            notes: Vec::new(),
        }
    }

    fn open(&mut self, path: &Path) -> Result<Box<dyn std::io::Read>> {
        self.input = Some(if files::is_standard(path) {
            "standard input".into()
        } else {
            path.display().to_string()
        });
        self.in_use.push(path.to_owned());
        self.meter.progress.begin("reading", 0);
        files::open(path)
    }

    fn source(&mut self, file: &ModelFile) -> Result<Source> {
        self.text = read_model(self.open(&file.model)?, file.encoding.as_deref())?;
        let mut source = Source::parse(&self.text)?.metered(self.meter);
        for setting in &file.set {
            let set = setting.split_once('=').ok_or_else(|| Error::input("expected NAME=VALUE"));
            set.and_then(|(name, value)| source.set(name.trim(), value))
                .map_err(|e| e.about(format_args!("--set {setting}")))?;
        }
        Ok(source)
    }

    fn target(&mut self, path: Option<&PathBuf>) -> Result<Target> {
        let destination = |path: &PathBuf| {
            (!files::is_standard(path))
                .then(|| Destination::new(path, &mut self.in_use))
                .transpose()
        };
        path.map(destination).transpose()
    }

    fn answer(&self, json: impl FnOnce() -> Value, text: impl FnOnce() -> String) -> Outcome {
        Outcome {
            output: if self.json { format!("{:#}\n", json()) } else { text() },
            exit: Exit::Answered,
            files: Vec::new(),
        }
    }

    /// Adds the files. One that was sent to standard output takes the place of the result.
    fn deliver(
        &self,
        mut outcome: Outcome,
        outputs: Vec<(Option<Destination>, std::io::Result<Vec<u8>>)>,
    ) -> Result<Outcome> {
        if outputs.iter().filter(|output| output.0.is_none()).count() + usize::from(self.json) > 1 {
            return Err(Error::input("only one result can go to standard output"));
        }

        for (destination, content) in outputs {
            let content = content
                .map_err(|error| Error::input(format!("cannot produce the output: {error}")))?;
            match destination {
                Some(destination) => outcome.files.push((destination, content)),
                None => outcome.output = String::from_utf8_lossy(&content).into_owned(),
            }
        }
        Ok(outcome)
    }

    fn verdicts(&self, kind: &str, checks: &[Check]) -> Outcome {
        let any = |verdict| checks.iter().any(|check| check.verdict == verdict);
        let exit = match (any(Verdict::Refuted), any(Verdict::Undecided)) {
            (true, _) => Exit::Refuted,
            (_, true) => Exit::Undecided,
            _ => Exit::Answered,
        };
        Outcome { exit, ..self.answer(|| json::checks(kind, checks), || text::checks(checks)) }
    }

    pub fn run(&mut self, command: &Command) -> Result<Outcome> {
        let meter = self.meter;
        match command {
            Command::Check { model, jobs, symbolic: false } => {
                let system = self.source(model)?.system()?;
                Ok(self.verdicts(system.kind(), &theorems::check(&system, *jobs, meter)?))
            }
            Command::Check { model, jobs, symbolic: true } => match self.source(model)?.system()? {
                System::Cluster(cluster) => Ok(self.verdicts(
                    "cluster",
                    &theorems::cluster::check_symbolic(cluster, *jobs, meter)?,
                )),
                other => Err(Error::input(format!(
                    "--symbolic checks a cluster, not a `{}` model",
                    other.kind()
                ))),
            },
            Command::Solve { model, symbolic: true, latex, .. } => self.functions(model, *latex),
            Command::Solve { model, arithmetic, stability: brief, .. } => {
                let system = self.source(model)?.system()?;
                let answer = if *brief {
                    stability(&system, meter)
                } else {
                    solve(&system, arithmetic.choice(), meter)
                }?;
                self.notes.clone_from(&answer.notes);
                Ok(self.answer(|| json::solution(&answer), || text::solution(&answer)))
            }
            Command::Prove { model } => {
                let source = self.source(model)?;
                let kind = source.system::<Rational>()?.kind();
                Ok(self.verdicts(kind, &prove::prove(&source, meter)?))
            }
            Command::Theorems { names } => {
                let entries = catalogue::catalogue(names, meter)?;
                let exit = if entries.iter().all(|entry| entry.check.verdict == entry.expected) {
                    Exit::Answered
                } else {
                    Exit::Refuted
                };
                Ok(Outcome {
                    exit,
                    ..self.answer(|| json::catalogue(&entries), || text::catalogue(&entries))
                })
            }
            Command::Trace(arguments) => self.trace(arguments),
            Command::Simulate { model, effort, interruptions, svg } => {
                self.simulate(model, &effort.plan(*interruptions), svg.as_ref())
            }
            Command::Sweep(arguments) => self.sweep(arguments),
            Command::Export { model, jobs, format } => {
                let source = self.source(model)?;
                let system = source.system()?;
                let prism::Export { text: chain, notes } =
                    prism::export(&system, *jobs, meter).map_err(|error| source.locate(error))?;
                self.notes = notes;
                Ok(self.answer(|| json::wrapped(format, chain.as_str().into()), || chain.clone()))
            }
            Command::Example { name: Some(name) } => {
                let model = bundled::text(name)?;
                Ok(self.answer(|| json::wrapped("model", model.into()), || model.to_owned()))
            }
            Command::Example { name: None } => {
                let rows = bundled::MODELS.iter().map(|(name, text)| {
                    vec![
                        name.to_string(),
                        text.lines().next().unwrap_or_default().trim_start_matches("# ").to_owned(),
                    ]
                });
                let names = || bundled::MODELS.iter().map(|model| model.0).collect();
                Ok(self.answer(
                    || json::wrapped("examples", names()),
                    || text::table(&["example", "description"], rows),
                ))
            }
        }
    }

    fn functions(&mut self, model: &ModelFile, latex: bool) -> Result<Outcome> {
        let source = self.source(model)?;
        let formulas = prove::solve_symbolic(&source, self.meter)?;
        let system = source.system()?;
        let values = solve(&system, Arithmetic::Auto, self.meter)
            .or_else(|_| stability(&system, self.meter))?;
        self.notes.clone_from(&formulas.answer.notes);
        let notation = if latex { Notation::Latex } else { Notation::Text };
        Ok(self.answer(
            || json::functions(&formulas, &values),
            || text::functions(&formulas, notation),
        ))
    }

    fn trace(&mut self, arguments: &Trace) -> Result<Outcome> {
        let input = self.open(&arguments.log)?;
        let target = self.target(arguments.emit_model.as_ref())?;
        let options = LogOptions {
            servers: arguments.servers,
            dates: arguments.dates,
            decimal_mark: arguments.decimal,
        };
        let log = log::read(input, options)?;
        let mut assessment =
            trace::assess(&log.jobs, log.servers, arguments.arithmetic.choice(), self.meter)?;
        assessment.answer.notes.splice(..0, log.notes.iter().cloned());
        self.notes.clone_from(&assessment.answer.notes);
        let outcome =
            self.answer(|| json::trace(&log, &assessment), || text::trace(&log, &assessment));
        self.deliver(
            outcome,
            Vec::from_iter(
                target.map(|target| (target, Ok(model::fitted(&assessment).into_bytes()))),
            ),
        )
    }

    fn simulate(
        &mut self,
        model: &ModelFile,
        plan: &Plan,
        svg: Option<&PathBuf>,
    ) -> Result<Outcome> {
        let system = self.source(model)?.system()?;
        if svg.is_some() && !matches!(system, System::Deadline(_)) {
            return Err(Error::input("--svg draws the marginals of a deadline network")
                .with_help("`sweep --simulate --svg` draws any model"));
        }
        let target = self.target(svg)?;
        let simulation = simulate(&system, plan, self.meter)?;
        self.notes.clone_from(&simulation.answer.notes);
        let outcome = self
            .answer(|| json::simulation(&simulation, plan), || text::simulation(&simulation, plan));
        let picture = |target| {
            (target, chart::marginals(&simulation.marginals).render().map(String::into_bytes))
        };
        self.deliver(outcome, Vec::from_iter(target.map(picture)))
    }

    fn sweep(&mut self, arguments: &Sweep) -> Result<Outcome> {
        let source = self.source(&arguments.model)?;
        let (csv, svg) =
            (self.target(arguments.csv.as_ref())?, self.target(arguments.svg.as_ref())?);
        let uninterrupted =
            (arguments.simulate && arguments.interruptions.is_empty()).then_some(0.0);
        let request = Request {
            vary: arguments.vary.clone(),
            metrics: arguments.metric.clone(),
            plans: arguments
                .interruptions
                .iter()
                .copied()
                .chain(uninterrupted)
                .map(|m| arguments.effort.plan(m))
                .collect(),
            epsilons: arguments.epsilon.clone(),
            arithmetic: arguments.arithmetic.choice(),
        };
        let sweep = request.run(&source, self.meter)?;
        self.notes.extend(sweep.notes.iter().cloned());
        let table = csv.map(|target| (target, csv::sweep(&sweep)));
        let picture = svg.map(|target| {
            (
                target,
                chart::sweep(&sweep, !request.metrics.is_empty()).render().map(String::into_bytes),
            )
        });
        self.deliver(
            self.answer(|| json::sweep(&sweep), || text::sweep(&sweep)),
            table.into_iter().chain(picture).collect(),
        )
    }
}
