//! Metrics against a parameter, the load, or the number of servers.

use crate::error::{Error, Result};
use crate::input::Source;
use crate::limits::{Meter, SWEEP_POINTS, amount};
use crate::model::System;
use crate::number::expression::Expression;
use crate::number::{Positive, Rational, Real};
use crate::simulate::{Estimate, Plan, simulate};
use crate::solve::answer::Label;
use crate::solve::assumption::Premises;
use crate::solve::{Answer, Arithmetic, solve, stability};
use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;
use malachite::base::num::arithmetic::traits::Floor;

/// What to sweep, and what to record.
#[derive(Clone, Debug, Default)]
pub struct Request {
    /// `NAME=FROM:TO:STEP`.
    pub vary: String,
    /// Metrics, as in claims. A bare name also stands for that metric of every class. Empty for
    /// all.
    pub metrics: Vec<String>,
    /// One simulation at each point for each plan.
    pub plans: Vec<Plan>,
    /// The bounds of Theorems 4 and 6 for each of these, in place of the file's `epsilon`.
    pub epsilons: Vec<String>,
    /// The arithmetic of the theory's values.
    pub arithmetic: Arithmetic,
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
    pub cells: IndexMap<(String, Origin), Cell>,
}

/// The result of a sweep.
#[derive(Clone, Debug)]
pub struct Sweep {
    /// The model's kind.
    pub kind: &'static str,
    /// What varies.
    pub name: String,
    /// Each metric with each of its origins.
    pub columns: IndexSet<(String, Origin)>,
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
pub fn heading((metric, origin): &(String, Origin)) -> String {
    match origin {
        Origin::Theory => metric.clone(),
        Origin::Bound(side, note) => format!("{metric} {side} bound{note}"),
        Origin::Simulation(note) => format!("{metric} simulated{note}"),
    }
}

fn constant(text: &str) -> Result<Rational> {
    let value = Expression::parse(text)
        .and_then(|e| e.evaluate(&|_| Err(Error::input("expected a number")), &Meter::default()));
    value.map_err(|error| error.at_span(None).about(format_args!("`{text}`")))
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

impl Request {
    /// Whether a metric was asked for. A bare name means the system's metric where it has one.
    fn selects(&self, label: &Label, answer_has_it: impl Fn(&str) -> bool) -> bool {
        let squeezed = |text: &str| text.replace(", ", ",");
        self.metrics.is_empty()
            || self.metrics.iter().any(|asked| {
                squeezed(asked) == squeezed(&label.to_string())
                    || (*asked == label.metric && label.of.len() == 1 && !answer_has_it(asked))
            })
    }

    /// Records the selected metrics of a solution, or with `note` only their bounds.
    fn record(&self, answer: &Answer, note: Option<&str>, point: &mut Point) {
        for (mut label, value) in answer.entries() {
            let side = ["lower", "upper"].into_iter().find(|side| label.metric.ends_with(side));
            label.metric.truncate(label.metric.len() - side.map_or(0, |side| side.len() + 1));
            let origin = side
                .map_or(Origin::Theory, |side| Origin::Bound(side, note.unwrap_or("").to_owned()));
            if (note.is_none() || side.is_some())
                && self.selects(&label, |name| answer.system.contains_key(name))
            {
                point.cells.insert((label.to_string(), origin), Cell::Computed(value.clone()));
            }
        }
    }

    fn point(
        &self,
        source: &Source,
        at: &Rational,
        known: &mut IndexSet<String>,
        sweep: &mut Sweep,
        meter: &Meter,
    ) -> Result<()> {
        let mut system = source.system()?;
        if let (System::Sharing(model), false) = (&mut system, self.epsilons.is_empty()) {
            model.epsilon = None;
        }
        let answer = solve(&system, self.arithmetic, meter)?;
        let mut point = Point { at: at.clone(), stable: answer.stable, cells: IndexMap::new() };
        known.extend(answer.entries().flat_map(|(label, _)| [label.to_string(), label.metric]));
        self.record(&answer, None, &mut point);
        sweep.premises.merge(&answer.premises);
        sweep.notes.extend(answer.notes);
        for epsilon in &self.epsilons {
            if !["tree", "random-cluster"].contains(&sweep.kind) {
                return Err(Error::input(
                    "only tree and random-cluster models have `epsilon` bounds",
                ));
            }
            let mut bounded = source.clone();
            bounded.replace("epsilon", constant(epsilon)?);
            let answer = solve(&bounded.system()?, self.arithmetic, meter)?;
            self.record(&answer, Some(&format!(", epsilon {epsilon}")), &mut point);
            sweep.premises.merge(&answer.premises);
            sweep.notes.extend(answer.notes);
        }
        for plan in &self.plans {
            let answer = simulate(&system, plan, meter)?.answer;
            let note = if plan.interruptions > 0.0 || self.plans.len() > 1 {
                format!(", m = {}", plan.interruptions)
            } else {
                String::new()
            };
            for (label, estimate) in answer.entries() {
                known.extend([label.to_string(), label.metric.clone()]);
                if self.selects(&label, |name| answer.system.contains_key(name)) {
                    point.cells.insert(
                        (label.to_string(), Origin::Simulation(note.clone())),
                        Cell::Simulated(estimate.clone()),
                    );
                }
            }
            sweep.notes.extend(answer.notes);
        }
        sweep.columns.extend(point.cells.keys().cloned());
        sweep.points.push(point);
        Ok(())
    }

    /// Runs the sweep. A parameter of the file takes precedence over `load` and `servers`.
    pub fn run(&self, source: &Source, meter: &Meter) -> Result<Sweep> {
        let (name, values) = range(&self.vary)?;
        let (system, parameters) = (source.system()?, source.parameter_names());
        let sized = ["rigid", "redundancy", "random-cluster"].contains(&system.kind());
        let names = parameters.iter().copied().chain(["load"]).chain(sized.then_some("servers"));
        if !names.clone().contains(&name) {
            return Err(Error::unknown("quantity to vary", name, names));
        }
        let is_parameter = parameters.contains(&name);
        let base =
            if name == "load" && !is_parameter { Some(base_load(&system, meter)?) } else { None };
        let mut sweep = Sweep {
            kind: system.kind(),
            name: name.into(),
            columns: IndexSet::new(),
            points: vec![],
            premises: Premises::default(),
            notes: IndexSet::new(),
        };
        if base.is_some() && sweep.kind == "deadline" {
            sweep.notes.insert(
                "A deadline network has no load of its own: here it is a factor on the \
                file's arrival rates."
                    .into(),
            );
        }
        let mut known = IndexSet::new();
        for at in &values {
            let mut source = source.clone();
            match &base {
                None if !is_parameter
                    && matches!(&system, System::Rigid(model) if *at >= 1u32 && *at < model.demand.widest()) =>
                {
                    sweep.notes.insert(
                        "With fewer servers than the widest job, the queue stops for good.".into(),
                    );
                    sweep.points.push(Point {
                        at: at.clone(),
                        stable: false,
                        cells: IndexMap::new(),
                    });
                    continue;
                }
                Some(_) if *at < 0u32 => return Err(Error::input("a load cannot be negative")),
                Some(base) => source.scale_arrivals(at / base),
                None if is_parameter => source.set(name, &at.to_string())?,
                None => source.replace(name, at.clone()),
            }
            self.point(&source, at, &mut known, &mut sweep, meter)
                .map_err(|error| error.about(format_args!("at {name} = {at}")))?;
        }
        // Unstable points have too few metrics to judge a name by.
        let mut unknown = self
            .metrics
            .iter()
            .filter(|asked| !known.contains(*asked) && !known.contains(&asked.replace(',', ", ")));
        if let Some(unknown) =
            unknown.next().filter(|_| sweep.points.iter().any(|point| point.stable))
        {
            return Err(Error::unknown("metric", unknown, known.iter().map(String::as_str)));
        }
        Ok(sweep)
    }
}
