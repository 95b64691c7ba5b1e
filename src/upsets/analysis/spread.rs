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
        let mut word = Vec::new();
        while let Some(node) = self.wave.next_node() {
            let gate = system.aig.nodes()[node];
            let value = match (gate, gate.operands().map(|pair| pair.map(|lit| self.value(lit, right)))) {
                (Node::And(..), Some([a, b])) => self.oracle.aig.and(a, b),
                (_, Some([a, b])) => self.oracle.aig.xor(a, b),
                _ => {
                    let Some((memory, port, place)) = subject.read_at(node) else { continue };
                    if place == 0 {
                        let address = self.word(&system.memories[memory].reads[port].address, right);
                        word = read(&mut self.oracle.aig, memory, port, &address);
                    }
                    word[place]
                }
            };
            if !self.is_same(value, right[node]) {
                self.wave.set(node, value);
            }
        }
        let mut differences = Vec::new();
        for node in self.wave.changed() {
            for (end, lit) in self.paths.ends_at(node) {
                let differs = self.oracle.aig.xor(self.value(lit, right), lit.lookup(right));
                differences.push(Difference { end, node, differs });
            }
        }
        differences
    }

    /// Of a literal of the system, in the last step.
    pub fn value(&self, lit: Lit, right: &[Lit]) -> Lit {
        self.wave.get(lit.node()).unwrap_or(right[lit.node()]) ^ lit.is_inverted()
    }

    pub fn word(&self, lits: &[Lit], right: &[Lit]) -> Vec<Lit> {
        lits.iter().map(|&lit| self.value(lit, right)).collect()
    }

    fn is_same(&mut self, changed: Lit, original: Lit) -> bool {
        changed == original
            || (self.oracle.lanes(changed) == self.oracle.lanes(original)
                && (are_locally_equal(&self.oracle.aig, changed, original) || self.oracle.is_same(changed, original)))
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
