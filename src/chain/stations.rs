//! The detailed chain of a network, from its disciplines and its routes alone.
//!
//! A job is in a *slot*: a station, a class and a phase of its service. A state lists the stations one
//! after another. Under FCFS a station's oldest job comes first. Under LCFS those in service do, and then
//! those preempted, the latest first. Elsewhere the slots are sorted.

use super::machine::Job;
use super::states::StateSet;
use crate::error::Result;
use crate::limits::Progress;
use crate::model::network::{Class, Discipline, Routing, Station};
use crate::model::{Network, Route};
use crate::number::linear::Flows;
use crate::number::{Positive, Rational, ratio, sum};
use itertools::Itertools;
use rustc_hash::FxHashMap;

/// How the jobs of a class enter, and where they go after each stop.
pub struct Paths {
    /// The first stop. What is left of its probability passes the network by.
    pub entry: Route<Rational>,
    /// The route from each stop.
    pub routes: Vec<Route<Rational>>,
    /// The routing in words, where it was picked to have the class's `visits`.
    pub picked: Option<&'static str>,
}

impl Paths {
    /// The class's own routes, or some that have its visits.
    pub fn of(class: &Class) -> Self {
        let stops = class.stops.len();
        let is_closed = class.jobs().is_some();
        let only =
            |stop: usize| Route { next: vec![(stop, Rational::one())], exit: Rational::zero() };
        let visits = match &class.routing {
            Routing::Routes(routes) => {
                return Self { entry: only(0), routes: routes.clone(), picked: None };
            }
            Routing::Visits(visits) => visits,
        };
        if visits.iter().all(|count| *count == 1u32) {
            let routes = (1..stops)
                .map(only)
                .chain([if is_closed { only(0) } else { Route::leave() }])
                .collect();
            return Self {
                entry: only(0),
                routes,
                picked: (stops > 1).then_some("in the order of `service`"),
            };
        }
        let total = sum(visits.iter().cloned());
        let spread = |share: Rational| {
            let next = visits
                .iter()
                .map(|count| count / &total * &share)
                .enumerate()
                .filter(|(_, chance)| !chance.is_zero());
            Route { next: next.collect(), exit: Rational::one() - &share }
        };
        let (entering, staying) = match is_closed {
            true => (Rational::one(), Rational::one()),
            false => (
                total.clone().min(Rational::one()),
                Rational::one() - (Rational::one() / &total).min(Rational::one()),
            ),
        };
        Self {
            entry: spread(entering),
            routes: vec![spread(staying); stops],
            picked: Some("at random, in proportion to `visits`"),
        }
    }

    /// The routings that were picked for a network, in words.
    pub fn picked_for(network: &Network) -> Option<String> {
        let picked =
            network.classes.iter().filter_map(|class| Some((Self::of(class).picked?, &class.name)));
        let ways = picked.sorted_by_key(|(way, _)| *way).chunk_by(|(way, _)| *way);
        let text = ways
            .into_iter()
            .map(|(way, classes)| {
                format!(
                    "{} routed {way}",
                    classes.map(|(_, name)| format!("`{name}`")).format(", ")
                )
            })
            .join(" and ");
        (!text.is_empty()).then_some(text)
    }
}

/// Where a job is: at a station, in a class, and in a phase of its service.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Slot {
    /// The station.
    pub station: usize,
    /// The class.
    pub class: usize,
    /// The station's place among the stops of the class.
    pub stop: usize,
    /// The phase of the service.
    pub phase: usize,
}

/// A station, or with `None` the outside.
pub type Place = Option<usize>;

/// The chain of a network whose state lists the slot of every job.
pub struct Detailed<'a> {
    /// The network.
    pub network: &'a Network,
    /// The slots that jobs come to, sorted.
    pub slots: Vec<Slot>,
    /// At speed 1, the rates of a change of phase, and of a completion.
    pub service: Flows<Rational>,
    /// The chance that a service starts in each slot.
    pub starts: Vec<Rational>,
    /// The rate of external arrivals into each slot.
    pub arrivals: Vec<Rational>,
    /// The slot that follows a completion in each.
    pub routes: Vec<Route<Rational>>,
}

