//! The span of some sparse vectors, grown one vector at a time.

use super::Exact;
use std::collections::BTreeMap;

/// A vector, by its coordinates that are not zero.
#[derive(Clone, Debug)]
pub struct Sparse<K, T>(BTreeMap<K, T>);

impl<K, T> Default for Sparse<K, T> {
    fn default() -> Self {
        Self(BTreeMap::new())
    }
}

impl<K: Ord + Copy, T: Exact> Sparse<K, T> {
    /// Adds to one coordinate.
    pub fn add(&mut self, key: K, value: T) {
        let total = match self.0.remove(&key) {
            Some(old) => old + &value,
            None => value,
        };
        if !total.is_zero() {
            self.0.insert(key, total);
        }
    }

    /// One coordinate.
    pub fn get(&self, key: K) -> T {
        self.0.get(&key).cloned().unwrap_or_else(T::zero)
    }

    /// The coordinates that are not zero.
    pub fn entries(&self) -> impl ExactSizeIterator<Item = (K, &T)> {
        self.0.iter().map(|(key, value)| (*key, value))
    }

    /// The multiple whose first coordinate is 1.
    pub fn normalised(mut self) -> Self {
        if let Some(first) = self.0.values().next().cloned() {
            for value in self.0.values_mut() {
                *value = value.over(&first);
            }
        }
        self
    }
}

/// A basis in echelon form: each vector is 1 at its first coordinate, where the later ones are 0.
pub struct Span<K, T>(Vec<Sparse<K, T>>);

impl<K, T> Default for Span<K, T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<K: Ord + Copy, T: Exact> Span<K, T> {
    /// The coordinates that are stored, which bound the work of [`Self::admit`].
    pub fn size(&self) -> usize {
        self.0.iter().map(|row| row.0.len()).sum()
    }

    /// Adds a vector, and tells whether the span grew. `None` if a number has grown too large to keep.
    pub fn admit(&mut self, vector: &Sparse<K, T>) -> Option<bool> {
        let mut rest = vector.clone();
        for row in &self.0 {
            if let Some(multiple) = row.0.keys().next().and_then(|pivot| rest.0.get(pivot)) {
                let multiple = T::zero() - multiple;
                for (key, value) in row.entries() {
                    rest.add(key, value.times(&multiple));
                }
            }
        }
        if !rest.0.values().all(Exact::is_known) {
            return None;
        }
        let grows = !rest.0.is_empty();
        self.0.extend(grows.then(|| rest.normalised()));
        Some(grows)
    }
}
