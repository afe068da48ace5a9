//! Metrics against a parameter, the load, or the number of servers.

use crate::algebra::expression::constant;
use crate::error::{Error, ErrorKind, Result};
use crate::input::Source;
use crate::limits::{Meter, SWEEP_POINTS, amount};
use crate::model::System;
use crate::number::{Positive, Rational, Real};
use crate::prove::claim::Meanings;
use crate::simulate::{Estimate, Plan, simulate_for};
use crate::solve::answer::Label;
use crate::solve::assumption::Premises;
use crate::solve::engine::Arithmetic;
use crate::solve::wanted::{Selection, Wanted};
use crate::solve::{Answer, solve_for, solve_together, stability};
use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;
use malachite::base::num::arithmetic::traits::Floor;

/// What to sweep, and what to record. Start from [`SweepPlan::new`] and set what you need.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SweepPlan {
    /// `NAME=FROM:TO:STEP`, where the name is a parameter, `load` or `servers`.
    pub vary: String,
    /// Metrics, or expressions in metrics and parameters, as in claims. A bare name also stands for
    /// that metric of every class. Empty for all.
    pub metrics: Vec<String>,
    /// One simulation at each point for each of these.
    pub simulations: Vec<Plan>,
    /// The bounds of a tree or a random cluster for each of these, in place of the file's `epsilon`.
    pub epsilons: Vec<String>,
}

impl SweepPlan {
    /// Every computed metric over a range such as `load=0.1:0.9:0.1`.
    pub fn new(vary: &str) -> Self {
        Self { vary: vary.to_owned(), metrics: vec![], simulations: vec![], epsilons: vec![] }
    }
}

/// A metric from one source.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Column {
    /// The metric, as a claim names it.
    pub metric: String,
    /// Where its values come from.
    pub origin: Origin,
}

/// Where a column's values come from.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Origin {
    /// `solve`.
    Theory,
    /// A lower or an upper bound, with this note on its ε.
    Bound(&'static str, String),
    /// `simulate`, with this note on its interruptions.
    Simulation(String),
}

/// One value at one point.
#[derive(Clone, Debug)]
pub enum Cell {
    /// Exact or enclosed.
    Computed(Real),
    /// With a confidence interval.
    Simulated(Estimate),
}

/// One value of the swept quantity.
#[derive(Clone, Debug)]
pub struct Point {
    /// That value.
    pub at: Rational,
    /// Whether the model is stable there.
    pub stable: bool,
    /// The values, by metric and origin.
    pub cells: IndexMap<Column, Cell>,
}

/// The result of a sweep.
#[derive(Clone, Debug)]
pub struct Sweep {
    /// The model's kind.
    pub kind: &'static str,
    /// What varies.
    pub name: String,
    /// Each metric with each of its origins.
    pub columns: IndexSet<Column>,
    /// Whether those are a choice of the user's, and not all that there are.
    pub metrics_were_chosen: bool,
    /// The points.
    pub points: Vec<Point>,
    /// Which system the values are about, at every point.
    pub premises: Premises,
    /// What the solutions assume.
    pub notes: IndexSet<String>,
}

impl Sweep {
    /// A line to show with the values, where they may not be those of the system that was meant.
    pub fn caption(&self) -> Option<String> {
        let premises = &self.premises;
        if premises.is_approximate() {
            return Some("approximation: the criterion is that of exponential service".into());
        }
        let clauses = premises.clauses();
        clauses.strip_prefix("; ").filter(|_| !premises.assumptions.is_empty()).map(str::to_owned)
    }
}

/// The heading of a column.
pub fn heading(Column { metric, origin }: &Column) -> String {
    match origin {
        Origin::Theory => metric.clone(),
        Origin::Bound(side, note) => format!("{metric} {side} bound{note}"),
        Origin::Simulation(note) => format!("{metric} simulated{note}"),
    }
}

