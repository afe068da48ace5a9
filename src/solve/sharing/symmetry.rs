//! Finding exchangeable classes with equal traffic, which the poly-symmetric recursion can merge.

use crate::model::polymatroid::{ServerGroup, vectors};
use crate::model::tree::{Link, Tree};
use crate::model::{Polymatroid, Rank};
use crate::number::Exact;
use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxHashMap;

/// With more parts than this, no recursion on them could finish.
const MOST_PARTS: usize = 48;

/// A system with merged parts, and the new part of each old one.
pub type Merged<T> = (Polymatroid<T>, Vec<usize>);

/// Merges what can be merged. `None` if nothing can, or if too many parts would remain.
pub fn merge<T: Exact>(system: &Polymatroid<T>) -> Option<Merged<T>> {
    let home = match &system.rank {
        Rank::Cover(groups) => cover_partition(system, groups)?,
        Rank::Table(table) => partition(system, |i, j| {
            let without = (0..table.len()).filter(|set| set & (1 << i | 1 << j) == 0);
            without.into_iter().all(|set| table[set | 1 << i] == table[set | 1 << j])
        })?,
        // Which links hold their users back depends on the parameters.
        Rank::Tree(_) if T::SYMBOLIC => return None,
        Rank::Tree(tree) => return merge_tree(system, tree),
        Rank::Grid | Rank::Random { .. } => return None,
    };
    regroup(system, home, |home, counts| {
        // A set with a members of a part is represented by the part's first a classes.
        let mut seen = vec![0; counts.len()];
        let mut place = Vec::new();
        for &k in home {
            place.push(seen[k]);
            seen[k] += 1;
        }
        let Rank::Cover(groups) = &system.rank else {
            let set = |a: Vec<usize>| {
                (0..home.len()).map(|i| usize::from(place[i] < a[home[i]])).collect_vec()
            };
            return Rank::Table(vectors(counts).map(|a| system.rank_of(&set(a))).collect());
        };
        Rank::cover(groups.iter().map(|group| {
            let users = group.users.iter().map(|&(i, _)| (home[i], place[i])).sorted();
            (group.rate.clone(), users.dedup_by(|a, b| a.0 == b.0).collect())
        }))
    })
}

fn regroup<T: Exact>(
    system: &Polymatroid<T>,
    home: Vec<usize>,
    rank: impl Fn(&[usize], &[usize]) -> Rank<T>,
) -> Option<Merged<T>> {
    let parts = home.iter().max()? + 1;
    if parts == home.len() {
        return None;
    }
    let mut counts = vec![0; parts];
    let mut traffic = vec![T::zero(); parts];
    for (old, &k) in home.iter().enumerate() {
        counts[k] += system.counts[old];
        traffic[k] = system.traffic[old].clone();
    }
    // A table or a cover is only ever merged down, so building the rank is cheap.
    Some((Polymatroid { rank: rank(&home, &counts), counts, traffic }, home))
}

/// The part of each class, under an equivalence `exchangeable` and equal traffic.
fn partition<T: Exact>(
    system: &Polymatroid<T>,
    exchangeable: impl Fn(usize, usize) -> bool,
) -> Option<Vec<usize>> {
    let mut first: Vec<usize> = Vec::new();
    let part = |i: usize| {
        let same = |&j: &usize| system.traffic[i] == system.traffic[j] && exchangeable(i, j);
        first.iter().position(same).or_else(|| {
            first.push(i);
            (first.len() <= MOST_PARTS).then_some(first.len() - 1)
        })
    };
    (0..system.counts.len()).map(part).collect()
}

/// A cover function determines the rate of each group of servers, so two classes are exchangeable
/// exactly when swapping them maps every group to one of the same rate.
fn cover_partition<T: Exact>(
    system: &Polymatroid<T>,
    groups: &[ServerGroup<T>],
) -> Option<Vec<usize>> {
    let rates: FxHashMap<&[(usize, usize)], &T> =
        groups.iter().map(|g| (&g.users[..], &g.rate)).collect();
    let mut groups_of = vec![Vec::new(); system.counts.len()];
    for group in groups {
        for &(i, _) in &group.users {
            groups_of[i].push(group);
        }
    }
    let maps_onto = |i: usize, j: usize| {
        let own = groups_of[i].iter().filter(|group| group.users.binary_search(&(j, 0)).is_err());
        own.into_iter().all(|group| {
            let swapped =
                group.users.iter().map(|&(k, _)| (if k == i { j } else { k }, 0)).sorted();
            rates.get(swapped.as_slice()) == Some(&&group.rate)
        })
    };
    partition(system, |i, j| groups_of[i].len() == groups_of[j].len() && maps_onto(i, j))
}

/// Users are exchangeable when they have the same access rate and the same first link that can
/// hold them back.
fn merge_tree<T: Exact>(system: &Polymatroid<T>, tree: &Tree<T>) -> Option<Merged<T>> {
    let offered = tree.offered(&system.counts, T::lesser);
    // What a link can carry at most is also bounded by the links above it.
    let constrains = |l: usize| {
        let is_below = |other: &T| tree.links[l].capacity.branch(other).is_lt();
        let mut above = std::iter::successors(tree.parent[l], |&m| tree.parent[m]);
        is_below(&offered[l]) && above.all(|m| is_below(&tree.links[m].capacity))
    };
    let kept: Vec<bool> = (0..tree.links.len()).map(constrains).collect();
    let first_kept =
        |start| std::iter::successors(start, |&l: &usize| tree.parent[l]).find(|&l| kept[l]);
    let mut keys = IndexSet::new();
    let key = |k: usize| {
        keys.insert_full((first_kept(tree.first[k]), &tree.access[k], &system.traffic[k])).0
    };
    let home = (0..system.counts.len()).map(key).collect();
    regroup(system, home, |home, _| {
        let number = |l: usize| kept[..l].iter().filter(|&&kept| kept).count();
        let links = (0..kept.len()).filter(|&l| kept[l]);
        let link = |l: usize| {
            let parts = tree.links[l].parts.iter().map(|&k| home[k]).unique().collect();
            Link { parts, ..tree.links[l].clone() }
        };
        Rank::Tree(Tree {
            access: keys.iter().map(|key| key.1.clone()).collect(),
            first: keys.iter().map(|key| key.0.map(number)).collect(),
            parent: links.clone().map(|l| first_kept(tree.parent[l]).map(number)).collect(),
            links: links.map(link).collect(),
        })
    })
}
