//! Finding the connected sets, and the components that each leaves without each of its servers.
//!
//! A set is split outright only once, at its server with the fewest classes. Without any other server,
//! its components are those already known of those parts, with the few classes put back.

use super::rows::{Graph, both, count, has, meet, ones, unite};
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;
use std::ops::Range;

/// Marks the last component of a term.
const LAST: u32 = 1 << 31;

/// The set with no class, whose constant is 1.
pub const EMPTY: usize = 0;
/// The set of all classes.
pub const WHOLE: usize = 1;

/// A component in a term.
#[derive(Clone, Copy)]
pub struct Edge(u32);

impl Edge {
    /// Its set.
    #[inline]
    pub fn set(self) -> usize {
        (self.0 & !LAST) as usize
    }

    fn is_last(&self) -> bool {
        self.0 & LAST != 0
    }
}

/// The connected sets of a graph.
pub struct Sets {
    graph: Graph,
    rows: Vec<u64>,
    /// Where the terms of each set are among the edges. They are in the order of its servers.
    spans: Vec<Range<u32>>,
    edges: Vec<Edge>,
    /// Every set but the empty one, each after those in its terms.
    pub order: Vec<usize>,
}

struct Search {
    sets: Sets,
    known: HashTable<u32>,
    /// The sets whose terms are still to be found.
    waiting: Vec<usize>,
    /// The terms of all the sets found so far.
    terms: usize,
}

impl Sets {
    /// The number of sets, with the empty one.
    pub fn count(&self) -> usize {
        self.spans.len()
    }

    /// The number of components in all terms.
    pub fn size(&self) -> usize {
        self.edges.len()
    }

    #[inline]
    fn row(&self, set: usize) -> &[u64] {
        &self.rows[set * self.graph.words..][..self.graph.words]
    }

    /// The classes of a set, as bits.
    #[inline]
    pub fn classes(&self, set: usize) -> &[u64] {
        &self.row(set)[..self.graph.class_words]
    }

    /// Its servers, as bits.
    pub fn servers(&self, set: usize) -> &[u64] {
        &self.row(set)[self.graph.class_words..]
    }

    /// The places of its edges among all of them.
    #[inline]
    pub fn span(&self, set: usize) -> Range<usize> {
        self.spans[set].start as usize..self.spans[set].end as usize
    }

    /// The components in all of its terms.
    #[inline]
    pub fn edges(&self, set: usize) -> &[Edge] {
        &self.edges[self.span(set)]
    }

    /// Each of its servers, with the components that are left without it. There is at least one.
    pub fn terms(&self, set: usize) -> impl Iterator<Item = (usize, &[Edge])> {
        ones(self.servers(set)).zip(self.edges(set).split_inclusive(Edge::is_last))
    }

    /// Finds the sets of a connected graph, for as long as `allows` accepts the sets and the edges so far.
    /// Also gives the number of edges that were found.
    pub fn find(graph: Graph, allows: impl Fn(usize, usize) -> bool) -> (Option<Self>, usize) {
        let mut whole = vec![0; graph.words];
        for row in &graph.rows {
            unite(&mut whole, row);
        }
        let sets = Self {
            rows: vec![0; graph.words],
            spans: vec![0..0; 1],
            edges: Vec::new(),
            order: Vec::new(),
            graph,
        };
        let mut search = Search { sets, known: HashTable::new(), waiting: Vec::new(), terms: 0 };
        search.number(&whole);
        while let Some(set) = search.waiting.pop() {
            let edges = search.sets.edges.len();
            if !allows(search.sets.count(), search.terms.max(edges)) || edges > 1 << 30 {
                return (None, edges);
            } else if search.sets.spans[set].is_empty() {
                search.expand(set);
            }
        }
        let mut sets = search.sets;
        let mut order: Vec<usize> = (WHOLE..sets.count()).collect();
        order.sort_by_cached_key(|&set| count(sets.classes(set)));
        sets.order = order;
        let edges = sets.size();
        (Some(sets), edges)
    }
}

impl Search {
    /// The number of the set with this row.
    fn number(&mut self, row: &[u64]) -> u32 {
        let Self { sets, known, .. } = self;
        let classes = &row[..sets.graph.class_words];
        let hash = FxBuildHasher.hash_one(classes);
        if let Some(&set) = known.find(hash, |&set| sets.classes(set as usize).iter().eq(classes)) {
            return set;
        }
        let set = sets.count();
        sets.rows.extend(row);
        sets.spans.push(0..0);
        known.insert_unique(hash, set as u32, |&set| {
            FxBuildHasher.hash_one(sets.classes(set as usize))
        });
        self.terms += count(sets.servers(set));
        self.waiting.push(set);
        set as u32
    }

    /// Finds the terms of a set, or else puts it back behind the parts that it needs first.
    fn expand(&mut self, set: usize) {
        let classes = self.sets.classes(set).to_vec();
        let servers = self.sets.servers(set).to_vec();
        let graph = &self.sets.graph;
        let class_words = classes.len();
        let users = |server: &usize| {
            classes
                .iter()
                .zip(&graph.users[*server])
                .map(|(a, b)| (a & b).count_ones())
                .sum::<u32>()
        };
        let removed = both(&classes, &graph.users[ones(&servers).min_by_key(users).unwrap_or(0)]);
        let parts = graph
            .components(classes.iter().zip(&removed).map(|(all, removed)| all ^ removed).collect());
        let parts: Vec<usize> = parts.iter().map(|row| self.number(row) as usize).collect();
        if parts.iter().any(|&part| self.sets.spans[part].is_empty()) {
            self.waiting.push(set);
            self.waiting.extend(&parts);
            return;
        }

        let removed: Vec<usize> = ones(&removed).collect();
        let start = self.sets.edges.len();
        let mut next: Vec<usize> = parts.iter().map(|&part| self.sets.span(part).start).collect();
        // The classes that are put back share a server, so they make one component with all that they touch.
        let mut joined = vec![0; self.sets.graph.words];
        let mut near = vec![0; class_words];
        for server in ones(&servers) {
            let first = self.sets.edges.len();
            let sets = &mut self.sets;
            let mut has_joined = false;
            joined.fill(0);
            near.fill(0);
            for &class in removed.iter().filter(|&&class| !has(&sets.graph.users[server], class)) {
                unite(&mut joined, &sets.graph.rows[class]);
                unite(&mut near, &sets.graph.neighbours[class]);
                has_joined = true;
            }
            for (&part, next) in parts.iter().zip(&mut next) {
                let is_split = has(sets.servers(part), server);
                loop {
                    let piece = if is_split { sets.edges[*next] } else { Edge(part as u32 | LAST) };
                    *next += usize::from(is_split);
                    if meet(sets.classes(piece.set()), &near) {
                        unite(&mut joined, sets.row(piece.set()));
                    } else if piece.set() != EMPTY {
                        sets.edges.push(Edge(piece.set() as u32));
                    }
                    if piece.is_last() {
                        break;
                    }
                }
            }
            if has_joined {
                let joined = self.number(&joined);
                self.sets.edges.push(Edge(joined));
            }
            match self.sets.edges[first..].last_mut() {
                Some(last) => last.0 |= LAST,
                None => self.sets.edges.push(Edge(EMPTY as u32 | LAST)),
            }
        }
        self.sets.spans[set] = start as u32..self.sets.edges.len() as u32;
    }
}
