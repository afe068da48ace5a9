//! The queue of a rigid cluster, as a quasi-birth-death process whose level is the number of jobs.
//!
//! The phase has the widths and the service phases of the jobs in service, without their order, and the
//! width of the first job that waits. No later width has been looked at, so none needs a state.

use super::levels::{Rule, State};
use crate::error::Result;
use crate::limits::{Cost, Meter};
use crate::model::law::Phases;
use crate::model::rigid::Rigid;
use crate::number::{Positive, Rational};
use indexmap::IndexMap;
use std::collections::BTreeMap;

/// Nominal nanoseconds to copy a phase, to look it up and to multiply its rate.
const MOVE_NANOS: usize = 1_500;

/// What a phase says of the cluster.
pub struct Occupancy {
    /// The jobs in service.
    pub jobs: usize,
    /// The servers that they hold.
    pub busy: usize,
    /// The phase of the arrival process.
    pub arrival: usize,
}

/// A chain of a rigid cluster, whose level is the number of jobs present.
pub trait RigidChain: Rule<Rational> {
    /// What a phase says of the cluster.
    fn occupancy(&self, phase: &Self::Phase) -> Occupancy;
}

/// The phase of [`Queue`].
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Phase {
    /// How many jobs of each width are in each phase of their service.
    running: BTreeMap<(usize, usize), usize>,
    /// The width of the first job that waits, if one does.
    head: Option<usize>,
    arrival: usize,
}

impl Phase {
    fn jobs(&self) -> usize {
        self.running.values().sum()
    }

    fn busy(&self) -> usize {
        self.running.iter().map(|((width, _), count)| width * count).sum()
    }

    fn with(mut self, job: (usize, usize)) -> Self {
        *self.running.entry(job).or_default() += 1;
        self
    }

    fn without(mut self, job: (usize, usize)) -> Self {
        self.running.entry(job).and_modify(|count| *count -= 1);
        self.running.retain(|_, count| *count > 0);
        self
    }
}

/// The queue of a cluster.
pub struct Queue<'a> {
    /// The cluster.
    pub model: &'a Rigid,
    /// The phases of its service time.
    pub service: &'a Phases<Rational>,
    /// The limits.
    pub meter: &'a Meter,
}

/// The size of a process.
#[derive(Clone, Copy, Default)]
pub struct Size {
    /// The states of its boundary.
    pub states: usize,
    /// Its phases.
    pub phases: usize,
}

impl Queue<'_> {
    /// Its size, unless that is past `most`. The work is in proportion to the lesser of the two.
    pub fn size(&self, most: Size) -> Option<Size> {
        let Rigid { servers, demand, arrivals, .. } = self.model;
        let service_phases = self.service.initial.len();
        let arrival_phases = arrivals.silent.len();
        let mut size = Size::default();
        // A set of jobs in service is built in the order of their sorts: a width with a service phase.
        // Each entry has the least sort that may follow, the jobs so far, and the servers left free.
        let mut sets = vec![(0, 0, *servers)];
        while let Some((least, jobs, free)) = sets.pop() {
            let fitting = demand.widths.partition_point(|(width, _)| *width <= free);
            let heads = demand.widths.len() - fitting;
            size.phases += arrival_phases * heads;
            size.states += arrival_phases * (1 + heads * (self.first_repeating_level() - jobs));
            let sorts = least..fitting * service_phases;
            if size.phases > most.phases || size.states + sets.len() + sorts.len() > most.states {
                return None;
            }
            sets.extend(
                sorts.map(|sort| (sort, jobs + 1, free - demand.widths[sort / service_phases].0)),
            );
        }
        Some(size)
    }

    /// Starts waiting jobs in order for as long as they fit, where `present` jobs are in the cluster.
    /// Each phase that this can end in has its share of `rate`.
    fn settle(
        &self,
        phase: Phase,
        present: usize,
        rate: Rational,
    ) -> Result<Vec<(Phase, Rational)>> {
        let mut settled = Vec::new();
        let mut open = IndexMap::from([(phase, rate)]);
        while !open.is_empty() {
            for (phase, rate) in std::mem::take(&mut open) {
                let mut go_on = |next: Phase, chance: &Rational| {
                    open.entry(next).or_insert_with(Rational::zero).add_product(&rate, chance);
                    self.meter.charge("the queue of the cluster", Cost::counted(MOVE_NANOS, 0))
                };
                match phase.head {
                    None if phase.jobs() < present => {
                        for (width, chance) in &self.model.demand.widths {
                            go_on(Phase { head: Some(*width), ..phase.clone() }, chance)?;
                        }
                    }
                    Some(width) if phase.busy() + width <= self.model.servers => {
                        for (start, chance) in self.service.starts() {
                            go_on(
                                Phase { head: None, ..phase.clone() }.with((width, start)),
                                chance,
                            )?;
                        }
                    }
                    _ => settled.push((phase, rate)),
                }
            }
        }
        Ok(settled)
    }
}

impl Rule<Rational> for Queue<'_> {
    type Phase = Phase;

    fn start(&self) -> State<Phase> {
        (0, Phase::default())
    }

    /// From this level on, some job waits.
    fn first_repeating_level(&self) -> usize {
        self.model.most_in_service() + 1
    }

    fn moves(&self, (level, phase): &State<Phase>) -> Result<Vec<(State<Phase>, Rational)>> {
        let mut moves = Vec::new();
        let mut add = |present: usize, phase: Phase, rate: Rational| -> Result<()> {
            let settled = self.settle(phase, present, rate)?;
            moves.extend(settled.into_iter().map(|(phase, rate)| ((present, phase), rate)));
            Ok(())
        };
        let arrivals = &self.model.arrivals;
        for (present, steps) in [(*level, &arrivals.silent), (level + 1, &arrivals.arriving)] {
            for (next, rate) in steps[phase.arrival].iter().filter(|(_, rate)| !rate.is_zero()) {
                add(present, Phase { arrival: *next, ..phase.clone() }, rate.clone())?;
            }
        }
        for (&(width, stage), &count) in &phase.running {
            let rest = phase.clone().without((width, stage));
            let count = Rational::count(count);
            for (next, rate) in self.service.flows.moves[stage].iter().filter(|it| !it.1.is_zero())
            {
                add(*level, rest.clone().with((width, *next)), &count * rate)?;
            }
            let exit = &self.service.flows.exit[stage];
            if !exit.is_zero() {
                add(level - 1, rest, count * exit)?;
            }
        }
        Ok(moves)
    }
}

impl RigidChain for Queue<'_> {
    fn occupancy(&self, phase: &Phase) -> Occupancy {
        Occupancy { jobs: phase.jobs(), busy: phase.busy(), arrival: phase.arrival }
    }
}
