//! What each command does.

use super::Exit;
use super::arguments::{Arguments, Command, Delays, ModelFile, Sweep, Trace};
use super::colour;
use super::failure::{Failure, Result};
use super::files::{self, Destination};
use clap::CommandFactory;
use prodform::{
    Check, Example, Kind, LogOptions, Model, Options, Plan, Report, SweepPlan, Verdict, Verdicts,
};
use std::path::{Path, PathBuf};

/// What to print and to write, and how to exit.
pub struct Delivery {
    pub output: String,
    /// Notices for standard error.
    pub notes: Vec<String>,
    pub exit: Exit,
    /// The files to write, with their contents.
    pub files: Vec<(Destination, Vec<u8>)>,
    /// Whether something other than the table already has standard output.
    is_claimed: bool,
    /// Whether the output has colours.
    pub is_coloured: bool,
}

/// Where an optional output goes.
enum Target {
    Nowhere,
    StandardOutput,
    File(Destination),
}

impl Delivery {
    /// Adds an output. One that is sent to standard output takes the place of the table.
    fn deliver(
        mut self,
        target: Target,
        content: impl FnOnce() -> prodform::Result<String>,
    ) -> Result<Self> {
        match target {
            Target::Nowhere => {}
            Target::File(destination) => self.files.push((destination, content()?.into_bytes())),
            Target::StandardOutput if self.is_claimed => {
                return Err(Failure::usage("only one result can go to standard output"));
            }
            Target::StandardOutput => (self.output, self.is_claimed) = (content()?, true),
        }
        Ok(self)
    }
}

/// One run of the command.
pub struct Context {
    options: Options,
    json: bool,
    in_use: Vec<PathBuf>,
    /// The name of the input, once there is one.
    pub input: Option<String>,
    /// The text of the model.
    pub text: String,
    /// What reading it showed.
    notes: Vec<String>,
}

impl Context {
    pub fn new(options: Options, json: bool) -> Self {
        Self {
            options,
            json,
            in_use: Vec::new(),
            input: None,
            text: String::new(),
            notes: Vec::new(),
        }
    }

    fn open(&mut self, path: &Path) -> Result<Box<dyn std::io::Read>> {
        let name = if files::is_standard(path) {
            "standard input".into()
        } else {
            path.display().to_string()
        };
        self.input = Some(name);
        self.in_use.push(path.to_owned());
        files::open(path)
    }

    fn model(&mut self, file: &ModelFile) -> Result<Model> {
        self.text = prodform::decode(self.open(&file.model)?, file.encoding.as_deref())?;
        let mut parameters = Vec::new();
        for setting in &file.set {
            let malformed = || Failure::usage(format!("--set {setting}: expected NAME=VALUE"));
            let (name, definition) = setting.split_once('=').ok_or_else(malformed)?;
            parameters.push((name.trim(), definition));
        }
        let model = Model::parse_with(&self.text, &parameters, &self.options)?;
        self.notes = model.notes().to_vec();
        Ok(model)
    }

    fn target(&mut self, path: Option<&PathBuf>) -> Result<Target> {
        Ok(match path {
            None => Target::Nowhere,
            Some(path) if files::is_standard(path) => Target::StandardOutput,
            Some(path) => Target::File(Destination::new(path, &mut self.in_use)?),
        })
    }

    fn answer(&self, report: &impl Report) -> Delivery {
        Delivery {
            output: if self.json { report.to_json() + "\n" } else { report.to_text() },
            notes: [&self.notes, report.notes()].concat(),
            exit: Exit::Answered,
            files: Vec::new(),
            is_claimed: self.json,
            is_coloured: false,
        }
    }

    /// The check named `optional` may stay undecided, if others answer.
    fn verdicts(&self, model: &Model, checks: &[Check], optional: Option<&str>) -> Delivery {
        let with = |verdict| checks.iter().filter(move |check| check.verdict == verdict);
        let is_open = with(Verdict::Undecided)
            .any(|check| checks.len() == 1 || Some(check.name.as_str()) != optional);
        let exit = match (with(Verdict::Refuted).next().is_some(), is_open) {
            (true, _) => Exit::Refuted,
            (_, true) => Exit::Undecided,
            _ => Exit::Answered,
        };
        let verdicts = Verdicts::new(model, checks);
        let mut delivery = Delivery { exit, ..self.answer(&verdicts) };
        if !self.json && colour::is_wanted() {
            delivery.output = verdicts.to_coloured_text();
            delivery.is_coloured = true;
        }
        delivery
    }