/// A column's metric and its owner, as in `mean_jobs(one)`. An expression has no owner.
pub fn parts(metric: &str) -> (&str, &str) {
    let is_word = |word: &str| word.chars().all(|c| c.is_alphanumeric() || c == '_');
    let parts = metric.strip_suffix(')').and_then(|metric| metric.split_once('('));
    parts.filter(|(word, of)| is_word(word) && !of.contains(['(', ')'])).unwrap_or((metric, ""))
}

fn range(vary: &str) -> Result<(&str, Vec<Rational>)> {
    let parts = vary
        .split_once('=')
        .and_then(|(name, range)| Some((name.trim(), range.split(':').collect_array()?)));
    let (name, [from, to, step]) =
        parts.ok_or_else(|| Error::input(format!("`{vary}` is not NAME=FROM:TO:STEP")))?;
    let (from, to, step) = (constant(from)?, constant(to)?, constant(step)?);
    if step.is_zero() || (&to - &from) / &step < 0u32 {
        return Err(Error::input(format!(
            "in `{vary}`, the step does not lead from the start to the end"
        )));
    }
    let steps =
        usize::try_from(&((to - &from) / &step).floor()).ok().filter(|&steps| steps < SWEEP_POINTS);
    let steps = steps.ok_or_else(|| {
        Error::limit(format!("a sweep may have {} points", amount(SWEEP_POINTS as f64)))
    })?;
    Ok((name, (0..=steps).map(|n| &from + &step * Rational::from(n)).collect()))
}

/// The load at the file's arrival rates. A deadline network has none, so its rates count as load 1.
fn base_load(system: &System, meter: &Meter) -> Result<Rational> {
    let absent = Real::count(usize::from(matches!(system, System::Deadline(_))));
    let load = stability(system, meter)?.system.swap_remove("load").unwrap_or(absent);
    if load.is_zero() {
        return Err(Error::input("the model has no arrivals to scale"));
    }
    // A load that is only enclosed is taken to 64 bits, far closer than any step.
    Ok(load.exact().cloned().unwrap_or_else(|| {
        Rational::try_from(malachite::Float::from_float_prec(load.middle(), 64).0)
            .unwrap_or_default()
    }))
}

/// The quantity that a sweep varies.
enum Varied {
    /// A parameter of the file.
    Parameter,
    /// The load, which is `base` at the file's arrival rates.
    Load { base: Rational },
    /// The `servers` of the file.
    Servers,
}

impl Varied {
    /// A parameter of the file takes precedence over `load` and `servers`.
    fn named(name: &str, source: &Source, system: &System, meter: &Meter) -> Result<Self> {
        let parameters = source.parameter_names();
        let is_sized = ["rigid", "redundancy", "random-cluster"].contains(&system.kind());
        match name {
            _ if parameters.contains(&name) => Ok(Self::Parameter),
            _ if system.kind() == "chain" => Err(Error::unknown("parameter", name, parameters)),
            "load" => Ok(Self::Load { base: base_load(system, meter)? }),
            "servers" if is_sized => Ok(Self::Servers),
            _ => {
                let known =
                    parameters.into_iter().chain(["load"]).chain(is_sized.then_some("servers"));
                Err(Error::unknown("quantity to vary", name, known))
            }
        }
    }

    /// The model with the quantity of this `name` set to a value.
    fn set(&self, mut source: Source, name: &str, at: &Rational) -> Result<Source> {
        match self {
            Self::Parameter => source.set(name, &at.to_string())?,
            Self::Load { .. } if *at < 0u32 => {
                return Err(Error::input("a load cannot be negative"));
            }
            Self::Load { base } => source.scale_arrivals(at / base),
            Self::Servers => source.replace(name, at.clone()),
        }
        Ok(source)
    }
}

/// A sweep in progress.
struct Sweeper<'a> {
    plan: &'a SweepPlan,
    arithmetic: Arithmetic,
    meter: &'a Meter,
    selection: Selection,
    wanted: &'a Wanted,
    /// All the metrics seen so far.
    known: IndexSet<Label>,
    /// Why each expression first had no value at a stable point.
    failures: IndexMap<String, Error>,
    sweep: Sweep,
}

