//! One step of the upset design as formulas, made only where it differs from the fault-free one.

use std::time::Instant;

use super::paths::{End, Paths};
use super::subject::Subject;
use crate::gates::{Aig, Lit, Logic, Node};
use crate::prove::{Oracle, Wave, are_locally_equal};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Care {
    /// Only what a few gates show to be equal is equal.
    Quick,
    /// The solver is asked too.
    Exact,
}

pub struct Spread<'a> {
    pub subject: &'a Subject,
    pub paths: &'a Paths,
    pub oracle: Oracle,
    pub wave: Wave<'a, Lit>,
}

/// An end of a step at which the two designs may differ.
#[derive(Clone, Copy)]
pub struct Difference {
    pub end: End,
    /// In the system.
    pub node: usize,
    /// In the oracle.
    pub differs: Lit,
}

impl<'a> Spread<'a> {
    pub fn new(subject: &'a Subject, paths: &'a Paths, base: &Aig, deadline: Instant) -> Self {
        Self { subject, paths, oracle: Oracle::new(base, deadline), wave: Wave::new(&paths.readers) }
    }

    /// `right` has every node of the fault-free step. `read` gives a word from its memory, port and address.
    pub fn step(
        &mut self,
        (right, care): (&[Lit], Care),
        (wrong_bits, wrong_memories): (&[(usize, Lit)], &[usize]),
        mut read: impl FnMut(&mut Aig, usize, usize, &[Lit]) -> Vec<Lit>,
    ) -> Vec<Difference> {
        let (subject, system) = (self.subject, &self.subject.system);
        self.wave.clear();
        self.oracle.patience = if care == Care::Exact { Oracle::PATIENCE } else { 0 };
        wrong_bits.iter().for_each(|&(bit, value)| self.wave.set(system.bits[bit].now.node(), value));
        wrong_memories.iter().flat_map(|&memory| subject.read_nodes(memory)).for_each(|node| self.wave.wake(node));
        let (oracle, mut word) = (&mut self.oracle, Vec::new());
        self.wave.spread(|wave, node| {
            let (gate, value) = (system.aig.nodes()[node], |lit: Lit| wave.literal(lit, right));
            let changed = match (gate, gate.operands().map(|pair| pair.map(value))) {
                (Node::And(..), Some([a, b])) => oracle.aig.and(a, b),
                (_, Some([a, b])) => oracle.aig.xor(a, b),
                _ => {
                    let (memory, port, place) = subject.read_at(node)?;
                    if place == 0 {
                        let address = system.memories[memory].reads[port].address.iter().copied().map(value);
                        word = read(&mut oracle.aig, memory, port, &address.collect::<Vec<Lit>>());
                    }
                    word[place]
                }
            };
            (!is_same(oracle, changed, right[node])).then_some(changed)
        });
        let mut differences = Vec::new();
        for (node, _) in self.wave.changed() {
            for (end, lit) in self.paths.ends_at(node) {
                let differs = self.oracle.aig.xor(self.wave.literal(lit, right), lit.lookup(right));
                differences.push(Difference { end, node, differs });
            }
        }
        differences
    }

    /// For each set of outputs that a difference reaches, whether more of it is wrong than may be.
    pub fn failures(&mut self, differences: &[Difference]) -> Vec<(usize, Lit)> {
        let wrong = differences.iter().filter_map(|difference| match difference.end {
            End::Output { set, port } => Some((set, port, difference.differs)),
            _ => None,
        });
        self.subject.failures(&mut self.oracle.aig, wrong.collect())
    }
}

fn is_same(oracle: &mut Oracle, changed: Lit, original: Lit) -> bool {
    changed == original
        || (oracle.lanes(changed) == oracle.lanes(original)
            && (are_locally_equal(&oracle.aig, changed, original) || oracle.is_same(changed, original)))
}
