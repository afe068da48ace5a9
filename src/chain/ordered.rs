//! The detailed chain of a rigid cluster, which knows the oldest jobs in their order of arrival, as in
//! Rumyantsev and Morozov. It is far larger than the chain in `waiting`, which is tested against it.

use super::levels::{Rule, State};
use super::waiting::{Occupancy, RigidChain};
use crate::error::Result;
use crate::model::law::Phases;
use crate::model::rigid::Rigid;
use crate::number::{Positive, Rational};

/// A job's width, and the phase of its service once that has begun.
type Job = (usize, Option<usize>);

/// The oldest jobs, as many as could be in service at once, and the phase of the arrival process.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Phase {
    jobs: Vec<Job>,
    arrival: usize,
}

/// The chain of a cluster.
pub struct Ordered<'a> {
    /// The cluster.
    pub model: &'a Rigid,
    /// The phases of its service time.
    pub service: &'a Phases<Rational>,
}

impl Ordered<'_> {
    /// Adds the moves to a state with `present` jobs. A job that joins the oldest ones shows its width,
    /// and each that fits beside all those before it is in service.
    fn add(
        &self,
        moves: &mut Vec<(State<Phase>, Rational)>,
        present: usize,
        phase: Phase,
        rate: Rational,
    ) {
        if rate.is_zero() {
            return;
        }
        if phase.jobs.len() < present.min(self.model.most_in_service()) {
            for (width, chance) in &self.model.demand.widths {
                let mut longer = phase.clone();
                longer.jobs.push((*width, None));
                self.add(moves, present, longer, &rate * chance);
            }
            return;
        }
        let mut needed = 0;
        for (place, (width, stage)) in phase.jobs.iter().enumerate() {
            needed += width;
            if stage.is_none() && needed <= self.model.servers {
                for (start, chance) in self.service.starts() {
                    let mut started = phase.clone();
                    started.jobs[place].1 = Some(start);
                    self.add(moves, present, started, &rate * chance);
                }
                return;
            }
        }
        moves.push(((present, phase), rate));
    }
}

impl Rule<Rational> for Ordered<'_> {
    type Phase = Phase;

    fn start(&self) -> State<Phase> {
        (0, Phase::default())
    }

    fn first_repeating_level(&self) -> usize {
        self.model.most_in_service()
    }

    fn moves(&self, (level, phase): &State<Phase>) -> Result<Vec<(State<Phase>, Rational)>> {
        let mut moves = Vec::new();
        let arrivals = &self.model.arrivals;
        for (present, steps) in [(*level, &arrivals.silent), (level + 1, &arrivals.arriving)] {
            for (next, rate) in &steps[phase.arrival] {
                self.add(
                    &mut moves,
                    present,
                    Phase { arrival: *next, ..phase.clone() },
                    rate.clone(),
                );
            }
        }
        for (place, (_, stage)) in phase.jobs.iter().enumerate() {
            let Some(stage) = *stage else { break };
            for (next, rate) in &self.service.flows.moves[stage] {
                let mut advanced = phase.clone();
                advanced.jobs[place].1 = Some(*next);
                self.add(&mut moves, *level, advanced, rate.clone());
            }
            let mut finished = phase.clone();
            finished.jobs.remove(place);
            self.add(&mut moves, level - 1, finished, self.service.flows.exit[stage].clone());
        }
        Ok(moves)
    }
}

impl RigidChain for Ordered<'_> {
    fn occupancy(&self, phase: &Phase) -> Occupancy {
        let in_service = || phase.jobs.iter().filter(|(_, stage)| stage.is_some());
        let busy = in_service().map(|(width, _)| width).sum();
        Occupancy { jobs: in_service().count(), busy, arrival: phase.arrival }
    }
}