impl Sweeper<'_> {
    /// Takes over the names of an answer's metrics, and what it assumed.
    fn absorb<V>(&mut self, answer: &Answer<V>) {
        self.known.extend(answer.entries().map(|(label, _)| label));
        self.sweep.premises.merge(&answer.premises);
        self.sweep.notes.extend(answer.notes.iter().cloned());
    }

    /// Records the selected metrics of a solution, or with `note` only their bounds.
    fn record(&mut self, answer: &Answer, note: Option<&str>, point: &mut Point) {
        let has_bounds = ["tree", "random-cluster"].contains(&answer.kind);
        for (mut label, value) in answer.entries() {
            let side = ["lower", "upper"]
                .into_iter()
                .find(|side| has_bounds && label.metric.ends_with(side));
            label.metric.truncate(label.metric.len() - side.map_or(0, |side| side.len() + 1));
            let origin = side
                .map_or(Origin::Theory, |side| Origin::Bound(side, note.unwrap_or("").to_owned()));
            if (note.is_none() || side.is_some()) && self.selection.has(&label, answer) {
                point.cells.insert(
                    Column { metric: label.to_string(), origin },
                    Cell::Computed(value.clone()),
                );
            }
        }
        self.absorb(answer);
    }

    /// Records the expressions that were asked for, where they have a value.
    fn add_expressions(
        &mut self,
        source: &Source,
        answer: &Answer,
        point: &mut Point,
    ) -> Result<()> {
        for (text, expression) in self.selection.expressions() {
            let column = Column { metric: text.clone(), origin: Origin::Theory };
            // A chain's mean may have a name that reads as an expression.
            if point.cells.contains_key(&column) {
                continue;
            }
            let values = source.instance::<Rational>(&Default::default())?.parameters;
            let parameters =
                &values.into_iter().map(|(name, value)| (name, Real::Exact(value))).collect();
            let derivative = &|_: &str| Err(Error::input("a sweep takes no `derivative`"));
            match (Meanings { parameters, answer, derivative, meter: self.meter })
                .value(&expression)
            {
                Ok(value) => {
                    point.cells.insert(column, Cell::Computed(value));
                    self.known.insert(Label { metric: text, of: Vec::new() });
                }
                Err(error) if answer.stable => _ = self.failures.entry(text).or_insert(error),
                Err(_) => {}
            }
        }
        Ok(())
    }

    fn add_bounds(&mut self, source: &Source, point: &mut Point) -> Result<()> {
        for epsilon in &self.plan.epsilons {
            if !["tree", "random-cluster"].contains(&self.sweep.kind) {
                return Err(Error::input(
                    "only tree and random-cluster models have `epsilon` bounds",
                ));
            }
            let mut bounded = source.clone();
            bounded.replace("epsilon", constant(epsilon)?);
            let answer = solve_for(&bounded.system()?, self.wanted, self.arithmetic, self.meter)?;
            self.record(&answer, Some(&format!(", epsilon {epsilon}")), point);
        }
        Ok(())
    }

    fn add_simulations(&mut self, system: &System, point: &mut Point) -> Result<()> {
        for plan in &self.plan.simulations {
            let answer = simulate_for(system, plan, self.wanted, self.meter)?.answer;
            let is_told = plan.interruptions > 0.0 || self.plan.simulations.len() > 1;
            let note =
                if is_told { format!(", m = {}", plan.interruptions) } else { String::new() };
            for (label, estimate) in
                answer.entries().filter(|(label, _)| self.selection.has(label, &answer))
            {
                let column =
                    Column { metric: label.to_string(), origin: Origin::Simulation(note.clone()) };
                point.cells.insert(column, Cell::Simulated(estimate.clone()));
            }
            self.absorb(&answer);
        }
        Ok(())
    }

    /// Adds a point, which may be `solved` already.
    fn add_point(&mut self, source: &Source, at: &Rational, solved: Option<Answer>) -> Result<()> {
        let mut system = source.system()?;
        if let (System::Sharing(model), false) = (&mut system, self.plan.epsilons.is_empty()) {
            model.epsilon = None;
        }
        let answer = match solved
            .map_or_else(|| solve_for(&system, self.wanted, self.arithmetic, self.meter), Ok)
        {
            // A network with no product form, or a delay with no known law, can still be simulated.
            Err(_)
                if (system.kind() == "network" || self.wanted.has_delays())
                    && !self.plan.simulations.is_empty() =>
            {
                stability(&system, self.meter)?
            }
            // So can a chain that is too large to solve.
            Err(error)
                if error.kind() == ErrorKind::Limit
                    && system.kind() == "chain"
                    && !self.plan.simulations.is_empty() =>
            {
                Answer::new("chain")
            }
            answer => answer.map_err(|error| source.locate(error))?,
        };
        let mut point = Point { at: at.clone(), stable: answer.stable, cells: IndexMap::new() };
        self.record(&answer, None, &mut point);
        self.add_expressions(source, &answer, &mut point)?;
        self.add_bounds(source, &mut point)?;
        self.add_simulations(&system, &mut point).map_err(|error| source.locate(error))?;
        self.sweep.columns.extend(point.cells.keys().cloned());
        self.sweep.points.push(point);
        Ok(())
    }

    /// The sweep, unless a metric that was asked for never appeared.
    fn finish(self) -> Result<Sweep> {
        let has_value = |text: &String| self.known.iter().any(|label| label.metric == *text);
        if let Some((text, error)) = self.failures.iter().find(|(text, _)| !has_value(text)) {
            return Err(error.clone().at_span(None).about(format_args!("--metric `{text}`")));
        }
        // Unstable points have too few metrics to judge a name by.
        if self.sweep.points.iter().any(|point| point.stable) {
            self.selection.require_among(self.known.iter())?;
        }
        Ok(self.sweep)
    }
}

