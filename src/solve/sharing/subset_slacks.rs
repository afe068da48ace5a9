//! Reciprocal slacks of 256 sets at a time, in doubles with a known error.
//!
//! A rank and a traffic are each a sum of positive terms. Their difference loses a factor
//! rank / slack of accuracy; where that is too much, the slack is computed exactly instead.

use super::cost;
use crate::limits::{Cost, Meter};
use crate::model::tree::Tree;
use crate::model::{Polymatroid, Rank, bits};
use crate::number::{Rational, Tracked};
use indexmap::IndexMap;
use std::array::from_fn;

/// The classes whose subsets make up one row.
pub const ROW_BITS: usize = 8;
/// The sets in a row.
pub const ROW: usize = 1 << ROW_BITS;
/// One value for each set of a row.
pub type Row = [f64; ROW];

/// Rates further than this many binary orders from the total capacity are left to another path.
const RANGE: i64 = 900;

enum Ranks {
    Cover {
        /// The rate of the servers that only the row's classes use.
        base: Box<Row>,
        /// The other server groups: their users as a mask, and their rate.
        groups: Vec<(usize, f64)>,
        /// For each mask of row classes, 1 at the sets that meet it.
        meets: Vec<Row>,
    },
    Tree(Tree<f64>),
    Table(Vec<f64>),
}

/// A system of single classes, in units of about its total capacity.
pub struct RowSlacks<'a> {
    system: &'a Polymatroid,
    shift: i64,
    /// The traffic of each class, rounded once.
    pub traffic: Vec<f64>,
    row_traffic: Row,
    ranks: Ranks,
    /// The most roundings in a rank or a traffic.
    terms: f64,
    /// What each exact slack costs, and the meter that pays for it.
    exact_cost: Cost,
    meter: &'a Meter,
}

impl<'a> RowSlacks<'a> {
    /// `None` if the rates span too wide a range for doubles.
    pub fn new(system: &'a Polymatroid, meter: &'a Meter) -> Option<Self> {
        let n = system.counts.len();
        let shift = -1 - Tracked::rational(&system.rank_of(&system.counts)).exponent();
        let round = |value: &Rational| Tracked::rational(value).double(shift, RANGE);
        let all = |values: &[Rational]| values.iter().map(round).collect::<Option<Vec<f64>>>();
        let traffic = all(&system.traffic)?;
        let (ranks, terms) = match &system.rank {
            Rank::Table(table) => (Ranks::Table(all(table)?), 1),
            Rank::Tree(tree) => {
                all(&tree.access)?;
                // A capacity out of range is far above what the link is offered.
                let tree = tree.map(|capacity| round(capacity).unwrap_or(f64::MAX));
                let terms = n + tree.links.len() + 1;
                (Ranks::Tree(tree), terms)
            }
            Rank::Cover(groups) => {
                let meets: Vec<Row> =
                    (0..ROW).map(|m| from_fn(|set| f64::from(set & m != 0))).collect();
                let mut base = Box::new([0.0; ROW]);
                let mut others = IndexMap::new();
                for group in groups {
                    let mut users = 0;
                    for &(k, _) in &group.users {
                        users |= 1 << k;
                    }
                    match meets.get(users) {
                        Some(meets) => add_multiple(&mut base, round(&group.rate)?, meets),
                        None => *others.entry(users).or_default() += round(&group.rate)?,
                    }
                }
                (
                    Ranks::Cover { base, groups: others.into_iter().collect(), meets },
                    groups.len() + 2,
                )
            }
            Rank::Grid | Rank::Random { .. } => return None,
        };
        let row_traffic = from_fn(|set| bits(set).map(|i| traffic[i]).sum());
        let terms = terms.max(n + 1) as f64;
        let exact_cost = cost::exact_slack(system);
        Some(Self { system, shift, traffic, row_traffic, ranks, terms, exact_cost, meter })
    }

    /// Fills `row` with the ranks of `high` joined with each set of row classes.
    #[inline(always)]
    fn ranks(&self, high: usize, row: &mut Row) {
        match &self.ranks {
            Ranks::Table(table) => row.copy_from_slice(&table[high..high + ROW]),
            Ranks::Cover { base, groups, meets } => {
                let covered: f64 = groups.iter().filter(|g| g.0 & high != 0).map(|g| g.1).sum();
                for set in 0..ROW {
                    row[set] = base[set] + covered;
                }
                for &(users, rate) in groups {
                    if users & high == 0 && !users.is_multiple_of(ROW) {
                        add_multiple(row, rate, &meets[users % ROW]);
                    }
                }
            }
            Ranks::Tree(tree) => {
                let top = tree.links.len();
                let mut offered = vec![[0.0; ROW]; top + 1];
                for (k, rate) in tree.access.iter().enumerate() {
                    for (set, total) in offered[tree.first[k].unwrap_or(top)].iter_mut().enumerate()
                    {
                        *total += if (high | set) >> k & 1 == 1 { *rate } else { 0.0 };
                    }
                }
                for (l, link) in tree.links.iter().enumerate() {
                    let passed = offered[l].map(|total| total.min(link.capacity));
                    add_multiple(&mut offered[tree.parent[l].unwrap_or(top)], 1.0, &passed);
                }
                *row = offered[top];
            }
        }
    }

    /// Fills `row` with 1 / slack (1 for the empty set), and returns a bound on their roundings.
    /// A slack that is out of range, or that the meter refuses, gives infinity.
    #[inline(always)]
    pub fn reciprocals(&self, high: usize, row: &mut Row) -> f64 {
        let mut ranks = [0.0; ROW];
        self.ranks(high, &mut ranks);
        if high == 0 {
            ranks[0] = 1.0;
        }
        let high_traffic: f64 = bits(high).map(|i| self.traffic[i]).sum();
        // Doubles compare as their bits do, and a negative one then counts as huge.
        let mut worst = 0u64;
        for set in 0..ROW {
            row[set] = 1.0 / (ranks[set] - (self.row_traffic[set] + high_traffic));
            worst = worst.max((ranks[set] * row[set]).to_bits());
        }
        let tolerated = (8192.0 / self.terms).max(2.0);
        if worst > tolerated.to_bits() {
            worst = tolerated.to_bits();
            for set in (0..ROW).filter(|&set| high | set != 0) {
                if (ranks[set] * row[set]).to_bits() > worst {
                    row[set] = 1.0 / self.exact(high | set);
                }
            }
        }
        // Rank and traffic each err by at most `terms` roundings of the rank.
        2.01 * self.terms * f64::from_bits(worst) + 3.0
    }

    #[cold]
    fn exact(&self, set: usize) -> f64 {
        // Asking first spares the wording of a refusal for every set that is left.
        if !self.meter.allows(self.exact_cost) {
            return 0.0;
        }
        let booked = self.meter.charge("an exact slack", self.exact_cost);
        if booked.is_err() {
            return 0.0;
        }
        let a: Vec<usize> = (0..self.traffic.len()).map(|i| set >> i & 1).collect();
        Tracked::rational(&self.system.slack(&a)).double(self.shift, RANGE).unwrap_or(0.0)
    }
}

#[inline(always)]
fn add_multiple(row: &mut Row, factor: f64, other: &Row) {
    for set in 0..ROW {
        row[set] += factor * other[set];
    }
}
