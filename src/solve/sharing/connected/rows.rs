//! Sets of classes with their servers, as rows of bits.

use crate::model::bits;
use crate::model::polymatroid::ServerGroup;

/// The bits of a row.
pub fn ones(row: &[u64]) -> impl Iterator<Item = usize> + Clone {
    row.iter()
        .enumerate()
        .flat_map(|(word, &mask)| bits(mask as usize).map(move |bit| 64 * word + bit))
}

/// How many they are.
pub fn count(row: &[u64]) -> usize {
    row.iter().map(|word| word.count_ones() as usize).sum()
}

/// Whether a row has a bit.
#[inline]
pub fn has(row: &[u64], bit: usize) -> bool {
    row[bit / 64] >> (bit % 64) & 1 == 1
}

/// Sets a bit.
pub fn put(row: &mut [u64], bit: usize) {
    row[bit / 64] |= 1 << (bit % 64);
}

/// Adds the bits of `other`, as far as both go.
#[inline]
pub fn unite(row: &mut [u64], other: &[u64]) {
    for (word, other) in row.iter_mut().zip(other) {
        *word |= other;
    }
}

/// The bits in both, as far as both go.
pub fn both(a: &[u64], b: &[u64]) -> Vec<u64> {
    a.iter().zip(b).map(|(a, b)| a & b).collect()
}

/// Whether there are any.
#[inline]
pub fn meet(a: &[u64], b: &[u64]) -> bool {
    a.iter().zip(b).any(|(a, b)| a & b != 0)
}

/// A compatibility graph. A *row* has the words of some classes, and then those of their servers.
pub struct Graph {
    /// The words of the classes in a row.
    pub class_words: usize,
    /// The words of a row.
    pub words: usize,
    /// The row of each class alone.
    pub rows: Vec<Vec<u64>>,
    /// The classes that share a server with each class.
    pub neighbours: Vec<Vec<u64>>,
    /// The classes of each server.
    pub users: Vec<Vec<u64>>,
}

impl Graph {
    pub fn new<T>(classes: usize, servers: &[ServerGroup<T>]) -> Self {
        let class_words = classes.div_ceil(64);
        let words = class_words + servers.len().div_ceil(64);
        let mut rows = vec![vec![0; words]; classes];
        let mut neighbours = vec![vec![0; class_words]; classes];
        let mut users = vec![vec![0; class_words]; servers.len()];
        for (server, (group, users)) in servers.iter().zip(&mut users).enumerate() {
            for &(class, _) in &group.users {
                put(users, class);
            }
            for &(class, _) in &group.users {
                put(&mut rows[class], class);
                put(&mut rows[class], 64 * class_words + server);
                unite(&mut neighbours[class], users);
            }
        }
        Self { class_words, words, rows, neighbours, users }
    }

    /// The rows of the connected components of some classes.
    pub fn components(&self, mut classes: Vec<u64>) -> Vec<Vec<u64>> {
        let mut components = Vec::new();
        while let Some(first) = {
            let mut left = ones(&classes);
            left.next()
        } {
            let mut row = vec![0; self.words];
            let mut found = vec![first];
            classes[first / 64] ^= 1 << (first % 64);
            while let Some(class) = found.pop() {
                unite(&mut row, &self.rows[class]);
                for (word, (left, near)) in
                    classes.iter_mut().zip(&self.neighbours[class]).enumerate()
                {
                    found.extend(bits((*left & near) as usize).map(|bit| 64 * word + bit));
                    *left &= !near;
                }
            }
            components.push(row);
        }
        components
    }
}