/// Runs a sweep.
pub fn run(
    plan: &SweepPlan,
    wanted: &Wanted,
    source: &Source,
    arithmetic: Arithmetic,
    meter: &Meter,
) -> Result<Sweep> {
    let ((name, values), system) = (range(&plan.vary)?, source.system()?);
    let varied = Varied::named(name, source, &system, meter)?;
    let mut sweep = Sweep {
        kind: system.kind(),
        name: name.into(),
        columns: IndexSet::new(),
        metrics_were_chosen: !plan.metrics.is_empty(),
        points: vec![],
        premises: Premises::default(),
        notes: IndexSet::new(),
    };
    if let (Varied::Load { .. }, System::Deadline(_)) = (&varied, &system) {
        let note = "A deadline network has no load of its own: here it is a factor on the file's arrival rates.";
        sweep.notes.insert(note.into());
    }
    let mut sweeper = Sweeper {
        plan,
        selection: Selection::new(&plan.metrics),
        wanted,
        arithmetic,
        meter,
        known: IndexSet::new(),
        failures: IndexMap::new(),
        sweep,
    };
    let at_each = values.iter().map(|at| varied.set(source.clone(), name, at)?.system());
    let systems = (system.kind() == "network" && !wanted.has_delays())
        .then(|| at_each.collect::<Result<Vec<_>>>().ok())
        .flatten();
    let mut solved = systems
        .and_then(|systems| solve_together(&systems, arithmetic, meter))
        .into_iter()
        .flatten();
    for at in values {
        if let (Varied::Servers, System::Rigid(model)) = (&varied, &system)
            && at >= 1u32
            && at < model.demand.widest()
        {
            sweeper
                .sweep
                .notes
                .insert("With fewer servers than the widest job, the queue stops for good.".into());
            sweeper.sweep.points.push(Point { at, stable: false, cells: IndexMap::new() });
            continue;
        }
        let source = varied.set(source.clone(), name, &at)?;
        sweeper
            .add_point(&source, &at, solved.next())
            .map_err(|error| error.about(format_args!("at {name} = {at}")))?;
    }
    sweeper.finish()
}
