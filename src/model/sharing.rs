//! The models that are a capacity set and its traffic, with no routing.

use super::{Kind, Law, Polymatroid, Rank};
use crate::number::Rational;

/// Named parts of a polymatroid, under balanced fairness.
#[derive(Clone, Debug)]
pub struct Sharing<T = Rational> {
    /// The name of each part.
    pub names: Vec<String>,
    /// The arrival rate of each class of a part.
    pub arrivals: Vec<T>,
    /// The capacity set and the traffic.
    pub polymatroid: Polymatroid<T>,
    /// The relative uncertainty ε of the capacity set, where bounds are wanted.
    pub epsilon: Option<T>,
}

impl<T> Sharing<T> {
    /// The `kind` of its model file.
    pub fn kind(&self) -> Kind {
        match self.polymatroid.rank {
            Rank::Tree(_) => Kind::Tree,
            Rank::Grid => Kind::Grid,
            Rank::Random { .. } => Kind::RandomCluster,
            Rank::Table(_) | Rank::Cover(_) => Kind::Polymatroid,
        }
    }
}

/// Unit servers, of which each job draws some at random.
#[derive(Clone, Debug)]
pub struct Redundancy<T = Rational> {
    /// The number of servers, S.
    pub servers: usize,
    /// How many a job draws, d.
    pub degree: usize,
    /// The total arrival rate.
    pub arrival: T,
    /// The job size.
    pub size: Law<T>,
}
