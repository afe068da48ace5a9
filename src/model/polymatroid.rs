//! Capacity sets given by a rank function, on classes grouped into exchangeable parts.

use super::cluster::Cluster;
use super::tree::Tree;
use super::{bits, set_of};
use crate::number::{Exact, Positive, Rational, product, ratio, sum};
use indexmap::IndexMap;
use itertools::Itertools;

/// A cardinality rank function h: the capacity of a set with aₖ members of each part k.
/// Where every part has one member, this is the rank μ of a set of classes.
#[derive(Clone, Debug)]
pub enum Rank<T> {
    /// The total rate of the servers that the set can use.
    Cover(Vec<ServerGroup<T>>),
    /// The most that the set can send through nested links.
    Tree(Tree<T>),
    /// A value for every a, with the first part's count varying fastest.
    Table(Vec<T>),
    /// Unit servers in a grid; the parts are its rows and its columns.
    Grid,
    /// The mean number of unit servers covered, when each class draws its own at random.
    Random {
        /// The number of servers, m.
        servers: usize,
        /// How many servers a class of each part draws, dₖ.
        degrees: Vec<usize>,
    },
}

/// Servers that the same classes can use.
#[derive(Clone, Debug)]
pub struct ServerGroup<T> {
    /// Their total rate.
    pub rate: T,
    /// Pairs (k, j): a set uses these servers once it has more than j members of part k.
    pub users: Vec<(usize, usize)>,
}

/// A poly-symmetric capacity set with the traffic offered to it.
#[derive(Clone, Debug)]
pub struct Polymatroid<T = Rational> {
    /// The number of classes in each part, nₖ.
    pub counts: Vec<usize>,
    /// The traffic intensity of each class of a part, ϱₖ.
    pub traffic: Vec<T>,
    /// The rank function.
    pub rank: Rank<T>,
}

impl<T: Exact> Polymatroid<T> {
    /// The capacity set of some classes of a cluster, each a part of its own.
    pub fn of_cluster(cluster: &Cluster<T>, classes: &[usize], traffic: &[T]) -> Self {
        let mut users = IndexMap::<usize, Vec<(usize, usize)>>::new();
        for (part, &i) in classes.iter().enumerate() {
            for &server in &cluster.classes[i].servers {
                users.entry(server).or_default().push((part, 0));
            }
        }
        let rate = |server: usize| cluster.servers[server].rate.clone();
        Self {
            counts: vec![1; classes.len()],
            traffic: classes.iter().map(|&i| traffic[i].clone()).collect(),
            rank: Rank::cover(users.into_iter().map(|(server, users)| (rate(server), users))),
        }
    }

    /// h(a).
    pub fn rank_of(&self, a: &[usize]) -> T {
        let Rank::Random { servers, degrees } = &self.rank else {
            return self.summed_rank(a, T::lesser);
        };
        let missed =
            degrees.iter().zip(a).map(|(d, &a)| ratio::<T>(servers - d, *servers).power(a));
        product(missed).complement() * &T::count(*servers)
    }

    /// h(a) − Σ aₖϱₖ.
    pub fn slack(&self, a: &[usize]) -> T {
        self.rank_of(a) - &self.traffic_of(a)
    }

    /// The number of vectors a.
    pub fn states(&self) -> f64 {
        self.counts.iter().map(|&n| (n + 1) as f64).product()
    }

    /// Every vector a, the first part's count varying fastest.
    pub fn vectors(&self) -> impl Iterator<Item = Vec<usize>> + use<T> {
        vectors(&self.counts)
    }

    /// The set that holds all of the parts in `mask` and nothing of the others.
    pub fn corner(&self, mask: usize) -> Vec<usize> {
        self.counts.iter().enumerate().map(|(k, &n)| n * (mask >> k & 1)).collect()
    }

    /// The sub-system with fewer classes in each part. It is stable if the whole is.
    pub fn truncated(&self, counts: &[usize]) -> Self {
        let kept = (0..counts.len()).filter(|&k| counts[k] > 0);
        Self {
            counts: kept.clone().map(|k| counts[k]).collect(),
            traffic: kept.map(|k| self.traffic[k].clone()).collect(),
            rank: Rank::Table(vectors(counts).map(|a| self.rank_of(&a)).collect()),
        }
    }

    /// The rank of a set of parts that each have one class.
    pub fn rank_of_set(&self, classes: impl IntoIterator<Item = usize>) -> T {
        self.rank_of(&tally(self.counts.len(), classes))
    }

    /// The same system with every class a part of its own, and each class's former part.
    pub fn written_out(&self) -> (Self, Vec<usize>) {
        let parts: Vec<usize> =
            (0..self.counts.len()).flat_map(|k| vec![k; self.counts[k]]).collect();
        let rank = |set: usize| self.rank_of_set(bits(set).map(|i| parts[i]));
        let system = Self {
            counts: vec![1; parts.len()],
            traffic: parts.iter().map(|&k| self.traffic[k].clone()).collect(),
            rank: Rank::Table((0..1 << parts.len()).map(rank).collect()),
        };
        (system, parts)
    }
}

