//! Where a formula that was computed in symbols may stop being the model's.
//!
//! In symbols, a rate or a probability that depends on the parameters counts as positive. Where it
//! is in fact 0, the recursions still apply: they divide only by slacks, which stay positive. The
//! traffic equations are the exception. When routes vanish, some classes may become a *trap* that
//! jobs cannot leave, and the equations are singular there. So a formula holds wherever enough
//! routes stay positive to rule out a trap.
//!
//! A user's chain has no such recursions. Its functions hold where none of its rates vanishes, and
//! each face on which some do is a region of its own.

use crate::algebra::polynomial::Polynomial;
use crate::algebra::symbolic::Symbolic;
use crate::chain::reachable::Reachable;
use crate::error::Result;
use crate::limits::{Meter, SYMBOLIC_CELLS};
use crate::model::network::{self, Network};
use crate::model::{Cluster, Deadline, Route, System, VectorChain};
use crate::number::graph::reachable;
use crate::number::{Exact, Positive, Rational, sum};
use crate::solve::drift::Cells;
use itertools::Itertools;

/// The classes of a closed component that are tried as the one that all others must reach.
const ROOTS: usize = 16;

/// What the quantities are that a formula needs to be positive.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Needed {
    /// Probabilities of routes.
    #[default]
    Routes,
    /// The rates of a chain.
    Rates,
}

/// The quantities of a model that a computation in symbols takes to be positive.
#[derive(Default)]
pub struct Boundary {
    /// Those without which its formulas may be wrong.
    pub needed: Vec<Symbolic>,
    /// What those are.
    pub kind: Needed,
    /// Polynomials that vanish on the faces of the valid region, those of `needed` first.
    pub faces: Vec<Polynomial>,
}

/// The routing among classes or nodes.
struct Routing<'a> {
    /// For each, the routes of which a job there follows one: a node has one for each clock.
    routes: Vec<Vec<&'a Route<Symbolic>>>,
    /// Those that jobs reach, and which therefore must not be in a trap.
    reached: Vec<usize>,
    /// Those that cannot be in a trap of a valid model, or that stand for a closed component.
    anchors: Vec<usize>,
}

/// Whether a route surely leads out or to a `safe` class at times, if some probabilities are `positive`.
fn escapes(route: &Route<Symbolic>, safe: &[bool], positive: &[Symbolic]) -> bool {
    let is_sure = |p: &Symbolic| !p.is_zero() && (p.is_constant() || positive.contains(p));
    let mut ways = Vec::new();
    for (next, probability) in &route.next {
        if safe[*next] {
            ways.push(probability);
        }
    }
    ways.push(&route.exit);
    // The ways p and 1 − p may each be 0, and cannot both be.
    let total = sum(ways.iter().copied().cloned());
    is_sure(&total) || ways.into_iter().any(is_sure)
}

impl Routing<'_> {
    /// Whether every class that jobs reach surely leads out or to an anchor, if these are positive.
    fn is_free_of_traps(&self, positive: &[Symbolic]) -> bool {
        let mut safe = vec![false; self.routes.len()];
        for &anchor in &self.anchors {
            safe[anchor] = true;
        }
        let mut has_grown = true;
        while has_grown {
            has_grown = false;
            for &i in self.reached.iter().rev() {
                if !safe[i] && self.routes[i].iter().any(|route| escapes(route, &safe, positive)) {
                    safe[i] = true;
                    has_grown = true;
                }
            }
        }
        self.reached.iter().all(|&i| safe[i])
    }

    /// The probabilities that depend on the parameters.
    fn varying(&self) -> Vec<Symbolic> {
        let routes = self.reached.iter().flat_map(|&i| &self.routes[i]);
        let all = routes.flat_map(|route| route.next.iter().map(|(_, p)| p).chain([&route.exit]));
        all.filter(|p| !p.is_constant()).unique().cloned().collect()
    }

    /// Enough of [`Self::varying`] to rule out a trap, with none to spare.
    fn needed(&self) -> Vec<Symbolic> {
        if self.is_free_of_traps(&[]) {
            return Vec::new();
        }
        let mut needed = self.varying();
        for place in (0..needed.len()).rev() {
            let spare = needed.remove(place);
            if !self.is_free_of_traps(&needed) {
                needed.insert(place, spare);
            }
        }
        needed
    }
}

/// The places at which jobs surely arrive. A trap there makes the model invalid.
fn always_fed<'a>(arrivals: impl Iterator<Item = &'a Symbolic>) -> Vec<usize> {
    arrivals.positions(|rate| rate.is_constant() && !rate.is_zero()).collect()
}

impl Boundary {
    /// The boundary of a model in symbols.
    pub fn of(system: &System<Symbolic>, meter: &Meter) -> Result<Self> {
        Ok(match system {
            System::Chain(chain) => Self::of_chain(chain, meter)?,
            System::Cluster(cluster) => Self::of_cluster(cluster),
            System::Deadline(network) => Self::of_deadline(network),
            System::Network(network) => Self::of_network(network),
            System::Sharing(model) => Self::new(vec![], &model.arrivals),
            System::Redundancy(model) => Self::new(vec![], [&model.arrival]),
            System::Rigid(model) => Self::new(vec![], model.demand.widths.iter().map(|(_, p)| p)),
        })
    }

