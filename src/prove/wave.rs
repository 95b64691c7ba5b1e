//! Follows a change through a graph, and visits only what it reaches.

use crate::gates::Lit;

/// For each node, a list of numbers.
pub struct Fanouts {
    starts: Vec<u32>,
    readers: Vec<u32>,
}

/// The nodes whose value differs from that in a fault-free run. A node reads only earlier nodes.
pub struct Wave<'a, T> {
    fanouts: &'a Fanouts,
    values: Vec<Option<T>>,
    changed: Vec<u32>,
    /// A bit for each node that waits to be evaluated. None is set outside `waiting`.
    pending: Vec<u64>,
    waiting: std::ops::Range<usize>,
}

impl Fanouts {
    pub fn new(nodes: usize, mut edges: Vec<(usize, usize)>) -> Self {
        edges.sort_unstable();
        let mut starts = vec![0; nodes + 1];
        edges.iter().for_each(|&(from, _)| starts[from + 1] += 1);
        (0..nodes).for_each(|node| starts[node + 1] += starts[node]);
        Self { starts, readers: edges.into_iter().map(|(_, to)| to as u32).collect() }
    }

    pub fn of(&self, node: usize) -> impl Iterator<Item = usize> {
        self.readers[self.starts[node] as usize..self.starts[node + 1] as usize].iter().map(|&reader| reader as usize)
    }
}

impl<'a, T: Copy> Wave<'a, T> {
    pub fn new(fanouts: &'a Fanouts) -> Self {
        let nodes = fanouts.starts.len() - 1;
        let pending = vec![0; nodes.div_ceil(64)];
        Self { fanouts, values: vec![None; nodes], changed: Vec::new(), waiting: pending.len()..0, pending }
    }

    pub fn clear(&mut self) {
        while self.next_node().is_some() {}
        self.changed.drain(..).for_each(|node| self.values[node as usize] = None);
        self.waiting = self.pending.len()..0;
    }

    #[inline]
    pub fn get(&self, node: usize) -> Option<T> {
        self.values[node]
    }

    #[inline]
    pub fn set(&mut self, node: usize, value: T) {
        if self.values[node].replace(value).is_none() {
            self.changed.push(node as u32);
            self.fanouts.of(node).for_each(|reader| self.wake(reader));
        }
    }

    #[inline]
    pub fn wake(&mut self, node: usize) {
        self.pending[node / 64] |= 1 << (node % 64);
        self.waiting = self.waiting.start.min(node / 64)..self.waiting.end.max(node / 64 + 1);
    }

    /// Evaluates all that waits, in order. `differing` gives a node's value, unless that is the fault-free one.
    #[inline]
    pub fn spread(&mut self, mut differing: impl FnMut(&Self, usize) -> Option<T>) {
        while let Some(node) = self.next_node() {
            if let Some(value) = differing(self, node) {
                self.set(node, value);
            }
        }
    }

    #[inline]
    fn next_node(&mut self) -> Option<usize> {
        while !self.waiting.is_empty() {
            let word = &mut self.pending[self.waiting.start];
            if *word != 0 {
                let node = self.waiting.start * 64 + word.trailing_zeros() as usize;
                *word &= *word - 1;
                return Some(node);
            }
            self.waiting.start += 1;
        }
        None
    }

    pub fn changed(&self) -> impl Iterator<Item = (usize, T)> {
        self.changed.iter().filter_map(|&node| Some((node as usize, self.values[node as usize]?)))
    }
}

impl Wave<'_, Lit> {
    /// What has become of a literal. `right` has every node without the fault.
    pub fn literal(&self, lit: Lit, right: &[Lit]) -> Lit {
        self.get(lit.node()).unwrap_or(right[lit.node()]) ^ lit.is_inverted()
    }
}