    pub fn run(&mut self, command: &Command) -> Result<Delivery> {
        if let Command::Solve { delays, .. }
        | Command::Simulate { delays, .. }
        | Command::Sweep(Sweep { delays, .. }) = command
        {
            let Delays { delays, within } = delays;
            self.options.delays = *delays;
            self.options.within = within.clone();
        }
        if let Command::Solve { metric, svg, .. } = command {
            self.options.metrics.clone_from(metric);
            self.options.delays |= svg.is_some();
        }
        match command {
            Command::Check { model, jobs, symbolic } => {
                self.options.jobs = *jobs;
                let model = self.model(model)?;
                let check = if *symbolic { Model::check_symbolic } else { Model::check };
                let has_claims = !model.claim_names().is_empty();
                if has_claims {
                    let note = "`check` does not decide the file's claims. Run `prodform prove` \
                                for those.";
                    self.notes.push(note.to_owned());
                }
                Ok(self.verdicts(
                    &model,
                    &check(&model, &self.options)?,
                    (model.system_kind() != Kind::Chain).then_some("every-state"),
                ))
            }
            Command::Solve { model, symbolic: true, latex, .. } => {
                let formulas = self.model(model)?.solve_symbolic(&self.options)?;
                let target =
                    if *latex && !self.json { Target::StandardOutput } else { Target::Nowhere };
                self.answer(&formulas).deliver(target, || Ok(formulas.to_latex()))
            }
            Command::Solve { model, arithmetic, stability, states, svg, .. } => {
                self.options.arithmetic = arithmetic.choice();
                let solve = match (stability, states) {
                    (true, _) => Model::stability,
                    (_, true) => Model::solve_states,
                    _ => Model::solve,
                };
                let model = self.model(model)?;
                let target = self.target(svg.as_ref())?;
                let solution = solve(&model, &self.options)?;
                self.answer(&solution).deliver(target, || solution.to_svg())
            }
            Command::Prove { model, claim } => {
                let model = self.model(model)?;
                let checks = match claim {
                    Some(name) => vec![model.prove_claim(name, &self.options)?],
                    None => model.prove(&self.options)?,
                };
                Ok(self.verdicts(&model, &checks, None))
            }
            Command::Theorems { names } => self.theorems(names),
            Command::Trace(arguments) => self.trace(arguments),
            Command::Simulate { model, effort, interruptions, svg, .. } => {
                self.simulate(model, &effort.plan(*interruptions), svg.as_ref())
            }
            Command::Sweep(arguments) => self.sweep(arguments),
            Command::Export { model, format, .. } if format == "toml" => {
                let export = self.model(model)?.export_toml();
                Ok(self.answer(&export))
            }
            Command::Export { model, format, .. } if format == "coq" => {
                let export = self.model(model)?.export_coq(&self.options)?;
                Ok(self.answer(&export))
            }
            Command::Export { model, jobs, .. } => {
                self.options.jobs = *jobs;
                let export = self.model(model)?.export_prism(&self.options)?;
                Ok(self.answer(&export))
            }
            Command::Example { name: Some(name) } => Ok(self.answer(&Example::named(name)?)),
            Command::Example { name: None } => Ok(self.answer(&Example::all())),
            Command::Completions { .. } if self.json => {
                Err(Failure::usage("a completion script has no JSON form"))
            }
            Command::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(*shell, &mut Arguments::command(), "prodform", &mut script);
                let output = String::from_utf8_lossy(&script).into_owned();
                Ok(Delivery {
                    is_coloured: false,
                    output,
                    notes: vec![],
                    exit: Exit::Answered,
                    files: vec![],
                    is_claimed: true,
                })
            }
        }
    }

    fn theorems(&self, names: &[String]) -> Result<Delivery> {
        let names: Vec<&str> = names.iter().map(String::as_str).collect();
        let entries = prodform::catalogue(&names, &self.options)?;
        let as_expected = entries.iter().all(|entry| entry.check.verdict == entry.expected);
        Ok(Delivery {
            exit: if as_expected { Exit::Answered } else { Exit::Refuted },
            ..self.answer(&entries)
        })
    }

    fn trace(&mut self, arguments: &Trace) -> Result<Delivery> {
        let input = self.open(&arguments.log)?;
        let target = self.target(arguments.emit_model.as_ref())?;
        let mut reading = LogOptions::default();
        reading.servers = arguments.servers;
        reading.dates = arguments.dates;
        reading.decimal_mark = arguments.decimal;
        reading.durations = arguments.durations;
        reading.columns = arguments.columns.clone().unwrap_or_default();
        reading.delimiter.clone_from(&arguments.delimiter);
        reading.from.clone_from(&arguments.from);
        reading.to.clone_from(&arguments.to);
        self.options.arithmetic = arguments.arithmetic.choice();
        let trace = prodform::trace(input, &reading, &self.options)?;
        self.answer(&trace).deliver(target, || Ok(trace.fitted_model()))
    }

    fn simulate(
        &mut self,
        model: &ModelFile,
        plan: &Plan,
        svg: Option<&PathBuf>,
    ) -> Result<Delivery> {
        let model = self.model(model)?;
        if svg.is_some() && model.system_kind() != Kind::Deadline {
            let message =
                "`simulate --svg` draws only the marginal distributions of a deadline network"
                    .into();
            return Err(Failure::Usage {
                message,
                help: Some("`sweep --simulate --svg` draws any model"),
            });
        }
        let target = self.target(svg)?;
        let simulation = model.simulate(plan, &self.options)?;
        self.answer(&simulation).deliver(target, || simulation.to_svg())
    }

    fn sweep(&mut self, arguments: &Sweep) -> Result<Delivery> {
        let model = self.model(&arguments.model)?;
        let csv = self.target(arguments.csv.as_ref())?;
        let svg = self.target(arguments.svg.as_ref())?;
        let mut plan = SweepPlan::new(&arguments.vary);
        plan.metrics.clone_from(&arguments.metric);
        plan.epsilons.clone_from(&arguments.epsilon);
        plan.simulations =
            arguments.interruptions.iter().map(|&m| arguments.effort.plan(m)).collect();
        if arguments.simulate && plan.simulations.is_empty() {
            plan.simulations.push(arguments.effort.plan(0.0));
        }
        self.options.arithmetic = arguments.arithmetic.choice();
        let sweep = model.sweep(&plan, &self.options)?;
        self.answer(&sweep).deliver(csv, || sweep.to_csv())?.deliver(svg, || sweep.to_svg())
    }
}