impl<T: Positive> Polymatroid<T> {
    /// h(a) by sums and the `lesser` of two alone. A random cluster's rank is no such sum, and
    /// gives 0.
    pub fn summed_rank(&self, a: &[usize], lesser: impl Fn(&T, &T) -> T) -> T {
        match &self.rank {
            Rank::Cover(groups) => {
                let used = groups.iter().filter(|group| group.users.iter().any(|&(k, j)| a[k] > j));
                let mut total = T::zero();
                for group in used {
                    total += &group.rate;
                }
                total
            }
            Rank::Tree(tree) => tree.rank(a, lesser),
            Rank::Table(table) => {
                let mut index = 0;
                for (a, n) in a.iter().zip(&self.counts).rev() {
                    index = index * (n + 1) + a;
                }
                table[index].clone()
            }
            Rank::Grid => T::count(a[0] * self.counts[1] + a[1] * self.counts[0] - a[0] * a[1]),
            Rank::Random { .. } => T::zero(),
        }
    }

    /// Σ aₖϱₖ.
    pub fn traffic_of(&self, a: &[usize]) -> T {
        let active = a.iter().zip(&self.traffic).filter(|(a, _)| **a > 0);
        let mut total = T::zero();
        for (&a, traffic) in active {
            total += &(T::count(a) * traffic);
        }
        total
    }

    /// The same system in another number type.
    pub fn map<U>(&self, convert: impl Fn(&T) -> U) -> Polymatroid<U> {
        let group = |group: &ServerGroup<T>| ServerGroup {
            rate: convert(&group.rate),
            users: group.users.clone(),
        };
        let rank = match &self.rank {
            Rank::Cover(groups) => Rank::Cover(groups.iter().map(group).collect()),
            Rank::Tree(tree) => Rank::Tree(tree.map(&convert)),
            Rank::Table(table) => Rank::Table(table.iter().map(&convert).collect()),
            Rank::Grid => Rank::Grid,
            Rank::Random { servers, degrees } => {
                Rank::Random { servers: *servers, degrees: degrees.clone() }
            }
        };
        Polymatroid {
            counts: self.counts.clone(),
            traffic: self.traffic.iter().map(&convert).collect(),
            rank,
        }
    }
}

impl<T: Positive> Rank<T> {
    /// The rank of servers given by rate and users. Servers with the same users are merged.
    pub fn cover(servers: impl IntoIterator<Item = (T, Vec<(usize, usize)>)>) -> Self {
        let mut rates = IndexMap::<Vec<(usize, usize)>, T>::new();
        for (rate, users) in servers.into_iter().filter(|(_, users)| !users.is_empty()) {
            *rates.entry(users).or_insert_with(T::zero) += &rate;
        }
        Self::Cover(rates.into_iter().map(|(users, rate)| ServerGroup { rate, users }).collect())
    }
}

/// Every vector from zero to `counts`, the first entry varying fastest.
pub fn vectors(counts: &[usize]) -> impl Iterator<Item = Vec<usize>> + use<> {
    let counts = counts.to_vec();
    std::iter::successors(Some(vec![0; counts.len()]), move |a| {
        let k = (0..a.len()).find(|&k| a[k] < counts[k])?;
        let mut next = a.clone();
        next[..k].fill(0);
        next[k] += 1;
        Some(next)
    })
}

/// How often each of `0..n` occurs among `items`.
pub fn tally(n: usize, items: impl IntoIterator<Item = usize>) -> Vec<usize> {
    let mut counts = vec![0; n];
    for item in items {
        counts[item] += 1;
    }
    counts
}

/// One instance of a rank axiom: the ranks of `smaller` add up to no more than those of `larger`.
pub struct Axiom {
    /// `monotone` or `submodular`.
    pub name: &'static str,
    /// Sets of classes, as masks.
    pub smaller: Vec<usize>,
    /// Sets of classes, as masks.
    pub larger: Vec<usize>,
}

impl Axiom {
    /// The instances on `n` classes that add one or two classes to a set. They imply all others.
    pub fn all(n: usize) -> impl Iterator<Item = Self> {
        let full = (1usize << n) - 1;
        let monotone = (0..=full).flat_map(move |a| {
            bits(full ^ a).map(move |i| Self {
                name: "monotone",
                smaller: vec![a],
                larger: vec![a | 1 << i],
            })
        });
        let submodular = (0..=full).flat_map(move |a| {
            bits(full ^ a).array_combinations().map(move |[i, j]| Self {
                name: "submodular",
                smaller: vec![a | 1 << i | 1 << j, a],
                larger: vec![a | 1 << i, a | 1 << j],
            })
        });
        monotone.chain(submodular)
    }

    /// The two totals under `rank`, the one that should be smaller first.
    pub fn sides<T: Positive>(&self, rank: impl Fn(usize) -> T) -> [T; 2] {
        [&self.smaller, &self.larger].map(|sets| sum(sets.iter().map(|&set| rank(set))))
    }

    /// The two sides in words.
    pub fn written(&self, names: &[String]) -> [String; 2] {
        let rank = |&set: &usize| format!("rank{}", set_of(bits(set).map(|i| names[i].as_str())));
        [&self.smaller, &self.larger].map(|sets| sets.iter().map(rank).join(" + "))
    }
}