/// Calls `visit` with each result of a job joining a station's queue, and its probability.
fn join(station: &Station, queue: &[Job], job: Job, mut visit: impl FnMut(Vec<Job>, Rational)) {
    let inserted = |at: usize, job: Job| [&queue[..at], &[job], &queue[at..]].concat();
    match (station.discipline, station.at_once()) {
        (Discipline::Fcfs, _) => visit(inserted(queue.len(), job), Rational::one()),
        (Discipline::Lcfs, servers) if queue.len() < servers => {
            for at in 0..=queue.len() {
                visit(inserted(at, job), ratio(1, queue.len() + 1));
            }
        }
        (Discipline::Lcfs, servers) => {
            for (server, &preempted) in queue[..servers].iter().enumerate() {
                let mut joined = inserted(servers, preempted);
                joined[server] = job;
                visit(joined, ratio(1, servers));
            }
        }
        _ => visit(inserted(queue.partition_point(|&other| other < job), job), Rational::one()),
    }
}

impl<'a> Detailed<'a> {
    /// The chain of a network whose laws are all of phase type.
    pub fn new(network: &'a Network) -> Option<Self> {
        let law = |class: usize, stop: usize| network.classes[class].stops[stop].service.phases();
        let mut slots = Vec::new();
        for (class, own) in network.classes.iter().enumerate().filter(|(_, class)| class.is_busy())
        {
            for (stop, at) in own.stops.iter().enumerate().filter(|(_, stop)| stop.is_reached) {
                slots.extend((0..law(class, stop)?.initial.len()).map(|phase| Slot {
                    station: at.station,
                    class,
                    stop,
                    phase,
                }));
            }
        }
        slots.sort_unstable();
        let first: FxHashMap<_, _> = slots
            .iter()
            .zip(0..)
            .filter(|(slot, _)| slot.phase == 0)
            .map(|(slot, place)| ((slot.class, slot.stop), place))
            .collect();
        let in_slots = |class: usize, route: &Route<Rational>| {
            let mut next = Vec::new();
            for (stop, chance) in &route.next {
                next.extend(
                    law(class, *stop)?
                        .starts()
                        .map(|(phase, start)| (first[&(class, *stop)] + phase, start * chance)),
                );
            }
            Some(Route { next, exit: route.exit.clone() })
        };
        let paths = network.classes.iter().map(Paths::of).collect_vec();
        let mut service = Flows { moves: vec![], exit: vec![] };
        let mut starts = vec![];
        let mut routes = vec![];
        for (place, &Slot { class, stop, phase, .. }) in slots.iter().enumerate() {
            let law = law(class, stop)?;
            service.moves.push(
                law.flows.moves[phase]
                    .iter()
                    .map(|(to, rate)| (place - phase + to, rate.clone()))
                    .collect(),
            );
            service.exit.push(law.flows.exit[phase].clone());
            starts.push(law.initial[phase].clone());
            routes.push(in_slots(class, &paths[class].routes[stop])?);
        }
        let mut arrivals = vec![Rational::zero(); slots.len()];
        for (class, own) in network.classes.iter().enumerate().filter(|(_, class)| class.is_busy())
        {
            let Some(rate) = own.arrival() else { continue };
            for (slot, chance) in in_slots(class, &paths[class].entry)?.next {
                arrivals[slot] += chance * rate;
            }
        }
        Some(Self { network, slots, service, starts, arrivals, routes })
    }

    /// The station of a job.
    pub fn station_of(&self, job: Job) -> usize {
        self.slots[job as usize].station
    }

