//! Solving and simulating a model at each point of a sweep.

use super::varied::{Varied, range};
use super::{Cell, Column, Origin, OwnedMetric, Point, Sweep, SweepPlan};
use crate::algebra::expression::{Derivative, constant};
use crate::error::{Error, ErrorKind, Result};
use crate::input::Source;
use crate::limits::Meter;
use crate::model::parameters::Values;
use crate::model::template::Instance;
use crate::model::{Kind, System};
use crate::naming::Control;
use crate::number::{Rational, Real};
use crate::prove::moments::solve_for;
use crate::simulate::simulate_for;
use crate::solve::answer::Label;
use crate::solve::assumption::Premises;
use crate::solve::engine::Arithmetic;
use crate::solve::meanings::Meanings;
use crate::solve::wanted::{Selection, Wanted};
use crate::solve::{Answer, solve_together, stability};
use indexmap::{IndexMap, IndexSet};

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

    /// The column for a metric of an answer. The sweep notes who owns the metric.
    fn column<V>(&mut self, label: Label, origin: Origin, answer: &Answer<V>) -> Column {
        let metric = label.to_string();
        if !label.of.is_empty() && !self.sweep.owned.contains_key(&metric) {
            let nouns = answer.owner_nouns(&label);
            self.sweep.owned.insert(metric.clone(), OwnedMetric { label, nouns });
        }
        Column { metric, origin }
    }

    /// Records the selected metrics of a solution, or with `note` only their bounds.
    fn record(&mut self, answer: &Answer, note: Option<&str>, point: &mut Point) {
        let has_bounds = answer.kind.has_epsilon();
        for (mut label, value) in answer.entries() {
            let side = ["lower", "upper"]
                .into_iter()
                .find(|side| has_bounds && label.metric.ends_with(side));
            label.metric.truncate(label.metric.len() - side.map_or(0, |side| side.len() + 1));
            let origin = side
                .map_or(Origin::Theory, |side| Origin::Bound(side, note.unwrap_or("").to_owned()));
            if (note.is_none() || side.is_some()) && self.selection.has(&label, answer) {
                let column = self.column(label, origin, answer);
                point.cells.insert(column, Cell::Computed(value.clone()));
            }
        }
        self.absorb(answer);
    }

    /// Records the expressions that were asked for, where they have a value.
    fn add_expressions(&mut self, values: Values<Rational>, answer: &Answer, point: &mut Point) {
        let parameters =
            &values.into_iter().map(|(name, value)| (name, Real::Exact(value))).collect();
        let derivative =
            &|_: &Derivative<Real>| Err(Error::input("`derivative` cannot be used in a sweep"));
        let meanings = Meanings { parameters, answer, derivative, meter: self.meter };
        for (text, expression) in &self.selection.expressions {
            let column = Column { metric: text.clone(), origin: Origin::Theory };
            // A chain's mean may have a name that reads as an expression.
            if point.cells.contains_key(&column) {
                continue;
            }
            match meanings.value(expression) {
                Ok(value) => {
                    point.cells.insert(column, Cell::Computed(value));
                    self.known.insert(Label { metric: text.clone(), of: Vec::new() });
                }
                Err(error) if answer.stable => {
                    self.failures.entry(text.clone()).or_insert(error);
                }
                Err(_) => {}
            }
        }
    }

    fn add_bounds(&mut self, source: &Source, point: &mut Point) -> Result<()> {
        for epsilon in &self.plan.epsilons {
            if !self.sweep.kind.has_epsilon() {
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
            for (label, estimate) in answer.entries() {
                if self.selection.has(&label, &answer) {
                    let column = self.column(label, Origin::Simulation(note.clone()), &answer);
                    point.cells.insert(column, Cell::Simulated(estimate.clone()));
                }
            }
            self.absorb(&answer);
        }
        Ok(())
    }

    /// Adds a point, which may be `solved` already.
    fn add_point(&mut self, source: &Source, at: &Rational, solved: Option<Answer>) -> Result<()> {
        let Instance { mut system, parameters } = source.instance(&Values::new())?;
        if let (System::Sharing(model), false) = (&mut system, self.plan.epsilons.is_empty()) {
            model.epsilon = None;
        }
        let answer = match solved
            .map_or_else(|| solve_for(&system, self.wanted, self.arithmetic, self.meter), Ok)
        {
            // A network with no product form, or a delay with no known law, can still be simulated.
            Err(_)
                if (system.kind() == Kind::Network || self.wanted.has_delays())
                    && !self.plan.simulations.is_empty() =>
            {
                stability(&system, self.meter)?
            }
            // So can a chain that is too large to solve.
            Err(error)
                if error.kind() == ErrorKind::Limit
                    && system.kind() == Kind::Chain
                    && !self.plan.simulations.is_empty() =>
            {
                Answer::new(Kind::Chain)
            }
            answer => answer.map_err(|error| source.locate(error))?,
        };
        let mut point = Point { at: at.clone(), stable: answer.stable, cells: IndexMap::new() };
        self.record(&answer, None, &mut point);
        self.add_expressions(parameters, &answer, &mut point);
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
            let metric = Control::Metric.with(format_args!("`{text}`"));
            return Err(error.clone().at_span(None).about_text(metric));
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
    let (name, values) = range(&plan.vary)?;
    let system = source.system()?;
    let varied = Varied::named(name, source, &system, meter)?;
    let mut sweep = Sweep {
        kind: system.kind(),
        name: name.into(),
        columns: IndexSet::new(),
        owned: IndexMap::new(),
        metrics_were_chosen: !plan.metrics.is_empty(),
        points: vec![],
        premises: Premises::default(),
        notes: IndexSet::new(),
    };
    if let (Varied::Load { .. }, System::Deadline(_)) = (&varied, &system) {
        let note = "A deadline network has no load, so `load` is used as a factor on the file's \
                    arrival rates.";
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
    let systems = (system.kind() == Kind::Network && !wanted.has_delays())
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
            sweeper.sweep.notes.insert(
                "With fewer servers than the widest job needs, that job never starts and the \
                 queue is unstable."
                    .into(),
            );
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
