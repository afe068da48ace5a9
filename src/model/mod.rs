//! What a system is: validated types, rank functions and laws. Nothing here solves a model.

pub mod claims;
pub mod cluster;
pub mod deadline;
mod kind;
pub mod law;
pub mod log;
pub mod measure;
pub mod network;
pub mod parameters;
pub mod polymatroid;
pub mod rigid;
pub mod sharing;
pub mod swaps;
pub mod template;
pub mod tree;
pub mod vector;
pub mod written;

pub use cluster::Cluster;
pub use deadline::Deadline;
pub use kind::Kind;
pub use law::Law;
pub use network::Network;
pub use polymatroid::{Polymatroid, Rank};
pub use rigid::Rigid;
pub use sharing::{Redundancy, Sharing};
pub use template::Template;
pub use vector::VectorChain;

use crate::error::{Error, Result};
use crate::number::{Exact, Rational, Signs, sum};

/// A validated model of any kind, with numbers of type `T`.
#[derive(Clone, Debug)]
pub enum System<T = Rational> {
    /// Multi-server queues with parallel processing.
    Cluster(Cluster<T>),
    /// Balanced fairness in a polymatroid: `tree`, `polymatroid`, `grid` and `random-cluster`.
    Sharing(Sharing<T>),
    /// Each job draws its servers at random.
    Redundancy(Redundancy<T>),
    /// Infinite-server nodes with racing clocks.
    Deadline(Deadline<T>),
    /// Jobs that hold several servers at once.
    Rigid(Rigid<T>),
    /// A user's own chain on vectors of whole numbers.
    Chain(VectorChain<T>),
    /// A classical network of stations.
    Network(Network<T>),
}

impl<T> System<T> {
    /// The `kind` of its model file.
    pub fn kind(&self) -> Kind {
        match self {
            Self::Cluster(_) => Kind::Cluster,
            Self::Sharing(sharing) => sharing.kind(),
            Self::Redundancy(_) => Kind::Redundancy,
            Self::Deadline(_) => Kind::Deadline,
            Self::Rigid(_) => Kind::Rigid,
            Self::Chain(_) => Kind::Chain,
            Self::Network(_) => Kind::Network,
        }
    }
}

/// Where a job goes next.
#[derive(Clone, Debug)]
pub struct Route<T> {
    /// The targets with a positive probability.
    pub next: Vec<(usize, T)>,
    /// The probability of leaving instead.
    pub exit: T,
}

impl<T: Exact> Route<T> {
    /// A route from non-negative probabilities, which may not add up to more than 1.
    pub fn new(mut next: Vec<(usize, T)>) -> Result<Self> {
        next.retain(|(_, probability)| !probability.is_zero());
        let total = sum(next.iter().map(|step| step.1.clone()));
        let exit = total.complement();
        if !exit.require(Signs::NOT_NEGATIVE) {
            let cause = format!("the probabilities add up to {total}, more than 1");
            return Err(Error::input(cause).throughout());
        }
        Ok(Self { next, exit })
    }

    /// Follows the route only with probability `finish`, and goes back to `own` otherwise.
    pub fn retry(&mut self, own: usize, finish: &T) {
        if *finish != T::one() {
            for (_, p) in &mut self.next {
                *p = p.times(finish);
            }
            self.exit = self.exit.times(finish);
            match self.next.iter_mut().find(|(target, _)| *target == own) {
                Some((_, p)) => *p += &finish.complement(),
                None => self.next.push((own, finish.complement())),
            }
        }
    }

    /// The route of a job that always leaves.
    pub fn leave() -> Self {
        Self { next: Vec::new(), exit: T::one() }
    }
}

/// A set of names, written `{a, b}`.
pub fn set_of<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    format!("{{{}}}", itertools::join(names, ", "))
}

/// The positions of the bits set in `mask`.
pub fn bits(mut mask: usize) -> impl Iterator<Item = usize> + Clone {
    std::iter::from_fn(move || {
        let bit = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        bit
    })
}