    /// Where a rate of a chain is 0 it may reach other states, so its functions need every rate.
    fn of_chain(chain: &VectorChain<Symbolic>, meter: &Meter) -> Result<Self> {
        let rates = if chain.rules.unbounded.is_empty() {
            let steps = Reachable::new(chain, meter)?.steps.into_iter().flatten();
            steps.map(|step| step.rate).collect()
        } else {
            Cells::new(chain, SYMBOLIC_CELLS, meter)?.taken_as_positive
        };
        Ok(Self::of_rates(&rates))
    }

    /// The boundary of a chain whose functions need these rates.
    pub(super) fn of_rates(rates: &[Symbolic]) -> Self {
        let varying = rates.iter().filter(|rate| !rate.is_constant()).map(Symbolic::unscaled);
        Self { kind: Needed::Rates, ..Self::new(varying.unique().collect(), []) }
    }

    fn new<'a>(needed: Vec<Symbolic>, others: impl IntoIterator<Item = &'a Symbolic>) -> Self {
        let mut faces = needed.iter().flat_map(Symbolic::zeros).cloned().collect_vec();
        faces.extend(others.into_iter().flat_map(Symbolic::zeros).cloned());
        Self { faces: faces.into_iter().unique().collect(), needed, kind: Needed::Routes }
    }

    fn of_cluster(cluster: &Cluster<Symbolic>) -> Self {
        let classes = &cluster.classes;
        let arrivals = classes.iter().map(|class| &class.arrival);
        let starts = classes.iter().positions(|class| class.jobs > 0 || !class.arrival.is_zero());
        let reached = reachable(classes.len(), cluster.routing().edges(), starts);
        let mut routing = Routing {
            routes: classes.iter().map(|class| vec![&class.route]).collect(),
            reached: reached.into_iter().positions(|reached| reached).collect(),
            anchors: cluster.components.iter().map(|component| component.classes[0]).collect(),
        };
        routing.anchors.extend(always_fed(arrivals.clone()));
        let mut needed = routing.needed();
        // Any class of a closed component can be its anchor, and another may need fewer routes.
        for (c, component) in cluster.components.iter().enumerate() {
            if needed.is_empty() {
                break;
            }
            for &root in component.classes.iter().take(ROOTS) {
                let best = std::mem::replace(&mut routing.anchors[c], root);
                let with_this_root = routing.needed();
                if with_this_root.len() < needed.len() {
                    needed = with_this_root;
                } else {
                    routing.anchors[c] = best;
                }
            }
        }
        let rates = cluster.servers.iter().map(|server| &server.rate);
        Self::new(needed, routing.varying().iter().chain(arrivals).chain(rates))
    }

    /// In a valid network, a class's first stop is in no trap, unless that is its closed cycle.
    fn of_network(network: &Network<Symbolic>) -> Self {
        let mut needed = Vec::new();
        let mut others = Vec::new();
        for class in &network.classes {
            others.extend(class.arrival().cloned());
            match &class.routing {
                network::Routing::Visits(visits) => others.extend(visits.iter().cloned()),
                network::Routing::Routes(routes) => {
                    let routing = Routing {
                        routes: routes.iter().map(|route| vec![route]).collect(),
                        reached: class.stops.iter().positions(|stop| stop.is_reached).collect(),
                        anchors: vec![0],
                    };
                    needed.extend(routing.needed());
                    others.extend(routing.varying());
                }
            }
        }
        Self::new(needed.into_iter().unique().collect(), &others)
    }

    /// Every clock of phase type can win, so each of a node's routes is followed at times.
    fn of_deadline(network: &Deadline<Symbolic>) -> Self {
        let nodes = &network.nodes;
        let arrivals = nodes.iter().map(|node| &node.arrival);
        let routing = Routing {
            routes: nodes
                .iter()
                .map(|node| node.clocks.iter().map(|c| &c.route).collect())
                .collect(),
            reached: network.visited.clone(),
            anchors: always_fed(arrivals.clone()),
        };
        Self::new(routing.needed(), routing.varying().iter().chain(arrivals))
    }

    /// The needed probabilities that are 0 at `point`.
    pub fn vanishing(&self, point: &[Rational], meter: &Meter) -> Result<Vec<&Symbolic>> {
        let mut vanishing = Vec::new();
        for needed in &self.needed {
            if needed.value_at(point, meter)?.is_some_and(|value| value.is_zero()) {
                vanishing.push(needed);
            }
        }
        Ok(vanishing)
    }

    /// Whether `point` lies on one of its faces.
    pub fn touches(&self, point: &[Rational], meter: &Meter) -> Result<bool> {
        for face in &self.faces {
            if face.value_at(point, meter)?.is_zero() {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