    /// The queues of a state that are not empty, each with its station.
    pub fn queues<'s>(&self, state: &'s [Job]) -> impl Iterator<Item = (usize, &'s [Job])> {
        state
            .chunk_by(|&a, &b| self.station_of(a) == self.station_of(b))
            .map(|queue| (self.station_of(queue[0]), queue))
    }

    /// Calls `visit` with each state in which a job has joined, and its probability.
    fn join(&self, state: &[Job], job: Job, mut visit: impl FnMut(&[Job], Rational)) {
        let station = self.station_of(job);
        let [head, back] = [station, station + 1]
            .map(|k| state.partition_point(|&other| self.station_of(other) < k));
        join(&self.network.stations[station], &state[head..back], job, |queue, chance| {
            visit(&[&state[..head], &queue, &state[back..]].concat(), chance);
        });
    }

    /// Calls `visit` for each transition: where it starts and ends, its target and its rate.
    pub fn steps(&self, state: &[Job], mut visit: impl FnMut([Place; 2], &[Job], Rational)) {
        for (rate, job) in self.arrivals.iter().zip(0..).filter(|(rate, _)| !rate.is_zero()) {
            self.join(state, job, |target, chance| {
                visit([None, Some(self.station_of(job))], target, chance * rate)
            });
        }
        let mut end = 0;
        for (k, queue) in self.queues(state) {
            let station = &self.network.stations[k];
            let head = end;
            end += queue.len();
            let served = queue.len().min(station.at_once());
            let each = station.speeds.at(queue.len()) / Rational::count(served);
            // Where the order does not matter, jobs in one slot have the same transitions.
            let positions = queue[..served]
                .iter()
                .zip(head..)
                .dedup_by_with_count(|a, b| !station.is_ordered() && a.0 == b.0);
            for (count, (&job, position)) in positions {
                let speed = Rational::count(count) * &each;
                for (next, rate) in &self.service.moves[job as usize] {
                    let mut target = state.to_vec();
                    target[position] = *next as Job;
                    if !station.is_ordered() {
                        target[head..end].sort_unstable();
                    }
                    visit([Some(k); 2], &target, rate * &speed);
                }
                let mut rest = state.to_vec();
                let rate = speed * &self.service.exit[job as usize];
                if rate.is_zero() {
                    continue;
                }
                // The job that was preempted last takes the server that is freed.
                let freed = if station.discipline == Discipline::Lcfs && served < queue.len() {
                    head + served
                } else {
                    position
                };
                rest.swap(position, freed);
                rest.remove(freed);
                let Route { next, exit } = &self.routes[job as usize];
                visit([Some(k), None], &rest, exit * &rate);
                for (slot, chance) in next {
                    let places = [Some(k), Some(self.slots[*slot].station)];
                    self.join(&rest, *slot as Job, |target, place| {
                        visit(places, target, place * chance * &rate)
                    });
                }
            }
        }
    }

    /// The states with all the closed jobs and at most `open` others, unless there are more than `most`.
    pub fn states(
        &self,
        open: usize,
        most: usize,
        progress: &Progress,
    ) -> Result<Option<StateSet>> {
        // A closed class is a group, and the open classes together are the last.
        let classes = &self.network.classes;
        let group = |slot: usize| {
            classes[self.slots[slot].class].jobs().map_or(classes.len(), |_| self.slots[slot].class)
        };
        let mut last = vec![None; classes.len() + 1];
        for slot in 0..self.slots.len() {
            last[group(slot)] = Some(slot);
        }
        let first_after = |slot: usize| match self.slots[slot].station {
            k if self.network.stations[k].is_ordered() => {
                self.slots.partition_point(|other| other.station < k)
            }
            _ => slot,
        };
        let mut states = StateSet::default();
        for transient in 0..=last[classes.len()].map_or(0, |_| open) {
            let mut left = classes
                .iter()
                .map(|class| class.jobs().unwrap_or(0))
                .chain([transient])
                .collect_vec();
            let length = left.iter().sum::<usize>();
            let mut state = Vec::<Job>::new();
            let mut next = 0;
            loop {
                progress.stop_if_cancelled()?;
                let may_follow = |&slot: &usize| {
                    let from = Some(first_after(slot));
                    left[group(slot)] > 0
                        && left.iter().zip(&last).all(|(&jobs, &last)| jobs == 0 || last >= from)
                };
                if state.len() == length {
                    states.insert(state.as_slice().into());
                    if states.len() > most {
                        return Ok(None);
                    }
                } else if let Some(slot) = (next..self.slots.len()).find(may_follow) {
                    left[group(slot)] -= 1;
                    state.push(slot as Job);
                    next = first_after(slot);
                    continue;
                }
                let Some(slot) = state.pop() else { break };
                left[group(slot as usize)] += 1;
                next = slot as usize + 1;
            }
        }
        Ok(Some(states))
    }

    /// A slot in words: its class, and its phase if the service has several.
    pub fn name(&self, slot: usize) -> String {
        let Slot { class, stop, phase, .. } = self.slots[slot];
        let class = &self.network.classes[class];
        match class.stops[stop].service.phases().is_some_and(|law| law.initial.len() > 1) {
            true => format!("{}[{}]", class.name, phase + 1),
            false => class.name.clone(),
        }
    }

    /// A state in words: `(cpu: a, b | disk: a)`.
    pub fn written(&self, state: &[Job]) -> String {
        let queue = |(k, jobs): (usize, &[Job])| {
            format!(
                "{}: {}",
                self.network.stations[k].name,
                jobs.iter().map(|&job| self.name(job as usize)).format(", ")
            )
        };
        format!("({})", self.queues(state).map(queue).format(" | "))
    }
}
