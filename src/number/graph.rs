//! The graph questions behind routing, irreducibility and capacity.

use super::{Positive, Rational};
use petgraph::graph::DiGraph;
use petgraph::unionfind::UnionFind;
use std::collections::VecDeque;

/// Which of `n` vertices a path from `starts` reaches.
pub fn reachable(
    n: usize,
    edges: impl IntoIterator<Item = (usize, usize)>,
    starts: impl IntoIterator<Item = usize>,
) -> Vec<bool> {
    let mut next = vec![Vec::new(); n];
    for (from, to) in edges {
        next[from].push(to);
    }
    let mut seen = vec![false; n];
    let mut stack: Vec<usize> = starts.into_iter().collect();
    while let Some(vertex) = stack.pop() {
        if !seen[vertex] {
            seen[vertex] = true;
            stack.extend(&next[vertex]);
        }
    }
    seen
}

fn directed(n: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> DiGraph<(), ()> {
    let mut graph = DiGraph::with_capacity(n, n);
    for _ in 0..n {
        graph.add_node(());
    }
    graph.extend_with_edges(edges.into_iter().map(|(from, to)| (from as u32, to as u32)));
    graph
}

/// The most vertices that all reach each other.
pub fn largest_block(n: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> usize {
    petgraph::algo::kosaraju_scc(&directed(n, edges)).iter().map(Vec::len).max().unwrap_or(0)
}

/// The strongly connected sets that no edge leaves, each sorted, in order of their first vertex.
pub fn closed_classes(
    n: usize,
    edges: impl IntoIterator<Item = (usize, usize)>,
) -> Vec<Vec<usize>> {
    let graph = directed(n, edges);
    let components = petgraph::algo::kosaraju_scc(&graph);
    let mut home = vec![0; n];
    for (id, component) in components.iter().enumerate() {
        for vertex in component {
            home[vertex.index()] = id;
        }
    }
    let mut closed: Vec<Vec<usize>> = (components.iter().enumerate())
        .filter(|(id, component)| {
            component.iter().all(|&v| graph.neighbors(v).all(|next| home[next.index()] == *id))
        })
        .map(|(_, component)| component.iter().map(|vertex| vertex.index()).collect())
        .collect();
    for class in &mut closed {
        class.sort_unstable();
    }
    closed.sort_unstable();
    closed
}

/// Groups `members`, in order, by the keys below `keys` that they share, directly or not.
pub fn groups<K: IntoIterator<Item = usize>>(
    members: &[usize],
    keys: usize,
    keys_of: impl Fn(usize) -> K,
) -> Vec<Vec<usize>> {
    let mut sets = UnionFind::<usize>::new(keys + members.len());
    for (place, &member) in members.iter().enumerate() {
        for key in keys_of(member) {
            sets.union(keys + place, key);
        }
    }
    let mut groups = indexmap::IndexMap::<usize, Vec<usize>>::new();
    for (place, &member) in members.iter().enumerate() {
        groups.entry(sets.find_mut(keys + place)).or_default().push(member);
    }
    groups.into_values().collect()
}

/// A network with rational capacities, for Dinic's maximum flow.
pub struct FlowNetwork {
    /// The head and residual capacity of each arc. Arc `a ^ 1` is the reverse of arc `a`.
    arcs: Vec<(usize, Rational)>,
    outgoing: Vec<Vec<usize>>,
}

impl FlowNetwork {
    /// A network of `n` vertices and no arcs.
    pub fn new(n: usize) -> Self {
        Self { arcs: Vec::new(), outgoing: vec![Vec::new(); n] }
    }

    /// Adds an arc.
    pub fn connect(&mut self, from: usize, to: usize, capacity: Rational) {
        self.outgoing[from].push(self.arcs.len());
        self.outgoing[to].push(self.arcs.len() + 1);
        self.arcs.extend([(to, capacity), (from, Rational::zero())]);
    }

    /// Each vertex's distance to `sink` along arcs with room left.
    fn distances(&self, sink: usize) -> Vec<Option<usize>> {
        let mut distance = vec![None; self.outgoing.len()];
        distance[sink] = Some(0);
        let mut queue = VecDeque::from([(sink, 0)]);
        while let Some((vertex, steps)) = queue.pop_front() {
            for &arc in &self.outgoing[vertex] {
                let tail = self.arcs[arc].0;
                if distance[tail].is_none() && !self.arcs[arc ^ 1].1.is_zero() {
                    distance[tail] = Some(steps + 1);
                    queue.push_back((tail, steps + 1));
                }
            }
        }
        distance
    }

    /// The maximum flow, and the source's side of the minimum cut that makes that side largest.
    pub fn maximum(mut self, source: usize, sink: usize) -> (Rational, Vec<bool>) {
        let mut flow = Rational::zero();
        loop {
            let distance = self.distances(sink);
            if distance[source].is_none() {
                return (flow, distance.iter().map(Option::is_none).collect());
            }
            let mut cursor = vec![0; self.outgoing.len()];
            let mut path: Vec<usize> = Vec::new();
            loop {
                let vertex = path.last().map_or(source, |&arc| self.arcs[arc].0);
                if vertex == sink {
                    let room = path.iter().map(|&arc| &self.arcs[arc].1).min();
                    let room = room.cloned().unwrap_or_default();
                    for arc in path.drain(..) {
                        self.arcs[arc].1 -= &room;
                        self.arcs[arc ^ 1].1 += &room;
                    }
                    flow += room;
                } else if let Some(&arc) = self.outgoing[vertex].get(cursor[vertex]) {
                    let (head, room) = &self.arcs[arc];
                    if !room.is_zero() && distance[*head].map(|d| d + 1) == distance[vertex] {
                        path.push(arc);
                    } else {
                        cursor[vertex] += 1;
                    }
                } else if let Some(arc) = path.pop() {
                    cursor[self.arcs[arc ^ 1].0] += 1;
                } else {
                    break;
                }
            }
        }
    }
}
